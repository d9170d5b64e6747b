"""Windows of a grid, and arrays that are read only one window at a time."""

import math
import sys
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

import numpy as np

from .._base.types import Array

Window: TypeAlias = tuple[range, range]
"""Rows and columns, counted in the whole grid."""

Piece: TypeAlias = tuple[Window, Array]
"""A window and its values."""

# We take 5 × 5 patches. With sides of 128 cells, sorting them takes about 10 ms.
_PATCHES_PER_SIDE = 5
_SIDE = 128
# A grid with no more cells than this many patches is taken whole.
_WHOLE = 64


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
        shape = (*map(len, window), *self.shape[2:])
        out: Array = np.ma.array(np.zeros(shape, self.dtype), mask=True)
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


def is_whole(values: Any, side: int = _SIDE) -> bool:
    """Tell whether a grid is so small that its sample holds all its values."""
    return bool(math.prod(values.shape) <= _WHOLE * side**2)


def patches(values: Any, side: int = _SIDE) -> list[Array]:
    """Return a sample of an array, a Dask array or a `Windowed` in memory, with any mask.

    Square patches show how neighbouring cells differ, and load only a few blocks or chunks.
    """
    if is_whole(values, side):
        parts = [values[:, :] if isinstance(values, Windowed) else values]
    else:
        parts = [values[index] for index in _patch_indexes(values.shape, side)]
    if is_dask(values):
        import dask

        (parts,) = dask.compute(parts)
    return parts


def sample(values: Any) -> Array:
    """Return the finite values of `patches` that are not masked, in one dimension."""
    found = np.concatenate([np.ma.compressed(part) for part in patches(values)])
    return np.asarray(found[np.isfinite(found)])


def _patch_indexes(shape: tuple[int, ...], side: int) -> Iterator[tuple[slice, ...]]:
    """Spread patches over the two longest axes, and step through any other that is not colour."""
    longest = sorted(np.argsort(shape)[-2:])
    count = _PATCHES_PER_SIDE ** len(longest)
    for number, position in enumerate(np.ndindex(*[_PATCHES_PER_SIDE] * len(longest))):
        steps = [number * length // count for length in shape]
        index = [slice(step, step + 1) for step in steps]
        for axis, place in zip(longest, position, strict=True):
            start = int((place + 0.5) / _PATCHES_PER_SIDE * max(shape[axis] - side, 0))
            index[axis] = slice(start, start + side)
        is_image = len(shape) == 3 and shape[2] <= 4 < min(shape[:2])
        yield tuple(index[:2] if is_image else index)
