"""The one place that runs a painter over tiles."""

import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeVar

import numpy as np

from .._raster.windows import Layer, Window, cut
from .._types import Array
from .statistics import Glimpse, Need, Survey, glimpse

_T = TypeVar("_T")

# Cells per tile. Fewer would fit a faster cache, but the threads would queue for the GIL.
_TILE = 2**18
_WIDEST_TILE = 2**15  # whole rows where possible: take() copies an output that has gaps
_MOST_THREADS = 4  # bounds the memory in use; the GIL leaves little to gain from more


class Painter(Protocol):
    """Paints any window of a picture, once fitted to the whole grid."""

    channels: tuple[int, ...]
    needs: dict[str, Need]

    @property
    def dtype(self) -> type:
        """The type of the pixels."""

    def fit(self, surveys: Mapping[str, Survey]) -> None:
        """Settle all that depends on the whole grid."""

    def paint(self, layers: Mapping[str, Layer], window: Window, out: Array) -> None:
        """Fill `out` with the pixels of `window`."""


def look(layer: Layer, need: Need, shape: tuple[int, ...], parallel: bool = True) -> list[Glimpse]:
    """Glimpse each tile of a part of a layer that is in memory."""
    return each_tile(
        lambda tile: glimpse(layer, tile, need, shape), layer.window, 2 * _TILE, parallel
    )


def paint(
    painter: Painter,
    layers: Mapping[str, Layer],
    window: Window,
    out: Array | None = None,
    parallel: bool = True,
) -> Array:
    """Paint a window of layers that are in memory."""
    out = np.empty((*map(len, window), *painter.channels), painter.dtype) if out is None else out
    target = Layer(out, corner=(window[0].start, window[1].start))
    each_tile(
        lambda tile: painter.paint(layers, tile, target.part(tile).values), window, _TILE, parallel
    )
    return out


def each_tile(
    work: Callable[[Window], _T], window: Window, size: int = _TILE, parallel: bool = True
) -> list[_T]:
    """Run `work` on each tile of about `size` cells, and return the results in any order."""
    rows, columns = window
    width = max(1, min(len(columns), max(_WIDEST_TILE, size // max(len(rows), 1))))
    tiles = [(r, c) for r in cut(rows, size // width) for c in cut(columns, width)]

    results: list[_T] = []

    def drain() -> None:
        # Each thread fetches its own next tile: waking a third for each result halves the gain.
        with np.errstate(all="ignore"):  # missing values run through the arithmetic as NaN
            try:
                for tile in queue:
                    results.append(work(tile))
            finally:
                tiles.clear()  # stops the other threads after an error or an interrupt

    queue = iter(tiles)
    helpers = min(_usable_cores(), _MOST_THREADS, len(tiles)) - 1 if parallel else 0
    if len(tiles) > 1:
        # glibc hands freed memory back to the system, to fault it in again for the next tile,
        # until it has seen a larger block freed. This one is never touched.
        np.empty(2**24, np.uint8)
    if helpers <= 0:
        drain()
        return results
    with ThreadPoolExecutor(helpers) as pool:
        running = [pool.submit(drain) for _ in range(helpers)]
        drain()
    for helper in running:
        helper.result()
    return results


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
