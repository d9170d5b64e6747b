"""ParaView's colour-map presets (.json), and their older form (.xml)."""

import json
from functools import partial
from typing import Any

import numpy as np

from .._base.types import Floats
from ..color import lab_to_srgb, srgb_to_lab
from .ramps import Blend, Ramp, Stops, blend_hsv, listed, with_extremes
from .source import MOST_COLORS, MOST_ROWS, Line, Source
from .tables import ColorTable

_EXTREMES = {"bad": "NanColor", "under": "BelowRangeColor", "over": "AboveRangeColor"}
# The constants of K. Moreland, "Diverging color maps for scientific visualization" (2009).
_GRAY = 0.05  # the saturation, in radians, below which a colour has no hue
_DISTINCT_HUES = np.pi / 3
_WHITE = 88  # the least magnitude of the colour in the middle


def write(table: ColorTable) -> str:
    """Write one preset. ParaView keeps opacity apart from colour, so alpha is left out."""
    values, colors = table.stops()
    preset = {
        "Name": table.name,
        "ColorSpace": "RGB",
        "RGBPoints": np.column_stack([values, colors[:, :3].round(6)]).ravel().tolist(),
    }
    if table.bad[3]:
        preset["NanColor"] = table.bad[:3].tolist()
    for side, color in table.extremes.items():
        preset[_EXTREMES[side]] = color[:3].tolist()
    return json.dumps([preset], indent=1) + "\n"


def read(source: Source) -> Ramp:
    """Read a preset, interpolated in the colour space that it names."""
    presets = _from_xml(source) if source.text.lstrip().startswith("<") else _from_json(source)
    name, preset = source.choose([(str(p.get("Name", "")), p) for p in presets])
    place = source.place(f"preset {name[:60]!r}")
    if "RGBPoints" not in preset and "IndexedColors" in preset:
        colors = _rows(place, preset, "IndexedColors", 3)
        return listed(source, [_rgb(place, color) for color in colors], name)

    space = str(preset.get("ColorSpace", "RGB"))
    if space not in _BLENDS:
        raise place.error(f"its ColorSpace is {space!r}; set it to one of {', '.join(_BLENDS)}")
    stops = Stops(source)
    for value, *color in _rows(place, preset, "RGBPoints", 4):
        if space == "Step" and stops.positions:
            stops.add(place, stops.positions[-1], _rgb(place, color))
        stops.add(place, place.number(value), _rgb(place, color), _BLENDS[space])
    extremes = {
        ours: _rgb(place, _rows(place, preset, key, 3)[0])
        for ours, key in _EXTREMES.items()
        if key in preset
    }
    return with_extremes(stops.ramp(name, absolute=True), extremes)


def _from_json(source: Source) -> list[dict[str, Any]]:
    """Return the presets of a JSON file."""
    source.check_count(source.text.count("[") + source.text.count("{"))
    source.check_count(source.text.count(","), 16 * MOST_COLORS)
    try:
        content = json.loads(source.text)
    except (ValueError, RecursionError) as error:
        raise source.error(f"it is not valid JSON: {error}") from None
    presets = content if isinstance(content, list) else [content]
    return [preset for preset in presets if isinstance(preset, dict)]


def _from_xml(source: Source) -> list[dict[str, Any]]:
    """Return the presets of an XML file, with the keys that JSON has."""
    presets = []
    for element in source.xml.iter("ColorMap"):
        preset: dict[str, Any] = {
            "Name": element.get("name", ""),
            "ColorSpace": element.get("space", "RGB"),
        }
        kind, keys = "RGBPoints", "xrgb"
        if element.get("indexedLookup") == "true":
            kind, keys = "IndexedColors", "rgb"
        preset[kind] = [point.get(key) for point in element.findall("Point") for key in keys]
        for tag, key in zip(("NaN", "Below", "Above"), _EXTREMES.values(), strict=True):
            if (color := element.find(tag)) is not None:
                preset[key] = [color.get(channel) for channel in "rgb"]
        presets.append(preset)
    return presets


def _rows(place: Line, preset: dict[str, Any], key: str, width: int) -> list[list[Any]]:
    """Cut one of a preset's flat lists into rows."""
    numbers = preset.get(key)
    if not isinstance(numbers, list) or not numbers or len(numbers) % width:
        raise place.error(f"{key} must be a list of numbers in groups of {width}")
    if len(numbers) > width * MOST_ROWS:
        raise place.error(f"it holds more than {MOST_COLORS:,} colours, the limit")
    return [numbers[start : start + width] for start in range(0, len(numbers), width)]


def _rgb(place: Line, numbers: list[Any]) -> list[float]:
    """Return a colour whose channels must lie in 0..1."""
    return [place.number(number, 1) for number in numbers]


def _blend_lab(first: Floats, second: Floats, shares: Floats) -> Floats:
    """Blend along a straight line in CIELAB."""
    start, stop = srgb_to_lab([first, second])
    return _to_srgb(start + shares * (stop - start))


def _blend_diverging(first: Floats, second: Floats, shares: Floats) -> Floats:
    """Blend in the polar Msh space of K. Moreland (2009), through white if the hues differ."""
    start, stop = map(_to_msh, srgb_to_lab([first, second]))
    turn = abs(start[2] - stop[2])
    if min(start[1], stop[1]) > _GRAY and min(turn, 2 * np.pi - turn) > _DISTINCT_HUES:
        white = np.array([max(start[0], stop[0], _WHITE), 0, 0])
        low, high = _along_msh(start, white, 2 * shares), _along_msh(white, stop, 2 * shares - 1)
        return np.where(shares < 0.5, low, high)
    return _along_msh(start, stop, shares)


def _to_msh(lab: Floats) -> Floats:
    """Convert CIELAB to its polar form: magnitude, saturation and hue."""
    saturation = np.arctan2(np.hypot(*lab[1:]), lab[0])
    hue = np.arctan2(lab[2], lab[1]) if saturation > 0.001 else 0.0
    return np.array([np.linalg.norm(lab), saturation, hue])


def _along_msh(start: Floats, stop: Floats, shares: Floats) -> Floats:
    """Blend along a straight line in Msh."""
    ends = np.array([start, stop])
    for gray, vivid in ends, ends[::-1]:
        if gray[1] < _GRAY < vivid[1]:  # give the grey a hue from which the colour changes evenly
            rise = np.sqrt(max(gray[0] ** 2 - vivid[0] ** 2, 0))
            spin = vivid[1] * rise / (vivid[0] * np.sin(vivid[1]))
            gray[2] = vivid[2] + (spin if vivid[2] > -0.3 * np.pi else -spin)
    m, s, h = (ends[0] + shares * (ends[1] - ends[0])).T
    lab = m * np.cos(s), m * np.sin(s) * np.cos(h), m * np.sin(s) * np.sin(h)
    return _to_srgb(np.column_stack(lab))


def _to_srgb(lab: Floats) -> Floats:
    """Convert to sRGB as ParaView does: a colour that is too bright is scaled down."""
    rgb = lab_to_srgb(lab)
    return np.asarray(rgb / np.maximum(rgb.max(axis=1, keepdims=True), 1))


_BLENDS: dict[str, Blend | None] = {
    "RGB": None,
    "Step": None,
    "HSV": blend_hsv,
    "Wrapped": partial(blend_hsv, wrap=True),
    "Lab": _blend_lab,
    "CIELAB": _blend_lab,
    "Diverging": _blend_diverging,
}
