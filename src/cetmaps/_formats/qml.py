"""The raster shader of a QGIS layer style (.qml)."""

from xml.etree import ElementTree

import numpy as np
from matplotlib.colors import to_rgb

from .._catalog.tables import hex_colors
from ..color._spaces import to_bytes
from .ramps import Ramp, shaded
from .source import MOST_COLORS, Line, Source
from .tables import Table

_CLEAR = [0.0] * 4


def write(table: Table) -> str:
    """Write a style that paints the first band."""
    values, colors = table.outer_steps()
    low, high = map(repr, values[[0, -1]].tolist())
    root = element = ElementTree.Element("qgis", version="3.22", styleCategories="Symbology")
    renderer = {"type": "singlebandpseudocolor", "band": "1", "opacity": "1", "alphaBand": "-1"}
    for tag, attributes in {
        "pipe": {},
        "rasterrenderer": renderer | {"classificationMin": low, "classificationMax": high},
        "rastershader": {},
        "colorrampshader": {"colorRampType": "INTERPOLATED", "clip": "0"},
    }.items():
        element = ElementTree.SubElement(element, tag, attributes)
    for value, code, alpha in zip(
        values.tolist(), hex_colors(colors[:, :3]), to_bytes(colors[:, 3]), strict=True
    ):
        ElementTree.SubElement(
            element, "item", value=repr(value), color=code, alpha=str(alpha), label=f"{value:g}"
        )
    ElementTree.indent(root)
    return f"<!DOCTYPE qgis>\n{ElementTree.tostring(root, 'unicode')}\n"


def read(source: Source, shader: ElementTree.Element) -> Ramp:
    """Read the items that QGIS paints with. The ramp beside them is only where they came from."""
    items = [*shader.iter("item"), *shader.iter("paletteEntry")]
    if len(items) > MOST_COLORS and len({item.get("color") for item in items}) > MOST_COLORS:
        raise source.too_many()
    method = shader.get(
        "colorRampType", "INTERPOLATED" if shader.tag == "colorrampshader" else "EXACT"
    )
    if method not in ("INTERPOLATED", "DISCRETE", "EXACT"):
        raise source.whole.error(f"{method[:40]!r} is none of QGIS's interpolations")
    rules = []
    for number, item in enumerate(items, 1):
        place, text = Line(f"{source.path}, item {number}", ""), item.get("value")
        value = np.inf if text == "inf" and method == "DISCRETE" else place.number(text)
        try:
            rgb = to_rgb(item.get("color", ""))
        except ValueError:
            raise place.error(f"{item.get('color', '')[:40]!r} is no colour") from None
        rules.append((place, value, [*rgb, place.number(item.get("alpha", 255), 255)]))
    extremes = {"under": _CLEAR, "over": _CLEAR} if shader.get("clip") == "1" else {}
    return shaded(source, sorted(rules, key=lambda rule: rule[1]), method, True, extremes)
