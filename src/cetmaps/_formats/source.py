"""A file being read: its text as people really save it, and errors that name the place."""

import codecs
import csv
import math
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")

MOST_BYTES = 16 * 2**20
MOST_COLORS = 2**16
COMMENT_MARKS = ("#", "//", '"#')
_MOST_LINES = 4 * MOST_COLORS  # two stops for each colour, and as many blank lines
_LONGEST_LINE = 16 * MOST_COLORS  # all colours in one row
_BOMS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
# A spreadsheet's error in a cell, such as #DIV/0!, which must not pass for a comment.
_CELL_ERROR = re.compile(r'(?:^|[,;|\s])"?(#(?:N/A|NV|[A-Z/0]{3,6}[!?]))"?(?=$|[,;|\t]| +[-\d#])')
_DECIMAL_COMMA = re.compile(r'(?:^|;)"?-?\d+,\d+"?;', re.MULTILINE)
_THOUSANDS = re.compile(r'(?:^|;)"?(-?[1-9]\d{0,2}([. ])\d{3})(?:,\d+)?"?;"?\d')
_LOOK_ALIKES = {0xA0: " ", 0x202F: " ", 0x3000: " ", 0x2212: "-", 0xFEFF: "", 0x200B: "", 0x1A: ""}


class Line(NamedTuple):
    """A line of text that is neither blank nor a comment."""

    place: str
    text: str

    def error(self, cause: str) -> ValueError:
        """Return an error that names the file and the line."""
        return ValueError(f"{self.place}: {cause}")

    @property
    def fields(self) -> list[str]:
        """The line split at semicolons, tabs, commas or blanks, whichever it uses."""
        text = self.text
        words = text.split()
        decimal_commas = len(words) > 2 and all(
            _NUMBER.fullmatch(word.rstrip("%")) for word in words
        )
        delimiter = next(
            (d for d in ";|\t," if d in text and not (d == "," and decimal_commas)), None
        )
        try:
            fields = next(csv.reader([text], delimiter=delimiter or " ", skipinitialspace=True))
        except csv.Error as error:
            raise self.error(str(error)) from None
        return (
            [field.strip().strip("'") for field in fields]
            if delimiter
            else list(filter(None, fields))
        )

    def number(self, field: object, top: float | None = None) -> float:
        """Return a field as a number; given `top`, as a share of it, within 0..1."""
        text = str(field).strip()
        if not is_number(text) or not math.isfinite(number := float(text.replace(",", "."))):
            raise self.error(f"expected a number, but found {text[:40]!r}")
        if top is not None and not 0 <= number <= top:
            raise self.error(f"{text} lies outside 0..{top:g}")
        return number if top is None else number / top


class Source:
    """The content of a colour-map file, and the name of the map that is wanted from it."""

    def __init__(self, path: Path, wanted: str | None = None) -> None:
        self.path, self.wanted = path, wanted
        self.whole = Line(str(path), "")
        with path.open("rb") as file:
            self.data = file.read(MOST_BYTES + 1)
        if len(self.data) > MOST_BYTES:
            raise self.whole.error(
                f"it is larger than {MOST_BYTES >> 20} MB, the limit for a colour map"
            )

    @cached_property
    def text(self) -> str:
        """The file decoded. A legacy code page can only garble names and comments."""
        encoding = next((name for bom, name in _BOMS if self.data.startswith(bom)), "utf-8-sig")
        start = self.data[:64]
        if encoding == "utf-8-sig" and start.count(0) > len(start) / 3:
            encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
        try:
            return self.data.decode(encoding)
        except UnicodeDecodeError:
            if encoding != "utf-8-sig":
                raise self.whole.error(
                    f"it starts as {encoding}, but is cut short or damaged"
                ) from None
            return self.data.decode("cp1252", "replace")

    def lines(self, comments: bool = False) -> Iterator[Line]:
        """Yield the lines that hold anything, with or without the comments."""
        text = self.text.translate(_LOOK_ALIKES)
        if "\0" in text:
            raise self.whole.error("it is not text; if it is an ImageJ table, pass format='imagej'")
        lines = re.split(r"\r*\n|\r", text, maxsplit=_MOST_LINES)
        if len(lines) > _MOST_LINES or max(map(len, lines)) > _LONGEST_LINE:
            raise self.too_many()
        decimal_commas = _DECIMAL_COMMA.search(text) is not None
        for number, text in enumerate(lines, 1):
            line = Line(f"{self.path}, line {number}", text.strip(" \t\f"))
            _check_cells(line, decimal_commas)
            if line.text.strip(',;|\t "') and (comments or not line.text.startswith(COMMENT_MARKS)):
                yield line

    def choose(self, maps: Sequence[tuple[str, _T]]) -> tuple[str, _T]:
        """Return the wanted one of a file's named maps."""
        chosen = [(name, content) for name, content in maps if self.wanted in (None, name)]
        if len(chosen) != 1:
            names = ", ".join(repr(name) for name, _ in maps[:20]) + ", ..." * (len(maps) > 20)
            raise self.whole.error(
                f"choose one of its maps with name=: {names}" if maps else "it holds no colour map"
            )
        return chosen[0]

    def too_many(self) -> ValueError:
        """Return the error for a file past the limit on colours."""
        return self.whole.error(f"it holds more than {MOST_COLORS:,} colours, the limit")


def _check_cells(line: Line, decimal_commas: bool) -> None:
    """Refuse what a spreadsheet leaves in a cell that would be misread."""
    is_comment = line.text.startswith(COMMENT_MARKS)
    if cell := (_CELL_ERROR.match if is_comment else _CELL_ERROR.search)(line.text):
        raise line.error(f"a cell holds the spreadsheet error {cell[1]}")
    cell = None if is_comment else _THOUSANDS.search(line.text)
    if cell and (decimal_commas or cell[2] == " "):
        raise line.error(f"{cell[1]} seems to hold a thousands mark; write it without one")


def is_number(field: str) -> bool:
    """Tell whether a field is a decimal number, with a point or a comma."""
    return _NUMBER.fullmatch(field) is not None
