"""Refuse a file that is shorter than its header says.

The libraries refuse most such files themselves. In the formats here they read zeros instead.
"""

import math
import os
import struct
from collections.abc import Callable
from typing import IO, Any

import numpy as np

from .bands import UnreadableError

_NETCDF_SIZES = (0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8)  # bytes, by the number of the type
_GRIB_TAIL = 4096  # bytes of padding that may follow the last message
_PCRASTER_HEADER = 256
_BESIDE_HEADER = {"ILWIS": ".mp#", "RRASTER": ".gri"}  # the files that hold the values


def check_netcdf(path: str) -> None:
    """Raise if a file in one of netCDF's classic formats lacks some of its values."""
    with open(path, "rb") as file:
        if file.read(3) == b"CDF":
            try:
                _check(path, _netcdf_size(file))
            except (struct.error, IndexError, OverflowError):  # the header itself is not whole
                _check(path, math.inf)


def check_raster(dataset: Any) -> None:
    """Raise if a local file that GDAL has opened lacks some of its values."""
    path = next(iter(dataset.files), "")
    if dataset.driver in _BESIDE_HEADER:
        path = os.path.splitext(path)[0] + _BESIDE_HEADER[dataset.driver]
    if dataset.driver in _SIZES and os.path.isfile(path):
        with open(path, "rb") as file:
            _check(path, _SIZES[dataset.driver](file, dataset))


def _check(path: str, size: float) -> None:
    """Raise if a file has fewer bytes than `size`."""
    if os.path.getsize(path) < size:
        raise UnreadableError(f"{path} is cut short; copy or make it again")


def _netcdf_size(file: IO[bytes]) -> int:
    """Return where the last value ends, by the header as netCDF's format specification gives it."""
    (version,) = struct.unpack("B", file.read(1))

    def number(wide: bool = version == 5) -> int:
        return int(struct.unpack(">q" if wide else ">i", file.read(8 if wide else 4))[0])

    def skip(size: int) -> None:
        file.seek(max(size + -size % 4, 0), os.SEEK_CUR)

    def named(read: Callable[[], Any]) -> list[Any]:
        number(wide=False)  # the kind of list
        items = []
        for _ in range(number()):
            skip(number())
            items.append(read())
        return items

    def attribute() -> None:
        skip(_NETCDF_SIZES[number(wide=False)] * number())

    def variable() -> tuple[bool, int, int]:
        shape = [lengths[number()] for _ in range(number())]
        named(attribute)
        size = _NETCDF_SIZES[number(wide=False)] * math.prod(filter(None, shape))
        number()  # the size again, which overflows in large files
        return 0 in shape, size, number(wide=version > 1)

    records, lengths = number(), named(number)
    named(attribute)
    variables = named(variable)
    in_record = [size for repeats, size, _ in variables if repeats]
    stride = sum(size + -size % 4 for size in in_record) if len(in_record) > 1 else sum(in_record)
    ends = [
        start + size + (records - 1) * stride * repeats
        for repeats, size, start in variables
        if records > 0 or not repeats
    ]
    return int(max(ends, default=0))


def _values_size(dataset: Any) -> int:
    """Return how many bytes the values of a raster take if they are not compressed."""
    return int(math.prod(dataset.shape) * sum(np.dtype(kind).itemsize for kind in dataset.dtypes))


def _envi_size(_: IO[bytes], dataset: Any) -> int:
    header = dataset.tags(ns="ENVI")
    compressed = header.get("file_compression", "0") != "0"
    return 0 if compressed else int(header.get("header_offset", 0)) + _values_size(dataset)


def _grib_size(file: IO[bytes], dataset: Any) -> float:
    """Return more than any size unless the last message has its end, 7777."""
    file.seek(max(file.seek(0, os.SEEK_END) - _GRIB_TAIL, 0))
    _, end, rest = file.read().rpartition(b"7777")
    return 0 if end and b"GRIB" not in rest else math.inf


def _ilwis_size(file: IO[bytes], dataset: Any) -> int:
    """Round the size up to whole bytes for each cell, since GDAL may report a wider type."""
    size = file.seek(0, os.SEEK_END)
    return int(size + -size % math.prod(dataset.shape))


def _sqlite_size(file: IO[bytes], _: Any) -> int:
    page, pages = struct.unpack(">16xH10xI", file.read(32))
    return int(page * pages)


_SIZES: dict[str, Callable[[IO[bytes], Any], float]] = {
    "ENVI": _envi_size,
    "GPKG": _sqlite_size,
    "GRIB": _grib_size,
    "ILWIS": _ilwis_size,
    "PCIDSK": lambda file, _: 512 * int(file.read(32)[16:]),
    "PCRaster": lambda _, dataset: _PCRASTER_HEADER + _values_size(dataset),
    "RRASTER": lambda _, dataset: _values_size(dataset),
}
