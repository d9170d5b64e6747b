"""Tests of what a grid's values show: class codes, wrapped angles, both signs, and outliers.

Each looks at shares of the cells, so that no single cell decides. The choice of colours, the
resampling of drapes and the audit all ask here.
"""

import re
from collections.abc import Callable
from itertools import product

import numpy as np

from .._base.types import Array, Floats

MANY = 0.1
"""With this share of the cells on each side of a value, that value parts the field in two."""

_STRAY = 0.002  # the share of the cells, at each end, that may be outliers
_LEAST_FOR_STRAYS = 100  # among fewer values, each one is a share of them
_OUTLIER_GAP = 0.15  # of the range of the others

# A turn and half a turn in radians, degrees, gons, cycles, hours and days, the shortest first.
_PERIODS = sorted(turn / parts for turn in (2 * np.pi, 360, 400, 1, 24, 365) for parts in (1, 2))
_FEWEST_POINTS = 4  # of a compass
_RAREST_SECTOR = 0.003  # of the cells, in angles that pass every direction
_FILLS = 0.9  # angles that wrap span at least this share of their period
_OVERSHOOT = 0.01  # packed angles pass the ends of their period by less than this share of it
_FEWEST_ANGLES = 16  # fewer distinct values, with no unit of angle, may as well be codes
_MOST_CELLS = 250_000  # of a larger grid only some rows and columns are paired, to bound the time
# These were set on real winds and on the aspects of real terrain.
_SECTORS = 6  # equal parts of the circle, between which `wraps` counts the steps
_FEWEST_WRAPS = 6  # fewer steps between the first and the last sector may be chance
_OVER_OPPOSITE = 3  # those sectors meet at least this many times as often as opposite ones,
_OF_ADJACENT = 0.05  # and at least this share as often as other adjacent ones

# Units that leave open whether the values are measurements.
_NO_UNIT = re.compile(
    r"1?|-|none|n/?a|unitless|dimensionless|ids?|(class|categor|code|flag|type).*"
)

# Measurements with this few levels lose little if they are taken for classes.
_FEW_LEVELS = 12
# Neighbouring classes have unrelated codes, whereas neighbouring measurements are alike. In five
# maps of land cover and the like, the mean step between unequal neighbours spans 16% of the levels
# or more. In ten DEMs and satellite images it spans 13% or less, even if their cells are repeated.
_WIDE_STEP = 0.15
# Noise takes wide steps too, but fewer of its neighbours than this share are equal.
_SOME_EQUAL = 0.2
# Codes may be numbered by place or by age. They then lie in large patches and skip levels,
_MOSTLY_EQUAL = 0.9
# or they form a short list with uneven gaps, such as 11, 21, 22, 31.
_SHORT_LIST, _UNEVEN_GAPS = 64, 1 / 3


def may_be_codes(unit: str | None) -> bool:
    """Tell whether values in this unit could be class codes."""
    return _NO_UNIT.fullmatch((unit or "").lower()) is not None


def look_like_codes(patches: list[Array]) -> bool:
    """Tell whether 2-D patches of whole numbers, with NaN where missing, are a map of classes.

    Between geological units 1 and 5 there is no unit 3, so classes must be neither interpolated
    nor averaged, whereas heights in whole metres should be. Most files do not say which they hold.
    """
    known = np.concatenate([patch[np.isfinite(patch)] for patch in patches])
    levels = np.unique(known)
    if not are_whole(levels):
        return False
    if len(levels) <= _FEW_LEVELS:
        return len(known) >= 2 * len(levels)

    ranks = [np.where(np.isfinite(p), np.searchsorted(levels, p), np.nan) for p in patches]
    steps = np.concatenate([np.diff(r, axis=axis).ravel() for r in ranks for axis in (0, 1)])
    steps = np.abs(steps[np.isfinite(steps)])
    changes = steps[steps > 0]
    if not changes.size:
        return False
    equal = 1 - changes.size / steps.size
    gaps = np.diff(levels)
    unrelated = changes.mean() > _WIDE_STEP * len(levels)
    large_patches = equal > _MOSTLY_EQUAL and np.median(changes) > 1
    listed = len(levels) <= _SHORT_LIST and np.mean(gaps > gaps.min()) > _UNEVEN_GAPS
    return bool(equal > _SOME_EQUAL and (unrelated or large_patches or listed))


def are_whole(values: Array) -> bool:
    """Tell whether all values are whole numbers."""
    return not (values != np.floor(values)).any()


def minor_share(values: Array) -> float:
    """Return the share of the values on the side of zero that has fewer of them."""
    return float(min(np.mean(values < 0), np.mean(values > 0)))


def has_both_signs(values: Array) -> bool:
    """Tell whether many values lie on each side of zero."""
    return minor_share(values) >= MANY


def bulk(rising: Array) -> Array:
    """Return sorted values without the few at each end that could be outliers."""
    count = int(np.ceil(_STRAY * len(rising))) if len(rising) >= _LEAST_FOR_STRAYS else 0
    return rising[count : len(rising) - count]


def inliers(rising: Array) -> slice:
    """Return the part of sorted values that no wide gap cuts off from their `bulk`.

    >>> values = np.r_[0, np.linspace(280, 290, 200), 1e6]
    >>> values[inliers(values)][[0, -1]].tolist()
    [280.0, 290.0]
    """
    inner = bulk(rising)
    count, widest = (len(rising) - len(inner)) // 2, _OUTLIER_GAP * (inner[-1] - inner[0])
    if not widest:  # all that there is to see lies in the tails
        return slice(None)
    gaps = np.flatnonzero(np.diff(rising) > widest) + 1
    start = gaps[gaps <= count].max(initial=0)
    return slice(int(start), int(gaps[gaps >= len(rising) - count].min(initial=len(rising))))


def neighbor_pairs(grid: Floats) -> Floats:
    """Return the values of neighbouring cells as a (2, n) array."""
    step = max(grid.size // _MOST_CELLS, 1)
    pairs = [np.stack([rows[:, :-1], rows[:, 1:]]) for rows in (grid[::step], grid.T[::step])]
    return np.hstack([pair.reshape(2, -1) for pair in pairs])


def wraps(pairs: Floats) -> bool:
    """Tell whether the highest values lie beside the lowest, as if the two were nearly equal.

    `pairs` holds neighbours in turns, from 0 to 1. This compares their co-occurrence matrix with
    the one that chance would give. In ordinary data, the highest values meet middling ones more
    often than they meet the lowest.
    """
    # The minimum is often a constant background, which may border on anything.
    first, second = (pairs[:, (pairs > 0).all(axis=0)] * _SECTORS).astype(int).clip(0, _SECTORS - 1)
    counts = np.bincount(first * _SECTORS + second, minlength=_SECTORS**2).reshape(_SECTORS, -1)
    counts = counts + counts.T
    if counts[0, -1] < _FEWEST_WRAPS:
        return False
    chance = np.outer(counts.sum(axis=0), counts.sum(axis=0)) / counts.sum()
    across = [0, -1], [_SECTORS // 2, _SECTORS // 2 - 1]
    opposite = counts[across].sum() / max(chance[across].sum(), 1e-9)
    adjacent = np.trace(counts, 1) / max(np.trace(chance, 1), 1e-9)
    wrap = counts[0, -1] / chance[0, -1]
    return bool(wrap > _OVER_OPPOSITE * opposite and wrap > _OF_ADJACENT * adjacent)


def fills(rising: Array, period: float, anywhere: bool = False) -> bool:
    """Tell whether sorted values span nearly one period, and no more.

    Unless they may lie `anywhere`, that period must begin at zero, or have zero at its middle.
    """
    low, high = rising[0] / period, rising[-1] / period
    if not _FILLS / 2 < high - low < 1 + 2 * _OVERSHOOT:
        return False
    steps = np.diff(np.unique(rising)) / period
    # The points of a compass stop one step short of the turn.
    if high - low + (steps.min() if len(steps) >= _FEWEST_POINTS - 1 else 0) <= _FILLS:
        return False
    usual = any(start - _OVERSHOOT < low and high < start + 1 + _OVERSHOOT for start in (0, -0.5))
    return anywhere or usual


def wrapping_period(
    rising: Floats, pairs: Callable[[], Floats], turn: float | None = None
) -> float | None:
    """Return the turn, or the half turn, by which sorted values jump between neighbours, if any.

    `pairs` gives the neighbours, which are seldom needed. `turn` is a whole one in the declared
    unit, if that is a unit of angle. It is tried first, but may be stale.
    """
    declared = [turn, turn / 2] if turn else []
    # An odd cell may pass the end of the period, and the seam may have only a few.
    for period, inside in product([*declared, *_PERIODS], [rising[inliers(rising)], bulk(rising)]):
        if fills(inside, period, period in declared):
            if not (period in declared or _could_be_angles(inside, period)):
                return None
            turns = (pairs() - inside[0]) / period
            return float(period) if wraps(turns[:, (turns <= 1 + _OVERSHOOT).all(axis=0)]) else None
    return None


def _could_be_angles(rising: Floats, period: float) -> bool:
    """Tell whether values that span a period, but declare no such unit, are no mask or codes."""
    if np.count_nonzero(np.diff(rising)) < _FEWEST_ANGLES or np.mean(rising == rising[-1]) > MANY:
        return False
    # A steady wind does not pass every direction, but any less usual period needs that evidence.
    is_all_round = np.histogram(rising, _SECTORS)[0].min() > _RAREST_SECTOR * len(rising)
    return period in (2 * np.pi, 360) or bool(is_all_round)
