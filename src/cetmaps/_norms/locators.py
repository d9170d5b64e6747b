"""matplotlib's locators and formatters for the colorbars of our norms.

Pickled figures name these classes and hold their attributes, so both must stay as they are.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.ticker import AutoLocator, Formatter, Locator

from .._base.types import Floats
from . import placement
from .ticks import edge_label, is_radians, power_label, tick_label

_LINE_HEIGHT, _WORD_GAP = 1.3, 0.7  # the room that a label needs, in font sizes
_CLOSEST_MINOR = 2.5  # in points; ticks that are nearer run together in print
_MOST_GAPS = 9  # between ticks, as in matplotlib
_MARKUP = str.maketrans("", "", "${}^\\")


class RoundLocator(Locator):
    """Puts ticks at the reference and at round numbers on an uneven axis, and at its `ends`."""

    ends, crowded = False, True  # a figure that 0.2.0 pickled keeps its ticks

    def __init__(self, reference: float | None, ends: bool) -> None:
        self.reference, self.ends, self.crowded = reference, ends, False

    def __call__(self) -> Any:
        """Return the ticks."""
        return placement.round_ticks(_measure(self.axis), self.reference, self.ends, self.crowded)


class EvenLocator(AutoLocator):
    """Puts ticks where matplotlib does, but fewer if their labels would collide."""

    def __call__(self) -> Any:
        """Return the ticks."""
        usual, bar = super().__call__(), _measure(self.axis)
        if bar.fits([tick for tick in usual if bar.holds(tick)]):
            return usual
        return placement.even_ticks(bar, _most_gaps(self.axis))


class TwoSlopeLocator(EvenLocator):
    """Puts ticks at the reference and on both sides of it."""

    def __init__(self, reference: float) -> None:
        super().__init__()
        self.reference = reference

    def __call__(self) -> Any:
        """Return the ticks."""
        usual, bar = super().__call__(), _measure(self.axis)
        if not bar.low < self.reference < bar.high:  # the user has cropped the bar
            return usual
        shown = np.array([tick for tick in usual if bar.holds(tick)])
        at_reference = np.isclose(bar.place(shown), bar.place(self.reference))
        is_linear = np.isclose(bar.place((bar.low + bar.high) / 2)[0], 0.5)
        if is_linear and at_reference[1:-1].any():
            return usual
        return placement.two_slope_ticks(bar, self.reference, _most_gaps(self.axis))


class CycleLocator(Locator):
    """Puts ticks at the quarters of one period, or at other round numbers."""

    def __init__(self, period: float, start: float) -> None:
        self.period, self.start = period, start

    def __call__(self) -> Any:
        """Return the ticks."""
        bar = _measure(self.axis)
        bar.low, bar.high = self.start, self.start + self.period
        return placement.cycle_ticks(bar, _most_gaps(self.axis))


class EdgeLocator(Locator):
    """Puts ticks at the edges that a norm's classes have at the time."""

    def __init__(self, norm: Any) -> None:
        self.norm = norm

    def __call__(self) -> Any:
        """Return the ticks."""
        reference = getattr(self.norm, "reference", None)
        return placement.edge_ticks(_measure(self.axis), self.norm._edges(), reference)


class MinorEdgeLocator(EdgeLocator):
    """Puts minor ticks at the edges of a norm's classes, where they can be told apart."""

    def __call__(self) -> Any:
        """Return the ticks."""
        closest = _CLOSEST_MINOR / _length(self.axis)
        return placement.far_from_neighbors(_measure(self.axis), self.norm._edges(), closest)


class MinorLocator(Locator):
    """Puts minor ticks at round numbers between major ticks that may be uneven."""

    axis: Any

    def __call__(self) -> Any:
        """Return the ticks."""
        closest = _CLOSEST_MINOR / _length(self.axis)
        return placement.minor_ticks(_measure(self.axis), self.axis.get_majorticklocs(), closest)


class CycleFormatter(Formatter):
    """Writes radians as fractions of π, and other values as decimals."""

    def __init__(self, radians: bool) -> None:
        self.radians = radians

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Return the label of the tick at `x`."""
        return tick_label(x, self.radians)


class ShortFormatter(Formatter):
    """Writes each number with its own digits. Given a norm with classes, it writes their edges."""

    def __init__(self, norm: Any = None) -> None:
        self.norm = norm

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Return the label of the tick at `x`."""
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        """Return the labels of several ticks."""
        edges = np.unique(values) if self.norm is None else self.norm._edges()
        radians = is_radians(getattr(self.norm, "period", 1))
        return [power_label(x) or edge_label(x, edges, radians) for x in values]


def _measure(axis: Any) -> placement.Bar:
    """Describe a colorbar's axis as it is now, with its length and its font."""
    length, label = _length(axis), axis.get_major_ticks(1)[0].label1
    size, font = label.get_size(), label.get_fontproperties().copy()

    def room(values: list[float]) -> Floats:
        if axis.axis_name == "y":
            return np.full(len(values), _LINE_HEIGHT * size / length)
        texts = axis.get_major_formatter().format_ticks(values)
        widths = np.array([_text_width(text, font) for text in texts])
        return np.asarray((widths + _WORD_GAP * size) / length)

    low, high = sorted(axis.get_view_interval())
    transform = axis.get_transform()
    return placement.Bar(low, high, transform.transform, transform.inverted().transform, room)


def _length(axis: Any) -> float:
    """Return the length of an axis, in points."""
    pixels = axis.axes.bbox.size[0 if axis.axis_name == "x" else 1]
    return float(max(abs(pixels) * 72 / axis.axes.figure.dpi, 1))


def _most_gaps(axis: Any) -> int:
    """Return the number of gaps between ticks that matplotlib would aim for."""
    return int(np.clip(axis.get_tick_space(), 1, _MOST_GAPS))


@lru_cache(maxsize=1024)  # a layout asks for the same labels dozens of times
def _text_width(text: str, font: Any) -> float:
    """Return the width of a label in points. A power of ten is about as wide as its digits."""
    from matplotlib.textpath import text_to_path  # slow to import, and needed only here

    plain = text.translate(_MARKUP).replace("mathdefault", "").replace("times", "x")
    return text_to_path.get_text_width_height_descent(plain, font, False)[0]
