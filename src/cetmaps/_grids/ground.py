"""Where a grid's cells lie, and how large they are on the ground."""

from typing import NamedTuple

import numpy as np

from .._messages import check_positive
from .._types import Array, Floats

_WGS84_RADIUS = 6378137.0
_WGS84_ECCENTRICITY_SQUARED = 6.69437999014e-3
_EVEN = 1e-3  # of a cell


class Axis(NamedTuple):
    """The coordinates of the cell centres, from west to east or from north to south."""

    centers: Floats
    even: bool
    degrees: bool = False
    unit: float = 1.0
    """The length of one unit of `centers` (one metre, for degrees) in the unit of the heights."""

    @property
    def step(self) -> float:
        """The mean distance between centres."""
        return float(np.ptp(self.centers)) / max(len(self.centers) - 1, 1) or 1.0

    @property
    def edges(self) -> tuple[float, float]:
        """The coordinates of the lower and the upper outer edge."""
        rising = np.sort(self.centers)
        first, last = (self.step, self.step) if self.even else np.diff(rising)[[0, -1]]
        return float(rising[0] - first / 2), float(rising[-1] + last / 2)


def is_even(centers: Floats, stored_as: np.dtype[np.generic]) -> bool:
    """Tell whether coordinates are evenly spaced, but for the rounding of their type."""
    line, step = np.linspace(centers[0], centers[-1], len(centers), retstep=True)
    rounding = 2 * np.abs(centers).max() * (2.0**-24 if stored_as == np.float32 else 2.0**-53)
    return len(centers) < 3 or bool(np.abs(centers - line).max() <= _EVEN * abs(step) + rounding)


class Cells(NamedTuple):
    """The size of a grid's cells."""

    dx: Floats
    """The mean width in each row, as a column. Infinite at a pole, where east has no meaning."""
    dy: Floats
    """The mean height in each row, as a column."""
    x_gaps: Floats | None = None
    """If uneven, the gap before each column and after the last, in mean widths."""
    y_gaps: Floats | None = None


def cells(rows: int, x: Axis | None, y: Axis | None, dx: float | None, dy: float | None) -> Cells:
    """Return the cell sizes that the caller gives, or else those of the coordinates."""
    if dx is None and dy is None and x is not None and y is not None:
        east, north = _meters_per_degree(y.centers) if x.degrees and y.degrees else (1.0, 1.0)
        return Cells(
            _column(x.step * x.unit * east, rows),
            _column(y.step * y.unit * north, rows),
            _gaps(x),
            _gaps(y),
        )
    width = 1.0 if dx is None else check_positive("dx", dx)
    height = width if dy is None else check_positive("dy", dy)
    return Cells(_column(height if dx is None else width, rows), _column(height, rows))


def _column(sizes: Array | float, rows: int) -> Floats:
    return np.full(rows, sizes, dtype=float)[:, None]


def _gaps(axis: Axis) -> Floats | None:
    return None if axis.even else np.pad(np.abs(np.diff(axis.centers)), 1, "edge") / axis.step


def _meters_per_degree(latitude: Floats) -> tuple[Floats, Floats]:
    if (farthest := np.abs(latitude).max()) > 90.001:
        raise ValueError(
            f"the latitude coordinate reaches {farthest:g}, so it is not in degrees; "
            "rename the coordinates to x and y, or give dx and dy"
        )
    radians = np.radians(latitude)
    w = 1 - _WGS84_ECCENTRICITY_SQUARED * np.sin(radians) ** 2
    across = np.radians(_WGS84_RADIUS) / np.sqrt(w)
    east = np.where(np.abs(latitude) < 90 - 1e-9, across * np.cos(radians), np.inf)
    return east, across * (1 - _WGS84_ECCENTRICITY_SQUARED) / w
