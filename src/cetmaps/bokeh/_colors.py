"""Bokeh colour mappers and colorbars that colour values as matplotlib does."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from .._base.messages import require
from .._base.types import ColormapLike, NormLike
from .._catalog.lookup import as_cmap, entries
from .._norms.cyclic import ON_EDGE
from .._norms.fitting import as_cyclic_norm
from .._norms.steps import steps_of
from .._norms.traits import traits
from .._pipeline.images import PHASE
from ._keys import ColorKey, bar_properties
from ._palettes import TRANSPARENT, as_hex, fitted, linear_palette, repeated

if TYPE_CHECKING:
    from bokeh.models.annotations.legends import ColorBar
    from bokeh.models.mappers import ContinuousColorMapper


_models = require("bokeh.models", "bokeh")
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
        default is linear. A mapper cannot wrap values, so with a cyclic norm it repeats its colours
        over the range of `data`, or else over one period to each side of zero. Beyond, it is grey.
    data : array_like, optional
        The values, to scale the norm to if it has no limits.

    Returns
    -------
    LinearColorMapper or LogColorMapper
        The mapper, with the norm baked into its palette.

    Raises
    ------
    ValueError
        If the norm is too uneven, or the angles too wide, for a palette of 32,768 colours.

    Examples
    --------
    >>> import cetmaps
    >>> norm = cetmaps.diverging_norm(0)
    >>> mapper = cetmaps.bokeh.color_mapper("cet_diverging_bwr", norm, data=[[-1, 4]])
    >>> mapper.low, mapper.high
    (-4.0, 4.0)
    """
    norm, span = fitted(cmap, norm, data)
    palette = linear_palette(cmap, norm)
    covering = repeated(palette, span) if traits(norm).period else palette
    if covering is None:
        raise ValueError(
            "a Bokeh mapper cannot wrap values, and these span too many periods to repeat its "
            "colours; use cyclic_cmap or cyclic_image"
        )
    if not palette.exact:
        raise ValueError(
            "a Bokeh mapper spreads its colours evenly, and this norm's are too uneven for that; "
            "draw cetmaps.colorize(data, cmap, norm) with image_rgba, or use cetmaps.holoviews.opts"
        )
    mapper: ContinuousColorMapper = covering.mapper()
    return mapper


def color_bar(
    cmap: ColormapLike,
    norm: NormLike = None,
    *,
    data: ArrayLike | None = None,
    **kwargs: Any,
) -> ColorBar:
    """Return a Bokeh colorbar for a map and a norm, laid out and ticked as in matplotlib.

    Where matplotlib's has a triangle, for an open class or for `data` beyond an end, this has a
    block of that colour, with a label such as "> 5".

    Parameters
    ----------
    cmap, norm, data
        As in `color_mapper`. Here any norm will do.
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
    norm, span = fitted(cmap, norm, data)
    bar: ColorBar = _models.ColorBar(**bar_properties(ColorKey(cmap, norm).covering(span)) | kwargs)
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
    if traits(cycle).edges is not None:
        edges, rgba = steps_of(as_cmap(cmap), cycle)
        shift, sectors = edges[0] / cycle.period, ((edges[:-1] - edges[0]) / cycle.period).tolist()
    wrap = _models.CustomJSTransform(
        args={
            "colors": list(as_hex(rgba)),
            "period": cycle.period,
            "shift": shift,
            "sectors": sectors,
            "onEdge": ON_EDGE,
            "missing": TRANSPARENT,
        },
        func=_COLOR_OF + "return colorOf(x)",
        v_func=_COLOR_OF + "return Array.from(xs, colorOf)",
    )
    return require("bokeh.transform", "bokeh").transform(field, wrap)
