"""Read a table that has one line for each cell, with its x, its y and one or more values."""

from typing import NamedTuple

import numpy as np

from ..._base.types import Array
from .cells import HOLE, WORD, Rows, TextFile, as_numbers
from .lattice import Lattice, find_lattice
from .layout import Column, TextGrid


class TextTable(NamedTuple):
    """The rows of a file, with the headings of their columns if it has any."""

    file: TextFile
    delimiter: str
    rows: Rows
    header: list[Column]

    def check_numbers(self, bad: Array, columns: list[int]) -> None:
        """Raise for the first of the `bad` cells, which are given for these columns only."""
        if bad.any():
            row, column = np.unravel_index(bad.argmax(), bad.shape)
            raise self.file.not_a_number(self.rows.numbers[row], columns[column], self.delimiter)


def numeric_columns(table: TextTable) -> list[int]:
    """Return the columns that hold more values than words."""
    cells = table.rows.cells
    return np.flatnonzero((~np.isinf(cells)).sum(axis=0) > (cells == WORD).sum(axis=0)).tolist()


def has_lattice(table: TextTable) -> bool:
    """Tell whether the first columns of a table are surely the coordinates of a grid."""
    x, y = table.rows.cells[:, _axes(table)].T
    known = np.isfinite(x) & np.isfinite(y)
    lattice = find_lattice(x[known], y[known]) if known.sum() >= 6 else None
    return lattice is not None and len(np.unique(lattice.cells)) == len(x)


def read(table: TextTable) -> TextGrid:
    """Put each point in its cell. Cells that have no point are holes."""
    cells = table.rows.cells  # a line with neither numbers nor words, such as "-,-,-", says nothing
    table = table._replace(rows=table.rows.take((np.isfinite(cells) | (cells == WORD)).any(axis=1)))
    axes, cells = _axes(table), table.rows.cells
    header = table.header or [Column()] * cells.shape[1]
    bands = _bands(table, header, axes)
    x, y = cells[:, axes[0]], cells[:, axes[1]]
    unplaced = ~(np.isfinite(x) & np.isfinite(y))
    if unplaced.any():
        line = table.file.line(table.rows.numbers[unplaced][0])
        raise line.error(f"expected numbers for x and y, but found {line.text[:60]!r}")
    table.check_numbers(cells[:, bands[:1]] == WORD, bands)
    _check_widths(table)
    if header[axes[0]].in_degrees and np.ptp(x % 360) < 0.9 * np.ptp(x) <= 360:
        x = x % 360  # the grid crosses the date line

    lattice = find_lattice(x, y)
    if lattice is None:
        raise ValueError(
            f"{table.file.name} holds {len(x)} scattered points, or points on one line, and not a "
            f"grid (x is column {axes[0] + 1} and y is column {axes[1] + 1}); interpolate them "
            "first, with scipy.interpolate.griddata, gdal_grid or gmt surface"
        )
    grids = [_gridded(table, lattice, band) for band in bands]
    north = lattice.y
    if (np.diff(lattice.rows) < 0).any():  # as in GDAL, row 0 is north unless y only rises
        grids, north = [grid[::-1] for grid in grids], north[::-1]
    headings = tuple(header[band] for band in bands)
    return TextGrid(grids, lattice.x, north, header[axes[0]], header[axes[1]], headings)


def named_axes(header: list[Column]) -> list[int] | None:
    """Return the columns that are named as x and y, or else as longitude and latitude."""
    roles = [heading.role for heading in header]
    for pair in ("x", "y"), ("lon", "lat"):
        if set(pair) <= set(roles):
            return [roles.index(role) for role in pair]
    return None


def _axes(table: TextTable) -> list[int]:
    """Return the columns of x and y. Unnamed, they are the first two after any running number."""
    if named := named_axes(table.header):
        return named
    numeric = numeric_columns(table)
    counted = len(numeric) > 3 and _counts(table.rows.cells[:, numeric[0]])
    return numeric[1:3] if counted else numeric[:2]


def _counts(values: Array) -> bool:
    """Tell whether a column numbers its rows."""
    return bool(np.isfinite(values).all() and (np.diff(values) == 1).all())


def _bands(table: TextTable, header: list[Column], axes: list[int]) -> list[int]:
    """Return the columns of values, the likeliest first."""
    numeric, roles = numeric_columns(table), [heading.role for heading in header]
    others = [i for i in range(len(header)) if i not in axes and (i in numeric or roles[i] == "z")]
    bands = [i for i in others if roles[i] in (None, "z")]
    if len(bands) > 1:
        bands = [i for i in bands if i > axes[0] or not _counts(table.rows.cells[:, i])]
    # GDAL's name for a band, as in band_1, reads like that of xarray's index.
    bands = bands or [i for i in others if i > max(axes) and roles[i] == "index"][-1:]
    if not bands:
        raise ValueError(f"{table.file.name} has columns for x and y, but no column of values")
    return sorted(bands, key=lambda i: (roles[i] != "z", i < max(axes)))


def _check_widths(table: TextTable) -> None:
    """Refuse a line with more values than the others, since its columns may have slipped."""
    widths, cells = table.rows.widths, table.rows.cells
    usual = max(int(np.median(widths)), 3, sum(bool(heading.name) for heading in table.header))
    too_long = np.isfinite(cells[:, usual:]).any(axis=1)
    if too_long.any():
        line = table.file.line(table.rows.numbers[too_long][0])
        raise line.error(f"it has more than the {usual} cells of other lines")


def _gridded(table: TextTable, lattice: Lattice, band: int) -> Array:
    """Return one column as a grid. A point may come twice, but only with the same value."""
    values = as_numbers(table.rows.cells[:, band])
    grid, cells = np.full(len(lattice.y) * len(lattice.x), HOLE), lattice.cells
    known = ~np.isnan(values)
    grid[cells[known]] = values[known]
    overwritten = known & (grid[cells] != values)
    if overwritten.any():
        row = overwritten.argmax()
        other = table.rows.numbers[known & (cells == cells[row]) & (values != values[row])][0]
        raise ValueError(
            f"{table.file.name}: lines {table.rows.numbers[row]} and {other} give different values "
            "for the same x and y; keep one line for each cell, such as those of one date"
        )
    return grid.reshape(len(lattice.y), len(lattice.x))
