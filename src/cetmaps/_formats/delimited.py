"""Tables of one colour to a row, as spreadsheets save them."""

import re
from typing import Literal

import numpy as np
from matplotlib.colors import CSS4_COLORS, to_rgba

from .._catalog.lookup import without_opaque_alpha
from .._catalog.tables import hex_colors
from .._messages import warn
from .._types import Floats
from .headers import check_rgb, says_percent
from .ramps import Ramp, Stops, listed
from .source import COMMENT_MARKS, MOST_COLORS, Line, Source, is_number
from .tables import Table, joined

_MOST_CELLS = 16 * MOST_COLORS
_RGB = ("red", "green", "blue")
_COLUMNS = {
    "red": "r|red|rot|rouge",
    "green": "g|green|grn|grün|vert",
    "blue": "b|blue|blu|blau|bleu",
    "alpha": "a|alpha|opacity",
    "index": "index|id",
    "position": "x|z|value|position|pos|scalar|stop",
}
_HEX = re.compile(r"#([0-9a-f]{3}|[0-9a-f]{6}|[0-9a-f]{8})", re.IGNORECASE)
# A mistyped code must give an error, and not pass for a comment.
_HEX_ROW = re.compile(
    r'"?#([0-9a-f]{6,8}\b|[0-9a-f]{3,9}\W*$|(?=[a-z]*\d)\w{6}\W*$)', re.IGNORECASE
)
_NUMBER = r"[-+]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][-+]?\d++)?"
# After three numbers, a comment or a name; but not a hex code, which is a column.
_REMARK = re.compile(
    rf"((?:{_NUMBER}[ \t]++){{2,4}}{_NUMBER})\s*+(?:[;!/]|#(?![0-9a-fA-F]{{6}}\b)|(?<=\s)[^\W\d])"
)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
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


def read(source: Source, top: float | None = None) -> Ramp:
    """Read hex codes, or numbers from 0 to `top`: by default 1 or 255, as they suggest."""
    header, rows = _split(source)
    if not rows:
        raise source.whole.error(
            "it holds no rows of three or four numbers, and no #rrggbb colours"
        )
    _check_thousands(rows)
    columns = _named_columns(header)
    if any(_HEX.fullmatch(field) for _, fields in rows[:2] for field in fields):
        colors = _hex_colors(rows)
    else:
        check_rgb(source)
        if top is None and says_percent(source):
            top = 100
        if not set(_RGB) <= set(columns):
            rows = _without_names(rows)
            columns = _guessed_columns(rows)
        elif longer := [line for line, f in rows if any(map(is_number, f[len(header) :]))]:
            raise longer[0].error("it has more numbers than the header has names")
        colors = _scaled(rows, [columns[name] for name in _RGB], top)
        if "alpha" in columns:
            colors = np.hstack([colors, _scaled(rows, [columns["alpha"]], top)])
    position = _position_column(rows, columns) if len(colors) == len(rows) > 1 else None
    return _placed(source, rows, position, colors)


def _split(source: Source) -> tuple[list[str], list[_Row]]:
    """Return the last line of text above the data, and the data's rows."""
    above: list[_Row] = []
    rows: list[_Row] = []
    for line in source.lines(comments=True):
        if line.text.startswith(COMMENT_MARKS) and not _HEX_ROW.match(line.text):
            continue
        if re.match(r"(;++ |/\*|!|%)[^;]*$", line.text):
            continue
        if sum(map(line.text.count, ",;#")) > 5 * MOST_COLORS or line.text.count("#") > MOST_COLORS:
            raise source.too_many()
        remark = _REMARK.match(line.text)
        text = (
            remark[1] if remark else re.sub(r"\s(#(\s|$|(?![0-9a-fA-F]{3}))|//).*", "", line.text)
        )
        fields = line._replace(text=text.rstrip()).fields
        if rows or _could_be_color(fields):
            rows.append((line, fields))
        else:
            above.append((line, fields))
    if len(rows) > MOST_COLORS:
        raise source.too_many()
    width = max((len(fields) for _, fields in rows), default=0)
    if width * len(rows) > _MOST_CELLS:
        raise source.too_many()
    if above and width == len(above[-1][1]) == 2 and is_number(above[-1][1][0]):
        rows.insert(0, above.pop())  # a stop whose colour is damaged
    header = next((fields for _, fields in above[::-1] if len(fields) >= min(width, 3)), [])
    used = [i for i in range(width) if any(fields[i : i + 1] > [""] for _, fields in rows)]

    def kept(fields: list[str]) -> list[str]:
        return [fields[i] if i < len(fields) else "" for i in used]

    names = kept(header)[: sum(i < len(header) for i in used)]
    return names, [(line, kept(fields)) for line, fields in rows]


def _could_be_color(fields: list[str]) -> bool:
    words = [word for field in fields for word in re.split(r"[\s()\[\]]+", field) if word]
    numbers = sum(map(is_number, words))
    if len(words) == 1:
        return bool(
            words[0].lower() in CSS4_COLORS
            or _HEX_ROW.match(words[0])
            or re.fullmatch("(0x)?[0-9a-fA-F]{6}", words[0])
        )
    whole = sum(map(is_number, fields))
    mostly = numbers >= 2 and numbers >= len(words) - 1
    leading = len(words) > 2 and all(map(is_number, words[:3]))
    return whole >= 3 or mostly or leading or any(map(_HEX_ROW.match, fields))


def _check_thousands(rows: list[_Row]) -> None:
    """Refuse 4,000 unless another number shows that commas are decimal."""
    commas = [(line, field) for line, fields in rows for field in fields if "," in field]
    if not any(is_number(field) and not _THOUSANDS.fullmatch(field) for _, field in commas):
        for line, field in commas:
            if _THOUSANDS.fullmatch(field):
                raise line.error(f"{field} seems to hold a thousands mark; write it without one")


def _without_names(rows: list[_Row]) -> list[_Row]:
    """Drop a first column of names, and any words after the numbers."""
    named = all(fields[0][:1].isalpha() and fields[0].lower() != "nan" for _, fields in rows)
    bare = []
    for line, fields in rows:
        fields = fields[named:]
        end = next((i for i, f in enumerate(fields) if i >= 3 and _is_name(f)), len(fields))
        bare.append((line, fields[:end] + [""] * (len(fields) - end)))
    return bare


def _is_name(field: str) -> bool:
    return (field[:1].isalpha() or field[:1] == "#") and field.lower() not in ("nan", "inf")


def _hex_colors(rows: list[_Row]) -> Floats:
    colors: list[tuple[float, ...]] = []
    for line, fields in rows:
        codes = [field for field in fields if field.startswith("#")]
        if not codes or not all(map(_HEX.fullmatch, codes)):
            raise line.error(f"expected a colour such as #1a80e6, but found {line.text[:60]!r}")
        colors += map(to_rgba, codes)
    return np.array(colors)


def _named_columns(header: list[str]) -> dict[str, int]:
    words = [
        re.sub(r"\W*[(\[].*|^s?rgb[_ ]|[_ ](pct|percent)$", "", field[:80].lower().strip("% "))
        for field in header
    ]
    if len(words) > 1 and not words[0] and all(words[1:]):
        words[0] = "index"  # as pandas and R save it
    return {
        name: i
        for name, names in _COLUMNS.items()
        for i, word in enumerate(words)
        if re.fullmatch(names, word)
    }


def _position_column(rows: list[_Row], columns: dict[str, int]) -> int | None:
    """Find the stops: under their name, or else as numbers that lead the row or pair a code."""
    if "position" in columns:
        return columns["position"]
    cells = list(zip(*(fields for _, fields in rows), strict=True))
    numeric = [i for i, column in enumerate(cells) if 2 * sum(map(is_number, column)) >= len(rows)]
    spare = [i for i in numeric if i not in columns.values()]
    # Three numbers beside a hex code spell the same colour again.
    if not spare or (len(spare) == 3 and "red" not in columns):
        return None
    if spare[0] == 0 or len(cells) == 2:
        return None if _counts_rows(_numbers(rows, spare[:1])[:, 0]) else spare[0]
    warn(
        f"{rows[0][0].place}: the numbers in column {spare[0] + 1} are left out, and the colours "
        "are spaced evenly; if those are their stops, head that column 'value'"
    )
    return None


def _counts_rows(column: Floats) -> bool:
    return bool(column[0] in (0, 1) and (np.diff(column) == 1).all() and len(column) > 2)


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
    is_alpha = (np.diff(first) < 0).any() or (np.diff(first) == 0).all() or (last == full).all()
    falling_stops = (np.diff(first) < 0).all() and np.ptp(last) > 0 and len(rows) > 2
    if _counts_rows(first) == is_alpha or falling_stops:
        raise line.error(
            "four columns may be 'red,green,blue,alpha' or 'value,red,green,blue'; "
            "add one of those as a header"
        )
    return {name: i for i, name in enumerate([*_RGB, "alpha"] if is_alpha else ["index", *_RGB])}


def _numbers(rows: list[_Row], columns: list[int], top: float | None = None) -> Floats:
    return np.array([[line.number(fields[i], top) for i in columns] for line, fields in rows])


def _scaled(rows: list[_Row], columns: list[int], top: float | None) -> Floats:
    if top is None:
        numbers = _numbers(rows, columns)
        # If most rows are fractions, then a number above 1 is a slip, not a sign of bytes.
        fractions = (numbers.max(axis=1) <= 1).mean() >= 0.5 and (numbers % 1).any()
        top = 1 if numbers.max() <= 1 or fractions else 255
    return _numbers(rows, columns, top)


def _placed(source: Source, rows: list[_Row], column: int | None, colors: Floats) -> Ramp:
    if column is None:
        return listed(source, colors)
    stops = Stops(source)
    ordered = list(zip(rows, _numbers(rows, [column])[:, 0].tolist(), colors.tolist(), strict=True))
    for (line, _), position, color in ordered[:: -1 if ordered[0][1] > ordered[-1][1] else 1]:
        stops.add(line, position, color)
    return stops.ramp(None, True)
