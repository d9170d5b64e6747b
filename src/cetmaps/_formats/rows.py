"""Split the lines of a colour table into cells.

The delimiter is the one that cuts out numbers and colours, so a label may hold any other.
"""

import re
from collections.abc import Iterable
from itertools import groupby
from statistics import median_high
from typing import NamedTuple

from matplotlib.colors import CSS4_COLORS

from .._base import text as _text
from .._base.messages import warn
from .._base.text import BLANK, is_number
from .source import Line

HEX = re.compile(r"#([0-9a-f]{3}|[0-9a-f]{6}|[0-9a-f]{8})", re.IGNORECASE)
_SAMPLE = 300  # lines, which are enough to tell the delimiter
_VALUE_AND_COMMENT = re.compile(r"(#?[\w.,+-]++)\s*+(?:[#;!]|/[/*])")
_VALUE_AND_LABEL = re.compile(r"([\d.,]++) ++[^\W\d]")
_CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*[^",;|\t]"($|[,;|\t])')
_OPEN_QUOTE = re.compile(r'(?:^|[,;|\t])"(?:[^"]|"")*$')
_MOST_LINES_OF_A_LABEL = 8


class Row(NamedTuple):
    """A line and its cells. Numbers are written with a point, and without thousands marks."""

    line: Line
    cells: list[str]


def split_rows(lines: Iterable[Line]) -> list[Row]:
    """Split lines into cells, and drop the comments that follow a colour."""
    lines = _rejoined(list(lines))
    sample = [line.text for line in lines[:: 1 + len(lines) // _SAMPLE]]
    delimiter = _text.find_delimiter(sample, _is_value)
    usual = median_high([_count_values(_cells(text, delimiter)) for text in sample] or [0])
    rows = [Row(line, _best_cells(line.text, delimiter, usual)) for line in lines]
    decimal = _text.find_decimal_mark(rows, delimiter)
    return [Row(line, [_with_point(cell, decimal) for cell in cells]) for line, cells in rows]


def skip(line: Line) -> None:
    """Pass over a line as a title, with a warning if it may be a damaged row of the table."""
    words = re.findall(r'[^\s,;:|"()\[\]/]+', line.text)
    values = sum(map(_is_value, words))
    colors = sum(word.lower() in CSS4_COLORS for word in words)
    if values and values + colors >= max(2, len(words) / 2):
        warn(f"{line.place}: {line.text[:60]!r} is taken for a title, not a colour, and left out")


def _is_value(cell: str) -> bool:
    """Tell whether a cell holds a number, a percentage or a hex code."""
    return is_number(cell.removesuffix("%")) or HEX.fullmatch(cell) is not None


def _count_values(cells: list[str]) -> int:
    """Return how many cells hold values."""
    return sum(map(_is_value, cells))


def _rejoined(lines: list[Line]) -> list[Line]:
    """Join the lines of a quoted label that holds line breaks."""
    joined, index = [], 0
    while index < len(lines):
        line, index = lines[index], index + 1
        if line.text.count('"') % 2 and _OPEN_QUOTE.search(line.text):
            following = lines[index : index + _MOST_LINES_OF_A_LABEL]
            end = next((i for i, other in enumerate(following) if '"' in other.text), None)
            if end is not None and _CLOSING_QUOTE.match(following[end].text):
                texts = [part.text for part in (line, *following[: end + 1])]
                line, index = line._replace(text=" ".join(texts)), index + end + 1
        joined.append(line)
    return joined


def _best_cells(text: str, delimiter: str, usual: int) -> list[str]:
    """Split a line at the file's delimiter, or at its own if it was typed another way."""
    cells = _cells(text, delimiter)
    count = _count_values(cells)
    if count >= max(usual, 3):
        return cells
    other = max((_cells(text, d) for d in _text.DELIMITERS), key=_count_values)
    if _count_values(other) > max(count, 1) or (len(cells) == 1 and _count_values(other) > count):
        return other
    if count or (delimiter != BLANK and delimiter in text):
        return cells
    header = _text.split(text, next((d for d in ";|\t," if d in text), BLANK))
    return list(filter(None, header)) if delimiter == BLANK else header


def _cells(text: str, delimiter: str) -> list[str]:
    """Split a line at a delimiter, up to any comment that follows a colour."""
    cells: list[str] = []
    channels = 0
    for cell in _text.split(text, delimiter):
        if _is_value(cell):
            channels += 3 if cell.startswith("#") else 1
        elif match := _VALUE_AND_COMMENT.match(cell):
            # After three channels, "5; deep" in a cell of its own is a label.
            ends_color = channels == 2 or (channels > 2 and (delimiter == BLANK or "#" in cell))
            if _is_value(match[1]) and (ends_color or cell.startswith("#")):
                return [*cells, match[1]]
        elif match := _VALUE_AND_LABEL.match(cell):
            if delimiter == "\t" and channels in (2, 3) and is_number(match[1]):
                return [*cells, match[1]]
        elif delimiter == BLANK and channels >= 3 and cell.startswith(("#", ";", "!", "/")):
            break
        cells.append(cell)
    return _with_whole_labels(cells) if delimiter == BLANK else cells


def _with_whole_labels(words: list[str]) -> list[str]:
    """Join the words of each label in a row that is split at blanks."""
    if not any(map(_is_value, words)):
        return words
    cells: list[str] = []
    for are_values, run in groupby(words, _is_value):
        run_words = list(run)
        cells += run_words if are_values else [" ".join(run_words)]
    return cells


def _with_point(cell: str, decimal: str) -> str:
    """Rewrite a number that has a comma or a thousands mark. Leave any other cell as it is."""
    digits = cell.removesuffix("%")
    if digits.isdecimal() or (decimal == "." and not re.search(r"[, ']", digits)):
        return cell
    number = _text.to_number(digits, decimal)
    return cell if number is None else f"{number!r}{cell[len(digits) :]}"
