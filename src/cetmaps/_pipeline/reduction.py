"""Reduce a picture to weighted means, tile by tile.

The filter is separable: one sparse matrix holds the weights of the rows, and one those of the
columns. Each tile adds its share to the result, so tiles need not overlap.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np

from .._base.messages import Progress
from .._base.types import Array
from .._raster.grid import Layers
from .._raster.windows import Window, slices
from . import tiles
from .coloring import Coloring
from .scene import Scene

Planes: TypeAlias = Callable[[Layers, Window], Array]
"""Gives the float32 values of a tile, with a last axis of channels."""

SOFT, CRISP = 1.0, 0.35
"""Two values of a filter's softness. The second, chosen by eye, keeps relief sharp."""

_TILE = 2**17  # cells; each takes several floats


class Filter:
    """The weights of the cells of one axis in each pixel.

    A pixel takes the cells between its two `edges`, which rise and count from the grid's edge.
    The edges are blurred by `softness` pixels: 0 is the plain mean, and 1 is Hann's window.
    """

    def __init__(self, edges: Array, length: int, softness: float) -> None:
        from scipy import sparse

        low, high = edges[:-1, None], edges[1:, None]
        blur = np.maximum((high - low) * softness, 1)
        first = np.floor(low - blur / 2).clip(0, length - 1)
        cells = first + np.arange(min(np.ceil((high - low + blur).max()) + 2, length))

        def past(edge: Array) -> Array:
            """Return the share of each cell that lies past a blurred edge, less a half."""
            share = ((cells + 0.5 - edge) / blur).clip(-0.5, 0.5)
            return np.asarray(np.where(blur > 1, np.sin(np.pi * share) / 2, share))

        inside = np.abs(low + high - length) <= length
        weights = (past(low) - past(high)) * (cells < length) * inside
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-30)
        pixels, slots = np.nonzero(weights > 1e-7)
        used = cells[pixels, slots].astype(np.intp)
        entries = weights[pixels, slots].astype(np.float32), (pixels, used)
        self._matrix = sparse.csc_array(entries, shape=(len(low), length))
        self._parts: dict[range, tuple[slice, Any]] = {}
        self.count = len(low)
        self.span = range(used.min(), used.max() + 1) if len(used) else range(0)

    def part(self, cells: range) -> tuple[slice, Any]:
        """Return the pixels that some cells count in, and the matrix of their weights."""
        if cells not in self._parts:
            part = self._matrix[:, cells.start : cells.stop]
            pixels = slice(part.indices.min(), part.indices.max() + 1) if part.nnz else slice(0, 0)
            self._parts[cells] = pixels, part.tocsr()[pixels]
        return self._parts[cells]


def reduce(
    planes: Planes,
    channels: int,
    blocks: Iterable[tuple[Window, Layers]],
    rows: Filter,
    columns: Filter,
    halo: int = 0,
) -> Array:
    """Return the weighted means of the planes, over blocks that cover the filters' spans."""
    out = np.zeros((rows.count, columns.count, channels), np.float32)
    progress = Progress(len(rows.span) * len(columns.span))
    for window, layers in blocks:

        def work(tile: Window, layers: Layers = layers) -> tuple[Any, ...]:
            (down, by_row), (across, by_column) = rows.part(tile[0]), columns.part(tile[1])
            means = _both_ways(planes(layers, tile), by_row, by_column)
            return (tile[0].start, tile[1].start), (down, across), means

        # Summed in one order, so that threads cannot change the rounding.
        results = tiles.each_tile(work, window, _TILE, halo)
        for _, place, means in sorted(results, key=lambda result: result[0]):
            out[place] += means
        progress.add(len(window[0]) * len(window[1]))
        del layers, work, results  # before the next block is loaded
    return out


def reduce_scene(
    planes: Planes, channels: int, scene: Scene, rows: Filter, columns: Filter
) -> Array:
    """Do the work of `reduce` on a scene. Only the cells that count are read."""
    blocks = scene.blocks.each((rows.span, columns.span), scene.halo)
    return reduce(planes, channels, blocks, rows, columns, scene.halo)


def reduce_pixels(pixels: Array, row_edges: Array, column_edges: Array, softness: float) -> Array:
    """Average a picture of RGBA bytes between rising edges."""
    rows = Filter(row_edges, pixels.shape[0], softness)
    columns = Filter(column_edges, pixels.shape[1], softness)

    def planes(_: object, tile: Window) -> Array:
        return premultiplied(pixels[slices(tile)])

    return as_bytes(reduce(planes, 4, [((rows.span, columns.span), {})], rows, columns))


def class_image(scene: Scene, row_edges: Array, column_edges: Array) -> Array:
    """Return RGBA bytes for the pixels between rising edges, which count from the grid's edge.

    A mean of two classes' colours may be the colour of a third. So each pixel takes the class of
    the cell at its centre, and only the shade and the fading are averaged.
    """
    coloring = scene.kernel
    assert isinstance(coloring, Coloring)
    down, across = ((edges[:-1] + edges[1:]) / 2 for edges in (row_edges, column_edges))
    values = scene.sample(down[:, None], across, lambda tile, layers: coloring.values(layers, tile))

    def planes(layers: Layers, tile: Window) -> Array:
        """Return the planes to average. The mean of `known` is the share of cells with data."""
        shade, weight, alpha, known = stacked = np.ones((4, *map(len, tile)), np.float32)
        if scene.shading:
            scene.shading.render(layers, tile, shade, coloring.white)
        if coloring.modulated:
            weight[...] = coloring.weight(layers, tile)
        if "alpha" in layers:
            alpha[...] = np.nan_to_num(layers["alpha"].read(tile)).clip(0, 1)
        stacked[:, ~np.isfinite(shade + weight + known)] = 0
        return np.ascontiguousarray(np.moveaxis(stacked, 0, -1))

    shade = weight = alpha = None
    out = np.empty((*values.shape[:2], 4), np.uint8)
    with np.errstate(all="ignore"):
        if scene.shading or coloring.modulated or "alpha" in scene.stack.layers:
            rows = Filter(row_edges, scene.shape[0], CRISP)
            columns = Filter(column_edges, scene.shape[1], CRISP)
            sums = reduce_scene(planes, 4, scene, rows, columns)
            shade, weight, alpha = np.moveaxis(sums[..., :3] / sums[..., 3:], -1, 0)
        shade = shade if scene.shading else None
        coloring.finish(values, weight if coloring.modulated else None, shade, out)
    if alpha is not None:
        out[..., 3] = out[..., 3] * np.nan_to_num(alpha).clip(0, 1) + 0.5
    return out


def premultiplied(pixels: Array) -> Array:
    """Return RGBA bytes as floats with the colour multiplied by alpha, which can be averaged."""
    floats = pixels.astype(np.float32)
    if pixels[..., 3].min() < 255:
        floats[..., :3] *= floats[..., 3:] / 255
    return floats


def as_bytes(means: Array) -> Array:
    """Undo `premultiplied`. This overwrites `means`."""
    if means.size and means[..., 3].min() < 254.9:
        means[..., :3] *= 255 / np.maximum(means[..., 3:], 1e-3)
    means += 0.5
    return np.asarray(means.clip(0, 255, out=means).astype(np.uint8))


def _both_ways(values: Array, by_row: Any, by_column: Any) -> Array:
    """Multiply a tile by the weights of its rows, and then by those of its columns."""
    height, width, channels = values.shape
    count = by_row.shape[0]
    narrow = (by_row @ values.reshape(height, -1)).reshape(count, width, channels)
    # As opaque items, pixels are transposed several times as fast.
    items = narrow.view(f"V{4 * channels}")[..., 0].T.copy().view(np.float32)
    means = by_column @ items.reshape(width, count * channels)
    return np.asarray(means.reshape(len(means), count, channels).swapaxes(0, 1))
