"""Test whether sRGB can show a colour, and find a substitute where it cannot.

Clipping each RGB channel would change a colour's lightness, and so spoil a map's even steps.
The substitute here keeps the lightness and gives up chroma.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.types import Floats
from ._spaces import (
    XYZ_FROM_LINEAR,
    as_triples,
    lab_to_lch,
    lab_to_linear,
    lch_to_lab,
    linear_to_lab,
)

_TOLERANCE = 1e-6  # in linear RGB, so that rounding errors leave a surface colour inside
_BISECTIONS = 32  # finds the surface of the gamut to within 1e-7 of chroma

# Light yellows, where the gamut is concave in CIELAB and hue is allowed to shift.
_YELLOW_LIGHTNESS = 90
_YELLOW_HUES = (85, 110)
_PURE_YELLOW_CHROMA = 96.9
_MAX_RED_TRADED = 0.03  # in linear RGB, which is about one degree of hue
_BLEND_WIDTH = 2  # in chroma and in lightness: the two methods are blended, to leave no seam


def in_gamut(lab: ArrayLike) -> NDArray[np.bool_]:
    """Test which CIELAB colours sRGB can show.

    Parameters
    ----------
    lab : (..., 3) array_like
        CIELAB colours.

    Returns
    -------
    ndarray of bool
        True for each colour that lies inside the sRGB gamut or on its surface.

    Examples
    --------
    >>> in_gamut([[50, 0, -40], [50, 0, -100]]).tolist()
    [True, False]
    """
    return np.asarray(_distance_outside(as_triples("lab", lab)) <= _TOLERANCE)


def fit_gamut(lab: ArrayLike) -> Floats:
    """Bring CIELAB colours into the sRGB gamut by lowering their chroma.

    Colours inside the gamut are unchanged. The others keep their lightness and their hue.
    Yellows lighter than L* 90 are the exception: their hue may shift by a few degrees, because
    at one exact hue, neighbouring colours would come out alternately vivid and pale.

    Parameters
    ----------
    lab : (..., 3) array_like
        CIELAB colours. Lightness outside 0..100 is clipped.

    Returns
    -------
    (..., 3) ndarray
        CIELAB colours that sRGB can show.

    Examples
    --------
    >>> fit_gamut([50, 0, -100]).round().tolist()
    [50.0, 0.0, -47.0]
    """
    fitted = as_triples("lab", lab).copy()
    fitted[..., 0] = np.clip(fitted[..., 0], 0, 100)
    outside = ~in_gamut(fitted)
    requested = fitted[outside]
    reduced = _reduce_chroma(requested)

    lightness, _, hue = lab_to_lch(requested).T
    yellow = (lightness > _YELLOW_LIGHTNESS) & (hue > _YELLOW_HUES[0]) & (hue < _YELLOW_HUES[1])
    reduced[yellow] = _fit_light_yellows(requested[yellow], reduced[yellow])

    fitted[outside] = reduced
    return fitted


def _distance_outside(lab: Floats) -> Floats:
    """Return how far the worst linear RGB channel lies outside 0..1; negative if all are inside."""
    return np.asarray(np.abs(lab_to_linear(lab) - 0.5).max(axis=-1) - 0.5)


def _reduce_chroma(lab: Floats) -> Floats:
    """Find the gamut's surface by bisection between each colour and the grey of its lightness."""
    inside, step = lab * [1, 0, 0], lab * [0, 1, 1]
    for _ in range(_BISECTIONS):
        step = step / 2
        inside += step * (_distance_outside(inside + step) <= 0)[:, None]
    return inside


def _fit_light_yellows(requested: Floats, same_hue: Floats) -> Floats:
    """Replace the colours fitted at the same hue, where fitting in linear RGB saves chroma.

    Near yellow the gamut is concave in CIELAB: a ray of one hue can leave it at chroma 40, while
    the next ray stays inside until 90. In linear RGB the gamut is a cube, and has no such jump.
    """
    shifted = _fit_in_linear_rgb(requested)
    chroma_saved = lab_to_lch(shifted)[:, 1:2] - lab_to_lch(same_hue)[:, 1:2]
    by_chroma = np.clip((chroma_saved - _BLEND_WIDTH) / _BLEND_WIDTH, 0, 1)
    by_lightness = np.clip((same_hue[:, :1] - _YELLOW_LIGHTNESS) / _BLEND_WIDTH, 0, 1)
    weight = by_chroma * by_lightness
    return linear_to_lab(weight * lab_to_linear(shifted) + (1 - weight) * lab_to_linear(same_hue))


def _fit_in_linear_rgb(lab: Floats) -> Floats:
    """Trade a little surplus red for green, then mix with grey. Both steps keep the luminance."""
    lch = np.minimum(lab_to_lch(lab), [100, _PURE_YELLOW_CHROMA, 360])
    linear, luminance = lab_to_linear(lch_to_lab(lch)), XYZ_FROM_LINEAR[1]
    surplus_red, spare_green = linear[:, :1] - 1, 1 - linear[:, 1:2]
    traded = np.clip(np.minimum(surplus_red, spare_green), 0, _MAX_RED_TRADED)
    linear += traded * [-1, luminance[0] / luminance[1], 0]

    # Go from the grey towards the colour until the first channel reaches 0 or 1.
    grey = linear @ luminance[:, None]
    tint = linear - grey
    reach = np.where(tint > 0, 1 - grey, grey) / np.maximum(np.abs(tint), 1e-300)
    return linear_to_lab(grey + tint * reach.min(axis=1, keepdims=True))
