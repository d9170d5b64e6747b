"""One call from any field to a figure in a browser. `_choice` decides, and this assembles."""

from __future__ import annotations

import inspect
from collections.abc import Hashable, Mapping
from typing import Any

from matplotlib.colors import Normalize

from .._base.messages import check_keywords, require
from .._base.types import ColormapLike, Extend, GridLike, Levels, Robust
from .._choice.figures import choose_panels
from .._choice.panels import FADING, LIGHT
from .._choice.request import Kind, Request
from ._steps import Series
from ._views import Views

_hv = require("holoviews", "holoviews")
_KEYWORDS = {*LIGHT, *FADING, "convention", "origin", "extent", "alpha"}
_SIZE, _OVERLAY = "size it with .opts(frame_width=, frame_height=)", "overlay an element with *"
_SLIDERS, _BOKEH = "further dimensions become sliders", "Bokeh draws the frame and the key"
# The keywords of `plot.auto` that only a printed figure has, and what takes their place.
_REFUSED = {
    **dict.fromkeys(["ax", "figsize", "aspect"], _SIZE),
    **dict.fromkeys(["col", "row", "col_wrap"], _SLIDERS),
    **dict.fromkeys(["contour", "contour_levels", "stipple", "coastlines"], _OVERLAY),
    **dict.fromkeys(["cbar_kwargs", "scalebar", "interpolation"], _BOKEH),
    **dict.fromkeys(["projection", "transform"], "the grid keeps its own coordinates"),
    "contourf": "levels= gives steps of colour",
}


def auto(
    data: GridLike,
    *,
    kind: Kind | None = None,
    relief: bool | GridLike | None = None,
    cmap: ColormapLike | Mapping[float, Any] | None = None,
    norm: Normalize | str | None = None,
    vmin: float | None = None,
    vmax: float | None = None,
    robust: Robust | None = None,
    levels: Levels = None,
    center: float | bool | None = None,
    period: float | None = None,
    extend: Extend | None = None,
    x: Hashable | None = None,
    y: Hashable | None = None,
    title: str | None = None,
    colorbar: bool = True,
    **kwargs: Any,
) -> Any:
    """Show any field in a browser, as `cetmaps.plot.auto` draws it, with its values on hover.

    Further dimensions become sliders, with one scale for all steps. That of a lazy or a long series
    comes from a sample of its steps, and the key marks the values that turn out to lie beyond it.
    A grid with more cells than the figure has pixels is rendered again at each zoom, as long as
    Python runs.

    Parameters
    ----------
    data : array_like, DataArray or path
        A field, three bands, or a series of either.
    kind, relief, cmap, norm, vmin, vmax, robust, levels, center, period, extend, x, y
        As in `cetmaps.plot.auto`.
    title : str, optional
        The title. By default it says which step of a series is shown.
    colorbar : bool, default: True
        Whether to add the key.
    **kwargs
        The keywords of light and fading of `cetmaps.plot.auto`, and its `convention`, `origin`,
        `extent` and `alpha`.

    Returns
    -------
    Overlay or DynamicMap
        An `RGB` under an invisible `Image` of the values; for a series or a large grid, a
        `DynamicMap` of those. Both compose with ``+`` and ``*``.

    Examples
    --------
    >>> from matplotlib.cbook import get_sample_data
    >>> heights = get_sample_data("topobathy.npz")["topo"]
    >>> picture, values = auto(heights, kind="height", origin="lower")
    >>> values.range(2) == (heights.min(), heights.max())
    True
    """
    for name in (name for name in kwargs if name in _REFUSED):
        raise TypeError(f"{name} has no meaning in a browser; {_REFUSED[name]}")
    check_keywords("auto", kwargs, {*_KEYWORDS, *inspect.signature(auto).parameters} - {"kwargs"})
    request = Request(kind, cmap, norm, vmin, vmax, robust, levels, center, period, extend)
    steps = Series(data, kind, x, y)
    panels = choose_panels(steps, request, relief, kwargs, steps.split, steps.sampled())
    if "bokeh" not in _hv.Store.loaded_backends():  # else a notebook would show nothing
        _hv.extension(*_hv.Store.loaded_backends(), "bokeh", logo=False)  # the first stays current
    views = Views(panels, steps, title, colorbar)
    if not (steps.dimensions or views.frame.zooms):
        return views()
    streams = [_hv.streams.RangeXY(), _hv.streams.PlotSize()] if views.frame.zooms else []
    # HoloViews could not sort a setting that only another panel of a layout has.
    return _hv.DynamicMap(views, kdims=steps.dimensions, streams=streams, cache_size=1, sort=False)
