"""Cut a window into tiles, each with its halo, and run a kernel over them in threads.

The halo is the cells around a tile that a kernel needs. Kernels call `with_halo`. Code that loads
only a part of a grid calls `halo_windows` to learn which cells those calls will read.
"""

import os
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeVar

import numpy as np

from .._base.types import Array
from .._raster.grid import Grid, Layers
from .._raster.windows import Piece, Window, cut, slices
from .statistics import Needs, Statistics, of_window

_T = TypeVar("_T")

# Cells per tile. Fewer would fit a faster cache, but the threads would queue for the GIL.
_TILE = 2**18
_WIDEST_TILE = 2**15  # whole rows where possible: take() copies an output that has gaps
_HALOS_PER_SIDE = 12  # a tile this many halos high and wide spends a quarter of its work on them
_LARGEST_SIDE = 1024  # bounds the memory of a tile with a very wide halo
_MOST_THREADS = 4  # bounds the memory in use; the GIL leaves little to gain from more

NARROW = 2
"""The widest halo for which the borders of all chunks are kept in memory between the passes."""


class Kernel(Protocol):
    """Renders any window of a picture, once it is fitted to the statistics of the whole grid."""

    channels: tuple[int, ...]
    """The shape of one pixel."""
    dtype: type
    needs: dict[str, Needs]
    """The statistics that `fit` needs of each layer."""

    @property
    def halo(self) -> int:
        """How many cells of the layer ``z`` it reads around a tile. `fit` may only lower this."""

    def fit(self, statistics: Mapping[str, Statistics]) -> None:
        """Choose all that depends on the whole grid."""

    def render(self, layers: Layers, window: Window, out: Array) -> None:
        """Fill `out` with the pixels of `window`."""


def partial_statistics(
    layers: Layers, window: Window, needs: Mapping[str, Needs], parallel: bool = True
) -> list[dict[str, Statistics]]:
    """Return the statistics of each tile of a window, by layer."""

    def work(tile: Window) -> dict[str, Statistics]:
        return {name: of_window(layers[name], tile, wanted) for name, wanted in needs.items()}

    return each_tile(work, window, 2 * _TILE, parallel=parallel)


def render(
    kernel: Kernel, layers: Layers, window: Window, out: Array | None = None, parallel: bool = True
) -> Array:
    """Render a window of layers that are in memory."""
    pixels = np.empty((*map(len, window), *kernel.channels), kernel.dtype) if out is None else out

    def work(tile: Window) -> None:
        kernel.render(layers, tile, pixels[slices(tile, window)])

    each_tile(work, window, _TILE, kernel.halo, parallel)
    return pixels


def each_tile(
    work: Callable[[Window], _T], window: Window, size: int, halo: int = 0, parallel: bool = True
) -> list[_T]:
    """Run `work` on each tile of about `size` cells, and return the results in any order."""
    rows, columns = window
    width = max(1, min(len(columns), max(_WIDEST_TILE, size // max(len(rows), 1))))
    height, least_side = size // width, min(_HALOS_PER_SIDE * halo, _LARGEST_SIDE)
    if halo > 1 and height < least_side:
        height = width = max(least_side, int(size**0.5))
    tiles = [(r, c) for r in cut(rows, height) for c in cut(columns, width)]
    queue = iter(tiles)
    results: list[_T] = []

    def drain() -> None:
        # Each thread fetches its own next tile: waking a third for each result halves the gain.
        with np.errstate(all="ignore"):  # missing values run through the arithmetic as NaN
            try:
                for tile in queue:
                    results.append(work(tile))
            finally:
                tiles.clear()  # stops the other threads after an error or an interrupt

    if len(tiles) > 1:
        # glibc hands freed memory back to the system, to fault it in again for the next tile,
        # until it has seen a larger block freed. This one is never touched.
        np.empty(2**24, np.uint8)
    if len(tiles) <= 1 or not parallel:
        drain()
        return results
    threads = min(_usable_cores(), _MOST_THREADS, len(tiles))
    with ThreadPoolExecutor(threads) as pool:
        others = [pool.submit(drain) for _ in range(threads - 1)]
        drain()
    for other in others:
        other.result()
    return results


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
