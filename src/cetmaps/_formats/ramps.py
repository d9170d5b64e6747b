"""What every reader returns: a list of colours, or colours at stops, and their map."""

import colorsys
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap

from .._base.messages import warn
from .._base.types import Array, Floats
from .._design.profile import ENTRIES
from .source import MOST_COLORS, Line, Source
from .tables import printable

Color = Sequence[float]
Blend = Callable[[Floats, Floats, Floats], Floats]
"""Given two sRGB colours and a column of fractions, return the colours between them."""

_MARKUP = str.maketrans('<>"', "()'")
_MOST_STOPS = 4 * MOST_COLORS
_SPAN_LIMITS = 1e-290, 1e300  # a range of values that can be divided by, and does not overflow
_EVEN_TOLERANCE = 0.02  # of one step, which allows for positions that were rounded
_CURVE_TOLERANCE = 0.2 / 255  # too small to change a colour by more than rounding does


class Ramp(NamedTuple):
    """What a file holds."""

    cmap: Colormap
    """The colours as a map from 0 to 1."""
    values: Floats | None = None
    """The stops in order, if any. Two at one value are a hard step; that value takes the second."""
    rgba: Floats | None = None
    """The colour at each stop."""
    absolute: bool = False
    """Whether the stops are data values, and not positions between the ends of the data."""
    hinge: float | None = None
    wraps: bool = False


class Rule(NamedTuple):
    """A value and its colour, as GDAL and QGIS give them."""

    line: Line
    value: float
    color: Color


def listed(source: Source, colors: Sequence[Color] | Floats, name: str | None = None) -> Ramp:
    """Return the ramp of a list of colours."""
    if not len(colors):
        raise source.error("it holds no colours")
    source.check_count(len(colors))
    return Ramp(ListedColormap(np.array(list(map(_rgba, colors))), _name(source, name)))


def categories(source: Source, rules: Sequence[Rule], extremes: Mapping[str, Color]) -> Ramp:
    """Return the ramp of colours for single values. Any other looks missing, as in GMT and QGIS."""
    ramp = listed(source, [rule.color for rule in rules])
    colors: dict[float, list[float]] = {}
    for line, value, color in rules:
        if colors.setdefault(value, _rgba(color)) != _rgba(color):
            warn(f"{line.place}: the value {value:g} has a colour already, and keeps that one")
    values = np.array(sorted(colors))
    # Each value gets a class that is wide enough to show on a colorbar, but holds no other code.
    reach = np.diff(values / 2).min(initial=0.5)
    starts, ends = values - reach, values + reach
    touching = starts[1:] - ends[:-1] < _EVEN_TOLERANCE * reach
    ends[:-1][touching] = starts[1:][touching]
    missing = _rgba(extremes.get("bad", (0, 0, 0, 0)))
    rgba = np.vstack([[missing, colors[value], colors[value], missing] for value in values])
    ramp = Ramp(ramp.cmap, np.c_[starts, starts, ends, ends].ravel(), rgba, absolute=True)
    return with_extremes(ramp, {"bad": missing})


def check_method(place: Line, method: str) -> str:
    """Return one of QGIS's three ways to apply rules, or raise."""
    if method not in ("INTERPOLATED", "DISCRETE", "EXACT"):
        raise place.error(f"{method[:40]!r} is none of QGIS's interpolations")
    return method


def from_rules(
    source: Source,
    rules: Sequence[Rule],
    method: str,
    absolute: bool,
    extremes: Mapping[str, Color],
) -> Ramp:
    """Return the ramp of rules in any order, which are INTERPOLATED, DISCRETE or EXACT."""
    rules, extremes = sorted(rules, key=lambda rule: rule.value), dict(extremes)
    if method == "EXACT":
        return categories(source, rules, extremes)
    if method == "DISCRETE":
        return with_extremes(_classes_up_to(source, rules).ramp(absolute=absolute), extremes)
    if not absolute:  # percentages, which need not reach the ends of the data's range
        if (first := rules[0]).value > 0:
            color = extremes.get("under", first.color)
            rules[:0] = [Rule(first.line, value, color) for value in (0, first.value)]
        if (last := rules[-1]).value < 100:
            color = extremes.get("over", last.color)
            rules += [Rule(last.line, value, color) for value in (last.value, 100)]
    # A rule that lies as near to an end as floats allow is there to colour all values beyond it.
    for name, end, inner in ("under", 0, 1), ("over", -1, -2):
        if len(rules) > 2:
            gap = abs(rules[end].value - rules[inner].value)
            if 0 < gap <= 2 * math.ulp(rules[inner].value):
                extremes[name] = rules.pop(end).color
    stops = Stops(source)
    for rule in rules:
        stops.add(*rule)
    ramp = with_extremes(stops.ramp(absolute=absolute), extremes)
    # In GDAL and QGIS the value at a hard step takes the first colour, so move the step past it.
    values, rgba = np.array(stops.positions), np.array(stops.colors)
    steps = values[1:][(np.diff(values) == 0) & np.diff(rgba, axis=0).any(axis=1)]
    return ramp._replace(
        values=np.where(np.isin(values, steps), np.nextafter(values, np.inf), values)
    )


def _classes_up_to(source: Source, rules: Sequence[Rule]) -> "Stops":
    """Return the stops of classes that each reach up to, and include, their value."""
    ends = [rule.value for rule in rules if rule.value < np.inf]
    if not ends:
        raise source.error("it holds no class with a finite value")
    # The outer classes have no end, and are drawn as wide as their neighbours.
    below, above = np.diff(ends)[[0, -1]] if len(ends) > 1 else (1, 1)
    stops, start = Stops(source), ends[0] - below
    for line, value, color in rules:
        stops.add(line, start, color)
        start = math.nextafter(value, np.inf) if value < np.inf else start + above
        stops.add(line, start, color)
    return stops


class Stops:
    """Colours at rising positions, gathered from a file. Two at one position are a hard step."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.positions: list[float] = []
        self.colors: list[list[float]] = []
        self._blended = False
        self._count = 0

    def add(self, line: Line, position: float, color: Color, blend: Blend | None = None) -> None:
        """Add a stop, which is reached from the one before in sRGB, or else by `blend`."""
        if self.positions and position < self.positions[-1]:
            raise line.error(f"stops must rise, but {position:g} follows {self.positions[-1]:g}")
        self._count += 1
        self._source.check_count(self._count, _MOST_STOPS)
        color = _rgba(color)
        if blend and self.positions and position > self.positions[-1] and color != self.colors[-1]:
            self._add_between(position, np.array(color), blend)
        self.positions.append(position)
        self.colors.append(color)

    def add_curve(self, line: Line, positions: Floats, colors: Floats) -> None:
        """Add many stops."""
        for position, color in zip(positions.tolist(), colors.tolist(), strict=True):
            self.add(line, position, color)

    def _add_between(self, position: float, color: Floats, blend: Blend) -> None:
        """Add enough stops before `position` that straight lines in sRGB follow the `blend`."""
        start, before = self.positions[-1], np.array(self.colors[-1])
        count = int(np.abs(color - before).max() * 255) + 2
        shares = np.arange(1, count)[:, None] / count
        between = before + shares * (color - before)
        between[:, :3] = np.clip(blend(before[:3], color[:3], shares), 0, 1)
        kept = _thinned(np.vstack([before, between, color]))[1:-1] - 1
        self.positions += (start + shares[kept, 0] * (position - start)).tolist()
        self.colors += between[kept].tolist()
        self._blended = True

    def ramp(self, name: str | None = None, *, absolute: bool = False) -> Ramp:
        """Return the ramp. Its map is a list of colours if the stops only spell one out."""
        if len(self.positions) < 2 or self.positions[0] == self.positions[-1]:
            raise self._source.error("it needs colours at two different values at least")
        values, colors = np.array(self.positions), np.array(self.colors)
        halves = values / 2 - values[0] / 2  # the whole difference may overflow
        if not _SPAN_LIMITS[0] < halves[-1] < _SPAN_LIMITS[1]:
            raise self._source.error("its values span more, or less, than can be computed with")
        x = halves / halves[-1]
        # Slices that share their ends repeat each stop.
        distinct = np.r_[True, (np.diff(x) != 0) | np.diff(colors, axis=0).any(axis=1)]
        if _are_equal_classes(x, colors):
            cmap = listed(self._source, colors[::2], name).cmap
        elif not self._blended and distinct.sum() >= ENTRIES and _is_even(x[distinct]):
            cmap = listed(self._source, colors[distinct], name).cmap
        else:
            cmap = _segmented(_name(self._source, name), x, colors)
        return Ramp(cmap, values, colors, absolute)


def with_extremes(ramp: Ramp, extremes: Mapping[str, Color]) -> Ramp:
    """Return `ramp` with the colours for "under", "over" and "bad" that a file gave."""
    given: dict[str, Any] = {key: tuple(_rgba(color)) for key, color in extremes.items()}
    return ramp._replace(cmap=ramp.cmap.with_extremes(**given))


def blend_hsv(first: Floats, second: Floats, shares: Floats, wrap: bool = False) -> Floats:
    """Blend through HSV: straight along the hue scale, or with `wrap` the short way round."""
    start, stop = (np.array(colorsys.rgb_to_hsv(*color)) for color in (first, second))
    if wrap and abs(stop[0] - start[0]) > 0.5:
        stop[0] -= np.sign(stop[0] - start[0])
    hsv = start + shares * (stop - start)
    return np.array([colorsys.hsv_to_rgb(h % 1, s, v) for h, s, v in hsv])


def _rgba(color: Color) -> list[float]:
    """Return RGB or RGBA as RGBA."""
    return [*color, 1.0][:4]


def _name(source: Source, name: str | None) -> str:
    """Return a name that stays plain text in a terminal, and in the HTML that matplotlib shows."""
    return printable(name or source.path.stem).translate(_MARKUP)


def _thinned(curve: Floats) -> Array:
    """Return the fewest evenly spaced rows between which straight lines follow a curve."""
    rows = np.arange(len(curve))
    for step in 32, 8, 2:
        kept = np.r_[rows[:-1:step], rows[-1]]
        errors = [np.interp(rows, kept, channel[kept]) - channel for channel in curve.T]
        if np.abs(errors).max() < _CURVE_TOLERANCE:
            return np.asarray(kept)
    return rows


def _are_equal_classes(x: Floats, colors: Floats) -> bool:
    """Tell whether stops come in pairs of one colour, which bound classes of equal width."""
    if len(x) % 2 or (colors[::2] != colors[1::2]).any():
        return False
    return _is_even(np.r_[x[::2], 1]) and _is_even(np.r_[0, x[1::2]])


def _is_even(x: Floats) -> bool:
    """Tell whether positions from 0 to 1 are evenly spaced."""
    return bool(np.abs(x * (len(x) - 1) - np.arange(len(x))).max() < _EVEN_TOLERANCE)


def _segmented(name: str, x: Floats, colors: Floats) -> Colormap:
    """Return a map that interpolates between stops, and jumps where two share a position."""
    places, first = np.unique(x, return_index=True)
    last = np.r_[first[1:], len(x)] - 1
    channels: Any = {
        channel: np.column_stack([places, colors[first, i], colors[last, i]])
        for i, channel in enumerate(["red", "green", "blue", "alpha"])
    }
    return LinearSegmentedColormap(name, channels, N=ENTRIES)
