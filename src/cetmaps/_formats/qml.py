"""The style of a QGIS raster layer (.qml), which gives colours at data values."""

from xml.etree import ElementTree

import numpy as np
from matplotlib.colors import to_rgb

from .._catalog.tables import hex_colors
from ..color._spaces import to_bytes
from .ramps import Ramp, Rule, check_method, from_rules
from .source import Source
from .tables import ColorTable

_CLEAR = [0.0] * 4


def write(table: ColorTable) -> str:
    """Write a style that colours the first band."""
    values, colors = table.outer_steps()
    low, high = map(repr, values[[0, -1]].tolist())
    root = ElementTree.Element("qgis", version="3.22", styleCategories="Symbology")
    add = ElementTree.SubElement
    settings = {"type": "singlebandpseudocolor", "band": "1", "opacity": "1", "alphaBand": "-1"}
    settings |= {"classificationMin": low, "classificationMax": high}
    renderer = add(add(root, "pipe"), "rasterrenderer", settings)
    shader = add(
        add(renderer, "rastershader"), "colorrampshader", colorRampType="INTERPOLATED", clip="0"
    )
    codes, alphas = hex_colors(colors[:, :3]), to_bytes(colors[:, 3])
    for value, code, alpha in zip(values.tolist(), codes, alphas, strict=True):
        add(shader, "item", value=repr(value), color=code, alpha=str(alpha), label=f"{value:g}")
    ElementTree.indent(root)
    return f"<!DOCTYPE qgis>\n{ElementTree.tostring(root, 'unicode')}\n"


def read(source: Source, shader: ElementTree.Element) -> Ramp:
    """Read the items that QGIS draws with, and not the ramp that they were taken from."""
    items = [*shader.iter("item"), *shader.iter("paletteEntry")]
    source.check_count(len({item.get("color") for item in items}))
    default = "INTERPOLATED" if shader.tag == "colorrampshader" else "EXACT"
    method = check_method(source.place(shader.tag), shader.get("colorRampType", default))
    rules = []
    for number, item in enumerate(items, 1):
        place, text = source.place(f"item {number}"), item.get("value")
        value = np.inf if text == "inf" and method == "DISCRETE" else place.number(text)
        try:
            rgb = to_rgb(item.get("color", ""))
        except ValueError:
            raise place.error(f"{item.get('color', '')[:40]!r} is no colour") from None
        rules.append(Rule(place, value, [*rgb, place.number(item.get("alpha", 255), 255)]))
    extremes = {"under": _CLEAR, "over": _CLEAR} if shader.get("clip") == "1" else {}
    return from_rules(source, rules, method, True, extremes)
