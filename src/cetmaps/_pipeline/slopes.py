"""Slopes and distances on the ground, for a tile and its halo.

The kernels know only arrays. This module gives them the sizes of a tile's cells, which vary by
row on a latitude/longitude grid, and from cell to cell on an uneven, curvilinear or projected one.
"""

import numpy as np

from .._base.types import Array
from .._kernels.gradient import rises
from .._raster.crs import CRS
from .._raster.grid import Grid
from .._raster.ground import Cells, cells_under, plain_cells
from .._raster.stack import Stack
from .._raster.windows import Window
from .halo import with_halo
from .options import Light
from .statistics import patch_lines

_WIDEST_CELL = 1e3  # times its height; stands for the infinite width that marks a pole


def ground_cells(stack: Stack, light: Light, page: CRS | None = None) -> Cells:
    """Return the cell sizes that the caller gives, or else those of the geometry."""
    geometry = stack.geometry
    if light.sized or geometry is None:
        return plain_cells(stack.shape[0], light.dx, light.dy)
    exaggeration = light.vert_exag if isinstance(light.vert_exag, float) else 1.0
    return cells_under(stack.layers["z"], geometry, None if light.automatic else exaggeration, page)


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
