"""Reduced views of classes, such as geological units.

A mean of two classes' colours may be the colour of a third. So each pixel takes the class of
the cell at its centre, and only the shade and the fading are averaged.
"""

import numpy as np

from .._base.types import Array
from .._raster.grid import Layers
from .._raster.windows import Window
from .coloring import Coloring
from .reduction import CRISP, Filter, reduce_scene
from .scene import Scene


def class_image(scene: Scene, row_edges: Array, column_edges: Array) -> Array:
    """Return RGBA bytes for the pixels between rising edges, which count from the grid's edge."""
    coloring = scene.kernel
    assert isinstance(coloring, Coloring)
    centers = (
        (row_edges[:-1, None] + row_edges[1:, None]) / 2,
        (column_edges[:-1] + column_edges[1:]) / 2,
    )
    values = scene.sample(*centers, lambda window, layers: coloring.values(layers, window))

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
