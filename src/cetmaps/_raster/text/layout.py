"""What the readers of the three kinds of text grid return, and what a column's heading means."""

import re
import tempfile
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.types import Array
from .. import units

_MOST_CELLS_IN_MEMORY = 2**24  # 128 MB of floats
_ROLES = {
    "lon": r"lon|long|lng|longitudes?|longitud|länge|laenge",
    "lat": r"lat|latitudes?|latitud|breite",
    "x": r"x|xcoord\w*|east\w*|rechts(wert)?|ost(wert)?|este?|utm[xe]",
    "y": r"y|ycoord\w*|north\w*|hoch(wert)?|nord(wert)?|norte|utm[yn]",
    "z": r"z|zcoord\w*|alt|altitud\w*|heights?|elev\w*|depths?|values?|h(ö|oe)he|topo\w*",
    "index": r"index|idx|id|fid|objectid|pointid|no|nr|unnamed|row|col|column|band|spatial",
}
# A single letter counts only if it is the whole name.
_LETTERS = {"e": "x", "n": "y", "h": "z", "i": "index", "j": "index"}
_IN_BRACKETS = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]\s*")
_FULL_WIDTH = str.maketrans("\uff08\uff09\uff3b\uff3d", "()[]")
_AS_SUFFIX = re.compile(r"(.+?)(?: in |\s*[_/ ]\s*)(\w+|°\w?)")


class Column(NamedTuple):
    """What a table's header says of one column."""

    name: str = ""
    unit: str = ""

    @property
    def role(self) -> str | None:
        """One of "x", "y", "lon", "lat", "z" and "index", if the name tells."""
        words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.name).lower())
        if words[:1] == ["utm"] or len(words) == 1:
            words = [_LETTERS.get(word, word) for word in words]
        for role, pattern in _ROLES.items():
            if any(re.fullmatch(pattern, word) for word in words):
                return role
        return None

    @property
    def attrs(self) -> dict[str, str]:
        """The name and the unit, as far as there are any, as a grid's attributes."""
        return {key: text for key, text in [("name", self.name), ("units", self.unit)] if text}

    @property
    def in_degrees(self) -> bool:
        """Whether the column holds longitudes or latitudes."""
        if self.unit and units.meters(self.unit):
            return False
        is_angle = self.role in ("x", "y") and units.degrees(self.unit) == 1
        return is_angle or self.role in ("lon", "lat")


def column(heading: str, unit: str = "") -> Column:
    """Return the name and the unit in a heading. `unit` is the cell in a row of units.

    >>> column("Height [ft]"), column("x_km")
    (Column(name='Height', unit='ft'), Column(name='x', unit='km'))
    """
    if match := _IN_BRACKETS.fullmatch(heading.translate(_FULL_WIDTH)):
        return Column(match[1], match[2].removeprefix("in "))
    match = _AS_SUFFIX.fullmatch(heading)
    if match and is_unit(match[2]):
        return Column(match[1], match[2])
    return Column(heading, unit.strip("()[]-"))


def is_unit(text: str) -> bool:
    """Tell whether text names a unit of length or of angle."""
    return bool(units.meters(text) or units.degrees(text) or re.fullmatch("(?i)°[ENWS]", text))


def allocate(size: int, dtype: type) -> Array:
    """Return an empty array, which lies in a temporary file if it is large."""
    if size <= _MOST_CELLS_IN_MEMORY:
        return np.empty(size, dtype)
    with tempfile.TemporaryFile() as file:
        return np.asarray(np.memmap(file, dtype, "w+", shape=size))


class TextGrid(NamedTuple):
    """A grid as a text file gives it."""

    bands: list[Array]
    """Floats, NaN where missing."""
    x: Array | None = None
    """The coordinates of the cell centres, if the file has any."""
    y: Array | None = None
    x_column: Column = Column()
    y_column: Column = Column()
    band_columns: tuple[Column, ...] = (Column(),)
    swapped: bool = False
    """Whether x runs down the rows, and y along them."""
    cell: tuple[float, float] = (1.0, 1.0)
    """The width and the height of a cell, which matter if there is only one column or row."""
    names: tuple[Sequence[str], Sequence[str]] = ((), ())
    """The labels of the columns and of the rows, if they are no coordinates."""
