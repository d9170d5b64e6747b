"""Render what a browser shows of a figure: one step of its series, within the limits of a zoom."""

from typing import Any

import numpy as np
from matplotlib.colors import to_hex
from matplotlib.dates import date2num, num2date

from .._base.messages import require
from .._base.types import Array
from .._choice.panels import Panels
from .._pipeline.placement import Extent, light_for, place
from .._pipeline.scene import SMALL, Scene
from .._pipeline.ternary import NAMES
from .._pipeline.views import Viewer
from .._raster import labels
from ..bokeh._keys import ColorKey, key_of, literal
from ._frame import Frame
from ._operations import hidden, in_view
from ._steps import Steps

_hv = require("holoviews", "holoviews")
_WIDTH, _HEIGHT, _SHORTEST = 640, 480, 120  # pixels: the room for a map, and its least side
_UNEVEN_DETAIL = 64  # how much finer than its whole picture a zoom may render an uneven grid


class Views:
    """The callback of a figure's `DynamicMap`. It keeps the scene of the last step.

    Attributes
    ----------
    zooms
        Whether the grid is too large for one picture, so that each view is rendered anew.
    size
        The width and the height of the map on the page, in pixels.
    """

    def __init__(self, panels: Panels, steps: Steps, title: str | None, has_key: bool) -> None:
        self.steps, self._panels, self._title, self._has_key = steps, panels, title, has_key
        self._load(0)
        scene, placement = self._scene, self._placement
        self.zooms = not scene.small or np.prod(placement.resolution(scene.shape)) > 2 * SMALL
        grid = scene.stack.reference._replace(geometry=scene.stack.geometry)
        self._axes = labels.axis_labels(grid, kilometers=True)
        self._plain_labels = [label.text for label in labels.axis_labels(grid)]
        self._kdims = [str(a.get("name") or name) for a, name in zip(grid.axes, "xy", strict=True)]

        left, right, bottom, top = placement.extent
        self._first_view = sorted([left, right]), sorted([bottom, top])
        self.size, aspect = (_WIDTH, _HEIGHT * 5 // 6), placement.aspect
        if not {"extent", "dx", "dy"} & set(panels.options) and labels.fills_its_axes(
            panels.colored[0]
        ):
            aspect = None
        if aspect:
            ratio = aspect * np.ptp(self._first_view[1]) / np.ptp(self._first_view[0])
            width = min(_WIDTH, _HEIGHT / ratio)
            self.size = round(max(width, _SHORTEST)), round(max(width * ratio, _SHORTEST))
        self._options = {
            "xlabel": literal(self._axes[0].text),
            "ylabel": literal(self._axes[1].text),
            "invert_xaxis": bool(left > right),
            "invert_yaxis": bool(bottom > top or (labels.runs_downward(grid) and bottom + top > 0)),
            "bgcolor": to_hex(panels.key.background or "white"),
            "data_aspect": aspect,
        }

    def __call__(self, *key: Any, **streams: Any) -> Any:
        """Return the picture and the values at a setting of the sliders and the streams."""
        index = self.steps.index_of(key)
        if not self.zooms:
            return self.whole(index, np.inf)
        size = np.array([streams["width"] or self.size[0], streams["height"] or self.size[1]])
        limits = streams["x_range"], streams["y_range"]
        return self._view(index, limits, size * (streams["scale"] or 1))

    def whole(self, index: int, most: float) -> Any:
        """Return the whole of a step, in up to `most` pixels."""
        size = np.array(self._placement.resolution(self._scene.shape)[::-1], float)
        return self._view(index, (None, None), size * min(np.sqrt(most / size.prod()), 1))

    def _view(self, index: int, limits: tuple[Any, Any], size: Array) -> Any:
        """Return the part of a step within some limits, in up to a width and a height."""
        if index != self._index:
            self._load(index)
        scene, placement = self._scene, self._placement
        edges = np.sort(np.reshape(placement.extent, (2, 2))).tolist()
        counts = np.array(placement.resolution(scene.shape)[::-1])
        counts *= 1 if placement.geometry is None else _UNEVEN_DETAIL
        x, y = (
            in_view(self._numbers(i, limits[i]), *edges[i], int(counts[i]), int(size[i]))
            for i in (0, 1)
        )
        box = x.low, x.high, y.low, y.high
        pixels = self._viewer.within(scene, placement, box, (y.pixels, x.pixels))
        values = self._values(box, pixels)

        (left, right), (bottom, top) = self._coordinates(0, box[:2]), self._coordinates(1, box[2:])
        place = {"kdims": self._kdims, "bounds": (left, bottom, right, top)}
        names = ["value"] if values.ndim == 2 else list(NAMES)
        picture, image = _hv.RGB(pixels, **place), _hv.Image(values, vdims=names, **place)
        self._dress(picture)
        in_sight = np.array([x.last - x.first, y.last - y.first]) / counts * scene.shape[::-1]
        note = "no data" if self._panels.key.empty else ""
        if (in_sight.round() > [x.pixels, y.pixels]).any():
            note = (
                f"Reduced from {scene.shape[1]} × {scene.shape[0]} cells; "
                "zooming shows more detail only while Python runs"
            )
        frame = Frame(self._axes, self._rows, self._panels.key.classes, note)
        return picture * hidden(image, self._key, True, frame)

    def _load(self, index: int) -> None:
        """Make the scene of a step, and its key."""
        panels = self._panels
        stack, options = panels.scene(index)
        own = panels.artist_options(index)
        if (alpha := own.get("alpha")) is not None:
            stack = stack.replaced("alpha", alpha)
        placement = place(stack, own.get("extent"), options.light)
        if not placement.given:  # as in imshow, the y axis runs as the rows do
            height, width = stack.shape
            ends = (height - 0.5, -0.5) if stack.origin == "upper" else (-0.5, height - 0.5)
            placement = placement._replace(extent=(-0.5, width - 0.5, *ends))
        if options.light:
            options = options._replace(light=light_for(stack, placement, options.light))
        scene = Scene(stack, options._replace(exact=np.prod(stack.shape) <= SMALL))
        self._index, self._scene, self._placement = index, scene, placement
        self._viewer, self._coarse = Viewer(scene.shape), None

        choice, details = panels.choice, panels.key
        self._key = ColorKey(None, None, details=details) if details.bands else None
        if scene.coloring and choice.norm.scaled():
            self._key = key_of(scene, choice.label, details).covering(extend=choice._extend)
        self._key = self._key if self._has_key else None
        self._rows = [choice.label or "value"] if scene.coloring else list(NAMES)
        if scene.stack.colored == "red" and details.bands:
            self._rows = list(details.bands["labels"])

    def _values(self, box: Extent, pixels: Array) -> Array:
        """Return the value of the cell at the centre of each pixel."""
        scene, (height, width) = self._scene, pixels.shape[:2]
        x = box[0] + (box[1] - box[0]) * (np.arange(width) + 0.5) / width
        y = box[3] + (box[2] - box[3]) * (np.arange(height)[:, None] + 0.5) / height
        cells = self._placement.cell_at(x, y, scene.shape)

        def colors(window: Any, layers: Any) -> Array:
            return layers[scene.stack.colored].read(window)[..., :3]

        is_image = scene.stack.layers[scene.stack.colored].values.ndim > 2
        values = scene.sample(*cells, colors if is_image else scene.values)
        values[pixels[..., 3] == 0] = np.nan
        return values

    def _dress(self, picture: Any) -> None:
        """Give a picture the title, the labels and the proportions of the figure."""
        selection = self._panels.colored[self._index].selection
        title = labels.step_title(selection) if self._title is None else self._title
        # HoloViews fills in the braces of a title.
        options = self._options | {"title": literal(title).replace("{", "{{").replace("}", "}}")}
        if "matplotlib" in _hv.Store.loaded_backends():
            x, y = self._plain_labels  # its ticks are not divided by any unit
            picture.opts(backend="matplotlib", **options | {"xlabel": x, "ylabel": y})
        picture.opts(
            backend="bokeh", frame_width=self.size[0], frame_height=self.size[1], **options
        )

    def _numbers(self, axis: int, view: Any) -> Any:
        """Return the limits of a view in the grid's coordinates, where dates are numbers."""
        return date2num(list(view)).tolist() if view and self._axes[axis].dates else view

    def _coordinates(self, axis: int, ends: tuple[float, ...]) -> Any:
        """Undo `_numbers`."""
        if not self._axes[axis].dates:
            return ends
        return [np.datetime64(date.replace(tzinfo=None)) for date in num2date(ends)]
