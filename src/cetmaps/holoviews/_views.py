"""Render what a browser shows of a figure: one step of its series, within the limits of a zoom."""

from functools import cached_property
from typing import Any

import numpy as np

from .._base.messages import require
from .._base.types import Array
from .._choice.panels import Panels
from .._pipeline.placement import Extent, counted, light_for, place
from .._pipeline.pyramid import Pyramid
from .._pipeline.scene import SMALL, Scene
from .._pipeline.ternary import NAMES
from .._raster.labels import step_title
from ..bokeh._keys import ColorKey, key_of
from ._frame import Finish, Frame
from ._operations import hidden, in_view
from ._steps import Series

_hv = require("holoviews", "holoviews")
_UNEVEN_DETAIL = 64  # how much finer than its whole picture a zoom may render an uneven grid
_KEPT_VALUES = 2**22  # of a lazy grid, so that hovering over a wide view reads nothing again
_NO_STEP = "no such step"  # HoloViews would keep the last title in place of an empty one
_REDUCED = "Reduced from {1} × {0} cells; zooming shows more detail only while Python runs"


class Step:
    """The scene of one step, and what its key and its tooltips say."""

    def __init__(self, panels: Panels, index: int) -> None:
        (stack, options), own = panels.scene(index), panels.artist_options(index)
        if "alpha" in own:
            stack = stack.replaced("alpha", own["alpha"])
        self.placement = counted(stack, place(stack, own.get("extent"), options.light))
        if options.light:
            options = options._replace(light=light_for(stack, self.placement, options.light))
        self.index, self.viewer = index, Pyramid(stack.shape)
        self.scene = Scene(stack, options._replace(exact=bool(np.prod(stack.shape) <= SMALL)))
        self.resolution = np.array(self.placement.resolution(stack.shape)[::-1])

        choice, details = panels.choice, panels.key
        self.key = ColorKey(None, None, details=details) if details.bands else None
        self.rows = details.bands["labels"] if stack.colored in NAMES and details.bands else NAMES
        if self.scene.coloring:
            self.rows = [choice.label or "value"]
            if choice.norm.scaled():
                self.key = key_of(self.scene, choice.label, details).covering(extend=choice._extend)

    def render(self, limits: Any, size: Array) -> tuple[Extent, Array, Array, bool]:
        """Return the box, the pixels and the values of a view, and whether they are reduced."""
        scene, placement = self.scene, self.placement
        edges = np.sort(np.reshape(placement.extent, (2, 2))).tolist()
        counts = self.resolution * (1 if placement.geometry is None else _UNEVEN_DETAIL)
        x, y = (
            in_view(view, low, high, int(count), int(pixels))
            for view, (low, high), count, pixels in zip(limits, edges, counts, size, strict=True)
        )
        box = x.low, x.high, y.low, y.high
        pixels = self.viewer.within(scene, placement, box, (y.pixels, x.pixels))
        across = x.low + (x.high - x.low) * (np.arange(x.pixels) + 0.5) / x.pixels
        down = y.high + (y.low - y.high) * (np.arange(y.pixels)[:, None] + 0.5) / y.pixels
        cells_in_pixel = np.array([s.last - s.first for s in (x, y)]) / (x.pixels, y.pixels)
        cells_in_pixel *= scene.shape[::-1] / counts
        values = self._values(*placement.cell_at(across, down, scene.shape), cells_in_pixel.min())
        values[pixels[..., 3] == 0] = np.nan
        return box, pixels, values, bool(cells_in_pixel.max() > 1.001)

    def _values(self, rows: Array, columns: Array, apart: float) -> Array:
        """Return the values at places that lie so many cells apart."""
        if self.scene.stack.in_memory or self.placement.geometry or apart < self._spacing:
            return self.scene.sample(rows, columns, self._read)
        return np.asarray(
            self._kept[(rows // self._spacing).astype(int), (columns // self._spacing).astype(int)]
        )

    @property
    def _spacing(self) -> int:
        """The number of cells between those whose values are kept."""
        return int(np.ceil(np.sqrt(np.prod(self.scene.shape) / _KEPT_VALUES)))

    @cached_property
    def _kept(self) -> Array:
        """The values of a lattice of cells."""
        rows, columns = (
            np.minimum(np.arange(0, n, self._spacing) + self._spacing // 2, n - 1)
            for n in self.scene.shape
        )
        return self.scene.sample(rows[:, None], columns, self._read)

    def _read(self, window: Any, layers: Any) -> Array:
        """Return the values of some cells: one each, three bands, or the colours of an image."""
        layer = layers[self.scene.stack.colored]
        is_image = layer.values.ndim > 2
        return np.asarray(
            layer.read(window)[..., :3] if is_image else self.scene.values(window, layers)
        )


class Views:
    """The callback of a figure's `DynamicMap`. It keeps the last step."""

    def __init__(self, panels: Panels, steps: Series, title: str | None, has_key: bool) -> None:
        self.steps, self._panels, self._title, self._has_key = steps, panels, title, has_key
        self._step = step = Step(panels, 0)
        self.frame = Frame(panels, step.scene.stack, step.placement)
        self._dressed: dict[tuple[int | None, bool], Any] = {}
        self._vdims = [_hv.Dimension(name) for name in (NAMES if len(step.rows) > 1 else ["value"])]

    def __call__(self, *key: Any, **streams: Any) -> Any:
        """Return the picture and the values at a setting of the sliders and the streams."""
        index, frame = self.steps.index_of(key), self.frame
        if not frame.zooms:
            return self._view(index, (None, None), self._step.resolution)
        size = np.array([streams["width"] or frame.size[0], streams["height"] or frame.size[1]])
        limits = frame.numbers(streams["x_range"], streams["y_range"])
        return self._view(index, limits, size * (streams["scale"] or 1))

    def whole(self, index: int, most: float) -> Any:
        """Return all that a step shows before any zoom, in up to `most` pixels."""
        share = np.ptp(self.frame.limits, axis=1) / np.ptp(
            np.reshape(self._step.placement.extent, (2, 2)), axis=1
        )
        size = np.ceil(self._step.resolution * np.minimum(share, 1)) + (share < 1)
        return self._view(
            index, self.frame.limits.tolist(), size * min(np.sqrt(most / size.prod()), 1)
        )

    def _view(self, index: int | None, limits: Any, size: Array) -> Any:
        """Return the part of a step within some limits, in up to a width and a height.

        If there is no step, the picture is empty.
        """
        if index is not None and index != self._step.index:
            self._step = Step(self._panels, index)
        step, frame = self._step, self.frame
        box, pixels, values, is_reduced = step.render(limits, size)
        if index is None:
            pixels, values = np.zeros_like(pixels), np.full_like(values, np.nan)
        # Elements with the same `id` share their options, which are slow to set at each zoom.
        ids = [element.id for element in self._dressed.get((index, is_reduced), ())] or [None] * 2
        where = {"kdims": frame.kdims, "bounds": frame.bounds(box)}
        picture = _hv.RGB(pixels, id=ids[0], **where)
        vdims = self._vdims
        if not np.isfinite(values).any():  # HoloViews would warn as it looks for their range
            vdims = [dimension.clone(range=(0, 1)) for dimension in vdims]
        image = _hv.Image(values, vdims=vdims, id=ids[1], **where)
        if ids[0] is None:
            title = _NO_STEP if index is None else step_title(self._panels.colored[index].selection)
            frame.dress(picture, title if self._title is None else self._title)
            note = _REDUCED.format(*step.scene.shape) if is_reduced else ""
            note = "no data" if index is None or self._panels.key.empty else note
            finish = Finish(frame, step.rows, self._panels.key.classes, note)
            hidden(image, step.key if self._has_key else None, True, finish)
            self._dressed = {(index, is_reduced): (picture, image)}
        return _hv.Overlay([picture, image])
