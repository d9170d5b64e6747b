"""A colour-map file that is being read: its text, and errors that name the place in it.

Files come from anywhere, so their size is checked before anything is parsed.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import NoReturn, TypeVar
from xml.etree import ElementTree
from xml.parsers import expat

from .._base import text as _text
from .._base.messages import warn

_T = TypeVar("_T")

MOST_BYTES = 16 * 2**20
MOST_COLORS = 2**16
MOST_ROWS = MOST_COLORS + 32  # with a header
COMMENT_MARKS = ("#", "//", '"#')
_MOST_LINES = 4 * MOST_COLORS  # two stops for each colour, and as many blank lines
_LONGEST_LINE = 16 * MOST_COLORS  # all colours in one row
_MOST_XML_ELEMENTS = 2 * MOST_COLORS
_MOST_XML_ATTRIBUTES = 6 * MOST_COLORS + 999  # six for each colour, and those of a layer's style
_MOST_NAMES_SHOWN = 20
_CELL_ERROR = re.compile(rf'(?:^|[,;|\s])"?({_text.SPREADSHEET_ERROR})"?(?=$|[,;|\t]| +[-\d#])')
_NOT_A_COMMENT = re.compile(r'"?(#[0-9a-fA-F]{6}|[^#/])')


class Line(_text.Line):
    """A line of a colour-map file, or another place in it."""

    def number(self, field: object, top: float | None = None) -> float:
        """Return a field as a number. Given `top`, it must lie in 0..top, and is divided by it."""
        text = str(field).strip()
        number = _text.to_number(text)
        if number is None or not math.isfinite(number):
            raise self.error(f"expected a number, but found {text[:40]!r}")
        if top is None:
            return number
        if not 0 <= number <= top:
            raise self.error(f"{text} lies outside 0..{top:g}")
        return number / top

    def expected(self, form: str) -> ValueError:
        """Return the error for a line that does not have the `form` that it should."""
        return self.error(f"expected {form}, but found {self.text[:60]!r}")


class Source:
    """The content of a colour-map file, and the name of the map that is wanted from it."""

    def __init__(self, path: Path, wanted: str | None = None) -> None:
        self.path, self.wanted = path, wanted
        with path.open("rb") as file:
            self.data = file.read(MOST_BYTES + 1)
        if len(self.data) > MOST_BYTES:
            raise self.error(f"it is larger than {MOST_BYTES >> 20} MB, the limit for a colour map")

    def place(self, part: str) -> Line:
        """Return a place in a file that is not read by lines, such as "item 3"."""
        return Line(f"{self.path}, {part}")

    def error(self, cause: str) -> ValueError:
        """Return an error about the whole file."""
        return ValueError(f"{self.path}: {cause}")

    def check_count(self, count: int, most: int = MOST_COLORS) -> None:
        """Refuse a file in which some `count` shows that it has too many colours."""
        if count > most:
            raise self.error(f"it holds more than {MOST_COLORS:,} colours, the limit")

    @cached_property
    def text(self) -> str:
        """The decoded file."""
        encoding = _text.encoding_of(self.data)
        if encoding in ("cp1252", "utf-8-sig"):  # a bad byte can only be in a name or a comment
            return self.data.decode(encoding, "replace")
        try:
            return self.data.decode(encoding)
        except UnicodeDecodeError:
            raise self.error(f"it starts as {encoding}, but is cut short or damaged") from None

    @cached_property
    def xml(self) -> ElementTree.Element:
        """The file as a tree. Entities are refused, because they can expand without limit."""

        def refuse(*_: object) -> NoReturn:
            raise self.error("it declares XML entities, which a colour map has no use for")

        self.check_count(self.text.count("<"), _MOST_XML_ELEMENTS)
        self.check_count(self.text.count("="), _MOST_XML_ATTRIBUTES)
        builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
        parser.EntityDeclHandler = refuse
        try:
            parser.Parse(self.text.lstrip(), True)
        except expat.ExpatError as error:
            raise self.error(f"it is not well-formed XML: {error}") from None
        return builder.close()

    @cached_property
    def _texts(self) -> list[str]:
        """The text of every line."""
        text = _text.plain(self.text)
        if "\0" in text:
            raise self.error("it is not text; if it is an ImageJ table, pass format='imagej'")
        texts = re.split(r"\r{0,8}\n|\r", text, maxsplit=_MOST_LINES)
        self.check_count(len(texts), _MOST_LINES)
        self.check_count(max(map(len, texts)), _LONGEST_LINE)
        texts = [text.strip(" \t\f") for text in texts]
        rows = [text for text in texts if _NOT_A_COMMENT.match(text)]
        if len(rows) > MOST_ROWS and not _are_steps(rows):
            self.check_count(len(rows))
        return texts

    def lines(self, comments: bool = False) -> Iterator[Line]:
        """Yield the lines that hold anything, with or without the comments."""
        path = str(self.path)
        for number, text in enumerate(self._texts, 1):
            line = Line(f"{path}, line {number}", text)
            is_comment = line.text.startswith(COMMENT_MARKS)
            # A line that starts with #DIV/0! must not pass for a comment.
            find = _CELL_ERROR.match if is_comment else _CELL_ERROR.search
            if cell := find(line.text):
                raise line.error(f"a cell holds the spreadsheet error {cell[1]}")
            if line.text.strip(',;|\t "') and (comments or not is_comment):
                yield line

    def choose(self, maps: Sequence[tuple[str, _T]]) -> tuple[str, _T]:
        """Return the wanted one of a file's named maps. A second "Sea" is called "Sea (2)"."""
        if not maps:
            raise self.error("it holds no colour map")
        seen: Counter[str] = Counter()
        named = {}
        for name, content in maps:
            seen[name] += 1
            named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = content
        names = abridged([repr(name[:60]) for name in named], _MOST_NAMES_SHOWN)
        wanted = self.wanted
        if wanted is None and len(seen) == 1:
            wanted = maps[0][0]
            if len(maps) > 1:
                warn(f"{self.path}: the first of its maps is read; name= chooses from {names}")
        if wanted not in named:
            raise self.error(f"choose one of its maps with name=: {names}")
        return wanted, named[wanted]


def abridged(words: Sequence[str], most: int) -> str:
    """List the first few of some words, for a message."""
    return ", ".join(words if len(words) <= most else [*words[:most], "..."])


def _are_steps(rows: list[str]) -> bool:
    """Tell whether rows give each colour at two values, and stay within the limit on colours."""
    if len(rows) > 2 * MOST_ROWS:
        return False
    words = [row.split(None, 4) for row in rows]
    colors = (row[1] if "/" in "".join(row[1:2]) else row[1:4] for row in words)
    color_count = sum(1 for _ in groupby(colors))
    return len({row[0] for row in words}) > MOST_ROWS and 1 < color_count <= MOST_ROWS
