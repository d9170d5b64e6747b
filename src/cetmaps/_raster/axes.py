"""What a coordinate of a DataArray stands for, by CF section 4 and by the names in common use."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base.types import Array
from . import units
from .crs import CRS, of_lengths

# The names that models give them, such as nav_lon, XLONG_M, lon_rho, TLONG, geolon_t, gridlon_6,
# lon2d and glamt. A rotated pole's rlon and grid_longitude are not among them.
_PREFIX = r"(nav_|geo|grid|[xytuv]_?)?"
_SUFFIX = r"s?(\d*d?|_\w+)"
_GEOGRAPHIC_NAMES = {
    "x": re.compile(rf"{_PREFIX}(lon|long|longitude){_SUFFIX}|glam[tuvf]"),
    "y": re.compile(rf"{_PREFIX}(lat|latitude){_SUFFIX}|gphi[tuvf]"),
}
_GEOGRAPHIC_UNITS = {
    "x": re.compile(r"(deg(ree)?s?|°)[\s_-]?e(ast)?"),
    "y": re.compile(r"(deg(ree)?s?|°)[\s_-]?n(orth)?"),
}
_PLANAR_NAMES = {
    "x": re.compile(
        r"xc?|geox|east(ing)?|west_east|col(umn)?s?|projection_x_.*|rlon|grid_longitude"
    ),
    "y": re.compile(r"yc?|geoy|north(ing)?|south_north|rows?|projection_y_.*|rlat|grid_latitude"),
}
_TIME_NAMES = re.compile(r"t|time|date|year|month|day")
_VERTICAL_NAMES = re.compile(r"z|depth|height|altitude|p?lev(el)?|(air_)?pressure")
_NAME_KEYS = ("standard_name", "axis", "_CoordinateAxisType")


def along(array: Any, dim: Any) -> Any:
    """Return the coordinate of a dimension, or None."""
    if dim in array.coords:
        return array.coords[dim]
    others = (c for c in array.coords.values() if c.dims == (dim,))
    return next((c for c in others if direction_of(c)), None)


def direction(array: Any, dim: Any) -> str | None:
    """Return "x" or "y", if a dimension's labels say that it is one of them."""
    coordinate = along(array, dim)
    return direction_of(array[dim] if coordinate is None else coordinate)


def direction_of(coordinate: Any) -> str | None:
    """Return "x" or "y", if a coordinate's labels say that it is one of them."""
    names = [*map(coordinate.attrs.get, _NAME_KEYS), coordinate.name]
    return geographic(coordinate) or _matching(_PLANAR_NAMES, names)


def geographic(coordinate: Any) -> str | None:
    """Return "x" for a longitude, "y" for a latitude, and otherwise None."""
    return geographic_labels(coordinate.name, coordinate.attrs)


def geographic_labels(name: object, attrs: Mapping[str, Any]) -> str | None:
    """Do the work of `geographic` from a name and attributes. The unit counts most, as in CF."""
    if found := _matching(_GEOGRAPHIC_UNITS, [attrs.get("units")]):
        return found
    if units.meters(attrs.get("units")):
        return None
    names = [*map(attrs.get, _NAME_KEYS), name, attrs.get("long_name")]
    return _matching(_GEOGRAPHIC_NAMES, names)


def is_angle(coordinate: Any, direction: str) -> bool:
    """Tell whether a coordinate is a true or a rotated longitude (for "x") or latitude."""
    return geographic(coordinate) == direction or units.degrees(unit_of(coordinate)) == 1


def implied_crs(x: Any, y: Any) -> CRS:
    """Return the CRS that the labels of two coordinates tell. Either may be None."""
    if x is not None and y is not None and is_angle(x, "x") and is_angle(y, "y"):
        return CRS(degrees=True)
    return of_lengths(unit_of(x), unit_of(y))


def is_time(coordinate: Any) -> bool:
    """Tell whether a coordinate holds dates or durations, or numbers that stand for them."""
    if coordinate is None:
        return False
    if coordinate.dtype.kind == "m" or is_dates(coordinate):
        return True
    return " since " in str(unit_of(coordinate)) or _is_named(coordinate, _TIME_NAMES)


def is_vertical(coordinate: Any) -> bool:
    """Tell whether a coordinate is a height, a depth or a pressure."""
    if coordinate is None or geographic(coordinate):
        return False
    return "positive" in coordinate.attrs or _is_named(coordinate, _VERTICAL_NAMES)


def is_dates(coordinate: Any) -> bool:
    """Tell whether a coordinate holds dates, of NumPy or of cftime."""
    if coordinate.dtype.kind == "O":
        return coordinate.size > 0 and hasattr(coordinate.values.flat[0], "calendar")
    return bool(coordinate.dtype.kind == "M")


def has_numbers(coordinate: Any) -> bool:
    """Tell whether `as_numbers` can place a coordinate on an axis."""
    return coordinate is not None and (coordinate.dtype.kind in "iufm" or is_dates(coordinate))


def as_numbers(coordinate: Any) -> Array:
    """Return a coordinate's values, with dates as matplotlib's numbers and durations in days."""
    values: Array = coordinate.values
    if coordinate.dtype.kind == "m":
        return np.asarray(values / np.timedelta64(1, "D"))
    if not is_dates(coordinate):
        return values
    import matplotlib.dates

    date2num: Any = matplotlib.dates.date2num
    if coordinate.dtype.kind == "M":
        return np.asarray(date2num(values))
    # A model's calendar may have a 30 February, so each of its months is laid over the real one.
    months = np.array([12 * (d.year - 1970) + d.month - 1 for d in values], "datetime64[M]")
    days = [d.day - 1 + (d.hour + (d.minute + d.second / 60) / 60) / 24 for d in values]
    shares = np.divide(days, [d.daysinmonth for d in values])
    start, end = date2num(months), date2num(months + np.timedelta64(1, "M"))
    return np.asarray(start + shares * (end - start))


def unit_of(coordinate: Any) -> str | None:
    """Return the unit that a coordinate declares."""
    if coordinate is None:
        return None
    return str(coordinate.attrs.get("units") or coordinate.attrs.get("unit") or "").strip() or None


def description(coordinate: Any) -> dict[str, Any]:
    """Return what the label of a coordinate's axis is made from."""
    keys = ("long_name", "standard_name", "units", "positive")
    found = {key: coordinate.attrs[key] for key in keys if key in coordinate.attrs}
    if coordinate.dtype.kind == "m":
        found["units"] = "days"
    return {"name": str(coordinate.name), **found}


def _is_named(coordinate: Any, pattern: re.Pattern[str]) -> bool:
    """Tell whether a coordinate that is not an x or a y has one of some names."""
    names = [*map(coordinate.attrs.get, _NAME_KEYS), coordinate.name]
    return not direction_of(coordinate) and any(pattern.fullmatch(str(n).lower()) for n in names)


def _matching(patterns: Mapping[str, re.Pattern[str]], words: list[Any]) -> str | None:
    """Return the direction whose pattern fits the earliest of some words."""
    for word in filter(None, map(str, words)):
        for direction, pattern in patterns.items():
            if pattern.fullmatch(word.strip().lower()):
                return direction
    return None
