"""Render one view of a scene at the size of its pixels, and keep what the next view can use."""

from functools import partial
from typing import Any

import numpy as np

from .._base.types import Array
from .overview import Overview, mean_colors, softness
from .placement import Extent, Placement
from .reduction import Filter, class_image, reduce_pixels
from .scene import Scene
from .warping import Warp

_COARSE_ENOUGH = 1.5  # the overview serves a view with at least this many of its cells to a pixel
_PROBES = 4099  # values whose colours are compared; a prime, to fall in step with no classes


class Viewer:
    """Renders views of a scene, in any of its colours, as RGBA bytes."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._overview = Overview(shape)
        self._last: tuple[Any, Array] | None = None

    def straight(self, scene: Scene, rows: Array, columns: Array) -> Array:
        """Average the cells between the edges of pixels, which count from the grid's edge."""
        down, across = _rising(rows), _rising(columns)
        edges, colors = [rows[down], columns[across]], _colors_key(scene)
        key = colors, edges[0].tobytes(), edges[1].tobytes()
        if self._last is None or self._last[0] != key:
            pixels = self._averaged(scene, edges, colors)
            # A pixel that holds no part of any cell lies in a gap of the coordinates.
            pixels[np.diff(edges[0]) == 0] = pixels[:, np.diff(edges[1]) == 0] = 0
            self._last = key, pixels
        return self._last[1][down, across]

    def warped(self, scene: Scene, warp: Warp) -> Array:
        """Render a picture whose pixels do not follow the rows and columns."""
        return warp.render(partial(self.straight, scene), scene.classes)

    def within(
        self, scene: Scene, placement: Placement, extent: Extent, shape: tuple[int, int]
    ) -> Array:
        """Render a picture of an area of the axes, top row first."""
        left, right, bottom, top = extent

        def cell_at(rows: Array, columns: Array) -> tuple[Array, Array]:
            x = left + (right - left) * columns / shape[1]
            y = top + (bottom - top) * rows / shape[0]
            find = placement.edges_at if placement.separable else placement.cell_at
            return find(x, y, scene.shape)

        if placement.separable:
            return self.straight(scene, *cell_at(np.arange(shape[0] + 1), np.arange(shape[1] + 1)))
        return self.warped(scene, Warp(scene, cell_at, shape, smooth=False))

    def _averaged(self, scene: Scene, edges: list[Array], colors: Any) -> Array:
        """Average between rising edges, from the overview if that is fine enough."""
        if scene.classes:
            return class_image(scene, *edges)
        overview, soft = self._overview, softness(scene)
        finest = min(steps[steps > 0].min(initial=np.inf) for steps in map(np.diff, edges))
        if overview.step == 1 or finest < _COARSE_ENOUGH * overview.step:
            filters = (Filter(e, n, soft) for e, n in zip(edges, scene.shape, strict=True))
            return mean_colors(scene, *filters)
        rows, columns = (edges[axis] * overview.shape[axis] / scene.shape[axis] for axis in (0, 1))
        return reduce_pixels(overview.pixels(scene, colors), rows, columns, soft)


def _rising(edges: Array) -> slice:
    """Return the slice that makes edges rise, and that turns the picture back afterwards."""
    return slice(None) if edges[0] < edges[-1] else slice(None, None, -1)


def _colors_key(scene: Scene) -> Any:
    """Return a value that changes whenever the map or the norm of a scene does."""
    coloring = scene.coloring
    if coloring is None or (norm := coloring.norm) is None:
        return None
    statistics = scene.statistics[coloring.source]
    with np.errstate(all="ignore"):
        rows = coloring.index(np.linspace(statistics.low, statistics.high, _PROBES))
    return coloring.table.tobytes(), rows.tobytes(), type(norm), norm.vmin, norm.vmax
