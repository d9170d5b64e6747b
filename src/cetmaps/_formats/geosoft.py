"""Geosoft's colour tables (.tbl), for Oasis montaj: rows of RGB or of inks, from 0 to 255."""

import re

from .ramps import Ramp, listed
from .source import Source
from .tables import Table, joined

_LIGHTS = ("red", "grn", "blu")
_INKS = ("cyn", "mag", "yel")


def write(table: Table) -> str:
    """Write the table as RGB, without alpha."""
    return "\n".join(["{ red grn blu }", *(joined(color[:3]) for color in table.rgba)]) + "\n"


def read(source: Source) -> Ramp:
    """Read the columns that the header in braces names."""
    columns: list[str] = []
    colors = []
    for line in source.lines():
        words = re.findall(r'[^\s;,"{}]+', line.text.lower())
        if not columns:
            columns = words if set(_LIGHTS) <= set(words) or set(_INKS) <= set(words) else []
            continue
        if len(words) != len(columns):
            raise line.error(
                f"expected {len(columns)} numbers ({' '.join(columns)}), but found {len(words)}"
            )
        row = {
            k: line.number(w, 255)
            for k, w in zip(columns, words, strict=True)
            if k in (*_LIGHTS, *_INKS, "blk")
        }
        if set(_LIGHTS) <= set(row):
            colors.append([row[light] for light in _LIGHTS])
        else:
            colors.append([max(1 - row[ink] - row.get("blk", 0), 0) for ink in _INKS])
    if not columns:
        raise source.whole.error(
            "it has no header such as '{ red grn blu }' or '{ blk cyn mag yel }'"
        )
    return listed(source, colors)
