"""Place a grid on a pair of axes: its extent, its aspect, and the cell at each point."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.messages import check_number
from .._base.types import Array
from .._raster.crs import CRS
from .._raster.geometry import Axis, Geometry, Rectilinear
from .._raster.stack import Stack
from .options import Light

Extent: TypeAlias = tuple[float, float, float, float]
_FINEST = 4096  # the most pixels along a side that uneven cells are given
_HIGHEST_LATITUDE = 85  # for the aspect, which grows without limit toward a pole


class Placement(NamedTuple):
    """The place of an upright grid."""

    extent: Extent
    """Left, right, bottom and top."""
    aspect: float | None = 1.0
    """The length of a unit of y over that of a unit of x. None if the two share no scale."""
    given: bool = True
    """False if nothing tells the extent, and it counts cells."""
    geometry: Geometry | None = None
    """None if even cells fill the extent."""
    page: CRS | None = None
    """The axes' coordinates, if they are not the geometry's."""

    @property
    def separable(self) -> bool:
        """Whether a column depends on x alone, and a row on y."""
        return self.page is None and isinstance(self.geometry, Rectilinear | None)

    def cell_at(self, x: Array, y: Array, shape: tuple[int, ...]) -> tuple[Array, Array]:
        """Return rows and columns from the grid's edge, or NaN in a gap of the coordinates."""
        geometry = self.geometry
        if geometry is None:
            return self.edges_at(x, y, shape)
        if isinstance(geometry, Rectilinear) and self.page is None:
            rows, columns = self.edges_at(x, y, shape)
            in_gap = geometry.y.in_gap(y), geometry.x.in_gap(x)
            return np.where(in_gap[0], np.nan, rows), np.where(in_gap[1], np.nan, columns)
        rows, columns = geometry.cell_at(*(self.page or geometry.crs).to(geometry.crs)(x, y))
        return rows + 0.5, columns + 0.5

    def edges_at(self, x: Array, y: Array, shape: tuple[int, ...]) -> tuple[Array, Array]:
        """Do the same along separable lines, with all of a gap on the edge of one cell."""
        if isinstance(geometry := self.geometry, Rectilinear):
            return geometry.y.cell_at(y, -1) + 0.5, geometry.x.cell_at(x, 1) + 0.5
        left, right, bottom, top = self.extent
        return (y - top) / (bottom - top) * shape[0], (x - left) / (right - left) * shape[1]

    def resolution(self, shape: tuple[int, ...]) -> tuple[int, int]:
        """Return the height and width of an even picture that shows each cell."""
        if self.geometry is None:
            return shape[0], shape[1]
        if isinstance(self.geometry, Rectilinear):
            return _samples(self.geometry.y), _samples(self.geometry.x)
        side = min(3 * max(shape), max(_FINEST, *shape))
        return side, side


def place(stack: Stack, extent: Sequence[float] | None, light: Light | None = None) -> Placement:
    """Place a grid by `extent`, else by its geometry, else by its cell size from (0, 0)."""
    (rows, columns), geometry = stack.shape, stack.geometry
    sized = light is not None and light.sized
    dx, dy = (light or Light()).cell
    width, height = dx * columns, dy * rows
    own = bounds(geometry) if geometry else (0, width, 0, height)
    left, right, bottom, top = box = own if extent is None else _checked(extent)
    aspect: float | None = geometry.crs.y_scale if geometry else 1.0
    if geometry and not geometry.is_map:
        aspect = None
    if sized:
        west, east, south, north = own if geometry else box
        aspect = abs(height / width * (east - west) / (north - south))
    elif geometry and geometry.crs.degrees:
        aspect = _aspect_of_degrees((own[2] + own[3]) / 2, geometry.crs)
    given = sized or extent is not None or geometry is not None
    upright = extent is None or (left < right and bottom < top)
    if upright and isinstance(geometry, Rectilinear) and not (geometry.x.even and geometry.y.even):
        axes = _stretched(geometry.x, left, right), _stretched(geometry.y, bottom, top)
        return Placement(box, aspect, True, Rectilinear(*axes, geometry.crs))
    curved = extent is None and not isinstance(geometry, Rectilinear)
    return Placement(box, aspect, given, geometry if curved else None)


def counted(stack: Stack, placement: Placement) -> Placement:
    """Count the cells of a grid that nothing places. As in imshow, y runs as the rows do."""
    if placement.given:
        return placement
    height, width = stack.shape
    bottom, top = (height - 0.5, -0.5) if stack.origin == "upper" else (-0.5, height - 0.5)
    return placement._replace(extent=(-0.5, width - 0.5, bottom, top))


def _aspect_of_degrees(latitude: float, crs: CRS) -> float:
    """Return the length of a degree of latitude over that of a degree of longitude."""
    angle = np.radians(np.clip(latitude, -_HIGHEST_LATITUDE, _HIGHEST_LATITUDE))
    squared = crs.ellipsoid[1]  # the ellipsoid's eccentricity, squared
    return float((1 - squared) / (1 - squared * np.sin(angle) ** 2) / np.cos(angle))


def light_for(stack: Stack, placement: Placement, light: Light) -> Light:
    """Give the cells of a bare array the shape that they have in the extent.

    The extent's unit may be degrees, so it gives no true slopes.
    """
    if stack.geometry or light.sized or not light.automatic or not placement.given:
        return light
    dx, dy = np.abs(np.diff(np.reshape(placement.extent, (2, 2)))).ravel() / stack.shape[::-1]
    return replace(light, dx=dx, dy=dy, vert_exag="auto")


def in_crs(placement: Placement, shape: tuple[int, ...], crs: CRS) -> Geometry:
    """Return the geometry of a placement whose coordinates belong to `crs`."""
    geometry = placement.geometry
    if isinstance(geometry, Rectilinear):
        return Rectilinear(geometry.x, geometry.y, crs)
    if geometry is not None:
        geometry = copy.copy(geometry)
        geometry.crs = crs
        return geometry
    left, right, bottom, top = placement.extent
    (x, dx), (y, dy) = (
        np.linspace(first, last, n, endpoint=False, retstep=True)
        for first, last, n in [(left, right, shape[1]), (top, bottom, shape[0])]
    )
    return Rectilinear(Axis(x + dx / 2, True, dx), Axis(y + dy / 2, True, -dy), crs)


def bounds(geometry: Geometry, page: CRS | None = None) -> Extent:
    """Return the extent of a grid in its own coordinates, or in those of `page`."""
    if page is None and isinstance(geometry, Rectilinear):
        return (*geometry.x.edges, *geometry.y.edges)
    x, y = geometry.xy(*geometry.lattice(181, 0.5))
    if page is not None:
        x, y = geometry.crs.to(page)(x, y.clip(-90, 90) if geometry.crs.degrees else y)
        x = (x + 180) % 360 - 180 if page.degrees else x
    if not np.isfinite(x + y).any():
        return np.nan, np.nan, np.nan, np.nan
    return float(np.nanmin(x)), float(np.nanmax(x)), float(np.nanmin(y)), float(np.nanmax(y))


def _checked(extent: Sequence[float]) -> Extent:
    if np.shape(extent) != (4,) or extent[0] == extent[1] or extent[2] == extent[3]:
        raise ValueError(f"extent must be (left, right, bottom, top) of an area, but is {extent!r}")
    left, right, bottom, top = (check_number("extent", edge) for edge in extent)
    return left, right, bottom, top


def _stretched(axis: Axis, low: float, high: float) -> Axis:
    """Return an axis with the same relative spacing, whose outer edges are `low` and `high`."""
    first, last = axis.edges
    factor = (high - low) / (last - first)
    return Axis(low + (axis.centers - first) * factor, axis.even, axis.step * factor)


def _samples(axis: Axis) -> int:
    """Return how many even pixels show each cell of an axis, four for the narrowest."""
    count = len(axis.centers)
    if axis.even:
        return count
    enough = 4 * np.ptp(axis.edges) / np.abs(np.diff(axis.centers)).min()
    return int(np.clip(enough, count, max(count, _FINEST)))
