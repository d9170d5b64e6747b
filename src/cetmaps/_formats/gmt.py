"""GMT's colour palette tables (.cpt)."""

import colorsys
import re
from typing import NamedTuple

import numpy as np
from matplotlib.colors import Colormap, to_rgb

from .._types import Floats
from .ramps import Stops, Table, joined, listed, with_extremes
from .source import Line, Source, is_number
from .x11 import named_color

_EXTREMES = {"B": "under", "F": "over", "N": "bad"}
_SETTING = re.compile(r"#\s*(COLOR_MODEL|RANGE|HINGE|HARD_HINGE|SOFT_HINGE)\b\s*=?\s*\+?(\S*)")


class _Color(NamedTuple):
    rgba: list[float]
    hsv: tuple[float, ...]
    """Kept as written, because hue 360 is not hue 0 to interpolation."""


def write(table: Table) -> str:
    """Write one slice of constant colour for each entry."""
    low, center, high = table.limits
    lines = [f"# Colour map: {table.label}", "# COLOR_MODEL = RGB"]
    # GMT knows a hinge only at zero, and only on the edge of a slice.
    hinged = table.hinged and center == 0
    rgba = table.rgba.repeat(2, axis=0) if hinged and len(table.rgba) % 2 else table.rgba
    if hinged:
        lines.append("# SOFT_HINGE" if low == -high else "# HARD_HINGE")
    if table.cyclic:
        lines.append("# CYCLIC")
    edges = table.values(np.arange(len(rgba) + 1) / len(rgba)).tolist()
    for start, stop, color in zip(edges, edges[1:], map(_written, rgba), strict=False):
        lines.append(f"{start!r}\t{color}\t{stop!r}\t{color}")
    lines += [f"{key}\t{_written(getattr(table, name))}" for key, name in _EXTREMES.items()]
    return "\n".join(lines) + "\n"


def read(source: Source) -> Colormap:
    """Read a regular or a categorical table, in the colour model that it declares."""
    settings: dict[str, tuple[Line, str]] = {}
    slices, classes, extremes = [], [], {}
    for line in source.lines(comments=True):
        if line.text.startswith("#"):
            if match := _SETTING.match(line.text):
                settings[match[1]] = line, match[2].lower()
            continue
        model = settings.get("COLOR_MODEL", (line, "rgb"))[1]
        key, *words = _words(line)
        if key in _EXTREMES:
            extremes[_EXTREMES[key]] = _color(line, words, model).rgba
        elif len(words) == 1:
            classes.append(_color(line, words, model).rgba)
        else:
            slices.append(_slice(line, [key, *words], model))
        if classes and slices:
            raise line.error("it mixes 'key colour' lines with 'z0 colour z1 colour' lines")
    if not slices:
        return with_extremes(listed(source, classes), extremes)

    stops = Stops(source)
    for line, start, first, stop, second in slices:
        if stops.positions and not np.isclose(
            start, stops.positions[-1], 0, 1e-3 * abs(stop - start)
        ):
            raise line.error(
                f"this slice starts at {start:g}, but the last ended at {stops.positions[-1]:g}"
            )
        start = stops.positions[-1] if stops.positions else start
        if model == "hsv" and first.hsv != second.hsv:
            stops.add_curve(line, *_through_hsv(start, first, stop, second))
        else:
            stops.add(line, start, first.rgba)
            stops.add(line, stop, second.rgba)
    _stretch_halves(stops, settings)
    return stops.colormap(**extremes)


def _written(rgba: Floats) -> str:
    return joined(rgba[:3], "/") + (f"@{100 - 100 * rgba[3]:.4g}" if rgba[3] < 1 else "")


def _words(line: Line) -> list[str]:
    """Split a line, and drop its label, its comment and its annotation flag."""
    text = re.sub(r"\s#(?![0-9a-fA-F]{6}\b).*", "", line.text)
    before_label = text.partition(";")[0].split()
    words = before_label if len(before_label) > 1 else text.replace(";", " ").split()
    if len(words) == 1:
        words = text.replace(",", " ").split()
    words = [word.strip('",') for word in words if word.strip('",')] or [text]
    return words[:-1] if len(words) > 2 and words[-1] in ("L", "U", "B") else words


def _slice(line: Line, words: list[str], model: str) -> tuple[Line, float, _Color, float, _Color]:
    width = {4: 1, 8: 3, 10: 4}.get(len(words))
    if len(words) == 6:  # one colour spelt out in three columns, and the other not
        width = 3 if is_number(words[1]) and is_number(words[3]) else 1
    if width is None:
        raise line.error(f"expected 'z0 colour z1 colour', but found {line.text[:60]!r}")
    first = _color(line, words[1 : 1 + width], model)
    second = first if words[2 + width :] == ["-"] else _color(line, words[2 + width :], model)
    return line, line.number(words[0]), first, line.number(words[1 + width]), second


def _color(line: Line, words: list[str], model: str) -> _Color:
    text, _, transparency = "/".join(words).partition("@")
    alpha = 1 - line.number(transparency, 100) if transparency else 1.0
    parts = text.split("/")
    if text == "-":
        return _Color([0, 0, 0, 0], (0, 0, 0))
    if text.count("-") == 2 or (len(parts) == 3 and model == "hsv"):
        hue, saturation, value = re.split("[-/]", text)[:3]
        hsv = line.number(hue, 360), line.number(saturation, 1), line.number(value, 1)
        return _Color([*colorsys.hsv_to_rgb(*hsv), alpha], hsv)
    if len(parts) == 4:
        *inks, black = (line.number(part, 100) for part in parts)
        rgb = [max(1 - ink - black, 0) for ink in inks]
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
    begin, change = np.array(first.hsv), np.subtract(second.hsv, first.hsv)
    shares = np.linspace(0, 1, int(np.abs(change * [90, 16, 16]).max()) + 2)
    if change[0]:  # RGB has a corner at each sixth of the hue circle
        shares = np.unique(np.r_[shares, (np.arange(7) / 6 - begin[0]) / change[0]].clip(0, 1))
    rgb = [colorsys.hsv_to_rgb(*(begin + share * change)) for share in shares]
    alpha = np.interp(shares, [0, 1], [first.rgba[3], second.rgba[3]])
    return np.interp(shares, [0, 1], [start, stop]), np.column_stack([rgb, alpha]).clip(0, 1)


def _stretch_halves(stops: Stops, settings: dict[str, tuple[Line, str]]) -> None:
    """Put a hinge where it lies in the table's natural range, as GMT does."""
    low, high = stops.positions[0], stops.positions[-1]
    if "RANGE" in settings and {"HARD_HINGE", "HINGE"} & set(settings) and low < 0 < high:
        line, text = settings["RANGE"]
        first, _, last = text.partition("/")
        ends = line.number(first), line.number(last)
        hinge = line.number(settings["HINGE"][1]) if "HINGE" in settings else 0
        if ends[0] < hinge < ends[1]:
            stretched = np.interp(stops.positions, [low, 0, high], [ends[0], hinge, ends[1]])
            stops.positions = stretched.tolist()
