"""A scene: grids and a fitted kernel, kept so that any part can be rendered again at any time."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy
from matplotlib.colors import Colormap, Normalize

from .._base.types import Array
from .._kernels.lookup import angle
from .._norms.fitting import fit
from .._norms.traits import traits
from .._raster.crs import CRS
from .._raster.encoding import Encoding, working_type
from .._raster.grid import Layers
from .._raster.stack import Stack
from .._raster.windows import Window, Windowed, is_dask, slices, whole
from .blocks import Blocks
from .coloring import Coloring
from .options import Bands, Colors, Light
from .shading import Shading
from .statistics import Statistics, check_range, needs_of
from .ternary import NAMES, Ternary

SMALL = 2**20
"""A grid of up to this many cells is always rendered whole."""

_COPIED = 2**22  # cells; a larger array is read where it lies


class Options(NamedTuple):
    """The options of a scene. `page` and `chosen` go to `Shading`, and `exact` to `Coloring`."""

    colors: Colors | Bands
    light: Light | None = None
    page: CRS | None = None
    chosen: Mapping[str, float] = {}
    exact: bool = False


class Scene:
    """A stack and its fitted kernel. The scene is a kernel too, which adds the layer ``alpha``."""

    channels: tuple[int, ...] = (4,)
    dtype: type = np.uint8

    def __init__(self, stack: Stack, options: Options) -> None:
        cells = stack.shape[0] * stack.shape[1]
        self.shape, self.window, self.small = stack.shape, whole(stack.shape), cells <= SMALL
        self.stack = stack
        if self.small or (stack.in_memory and cells <= _COPIED):
            self.stack = stack.loaded()
        self.blocks, self._options = Blocks(self.stack), options
        self.shading: Shading | None = None
        if light := options.light:
            if "shade" in stack.layers:  # then the cell size only places the picture
                light = replace(light, dx=None, dy=None)
            if (parts := stack.split) > 1:  # the caller's sizes are those of the whole cells
                dx, dy = (size and size / parts for size in (light.dx, light.dy))
                generalize = light.generalize and light.generalize * parts
                light = replace(light, dx=dx, dy=dy, generalize=generalize)
            self.shading = Shading(self.stack, light, options.page, options.chosen)
        self.kernel: Coloring | Ternary
        if isinstance(options.colors, Bands):
            self.kernel = Ternary(self.stack, options.colors, bytes=True)
        else:
            self.kernel = Coloring(self.stack, options.colors, self.shading, True, options.exact)
        self.needs = self.kernel.needs
        self.statistics = self.blocks.statistics(self.needs)
        self.fit(self.statistics)

    @property
    def options(self) -> Options:
        """The options with what was chosen from the data, which give other data the same scales."""
        chosen = self.shading.chosen if self.shading else {}
        return self._options._replace(colors=self.kernel.colors, chosen=chosen)

    @property
    def coloring(self) -> Coloring | None:
        """The kernel, if it colours values through a map."""
        return self.kernel if isinstance(self.kernel, Coloring) and self.kernel.norm else None

    @property
    def classes(self) -> bool:
        """Whether the picture shows classes, whose colours a reduced view must not mix."""
        if not isinstance(self.kernel, Coloring) or self.kernel.source == "z":
            return False
        return self.stack.classes or traits(self.kernel.norm).scale == "index"

    @property
    def halo(self) -> int:
        """The number of cells around a tile that the kernel needs."""
        return self.kernel.halo

    def fit(self, statistics: Mapping[str, Statistics]) -> None:
        """Fit the kernel, and check the opacities."""
        if "alpha" in statistics:
            check_range("alpha", statistics["alpha"], 1, "clip or rescale it")
        self.kernel.fit(statistics)

    def render(self, layers: Layers, window: Window, out: Array) -> None:
        """Fill `out` with RGBA bytes."""
        self.kernel.render(layers, window, out)
        if "alpha" in layers:
            out[..., 3] = out[..., 3] * np.nan_to_num(layers["alpha"].read(window)).clip(0, 1) + 0.5

    def image(self, window: Window | None = None) -> Array:
        """Return a window, or the whole picture, with one pixel for each cell."""
        return self.blocks.render(self, window or self.window)

    def recolored(self, cmap: Colormap, norm: Normalize) -> "Scene":
        """Return the scene in another map and norm."""
        scene = copy.copy(self)
        if self.coloring:
            self.autoscale(norm)
            scene.kernel = self.coloring.recolored(cmap, norm)
        return scene

    def autoscale(self, norm: Normalize) -> None:
        """Give a norm the limits that it lacks."""
        name, needs = self.stack.colored, needs_of(norm)
        if not self.coloring or norm.scaled():
            return
        if needs <= self.needs[name]:
            fit(norm, self.statistics[name].values)
        else:  # this norm needs more statistics than the first one did
            fit(norm, self.blocks.statistics({name: needs})[name].values)

    def values(self, window: Window, layers: Layers | None = None) -> Array:
        """Return what is coloured, NaN where the picture has a hole: values, or three bands."""
        layers = layers or self.stack.layers
        if (coloring := self.coloring) is None:
            return np.dstack([layers[name].read(window) for name in NAMES])
        values = coloring.values(layers, window)
        known = np.isfinite(values)
        for name in set(layers) - {"alpha", coloring.source}:
            known &= np.isfinite(layers[name].read(window))
        if values.dtype.kind == "c":
            values = angle(values, traits(coloring.norm).period or np.pi)
        return np.where(known, values, np.nan)

    def sample(self, rows: Array, columns: Array, read: Callable[[Window, Layers], Array]) -> Array:
        """Return what `read` gives at places, counted from the grid's edge; NaN off the grid.

        `read` gets only the cells at those places, so it must not look at their neighbours.
        """
        probe = read((range(1), range(1)), self.stack.layers)
        shape = np.broadcast_shapes(np.shape(rows), np.shape(columns))
        out = np.full(shape + probe.shape[2:], np.nan, np.result_type(np.float32, probe))
        is_lattice = np.shape(rows)[1:] == (1,) and np.ndim(columns) == 1
        places = (rows.ravel(), columns) if is_lattice else np.broadcast_arrays(rows, columns)
        i, j = (
            np.where((at >= 0) & (at < n), at, -1).astype(np.intp)
            for at, n in zip(places, self.shape, strict=True)
        )
        if min(i.max(initial=-1), j.max(initial=-1)) < 0:
            return out
        seen = range(i[i >= 0].min(), i.max() + 1), range(j[j >= 0].min(), j.max() + 1)
        for window, layers in self.blocks.each(seen):
            (top, bottom), (left, right) = ((span.start, span.stop) for span in window)
            down, across = (i >= top) & (i < bottom), (j >= left) & (j < right)
            here: Any = np.ix_(down, across) if is_lattice else down & across
            at = (i[here[0]], j[here[1]]) if is_lattice else (i[here][None], j[here][None])
            cells = {
                name: layer._replace(values=layer.values[slices(window)][at[0] - top, at[1] - left])
                for name, layer in layers.items()
            }
            found = read(whole(cells[self.stack.name].values.shape), cells)
            out[here] = found if is_lattice else found[0]
        return out


def contents(scene: Scene) -> Any:
    """Return the values that are coloured, or else float RGBA, in the orientation of the input.

    matplotlib asks an artist for these at every draw, so a large grid's cost nothing until read.
    """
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


def has_sectors(scene: Scene) -> bool:
    """Tell whether a scene is no more than angles in classes."""
    sort = traits(scene.coloring.norm if scene.coloring else None)
    stepped = sort.period is not None and sort.edges is not None
    return stepped and scene.shading is None and "alpha" not in scene.stack.layers


def sector_image(scene: Scene, window: Window, factor: int) -> Array:
    """Return a window `factor` times as fine: angles interpolated as directions, then classed."""
    coloring = scene.coloring
    assert coloring
    period = traits(coloring.norm).period
    assert period
    turns = scene.values(window) * (2 * np.pi / period)
    known = np.isfinite(turns)

    def finer(plane: Array, order: int = 1) -> Array:
        plane = np.where(known, plane, 0).astype(np.float32)
        zoomed = scipy.ndimage.zoom(plane, factor, order=order, mode="nearest", grid_mode=True)
        return np.asarray(zoomed)

    angles = np.arctan2(finer(np.sin(turns)), finer(np.cos(turns))) * (period / (2 * np.pi))
    angles[finer(known, 0) == 0] = np.nan
    weight = coloring.weight(scene.stack.layers, window)
    if weight is not None:
        weight = finer(weight) / np.maximum(finer(known), 1e-6)
    out = np.empty((*angles.shape, 4), np.uint8)
    with np.errstate(invalid="ignore"):
        coloring.finish(angles, weight, None, out)
    return out
