"""Colour mappers and colorbars that colour values as matplotlib does."""

from typing import TYPE_CHECKING, Any

from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from .._catalog.lookup import as_cmap, entries, without_opaque_alpha
from .._catalog.tables import hex_colors
from .._messages import require
from .._norms.classes import Classes
from .._norms.cyclic import CyclicNorm
from .._norms.equalized import EqualizedNorm
from .._norms.steps import steps_of
from .._norms.ticks import is_radians, quarter_turns, tick_label
from .._palettes import Palette, bar_ticks, linear_palette, needs_wrapping
from .._pipeline.images import PHASE
from .._pipeline.scaling import as_cyclic_norm
from .._types import (
    ColormapLike,
)

if TYPE_CHECKING:
    from bokeh.models.annotations.legends import ColorBar
    from bokeh.models.mappers import ContinuousColorMapper


_models = require("bokeh.models", "bokeh")
_TRANSPARENT = "#00000000"
_COLOR_OF = """
function colorOf(value) {
    if (!Number.isFinite(value)) return missing
    const turns = value / period - shift
    if (sectors.length) {
        const turn = turns + 1e-11 - Math.floor(turns + 1e-11)
        return colors[sectors.findLastIndex((edge) => edge <= turn)]
    }
    const entry = Math.floor((turns - Math.floor(turns)) * colors.length)
    return colors[Math.min(entry, colors.length - 1)]
}
"""


def color_mapper(
    cmap: ColormapLike, norm: Normalize | None = None, *, data: ArrayLike | None = None
) -> "ContinuousColorMapper":
    """Return a colour mapper that colours values as `cmap` and `norm` do in matplotlib.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    norm : Normalize, optional
        Any norm, such as ``diverging_norm(20, symmetric=False)``. A mapper cannot wrap, so
        a cyclic norm needs `data` within one period from its start.
    data : array_like, optional
        The values, to scale the norm to if it has no limits.
    """
    if needs_wrapping(norm, data):
        raise ValueError(
            "a Bokeh mapper cannot wrap values, so a cyclic norm needs data= that lies within "
            "one period from its start; for any range use cyclic_cmap or cyclic_image"
        )
    palette = linear_palette(cmap, norm, data)
    if not palette.exact:
        raise ValueError(
            "a Bokeh mapper spreads its colours evenly, and this norm's are too uneven for that; "
            "draw cetmaps.colorize(data, cmap, norm) with image_rgba, or use cetmaps.holoviews.opts"
        )
    return _mapper(palette)


def color_bar(
    cmap: ColormapLike,
    norm: Normalize | None = None,
    *,
    data: ArrayLike | None = None,
    **kwargs: Any,
) -> "ColorBar":
    """Return a colour bar, for ``figure.add_layout(bar, "right")``.

    Parameters
    ----------
    cmap, norm, data
        As in `color_mapper`. Any cyclic norm will do, and gets ticks at quarter turns.
    **kwargs
        For Bokeh's `ColorBar`, such as `title`.
    """
    palette, labels = linear_palette(cmap, norm, data), None
    # As in matplotlib, these get a bar on which the colours, not the values, are evenly spaced.
    bent = isinstance(norm, Classes | EqualizedNorm) or getattr(norm, "scale", "linear") != "linear"
    if palette.steps and norm and (bent or not palette.exact):
        labels, palette = bar_ticks(palette.steps, norm), palette.by_step()
    elif isinstance(norm, CyclicNorm):
        ticks = quarter_turns(norm.period, norm.start).tolist()
        labels = {tick: tick_label(tick, is_radians(norm.period)) for tick in ticks}
    if labels:
        kwargs = {
            "ticker": _models.FixedTicker(ticks=list(labels)),
            "major_label_overrides": labels,
        } | kwargs
    bar: ColorBar = _models.ColorBar(color_mapper=_mapper(palette), **kwargs)
    return bar


def cyclic_cmap(field: str, cmap: ColormapLike = PHASE, norm: Normalize | None = None) -> Any:
    """Colour glyphs by a column of angles of any range, as `linear_cmap` does for other values.

    The values are wrapped in the browser, so they may be streamed or changed there.

    Parameters
    ----------
    field : str
        The column's name.
    cmap : Colormap, str, list of colours or array
        A cyclic map.
    norm : CyclicNorm, optional
        By default ``cyclic_norm()``: radians, with a period of 2π.
    """
    cycle = as_cyclic_norm(norm)
    rgba, shift, sectors = entries(as_cmap(cmap)), cycle.shift, []
    if isinstance(cycle, Classes):
        edges, rgba = steps_of(as_cmap(cmap), cycle)
        shift, sectors = edges[0] / cycle.period, ((edges[:-1] - edges[0]) / cycle.period).tolist()
    colors = list(hex_colors(without_opaque_alpha(rgba)))
    wrap = _models.CustomJSTransform(
        args={
            "colors": colors,
            "period": cycle.period,
            "shift": shift,
            "sectors": sectors,
            "missing": _TRANSPARENT,
        },
        func=_COLOR_OF + "return colorOf(x)",
        v_func=_COLOR_OF + "return Array.from(xs, colorOf)",
    )
    return require("bokeh.transform", "bokeh").transform(field, wrap)


def _mapper(palette: Palette) -> "ContinuousColorMapper":
    mapper: ContinuousColorMapper = (
        _models.LogColorMapper if palette.log else _models.LinearColorMapper
    )(
        palette=palette.colors,
        low=palette.low,
        high=palette.high,
        low_color=palette.extremes.get("under"),
        high_color=palette.extremes.get("over"),
        nan_color=palette.extremes.get("bad", _TRANSPARENT),
    )
    return mapper
