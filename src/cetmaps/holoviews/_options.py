"""Plot options that make HoloViews colour values as matplotlib does."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.messages import require
from .._base.types import ColormapLike, NormLike
from .._catalog.lookup import as_cmap
from .._norms.traits import traits
from ..bokeh._keys import ColorKey
from ..bokeh._palettes import fitted, linear_palette, repeated
from ._internals import Recolor, Spread, Translucent, watch_plots

_hv = require("holoviews", "holoviews")
_CLIPPING_NAMES = {"under": "min", "over": "max", "bad": "NaN"}


def opts(
    cmap: ColormapLike,
    norm: NormLike = None,
    *,
    data: ArrayLike | None = None,
    color: str | None = None,
) -> dict[str, Any]:
    """Return HoloViews options that colour values as `cmap` and `norm` do in matplotlib.

    Pass them to ``.opts`` of an element, or of what hvPlot returns. hvPlot's own call takes them
    too, but not for filled contours, and it refuses a norm with ``datashade=True``.
    Bokeh's colorbar gets the ticks and the blocks of `cetmaps.bokeh.color_bar`.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    norm : Normalize or str, optional
        Any norm, or the name of a scale. The default is linear. A cyclic norm takes angles of any
        range.
    data : array_like, optional
        The values, to scale the norm to if it has no limits.
    color : str, optional
        The dimension to colour points or lines by. With a cyclic norm its values are wrapped.

    Returns
    -------
    dict
        Options for the Bokeh and the matplotlib back end.

    Examples
    --------
    >>> import cetmaps
    >>> options = cetmaps.holoviews.opts("cet_D1", cetmaps.diverging_norm(0), data=[[-1, 4]])
    >>> options["clim"]
    (-4.0, 4.0)
    >>> image.opts(**options)  # doctest: +SKIP
    """
    norm, span = fitted(cmap, norm, data)
    cmap, norm, sort = as_cmap(cmap), copy.deepcopy(norm), traits(norm)
    palette = linear_palette(cmap, norm)
    watch_plots()
    colors = (Spread if len(palette.colors[0]) == len("#rrggbb") else Translucent)(palette.colors)
    # hvPlot's contours cut the palette down to as many colours as levels were asked for. Those
    # colours do not line up with the bands, so that two bands can share one.
    options: dict[str, Any] = {"cmap": colors, "color_levels": None}
    wraps = sort.period and color is None and (not span or repeated(palette, span) is not palette)
    if wraps or not palette.exact:
        options["hooks"] = [Recolor(cmap, norm, palette)]
    if (palette.low, palette.high) != (None, None):
        limits = palette.low, palette.high
        options["clim"] = tuple(np.nan if limit is None else limit for limit in limits)
        colors.key = ColorKey(cmap, norm).covering(span)
    if palette.log:
        options["cnorm"] = "log"
    if palette.extremes or color is not None:  # HoloViews draws missing points in grey
        own = {_CLIPPING_NAMES[name]: value for name, value in palette.extremes.items()}
        options["clipping_colors"] = {"NaN": "transparent"} | own
    if color is not None:
        options["color"] = color
        if sort.period:
            options["color"] = (_hv.dim(color) - sort.start) % sort.period + sort.start
    return options
