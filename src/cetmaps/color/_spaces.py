"""Convert colours between sRGB, linear RGB, CIELAB and its polar form, LCh.

The formulas and their constants are those of IEC 61966-2-1 (sRGB) and CIE 15 (CIELAB).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._base.types import Array, Floats


def _xyz(x: float, y: float) -> list[float]:
    """Return the XYZ of a chromaticity at a luminance of 1."""
    return [x / y, 1.0, (1 - x - y) / y]


# The matrix is derived from the standard's chromaticities. The standard's own matrix has only four
# digits, which would give every grey a trace of chroma.
_WHITE = np.array(_xyz(0.3127, 0.3290))
_PRIMARIES = np.array([_xyz(0.64, 0.33), _xyz(0.30, 0.60), _xyz(0.15, 0.06)]).T
XYZ_FROM_LINEAR = _PRIMARIES * np.linalg.solve(_PRIMARIES, _WHITE)
_LINEAR_FROM_XYZ = np.linalg.inv(XYZ_FROM_LINEAR)

_KNEE = 6 / 29  # below this, CIELAB's cube root gives way to a straight line


def as_triples(name: str, colors: ArrayLike) -> Floats:
    """Return `colors` in float64, or raise unless its last axis has length 3."""
    triples = np.asarray(colors, dtype=np.float64)
    if triples.shape[-1:] != (3,):
        raise ValueError(f"{name} must have shape (..., 3), but has shape {triples.shape}")
    return triples


def to_bytes(channels: ArrayLike) -> Array:
    """Round channels in 0..1 to 8 bits."""
    return np.asarray(np.multiply(channels, 255) + 0.5).astype(np.uint8)


def srgb_to_linear(rgb: Floats) -> Floats:
    """Convert sRGB to linear RGB, by undoing its transfer curve."""
    return np.where(rgb <= 0.04045, rgb / 12.92, ((np.abs(rgb) + 0.055) / 1.055) ** 2.4)


def linear_to_srgb(linear: Floats) -> Floats:
    """Convert linear RGB to sRGB, by applying its transfer curve."""
    curved = 1.055 * np.abs(linear) ** (1 / 2.4) - 0.055
    return np.where(linear <= 0.04045 / 12.92, linear * 12.92, curved)


def lab_to_linear(lab: Floats) -> Floats:
    """Convert CIELAB to linear RGB."""
    fy = (lab[..., 0] + 16) / 116
    f = np.stack([fy + lab[..., 1] / 500, fy, fy - lab[..., 2] / 200], axis=-1)
    xyz = _WHITE * np.where(f > _KNEE, f * f * f, 3 * _KNEE**2 * (f - 4 / 29))
    return np.asarray(xyz @ _LINEAR_FROM_XYZ.T)


def linear_to_lab(linear: Floats) -> Floats:
    """Convert linear RGB to CIELAB."""
    xyz = linear @ XYZ_FROM_LINEAR.T / _WHITE
    f = np.where(xyz > _KNEE**3, np.cbrt(xyz), xyz / (3 * _KNEE**2) + 4 / 29)
    fx, fy, fz = np.moveaxis(f, -1, 0)
    return np.stack([116 * fy - 16, 500 * (fx - fy), 200 * (fy - fz)], axis=-1)


def srgb_to_lab(rgb: ArrayLike) -> Floats:
    """Convert sRGB to CIELAB.

    Parameters
    ----------
    rgb : (..., 3) array_like
        Red, green and blue, from 0 to 1. An array of ``uint8`` runs from 0 to 255.

    Returns
    -------
    (..., 3) ndarray
        The lightness L*, from 0 (black) to 100 (white), a* (green to red) and b* (blue to yellow).

    Examples
    --------
    >>> srgb_to_lab([1, 0, 0]).round().tolist()
    [53.0, 80.0, 67.0]
    """
    rgb = np.asarray(rgb)
    if rgb.dtype == np.uint8:
        rgb = rgb / 255
    elif rgb.dtype.kind in "iu" and (rgb > 1).any():
        # Floats above 1 are allowed, because lab_to_srgb gives them for colours outside the gamut.
        raise ValueError(f"rgb must lie in 0..1, but reaches {rgb.max()}; divide it by 255")
    return linear_to_lab(srgb_to_linear(as_triples("rgb", rgb)))


def lab_to_srgb(lab: ArrayLike) -> Floats:
    """Convert CIELAB to sRGB.

    Parameters
    ----------
    lab : (..., 3) array_like
        L*, a* and b*.

    Returns
    -------
    (..., 3) ndarray
        Red, green and blue. They are not clipped, so they leave 0..1 for a colour that sRGB
        cannot show.

    See Also
    --------
    fit_gamut : Bring colours into the sRGB gamut first.

    Examples
    --------
    >>> lab_to_srgb([50, 0, 0]).round(3).tolist()
    [0.466, 0.466, 0.466]
    """
    return linear_to_srgb(lab_to_linear(as_triples("lab", lab)))


def lab_to_lch(lab: ArrayLike) -> Floats:
    """Convert CIELAB to lightness, chroma and hue.

    Parameters
    ----------
    lab : (..., 3) array_like
        L*, a* and b*.

    Returns
    -------
    (..., 3) ndarray
        L*, the chroma (the distance from grey) and the hue. The hue runs from 0 to 360 degrees,
        from the a* axis towards the b* axis.

    Examples
    --------
    >>> lab_to_lch([50, 0, -30]).tolist()
    [50.0, 30.0, 270.0]
    """
    lightness, a, b = np.moveaxis(as_triples("lab", lab), -1, 0)
    return np.stack([lightness, np.hypot(a, b), np.degrees(np.arctan2(b, a)) % 360], axis=-1)


def lch_to_lab(lch: ArrayLike) -> Floats:
    """Convert lightness, chroma and hue to CIELAB.

    Parameters
    ----------
    lch : (..., 3) array_like
        L*, the chroma, and the hue in degrees.

    Returns
    -------
    (..., 3) ndarray
        L*, a* and b*.

    Examples
    --------
    >>> lch_to_lab([50, 30, 90]).round().tolist()
    [50.0, 0.0, 30.0]
    """
    lightness, chroma, hue = np.moveaxis(as_triples("lch", lch), -1, 0)
    hue = np.radians(hue)
    return np.stack([lightness, chroma * np.cos(hue), chroma * np.sin(hue)], axis=-1)
