"""What the norms with `levels` share: they sort values into classes of one colour each."""

from numbers import Integral
from typing import Any

import numpy as np
from matplotlib.colors import BoundaryNorm

from .._base.messages import check_count
from .._base.types import Array, Extend, Floats, Levels
from .base import PlainNorm
from .colorbar import set_up_class_bars

# Positions off the map, for which matplotlib takes the under and the over colour.
UNDER, OVER = -1.0, 2.0
# An edge is on the reference if it is within this share of the narrowest class. An edge from
# np.arange often misses zero by a rounding error.
_ON_REFERENCE = 1e-9


class Classes(PlainNorm, BoundaryNorm):
    """A norm that gives one position to all values of a class.

    It is a `BoundaryNorm` so that xarray and colorbars use its edges. Unlike one, it returns
    positions from 0 to 1 and not the indices of entries, so it fits a map of any length.
    """

    @property
    def boundaries(self) -> Floats:  # type: ignore[override]
        """The edges of the classes."""
        # A colorbar reads this before it chooses ticks. It asks a BoundaryNorm for nothing else.
        set_up_class_bars(self)
        return self._edges()

    @property
    def N(self) -> int:  # type: ignore[override]
        """The number of edges."""
        return len(self._edges())

    def inverse(self, value: Any) -> Any:
        """Return the middle of the class whose position is nearest to each given position."""
        edges = self._edges()
        middles = (edges[:-1] + edges[1:]) / 2
        return middles[np.abs(np.subtract.outer(value, self._position(middles))).argmin(axis=-1)]

    def _edges(self) -> Floats:
        """Return the rising edges of the classes."""
        raise NotImplementedError


def as_levels(levels: Levels) -> int | tuple[float, ...] | None:
    """Check a `levels` argument, and return it as None, a count or rising edges."""
    if levels is None:
        return None
    if isinstance(levels, Integral) or not np.ndim(levels):
        return check_count("levels, unless it lists the edges,", levels, 2)
    edges = np.asarray(levels, dtype=float)
    if edges.ndim > 1 or len(edges) < 2 or not np.isfinite(edges).all() or min(np.diff(edges)) <= 0:
        raise ValueError(f"levels must be a count, or finite edges that rise, but is {levels!r}")
    return tuple(edges.tolist())


def even_positions(count: int, extend: Extend) -> Floats:
    """Spread classes evenly over the map, leaving its ends free where `extend` asks for that."""
    under, over = _extra_classes(extend)
    return np.linspace(0, 1, under + count + over)[under : under + count]


def centered_positions(edges: Floats, reference: float, symmetric: bool, extend: Extend) -> Floats:
    """Spread the classes on each side of `reference` over that side's half of the map.

    A class's position depends on its rank, counted from the reference, and not on its width. A
    class that holds the reference gets the centre. The ends of the map are left free where
    `extend` asks for that.
    """
    near = _ON_REFERENCE * np.diff(edges).min()
    counts = (edges[1:] <= reference + near).sum(), (edges[:-1] >= reference - near).sum()
    neutral = len(edges) - 1 - sum(counts)
    first = 1.0 if neutral else 0.5  # the innermost class's distance from the centre, in classes
    ranks = [first + np.arange(count) for count in counts]
    outermost = [
        max(first + count + extra - 1, 0.5)
        for count, extra in zip(counts, _extra_classes(extend), strict=True)
    ]
    if symmetric:
        outermost = [max(outermost)] * 2
    offsets = np.r_[-ranks[0][::-1] / outermost[0], [0] * neutral, ranks[1] / outermost[1]]
    return np.asarray(0.5 + offsets / 2)


def classify(values: Array, edges: Floats, positions: Floats) -> Floats:
    """Return the position of each value's class. The top edge belongs to the last class."""
    if values.dtype == np.float32:  # so that 0.7 lies on the edge 0.7
        edges = edges.astype(np.float32).astype(float)
    bounds = np.r_[edges[:-1], np.nextafter(edges[-1], np.inf), np.nan]  # NaN sorts last
    table = np.r_[UNDER, positions, OVER, np.nan]
    return np.asarray(table[np.searchsorted(bounds, values, side="right")])


def _extra_classes(extend: Extend) -> tuple[int, int]:
    """Return how many colours `extend` reserves below the first edge and above the last."""
    return int(extend in ("min", "both")), int(extend in ("max", "both"))
