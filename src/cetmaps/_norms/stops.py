"""The norm that goes with a colour-map file whose stops lie at data values.

The stops of such a file may be very uneven. So each stretch between two stops gets its own entries
of the map, and the norm leads each value to the right ones.
"""

from typing import Any

import numpy as np
from matplotlib.scale import LinearScale, ScaleBase

from .._base.types import Array, Floats
from .base import PlainNorm, extrapolate, finite_values
from .classes import OVER, UNDER, Classes
from .colorbar import WarpedScale

_NUDGE = 1e-6  # of an entry, so that rounding cannot put a value in the wrong stretch
# A stretch under this share of the range is thinner than a pixel of a linear colorbar.
_NARROWEST_ON_LINEAR_BAR = 1 / 1000


class StopsNorm(PlainNorm):
    """Maps the rising `values` to the rising `entries`, the last of which is the map's length.

    Other limits stretch the values, and those of a `relative` norm come from the data. The values
    of a norm that `wraps` repeat beyond its ends.
    """

    def __init__(
        self, values: Floats, entries: Array, reference: float | None, relative: bool, wraps: bool
    ) -> None:
        super().__init__()
        self.values, self.entries = np.asarray(values), np.asarray(entries)
        self.reference, self.wraps = reference, wraps
        if not relative:
            self.vmin, self.vmax = self.values[[0, -1]]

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
        """Return the values of the stops, stretched to the limits."""
        low, high = self.values[[0, -1]]
        if self.vmin is None or self.vmax is None or (self.vmin, self.vmax) == (low, high):
            return self.values
        top = self.vmax
        if top <= self.vmin:  # constant data gets the first colour, as in matplotlib
            top = self.vmin + (abs(self.vmin) or 1)
        return np.asarray(np.interp(self.values, [low, high], [self.vmin, top]))

    def _warp(self, values: Any) -> Any:
        """Return the positions of values on the map, without wrapping them."""
        edges = self._edges()
        return extrapolate(values, edges, self.entries / self.entries[-1], 1 / np.ptp(edges))

    def _unwarp(self, positions: Any) -> Any:
        """Return the values at positions on the map."""
        edges = self._edges()
        return extrapolate(positions, self.entries / self.entries[-1], edges, np.ptp(edges))

    def _position(self, values: Array) -> Floats:
        edges, entries, values = self._edges(), self.entries, values.astype(np.float64)
        low, high = edges[[0, -1]]
        if self.wraps:
            outside = (values < low) | (values > high)
            values = np.where(outside, (values - low) % (high - low) + low, values)
        stretch = (np.searchsorted(edges, values, side="right") - 1).clip(0, len(edges) - 2)
        first, last = entries[stretch] + _NUDGE, entries[stretch + 1] - _NUDGE
        position = np.interp(values, edges, entries).clip(first, last) / entries[-1]
        return np.select([values < low, values > high], [UNDER, OVER], position)

    def _colorbar_scale(self) -> ScaleBase:
        if np.diff(self.values).min() < _NARROWEST_ON_LINEAR_BAR * np.ptp(self.values):
            return WarpedScale(self, ends=True)
        return LinearScale(None)

    def _arguments(self) -> dict[str, Any]:
        return {
            "values": self.values.tolist(),
            "entries": self.entries.tolist(),
            "reference": self.reference,
            "relative": True,  # the limits are restored afterwards
            "wraps": self.wraps,
        }


class StopsClasses(Classes, StopsNorm):
    """The norm that goes with a file of a few classes."""

    _edges = StopsNorm._edges
