"""Draw relief, cyclic and ternary images on a matplotlib axes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage
from numpy.typing import ArrayLike

from .._base.types import (
    Azimuth,
    ColormapLike,
    Exaggeration,
    GridLike,
    Limits,
    NormLike,
    Origin,
    Resampling,
    Robust,
    Tone,
    Toward,
)
from .._norms.fitting import as_cyclic_norm
from .._pipeline.images import PHASE, TERRAIN
from .._pipeline.options import Bands, Colors, Light
from .._pipeline.scene import Options
from .._pipeline.ternary import TERNARY_BASIS, named_bands
from .._raster.stack import Stack
from ._drawing import draw, with_colorizer


def relief(
    z: GridLike,
    cmap: ColormapLike = TERRAIN,
    norm: NormLike = None,
    *,
    ax: Axes | None = None,
    drape: GridLike | None = None,
    resampling: Resampling | None = None,
    amplitude: GridLike | None = None,
    coherence: GridLike | None = None,
    toward: Toward = "black",
    vmin: float | None = None,
    vmax: float | None = None,
    robust: Robust = False,
    amplitude_limits: Limits | None = None,
    tone: Tone = "deep",
    shadows: bool = False,
    generalize: float | None = None,
    shade: GridLike | None = None,
    ambient: float = 0.0,
    azimuth: Azimuth = 315,
    altitude: float = 45,
    dx: float | None = None,
    dy: float | None = None,
    vert_exag: Exaggeration = None,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    **kwargs: Any,
) -> AxesImage:
    """Draw shaded relief on a matplotlib axes.

    The picture is that of `cetmaps.shade_relief`, but the image still knows its data:
    ``fig.colorbar(image)`` shows their scale, the cursor shows their values, and `set_cmap`,
    `set_norm` and `set_clim` recolour it. Each view is rendered at the size of its pixels, so the
    grid may be of any size. An array of more than 4 million cells is not copied.

    Parameters
    ----------
    z, cmap, norm, drape, resampling, amplitude, coherence, toward
        As in `cetmaps.shade_relief`.
    vmin, vmax, robust, amplitude_limits, tone, shadows, generalize, shade, ambient
        As in `cetmaps.shade_relief`.
    azimuth, altitude, dx, dy, vert_exag, origin
        As in `cetmaps.hillshade`.
    ax : Axes, optional
        Where to draw; by default the current axes. On Cartopy axes, pass the data's projection as
        ``transform=``, unless the grid declares it.
    extent : (left, right, bottom, top), optional
        The outer edges of the grid, in data coordinates. By default they come from the grid's
        coordinates, or else from `dx` and `dy`, or else they count cells, as in `imshow`.
    **kwargs
        Passed on as to `imshow`, such as `interpolation`, `alpha`, `colorizer` or `zorder`.

    Returns
    -------
    AxesImage
        The image. Its attribute ``vert_exag`` is the vertical exaggeration in use.

    Examples
    --------
    >>> from matplotlib.cbook import get_sample_data
    >>> heights = get_sample_data("jacksboro_fault_dem.npz")["elevation"]
    >>> image = relief(heights, dx=74.5, dy=92.5, vert_exag=2, tone="even")
    >>> bar = image.figure.colorbar(image, label="elevation (m)")
    >>> float(bar.vmin), float(bar.vmax)
    (236.0, 1076.0)
    """
    colors = with_colorizer(
        Colors(cmap, norm, vmin, vmax, robust, toward, amplitude_limits), TERRAIN, kwargs
    )
    light = Light(
        azimuth=azimuth,
        altitude=altitude,
        ambient=ambient,
        tone=tone,
        shadows=shadows,
        generalize=generalize,
        vert_exag=vert_exag,
        dx=dx,
        dy=dy,
    )
    grids = {"z": z, "drape": drape, "amplitude": amplitude, "coherence": coherence, "shade": shade}
    stack = Stack(grids, origin, colors.norm, resampling, finest=True)
    return draw(relief, stack, Options(colors, light), ax, extent, kwargs)


def cyclic(
    angle: GridLike,
    cmap: ColormapLike = PHASE,
    norm: NormLike = None,
    *,
    ax: Axes | None = None,
    amplitude: GridLike | None = None,
    coherence: GridLike | None = None,
    toward: Toward = "black",
    amplitude_limits: Limits | None = None,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    **kwargs: Any,
) -> AxesImage:
    """Draw a grid of angles on a matplotlib axes.

    `imshow` interpolates angles as numbers, which draws a false seam where 359° meets 1°. This
    image averages colours instead, at any zoom. It can fade where the signal is weak.

    Parameters
    ----------
    angle : 2-D array_like, DataArray, Dask array or path
        Angles of any range, or complex values. A declared unit is converted to the norm's.
    cmap : Colormap, str, list of colours or array
        A cyclic map; by default ``cet_cyclic_mygbm``.
    norm : CyclicNorm, optional
        By default ``cyclic_norm()``: radians, with a period of 2π. With `levels`, this draws
        filled contours; ``interpolation="nearest"`` shows the cells instead.
    amplitude, coherence, toward, amplitude_limits
        As in `cetmaps.colorize`.
    ax, origin, extent, **kwargs
        As in `relief`.

    Returns
    -------
    AxesImage
        The image, for `color_wheel` or ``fig.colorbar``.

    Examples
    --------
    >>> import cetmaps
    >>> image = cyclic([[350, 10], [20, 340]], norm=cetmaps.cyclic_norm(360))
    >>> image.get_clim()
    (0.0, 360.0)
    """
    vmin, vmax = kwargs.pop("vmin", None), kwargs.pop("vmax", None)
    colors = Colors(cmap, norm, vmin, vmax, toward=toward, amplitude_limits=amplitude_limits)
    colors = with_colorizer(colors, PHASE, kwargs)
    if kwargs.get("colorizer") is None:
        colors.norm = as_cyclic_norm(norm)
    stack = Stack(
        {"angle": angle, "amplitude": amplitude, "coherence": coherence}, origin, colors.norm
    )
    return draw(cyclic, stack, Options(colors), ax, extent, kwargs)


def ternary(
    red: GridLike,
    green: GridLike | None = None,
    blue: GridLike | None = None,
    *,
    ax: Axes | None = None,
    clip: float = 0.0,
    norms: Sequence[Normalize | None] | None = None,
    basis: ArrayLike = TERNARY_BASIS,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    **kwargs: Any,
) -> AxesImage:
    """Draw three bands as one ternary image on a matplotlib axes.

    The picture is that of `cetmaps.ternary`. The cursor shows the values of the three bands.

    Parameters
    ----------
    red, green, blue, clip, norms, basis
        As in `cetmaps.ternary`.
    ax, origin, extent, **kwargs
        As in `relief`.

    Returns
    -------
    AxesImage
        The image. Its attribute ``bands`` holds the three bands along the last axis.

    Examples
    --------
    >>> potassium, thorium, uranium = [[1, 2], [3, 4]], [[8, 6], [4, 2]], [[1, 1], [2, 5]]
    >>> ternary(potassium, thorium, uranium).bands.shape
    (2, 2, 3)
    """
    stack = Stack(named_bands(red, green, blue), origin)
    return draw(ternary, stack, Options(Bands(clip, norms, basis)), ax, extent, kwargs)
