"""The values of a drawn grid as a function of place on its axes, for contours and for stipple."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._base.types import Array, Floats
from .._pipeline.blocks import Blocks
from .._pipeline.placement import Placement
from .._raster.grid import Layers
from .._raster.stack import Stack
from .._raster.windows import Window

_MOST_LINES = 1200  # rows or columns; contours of more are finer than a page can print
_LATTICE = 420  # nodes along a map, where its own cells will not do; a fifth of a mm on a page
_JUMP = 0.25  # of a map's size: neighbouring cells that lie this far apart are parted by its seam


class Nodes(NamedTuple):
    """Values at a lattice of places on the axes, NaN where they are missing."""

    x: Floats
    y: Floats
    values: Array


class PlacedValues:
    """A layer of a stack in memory, with its place. Of a very large one, only some lines are read.

    `read` returns the values of a window. With a `period` they are angles, and are held as
    complex numbers, so that they are interpolated the short way round.
    """

    def __init__(
        self,
        stack: Stack,
        placement: Placement,
        read: Callable[[Window, Layers], Array],
        period: float | None = None,
    ) -> None:
        self._placement, self._shape, self.period = placement, stack.shape, period
        self._closes = stack.layers[stack.name].period == stack.shape[1]
        self._lines = rows, columns = [
            np.unique(np.linspace(0, n - 1, min(n, _MOST_LINES)).round()).astype(np.intp)
            for n in stack.shape
        ]
        values = np.empty((len(rows), len(columns)))
        for window, layers in Blocks(stack).each():
            i, j = (
                np.flatnonzero((lines >= span.start) & (lines < span.stop))
                for lines, span in zip(self._lines, window, strict=True)
            )
            part = read(window, layers)
            values[np.ix_(i, j)] = part[np.ix_(rows[i] - window[0][0], columns[j] - window[1][0])]
        values[~np.isfinite(values)] = np.nan
        self.values = np.exp(2j * np.pi / period * values) if period else values

    def nearest(self, x: Floats, y: Floats) -> Array:
        """Return the value of the cell at each place."""
        rows, columns = self._cells_at(x, y)
        known = np.isfinite(rows + columns)
        i, j = (
            np.searchsorted((lines[1:] + lines[:-1]) / 2, cells[known])
            for lines, cells in zip(self._lines, (rows, columns), strict=True)
        )
        found = np.full(rows.shape, np.nan)
        found[known] = self.values[i, j]
        return found

    @cached_property
    def nodes(self) -> Nodes:
        """The nodes to contour. They reach the grid's edges, and angles are in their own unit."""
        padded = np.pad(self.values, 1, "edge")
        if self._closes:  # both edges then lie on one meridian
            padded[:, 0] = padded[:, -1] = (padded[:, 1] + padded[:, -2]) / 2
        lines = [np.r_[-0.5, own, n - 0.5] for own, n in zip(self._lines, self._shape, strict=True)]
        x, y = self._places(lines[0][:, None], lines[1])
        geometry = self._placement.geometry
        has_gaps = geometry is not None and geometry.has_gaps
        # A lattice also keeps the places where all sectors of angles meet small.
        if self.period or has_gaps or not (self._placement.separable or self._is_whole(x, y)):
            x, y, padded = self._lattice(padded, lines)
        elif geometry and not (geometry.is_map or self._placement.separable):
            # A section ends at its outer levels, beyond which its contours would run straight up.
            x, y, padded = x[1:-1], y[1:-1], padded[1:-1]
        return Nodes(x, y, np.angle(padded) * self.period / (2 * np.pi) if self.period else padded)

    def _places(self, rows: Floats, columns: Floats) -> tuple[Floats, Floats]:
        """Return where fractional cells lie on the axes."""
        geometry, page = self._placement.geometry, self._placement.page
        if geometry is None:
            left, right, bottom, top = self._placement.extent
            x = left + (right - left) * (columns + 0.5) / self._shape[1]
            x, y = np.broadcast_arrays(x, top + (bottom - top) * (rows + 0.5) / self._shape[0])
            return x, y
        x, y = geometry.xy(rows, columns)
        if page is None:
            return x, y
        return geometry.crs.to(page)(x, y.clip(-90, 90) if geometry.crs.degrees else y)

    def _is_whole(self, x: Floats, y: Floats) -> bool:
        """Tell whether all nodes are on the map, and no seam runs between them."""
        if not np.isfinite(x + y).all():
            return False
        steps = (np.abs(np.diff(c, axis=axis)).max() / np.ptp(c) for c in (x, y) for axis in (0, 1))
        return bool(max(steps) < max(_JUMP, 2 / min(self._shape)))

    def _lattice(self, padded: Array, lines: list[Floats]) -> tuple[Floats, Floats, Array]:
        """Interpolate the values at even steps over the map, which no seam then crosses."""
        left, right, bottom, top = self._placement.extent
        count = int(np.clip(2 * max(self.values.shape), _LATTICE, _MOST_LINES))
        inset = np.linspace(1e-9, 1 - 1e-9, count)
        x, y = np.meshgrid(left + (right - left) * inset, bottom + (top - bottom) * inset)
        cells = np.array(self._cells_at(x, y))
        off = ~np.isfinite(cells).all(axis=0)
        if self._placement.page and off.any() and not off.all():
            # The map's frame then cuts the contours, in place of the lattice's stairs.
            distance, index = scipy.ndimage.distance_transform_edt(off, return_indices=True)
            cells = np.where(distance < 2, cells[:, index[0], index[1]], np.nan)
        indices = [
            np.interp(c, own, np.arange(len(own))) for c, own in zip(cells, lines, strict=True)
        ]
        values = scipy.ndimage.map_coordinates(
            padded, np.nan_to_num(indices), order=1, mode="nearest"
        )
        values[~np.isfinite(cells).all(axis=0)] = np.nan
        return x, y, values

    def _cells_at(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Return the fractional cells at places, from the first centre, or NaN off the grid."""
        placement: Any = self._placement
        with np.errstate(invalid="ignore"):
            if placement.separable and placement.geometry:  # this knows of gaps
                rows, columns = placement.geometry.cell_at(x, y)
            else:
                rows, columns = np.subtract(placement.cell_at(x, y, self._shape), 0.5)
            height, width = self._shape
            on = (abs(2 * rows + 1 - height) <= height) & (abs(2 * columns + 1 - width) <= width)
        return np.where(on, rows, np.nan), np.where(on, columns, np.nan)
