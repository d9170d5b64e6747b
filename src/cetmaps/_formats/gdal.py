"""The colour rules of ``gdaldem color-relief`` and of GRASS's ``r.colors``."""

import re

import numpy as np

from .headers import check_rgb
from .ramps import Ramp, shaded
from .source import Line, Source, is_number
from .tables import Table, joined

_NAMES = {
    "aqua": (0, 0.75, 0.75),
    "black": (0, 0, 0),
    "blue": (0, 0, 1),
    "brown": (0.75, 0.5, 0.25),
    "cyan": (0, 1, 1),
    "gray": (0.75, 0.75, 0.75),
    "green": (0, 1, 0),
    "grey": (0.75, 0.75, 0.75),
    "indigo": (0, 0.5, 1),
    "magenta": (1, 0, 1),
    "orange": (1, 0.5, 0),
    "purple": (0.5, 0, 1),
    "red": (1, 0, 0),
    "violet": (0.5, 0, 1),
    "white": (1, 1, 1),
    "yellow": (1, 1, 0),
}
_KEYS = ("nv", "default", "*", "end", "interpolation")
_STOP = r"[-+.\deE]++(?::\d++){1,3}"
_TWO_STOPS = re.compile(rf"({_STOP})\s++({_STOP})")


def write(table: Table) -> str:
    """Write rules that paint each value as matplotlib does."""
    values, colors = table.outer_steps()
    channels = 3 if (colors[:, 3] == 1).all() else 4
    rules = zip(values.tolist(), colors[:, :channels], strict=True)
    lines = [
        f"# Colour map: {table.label}",
        *(f"{value!r} {joined(color)}" for value, color in rules),
    ]
    return "\n".join([*lines, f"nv {joined(table.bad)}"]) + "\n"


def is_rules(source: Source) -> bool:
    """Tell rules, which start with a value, from a bare table of colours."""
    lines = list(source.lines())
    if any(_TWO_STOPS.fullmatch(line.text) for line in lines[:9]):
        return True
    rows = [_words(line) for line in (lines if len(lines) < 2000 else lines[:1000] + lines[-9:])]
    named = all(len(row) > 3 and not is_number(row[3]) for row in rows if _is_rule(row))
    if named and not any(row[0].lower() in _KEYS for row in rows):
        return False
    if any(row[0].lower() in _KEYS or row[-1].lower() in _NAMES for row in rows if len(row) > 1):
        return any(map(_is_rule, rows))
    if any(row[0].lower() in ("r", "red") for row in rows):
        return False
    rules = [row for row in rows if _is_rule(row)]
    fractions = any(re.search(r"[.,]\d*[1-9]", word) for row in rules for word in row[1:4])
    if not rules or len(rules[0]) < 4 or fractions:
        return False
    if len(rules) < 2 or not all(
        len(r) == 4 and all(w.isdecimal() and len(w) < 4 and int(w) < 256 for w in r) for r in rules
    ):
        return True
    first, *_, last = np.array(rules, int).T
    ordered = np.ptp(first) and (min(np.diff(first)) >= 0 or max(np.diff(first)) <= 0)
    opaque = (last == 255).all()
    counted = first[0] <= 1 and len(first) > 2 and (np.diff(first) == 1).all()
    if bool(ordered) == opaque and not (counted or ":" in lines[-1].text):
        raise source.whole.error(
            "four columns may be 'red,green,blue,alpha' or 'value,red,green,blue'; add the first "
            "as a header, or pass format='gdal' for the second"
        )
    return not opaque or bool(ordered)


def read(source: Source) -> Ramp:
    """Read rules in any order, of values or of percentages."""
    rules: list[tuple[Line, float, list[float]]] = []
    extremes, percent, method = {}, None, "INTERPOLATED"
    check_rgb(source)
    for line in source.lines():
        key, *words = _words(line)
        if pair := _TWO_STOPS.fullmatch(line.text):  # as GRASS stores its tables
            for value, *color in (stop.split(":") for stop in pair.groups()):
                rules.append(
                    (
                        line,
                        line.number(value),
                        _color(line, color * 3 if len(color) == 1 else color),
                    )
                )
        elif key.upper() == "INTERPOLATION":
            method = "".join(words).upper()
            if method not in ("INTERPOLATED", "DISCRETE", "EXACT"):
                raise line.error(f"{method[:40]!r} is none of QGIS's interpolations")
        elif key.lower() in ("invert", "shift", "logarithmic"):
            raise line.error(f"GRASS's {key} is not supported; export the table with r.colors.out")
        elif key.lower() == "inf" and method == "DISCRETE":
            rules.append((line, np.inf, _color(line, words)))
        elif key.lower() == "nv":
            extremes["bad"] = _color(line, words)
        elif key.lower() in ("default", "*"):
            extremes["under"] = extremes["over"] = _color(line, words)
        elif key.startswith("%"):  # GRASS's header
            continue
        elif key.lower() != "end" and (rules or _is_rule([key, *words]) or _is_data([key, *words])):
            if percent not in (None, key.endswith("%")):
                raise line.error(
                    "it mixes percentages with values, so its stops depend on the raster"
                )
            if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", key):
                raise line.error(
                    f"{key} may hold a decimal or a thousands mark; write it without a comma"
                )
            percent = key.endswith("%")
            rules.append((line, line.number(key.removesuffix("%")), _color(line, words)))
    rules.sort(key=lambda rule: rule[1])
    return shaded(source, rules, method, not percent, extremes)


def _words(line: Line) -> list[str]:
    fields = line._replace(text=line.text.partition("#")[0].replace(" %", "%")).fields
    words = [word for field in fields for word in re.split(r"[\s:]+", field)]
    # Only one comma can be a decimal one.
    return [
        part for w in words for part in (w.split(",") if w.count(",") > 1 else [w]) if part
    ] or [""]


def _is_rule(words: list[str]) -> bool:
    starts_with_value = len(words) > 1 and is_number(words[0].removesuffix("%"))
    return starts_with_value and (len(words) == 2 or is_number(words[1]))


def _is_data(words: list[str]) -> bool:
    return sum(map(is_number, words)) >= 3


def _color(line: Line, words: list[str]) -> list[float]:
    if len(words) == 1 and words[0].lower() in _NAMES:
        return list(_NAMES[words[0].lower()])
    if len(words) < 3:
        raise line.error(
            f"expected 'value red green blue' or 'value name', but found {line.text[:60]!r}"
        )
    has_alpha = len(words) > 3 and is_number(words[3])  # a label may follow
    return [line.number(word, 255) for word in words[: 3 + has_alpha]]
