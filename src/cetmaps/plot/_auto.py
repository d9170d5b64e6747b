"""One call from any field to a finished figure: choose the colours, and then lay out the page."""

from __future__ import annotations

import inspect
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from .._base.messages import check_keywords
from .._base.types import ColormapLike, Extend, GridLike, Levels, Robust
from .._choice.figures import choose_panels
from .._choice.panels import Convention, Split, with_axes
from .._choice.request import Kind, Request
from .._pipeline.options import pick
from .._raster import sources
from . import _images
from ._drawing import keywords_of
from ._facets import Facets
from ._figure import Page, lay_out
from ._overlays import Overlays
from ._panels import content_of

_OVERLAYS = "contourf", "contour", "contour_levels", "stipple"
_CHOSEN_WITH_COLORS = "amplitude", "coherence", "convention"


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
    ax: Axes | None = None,
    figsize: tuple[float, float | None] | None = None,
    col: Hashable | None = None,
    row: Hashable | None = None,
    col_wrap: int | None = None,
    colorbar: bool = True,
    cbar_kwargs: Mapping[str, Any] | None = None,
    scalebar: bool | None = None,
    projection: Any = None,
    x: Hashable | None = None,
    y: Hashable | None = None,
    title: str | None = None,
    contourf: bool = False,
    contour: bool | GridLike | None = None,
    contour_levels: Levels = None,
    stipple: GridLike | None = None,
    coastlines: bool = False,
    amplitude: GridLike | None = None,
    coherence: GridLike | None = None,
    convention: Convention | None = None,
    **kwargs: Any,
) -> Any:
    """Draw any field as a finished figure, with the colour map, norm and shading that suit it.

    The colours are those of `cetmaps.auto_colors`. What is inferred may improve between releases;
    print the image's ``choice`` to see the evidence, and the keywords that pin it.

    Parameters
    ----------
    data : array_like, DataArray or path
        A 2-D field, three bands, or a list of three DataArrays or paths. With `col` or `row` it
        has those dimensions too.
    kind : {"height", "magnitude", "anomaly", "angle", "classes", "bands"}, optional
        What the values are. By default it is inferred.
    relief : bool, array_like, DataArray or path, optional
        Whether to shade the field by its own slopes, or a DEM to drape it on. By default only
        heights are shaded.
    cmap, norm, vmin, vmax, robust, levels, center, period, extend
        As in `cetmaps.auto_colors`.
    ax : Axes, optional
        Where to draw. By default the current axes, or a new figure if those show a field already.
    figsize : (float, float), optional
        The size of a new figure, in inches. By default the figure is cut to fit the map. With
        None as the height, as in ``(3.5, None)``, only the height is.
    col, row : str, optional
        The dimensions along which to make columns and rows of panels. All panels share one norm,
        one vertical exaggeration and one colorbar.
    col_wrap : int, optional
        Begin a new row after this many panels.
    colorbar : bool, default: True
        Whether to add the colorbar, or the wheel or legend that takes its place.
    cbar_kwargs : dict, optional
        Keywords of `matplotlib.figure.Figure.colorbar`. A wheel or a legend takes only ``label``.
    scalebar : bool, optional
        Whether to add a scale bar, which is true at the map's centre. By default a projected map
        gets one if its scale varies by at most 5%.
    projection : cartopy.crs.Projection, optional
        Draw on new Cartopy axes in this projection, with a labelled graticule.
    x, y : str, optional
        The coordinates to put on the axes, as in xarray's ``plot``. They may have two dimensions.
    title : str, optional
        The title of the panel, or of a figure of panels. By default a panel names its step of a
        series, if it is one.
    contourf : bool, default: False
        Draw filled contours at `levels`, in place of cells.
    contour : bool, array_like, DataArray or path, optional
        Draw labelled contour lines: of the field itself, or of another grid.
    contour_levels : int or sequence of float, optional
        The levels of those lines, or about how many. By default those of the colours, if they
        have any, and otherwise round values.
    stipple : array_like, DataArray or path, optional
        A boolean grid. Where it is true, the map gets dots.
    coastlines : bool, default: False
        Draw Natural Earth's coastlines, through Cartopy.
    amplitude, coherence : array_like, DataArray or path, optional
        Fade the colours where this is low: on any scale, or from 0 to 1. The key shows the fading.
        Flat angles and relief fade to black, and other fields to grey, unless `toward` is given.
    convention : {"math", "compass"}, optional
        Give angles a wheel that runs anticlockwise from the right, or clockwise from the top.
    **kwargs
        Further keywords of `relief`, such as `azimuth`, `vert_exag`, `toward`, `origin`, `alpha`
        or `interpolation`.

    Returns
    -------
    AxesImage, ContourSet or ndarray of those
        The image or the filled contours, whose ``axes``, ``figure`` and ``colorbar`` lead to the
        rest, and whose ``choice`` is the `cetmaps.ColorChoice`. With `col` or `row`, a 2-D array
        of them, with None where the last row is not full.

    References
    ----------
    .. [1] Kovesi, P. (2015). Good Colour Maps: How to Design Them. arXiv:1509.03700.

    Examples
    --------
    >>> from matplotlib.cbook import get_sample_data
    >>> heights = get_sample_data("topobathy.npz")["topo"]
    >>> image = auto(heights, kind="height", origin="lower")
    >>> image.cmap.name
    'cet_hinged_land_sea'
    >>> image.figure.savefig("coast.pdf", dpi=300)
    """
    keywords = Keywords("auto", {**kwargs, **locals()})  # so far, the locals are the arguments
    facets = Facets(with_axes(data, x, y), col, row, col_wrap)
    panels = choose_panels(
        facets.panels, keywords.request, relief, keywords.options, keywords.splitter(facets)
    )
    page, overlays = keywords.page, Overlays(panels, **keywords.overlays)
    if ax is None and plt.get_fignums() and _shows_a_field(plt.gcf()):
        page = replace(page, new_figure=True)
    artists = lay_out(facets, page, content_of(auto, panels, overlays))
    overlays.label_lines()
    return artists


class Keywords:
    """The keywords of `auto`, checked in the name of a `function` and sorted by who takes them."""

    def __init__(self, function: str, given: Mapping[str, Any]) -> None:
        own = inspect.signature(auto).parameters
        known = {*own, *keywords_of(_images.relief)} - {"z", "drape", "colorizer"}
        check_keywords(function, given, known)
        self.page, self.request = pick(Page, given), pick(Request, given)
        self.overlays: dict[str, Any] = {name: given[name] for name in _OVERLAYS if name in given}
        self.options = {n: v for n, v in given.items() if n not in own or n in _CHOSEN_WITH_COLORS}
        self.axes = given.get("x"), given.get("y")

    def splitter(self, facets: Facets) -> Split:
        """Return what gives each panel its part of another grid, on the same axes as the data."""

        def split(argument: Any) -> list[Any]:
            if facets.dims and (array := sources.as_dataarray(argument)) is not None:
                argument = array
            return facets.split(with_axes(argument, *self.axes, optional=True))

        return split


def _shows_a_field(figure: Any) -> bool:
    """Tell whether a figure's current axes hold a colour-mapped picture, which ours would hide."""
    if not figure.axes:
        return False
    ax = figure.gca()
    return bool(ax.images) or any(artist.colorbar for artist in ax.collections)
