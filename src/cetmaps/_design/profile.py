"""Resample, smooth and measure a sequence of colours, treated as samples of a curve."""

import numpy as np
import scipy

from .._base.types import Floats
from ..color import cie76

ENTRIES = 256
"""The length of a standard map. `sigma` is measured in entries of a map of this length."""

FEW_ENTRIES = 32
"""A table shorter than this is taken as a list of separate colours, not as a sampled curve."""

_MIN_PROMINENCE = 1.0  # in L*: a smaller peak or trough is hardly visible
_MAX_SEAM = 10.0  # in CIE76: ends that are this close count as the same colour
_MAX_SEAM_SHARE = 1 / 8  # of a map's length, so that a short open path does not count as closed

# Undoing 8-bit rounding alternates a slight blur with clipping to the rounding error.
_UNROUND_PASSES = 32
_UNROUND_SIGMA = 0.7  # in entries
_BYTE_TOLERANCE = 0.01  # in 8-bit levels, for tables that were printed with a few decimals


def resample(curve: Floats, positions: Floats | None, n: int) -> Floats:
    """Interpolate a curve at `n` evenly spaced positions.

    `positions` tells where in 0..1 the curve's rows lie. None means that they are evenly spaced.
    """
    if positions is None:
        positions = np.linspace(0, 1, len(curve))
    wanted = np.linspace(0, 1, n)
    return np.column_stack([np.interp(wanted, positions, column) for column in curve.T])


def pad(curve: Floats, width: int, cyclic: bool) -> Floats:
    """Extend a curve past its ends: wrap a cyclic one, and continue an open one on its slope."""
    widths = [(width, width)] + [(0, 0)] * (curve.ndim - 1)
    if cyclic:
        return np.pad(curve, widths, mode="wrap")
    return np.pad(curve, widths, mode="reflect", reflect_type="odd")


def blur(curve: Floats, sigma: float, cyclic: bool) -> Floats:
    """Smooth a curve with a Gaussian. The ends of an open curve keep their value and slope."""
    width = int(4 * sigma) + 2  # scipy truncates the Gaussian at four sigma
    smooth = scipy.ndimage.gaussian_filter1d(pad(curve, width, cyclic), sigma, axis=0)
    return np.asarray(smooth[width:-width])


def unround(rgb: Floats, cyclic: bool) -> Floats:
    """Undo 8-bit rounding, by finding a smooth table that rounds to `rgb`.

    Otherwise the rounding noise would be measured as contrast. A table that is short, or that
    was not rounded, is returned as it is.
    """
    levels = rgb * 255
    if len(rgb) < FEW_ENTRIES or np.abs(levels - np.round(levels)).max() > _BYTE_TOLERANCE:
        return rgb
    low, high = np.maximum(rgb - 0.5 / 255, 0), np.minimum(rgb + 0.5 / 255, 1)
    sigma = _UNROUND_SIGMA * max(len(rgb), ENTRIES) / ENTRIES
    smooth = rgb
    for _ in range(_UNROUND_PASSES):
        smooth = np.clip(blur(smooth, sigma, cyclic), low, high)
    return smooth


def turning_points(lightness: Floats, prominence: float = _MIN_PROMINENCE) -> list[int]:
    """Return the indices of the peaks and troughs of lightness that stand out on both sides."""
    values = lightness.tolist()
    turns = []
    lowest = highest = 0  # the extremes since the last turn
    direction = 0  # 1 while lightness rises, -1 while it falls
    for i, value in enumerate(values):
        if value < values[lowest]:
            lowest = i
        if value > values[highest]:
            highest = i
        if direction <= 0 and value > values[lowest] + prominence:
            turns.append(lowest)
            highest, direction = i, 1
        elif direction >= 0 and value < values[highest] - prominence:
            turns.append(highest)
            lowest, direction = i, -1
    return turns[1:]  # the first is where the curve sets off


def is_closed(lab: Floats) -> bool:
    """Test whether a table of CIELAB colours returns to its first colour."""
    steps = cie76(lab[:-1], lab[1:])
    gap = cie76(lab[0], lab[-1])
    allowed = _MAX_SEAM
    if len(lab) >= FEW_ENTRIES:  # the last entry of a cyclic table is one step from the first
        allowed = max(allowed, 2 * min(steps[0], steps[-1]))
    return bool(gap < allowed and gap < _MAX_SEAM_SHARE * steps.sum())
