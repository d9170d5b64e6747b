"""What a shade does to a colour.

Deep: sRGB is multiplied by it. Bright: the middle shade keeps the colour, and the others scale
its luminance up or down, by the arctangent of the slope along the light.
"""

from functools import lru_cache

import numpy as np

from .._types import Array, Tone
from ..color import fit_gamut, lab_to_srgb
from ..color._spaces import XYZ_FROM_LINEAR, linear_to_lab, linear_to_srgb, srgb_to_linear

SHADES = 256
_GAINS = np.linspace([0, 0, 0, 1], 1, SHADES, dtype=np.float32).ravel()
_MIDDLE = 127 / 255  # a whole shade, so that level ground has exactly its colour
_HALF_SLOPE = 0.38  # gets half of all that a slope can; the median along the light is 0.32
_DARKEST, _LIGHTEST = 0.50, 0.55  # the change in the cube root of luminance, for a cliff
_HEADROOM = 0.85  # of the way to white, so that the most lit slope keeps a tint


def compress(facing: Array, run: float, direct: float, white: float, out: Array) -> None:
    """Turn slopes toward the light into bright shades from 0 to `white`."""
    spread = np.abs(facing)
    spread += np.float32(_HALF_SLOPE * run)
    np.divide(facing, spread, out=out, casting="same_kind")
    out *= _MIDDLE * direct
    out += _MIDDLE * white


def table(colors: Array, tone: Tone) -> Array:
    """Return float32 RGBA for each colour and each of `SHADES` shades, in rows."""
    if tone == "deep":
        return (np.tile(colors.astype(np.float32), SHADES) * _GAINS).reshape(-1, 4)
    return _bright_table(colors.astype(np.float32).tobytes())


def brighten(rgb: Array, shade: Array) -> Array:
    """Light sRGB pixels. Those that would leave sRGB are mixed with grey of their own light."""
    linear = srgb_to_linear(rgb)
    luminance = linear @ XYZ_FROM_LINEAR[1].astype(np.float32)
    gain = _gain(luminance, shade)
    grey = (luminance * gain).clip(0, 1)[..., None]
    tint = linear * gain[..., None] - grey
    room = (1 - grey) / np.maximum(tint.max(axis=-1, keepdims=True), 1e-9)
    return np.asarray(linear_to_srgb(grey + tint * np.minimum(room, 1)).clip(0, 1))


def _gain(luminance: Array, shade: Array) -> Array:
    """Return the factor on luminance. It eases off toward white, so lit slopes keep detail."""
    compressed = (shade / _MIDDLE - 1).clip(-1, 1)
    strength = np.arctan2(compressed, 1 - np.abs(compressed)) * (2 / np.pi)
    headroom = np.maximum(_HEADROOM * (1 / np.cbrt(np.maximum(luminance, 1e-6)) - 1), 1e-6)
    lighter = headroom * np.tanh(_LIGHTEST * strength / headroom)
    return np.asarray((1 + np.where(strength > 0, lighter, _DARKEST * strength)) ** 3)


@lru_cache(maxsize=8)
def _bright_table(packed: bytes) -> Array:
    colors = np.frombuffer(packed, np.float32).reshape(-1, 1, 4)
    linear = srgb_to_linear(colors[..., :3].astype(float))
    lit = linear * _gain(linear @ XYZ_FROM_LINEAR[1], np.linspace(0, 1, SHADES))[..., None]
    rgba = np.repeat(colors, SHADES, axis=1)
    rgba[..., :3] = linear_to_srgb(lit)
    outside = lit.max(axis=-1) > 1 + 1e-6
    rgba[outside, :3] = lab_to_srgb(fit_gamut(linear_to_lab(lit[outside])))
    rgba[:, round(_MIDDLE * 255)] = colors[:, 0]
    rgba.clip(0, 1, out=rgba).flags.writeable = False
    return rgba.reshape(-1, 4)
