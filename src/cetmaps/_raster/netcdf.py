"""The reader of netCDF files, which opens them with xarray.

A path must give the same picture as the variable opened with xarray, so it is read as that
DataArray. GDAL would lose the order of the axes, their units and uneven coordinates.
"""

import importlib.util
import math
import os
import posixpath
import re
import warnings
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from .._base.types import Array
from . import axes, coordinates, dataarrays, truncation, units
from .bands import UnreadableError
from .grid import Grid
from .orientation import UPRIGHT
from .windows import Window, Windowed, slices

_GDAL_NAME = re.compile(r'NETCDF:"?(?P<path>.+?)"?(:(?P<variable>[^:"\\]+))?', re.IGNORECASE)
_CLASSIC, _HDF5 = b"CDF", b"\x89HDF"
_READ_BY_SCIPY = b"CDF\x01", b"CDF\x02"
_OTHER_HDF5 = (".h5", ".hdf5", ".he5", ".bag", ".kea")  # whose georeference only GDAL knows
# A variable of up to this many cells is loaded at once, so that its file does not stay open.
_LOADED = 2**22


def split_name(name: str) -> tuple[str, str | None]:
    """Return the path and the variable in a name such as ``NETCDF:"file.nc":z``, or in a path."""
    parts = _GDAL_NAME.fullmatch(name)
    if parts and os.path.isfile(parts["path"]):
        return parts["path"], parts["variable"]
    return name, None


def open_variable(path: str, variable: str | None) -> Any:
    """Return a variable as a lazy DataArray, or None if the file is one for GDAL to read."""
    if not _can_open(path):
        return None
    truncation.check_netcdf(path)
    group, _, variable = (variable or "").strip("/").rpartition("/")
    # xarray opens the file again when values are read, until the array is no longer in use.
    with _open_dataset(path, group) as dataset:
        if not dataset.data_vars and not variable:  # GDAL finds what its groups hold
            return None
        if {"x_range", "y_range", "dimension", "z"} <= set(dataset.variables):
            return _from_gmt3(dataset)
        array = _with_coordinates(dataset, _chosen(path, dataset, variable))
    has_relatives = group or "/" in str(array.encoding.get("coordinates"))
    return _with_relatives(path, group, array) if has_relatives else array


def read(path: str, array: Any, band: int | None, image: bool) -> Grid:
    """Return the grid of `open_variable`'s result, with north up as GDAL would give it."""
    array = _plane(path, array, band, image)
    large = array.size > _LOADED and array.ndim == 2
    grid = dataarrays.read(path, array, True, image, _OnDisk(array.variable) if large else None)
    orientation, names = grid.orientation or UPRIGHT, grid.axes[1].get("names")
    grid = grid._replace(bottom_up=False, labels=None, files=(Path(path),))
    if names and grid.geometry is None:  # a table, whose first row is where the caller puts it
        return grid
    if orientation.flip_rows is None:  # without a y, xarray and GDAL both put row 0 at the bottom
        orientation = orientation._replace(flip_rows=True)
    if names:
        grid = grid._replace(axes=(grid.axes[0], axes.counted_backward(grid.axes[1], len(names))))
    return grid._replace(values=orientation.upright(grid.values), orientation=UPRIGHT)


class _OnDisk(Windowed):
    """A 2-D variable of xarray, of which only the windows that are asked for are read."""

    def __init__(self, variable: Any) -> None:
        self._variable, self.shape, self.dtype = variable, variable.shape, variable.dtype

    def read(self, window: Window) -> Array:
        """Return the values in a window."""
        return np.asarray(dataarrays.data_of(self._variable[slices(window)]))


def _can_open(path: str) -> bool:
    """Tell whether a file is netCDF, and xarray is installed with a library for its version."""
    if not os.path.isfile(path) or path.lower().endswith(_OTHER_HDF5):
        return False
    with open(path, "rb") as file:  # the first bytes tell the format, whatever the extension is
        signature = file.read(4)
    installed = importlib.util.find_spec
    if not (signature.startswith((_CLASSIC, _HDF5)) and installed("xarray")):
        return False
    has_h5netcdf = installed("h5netcdf") and installed("h5py")
    return bool(signature in _READ_BY_SCIPY or installed("netCDF4") or has_h5netcdf)


def _open_dataset(path: str, group: str, **options: Any) -> Any:
    """Open a dataset with its grid mappings. Times stay numbers if xarray cannot decode them."""
    import xarray

    options = {"decode_coords": "all", "decode_timedelta": False, "cache": False, **options}
    if group:
        options["group"] = group
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they are mostly about the file's other variables
        try:
            try:
                return xarray.open_dataset(path, **options)
            except (ValueError, OverflowError):
                return xarray.open_dataset(path, decode_times=False, **options)
        except (OSError, ValueError, RuntimeError) as error:
            remedy = f"check that it has a group {group!r}" if group else "copy or make it again"
            raise UnreadableError(
                f"cannot open {path} as netCDF; {remedy} (xarray: {error})"
            ) from None


def _from_gmt3(dataset: Any) -> Any:
    """Return the grid of a file in GMT's old format, which lists its cells from the north-west."""
    width, height = dataset["dimension"].values
    pixel_registered = bool(dataset["z"].attrs.get("node_offset"))
    coords = {}
    for dim, count in ("y", height), ("x", width):
        ends = dataset[f"{dim}_range"]
        first, last = ends.values
        centers = np.linspace(first, last, count)
        if pixel_registered:
            centers = np.linspace(first, last, 2 * count + 1)[1::2]
        coords[dim] = (dim, centers, _gmt3_attrs(ends))
    z = dataset["z"]
    attrs = _gmt3_attrs(dataset["z_range"]) if "z_range" in dataset else {}
    array = type(z)(z.values.reshape(height, width)[::-1], coords, ("y", "x"), "z", attrs)
    array.encoding = z.encoding
    return array


def _gmt3_attrs(ends: Any) -> dict[str, str]:
    """Return the name and the unit that GMT writes in one, as in "longitude [degrees_east]"."""
    text = str(ends.attrs.get("units", "")).strip()
    if both := re.fullmatch(r"(.*?)\s*\[(.+)\]", text):
        return {"long_name": both[1], "units": both[2]}
    if text in ("", "x", "y", "z") or text.startswith("user_"):  # GMT's defaults
        return {}
    # Before GMT 4, the text was the unit alone.
    return {"units": text} if units.meters(text) or units.degrees(text) else {"long_name": text}


def _chosen(path: str, dataset: Any, variable: str | None) -> Any:
    """Return the variable that is asked for, or else the file's only grid."""
    grids = [
        str(name)
        for name, array in dataset.data_vars.items()
        if sum(length > 1 for length in array.shape) >= 2 and array.dtype.kind in "biufc"
        if not axes.geographic(array) and not re.search(r"bo?u?nds|vertices", str(name))
    ]
    grids = grids or [str(name) for name, array in dataset.data_vars.items() if array.ndim >= 2]
    if variable and variable in dataset.variables:
        return dataset[variable]
    if variable:
        raise ValueError(f"{path} has no variable {variable!r}; its grids are {', '.join(grids)}")
    if len(grids) == 1:
        return dataset[grids[0]]
    if not grids:
        raise ValueError(
            f"{path} holds no variable of two dimensions. Points and unstructured meshes must be "
            "gridded first, and a variable in a group is named as group/variable."
        )
    raise ValueError(
        f"{path} holds several grids; name one of {', '.join(grids)}, as in "
        f"--variable {grids[0]} or NETCDF:{path}:{grids[0]}"
    )


def _with_coordinates(dataset: Any, array: Any) -> Any:
    """Attach to a variable the longitude, latitude and CRS that xarray leaves in the dataset."""
    bare = {dim for dim in array.dims if dim not in array.coords}
    found = {
        name: other.variable
        for name, other in dataset.data_vars.items()
        if other.dims and set(other.dims) <= set(array.dims) and name != array.name
        if axes.geographic(other) and (other.ndim > 1 or set(other.dims) & bare)
    }
    mapping = coordinates.mapping_name(array)
    if mapping in dataset.variables:  # it is left if it has a dimension, as GMT's has
        found[mapping] = ((), 0, dataset[mapping].attrs)
    return array.assign_coords(found)


def _with_relatives(path: str, group: str, array: Any) -> Any:
    """Attach the coordinates and the grid mapping that lie in other groups (CF section 2.7).

    A name is a path from the variable's group, or is sought there and then in each parent.
    """
    here = PurePosixPath("/", group)
    with _open_dataset(path, group, decode_coords=False) as dataset:
        attrs = dataset[array.name].attrs
    mapping = str(attrs.get("grid_mapping", ""))
    for name in *array.dims, *f"{attrs.get('coordinates', '')} {mapping}".replace(":", " ").split():
        for parent in [here] if "/" in name else here.parents:
            place = PurePosixPath(posixpath.normpath(parent / name))
            if place.name in array.coords:
                break
            with (
                suppress(UnreadableError, KeyError),
                _open_dataset(path, str(place.parent)) as other,
            ):
                found = other.variables[place.name]
                if found.sizes.items() <= array.sizes.items():
                    array = array.assign_coords({place.name: found})
    return array.assign_attrs(grid_mapping=re.sub(r"\S*/", "", mapping)) if mapping else array


def _plane(path: str, array: Any, band: int | None, image: bool) -> Any:
    """Select one map. Bands are counted through the extra dimensions, as GDAL counts them."""
    if array.ndim < 2:
        raise ValueError(f"{array.name} in {path} has the dimensions {array.dims}, but needs two")
    in_planes = {dim for c in array.coords.values() if c.ndim == 2 for dim in c.dims}

    def likeness_to_map(dim: Any) -> tuple[bool, bool, bool]:
        return array.sizes[dim] > 1, bool(axes.direction(array, dim)), dim in in_planes

    of_map = sorted(array.dims, key=likeness_to_map)[-2:]  # of dimensions alike, the last two
    sizes = {dim: length for dim, length in array.sizes.items() if dim not in of_map}
    count = math.prod(sizes.values())
    has_times = any(axes.is_time(array[dim]) for dim, length in sizes.items() if length > 1)
    if band is None and image and count in (3, 4) and not has_times:
        return array.squeeze([dim for dim, length in sizes.items() if length == 1])
    if band is None and count > 1:
        raise ValueError(
            f"{array.name} in {path} has {count} bands along {sizes}, where one is needed; "
            "choose it with --band, or with .isel() after opening the file with xarray"
        )
    if not 1 <= (band := 1 if band is None else band) <= count:
        raise ValueError(f"{path} has no band {band}; it has {count}")
    position = dict(zip(sizes, np.unravel_index(band - 1, tuple(sizes.values())), strict=True))
    told = {c.dims[0] for c in array.coords.values() if c.ndim == 1}
    steps = {d: f"{position[d] + 1} of {n}" for d, n in sizes.items() if n > 1 and d not in told}
    return array.isel(position).assign_coords(steps)
