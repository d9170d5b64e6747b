"""The reader of files: any raster that GDAL knows, and ``.npy``."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._types import Array
from . import coordinates, georeference, mesh
from .bands import Band, File, channels, open_raster
from .crs import CRS, as_crs
from .encoding import declared
from .geometry import Geometry
from .grid import Grid
from .orientation import Orientation

_GDAL_NAME = re.compile(r"[A-Za-z0-9_]{2,}:|/vsi")  # as in NETCDF:file.nc:z
_OWN_FORMATS = ("GTiff", "PNG", "JPEG")
_CF_TAGS = ("units", "positive", "standard_name", "long_name", "flag_values", "flag_masks")
_CF_RANGE = ("valid_range", "valid_min", "valid_max", "missing_value")


class Raster(NamedTuple):
    """A file, with what its user knows of it."""

    path: str | os.PathLike[str]
    band: int | None = None
    """Counted from 1. By default the only one, or for an image all."""
    nodata: float | None = None


def read(name: str, raster: Raster, image: bool) -> Grid:
    """Return a band of a file or, if it may be an `image` and is one, its colours."""
    path = os.fspath(raster.path)
    if not os.path.exists(path) and not _GDAL_NAME.match(path):
        raise FileNotFoundError(f"there is no file {path}")
    if path.lower().endswith(".npy"):
        grid = Grid(_npy(Path(path), raster.band, image), files=(Path(path),))
    else:
        file = File(path)
        grid = _dataset(file, path, raster.band, image)
        grid = grid._replace(source=raster._asdict() | {"path": file.path})
    if raster.nodata is None:
        return grid
    return grid.with_nodata([raster.nodata])


def _dataset(file: File, path: str, band: int | None, image: bool) -> Grid:
    dataset = file.dataset
    if not dataset.count:
        raise ValueError(f"{path} holds several grids; name one: {', '.join(dataset.subdatasets)}")
    meanings = [meaning.name for meaning in dataset.colorinterp]
    count = 1 if meanings[1:] == ["alpha"] and band is None else dataset.count
    indexes: Any = None
    if band is None and image and count > 1:
        indexes = [channel + 1 for channel in channels(path, meanings)]
    indexes = indexes or _band(path, band, count)
    own, first = np.subtract(indexes, 1), int(np.ravel(indexes)[0])
    colors = file.color_table(first) if image and not own.ndim else None
    values = Band(file, indexes, colors)

    tags = dataset.tags() | dataset.tags(first)
    attrs = {key: tags[key] for key in _CF_TAGS if key in tags}
    said = {"units": dataset.units[first - 1], "long_name": dataset.descriptions[first - 1]}
    attrs |= {key: value for key, value in said.items() if value}
    stored: dict[str, Any] = {
        "nodata": dataset.nodatavals[first - 1],
        "scale_factor": np.take(dataset.scales, own),
        "add_offset": np.take(dataset.offsets, own),
    }
    for key in set(_CF_RANGE) & set(tags):
        with suppress(ValueError):  # else `declared` names the tag
            words = re.split(r"[,\s]+", tags[key].strip("{}[] "))
            tags[key] = [int(w) if w.lstrip("-").isdigit() else float(w) for w in words]
        stored[key] = tags[key]
    if colors is not None:
        stored, attrs = {}, {"flag_values": ()}
    geometry, orientation, place = _locate(dataset)
    files = tuple(map(Path, _files(dataset, {path})))
    encoding = declared(path, stored, values.dtype, {})
    return Grid(values, encoding, orientation, geometry, attrs, None, files, place)


def _locate(dataset: Any) -> tuple[Geometry | None, Orientation | None, dict[str, Any]]:
    """Return the geometry by the georeference that GDAL would warp by, and all that it has."""
    points, points_crs = dataset.gcps
    tags, arrays = dataset.tags(), dataset.tags(ns="GEOLOCATION")
    place = {"crs": dataset.crs or points_crs, "rpcs": dataset.rpcs, "geolocation": arrays}
    place |= {"gcps": points, "area_or_point": tags.get("AREA_OR_POINT")}
    crs = as_crs(place["crs"]) if place["crs"] else CRS()
    if not place["crs"]:  # netCDF may declare degrees and no CRS
        said = [value for key, value in tags.items() if key.endswith("#units")]
        crs = CRS(None, all(coordinates.names_degrees(d, *said) for d in "xy"))
    if not dataset.transform.is_identity:
        place |= {"transform": dataset.transform, "gcps": None}
        return *georeference.of_transform(dataset.shape, dataset.transform, crs), place
    if points:
        table = np.array([[point.col, point.row, point.x, point.y] for point in points])
        return *georeference.of_points(dataset.shape, table, crs), place
    if dataset.rpcs:
        return *georeference.of_camera(dataset.shape, dataset.rpcs.to_dict()), place
    return (*_by_arrays(dataset, arrays), place) if arrays else (None, None, place)


def _by_arrays(dataset: Any, tags: dict[str, str]) -> tuple[Geometry, Orientation]:
    """Place a swath or a curvilinear netCDF grid by its geolocation arrays."""
    planes = []
    for axis in "XY":
        with open_raster(tags[f"{axis}_DATASET"]) as source:
            band = source.read(int(tags.get(f"{axis}_BAND", 1)), masked=True, out_dtype=float)
            planes.append(band.filled(np.nan) * source.scales[0] + source.offsets[0])
    x, y = planes
    if len(x) == len(y) == 1:
        x, y = np.meshgrid(x, y)
    if x.shape != dataset.shape:
        raise ValueError(f"{dataset.name} is placed by arrays of another size; use gdalwarp first")
    return mesh.from_arrays(x, y, as_crs(tags["SRS"]) if tags.get("SRS") else CRS(None, True))


def _files(dataset: Any, found: set[str]) -> set[str]:
    """Add all files of a dataset, and of the datasets that it is made of."""
    for name in set(dataset.files) - found:
        found.add(name)
        if dataset.driver not in _OWN_FORMATS:
            with suppress(OSError), open_raster(name) as source:
                _files(source, found)
    # A name such as NETCDF:"file.nc":z or /vsizip/file.zip/z.tif holds that of a file.
    for name in list(filter(_GDAL_NAME.match, found)):
        for part in re.split(r'[:"?]|/vsi\w+/', name):
            found |= {str(path) for path in (Path(part), *Path(part).parents) if path.is_file()}
    return found


def _band(path: str | Path, band: int | None, count: int) -> int:
    if band is None and count != 1:
        raise ValueError(f"{path} has {count} bands, where one is needed")
    if band is not None and not 1 <= band <= count:
        raise ValueError(f"{path} has no band {band}; it has {count}")
    return band or 1


def _npy(path: Path, band: int | None, image: bool) -> Array:
    try:
        array: Array = np.asarray(np.lib.format.open_memmap(path, mode="r"))
    except ValueError as error:
        raise ValueError(f"{path} is not a .npy file of numbers: {error}") from None
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{path} must hold numbers, but holds {array.dtype}")
    if array.ndim != 3:
        _band(path, band, 1)
        return array
    # The shortest of the outer axes counts the bands.
    array = np.moveaxis(array, 0, -1) if array.shape[0] < array.shape[2] else array
    if band is None and image and array.shape[2] > 1:
        return array
    return array[..., _band(path, band, array.shape[2]) - 1]
