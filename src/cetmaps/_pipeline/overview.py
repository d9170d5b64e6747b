"""A scene as means of its cells, for views in which a pixel holds many."""

from typing import Any

import numpy as np

from .._kernels.lookup import has_classes
from .._norms.cyclic import CyclicNorm
from .._raster.grid import Layers
from .._raster.windows import Window, cut, slices, whole
from .._types import Array
from . import tiles
from .coloring import Coloring
from .reduction import Filter, Planes, reduce
from .scene import Scene

_CELLS = 2**22
_ROUGH = 0.5  # levels of 255


def mean_colors(scene: Scene, rows: Filter, columns: Filter) -> Array:
    """Render every cell, and average their colours. Values are never mixed."""

    def planes(layers: Layers, tile: Window) -> Array:
        return premultiplied(tiles.render(scene, layers, tile, parallel=False))

    return as_bytes(_reduced(planes, 4, scene, rows, columns))


def _reduced(planes: Planes, channels: int, scene: Scene, rows: Filter, columns: Filter) -> Array:
    blocks = scene.blocks.each((rows.span, columns.span), scene.halo)
    return reduce(planes, channels, blocks, rows, columns, scene.halo)


def premultiplied(pixels: Array) -> Array:
    """Return RGBA bytes as floats that can be averaged."""
    floats = pixels.astype(np.float32)
    if pixels[..., 3].min() < 255:
        floats[..., :3] *= floats[..., 3:] / 255
    return floats


def as_bytes(means: Array) -> Array:
    """Undo `premultiplied`, at the cost of `means`."""
    if means.size and means[..., 3].min() < 254.9:
        means[..., :3] *= 255 / np.maximum(means[..., 3:], 1e-3)
    means += 0.5
    return np.asarray(means.clip(0, 255, out=means).astype(np.uint8))


def softness(scene: Scene) -> float:
    """Return that of the filter. Fringes need the softest against moiré; relief stays crisper."""
    coloring = scene.coloring
    cyclic = coloring and isinstance(coloring.norm, CyclicNorm)
    return 1.0 if cyclic or scene.shading is None else 0.35


class Overview:
    """A whole scene, `step` times as coarse.

    Of smooth data it keeps the mean and the spread of values and shades, so that new colours
    need no new pass. Of all else it keeps the mean colours.
    """

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.step = int(np.ceil(np.sqrt(shape[0] * shape[1] / _CELLS)))
        self.shape = [-(-length // self.step) for length in shape]
        self._moments: Array | None = None
        self._pixels: tuple[Any, Array] | None = None

    def pixels(self, scene: Scene, look: Any) -> Array:
        """Return RGBA bytes. `look` differs whenever the scene's colours do."""
        if self._pixels is None or self._pixels[0] != look:
            self._pixels = None
            pixels = self._from_moments(scene)
            if pixels is None:
                pixels = mean_colors(scene, *self._filters(scene, 1.0))
            self._pixels = look, pixels
        return self._pixels[1]

    def _filters(self, scene: Scene, softness: float) -> list[Filter]:
        pairs = zip(scene.shape, self.shape, strict=True)
        return [Filter(np.linspace(0, n, count + 1), n, softness) for n, count in pairs]

    def _from_moments(self, scene: Scene) -> Array | None:
        coloring, stack = scene.coloring, scene.stack
        if coloring is None or coloring.norm is None or coloring.modulated:
            return None
        statistics, layer = scene.statistics[coloring.source], stack.layers[coloring.source]
        angles = isinstance(coloring.norm, CyclicNorm)
        holes_show = coloring.colors.toward == "terrain"
        classes = layer.classes or has_classes(coloring.norm, layer.dtype)
        if angles or classes or holes_show or "alpha" in stack.layers or not statistics.varies:
            return None
        middle, half = (
            (statistics.high + statistics.low) / 2,
            (statistics.high - statistics.low) / 2,
        )
        if self._moments is None:
            self._moments = _moments(scene, coloring, middle, half, self._filters(scene, 0))

        def colors(part: Array, side: int) -> Array:
            value, spread, shade, flicker, _ = np.moveaxis(part, -1, 0)
            out = np.empty((*value.shape, 4), np.uint8)
            lit = ((shade + side * flicker).clip(0, 1) * coloring.white) if scene.shading else None
            values = (value + side * spread).clip(-1, 1).astype(float) * half + middle
            coloring.finish(values, None, lit, out)
            return out

        probe = self._moments[::7, ::7] * np.array([1, 1, 1, 0, 1], np.float32)
        with np.errstate(all="ignore"):
            bend = colors(probe, -1) / 2 + colors(probe, 1) / 2 - colors(probe, 0)
        if np.abs(bend).sum() > _ROUGH * 3 * probe[..., 4].sum():
            self._moments = self._moments[:0]  # too rough for any colours; free the memory
        if not self._moments.size:
            return None
        pixels, moments = np.empty((*self.shape, 4), np.uint8), self._moments

        def work(tile: Window) -> None:
            part, out = moments[slices(tile)], pixels[slices(tile)]
            out[...] = (colors(part, -1).astype(np.uint16) + colors(part, 1) + 1) >> 1
            if part[..., 4].min() < 0.999:
                out[..., 3] = out[..., 3] * part[..., 4] + 0.5

        tiles.each_tile(work, whole(pixels.shape), 2**16)
        return pixels


def _moments(
    scene: Scene, coloring: Coloring, middle: float, half: float, filters: list[Filter]
) -> Array:
    """Return the mean and the deviation of value and of shade, and the share of known cells."""

    def planes(layers: Layers, tile: Window) -> Array:
        values = ((layers[coloring.source].read(tile) - middle) / half).astype(np.float32)
        shade = np.ones(values.shape, np.float32)
        if scene.shading:
            scene.shading.render(layers, tile, shade)
        known = np.isfinite(values + shade)
        stacked = np.stack([values, values * values, shade, shade * shade, known], axis=-1)
        if not known.all():
            stacked[~known] = 0
        return stacked

    sums = _reduced(planes, 5, scene, *filters)
    with np.errstate(all="ignore"):
        for rows in cut(range(len(sums)), 32):
            part = sums[rows.start : rows.stop]
            for first in 0, 2:
                part[..., first] /= part[..., 4]
                square = part[..., first + 1] / part[..., 4] - part[..., first] ** 2
                part[..., first + 1] = np.sqrt(square.clip(0))
    return sums
