"""Read the ASCII grids of Esri, GRASS and Surfer: a short header, and then the values in rows.

GDAL reads these too, but it takes any word, such as n/a, for the number 0.
"""

import math
import re

import numpy as np

from ..._base import text as _text
from ..._base.text import Line
from ..._base.types import Array
from .cells import EMPTY, HOLE, WORD, Rows, TextFile
from .layout import TextGrid, allocate

_KEYS = (
    "ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|d[xy]|nodata(?:[_ ]?values?)?"  # Esri
    "|north|south|east|west|rows|cols|null|type|multiplier"  # GRASS
)
_SETTING = re.compile(rf'\s*"?({_KEYS})["\s:=,;|]+([^\s";|]*[^\s";|,])["\s,;|]*', re.IGNORECASE)
_ANGLE = re.compile(r"(\d+)(?::(\d+))?(?::([\d.]+))?([NSEW])", re.IGNORECASE)  # GRASS's 45:30N
_SURFER_BLANK = 1.70141e38
_MOST_CELLS = 2**36  # as text, more would take up hundreds of gigabytes
_Settings = dict[str, Line]


def is_ascii_grid(file: TextFile) -> bool:
    """Tell whether a file has the header of an ASCII grid."""
    keys = set(_settings(file)[0])
    return _is_surfer(file) or bool(keys & {"ncols", "nrows"}) or {"north", "rows"} <= keys


def read(file: TextFile) -> TextGrid:
    """Read an ASCII grid."""
    if _is_surfer(file):
        return _read_surfer(file)
    settings, last = _settings(file)

    def number(*keys: str) -> float:
        for key in keys:
            if key in settings:
                return _number(settings[key])
        raise ValueError(f"{file.name} is an ASCII grid, but its header has no line for {keys[0]}")

    rows, columns = _shape(file, number("nrows", "rows"), number("ncols", "cols"))
    if "north" in settings:
        west, south = number("west"), number("south")
        dx, dy = (number("east") - west) / columns, (number("north") - south) / rows
    else:
        dx, dy = number("cellsize", "dx"), number("cellsize", "dy")
        west = number("xllcorner", "xllcenter") - (dx / 2 if "xllcenter" in settings else 0)
        south = number("yllcorner", "yllcenter") - (dy / 2 if "yllcenter" in settings else 0)
    if not (dx > 0 and dy > 0):
        raise ValueError(f"{file.name}: its cells must have a size, but are {dx:g} by {dy:g}")

    nodata = settings.get("nodata") or settings.get("null") or Line("")
    values = _values(file, last + 1, (rows, columns), _text.to_number(nodata.text))
    if "multiplier" in settings:
        values *= number("multiplier")
    x, y = west + dx * (np.arange(columns) + 0.5), south + dy * (np.arange(rows)[::-1] + 0.5)
    return TextGrid([values], x, y, cell=(dx, dy))


def _settings(file: TextFile) -> tuple[_Settings, int]:
    """Return the value of each key of an Esri or GRASS header, and its last line's number."""
    settings, last = {}, 0
    for number, text in file.head.items():
        if match := _SETTING.fullmatch(text.partition(" #")[0]):
            key = re.sub("nodata.*", "nodata", match[1].lower().replace("centre", "center"))
            settings[key], last = Line(f"{file.name}, line {number}", match[2]), number
    return settings, last


def _number(setting: Line) -> float:
    """Return the number in a line of the header."""
    if angle := _ANGLE.fullmatch(setting.text):
        degrees = sum(float(part or 0) / 60**i for i, part in enumerate(angle.groups()[:3]))
        return -degrees if angle[4] in "SWsw" else degrees
    number = _text.to_number(setting.text)
    if number is None or not math.isfinite(number):
        raise setting.error(f"expected a number, but found {setting.text[:40]!r}")
    return number


def _shape(file: TextFile, rows: float, columns: float) -> tuple[int, int]:
    """Check the size that a header declares."""
    if not 1 <= min(rows, columns) <= rows * columns <= _MOST_CELLS or rows % 1 or columns % 1:
        raise ValueError(f"{file.name}: a grid cannot have {rows:g} rows and {columns:g} columns")
    return int(rows), int(columns)


def _is_surfer(file: TextFile) -> bool:
    """Tell whether a file is an ASCII grid of Surfer."""
    return next(iter(file.head.values()), "").strip(' \t",;') == "DSAA"


def _read_surfer(file: TextFile) -> TextGrid:
    """Read Surfer's grid. Its header gives the size, and then the ranges of x, y and z."""
    numbers, delimiter = list(file.head)[1:5], file.delimiter()
    header = []
    for line in map(file.line, numbers):
        pair = filter(None, _text.split(line.text, delimiter))
        header += [_number(Line(line.place, cell)) for cell in pair]
    if len(header) != 8 or header[2] >= header[3] or header[4] >= header[5]:
        raise ValueError(f"{file.name}: DSAA must be followed by the size and three rising ranges")
    rows, columns = _shape(file, header[1], header[0])
    values = _values(file, numbers[-1] + 1, (rows, columns), _SURFER_BLANK)
    x, y = np.linspace(header[2], header[3], columns), np.linspace(header[5], header[4], rows)
    return TextGrid([values[::-1]], x, y)  # the file begins in the south


def _values(file: TextFile, first: int, shape: tuple[int, int], nodata: float | None) -> Array:
    """Read the values from line `first` on. A row of the grid may take any number of lines."""
    size, delimiter = shape[0] * shape[1], file.delimiter(first)
    grid, count = allocate(size, float), 0
    for rows in file.rows(first, delimiter):
        values = rows.cells[_cells(rows, shape[1])]
        room = max(size - count, 0)
        values, rest = values[:room], values[room:]
        if (values == WORD).any():
            row, column = np.argwhere(rows.cells == WORD)[0]
            raise file.not_a_number(rows.numbers[row], column, delimiter)
        values[values == EMPTY] = HOLE
        if nodata is not None:
            # Programs print a value such as -3.4028235e+38 with other digits in the header.
            tolerance = 1e-5 if abs(nodata) > 1e30 else 1e-7
            values[np.isclose(values, nodata, rtol=tolerance, atol=0)] = HOLE
        grid[count : count + len(values)] = values
        count += len(values)
        if WORD not in rest:  # notes and empty rows may follow the grid, but no more values
            count += np.isfinite(rest).sum()
    if count != size:
        raise ValueError(
            f"{file.name}: its header promises {shape[0]} rows of {shape[1]} values, which "
            f"makes {size}, but {count} follow; check the header, and that the file is whole"
        )
    return grid.reshape(shape)


def _cells(rows: Rows, columns: int) -> Array:
    """Tell which cells belong to the grid. Empty ones do where they make up a whole row."""
    filled = rows.cells != EMPTY
    has_gaps = (filled.sum(axis=1) < columns) & (rows.widths >= columns)
    filled[has_gaps, :columns] = True
    return np.asarray(filled)
