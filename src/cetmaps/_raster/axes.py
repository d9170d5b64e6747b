"""What a coordinate of a DataArray stands for, by CF section 4 and by the names in common use."""

import re
from calendar import monthrange
from collections.abc import Mapping
from datetime import MAXYEAR, MINYEAR, timedelta
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array
from . import units
from .crs import CRS, of_lengths

# The names that models give them, such as nav_lon, XLONG_M, lon_rho, TLONG, geolon_t, gridlon_6,
# lon2d and glamt. A rotated pole's rlon and grid_longitude are not among them.
_PREFIX = r"(nav_|geo|grid|[xytuv]_?)"
_SUFFIX = r"s?(\d*d?|_\w+)"
_GEOGRAPHIC_NAMES = {
    "x": re.compile(rf"({_PREFIX}?lon(gitude)?|{_PREFIX}long){_SUFFIX}|long\d*d?|glam[tuvf]"),
    "y": re.compile(rf"{_PREFIX}?lat(itude)?{_SUFFIX}|gphi[tuvf]"),
}
_DEGREES = r"(deg(ree)?s?+|°)[\s_-]?"  # the s of "degrees" does not stand for south
_GEOGRAPHIC_UNITS = {
    "x": re.compile(rf"{_DEGREES}(e(ast)?|w(est)?)"),
    "y": re.compile(rf"{_DEGREES}(n(orth)?|s(outh)?)"),
}
_WEST_OR_SOUTH = re.compile(rf"{_DEGREES}(w(est)?|s(outh)?)", re.IGNORECASE)
_PLANAR_NAMES = {
    "x": re.compile(
        r"xc?|geox|east(ing)?|west_east|col(umn)?s?|projection_x_.*|rlon|grid_longitude"
    ),
    "y": re.compile(r"yc?|geoy|north(ing)?|south_north|rows?|projection_y_.*|rlat|grid_latitude"),
}
_TIME_NAMES = re.compile(r"t|time|date|year|month|day")
_VERTICAL_NAMES = re.compile(r"z|depth|height|altitude|p?lev(el)?|(air_)?pressure")
_NAME_KEYS = ("standard_name", "axis", "_CoordinateAxisType")

_NO_UNIT = ("none", "unknown", "1", "-")
MAPPING_KEYS = {"crs_wkt", "spatial_ref", "grid_mapping_name", "GeoTransform", "gcps", "rpcs"}
_NO_STEPS = ("spatial_ref", "crs")  # grid mappings that have lost their attributes
_LABELED_BY_MONTH, _COUNTED_IN_YEARS = 180, 730  # the lengths of such time axes, in days
_MOST_SELECTED = 2  # beside a time; more would not fit above a panel


class Coordinate(NamedTuple):
    """What this module needs of a coordinate of xarray, for sources that have none."""

    name: Any
    values: Array
    attrs: Mapping[str, Any] = {}

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of the values."""
        return self.values.dtype


def along(array: Any, dim: Any) -> Any:
    """Return the coordinate of a dimension, or None."""
    if dim in array.coords:
        return array.coords[dim]
    others = [c for c in array.coords.values() if c.dims == (dim,)]
    labels = [c for c in others if c.dtype.kind in "SU"]  # CF section 6.1
    return next(iter([*filter(direction_of, others), *labels]), None)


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
    unit = _real_unit(attrs)
    if str(attrs.get("standard_name")).startswith(("grid_", "projection_")):
        return None
    if found := _matching(_GEOGRAPHIC_UNITS, [unit]):
        return found
    if unit and not units.degrees(unit) and "deg" not in unit.lower():
        return None
    names = [*map(attrs.get, _NAME_KEYS), name, attrs.get("long_name")]
    return _matching(_GEOGRAPHIC_NAMES, names)


def sign_of(coordinate: Any) -> int:
    """Return -1 for degrees west or south, and 1 for any other coordinate."""
    return -1 if _WEST_OR_SOUTH.fullmatch(unit_of(coordinate) or "") else 1


def implied_crs(x: Any, y: Any) -> CRS:
    """Return the CRS that the labels of two coordinates tell. Either may be None.

    An x and a y in degrees lie on a sphere, as a rotated pole's do. Other angles need not.
    """

    def is_on_sphere(coordinate: Any, direction: str) -> bool:
        if coordinate is None or direction_of(coordinate) != direction:
            return False
        return bool(geographic(coordinate)) or units.degrees(unit_of(coordinate)) == 1

    if is_on_sphere(x, "x") and is_on_sphere(y, "y"):
        return CRS(degrees=True)
    return of_lengths(unit_of(x), unit_of(y))


def differ_in_kind(x: Any, y: Any) -> bool:
    """Tell whether two coordinates declare units that share no scale, such as km and dbar."""

    def kind(coordinate: Any) -> str:
        unit = _real_unit(coordinate.attrs)
        if geographic(coordinate) or units.degrees(unit):
            return "angle"
        return "length" if units.meters(unit) else unit.lower()

    return len({kind(x), kind(y)} - {""}) > 1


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
        return any(hasattr(value, "calendar") for value in coordinate.values.flat[:1])
    return bool(coordinate.dtype.kind == "M")


def has_date_axis(coordinate: Any) -> bool:
    """Tell whether a coordinate holds dates that an axis of real dates would label truly."""
    return is_dates(coordinate) and not _model_time_unit(coordinate)


def _model_time_unit(coordinate: Any) -> str | None:
    """Return the unit in which to count a model's dates, if the real calendar cannot show them.

    That has only the years 1 to 9999, and its days are not those of a month of another length.
    """
    if coordinate.dtype.kind != "O":
        return None
    dates = np.sort(coordinate.values, axis=None)
    span, years = (dates[-1] - dates[0]).days, [date.year for date in dates]
    margin = np.diff(years).max(initial=0)  # the outer cells reach beyond their dates
    if years[0] - margin > MINYEAR and years[-1] + margin < MAXYEAR:
        if span >= _LABELED_BY_MONTH:
            return None
        if all(date.daysinmonth == monthrange(date.year, date.month)[1] for date in dates):
            return None
    return "year" if span > _COUNTED_IN_YEARS else f"days since {years[0]:04}-01-01"


def has_numbers(coordinate: Any) -> bool:
    """Tell whether `as_numbers` can place a coordinate on an axis."""
    return coordinate is not None and (coordinate.dtype.kind in "iufm" or is_dates(coordinate))


def as_numbers(coordinate: Any) -> Array:
    """Return a coordinate's values, with dates as matplotlib's numbers and durations in days."""
    values: Array = coordinate.values
    if coordinate.dtype.kind == "m":
        return np.asarray(values / np.timedelta64(1, "D"))
    if not is_dates(coordinate):
        return values if sign_of(coordinate) == 1 else -values.astype(np.result_type(values, 0.5))
    import matplotlib.dates

    date2num: Any = matplotlib.dates.date2num
    if coordinate.dtype.kind == "M":
        return np.asarray(date2num(values))
    values, shape, unit = values.ravel(), values.shape, _model_time_unit(coordinate)
    if unit and unit != "year":
        origin = values.min().replace(month=1, day=1, hour=0, minute=0, second=0, microsecond=0)
        return np.reshape([(d - origin) / timedelta(days=1) for d in values], shape)
    # A model's calendar may have a 30 February, so each of its months is laid over the real one.
    months = np.array([12 * (d.year - 1970) + d.month - 1 for d in values], "datetime64[M]")
    days = [d.day - 1 + (d.hour + (d.minute + d.second / 60) / 60) / 24 for d in values]
    shares = np.divide(days, [d.daysinmonth for d in values])
    if unit:
        return np.reshape(1970 + (months.astype(int) + shares) / 12, shape)
    start, end = date2num(months), date2num(months + np.timedelta64(1, "M"))
    return np.reshape(start + shares * (end - start), shape)


def unit_of(coordinate: Any) -> str | None:
    """Return the unit that a coordinate declares."""
    return None if coordinate is None else units.declared(coordinate.attrs)


def description(coordinate: Any) -> dict[str, Any]:
    """Return what the label of a coordinate's axis is made from; see `Grid.axes`."""
    keys = ("long_name", "standard_name", "positive")
    found = {key: coordinate.attrs[key] for key in keys if key in coordinate.attrs}
    if coordinate.dtype.kind == "m":
        found["units"] = "days"
    elif sign_of(coordinate) == -1:
        found["units"] = "degrees_east" if geographic(coordinate) == "x" else "degrees_north"
    elif unit := unit_of(coordinate):
        found["units"] = unit
    if has_date_axis(coordinate):
        found["dates"] = True
    elif is_dates(coordinate):
        found["units"] = _model_time_unit(coordinate)
    if not has_numbers(coordinate):
        found["names"] = dict(enumerate(map(as_text, coordinate.values)))
    return {"name": "" if coordinate.name is None else str(coordinate.name), **found}


def counted_backward(described: Mapping[str, Any], count: int) -> dict[str, Any]:
    """Describe an axis of `count` cells anew, after its cells were reversed."""
    names = described.get("names") or {cell: str(cell) for cell in range(count)}
    return {**described, "names": {count - 1 - cell: text for cell, text in names.items()}}


def selection(array: Any) -> tuple[tuple[str, str, str], ...]:
    """Return the name, the value and the unit of the scalar coordinates that tell its step.

    A file may give one time in several ways, and list scalars that hold for all its steps. So
    these are the most telling time, and the other coordinates that were dimensions or else one.
    """
    listed = str(array.encoding.get("coordinates")).split()
    scalars = [
        coordinate
        for name, coordinate in array.coords.items()
        if not (coordinate.ndim or MAPPING_KEYS & set(coordinate.attrs) or name in _NO_STEPS)
        if as_text(coordinate.values[()]) not in ("nan", "NaT", "None", "")
    ]
    times, others = [], []
    for coordinate in scalars:
        names = f"{coordinate.name} {coordinate.attrs.get('standard_name')}"
        rank = not is_dates(coordinate), "reference_time" in names, coordinate.name in listed
        if is_time(coordinate) or re.search("time|period", names, re.IGNORECASE):
            times.append((rank, coordinate))
        else:
            others.append(coordinate)
    times.sort(key=lambda ranked: ranked[0])
    # The start of a forecast needs its period beside it.
    chosen = [coordinate for _, coordinate in times[: 2 if times and times[0][0][1] else 1]]
    chosen += [c for c in others if c.name not in listed][:_MOST_SELECTED] or others[:1]
    return tuple((str(c.name), as_text(c.values[()]), _real_unit(c.attrs)) for c in chosen)


def as_text(value: Any) -> str:
    """Write one value of a coordinate, without digits that say nothing."""
    if isinstance(value, np.datetime64) or hasattr(value, "calendar"):
        stamp = str(value.astype("M8[ms]") if isinstance(value, np.datetime64) else value)
        return re.sub(r"( 00:00)?(:00)?(\.0+)?$", "", re.sub(r"(?<=\d)T", " ", stamp), count=1)
    if isinstance(value, np.timedelta64) and not np.isnat(value):
        hours = value / np.timedelta64(1, "h")
        return f"{hours:g} h" if hours % 1 == 0 else f"{3600 * hours:g} s"
    if isinstance(value, tuple):
        return ", ".join(map(as_text, value))
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    return f"{value:.7g}" if isinstance(value, float | np.floating) else str(value).strip()


def _real_unit(attrs: Mapping[str, Any]) -> str:
    """Return the declared unit, or "" if it only says that there is none."""
    unit = units.declared(attrs) or ""
    return "" if unit.lower() in _NO_UNIT else unit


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
