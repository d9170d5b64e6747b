"""Maps of two halves with a sharp edge between them, such as sea floor and land.

The edge must lie exactly at the position 0.5, which is where a diverging norm puts its reference.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from matplotlib.colors import ListedColormap

from .._base.types import Floats


class OddHinged(ListedColormap):
    """A hinged map with an odd number of entries.

    Its middle entry belongs to the upper half, but covers positions on both sides of 0.5. So the
    positions just below 0.5 are given the entry before it.
    """

    def __call__(self, X: Any, *args: Any, **kwargs: Any) -> Any:
        """Return the colours of entries, given as integers, or of positions, given as floats."""
        if np.asarray(X).dtype.kind == "f":
            return self.doubled()(X, *args, **kwargs)
        return super().__call__(X, *args, **kwargs)

    def doubled(self) -> ListedColormap:
        """Return the same map with twice the entries, so that the edge lies between two."""
        colors = np.repeat(self.colors, 2, axis=0)
        colors[self.N - 1] = colors[self.N - 2]
        extremes: Any = {"bad": self.get_bad(), "under": self.get_under(), "over": self.get_over()}
        return cast(ListedColormap, ListedColormap(colors, self.name).with_extremes(**extremes))


def halves(table: Callable[[Floats, int], Any], points: Floats, hinge: int, n: int) -> Floats:
    """Return the `n` colours of a hinged map, whose upper half begins at ``points[hinge]``.

    `table` turns the points of one half into a given number of colours, which must be two or more.
    """
    lower_count, upper_count = n // 2, n - n // 2
    lower = table(points[:hinge], max(lower_count, 2))[-lower_count:]
    upper = table(points[hinge:], max(upper_count, 2))[:upper_count]
    return np.vstack([lower, upper])


def hinged_map(colors: Floats, name: str) -> ListedColormap:
    """Return the map of those colours, with its edge exactly at the centre."""
    if len(colors) % 2:
        return OddHinged(colors, name)
    return ListedColormap(colors, name)
