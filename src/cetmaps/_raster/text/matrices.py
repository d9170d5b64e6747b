"""Read a matrix: one line for each row of the grid, perhaps with labels above and to the left."""

import re

import numpy as np

from ..._base.messages import warn
from ..._base.types import Array
from .cells import EMPTY, WORD, as_numbers, cells_of
from .lattice import evened
from .layout import TextGrid, column
from .points import TextTable

_MOST_PAIRS = 8
_CLOSELY = 0.2  # of the range of a row
_APART = 3  # labels differ from the first row this many times more than the rows do


def is_serial(names: list[str]) -> bool:
    """Tell whether headings only count the columns, as V1, V2, V3 and A, B, C do."""
    names = [name for name in names[1:] if name]
    if len(names) < 2:
        return False
    if all(re.fullmatch("[A-Z]{1,3}", name) for name in names):
        return names[0] in ("A", "B")
    return len({re.sub(r"[-\d.]+", "0", name) for name in names}) == 1


def has_labels(table: TextTable) -> bool:
    """Tell whether a table is a matrix whose columns are numbered, or that has labels."""
    names = [heading.name for heading in table.header]
    cells = _trimmed(table)[0].rows.cells
    counted = len(names) > 3 and is_serial(names)
    if names and not names[0] and (cells[:, 0] == WORD).all():  # as pandas and R write names
        return True
    return counted or (cells.shape[1] > 3 and _labels(cells)[0] and np.isinf(cells[0, 0]))


def read(table: TextTable) -> TextGrid:
    """Read a matrix. Labels on both sides are its coordinates, unless they only count."""
    table, columns = _trimmed(table)
    cells, file = table.rows.cells, table.file
    above, beside = _labels(cells)
    above = above and not (table.header and (cells[:, 0] == WORD).all())
    if table.header and not above:
        unheaded = not table.header[columns[0]].name or table.header[columns[0]].role is not None
        beside = beside or (unheaded and _is_monotonic(cells[:, 0]))
    beside = beside or bool((cells[int(above) :, 0] == WORD).all())
    top, left = int(above), int(beside)
    inner = table._replace(rows=table.rows.take(slice(top, None)))
    inner.check_numbers(cells[top:, left:] == WORD, columns[left:])
    _check_widths(inner, columns[-1] + 1)
    values = as_numbers(cells[top:, left:])
    # A long table of two columns is a profile or a list of places.
    if min(values.shape) < 2 or (values.shape[1] == 2 and len(values) > _MOST_PAIRS):
        raise ValueError(
            f"{file.name} holds no grid: it has {values.shape[0]} rows of {values.shape[1]} values"
        )

    across, down = cells[0, left:], cells[top:, 0]
    if above and beside and (down != WORD).any():
        if not (_is_monotonic(across) and _is_monotonic(down)):
            raise ValueError(
                f"{file.name}: its first row and its first column seem to hold coordinates, but "
                "they must be numbers that rise or fall throughout"
            )
        corner = cells_of(file.line(table.rows.numbers[0]).text, table.delimiter)[columns[0]]
        if cells[0, 0] == WORD and re.search(r"(?<!\w)\d", corner) and _counts(across):
            raise file.not_a_number(table.rows.numbers[0], columns[0], table.delimiter)
        if cells[0, 0] == WORD or not (_counts(across) and _counts(down)):
            return _with_coordinates(values, evened(across), evened(down), corner)
        if np.isfinite(cells[0, 0]):
            warn(
                f"{file.name}: the first row and the first column count upward, so they are taken "
                "for labels and left out; if they are values, load the file with np.loadtxt"
            )
    elif (above and not _counts(across)) or (beside and _is_monotonic(down) and not _counts(down)):
        warn(
            f"{file.name}: the first {'row' if above else 'column'} is taken for labels and left "
            "out; a matrix has coordinates only if both its first row and first column hold them"
        )
    return TextGrid([values], names=_names(inner, columns, left))


def _names(table: TextTable, columns: list[int], left: int) -> tuple[list[str], list[str]]:
    """Return the headings of the columns and the words that begin the rows, if there are any."""
    across = [table.header[i].name for i in columns[left:]] if table.header else []
    down = []
    if left and (table.rows.cells[:, 0] == WORD).any():
        numbers = set(table.rows.numbers.tolist())
        lines = (text for number, text in table.file.lines() if number in numbers)
        down = [cells_of(text, table.delimiter)[columns[0]] for text in lines]
    return across if all(across) and (down or not is_serial(["", *across])) else [], down


def _with_coordinates(values: Array, across: Array, down: Array, corner: str) -> TextGrid:
    r"""Return a matrix with coordinates. Its corner may name them, as in "lat" or "y\x"."""
    first, second, *_ = map(column, [*re.split(r"\s*[\\/]\s*", corner), ""])
    if second.role is None:
        second = first._replace(name={"lat": "lon", "lon": "lat"}.get(str(first.role), ""))
    if first.role in ("x", "lon") and not (second.role and "/" in corner):
        return TextGrid([values], down, across, first, second, swapped=True)
    if first.role in ("x", "lon"):  # "x/y" is more often a caption than an order
        first, second = second, first
    return TextGrid([values], across, down, second, first)


def _trimmed(table: TextTable) -> tuple[TextTable, list[int]]:
    """Drop the empty rows and columns around a matrix. Also return the columns that are left."""
    cells, widths = table.rows.cells, table.rows.widths
    if len(cells) > 2 and (widths[1:] == widths[0] + 1).all() and _is_monotonic(cells[0, :-1]):
        cells = np.vstack([np.roll(cells[0], 1), cells[1:]])  # R and pandas leave the corner out
    filled = cells != EMPTY
    rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
    first, last = columns[0], columns[-1]
    if table.header:  # a column that has a heading is part of the matrix, even if it is empty
        headed = [i for i, heading in enumerate(table.header) if heading.name]
        first, last = min([first, *headed]), max([last, *headed])
    kept = table.rows._replace(cells=cells[:, first : last + 1]).take(slice(rows[0], rows[-1] + 1))
    return table._replace(rows=kept), list(range(first, last + 1))


def _check_widths(table: TextTable, width: int) -> None:
    """Refuse lines of different lengths, since nothing tells which of their cells are missing."""
    widths, numbers = np.minimum(table.rows.widths, width), table.rows.numbers
    usual = int(np.median(widths))
    if (widths != usual).any():
        row = np.argmax(widths != usual)
        raise table.file.line(numbers[row]).error(
            f"it has {widths[row]} cells, but other lines have {usual}; "
            "write NaN where a value is missing"
        )


def _labels(cells: Array) -> tuple[bool, bool]:
    """Tell whether the first row, and whether the first column, holds labels."""
    if min(cells.shape) < 3:
        return False, False
    across, down, corner = cells[0, 1:], cells[1:, 0], cells[0, 0]
    named_rows = (down == WORD).all()
    if np.isinf(corner) and _is_monotonic(across) and (_is_monotonic(down) or named_rows):
        # Unless the corner is a hole in a plane, whose first row goes on like the others.
        steps = np.diff(as_numbers(cells[:3, 1:]), axis=0)
        if corner == WORD or _counts(across) or not np.allclose(*steps):
            return True, True
    apart = _stands_apart(cells[:, 1:]), _stands_apart(cells[1:].T)
    if all(apart) or (any(apart) and np.isinf(corner)):
        return True, True
    return _stands_apart(cells), _stands_apart(cells.T)


def _stands_apart(cells: Array) -> bool:
    """Tell whether the first row is evenly spaced, and unlike the rows that follow."""
    if min(cells.shape) < 3 or not _is_monotonic(cells[0]):
        return False
    if not np.allclose(np.diff(evened(cells[0]), 2), 0, atol=1e-6 * np.ptp(cells[0])):
        return False
    steps = np.abs(np.diff(as_numbers(cells[:4]), axis=0))
    typical = [np.median(row[~np.isnan(row)]) for row in steps if not np.isnan(row).all()]
    if len(typical) > 1 and typical[0] > _APART * max(typical[1:]):
        return True
    # Data hardly ever counts, except on a slope, or where the next row follows it closely.
    is_followed = _is_monotonic(cells[1]) or (steps[0] < _CLOSELY * np.ptp(cells[0])).all()
    return _counts(cells[0]) and cells.shape[1] > 4 and not is_followed


def _is_monotonic(values: Array) -> bool:
    """Tell whether values are all numbers, and rise or fall throughout."""
    if len(values) < 2 or not np.isfinite(values).all():
        return False
    return bool((np.diff(values) > 0).all() or (np.diff(values) < 0).all())


def _counts(values: Array) -> bool:
    """Tell whether labels count from 0 or from 1."""
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())
