"""ER Mapper's look-up tables (.lut): numbered rows of 16-bit colours."""

import re
from collections.abc import Iterable
from itertools import chain

from .ramps import Ramp, Stops, listed
from .rows import skip
from .source import Line, Source
from .tables import ColorTable

_WHITE = 65535


def write(table: ColorTable) -> str:
    """Write the table, without alpha."""
    rows = (table.rgba[:, :3] * _WHITE).round().astype(int)
    lines = [
        "LookUpTable Begin",
        f'\tName\t= "{table.label}"',
        f'\tDescription\t= "{table.label}"',
        f"\tNrEntries\t= {len(rows)}",
        "\tLUT\t= {",
        *(f"\t\t{i}\t{r}\t{g}\t{b}" for i, (r, g, b) in enumerate(rows)),
        "\t}",
        "LookUpTable End",
    ]
    return "\n".join(lines) + "\n"


def is_lookup_table(source: Source) -> bool:
    """Tell ER Mapper's .lut files from ImageJ's."""
    return re.search(r"LookUpTable\s+Begin", source.text, re.IGNORECASE) is not None


def read(source: Source) -> Ramp:
    """Read the table, and check it against the count that it declares."""
    lines = source.lines()
    settings: dict[str, tuple[Line, str]] = {}
    stops = None
    for line in lines:
        key, _, value = (part.strip(' \t";,') for part in line.text.partition("="))
        settings[key.lower()] = line, value
        if key.upper() == "LUT":
            stops = _read_block(source, chain([line._replace(text=value)], lines))
        elif not value:
            skip(line)
    if stops is None:
        raise source.error("it has no complete 'LUT = { ... }' block")
    if "nrentries" in settings:
        line, count = settings["nrentries"]
        if line.number(count) != len(stops.colors):
            raise line.error(f"NrEntries is {count}, but {len(stops.colors)} colours follow")
    name = settings["name"][1] if "name" in settings else None
    if stops.positions and stops.positions[-1] - stops.positions[0] != len(stops.colors) - 1:
        return stops.ramp(name)  # the indices have gaps, which are interpolated
    return listed(source, stops.colors, name)


def _read_block(source: Source, lines: Iterable[Line]) -> Stops | None:
    """Read rows up to the closing brace. Return None if there is none."""
    stops = Stops(source)
    for line in lines:
        text, closed, _ = line.text.partition("}")
        words = re.findall(r'[^\s;,"{]+', text)
        if len(words) % 4:
            raise line.expected("'index red green blue'")
        for start in range(0, len(words), 4):
            index, *color = words[start : start + 4]
            stops.add(line, line.number(index), [line.number(c, _WHITE) for c in color])
        if closed:
            return stops
    return None
