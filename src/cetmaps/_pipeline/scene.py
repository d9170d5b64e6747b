"""A picture that is ready to be painted: its grids, its painter, and what was learnt of them."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import Colormap, Normalize

from .._raster.crs import System
from .._raster.stack import Stack
from .._raster.windows import Layer, Window
from .._types import Array
from . import blocks
from .coloring import Coloring, Colors
from .options import Light
from .scaling import angle, autoscale, need_of
from .shading import Shading
from .statistics import Survey, check_range
from .ternary import NAMES, Bands

SMALL = 2**20
"""A grid of up to this many cells is always painted whole."""

_COPIED = 2**22  # cells; a larger array is read where it lies


class Recipe(NamedTuple):
    """How to paint: by `colors` and any `light`, or else by the options of a ternary image."""

    colors: Colors | None = None
    light: Light | None = None
    bands: Mapping[str, Any] = {}
    page: System | None = None
    exact: bool = False

    def painter(self, stack: Stack) -> Coloring | Bands:
        """Return a painter of bytes."""
        if self.colors is None:
            return Bands(stack, **self.bands, bytes=True)
        shading = Shading(stack, self.light, self.page) if self.light else None
        return Coloring(stack, self.colors, shading, bytes=True, exact=self.exact)


class Scene:
    """A fitted painter and its grids. It is a painter too, which adds the layer ``alpha``.

    Scenes that share `held` are frames of one film: the first that holds data sets the colour
    scale and the exaggeration.
    """

    channels: tuple[int, ...] = (4,)

    def __init__(self, stack: Stack, recipe: Recipe, held: dict[Any, Any] | None = None) -> None:
        self.shape, self.recipe = stack.shape, recipe
        self.small = self.shape[0] * self.shape[1] <= SMALL
        copied = self.small or (stack.in_memory and self.shape[0] * self.shape[1] <= _COPIED)
        self.stack = stack.snapshot() if copied else stack.detached()
        self.blocks, self.held = blocks.Blocks(self.stack), {} if held is None else held
        self.painter = recipe.painter(self.stack)
        self.needs = self.painter.needs
        self.surveys = self.blocks.survey(self.needs)
        self.fit(self.surveys)

    @property
    def dtype(self) -> type:
        """The type of the pixels."""
        return self.painter.dtype

    @property
    def coloring(self) -> Coloring | None:
        """The painter, if it colours values through a map."""
        painter = self.painter
        return painter if isinstance(painter, Coloring) and painter.scale else None

    @property
    def shading(self) -> Shading | None:
        """The painter of the shade, if there is relief."""
        return self.painter.shading if isinstance(self.painter, Coloring) else None

    @property
    def window(self) -> Window:
        """All cells."""
        return range(self.shape[0]), range(self.shape[1])

    def fit(self, surveys: Mapping[str, Survey]) -> None:
        """Fit the painter to these surveys, or to those that are held."""
        if "alpha" in surveys:
            check_range("alpha", surveys["alpha"], 1, "clip or rescale it")
        used = {}
        for name, survey in surveys.items():
            if survey.low < survey.high:
                self.held.setdefault((name, self.needs[name]), survey)
            # Slopes are sampled by place, so they belong to this frame's cells.
            held = self.held.get((name, self.needs[name]), survey)
            used[name] = held._replace(patches=survey.patches)
        self.painter.fit(used)
        shading = self.shading
        if shading and shading.automatic and surveys["z"].low < surveys["z"].high:
            shading.exaggeration = self.held.setdefault("vert_exag", shading.exaggeration)

    def paint(self, layers: Mapping[str, Layer], window: Window, out: Array) -> None:
        """Fill `out` with RGBA pixels."""
        self.painter.paint(layers, window, out)
        if "alpha" in layers:
            faded = out[..., 3] * np.nan_to_num(layers["alpha"].read(window)).clip(0, 1)
            out[..., 3] = faded + 0.5 * (out.dtype == np.uint8)

    def image(self, window: Window | None = None) -> Array:
        """Return the pixels of true cells."""
        return blocks.paint(self, self.blocks, window)

    def recolored(self, cmap: Colormap, norm: Normalize) -> "Scene":
        """Return the scene in another map and norm."""
        scene = copy.copy(self)
        if self.coloring:
            self.scale(norm)
            scene.painter = self.coloring.changed(cmap, norm)
        return scene

    def refilled(self, stack: Stack, norm: Normalize) -> "Scene":
        """Return the next frame, whose values have the scale `norm`."""
        recipe = self.recipe
        if recipe.colors and self.coloring:
            colors = replace(recipe.colors, norm=norm, vmin=None, vmax=None)
            recipe = recipe._replace(colors=colors)
        return Scene(stack, recipe, self.held)

    def scale(self, norm: Normalize) -> None:
        """Give a norm the limits that it lacks."""
        name, need = self.stack.colored, need_of(norm)
        if self.coloring and not norm.scaled():
            known = self.surveys if need in self.needs[name] else self.blocks.survey({name: need})
            autoscale(norm, known[name])

    def values(self, window: Window, layers: Mapping[str, Layer] | None = None) -> Array:
        """Return what is coloured, NaN where the picture has a hole: values, or three bands."""
        layers = layers or self.stack.layers
        if (coloring := self.coloring) is None:
            return np.dstack([layers[name].read(window) for name in NAMES])
        values = layers[coloring.source].read(window)
        others = set(layers) - {"alpha", coloring.source}
        known = np.isfinite(values)
        for name in others:
            known &= np.isfinite(layers[name].read(window))
        if values.dtype.kind == "c":
            values = angle(values, getattr(coloring.scale and coloring.scale.norm, "period", np.pi))
        return np.where(known, values, np.nan)
