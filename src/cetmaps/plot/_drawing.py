"""Put a scene on matplotlib's axes, or on Cartopy's, as `imshow` would."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.dates import ConciseDateFormatter
from matplotlib.image import AxesImage

from .._base.messages import check_keywords, warn
from .._base.types import ColormapLike
from .._pipeline.options import Colors
from .._pipeline.placement import Placement, bounds, counted, in_crs, light_for, place
from .._pipeline.scene import Options, Scene
from .._raster.crs import as_crs
from .._raster.ground import may_be_degrees
from .._raster.stack import Stack
from ._axes import counts_pixels, is_projected, keeping_limits
from ._grid_image import GridImage

_NEAR_EDGE = 0.02  # of the extent: the lattice that finds it falls this short of a map's edge


def with_colorizer(colors: Colors, default: ColormapLike, kwargs: Mapping[str, Any]) -> Colors:
    """Take the map and the norm from the keyword `colorizer`, if it is given."""
    if (colorizer := kwargs.get("colorizer")) is None:
        return colors
    if colors.cmap is not default or {colors.norm, colors.vmin, colors.vmax} != {None}:
        raise ValueError("a colorizer holds the map and the norm; leave out the others")
    return replace(colors, cmap=colorizer.cmap, norm=colorizer.norm)


def keywords_of(function: Callable[..., Any]) -> list[str]:
    """Return the keywords of a function that passes those of `imshow` on."""
    properties = [name.removeprefix("set_") for name in dir(AxesImage) if name.startswith("set_")]
    return [*properties, "aspect", "colorizer", *inspect.signature(function).parameters]


def draw(
    function: Callable[..., Any],
    stack: Stack,
    options: Options,
    axes: Any,
    extent: Sequence[float] | None,
    kwargs: dict[str, Any],
) -> GridImage:
    """Draw a stack for a public `function`, whose other keywords are the artist's properties."""
    check_keywords(function.__name__, kwargs, keywords_of(function))
    alpha = kwargs.pop("alpha", None)
    if np.ndim(alpha):
        stack = stack.replaced("alpha", alpha)

    ax: Any = plt.gca() if axes is None else axes
    if ax.name == "3d":
        raise ValueError("ax must be flat; for a surface, pass shade_relief(z) as its facecolors")
    if counts_pixels(ax):
        bare = {n: g._replace(geometry=None, orientation=None) for n, g in stack.grids.items()}
        norm = options.colors.norm if isinstance(options.colors, Colors) else None
        stack = Stack(bare, "lower", norm, stack.resampling)
    placement = counted(stack, place(stack, extent, None if counts_pixels(ax) else options.light))
    if is_map := is_projected(ax):
        placement, options = _project(ax, stack, placement, options, kwargs)
    if options.light:
        options = options._replace(light=light_for(stack, placement, options.light))
    scene = Scene(stack, options)

    if scene.coloring and kwargs.get("colorizer") is None:
        kwargs |= {"cmap": scene.coloring.cmap, "norm": scene.coloring.norm}
    aspect = kwargs.pop("aspect", None if is_map else placement.aspect or "auto")
    kwargs |= {"origin": "lower" if stack.orientation.flip_rows else "upper"}
    kwargs |= {"interpolation_stage": "rgba", "extent": placement.extent}
    kwargs.setdefault("resample", mpl.rcParams["image.resample"])
    image = GridImage(ax, scene, placement, alpha, **kwargs)
    if aspect is not None:
        ax.set_aspect(aspect)
    if image.get_clip_path() is None:
        image.set_clip_path(ax.patch)
    # A map that shows something already keeps its frame.
    kept = placement.page and ax.has_data() and not ax.ignore_existing_data_limits
    with keeping_limits(ax) if kept else nullcontext():
        image.set_extent(placement.extent)
    ax.add_image(image)
    if stack.geometry and extent is None and not is_map:
        _show_dates(ax, stack)
    if axes is None and scene.coloring:
        plt.sci(image)
    return image


def _show_dates(ax: Any, stack: Stack) -> None:
    """Give a time axis the ticks of dates."""
    for axis, attrs in zip((ax.xaxis, ax.yaxis), stack.reference.axes, strict=True):
        if attrs.get("dates"):
            axis.axis_date()
            axis.set_major_formatter(ConciseDateFormatter(axis.get_major_locator()))


def _project(
    ax: Any, stack: Stack, placement: Placement, options: Options, kwargs: dict[str, Any]
) -> tuple[Placement, Options]:
    """Place a grid on a map, and turn the light with the page. This may locate the stack."""
    import cartopy.crs as ccrs

    declared = kwargs.pop("transform") if isinstance(kwargs.get("transform"), ccrs.CRS) else None
    own = stack.geometry.crs if stack.geometry else None
    if stack.geometry and not declared and "transform" not in kwargs:
        if stack.geometry.on_globe and placement.extent == bounds(stack.geometry):
            located = stack.geometry.located
            own, placement = located.crs, Placement(bounds(located), geometry=located)
        elif stack.geometry.lacks_crs:
            warn(
                f"{stack.name} has lost its grid_mapping, so its projected or rotated coordinates "
                'may be misplaced; open the file with decode_coords="all", or pass transform='
            )
        elif may_be_degrees(stack.geometry) and not as_crs(ax.projection).degrees:
            warn(
                f"{stack.name} has no CRS, so its coordinates are taken for those of the map; if "
                "they are degrees, pass transform=cartopy.crs.PlateCarree()"
            )
    if "transform" in kwargs or not (declared or (own and own.on_globe)):
        return placement, options
    page = as_crs(ax.projection)
    crs = own if own and own.pyproj and not declared else as_crs(declared or ccrs.PlateCarree())
    limits = np.array([*ax.projection.x_limits, *ax.projection.y_limits])
    left, right, bottom, top = placement.extent
    if crs.matches(page) and limits[0] <= min(left, right) and max(left, right) <= limits[1]:
        return placement, options
    geometry = in_crs(placement, stack.shape, crs)
    # A bare array with an exaggeration of its own keeps its unit cells.
    if left < right and bottom < top and (own or not options.light or options.light.automatic):
        stack.geometry = geometry
        options = options._replace(page=page)
    box = np.clip(bounds(geometry, page), limits[[0, 0, 2, 2]], limits[[1, 1, 3, 3]])
    if not (box[0] < box[1] and box[2] < box[3]):  # the grid is off the map
        return Placement(tuple(limits), 1.0, True, geometry, page), options._replace(page=None)
    near = np.abs(box - limits) < _NEAR_EDGE * np.repeat([box[1] - box[0], box[3] - box[2]], 2)
    return Placement(tuple(np.where(near, limits, box)), 1.0, True, geometry, page), options
