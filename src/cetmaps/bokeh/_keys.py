"""Explain the colours of a Bokeh figure with a key: a colorbar, a list, a wheel or a triangle.

Bars and lists are Bokeh's own colorbars. For the others Bokeh has nothing, so they are pictures of
the keys that `cetmaps.plot` draws.
"""

import base64
import copy
import html
import io
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any, get_args

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import imread

from .._base.messages import check_choice, require
from .._base.types import Extend
from .._catalog.lookup import as_cmap
from .._choice.heights import begins_above_zero
from .._choice.panels import Convention, Key
from .._norms import ruler
from .._norms.base import extend_for
from .._norms.colorbar import is_lopsided
from .._norms.steps import Steps, steps_of
from .._norms.ticks import edge_label, is_radians
from .._norms.traits import traits
from .._pipeline.scene import Scene
from .._raster.labels import in_words
from ._palettes import TRANSPARENT, Palette, Span, as_hex, linear_palette

_models = require("bokeh.models", "bokeh")
# A browser lays its bar out later, so each label gets this share: one line on a bar of 250 pixels.
_LABEL_ROOM = 0.06
_MOST_GAPS = 8
_ROUNDING = 1e-7  # of a limit that came from float32
_BLOCK, _GAP = 0.1, 0.02  # shares of a bar: the block beyond an end, and the gap before it
_ROW, _ROWS, _COLUMNS = 18, 20, 3  # a list of classes: pixels to a row, and its largest size
_PICTURE = 1.3, 2.4  # inches: the room for a key, without its labels
_FADING_BAR = 6  # times as long as wide
_BAR_TITLE, _WHEEL_TITLE = 44, 24  # characters to a line
_CSS_DPI, _SHARPNESS = 96, 2  # a picture has two pixels to one of the page, as fine screens do


@dataclass(frozen=True)
class ColorKey:
    """A key with all that it shows. It holds no grid, so that a plot's options may keep it."""

    cmap: Any
    norm: Any
    label: str = ""
    details: Key = field(default_factory=Key)
    coloring: Any = None
    """If the colours fade, those attributes of their `Coloring` that tell how."""
    below: bool = False
    """Whether values lie below the scale. So with `above`."""
    above: bool = False

    @property
    def is_picture(self) -> bool:
        """Whether a colorbar cannot show this key."""
        details = self.details
        return bool(details.bands or details.wheel or (self.coloring and not details.classes))

    def covering(self, span: Span | None = None, extend: Extend = "neither") -> "ColorKey":
        """Return the key with a mark at each end that is open, or beyond which a span reaches."""
        sort, norm = traits(self.norm), self.norm
        if norm is None or self.details.classes or sort.period or not norm.scaled():
            return self
        low, high = span or (norm.vmin, norm.vmax)
        asked = {extend, sort.extend}
        below = self.below or asked & {"min", "both"} or low < norm.vmin - _ROUNDING * abs(low)
        above = self.above or asked & {"max", "both"} or high > norm.vmax + _ROUNDING * abs(high)
        return replace(self, below=bool(below), above=bool(above))

    def draw(self, ax: Any) -> None:
        """Draw a key that is a picture on matplotlib's axes."""
        from ..plot import _legends

        if self.details.bands:
            _legends.ternary_legend(ax=ax, **self.details.bands)
        elif traits(self.norm).period:
            _legends.wheel_of(ax, self, self.details, self.coloring)  # type: ignore[arg-type]
            title = textwrap.fill(self.label.removesuffix(" (°)"), _WHEEL_TITLE)
            ax.set_title(title, size="small", pad=16, parse_math=False)
        else:
            colors = ScalarMappable(copy.deepcopy(self.norm), self.cmap)
            bar = ax.figure.colorbar(colors, ax, extend=extend_for(self.below, self.above))
            bar.set_label(self.label, parse_math=False)
            ax.set_box_aspect(_FADING_BAR)
            ax.yaxis.set_inverted(self.details.down)
            _legends.add_fading(bar, self.coloring, self.details.fading)


def key_of(scene: Scene, label: str = "", details: Key | None = None) -> ColorKey:
    """Return the key of a scene that colours values."""
    coloring, fading = scene.coloring, None
    assert coloring is not None
    if coloring.modulated:
        colors = SimpleNamespace(toward=coloring.colors.toward)
        fading = SimpleNamespace(
            modulated=True, fading=coloring.fading, ground=coloring.ground, colors=colors
        )
    key = ColorKey(coloring.cmap, coloring.norm, label, details or Key(), fading)
    found = scene.statistics[coloring.source]
    return key.covering((found.low, found.high))


def declared(scene: Scene, convention: Any) -> Key:
    """Return what the caller and the grid say of a key: a wheel's convention, or classes."""
    if convention is not None:
        check_choice("convention", convention, get_args(Convention))
        return Key(convention=convention, wheel=True)
    attrs = scene.stack.layers[scene.stack.colored].attrs
    codes, names = attrs.get("flag_values", ()), attrs.get("flag_meanings", ())
    if (
        scene.coloring
        and traits(scene.coloring.norm).edges is not None
        and len(codes) == len(names)
    ):
        return Key(classes=dict(zip(codes, map(in_words, names), strict=True)))
    return Key()


def add_key(figure: Any, key: ColorKey) -> list[Any]:
    """Put a key on the right of a figure, and return its models."""
    if key.is_picture:
        return _add_picture(figure, key)
    bars = _class_lists(key) or [_models.ColorBar(**bar_properties(key))]
    bars[0].title = literal(textwrap.fill(key.label, _BAR_TITLE)) or None
    for bar in bars:
        figure.add_layout(bar, "right")
    return bars


def literal(text: str) -> str:
    """Return text that Bokeh shows as it is, by parting its delimiters of TeX invisibly."""
    return re.sub(r"\$(?=\$)|\\(?=[\[(])", "\\g<0>\N{WORD JOINER}", text)


def bar_properties(key: ColorKey) -> dict[str, Any]:
    """Return the mapper and the ticks of a colorbar."""
    norm, palette = key.norm, linear_palette(key.cmap, key.norm)
    if palette.low is None or palette.high is None:
        return {"color_mapper": palette.mapper()}
    ends, sort = (palette.low, palette.high), traits(norm)
    if sort.edges is not None:
        ends = sort.edges[0], sort.edges[-1]
    marked = key.below or key.above
    if palette.steps is None and palette.log and marked:
        palette = palette._replace(steps=steps_of(as_cmap(key.cmap), norm))
    if palette.steps is not None and (_has_even_colors(norm) or palette.log or not palette.exact):
        labels, palette = _labels(norm, palette.steps), palette.by_step()
    elif marked or sort.period or sort.two_slopes:
        labels = _labels(norm, ends)
    else:  # Bokeh's own ticks suit the length of the bar better
        labels = {}
    if marked:
        palette, labels = _with_blocks(palette, labels, key, ends)
    if key.details.down:
        palette = palette._replace(colors=palette.colors[::-1], low=palette.high, high=palette.low)
    return (_ticks(labels) if labels else {}) | {"color_mapper": palette.mapper()}


def _has_even_colors(norm: Normalize) -> bool:
    """Tell whether matplotlib's colorbar spaces this norm's colours evenly, and not its values."""
    sort = traits(norm)
    if sort.edges is not None or sort.scale != "linear":
        return True
    return sort.two_slopes and is_lopsided(norm)


def _labels(norm: Normalize, axis: Steps | Span) -> dict[float, str]:
    """Return labels by their places: on steps that are each one unit long, or on a linear span."""
    sort, values = traits(norm), axis.edges if isinstance(axis, Steps) else np.array(axis)
    places = np.arange(len(values), dtype=float) if isinstance(axis, Steps) else values
    if names := sort.labels:  # each class stands for one value
        every = -(-len(names) // int(1 / _LABEL_ROOM))
        return {step + 0.5: literal(names[step]) for step in range(0, len(names), every)}
    bar = ruler.Ruler(
        values[0],
        values[-1],
        forward=lambda ticks: np.interp(ticks, values, places),
        inverse=lambda at: np.interp(at, places, values),
        room=lambda ticks: np.full(len(ticks), _LABEL_ROOM),
    )
    if sort.edges is not None:
        ticks = ruler.edge_ticks(bar, values, sort.reference)
    elif sort.period:
        ticks = ruler.cycle_ticks(bar, _MOST_GAPS)
    elif sort.scale != "linear":
        ticks = ruler.round_ticks(bar, sort.reference, ends=not sort.symmetric)
    elif sort.reference is not None and sort.two_slopes:
        ticks = ruler.two_slope_ticks(bar, sort.reference, _MOST_GAPS)
    else:
        ticks = ruler.even_ticks(bar, _MOST_GAPS)
    neighbors, radians = ticks if sort.edges is None else values, is_radians(sort.period or 1)
    labels = [edge_label(tick, neighbors, radians) for tick in ticks.tolist()]
    return dict(zip(bar.forward(ticks).tolist(), labels, strict=True))


def _with_blocks(
    palette: Palette, labels: dict[float, str], key: ColorKey, ends: Span
) -> tuple[Palette, dict[float, str]]:
    """Lengthen a bar's linear palette by the colours beyond its ends, and label those."""
    assert palette.low is not None and palette.high is not None
    colors = np.repeat(palette.colors, int(np.ceil(1 / _GAP / len(palette.colors)))).tolist()
    block, gap = round(_BLOCK * len(colors)), round(_GAP * len(colors))
    entry, limits = (palette.high - palette.low) / len(colors), [palette.low, palette.high]
    for side, (name, outward) in enumerate([("under", -1), ("over", 1)]):
        if not (key.below, key.above)[side]:
            continue
        beyond = [TRANSPARENT] * gap + [palette.extremes.get(name, colors[-side])] * block
        colors = colors + beyond if side else beyond[::-1] + colors
        # The block's label gives the limit, and would collide with a tick there.
        end, text = limits[side], _beyond_label(key.norm, ends, side)
        labels = {at: label for at, label in labels.items() if abs(at - end) > gap * entry}
        labels[end + outward * (gap + block / 2) * entry] = text
        limits[side] += outward * len(beyond) * entry
    return Palette(tuple(colors), limits[0], limits[1], False, {}), labels


def _beyond_label(norm: Normalize, ends: Span, side: int) -> str:
    """Write what lies beyond the lower or the upper end, as in "> 5"."""
    limit, span = ends[side], ends[1] - ends[0]
    if not side and begins_above_zero(norm):
        return "≤ 0"
    neighbors = np.array([limit, limit + min(abs(limit) or span, span)])
    return f"{'<>'[side]} {edge_label(limit, neighbors)}"


def _class_lists(key: ColorKey) -> list[Any]:
    """Return a colorbar of named blocks for each column of classes, unless they are too many."""
    classes, bars = key.details.classes, []
    columns = -(-len(classes) // _ROWS)
    for part in np.array_split(list(classes), columns) if 0 < columns <= _COLUMNS else ():
        colors = as_hex(as_cmap(key.cmap)(key.norm(part[::-1])))
        blocks = [entry for color in colors for entry in (TRANSPARENT, *[color] * 6, TRANSPARENT)]
        names = {row + 0.5: literal(classes[code]) for row, code in enumerate(part[::-1])}
        mapper = Palette(tuple(blocks), 0, len(part), False, {}).mapper()
        size = {
            "height": _ROW * len(part),
            "width": _ROW,
            "location": "center",
            "major_tick_line_color": None,
        }
        bars.append(_models.ColorBar(color_mapper=mapper, **size, **_ticks(names)))
    return bars


def _ticks(labels: Mapping[float, str]) -> dict[str, Any]:
    """Return the properties that put labels at their places."""
    return {"ticker": _models.FixedTicker(ticks=sorted(labels)), "major_label_overrides": labels}


def _add_picture(figure: Any, key: ColorKey) -> list[Any]:
    """Keep room beside a figure with a blank colorbar, and pin the picture of a key to that."""
    drawing, file = Figure(_PICTURE), io.BytesIO()
    key.draw(drawing.add_axes((0, 0, 1, 1)))
    drawing.savefig(file, format="png", dpi=_CSS_DPI * _SHARPNESS, bbox_inches="tight")
    height, width = (n // _SHARPNESS for n in imread(io.BytesIO(file.getvalue())).shape[:2])
    if (lack := height - (figure.frame_height or height)) > 0:
        figure.min_border_top = figure.min_border_bottom = lack // 2 + 1
    source = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
    tag = f'<img src="{source}" width="{width}" alt="{html.escape(key.label)}">'
    blank = Palette((TRANSPARENT,), 0, 1, False, {}).mapper()
    room = _models.ColorBar(
        color_mapper=blank, width=width, padding=4, label_standoff=0, **_ticks({})
    )
    panel = _models.Panel(
        position=_models.Node(target=room, symbol="center"),
        anchor="center",
        elements=[require("bokeh.models.dom", "bokeh").HTML(tag)],
    )
    figure.add_layout(room, "right")
    figure.elements.append(panel)
    return [room, panel]
