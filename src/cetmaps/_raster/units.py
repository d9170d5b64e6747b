"""Units of length and of angle, as files and libraries spell them."""

import math
import re

from .._norms.ticks import is_radians

_PREFIXES = {"": 1, "k|kilo": 1e3, "d|deci": 0.1, "c|centi": 1e-2, "m|milli": 1e-3}
_PREFIXES |= {"u|µ|μ|micro": 1e-6, "n|nano": 1e-9}
_METERS = {f"({prefix})(m|met(er|re)s?)": size for prefix, size in _PREFIXES.items()} | {
    r"(us)?survey(ft|foot|feet)|us(ft|foot|feet)|(ft|foot|feet)(us|ussurvey|survey)": 1200 / 3937,
    r"(international|intl)?(ft|foot|feet)(international|intl)?": 0.3048,
    r"gpm|geopotentialmet(er|re)s?|masl": 1.0,
    r"fathoms?|ftm|fath": 1.8288,
    r"yd|yards?": 0.9144,
    r"in|inch(es)?": 0.0254,
    r"mi|miles?": 1609.344,
    r"nmi|nauticalmiles?": 1852.0,
    r"microns?": 1e-6,
    r"å|angstroms?": 1e-10,
}
_DATUM = r"(\s+(above|below|relative|a\.?m?\.?s\.?l|msl|navd|ngvd)|\s*\((?!us|int)).*"
_DEGREES = {
    r"°|(arc|angular|decimal)?deg(ree)?s?(t|true|e|east|n|north|fromnorth)?": 1.0,
    r"rad|radians?": 180 / math.pi,
    r"mrad|milliradians?": 0.18 / math.pi,
    r"arcmin(ute)?s?": 1 / 60,
    r"arcsec(ond)?s?": 1 / 3600,
    r"gons?|grads?|gradians?": 0.9,
    r"hourangle": 15.0,
    r"cycles?|turns?|revolutions?": 360.0,
}


def meters(unit: object) -> float | None:
    """Return the length of a unit, or None if it is no known length.

    >>> meters("US survey foot"), meters("metres above sea level"), meters("nT")
    (0.3048006096012192, 1, None)
    """
    return _size(re.sub(_DATUM, "", str(unit).strip().lower()), _METERS)


def degrees(unit: object) -> float | None:
    """Return the angle of a unit, or None if it is no known angle."""
    return _size(str(unit).lower(), _DEGREES)


def angle_factor(unit: object, period: float) -> float:
    """Return what turns angles in `unit` into the unit that a norm's `period` implies."""
    own = degrees(unit)
    wanted = 180 / math.pi if is_radians(period) else 1.0 if period in (180, 360) else None
    return own / wanted if own and wanted else 1.0


def _size(unit: str, sizes: dict[str, float]) -> float | None:
    word = re.sub(r"[\s_\-.()\[\]]", "", unit)
    return next((size for pattern, size in sizes.items() if re.fullmatch(pattern, word)), None)
