"""Plot options that make HoloViews colour values as matplotlib does."""

import copy
from typing import Any

import numpy as np
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from .._catalog.lookup import as_cmap
from .._messages import require
from .._norms.cyclic import CyclicNorm
from .._palettes import linear_palette, needs_wrapping
from .._types import ColormapLike
from ._internals import Recolor, Spread

_hv = require("holoviews", "holoviews")


def opts(
    cmap: ColormapLike,
    norm: Normalize | None = None,
    *,
    data: ArrayLike | None = None,
    color: str | None = None,
) -> dict[str, Any]:
    """Return options that colour as `cmap` and `norm` do, for ``.opts(**...)`` or hvPlot.

    hvPlot's own call drops "hooks" and "clipping_colors", which very uneven norms and a map's
    extremes need; pass the options to ``.opts`` of its result.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    norm : Normalize, optional
        Any norm. A cyclic one needs `color`, or `data` within one period from its start.
    data : array_like, optional
        The values, to scale the norm to if it has no limits.
    color : str, optional
        The dimension to colour points or lines by. With a cyclic norm it is wrapped.
    """
    if color is None and needs_wrapping(norm, data):
        raise ValueError(
            "HoloViews cannot wrap the values of an image, so a cyclic norm needs data= that lies "
            "within one period from its start; else use the cyclic operation, or color= for points"
        )
    palette = linear_palette(cmap, norm, data)
    options: dict[str, Any] = {"cmap": list(palette.colors)}
    if len(palette.colors[0]) == len("#rrggbb"):  # HoloViews drops the alpha of a map
        options["cmap"] = Spread(options["cmap"])
    if norm is not None and not palette.exact:
        options["hooks"] = [Recolor(as_cmap(cmap), copy.deepcopy(norm), palette)]
    if (palette.low, palette.high) != (None, None):
        options["clim"] = tuple(
            np.nan if end is None else end for end in (palette.low, palette.high)
        )
    if palette.log:
        options["cnorm"] = "log"
    if palette.extremes or color is not None:  # HoloViews paints missing points grey
        names = {"under": "min", "over": "max", "bad": "NaN"}
        own = {names[name]: value for name, value in palette.extremes.items()}
        options["clipping_colors"] = {"NaN": "transparent"} | own
    if color is not None and isinstance(norm, CyclicNorm):
        options["color"] = (_hv.dim(color) - norm.start) % norm.period + norm.start
    elif color is not None:
        options["color"] = color
    return options
