"""Grids that are rotated or curved: one geometry for all, through a lattice of known points."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from .._types import Array
from .crs import CRS, Mapper
from .geometry import Geometry, along
from .orientation import Orientation

_MOST_LINES = 769
_SMOOTH_LINES = 129
_NEWTON_STEPS = 6


class Mesh(Geometry):
    """Coordinates that are bilinear between the nodes of a lattice.

    Longitude and latitude are held as unit vectors, which know no date line and no pole.
    """

    def __init__(
        self, shape: tuple[int, int], lines: tuple[Array, Array], points: Array, crs: CRS
    ) -> None:
        self.shape, self.lines, self.points, self.crs = shape, lines, points, crs
        self._middle = 0.0
        if crs.degrees:
            center = np.nanmean(points, axis=(0, 1))
            self._middle = float(np.degrees(np.arctan2(center[1], center[0])))
            beyond = np.linalg.norm(2 * points[:, -1] - points[:, -2] - points[:, 0], axis=-1)
            gap = np.linalg.norm(points[:, -1] - points[:, -2], axis=-1)
            if len(lines[1]) == shape[1] > 8 and (beyond <= 0.5 * gap + 1e-12).all():
                self.period = shape[1]

    def xy(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Return the coordinates at fractional cells."""
        points = self._surface(*map(_nodes_at, np.broadcast_arrays(rows, columns), self.lines))[0]
        if not self.crs.degrees:
            return points[..., 0], points[..., 1]
        x, y, z = np.moveaxis(points, -1, 0)
        longitude = (np.degrees(np.arctan2(y, x)) - self._middle + 180) % 360 - 180 + self._middle
        return longitude, np.degrees(np.arctan2(z, np.hypot(x, y)))

    def cell_at(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the fractional cells at coordinates, by Newton's steps from the nearest node."""
        x, y = np.broadcast_arrays(x, y)
        wanted = _points(x, y, self.crs)
        tree, nodes = self._tree
        nearest = nodes[tree.query(np.nan_to_num(wanted, posinf=0, neginf=0))[1]]
        i, j = (index.astype(float) for index in np.divmod(nearest, self.points.shape[1]))
        with np.errstate(all="ignore"):
            for _ in range(_NEWTON_STEPS):
                here, down, across = self._surface(i, j)
                radius = np.sqrt(_dot(here, here))[..., None] if self.crs.degrees else 1
                miss = wanted * radius - here
                a, b, c = _dot(down, down), _dot(down, across), _dot(across, across)
                u, v = _dot(down, miss), _dot(across, miss)
                steps = (c * u - b * v) / (a * c - b * b), (a * v - b * u) / (a * c - b * b)
                i, j = i + steps[0], j + steps[1]
                if not (np.abs(steps) > 1e-7).any():
                    break
            i = np.where(_dot(miss, miss) < 0.01 * (a + c) + (len(nodes) == 4) * 1e300, i, np.nan)
        rows, columns = (
            along(index, np.arange(len(line)), line)
            for index, line in zip((i, j), self.lines, strict=True)
        )
        return rows, columns

    def _surface(self, i: Array, j: Array) -> tuple[Array, Array, Array]:
        """Return the points at fractional nodes, and how they change down and across."""
        top, left = (
            np.nan_to_num(index).clip(0, count - 2).astype(np.intp)
            for index, count in zip((i, j), self.points.shape, strict=False)
        )
        s, t = (i - top)[..., None], (j - left)[..., None]
        corner = self.points[top, left]
        across, down = self.points[top, left + 1] - corner, self.points[top + 1, left] - corner
        twist = self.points[top + 1, left + 1] - corner - across - down
        down = down + t * twist
        return corner + t * across + s * down, down, across + s * twist

    @cached_property
    def _tree(self) -> tuple[Any, Array]:
        from scipy.spatial import KDTree

        flat = self.points.reshape(-1, self.points.shape[-1])
        nodes = np.flatnonzero(np.isfinite(flat).all(axis=1))
        return KDTree(flat[nodes]), nodes


def from_arrays(x: Any, y: Any, crs: CRS) -> tuple[Mesh, Orientation]:
    """Return the mesh of two-dimensional coordinates, which may be lazy."""
    if min(x.shape) < 2:
        raise ValueError(f"2-D coordinates need two rows and two columns, but are {x.shape}")
    rows, columns = (
        np.unique(np.linspace(0, n - 1, _MOST_LINES).round()).astype(np.intp) for n in x.shape
    )
    east, north = (np.asarray(c[rows][:, columns], float) for c in (x, y))
    return _upright(x.shape, (rows, columns), east, north, crs)


def from_function(
    shape: tuple[int, int], place: Mapper, crs: CRS, affine: bool = False
) -> tuple[Mesh, Orientation]:
    """Return the mesh of a smooth function of column and row, counted from the grid's corner."""
    count = 2 if affine and not crs.degrees else _SMOOTH_LINES
    rows, columns = (np.linspace(0, n, count) for n in shape)
    x, y = place(*np.meshgrid(columns, rows))
    return _upright(shape, (rows - 0.5, columns - 0.5), x, y, crs)


def through(points: Array, crs: CRS) -> Callable[[Array, Array], tuple[Array, Array]]:
    """Return a function through control points: rows of column, row, x and y.

    It is the polynomial that GDAL would fit, unless that misses a point by over a cell: then
    it is a thin-plate spline, as for the tie points of a satellite's swath.
    """
    cells, places = points[:, :2], points[:, 2:].copy()
    if np.linalg.matrix_rank(cells - cells.mean(axis=0)) < 2:
        raise ValueError("the control points lie in one line, so they place no grid")
    if crs.degrees:
        places[:, 0] = (places[:, 0] - places[0, 0] + 180) % 360 - 180 + places[0, 0]
    middle, size = cells.mean(axis=0), np.ptp(cells)

    def terms(at: Array, count: int) -> Array:
        u, v = ((at - middle) / size).T
        return np.column_stack([1 + 0 * u, u, v, u * v, u * u, v * v][:count])

    count = 6 if np.linalg.matrix_rank(terms(cells, 6)) == 6 else 3
    weights = np.linalg.lstsq(terms(cells, count), places, rcond=None)[0]
    missed = places - terms(cells, count) @ weights
    spline = None
    if np.abs(missed).max() > np.abs(weights[1:3]).max() / size:
        from scipy.interpolate import RBFInterpolator

        spline = RBFInterpolator(cells / size, missed, smoothing=1e-12)

    def place(columns: Array, rows: Array) -> tuple[Array, Array]:
        at = np.column_stack([columns.ravel(), rows.ravel()])
        x, y = (terms(at, count) @ weights + (spline(at / size) if spline else 0)).T
        return x.reshape(rows.shape), y.reshape(rows.shape)

    return place


def _upright(
    shape: tuple[int, int], lines: tuple[Array, Array], x: Array, y: Array, crs: CRS
) -> tuple[Mesh, Orientation]:
    """Choose the orientation in which the rows run most nearly south, and the columns east."""
    if crs.degrees and (farthest := np.nanmax(np.abs(y), initial=0)) > 91:
        raise ValueError(f"the latitudes reach {farthest:g}; mask those that are missing")
    headings = []
    for axis in 0, 1:
        east, north = np.diff(x, axis=axis), np.diff(y, axis=axis)
        east = (east + 180) % 360 - 180 if crs.degrees else east
        heading = complex(np.nansum(east), np.nansum(north))
        headings.append(heading / (abs(heading) or 1))
    if not np.isfinite(x + y).any() or not any(headings):
        raise ValueError("the coordinates do not vary, so they place no grid")
    swapped = abs(headings[0].real) > abs(headings[1].real)
    order = -1 if swapped else 1
    down, across = headings[::order]
    orientation = Orientation(swapped, down.imag > 0, across.real < 0)
    height, width = shape[::order]
    rows, columns = (
        (n - 1.0 - line[::-1]) if flip else line.astype(float)
        for n, line, flip in zip((height, width), lines[::order], orientation[1:3], strict=True)
    )
    points = np.ascontiguousarray(orientation.upright(_points(x, y, crs)))
    return Mesh((height, width), (rows, columns), points, crs), orientation


def _points(x: Array, y: Array, crs: CRS) -> Array:
    if not crs.degrees:
        return np.stack([x, y], axis=-1)
    x, y = np.radians(x), np.radians(y)
    return np.stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)], axis=-1)


def _nodes_at(cells: Array, line: Array) -> Array:
    return along(cells, line, np.arange(len(line)))


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("...i,...i", first, second))
