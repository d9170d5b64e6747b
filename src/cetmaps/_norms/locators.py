"""matplotlib's locators and formatters, for axes and for the colorbars of our norms.

matplotlib's own assume labels of about three characters, so six-digit eastings run into one
another. These measure their labels, and so follow a zoom or a new figure size.

Pickled figures name these classes and hold their attributes, so both must stay as they are.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.ticker import AutoLocator, Formatter, Locator

from .._base.types import Floats
from . import ruler as rules
from .ruler import Ruler
from .ticks import degree_labels, edge_label, even_labels, is_radians, power_label, tick_label
from .traits import traits

LINE_HEIGHT, WORD_GAP = 1.3, 0.7  # the room that a label needs, in font sizes
_RELAXED = 3.2  # font sizes; even ticks that are closer than this look crowded, even if they fit
MOST_EVEN_GAPS = 7  # a globe then has ticks every 60° and 30°
_MOST_GAPS = 9  # between ticks, as in matplotlib
_CLOSEST_MINOR = 2.5  # in points; ticks that are nearer run together in print
_LEAST_SLANT = 0.3  # the sine of its angle to the axis, from which a label passes its neighbours
_MARKUP = str.maketrans("", "", "${}^\\")
_PROBES = np.array([0.01, 0.3, 0.7])  # places that tell whether an axis is bent as it was


class MeasuringLocator(Locator):
    """Chooses ticks once for each state of its axis. matplotlib asks a dozen times in a draw."""

    axis: Any
    _last: tuple[Any, Any] = None, None

    def __call__(self) -> Any:
        """Return the ticks."""
        axis, label = self.axis, self.axis.majorTicks[0].label1
        low, high = axis.get_view_interval()
        state = (
            (low, high, round(_length(axis), 2), axis.get_major_formatter()),
            (hash(label.get_fontproperties()), label.get_rotation(), self._depends_on()),
            axis.get_transform().transform(low + _PROBES * (high - low)).tobytes(),
        )
        if state != self._last[0]:
            self._last = state, self._choose(_measure(axis, *self.nonsingular(low, high)))
        return self._last[1].copy()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_last"}

    def _choose(self, ruler: Ruler) -> Any:
        raise NotImplementedError

    def _depends_on(self) -> Any:
        """Return whatever else may change and so move the ticks."""


class SpacedLocator(MeasuringLocator):
    """Puts ticks at the multiples of a round step. The arguments are those of `even_ticks`."""

    def __init__(self, degrees: bool = False, fewest: int = 2) -> None:
        self.degrees, self.fewest = degrees, fewest

    def tick_values(self, vmin: float, vmax: float) -> Any:
        """Return the ticks between two limits."""
        return self._choose(_measure(self.axis, *self.nonsingular(vmin, vmax)))

    def _choose(self, ruler: Ruler) -> Floats:
        return rules.even_ticks(ruler, MOST_EVEN_GAPS, self.degrees, self.fewest, _RELAXED)


class NameLocator(MeasuringLocator):
    """Puts ticks at the places that have names, or at every second or third of them."""

    def __init__(self, places: list[float]) -> None:
        self.places = places

    def _choose(self, ruler: Ruler) -> Floats:
        return rules.every_nth_fitting(ruler, np.array(self.places))


class LevelLocator(MeasuringLocator):
    """Puts ticks at the levels of contours, or else at those a round step apart."""

    def __init__(self, levels: Floats, reference: float | None) -> None:
        self.levels, self.reference = levels, reference

    def _choose(self, ruler: Ruler) -> Floats:
        ticks = rules.edge_ticks(ruler, self.levels, self.reference)
        if len(ticks) == len(self.levels):
            return ticks
        even = rules.even_ticks(ruler, len(ticks))
        at_levels = np.isclose(ruler.place(even)[:, None], ruler.place(self.levels)).any(axis=1)
        return even if len(even) > 2 and at_levels.all() and not self.reference else ticks


class RoundLocator(MeasuringLocator):
    """Puts ticks at the reference and at round numbers on an uneven axis, and at its `ends`."""

    ends, crowded = False, True  # a figure that 0.2.0 pickled keeps its ticks

    def __init__(self, reference: float | None, ends: bool) -> None:
        self.reference, self.ends, self.crowded = reference, ends, False

    def _choose(self, ruler: Ruler) -> Floats:
        return rules.round_ticks(ruler, self.reference, self.ends, self.crowded)


class EvenLocator(MeasuringLocator, AutoLocator):
    """Puts ticks where matplotlib does, but fewer if their labels would collide."""

    def _choose(self, ruler: Ruler) -> Any:
        usual = self.tick_values(ruler.low, ruler.high)
        if ruler.fits([tick for tick in usual if ruler.holds(tick)]):
            return usual
        return rules.even_ticks(ruler, _most_gaps(self.axis))

    def _depends_on(self) -> Any:
        """Return the options of matplotlib's choice, which `locator_params` sets."""
        return [np.ravel(value).tolist() for value in self.__getstate__().values()]


class TwoSlopeLocator(EvenLocator):
    """Puts ticks at the reference and on both sides of it."""

    def __init__(self, reference: float) -> None:
        super().__init__()
        self.reference = reference

    def _choose(self, ruler: Ruler) -> Any:
        usual = super()._choose(ruler)
        if not ruler.low < self.reference < ruler.high:  # the user has cropped the bar
            return usual
        shown = np.array([tick for tick in usual if ruler.holds(tick)])
        at_reference = np.isclose(ruler.place(shown), ruler.place(self.reference))
        is_linear = np.isclose(ruler.place((ruler.low + ruler.high) / 2)[0], 0.5)
        if is_linear and at_reference[1:-1].any():
            return usual
        return rules.two_slope_ticks(ruler, self.reference, _most_gaps(self.axis))


class CycleLocator(MeasuringLocator):
    """Puts ticks at the quarters of one period, or at other round numbers."""

    def __init__(self, period: float, start: float) -> None:
        self.period, self.start = period, start

    def _choose(self, ruler: Ruler) -> Floats:
        period = replace(ruler, low=self.start, high=self.start + self.period)
        return rules.cycle_ticks(period, _most_gaps(self.axis))


class EdgeLocator(MeasuringLocator):
    """Puts ticks at the edges that a norm's classes have at the time."""

    def __init__(self, norm: Any) -> None:
        self.norm = norm

    def _choose(self, ruler: Ruler) -> Floats:
        return rules.edge_ticks(ruler, self.norm._edges(), traits(self.norm).reference)

    def _depends_on(self) -> Any:
        return self.norm._edges().tolist(), traits(self.norm).reference


class MinorEdgeLocator(EdgeLocator):
    """Puts minor ticks at the edges of a norm's classes, where they can be told apart."""

    def _choose(self, ruler: Ruler) -> Floats:
        closest = _CLOSEST_MINOR / _length(self.axis)
        return rules.far_from_neighbors(ruler, self.norm._edges(), closest)


class MinorLocator(MeasuringLocator):
    """Puts minor ticks at round numbers between major ticks that may be uneven."""

    def _choose(self, ruler: Ruler) -> Floats:
        closest = _CLOSEST_MINOR / _length(self.axis)
        return rules.minor_ticks(ruler, self.axis.get_majorticklocs(), closest)

    def _depends_on(self) -> Any:
        return list(self.axis.get_majorticklocs())


class TickFormatter(Formatter):
    """Writes each tick in full, with the decimals that the ticks need.

    Parameters
    ----------
    directions
        "WE" for longitudes and "SN" for latitudes, which are then written as 84°W.
    compact
        Whether millions get a power of ten, as suits a colorbar but not a northing.
    unit
        The size of the labels' unit, such as 1000 for coordinates in metres and labels in km.
    """

    unit = 1.0  # for the pickles of 0.3.0

    def __init__(self, directions: str = "", compact: bool = False, unit: float = 1.0) -> None:
        self.directions, self.compact, self.unit = directions, compact, unit
        self.ticks: list[float] = []

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Return the label of the tick at `x`."""
        return self._labels([x, *self.ticks])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        """Return the labels of several ticks, and remember these for their number of decimals."""
        self.ticks = [float(tick) for tick in values]
        return self._labels(self.ticks) if self.ticks else []

    def format_data_short(self, value: float) -> str:
        """Write the cursor's position, which needs more digits than a tick."""
        return self.fix_minus(f"{value / self.unit:.8g}")

    def _labels(self, values: list[float]) -> list[str]:
        ticks = np.divide(values, self.unit)
        if self.directions:
            return degree_labels(ticks, self.directions)
        labels = even_labels(ticks, self.compact)
        return [label if "$" in label else self.fix_minus(label) for label in labels]


class NameFormatter(Formatter):
    """Writes the name of each place, as it is given."""

    def __init__(self, names: Mapping[float, str]) -> None:
        self.names = dict(names)

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Return the name that is nearest to `x`."""
        nearest = x if x in self.names else min(self.names, key=lambda place: abs(place - x))
        name = self.names[nearest]
        return name.replace("$", r"\$") if mpl.rcParams["text.parse_math"] else name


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
        radians = is_radians(traits(self.norm).period or 1)
        return [power_label(x) or edge_label(x, edges, radians) for x in values]


@lru_cache(maxsize=4096)  # a layout asks for the same labels dozens of times, in every panel
def text_width(text: str, font: Any) -> float:
    """Return the width of a label in points. A power of ten is about as wide as its digits.

    `font` is kept, so pass a copy of one that may change.
    """
    from matplotlib.textpath import text_to_path  # slow to import, and needed only here

    plain = text.translate(_MARKUP).replace("mathdefault", "").replace("times", "x")
    return text_to_path.get_text_width_height_descent(plain, font, False)[0]


def _measure(axis: Any, *limits: float) -> Ruler:
    """Describe an axis as it is now, with its length and its font."""
    length, label = _length(axis), axis.majorTicks[0].label1
    size, font = label.get_size(), label.get_fontproperties().copy()
    slant = abs(np.sin(np.radians(label.get_rotation() + 90 * (axis.axis_name == "y"))))

    def room(values: list[float]) -> Floats:
        if slant > _LEAST_SLANT:
            return np.full(len(values), LINE_HEIGHT * size / length / slant)
        texts = axis.get_major_formatter().format_ticks(values)
        widths = np.array([text_width(text, font) for text in texts])
        return np.asarray((widths + WORD_GAP * size) / length)

    (low, high), transform = sorted(limits), axis.get_transform()
    return Ruler(
        low, high, transform.transform, transform.inverted().transform, room, size / length
    )


def _length(axis: Any) -> float:
    """Return the length of an axis, in points."""
    pixels = axis.axes.bbox.size[0 if axis.axis_name == "x" else 1]
    return float(max(abs(pixels) * 72 / axis.axes.figure.dpi, 1))


def _most_gaps(axis: Any) -> int:
    """Return the number of gaps between ticks that matplotlib would aim for."""
    return int(np.clip(axis.get_tick_space(), 1, _MOST_GAPS))
