"""One input of a picture, read window by window as floats."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._types import Array
from .branchless import nan_unless

Window: TypeAlias = tuple[range, range]
"""Rows and columns, counted in the whole grid."""


class Layer(NamedTuple):
    """A grid (or an image, with a last axis of channels), or a part of one."""

    values: Any
    """Anything with a shape, a dtype and 2-D slicing: an array, a Dask array, a file's band."""
    nodata: tuple[float, ...] = ()
    corner: tuple[int, int] = (0, 0)
    """Where ``values[0, 0]`` lies in the whole grid."""

    @property
    def window(self) -> Window:
        """The part of the whole grid that this layer holds."""
        (top, left), (height, width) = self.corner, self.values.shape[:2]
        return range(top, top + height), range(left, left + width)

    def part(self, window: Window, margin: int = 0) -> "Layer":
        """Cut out a window, with as much of a `margin` around it as there is."""
        (rows, columns), (top, left) = window, self.corner
        row, column = max(rows.start - margin, top), max(columns.start - margin, left)
        values = self.values[
            row - top : rows.stop + margin - top, column - left : columns.stop + margin - left
        ]
        return Layer(values, self.nodata, (row, column))

    def read(self, window: Window) -> Array:
        """Return a window's values, not finite where missing. This may be the user's memory."""
        return self.part(window).floats()

    def floats(self) -> Array:
        """Return all values in the narrowest float type that holds them; see `read`."""
        raw = np.asarray(self.values)
        values: Array = raw.astype(_working_type(raw.dtype), copy=False)
        missing = np.ma.getmask(self.values)
        for nodata in self.nodata:
            missing = missing | (raw == nodata)
        return nan_unless(~missing, values) if missing.any() else values

    def read_padded(self, window: Window) -> Array:
        """Return a window with one more cell all round. Past the edge, slopes carry straight on."""
        part = self.part(window, margin=1)
        values = part.floats()
        padded = np.empty([len(span) + 2 for span in window], values.dtype)
        row, column = (c - span.start + 1 for c, span in zip(part.corner, window, strict=True))
        height, width = values.shape
        padded[row : row + height, column : column + width] = values
        _extrapolate(padded[:, column : column + width], row, height)
        _extrapolate(padded.T, column, width)
        return padded


def _working_type(dtype: np.dtype[Any]) -> type:
    if dtype.kind == "c":
        return np.complex64 if dtype.itemsize == 8 else np.complex128
    return np.float32 if dtype.itemsize <= (4 if dtype.kind == "f" else 2) else np.float64


def _extrapolate(padded: Array, first: int, count: int) -> None:
    """Fill the outer rows that lie outside the `count` known ones from `first` on."""
    inward = min(count - 1, 1)
    if first:
        padded[0] = padded[1] + (padded[1] - padded[1 + inward])
    if first + count < len(padded):
        padded[-1] = padded[-2] + (padded[-2] - padded[-2 - inward])
