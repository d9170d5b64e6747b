"""A linear colorbar for a norm that wraps.

matplotlib lays a colorbar out through ``norm(boundaries)``, which a wrapping norm folds up.
Given explicit boundaries it does not, but the only call that tells a norm of its colorbar
is the one to the norm's private ``_scale``. All our use of a colorbar's internals is here.
"""

from typing import Any

import numpy as np
from matplotlib.scale import LinearScale
from matplotlib.ticker import FixedLocator, Formatter

from .._messages import warn
from .ticks import is_radians, quarter_turns, tick_label

_CELLS = 1024  # finer than any bar is printed, so a shift need not land on a map entry


# Pickled figures name these two classes: keep their names, module and attributes.
class CyclicScale(LinearScale):
    """A linear scale that sets up the colorbar whose axis it is given to."""

    def __init__(self, period: float, start: float) -> None:
        super().__init__(None)
        self.period, self.start = period, start

    def set_default_locators_and_formatters(self, axis: Any) -> None:
        """Span one period, with ticks at its quarters."""
        super().set_default_locators_and_formatters(axis)
        axis.set_major_formatter(CycleFormatter(is_radians(self.period)))
        colorbar = getattr(axis.axes.get_axes_locator(), "_cbar", None)
        if colorbar is None:
            warn(
                "cetmaps cannot reach this colorbar, so its colours may be wrong; pass "
                "boundaries=np.linspace(start, start + period, 257) to colorbar"
            )
            return
        colorbar.boundaries = self.start + np.linspace(0, self.period, _CELLS + 1)
        colorbar.spacing = "proportional"
        # Nothing lies beyond a cycle, though xarray asks for arrows when it clips the limits.
        colorbar.extend, colorbar._inside = "neither", slice(None)
        _tick_by_default(colorbar, self.period, self.start)
        _undo_on_new_norm(colorbar)


class CycleFormatter(Formatter):
    """Writes radians as fractions of π."""

    def __init__(self, radians: bool) -> None:
        self.radians = radians

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Return the label of the tick at `x`."""
        return tick_label(x, self.radians)


def _tick_by_default(colorbar: Any, period: float, start: float) -> None:
    """Tick the quarters. This waits until the colorbar has taken its own ticks= argument."""

    def update_ticks() -> None:
        del colorbar.update_ticks
        if colorbar._locator is None:
            colorbar.locator = FixedLocator(quarter_turns(period, start).tolist())
        colorbar.update_ticks()

    colorbar.update_ticks = update_ticks


def _undo_on_new_norm(colorbar: Any) -> None:
    """Take our boundaries away again when the colorbar's artist gets another norm."""
    norm, callbacks = colorbar.norm, colorbar.mappable.callbacks

    def undo(mappable: Any) -> None:
        if mappable.norm is not norm:
            callbacks.disconnect(connection)
            if colorbar.ax.figure is not None:  # else the bar was removed
                colorbar.boundaries, colorbar.spacing, colorbar.norm = None, "uniform", None
                colorbar.update_normal(mappable)

    connection = callbacks.connect("changed", undo)
