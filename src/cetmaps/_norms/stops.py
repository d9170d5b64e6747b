"""The norm of a colour-map file, which gives each stretch between two stops its own entries."""

from typing import Any

import numpy as np
from matplotlib.scale import LinearScale

from .._types import Array, Floats
from .base import PlainNorm, extended, finite_values
from .classes import Classes
from .colorbar import WarpedScale

_NUDGE = 1e-6  # of an entry, so that rounding cannot put a value in the wrong stretch


class StopsNorm(PlainNorm):
    """Maps the rising `values` to the rising `entries`, the last of which is the map's length.

    Limits stretch the values. Those of a `relative` norm come from the data.
    """

    def __init__(
        self, values: Floats, entries: Array, reference: float | None, relative: bool, wraps: bool
    ) -> None:
        super().__init__()
        self.values, self.entries, self.reference, self.wraps = values, entries, reference, wraps
        if not relative:
            self.vmin, self.vmax = values[[0, -1]]
        crowded = np.diff(values).min() < np.ptp(values) / 1000
        self._scale = WarpedScale(self) if crowded else LinearScale(None)

    def __repr__(self) -> str:
        return f"<norm of {len(self.values)} stops, from {self.vmin} to {self.vmax}>"

    def autoscale_None(self, A: Any) -> None:
        """Take the limits that are not yet known from the finite values of `A`."""
        if not self.scaled() and (values := finite_values(A)).size:
            super().autoscale_None(values)

    def inverse(self, value: Any) -> Any:
        """Return the data value at each position on the map."""
        return self._unwarp(value)

    def _edges(self) -> Floats:
        low, high = self.values[[0, -1]]
        if self.vmin is None or self.vmax is None or (self.vmin, self.vmax) == (low, high):
            return self.values
        top = self.vmax if self.vmax > self.vmin else self.vmin + (abs(self.vmin) or 1)
        return np.asarray(np.interp(self.values, [low, high], [self.vmin, top]))

    def _warp(self, values: Any) -> Any:
        edges = self._edges()
        return extended(values, edges, self.entries / self.entries[-1], 1 / np.ptp(edges))

    def _unwarp(self, positions: Any) -> Any:
        edges = self._edges()
        return extended(positions, self.entries / self.entries[-1], edges, np.ptp(edges))

    def _position(self, values: Array) -> Floats:
        edges, entries, values = self._edges(), self.entries, values.astype(np.float64)
        low, high = edges[[0, -1]]
        if self.wraps:
            values = np.where(
                (values < low) | (values > high), (values - low) % (high - low) + low, values
            )
        stretch = (np.searchsorted(edges, values, side="right") - 1).clip(0, len(edges) - 2)
        first, last = entries[stretch] + _NUDGE, entries[stretch + 1] - _NUDGE
        position = np.interp(values, edges, entries).clip(first, last) / entries[-1]
        return np.where(values < low, -1.0, np.where(values > high, 2.0, position))


class StopsClasses(Classes, StopsNorm):
    """The norm of a file of a few classes."""

    _edges = StopsNorm._edges

    def __init__(self, *args: Any) -> None:
        StopsNorm.__init__(self, *args)
