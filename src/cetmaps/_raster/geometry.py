"""Where the cells of an upright grid lie. Rows and columns count from the first cell's centre."""

from typing import NamedTuple

import numpy as np

from .._types import Array, Floats
from .crs import CRS

_EVEN = 1e-3  # of a cell
_SAME_PLACE = 0.01
_GAP = 3  # a step of longitude this many times any other is no cell, but the grid's outside


class Axis(NamedTuple):
    """The coordinates of the cell centres, from west to east or from north to south."""

    centers: Floats
    even: bool
    step: float
    """The mean distance between centres."""

    @property
    def edges(self) -> tuple[float, float]:
        """The coordinates of the lower and the upper outer edge."""
        rising = np.sort(self.centers)
        first, last = (self.step, self.step) if self.even else np.diff(rising)[[0, -1]]
        return float(rising[0] - first / 2), float(rising[-1] + last / 2)

    def at(self, index: Array, sense: int) -> Floats:
        """Return the coordinates at fractional cells. They rise if `sense` is 1, else fall."""
        if self.even:
            return np.asarray(self.centers[0] + sense * self.step * index)
        return along(index, np.arange(len(self.centers)), self.centers)

    def cell_at(self, place: Array, sense: int) -> Floats:
        """Return the fractional cells at coordinates."""
        if self.even:
            return np.asarray((place - self.centers[0]) / (sense * self.step))
        return along(sense * place, sense * self.centers, np.arange(len(self.centers)))


def axis(centers: Array, step: float = 1.0) -> Axis:
    """Return the axis through coordinates. `step` is the width of a lone cell."""
    places = centers.astype(float)
    if len(places) < 2:
        return Axis(places, True, step)
    line, step = np.linspace(places[0], places[-1], len(places), retstep=True)
    rounding = 2 * np.abs(places).max() * (2.0**-24 if centers.dtype == np.float32 else 2.0**-53)
    return Axis(
        places, bool(np.abs(places - line).max() <= _EVEN * abs(step) + rounding), abs(step)
    )


def first_longitude(rising: Array) -> int:
    """Return the column at which a grid that was sorted across the date line really begins."""
    steps = np.diff(rising)
    if len(steps) < 2:
        return 0
    widest, round_the_back = int(steps.argmax()), rising[0] + 360 - rising[-1]
    others = np.delete(steps, widest).max()
    return widest + 1 if steps[widest] > _GAP * others and 0 < round_the_back < 1.5 * others else 0


class Geometry:
    """What all kinds of georeference can do."""

    shape: tuple[int, int]
    crs: CRS
    period: int = 0
    """The number of columns once round the globe, if the grid goes round."""

    def xy(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Return the coordinates at fractional cells."""
        raise NotImplementedError

    def cell_at(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the fractional rows and columns at coordinates. They may lie off the grid."""
        raise NotImplementedError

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
        found = other.cell_at(*self.xy(rows, columns))
        return not any(
            (np.abs(a - b) > _SAME_PLACE).any() for a, b in zip(found, (rows, columns), strict=True)
        )


class Rectilinear(Geometry):
    """Columns that each have one x, and rows that each have one y."""

    def __init__(self, x: Axis, y: Axis, crs: CRS) -> None:
        self.x, self.y, self.crs = x, y, crs
        self.shape = len(y.centers), len(x.centers)
        if crs.degrees:
            for count in self.shape[1], self.shape[1] - 1:  # the first column may come again
                closes = np.ptp(x.centers[:count]) + x.step - 360 if count > 2 else np.inf
                if abs(closes) < (0.05 if x.even else 0.5) * x.step:
                    self.period = count

    def xy(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Return the coordinates at fractional cells."""
        x, y = np.broadcast_arrays(self.x.at(columns, 1), self.y.at(rows, -1))
        return x, y

    def cell_at(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the fractional rows and columns at coordinates, in any turn of longitude."""
        if self.crs.degrees:
            west = np.mean(self.x.edges) - 180
            x = (x - west) % 360 + west
        columns = self.x.cell_at(x, 1)
        if self.period:
            columns = columns.clip(-0.5, self.shape[1] - 0.5)
        rows, columns = np.broadcast_arrays(self.y.cell_at(y, -1), columns)
        return rows, columns


def along(places: Array, known: Array, values: Array) -> Floats:
    """Interpolate linearly, and carry straight on past both ends."""
    after = np.searchsorted(known, places).clip(1, len(known) - 1)
    share = (places - known[after - 1]) / (known[after] - known[after - 1])
    return np.asarray(values[after - 1] + share * (values[after] - values[after - 1]))
