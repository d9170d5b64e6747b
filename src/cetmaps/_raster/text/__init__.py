"""The reader of grids that are saved as text: ASCII grids, x, y, z tables and matrices.

GDAL reads some of these too, but it takes a word such as n/a for the number 0, and knows nothing of
titles, quotes or matrices. Here `cells` turns lines into numbers, `ascii_grids` or `tables` finds
their layout, and this module makes a `Grid` of that.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.messages import warn
from ..._base.types import Array
from .. import axes, stale
from ..coordinates import COUNTED
from ..crs import CRS, of_lengths
from ..geometry import POLE, Rectilinear, axis
from ..grid import Grid
from ..orientation import Orientation
from . import archives, ascii_grids, metadata, tables
from .cells import TextFile, cells_of, is_comment, is_value
from .layout import Column, TextGrid

_TABLES = (".csv", ".tsv", ".txt", ".xyz", ".dat", ".asc", ".prn")
# The text formats that are left to GDAL: ZMap, GXF, ISG, XML such as VRT, and the headers of R,
# ILWIS, ER Mapper and PDS, whose values lie in another file.
_OTHER_FORMATS = re.compile(
    r"@.*GRID|#(GRID|POINTS|ROWS)\b|begin_of_head|\s*<[?A-Z][A-Za-z]{2}"
    r"|\[(georeference|Ilwis)\]|DatasetHeader Begin|PDS_VERSION_ID"
)
_HEMISPHERES = {"lon": ("east", "west"), "lat": ("north", "south")}


def open_text(name: str) -> TextFile | None:
    """Return the file if it is one for this reader, and None if it is one for GDAL."""
    try:
        file = TextFile(name)
    except OSError:  # GDAL has more ways to find a file, and explains if none works
        return None
    if not file.is_text or any(map(_OTHER_FORMATS.match, file.head.values())):
        return None
    if ascii_grids.is_ascii_grid(file):
        return None if metadata.has_legend(name) else file  # only a GIS writes such a grid
    path = Path(re.sub(r"(?i)\.gz$", "", name))
    suffix = path.suffix.lower()
    if suffix == ".dem":  # the format of the USGS
        return None
    # Beside a header, a .dat without rows of numbers holds raw bytes that happen to be letters.
    is_raw = suffix == ".dat" and path.with_suffix(".hdr").exists()
    return file if (suffix in _TABLES and not is_raw) or _holds_numbers(file) else None


def read(file: TextFile, band: int | None = None, variable: str | None = None) -> Grid:
    """Return the grid of a text file. In a table of points, each column of values is a band."""
    is_table = not ascii_grids.is_ascii_grid(file)
    layout = tables.read(file) if is_table else ascii_grids.read(file)
    index = _band_index(file.name, layout.band_columns, band, variable)
    values, heading = layout.bands[index], layout.band_columns[index]
    if is_table and np.isnan(values).all():
        raise ValueError(f"{file.name} holds no values: every cell is empty or missing")
    declared = metadata.read(file.name)
    located = filter(None, map(archives.locate, [file.name, *declared.names]))
    grid = Grid(
        values,
        attrs={"name": Path(file.name).stem, **heading.attrs, **declared.attrs},
        files=tuple(path for _, path, _ in located),
        # Row by row, because the grid may be larger than the memory.
        integers=not any((row != np.trunc(row))[~np.isnan(row)].any() for row in values),
    )
    return stale.checked(file.name, _located(grid, layout, declared), from_file=True)


def _holds_numbers(file: TextFile) -> bool:
    """Tell whether most of the first lines of a file are rows of numbers."""
    delimiter = file.delimiter()
    rows = [cells_of(text, delimiter) for text in file.head.values() if not is_comment(text)]
    return 2 * sum(sum(map(is_value, row[:10])) >= 3 for row in rows) > len(rows)


def _band_index(
    name: str, columns: tuple[Column, ...], band: int | None, variable: str | None
) -> int:
    """Return which of a table's columns of values is wanted."""
    names = [column.name for column in columns]
    if variable is not None:
        if variable not in names:
            known = ", ".join(filter(None, names)) or "unnamed"
            raise ValueError(f"{name} has no variable {variable!r}; its values are {known}")
        return names.index(variable)
    if band is not None and not 1 <= band <= len(columns):
        raise ValueError(f"{name} has no band {band}; it has {len(columns)}")
    if band is None and len(columns) > 1 and columns[0].role != "z" and names[0]:
        warn(
            f"{name} has the columns {', '.join(names)}, and {names[0]} is read; "
            "to read another, name it z, or pass --variable on the command line"
        )
    return (band or 1) - 1


def _located(grid: Grid, layout: TextGrid, declared: metadata.Metadata) -> Grid:
    """Give a grid the geometry and the orientation of its coordinates, if it has any."""
    if layout.x is None or layout.y is None:
        across, down = ({**COUNTED, "names": dict(enumerate(n))} if n else {} for n in layout.names)
        return grid._replace(axes=(across, down))
    crs = declared.crs or _crs_by_headings(layout.x_column, layout.y_column, np.abs(layout.y).max())
    scale = declared.scale * (crs.native_unit if crs.degrees else 1)
    x, x_attrs = _coordinate(layout.x * scale, layout.x_column, crs)
    y, y_attrs = _coordinate(layout.y * scale, layout.y_column, crs)
    east = axis(np.sort(x), layout.cell[0] * scale)
    north = axis(np.sort(y)[::-1], layout.cell[1] * scale)
    return grid._replace(
        geometry=Rectilinear(east, north, crs),
        orientation=Orientation(layout.swapped, bool(y[0] < y[-1]), bool(x[0] > x[-1])),
        axes=(x_attrs, y_attrs),
    )


def _coordinate(values: Array, heading: Column, crs: CRS) -> tuple[Array, dict[str, Any]]:
    """Return the numbers of an axis, with degrees counted east or north, and its attributes."""
    attrs = heading.attrs
    if crs.degrees and heading.role in _HEMISPHERES:
        usual, opposite = _HEMISPHERES[heading.role]
        ending = rf"(?i)(\b|_)({opposite[0]}|{opposite})$"
        is_opposite = re.search(ending, heading.unit or heading.name)
        attrs["units"] = f"degrees_{opposite if is_opposite else usual}"
    coordinate = axes.Coordinate(heading.name, values, attrs)
    return axes.as_numbers(coordinate), axes.description(coordinate)


def _crs_by_headings(x: Column, y: Column, largest_y: float) -> CRS:
    """Return what the headings tell of the coordinates. Metres are often headed "lat" too."""
    if x.in_degrees and y.in_degrees and largest_y <= POLE:
        return CRS(degrees=True)
    return of_lengths(x.unit, y.unit)
