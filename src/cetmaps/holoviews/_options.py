"""Plot options that make HoloViews colour values as matplotlib does."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.messages import require
from .._base.types import ColormapLike, NormLike
from .._catalog.lookup import as_cmap
from .._norms.cyclic import CyclicNorm
from .._palettes import linear_palette, needs_wrapping, scaled_norm
from ._internals import Recolor, Spread, accept_color_levels_in_hvplot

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
    too, but drops those that filled contours, very uneven norms and a map's under and over colours
    need.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    norm : Normalize or str, optional
        Any norm, or the name of a scale. The default is linear. A cyclic norm needs `color`, or
        `data` that lies within one period from its start.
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
    if color is None and needs_wrapping(norm, data):
        raise ValueError(
            "HoloViews cannot wrap the values of an image, so a cyclic norm needs data= that lies "
            "within one period from its start; else use the cyclic operation, or color= for points"
        )
    norm = scaled_norm(norm, data)
    palette = linear_palette(cmap, norm)
    # hvPlot's contours cut the palette down to as many colours as levels were asked for. Those
    # colours do not line up with the bands, so that two bands can share one.
    options: dict[str, Any] = {"cmap": list(palette.colors), "color_levels": None}
    accept_color_levels_in_hvplot()
    if len(palette.colors[0]) == len("#rrggbb"):  # HoloViews drops the alpha of a Colormap
        options["cmap"] = Spread(palette.colors)
    if not palette.exact:
        options["hooks"] = [Recolor(as_cmap(cmap), copy.deepcopy(norm), palette)]
    if (palette.low, palette.high) != (None, None):
        limits = palette.low, palette.high
        options["clim"] = tuple(np.nan if limit is None else limit for limit in limits)
    if palette.log:
        options["cnorm"] = "log"
    if palette.extremes or color is not None:  # HoloViews draws missing points in grey
        own = {_CLIPPING_NAMES[name]: value for name, value in palette.extremes.items()}
        options["clipping_colors"] = {"NaN": "transparent"} | own
    if color is not None:
        options["color"] = color
        if isinstance(norm, CyclicNorm):
            options["color"] = (_hv.dim(color) - norm.start) % norm.period + norm.start
    return options
