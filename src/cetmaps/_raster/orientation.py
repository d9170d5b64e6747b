"""The orientation of a stored grid: which of its axes runs east, which north, and which way."""

from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array
from .windows import Window, Windowed


class Orientation(NamedTuple):
    """What turns a stored grid upright, with north up and east to the right."""

    swapped: bool = False
    flip_rows: bool | None = False
    """None if it is for the caller's `origin` to tell."""
    flip_columns: bool = False
    roll: int = 0
    """The column that lies farthest west, in a grid that was sorted across the date line."""
    order: tuple[tuple[int, ...], tuple[int, ...]] = ((), ())
    """The rows and the columns in the order of their coordinates, if they are stored unsorted."""

    @property
    def reordered(self) -> bool:
        """Whether neighbours in the upright grid may be stored apart, so that it has no windows."""
        return bool(self.roll or any(self.order))

    def upright(self, stored: Any) -> Any:
        """Return an upright view."""
        if isinstance(stored, Windowed):
            if not self.reordered:
                return _Upright(stored, self) if any(self[:3]) else stored
            stored = stored[:, :]
        array = stored.swapaxes(0, 1) if self.swapped else stored
        array = self._flipped(_taken(array, *map(list, self.order)))
        return np.roll(array, -self.roll, axis=1) if self.roll else array

    def restore(self, upright: Any) -> Any:
        """Return a view in the stored orientation."""
        array = self._flipped(np.roll(upright, self.roll, axis=1) if self.roll else upright)
        array = _taken(array, *map(np.argsort, self.order)) if any(self.order) else array
        return array.swapaxes(0, 1) if self.swapped else array

    def stored_window(self, window: Window, shape: tuple[int, ...]) -> Window:
        """Return where a window of an upright grid of the given shape is stored."""
        rows, columns = (
            range(length - span.stop, length - span.start) if flip else span
            for span, length, flip in zip(window, shape, self[1:], strict=False)
        )
        return (columns, rows) if self.swapped else (rows, columns)

    def _flipped(self, array: Any) -> Any:
        """Return a view with the rows and the columns reversed as needed."""
        array = array[::-1] if self.flip_rows else array
        return array[:, ::-1] if self.flip_columns else array


UPRIGHT = Orientation()


def _taken(array: Any, rows: Any, columns: Any) -> Any:
    """Return an array with its rows and its columns in the given order, if one is given."""
    array = array[rows] if len(rows) else array
    return array[:, columns] if len(columns) else array


class _Upright(Windowed):
    """An upright view of an array that is read in windows."""

    def __init__(self, stored: Windowed, orientation: Orientation) -> None:
        self._stored, self._orientation, self.dtype = stored, orientation, stored.dtype
        height, width, *channels = stored.shape
        if orientation.swapped:
            height, width = width, height
        self.shape = (height, width, *channels)

    def read(self, window: Window) -> Array:
        """Return a window of the upright array."""
        stored = self._stored.read(self._orientation.stored_window(window, self.shape))
        upright: Array = self._orientation.upright(stored)
        return upright
