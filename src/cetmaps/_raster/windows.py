"""One input of a picture, read window by window as floats."""

import sys
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._types import Array
from .encoding import Encoding

Window: TypeAlias = tuple[range, range]
"""Rows and columns, counted in the whole grid."""


class Windowed:
    """A base for grids that are read, or computed, only where they are sliced."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    @property
    def ndim(self) -> int:
        """The number of axes: two, and for an image a third."""
        return len(self.shape)

    @property
    def size(self) -> int:
        """The number of values."""
        return int(np.prod(self.shape))

    def read(self, window: Window) -> Array:
        """Return a window, which may be masked."""
        raise NotImplementedError

    def __getitem__(self, slices: tuple[slice, ...]) -> Array:
        rows, columns = (range(n)[part] for n, part in zip(self.shape[:2], slices, strict=False))
        if not rows or not columns:
            return np.empty((len(rows), len(columns), *self.shape[2:]), self.dtype)
        return self.read((rows, columns))


def is_a(value: Any, module: str, name: str) -> bool:
    """Tell whether `value` is of a library's class, without importing the library."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_dask(array: Any) -> bool:
    """Tell whether `array` is a Dask array."""
    return is_a(array, "dask.array", "Array")


def cut(span: range, length: int) -> list[range]:
    """Cut rows or columns into runs of at most `length`."""
    return [span[start : start + length] for start in range(0, len(span), length)]


def slices(window: Window) -> tuple[slice, slice]:
    """Return the slices that take a window from a whole grid."""
    rows, columns = window
    return slice(rows.start, rows.stop), slice(columns.start, columns.stop)


class Layer(NamedTuple):
    """A grid (or an image, with a last axis of channels), or a part of one."""

    values: Any
    """As stored: an array, a Dask array or a `Windowed`."""
    encoding: Encoding = Encoding()
    corner: tuple[int, int] = (0, 0)
    """Where ``values[0, 0]`` lies in the whole grid."""
    seam: "Layer | None" = None
    """For heights round the globe, the values west of the first column and east of the last."""

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of the physical values."""
        return self.encoding.dtype(self.values.dtype)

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
        return Layer(values, self.encoding, (row, column), self.seam)

    def read(self, window: Window) -> Array:
        """Return a window's values, not finite where missing. This may be the user's memory."""
        return self.part(window).floats()

    def floats(self) -> Array:
        """Return all values; see `read`."""
        values = self.values.compute() if is_dask(self.values) else self.values
        with np.errstate(invalid="ignore"):
            return self.encoding.decode(values[:, :])

    def read_padded(self, window: Window) -> Array:
        """Return a window with one more cell all round. Past the edge, slopes carry straight on."""
        part = self.part(window, margin=1)
        values = part.floats()
        padded = np.empty([len(span) + 2 for span in window], values.dtype)
        row, column = (c - span.start + 1 for c, span in zip(part.corner, window, strict=True))
        height, width = values.shape
        padded[row : row + height, column : column + width] = values
        if self.seam is not None:
            west, east = self.seam.read((part.window[0], range(2))).T
            if column + width < padded.shape[1]:
                padded[row : row + height, -1] = east
            if column:
                padded[row : row + height, 0] = west
            column, width = 0, padded.shape[1]
        _extrapolate(padded[:, column : column + width], row, height)
        _extrapolate(padded.T, column, width)
        return padded


def _extrapolate(padded: Array, first: int, count: int) -> None:
    """Fill the outer rows that lie outside the `count` known ones from `first` on."""
    inward = min(count - 1, 1)
    if first:
        padded[0] = padded[1] + (padded[1] - padded[1 + inward])
    if first + count < len(padded):
        padded[-1] = padded[-2] + (padded[-2] - padded[-2 - inward])
