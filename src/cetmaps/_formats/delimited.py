"""Tables of one colour to a row, as spreadsheets save them."""

import re
from typing import Literal

import numpy as np
from matplotlib.colors import Colormap, to_rgba

from .._catalog.lookup import without_opaque_alpha
from .._catalog.tables import hex_colors
from .._types import Floats
from .ramps import Stops, Table, joined, listed
from .source import COMMENT_MARKS, Line, Source, is_number

_COLUMNS = {
    "red": "r|red|rot|rouge",
    "green": "g|green|grn|grün|vert",
    "blue": "b|blue|blu|blau|bleu",
    "alpha": "a|alpha|opacity",
    "position": "x|z|value|position|pos|scalar|stop",
}
_HEX = re.compile(r"#([0-9a-f]{3}|[0-9a-f]{6}|[0-9a-f]{8})", re.IGNORECASE)
# A mistyped code must give an error, and not pass for a comment.
_HEX_ROW = re.compile(
    r'"?#([0-9a-f]{6,8}\b|[0-9a-f]{3,9}\W*$|(?=[a-z]*\d)\w{6}\W*$)', re.IGNORECASE
)
_Row = tuple[Line, list[str]]


def write(table: Table, style: Literal["fractions", "bytes", "hex"]) -> str:
    """Write bare rows. Only four columns get a header, since they could be read two ways."""
    colors = without_opaque_alpha(table.rgba)
    if style == "hex":
        return "\n".join(hex_colors(colors)) + "\n"
    lines = ["red,green,blue,alpha"] if colors.shape[1] == 4 else []
    for color in colors:
        lines.append(
            joined(color, ",") if style == "bytes" else ",".join(f"{c:.6f}" for c in color)
        )
    return "\n".join(lines) + "\n"


def read(source: Source, top: float | None = None) -> Colormap:
    """Read hex codes, or numbers from 0 to `top`: by default 1 or 255, as they suggest."""
    header, rows = _split(source)
    if not rows:
        raise source.whole.error(
            "it holds no rows of three or four numbers, and no #rrggbb colours"
        )
    if any(map(_HEX.fullmatch, rows[0][1])):
        return _read_hex(source, rows)

    columns = _named_columns(header, len(rows[0][1])) or _guessed_columns(rows)
    channels = [columns[name] for name in ("red", "green", "blue")]
    colors = _scaled(rows, channels, top)
    if "alpha" in columns:
        colors = np.hstack([colors, _scaled(rows, [columns["alpha"]], top)])
    return _placed(source, rows, columns.get("position"), colors)


def _split(source: Source) -> tuple[list[str], list[_Row]]:
    """Return the last line of text above the data, and the data's rows."""
    header: list[str] = []
    rows: list[_Row] = []
    for line in source.lines(comments=True):
        if line.text.startswith(COMMENT_MARKS) and not _HEX_ROW.match(line.text):
            continue
        fields = line._replace(text=re.sub(r"\s+#\s.*", "", line.text)).fields
        numbers = sum(map(is_number, fields))
        mostly_numbers = numbers >= 2 and numbers >= len(list(filter(None, fields))) - 1
        if rows or numbers >= 3 or mostly_numbers or any(map(_HEX.fullmatch, fields)):
            rows.append((line, fields))
        else:
            header = fields if len(fields) >= 3 else header
    width = max((len(fields) for _, fields in rows), default=0)
    used = [i for i in range(width) if any(fields[i : i + 1] > [""] for _, fields in rows)]

    def kept(fields: list[str]) -> list[str]:
        return [fields[i] if i < len(fields) else "" for i in used]

    return kept(header), [(line, kept(fields)) for line, fields in rows]


def _read_hex(source: Source, rows: list[_Row]) -> Colormap:
    colors: list[tuple[float, ...]] = []
    for line, fields in rows:
        codes = [field for field in fields if field.startswith("#")]
        if not codes or not all(map(_HEX.fullmatch, codes)):
            raise line.error(f"expected a colour such as #1a80e6, but found {line.text[:60]!r}")
        colors += map(to_rgba, codes)
    has_positions = (
        len(colors) == len(rows) > 1 and len(rows[0][1]) == 2 and is_number(rows[0][1][0])
    )
    return _placed(source, rows, 0 if has_positions else None, np.array(colors))


def _named_columns(header: list[str], width: int) -> dict[str, int] | None:
    words = [re.sub(r"\W*\(.*|^s?rgb[_ ]", "", field.lower()) for field in header[:width]]
    columns = {
        name: i
        for name, names in _COLUMNS.items()
        for i, word in enumerate(words)
        if re.fullmatch(names, word)
    }
    return columns if {"red", "green", "blue"} <= set(columns) else None


def _guessed_columns(rows: list[_Row]) -> dict[str, int]:
    line, fields = rows[0]
    count = len(list(filter(None, fields)))
    if count not in (3, 4):
        raise line.error(
            f"expected 3 or 4 numbers, but found {count}; "
            "a header 'red,green,blue' says which to use"
        )
    for other, others in rows:
        if any(others[count:]):
            raise other.error(f"it has more fields than the {count} of the first row")
    if count == 3:
        return {"red": 0, "green": 1, "blue": 2}
    numbers = _numbers(rows, [0, 1, 2, 3])
    first, last = numbers[:, 0], numbers[:, 3]
    full = 255 if numbers[:, 1:].max() > 1 else 1
    counts = first[0] in (0, 1) and (np.diff(first) == 1).all() and len(rows) > 2
    is_alpha = (np.diff(first) < 0).any() or (np.diff(first) == 0).all() or (last == full).all()
    if counts == is_alpha:
        raise line.error(
            "four columns may be 'red,green,blue,alpha' or 'value,red,green,blue'; "
            "add one of those as a header"
        )
    return {
        name: i
        for i, name in enumerate(
            ["red", "green", "blue", "alpha"] if is_alpha else ["index", "red", "green", "blue"]
        )
    }


def _numbers(rows: list[_Row], columns: list[int], top: float | None = None) -> Floats:
    return np.array([[line.number(fields[i], top) for i in columns] for line, fields in rows])


def _scaled(rows: list[_Row], columns: list[int], top: float | None) -> Floats:
    if top is None:
        numbers = _numbers(rows, columns)
        # If most rows are fractions, then a number above 1 is a slip, not a sign of bytes.
        fractions = (numbers.max(axis=1) <= 1).mean() >= 0.5 and (numbers % 1).any()
        top = 1 if numbers.max() <= 1 or fractions else 255
    return _numbers(rows, columns, top)


def _placed(source: Source, rows: list[_Row], column: int | None, colors: Floats) -> Colormap:
    if column is None:
        return listed(source, colors)
    stops = Stops(source)
    ordered = list(zip(rows, _numbers(rows, [column])[:, 0].tolist(), colors.tolist(), strict=True))
    for (line, _), position, color in ordered[:: -1 if ordered[0][1] > ordered[-1][1] else 1]:
        stops.add(line, position, color)
    return stops.colormap()
