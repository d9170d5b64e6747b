"""Filled contours of angles: interpolate them as directions, and then class them."""

import numpy as np
import scipy

from .._base.types import Array
from .._norms.traits import traits
from .._raster.windows import Window
from .scene import Scene


def has_sectors(scene: Scene) -> bool:
    """Tell whether a scene is no more than angles in classes."""
    sort = traits(scene.coloring.norm if scene.coloring else None)
    stepped = sort.period is not None and sort.edges is not None
    return stepped and scene.shading is None and "alpha" not in scene.stack.layers


def sector_image(scene: Scene, window: Window, factor: int) -> Array:
    """Return the pixels of a window, `factor` times as fine as its cells."""
    coloring = scene.coloring
    assert coloring
    period = traits(coloring.norm).period
    assert period
    turns = scene.values(window) * (2 * np.pi / period)
    known = np.isfinite(turns)

    def finer(plane: Array, order: int = 1) -> Array:
        plane = np.where(known, plane, 0).astype(np.float32)
        return np.asarray(
            scipy.ndimage.zoom(plane, factor, order=order, mode="nearest", grid_mode=True)
        )

    angles = np.arctan2(finer(np.sin(turns)), finer(np.cos(turns))) * (period / (2 * np.pi))
    angles[finer(known, 0) == 0] = np.nan
    weight = coloring.weight(scene.stack.layers, window)
    if weight is not None:
        weight = finer(weight) / np.maximum(finer(known), 1e-6)
    out = np.empty((*angles.shape, 4), np.uint8)
    with np.errstate(invalid="ignore"):
        coloring.finish(angles, weight, None, out)
    return out
