"""The colour rules of ``gdaldem color-relief`` and GRASS's ``r.colors``, and QGIS's exports.

Each rule is a value or a percentage, and then a colour: three or four numbers to 255, or a name.
"""

import re

import numpy as np

from .._base.text import is_number, to_number
from .._base.types import Array
from .delimited import four_columns_error
from .headers import check_rgb
from .ramps import Ramp, Rule, check_method, from_rules
from .rows import Row, skip, split_rows
from .source import Line, Source
from .tables import ColorTable, joined

# These differ from the colours of the same names in CSS.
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
_KEYWORDS = ("nv", "nan", "default", "*", "end", "interpolation")
# GRASS stores its tables as lines of two stops, each value:red:green:blue or value:grey.
_STOP = r"[-+.\deE]++(?::\d++){1,3}"
_TWO_STOPS = re.compile(rf"({_STOP})\s++({_STOP})")
# GDAL lets blanks and commas mix, as in "100 255,0,0" and "100,255 0 0".
_MIXED = re.compile(
    r"(nv|[-+.\deE]++%?)(?:\s++\d++,\s*+\d++,\s*+\d++(,\s*+\d++)?|,\d++ \d++ \d++)$"
)


def write(table: ColorTable) -> str:
    """Write rules that colour each value as matplotlib does."""
    values, colors = table.outer_steps()
    channels = 3 if (colors[:, 3] == 1).all() else 4
    lines = [f"# Colour map: {table.label}"]
    for value, color in zip(values.tolist(), colors[:, :channels], strict=True):
        lines.append(f"{value!r} {joined(color)}")
    return "\n".join([*lines, f"nv {joined(table.bad)}"]) + "\n"


def is_rules(source: Source) -> bool:
    """Tell rules, which start with a value, from a plain table of colours."""
    lines = list(source.lines())
    if any(_TWO_STOPS.fullmatch(line.text) for line in lines[:9]):
        return True
    rows = [row.cells for row in _rows(lines if len(lines) < 2000 else lines[:1000] + lines[-9:])]
    rules = list(filter(_is_rule, rows))
    if not rules:
        return False
    if any(row[0].lower() in _KEYWORDS and len(row) > 1 for row in rows):
        return True
    if all(len(rule) > 3 and not is_number(rule[3]) for rule in rules):
        return False  # RGB and a label
    if any(_is_named(rule[1:]) for rule in rules):
        return True
    if any(row[0].lower() in ("r", "red") for row in rows) or len(rules[0]) < 4:
        return False
    channels = np.array([to_number(word) or 0 for rule in rules for word in rule[1:4]]).clip(0, 256)
    in_percent = rules[0][0].endswith("%")
    if (channels % 1).any() or (channels.max(initial=0) <= 1 and not in_percent):
        return False  # rules never run from 0 to 1
    if len(rules) < 2 or not all(len(rule) == 4 and all(map(_is_byte, rule)) for rule in rules):
        return True
    return ":" in lines[-1].text or _first_of_four_is_value(source, np.array(rules, int))


def read(source: Source) -> Ramp:
    """Read rules in any order, of values or of percentages."""
    check_rgb(source)
    rules: list[Rule] = []
    extremes, percent, method = {}, None, "INTERPOLATED"
    for line, (key, *words) in _rows(list(source.lines())):
        key = key.lower()
        if pair := _TWO_STOPS.fullmatch(line.text):
            for value, *color in (stop.split(":") for stop in pair.groups()):
                rgb = color * 3 if len(color) == 1 else color
                rules.append(Rule(line, line.number(value), _color(line, rgb)))
        elif key == "interpolation":
            method = check_method(line, "".join(words).upper())
        elif key in ("invert", "shift", "logarithmic"):
            raise line.error(f"GRASS's {key} is not supported; export the table with r.colors.out")
        elif key == "inf" and method == "DISCRETE":
            rules.append(Rule(line, np.inf, _color(line, words)))
        elif key in ("nv", "nan"):
            extremes["bad"] = _color(line, words)
        elif key in ("default", "*"):
            extremes["under"] = extremes["over"] = _color(line, words)
        elif key.startswith("%") or (key == "end" and not words):  # GRASS's header and footer
            continue
        elif rules or _is_rule([key, *words]) or sum(map(is_number, [key, *words])) >= 3:
            if percent not in (None, key.endswith("%")):
                raise line.error(
                    "it mixes percentages with values, so its stops depend on the raster"
                )
            percent = key.endswith("%")
            value = line.number(key.removesuffix("%"))
            if percent and not 0 <= value <= 100:
                raise line.error(f"{key} lies outside 0%..100%")
            rules.append(Rule(line, value, _color(line, words)))
        else:
            skip(line)
    return from_rules(source, rules, method, not percent, extremes)


def _rows(lines: list[Line]) -> list[Row]:
    """Split lines into words, also at colons, and leave out the comments at their ends."""
    texts = []
    for line in lines:
        text = line.text.partition("#")[0].replace(" %", "%").strip()
        if not re.search(r"\d[,;\t|]\s*\d+[,;\t|]", text):  # else a colon is part of a label
            text = text.replace(":", " ")
        texts.append(line._replace(text=text.replace(",", " ") if _MIXED.match(text) else text))
    originals = {line.place: line for line in lines}
    rows = []
    for line, cells in split_rows(texts):
        cells = list(filter(None, cells)) or [""]
        if not is_number(cells[0]):
            cells[:1] = cells[0].split() or [""]
        rows.append(Row(originals[line.place], cells))
    return rows


def _is_rule(words: list[str]) -> bool:
    """Tell whether words are a value and then a name or numbers."""
    starts_with_value = len(words) > 1 and is_number(words[0].removesuffix("%"))
    return starts_with_value and (
        (len(words) == 2 and " " not in words[1]) or is_number(words[1]) or _is_named(words[1:])
    )


def _is_named(words: list[str]) -> bool:
    """Tell whether words are the name of a colour, with or without an alpha."""
    return len(words) in (1, 2) and words[0].lower() in _NAMES and all(map(is_number, words[1:]))


def _is_byte(word: str) -> bool:
    """Tell whether a word is a whole number from 0 to 255."""
    return word.isdecimal() and len(word) < 4 and int(word) < 256


def _first_of_four_is_value(source: Source, numbers: Array) -> bool:
    """Tell whether four columns of bytes are a value and RGB, and not RGBA."""
    first, last = numbers[:, 0], numbers[:, 3]
    steps = np.diff(first)
    ordered = bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))
    opaque = bool((last == 255).all())
    if first[0] <= 1 and len(first) > 2 and (steps == 1).all():
        return True
    if ordered == opaque:
        raise four_columns_error(Line(str(source.path)))
    return ordered


def _color(line: Line, words: list[str]) -> list[float]:
    """Return the colour of a rule. A label may follow its numbers."""
    if _is_named(words):
        return [*_NAMES[words[0].lower()], *(line.number(alpha, 255) for alpha in words[1:])]
    if len(words) < 3:
        raise line.expected("'value red green blue' or 'value name'")
    count = 4 if len(words) > 3 and is_number(words[3]) else 3
    return [line.number(word, 255) for word in words[:count]]
