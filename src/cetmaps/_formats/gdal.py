"""The colour rules of ``gdaldem color-relief`` and of GRASS's ``r.colors``."""

import re

from matplotlib.colors import Colormap

from .ramps import Stops, Table, joined
from .source import Line, Source, is_number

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
_KEYS = ("nv", "default", "end")


def write(table: Table) -> str:
    """Write two rules for each entry."""
    positions, colors = table.steps()
    channels = 3 if (colors[:, 3] == 1).all() else 4
    rules = zip(table.values(positions).tolist(), colors[:, :channels], strict=True)
    lines = [
        f"# Colour map: {table.label}",
        *(f"{value!r} {joined(color)}" for value, color in rules),
    ]
    return "\n".join([*lines, f"nv {joined(table.bad)}"]) + "\n"


def is_rules(source: Source) -> bool:
    """Tell rules, which start with a value, from a bare table of colours."""
    rows = [_words(line) for line in source.lines()]
    if any(row[0].lower() in _KEYS or row[-1].lower() in _NAMES for row in rows if len(row) > 1):
        return any(map(_is_rule, rows))
    if any(row[0].lower() in ("r", "red") for row in rows):
        return False
    rules = [row for row in rows if _is_rule(row)]
    fractions = any(re.search(r"[.,]\d*[1-9]", word) for row in rules for word in row[1:4])
    return bool(rules) and len(rules[0]) >= 4 and not fractions


def read(source: Source) -> Colormap:
    """Read rules in any order, of values or of percentages."""
    rules: list[tuple[Line, float, list[float]]] = []
    extremes, percent = {}, None
    for line in source.lines():
        key, *words = _words(line)
        if key.upper() == "INTERPOLATION" and words != ["INTERPOLATED"]:
            raise line.error("only interpolated maps can be read; export it from QGIS as 'Linear'")
        if key.lower() == "nv":
            extremes["bad"] = _color(line, words)
        elif key.lower() == "default":
            extremes["under"] = extremes["over"] = _color(line, words)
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
    stops = Stops(source)
    for rule in sorted(rules, key=lambda rule: rule[1]):
        stops.add(*rule)
    return stops.colormap(**extremes)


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
