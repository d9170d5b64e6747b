"""Where the cells of an upright grid lie.

A geometry converts between coordinates and fractional cells. Row 0 and column 0 are the centre of
the cell in the north-west corner, so the grid's edge lies at -0.5.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from .._base.types import Array, Floats
from .crs import CRS

SAME_PLACE = 0.01
"""Cells that are less than this share of a cell apart lie in the same place."""

POLE = 90.001
"""The greatest latitude, with room for rounding."""

_EVEN = 1e-3  # coordinates this close to a straight line, in cells, are evenly spaced
_GAP = 3  # a step of longitude this many times any other is not a cell, but the grid's outside
# A step is a gap in the record if it is over this many times the usual step on both of its sides.
# The steps of a stretched grid grow by far less, and a weekend in daily data is only 3.
_LONG_STEP, _NEARBY_STEPS = 4, 5
# A grid goes round the globe if it closes to within this share of a cell.
_CLOSES_EVEN, _CLOSES_UNEVEN = 0.05, 0.5


class Axis(NamedTuple):
    """The coordinates of the cell centres, from west to east or from north to south."""

    centers: Floats
    even: bool
    """Whether the centres are evenly spaced."""
    step: float
    """The mean distance between centres."""
    dates: bool = False
    """Whether the coordinates are matplotlib's numbers for dates."""

    @property
    def edges(self) -> tuple[float, float]:
        """The coordinates of the lower and the upper outer edge."""
        rising = np.sort(self.centers)
        first, last = (self.step, self.step) if self.even else _widths(rising)[[0, -1]]
        return float(rising[0] - first / 2), float(rising[-1] + last / 2)

    @property
    def gaps(self) -> Array:
        """The cells that are followed by a long gap, in which nothing is known."""
        if self.even:
            return np.array([], np.intp)
        return np.flatnonzero(_widths(self.centers) < np.abs(np.diff(self.centers)))

    def in_gap(self, place: Array) -> Array:
        """Tell which coordinates lie in a long gap."""
        if not len(gaps := self.gaps):
            return np.zeros(np.shape(place), bool)
        return np.isin(self.cell_at(place, np.sign(self.centers[1] - self.centers[0])), gaps + 0.5)

    def at(self, index: Array, sense: int) -> Floats:
        """Return the coordinates at fractional cells. They rise if `sense` is 1, and fall if -1."""
        if self.even:
            return np.asarray(self.centers[0] + sense * self.step * index)
        return along(index, np.arange(len(self.centers)), self.centers)

    def cell_at(self, place: Array, sense: int) -> Floats:
        """Return the fractional cells at coordinates. All of a gap lies on one cell's edge."""
        if self.even:
            return np.asarray((place - self.centers[0]) / (sense * self.step))
        rising, gaps = sense * self.centers, self.gaps
        reach = _widths(rising)[gaps] / 2
        known = np.concatenate([rising, rising[gaps] + reach, rising[gaps + 1] - reach])
        cells = np.concatenate([np.arange(len(rising)), gaps + 0.5, gaps + 0.5])
        return along(sense * place, np.sort(known), np.sort(cells))


def usual_steps(steps: Floats) -> Floats:
    """Return the lengths of some steps, with the usual one in place of each long gap."""
    return _widths_of(np.abs(steps).tobytes())


def _widths(centers: Floats) -> Floats:
    """Return the steps between centres, with the usual step in place of each long gap."""
    return usual_steps(np.diff(centers))


@lru_cache(maxsize=8)  # each tile asks
def _widths_of(buffer: bytes) -> Floats:
    """Do the work of `_widths` on the bytes of the steps."""
    steps = np.frombuffer(buffer)
    if len(steps) < 3 or steps.max() <= _LONG_STEP * steps.min():
        return steps
    padded = np.ma.masked_invalid(np.pad(steps, _NEARBY_STEPS, constant_values=np.nan))
    nearby = padded[np.arange(len(steps) + _NEARBY_STEPS + 1)[:, None] + np.arange(_NEARBY_STEPS)]
    medians = np.ma.median(nearby, axis=1).filled(0)
    usual = np.maximum(medians[: len(steps)], medians[_NEARBY_STEPS + 1 :])
    is_gap = steps > _LONG_STEP * usual
    # Levels such as 1, 10, 100, 1000 end in a long step too, but their other steps are unequal.
    for end, inner in (0, steps[1:][:_NEARBY_STEPS]), (-1, steps[:-1][-_NEARBY_STEPS:]):
        is_gap[end] &= inner.max() < _LONG_STEP * inner.min()
    return np.where(is_gap, usual, steps)


def axis(centers: Array, step: float = 1.0) -> Axis:
    """Return the axis through coordinates. `step` is the width of a cell if there is only one."""
    places = centers.astype(float)
    if len(places) < 2:
        return Axis(places, True, step)
    line, step = np.linspace(places[0], places[-1], len(places), retstep=True)
    # UTM coordinates in float32 are rounded to a quarter of a metre, which would stripe the shade.
    precision = np.finfo(np.float32 if centers.dtype == np.float32 else np.float64).eps
    tolerance = _EVEN * abs(step) + np.abs(places).max() * float(precision)
    return Axis(places, bool(np.abs(places - line).max() <= tolerance), abs(step))


def first_longitude(rising: Array) -> int:
    """Return the column at which a grid that was sorted across the date line really begins."""
    steps = np.diff(rising)
    if len(steps) < 2:
        return 0
    widest = int(steps.argmax())
    usual = np.delete(steps, widest).max()
    from_last_to_first = rising[0] + 360 - rising[-1]
    if steps[widest] > _GAP * usual and 0 < from_last_to_first < 1.5 * usual:
        return widest + 1
    return 0


class Geometry:
    """Base class for all kinds of georeference."""

    shape: tuple[int, int]
    crs: CRS
    period: int = 0
    """The number of columns once round the globe, if the grid goes round."""
    is_map: bool = True
    """False if x and y are of different kinds, as in a Hovmöller diagram, and share no scale."""
    on_globe: "Callable[[], Geometry] | None" = None
    """For a grid that has no CRS, but a longitude and latitude for each cell: builds their mesh."""
    lacks_crs: bool = False
    """Whether the coordinates belong to a CRS that has been left behind."""

    def xy(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Return the coordinates at fractional cells."""
        raise NotImplementedError

    def cell_at(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the fractional rows and columns at coordinates. They may lie off the grid."""
        raise NotImplementedError

    @property
    def has_gaps(self) -> bool:
        """Whether a long gap parts some rows or columns."""
        return False

    @cached_property
    def located(self) -> "Geometry":
        """The same cells, in the geometry that best tells where on the globe they lie."""
        return self.on_globe() if self.on_globe else self

    def lattice(self, count: int, margin: float = 0.0) -> tuple[Array, Array]:
        """Return `count` rows, as a column, and as many columns, from one side to the other."""
        rows, columns = (np.linspace(-margin, n - 1 + margin, count) for n in self.shape)
        return rows[:, None], columns

    def covers(self, rows: Array, columns: Array) -> Array:
        """Tell which fractional cells lie on the grid."""
        height, width = self.shape
        inside = np.abs(rows - (height - 1) / 2) <= height / 2
        return np.asarray(inside & (np.abs(columns - (width - 1) / 2) <= width / 2))

    def same_cells(self, other: "Geometry") -> bool:
        """Tell whether two grids line up."""
        if self.shape != other.shape or not self.crs.matches(other.crs):
            return False
        rows, columns = self.lattice(33)
        found_rows, found_columns = other.cell_at(*self.xy(rows, columns))
        apart = np.maximum(np.abs(found_rows - rows), np.abs(found_columns - columns))
        return not (apart > SAME_PLACE).any()


class Rectilinear(Geometry):
    """Columns that each have one x, and rows that each have one y."""

    def __init__(self, x: Axis, y: Axis, crs: CRS, is_map: bool = True) -> None:
        self.x, self.y, self.crs, self.is_map = x, y, crs, is_map
        self.shape = len(y.centers), len(x.centers)
        if crs.degrees:
            tolerance = (_CLOSES_EVEN if x.even else _CLOSES_UNEVEN) * x.step
            # The first column may come again as the last, as in GMT's gridline registration.
            for count in self.shape[1], self.shape[1] - 1:
                if count > 2 and abs(np.ptp(x.centers[:count]) + x.step - 360) < tolerance:
                    self.period = count

    @property
    def has_gaps(self) -> bool:
        """Whether a long gap parts some rows or columns."""
        return bool(len(self.x.gaps) + len(self.y.gaps))

    def xy(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Return the coordinates at fractional cells."""
        x, y = np.broadcast_arrays(self.x.at(columns, 1), self.y.at(rows, -1))
        return x, y

    def cell_at(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the fractional rows and columns at coordinates, or NaN in a long gap."""
        if self.crs.degrees:
            west = np.mean(self.x.edges) - 180
            x = (x - west) % 360 + west
        columns = self.x.cell_at(x, 1)
        if self.period:
            columns = columns.clip(-0.5, self.shape[1] - 0.5)
        rows = self.y.cell_at(y, -1)
        if not (self.x.even and self.y.even):
            rows = np.where(self.y.in_gap(y), np.nan, rows)
            columns = np.where(self.x.in_gap(x), np.nan, columns)
        rows, columns = np.broadcast_arrays(rows, columns)
        return rows, columns


def along(places: Array, known: Array, values: Array) -> Floats:
    """Interpolate linearly, as `np.interp` does, but carry straight on past both ends."""
    after = np.searchsorted(known, places).clip(1, len(known) - 1)
    share = (places - known[after - 1]) / (known[after] - known[after - 1])
    return np.asarray(values[after - 1] + share * (values[after] - values[after - 1]))
