"""Check a grid's attributes against its values.

xarray keeps attributes through arithmetic, and files are written with them, so they may describe
values that no longer exist. An attribute is honoured where the values agree with it. Where they
contradict it, it is set aside, so that nothing is hidden or changed, and a warning names it.

A fill value and packing are taken on trust while the values are as their file stores them, since
every other program reads the file that way.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base.messages import warn
from .._base.types import Array
from . import units
from .encoding import NODATA_KEYS, RANGE_KEYS, Encoding, declared, numbers, says_unsigned, with_sign
from .grid import Grid
from .values import are_whole
from .windows import is_dask, is_whole, sample

_PACKING_KEYS = ("scale_factor", "add_offset")
_ENCODING_KEYS = (*NODATA_KEYS, *RANGE_KEYS, *_PACKING_KEYS, "_Unsigned")

# Arithmetic hardly ever lands on a fill value as large as -9999, so those are not checked, and
# a Dask array that has one stays uncomputed.
_LARGE_FILL = 9999
# A number stands apart from the data if its distance from them is over 4 times the widest gap
# among their 10 nearest values.
_APART, _NEAREST = 4, 10
# Products mark missing cells with a few codes outside the valid range. MODIS snow cover has 8.
_MOST_CODES = 16
# A map with at most this many values may hold classes, of which "missing" need not be the largest.
_FEW_VALUES = 32
# Depths may include some land. With less than this share of sea, they are taken for heights.
_LEAST_SHARE_OF_DEPTHS = 0.02
# Angles that reach beyond this, and not beyond 360, are taken for degrees where degrees are wanted.
_MOST_RADIANS = 60


def checked(name: str, grid: Grid, from_file: bool, undone: Mapping[str, Any] = {}) -> Grid:
    """Give a grid the encoding that its attributes declare, as far as its values agree.

    `from_file` tells that no arithmetic has been done since the values were read. `undone` holds
    the packing that a library has undone already.
    """
    values, attrs = grid.values, dict(grid.attrs)
    real = values.dtype.kind != "c"
    if real and not from_file:
        _check_sign(name, values, attrs)
    for key in {"flag_values", "flag_masks"} & set(attrs):
        try:
            codes = with_sign(numbers(name, attrs, key), attrs, values.dtype, undone)
        except ValueError:  # such as "0b, 1b": the values are still classes
            codes = []
        attrs[key] = tuple(np.array(codes).tolist())
    encoding = declared(name, attrs, values.dtype, undone)
    if real and not from_file:
        encoding = _check_packing(name, values, attrs, encoding)
        encoding = _check_fill_values(name, values, attrs, encoding)
    if real:
        encoding = _check_valid_range(name, values, attrs, encoding)
    described = {key: value for key, value in attrs.items() if key not in _ENCODING_KEYS}
    grid = grid._replace(encoding=encoding, attrs=described)
    return _check_depths(name, _check_flags(name, grid)) if real else grid


def checked_angles(name: str, grid: Grid, period: float | None = None) -> Grid:
    """Correct the unit of angles that were converted while their ``units`` stayed.

    `period` is that of the cyclic norm, if it is known.
    """
    if grid.dtype.kind == "c" or units.angle_factor(grid.unit, period or 2 * np.pi) == 1:
        return grid
    size = units.degrees(grid.unit)
    largest = np.abs(grid.sample()).max(initial=0)
    if size == 1 and 0 < largest <= 2 * np.pi * (1 + 1e-6):
        unit = "radians"
    elif size == units.degrees("radians") and _MOST_RADIANS < largest <= 360:
        unit = "degrees"
    else:
        return grid
    warn(
        f"{name} declares units={grid.unit!r}, but its largest angle is {largest:.3g}, so it is "
        f"taken to be in {unit}. Correct the attribute or, if it is right, convert the angles "
        "to the unit of the norm's period yourself."
    )
    return grid._replace(attrs={**grid.attrs, "units": unit})


def _check_sign(name: str, values: Any, attrs: dict[str, Any]) -> None:
    """Drop ``_Unsigned`` from `attrs` if the integers are no longer of the type that it meant."""
    if values.dtype.kind != "i" or not says_unsigned(attrs):
        return
    if values.dtype.itemsize < 8 and not _type_has_changed(values, attrs):
        return
    if (sample(values) < 0).any():
        warn(
            f"{name} declares _Unsigned, but has been converted to {values.dtype}, so its negative "
            "values stay negative. Delete the attribute, or open the file with mask_and_scale=True."
        )
    del attrs["_Unsigned"]


def _check_packing(
    name: str, values: Any, attrs: Mapping[str, Any], encoding: Encoding
) -> Encoding:
    """Do not unpack values twice. Packed values are whole numbers of an integer type."""
    if not encoding.packed:
        return encoding
    if values.dtype.kind in "iu" and not _type_has_changed(values, attrs):
        return encoding
    packing = _quoted(attrs, _PACKING_KEYS)
    if values.dtype.kind == "b" or not are_whole(sample(values)):
        warn(
            f"{name} declares {packing}, but does not hold packed integers, so its values are "
            "used as they are. Delete these attributes, or open the file with mask_and_scale=True."
        )
        return encoding._replace(scale=1.0, offset=0.0)
    warn(
        f"{name} is unpacked by {packing}, although it has been converted to {values.dtype}. "
        "Delete these attributes if it is unpacked already, or else open the file with "
        "mask_and_scale=True."
    )
    return encoding


def _check_fill_values(
    name: str, values: Any, attrs: Mapping[str, Any], encoding: Encoding
) -> Encoding:
    """Do not hide a fill value that arithmetic has produced, such as 0 in a difference."""
    doubtful = {fill for fill in encoding.nodata if abs(float(fill)) < _LARGE_FILL}
    if not doubtful:
        return encoding
    stored = encoding.with_sign(sample(values))
    is_fill = np.isin(stored, encoding.nodata)
    declaration = _quoted(attrs, NODATA_KEYS)
    if is_fill.all() and stored.size and is_whole(values):
        warn(f"{name} declares {declaration} and holds no other value, so all cells are hidden.")
    if is_fill.all() or not is_fill.any():
        return encoding
    data, counts = np.unique(stored[~is_fill].astype(float), return_counts=True)
    for fill in doubtful:
        count = np.count_nonzero(stored == fill)
        if not count or _stands_apart(fill, data):
            continue
        # A collar of missing cells lies at one end of the values, and outnumbers its neighbour.
        at_end = not data[0] < fill < data[-1]
        frequent = count > _APART * counts[np.abs(data - fill).argmin()] or len(data) <= _FEW_VALUES
        remedy = f"Delete the attribute, after masking with .where({name} != {fill:g}) if it holds."
        if not (at_end and frequent) or _type_has_changed(values, attrs):
            warn(
                f"{name} declares {declaration}, but {fill:g} lies among its other values, as "
                f"after arithmetic, so those cells are shown. {remedy}"
            )
            encoding = encoding._replace(nodata=tuple(v for v in encoding.nodata if v != fill))
        elif not _is_limit_of_type(fill, stored.dtype):
            warn(
                f"{name} declares {declaration}, so those cells are hidden, but {fill:g} lies next "
                f"to its other values and may be one of them. {remedy}"
            )
    return encoding


def _check_valid_range(
    name: str, values: Any, attrs: Mapping[str, Any], encoding: Encoding
) -> Encoding:
    """Hide what lies outside the valid range only if it is codes or spikes, apart from the data."""
    if encoding.valid is None:
        return encoding
    low, high = encoding.valid
    stored = encoding.with_sign(sample(values))
    stored = stored[~np.isin(stored, encoding.nodata)]
    is_inside = (stored >= low) & (stored <= high)
    outside = stored[~is_inside]
    if not outside.size and isinstance(values, np.ndarray):  # the sample may miss the extremes
        everything = encoding.with_sign(values)
        outside = np.ma.compressed(everything[(everything < low) | (everything > high)])
    flags = numbers(name, attrs, "flag_values")
    outside = outside[np.isfinite(outside) & ~np.isin(outside, [*encoding.nodata, *flags])]
    if not outside.size:
        return encoding
    data = np.unique(stored[is_inside].astype(float))
    sides = outside[outside < low], outside[outside > high]
    if all(_are_missing(side.astype(float), data) for side in sides if side.size):
        return encoding
    warn(
        f"{name} declares {_quoted(attrs, RANGE_KEYS)}, but its values run on beyond that, as "
        "after arithmetic, so none is hidden. Delete the attribute, after masking with .where() "
        "if it holds."
    )
    return encoding._replace(valid=None)


def _are_missing(outside: Array, data: Array) -> bool:
    """Tell whether values on one side of the valid range are marks, not more of the `data`."""
    distinct = np.unique(outside)
    if len(distinct) > len(data):
        return False
    if len(data) <= _FEW_VALUES and not are_whole(distinct):  # any value stands apart from so few
        return False
    nearest = distinct[0] if distinct[0] > data[-1] else distinct[-1]
    if not _stands_apart(nearest, data):
        return False
    far = np.abs(data - nearest).min() > np.ptp(data)
    repeated_codes = len(distinct) <= _MOST_CODES and len(outside) > len(distinct)
    return bool(far or repeated_codes)


def _stands_apart(value: float, data: Array) -> bool:
    """Tell whether a clear gap lies between a number and the sorted, distinct values of a grid."""
    distances = np.abs(data - float(value))
    nearest = np.sort(data[np.argsort(distances)[:_NEAREST]])
    spacing = np.diff(nearest).max(initial=0)
    if len(nearest) < 3:  # too few to show their spacing
        spacing = max(spacing, np.abs(nearest).max(), 1)
    return bool(distances.min() > _APART * spacing)


def _check_flags(name: str, grid: Grid) -> Grid:
    """Make a tuple of ``flag_meanings``, or drop the flags if they no longer hold."""
    attrs = dict(grid.attrs)
    codes = attrs.get("flag_values", attrs.get("flag_masks"))
    if codes is None:
        return grid
    meanings = attrs.pop("flag_meanings", ())
    meanings = tuple(map(str, meanings.split() if isinstance(meanings, str) else meanings))
    # Unlike a valid range, flags hide nothing, so they are not worth computing a Dask array for.
    if codes and "flag_masks" not in attrs and not is_dask(grid.values):
        found = np.unique(grid.sample())
        if not are_whole(found) or np.isin(found, codes).sum() < len(found) / 2:
            # Measurements may have flags too, for the cells that they leave out.
            if not np.isnan(grid.decoded(np.array(codes).astype(grid.values.dtype))).all():
                warn(
                    f"{name} declares flag_values, but holds other values, so the flags are not "
                    "used. Delete the attribute or, if the values are classes, correct it."
                )
            del attrs["flag_values"]
            return grid._replace(attrs=attrs)
    if codes and len(meanings) == len(codes):
        attrs["flag_meanings"] = meanings
    return grid._replace(attrs=attrs)


def _check_depths(name: str, grid: Grid) -> Grid:
    """Take depths that are all negative for heights, as ``-depth`` makes them."""
    # Heat fluxes have a direction too, and may well be negative throughout.
    if not grid.down or (grid.unit and units.meters(grid.unit) is None):
        return grid
    found = grid.sample()
    if (found > 0).sum() >= _LEAST_SHARE_OF_DEPTHS * np.count_nonzero(found):
        return grid
    cause = _quoted(grid.attrs, ("positive",)) or _quoted(grid.attrs, ("standard_name",))
    warn(
        f"{name} declares {cause or 'a CRS of depths'}, but its values are negative, so they are "
        "taken for heights. Set positive='up', after negating them if they do grow downward."
    )
    return grid._replace(attrs={**grid.attrs, "positive": "up"})


def _type_has_changed(values: Any, attrs: Mapping[str, Any]) -> bool:
    """Tell whether the values lack the type of their fill value, which CF says that they share."""
    stored_type = getattr(attrs.get("_FillValue"), "dtype", values.dtype)
    return bool(values.dtype == bool or values.dtype != stored_type)


def _is_limit_of_type(value: Any, dtype: np.dtype[Any]) -> bool:
    """Tell whether a value is the least or greatest of an integer type, as 0 is of bytes."""
    return dtype.kind in "iu" and value in (np.iinfo(dtype).min, np.iinfo(dtype).max)


def _quoted(attrs: Mapping[str, Any], keys: tuple[str, ...]) -> str:
    """Return those of some attributes that are present, as a message should show them."""
    shown = [f"{key}={np.asarray(attrs[key]).tolist()!r}" for key in keys if key in attrs]
    return " and ".join(shown)
