"""Put a scene on matplotlib's axes, or on Cartopy's, as `imshow` would."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.image import AxesImage

from .._catalog.lookup import as_cmap
from .._messages import check_keywords
from .._pipeline.placement import Placement, bounds, in_system, light_for, place
from .._pipeline.scene import Recipe, Scene
from .._raster.crs import from_crs
from .._raster.stack import Stack
from .._raster.windows import is_a
from ._scene_image import SceneImage


def draw(
    function: Callable[..., Any], stack: Stack, recipe: Recipe, arguments: Mapping[str, Any]
) -> SceneImage:
    """Draw a stack, given the arguments of the public `function`."""
    options = dict(arguments["kwargs"])
    known = [name[4:] for name in dir(AxesImage) if name.startswith("set_")]
    known += ["aspect", "colorizer", *inspect.signature(function).parameters]
    check_keywords(function.__name__, options, known)
    colorizer, alpha = options.get("colorizer"), options.pop("alpha", None)
    if colorizer and recipe.colors:
        own = recipe.colors
        default = inspect.signature(function).parameters["cmap"].default
        if own.cmap is not default or {arguments["norm"], own.vmin, own.vmax} != {None}:
            raise ValueError("a colorizer holds the map and the norm; leave out the others")
        recipe = recipe._replace(colors=replace(own, cmap=colorizer.cmap, norm=colorizer.norm))
    if np.ndim(alpha):
        stack = stack.replaced("alpha", alpha)

    ax: Any = plt.gca() if arguments["ax"] is None else arguments["ax"]
    if ax.name == "3d":
        raise ValueError("ax must be flat; for a surface, pass shade_relief(z) as its facecolors")
    placement = place(stack, arguments["extent"], recipe.light)
    if not placement.given:  # as in imshow, the y axis runs as the rows do
        height, width = stack.shape
        ends = (height - 0.5, -0.5)[:: 1 if stack.origin == "upper" else -1]
        placement = placement._replace(extent=(-0.5, width - 0.5, ends[0], ends[1]))
    is_map = is_a(ax, "cartopy.mpl.geoaxes", "GeoAxes")
    if is_map:
        placement, recipe = _project(ax, stack, placement, recipe, options)
    if recipe.light:
        recipe = recipe._replace(light=light_for(stack, placement, recipe.light))
    scene = Scene(stack, recipe)

    if scene.coloring and scene.coloring.scale and not colorizer:
        options |= {"cmap": as_cmap(scene.coloring.colors.cmap), "norm": scene.coloring.scale.norm}
    aspect = options.pop("aspect", None if is_map else placement.aspect)
    options |= {"origin": "lower" if stack.layout.flip_rows else "upper"}
    options |= {"interpolation_stage": "rgba", "extent": placement.extent}
    image = SceneImage(
        ax, scene, placement, alpha, **{"resample": mpl.rcParams["image.resample"]} | options
    )
    if aspect is not None:
        ax.set_aspect(aspect)
    if image.get_clip_path() is None:
        image.set_clip_path(ax.patch)
    # A map that shows something already keeps its frame.
    kept = placement.page and ax.has_data() and not ax.ignore_existing_data_limits
    frame = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()} if kept else {}
    image.set_extent(placement.extent)
    for name, limits in frame.items():
        getattr(ax, f"set_{name}")(limits, auto=None)
    ax.add_image(image)
    if arguments["ax"] is None and scene.coloring:
        plt.sci(image)
    return image


def _project(
    ax: Any, stack: Stack, placement: Placement, recipe: Recipe, options: dict[str, Any]
) -> tuple[Placement, Recipe]:
    """Place a grid on a map, and turn the light with the page. This may locate the stack."""
    from cartopy import crs

    own = stack.geometry.system if stack.geometry else None
    declared = options.pop("transform") if isinstance(options.get("transform"), crs.CRS) else None
    if "transform" in options or not (declared or (own and own.on_globe)):
        return placement, recipe
    page = from_crs(ax.projection)
    system = own if own and own.crs and not declared else from_crs(declared or crs.PlateCarree())
    limits = np.array([*ax.projection.x_limits, *ax.projection.y_limits])
    if (
        system.matches(page)
        and limits[0] <= min(placement.extent[:2])
        and max(placement.extent[:2]) <= limits[1]
    ):
        return placement, recipe
    geometry = in_system(placement, stack.shape, system)
    left, right, bottom, top = placement.extent
    # A bare array with an exaggeration of its own keeps its unit cells.
    if left < right and bottom < top and (own or not recipe.light or recipe.light.automatic):
        stack.geometry = geometry
        recipe = recipe._replace(page=page)
    box = np.clip(bounds(geometry, page), limits[[0, 0, 2, 2]], limits[[1, 1, 3, 3]])
    if not (box[0] < box[1] and box[2] < box[3]):  # the grid is off the map
        return Placement(tuple(limits), 1.0, True, geometry, page), recipe._replace(page=None)
    # The lattice falls just short of a map's rim.
    near = np.abs(box - limits) < 0.02 * np.repeat([box[1] - box[0], box[3] - box[2]], 2)
    return Placement(tuple(np.where(near, limits, box)), 1.0, True, geometry, page), recipe
