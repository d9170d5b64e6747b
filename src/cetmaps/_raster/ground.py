"""How large a grid's cells are on the ground, and how they are turned.

A slope is a rise over a distance on the ground. On a plain or a geographic grid, that takes one
cell width and height for each row. On a projected, rotated or curved one it takes a Jacobian,
which is found by finite differences on a lattice and interpolated between.
"""

from typing import NamedTuple

import numpy as np

from .._base.messages import warn
from .._base.types import Array, Floats
from . import units
from .crs import CRS
from .geometry import POLE, Axis, Geometry, Rectilinear
from .grid import Grid
from .mesh import Mesh

_LINES = 97  # of the lattice: a projection's scale hardly bends over 1% of a map
_FACE_VALUE = 0.005  # a projection that is this nearly true to scale, as UTM is, counts as true
_NUDGE = 0.01  # of a cell: the step of a finite difference that must not cross a map's edge
_ALIKE = 1e-5  # matrices that differ by less than this share give the same bytes
_FOOT = 0.3048
# No terrain has a typical slope of 20, or 87°. Its picture would be half black and half grey.
_IMPOSSIBLE_SLOPE = 20
_WIDEST_DEGREES = 5  # the cells of the coarsest global grids


class Jacobian(NamedTuple):
    """Matrices that turn slopes along rows and columns into true ones, east and south."""

    lines: tuple[Array, Array]
    matrices: Array
    """Of shape (2, 2, rows, columns), at the lattice of `lines`."""

    def apply(self, rows: Array, columns: Array, east: Array, south: Array) -> tuple[Array, Array]:
        """Return the true slopes in the given rows and columns."""
        field = self.matrices
        for axis, (wanted, line) in enumerate(zip((rows, columns), self.lines, strict=True), 2):
            if field.shape[axis] > 1:
                place = np.interp(wanted, line, np.arange(len(line)))
                before = np.minimum(place.astype(np.intp), len(line) - 2)
                share = (place - before).astype(np.float32).reshape(-1, *[1] * (3 - axis))
                first = before.min()  # the rest of the lattice need not be differenced
                part = field.take(range(first, before.max() + 2), axis)
                rise = np.diff(part, axis=axis).take(before - first, axis)
                field = field.take(before, axis) + share * rise
        (a, b), (c, d) = field
        return a * east + b * south, c * east + d * south


class Cells(NamedTuple):
    """The size of a grid's cells, in the unit of its heights."""

    dx: Floats
    """The mean width in each row, as a column. Infinite at a pole, where east has no meaning."""
    dy: Floats
    """The mean height in each row, as a column."""
    x_gaps: Floats | None = None
    """If uneven, the gap before each column and after the last, in mean widths."""
    y_gaps: Floats | None = None
    jacobian: Jacobian | None = None


def cells_under(z: Grid, geometry: Geometry, exaggeration: float | None, page: CRS | None) -> Cells:
    """Return the cells under upright heights, and warn if their units cannot be right.

    `exaggeration` is None if it will be chosen from the slopes, whose size then does not matter.
    """
    crs = geometry.crs
    unit = z.unit or crs.height_unit
    length = units.meters(unit) if unit else None
    cells = cells_of(geometry, length, page)
    if exaggeration is None or not geometry.is_map:
        return cells
    has_length = crs.degrees or crs.unit
    if unit and length is None and has_length:
        warn(f"z is in {unit!r}, which is no known length, so its slopes take it for metres")
        return cells
    # Only a grid that may be in degrees is worth loading or computing a sample for.
    if not (may_be_degrees(geometry) or (has_length and isinstance(z.values, np.ndarray))):
        return cells
    slope = _typical_slope(z, cells)
    if slope * min(abs(exaggeration), 1) < _IMPOSSIBLE_SLOPE:
        return cells
    if not has_length and isinstance(geometry, Rectilinear):
        warn(
            f"z has no CRS, and with cells {geometry.x.step:.3g} wide its slopes would be nearly "
            "vertical, so x and y are taken for longitude and latitude in degrees. Give it a CRS, "
            "or pass dx and dy in the unit of the heights."
        )
        return cells_of(Rectilinear(geometry.x, geometry.y, CRS(degrees=True)), length)
    warn(
        f"z has a typical slope of {np.degrees(np.arctan(slope)):.1f}°. Check the units of its "
        "values and of its coordinates, which stay as they were when the numbers are converted."
    )
    return cells


def may_be_degrees(geometry: Geometry) -> bool:
    """Tell whether coordinates without a unit could be degrees, and do not just count cells."""
    if not isinstance(geometry, Rectilinear) or geometry.crs.degrees or geometry.crs.unit:
        return False
    x, y = geometry.x, geometry.y
    counts_cells = x.step == y.step == 1 and x.edges[0] >= -0.5 and y.edges[0] >= -0.5
    in_range = np.abs(x.centers).max() <= 360 and np.abs(y.centers).max() <= 90
    return bool(in_range and x.step <= _WIDEST_DEGREES and not counts_cells)


def _typical_slope(z: Grid, cells: Cells) -> float:
    """Return the median slope between neighbouring rows, leaving out level ground."""
    rises = np.concatenate([np.abs(np.diff(patch, axis=0)).ravel() for patch in z.patches()])
    sloping = rises[np.isfinite(rises) & (rises > 0)]
    if not sloping.size:
        return 0.0
    slope = np.median(sloping) / np.median(cells.dy)
    if cells.jacobian:
        slope *= np.median(np.hypot(*cells.jacobian.matrices[:, 1, ::8, ::8]))
    return float(slope)


def cells_of(geometry: Geometry, height_unit: float | None, page: CRS | None = None) -> Cells:
    """Return the cells of a geometry, under heights in a unit of so many metres.

    North is up the grid's own map, or else up the map `page`.
    """
    crs, rows = geometry.crs, geometry.shape[0]
    unit = 1.0 if crs.degrees else crs.unit
    if height_unit is None:  # heights are in metres, but in feet on a map in feet
        height_unit = unit if unit and abs(unit / _FOOT - 1) < 1e-3 else 1.0
    scale = unit / height_unit if unit else 1.0
    cells = Cells(_column(1, rows), _column(1, rows))
    if isinstance(geometry, Rectilinear):
        x, y = geometry.x, geometry.y
        if not geometry.is_map and unit is None:  # days and degrees have no common length
            return cells._replace(x_gaps=_gaps(x), y_gaps=_gaps(y))
        east, north = _meters_per_degree(y.centers, crs) if crs.degrees else (1.0, crs.y_scale)
        dx, dy = _column(x.step * scale * east, rows), _column(y.step * scale * north, rows)
        cells = Cells(dx, dy, _gaps(x), _gaps(y))
        if not crs.on_globe or (crs.degrees and page is None):
            return cells

    with np.errstate(all="ignore"):
        nodes, matrices = _slope_matrices(geometry, 1 / height_unit, scale, page)
    matrices = _filled(matrices)
    if isinstance(geometry, Rectilinear) and np.abs(matrices - np.eye(2)).max() < _FACE_VALUE:
        return cells
    field = np.moveaxis(matrices, (2, 3), (0, 1))
    for axis in 2, 3:  # keep one row or column if all are alike, as the columns of Mercator's are
        if np.ptp(field, axis=axis).max() < _ALIKE * np.abs(field).max():
            field = field.take([0], axis)
    lines = nodes[0].ravel(), nodes[1]
    return cells._replace(jacobian=Jacobian(lines, np.ascontiguousarray(field, np.float32)))


def _slope_matrices(
    geometry: Geometry, meter: float, unit: float, page: CRS | None
) -> tuple[tuple[Array, Array], Array]:
    """Return a lattice of nodes and, at each, the matrix of a `Jacobian` in the last two axes.

    `meter` and `unit` are the lengths of a metre and of the grid's own unit, in the unit of the
    heights.
    """
    crs, rectilinear = geometry.crs, isinstance(geometry, Rectilinear)
    if rectilinear and crs.degrees:  # the cells have their true size already, and are only turned
        nodes = geometry.lattice(2 * _LINES, -2 * _NUDGE)  # just short of the poles
        on_ground = _steps(geometry, nodes, crs, 0.5 * _NUDGE, on_ground=True)
        return nodes, _turn(on_ground, _steps(geometry, nodes, page or crs, _NUDGE))

    nodes = geometry.lattice(_LINES)
    if isinstance(geometry, Mesh) and max(map(len, geometry.lines)) > 2:
        nodes = geometry.lines[0][:, None], geometry.lines[1]
    steps = _steps(geometry, nodes, crs, 0.5, on_ground=crs.on_globe)
    if crs.on_globe and (page or not crs.degrees):
        steps = _turn(steps, _steps(geometry, nodes, page or crs, _NUDGE)) @ steps
    steps *= meter if crs.on_globe else unit
    if rectilinear:  # its slopes are divided by the cells' size on the map before they come here
        steps /= np.abs(_steps(geometry, nodes, crs, 0.5)).sum(axis=-2)[..., None, :]
        steps /= unit
    # A gradient transforms by the inverse transpose of what transforms a step.
    return nodes, _inverse(steps).swapaxes(-1, -2)


def _steps(
    geometry: Geometry, nodes: tuple[Array, Array], crs: CRS, reach: float, on_ground: bool = False
) -> Array:
    """Return matrices of how far east and south (rows) a step across and down (columns) leads.

    The distances are in the coordinates of `crs` or, if `on_ground`, in metres. They are central
    differences over `reach` cells to each side.
    """
    crs = crs.geographic if on_ground else crs
    convert = geometry.crs.to(crs)

    def place(down: float, across: float) -> Array:
        x, y = convert(*geometry.xy(nodes[0] + down, nodes[1] + across))
        return _geocentric(x, y, crs) if on_ground else np.stack([x, -y], axis=-1)

    here, steps = place(0, 0), []
    for down, across in (0, reach), (reach, 0):
        after, before = place(down, across) - here, here - place(-down, -across)
        # One side may lie over a map's cut, or off its edge.
        lengths = [np.nan_to_num(np.abs(side).sum(axis=-1), nan=np.inf) for side in (after, before)]
        shorter = np.where((lengths[0] < lengths[1])[..., None], after, before)
        alike = np.maximum(*lengths) < 4 * np.minimum(*lengths)
        steps.append(np.where(alike[..., None], (after + before) / 2, shorter) / reach)
    if not on_ground:
        return np.stack(steps, axis=-1)
    lon, lat = np.radians(convert(*geometry.xy(*nodes)))
    east = np.stack([-np.sin(lon), np.cos(lon), 0 * lon], axis=-1)
    south = np.stack([np.sin(lat) * np.cos(lon), np.sin(lat) * np.sin(lon), -np.cos(lat)], axis=-1)
    return np.asarray(np.stack([east, south], axis=-2) @ np.stack(steps, axis=-1))


def _turn(ground: Array, page: Array) -> Array:
    """Return the rotation, or reflection, that brings steps on the ground nearest to the page's."""
    # This is the orthogonal factor of a polar decomposition, in its closed form for 2 × 2.
    (a, b), (c, d) = np.moveaxis(page @ _inverse(ground), (-2, -1), (0, 1))
    sense = np.where(a * d - b * c < 0, -1, 1)
    angle = np.arctan2(c - sense * b, a + sense * d)
    cos, sin = np.cos(angle), np.sin(angle)
    return np.moveaxis(np.array([[cos, -sense * sin], [sin, sense * cos]]), (0, 1), (-2, -1))


def _inverse(matrices: Array) -> Array:
    """Invert 2 × 2 matrices. Unlike `np.linalg.inv`, this lets some be singular."""
    (a, b), (c, d) = np.moveaxis(matrices, (-2, -1), (0, 1))
    inverse: Array = np.array([[d, -b], [-c, a]]) / (a * d - b * c)
    return np.moveaxis(inverse, (0, 1), (-2, -1))


def _filled(matrices: Array) -> Array:
    """Give each node that lies off the globe the nearest matrix that there is."""
    lost = ~np.isfinite(matrices).all(axis=(-2, -1))
    if lost.all():
        raise ValueError("the grid's coordinates lie outside its CRS or the map; check the CRS")
    if not lost.any():
        return matrices
    from scipy.ndimage import distance_transform_edt

    return np.asarray(matrices[tuple(distance_transform_edt(lost, None, False, True))])


def _geocentric(lon: Array, lat: Array, crs: CRS) -> Array:
    """Return points on the ellipsoid in Cartesian metres from its centre, along a last axis."""
    radius, eccentricity = crs.ellipsoid
    lon, lat = np.radians(lon), np.radians(lat)
    normal = radius / np.sqrt(1 - eccentricity * np.sin(lat) ** 2)
    out, up = normal * np.cos(lat), normal * (1 - eccentricity) * np.sin(lat)
    return np.stack([out * np.cos(lon), out * np.sin(lon), up], axis=-1)


def _column(sizes: Array | float, rows: int) -> Floats:
    """Return a size for each row, as a column."""
    return np.full(rows, sizes, dtype=float)[:, None]


def _gaps(axis: Axis) -> Floats | None:
    """Return the gaps around the centres of an uneven axis, in mean steps."""
    if axis.even:
        return None
    return np.pad(np.abs(np.diff(axis.centers)), 1, "edge") / axis.step


def _meters_per_degree(latitude: Floats, crs: CRS) -> tuple[Floats, Floats]:
    """Return the length of a degree of longitude and of latitude, from the radii of curvature."""
    if (farthest := np.abs(latitude).max()) > POLE:
        raise ValueError(
            f"the latitude coordinate reaches {farthest:g}, so it is not in degrees; "
            "rename the coordinates to x and y, or give dx and dy"
        )
    radius, eccentricity = crs.ellipsoid
    radians = np.radians(latitude)
    w = 1 - eccentricity * np.sin(radians) ** 2
    across = np.radians(radius) / np.sqrt(w)
    east = np.where(np.abs(latitude) < 90 - 1e-9, across * np.cos(radians), np.inf)
    return east, across * (1 - eccentricity) / w
