"""One call from any field to a finished figure: choose the colours, and then lay out the page."""

from __future__ import annotations

import inspect
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage

from .._base.messages import check_keywords
from .._base.types import ColormapLike, Extend, GridLike, Levels, Robust
from .._choice.figures import choose_panels
from .._choice.request import Kind, Request
from . import _images
from ._facets import Facets
from ._figure import Page, lay_out
from ._panels import content_of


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
    **kwargs
        Further keywords of `relief`, such as `azimuth`, `vert_exag`, `coherence`, `toward`,
        `origin` or `alpha`.

    Returns
    -------
    AxesImage or ndarray of AxesImage
        The image, whose ``axes``, ``figure`` and ``colorbar`` lead to the rest. With `col` or
        `row`, a 2-D array of images, with None where the last row is not full.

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
    page = Page(ax, figsize, projection, colorbar, cbar_kwargs, scalebar)
    facets = Facets(data, col, row, col_wrap)
    request = Request(kind, cmap, norm, vmin, vmax, robust, levels, center, period, extend)
    _check_keywords(kwargs)
    content = content_of(auto, choose_panels(facets.panels, request, relief, kwargs, facets.split))
    if ax is None and plt.get_fignums() and _shows_a_field(plt.gcf()):
        page = replace(page, new_figure=True)
    return lay_out(facets, page, content)


def _check_keywords(kwargs: Mapping[str, Any]) -> None:
    """Refuse keywords that neither `relief` nor an image has, in the name of `auto`."""
    known = {name.removeprefix("set_") for name in dir(AxesImage) if name.startswith("set_")}
    for function in auto, _images.relief:
        known |= set(inspect.signature(function).parameters)
    check_keywords("auto", kwargs, known - {"z", "drape", "colorizer"} | {"aspect"})


def _shows_a_field(figure: Any) -> bool:
    """Tell whether a figure's current axes hold a colour-mapped picture, which ours would hide."""
    if not figure.axes:
        return False
    ax = figure.gca()
    return bool(ax.images) or any(artist.colorbar for artist in ax.collections)
