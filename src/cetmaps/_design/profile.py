"""A sequence of colours as a curve: sampling, smoothing, turning points, closure."""

import numpy as np
import scipy

from .._types import Floats
from ..color import cie76

ENTRIES = 256
"""The length of a standard map, and so the unit of `sigma`."""

FEW_ENTRIES = 32
"""A table shorter than this is a list of separate colours, not a sampled curve."""

_VISIBLE_LIGHTNESS = 1.0
_SEAM = 10.0


def resample(curve: Floats, positions: Floats | None, n: int) -> Floats:
    """Interpolate `n` even samples of a curve known at `positions` in 0..1 (None: even)."""
    known = np.linspace(0, 1, len(curve)) if positions is None else positions
    wanted = np.linspace(0, 1, n)
    return np.column_stack([np.interp(wanted, known, column) for column in curve.T])


def pad(curve: Floats, width: int, cyclic: bool) -> Floats:
    """Continue a curve past its ends: round again, or straight on by point reflection."""
    widths = [(width, width)] + [(0, 0)] * (curve.ndim - 1)
    if cyclic:
        return np.pad(curve, widths, mode="wrap")
    return np.pad(curve, widths, mode="reflect", reflect_type="odd")


def blur(curve: Floats, sigma: float, cyclic: bool) -> Floats:
    """Smooth with a Gaussian. The ends of an open curve keep their value and slope."""
    width = int(4 * sigma) + 2
    smooth = scipy.ndimage.gaussian_filter1d(pad(curve, width, cyclic), sigma, axis=0)
    return np.asarray(smooth[width:-width])


def unround(rgb: Floats, cyclic: bool) -> Floats:
    """Undo 8-bit rounding: find a smooth table that rounds to `rgb`. Others pass unchanged."""
    if len(rgb) < FEW_ENTRIES or np.abs(rgb * 255 - np.round(rgb * 255)).max() > 0.01:
        return rgb
    low, high = np.maximum(rgb - 0.5 / 255, 0), np.minimum(rgb + 0.5 / 255, 1)
    smooth = rgb
    for _ in range(32):
        smooth = np.clip(blur(smooth, max(0.7, 0.7 * len(rgb) / ENTRIES), cyclic), low, high)
    return smooth


def turning_points(lightness: Floats) -> list[int]:
    """Find the interior peaks and troughs that stand out visibly on both sides."""
    values = lightness.tolist()
    turns, lowest, highest, direction = [], 0, 0, 0
    for i, value in enumerate(values):
        lowest = i if value < values[lowest] else lowest
        highest = i if value > values[highest] else highest
        if direction <= 0 and value > values[lowest] + _VISIBLE_LIGHTNESS:
            turns.append(lowest)
            highest, direction = i, 1
        elif direction >= 0 and value < values[highest] - _VISIBLE_LIGHTNESS:
            turns.append(highest)
            lowest, direction = i, -1
    return turns[1:]


def is_closed(lab: Floats) -> bool:
    """Tell whether a table returns to its first colour."""
    steps = cie76(lab[:-1], lab[1:])
    gap = cie76(lab[0], lab[-1])
    near = _SEAM if len(lab) < FEW_ENTRIES else max(_SEAM, 2 * min(steps[0], steps[-1]))
    return bool(gap < near and gap < steps.sum() / 8)
