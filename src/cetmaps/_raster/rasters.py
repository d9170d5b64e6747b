"""The reader of files: netCDF through xarray, ``.npy``, text, and any other raster through GDAL."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._base.guard import note_inputs
from .._base.messages import warn
from .._base.types import Array
from . import axes, dataarrays, georeference, mesh, netcdf, stale, text, truncation
from .bands import Band, File, channels, open_raster
from .crs import CRS, as_crs
from .encoding import RANGE_KEYS, Encoding
from .geometry import Geometry
from .grid import Grid
from .orientation import Orientation

_GDAL_NAME = re.compile(r"[A-Za-z0-9_]{2,}:|/vsi")  # as in NETCDF:file.nc:z or /vsizip/a.zip/z.tif
_SELF_CONTAINED = ("GTiff", "PNG", "JPEG")  # drivers whose files name no other raster
# The attributes of CF that GDAL and rioxarray carry over as tags.
_CF_TAGS = (
    *("units", "positive", "standard_name", "long_name", "missing_value", *RANGE_KEYS),
    *("flag_values", "flag_masks", "flag_meanings"),
)
_ZERO_CELSIUS, _FARTHEST_CELSIUS = 273.15, 140  # no weather is as far from zero as this


class Raster(NamedTuple):
    """A file, with what its user knows of it."""

    path: str | os.PathLike[str]
    band: int | None = None
    """Counted from 1. By default the only one or, for an image, all."""
    nodata: float | None = None
    variable: str | None = None
    """The variable of a netCDF file, or the column of a table. By default its only grid."""
    options: Mapping[str, Any] | None = None
    """GDAL's options for opening the file, such as the level of an overview."""


def read(raster: Raster, image: bool) -> Grid:
    """Return a band of a file or, if it may be an `image` and is one, its colours."""
    (path, variable), nodata = _path_and_variable(raster), raster.nodata
    if path.lower().endswith(".npy") and variable is None:
        grid = Grid(_npy(Path(path), raster.band, image), files=(Path(path),))
        if raster.band and np.load(path, mmap_mode="r").ndim == 3:
            grid = grid._replace(attrs={"selection": (("band", str(raster.band), ""),)})
    elif (array := netcdf.open_variable(path, variable)) is not None:
        grid = netcdf.read(path, array, raster.band, image)
        source = raster._replace(path=os.path.abspath(path), variable=variable)
        grid = grid._replace(source=source._asdict())
        if nodata is not None:
            nodata = dataarrays.unpacked(array, nodata)
    elif text_file := text.open_text(path):
        grid = text.read(text_file, raster.band, variable)
    else:
        file = _open(path, variable, raster.options)
        truncation.check_raster(file.dataset)
        grid = _dataset(file, path, variable, raster.band, image)
        grid = grid._replace(source=raster._replace(path=file.path, variable=None)._asdict())
    note_inputs(grid.files)
    return grid if nodata is None else grid.with_nodata([nodata])


def as_dataarray(raster: Raster) -> Any:
    """Return the variable of a netCDF file with all its dimensions, or None for another file."""
    return netcdf.open_variable(*_path_and_variable(raster))


def band_meanings(raster: Raster) -> list[str]:
    """Return what each band of a file is: a colour such as "red", or else any other word."""
    path, variable = _path_and_variable(raster)
    if raster.band is not None:
        return ["gray"]
    if path.lower().endswith(".npy"):
        array = _npy(Path(path), None, image=True)
        return ["unnamed"] * (array.shape[2] if array.ndim == 3 else 1)
    if (array := netcdf.open_variable(path, variable)) is not None:
        return dataarrays.band_meanings(array)
    if text.open_text(path):
        return ["gray"]
    return [meaning.name for meaning in _open(path, variable).dataset.colorinterp]


def _path_and_variable(raster: Raster) -> tuple[str, str | None]:
    """Return the path of a file that exists, or a name that only GDAL can resolve."""
    path, variable = netcdf.split_name(os.fspath(raster.path))
    if not os.path.exists(path) and not _GDAL_NAME.match(path):
        raise FileNotFoundError(f"there is no file {path}")
    return path, raster.variable or variable


def _open(path: str, variable: str | None, options: Mapping[str, Any] | None = None) -> File:
    """Open a raster with GDAL, or the subdataset that holds a variable."""
    file = File(path, options)
    parts = {name.rpartition(":")[2].lstrip("/"): name for name in file.dataset.subdatasets}
    if variable is None and not file.dataset.count:
        raise ValueError(f"{path} holds several grids; name one: {', '.join(parts.values())}")
    if variable is None or (not parts and file.dataset.tags(1).get("NETCDF_VARNAME") == variable):
        return file
    if variable.lstrip("/") not in parts:
        known = f"its grids are {', '.join(parts)}" if parts else "it holds only bands"
        raise ValueError(f"{path} has no variable {variable!r}; {known}")
    return File(parts[variable.lstrip("/")])


def _dataset(file: File, path: str, variable: str | None, band: int | None, image: bool) -> Grid:
    """Return the grid of one band of an open raster, or of the bands of an image."""
    dataset = file.dataset
    # In an archive, a netCDF-4 file may fall to the driver for HDF5.
    if dataset.driver == "netCDF" or (dataset.driver == "HDF5Image" and ".nc" in path):
        warn(
            f"{path} is read by GDAL, which ignores the order and the units of its axes. They are "
            "honoured if xarray and netCDF4 are installed (the 'netcdf' extra), the file is local "
            "and unpacked, and a variable in a group is named."
        )
    meanings = [meaning.name for meaning in dataset.colorinterp]
    count = 1 if meanings[1:] == ["alpha"] and band is None else dataset.count
    indexes: int | list[int]
    if band is None and image and count > 1:
        indexes = [channel + 1 for channel in channels(path, meanings)]
        first, legend = indexes[0], {}
    else:
        indexes = first = _band(path, band, count)
        legend = file.legend(first)

    tags = dataset.tags() | dataset.tags(first)
    attrs: dict[str, Any] = {key: tags[key] for key in _CF_TAGS if key in tags}
    described = {"units": dataset.units[first - 1], "long_name": dataset.descriptions[first - 1]}
    attrs |= {key: value for key, value in described.items() if value}
    if count > 1 and indexes == first:
        attrs["selection"] = (("band", str(first), ""),)
    attrs |= legend | {
        "name": tags.get("NETCDF_VARNAME") or variable or Path(path).stem,
        "nodata": dataset.nodatavals[first - 1],
        "scale_factor": np.take(dataset.scales, np.subtract(indexes, 1)),
        "add_offset": np.take(dataset.offsets, np.subtract(indexes, 1)),
    }
    geometry, orientation, place = _locate(dataset)
    files = tuple(map(Path, _files(dataset, {path})))
    grid = Grid(Band(file, indexes), None, orientation, geometry, attrs, None, files, place)
    grid = stale.checked(path, grid, from_file=True)
    if "GRIB_COMMENT" in tags:
        grid = _of_grib(grid, tags, dataset.descriptions[first - 1])
    if image and "color_table" in legend:
        return grid._replace(values=Band(file, indexes, legend["color_table"]), encoding=None)
    return grid


def _of_grib(grid: Grid, tags: Mapping[str, str], level: str | None) -> Grid:
    """Give a GRIB field its quantity, unit, time and level. GDAL describes it by its level."""
    quantity, unit = [*re.split(r"\s*\[(.*)\]$", tags["GRIB_COMMENT"]), ""][:2]
    attrs = {**grid.attrs, "long_name": quantity, "units": "" if unit == "-" else unit}
    attrs["name"] = tags.get("GRIB_ELEMENT", quantity)
    if unit == "C" and (found := grid.sample()).size:
        # GDAL writes C for all that is in kelvin. It leaves the temperatures of some tables
        # unconverted, and converts the differences of others.
        typical, encoding = np.median(found), grid.encoding or Encoding()
        attrs["units"] = "°C" if abs(typical) < _FARTHEST_CELSIUS else "K"
        if typical <= -_FARTHEST_CELSIUS:
            grid = grid._replace(encoding=encoding._replace(offset=encoding.offset + _ZERO_CELSIUS))
    steps = []
    if seconds := re.match(r"\s*(-?\d+)", tags.get("GRIB_VALID_TIME", "")):
        steps.append(("time", axes.as_text(np.datetime64(int(seconds[1]), "s")), ""))
    if (height := re.match(r"([-\d.]+)\[(\w+)\]", level or "")) and height[1] != "0":
        steps.append(("level", height[1], height[2]))
    return grid._replace(attrs=attrs | {"selection": (*steps, *grid.selection)})


def _locate(dataset: Any) -> tuple[Geometry | None, Orientation | None, dict[str, Any]]:
    """Return the geometry by the georeference that GDAL would warp by, and all that it has."""
    points, points_crs = dataset.gcps
    tags, arrays = dataset.tags(), dataset.tags(ns="GEOLOCATION")
    place = {"crs": dataset.crs or points_crs, "rpcs": dataset.rpcs, "geolocation": arrays}
    place |= {"gcps": points, "area_or_point": tags.get("AREA_OR_POINT")}
    if place["crs"]:
        crs = as_crs(place["crs"])
    else:  # a raster that came from netCDF may declare degrees and no CRS
        units = [{"units": value} for key, value in tags.items() if key.endswith("#units")]
        crs = CRS(degrees={"x", "y"} <= {axes.geographic_labels("", unit) for unit in units})
    if not dataset.transform.is_identity:
        place |= {"transform": dataset.transform, "gcps": None}
        return *georeference.of_transform(dataset.shape, dataset.transform, crs), place
    if points:
        table = np.array([[point.col, point.row, point.x, point.y] for point in points])
        return *georeference.of_points(dataset.shape, table, crs), place
    if dataset.rpcs:
        return *georeference.of_camera(dataset.shape, dataset.rpcs.to_dict()), place
    if arrays:
        return *_by_arrays(dataset, arrays), place
    return None, None, place


def _by_arrays(dataset: Any, tags: dict[str, str]) -> tuple[Geometry, Orientation]:
    """Place a swath by its geolocation arrays."""
    planes = []
    for axis in "XY":
        with File(tags[f"{axis}_DATASET"]).reading() as source:
            band = source.read(int(tags.get(f"{axis}_BAND", 1)), masked=True, out_dtype=float)
            planes.append(band.filled(np.nan) * source.scales[0] + source.offsets[0])
    x, y = planes
    if len(x) == len(y) == 1:
        x, y = np.meshgrid(x, y)
    if x.shape != dataset.shape:
        raise ValueError(f"{dataset.name} is placed by arrays of another size; use gdalwarp first")
    return mesh.from_arrays(x, y, as_crs(tags["SRS"]) if tags.get("SRS") else CRS(degrees=True))


def _files(dataset: Any, found: set[str]) -> set[str]:
    """Add to `found` all files of a dataset, and of the datasets that it is made of."""
    for name in set(dataset.files) - found:
        found.add(name)
        if dataset.driver not in _SELF_CONTAINED:
            with suppress(OSError), open_raster(name) as source:
                _files(source, found)
    # A name such as NETCDF:"file.nc":z or /vsizip/file.zip/z.tif holds that of a file.
    for name in list(filter(_GDAL_NAME.match, found)):
        for part in re.split(r'[:"?]|/vsi\w+/', name):
            found |= {str(path) for path in (Path(part), *Path(part).parents) if path.is_file()}
    return found


def _band(path: str | Path, band: int | None, count: int) -> int:
    """Return the number of the band that is asked for, or of the only one."""
    if band is None and count != 1:
        raise ValueError(
            f"{path} has {count} bands, where one is needed; choose it with --band, or with "
            ".sel(band=) after opening the file with rioxarray"
        )
    if band is not None and not 1 <= band <= count:
        raise ValueError(f"{path} has no band {band}; it has {count}")
    return band or 1


def _npy(path: Path, band: int | None, image: bool) -> Array:
    """Map a ``.npy`` file into memory, and return one band or, for an image, all."""
    try:
        array: Array = np.asarray(np.lib.format.open_memmap(path, mode="r"))
    except ValueError as error:
        raise ValueError(f"{path} is not a .npy file of numbers: {error}") from None
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{path} must hold numbers, but holds {array.dtype}")
    if array.ndim != 3:
        _band(path, band, 1)
        return array
    if array.shape[0] < array.shape[2]:  # the shorter of the outer axes counts the bands
        array = np.moveaxis(array, 0, -1)
    if band is None and image and array.shape[2] > 1:
        return array
    return array[..., _band(path, band, array.shape[2]) - 1]
