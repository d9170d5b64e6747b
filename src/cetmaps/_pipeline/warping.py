"""Render a view whose pixels do not follow the rows and columns, as on a map projection.

The cells in view are first averaged down to about the size of the pixels. Each pixel then takes
the mean of four samples of that picture.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._base.branchless import as_words
from .._base.types import Array
from .._raster.crs import Mapper
from .._raster.resampling import approximated
from .._raster.windows import cut
from .reduction import as_bytes, premultiplied
from .scene import Scene

_SAMPLES = 2**19  # taken at a time, which bounds the memory in use
_FEWEST_ROWS = 40  # in one step, so that `approximated` has a lattice to interpolate on
_LATTICE = 96  # intervals across the view, on which the cells in view are looked for
_LONGEST_SIDE = 4096  # of the averaged picture
_SPECK = 64  # the side of the averaged picture, if the grid falls between the lattice's nodes
_SHARPNESS = 0.7  # the size of an averaged cell in pixels; sampling it blurs a little more
_LEAST_STEP = 1.2  # averaging fewer cells than this only blurs them


class Warp:
    """Where in a grid the pixels of a picture of `shape` take their samples.

    `cell_at` gives the cell at fractional rows and columns of the picture. If `smooth`, cells that
    are larger than a pixel are interpolated. A warp that is to be `kept` holds its samples' places,
    and then serves any scene on the same cells.
    """

    def __init__(
        self,
        scene: Scene,
        cell_at: Mapper,
        shape: tuple[int, int],
        smooth: bool,
        kept: bool = False,
    ) -> None:
        self._cells, self._period = scene.shape, _period(scene)
        self._shape, self._smooth = shape, smooth
        with np.errstate(all="ignore"):
            self._edges = _footprint(scene, cell_at, shape)
            strips = self._strips(cell_at, *self._edges) if self._edges else ()
            self._samples = list(strips) if kept else strips

    def render(self, averaged: Callable[[Array, Array], Array], classes: bool) -> Array:
        """Return the picture. `averaged` renders the cells between edges of rows and columns."""
        out = np.zeros((*self._shape, 4), np.uint8)
        if self._edges is None:
            return out
        rows, columns = self._edges
        sides = [columns[columns <= 0] + self._period, columns[columns >= 0]]  # of the date line
        with np.errstate(all="ignore"):
            source = np.hstack([averaged(rows, side) for side in sides if len(side) > 1])
            words = as_words(np.ascontiguousarray(source))
            for strip, i, j, inside in self._samples:
                if self._smooth:
                    samples = _bilinear(words, i, j) * inside[..., None]
                    out[strip] = _mean(_quarters(samples))
                    continue
                first, *others = _quarters(_nearest(words, i, j) * inside)
                as_words(out)[strip] = first
                mixed = (first != others[0]) | (first != others[1]) | (first != others[2])
                if mixed.any() and not classes:  # most pixels lie within one cell, and need no mean
                    colors = [_colors(quarter[mixed][None]) for quarter in (first, *others)]
                    out[strip][mixed] = _mean(colors)[0]
        return out

    def _strips(self, cell_at: Mapper, rows: Array, columns: Array) -> Iterator[tuple[Any, ...]]:
        """Yield rows of the picture, the places of their samples, and which are on the grid."""
        (height, width), across = self._cells, 0.25 + np.arange(2 * self._shape[1]) / 2
        for strip in cut(range(self._shape[0]), max(_SAMPLES // (2 * len(across)), _FEWEST_ROWS)):
            i, j = approximated(cell_at, strip.start + 0.25 + np.arange(2 * len(strip)) / 2, across)
            inside = (i >= 0) & (i <= height) & (j >= 0) & (j <= width)
            j = np.where(j > columns[-1], j - self._period, j)
            i = np.where(inside, (i - rows[0]) / (rows[1] - rows[0]), 0).astype(np.float32)
            j = np.where(inside, (j - columns[0]) / (columns[1] - columns[0]), 0).astype(np.float32)
            yield slice(strip.start, strip.stop), i, j, inside


def _period(scene: Scene) -> int:
    return scene.stack.geometry.period if scene.stack.geometry else 0


def _footprint(scene: Scene, cell_at: Mapper, shape: tuple[int, int]) -> list[Array] | None:
    """Return the edges of the rows and columns to average between, or None if none is in view.

    Columns west of the date line are negative.
    """
    lines = [np.linspace(0, n, min(n, _LATTICE) + 1) for n in shape]
    cells = np.array(cell_at(*np.meshgrid(*lines, indexing="ij")))
    axes = list(zip(cells, scene.shape, strict=True))
    inside = np.logical_and.reduce([abs(places - n / 2) <= n / 2 for places, n in axes])
    if not inside.any():
        located = not scene.small and np.isfinite(cells).any()
        if located and any(np.nanmin(places) > n or np.nanmax(places) < 0 for places, n in axes):
            return None
        return [np.linspace(0, n, min(n, _SPECK) + 1) for n in scene.shape]
    edges = []
    for (places, length), period in zip(axes, (0, _period(scene)), strict=True):
        # How many cells lie in one pixel: in most of the view, and where they crowd.
        density = np.hypot(*(np.gradient(places, line, axis=k) for k, line in enumerate(lines)))
        density = density[inside & np.isfinite(density)]
        usual, most = np.percentile(density, [30, 95]) if len(density) else (1, length)
        margin = 2 * most * max(shape) / _LATTICE + 2
        low, high = _span(np.sort(places[inside]), margin, length, period, np.isnan(places).any())
        step = max(_SHARPNESS * usual, (high - low) / _LONGEST_SIDE)
        step = 1.0 if step < _LEAST_STEP else length / np.ceil(length / step)
        edges.append(step * np.arange(np.floor(low / step), np.ceil(high / step - 1e-9) + 1))
    return edges


def _span(
    seen: Array, margin: float, length: int, period: int, leaves_globe: bool
) -> tuple[float, float]:
    """Return the range of rows or columns that covers those `seen`, which are sorted."""
    low, high = seen[0] - margin, seen[-1] + margin
    if period and len(seen) > 1 and (gaps := np.diff(seen)).max() > period / 2:
        # The view lies across the date line.
        low, high = seen[gaps.argmax() + 1] - period - margin, seen[gaps.argmax()] + margin
        return (low, min(high, length)) if high - low < period else (0, length)
    if period and (leaves_globe or low < 0 or high > length):
        return 0, length
    if leaves_globe:  # toward its edge the cells crowd, and the lattice misses many
        low, high = low - 4 * margin, high + 4 * margin
    return max(low, 0), min(high, length)


def _quarters(samples: Array) -> list[Array]:
    """Return each of the four samples of all pixels."""
    return [samples[row::2, column::2] for row in range(2) for column in range(2)]


def _mean(colors: list[Array]) -> Array:
    """Return the mean of four premultiplied pictures, as bytes."""
    return as_bytes((colors[0] + colors[1] + colors[2] + colors[3]) / 4)


def _nearest(words: Array, rows: Array, columns: Array) -> Array:
    """Return the pixels of a picture in which some places lie."""
    height, width = words.shape
    i, j = rows.clip(0, height - 1).astype(np.int32), columns.clip(0, width - 1).astype(np.int32)
    return np.asarray(words.take(i * width + j))


def _bilinear(words: Array, rows: Array, columns: Array) -> Array:
    """Return premultiplied colours between the pixels of a picture."""
    (i, s), (j, t) = np.divmod(rows - 0.5, 1), np.divmod(columns - 0.5, 1)
    s, t = s[..., None], t[..., None]
    upper, lower = (
        _colors(_nearest(words, row, j)) * (1 - t) + _colors(_nearest(words, row, j + 1)) * t
        for row in (i, i + 1)
    )
    return np.asarray(upper * (1 - s) + lower * s)


def _colors(words: Array) -> Array:
    return premultiplied(words[..., None].view(np.uint8))
