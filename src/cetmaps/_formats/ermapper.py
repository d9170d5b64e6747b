"""ER Mapper's look-up tables (.lut): numbered rows of 16-bit colours."""

import re

from .ramps import Ramp, Stops, listed
from .source import Source
from .tables import Table

_WHITE = 65535


def write(table: Table) -> str:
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
    """Tell whether a file is one of these."""
    return re.search(r"LookUpTable\s+Begin", source.text, re.IGNORECASE) is not None


def read(source: Source) -> Ramp:
    """Read the table, and check it against the count that it declares."""
    stops, settings, state = Stops(source), {}, "head"
    for line in source.lines():
        text = line.text
        if state == "head":
            key, _, value = (part.strip(' \t";,') for part in text.partition("="))
            settings[key.lower()] = line, value
            state, text = ("rows", value.lstrip("{")) if key.upper() == "LUT" else ("head", "")
        if state == "rows":
            text, closed, _ = text.partition("}")
            words = re.findall(r'[^\s;,"{]+', text)
            if len(words) % 4:
                raise line.error(f"expected 'index red green blue', but found {line.text[:60]!r}")
            for start in range(0, len(words), 4):
                index, *color = words[start : start + 4]
                stops.add(line, line.number(index), [line.number(c, _WHITE) for c in color])
            state = "done" if closed else state
    if state != "done":
        raise source.whole.error("it has no complete 'LUT = { ... }' block")
    line, count = settings.get("nrentries", (source.whole, str(len(stops.colors))))
    if line.number(count) != len(stops.colors):
        raise line.error(f"NrEntries is {count}, but {len(stops.colors)} colours follow")
    name = settings.get("name", (line, ""))[1]
    numbered_in_turn = (
        stops.positions[-1:] == [stops.positions[0] + len(stops.colors) - 1]
        if stops.colors
        else True
    )
    return listed(source, stops.colors, name) if numbered_in_turn else stops.ramp(name)
