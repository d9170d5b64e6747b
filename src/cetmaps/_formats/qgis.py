"""Colour ramps in QGIS style files (.xml)."""

import re
from xml.etree import ElementTree

from . import qml
from .ramps import Ramp, Stops, listed
from .source import MOST_COLORS, Line, Source
from .tables import Table, joined


def write(table: Table) -> str:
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
    name = "".join(c if c.isprintable() else " " for c in table.name)
    ramp = ElementTree.SubElement(
        ElementTree.SubElement(root, "colorramps"), "colorramp", type="gradient", name=name
    )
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
    for shader in [*root.iter("colorrampshader"), *root.iter("colorPalette")][:1]:
        return qml.read(source, shader)
    if root.find("renderer-v2") is not None:
        raise source.whole.error("it styles a vector layer; in QGIS, save its ramp to a style file")
    name, ramp = source.choose([(r.get("name", ""), r) for r in root.iter("colorramp")])
    place = Line(f"{source.path}, ramp {name[:60]!r}", "")
    properties = {
        e.get("k") or e.get("name") or "": e.get("v") or e.get("value") or "" for e in ramp.iter()
    }
    if ramp.get("type") == "preset":
        keys = sorted(
            (k for k in properties if re.fullmatch(r"preset_color_\d+", k)),
            key=lambda k: (len(k), k),
        )
        return listed(source, [_color(place, properties[key]) for key in keys], name)
    if ramp.get("type") != "gradient":
        raise place.error(
            f"a {ramp.get('type')} ramp holds no colours; in QGIS, save it as a gradient"
        )

    if properties.get("stops", "").count(";") > 3 * MOST_COLORS:
        raise source.too_many()
    inner = re.split(r":(?=[-+.\deE]+;)", properties.get("stops", ""))
    if len(inner) > MOST_COLORS:
        raise source.too_many()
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
    return stops.ramp(name)


def _color(place: Line, text: str) -> list[float]:
    parts = text.split(",")[:4]  # newer versions append the same colour as floats
    if len(parts) < 3:
        raise place.error(f"expected a colour as 'r,g,b,a', but found {text[:40]!r}")
    return [place.number(part, 255) for part in parts]
