"""Labels, a colorbar or a legend, from what a picture's grids declare."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from .._norms.cyclic import CyclicNorm
from .._pipeline.ternary import NAMES
from .._raster import units
from .._raster.geometry import Rectilinear
from .._raster.grid import Grid
from .._raster.sources import three_bands
from ._grid_image import GridImage
from ._legends import color_wheel

_SHORT = {
    "degrees_east": "°E",
    "degrees_north": "°N",
    "degrees": "°",
    "metre": "m",
    "metres": "m",
    "meters": "m",
}


def finish(image: AxesImage, array: Any, colorbar: bool) -> AxesImage:
    """Label the axes of a scene's image, and add its colorbar or wheel."""
    assert isinstance(image, GridImage)
    scene, ax = image._scene, image.axes
    if ax.name == "rectilinear":
        x, y = _axis_labels(scene.stack, array)
        ax.set_xlabel(x, parse_math=False)
        ax.set_ylabel(y, parse_math=False)
        if ax.get_xscale() == ax.get_yscale() == "linear":
            ax.ticklabel_format(useOffset=False, scilimits=(-5, 8))
            ax.locator_params(nbins=5)
    if not (colorbar and (coloring := scene.coloring)):
        return image
    grid = scene.stack.grids[coloring.source]
    norm: Any = image.norm
    cyclic = isinstance(norm, CyclicNorm)
    label = _label(grid, cyclic and units.angle_factor(grid.unit, norm.period) != 1)
    if cyclic and coloring.modulated:
        legend, (name, limits) = beside(image), coloring.fading
        color_wheel(
            image.cmap, norm, ax=legend, toward=coloring.colors.toward, radial=limits, label=name
        )
        legend.set_title(label, size="small", pad=14, parse_math=False)
    else:
        statistics = scene.statistics[coloring.source]
        below, above = (
            not cyclic and beyond
            for beyond in (statistics.low < norm.vmin, statistics.high > norm.vmax)
        )
        extend = ["neither", "min", "max", "both"][int(below) + 2 * int(above)]
        bar = ax.figure.colorbar(image, ax=ax, extend=extend, aspect=28, pad=0.03)
        bar.set_label(label, parse_math=False)
        if grid.down and not cyclic:
            bar.ax.invert_yaxis()
    return image


def beside(image: Any) -> Axes:
    """Return small axes to the right of an image's, for which those make room."""
    ax = image.axes
    if ax.get_figure(root=True).get_layout_engine() is None:
        box = ax.get_position(original=True)
        ax.set_position([box.x0, box.y0, 0.76 * box.width, box.height])
    legend: Axes = ax.inset_axes([1.1, 0.25, 0.24, 0.5])
    return legend


def band_names(array: Any, others: list[Any]) -> list[str]:
    """Return the names of three bands: one array's, or this and two others."""
    names = array.attrs.get("long_name")
    if not others and np.shape(names) == (3,):
        return list(map(str, names))
    found = []
    for band, color in zip([array, *others] if others else three_bands(array), NAMES, strict=True):
        keys = [
            f"{d} {v.item()}" if v.dtype.kind in "iuf" else str(v.item())
            for d in array.dims
            if not others
            and (v := band.coords.get(d)) is not None
            and not v.ndim
            and array.sizes[d] > 1
        ]
        own = getattr(band, "attrs", {}).get("long_name") or getattr(band, "name", None)
        found.append(str(own if others and own else next(iter(keys), color)))
    return found


def _label(grid: Grid, converted: bool) -> str:
    name = grid.attrs.get("long_name") or str(grid.attrs.get("standard_name", "")).replace("_", " ")
    return _with_unit(name, None if converted else grid.unit)


def _with_unit(name: Any, unit: Any) -> str:
    return f"{name} ({_SHORT.get(unit, unit)})".strip() if unit and unit != "1" else str(name)


def _axis_labels(stack: Any, array: Any) -> list[str]:
    geometry = stack.geometry
    if geometry and geometry.crs.degrees:
        defaults = [("longitude", "°E"), ("latitude", "°N")]
    else:
        length = geometry and geometry.crs.unit
        unit = {1.0: "m", 1000.0: "km", 0.305: "ft"}.get(round(length or 0, 3))
        defaults = [("x", unit), ("y", unit)]  # type: ignore[list-item]
    if geometry and not isinstance(geometry, Rectilinear):
        return [_with_unit(*default) for default in defaults]
    plane = array if array.ndim == 2 or "red" not in stack.layers else three_bands(array)[0]
    dims = [dim for dim in plane.dims if plane.ndim == 2 or plane.sizes[dim] > 1][-2:]
    labels = []
    for dim, (name, unit) in zip(
        dims[:: 1 if stack.orientation.swapped else -1], defaults, strict=False
    ):
        attrs = plane[dim].attrs
        fallback = name if name.startswith("l") else dim
        labels.append(_with_unit(attrs.get("long_name", fallback), attrs.get("units", unit)))
    return [*labels, "", ""][:2]
