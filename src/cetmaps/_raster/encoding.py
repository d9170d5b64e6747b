"""From stored numbers to physical values, as CF sections 2.5.1 and 8.1 define it."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._branchless import nan_unless
from .._types import Array

_NODATA = ("_FillValue", "nodata", "missing_value", "nodatavals")


class Encoding(NamedTuple):
    """How a grid's values are stored. `nodata` and `valid` are stored values."""

    nodata: tuple[Any, ...] = ()
    valid: tuple[float, float] | None = None
    scale: Any = 1.0
    """A number, or one for each channel of an image; so is `offset`."""
    offset: Any = 0.0
    unsigned: bool = False

    @property
    def packed(self) -> bool:
        """Whether the stored numbers differ from the values."""
        differs = (self.scale != 1) | (self.offset != 0)  # np.any is slow on one number
        return bool(differs.any() if isinstance(differs, np.ndarray) else differs)

    def dtype(self, stored: np.dtype[Any]) -> np.dtype[Any]:
        """Return the type of the values that `stored` numbers stand for."""
        return np.result_type(stored, np.float64) if self.packed else stored

    def with_nodata(self, values: Iterable[Any], stored: np.dtype[Any]) -> "Encoding":
        """Add nodata values, rounded as the array would store them so that they compare equal."""
        with np.errstate(over="ignore"):
            rounded = {stored.type(v) if stored.kind == "f" else v for v in values}
        return self._replace(nodata=(*self.nodata, *(v for v in rounded if np.isfinite(v))))

    def decode(self, stored: Any) -> Array:
        """Return values in the narrowest float type that holds them, NaN where missing.

        The result may be the memory of `stored`.
        """
        raw = np.asarray(stored)
        missing = np.ma.getmask(stored)
        if self.unsigned:
            raw = raw.view(raw.dtype.str.replace("i", "u"))
        for nodata in self.nodata:
            found = raw == nodata  # in an image, pure blue is no hole though its red is 0
            missing = missing | (found.all(axis=2, keepdims=True) if raw.ndim == 3 else found)
        if self.valid:
            missing = missing | (raw < self.valid[0]) | (raw > self.valid[1])
        values: Array = raw.astype(working_type(self.dtype(raw.dtype)), copy=False)
        if self.packed:
            values = values * self.scale + self.offset
        return nan_unless(~missing, values) if missing.any() else values


def as_floats(stored: Any) -> Array:
    """Do the work of `Encoding.decode` for an array that declares nothing but its mask."""
    values: Array = np.asarray(stored, working_type(stored.dtype))
    missing = np.ma.getmask(stored)
    return nan_unless(~missing, values) if missing.any() else values


def working_type(dtype: np.dtype[Any]) -> type:
    """Return the narrowest float or complex type that holds all values of `dtype`."""
    if dtype.kind == "c":
        return np.complex64 if dtype.itemsize == 8 else np.complex128
    return np.float32 if dtype.itemsize <= (4 if dtype.kind == "f" else 2) else np.float64


def declared(
    name: str, attrs: Mapping[str, Any], dtype: np.dtype[Any], undone: Mapping[str, Any]
) -> Encoding | None:
    """Return the encoding that attributes declare. A library has decoded by `undone` already."""
    if not attrs:
        return None
    unsigned = dtype.kind == "i" and str(attrs.get("_Unsigned")).lower() == "true"

    def numbers(key: str, source: Mapping[str, Any] = attrs) -> list[Any]:
        found = [] if source.get(key) is None else list(np.ravel(source[key]))
        try:
            if found and isinstance(found[0], str):
                found = [float(word) for word in ",".join(found).strip("{}[]").split(",")]
        except ValueError:
            raise ValueError(f"{name} declares {key}={source[key]!r}, which is no number") from None
        return [value for value in found if value is not None]

    def as_stored(value: Any) -> Any:
        return int(value) + 256**dtype.itemsize if unsigned and value < 0 else value

    def packing(source: Mapping[str, Any]) -> tuple[Any, Any]:
        scale, offset = numbers("scale_factor", source) or [1], numbers("add_offset", source) or [0]
        return np.array(scale, float).squeeze()[()], np.array(offset, float).squeeze()[()]

    encoding = Encoding((), None, *packing(attrs), unsigned)
    encoding = encoding.with_nodata((as_stored(v) for k in _NODATA for v in numbers(k)), dtype)
    low, high = numbers("valid_min"), numbers("valid_max")
    if len(both := numbers("valid_range")) == 2:
        low, high = both[:1], both[1:]
    if not low + high:
        return encoding

    ends = np.array([as_stored(low[0]) if low else -np.inf, as_stored(high[0]) if high else np.inf])
    in_integers = np.asarray((low + high)[0]).dtype.kind in "iu"
    scale, offset = packing(undone)
    # The range should have the stored type. A range in floats beside integers is physical.
    if in_integers and (scale, offset) != (1, 0):
        ends = (ends + np.array([-0.5, 0.5])) * scale + offset
    elif encoding.packed and not in_integers and dtype.kind in "iu":
        ends = np.round((ends - encoding.offset) / encoding.scale, 2)
    with np.errstate(over="ignore"):
        least, most = np.sort(ends.astype(dtype) if dtype.kind == "f" else ends)
    return encoding._replace(valid=(least, most))
