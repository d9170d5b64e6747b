"""Reduced pictures of a scene, for views in which a pixel holds many cells.

Cells are coloured and shaded first, and the colours are averaged. Averaging the values first
would flatten the relief and invent values at the wrap of an angle.
"""

from typing import Any

import numpy as np

from .._base.types import Array
from .._kernels.lookup import has_classes
from .._norms.traits import traits
from .._raster.grid import Layers
from .._raster.windows import Window, cut, slices, whole
from . import tiles
from .coloring import Coloring
from .reduction import CRISP, SOFT, Filter, as_bytes, premultiplied, reduce_scene
from .scene import Scene

_CELLS = 2**22  # in an overview: enough for a full screen
_TILE = 2**16
_PROBE_STEP = 7  # every seventh row and column tells whether the moments will do
_TOLERANCE = 0.5  # the mean error that they may cause, in levels of 255
_MEAN, _SPREAD, _SHADE, _SHADE_SPREAD, _KNOWN = range(5)  # the channels of the moments


def mean_colors(scene: Scene, rows: Filter, columns: Filter) -> Array:
    """Render every cell, and return the weighted means of their colours as bytes."""

    def planes(layers: Layers, tile: Window) -> Array:
        return premultiplied(tiles.render(scene, layers, tile, parallel=False))

    return as_bytes(reduce_scene(planes, 4, scene, rows, columns))


def softness(scene: Scene) -> float:
    """Choose the filter: fringes need a soft one against moiré, and relief a crisp one."""
    cyclic = scene.coloring and traits(scene.coloring.norm).period
    return SOFT if cyclic or scene.shading is None else CRISP


class Overview:
    """A whole scene, `step` times as coarse.

    Of smooth data it keeps moments: the mean and the standard deviation of the values and of the
    shades. Another map or norm then needs no new pass over the grid. Of all other data it keeps
    the mean colours.
    """

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.step = int(np.ceil(np.sqrt(shape[0] * shape[1] / _CELLS)))
        self.shape = [-(-length // self.step) for length in shape]
        self._moments: Array | None = None
        self._too_rough = False
        self._pixels: tuple[Any, Array] | None = None

    def pixels(self, scene: Scene, key: Any) -> Array:
        """Return RGBA bytes. `key` must change whenever the scene's colours do."""
        if self._pixels is None or self._pixels[0] != key:
            self._pixels = None  # frees the memory first
            pixels = self._from_moments(scene)
            if pixels is None:
                pixels = mean_colors(scene, *self._filters(scene, SOFT))
            self._pixels = key, pixels
        return self._pixels[1]

    def _filters(self, scene: Scene, softness: float) -> list[Filter]:
        pairs = zip(scene.shape, self.shape, strict=True)
        return [Filter(np.linspace(0, n, count + 1), n, softness) for n, count in pairs]

    def _from_moments(self, scene: Scene) -> Array | None:
        """Average the colours one standard deviation to each side, if that is accurate."""
        coloring = scene.coloring
        if coloring is None or self._too_rough or not _is_continuous(scene, coloring):
            return None
        statistics = scene.statistics[coloring.source]
        middle = (statistics.high + statistics.low) / 2
        half = (statistics.high - statistics.low) / 2
        if self._moments is None:
            self._moments = _moments(scene, coloring, middle, half, self._filters(scene, 0))
        moments = self._moments

        def colors(part: Array, side: int) -> Array:
            values = (part[..., _MEAN] + side * part[..., _SPREAD]).clip(-1, 1).astype(float)
            shade = None
            if scene.shading:
                shade = (part[..., _SHADE] + side * part[..., _SHADE_SPREAD]).clip(0, 1)
                shade *= coloring.white
            out = np.empty((*values.shape, 4), np.uint8)
            coloring.finish(values * half + middle, None, shade, out)
            return out

        probe = moments[::_PROBE_STEP, ::_PROBE_STEP].copy()
        probe[..., _SHADE_SPREAD] = 0
        with np.errstate(all="ignore"):
            curvature = colors(probe, -1) / 2 + colors(probe, 1) / 2 - colors(probe, 0)
        if np.abs(curvature).sum() > _TOLERANCE * 3 * probe[..., _KNOWN].sum():
            self._moments, self._too_rough = None, True
            return None
        pixels = np.empty((*self.shape, 4), np.uint8)

        def work(tile: Window) -> None:
            part, out = moments[slices(tile)], pixels[slices(tile)]
            out[...] = (colors(part, -1).astype(np.uint16) + colors(part, 1) + 1) >> 1
            if part[..., _KNOWN].min() < 0.999:
                out[..., 3] = out[..., 3] * part[..., _KNOWN] + 0.5

        tiles.each_tile(work, whole(pixels.shape), _TILE)
        return pixels


def _is_continuous(scene: Scene, coloring: Coloring) -> bool:
    """Tell whether a pixel's colour is a smooth function of one value and its shade alone."""
    assert coloring.norm is not None
    dtype = scene.stack.layers[coloring.source].dtype
    if traits(coloring.norm).period or has_classes(coloring.norm, dtype):
        return False
    terrain = coloring.colors.toward == "terrain" or coloring.colors.terrain_in_holes
    if coloring.modulated or terrain or "alpha" in scene.stack.layers:
        return False
    return scene.statistics[coloring.source].varies


def _moments(
    scene: Scene, coloring: Coloring, middle: float, half: float, filters: list[Filter]
) -> Array:
    """Return the moments of the values, scaled to -1..1, and of the shade, and the known share."""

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

    sums = reduce_scene(planes, 5, scene, *filters)
    with np.errstate(all="ignore"):
        for rows in cut(range(len(sums)), 32):  # in strips, to keep the temporaries small
            part = sums[rows.start : rows.stop]
            for mean, spread in (_MEAN, _SPREAD), (_SHADE, _SHADE_SPREAD):
                part[..., mean] /= part[..., _KNOWN]
                variance = part[..., spread] / part[..., _KNOWN] - part[..., mean] ** 2
                part[..., spread] = np.sqrt(variance.clip(0))
    return sums
