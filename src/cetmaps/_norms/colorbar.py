"""The colorbars of our norms. All our use of a colorbar's internals is here.

matplotlib lays a colorbar out through ``norm(boundaries)``, which a wrapping norm folds up.
Given explicit boundaries it does not, but the only call that tells a norm of its colorbar
is the one to the norm's private ``_scale``. A norm with classes does not get even that.
"""

import sys
from typing import Any

import numpy as np
from matplotlib.scale import FuncScale, LinearScale
from matplotlib.ticker import FixedLocator, Formatter, Locator, NullFormatter, NullLocator

from .._messages import warn
from .._types import Floats
from .ticks import edge_label, edge_ticks, is_radians, quarter_turns, round_ticks, tick_label

_MARKUP = str.maketrans("", "", "${}^\\")
_CELLS = 1024  # finer than any bar is printed, so a shift need not land on a map entry


# Pickled figures name the classes of this file: keep their names, module and attributes.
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
        quarters = quarter_turns(self.period, self.start).tolist()
        _tick_by_default(colorbar, FixedLocator(quarters))
        _Undo(colorbar)


class CycleFormatter(Formatter):
    """Writes radians as fractions of π."""

    def __init__(self, radians: bool) -> None:
        self.radians = radians

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Return the label of the tick at `x`."""
        return tick_label(x, self.radians)


class WarpedScale(FuncScale):
    """The axis on which a norm's colours are evenly spaced."""

    def __init__(self, norm: Any) -> None:
        super().__init__(None, (norm._warp, norm._unwarp))
        self.reference = norm.reference

    def set_default_locators_and_formatters(self, axis: Any) -> None:
        """Tick the reference, and round numbers."""
        axis.set_major_locator(RoundLocator(self.reference))
        axis.set_major_formatter(ShortFormatter())
        axis.set_minor_locator(NullLocator())
        axis.set_minor_formatter(NullFormatter())


class RoundLocator(Locator):
    """Puts ticks at round numbers on any axis."""

    axis: Any

    def __init__(self, reference: float | None) -> None:
        self.reference = reference

    def __call__(self) -> Any:
        """Return the ticks."""
        low, high = sorted(self.axis.get_view_interval())
        return round_ticks(self.axis.get_transform(), low, high, self.reference, self._room)

    def _room(self, values: list[float]) -> Floats:
        axis, label = self.axis, self.axis.majorTicks[0].label1
        lying = axis.axis_name == "x"
        length = abs(axis.axes.bbox.size[0 if lying else 1]) * 72 / axis.axes.figure.dpi
        if not lying:
            return np.full(len(values), 1.3 * label.get_size() / max(length, 1))
        font, texts = label.get_fontproperties(), axis.get_major_formatter().format_ticks(values)
        # Power-of-ten markup is about as wide as its digits.
        plain = (
            text.translate(_MARKUP).replace("mathdefault", "").replace("times", "x")
            for text in texts
        )
        from matplotlib.textpath import text_to_path  # slow to import, and needed only here

        widths = [text_to_path.get_text_width_height_descent(t, font, False)[0] for t in plain]
        return np.asarray((np.array(widths) + 0.7 * label.get_size()) / max(length, 1))


class EdgeLocator(RoundLocator):
    """Puts ticks at the edges that a norm's classes have at the time."""

    def __init__(self, norm: Any) -> None:
        self.norm = norm

    def __call__(self) -> Any:
        """Return the ticks."""
        edges = self.norm._edges()
        places = self.axis.get_transform().transform(edges)
        first = getattr(self.norm, "reference", None)
        return edge_ticks(edges, places / np.ptp(places), first, self._room)


class ShortFormatter(Formatter):
    """Writes each number with its own digits; given a norm with classes, as their edge."""

    def __init__(self, norm: Any = None) -> None:
        self.norm = norm

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Return the label of the tick at `x`."""
        mantissa, _, power = f"{x:.2e}".partition("e")
        if not -5 < int(power) < 5 and np.isclose(float(f"{x:.2e}"), x, 1e-9, 0):
            factor = {"1": "", "-1": "-"}.get(text := f"{float(mantissa):g}", rf"{text}\times")
            return rf"$\mathdefault{{{factor}10^{{{int(power)}}}}}$"
        if self.norm is None:
            return tick_label(x, False)
        return edge_label(x, self.norm._edges(), is_radians(getattr(self.norm, "period", 1)))


def tick_edges() -> None:
    """If it is a colorbar that asks a norm for its boundaries, give that colorbar our ticks.

    Should this stop working, the colorbar keeps matplotlib's, which are as true but less round.
    """
    asker = sys._getframe(2)
    if asker.f_code.co_name == "_process_values" and hasattr(bar := asker.f_locals["self"], "norm"):
        _tick_by_default(bar, EdgeLocator(bar.norm), ShortFormatter(bar.norm))


def called_by_contours() -> bool:
    """Tell whether the caller was called by matplotlib's contours."""
    return sys._getframe(2).f_globals.get("__name__") == "matplotlib.contour"


def _tick_by_default(colorbar: Any, locator: Locator, formatter: Formatter | None = None) -> None:
    """Set ticks. This waits until the colorbar has taken its own ticks= and format= arguments."""

    def update_ticks() -> None:
        del colorbar.update_ticks
        if colorbar._locator is None:
            colorbar.locator = locator
        if colorbar._formatter is None and formatter:
            colorbar.formatter = formatter
        colorbar.update_ticks()

    colorbar.update_ticks = update_ticks


class _Undo:
    """Takes our boundaries away again when the colorbar's artist gets another norm."""

    def __init__(self, colorbar: Any) -> None:
        self._colorbar, self._norm = colorbar, colorbar.norm
        colorbar.mappable.callbacks.connect("changed", self._notice)
        # Pickling drops all connections, and the user then calls update_normal.
        colorbar.update_normal = self

    def __call__(self, mappable: Any = None) -> None:
        colorbar = self._colorbar
        if (mappable or colorbar.mappable).norm is not self._norm:
            del colorbar.update_normal  # and with the last reference to this, its connection
            colorbar.boundaries, colorbar.spacing, colorbar.norm = None, "uniform", None
        type(colorbar).update_normal(colorbar, mappable)

    def _notice(self, mappable: Any) -> None:
        if mappable.norm is not self._norm and self._colorbar.ax.figure is not None:
            self._colorbar.update_normal(mappable)
