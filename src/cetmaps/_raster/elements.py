"""The reader of HoloViews images.

The result of an operation has the element's own key dimensions, so its grid is laid out as the
page is: the first key dimension runs to the right, and the second up. That may put north on the
right, as hvPlot does if an array lists x before y. The geometry then tells where north is.
"""

from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from . import arrays, axes, dataarrays, mesh
from .crs import CRS, as_crs
from .geometry import Geometry, Rectilinear, axis
from .grid import Grid
from .orientation import Orientation
from .windows import is_a


class Variable(NamedTuple):
    """One value dimension of an Image."""

    element: Any
    dimension: Any


def read(name: str, variable: Variable) -> Grid:
    """Return the grid that the Image holds, with what its dimensions declare."""
    element, dimension = variable
    if is_a(element.data, "xarray", "Dataset") and dimension.name in element.data:
        grid = _from_xarray(name, element.data[dimension.name], element.kdims)
    else:
        grid = _from_values(name, element, dimension)
    if dimension.nodata is not None:
        grid = grid.with_nodata([dimension.nodata])
    return grid._replace(attrs={**grid.attrs, "units": dimension.unit or grid.unit})


def _from_xarray(name: str, array: Any, kdims: list[Any]) -> Grid:
    """Read the DataArray behind an element, which keeps its CRS and stays lazy."""
    across, up = (array[kdim.name].dims[0] for kdim in kdims)
    array = array.squeeze([dim for dim in array.dims if dim not in (across, up)])
    array = array.transpose(up, across)
    for kdim in kdims:
        if kdim.unit:
            array = array.assign_coords({kdim.name: array[kdim.name].assign_attrs(units=kdim.unit)})
    grid = dataarrays.read(name, array, planar=True, image=False)._replace(labels=None)
    x, y = (array[kdim.name].values for kdim in kdims)
    as_page = Orientation(flip_rows=bool(y[0] < y[-1]), flip_columns=bool(x[0] > x[-1]))
    geometry = grid.geometry
    if geometry is not None and grid.orientation is not None and grid.orientation != as_page:
        cells = np.indices(geometry.shape, sparse=True)
        east, north = (as_page.upright(grid.orientation.restore(c)) for c in geometry.xy(*cells))
        geometry = _turned(east, north, geometry.crs) if geometry.is_map else None
    return grid._replace(orientation=as_page, geometry=geometry)


def _from_values(name: str, element: Any, dimension: Any) -> Grid:
    """Read an element of plain arrays. HoloViews gives them with both coordinates rising."""
    grid = arrays.read(name, element.dimension_values(dimension, flat=False))
    grid = grid._replace(orientation=Orientation(flip_rows=True))
    across, up = (element.dimension_values(kdim, expanded=False) for kdim in element.kdims)
    if across.dtype.kind not in "iuf" or up.dtype.kind not in "iuf":
        return grid
    x, y = (SimpleNamespace(name=k.name, attrs={"units": k.unit}) for k in element.kdims)
    north_is_right = axes.direction_of(x) == "y" and axes.direction_of(y) == "x"
    crs = axes.implied_crs(y, x) if north_is_right else axes.implied_crs(x, y)
    if getattr(element, "crs", None) is not None:  # an element of GeoViews
        crs = as_crs(element.crs)
    if not north_is_right:
        return grid._replace(geometry=Rectilinear(axis(across), axis(up[::-1]), crs))
    north, east = np.meshgrid(across, up[::-1], copy=False)
    return grid._replace(geometry=_turned(east, north, crs))


def _turned(east: Any, north: Any, crs: CRS) -> Geometry | None:
    """Return the geometry of a map whose north is not up the page."""
    return mesh.as_stored(east, north, crs) if min(east.shape) > 1 else None
