"""Word the axes, keys and titles of a figure, for any plotting library.

Files spell units for programs (``kg m-2 s-1``, ``degree_C``). They are typeset here with Unicode
characters and not with mathtext, so that a label stays one searchable text in a PDF or an SVG.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .geometry import Rectilinear
from .grid import Grid

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+")
_NO_UNIT = re.compile(r"1|-+|none|n/a|unknown|unitless|dimensionless|no ?units?|fraction|")
_DEGREE = r"(deg(ree)?s?+|°)"
# Words mean the same in any letter case.
_WORDS = {
    rf"{_DEGREE}[ _.]?c(elsius|entigrade)?|celsius": "°C",
    rf"{_DEGREE}[ _.]?f(ahrenheit)?|fahrenheit": "°F",
    rf"{_DEGREE}[ _.]?k(elvin)?|kelvins?": "K",
    rf"{_DEGREE}_?e(ast)?": "°E",
    rf"{_DEGREE}_?n(orth)?": "°N",
    rf"{_DEGREE}_?w(est)?": "°W",
    rf"{_DEGREE}_s(outh)?": "°S",
    rf"{_DEGREE}([ _]true|_?t)?": "°",
    r"met(er|re)s?": "m",
    r"kilomet(er|re)s?": "km",
    r"centimet(er|re)s?": "cm",
    r"millimet(er|re)s?": "mm",
    r"micromet(er|re)s?|microns?": "µm",
    r"foot|feet": "ft",
    r"radians?": "rad",
    r"percent(age)?": "%",
    r"seconds?|secs?": "s",
    r"millibars?": "mbar",
}
# Symbols do not: mM is millimolar, and Mm is a thousand kilometres.
_SYMBOL = re.compile(
    r"(?P<prefix>[fpnuµμmcdhkMGTP]?)"
    r"(m|g|s|A|K|mol|cd|rad|sr|Hz|N|Pa|J|W|C|V|F|Ω|S|T|H|Bq|Gy|Sv|[lL]|M|t|eV|bar|atm|Gal|Jy|yr)"
    r"|°[CFENWS]?|%|ft|[kM]?a|d|h|hr|ha|min|(day|hour|month|year|decade|count)s?|dB|pp[mb]v?|psu"
)
# Digits straight after a capital are those of a formula, as in N2, and no power.
_FACTOR = re.compile(r"([^\W\d]+|°\w??|%)(?:(?:\^|\*\*|(?<![A-Z])|(?=-))[({]?([-+]?\d)[)}]?)?")

_LENGTHS = {1.0: "m", 1000.0: "km", 0.305: "ft"}
_UNNAMED_AXIS = re.compile(r"([xy]c?|.*coordinate.*)?", re.IGNORECASE)
_PRESSURE = re.compile(r"[hk]?pa|(m|milli|d|deci)?bars?|mb", re.IGNORECASE)
_GEOGRAPHIC = {"x": ("longitude", "°E", "WE"), "y": ("latitude", "°N", "SN")}
_PROJECTED = {"x": "easting", "y": "northing"}
_LONG, _SHORTEST_IN_KM = 1e5, 500  # metres: six digits, and a side whose ticks need one decimal
_SLIVER = 8  # a picture that is this many times as long as wide shows nothing
_OBLONG = 3  # cells that are this many times as long as wide hardly have one unit on both axes


class AxisLabel(NamedTuple):
    """How to label the x or the y axis of a grid."""

    text: str
    hemispheres: str = ""
    """The letters that the ticks get: "WE" for a true longitude, and "SN" for a latitude."""
    unit: float = 1.0
    """The unit that the text names, in that of the coordinates. Ticks are divided by it."""
    names: Mapping[float, str] = {}
    """The text at each place, if the coordinates are no numbers."""
    dates: bool = False


def typeset_unit(unit: object) -> str:
    """Return a unit with symbols and superscripts, or "" if it says that there is no unit.

    A unit is returned as it is unless it is a plain product or quotient of known units.

    >>> [typeset_unit(unit) for unit in ("kg m-2 s-1", "m/s", "uM", "degree_C", "1", "gCO2 m-2")]
    ['kg m⁻² s⁻¹', 'm s⁻¹', 'µM', '°C', '', 'gCO2 m-2']
    """
    text = "" if unit is None else str(unit).strip()
    if _NO_UNIT.fullmatch(text.lower()):
        return ""
    if power := re.fullmatch(r"(?:1(?:\.0*)?[eE]|10\^|10\*\*)([-+]?\d+)(?:\s+(.*))?", text):
        rest = _typeset(power[2]) if power[2] else ""
        return text if rest is None else f"10{_superscript(int(power[1]))} {rest}".strip()
    return _typeset(text) or text


def _typeset(text: str) -> str | None:
    """Typeset a product or a quotient of units, or return None if any part is not understood."""
    for pattern, symbol in _WORDS.items():
        text = re.sub(rf"(?<![\w°])(?i:{pattern})(?![^\W\d])", symbol, text)
    # Beside spaces, full stops belong to an abbreviation, as in "m a.s.l".
    times = r"\s+|(?<!\*)\*(?!\*)|·" + ("" if " " in text else r"|\.")
    written = []
    for index, part in enumerate(re.split(r"\s*/\s*|\s+per\s+", text)):
        factors = [] if index == 0 and part == "1" else re.split(times, part)
        if index > 0 and len(factors) > 1:  # readers disagree on what "W/m2 K" divides by
            return None
        for factor in map(_FACTOR.fullmatch, factors):
            if factor is None or (known := _SYMBOL.fullmatch(factor[1])) is None:
                return None
            symbol = f"µ{factor[1][1:]}" if known["prefix"] == "u" else factor[1]
            exponent = int(factor[2] or 1) * (-1 if index else 1)
            written.append(symbol + ("" if exponent == 1 else _superscript(exponent)))
    return " ".join(written)


def quantity_label(name: object, unit: object) -> str:
    """Return the label of an axis or a colorbar.

    >>> quantity_label("wind_speed", "m s-1")
    'wind speed (m s⁻¹)'
    """
    words, symbol = _without_unit(name, unit), typeset_unit(unit)
    return f"{words} ({symbol})" if words and symbol else words or symbol


def _without_unit(name: object, unit: object) -> str:
    """Return a name in words, without the unit that it may end in."""
    words = in_words(name)
    for spelling in str(unit), typeset_unit(unit):
        words = words.removesuffix(f"({spelling})").removesuffix(f"[{spelling}]").strip()
    return words


def in_words(name: object) -> str:
    """Return an identifier such as ``sea_ice_area`` with spaces, or "" for None."""
    return "" if name is None else " ".join(str(name).replace("_", " ").split())


def panel_titles(coordinate: Any) -> list[str]:
    """Return a title for each value of the one-dimensional DataArray that facets run along."""
    values = coordinate.values
    if values.dtype.kind == "M":
        # The coarsest unit that still tells the panels apart, but no coarser than a day.
        for resolution in "D", "m", "s", "auto":
            dates = np.datetime_as_string(values, resolution)
            if len(set(dates)) == len(set(values)):
                break
        return [date.replace("T", " ") for date in dates]
    if values.dtype.kind == "m":
        hours = values / np.timedelta64(1, "h")
        return [f"{in_words(coordinate.name)} = {value:g} h" for value in hours]
    if values.dtype.kind not in "iuf":  # names, or the dates of another calendar
        return [str(value).removesuffix(" 00:00:00") for value in values]
    digits, unit = 6 if values.dtype.kind == "f" else 20, coordinate.attrs.get("units")
    return [step_title([(coordinate.name, f"{value:.{digits}g}", unit)]) for value in values]


def step_title(selection: Iterable[tuple[Any, str, Any]]) -> str:
    """Say which step of a series is shown, from the name, value and unit of each coordinate.

    >>> step_title([("time", "2015-01-16", ""), ("lat", "-30", "degrees_north")])
    'time = 2015-01-16, lat = −30°N'
    """
    parts = []
    for name, value, unit in selection:
        symbol, number = typeset_unit(unit), re.sub(r"^-(?=\d)", "\N{MINUS SIGN}", value)
        space = "" if re.fullmatch("°[ENWS]?|", symbol) else " "
        parts.append(f"{in_words(name)} = {number}{space}{symbol}")
    return ", ".join(parts)


def axis_labels(grid: Grid, plain: bool = False, kilometers: bool = False) -> list[AxisLabel]:
    """Return how to label x and y. With `kilometers`, long coordinates in metres are given in km.

    `plain` is the wording of release 0.2.0: "longitude (°E)", and "x" for an easting.
    """
    geometry = grid.geometry
    crs = geometry.crs if geometry else None
    in_km = _long_axes(grid) if kilometers else ""
    labels = []
    for which, attrs, geographic in zip("xy", grid.axes, grid.geographic, strict=True):
        name = str(attrs.get("long_name") or attrs.get("name") or "")
        name, unit = "" if name.startswith("dim_") and not plain else name, _unit(grid, which)
        if attrs.get("counted"):
            label = AxisLabel(in_words(name), names=attrs.get("names", {}))
        elif attrs.get("dates"):
            label = AxisLabel("", dates=True)
        elif geographic:
            name, unit, hemispheres = _GEOGRAPHIC[geographic]
            text = quantity_label(attrs.get("long_name", name), unit) if plain else ""
            label = AxisLabel(text, hemispheres)
        elif crs and crs.degrees and crs.pyproj is not None:
            label = AxisLabel(f"rotated {_GEOGRAPHIC[which][0]} (°)")
        else:
            if crs and crs.unit and crs.on_globe and not plain and _UNNAMED_AXIS.fullmatch(name):
                name = _PROJECTED[which]
            elif crs and not name and (crs.unit or not (attrs or plain)):
                name = which
            label = AxisLabel(quantity_label(name, unit))
            if which in in_km:
                label = AxisLabel(quantity_label(_without_unit(name, unit), "km"), unit=1000.0)
        labels.append(label)
    return labels


def _unit(grid: Grid, which: str) -> Any:
    """Return the unit of an axis: that of the CRS, or else its own. It never takes the other's."""
    own = grid.axes["xy".index(which)].get("units")
    crs = grid.geometry.crs if grid.geometry else None
    if crs and crs.unit and (crs.pyproj is not None or not any(grid.axes)):
        size = crs.unit * (crs.y_scale if which == "y" else 1)
        named = crs.pyproj.axis_info[0].unit_name if crs.pyproj is not None else None
        return _LENGTHS.get(round(size, 3), own or named)
    return own


def _long_axes(grid: Grid) -> str:
    """Return the axes in metres whose ticks have too many digits. Those of a map go together."""
    if grid.geometry is None:
        return ""
    places = dict(zip("xy", grid.geometry.xy(*grid.geometry.lattice(9, 0.5)), strict=True))
    known = {which: along[np.isfinite(along)] for which, along in places.items()}
    able = [w for w in "xy" if typeset_unit(_unit(grid, w)) == "m" and known[w].size]
    able = [which for which in able if np.ptp(known[which]) >= _SHORTEST_IN_KM]
    long = "".join(which for which in able if np.abs(known[which]).max() >= _LONG)
    if grid.geometry.is_map and not fills_its_axes(grid):
        return "xy" if long and len(able) == 2 else ""
    return long


def fills_its_axes(grid: Grid) -> bool:
    """Tell whether a grid is no map, and would be a sliver at equal scales of x and y.

    Such are vertical sections, spectrograms, and other grids whose axes have no common unit.
    """
    if (geometry := grid.geometry) is None:
        rows, columns = grid.values.shape[:2]
        return bool(max(rows, columns) > _SLIVER * min(rows, columns))
    if not isinstance(geometry, Rectilinear):
        return False
    size = np.ptp([geometry.x.edges, geometry.y.edges], axis=1)
    if geometry.crs.on_globe:  # a belt round the equator is a map, but has no scale to keep
        return geometry.crs.degrees and bool(size[0] > 2 * _SLIVER * size[1])
    is_section = "positive" in grid.axes[1] or runs_downward(grid)
    if geometry.crs.unit and geometry.crs.y_scale == 1 and not is_section:
        return False
    size[1] *= geometry.crs.y_scale
    cell = size / [len(geometry.x.centers), len(geometry.y.centers)]
    return bool(cell.max() > _OBLONG * cell.min() or size.max() > _SLIVER * size.min())


def runs_downward(grid: Grid) -> bool:
    """Tell whether y is a depth or a pressure, as in a vertical section (CF 4.3)."""
    attrs = grid.axes[1]
    if attrs.get("counted"):
        return False
    if "positive" in attrs:
        return str(attrs["positive"]).strip().lower() == "down"
    names = " ".join(str(attrs.get(key)) for key in ("name", "standard_name", "long_name"))
    return "depth" in names.lower() or bool(_PRESSURE.fullmatch(str(attrs.get("units"))))


def _superscript(number: int) -> str:
    """Write a whole number as a superscript."""
    return str(number).translate(_SUPERSCRIPTS)
