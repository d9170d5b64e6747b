"""Render the views of a scene whose colours never change, as it is zoomed in a browser."""

from typing import Any

import numpy as np

from .._base.types import Array
from .._raster.windows import cut
from .overview import mean_colors, softness
from .reduction import Filter, reduce_pixels
from .scene import Scene
from .views import Viewer

_MOST_PIXELS = 2**24  # in the finest level, which then takes 64 MB
_FEWEST_PIXELS = 2**19  # a level is not halved below this
_STRIP = 2**21  # pixels that are averaged at a time; each takes 16 bytes meanwhile
_COARSE_ENOUGH = 1.2  # a level serves a view with at least this many of its pixels to one


class Pyramid(Viewer):
    """A viewer that keeps the mean colours at several sizes, each half the last.

    The first wide view renders every cell anyway. After it, a zoom renders cells only where few
    are in sight.
    """

    def __init__(self, shape: tuple[int, ...]) -> None:
        super().__init__(shape)
        self._step = max(int(np.ceil(np.sqrt(shape[0] * shape[1] / _MOST_PIXELS))), 2)
        self._levels: list[Array] = []

    def _averaged(self, scene: Scene, edges: list[Array], colors: Any) -> Array:
        """Average between rising edges, from the coarsest level that is fine enough."""
        rows, columns = map(_single_cells, edges, scene.shape)
        if rows and columns:
            return scene.image((rows, columns))
        finest = min(steps[steps > 0].min(initial=np.inf) for steps in map(np.diff, edges))
        halvings = np.log2(finest / (_COARSE_ENOUGH * self._step))
        if scene.classes or not 0 <= halvings < np.inf:
            return super()._averaged(scene, edges, colors)
        if not self._levels:
            self._build(scene)
        level = self._levels[min(int(halvings), len(self._levels) - 1)]
        down, across = (edges[axis] * level.shape[axis] / scene.shape[axis] for axis in (0, 1))
        return reduce_pixels(level, down, across, softness(scene))

    def _build(self, scene: Scene) -> None:
        """Render the finest level in strips, and then halve it."""
        rows, columns = (np.linspace(0, n, -(-n // self._step) + 1) for n in scene.shape)
        soft, level = softness(scene), np.empty((len(rows) - 1, len(columns) - 1, 4), np.uint8)
        across = Filter(columns, scene.shape[1], soft)
        for strip in cut(range(len(level)), max(_STRIP // len(columns), 1)):
            down = Filter(rows[strip.start : strip.stop + 1], scene.shape[0], soft)
            level[strip.start : strip.stop] = mean_colors(scene, down, across)
        self._levels = [level]
        while level[..., 0].size > 2 * _FEWEST_PIXELS:
            rows, columns = (np.linspace(0, n, -(-n // 2) + 1) for n in level.shape[:2])
            self._levels.append(level := reduce_pixels(level, rows, columns, soft))


def _single_cells(edges: Array, length: int) -> range | None:
    """Return the cells of an axis if each pixel is exactly one, so that nothing is averaged."""
    cells = range(round(edges[0]), round(edges[0]) + len(edges) - 1)
    fits = np.abs(edges - np.r_[cells, cells.stop]).max() < 1e-6
    return cells if fits and cells.start >= 0 and cells.stop <= length else None
