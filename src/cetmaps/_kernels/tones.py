"""What a shade does to a colour in each tone.

The deep tone multiplies sRGB by the shade. In the bright and the even tone the shade `MIDDLE`
leaves a colour as it is, and other shades raise or lower its CIELAB lightness. They keep its hue,
and never raise its chroma, because a lit slope that is more vivid reads as another value.
"""

from functools import lru_cache

import numpy as np

from .._base.types import Array, Tone
from ..color import fit_gamut, lab_to_srgb
from ..color._spaces import (
    XYZ_FROM_LINEAR,
    lab_to_linear,
    linear_to_lab,
    linear_to_srgb,
    srgb_to_linear,
)

SHADES = 256
"""The number of shades in a table."""

MIDDLE = 127 / 255
"""The shade of level ground. It is an entry of the table, so that its colour is exact."""

EVEN_CONTRAST = 48.0
"""The even tone's change of L* for a unit of shading, on nearly level ground."""

EVEN_HALF = 0.45
"""The even tone's shading whose amount is a half. It spreads the shades well over the table."""

# The bright tone. These were tuned to give the local contrast of GMT's shading.
_HALF_SLOPE = 0.38  # gets half of all that a slope can; the median along the light is 0.32
_BRIGHT_DARKEST, _BRIGHT_LIGHTEST = 0.50, 0.55  # a cliff's change in the cube root of luminance
_BRIGHT_HEADROOM = 0.85  # of the way to white, so that the most lit slope keeps a tint

# The even tone stays between these lightnesses, which a printer can still tell from black and
# white. A colour that is already near one of them can go this share of the way to black or white.
_EVEN_DARKEST, _EVEN_LIGHTEST = 8, 97.5
_EVEN_LEAST_ROOM = 0.6
# Chroma falls by these powers of the distance to black and to white. Shadows that keep their
# colour and highlights that lose it look sunlit; the reverse looks muddy.
_SHADOW_FADING, _HIGHLIGHT_FADING = 0.05, 0.5

_COLORS_AT_ONCE = 64  # of a table, to bound the memory in use


def bright_amount(facing: Array, run: float) -> Array:
    """Turn rises toward the light, over `run`, into amounts of light from -1 to 1.

    The shade of an amount, in the bright and the even tone, is ``MIDDLE * (1 + amount)``.
    """
    spread = np.abs(facing)
    spread += np.float32(_HALF_SLOPE * run)
    return np.asarray(np.divide(facing, spread, out=spread))


def table(colors: Array, tone: Tone) -> Array:
    """Return float32 RGBA for each colour in each of `SHADES` shades, one row for each pair."""
    colors = colors.astype(np.float32)
    if tone == "deep":
        gains = np.linspace([0, 0, 0, 1], 1, SHADES, dtype=np.float32)
        return np.asarray(np.tile(colors, SHADES) * gains.ravel()).reshape(-1, 4)
    return _relit_table(colors.tobytes(), tone)


def relight(rgb: Array, shade: Array, tone: Tone) -> Array:
    """Return the pixels of an sRGB image under shades from 0 to 1, in the bright or even tone.

    Those that would leave sRGB are mixed with grey of their own luminance. That is far quicker
    than the `fit_gamut` of the tables, but can shift the hue of a vivid colour by some degrees.
    """
    linear = lab_to_linear(_lit_lab(rgb, shade, tone))
    grey = (linear @ XYZ_FROM_LINEAR[1]).clip(0, 1)
    red, green, blue = np.moveaxis(linear, -1, 0)
    up = np.maximum(np.maximum(red, green), blue) - grey
    down = grey - np.minimum(np.minimum(red, green), blue)
    fits = np.minimum((1 - grey) / up.clip(1e-12), grey / down.clip(1e-12)).clip(0, 1)
    linear -= (linear - grey[..., None]) * (1 - fits[..., None])
    return np.asarray(linear_to_srgb(linear).clip(0, 1))


def _lit_lab(rgb: Array, shade: Array, tone: Tone) -> Array:
    """Return the CIELAB colours of sRGB ones under shades. They may lie outside the gamut."""
    linear = srgb_to_linear(rgb)
    lab = linear_to_lab(linear)
    amount = (shade / MIDDLE - 1).clip(-1, 1)
    if tone == "even":
        return _even_lab(lab, amount)
    lit = linear_to_lab(linear * _bright_gain(linear @ XYZ_FROM_LINEAR[1], amount)[..., None])
    lit[..., 1:] *= np.minimum(_chroma(lab) / np.maximum(_chroma(lit), 1e-9), 1)[..., None]
    return lit


def _bright_gain(luminance: Array, amount: Array) -> Array:
    """Return the factor on luminance, which follows the arctangent of the slope.

    It eases off toward white, so that lit slopes keep their detail.
    """
    strength = np.arctan2(amount, 1 - np.abs(amount)) * (2 / np.pi)
    to_white = 1 / np.cbrt(np.maximum(luminance, 1e-6)) - 1
    headroom = np.maximum(_BRIGHT_HEADROOM * to_white, 1e-6)
    lighter = headroom * np.tanh(_BRIGHT_LIGHTEST * strength / headroom)
    return np.asarray((1 + np.where(strength > 0, lighter, _BRIGHT_DARKEST * strength)) ** 3)


def _even_lab(lab: Array, amount: Array) -> Array:
    """Move CIELAB colours toward black or white, by amounts from -1 to 1.

    A small amount changes all colours alike. Only a large one depends on the room that is left.
    """
    lightness = lab[..., 0].clip(1e-3, 100 - 1e-3)
    below = np.maximum(lightness - _EVEN_DARKEST, _EVEN_LEAST_ROOM * lightness)
    above = np.maximum(_EVEN_LIGHTEST - lightness, _EVEN_LEAST_ROOM * (100 - lightness))
    room = np.where(amount > 0, above, below)
    change = EVEN_CONTRAST * EVEN_HALF * amount
    change = change / np.sqrt((1 - np.abs(amount)) ** 2 + (change / room) ** 2)
    kept = np.where(
        amount > 0,
        np.abs(1 - change / (100 - lightness)) ** _HIGHLIGHT_FADING,
        np.abs(1 + change / lightness) ** _SHADOW_FADING,
    )
    return np.stack([lab[..., 0] + change, lab[..., 1] * kept, lab[..., 2] * kept], axis=-1)


def _chroma(lab: Array) -> Array:
    """Return the chroma of CIELAB colours."""
    return np.asarray(np.sqrt(lab[..., 1] ** 2 + lab[..., 2] ** 2))


@lru_cache(maxsize=8)
def _relit_table(packed: bytes, tone: Tone) -> Array:
    """Return `table` for the bright or the even tone, from float32 RGBA as bytes."""
    colors = np.frombuffer(packed, np.float32).reshape(-1, 1, 4)
    rgba = np.repeat(colors, SHADES, axis=1)
    for start in range(0, len(colors), _COLORS_AT_ONCE):
        part = np.s_[start : start + _COLORS_AT_ONCE, :, :3]
        lab = _lit_lab(colors[part].astype(float), np.linspace(0, 1, SHADES), tone)
        rgba[part] = lab_to_srgb(fit_gamut(lab)).clip(0, 1)
    rgba[:, round(MIDDLE * (SHADES - 1))] = colors[:, 0]
    rgba.flags.writeable = False
    return rgba.reshape(-1, 4)
