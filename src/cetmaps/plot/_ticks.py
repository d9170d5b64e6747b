"""Ticks for maps and their colorbars, whose labels never collide and have no offset.

matplotlib's locators assume labels of about three characters, so six-digit eastings run into
one another. These ticks are chosen at each draw, and so follow a zoom or a new figure size.

Pickled figures name both classes. Keep their names, their module and their attributes.
"""

import math
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter, Locator

from .._base.types import Floats

# Lengths are in units of the font size.
_CHARACTER_WIDTH = 0.66  # a digit of DejaVu Sans, the widest of the usual fonts, is 0.64
_LABEL_GAP = 0.8
_LINE_HEIGHT = 1.3
_RELAXED_SPACING = 3.2  # ticks that are closer than this look crowded, even if they fit
_MOST_TICKS = 8  # a globe then has ticks every 60° and 30°
_WHOLE_DEGREES = (1, 2, 5, 10, 15, 20, 30, 45, 60, 90, 180, 360)
_PLAIN_RANGE = 1e-3, 1e8  # the largest label of an axis is written out in full in this range
_LONG_ON_A_BAR = 1e6


class SpacedLocator(Locator):
    """Put ticks at the multiples of a round step that leaves room for their labels.

    Parameters
    ----------
    degrees
        Whether to prefer the steps that divide a circle, such as 30 and 45.
    fewest
        Crowd the labels, though never so that they touch, to get this many ticks.
    """

    axis: Any

    def __init__(self, degrees: bool = False, fewest: int = 2) -> None:
        self.degrees, self.fewest = degrees, fewest

    def __call__(self) -> Any:
        """Return the ticks of the current view."""
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Any:
        """Return the ticks between two limits."""
        low, high = sorted(self.nonsingular(vmin, vmax))
        best = np.array([])
        for step in self._steps(high - low):
            first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
            ticks = np.arange(first, last + 1, dtype=float) * step
            if len(ticks) > _MOST_TICKS:
                continue
            spacing = self._spacing(ticks, low, high)
            if spacing < self._label_size(ticks):
                continue
            if len(ticks) < self.fewest:
                return best if len(best) else self._far_apart(low, high, ticks)
            best = ticks
            if spacing >= _RELAXED_SPACING:
                break
        return best

    def _far_apart(self, low: float, high: float, fallback: Floats) -> Floats:
        """Return the `fewest` roundest ticks that fit, on an axis too short for a round step."""
        for step in self._steps(high - low)[::-1]:
            first, last = math.ceil(low / step), math.floor(high / step)
            ticks: Floats = np.floor(np.linspace(first, last, self.fewest)) * step
            room = max(self._label_size(ticks) - _LABEL_GAP / 2, _LINE_HEIGHT)
            if first < last and self._spacing(ticks, low, high) >= room:
                return ticks
        return fallback

    def _steps(self, span: float) -> list[float]:
        """Return the round steps that could suit a span, in rising order."""
        power = math.floor(math.log10(span))
        steps = [m * 10.0**p for p in range(power - 1, power + 2) for m in (1, 2, 2.5, 5)]
        # A step of 2.5 or 0.25 would give the labels another decimal.
        steps = [step for step in steps if step > 10 or not f"{step:e}".startswith("2.5")]
        if self.degrees and span < 1000:
            return [step for step in steps if step < 1] + list(_WHOLE_DEGREES)
        return steps

    def _spacing(self, ticks: Floats, low: float, high: float) -> float:
        """Return the least distance between ticks on the page, in units of the font size."""
        axes = self.axis.axes
        start, stop, *places = self.axis.get_transform().transform(np.array([low, high, *ticks]))
        pixels = axes.bbox.width if self.axis.axis_name == "x" else axes.bbox.height
        length = pixels * 72 / axes.figure.dpi / self.axis.majorTicks[0].label1.get_size()
        return float(np.abs(np.diff(places) * length / (stop - start)).min(initial=np.inf))

    def _label_size(self, ticks: Floats) -> float:
        """Return the room that a label needs along the axis, in units of the font size."""
        turned = self.axis.majorTicks[0].label1.get_rotation() % 180 == 90
        runs_along = turned != (self.axis.axis_name == "x")
        if not (runs_along and len(ticks)):
            return _LINE_HEIGHT
        labels = self.axis.get_major_formatter().format_ticks(ticks)
        return _CHARACTER_WIDTH * max(map(_printed_length, labels)) + _LABEL_GAP


class TickFormatter(Formatter):
    """Write each tick in full, with the decimals that the ticks need.

    Parameters
    ----------
    directions
        "WE" for longitudes and "SN" for latitudes, which are then written as 84°W.
    compact
        Whether millions get a power of ten, as suits a colorbar but not a northing.
    """

    def __init__(self, directions: str = "", compact: bool = False) -> None:
        self.directions, self.compact = directions, compact
        self.ticks: list[float] = []

    def set_locs(self, locs: Any) -> None:
        """Remember all ticks, which share their number of decimals."""
        self.ticks = [float(tick) for tick in locs]

    def __call__(self, x: float, pos: int | None = None) -> str:
        """Return the label of the tick at `x`."""
        ticks = np.array([x, *self.ticks], float)
        if self.directions:
            return self._degrees(x, _decimals(ticks))
        largest = np.abs(ticks).max()
        upper = _LONG_ON_A_BAR if self.compact else _PLAIN_RANGE[1]
        if x == 0 and not _PLAIN_RANGE[0] <= largest < upper:
            return "0"
        if _PLAIN_RANGE[0] <= largest < upper:
            return self.fix_minus(f"{x + 0.0:.{_decimals(ticks)}f}")
        power = math.floor(math.log10(largest) + 1e-9)
        mantissa = f"{x / 10.0**power:.{_decimals(ticks / 10.0**power)}f}"
        return rf"$\mathdefault{{{mantissa}{{\times}}10^{{{power}}}}}$"

    def format_data_short(self, value: float) -> str:
        """Write the cursor's position, which needs more digits than a tick."""
        return self.fix_minus(f"{value:.8g}")

    def _degrees(self, angle: float, decimals: int) -> str:
        """Write a longitude or a latitude with its hemisphere."""
        if self.directions == "WE":
            angle = (angle + 180) % 360 - 180
        angle = round(angle, decimals)
        if abs(angle) in (0, 180):
            return f"{abs(angle):.0f}°"
        return f"{abs(angle):.{decimals}f}°{self.directions[int(angle > 0)]}"


def _decimals(ticks: Floats) -> int:
    """Return the fewest decimals that write all ticks to a thousandth of their range."""
    tolerance = 1e-3 * np.ptp(ticks) or 1e-9 * np.abs(ticks).max()
    for decimals in range(15):
        if np.abs(ticks.round(decimals) - ticks).max() <= tolerance:
            return decimals
    return 15


def _printed_length(label: str) -> int:
    """Count the characters of a label, leaving out the markup of mathtext."""
    plain = label.replace(r"\mathdefault", "").replace(r"\times", "xx")
    return sum(character not in "${}^" for character in plain)
