"""The geometry of grids that are rotated or curved.

Two-dimensional coordinates, a rotated transform, control points and camera models all become one
thing: a lattice of nodes whose places are known, with bilinear interpolation between them.
"""

from functools import cached_property
from typing import Any

import numpy as np

from .._base.types import Array
from .crs import CRS, Mapper
from .geometry import Geometry, along, usual_steps
from .orientation import UPRIGHT, Orientation
from .windows import is_dask

# Of 2-D coordinates we keep at most this many rows and columns, which bounds the memory (14 MB).
_MOST_LINES = 769
# A smooth function, such as a camera model, is evaluated on this many.
_SMOOTH_LINES = 129
# Newton's method starts at a nearby node, and usually arrives in three steps.
_NEWTON_STEPS = 6
_ARRIVED = 1e-3  # after a step this short, in nodes, the error is about its square
_FOUND = 0.1  # a point that is missed by more than this, in nodes, is not on the mesh
# A point far off the mesh starts from a lattice of this many lines; see `Mesh._nearest_nodes`.
_COARSE_LINES = 24
# Where two edges of a global mesh meet, each is extrapolated, which can leave a thin gap.
_SLIVER = 0.05  # cells
# An ocean model's grid may be irregular over land, so only this share of its rows must close.
_MOST_ROWS = 0.9
# Beyond these, a longitude or a latitude is a fill value such as -999.
_FARTHEST_LONGITUDE, _FARTHEST_LATITUDE = 720, 91
_LEAST_FILL = 999


class Mesh(Geometry):
    """Coordinates that are bilinear between the nodes of a lattice.

    `lines` holds the fractional rows and the columns of the nodes, and `points` their places.
    Longitude and latitude are held as unit vectors, for which the date line and the poles are
    not special.
    """

    def __init__(
        self, shape: tuple[int, int], lines: tuple[Array, Array], points: Array, crs: CRS
    ) -> None:
        self.shape, self.lines, self.points, self.crs = shape, lines, points, crs
        self._middle_longitude, self._is_global = 0.0, False
        if crs.degrees:
            center = np.nanmean(points, axis=(0, 1))
            self._middle_longitude = float(np.degrees(np.arctan2(center[1], center[0])))
            self._is_global = bool(np.linalg.norm(center) < 0.5)  # more than a hemisphere
            # The grid goes round if one more step past its last column arrives at its first.
            last_step = points[:, -1] - points[:, -2]
            missed = np.linalg.norm(points[:, -1] + last_step - points[:, 0], axis=-1)
            closes = missed <= 0.5 * np.linalg.norm(last_step, axis=-1) + 1e-12
            if len(lines[1]) == shape[1] > 8 and closes.mean() > _MOST_ROWS:
                self.period = shape[1]

    def xy(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Return the coordinates at fractional cells."""
        i, j = (
            along(cells, line, np.arange(len(line)))
            for cells, line in zip(np.broadcast_arrays(rows, columns), self.lines, strict=True)
        )
        points = self._surface(i, j)[0]
        if not self.crs.degrees:
            return points[..., 0], points[..., 1]
        x, y, z = np.moveaxis(points, -1, 0)
        west = self._middle_longitude - 180
        longitude = (np.degrees(np.arctan2(y, x)) - west) % 360 + west
        return longitude, np.degrees(np.arctan2(z, np.hypot(x, y)))

    def cell_at(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the fractional cells at coordinates, or NaN where they cannot be found."""
        x, y = np.broadcast_arrays(x, y)
        known = np.isfinite(x) & np.isfinite(y)
        wanted = _points(x[known], y[known], self.crs)
        nodes = np.full((2, *x.shape), np.nan)
        with np.errstate(all="ignore"):
            nodes[:, known] = self._solve(wanted, self._nearest_nodes(wanted))
        for index, gaps in zip(nodes.reshape(2, -1), self._gaps, strict=True):
            for node, reach in gaps:
                index[np.abs(index - node - 0.5) < 0.5 - reach] = np.nan
        rows, columns = (
            along(index, np.arange(len(line)), line)
            for index, line in zip(nodes, self.lines, strict=True)
        )
        if self._is_global:
            return _snapped(rows, self.shape[0]), _snapped(columns, self.shape[1])
        return rows, columns

    @property
    def has_gaps(self) -> bool:
        """Whether a long gap parts some rows or columns."""
        return any(self._gaps)

    @cached_property
    def _gaps(self) -> list[list[tuple[int, float]]]:
        """For rows and columns: each node before a gap, and the share of it that a cell covers."""
        found = []
        for points in self.points, self.points.swapaxes(0, 1):
            some = points[:, :: max(points.shape[1] // _COARSE_LINES, 1)] / self._scale
            steps = np.diff(some, axis=0)
            lengths = np.ma.median(np.ma.masked_invalid(np.sqrt(_dot(steps, steps))), axis=1)
            nodes = np.flatnonzero(lengths.filled(0))
            shares = usual_steps(lengths.data[nodes]) / lengths.data[nodes]
            # A step back, as where the scans of a satellite overlap, leaves no gap.
            onward = np.r_[0, np.nansum(_dot(steps[1:], steps[:-1]), axis=1)] >= 0
            is_gap = (shares < 1) & onward[nodes]
            found.append(list(zip(nodes[is_gap].tolist(), shares[is_gap] / 2, strict=True)))
        return found

    def _nearest_nodes(self, wanted: Array) -> Array:
        """Return the row and the column of a node near each point.

        Seen from far away, very many nodes are almost equally near, and a k-d tree must visit them
        all. So the search is limited to the size of a cell, and points that lie farther off take
        a node of a coarse lattice.
        """
        (fine, fine_nodes), (coarse, coarse_nodes) = self._trees
        wanted = wanted / self._scale
        distances, found = fine.query(wanted, distance_upper_bound=self._cell_size)
        near = np.isfinite(distances)
        nodes = np.empty((2, len(wanted)))
        nodes[:, near] = fine_nodes[:, found[near]]
        nodes[:, ~near] = coarse_nodes[:, coarse.query(wanted[~near])[1]]
        return nodes

    def _solve(self, wanted: Array, nodes: Array) -> Array:
        """Move fractional nodes to the wanted points, by the Gauss-Newton method."""
        active = np.arange(len(wanted))
        for _ in range(_NEWTON_STEPS):
            here, down, across = self._surface(*nodes[:, active])
            # Between its nodes, the mesh runs below the surface of the sphere.
            radius = np.sqrt(_dot(here, here))[:, None] if self.crs.degrees else 1
            miss = wanted[active] * radius - here
            if not self.is_map:
                miss, down, across = (vector / self._scale for vector in (miss, down, across))
            a, b, c = _dot(down, down), _dot(down, across), _dot(across, across)
            u, v = _dot(down, miss), _dot(across, miss)
            steps = np.array([c * u - b * v, a * v - b * u]) / (a * c - b * b)
            nodes[:, active] += steps
            lost = _dot(miss, miss) > _FOUND**2 * (a + c)
            moving = (np.abs(steps) > _ARRIVED).any(axis=0)
            nodes[:, active[lost & ~moving]] = np.nan
            active, lost = active[moving], lost[moving]
        nodes[:, active[lost]] = np.nan
        return nodes

    def _surface(self, i: Array, j: Array) -> tuple[Array, Array, Array]:
        """Return the points at fractional nodes, and how they change down and across."""
        height, width = self.points.shape[:2]
        top = np.nan_to_num(i).clip(0, height - 2).astype(np.intp)
        left = np.nan_to_num(j).clip(0, width - 2).astype(np.intp)
        s, t = (i - top)[..., None], (j - left)[..., None]
        flat, first = self.points.reshape(height * width, -1), top * width + left
        corner = flat.take(first, axis=0)
        across = flat.take(first + 1, axis=0) - corner
        down = flat.take(first + width, axis=0) - corner
        twist = flat.take(first + width + 1, axis=0) - corner - across - down
        down = down + t * twist
        return corner + t * across + s * down, down, across + s * twist

    @cached_property
    def _scale(self) -> Any:
        """The usual size of a cell in x and in y if they have different units, or else 1."""
        if self.is_map:
            return 1.0
        steps = [np.nanmean(np.abs(np.diff(self.points, axis=a)), axis=(0, 1)) for a in (0, 1)]
        return np.maximum(np.maximum(*steps), np.finfo(float).tiny)

    @cached_property
    def _cell_size(self) -> float:
        """The length of a cell's diagonal, which only the odd distorted cell exceeds."""
        points = self.points / self._scale
        sides = [np.linalg.norm(np.diff(points, axis=axis), axis=-1) for axis in (0, 1)]
        return float(sum(np.percentile(np.nan_to_num(side), 99) for side in sides))

    @cached_property
    def _trees(self) -> list[tuple[Any, Array]]:
        """A k-d tree of all nodes and one of a few, each with the row and column of its nodes."""
        from scipy.spatial import KDTree

        nodes = np.array(np.nonzero(np.isfinite(self.points).all(axis=-1)))
        steps = [max(count // _COARSE_LINES, 1) for count in self.points.shape[:2]]
        coarse = (nodes[0] % steps[0] == 0) & (nodes[1] % steps[1] == 0)
        coarse[0] = True
        return [
            (KDTree(self.points[tuple(some)] / self._scale), some)
            for some in (nodes, nodes[:, coarse])
        ]


def has_places(longitude: Any, latitude: Any) -> bool:
    """Tell whether 2-D coordinates hold anything but fill values. Dask arrays are trusted."""
    if is_dask(longitude) or is_dask(latitude):
        return True
    return bool(((abs(longitude) <= _FARTHEST_LONGITUDE) & (abs(latitude) <= 90)).any())


def from_function(
    shape: tuple[int, int], place: Mapper, crs: CRS, affine: bool = False
) -> tuple[Mesh, Orientation]:
    """Return the mesh of a smooth function of column and row, counted from the grid's corner."""
    count = 2 if affine and not crs.degrees else _SMOOTH_LINES
    rows, columns = (np.linspace(0, n, count) for n in shape)
    x, y = place(*np.meshgrid(columns, rows))
    lines = rows - 0.5, columns - 0.5
    return _turned(shape, lines, _points(x, y, crs), crs, _orientation(x, y, crs))


def as_stored(x: Any, y: Any, crs: CRS) -> Mesh:
    """Return the mesh of 2-D coordinates without turning it, whichever way north lies."""
    return from_arrays(x, y, crs, UPRIGHT)[0]


def from_arrays(
    x: Any, y: Any, crs: CRS, orientation: Orientation | None = None
) -> tuple[Mesh, Orientation]:
    """Return the mesh of 2-D coordinates, which may be Dask arrays. By default it is upright."""
    if min(x.shape) < 2:
        raise ValueError(f"2-D coordinates need two rows and two columns, but have shape {x.shape}")
    rows, columns = (
        np.unique(np.linspace(0, n - 1, _MOST_LINES).round()).astype(np.intp) for n in x.shape
    )
    east, north = (np.array(c[rows][:, columns], float) for c in (x, y))
    north *= crs.y_scale
    if crs.degrees:
        missing = (np.abs(east) > _FARTHEST_LONGITUDE) | (np.abs(north) >= _LEAST_FILL)
        # NEMO writes 0 or -1 for both coordinates in the parts of its grid that are all land.
        for mark in 0, -1:
            marked = (east == mark) & (north == mark)
            if marked.sum() > max(east.shape[1] // 20, 2):
                missing |= marked
        east[missing] = north[missing] = np.nan
    if not np.isfinite(east + north).any():
        raise ValueError("the 2-D coordinates hold only missing values; correct or drop them")
    orientation = orientation or _orientation(east, north, crs)
    return _turned(x.shape, (rows, columns), _points(east, north, crs), crs, orientation)


def _orientation(x: Array, y: Array, crs: CRS) -> Orientation:
    """Choose the orientation in which the rows run most nearly south, and the columns east."""
    if crs.degrees and (farthest := np.nanmax(np.abs(y), initial=0)) > _FARTHEST_LATITUDE:
        raise ValueError(
            f"the latitudes reach {farthest:g}; mask those that are missing or, if they are not "
            "latitudes, correct the coordinate's name and units"
        )
    headings = []  # the mean direction of each axis, with east as 1 and north as 1j
    for axis in 0, 1:
        east, north = np.diff(x, axis=axis), np.diff(y, axis=axis)
        if crs.degrees:
            east = (east + 180) % 360 - 180
        heading = complex(np.nansum(east), np.nansum(north))
        headings.append(heading / (abs(heading) or 1))
    if not any(headings):
        raise ValueError("the 2-D coordinates are the same in all cells; correct or drop them")
    swapped = abs(headings[0].real) > abs(headings[1].real)
    down, across = headings[::-1] if swapped else headings
    return Orientation(swapped, down.imag > 0, across.real < 0)


def _turned(
    shape: tuple[int, int], lines: tuple[Array, Array], points: Array, crs: CRS, turn: Orientation
) -> tuple[Mesh, Orientation]:
    """Build the mesh from the nodes of a stored grid, and `turn` it as the grid will be turned."""
    height, width = shape[::-1] if turn.swapped else shape
    rows, columns = lines[::-1] if turn.swapped else lines
    rows = height - 1.0 - rows[::-1] if turn.flip_rows else rows.astype(float)
    columns = width - 1.0 - columns[::-1] if turn.flip_columns else columns.astype(float)
    points = np.ascontiguousarray(turn.upright(points))
    return Mesh((height, width), (rows, columns), points, crs._replace(y_scale=1.0)), turn


def _points(x: Array, y: Array, crs: CRS) -> Array:
    """Return coordinates as vectors along a last axis: in the plane, or on the unit sphere."""
    if not crs.degrees:
        return np.stack([x, y], axis=-1)
    x, y = np.radians(x), np.radians(y)
    return np.stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)], axis=-1)


def _snapped(cells: Array, length: int) -> Array:
    """Move fractional cells that lie just outside a grid to just inside it."""
    inside = cells.clip(-0.5 + _ARRIVED, length - 0.5 - _ARRIVED)
    return np.where(np.abs(inside - cells) < _SLIVER, inside, cells)


def _dot(first: Array, second: Array) -> Array:
    """Return the dot products of vectors along the last axis."""
    return np.asarray(np.einsum("...i,...i", first, second))
