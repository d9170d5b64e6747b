"""``DataArray.cet``: finished figures of a DataArray, as its methods.

`plot` infers what the values are. The presets are told, by their name, and keep the
defaults of the `cetmaps.plot` function that they are named after.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from ._base.types import ColormapLike
from ._choice import presets
from ._pipeline.images import PHASE
from .plot import auto, cyclic, relief, ternary
from .plot._facets import Facets
from .plot._figure import Page, lay_out
from .plot._panels import content_of

_Method = TypeVar("_Method", bound=Callable[..., Any])


def _like(function: Callable[..., Any]) -> Callable[[_Method], _Method]:
    """Give a method the signature and the docstring of the function that it passes its array to."""

    def describe(method: Any) -> Any:
        signature = inspect.signature(function)
        data, *keywords = signature.parameters.values()
        this = data.replace(name="self", annotation=data.empty)
        method.__signature__ = signature.replace(parameters=[this, *keywords])
        method.__doc__ = re.sub(r"(?m)^( *)data : .*\n(\1 .*\n)+", "", function.__doc__ or "")
        return method

    return describe


class Figures:
    """The methods of ``DataArray.cet``, each of which draws a finished figure.

    Parameters
    ----------
    array : DataArray
        The data. xarray passes it when you write ``array.cet``.

    Examples
    --------
    >>> import xarray as xr
    >>> heights = xr.DataArray([[3.0, 5], [4, 9]], name="elevation", attrs={"units": "m"})
    >>> heights.cet.plot().colorbar.ax.get_ylabel()
    'elevation (m)'
    """

    def __init__(self, array: Any) -> None:
        self._array = array

    @_like(auto)
    def plot(self, **kwargs: Any) -> Any:
        return auto(self._array, **kwargs)

    def explore(self, **keywords: Any) -> Any:
        """Return the figure of `plot` as a HoloViews object, to zoom and to hover over.

        Parameters
        ----------
        **keywords
            Those of `cetmaps.holoviews.auto`, which are the keywords of colour, relief and fading
            of `plot`.

        Returns
        -------
        holoviews.Dimensioned
            It shows in a notebook, and has a slider for each further dimension.
        """
        from .holoviews import auto as explore

        return explore(self._array, **keywords)

    def relief(
        self,
        cmap: ColormapLike | None = None,
        norm: Normalize | None = None,
        *,
        ax: Axes | None = None,
        figsize: tuple[float, float | None] | None = None,
        col: Hashable | None = None,
        row: Hashable | None = None,
        col_wrap: int | None = None,
        colorbar: bool = True,
        cbar_kwargs: Mapping[str, Any] | None = None,
        scalebar: bool | None = False,
        projection: Any = None,
        **kwargs: Any,
    ) -> Any:
        """Draw the array as shaded relief in the bright tone, with a colorbar and labelled axes.

        Parameters
        ----------
        cmap : Colormap, str, list of colours or array, optional
            By default heights get land colours, sea colours, or both with the coast at zero. A
            field whose name or unit says that it is no height gets no coast. A drape gets a
            cyclic or a diverging map if its norm is one.
        norm : Normalize, optional
            By default linear, with zero at the centre for land and sea and for an anomaly.
        ax, figsize, col, row, col_wrap, colorbar, cbar_kwargs, scalebar, projection
            As in `cetmaps.plot.auto`, except that there is no scale bar by default.
        **kwargs
            Further keywords of `cetmaps.plot.relief`.

        Returns
        -------
        AxesImage or ndarray of AxesImage
            The image, or with `col` or `row` one for each panel.
        """
        page = Page(ax, figsize, projection, colorbar, cbar_kwargs, scalebar)
        facets = Facets(self._array, col, row, col_wrap)
        panels = presets.relief(self._array, cmap, norm, kwargs, facets.split)
        return lay_out(facets, page, content_of(relief, panels))

    def cyclic(
        self,
        cmap: ColormapLike = PHASE,
        norm: Normalize | None = None,
        *,
        ax: Axes | None = None,
        figsize: tuple[float, float | None] | None = None,
        col: Hashable | None = None,
        row: Hashable | None = None,
        col_wrap: int | None = None,
        colorbar: bool = True,
        cbar_kwargs: Mapping[str, Any] | None = None,
        scalebar: bool | None = False,
        projection: Any = None,
        **kwargs: Any,
    ) -> Any:
        """Draw the array as angles, with labelled axes and a colorbar or, if they fade, a wheel.

        The wheel of a bearing, such as a wind direction, is a compass.

        Parameters
        ----------
        cmap : Colormap, str, list of colours or array, default: "cet_cyclic_mygbm"
            A cyclic map.
        norm : CyclicNorm, optional
            By default the period is 2π, or 360 if the angles are in degrees.
        ax, figsize, col, row, col_wrap, colorbar, cbar_kwargs, scalebar, projection
            As in `cetmaps.plot.auto`, except that there is no scale bar by default.
        **kwargs
            Further keywords of `cetmaps.plot.cyclic`, such as `amplitude`.

        Returns
        -------
        AxesImage or ndarray of AxesImage
            The image, or with `col` or `row` one for each panel.
        """
        page = Page(ax, figsize, projection, colorbar, cbar_kwargs, scalebar)
        facets = Facets(self._array, col, row, col_wrap)
        panels = presets.cyclic(self._array, cmap, norm, kwargs, facets.split)
        return lay_out(facets, page, content_of(cyclic, panels))

    def ternary(
        self,
        *bands: Any,
        legend: bool = True,
        ax: Axes | None = None,
        figsize: tuple[float, float | None] | None = None,
        scalebar: bool | None = False,
        projection: Any = None,
        **kwargs: Any,
    ) -> Any:
        """Draw three bands as a ternary image, with a legend and labelled axes.

        Parameters
        ----------
        *bands : array_like or DataArray
            The green and the blue band, if the array is the red one and does not hold all three.
        legend : bool, default: True
            Whether to draw the triangle that shows the mixtures of the bands.
        ax, figsize, scalebar, projection
            As in `cetmaps.plot.auto`, except that there is no scale bar by default.
        **kwargs
            Further keywords of `cetmaps.plot.ternary`.

        Returns
        -------
        AxesImage
            The image.
        """
        page = Page(ax, figsize, projection, legend, None, scalebar)
        panels = presets.ternary(self._array, bands, kwargs)
        return lay_out(Facets(self._array), page, content_of(ternary, panels))
