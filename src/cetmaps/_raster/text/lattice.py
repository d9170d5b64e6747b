"""Find the grid on which a list of points lies, if there is one."""

from typing import NamedTuple

import numpy as np

from ..._base.types import Array

_JITTER = 0.02  # of a cell: coordinates that differ by less are one row or column
_MOST_ROUNDING = 0.25  # of a cell: coordinates that were printed more coarsely tell nothing
# Rows and columns without points are filled in only while the grid stays of a sane size.
_MOST_CELLS_PER_POINT, _FEW_CELLS = 200, 10**6


class Lattice(NamedTuple):
    """The rising coordinates of a grid, and the column and the row of each point."""

    x: Array
    y: Array
    columns: Array
    rows: Array

    @property
    def cells(self) -> Array:
        """The index of each point in the flattened grid."""
        return np.asarray(self.rows * len(self.x) + self.columns)


def find_lattice(x: Array, y: Array) -> Lattice | None:
    """Return the grid of points in any order, or None if they are scattered or on one line.

    The grid may have holes and uneven spacing. But if most of its cells are empty, most points
    must have a neighbour in their row, and most one in their column.
    """
    for jitter in 0, _JITTER:
        (east, columns), (north, rows) = _distinct(x, jitter), _distinct(y, jitter)
        if min(len(east), len(north)) < 2:
            continue
        sparse = 2 * len(x) <= len(east) * len(north)
        if sparse and min(_neighbors(rows, columns), _neighbors(columns, rows)) < 0.5:
            continue
        (east, at_east), (north, at_north) = _evened(east), _evened(north)
        if len(east) * len(north) <= max(_MOST_CELLS_PER_POINT * len(x), _FEW_CELLS):
            return Lattice(east, north, at_east[columns], at_north[rows])
    return None


def _distinct(coordinates: Array, jitter: float) -> tuple[Array, Array]:
    """Return the distinct coordinates, and which of them each point has."""
    values = np.unique(coordinates)
    index = np.searchsorted(values, coordinates)
    gaps = np.diff(values)
    if not len(gaps):
        return values, index
    # The second term joins numbers that differ only by floating-point error.
    tolerance = jitter * gaps.max() + 1e-12 * np.abs(values).max()
    group = np.r_[0, np.cumsum(gaps > tolerance)]
    centers = np.bincount(group, values) / np.bincount(group)
    if np.abs(values - centers[group]).max() > 2 * tolerance:  # a chain of points, not one line
        return values, index
    return centers, group[index]


def _neighbors(lines: Array, places: Array) -> float:
    """Return the share of points that have another next to them on their line."""
    keys = np.unique(lines * (places.max() + 2) + places)
    adjacent = np.diff(keys) == 1
    return float((np.r_[adjacent, False] | np.r_[False, adjacent]).mean())


def _evened(values: Array) -> tuple[Array, Array]:
    """Return an even axis through rising values, and their places on it.

    Whole rows or columns may be missing. Values that fit no even axis are returned as they are.
    """
    gaps, own = np.diff(values), (values, np.arange(len(values)))
    single = gaps < 1.5 * gaps.min()
    if single.mean() < 0.5:
        return own
    places = np.r_[0, np.cumsum(np.round(gaps / gaps[single].mean()))]
    if places[-1] > _MOST_CELLS_PER_POINT * len(values):
        return own
    places = places.astype(int)
    even, step = np.linspace(values[0], values[-1], places[-1] + 1, retstep=True)
    tolerance = _JITTER * step + min(last_digit(values), _MOST_ROUNDING * step)
    return (even, places) if np.abs(even[places] - values).max() <= tolerance else own


def evened(values: Array) -> Array:
    """Return rising or falling coordinates without the rounding of their printed digits."""
    even = np.linspace(values[0], values[-1], len(values))
    step = np.ptp(values) / max(len(values) - 1, 1)
    tolerance = min(last_digit(values), _MOST_ROUNDING * step)
    return even if np.abs(even - values).max() <= tolerance else values


def last_digit(values: Array) -> float:
    """Return the value of the last digit that numbers were printed with, such as 0.01."""
    for decimals in range(10):
        if np.allclose(values, values.round(decimals), rtol=1e-14, atol=1e-14):
            return 10.0**-decimals
    return 0.0
