"""Finish the frame of a figure in Bokeh: its ticks, its tooltips, and a note under it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .._base.messages import require
from .._pipeline.ternary import NAMES
from .._raster.labels import AxisLabel
from ..bokeh._images import hover_row
from ..bokeh._keys import literal

_models = require("bokeh.models", "bokeh")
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


@dataclass
class Frame:
    """A plot hook for the Image that carries the values."""

    axes: Sequence[AxisLabel]
    rows: Sequence[str]
    """The label of each value in a tooltip."""
    classes: Mapping[float, str]
    note: str

    def __call__(self, plot: Any, element: Any) -> None:
        """Finish the first frame, and change the note in later ones."""
        if "cetmaps_note" not in plot.handles:
            for axis, label in zip((plot.state.xaxis, plot.state.yaxis), self.axes, strict=True):
                _set_ticks(axis, label)
            note = _models.Title(text_font_style="normal", text_font_size="11px")
            plot.state.add_layout(plot.handles.setdefault("cetmaps_note", note), "below")
            for tool in plot.state.select(_models.BoxZoomTool):
                tool.match_aspect = plot.state.match_aspect
            self._set_tooltips(plot.handles["hover"], element.data.dtype)
        plot.handles["cetmaps_note"].update(text=self.note, visible=bool(self.note))

    def _set_tooltips(self, hover: Any, dtype: Any) -> None:
        """Show the place, and then the value, the class or the three bands."""
        rows, formatters = [], {}
        for name, label in zip("xy", self.axes, strict=True):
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
        for label, column in zip(self.rows, ["image", *NAMES[1:]], strict=False):
            rows.append(hover_row(label, f"@{column}", dtype))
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
