"""Units of length and of angle, as files and libraries spell them.

CF allows any unit of UDUNITS. That library is large and compiled, so this module knows the
lengths and angles that grids use, in its spellings and in those of GDAL, PROJ, astropy and pint.
"""

import math
import re
from collections.abc import Mapping
from typing import Any

from .._norms.ticks import is_radians

_PREFIXES = {
    "": 1.0,
    "mega": 1e6,
    "k|kilo": 1e3,
    "h|hecto": 1e2,
    "da|de[ck]a": 10.0,
    "d|deci": 0.1,
    "c|centi": 1e-2,
    "m|milli": 1e-3,
    "u|µ|μ|micro": 1e-6,
    "n|nano": 1e-9,
    "p|pico": 1e-12,
}
# Each table maps a pattern, without case, spaces or punctuation, to the size of its unit.
_METERS = {f"({prefix})(m|met(er|re)s?)": size for prefix, size in _PREFIXES.items()} | {
    r"(us)?survey(ft|foot|feet)|us(ft|foot|feet)|(ft|foot|feet)(us|ussurvey|survey)": 1200 / 3937,
    r"(international|intl)?(ft|foot|feet)(international|intl)?": 0.3048,
    r"kft|kilof(oo|ee)t": 304.8,
    r"gpm|geopotentialmet(er|re)s?|masl": 1.0,
    r"fathoms?|ftm|fath": 1.8288,
    r"yd|yards?": 0.9144,
    r"in|inch(es)?": 0.0254,
    r"chains?": 20.1168,
    r"furlongs?": 201.168,
    r"mi|(international|statute)?miles?": 1609.344,
    r"nmi|nmiles?|nauticalmiles?": 1852.0,
    r"microns?": 1e-6,
    r"å|angstroms?": 1e-10,
}
_COMPASS = "t|true|e|east|n|north|fromnorth"
_DEGREES = {
    rf"(°|(arc|angular|decimal)?deg(ree)?s?)({_COMPASS})?": 1.0,
    r"rad|radians?": 180 / math.pi,
    r"mrad|milliradians?": 0.18 / math.pi,
    r"[uµμ]rad|microradians?": 0.00018 / math.pi,
    r"arcmin(ute)?s?": 1 / 60,
    r"arcsec(ond)?s?": 1 / 3600,
    r"gons?|grads?|gradians?": 0.9,
    r"hourangle": 15.0,
    r"cycles?|turns?|revolutions?": 360.0,
}
# What may follow the unit of a height, as in "m above sea level" or "m (NAVD88)".
_DATUM = r"(\s+(above|below|relative|a\.?m?\.?s\.?l|msl|navd|ngvd)|\s*\((?!us|int)).*"
_NUMBER = r"\d+(?:\.\d*)?(?:e[+-]?\d+)?|\.\d+"
# A multiple of a unit: "100 km", "1e3*m", "10^3 m", "km*100" or "m/10".
_MULTIPLE = re.compile(
    rf"(?:(?P<base>{_NUMBER})(?:(?:\^|\*\*)(?P<power>[+-]?\d+))?[\s*.]*)?(?P<unit>.*?)"
    rf"(?:\s*(?P<operator>[*/])\s*(?P<operand>{_NUMBER}))?"
)


def declared(attrs: Mapping[str, Any]) -> str | None:
    """Return the unit in some attributes. CF's is ``units``, but files write it in other ways."""
    found = (attrs.get(key) for key in ("units", "unit", "Units", "UNITS", "Unit"))
    texts = (str(unit) for unit in found if unit is not None)
    return next(filter(None, texts), "").strip() or None


def meters(unit: object) -> float | None:
    """Return the length of a unit in metres, or None if it is not a known length.

    >>> meters("US survey foot"), meters("metres above sea level"), meters("100 km"), meters("nT")
    (0.3048006096012192, 1.0, 100000.0, None)
    """
    # Case matters only for the megametre and for a molar concentration.
    text = re.sub(r"\b[pnuµμm]M\b", "molar", re.sub(r"\bMm\b", "megametre", str(unit).strip()))
    return _size(re.sub(_DATUM, "", text.lower()), _METERS)


def degrees(unit: object) -> float | None:
    """Return the angle of a unit in degrees, or None if it is not a known angle."""
    return _size(str(unit).strip().lower(), _DEGREES)


def angle_factor(unit: object, period: float) -> float:
    """Return the factor from `unit` to the unit of angle that a norm's `period` implies."""
    own = degrees(unit)
    if own and is_radians(period):
        return own / (180 / math.pi)
    if own and period in (180, 360):
        return own
    return 1.0


def _size(unit: str, sizes: dict[str, float]) -> float | None:
    """Look a unit, or a multiple of one, up in a table."""
    parts = _MULTIPLE.fullmatch(unit)
    if parts is None:
        return None
    factor: float = float(parts["base"] or 1) ** int(parts["power"] or 1)
    if operand := float(parts["operand"] or 0):
        factor *= operand if parts["operator"] == "*" else 1 / operand
    word = re.sub(r"[\s_\-.()\[\]]", "", parts["unit"])
    for pattern, size in sizes.items():
        if re.fullmatch(pattern, word):
            return factor * size or None
    return None
