"""Tables with one colour to a row, as spreadsheets and scripts save them.

A header may name the columns. Without one, the numbers must tell what they are, and a table that
could be read in two ways is refused. Text above the first colour is a title. Every line after it
must be a colour or a comment, so that no row is lost unnoticed.
"""

import re
from typing import Literal

import numpy as np
from matplotlib.colors import CSS4_COLORS, to_rgba

from .._base.messages import warn
from .._base.text import is_number
from .._base.types import Floats
from .._catalog.lookup import without_opaque_alpha
from .._catalog.tables import hex_colors
from .headers import check_rgb, says_percent
from .ramps import Ramp, Stops, listed
from .rows import HEX, Row, skip, split_rows
from .source import COMMENT_MARKS, MOST_COLORS, Line, Source
from .tables import ColorTable, joined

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
# This also matches a mistyped code, which must give an error and not pass for a comment.
_HEX_LIKE = re.compile(
    r'"?#([0-9a-f]{6,8}\b|[0-9a-f]{3,9}\W*$|(?=[a-z]*\d)\w{6}\W*$|[0-9a-f]{3}"?[,;\t])',
    re.IGNORECASE,
)
_OTHER_COMMENT = re.compile(r"(;++ |/\*|!|%)[^;]*$")  # of NCL, C, Fortran and MATLAB
_Columns = dict[str, int]


def write(table: ColorTable, style: Literal["fractions", "bytes", "hex"]) -> str:
    """Write bare rows. Only four columns get a header, since they could be read in two ways."""
    colors = without_opaque_alpha(table.rgba)
    if style == "hex":
        return "\n".join(hex_colors(colors)) + "\n"
    header = ["red,green,blue,alpha"] if colors.shape[1] == 4 else []
    if style == "bytes":
        lines = [joined(color, ",") for color in colors]
    else:
        lines = [",".join(f"{channel:.6f}" for channel in color) for color in colors]
    return "\n".join(header + lines) + "\n"


def read(source: Source, top: float | None = None) -> Ramp:
    """Read hex codes, or numbers from 0 to `top`, which by default is 1 or 255 as they suggest."""
    header, rows = _header_and_rows(source)
    columns = _named_columns(header)
    has_rgb = set(_RGB) <= set(columns)
    has_code = [any(map(HEX.fullmatch, row.cells)) for row in rows]
    if all(has_code) or (any(has_code[:2]) and not has_rgb):
        colors = _hex_colors(rows)
    else:
        check_rgb(source)
        if top is None and says_percent(source):
            top = 100
        if has_rgb:
            _check_no_more_numbers(rows, len(header))
        else:
            rows = _without_labels(rows)
            columns = _guessed_columns(rows)
        colors = _scaled(rows, [columns[name] for name in _RGB], top)
        if "alpha" in columns:
            colors = np.hstack([colors, _scaled(rows, [columns["alpha"]], top)])
    position = _position_column(rows, columns) if len(colors) == len(rows) > 1 else None
    if position is None:
        return listed(source, colors)
    return _at_stops(source, rows, _numbers(rows, [position])[:, 0], colors)


def four_columns_error(line: Line) -> ValueError:
    """Return the error for a table whose first column may be red or a position."""
    return line.error(
        "four columns may be 'red,green,blue,alpha' or 'value,red,green,blue'; "
        "add one of those as a header"
    )


def _header_and_rows(source: Source) -> tuple[list[str], list[Row]]:
    """Return the header's cells and the rows of colours, without any empty columns."""
    lines: list[Line] = []
    comments: list[Line] = []
    for line in source.lines(comments=True):
        source.check_count(sum(map(line.text.count, ",;#")), 5 * MOST_COLORS)
        source.check_count(line.text.count("#"))
        (comments if _is_comment(line.text) else lines).append(line)
    every = split_rows(lines)
    start = next((i for i, row in enumerate(every) if _could_be_color(row.cells)), None)
    if start is None:
        raise source.error("it holds no rows of three or four numbers, and no #rrggbb colours")
    width = max(len(row.cells) for row in every[start:])
    source.check_count(len(every) - start)
    source.check_count(width * (len(every) - start), _MOST_CELLS)
    # A row with a damaged colour joins the table, so that it gets the error of one.
    while start and _has_shape_of(every[start - 1].cells, every[start].cells):
        start -= 1
    above, rows = every[:start], every[start:]
    header = next((row for row in above[::-1] if len(row.cells) >= min(width, 3)), None)
    for row in above:
        if row is not header or not _named_columns(row.cells):
            skip(row.line)
    if not any(is_number(row.cells[0]) for row in rows):
        _warn_of_commented_labels(comments, rows[0])

    used = [i for i in range(width) if any(i < len(cells) and cells[i] for _, cells in rows)]
    names = [header.cells[i] for i in used if i < len(header.cells)] if header else []
    return names, [
        Row(line, [cells[i] if i < len(cells) else "" for i in used]) for line, cells in rows
    ]


def _is_comment(text: str) -> bool:
    """Tell whether a line is a comment, and not a hex code."""
    if text.startswith(COMMENT_MARKS):
        return not _HEX_LIKE.match(text)
    return _OTHER_COMMENT.match(text) is not None


def _warn_of_commented_labels(comments: list[Line], example: Row) -> None:
    """Warn of rows that are skipped because their label, such as "#1", starts like a comment."""
    for line, cells in split_rows(comments[:1000]):
        numeric = list(map(is_number, cells))
        is_like_a_row = numeric == list(map(is_number, example.cells))
        if is_like_a_row and (any(numeric) or " " not in line.text):
            warn(f"{line.place}: {line.text[:60]!r} is taken for a comment, and left out")


def _could_be_color(cells: list[str]) -> bool:
    """Tell whether a row is meant as a colour, even if it is damaged, and is not a title."""
    words = [word for cell in cells for word in re.split(r"[\s()\[\]]+", cell) if word]
    if len(words) == 1:
        word = words[0].lower()
        is_code = _HEX_LIKE.match(word) or re.fullmatch("(0x)?[0-9a-f]{6}", word)
        return word in CSS4_COLORS or bool(is_code)
    if sum(map(is_number, cells)) >= 3 or any(map(_HEX_LIKE.match, cells)):
        return True
    if len(words) > 2 and all(map(is_number, words[:3])):
        return True
    return sum(map(is_number, words)) >= max(2, len(words) - 1)


def _has_shape_of(cells: list[str], row: list[str]) -> bool:
    """Tell whether a line has as many cells as a row of the table, and a number where it does."""
    shared = sum(is_number(a) and is_number(b) for a, b in zip(cells, row, strict=False))
    return len(cells) == len(row) and shared >= (1 if len(row) == 2 else 2)


def _is_label(cell: str) -> bool:
    """Tell whether a cell is text, and not a number, even a mistyped or a missing one."""
    if cell.lower() in ("", "nan", "inf", "n/a", "na", "-") or is_number(cell):
        return False
    return not re.fullmatch(r"[-+]?[\d.,]+\S?|\S[\d.,]*\d", cell) or cell[0].isalpha()


def _without_labels(rows: list[Row]) -> list[Row]:
    """Drop the columns of labels that come first, and all that follows a label after the colour."""
    width = len(rows[0].cells)
    labels = [i for i in range(min(width, 2)) if all(_is_label(row.cells[i]) for row in rows)]
    bare = []
    for line, cells in rows:
        cells = [cell for i, cell in enumerate(cells) if i not in labels]
        end = next((i for i, cell in enumerate(cells) if i >= 3 and _is_label(cell)), len(cells))
        bare.append(Row(line, cells[:end] + [""] * (len(cells) - end)))
    return bare


def _check_no_more_numbers(rows: list[Row], width: int) -> None:
    """Refuse a row whose numbers run on past the header, since its columns may have slipped."""
    for line, cells in rows:
        if len(cells) > width and is_number(cells[width - 1]) and is_number(cells[width]):
            raise line.error("it has more numbers than the header has names")


def _hex_colors(rows: list[Row]) -> Floats:
    """Return the colours of all hex codes, of which a row may have several."""
    colors: list[tuple[float, ...]] = []
    for line, cells in rows:
        codes = list(filter(_HEX_LIKE.match, cells))
        if not codes or not all(map(HEX.fullmatch, codes)):
            raise line.expected("a colour such as #1a80e6")
        colors += map(to_rgba, codes)
    return np.array(colors)


def _named_columns(header: list[str]) -> _Columns:
    """Return the columns whose meaning the header gives, as in "R", "rgb_red" or "Red (%)"."""
    words = [
        re.sub(r"\W*[(\[].*|^s?rgb[_ ]|[_ ](pct|percent)$", "", cell[:80].lower().strip("% "))
        for cell in header
    ]
    if len(words) > 1 and not words[0] and all(words[1:]):
        words[0] = "index"  # as pandas and R save it
    return {
        name: i
        for name, pattern in _COLUMNS.items()
        for i, word in enumerate(words)
        if re.fullmatch(pattern, word)
    }


def _guessed_columns(rows: list[Row]) -> _Columns:
    """Return the meaning of each column of a table that has no header."""
    count = len(list(filter(None, rows[0].cells)))
    if count not in (3, 4, 5):
        raise rows[0].line.error(
            f"expected 3 or 4 numbers, but found {count}; "
            "a header 'red,green,blue' says which to use"
        )
    for line, cells in rows:
        if any(cells[count:]):
            raise line.error(f"it has more fields than the {count} of the first row")
    numbers = _numbers(rows, list(range(count)))
    names = [*_RGB, "alpha"]
    if count == 5 or (count == 4 and _begins_with_position(rows[0].line, numbers)):
        names.insert(0, "index" if _counts_rows(numbers[:, 0]) else "position")
    return {name: i for i, name in enumerate(names[:count])}


def _begins_with_position(line: Line, numbers: Floats) -> bool:
    """Tell whether four columns are a position and RGB, and not RGBA."""
    first, last = numbers[:, 0], numbers[:, 3]
    full = 255 if numbers[:, 1:].max() > 1 else 1
    steps = np.diff(first)
    rising, falling = (steps >= 0).all() and steps.any(), (steps < 0).all() and len(steps) > 1
    fractional = full == 255 and (first % 1).any() and not (numbers[:, 1:] % 1).any()
    if (rising or falling) and (first.min() < 0 or first.max() > full or fractional):
        return True  # it cannot be red
    if _counts_rows(first):
        if (last == full).all():
            raise four_columns_error(line)
        return True
    if falling and np.ptp(last) > 0:
        raise four_columns_error(line)
    if not rising or (last == full).all():
        return False
    # Red rises, or these are positions. An alpha is constant or fades, and positions span 0..1.
    like_alpha = len(set(np.sign(np.diff(last)))) == 1 and last.any()
    if like_alpha or (full == 1 and first[[0, -1]].tolist() != [0, 1]):
        raise four_columns_error(line)
    return True


def _position_column(rows: list[Row], columns: _Columns) -> int | None:
    """Find the stops: under their name, or else as numbers that lead the row or pair a code."""
    if "position" in columns:
        return columns["position"]
    cells = list(zip(*(row.cells for row in rows), strict=True))
    numeric = [i for i, column in enumerate(cells) if 2 * sum(map(is_number, column)) >= len(rows)]
    spare = [i for i in numeric if i not in columns.values()]
    # Three numbers beside a hex code spell the same colour again.
    if not spare or (len(spare) == 3 and "red" not in columns):
        return None
    if spare[0] == 0 or len(cells) == 2:
        return None if _counts_rows(_numbers(rows, spare[:1])[:, 0]) else spare[0]
    warn(
        f"{rows[0].line.place}: the numbers in column {spare[0] + 1} are left out, and the colours "
        "are spaced evenly; if those are their stops, head that column 'value'"
    )
    return None


def _counts_rows(column: Floats) -> bool:
    """Tell whether a column only numbers the rows."""
    return bool(column[0] in (0, 1) and (np.diff(column) == 1).all() and len(column) > 2)


def _numbers(rows: list[Row], columns: list[int], top: float | None = None) -> Floats:
    """Return some columns as numbers, divided by `top` if it is given."""
    return np.array([[line.number(cells[i], top) for i in columns] for line, cells in rows])


def _scaled(rows: list[Row], columns: list[int], top: float | None) -> Floats:
    """Return channels from 0 to 1. Without `top`, the numbers tell if they run to 1 or to 255."""
    if top is None:
        numbers = _numbers(rows, columns)
        # If most rows are fractions, then a number above 1 is a slip, not a sign of bytes.
        fractions = (numbers.max(axis=1) <= 1).mean() >= 0.5 and (numbers % 1).any()
        top = 1 if numbers.max() <= 1 or fractions else 255
    return _numbers(rows, columns, top)


def _at_stops(source: Source, rows: list[Row], positions: Floats, colors: Floats) -> Ramp:
    """Return the ramp of colours at rising or falling positions."""
    ordered = list(zip(rows, positions.tolist(), colors.tolist(), strict=True))
    if positions[0] > positions[-1]:
        ordered.reverse()
    stops = Stops(source)
    for row, position, color in ordered:
        stops.add(row.line, position, color)
    return stops.ramp(absolute=True)
