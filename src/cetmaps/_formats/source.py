"""A file being read: its text as people really save it, and errors that name the place."""

import codecs
import csv
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import NamedTuple, NoReturn, TypeVar
from xml.etree import ElementTree
from xml.parsers import expat

from .._messages import warn

_T = TypeVar("_T")

MOST_BYTES = 16 * 2**20
MOST_COLORS = 2**16
COMMENT_MARKS = ("#", "//", '"#')
_MOST_LINES = 4 * MOST_COLORS  # two stops for each colour, and as many blank lines
_LONGEST_LINE = 16 * MOST_COLORS  # all colours in one row
_MOST_ROWS = MOST_COLORS + 32  # with a header
_MOST_ELEMENTS = 2 * MOST_COLORS
_BOMS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
# A spreadsheet's error in a cell, such as #DIV/0!, which must not pass for a comment.
_CELL_ERROR = re.compile(r'(?:^|[,;|\s])"?(#(?:N/A|NV|[A-Z/0]{3,6}[!?]))"?(?=$|[,;|\t]| +[-\d#])')
_ROW = re.compile(r'"?(#[0-9a-fA-F]{6}|[^#/])')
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
        if "\t\t" not in text and len(words) > 2 and all(map(_NUMBER.fullmatch, words)):
            return words  # tabs and blanks may mix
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

    @cached_property
    def xml(self) -> ElementTree.Element:
        """The file as a tree."""

        def refuse(*_: object) -> NoReturn:
            raise self.whole.error("it declares XML entities, which a colour map has no use for")

        self.check_size(_MOST_ELEMENTS, "<")
        self.check_size(6 * MOST_COLORS + 999, "=")
        builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
        parser.EntityDeclHandler = refuse
        try:
            parser.Parse(self.text.lstrip(), True)
        except expat.ExpatError as error:
            raise self.whole.error(f"it is not well-formed XML: {error}") from None
        return builder.close()

    def check_size(self, most: int, marks: str) -> None:
        """Refuse, before any parsing, text that holds more than `most` of these characters."""
        if sum(map(self.text.count, marks)) > most:
            raise self.whole.error(
                f"it holds more than {MOST_COLORS:,} colours or parts, the limit"
            )

    @cached_property
    def _texts(self) -> list[str]:
        text = self.text
        for odd, plain in _LOOK_ALIKES.items():
            text = text.replace(chr(odd), plain)
        if "\0" in text:
            raise self.whole.error("it is not text; if it is an ImageJ table, pass format='imagej'")
        lines = re.split(r"\r{0,8}\n|\r", text, maxsplit=_MOST_LINES)
        if len(lines) > _MOST_LINES or max(map(len, lines)) > _LONGEST_LINE:
            raise self.too_many()
        lines = [line.strip(" \t\f") for line in lines]
        rows = [line for line in lines if _ROW.match(line)]
        if len(rows) > _MOST_ROWS and not _are_steps(rows):
            raise self.too_many()
        return lines

    def lines(self, comments: bool = False) -> Iterator[Line]:
        """Yield the lines that hold anything, with or without the comments."""
        lines, path = self._texts, str(self.path)
        decimal_commas = ";" in self.text and any(map(_DECIMAL_COMMA.search, lines))
        for number, text in enumerate(lines, 1):
            line = Line(f"{path}, line {number}", text)
            _check_cells(line, decimal_commas)
            if line.text.strip(',;|\t "') and (comments or not line.text.startswith(COMMENT_MARKS)):
                yield line

    def choose(self, maps: Sequence[tuple[str, _T]]) -> tuple[str, _T]:
        """Return the wanted one of a file's named maps. The second "Sea" is "Sea (2)"."""
        seen: Counter[str] = Counter()
        named = {}
        for name, content in maps:
            seen[name] += 1
            named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = content
        names = ", ".join(repr(name[:60]) for name in list(named)[:20]) + ", ..." * (len(maps) > 20)
        wanted = maps[0][0] if self.wanted is None and len(seen) == 1 else self.wanted
        if wanted not in named:
            raise self.whole.error(
                f"choose one of its maps with name=: {names}" if maps else "it holds no colour map"
            )
        if self.wanted is None and len(maps) > 1:
            warn(f"{self.path}: the first of its maps is read; name= chooses from {names}")
        return wanted, named[wanted]

    def too_many(self) -> ValueError:
        """Return the error for a file past the limit on colours."""
        return self.whole.error(f"it holds more than {MOST_COLORS:,} colours, the limit")


def _are_steps(rows: list[str]) -> bool:
    """Tell whether rows are pairs of one colour at two values, within the limit on colours."""
    if len(rows) > 2 * _MOST_ROWS:
        return False
    words = [row.split(None, 4) for row in rows]
    colors = (row[1] if "/" in "".join(row[1:2]) else row[1:4] for row in words)
    return len({row[0] for row in words}) > _MOST_ROWS >= sum(1 for _ in groupby(colors)) > 1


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
