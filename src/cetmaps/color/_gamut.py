"""The sRGB gamut."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._types import Floats
from ._spaces import (
    XYZ_FROM_LINEAR,
    as_triples,
    lab_to_lch,
    lab_to_linear,
    lch_to_lab,
    linear_to_lab,
)

_ON_THE_SURFACE = 1e-6
_BISECTIONS = 32
_MOST_YELLOW = 96.9  # the chroma of pure yellow
_RED_TO_TRADE = 0.03  # about one degree of hue


def in_gamut(lab: ArrayLike) -> NDArray[np.bool_]:
    """Tell which CIELAB colours sRGB can show."""
    return np.asarray(_excess(as_triples("lab", lab)) <= _ON_THE_SURFACE)


def fit_gamut(lab: ArrayLike) -> Floats:
    """Bring CIELAB colours into the sRGB gamut by lowering their chroma.

    Lightness within 0..100 is kept, and colours inside the gamut are unchanged. Hue is
    kept too, except in yellows lighter than 90, where keeping it exactly would turn
    neighbouring colours into vivid and pale ones. There it gives by a few degrees.

    Examples
    --------
    >>> fit_gamut([50, 0, -100]).round().tolist()
    [50.0, 0.0, -47.0]
    """
    fitted = as_triples("lab", lab).copy()
    fitted[..., 0] = np.clip(fitted[..., 0], 0, 100)
    outside = ~in_gamut(fitted)
    wanted = fitted[outside]
    paler = _along_hue(wanted)

    # The gamut is concave in CIELAB near yellow: a ray of one hue can leave it at chroma 40
    # though the next ray stays inside until 90. In linear RGB it is convex and has no such
    # cliff, so that answer takes over wherever it saves chroma.
    lightness, _, hue = lab_to_lch(wanted).T
    yellow = (lightness > 90) & (hue > 85) & (hue < 110)
    strict, eased = paler[yellow], _in_linear_light(wanted[yellow])
    saved = lab_to_lch(eased)[:, 1:2] - lab_to_lch(strict)[:, 1:2]
    share = np.clip((saved - 2) / 2, 0, 1) * np.clip((strict[:, :1] - 90) / 2, 0, 1)
    paler[yellow] = linear_to_lab(
        share * lab_to_linear(eased) + (1 - share) * lab_to_linear(strict)
    )

    fitted[outside] = paler
    return fitted


def _excess(lab: Floats) -> Floats:
    return np.asarray(np.abs(lab_to_linear(lab) - 0.5).max(axis=-1) - 0.5)


def _along_hue(lab: Floats) -> Floats:
    inside, step = lab * [1, 0, 0], lab * [0, 1, 1]
    for _ in range(_BISECTIONS):
        step = step / 2
        inside += step * (_excess(inside + step) <= 0)[:, None]
    return inside


def _in_linear_light(lab: Floats) -> Floats:
    """Trade a trace of surplus red for green, then mix with grey, both at one luminance."""
    lch = np.minimum(lab_to_lch(lab), [100, _MOST_YELLOW, 360])
    linear, luminance = lab_to_linear(lch_to_lab(lch)), XYZ_FROM_LINEAR[1]
    traded = np.clip(np.minimum(linear[:, :1] - 1, 1 - linear[:, 1:2]), 0, _RED_TO_TRADE)
    linear += traded * [-1, luminance[0] / luminance[1], 0]
    grey = linear @ luminance[:, None]
    tint = linear - grey
    room = np.where(tint > 0, 1 - grey, grey) / np.maximum(np.abs(tint), 1e-300)
    return linear_to_lab(grey + tint * room.min(axis=1, keepdims=True))
