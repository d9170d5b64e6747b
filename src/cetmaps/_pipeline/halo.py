"""The halo of a tile: the cells around it that a kernel needs, at any width.

Kernels call `with_halo`. Code that loads only a part of a grid calls `halo_windows` to learn
which cells those calls will read.
"""

from collections.abc import Iterator

import numpy as np

from .._base.types import Array
from .._raster.grid import Grid
from .._raster.windows import Piece, Window, slices

NARROW = 2
"""The widest halo for which the borders of all chunks are kept in memory between the passes."""


def with_halo(grid: Grid, window: Window, width: int, extrapolate: bool = False) -> Array:
    """Return a copy of a window's values with `width` more cells on each side.

    A grid that goes round the globe continues across the date line. Other cells outside the
    grid are NaN, like holes. With `extrapolate`, the first ring of them continues the slope.
    """
    outer = _widened(window, width)
    padded = None
    for place, source in _parts(grid, outer):
        values = grid.read(source)
        if padded is None:
            padded = np.empty([len(span) for span in outer], values.dtype)
        padded[slices(place, outer)] = values
    assert padded is not None

    for axis in [0] if grid.period else [0, 1]:
        lines, span, length = padded.swapaxes(0, axis), outer[axis], grid.values.shape[axis]
        inward = min(length - 1, 1)
        for side, outside in (lines, -span.start), (lines[::-1], span.stop - length):
            if outside > 0:
                side[:outside] = np.nan
                if extrapolate:
                    side[outside - 1] = side[outside] + (side[outside] - side[outside + inward])
    return padded


def halo_windows(grid: Grid, window: Window, width: int) -> list[Window]:
    """Return the windows of a grid that `with_halo` reads. The first one holds `window`."""
    return [source for _, source in _parts(grid, _widened(window, width))]


def borders(window: Window, width: int, values: Array) -> list[Piece]:
    """Return copies of those cells of a chunk that may lie in the halo of another chunk."""
    rows, columns = window
    width += 1  # a global grid may repeat its first column as its last
    if min(len(rows), len(columns)) <= 2 * width:
        return [(window, values)]
    sides = [(rows[:width], columns), (rows[-width:], columns)]
    sides += [(rows, columns[:width]), (rows, columns[-width:])]
    return [(side, values[slices(side, window)].copy()) for side in sides]


def _widened(window: Window, width: int) -> Window:
    rows, columns = (range(span.start - width, span.stop + width) for span in window)
    return rows, columns


def _parts(grid: Grid, outer: Window) -> Iterator[tuple[Window, Window]]:
    """Yield each part of a window that has values, and the cells of the grid that it repeats."""
    height, width = grid.values.shape[:2]
    rows = range(max(outer[0].start, 0), min(outer[0].stop, height))
    columns = range(max(outer[1].start, 0), min(outer[1].stop, width))
    yield (rows, columns), (rows, columns)
    for beyond in range(outer[1].start, 0), range(width, outer[1].stop):
        while beyond and grid.period:
            source = range(beyond.start % grid.period, grid.period)[: len(beyond)]
            yield (rows, beyond[: len(source)]), (rows, source)
            beyond = beyond[len(source) :]
