"""A norm that gives each class an equal share of the map, whatever its width."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, NullLocator

from .._base.types import Array, Extend, Floats
from . import matplotlib_internals as internals
from .classes import OVER, Classes, classify, even_positions
from .locators import NameLocator


class StepNorm(Classes):
    """Sorts values into classes, as a `BoundaryNorm` does, but fits a map of any length.

    With `labels`, each class stands for one value, and a colorbar names it at its middle.

    Pickles name this class. Keep its name, its module and its arguments.
    """

    def __init__(
        self, edges: Sequence[float], extend: Extend = "neither", labels: Sequence[str] = ()
    ) -> None:
        super().__init__(extend)
        self._levels, self.labels = tuple(map(float, edges)), tuple(labels)
        self.vmin, self.vmax = self._levels[0], self._levels[-1]

    @classmethod
    def of_codes(cls, codes: Floats, labels: Sequence[str]) -> "StepNorm":
        """Return a norm with one class for each of some rising values."""
        edges = [codes[0] - 0.5, *(codes[1:] + codes[:-1]) / 2, codes[-1] + 0.5]
        return cls(edges, labels=labels)

    @property
    def boundaries(self) -> Floats:  # type: ignore[override]
        """The edges of the classes."""
        if not self.labels:
            return super().boundaries
        middles = np.convolve(self._levels, [0.5, 0.5], "valid").tolist()
        for bar in internals.colorbars_of(self):
            from matplotlib.contour import ContourSet  # slow to import, unless a figure has done so

            ticks = NameLocator(middles), NullLocator(), FuncFormatter(self.label_at)
            if not isinstance(bar.mappable, ContourSet):  # which has levels of its own
                internals.set_default_ticks(bar, *ticks)
        return self._edges()

    def label_at(self, value: float, position: int | None = None) -> str:
        """Return the label of the class that holds a value. Pickled colorbars name this method."""
        return self.labels[int(np.searchsorted(self._levels[1:-1], value))]

    def _edges(self) -> Floats:
        return np.array(self._levels)

    def _position(self, values: Array) -> Floats:
        edges = self._edges()
        position = classify(values, edges, even_positions(len(edges) - 1, self.extend))
        if self.extend in ("max", "both"):  # the open class begins at its edge, as all others do
            position[values == edges[-1]] = OVER
        return position

    def _arguments(self) -> dict[str, Any]:
        return {"edges": self._levels, "extend": self.extend, "labels": self.labels}
