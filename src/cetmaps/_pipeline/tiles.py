"""Cut a window into tiles, and run a kernel over them in threads."""

import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeVar

import numpy as np

from .._base.types import Array
from .._raster.grid import Layers
from .._raster.windows import Window, cut, slices
from .statistics import Needs, Statistics, of_window

_T = TypeVar("_T")

# Cells per tile. Fewer would fit a faster cache, but the threads would queue for the GIL.
_TILE = 2**18
_WIDEST_TILE = 2**15  # whole rows where possible: take() copies an output that has gaps
_HALOS_PER_SIDE = 12  # a tile this many halos high and wide spends a quarter of its work on them
_LARGEST_SIDE = 1024  # bounds the memory of a tile with a very wide halo
_MOST_THREADS = 4  # bounds the memory in use; the GIL leaves little to gain from more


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
