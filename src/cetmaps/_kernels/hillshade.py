"""The usual hillshade: Horn's gradient, and the cosine between the ground's normal and the light.

B. K. P. Horn (1981), Hill shading and the reflectance map. Proceedings of the IEEE 69(1). Here it
also holds on uneven grids and beside holes. Several lights are blended after R. K. Mark (1992),
U.S. Geological Survey Open-File Report 92-422, as GDAL blends them.
"""

import math

import numpy as np

from .._base.branchless import nan_unless, zero_unless
from .._base.types import Array, Azimuth

_BATCH = 3 * 2**14  # cells beside holes that are fitted at a time, to bound the memory in use
_EVEN = np.array([[-1], [1]], np.float32)  # the offsets of the neighbours on an even grid
_IN_LINE = 1e-5  # a relative determinant below this is rounding error: the cells lie in a line

FOUR_LIGHTS = (225, 270, 315, 360)
"""The azimuths of ``azimuth="multi"``."""


def rises(
    z: Array, x_gaps: Array | None, y_gaps: Array | None, sharp: bool = False
) -> tuple[Array, Array]:
    """Return eight times the rise per cell to the east and to the south. The first is NaN in holes.

    `z` has a halo of one cell, and the gaps lie between its columns and its rows. The results keep
    its width, with two spare columns at the end, so that every step runs along one flat array.
    Horn averages each central difference with the two beside it; `sharp` leaves that out.
    """
    height, width = z.shape
    z = np.ascontiguousarray(z)
    east, south, spare = np.empty((3, height, width), z.dtype)
    _difference(z, 1, x_gaps, out=east)
    _difference(z, 0, y_gaps, out=south)
    if sharp:
        east, south = east[1:-1], south.ravel()[1:][: (height - 2) * width].reshape(-1, width)
        east *= 4
        south *= 4
    else:
        _smooth(east.ravel(), width, spare.ravel())
        _smooth(south[:-2].ravel(), 1, spare[:-2].ravel())
        east, south = east[:-2], south[:-2]

    known = np.isfinite(z)
    if not known.all():
        center = np.zeros(east.shape, bool)
        center[:, :-2] = known[1:-1, 1:-1]
        incomplete = center.copy()
        in_row = known[:, :-2] & known[:, 1:-1] & known[:, 2:]
        incomplete[:, :-2] &= ~(in_row[:-2] & in_row[1:-1] & in_row[2:])
        east = nan_unless(center, east)  # Horn's weights skip the centre
        beside_holes = np.flatnonzero(incomplete)
        for start in range(0, len(beside_holes), _BATCH):
            batch = beside_holes[start : start + _BATCH]
            east.ravel()[batch], south.ravel()[batch] = _fit_planes(z, batch, x_gaps, y_gaps)
    return east, south


def _difference(z: Array, axis: int, gaps: Array | None, out: Array) -> None:
    """Put twice the rise per cell along `axis` into `out`, one place early."""
    reach = 2 if axis else 2 * z.shape[1]
    if gaps is None:
        np.subtract(z.ravel()[reach:], z.ravel()[:-reach], out=out.ravel()[:-reach])
    else:
        gaps = gaps.astype(z.dtype)[:, None]
        slope = np.diff(z.swapaxes(0, axis), axis=0) / gaps
        # Each side counts by the other's length, which is exact for a parabola.
        weighted = slope[1:] * gaps[:-1] + slope[:-1] * gaps[1:]
        out.swapaxes(0, axis)[:-2] = 2 * weighted / (gaps[:-1] + gaps[1:])


def _smooth(values: Array, step: int, spare: Array) -> None:
    """Sum each of the flat `values` and the next two, `step` apart, with the weights 1, 2, 1."""
    pairs = np.add(values[:-step], values[step:], out=spare[:-step])
    np.add(pairs[:-step], pairs[step:], out=values[: -2 * step])


def _fit_planes(
    z: Array, cells: Array, x_gaps: Array | None, y_gaps: Array | None
) -> tuple[Array, Array]:
    """Fit a plane through each cell to its known neighbours, by least squares.

    With these weights and all eight neighbours the fit is Horn's gradient, so the edge of a
    hole is shaded like the rest. Neighbours all in one line give the slope along that line.
    """
    width = z.shape[1]
    rise = np.empty((3, 3, len(cells)), z.dtype)
    for i, j in np.ndindex(3, 3):
        z.ravel()[i * width + j :].take(cells, out=rise[i, j], mode="wrap")
    rise -= rise[1, 1].copy()
    known = np.isfinite(rise)
    zero_unless(known, rise)
    known = known.view(np.int8)

    x = _EVEN if x_gaps is None else _offsets(x_gaps, cells % width).astype(z.dtype)
    y = _EVEN if y_gaps is None else _offsets(y_gaps, cells // width).astype(z.dtype)
    xx, xz = _dot(x * x, _sides(known)), _dot(x, _sides(rise))
    yy, yz = _dot(y * y, _sides(known.swapaxes(0, 1))), _dot(y, _sides(rise.swapaxes(0, 1)))
    xy = _dot(x, _dot(y, known[::2, ::2]))

    determinant = xx * yy - xy * xy
    east, south = (yy * xz - xy * yz) / determinant, (xx * yz - xy * xz) / determinant
    in_line = np.flatnonzero(determinant <= _IN_LINE * xx * yy)
    spread = np.maximum(xx[in_line] + yy[in_line], 1e-30)
    east[in_line], south[in_line] = xz[in_line] / spread, yz[in_line] / spread
    return 8 * east, 8 * south


def _offsets(gaps: Array, lines: Array) -> Array:
    """Return how far off the lines before and after each of `lines` lie."""
    return np.array([-gaps[lines], gaps[lines + 1]])


def _sides(neighbors: Array) -> Array:
    """Sum the first and the last column of 3×3 neighbourhoods, with the weights 1, 2, 1."""
    top, middle, bottom = neighbors[:, ::2]
    return np.asarray(top + bottom + 2 * middle)


def _dot(pair: Array, other: Array) -> Array:
    """Return the dot product along a first axis of length 2."""
    return np.asarray(pair[0] * other[0] + pair[1] * other[1])


def light_direction(azimuth: float) -> tuple[float, float]:
    """Return the unit vector (east, south) that points toward the light."""
    angle = math.radians(azimuth)
    return math.sin(angle), -math.cos(angle)


def lambert(
    east: Array, south: Array, run: float, azimuth: Azimuth, altitude: float, white: float
) -> Array:
    """Return `white` times the cosine, which may be negative. It overwrites the rises per `run`."""
    up, level = math.sin(math.radians(altitude)), math.cos(math.radians(altitude))
    if azimuth == "multi":
        lit = _blended(east, south, up * run, level) * white
        east *= east
        east += south * south
    else:
        x, y = light_direction(azimuth)
        lit = east * (-(x * level) * white)
        east *= east
        east += south * south
        south *= y * level * white
        lit -= south
        lit += up * white * run
    east += run * run
    lit /= np.sqrt(east, out=east)
    return np.asarray(lit)


def facing(east: Array, south: Array, azimuth: Azimuth) -> Array:
    """Return how steeply the ground faces the light. Of four lights, each counts by its square."""
    if azimuth == "multi":
        slopes = (facing(east, south, light) for light in FOUR_LIGHTS)
        total = sum(slope * slope * slope for slope in slopes)
        return np.asarray(total / (2 * (east * east + south * south) + 1e-30))
    x, y = light_direction(azimuth)
    slope = east * -x
    slope += south * -y
    return slope


def _blended(east: Array, south: Array, up: float, level: float) -> Array:
    """Weigh four lights by the square of the slope along each."""
    total, weights = np.zeros_like(east), np.zeros_like(east)
    for azimuth in FOUR_LIGHTS:
        slope = facing(east, south, azimuth)
        weight = slope * slope + 1e-20
        weights += weight
        total += weight * np.maximum(slope * level + up, 0)
    return np.asarray(total / weights)
