"""Every use of undocumented behaviour of HoloViews, hvPlot and Bokeh for colouring values.

These make HoloViews colour as matplotlib does, where its own options cannot. Each says what happens
if the library changes: a message or a plainer picture, and never a wrong one in silence.
"""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial, wraps
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colorizer import ColorizingArtist
from matplotlib.colors import Colormap, LinearSegmentedColormap, Normalize, to_rgba_array

from .._base.import_hooks import when_imported
from .._base.messages import require, warn
from .._norms.steps import steps_of
from .._norms.traits import traits
from ..bokeh._keys import ColorKey, add_key, bar_properties
from ..bokeh._palettes import TRANSPARENT, Palette, linear_palette

_models = require("bokeh.models", "bokeh")
_ALL_COLORS = np.linspace(0, 1, 256)  # how HoloViews asks a Colormap for its whole palette
_GLYPHS = "glyph", "selection_glyph", "nonselection_glyph", "hover_glyph", "muted_glyph"
_GLYPH_COLORS = "fill_color", "line_color", "hatch_color", "text_color"
_DATASHADE = (
    "datashade spreads the colours over the values in view, whatever the norm; use rasterize=True, "
    "which keeps them, or data.cet.explore()"
)
# JavaScript that finds the step of a value by bisection, and returns the index of its middle.
_STEP_OF = """
function stepOf(value) {
    const last = edges.length - 1
    if (!Number.isFinite(value)) return NaN
    if (period) value -= period * Math.floor((value - edges[0]) / period)
    else if (value < edges[0]) return -1
    else if (value > edges[last]) return last + 1
    let low = 0, high = last
    while (high - low > 1) {
        const middle = (low + high) >> 1
        if (edges[middle] <= value) low = middle; else high = middle
    }
    return low + 0.5
}
"""
# Bokeh has no public way to make an image array in a transform. If this module of its goes, the
# browser reports an error and draws no image.
_IMAGES = """
const Floats = Bokeh.require("core/util/ndarray").Float32NDArray
return Array.from(xs, (image) => new Floats(Float32Array.from(image, stepOf), image.shape))
"""
# The colours are: missing, under, one for each step, over.
_COLORS = """
const top = colors.length - 1
const colorOf = (step) => colors[Number.isNaN(step) ? 0 : Math.min(2 + Math.floor(step), top)]
return Array.from(xs, (value) => colorOf(stepOf(value)))
"""


class Translucent(list[str]):
    """A list of colours with its key. HoloViews would drop the alpha of a `Spread`."""

    key: ColorKey | None = None


class Spread(LinearSegmentedColormap, Sequence[str]):
    """A list of colours that HoloViews takes for a Colormap.

    With `color_levels`, HoloViews takes the first few colours of a list, but spreads them over the
    whole of a Colormap. Without, it takes all of a list, but only 256 of a Colormap. This class
    gives the better answer to both. If HoloViews asks in another way, it gets 256 true colours.
    """

    key: ColorKey | None = None
    """The map and the norm that the colours were made from, if that has limits."""

    def __init__(self, colors: Sequence[str]) -> None:
        rgba = to_rgba_array(list(colors))
        positions = np.linspace(0, 1, max(len(rgba), 2))
        segments: Any = {
            name: np.column_stack(np.broadcast_arrays(positions, channel, channel))
            for name, channel in zip(("red", "green", "blue"), rgba.T, strict=False)
        }
        super().__init__("cetmaps", segments, len(rgba))
        self.colors = list(colors)

    def __call__(self, X: Any, *args: Any, **kwargs: Any) -> Any:
        """Return the colours at positions, or all colours when HoloViews asks for its 256."""
        if type(X) is np.ndarray and np.array_equal(X, _ALL_COLORS):
            X = np.arange(self.N)
        return super().__call__(X, *args, **kwargs)

    def __reduce__(self) -> tuple[Any, ...]:
        return Spread, (self.colors,), {"colors": self.colors, "key": self.key}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load the colours and the key, and leave whatever else 0.2.0 pickled."""
        Spread.__init__(self, state["colors"])
        self.key = state.get("key")
        watch_plots()

    def __len__(self) -> int:
        return len(self.colors)

    def __getitem__(self, index: Any) -> Any:
        return self.colors[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self.colors)

    def __eq__(self, other: object) -> bool:
        return self.colors == other if isinstance(other, list) else super().__eq__(other)


@cache
def watch_plots() -> None:
    """Have HoloViews and hvPlot finish each plot whose colours came from `opts`, and no other.

    The hook is HoloViews' default and not one of the options, so that callers can pass hooks of
    their own beside those. They then get HoloViews' plainer colorbar.
    """
    plots = require("holoviews.plotting.plot", "holoviews").GenericElementPlot
    plots.hooks = [*plots.hooks, _finish_colorbar]
    # Without this list, HoloViews still logs that `datashade` has left the limits unused.
    getattr(require("holoviews", "holoviews").Operation, "_preprocess_hooks", []).append(
        _check_shading
    )
    when_imported("hvplot.plotting.core", _wrap_hvplot)


def _check_shading(operation: Any, element: Any) -> dict[str, Any]:
    """Refuse to let HoloViews' `datashade` spread the colours of a norm over other limits."""
    given = getattr(operation, "p", None)
    finds_limits = getattr(given, "clims", "not an option") is None
    if finds_limits and isinstance(getattr(getattr(given, "cmap", None), "key", None), ColorKey):
        raise ValueError(_DATASHADE)
    return {}


def _wrap_hvplot(core: Any) -> None:
    """Make hvPlot's own call keep our options. If its parts are renamed, this warns or raises.

    Left alone, it drops hooks and the colours beyond the ends, and turns the limits into the range
    of a dimension, which HoloViews then widens to that of all panels.
    """
    original = getattr(core.hvPlotBase, "_get_converter", None)
    if original is None:
        warn("this hvPlot may change the limits from cetmaps; write hvplot(...).opts(**options)")
        return

    @wraps(original)
    def get_converter(self: Any, *args: Any, **keywords: Any) -> Any:
        cmap = keywords.get("cmap")
        if not isinstance(cmap, Spread | Translucent):
            return original(self, *args, **keywords)
        if keywords.get("datashade"):
            keywords.setdefault("cnorm", "linear")  # its own default equalises each view
        dropped = {"hooks", "clipping_colors", "color_levels"} & set(keywords)
        kept = {name: keywords.pop(name) for name in dropped}
        converter = original(self, *args, **keywords)
        if cmap.key is not None:
            _check_hvplot(converter, cmap.key, keywords)
        if keywords.get("clim") is not None:
            kept["clim"] = keywords["clim"]
        if "hooks" in kept:  # hvPlot would turn a named tuple into a plain one
            kept["hooks"] = [partial(hook) for hook in kept["hooks"]]
        converter._plot_opts.update(kept)
        return converter

    core.hvPlotBase._get_converter = get_converter


def _check_hvplot(converter: Any, key: ColorKey, keywords: dict[str, Any]) -> None:
    """Refuse, or warn of, the routes through hvPlot that cannot give the colours of a norm."""
    if converter.datashade:
        raise ValueError(_DATASHADE)
    sort = traits(key.norm)
    if converter.rasterize and (sort.period or sort.labels) and not converter.aggregator:
        warn(
            "rasterize=True averages angles and classes as numbers, so that 359° and 1° give 180°; "
            'add aggregator="first", or use data.cet.explore()'
        )
    if str(converter.kind).startswith("contour") and not np.ndim(keywords.get("levels", 0)):
        require("param", "holoviews").main.param.warning(
            "hvPlot's own call cuts the palette down to the number of levels; for matplotlib's "
            "colours write contourf(...).opts(**options)"
        )


def _finish_colorbar(plot: Any, element: Any, default: ColorKey | None = None) -> None:
    """Give Bokeh's colorbar the ticks of a norm from `opts`, and mark values beyond its ends."""
    for name, bar in list(plot.handles.items()):  # its name depends on the element
        if not (isinstance(bar, _models.ColorBar) and name.endswith("colorbar")):
            continue
        key = getattr(plot.lookup_options(element, "style").kwargs.get("cmap"), "key", None)
        key = key or default
        if isinstance(key, ColorKey) and _is_left_to_us(plot, key):
            dimension = plot.handles.get(name.replace("colorbar", "color_dim"))
            if not getattr(dimension, "ops", None):  # else the values are computed
                dimension = getattr(dimension, "dimension", dimension)
                key = key.covering(element.range(dimension, dimension_range=False))
            if changed := _changed(plot, key):
                _update_bar(bar, changed)


def _is_left_to_us(plot: Any, key: ColorKey) -> bool:
    """Tell whether a plot leaves its limits and its ticks as `opts` set them."""
    own_ticks = any(getattr(plot, name, None) for name in ("cticks", "cformatter", "color_levels"))
    own_ticks |= bool({"ticker", "formatter"} & set(getattr(plot, "colorbar_opts", ())))
    palette = linear_palette(key.cmap, key.norm)
    return not own_ticks and getattr(plot, "clim", None) == (palette.low, palette.high)


def _changed(plot: Any, key: ColorKey) -> ColorKey | None:
    """Return the key of a frame, or None if it is shown already.

    A mark at an end stays for the later frames on the same scale, so that the key holds still.
    """
    shown = plot.handles.get("cetmaps_key")
    if shown and shown.norm is key.norm and shown.cmap == key.cmap:
        key = replace(key, below=key.below or shown.below, above=key.above or shown.above)
    plot.handles["cetmaps_key"] = key
    return None if key == shown else key


def _update_bar(bar: Any, key: ColorKey) -> None:
    """Lay out a bar anew. Its mapper comes last, because the browser then reads the rest."""
    bar.update(**{"ticker": "auto", "major_label_overrides": {}} | bar_properties(key))


class ShowKey:
    """A plot hook that puts a key beside a plot of either back end."""

    def __init__(self, key: ColorKey) -> None:
        self.key = key

    def __call__(self, plot: Any, element: Any) -> None:
        """Add the key to the first frame, and bring it up to date in later ones."""
        key, shown = _changed(plot, self.key), plot.handles.get("cetmaps_models", [])
        if plot.renderer.backend == "matplotlib":
            _show_in_matplotlib(plot.handles, self.key)
        elif key and len(shown) == 1 and not (key.is_picture or key.details.classes):
            _update_bar(shown[0], key)
        elif key:
            for side in plot.state.right, plot.state.elements:
                for model in set(side) & set(shown):
                    side.remove(model)
            plot.handles["cetmaps_models"] = add_key(plot.state, key)


def _show_in_matplotlib(handles: dict[str, Any], key: ColorKey) -> None:
    """Give HoloViews' colorbar the norm and the names of a key, or draw a picture in an inset."""
    if key.is_picture and "cetmaps_axes" not in handles:
        key.draw(ax := handles["axis"].inset_axes((1.15, 0.1, 0.4, 0.8)))
        handles.setdefault("bbox_extra_artists", []).append(ax)
        handles["cetmaps_axes"] = ax
    elif not key.is_picture:
        handles["artist"].set(cmap=key.cmap, norm=copy.deepcopy(key.norm))
        bar = handles["artist"].colorbar
        bar.set_label(key.label, parse_math=False)
        if key.details.classes:
            bar.set_ticks(
                list(key.details.classes), labels=key.details.classes.values(), parse_math=False
            )
        bar.ax.yaxis.set_inverted(key.details.down or bool(key.details.classes))


class Recolor(NamedTuple):
    """A plot hook that replaces an even palette with the exact steps of a norm.

    It serves very uneven norms, and angles of any range.

    It finds what to change in the plot's `handles`, and warns if that is not there.
    """

    cmap: Colormap
    norm: Normalize
    palette: Palette

    def __call__(self, plot: Any, element: Any) -> None:
        """Recolour a plot of either back end."""
        if isinstance(artist := plot.handles.get("artist"), ColorizingArtist):
            artist.set_cmap(self.cmap)
            artist.set_norm(copy.deepcopy(self.norm))
        elif "glyph_renderer" in plot.handles:
            self._recolor_bokeh(plot.handles)
            _finish_colorbar(plot, element, ColorKey(self.cmap, self.norm))
        else:
            warn(
                f"cetmaps cannot apply this very uneven norm to {type(element).__name__}, so its "
                "narrowest steps are lost; colour the values with cetmaps.colorize instead"
            )

    def _recolor_bokeh(self, handles: dict[str, Any]) -> None:
        """Have the browser turn each value into the index of its step, and colour that."""
        from bokeh.transform import transform

        exact = steps_of(self.cmap, self.norm)
        steps = self.palette._replace(steps=exact).by_step()
        mapper, beyond = steps.mapper(), steps.extremes
        under, over = beyond.get("under", steps.colors[0]), beyond.get("over", steps.colors[-1])
        args = {
            "edges": exact.edges.tolist(),
            "colors": [beyond.get("bad", TRANSPARENT), under, *steps.colors, over],
            "period": traits(self.norm).period,
        }

        def computed(field: str, code: str) -> Any:
            return transform(field, _models.CustomJSTransform(args=args, v_func=_STEP_OF + code))

        for kind in _GLYPHS:
            glyph = getattr(handles["glyph_renderer"], kind)
            if isinstance(glyph, _models.Image):
                glyph.update(color_mapper=mapper, image=computed("image", _IMAGES))
            for name in _GLYPH_COLORS:
                spec: Any = getattr(glyph, name, None)
                if isinstance(getattr(spec, "transform", None), _models.ContinuousColorMapper):
                    setattr(glyph, name, computed(spec.field, _COLORS))
