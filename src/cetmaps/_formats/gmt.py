"""GMT's colour palette tables (.cpt).

A regular table has one slice to a line, "z0 colour z1 colour", and a categorical one has "key
colour". The lines B, F and N give the colours below, above and for no data. Comments hold settings.
"""

import colorsys
import re
from typing import NamedTuple

import numpy as np
from matplotlib.colors import to_rgb

from .._base.messages import warn
from .._base.text import is_number
from .._base.types import Floats
from .._catalog.lookup import entries
from .._design.profile import ENTRIES
from .ramps import Ramp, Rule, Stops, categories, listed, with_extremes
from .source import Line, Source
from .tables import ColorTable, joined
from .x11 import named_color

_EXTREMES = {"B": "under", "F": "over", "N": "bad"}
_JOIN_TOLERANCE = 1e-3  # of a slice's width, which allows for values that were rounded
# How many stops follow a blend over the whole range of hue, of saturation and of value.
_HSV_STOPS = [90, 16, 16]
_PATTERN = re.compile(r"[pP](\d|.*\.)")  # by its number, or by the name of a picture
_DEGREES = re.compile(r"([-+]?)(\d+):(\d+(?:\.\d*)?)(?::(\d+(?:\.\d*)?))?([WESN]?)")
_SETTING = re.compile(
    r"\b(COLOR_MODEL|RANGE|HINGE|HARD_HINGE|SOFT_HINGE|CYCLIC|Entries)\b\s*+[=:]?\s*+(\S*)"
)


class _Color(NamedTuple):
    """A colour of a table."""

    rgba: list[float]
    hsv: tuple[float, ...]
    """Kept as written, because hue 360 differs from hue 0 in an interpolation."""


class _Slice(NamedTuple):
    """One line of a regular table."""

    line: Line
    start: float
    first: _Color
    stop: float
    second: _Color


def write(table: ColorTable) -> str:
    """Write slices that blend from entry to entry, or for classes, slices of one colour."""
    lines = [f"# Colour map: {table.label}", "# COLOR_MODEL = RGB"]
    # GMT knows a hinge only at zero, and only on the edge of a slice.
    hinged = table.hinge == 0
    if hinged and not table.smooth and len(table.rgba) % 2:
        table = table._replace(rgba=table.rgba.repeat(2, axis=0))
    values, colors = table.slices()
    if hinged and 0 in values:
        symmetric = values[0] == -values[-1] and table.exact is None
        lines.append("# SOFT_HINGE" if symmetric else "# HARD_HINGE")
    if table.cyclic:
        lines.append("# CYCLIC")
    if table.smooth and table.exact is None and len(table.rgba) != ENTRIES:
        lines.append(f"# Entries: {len(table.rgba)}")
    stops = [
        f"{value!r}\t{_written(color)}"
        for value, color in zip(values.tolist(), colors, strict=True)
    ]
    lines += map("\t".join, zip(stops[::2], stops[1::2], strict=True))
    lines += [f"{key}\t{_written(getattr(table, name))}" for key, name in _EXTREMES.items()]
    return "\n".join(lines) + "\n"


def read(source: Source) -> Ramp:
    """Read a regular or a categorical table, in the colour model that it declares."""
    settings: dict[str, tuple[Line, str]] = {}
    slices, classes, extremes = [], [], {}
    model, through_hsv = "rgb", False
    for line in source.lines(comments=True):
        if line.text.startswith("#"):
            if not line.text.startswith("# Colour map: ") and (match := _SETTING.search(line.text)):
                settings[match[1]] = line, match[2]
            continue
        if "COLOR_MODEL" in settings:
            declared = settings["COLOR_MODEL"][1]
            model = declared.lower().lstrip("+")
            # Plain HSV in capitals says only how the colours are written, not how they blend.
            through_hsv = model == "hsv" and declared != "HSV"
        key, *words = _words(line)
        if key in _EXTREMES and words and _PATTERN.match(words[0]):
            warn(f"{line.place}: a map cannot hold a pattern, so {key} keeps its usual colour")
        elif key in _EXTREMES:
            extremes[_EXTREMES[key]] = _color(line, words, model).rgba
        elif len(words) == 1:
            classes.append((line, key, _color(line, words, model).rgba))
        else:
            slices.append(_slice(line, [key, *words], model))
        if classes and slices:
            raise line.error("it mixes 'key colour' lines with 'z0 colour z1 colour' lines")
    if not slices:
        if classes and all(is_number(key) for _, key, _ in classes):
            rules = [Rule(at, at.number(key), rgba) for at, key, rgba in classes]
            return categories(source, rules, extremes)
        return with_extremes(listed(source, [rgba for _, _, rgba in classes]), extremes)

    stops = _joined_slices(source, slices, through_hsv)
    hinge = _stretch(stops, settings)
    ramp = stops.ramp(absolute=True)._replace(hinge=hinge, wraps="CYCLIC" in settings)
    # We write this setting, so that a smooth map comes back with its own number of colours.
    if "Entries" in settings and re.fullmatch(r"[1-9]\d{1,4}", count := settings["Entries"][1]):
        ramp = ramp._replace(cmap=listed(source, entries(ramp.cmap.resampled(int(count)))).cmap)
    return with_extremes(ramp, extremes)


def _joined_slices(source: Source, slices: list[_Slice], through_hsv: bool) -> Stops:
    """Return the stops of slices, each of which must start where the last one ended."""
    stops = Stops(source)
    for line, start, first, stop, second in slices:
        if stops.positions:
            end = stops.positions[-1]
            if abs(start - end) > _JOIN_TOLERANCE * abs(stop - start):
                raise line.error(f"this slice starts at {start:g}, but the last ended at {end:g}")
            start = end
        if through_hsv and first.hsv != second.hsv:
            stops.add_curve(line, *_through_hsv(start, first, stop, second))
        else:
            stops.add(line, start, first.rgba)
            stops.add(line, stop, second.rgba)
    return stops


def _written(rgba: Floats) -> str:
    """Write a colour as r/g/b, with any transparency in percent after an @."""
    text = joined(rgba[:3], "/")
    return f"{text}@{100 - 100 * rgba[3]:.4g}" if rgba[3] < 1 else text


def _words(line: Line) -> list[str]:
    """Split a line, and drop its label, its comment and its annotation flag."""
    text = re.sub(r"\s#(?![0-9a-fA-F]{6}\b).*", "", line.text)
    before_label = text.partition(";")[0].split()
    words = before_label if len(before_label) > 1 else text.replace(";", " ").split()
    if len(words) == 1:
        words = text.replace(",", " ").split()
    words = [word.strip('",') for word in words if word.strip('",')] or [text]
    return words[:-1] if len(words) > 2 and words[-1] in ("L", "U", "B") else words


def _slice(line: Line, words: list[str], model: str) -> _Slice:
    """Parse a slice, whose colours take one, three or four columns each."""
    width = {4: 1, 8: 3, 10: 4}.get(len(words))
    if len(words) == 6:  # one colour spelt out in three columns, and the other not
        width = 3 if is_number(words[1]) and is_number(words[3]) else 1
    if width is None:
        raise line.expected("'z0 colour z1 colour'")
    first = _color(line, words[1 : 1 + width], model)
    second = first if words[2 + width :] == ["-"] else _color(line, words[2 + width :], model)
    return _Slice(line, _value(line, words[0]), first, _value(line, words[1 + width]), second)


def _value(line: Line, word: str) -> float:
    """Parse a number, or degrees with their minutes and seconds, as in 10:30:15W."""
    if not (match := _DEGREES.fullmatch(word)):
        return line.number(word)
    sign, *parts, side = match.groups()
    size: float = sum(line.number(part or 0) / 60**place for place, part in enumerate(parts))
    return -size if (sign == "-") != (side in ("W", "S")) else size


def _color(line: Line, words: list[str], model: str) -> _Color:
    """Parse a colour in any of GMT's forms: r/g/b, h-s-v, c/m/y/k, a grey, a code or a name."""
    text, _, transparency = "/".join(words).partition("@")
    alpha = 1 - line.number(transparency, 100) if transparency else 1.0
    parts = text.split("/")
    if text == "-":
        return _Color([0, 0, 0, 0], (0, 0, 0))
    # In an HSV table, slashes mean r/g/b to GMT, but people also write h/s/v, with s and v to 1.
    as_hsv = False
    if model == "hsv" and len(parts) == 3:
        as_hsv = len(words) == 3 or 0 < max(map(line.number, parts[1:])) <= 1
    if text.count("-") == 2 or as_hsv:
        hue, saturation, value = re.split("[-/]", text)[:3]
        hsv = line.number(hue, 360), line.number(saturation, 1), line.number(value, 1)
        return _Color([*colorsys.hsv_to_rgb(*hsv), alpha], hsv)
    if len(parts) == 4:
        *inks, black = (line.number(part, 100) for part in parts)
        rgb = [(1 - ink) * (1 - black) for ink in inks]
    elif len(parts) == 3 or is_number(text):
        rgb = ([line.number(part, 255) for part in parts] * 3)[:3]
    elif re.fullmatch("#[0-9a-fA-F]{6}", text):
        rgb = list(to_rgb(text))
    elif (named := named_color(text)) is not None:
        rgb = named
    else:
        raise line.error(f"{text[:40]!r} is no colour; write r/g/b, h-s-v, #rrggbb or a name")
    return _Color([*rgb, alpha], colorsys.rgb_to_hsv(*rgb))


def _through_hsv(start: float, first: _Color, stop: float, second: _Color) -> tuple[Floats, Floats]:
    """Return the positions and colours of enough stops to follow a blend in HSV."""
    begin, change = np.array(first.hsv), np.subtract(second.hsv, first.hsv)
    shares = np.linspace(0, 1, int(np.abs(change * _HSV_STOPS).max()) + 2)
    if change[0]:  # RGB has a corner at each sixth of the hue circle
        shares = np.unique(np.r_[shares, (np.arange(7) / 6 - begin[0]) / change[0]].clip(0, 1))
    rgb = [colorsys.hsv_to_rgb(*(begin + share * change)) for share in shares]
    alpha = np.interp(shares, [0, 1], [first.rgba[3], second.rgba[3]])
    return np.interp(shares, [0, 1], [start, stop]), np.column_stack([rgb, alpha]).clip(0, 1)


def _stretch(stops: Stops, settings: dict[str, tuple[Line, str]]) -> float | None:
    """Stretch the stops to the RANGE that the table declares, as GMT does. Return any hinge."""
    low, high = stops.positions[0], stops.positions[-1]
    marks = {"HARD_HINGE", "SOFT_HINGE", "HINGE"} & set(settings)
    hinge = settings["HINGE"][0].number(settings["HINGE"][1]) if "HINGE" in settings else 0.0
    line, text = settings.get("RANGE", (None, ""))
    if line and "/" in text and low < high:
        first, last = map(line.number, text.split("/", 1))
        pins = [low, high], [first, last]
        if marks - {"SOFT_HINGE"} and low < 0 < high and first < hinge < last:
            pins = [low, 0, high], [first, hinge, last]
        if first < last:
            stops.positions = np.interp(stops.positions, *pins).tolist()
    return hinge if marks and stops.positions[0] < hinge < stops.positions[-1] else None
