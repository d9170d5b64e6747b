"""The frame of a figure in a browser: its size, its axes, its tooltips, and a note under it."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.colors import to_hex
from matplotlib.dates import date2num, num2date

from .._base.messages import require, warn
from .._choice.panels import Panels
from .._pipeline.placement import Extent, Placement
from .._pipeline.ternary import NAMES
from .._raster.crs import CRS
from .._raster.labels import AxisLabel, axis_labels, runs_downward
from .._raster.stack import Stack
from ..bokeh._images import hover_row
from ..bokeh._keys import literal

_hv = require("holoviews", "holoviews")
_models = require("bokeh.models", "bokeh")
_WIDTH, _HEIGHT, _SHORTEST = 640, 480, 120  # pixels: the room for a map, and its least side
# A browser skips the cells that have no pixel. From this many to a pixel, that hides features.
_CROWDED = 1.25
_VALUE_NAMES = {*"RGBA", *NAMES, "value"}  # which a coordinate must not share
_SECTION = 640, 400  # the size of a grid that has no true proportions
_DEGREES = """
const turned = hemispheres == "WE" ? angle - 360 * Math.round(angle / 360) : angle
const size = Number(Math.abs(turned).toFixed(digits))
return size + "°" + (size % 180 ? hemispheres[Number(turned > 0)] : "")
"""
_SCALED = "\nreturn String(Number((tick / unit).toPrecision(8)))"
_NAME = """
const apart = codes.map((code) => Math.abs(code - value))
return names[apart.indexOf(apart.reduce((a, b) => Math.min(a, b)))] ?? "NaN"
"""


class Frame:
    """The axes of a figure.

    Attributes
    ----------
    size
        The width and the height of the map on the page, in pixels.
    limits
        The rising limits of x and of y before any zoom, with dates as matplotlib's numbers.
    zooms
        Whether the grid has too many cells for that size, so that each view is rendered anew.
    """

    def __init__(self, panels: Panels, stack: Stack, placement: Placement) -> None:
        grid = stack.reference._replace(geometry=stack.geometry)
        self.axes = axis_labels(grid, kilometers=True)
        self._undivided = [label.text for label in axis_labels(grid)]
        self._crs = stack.geometry.crs if stack.geometry else CRS()

        left, right, bottom, top = view = panels.view(0, placement.extent)
        self.limits, self.size = np.sort(np.reshape(view, (2, 2))).astype(float), _SECTION
        self.aspect = None if panels.fills_axes(0) else placement.aspect
        if self.aspect:
            lengths = np.ptp(self.limits, axis=1) * (1, self.aspect)
            true_size = lengths * ((_WIDTH, _HEIGHT) / lengths).min()
            size = np.maximum(true_size, _SHORTEST)
            margins = np.ptp(self.limits, axis=1) * (size / true_size - 1) / 2
            self.limits += np.outer(margins, (-1, 1))
            self.size = round(size[0]), round(size[1])
        needed = np.array(placement.resolution(stack.shape)[::-1])
        self.zooms = bool((needed > _CROWDED * np.array(self.size)).any())
        x0, y0, x1, y1 = self.bounds(tuple(self.limits.ravel().tolist()))
        self._options = {
            "xlim": (x0, x1),
            "ylim": (y0, y1),
            "invert_xaxis": bool(left > right),
            "invert_yaxis": bool(bottom > top or (runs_downward(grid) and bottom + top > 0)),
            "bgcolor": to_hex(panels.key.background or "white"),
        }
        # HoloViews links the axes whose dimensions have one label, so this tells the whole frame.
        shown = self.axes, self._crs, self.size, [f"{end:.12g}" for end in view]
        code = zlib.crc32(repr((shown, self._options["invert_yaxis"])).encode())
        names = (attrs.get("name") or name for attrs, name in zip(grid.axes, "xy", strict=True))
        self.kdims = [
            _hv.Dimension(str(name) + "_" * (name in _VALUE_NAMES), label=f"{name} #{code:08x}")
            for name in names
        ]

    def check_over(self, under: "Frame") -> None:
        """Warn if this grid is drawn on the axes of one whose coordinates mean other places."""
        own, other = self._crs, under._crs
        is_known = all(crs.degrees or crs.unit for crs in (own, other))
        if not own.matches(other) or (is_known and own.degrees != other.degrees):
            warn(
                "the overlaid grids differ in the units or the CRS of their coordinates, so one is "
                "misplaced; convert it to the coordinates of the other"
            )
        elif own.degrees and other.degrees:
            (west, east), (start, end) = self.limits[0], under.limits[0]
            turned = (min(east + turn, end) - max(west + turn, start) for turn in (-360, 360))
            if max(turned) > min(east - west, end - start) / 20:  # more than their edges' cells
                warn(
                    "the overlaid grids count longitude differently, so one place is drawn 360° "
                    "apart; give both 0° to 360°, or both −180° to 180°"
                )

    def dress(self, picture: Any, title: str) -> None:
        """Give an element the title, the labels and the proportions of the figure."""
        # HoloViews fills in the braces of a title.
        options = self._options | {"title": literal(title).replace("{", "{{").replace("}", "}}")}
        (width, height), (x, y) = self.size, (literal(label.text) for label in self.axes)
        # `data_aspect` holds whatever the limits become, but adds a third to the time of a zoom.
        shape = {"frame_height": height, "data_aspect": self.aspect}
        if self.zooms and self.aspect:
            shape = {"aspect": width / height}
        picture.opts(backend="bokeh", frame_width=width, xlabel=x, ylabel=y, **shape, **options)
        if "matplotlib" in _hv.Store.loaded_backends():
            x, y = self._undivided
            picture.opts(backend="matplotlib", aspect=width / height, xlabel=x, ylabel=y, **options)

    def numbers(self, *ranges: Any) -> list[Any]:
        """Return the ranges that a browser reports, in the form of `limits`."""
        return [
            first if ends is None else date2num(list(ends)).tolist() if label.dates else ends
            for ends, label, first in zip(ranges, self.axes, self.limits.tolist(), strict=True)
        ]

    def bounds(self, box: Extent) -> tuple[Any, ...]:
        """Return a box as HoloViews writes it: left, bottom, right and top, with true dates."""
        x, y = (
            [np.datetime64(date.replace(tzinfo=None)) for date in num2date(ends)]
            if label.dates
            else ends
            for ends, label in zip((box[:2], box[2:]), self.axes, strict=True)
        )
        return x[0], y[0], x[1], y[1]


_FIRST_FRAMES: WeakKeyDictionary[Any, Frame] = WeakKeyDictionary()  # of each figure of Bokeh's


@dataclass
class Finish:
    """A plot hook for the Image that carries the values. It does what Bokeh has no option for."""

    frame: Frame
    rows: Sequence[str]
    """The label of each value in a tooltip."""
    classes: Mapping[float, str]
    note: str

    def __call__(self, plot: Any, element: Any) -> None:
        """Finish the first frame, and change the note in later ones."""
        if "cetmaps_note" not in plot.handles:
            if (first := _FIRST_FRAMES.setdefault(plot.state, self.frame)) is not self.frame:
                self.frame.check_over(first)
            for axis, label in zip(
                (plot.state.xaxis, plot.state.yaxis), self.frame.axes, strict=True
            ):
                _set_ticks(axis, label)
            note = _models.Title(text_font_style="normal", text_font_size="11px")
            plot.state.add_layout(plot.handles.setdefault("cetmaps_note", note), "below")
            if self.frame.aspect:
                plot.state.select(_models.BoxZoomTool).match_aspect = True
                plot.state.select(_models.WheelZoomTool).zoom_on_axis = False
            self._set_tooltips(plot.handles["hover"], element.data.dtype)
        plot.handles["cetmaps_note"].update(text=self.note, visible=bool(self.note))

    def _set_tooltips(self, hover: Any, dtype: Any) -> None:
        """Show the place, and then the value, the class or the three bands."""
        rows, formatters = [], {}
        for name, label in zip("xy", self.frame.axes, strict=True):
            text = label.text or {"WE": "longitude", "SN": "latitude"}.get(label.hemispheres, name)
            style, formatter = "%.7g", "printf"
            if label.dates:
                text, style, formatter = "time", "%F %T", "datetime"
            elif label.hemispheres:
                args = {"hemispheres": label.hemispheres, "digits": 4}
                style, formatter = "custom", _hover("const angle = value" + _DEGREES, args)
            elif label.unit != 1:
                style, formatter = (
                    "custom",
                    _hover("const tick = value" + _SCALED, {"unit": label.unit}),
                )
            elif label.names:
                style, formatter = "custom", _named(label.names)
            rows.append((text, f"${name}{{{style}}}"))
            formatters[f"${name}"] = formatter
        for text, column in zip(self.rows, ["image", *NAMES[1:]], strict=False):
            rows.append(hover_row(text, f"@{column}", dtype))
            formatters[f"@{column}"] = "printf"
        if self.classes:
            names = {
                code: name if name == f"{code:g}" else f"{name} ({code:g})"
                for code, name in self.classes.items()
            }
            rows[-1], formatters["@image"] = (rows[-1][0], "@image{custom}"), _named(names)
        # Without its tags, HoloViews leaves the tool alone in later frames.
        hover.update(tooltips=rows, formatters=formatters, tags=[])


def _set_ticks(axis: Any, label: AxisLabel) -> None:
    """Write ticks as degrees, as names, or in full."""
    axis.major_label_policy = _models.NoOverlap()
    if label.hemispheres:
        args = {"hemispheres": label.hemispheres, "digits": 8}
        coarse = _models.AdaptiveTicker(mantissas=[3, 6], min_interval=30)
        axis.ticker = _models.CompositeTicker(
            tickers=[_models.AdaptiveTicker(max_interval=20), coarse]
        )
        axis.formatter = _models.CustomJSTickFormatter(
            args=args, code="const angle = tick" + _DEGREES
        )
    elif label.names:
        axis.ticker = list(label.names)
        axis.major_label_overrides = {at: literal(name) for at, name in label.names.items()}
    elif label.unit != 1:
        axis.formatter = _models.CustomJSTickFormatter(args={"unit": label.unit}, code=_SCALED)
    elif not label.dates:
        axis.formatter = _models.BasicTickFormatter(power_limit_high=8)


def _named(names: Mapping[float, str]) -> Any:
    """Return the formatter of a tooltip that gives the name of the nearest code."""
    return _hover(_NAME, {"codes": list(map(float, names)), "names": list(names.values())})


def _hover(code: str, args: Mapping[str, Any]) -> Any:
    """Return the formatter of a tooltip. Bokeh shows what it returns as plain text."""
    return _models.CustomJSHover(args=args, code=code)
