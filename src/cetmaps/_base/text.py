"""Decode and split text as people and spreadsheets save it.

Grids and colour tables both arrive as delimited text, in any encoding, with any delimiter, and
with either a point or a comma as the decimal mark. This module finds out which.
"""

import codecs
import csv
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from .messages import warn

BLANK = " "
"""As a delimiter, this stands for any run of blanks and tabs."""

SPREADSHEET_ERROR = r"#(?:N/[AD]|NV|¡?[A-ZÜ/0]{3,8}[!?])|Err:5\d\d"
"""What a spreadsheet leaves in a cell that it cannot compute, such as #DIV/0! or #WERT!."""

DELIMITERS = (";", "\t", "|", BLANK, ",")
"""If two fit equally well, the earlier wins, because the later ones also occur inside numbers."""

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Unusual spaces, the minus sign, and invisible characters such as DOS's end of file.
_LOOK_ALIKES = dict.fromkeys("\xa0\u2009\u202f\u3000", " ") | {"\u2212": "-"}
_LOOK_ALIKES |= dict.fromkeys("\ufeff\u200b\x1a", "")
_ENOUGH_VALUES = 3  # on one line; a wrong delimiter can make more, by cutting up numbers or labels
_ENOUGH_VOTES = 200  # numbers that show the decimal mark
_ENOUGH_CHARACTERS = 2000  # of one line, to tell its delimiter


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """Return the pattern of a number with these marks. Fortran writes D for the exponent's E."""
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '\u2019])\d{{3}}(?:(?P=mark)\d{{3}})*"
    fraction = rf"[{decimal}]\d+" if decimal == "," else r"\.\d*"
    digits = rf"(?:{grouped}|\d++)(?:{fraction})?|[{decimal}]\d++"
    return re.compile(rf"[-+]?(?:{digits})(?:[eEdD][-+]?\d++)?", re.ASCII)


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_HUNDREDS = re.compile(r"[-+]?(?!999)[1-9]\d\d")  # 999 is more often a code for a missing value


class Line(NamedTuple):
    """A line of a file, and the words by which a message refers to it."""

    place: str
    text: str = ""

    def error(self, cause: str) -> ValueError:
        """Return an error that names the file and the line."""
        return ValueError(f"{self.place}: {cause}")


def encoding_of(start: bytes) -> str:
    """Return the encoding of a file that begins with these bytes.

    Any legacy code page is taken for the Western one, which can only garble names and comments.
    """
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    first = start[:64]
    if first.count(0) > len(first) / 3:  # in UTF-16, every other byte of plain text is zero
        return "utf-16-be" if first[::2].count(0) > first[1::2].count(0) else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)  # allows a cut-off last character
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def plain(text: str) -> str:
    """Replace the characters that only look like a space or a minus sign, or like nothing."""
    for odd, usual in _LOOK_ALIKES.items():
        text = text.replace(odd, usual)
    return text


def split(text: str, delimiter: str) -> list[str]:
    """Split a line into cells, without their quotes and the blanks around them.

    >>> split('1,5; "a;b" ;', ";")
    ['1,5', 'a;b', '']
    """
    if delimiter == BLANK:
        text = text.rstrip(",")
    if text.count('"') == 2 and text[0] == text[-1] == '"':
        text = text[1:-1]  # a spreadsheet has taken the whole line for one cell
    if '"' not in text:
        cells = text.split() if delimiter == BLANK else text.split(delimiter)
    else:
        if delimiter == BLANK:
            text = " ".join(text.split())
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # a cell of more than 128 kB, which is no number anyway
            cells = [text]
    return [cell.strip().strip("'") for cell in cells]


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with either decimal mark."""
    return bool(_NUMBERS["."].fullmatch(cell) or _NUMBERS[","].fullmatch(cell))


def to_number(cell: str, decimal: str | None = None) -> float | None:
    """Return the number in a cell, or None. Without a `decimal` mark, either will do.

    >>> to_number("1.234,5"), to_number("1,234", "."), to_number("1,234", ","), to_number("n/a")
    (1234.5, 1234.0, 1.234, None)
    """
    if decimal is None:
        decimal = "," if cell.count(",") == 1 and cell.rfind(",") > cell.rfind(".") else "."
    match = _NUMBERS[decimal].fullmatch(cell)
    if match is None:
        return None
    if match["mark"]:
        cell = cell.replace(match["mark"], "")
    return float(cell.replace(",", ".").lower().replace("d", "e"))


def find_delimiter(lines: Sequence[str], is_value: Callable[[str], bool] = is_number) -> str:
    """Return the delimiter that cuts most of these lines into values.

    >>> find_delimiter(["0,0,128,deep; cold"]), find_delimiter(["0,5 0,25 1"])
    (',', ' ')
    """
    votes = dict.fromkeys(DELIMITERS, 0)
    for line in lines:
        counts = dict.fromkeys(DELIMITERS, 0)
        for delimiter in DELIMITERS:
            cells = split(line[:_ENOUGH_CHARACTERS], delimiter)
            if len(cells) > 1:
                counts[delimiter] = min(sum(map(is_value, cells)), _ENOUGH_VALUES)
        favorite = max(DELIMITERS, key=counts.__getitem__)
        votes[favorite] += counts[favorite]
    best = max(DELIMITERS, key=votes.__getitem__)
    if best == "\t":
        # Tabs may only align the columns. Then their number varies, but that of values does not.
        rows = [line for line in lines if all(map(is_value, line.split()))]
        ragged = len({line.count("\t") for line in rows}) > 1
        if ragged and len({len(line.split()) for line in rows}) == 1:
            return BLANK
    return best


def find_decimal_mark(rows: Iterable[tuple[Line, Sequence[str]]], delimiter: str) -> str:
    """Return the decimal mark of a table, given its lines with their cells.

    A number such as 1,234 can be read in two ways. Any other, such as 0,5 or 1,234.5, settles it.
    So does a column that holds both 987 and 1,234. Failing that, the delimiter is the only hint.
    """
    votes: Counter[str] = Counter()
    doubtful: dict[str, tuple[Line, str]] = {}
    marks_in_column: dict[int, set[str]] = defaultdict(set)
    columns_with_hundreds = set()
    for line, cells in rows:
        if votes.total() >= _ENOUGH_VOTES:
            break
        for column, cell in enumerate(cells):
            fitting = [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(cell)]
            if len(fitting) == 1:
                votes.update(fitting)
            elif _HUNDREDS.fullmatch(cell):
                columns_with_hundreds.add(column)
            elif fitting and ("." in cell or "," in cell):
                mark = "." if "." in cell else ","
                doubtful.setdefault(mark, (line, cell))
                marks_in_column[column].add(mark)
    if votes:
        return votes.most_common(1)[0][0]
    thousands = {mark for column in columns_with_hundreds for mark in marks_in_column[column]}
    if "," in doubtful:
        if "," in thousands:
            return "."
        if delimiter == ";":
            return ","
        line, cell = doubtful[","]
        raise line.error(f"{cell} may hold a decimal or a thousands mark; write it without a comma")
    if "." in doubtful and delimiter in ";\t" and "." in thousands:
        return ","
    if "." in doubtful and delimiter == ";":
        line, cell = doubtful["."]
        warn(f"{line.place}: the point in {cell} is read as a decimal mark, not a thousands mark")
    return "."
