"""Colour ramps in QGIS style files (.xml)."""

import re
from xml.etree import ElementTree

from . import qml
from .ramps import Ramp, Stops, listed
from .source import MOST_COLORS, Line, Source
from .tables import ColorTable, joined, printable


def write(table: ColorTable) -> str:
    """Write one gradient, as both the older ``prop`` and the newer ``Option`` elements."""
    positions, colors = table.places()
    inner = zip(positions[1:-1].tolist(), colors[1:-1], strict=True)
    properties = {
        "color1": joined(colors[0], ","),
        "color2": joined(colors[-1], ","),
        "discrete": "0",
        "rampType": "gradient",
        "stops": ":".join(f"{position!r};{joined(color, ',')}" for position, color in inner),
    }
    root = ElementTree.Element("qgis_style", version="2")
    ElementTree.SubElement(root, "symbols")
    ramps = ElementTree.SubElement(root, "colorramps")
    ramp = ElementTree.SubElement(ramps, "colorramp", type="gradient", name=printable(table.name))
    options = ElementTree.SubElement(ramp, "Option", type="Map")
    for key, value in properties.items():
        ElementTree.SubElement(options, "Option", type="QString", name=key, value=value)
        ElementTree.SubElement(ramp, "prop", k=key, v=value)
    ElementTree.indent(root)
    return f"<!DOCTYPE qgis_style>\n{ElementTree.tostring(root, 'unicode')}\n"


def is_style(source: Source) -> bool:
    """Tell these files from ParaView's."""
    return not source.text.lstrip().startswith(("[", "{")) and "<ColorMap" not in source.text


def read(source: Source) -> Ramp:
    """Read a gradient, continuous or discrete, a list of preset colours, or a layer's shader."""
    root = source.xml
    if shaders := [*root.iter("colorrampshader"), *root.iter("colorPalette")]:
        return qml.read(source, shaders[0])
    if root.find("renderer-v2") is not None:
        raise source.error("it styles a vector layer; in QGIS, save its ramp to a style file")
    name, ramp = source.choose([(r.get("name", ""), r) for r in root.iter("colorramp")])
    place = source.place(f"ramp {name[:60]!r}")
    # Older versions write <prop k= v=>, and newer ones <Option name= value=>.
    properties = {
        e.get("k") or e.get("name") or "": e.get("v") or e.get("value") or "" for e in ramp.iter()
    }
    if ramp.get("type") == "preset":
        keys = [key for key in properties if re.fullmatch(r"preset_color_\d+", key)]
        keys.sort(key=lambda key: (len(key), key))
        return listed(source, [_color(place, properties[key]) for key in keys], name)
    if ramp.get("type") != "gradient":
        raise place.error(
            f"a {ramp.get('type')} ramp holds no colours; in QGIS, save it as a gradient"
        )
    return _gradient(source, place, properties).ramp(name)


def _gradient(source: Source, place: Line, properties: dict[str, str]) -> Stops:
    """Return the stops of a gradient. The inner ones are "offset;colour;model", between colons."""
    source.check_count(properties.get("stops", "").count(";"), 3 * MOST_COLORS)
    inner = re.split(r":(?=[-+.\deE]+;)", properties.get("stops", ""))
    source.check_count(len(inner))
    last = f"1;{properties.get('color2', '')};{properties.get('spec', 'rgb')}"
    stops = Stops(source)
    stops.add(place, 0, _color(place, properties.get("color1", "")))
    for stop in filter(None, [*inner, last]):
        offset, color, model, *_ = f"{stop};;".split(";")
        if model not in ("", "rgb"):
            raise place.error(f"it is interpolated in {model}; in QGIS, set its stops to RGB")
        position = place.number(offset, 1)
        if properties.get("discrete") == "1":
            stops.add(place, position, stops.colors[-1])
            if position == 1:
                break
        stops.add(place, position, _color(place, color))
    return stops


def _color(place: Line, text: str) -> list[float]:
    """Return a colour that is written as "r,g,b,a"."""
    parts = text.split(",")[:4]  # newer versions append the same colour as floats
    if len(parts) < 3:
        raise place.error(f"expected a colour as 'r,g,b,a', but found {text[:40]!r}")
    return [place.number(part, 255) for part in parts]
