"""Turn the lines of a text file into numbers, one block of lines at a time."""

import io
import math
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ..._base import text as _text
from ..._base.text import BLANK, Line
from ..._base.types import Array
from .archives import open_bytes

# A cell that holds no number is stored as one of these, so that a table fits in one array.
# A cell that really says "inf" is a hole, like one that says "n/a".
HOLE, EMPTY, WORD = math.nan, -math.inf, math.inf

_HOLE = re.compile(
    rf"{_text.SPREADSHEET_ERROR}|[-+]?(nan(\(\w*\))?|inf(inity)?|1\.#\w+)|<?n[./]?[ad]\.?>?"
    r"|k\. ?a\.|null|none|nil|no[ _-]?data|missing|masked|void|[-\u2013\u2014?*#.]+",
    re.IGNORECASE,
)
# GMT marks the start of a segment with >.
_COMMENT = re.compile(rf'\s*(?!"?({_text.SPREADSHEET_ERROR})|#+[,;\t])("?#|[%!>]|//)')
_END_COMMENT = re.compile(r"\s(#\s|//).*")
_DECLARED_DELIMITER = re.compile(r'"?sep=.', re.IGNORECASE)  # a line for Excel
_SNIFF_BYTES = 2**16
_BLOCK_CHARACTERS = 2**21
# The head, from which the layout is told, has this many lines, or fewer if they are long.
_HEAD_LINES, _HEAD_CHARACTERS, _FEWEST_HEAD_LINES = 400, 2**17, 16


class Rows(NamedTuple):
    """Lines of a table as numbers."""

    cells: Array
    """One row for each line. Short lines are filled up with EMPTY."""
    widths: Array
    """How many cells each line really has."""
    numbers: Array
    """The number of each line in the file."""

    def take(self, which: slice | Array) -> "Rows":
        """Return some of the rows."""
        return Rows(self.cells[which], self.widths[which], self.numbers[which])


def as_numbers(cells: Array) -> Array:
    """Return cells with a hole wherever they hold no number."""
    return np.where(np.isinf(cells), HOLE, cells)


def is_value(cell: str) -> bool:
    """Tell whether a cell holds a number or says that one is missing."""
    return _text.is_number(cell) or _HOLE.fullmatch(cell) is not None


def is_comment(text: str) -> bool:
    """Tell whether a line is a comment. One that starts with #N/A is not."""
    return bool(_COMMENT.match(text) or _DECLARED_DELIMITER.match(text))


class TextFile:
    """A text file that may be too large to hold as strings.

    Attributes
    ----------
    head
        The first lines that are not blank, by their number. It is empty if the file is not text.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        with open_bytes(name) as stream:
            start = stream.read(_SNIFF_BYTES)
        self._encoding = _text.encoding_of(start)
        self.is_text = not re.search("[\0-\x08\x0e-\x19]", start.decode(self._encoding, "replace"))
        self.head = dict(_head(self.lines())) if self.is_text else {}

    def line(self, number: int) -> Line:
        """Return a line, for a message."""
        text = self.head.get(number) or next(self.lines(number))[1]
        return Line(f"{self.name}, line {number}", text)

    def lines(self, first: int = 1) -> Iterator[tuple[int, str]]:
        """Yield the number and the text of each line that is not blank, from line `first` on."""
        for start, block in self._blocks(first):
            yield from ((number, text) for number, text in enumerate(block, start) if text.strip())

    def delimiter(self, first: int = 1) -> str:
        """Return the delimiter of the lines from `first` on."""
        texts = [text for n, text in self.head.items() if n >= first and not is_comment(text)]
        return _text.find_delimiter([_END_COMMENT.sub("", text) for text in texts], is_value)

    def rows(self, first: int, delimiter: str) -> Iterator[Rows]:
        """Yield the table that begins on line `first`, in blocks, without comments."""
        decimal = self._decimal_mark(first, delimiter)
        for start, block in self._blocks(first):
            rows = _parse_numbers(block, start, delimiter, decimal)
            rows = rows or _parse_cells(block, start, delimiter, decimal)
            if len(rows.cells):
                yield rows

    def not_a_number(self, number: int, column: int, delimiter: str) -> ValueError:
        """Return the error for a cell that should hold a number."""
        line = self.line(number)
        cell = [*cells_of(line.text, delimiter)[column:], ""][0]
        if _text.is_number(cell):
            return line.error(f"{cell} has another decimal mark than the rest of the file")
        return line.error(
            f"expected a number in column {column + 1}, but found {cell[:40]!r}; "
            "write NaN or n/a where a value is missing"
        )

    def _blocks(self, first: int) -> Iterator[tuple[int, list[str]]]:
        """Yield the lines from `first` on in blocks, each with the number of its first line."""
        with open_bytes(self.name) as stream:
            file = io.TextIOWrapper(stream, self._encoding, "replace")
            for _ in range(first - 1):
                file.readline()
            size = _HEAD_CHARACTERS  # small at first, since many callers want only the start
            while text := file.read(size) + file.readline():
                block = _text.plain(text).removesuffix("\n").split("\n")
                yield first, block
                first, size = first + len(block), _BLOCK_CHARACTERS

    def _decimal_mark(self, first: int, delimiter: str) -> str:
        """Tell the decimal mark from the head, and from the first lines that have any mark."""
        marks = '."' if delimiter == "," else ".,"
        blocks = (b for b in self._blocks(first) if any(m in "".join(b[1]) for m in marks))
        lines = chain.from_iterable(enumerate(block, start) for start, block in blocks)
        marked = _head((n, text) for n, text in lines if marks[0] in text or marks[1] in text)
        sample = {n: text for n, text in chain(self.head.items(), marked) if n >= first}
        rows = (
            (Line(f"{self.name}, line {number}"), cells_of(text, delimiter))
            for number, text in sample.items()
            if not is_comment(text)
        )
        return _text.find_decimal_mark(rows, delimiter)


def cells_of(text: str, delimiter: str) -> list[str]:
    """Split a line into cells, without any comment at its end."""
    if "#" in text or "//" in text:
        text = _END_COMMENT.sub("", text)
    return _text.split(text, delimiter)


def stacked(blocks: Iterable[Rows]) -> Rows:
    """Join blocks of rows into one table."""
    cells, widths, numbers = zip(*blocks, strict=True)
    table = np.full((sum(map(len, cells)), max(block.shape[1] for block in cells)), EMPTY)
    start = 0
    for block in cells:
        table[start : start + len(block), : block.shape[1]] = block
        start += len(block)
    return Rows(table, np.concatenate(widths), np.concatenate(numbers))


def _head(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Yield enough lines to tell a table's layout, however many comments come first."""
    count = size = 0
    for number, text in islice(lines, 100 * _HEAD_LINES):
        yield number, text
        if not is_comment(text):
            count, size = count + 1, size + len(text)
        if count >= _HEAD_LINES or (size > _HEAD_CHARACTERS and count >= _FEWEST_HEAD_LINES):
            return


def _parse_numbers(block: list[str], start: int, delimiter: str, decimal: str) -> Rows | None:
    """Parse a block quickly with NumPy, or return None unless it is full of plain numbers."""
    numbers = np.arange(start, start + len(block))
    if not all(map(str.strip, block)):
        numbers = numbers[[bool(text.strip()) for text in block]]
        block = [text for text in block if text.strip()]
    if not block or (decimal == "," and (delimiter == "," or any("." in text for text in block))):
        return None
    if decimal == ",":
        block = [text.replace(",", ".") for text in block]
    try:
        between = None if delimiter == BLANK else delimiter
        cells = np.loadtxt(block, delimiter=between, comments=None, quotechar='"', ndmin=2)
    except ValueError:
        return None
    if len(cells) != len(block):  # an open quote has joined lines
        return None
    cells[np.isinf(cells)] = HOLE
    return Rows(cells, np.full(len(cells), cells.shape[1]), numbers)


def _parse_cells(block: list[str], start: int, delimiter: str, decimal: str) -> Rows:
    """Parse a block cell by cell."""
    values, widths, numbers = [], [], []
    for number, text in enumerate(block, start):
        if text.strip() and not is_comment(text):
            row = cells_of(text, delimiter)
            values += [_value(cell, decimal) for cell in row]
            widths.append(len(row))
            numbers.append(number)
    cells = np.full((len(widths), max(widths, default=0)), EMPTY)
    cells[np.arange(cells.shape[1]) < np.reshape(widths, (-1, 1))] = values
    return Rows(cells, np.array(widths), np.array(numbers))


@lru_cache(maxsize=2**14)  # coordinates, heights and holes all repeat
def _value(cell: str, decimal: str) -> float:
    """Return the number in a cell, or HOLE, EMPTY or WORD."""
    if not cell:
        return EMPTY
    number = _text.to_number(cell, decimal)
    if number is None:
        return HOLE if _HOLE.fullmatch(cell) else WORD
    return number if math.isfinite(number) else HOLE
