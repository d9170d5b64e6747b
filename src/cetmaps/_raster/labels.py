"""Write the names and units that files declare as a paper prints them.

Files spell units for programs (``kg m-2 s-1``, ``degree_C``). They are typeset here with Unicode
characters and not with mathtext, so that a label stays one searchable text in a PDF or an SVG.
"""

import re

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+")
_NO_UNIT = re.compile(r"1|-+|none|n/?a|unknown|unitless|dimensionless|no ?units?|fraction|")
_DEGREE = r"(deg(ree)?s?|°)"
_SYMBOLS = {
    rf"{_DEGREE}[ _.]?c(elsius|entigrade)?|celsius": "°C",
    rf"{_DEGREE}[ _.]?f(ahrenheit)?|fahrenheit": "°F",
    rf"{_DEGREE}[ _.]?k(elvin)?|kelvins?": "K",
    rf"{_DEGREE}_?e(ast)?": "°E",
    rf"{_DEGREE}_?n(orth)?": "°N",
    rf"{_DEGREE}([ _]true|_?t)?": "°",
    r"met(er|re)s?": "m",
    r"kilomet(er|re)s?": "km",
    r"centimet(er|re)s?": "cm",
    r"millimet(er|re)s?": "mm",
    r"micromet(er|re)s?|microns?|um": "µm",
    r"foot|feet": "ft",
    r"radians?": "rad",
    r"percent(age)?": "%",
    r"seconds?|secs?": "s",
    r"millibars?": "mbar",
}
_FACTOR = re.compile(r"([A-Za-zµμ°%_]+)(?:\^|\*\*)?[({]?([-+]?\d+)?[)}]?")
_FORMULAS = ("CO", "NO", "SO", "CH", "NH", "O", "PM")  # the digit of CO2 is no exponent


def typeset_unit(unit: object) -> str:
    """Return a unit with symbols and superscripts, or "" if it says that there is no unit.

    A unit that is not a plain product or quotient is returned as it is.

    >>> [typeset_unit(unit) for unit in ("kg m-2 s-1", "m/s", "W m**-2", "degree_C", "1")]
    ['kg m⁻² s⁻¹', 'm s⁻¹', 'W m⁻²', '°C', '']
    """
    text = "" if unit is None else str(unit).strip()
    if _NO_UNIT.fullmatch(text.lower()):
        return ""
    if _symbol(text) != text:
        return _symbol(text)
    if power := re.fullmatch(r"1(?:\.0*)?[eE]([-+]?\d+)(\s.*)?", text):
        return f"10{_superscript(int(power[1]))} {typeset_unit(power[2])}".strip()

    written = []
    for index, part in enumerate(re.split(r"\s*/\s*|\s+per\s+", text)):
        factors = re.split(r"\s+|(?<!\*)\*(?!\*)|[.·]", part)
        if index == 0 and part == "1":
            continue
        if index > 0 and len(factors) > 1:  # readers disagree on what "W/m2 K" divides by
            return text
        for factor in factors:
            match = _FACTOR.fullmatch(factor)
            if match is None or (match[1] in _FORMULAS and match[2]):
                return text
            exponent = int(match[2] or 1) * (-1 if index else 1)
            written.append(_symbol(match[1]) + ("" if exponent == 1 else _superscript(exponent)))
    return " ".join(written)


def quantity_label(name: object, unit: object) -> str:
    """Return the label of an axis or a colorbar.

    >>> quantity_label("wind_speed", "m s-1")
    'wind speed (m s⁻¹)'
    """
    words, symbol = in_words(name), typeset_unit(unit)
    if not symbol:
        return words
    for spelling in str(unit), symbol:  # some names end in their unit already
        words = words.removesuffix(f"({spelling})").removesuffix(f"[{spelling}]").strip()
    return f"{words} ({symbol})" if words else symbol


def in_words(name: object) -> str:
    """Return an identifier such as ``sea_ice_area`` with spaces, or "" for None."""
    return "" if name is None else " ".join(str(name).replace("_", " ").split())


def _symbol(word: str) -> str:
    """Return the symbol of a unit that is spelt out, or else the word itself."""
    for pattern, symbol in _SYMBOLS.items():
        if re.fullmatch(pattern, word.lower()):
            return symbol
    return word


def _superscript(number: int) -> str:
    """Write a whole number as a superscript."""
    return str(number).translate(_SUPERSCRIPTS)
