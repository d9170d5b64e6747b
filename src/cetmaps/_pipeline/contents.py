"""The array that an artist's `get_array` returns.

matplotlib asks for it at every draw, so for a large grid it must cost nothing until it is read.
"""

from typing import Any

import numpy as np

from .._base.types import Array
from .._raster.encoding import Encoding, working_type
from .._raster.windows import Window, Windowed, is_dask
from .scene import Scene


def contents(scene: Scene) -> Any:
    """Return the values that are coloured, or else float RGBA, in the orientation of the input."""
    stack = scene.stack
    layer = stack.layers[stack.colored]
    lazy = _Contents(scene)
    if scene.small:
        return np.ma.masked_invalid(lazy[:, :], copy=False)
    if scene.coloring and scene.coloring.unit_factor == 1 and layer.dtype.kind != "c":
        encoding = layer.encoding or Encoding()
        if is_dask(layer.values):
            dtype = working_type(layer.dtype)
            return stack.orientation.restore(layer.values.map_blocks(encoding.decode, dtype=dtype))
        if isinstance(layer.values, np.ndarray) and encoding == Encoding():
            view = np.ma.asarray(stack.orientation.restore(layer.values)).view()
            view.flags.writeable = False
            return view
    return lazy


class _Contents(Windowed):
    """The values or the colours of a scene, computed only where they are sliced."""

    def __init__(self, scene: Scene) -> None:
        self._scene, self.dtype = scene, np.dtype(float)
        self.shape = scene.stack.stored_shape + (() if scene.coloring else (4,))

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.asarray(self[:, :], dtype)

    def __getitem__(self, index: Any) -> Array:
        parts = [*np.index_exp[index], slice(None)]
        scene, orientation = self._scene, self._scene.stack.orientation
        if orientation.reordered or not all(isinstance(p, slice) and p.step is None for p in parts):
            return np.asarray(self.read(scene.window)[index])
        spans = [range(n)[part] for n, part in zip(self.shape[:2], parts, strict=False)]
        if orientation.swapped:
            spans.reverse()
        # A flip is its own inverse, so this turns a stored window into an upright one.
        flips = orientation._replace(swapped=False)
        return self.read(flips.stored_window((spans[0], spans[1]), scene.shape))

    def read(self, window: Window) -> Array:
        """Return an upright window in the stored orientation."""
        scene = self._scene
        part = scene.values(window) if scene.coloring else scene.image(window) / np.float32(255)
        return np.asarray(scene.stack.orientation.restore(part))
