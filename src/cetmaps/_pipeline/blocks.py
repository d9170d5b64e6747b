"""Bring a grid into memory one block at a time, from a file or from Dask, and render it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from .._base.messages import Progress
from .._base.types import Array
from .._raster.grid import Layers
from .._raster.stack import Stack
from .._raster.windows import Piece, Window, chunk_spans, cut, is_dask, overlap, slices
from . import tiles
from .statistics import SAMPLE, Needs, Statistics, merge
from .tiles import NARROW, borders, halo_windows

_BLOCK = 2**23  # cells
_STRIP_ROWS = 256  # strips end where the blocks of a tiled GeoTIFF do


class Blocks:
    """A stack cut into blocks: strips of whole rows, or groups of Dask chunks.

    The pass for statistics keeps the borders of each block of Dask heights. A block can then be
    shaded without loading its neighbours' chunks for one row of each.
    """

    def __init__(self, stack: Stack, in_strips: bool = False) -> None:
        self.stack = stack
        height, width = stack.shape
        chunks = [layer.values.chunks for layer in stack.layers.values() if is_dask(layer.values)]
        if chunks and not in_strips:
            rows = _grouped(chunks[0][0], int(_BLOCK**0.5))
            columns = _grouped(chunks[0][1], _BLOCK // max(map(len, rows)))
        else:
            rows = cut(range(height), _STRIP_ROWS * max(1, _BLOCK // (_STRIP_ROWS * max(width, 1))))
            columns = [range(width)]
        self._windows = [(r, c) for r in rows for c in columns]
        self._borders: dict[Window, list[Piece]] = {}

    def each(
        self, window: Window | None = None, halo: int = 0, names: Collection[str] | None = None
    ) -> Iterator[tuple[Window, Layers]]:
        """Yield the parts of a window, north first, with layers that hold them in memory."""
        names = self.stack.layers if names is None else names
        for block in self._windows:
            if all(part := overlap(block, window or block)):
                yield part, self._load(block, part, halo, names)

    def statistics(self, needs: Mapping[str, Needs], quiet: bool = False) -> dict[str, Statistics]:
        """Gather the statistics of some layers in one pass."""
        keeps_borders = "z" in needs and is_dask(self.stack.layers["z"].values)
        progress, parts, kept = Progress(len(self._windows), shown=not quiet), [], {}
        for window, layers in self.each(names=needs):
            parts += tiles.partial_statistics(layers, window, needs)
            if keeps_borders:
                kept[window] = borders(window, NARROW, layers["z"].values[slices(window)])
            progress.add(1)
            del layers  # before the next block is loaded
        self._borders |= kept
        return merge(parts, needs, self.stack.shape)

    def render(self, kernel: tiles.Kernel, window: Window) -> Array:
        """Render a window with a fitted kernel."""
        if self.stack.in_memory:
            return tiles.render(kernel, self.stack.layers, window)
        out: Array = np.empty((*map(len, window), *kernel.channels), kernel.dtype)
        for part, layers in self.each(window, kernel.halo):
            tiles.render(kernel, layers, part, out[slices(part, window)])
        return out

    def _load(self, block: Window, part: Window, halo: int, names: Collection[str]) -> Layers:
        """Load a part of a block. The heights get their halo."""
        layers = {name: self.stack.layers[name] for name in names}
        wanted = {n: [part] for n in names if not isinstance(layers[n].values, np.ndarray)}
        kept: dict[str, list[Piece]] = {}
        if halo and "z" in wanted:
            wanted["z"] = halo_windows(layers["z"], part, halo)
            if self._borders and halo <= NARROW:
                known = chain(*self._borders.values())
                kept["z"] = [p for p in known if any(all(overlap(p[0], w)) for w in wanted["z"])]
                wanted["z"] = [overlap(wanted["z"][0], block)]
        loaded = {n: [layers[n].values[slices(w)] for w in wanted[n]] for n in wanted}
        if self.stack.lazy:
            import dask

            (loaded,) = dask.compute(loaded)
        for name, windows in wanted.items():
            pieces = (*zip(windows, loaded[name], strict=True), *kept.get(name, []))
            layers[name] = layers[name].holding(pieces)
        return layers


def pooled_sample(sources: Sequence[Any]) -> Array:
    """Return a sample of the values of several grids together, with their extremes."""
    if not sources:
        raise TypeError("fit needs at least one array")
    found = []
    for source in sources:
        stack = Stack({"data": source})
        if stack.layers["data"].dtype.kind == "c":
            raise TypeError("a norm takes real values, but got complex ones; pass np.angle or abs")
        found.append(Blocks(stack).statistics({"data": SAMPLE})["data"])
    least, parts = min(statistics.sampled_share for statistics in found), []
    for statistics in found:
        if statistics.sampled_share > least:  # else a small grid would count as a large one does
            sample = np.sort(statistics.sample[np.isfinite(statistics.sample)])
            count = round(len(sample) * least / statistics.sampled_share)
            ranks = (np.arange(count) + 0.5) * len(sample) / max(count, 1)
            statistics = statistics._replace(sample=sample[ranks.astype(int)])
        parts.append(statistics.values)
    if not (values := np.concatenate(parts)).size:
        raise ValueError("there is nothing to fit the norm to: all values are missing")
    return values


def _grouped(chunks: tuple[int, ...], length: int) -> list[range]:
    """Join chunks into runs of up to `length` cells, or of one chunk."""
    first, *others = chunk_spans(chunks)
    runs = [first]
    for span in others:
        if span.stop - runs[-1].start <= length:
            runs[-1] = range(runs[-1].start, span.stop)
        else:
            runs.append(span)
    return runs
