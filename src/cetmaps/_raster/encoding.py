"""Turn stored numbers into physical values, as CF sections 2.5.1 and 8.1 define it."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._base.branchless import nan_unless
from .._base.types import Array

NODATA_KEYS = ("_FillValue", "nodata", "missing_value", "nodatavals")
RANGE_KEYS = ("valid_range", "valid_min", "valid_max")
# Programs round a value near the limit of float32 in many ways, such as -3.40282e+38 and -3.4e+38.
# GDAL takes all of them for the same nodata value.
_NEAR_LIMIT, _ROUNDED = 1e38, 0.999


class Encoding(NamedTuple):
    """How a grid's values are stored."""

    nodata: tuple[Any, ...] = ()
    """The stored numbers that mean missing."""
    valid: tuple[float, float] | None = None
    """The least and the greatest stored number that is not missing."""
    scale: Any = 1.0
    """A number, or one for each channel of an image. The same goes for `offset`."""
    offset: Any = 0.0
    unsigned: bool = False
    """Whether signed integers stand for unsigned ones, which netCDF-3 cannot store."""

    @property
    def packed(self) -> bool:
        """Whether the stored numbers differ from the values."""
        differs = (self.scale != 1) | (self.offset != 0)
        # np.any would do, but is slow on one number, and this runs for every tile.
        return bool(differs.any() if isinstance(differs, np.ndarray) else differs)

    def dtype(self, stored: np.dtype[Any]) -> np.dtype[Any]:
        """Return the type of the values that `stored` numbers stand for."""
        return np.result_type(stored, np.float64) if self.packed else stored

    def with_nodata(self, values: Iterable[Any], stored: np.dtype[Any]) -> "Encoding":
        """Add nodata values, rounded as the array would store them so that they compare equal."""
        if stored.kind == "f":
            limit = float(np.finfo(stored).max)
            within = (float(v) for v in values if abs(float(v)) * _ROUNDED < limit)
            values = (stored.type(np.clip(v, -limit, limit)) for v in within)
        rounded = set(values)
        return self._replace(nodata=(*self.nodata, *(v for v in rounded if np.isfinite(v))))

    def with_sign(self, stored: Array) -> Array:
        """Return the stored numbers, as unsigned integers if that is what they are."""
        return stored.view(stored.dtype.str.replace("i", "u")) if self.unsigned else stored

    def decode(self, stored: Any) -> Array:
        """Return values in the narrowest float type that holds them, NaN where missing.

        The result may share its memory with `stored`.
        """
        raw = self.with_sign(np.asarray(stored))
        missing = np.ma.getmask(stored)
        for nodata in self.nodata:
            if raw.dtype.kind == "f" and abs(float(nodata)) > _NEAR_LIMIT:
                found = raw >= _ROUNDED * nodata if nodata > 0 else raw <= _ROUNDED * nodata
            else:
                found = raw == nodata
            if raw.ndim == 3:  # in an image, pure blue is not missing although its red is 0
                found = found.all(axis=2, keepdims=True)
            missing = missing | found
        if self.valid:
            missing = missing | (raw < self.valid[0]) | (raw > self.valid[1])
        values: Array = raw.astype(working_type(self.dtype(raw.dtype)), copy=False)
        if self.packed:
            values = values * self.scale + self.offset
        return nan_unless(~missing, values) if missing.any() else values


def working_type(dtype: np.dtype[Any]) -> type:
    """Return the narrowest float or complex type that holds all values of `dtype`."""
    if dtype.kind == "c":
        return np.complex64 if dtype.itemsize == 8 else np.complex128
    fits_float32 = 4 if dtype.kind == "f" else 2
    return np.float32 if dtype.itemsize <= fits_float32 else np.float64


def declared(
    name: str, attrs: Mapping[str, Any], dtype: np.dtype[Any], undone: Mapping[str, Any]
) -> Encoding:
    """Return the encoding that attributes declare for stored numbers of type `dtype`.

    `undone` holds the packing that a library has undone already, as xarray's ``encoding`` does.
    """
    unsigned = dtype.kind == "i" and says_unsigned(attrs)

    def stored_numbers(key: str) -> list[Any]:
        return with_sign(numbers(name, attrs, key), attrs, dtype, undone)

    encoding = Encoding((), None, *_packing(name, attrs), unsigned)
    encoding = encoding.with_nodata((v for key in NODATA_KEYS for v in stored_numbers(key)), dtype)
    low, high = stored_numbers("valid_min"), stored_numbers("valid_max")
    if len(both := stored_numbers("valid_range")) == 2:
        low, high = both[:1], both[1:]
    if not low + high:
        return encoding

    ends = np.array([low[0] if low else -np.inf, high[0] if high else np.inf], float)
    in_integers = np.asarray((low + high)[0]).dtype.kind in "iu"
    scale, offset = _packing(name, undone)
    # CF gives the range in stored numbers. Files that give it in floats mean physical values.
    if in_integers and (scale, offset) != (1, 0):
        ends = (ends + np.array([-0.5, 0.5])) * scale + offset
    elif encoding.packed and not in_integers and dtype.kind in "iu":
        ends = np.round((ends - encoding.offset) / encoding.scale, 2)
    with np.errstate(over="ignore"):
        least, most = np.sort(ends.astype(dtype) if dtype.kind == "f" else ends)
    return encoding._replace(valid=(least, most))


def with_sign(
    found: list[Any], attrs: Mapping[str, Any], dtype: np.dtype[Any], undone: Mapping[str, Any]
) -> list[Any]:
    """Return the numbers of an attribute that has the type of the values, unsigned if they are."""
    if not ((dtype.kind == "i" and says_unsigned(attrs)) or says_unsigned(undone)):
        return found
    count = 256 ** np.dtype(undone.get("dtype", dtype)).itemsize
    return [int(value) + count if value < 0 else value for value in found]


def numbers(name: str, attrs: Mapping[str, Any], key: str) -> list[Any]:
    """Return the numbers in an attribute, which may be text such as GDAL's ``{0,100}``."""
    if attrs.get(key) is None:
        return []
    found = [value for value in np.ravel(attrs[key]) if value is not None]
    if not found or not isinstance(found[0], str):
        return found
    words = re.findall(r"[^,\s{}\[\]()]+", " ".join(found))
    try:
        return [int(word) if word.lstrip("-").isdigit() else float(word) for word in words]
    except ValueError:
        raise ValueError(
            f"{name} declares {key}={attrs[key]!r}, which is not a number; correct or delete it"
        ) from None


def says_unsigned(attrs: Mapping[str, Any]) -> bool:
    """Tell whether attributes say that signed integers stand for unsigned ones."""
    return str(attrs.get("_Unsigned")).lower() == "true"


def _packing(name: str, attrs: Mapping[str, Any]) -> tuple[Any, Any]:
    """Return the scale and the offset, each a number or an array with one for each band."""
    scale = numbers(name, attrs, "scale_factor") or [1]
    offset = numbers(name, attrs, "add_offset") or [0]
    return np.array(scale, float).squeeze()[()], np.array(offset, float).squeeze()[()]
