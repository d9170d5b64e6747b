"""Read a table that has no fixed header: a list of x, y and z, or a matrix of values.

The names of the columns decide between the two where there are any, and otherwise the numbers do.
"""

import re
from collections import Counter

import numpy as np

from ..._base import text as _text
from ..._base.messages import warn
from ..._base.types import Array
from . import matrices, points
from .cells import EMPTY, WORD, Rows, TextFile, cells_of, is_comment, is_value, stacked
from .layout import Column, TextGrid, column, is_unit

_MOST_COLUMNS_OF_POINTS = 10  # without a header, a wider table is taken for a matrix
# Two columns of a table that is this many times as long as wide are different quantities if they
# share less than this part of their range. Those of a short matrix may just lie on a slope.
_LONG, _LEAST_OVERLAP = 4, 0.2
_NAME_WITH_UNIT = re.compile(r"[^\s,;]+(?:\s+[(\[][^)\]]*[)\]])?")  # such as "x (m)"


def read(file: TextFile) -> TextGrid:
    """Read a table of points or a matrix."""
    delimiter = file.delimiter()
    first = _first_row(file, delimiter)
    rows = _without_footer(file, stacked(file.rows(first, delimiter)))
    header = _header(file, first, delimiter, rows)
    table = points.TextTable(file, delimiter, rows, header)
    if points.named_axes(header):
        return points.read(table)
    numeric = points.numeric_columns(table)
    if len(numeric) <= _MOST_COLUMNS_OF_POINTS or _has_own_names(header):
        labeled = matrices.has_labels(table)
        if len(numeric) >= 3 and not labeled and _lists_points(table, numeric):
            return points.read(table)
    return matrices.read(table)


def _first_row(file: TextFile, delimiter: str) -> int:
    """Return the number of the first line of data, which follows any title and header.

    A first row with one bad cell counts as data, so that it is reported and not skipped.
    """
    values: dict[int, int] = {}  # for each line, how many values it has
    words: dict[int, set[int]] = {}  # and which of its cells are words
    for number, text in file.head.items():
        if not is_comment(text):
            cells = cells_of(text, delimiter)
            words[number] = {i for i, cell in enumerate(cells) if cell and not is_value(cell)}
            values[number] = sum(map(bool, cells)) - len(words[number]) if len(cells) > 1 else 0
    candidates = [number for number in values if values[number]]
    if not candidates:
        raise ValueError(
            f"{file.name} holds no table of numbers; a grid as text is a matrix, or has a line "
            "of x, y and z for each cell"
        )
    # The later lines show which columns always hold words, such as the names of the points.
    later = candidates[len(candidates) // 2 :]
    frequency = Counter(i for number in later for i in words[number])
    named = {i for i, count in frequency.items() if 2 * count >= len(later)}
    usual = np.median([values[number] for number in later])
    sound = (n for n in candidates if words[n] <= named and values[n] >= min(usual, 2))
    first = next(sound, candidates[0])

    for number in reversed([n for n in values if n < first]):
        one_bad_cell = len(words[number] - named) == 1 and values[number] >= max(usual - 1, 2)
        if words[number] and not one_bad_cell:
            break
        if values[number]:
            first = number
    return first


def _without_footer(file: TextFile, rows: Rows) -> Rows:
    """Drop the notes and totals below a table: last lines that begin with a word."""
    leading = np.argmax(rows.cells != EMPTY, axis=1)
    start = rows.cells[np.arange(len(leading)), leading]
    has_numbers = np.isfinite(rows.cells).any(axis=1)
    rows_have_names = has_numbers.any() and (start[has_numbers] == WORD).mean() > 0.5
    is_row = has_numbers if rows_have_names else ~np.isinf(start)
    end = len(is_row) - np.argmax(is_row[::-1])
    if has_numbers[end:].any():
        line = file.line(rows.numbers[end + has_numbers[end:].argmax()])
        warn(f"{line.place}: {line.text[:40]!r} is no row of the table, and is left out")
    return rows.take(slice(end))


def _header(file: TextFile, first: int, delimiter: str, rows: Rows) -> list[Column]:
    """Return the heading of each column from the lines above the data, or an empty list."""
    used = (rows.cells[: len(file.head)] != EMPTY).any(axis=0)
    width, count = len(used), int(used.sum())
    above = [(text, is_comment(text)) for number, text in file.head.items() if number < first]
    found: list[list[Column]] = []
    below: list[str] = []
    for text, comment in reversed(above):
        cells = _headings(re.sub(r"^\s*[#%!/]+ ?", "", text) if comment else text, delimiter, count)
        if len(cells) == width - 1:  # R does not head its column of row names
            cells = ["", *cells]
        if sum(map(bool, cells)) < max(count - 1, 2) or any(cells[width:]):
            continue
        cells = [*cells, *[""] * width][:width]
        columns = list(map(column, cells, below or [""] * width))
        if points.named_axes(columns) and not _are_units(cells):
            return columns
        if _are_units(cells):
            below = cells
        elif not comment and (delimiter != _text.BLANK or matrices.is_serial(cells)):
            found.append(columns)  # with blanks as the delimiter, any title would pass for names
    if found:
        return found[0]
    return [column("", unit) for unit in below]


def _headings(text: str, delimiter: str, count: int) -> list[str]:
    """Split a header, which may not have the same delimiter as the data."""
    for candidate in delimiter, "\t", ",", ";":
        if candidate != _text.BLANK and len(cells := _text.split(text, candidate)) >= count - 1:
            return cells
    if '"' in text or text.lstrip().startswith(("(", "[")):
        return _text.split(text, _text.BLANK)
    return _NAME_WITH_UNIT.findall(text)


def _are_units(cells: list[str]) -> bool:
    """Tell whether a row of the header gives units, and not names."""
    return sum(is_unit(cell.strip("()[]")) for cell in cells) >= 2


def _has_own_names(header: list[Column]) -> bool:
    """Tell whether the columns are named as different things, and not just numbered."""
    names = [heading.name for heading in header]
    return any(names) and not matrices.is_serial(names)


def _lists_points(table: points.TextTable, numeric: list[int]) -> bool:
    """Tell a list of points from a narrow matrix, when no column is named as a coordinate."""
    if len(numeric) == 3 or _has_own_names(table.header) or points.has_lattice(table):
        return True
    # Neighbouring columns of a matrix hold much the same values, and x, y and z do not.
    cells: Array = np.ma.masked_invalid(table.rows.cells[:, numeric[:4]])
    low, high = cells.min(axis=0), cells.max(axis=0)
    shared = np.minimum(high[1:], high[:-1]) - np.maximum(low[1:], low[:-1])
    together = np.maximum(high[1:], high[:-1]) - np.minimum(low[1:], low[:-1])
    unlike = (shared < _LEAST_OVERLAP * together) & (high > low)[1:] & (high > low)[:-1]
    return bool(len(cells) >= _LONG * len(numeric) and unlike.any())
