"""The pixels of one view of a scene."""

from typing import Any

import numpy as np

from .._branchless import as_words
from .._raster.crs import Mapper
from .._raster.resampling import approximated
from .._raster.windows import Window, cut, slices
from .._types import Array
from .classes import class_image
from .overview import Overview, as_bytes, mean_colors, premultiplied, softness
from .placement import Extent, Placement
from .reduction import Filter, reduce
from .scene import Scene

_COARSE_ENOUGH = 1.5  # cells of the overview to a pixel
_PROBES = 4099  # values whose colours are compared; a prime, to fall in step with no classes
_BAND = 2**19
_LARGEST_SOURCE = 2**22


class Viewer:
    """Renders views of a scene, in any of its colours, as RGBA bytes."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._overview = Overview(shape)
        self._last: tuple[Any, Array] | None = None

    def straight(self, scene: Scene, rows: Array, columns: Array) -> Array:
        """Average the cells between the edges of pixels, which count from the grid's edge."""
        order = tuple(slice(None, None, 1 if e[0] < e[-1] else -1) for e in (rows, columns))
        edges, look = [rows[order[0]], columns[order[1]]], _look(scene)
        key = look, edges[0].tobytes(), edges[1].tobytes()
        if self._last is None or self._last[0] != key:
            self._last = key, self._averaged(scene, edges, look)
        return self._last[1][order]

    def warped(
        self, scene: Scene, cell_at: Mapper, shape: tuple[int, int], smooth: bool = False
    ) -> Array:
        """Render a picture, given the cell at each of its fractional rows and columns.

        A part of the scene is averaged down to about the size of the pixels, and then sampled
        four times in each. If `smooth`, cells that are larger are interpolated.
        """
        out = np.zeros((*shape, 4), np.uint8)
        with np.errstate(all="ignore"):
            found = _footprint(scene, cell_at, shape)
            if found is None:
                return out
            rows, columns = found
            period, width = _period(scene), scene.shape[1]
            pieces = [columns[columns <= 0] + period, columns[columns >= 0]]
            source = np.hstack([self.straight(scene, rows, c) for c in pieces if len(c) > 1])
            source = np.ascontiguousarray(source)
            for band in cut(range(shape[0]), max(_BAND // (4 * shape[1]), 40)):
                down = band.start + 0.25 + np.arange(2 * len(band)) / 2
                i, j = approximated(cell_at, down, 0.25 + np.arange(2 * shape[1]) / 2)
                inside = (i >= 0) & (i <= scene.shape[0]) & (j >= 0) & (j <= width)
                j = np.where(j > columns[-1], j - period, j)
                i, j = (
                    np.where(inside, (cells - e[0]) / (e[1] - e[0]), 0)
                    for cells, e in [(i, rows), (j, columns)]
                )
                samples = _sampled(source, i, j, smooth) * inside[..., None]
                if scene.classes and not smooth:
                    means = samples[::2, ::2]
                else:
                    pairs = samples[::2] + samples[1::2]
                    means = (pairs[:, ::2] + pairs[:, 1::2]) / 4
                out[band.start : band.stop] = as_bytes(means)
        return out

    def within(
        self, scene: Scene, placement: Placement, extent: Extent, shape: tuple[int, int]
    ) -> Array:
        """Render a picture of an area of the axes, top row first."""
        left, right, bottom, top = extent

        def cell_at(rows: Array, columns: Array) -> tuple[Array, Array]:
            x, y = (
                left + (right - left) * columns / shape[1],
                top + (bottom - top) * rows / shape[0],
            )
            return placement.cell_at(x, y, scene.shape)

        if placement.separable:
            return self.straight(scene, *cell_at(np.arange(shape[0] + 1), np.arange(shape[1] + 1)))
        return self.warped(scene, cell_at, shape)

    def _averaged(self, scene: Scene, edges: list[Array], look: Any) -> Array:
        if scene.classes:
            return class_image(scene, *edges)
        overview, soft = self._overview, softness(scene)
        finest = min(np.diff(e).min() for e in edges)
        if overview.step == 1 or finest < _COARSE_ENOUGH * overview.step:
            filters = (Filter(e, n, soft) for e, n in zip(edges, scene.shape, strict=True))
            return mean_colors(scene, *filters)
        coarse = overview.pixels(scene, look)
        rows, columns = (
            Filter(e * count / n, count, soft)
            for e, n, count in zip(edges, scene.shape, overview.shape, strict=True)
        )

        def planes(_: object, tile: Window) -> Array:
            return premultiplied(coarse[slices(tile)])

        return as_bytes(reduce(planes, 4, [((rows.span, columns.span), {})], rows, columns))


def _look(scene: Scene) -> Any:
    """Return what tells one colouring of a scene from another."""
    coloring = scene.coloring
    if coloring is None or (norm := coloring.norm) is None:
        return None
    statistics = scene.statistics[coloring.source]
    with np.errstate(all="ignore"):
        rows = coloring.index(np.linspace(statistics.low, statistics.high, _PROBES))
    return coloring.table.tobytes(), rows.tobytes(), type(norm), norm.vmin, norm.vmax


def _period(scene: Scene) -> int:
    return scene.stack.geometry.period if scene.stack.geometry else 0


def _footprint(scene: Scene, cell_at: Mapper, shape: tuple[int, int]) -> list[Array] | None:
    """Return the edges of a picture of the cells in view. Columns may go on west of the seam."""
    lines = [np.linspace(0, n, min(n + 1, 97)) for n in shape]
    cells = np.array(cell_at(*np.meshgrid(*lines, indexing="ij")))
    inside = np.logical_and.reduce(
        [abs(c - n / 2) <= n / 2 for c, n in zip(cells, scene.shape, strict=True)]
    )
    if not inside.any():  # then the grid is out of view, or a speck
        if not scene.small and np.isfinite(cells).any():
            spans = zip(cells, scene.shape, strict=True)
            if any(np.nanmin(c) > n or np.nanmax(c) < 0 for c, n in spans):
                return None
        return [np.linspace(0, n, min(n, 64) + 1) for n in scene.shape]
    edges = []
    for axis, (places, length) in enumerate(zip(cells, scene.shape, strict=True)):
        moves = [np.gradient(places, line, axis=k) for k, line in enumerate(lines)]
        speeds = np.hypot(*moves)[inside]
        speeds = speeds[np.isfinite(speeds)]
        speed, fast = np.percentile(speeds, [30, 95]) if len(speeds) else (1, length)
        margin = 2 * fast * max(shape) / 96 + 2
        used = np.sort(places[inside])
        low, high = used[0] - margin, used[-1] + margin
        period = _period(scene) if axis else 0
        if period and len(used) > 1 and (gaps := np.diff(used)).max() > period / 2:
            low, high = used[gaps.argmax() + 1] - period - margin, used[gaps.argmax()] + margin
            low, high = (low, high) if high - low < period else (0, length)
        elif np.isnan(places).any() or (period and (low < 0 or high > length)):
            # Toward the edge of a globe the cells crowd, and the lattice misses many.
            low, high = max(low - 4 * margin, 0), high + 4 * margin
            low, high = (0, length) if period else (low, high)
        else:
            low = max(low, 0)
        high = min(high, length)
        step = max(0.7 * speed, (high - low) / _LARGEST_SOURCE**0.5 / 2)
        step = 1.0 if step < 1.2 else length / np.ceil(length / step)
        edges.append(step * np.arange(np.floor(low / step), np.ceil(high / step - 1e-9) + 1))
    return edges


def _sampled(source: Array, rows: Array, columns: Array, smooth: bool) -> Array:
    """Return premultiplied samples of a picture."""
    words, (height, width) = as_words(source), source.shape[:2]

    def at(i: Array, j: Array) -> Array:
        taken = words[i.clip(0, height - 1).astype(np.intp), j.clip(0, width - 1).astype(np.intp)]
        return premultiplied(taken[..., None].view(np.uint8))

    if not smooth:
        return at(rows, columns)
    (i, s), (j, t) = np.divmod(rows - 0.5, 1), np.divmod(columns - 0.5, 1)
    s, t = s[..., None].astype(np.float32), t[..., None].astype(np.float32)
    upper, lower = (at(row, j) * (1 - t) + at(row, j + 1) * t for row in (i, i + 1))
    return np.asarray(upper * (1 - s) + lower * s)
