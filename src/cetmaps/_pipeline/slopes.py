"""Slopes and distances on the ground, and the exaggeration that suits them.

The kernels know only arrays. This module gives them the sizes of a tile's cells, which vary by
row on a latitude/longitude grid, and from cell to cell on an uneven, curvilinear or projected one.

The exaggeration and the step to which heights were rounded come from 3×3 patches on a fixed
lattice, so they cost little on a grid of any size, and are the same however the grid is read.
"""

import numpy as np

from .._base.types import Array, Tone
from .._kernels.hillshade import rises
from .._raster.crs import CRS
from .._raster.grid import Grid
from .._raster.ground import Cells, cells_under
from .._raster.stack import Stack
from .._raster.windows import Window
from .options import Light
from .statistics import Statistics, patch_lines
from .tiles import with_halo

_WIDEST_CELL = 1e3  # times its height; stands for the infinite width that marks a pole

_TYPICAL_SLOPE = 0.5  # what the automatic exaggeration makes of the terrain's typical slope
_LEVEL = 1e-3  # of a steep slope: below this lies sea, or its rounding noise
_STEEP = 5  # in natural terrain, the 98th percentile of slope is less than this many medians
_RMS_PER_MEDIAN = 1.3  # of slopes in evenly hilly terrain, for which all tones then agree
_EXCESS_WEIGHT = 1.1  # on the rms beyond that; more hides less in mountains, but fades landforms

# Noise is told from terrain by a filter that gives 0 on smooth ground. J. Immerkær (1996), Fast
# noise variance estimation. Computer Vision and Image Understanding 64(2).
_NOISE_FILTER = np.outer([1, -2, 1], [1, -2, 1]) / 6
_NOISE_RISE = 1.177 / 0.6745 * 12**0.5  # in white noise: median rise over median filter output
_LEAST_PATCHES = 25  # with fewer, a median says little
_NOISY = 0.55, 0.9  # the shares of the slope that is noise, between which the damping sets in
_DAMPING = 24  # keeps pure noise under 2 L*

_ON_A_STEP = 0.05  # of a step; rounded heights are this near a multiple, in spite of float32


def ground_cells(stack: Stack, light: Light, page: CRS | None = None) -> Cells:
    """Return the cell sizes that the caller gives, or else those of the geometry."""
    if light.sized or stack.geometry is None:
        dx, dy = (np.full((stack.shape[0], 1), size) for size in light.cell)
        return Cells(dx, dy)
    exaggeration = None if light.automatic else light.exaggeration
    return cells_under(stack.layers["z"], stack.geometry, exaggeration, page)


def tile_rises(
    z: Grid, cells: Cells, window: Window, halo: int, sharp: bool
) -> tuple[Array, Array]:
    """Return the `rises` of a window and `halo` cells around it, with their spare columns."""
    x_gaps, y_gaps = None, None
    rows, columns = window
    if cells.x_gaps is not None:
        x_gaps = cells.x_gaps[_indices(columns, halo, len(cells.x_gaps), z.period, extra=1)]
    if cells.y_gaps is not None:
        y_gaps = cells.y_gaps[_indices(rows, halo, len(cells.y_gaps), extra=1)]
    # An extrapolated ring is quicker than fitting planes at the edge, but is no real ground.
    return rises(with_halo(z, window, halo + 1, extrapolate=not halo), x_gaps, y_gaps, sharp)


def tile_lines(z: Grid, window: Window, halo: int, spare: int = 0) -> tuple[Array, Array]:
    """Return the grid's rows and columns in a window, its halo and some `spare` columns."""
    height, width = z.values.shape
    return _indices(window[0], halo, height), _indices(window[1], halo, width, z.period, spare)


def patch_centers(shape: tuple[int, ...]) -> tuple[Array, Array]:
    """Return the rows and the columns at which the statistics sample a grid's slopes."""
    return patch_lines(shape[0])[1::3], patch_lines(shape[1])[1::3]


def true_slopes(
    across: Array, down: Array, cells: Cells, lines: tuple[Array, Array], exaggeration: float
) -> tuple[Array, Array]:
    """Turn rises, which are overwritten, into float32 slopes to the east and the south."""
    slopes = []
    for rise, size in (across, cells.dx), (down, cells.dy):
        factor = (exaggeration / 8 / size[lines[0]]).astype(rise.dtype)
        if (factor == factor[0]).all():
            factor = factor[0, 0]  # a number multiplies faster than a column
        rise *= factor
        slopes.append(rise.astype(np.float32, copy=False))
    east, south = slopes
    return cells.jacobian.apply(*lines, east, south) if cells.jacobian else (east, south)


def slope_matrix(cells: Cells, lines: tuple[Array, Array]) -> Array:
    """Return the matrix that turns rises per column and per row into slopes east and south.

    Its shape is (2, 2) if all cells are alike. Otherwise two more axes broadcast to the tile.
    """
    rows, columns = lines
    dx, dy = cell_sizes(cells, rows, columns)
    across, down = np.broadcast_arrays(1 / np.minimum(dx, _WIDEST_CELL * dy), 1 / dy)
    to_east, to_south = (across, 0 * down), (0 * across, down)
    if cells.jacobian:
        to_east, to_south = (cells.jacobian.apply(*lines, *v) for v in (to_east, to_south))
    matrix = np.array([to_east, to_south]).swapaxes(0, 1)
    return matrix[:, :, 0, 0] if (matrix == matrix[:, :, :1, :1]).all() else matrix


def cell_sizes(cells: Cells, rows: Array, columns: Array) -> tuple[Array, Array]:
    """Return the widths and the heights of the cells in some rows and columns, to broadcast."""
    dx, dy = cells.dx[rows], cells.dy[rows]
    if cells.x_gaps is not None:
        dx = dx * (cells.x_gaps[columns] + cells.x_gaps[columns + 1]) / 2
    if cells.y_gaps is not None:
        dy = dy * (cells.y_gaps[rows] + cells.y_gaps[rows + 1])[:, None] / 2
    return dx, dy


def tile_heights(z: Grid, window: Window, halo: int, upside_down: bool) -> Array:
    """Return the heights of a window and its halo, with NaN wherever they are not finite."""
    heights = with_halo(z, window, halo)
    heights += 0 * heights
    return np.negative(heights, out=heights) if upside_down else heights


def _indices(span: range, halo: int, length: int, period: int = 0, extra: int = 0) -> Array:
    """Return the indices of a widened span. Outside 0..`length` they wrap, or else stop."""
    indices = np.arange(span.start - halo, span.stop + halo + extra)
    if not period:
        return indices.clip(0, length - 1)
    return np.where((indices < 0) | (indices >= length), indices % period, indices)


def automatic_exaggeration(
    heights: Statistics, cells: Cells, shape: tuple[int, ...], tone: Tone
) -> float:
    """Return the exaggeration that makes the typical slope 0.5.

    In the deep tone the typical slope is the median of the ground that is not level. The other
    tones take more where a few slopes are far steeper, and where the median is only noise.
    """
    rows, columns = patch_centers(shape)
    dx, dy = cell_sizes(cells, rows, columns)
    # Taken as one grid, the patches give true slopes at their centres, every third cell.
    with np.errstate(all="ignore"):
        across, down = (rise[::3, :-2:3] for rise in rises(heights.patches, None, None))
        east, south = across / dx, down / dy
        if cells.jacobian:
            east, south = cells.jacobian.apply(rows, columns, east, south)
        slopes = np.hypot(east, south) / 8
        sloping = (slopes > 0) & np.isfinite(slopes)
    slopes = np.sort(slopes[sloping])
    if not slopes.size:  # any relief lies between the patches
        slope = max(heights.high - heights.low, 0) / (4 * float(dy.mean()))
        return _TYPICAL_SLOPE / (slope or 1.0)
    slopes = slopes[slopes >= _LEVEL * _percentile(slopes, 95)]
    median = float(slopes[slopes.size // 2])
    if tone == "deep":
        return _TYPICAL_SLOPE / median

    if tone == "bright":
        steep = _percentile(slopes, 98) / _STEEP
    else:
        # The root mean square, which the steepest few cannot sway.
        relative = np.minimum(slopes, _percentile(slopes, 99.7)) / median
        excess = float(np.sqrt(np.mean(relative**2))) - _RMS_PER_MEDIAN
        steep = median * (1 + _EXCESS_WEIGHT * excess)
    damping = _noise_damping(heights.patches, np.hypot(across, down), sloping)
    return _TYPICAL_SLOPE / max(median * damping, steep)


def rounding_step(heights: Statistics) -> float:
    """Return the step to which the heights were rounded, or 0 if they seem not to be."""
    levels = np.unique(np.append(heights.patches, [heights.low, heights.high]))
    levels = levels[np.isfinite(levels)]
    gaps = np.diff(levels)
    if len(gaps) >= 2:
        # Neighbouring levels lie one step apart, except at the extremes, where some are missing.
        step = np.sort(gaps)[len(gaps) // 2]
        if np.mean(np.abs(gaps / step - 1) < _ON_A_STEP) > 0.5 and gaps.min() > step / 2:
            return float(step)
    return 1.0 if len(gaps) and (levels % 1 == 0).all() else 0.0


def _percentile(ordered: Array, percent: float) -> float:
    """Return a percentile of sorted values."""
    return float(ordered[int(percent / 100 * (ordered.size - 1))])


def _noise_damping(patches: Array, rise: Array, sloping: Array) -> float:
    """Return a factor on the median slope: 1 for terrain, and far more for white noise."""
    patches = patches.reshape(len(rise), 3, -1, 3)
    with np.errstate(all="ignore"):
        noise = np.abs(np.einsum("iajb,ab->ij", patches - patches[:, 1:2, :, 1:2], _NOISE_FILTER))
    whole = sloping & np.isfinite(noise)
    if whole.sum() < _LEAST_PATCHES:
        return 1.0
    share = _NOISE_RISE * np.median(noise[whole]) / np.median(rise[whole])
    return 1 + _DAMPING * float(np.interp(share, _NOISY, [0, 1])) ** 2
