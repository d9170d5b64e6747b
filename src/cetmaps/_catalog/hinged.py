"""Maps of two halves, whose edge lies exactly at the centre."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from matplotlib.colors import ListedColormap

from .._types import Floats


class OddHinged(ListedColormap):
    """A map of odd length, whose middle entry is cut at the centre."""

    def __call__(self, X: Any, *args: Any, **kwargs: Any) -> Any:
        """Return the colours of entries or positions."""
        if np.asarray(X).dtype.kind == "f":
            return self.doubled()(X, *args, **kwargs)
        return super().__call__(X, *args, **kwargs)

    def doubled(self) -> ListedColormap:
        """Return the same map with twice the entries."""
        colors = np.repeat(self.colors, 2, axis=0)
        colors[self.N - 1] = colors[self.N - 2]
        extremes: Any = {"bad": self.get_bad(), "under": self.get_under(), "over": self.get_over()}
        return cast(ListedColormap, ListedColormap(colors, self.name).with_extremes(**extremes))


def halves(table: Callable[[Floats, int], Any], points: Floats, hinge: int, n: int) -> Floats:
    """Return `n` colours, from the `table` of each half's points."""
    low, high = n // 2, n - n // 2
    return np.vstack(
        [table(points[:hinge], max(low, 2))[-low:], table(points[hinge:], max(high, 2))[:high]]
    )


def hinged_map(colors: Floats, name: str) -> ListedColormap:
    """Return the map of those colours."""
    return (OddHinged if len(colors) % 2 else ListedColormap)(colors, name)
