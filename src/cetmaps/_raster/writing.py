"""Write a picture of any size as a PNG or a GeoTIFF, whole or not at all."""

import os
import struct
import sys
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any

import numpy as np

from .._base.atomic import replacing
from .._base.types import Array
from .bands import gdal, open_raster
from .geometry import Rectilinear
from .georeference import for_gdal
from .orientation import UPRIGHT, Orientation
from .sidecars import sidecars_of
from .stack import Stack
from .windows import Window

_GEOTIFF = (".tif", ".tiff")
_TILES = {"tiled": True, "bigtiff": "if_safer", "num_threads": "all_cpus"}
_RGBA = {"count": 4, "dtype": "uint8", "photometric": "rgb", "alpha": "yes"}
_GRAY = {"count": 1, "dtype": "uint8", "nodata": 0}
_HORIZONTAL_DIFFERENCES = 2  # TIFF's predictor, which helps to compress a smooth picture
_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BIT_DEPTH, _COLOR_WITH_ALPHA = 8, 6  # 6 is PNG's code for that
_SUB_FILTER = 1  # each byte is stored as its difference from the pixel to the left
_COMPRESSION = 3  # a low level of zlib's 1 to 9, so that a large picture is written quickly
_Strips = Iterable[tuple[Window, Array]]


def write_picture(
    path: Path, stack: Stack, strips: _Strips, compress: str, tags: Mapping[str, Any], grey: bool
) -> None:
    """Write strips of bytes, which come from north to south.

    The strips are RGBA or, if `grey`, one band in which 0 means missing. `tags` is read after the
    last strip, so whatever makes the strips may still add to it.
    """
    if path.suffix.lower() not in (".png", *_GEOTIFF):
        raise ValueError(f"the output must end in .png, .tif or .tiff, but is {path}")
    with replacing(path, sidecars_of(path)) as temporary:
        if path.suffix.lower() == ".png":
            _write_png(temporary, stack.shape, (_as_rgba(strip) for _, strip in strips))
            return
        options: dict[str, Any] = _TILES | (_GRAY if grey else _RGBA)
        if compress != "none":
            options |= {"compress": compress, "predictor": _HORIZONTAL_DIFFERENCES}
        with gdal() as rasterio, _libtiff_silenced():
            # rasterio lets some of GDAL's errors through under a class that is not public.
            failures = rasterio.errors.RasterioError, rasterio._err.CPLE_BaseError
            try:
                _write_geotiff(temporary, stack, strips, options, tags)
            except (*failures, _NotWholeError):
                raise OSError(
                    f"cannot write {path}: it does not read back whole; is the disk full?"
                ) from None


def _write_png(path: Path, shape: tuple[int, ...], strips: Iterable[Array]) -> None:
    """Write strips of RGBA bytes, which come from top to bottom.

    Pillow and GDAL would both need the whole picture in memory.
    """
    with path.open("wb") as file:

        def write_chunk(kind: bytes, data: bytes) -> None:
            file.write(struct.pack(">I", len(data)) + kind + data)
            file.write(struct.pack(">I", zlib.crc32(data, zlib.crc32(kind))))

        file.write(_SIGNATURE)
        # The three zeros stand for deflate, the standard filters and no interlacing.
        header = struct.pack(">IIBBBBB", shape[1], shape[0], _BIT_DEPTH, _COLOR_WITH_ALPHA, 0, 0, 0)
        write_chunk(b"IHDR", header)
        compressor = zlib.compressobj(_COMPRESSION)
        for strip in strips:
            rows = strip.reshape(len(strip), -1)
            filters = np.full((len(rows), 1), _SUB_FILTER, np.uint8)
            filtered = np.hstack([filters, rows[:, :4], rows[:, 4:] - rows[:, :-4]])
            write_chunk(b"IDAT", compressor.compress(filtered.tobytes()))
        write_chunk(b"IDAT", compressor.flush())
        write_chunk(b"IEND", b"")


def _as_rgba(strip: Array) -> Array:
    """Return a strip as RGBA. In a grey one, 0 becomes transparent."""
    if strip.ndim == 3:
        return strip
    return np.dstack([strip, strip, strip, (strip > 0) * np.uint8(255)])


@contextmanager
def _libtiff_silenced() -> Iterator[None]:
    """Drop what C code prints, but not Python. libtiff prints a line for each write that fails."""
    if sys.__stderr__ is None:  # the process has no standard error
        yield
        return
    with open(os.dup(2), "w", 1, errors="backslashreplace") as real, open(os.devnull, "w") as null:
        os.dup2(null.fileno(), 2)
        try:
            with redirect_stderr(real if sys.stderr is sys.__stderr__ else sys.stderr):
                yield
        finally:
            os.dup2(real.fileno(), 2)


class _NotWholeError(Exception):
    """A GeoTIFF does not hold what was written to it."""


def _write_geotiff(
    path: Path, stack: Stack, strips: _Strips, options: dict[str, Any], tags: Mapping[str, Any]
) -> None:
    """Write a GeoTIFF and read it back, since GDAL may fail without a word as it closes a file."""
    place, orientation = _georeference(stack)
    height, width = stack.shape[::-1] if orientation.swapped else stack.shape
    options = options | {key: place[key] for key in ("transform", "gcps", "rpcs") if place.get(key)}
    checksums = {}
    with open_raster(
        path, "w", driver="GTiff", height=height, width=width, crs=place.get("crs"), **options
    ) as output:
        for window, strip in strips:
            stored = orientation.stored_window(window, stack.shape)
            spans = tuple((span.start, span.stop) for span in stored)
            pixels = np.atleast_3d(orientation.restore(strip))
            bands = np.ascontiguousarray(pixels.transpose(2, 0, 1))
            checksums[spans] = zlib.crc32(bands.data)
            output.write(bands, window=spans)
        output.update_tags(**tags, AREA_OR_POINT=place.get("area_or_point") or "Area")
        output.update_tags(ns="GEOLOCATION", **place.get("geolocation", {}))

    with open_raster(path, num_threads="all_cpus") as written:
        if place.get("crs") and not (written.crs or written.gcps[1]):
            raise _NotWholeError
        for spans, checksum in checksums.items():
            if zlib.crc32(written.read(window=spans)) != checksum:
                raise _NotWholeError


def _georeference(stack: Stack) -> tuple[dict[str, Any], Orientation]:
    """Return the georeference for a result, and the orientation in which to store its cells.

    A plain grid is stored north up. Control points and camera models refer to the rows and columns
    of the input, so with those the result is stored as the input was.
    """
    place, orientation = dict(stack.reference.georeference), stack.orientation
    if not place:
        return for_gdal(stack.geometry), UPRIGHT
    if stack.geometry is None:
        return place, UPRIGHT
    if not isinstance(stack.geometry, Rectilinear) or "transform" not in place or place["rpcs"]:
        return place, orientation
    width, _, west, _, height, north = place["transform"][:6]
    if orientation.flip_columns:
        west += width * stack.shape[1]
    if orientation.flip_rows:
        north += height * stack.shape[0]
    north_up = type(place["transform"])(abs(width), 0, west, 0, -abs(height), north)
    return place | {"transform": north_up}, UPRIGHT
