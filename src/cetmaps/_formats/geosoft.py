"""Geosoft's colour tables (.tbl), for Oasis montaj: rows of RGB or of inks, from 0 to 255."""

import re

from .ramps import Ramp, listed
from .rows import skip
from .source import Source
from .tables import ColorTable, joined

_LIGHTS = ("red", "grn", "blu")
_INKS = ("cyn", "mag", "yel")


def write(table: ColorTable) -> str:
    """Write the table as RGB, without alpha."""
    return "\n".join(["{ red grn blu }", *(joined(color[:3]) for color in table.rgba)]) + "\n"


def read(source: Source) -> Ramp:
    """Read the columns that the header in braces names."""
    rows = [(line, re.findall(r'[^\s;,"{}]+', line.text.lower())) for line in source.lines()]
    start = next((i for i, (_, words) in enumerate(rows) if _is_header(words)), None)
    if start is None:
        raise source.error("it has no header such as '{ red grn blu }' or '{ blk cyn mag yel }'")
    for line, _ in rows[:start]:
        skip(line)
    names, colors = rows[start][1], []
    for line, words in rows[start + 1 :]:
        if len(words) != len(names):
            raise line.error(
                f"expected {len(names)} numbers ({' '.join(names)}), but found {len(words)}"
            )
        row = dict(zip(names, words, strict=True))
        if set(_LIGHTS) <= set(names):
            colors.append([line.number(row[light], 255) for light in _LIGHTS])
        else:
            black = line.number(row.get("blk", 0), 255)
            colors.append([max(1 - line.number(row[ink], 255) - black, 0) for ink in _INKS])
    return listed(source, colors)


def _is_header(words: list[str]) -> bool:
    """Tell whether words name the three lights or the three inks."""
    return set(_LIGHTS) <= set(words) or set(_INKS) <= set(words)
