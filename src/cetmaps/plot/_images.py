"""Relief, cyclic and ternary images on an axes."""

from collections.abc import Callable, Sequence
from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize
from matplotlib.image import AxesImage
from numpy.typing import ArrayLike

from .._grids.stack import Grids
from .._render.images import PHASE, TERRAIN
from .._render.lookup import as_cyclic_norm
from .._render.ternary import TERNARY_BASIS, Bands
from .._scenes.scene import Placement, Scene, compose, place
from .._tiles import threads
from .._types import Array, ColormapLike, Exaggeration, Origin, Toward
from ._artists import ShadedImage, TernaryImage


def relief(
    z: ArrayLike,
    cmap: ColormapLike = TERRAIN,
    norm: Normalize | None = None,
    *,
    ax: Axes | None = None,
    drape: ArrayLike | None = None,
    amplitude: ArrayLike | None = None,
    coherence: ArrayLike | None = None,
    toward: Toward = "black",
    ambient: float = 0.0,
    azimuth: float = 315,
    altitude: float = 45,
    dx: float | None = None,
    dy: float | None = None,
    vert_exag: Exaggeration = None,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    **kwargs: Any,
) -> AxesImage:
    """Draw `cetmaps.shade_relief` as an image that still knows its data.

    ``fig.colorbar(image)`` shows the scale of the data, the cursor shows its values, and
    `set_cmap` and `set_clim` recolour the picture.

    Parameters
    ----------
    z, cmap, norm, drape, amplitude, coherence, toward, ambient
        As in `cetmaps.shade_relief`.
    azimuth, altitude, dx, dy, vert_exag, origin
        As in `cetmaps.hillshade`.
    ax : Axes, optional
        Where to draw. On Cartopy axes, pass the data's projection as ``transform=``, unless
        it has latitude and longitude coordinates.
    extent : (left, right, bottom, top), optional
        By default from the coordinates; else from `dx` and `dy`; else as in `imshow`.
    **kwargs
        For `imshow`, such as `interpolation`, `alpha` or `zorder`. `vmin` and `vmax` set the
        limits of the norm.
    """
    inputs = {"z": z, "drape": drape, "amplitude": amplitude, "coherence": coherence}
    light = {"azimuth": azimuth, "altitude": altitude, "ambient": ambient}
    sizes = {"dx": dx, "dy": dy, "vert_exag": vert_exag}
    parts = compose(
        inputs, cmap, norm, origin=origin, extent=extent, toward=toward, light=light | sizes
    )
    return _draw_scene(ax, *parts, origin, kwargs)


def cyclic(
    angle: ArrayLike,
    cmap: ColormapLike = PHASE,
    norm: Normalize | None = None,
    *,
    ax: Axes | None = None,
    amplitude: ArrayLike | None = None,
    coherence: ArrayLike | None = None,
    toward: Toward = "black",
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    **kwargs: Any,
) -> AxesImage:
    """Draw angles, faded by amplitude and coherence, with no false seam at any zoom.

    Parameters
    ----------
    angle : 2-D array_like or DataArray
        Of any range, or complex.
    cmap : Colormap, str, list of colours or array
        A cyclic map.
    norm : CyclicNorm, optional
        By default ``cyclic_norm()``: radians, with a period of 2π.
    amplitude, coherence, toward
        As in `cetmaps.colorize`.
    ax, origin, extent, **kwargs
        As in `relief`.
    """
    inputs = {"angle": angle, "amplitude": amplitude, "coherence": coherence}
    parts = compose(inputs, cmap, as_cyclic_norm(norm), origin=origin, extent=extent, toward=toward)
    return _draw_scene(ax, *parts, origin, kwargs)


def ternary(
    red: ArrayLike,
    green: ArrayLike,
    blue: ArrayLike,
    *,
    ax: Axes | None = None,
    clip: float = 0.0,
    norms: Sequence[Normalize | None] | None = None,
    basis: ArrayLike = TERNARY_BASIS,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    **kwargs: Any,
) -> AxesImage:
    """Draw `cetmaps.ternary`. The cursor shows the three bands' values.

    Parameters
    ----------
    red, green, blue, clip, norms, basis
        As in `cetmaps.ternary`.
    ax, origin, extent, **kwargs
        As in `relief`.
    """
    grids = Grids({"red": red, "green": green, "blue": blue}, origin).loaded()
    rgba = threads.render(Bands(grids, clip=clip, norms=norms, basis=basis), grids)
    image, arrange = _show(ax, rgba, place(grids, extent), origin, kwargs)
    image.__class__ = TernaryImage
    cast(TernaryImage, image).bands = arrange(
        np.dstack([grids.plain(name) for name in grids.layers])
    )
    return image


def _draw_scene(
    ax: Axes | None,
    scene: Scene,
    placement: Placement,
    cmap: Colormap,
    norm: Normalize,
    origin: Origin,
    options: dict[str, Any],
) -> AxesImage:
    limits = options.pop("vmin", None), options.pop("vmax", None)
    image, arrange = _show(ax, scene.values, placement, origin, options)
    if scene.values.ndim == 2:
        image.set(cmap=cmap, norm=norm, clim=limits)
        # imshow has set up all that the axes want of an image, and Cartopy's imshow cannot be
        # told which class to make. mplot3d changes its artists' class in the same way.
        image.__class__ = ShadedImage
        shaded = cast(ShadedImage, image)
        shaded.weight, shaded.light = (
            None if a is None else arrange(a) for a in (scene.weight, scene.light)
        )
        shaded.toward = scene.toward
    return image


def _show(
    ax: Any, values: Array, placement: Placement, origin: Origin, options: dict[str, Any]
) -> tuple[AxesImage, Callable[[Array], Array]]:
    """Draw a north-up array. Also return what lays another out as the image holds this one."""
    ax = plt.gca() if ax is None else ax
    options = options | {"origin": origin, "interpolation_stage": "rgba"}
    # Left to itself imshow counts in cells, with the y axis running as the rows do.
    options["extent"] = placement.extent if placement.given else None
    cells = None

    def arrange(array: Array) -> Array:
        array = placement.evened(array)[:: 1 if origin == "upper" else -1]
        if cells is None:
            return array
        taken = array.reshape(-1, *array.shape[2:])[np.ma.filled(cells, 0)]
        taken[np.ma.getmaskarray(cells)] = np.nan if array.ndim == 2 else 0
        return np.asarray(taken)

    if not hasattr(ax, "projection"):
        return ax.imshow(arrange(values), **{"aspect": placement.aspect} | options), arrange

    # Cartopy warps the array that it is given. Given the cells' numbers, it tells us how.
    from cartopy.crs import PlateCarree, Projection

    if placement.in_degrees:
        options.setdefault("transform", PlateCarree())
    _frame(ax, options, Projection)
    rows, columns = arrange(values).shape[:2]
    image = ax.imshow(np.arange(rows * columns).reshape(rows, columns), **options)
    cells = image.get_array()
    image.set_data(arrange(values))
    return image, arrange


def _frame(ax: Any, options: dict[str, Any], projection: type) -> None:
    """Zoom empty Cartopy axes to a regional grid, which would else be warped at global scale."""
    crs, extent = options.get("transform"), options["extent"]
    if isinstance(crs, projection) and extent and ax.get_autoscale_on() and not ax.has_data():
        regional = abs(extent[1] - extent[0]) < np.ptp(crs.x_limits) / 2  # type: ignore[attr-defined]
        if regional:
            ax.set_extent(extent, crs)
