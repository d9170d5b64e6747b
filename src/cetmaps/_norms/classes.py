"""What the norms with `levels` share."""

from numbers import Integral
from typing import Any

import numpy as np
from matplotlib.colors import BoundaryNorm

from .._messages import check_count
from .._types import Array, Floats, Levels
from .base import PlainNorm
from .colorbar import tick_edges


class Classes(PlainNorm, BoundaryNorm):
    """A norm that gives one position to all values of a class.

    It is a `BoundaryNorm` so that xarray and colorbars take its classes. Unlike one, it returns
    positions and not entries, so it fits a map of any length.
    """

    extend = "neither"
    _levels: int | tuple[float, ...]

    @property
    def boundaries(self) -> Floats:  # type: ignore[override]
        """The edges of the classes."""
        tick_edges()
        return self._edges()

    @property
    def N(self) -> int:  # type: ignore[override]
        """The number of edges."""
        return len(self._edges())

    def inverse(self, value: Any) -> Any:
        """Return the middle of the class whose position is nearest to each of these."""
        edges = self._edges()
        middles = (edges[:-1] + edges[1:]) / 2
        return middles[np.abs(np.subtract.outer(value, self._position(middles))).argmin(axis=-1)]

    def _edges(self) -> Floats:
        raise NotImplementedError


def as_levels(levels: Levels) -> Any:
    """Return a `levels` argument as None, a count or rising edges."""
    if levels is None:
        return None
    if isinstance(levels, Integral) or not np.ndim(levels):
        return check_count("levels, unless it lists the edges,", levels, 2)
    edges = np.asarray(levels, dtype=float)
    if edges.ndim > 1 or len(edges) < 2 or not np.isfinite(edges).all() or min(np.diff(edges)) <= 0:
        raise ValueError(f"levels must be a count, or finite edges that rise, but is {levels!r}")
    return tuple(edges.tolist())


def centered(edges: Floats, reference: float, symmetric: bool) -> Floats:
    """Return the positions of classes: each side's on its half, by their rank from `reference`."""
    near = 1e-9 * np.diff(edges).min()  # as when np.arange misses zero by a rounding error
    below, above = (edges[1:] <= reference + near).sum(), (edges[:-1] >= reference - near).sum()
    neutral = len(edges) - 1 - below - above
    low, high = (np.arange(count) + (1 if neutral else 0.5) for count in (below, above))
    reach = [side.max(initial=0.5) for side in (low, high)]
    reach = [max(reach)] * 2 if symmetric else reach
    return np.asarray(0.5 + np.r_[-low[::-1] / reach[0], [0] * neutral, high / reach[1]] / 2)


def classify(values: Array, edges: Floats, positions: Floats) -> Floats:
    """Return the position of each value's class. The top edge belongs to the last class."""
    if values.dtype == np.float32:  # so that 0.7 lies on the edge 0.7
        edges = edges.astype(np.float32).astype(float)
    bounds = np.r_[edges[:-1], np.nextafter(edges[-1], np.inf), np.nan]  # NaN sorts last
    table = np.r_[-1.0, positions, 2.0, np.nan]
    return np.asarray(table[np.searchsorted(bounds, values, side="right")])
