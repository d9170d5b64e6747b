"""Find a nodata value that nothing declares: one that is repeated, far from all other values.

A grid is read in windows. Each gives its `Ends`, and these are judged together.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base.flags import flag_or
from .._base.messages import warn
from .._base.types import Array

_USUAL = (-999999.0, -99999.0, -32768.0, -32767.0, -9999.0)
_HUGE = 1e30  # beyond this lie the ends of float32, and the fill values of netCDF and Surfer
# The gap that sets a value apart, as a share of the range of the others: for a usual nodata value,
# for any other, and where wide gaps are natural, as among a few codes or in a long tail.
_USUAL_GAP, _WIDE_GAP, _VAST_GAP = 0.05, 0.4, 20
_FEW_VALUES = 12
_ROUNDING = 1e-12  # of a gap: the zeros of a sampled sine differ by less
_LONG_TAIL = 10  # interquartile ranges from the median
_SIBLING = 1e-3  # of its size and of the range: so near a code lie others, as -99901 by -99900
# The sample of a window has this many values, or one for so many cells if that is more. With fewer,
# the tails of plain noise would often seem to stand apart, and cost a pass over the window.
_SAMPLE, _CELLS_PER_VALUE = 150, 500


class Extreme(NamedTuple):
    """The least or the greatest value of a window."""

    value: float
    cells: int | None = None
    """How many cells hold it, or None if other values lie near, so that they were not counted."""
    next: float = math.nan
    """The nearest other value, if the cells were counted and there is one."""


class Ends(NamedTuple):
    """What a window shows of undeclared nodata."""

    low: Extreme
    high: Extreme
    sample: Array


def looks_like_nodata(value: float) -> bool:
    """Tell whether a value is one that files often use for missing cells."""
    return value in _USUAL or _HUGE <= abs(value) < math.inf


def ends_of(values: Array, low: float, high: float, diagonal: int | None = None) -> Ends:
    """Describe a window, which is NaN where missing. Only a doubtful end costs a pass over it.

    `diagonal` is the offset in the window of a square grid's diagonal. A value that fills it, as 1
    does in a matrix of correlations and 0 in one of distances, is not counted there.
    """
    sample = values.flat[:: min(values.size // _SAMPLE, _CELLS_PER_VALUE) | 1]
    inner = sample[(sample > low + _reach(low, high)) & (sample < high - _reach(high, low))]
    least, most = (float(inner.min()), float(inner.max())) if inner.size else (high, low)

    def end(value: float, opposite: float, nearest: float, reduce: np.ufunc) -> Extreme:
        is_usual = looks_like_nodata(value)
        if not is_usual and abs(value - nearest) < _WIDE_GAP * (most - least):
            return Extreme(value)
        cells = np.count_nonzero(values == value)
        if cells > 1 or is_usual:
            reach = _reach(value, opposite)
            others = values > value + reach if reduce is np.fmin else values < value - reach
            nearest = float(reduce.reduce(values[others], initial=np.nan))
        if diagonal is not None and not is_usual:
            line = values.diagonal(diagonal)
            cells -= np.count_nonzero(line == value) if np.allclose(line, value) else 0
        return Extreme(value, int(cells), nearest)

    return Ends(end(low, high, least, np.fmin), end(high, low, most, np.fmax), sample)


def warn_of_nodata(name: str, windows: Sequence[Ends]) -> None:
    """Warn if the least or the greatest value of a grid seems to mean missing."""
    if not any(window.low.cells or window.high.cells for window in windows):
        return
    lows = [window.low for window in windows if math.isfinite(window.low.value)]
    highs = [window.high for window in windows if math.isfinite(window.high.value)]
    least, most = min(end.value for end in lows), max(end.value for end in highs)
    low, high = _merged(lows, least, most), _merged(highs, most, least)
    for end, other in (low, high), (high, low):
        is_usual = looks_like_nodata(end.value)
        if (end.cells or 0) < (1 if is_usual else 2) or math.isnan(end.next):
            continue
        # The other end may be a nodata value too, if more than one level lies between the two.
        one_level = abs(other.next - end.next) <= _ROUNDING * min(abs(least), abs(most))
        is_inner = other.cells is not None and other.next != end.value and not one_level
        spread = abs((other.next if is_inner else other.value) - end.next)
        gap = abs(end.value - end.next)
        if is_usual:  # interpolation may have blended it with its neighbours, and filled the gap
            is_far = gap > _USUAL_GAP * spread or _remoteness(end.value, end, windows) > _LONG_TAIL
        elif 0 < _WIDE_GAP * spread < gap:
            is_far = gap > _VAST_GAP * spread or _remoteness(end.next, end, windows) <= _LONG_TAIL
        else:
            is_far = False
        if is_far:
            _warn(name, end.value, windows[0].sample.dtype)


def _reach(value: float, opposite: float) -> float:
    """Return how near to one end of the values another may lie, and count as the same code."""
    return _SIBLING * min(abs(value), abs(opposite - value)) if math.isfinite(value) else 0.0


def _merged(ends: list[Extreme], value: float, opposite: float) -> Extreme:
    """Return the end of a whole grid."""
    reduce = np.fmin if value < opposite else np.fmax
    counts = [end.cells for end in ends if end.value == value]
    if None in counts:
        return Extreme(value)
    reach = _reach(value, opposite)
    others = [end.next if abs(end.value - value) <= reach else end.value for end in ends]
    return Extreme(value, sum(filter(None, counts)), float(reduce.reduce(others)))


def _remoteness(value: float, end: Extreme, windows: Sequence[Ends]) -> float:
    """Return the distance of a value from the median, in interquartile ranges, without `end`.

    It is NaN if there are too few values to tell.
    """
    sample = np.concatenate([window.sample for window in windows]).astype(float)
    sample = sample[np.isfinite(sample) & (sample != end.value)]
    steps = np.diff(np.unique(sample))
    if np.count_nonzero(steps > _ROUNDING * abs(value - end.value)) < _FEW_VALUES:
        return math.nan
    lower, median, upper = np.percentile(sample, [25, 50, 75]).tolist()
    return float(abs(value - median) / max(upper - lower, math.ulp(value)))


def _warn(name: str, value: float, dtype: np.dtype[np.generic]) -> None:
    """Name the value, and how to declare it."""
    typed = str(dtype.type(value)).removesuffix(".0")  # the fewest digits that still match it
    in_python = (
        f"mask it with np.ma.masked_equal({name}, {value!r}) or, on a DataArray, "
        f"set {name}.attrs['nodata']"
    )
    warn(
        f"{name} holds {value:g}, far from its other values, which looks like an undeclared "
        f"nodata value; {flag_or(f'if it is one, pass --nodata {typed}', in_python)}"
    )
