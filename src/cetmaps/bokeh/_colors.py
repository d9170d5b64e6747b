"""Bokeh colour mappers and colorbars that colour values as matplotlib does."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from .._base.messages import require
from .._base.types import ColormapLike, NormLike
from .._catalog.lookup import as_cmap, entries, without_opaque_alpha
from .._catalog.tables import hex_colors
from .._norms.classes import Classes
from .._norms.colorbar import is_lopsided
from .._norms.cyclic import ON_EDGE
from .._norms.equalized import EqualizedNorm
from .._norms.steps import steps_of
from .._palettes import (
    Palette,
    has_two_slopes,
    linear_palette,
    needs_wrapping,
    scaled_norm,
    step_labels,
    value_labels,
)
from .._pipeline.images import PHASE
from .._pipeline.scaling import as_cyclic_norm

if TYPE_CHECKING:
    from bokeh.models.annotations.legends import ColorBar
    from bokeh.models.mappers import ContinuousColorMapper


_models = require("bokeh.models", "bokeh")
_TRANSPARENT = "#00000000"
# What `CyclicNorm` and a map do together, in JavaScript.
_COLOR_OF = """
function colorOf(value) {
    if (!Number.isFinite(value)) return missing
    const turns = value / period - shift
    if (sectors.length) {
        const turn = turns + onEdge - Math.floor(turns + onEdge)
        return colors[sectors.findLastIndex((edge) => edge <= turn)]
    }
    const entry = Math.floor((turns - Math.floor(turns)) * colors.length)
    return colors[Math.min(entry, colors.length - 1)]
}
"""


def color_mapper(
    cmap: ColormapLike, norm: NormLike = None, *, data: ArrayLike | None = None
) -> ContinuousColorMapper:
    """Return a Bokeh colour mapper that colours values as `cmap` and `norm` do in matplotlib.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    norm : Normalize or str, optional
        Any norm, such as ``diverging_norm(20, symmetric=False)``, or the name of a scale. The
        default is linear. A mapper cannot wrap values, so a cyclic norm needs `data` that lies
        within one period from its start.
    data : array_like, optional
        The values, to scale the norm to if it has no limits.

    Returns
    -------
    LinearColorMapper or LogColorMapper
        The mapper, with the norm baked into its palette.

    Raises
    ------
    ValueError
        If the norm is too uneven for a palette of 32,768 colours.

    Examples
    --------
    >>> import cetmaps
    >>> norm = cetmaps.diverging_norm(0)
    >>> mapper = cetmaps.bokeh.color_mapper("cet_diverging_bwr", norm, data=[[-1, 4]])
    >>> mapper.low, mapper.high
    (-4.0, 4.0)
    """
    if needs_wrapping(norm, data):
        raise ValueError(
            "a Bokeh mapper cannot wrap values, so a cyclic norm needs data= that lies within "
            "one period from its start; for any range use cyclic_cmap or cyclic_image"
        )
    palette = linear_palette(cmap, scaled_norm(norm, data))
    if not palette.exact:
        raise ValueError(
            "a Bokeh mapper spreads its colours evenly, and this norm's are too uneven for that; "
            "draw cetmaps.colorize(data, cmap, norm) with image_rgba, or use cetmaps.holoviews.opts"
        )
    return _mapper(palette)


def color_bar(
    cmap: ColormapLike,
    norm: NormLike = None,
    *,
    data: ArrayLike | None = None,
    **kwargs: Any,
) -> ColorBar:
    """Return a Bokeh colorbar for a map and a norm, laid out and ticked as in matplotlib.

    Parameters
    ----------
    cmap, norm, data
        As in `color_mapper`. Here any norm will do, and a cyclic one needs no data.
    **kwargs
        Passed to Bokeh's `ColorBar`, such as `title`.

    Returns
    -------
    ColorBar
        The colorbar, for ``figure.add_layout(bar, "right")``.

    Examples
    --------
    >>> import cetmaps
    >>> bar = cetmaps.bokeh.color_bar("cet_cyclic_mygbm", cetmaps.cyclic_norm(360), title="heading")
    >>> bar.ticker.ticks
    [0.0, 90.0, 180.0, 270.0, 360.0]
    """
    norm = scaled_norm(norm, data)
    palette = linear_palette(cmap, norm)
    if palette.steps is not None and (_has_even_colors(norm) or not palette.exact):
        labels, palette = step_labels(palette.steps, norm), palette.by_step()
    else:
        labels = value_labels(palette, norm)
    if labels:
        ticks = {"ticker": _models.FixedTicker(ticks=list(labels)), "major_label_overrides": labels}
        kwargs = ticks | kwargs
    bar: ColorBar = _models.ColorBar(color_mapper=_mapper(palette), **kwargs)
    return bar


def cyclic_cmap(field: str, cmap: ColormapLike = PHASE, norm: Normalize | None = None) -> Any:
    """Colour glyphs by a column of angles of any range, as `linear_cmap` does for other values.

    The values are wrapped in the browser, so they may be streamed or changed there.

    Parameters
    ----------
    field : str
        The column's name.
    cmap : Colormap, str, list of colours or array, optional
        A cyclic map. The default is the one that `cetmaps.plot.cyclic` uses.
    norm : CyclicNorm, optional
        The default is ``cyclic_norm()``: radians, with a period of 2π.

    Returns
    -------
    Field
        The value for a glyph's `color`, `fill_color` or `line_color`.

    Examples
    --------
    >>> import cetmaps
    >>> from bokeh.plotting import figure
    >>> color = cetmaps.bokeh.cyclic_cmap("heading", norm=cetmaps.cyclic_norm(360))
    >>> winds = {"x": [0, 1], "y": [0, 1], "heading": [350, 370]}
    >>> points = figure().scatter("x", "y", color=color, source=winds)
    """
    cycle = as_cyclic_norm(norm)
    rgba, shift, sectors = entries(as_cmap(cmap)), cycle.shift, []
    if isinstance(cycle, Classes):
        edges, rgba = steps_of(as_cmap(cmap), cycle)
        shift, sectors = edges[0] / cycle.period, ((edges[:-1] - edges[0]) / cycle.period).tolist()
    wrap = _models.CustomJSTransform(
        args={
            "colors": list(hex_colors(without_opaque_alpha(rgba))),
            "period": cycle.period,
            "shift": shift,
            "sectors": sectors,
            "onEdge": ON_EDGE,
            "missing": _TRANSPARENT,
        },
        func=_COLOR_OF + "return colorOf(x)",
        v_func=_COLOR_OF + "return Array.from(xs, colorOf)",
    )
    return require("bokeh.transform", "bokeh").transform(field, wrap)


def _has_even_colors(norm: Normalize) -> bool:
    """Tell whether matplotlib's colorbar spaces this norm's colours evenly, and not its values."""
    if isinstance(norm, Classes | EqualizedNorm):
        return True
    if has_two_slopes(norm):
        return is_lopsided(norm)
    return getattr(norm, "scale", "linear") != "linear"


def _mapper(palette: Palette) -> ContinuousColorMapper:
    """Return the Bokeh mapper for a palette."""
    kind = _models.LogColorMapper if palette.log else _models.LinearColorMapper
    mapper: ContinuousColorMapper = kind(
        palette=palette.colors,
        low=palette.low,
        high=palette.high,
        low_color=palette.extremes.get("under"),
        high_color=palette.extremes.get("over"),
        nan_color=palette.extremes.get("bad", _TRANSPARENT),
    )
    return mapper
