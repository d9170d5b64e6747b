"""Golden Software's colour spectrum files (.clr), for Surfer, Grapher and Voxler."""

import re

import numpy as np

from .ramps import Ramp, Stops
from .rows import Row, skip, split_rows
from .source import Line, Source
from .tables import ColorTable, joined

_HEADER = re.compile(r'^"?\s*Color ?Map[\s;,"]+\d[\d\s;,"]*$', re.IGNORECASE)


def write(table: ColorTable) -> str:
    """Write version 1, or version 2 if the map has alpha."""
    positions, colors = table.places()
    version, channels = (1, 3) if (colors[:, 3] == 1).all() else (2, 4)
    lines = [f"ColorMap {version} 1"]
    for position, color in zip(positions, colors, strict=True):
        lines.append(f"{100 * position:.9f} {joined(color[:channels])}")
    return "\n".join(lines) + "\n"


def is_spectrum(source: Source) -> bool:
    """Tell these files from Esri's .clr, which has no header."""
    return any(_HEADER.match(line.text) for line in source.lines())


def read(source: Source) -> Ramp:
    """Read versions 1 to 3. The last gives the counts of its colour nodes and opacity nodes."""
    lines = list(source.lines())
    start = next((i for i, line in enumerate(lines) if _HEADER.match(line.text)), None)
    if start is None:
        raise source.error("it has no header such as 'ColorMap 1 1'")
    for line in lines[:start]:
        skip(line)
    header, rows = lines[start], split_rows(lines[start + 1 :])
    version, method, *counts = [*map(header.number, re.findall(r"\d+", header.text)), 0]
    if version >= 3 and method != 0:
        raise header.error(f"its interpolation method is {method:g}; in Surfer, set it to Linear")
    split = int(counts[0]) if len(counts) == 3 else len(rows)
    if len(counts) == 3 and len(rows) != sum(counts):
        raise header.error(f"it promises {sum(counts):g} nodes, but {len(rows)} follow")

    colors, opacities = Stops(source), Stops(source)
    for row in rows[:split]:
        line, (position, *color) = row.line, _fields(row, (4, 5), "'position red green blue'")
        colors.add(line, line.number(position, 100), [line.number(part, 255) for part in color])
    # Voxler's positions end at 1, not at 100.
    if colors.positions[:1] != [0] or colors.positions[-1] not in (0.01, 1):
        raise header.error("its stops must run from 0 to 100, but do not; is it cut short?")
    for row in rows[split:]:
        line, (position, opacity) = row.line, _fields(row, (2,), "'position opacity'")
        opacities.add(line, line.number(position, 100), [line.number(opacity, 1)] * 4)
    if opacities.colors:
        colors = _with_opacity(source, header, colors, opacities)
    return colors.ramp()


def _fields(row: Row, counts: tuple[int, ...], form: str) -> list[str]:
    """Return the fields of a row, which must have one of these counts."""
    fields = [word for cell in row.cells for word in cell.split()]
    if len(fields) not in counts:
        raise row.line.expected(form)
    return fields


def _with_opacity(source: Source, header: Line, colors: Stops, opacities: Stops) -> Stops:
    """Merge the two sets of nodes, taking each on both sides so that hard steps stay hard."""
    places = np.union1d(colors.positions, opacities.positions)
    sides = np.column_stack([np.nextafter(places, -1), np.nextafter(places, 2)]).ravel()
    channels = [np.interp(sides, colors.positions, c) for c in np.transpose(colors.colors)[:3]]
    channels.append(np.interp(sides, opacities.positions, np.array(opacities.colors)[:, 3]))
    merged = Stops(source)
    merged.add_curve(header, places.repeat(2), np.column_stack(channels).round(9))
    return merged
