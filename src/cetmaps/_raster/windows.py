"""Windows of a grid, and arrays that are read only one window at a time."""

import sys
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

import numpy as np

from .._base.types import Array

Window: TypeAlias = tuple[range, range]
"""Rows and columns, counted in the whole grid."""

Piece: TypeAlias = tuple[Window, Array]
"""A window and its values."""


class Windowed:
    """Base class for arrays that are read, or computed, only where they are sliced."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    @property
    def ndim(self) -> int:
        """The number of axes: two, or three for an image."""
        return len(self.shape)

    @property
    def size(self) -> int:
        """The number of values."""
        return int(np.prod(self.shape))

    def read(self, window: Window) -> Array:
        """Return the values in a window, which may be masked."""
        raise NotImplementedError

    def __getitem__(self, slices: tuple[slice, ...]) -> Array:
        rows, columns = (range(n)[part] for n, part in zip(self.shape[:2], slices, strict=False))
        if not rows or not columns:
            return np.empty((len(rows), len(columns), *self.shape[2:]), self.dtype)
        return self.read((rows, columns))


class Mosaic(Windowed):
    """An array of which only some pieces are in memory. The cells between them are masked."""

    def __init__(
        self, shape: tuple[int, ...], dtype: np.dtype[Any], pieces: Iterable[Piece]
    ) -> None:
        self.shape, self.dtype, self._pieces = shape, dtype, list(pieces)

    def read(self, window: Window) -> Array:
        """Return the values in a window. They are not copied if one piece holds them all."""
        place, values = self._pieces[0]
        if overlap(place, window) == window:
            return values[slices(window, place)]
        out: Array = np.ma.array(
            np.zeros((*map(len, window), *self.shape[2:]), self.dtype), mask=True
        )
        for place, values in self._pieces:
            if all(shared := overlap(place, window)):
                out[slices(shared, window)] = values[slices(shared, place)]
        return out


def whole(shape: tuple[int, ...]) -> Window:
    """Return the window that covers a whole grid."""
    return range(shape[0]), range(shape[1])


def overlap(first: Window, second: Window) -> Window:
    """Return the cells that two windows share. If there are none, a range is empty."""
    rows, columns = (
        range(max(a.start, b.start), min(a.stop, b.stop))
        for a, b in zip(first, second, strict=True)
    )
    return rows, columns


def slices(window: Window, within: Window = (range(0), range(0))) -> tuple[slice, slice]:
    """Return the slices that take a window from a whole grid, or from the array of `within`."""
    (rows, columns), top, left = window, within[0].start, within[1].start
    down = slice(rows.start - top, rows.stop - top)
    return down, slice(columns.start - left, columns.stop - left)


def cut(span: range, length: int) -> list[range]:
    """Cut rows or columns into runs of at most `length`."""
    return [span[start : start + length] for start in range(0, len(span), length)]


def chunk_spans(sizes: Iterable[int]) -> list[range]:
    """Return the rows or columns of each Dask chunk along one axis."""
    return [range(start, stop) for start, stop in pairwise(accumulate(sizes, initial=0))]


def is_a(value: Any, module: str, name: str) -> bool:
    """Tell whether `value` is an instance of a library's class, without importing the library."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_dask(array: Any) -> bool:
    """Tell whether `array` is a Dask array."""
    return is_a(array, "dask.array", "Array")
