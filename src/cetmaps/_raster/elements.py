"""The reader of HoloViews images."""

from typing import Any, NamedTuple

from . import arrays, coordinates, dataarrays, units
from .crs import CRS, as_crs
from .geometry import Rectilinear, axis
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
    across, up = element.kdims
    if is_a(element.data, "xarray", "Dataset") and dimension.name in element.data:
        array = element.data[dimension.name].squeeze(
            [
                d
                for d, n in element.data[dimension.name].sizes.items()
                if n == 1 and d not in (across, up)
            ]
        )
        array = array.transpose(*(array[d.name].dims[0] for d in (up, across)))
        for d, direction in (across, "X"), (up, "Y"):
            said = {"axis": direction} | ({"units": d.unit} if d.unit else {})
            array = array.assign_coords({d.name: array[d.name].assign_attrs(said)})
        grid = dataarrays.read(name, array, planar=True, image=False)._replace(labels=None)
    else:
        # HoloViews hands the values out with both coordinates rising.
        grid = arrays.read(name, element.dimension_values(dimension, flat=False))
        grid = grid._replace(orientation=Orientation(flip_rows=True), geometry=_geometry(element))
    if dimension.nodata is not None:
        grid = grid.with_nodata([dimension.nodata])
    return grid._replace(attrs={**grid.attrs, "units": dimension.unit or grid.unit})


def _geometry(element: Any) -> Rectilinear | None:
    across, up = element.kdims
    x, y = (element.dimension_values(d, expanded=False) for d in element.kdims)
    if x.dtype.kind not in "iuf" or y.dtype.kind not in "iuf":
        return None
    degrees = all(
        coordinates.names_degrees(direction, d.name, d.unit) or units.degrees(d.unit) == 1
        for direction, d in zip("xy", (across, up), strict=True)
    )
    crs = CRS(None, degrees, None if degrees else units.meters(across.unit))
    declared = getattr(element, "crs", None)  # GeoViews'
    return Rectilinear(axis(x), axis(y[::-1]), crs if declared is None else as_crs(declared))
