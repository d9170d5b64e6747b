"""Write a picture as a PNG or a GeoTIFF, whole or not at all."""

import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._atomic import replacing
from .._types import Array
from .bands import gdal, open_raster
from .geometry import Rectilinear
from .georeference import for_gdal
from .orientation import UPRIGHT, Orientation
from .png import write_png
from .stack import Stack
from .windows import Window

_GEOTIFF = (".tif", ".tiff")
_TILES = {"tiled": True, "bigtiff": "if_safer", "num_threads": "all_cpus"}
_RGBA = {"count": 4, "dtype": "uint8", "photometric": "rgb", "alpha": "yes"}
_GREY = {"count": 1, "dtype": "uint8", "nodata": 0}
_Strips = Iterable[tuple[Window, Array]]


def write_picture(
    path: Path, stack: Stack, strips: _Strips, compress: str, tags: Mapping[str, Any], grey: bool
) -> None:
    """Write strips of bytes, from north to south. `tags` is read after the last.

    The strips are RGBA or, if `grey`, one band in which 0 means missing.
    """
    if path.suffix.lower() not in (".png", *_GEOTIFF):
        raise ValueError(f"the output must end in .png, .tif or .tiff, but is {path}")
    inputs = [file for grid in stack.grids.values() for file in grid.files]
    protect(path, *inputs)
    outdated = [file for file in _side_cars(path) if not _is_among(file, inputs)]
    with replacing(path, outdated) as temporary:
        if path.suffix.lower() == ".png":
            write_png(temporary, stack.shape, (_as_rgba(strip) for _, strip in strips))
        elif not _write_geotiff(temporary, stack, strips, compress, tags, grey):
            raise OSError(f"cannot write {path}: it does not read back whole; is the disk full?")


def _as_rgba(strip: Array) -> Array:
    if strip.ndim == 3:
        return strip
    return np.dstack([strip, strip, strip, (strip > 0) * np.uint8(255)])


def protect(output: Path, *inputs: Path | None) -> None:
    """Raise if `output` is one of the inputs, by any path or link."""
    if _is_among(output, filter(None, inputs)):
        raise ValueError(
            f"{output} is an input, or part of one, and will not be overwritten; "
            "choose another output"
        )


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def _side_cars(path: Path) -> list[Path]:
    """Return the files from which GDAL would take the overviews or the place of an old `path`."""
    suffix = path.suffix
    added = [".ovr", ".aux.xml", ".aux", ".msk", ".msk.ovr", ".ovr.aux.xml", ".msk.aux.xml", "w"]
    names = {path, path.resolve()}
    return [
        Path(f"{name}{end}") for name in names for end in added + [e.upper() for e in added]
    ] + [
        # A world file of this name belongs to the old picture only if there was one.
        name.with_suffix(f"{suffix[:2]}{suffix[-1]}w")
        for name in names
        if name.exists()
    ]


def _write_geotiff(
    path: Path, stack: Stack, strips: _Strips, compress: str, tags: Mapping[str, Any], grey: bool
) -> bool:
    """Write, and tell whether it all reads back. GDAL swallows errors, also when it closes."""
    place, orientation = dict(stack.reference.georeference), stack.orientation
    if not place:
        place, orientation = for_gdal(stack.geometry), UPRIGHT
    elif isinstance(stack.geometry, Rectilinear) and "transform" in place and not place["rpcs"]:
        place["transform"], orientation = (
            _north_up(place["transform"], orientation, stack.shape),
            UPRIGHT,
        )
    elif stack.geometry is None:
        orientation = UPRIGHT
    height, width = stack.shape[:: -1 if orientation.swapped else 1]
    profile: dict[str, Any] = {"height": height, "width": width, **_TILES}
    profile |= _GREY if grey else _RGBA
    profile |= {key: place[key] for key in ("crs", "transform", "gcps", "rpcs") if place.get(key)}
    if compress != "none":
        profile |= {"compress": compress, "predictor": 2}

    sums = {}
    with gdal() as rasterio:
        failures = rasterio.errors.RasterioError, rasterio._err.CPLE_BaseError
        with open_raster(path, "w", driver="GTiff", **profile) as output:
            for window, strip in strips:
                spans = tuple(
                    (s.start, s.stop) for s in orientation.stored_window(window, stack.shape)
                )
                bands = np.ascontiguousarray(
                    np.atleast_3d(orientation.restore(strip)).transpose(2, 0, 1)
                )
                sums[spans] = zlib.crc32(bands.data)
                try:
                    output.write(bands, window=spans)
                except failures:
                    return False
            output.update_tags(**tags, AREA_OR_POINT=place.get("area_or_point") or "Area")
            output.update_tags(ns="GEOLOCATION", **place.get("geolocation", {}))
        try:
            with open_raster(path, num_threads="all_cpus") as written:
                placed = bool(written.crs or written.gcps[1]) or "crs" not in profile
                return placed and all(zlib.crc32(written.read(window=w)) == sums[w] for w in sums)
        except failures:
            return False


def _north_up(transform: Any, orientation: Orientation, shape: tuple[int, ...]) -> Any:
    a, _, c, _, e, f = transform[:6]
    c, f = (
        c + a * shape[1] * orientation.flip_columns,
        f + e * shape[0] * bool(orientation.flip_rows),
    )
    return type(transform)(abs(a), 0, c, 0, -abs(e), f)
