"""Dots over the true cells of a mask, evenly spaced on the page."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from ._cells import PlacedValues

_SPACING = 4.0  # points; the colours still show between the dots
# A dark dot in a pale ring shows on any colour.
_DOT: Any = {
    "linestyle": "none",
    "marker": "o",
    "markersize": 1.5,
    "markerfacecolor": "black",
    "markeredgecolor": (1, 1, 1, 0.6),
    "markeredgewidth": 0.35,
}


class Stipple(Line2D):
    """Dots that are placed at each draw, so that no grid, projection or zoom changes their density.

    Pickled figures name this class, and hold the dots as they lie. Keep its name and its module.
    """

    def __init__(self, image: Any, mask: PlacedValues) -> None:
        super().__init__([], [], transform=image.get_transform(), label="_stipple", **_DOT)
        self._mask: PlacedValues | None = mask
        self.set_in_layout(False)
        image.axes.add_artist(self)

    def __getstate__(self) -> dict[str, Any]:
        self.place()
        state: dict[str, Any] = super().__getstate__()  # type: ignore[assignment]
        return state | {"_mask": None}

    def draw(self, renderer: Any) -> None:
        """Place the dots, and draw them."""
        self.place()
        super().draw(renderer)

    def place(self) -> None:
        """Put a dot at each node of a hexagonal lattice on the page that lies on a true cell."""
        ax: Any = self.axes
        if self._mask is None or ax is None:
            return
        step, box = _SPACING * ax.figure.dpi / 72, ax.bbox
        x, y = np.meshgrid(
            np.arange(box.x0 + step / 4, box.x1, step),
            np.arange(box.y0 + step / 2, box.y1, step * np.sqrt(3) / 2),
        )
        x[::2] += step / 2
        x, y = self.get_transform().inverted().transform(np.c_[x.ravel(), y.ravel()]).T
        dotted = self._mask.nearest(x, y) > 0.5
        self.set_data(x[dotted], y[dotted])
