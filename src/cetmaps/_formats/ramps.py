"""What all files come down to: a table of colours, or colours at stops."""

import colorsys
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap

from .._design.profile import ENTRIES
from .._types import Floats
from .source import MOST_COLORS, Line, Source

Color = Sequence[float]
Blend = Callable[[Floats, Floats, Floats], Floats]
"""From two sRGB colours and a column of shares, the colours between them."""

_MARKUP = str.maketrans('<>"', "()'")


class Ramp(NamedTuple):
    """What a file holds."""

    cmap: Colormap
    """As a map from 0 to 1."""
    values: Floats | None = None
    """Any stops, in order. Two in one place are a hard step, and that place takes the second."""
    rgba: Floats | None = None
    absolute: bool = False
    """Whether the stops are data values, and not places between the data's ends."""
    hinge: float | None = None
    wraps: bool = False


def opaque(color: Color) -> list[float]:
    """Return RGB or RGBA as RGBA."""
    return [*color, 1.0][:4]


def listed(source: Source, colors: Sequence[Color] | Floats, name: str | None = None) -> Ramp:
    """Return the map of a table of colours."""
    if not len(colors):
        raise source.whole.error("it holds no colours")
    if len(colors) > MOST_COLORS:
        raise source.too_many()
    return Ramp(ListedColormap(np.array([opaque(color) for color in colors]), _name(source, name)))


def categories(source: Source, keys: Sequence[float], colors: Sequence[Color]) -> Ramp:
    """Return the map of colours for single values. Any other value counts as the nearest."""
    ramp = listed(source, colors)
    values, first = np.unique(keys, return_index=True)
    edges = np.r_[values[0] - 0.5, values[:-1] / 2 + values[1:] / 2, values[-1] + 0.5]
    rgba = np.array([opaque(color) for color in colors])[first].repeat(2, axis=0)
    return Ramp(ramp.cmap, edges.repeat(2)[1:-1], rgba, True)


def shaded(
    source: Source,
    rules: Sequence[tuple[Line, float, Color]],
    method: str,
    absolute: bool,
    extremes: Mapping[str, Color],
) -> Ramp:
    """Return the map of rules in order, which are INTERPOLATED, DISCRETE or EXACT as in QGIS."""
    if method == "EXACT":
        ramp = categories(source, [rule[1] for rule in rules], [rule[2] for rule in rules])
        return with_extremes(ramp, extremes)
    if method == "DISCRETE":
        return _up_to(source, rules).ramp(None, absolute, **extremes)
    rules, extremes = list(rules), dict(extremes)
    # Rules that lie as near to the ends as numbers allow are there to colour all beyond them.
    for name, end, inner in ("under", 0, 1), ("over", -1, -2):
        if len(rules) > 2 and 0 < abs(rules[end][1] - rules[inner][1]) <= 2 * math.ulp(
            rules[inner][1]
        ):
            extremes[name] = rules.pop(end)[2]
    stops = Stops(source)
    for rule in rules:
        stops.add(*rule)
    ramp = stops.ramp(None, absolute, **extremes)
    values, rgba = np.array(stops.positions), np.array(stops.colors)
    # In GDAL and QGIS, the place of a hard step takes its first colour.
    steps = np.isin(values, values[1:][(np.diff(values) == 0) & np.diff(rgba, axis=0).any(axis=1)])
    return ramp._replace(values=np.where(steps, np.nextafter(values, np.inf), values))


def _up_to(source: Source, rules: Sequence[tuple[Line, float, Color]]) -> "Stops":
    """Return the stops of classes that each reach up to, and include, their value."""
    ends = [value for _, value, _ in rules if value < np.inf]
    if not ends:
        raise source.whole.error("it holds no class with a finite value")
    # The outer classes have no end, and are drawn as wide as their neighbours.
    below, above = np.diff(ends)[[0, -1]] if len(ends) > 1 else (1, 1)
    stops, start = Stops(source), ends[0] - below
    for line, value, color in rules:
        stops.add(line, start, color)
        start = math.nextafter(value, np.inf) if value < np.inf else start + above
        stops.add(line, start, color)
    return stops


class Stops:
    """Colours at rising positions, gathered from a file. Two in one place are a hard step."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.positions: list[float] = []
        self.colors: list[list[float]] = []
        self._blended = False
        self._count = 0

    def add(self, line: Line, position: float, color: Color, blend: Blend | None = None) -> None:
        """Add a stop, reached from the one before in sRGB or by `blend`."""
        if self.positions and position < self.positions[-1]:
            raise line.error(f"stops must rise, but {position:g} follows {self.positions[-1]:g}")
        self._count += 1
        if self._count > 4 * MOST_COLORS:
            raise self._source.too_many()
        color = opaque(color)
        if blend and self.positions and position > self.positions[-1] and color != self.colors[-1]:
            self._add_between(position, np.array(color), blend)
        self.positions.append(position)
        self.colors.append(color)

    def add_curve(self, line: Line, positions: Floats, colors: Floats) -> None:
        """Add many stops."""
        for position, color in zip(positions.tolist(), colors.tolist(), strict=True):
            self.add(line, position, color)

    def _add_between(self, position: float, color: Floats, blend: Blend) -> None:
        start, before = self.positions[-1], np.array(self.colors[-1])
        count = int(np.abs(color - before).max() * 255) + 2
        shares = np.arange(1, count)[:, None] / count
        between = before + shares * (color - before)
        between[:, :3] = np.clip(blend(before[:3], color[:3], shares), 0, 1)
        kept = _thinned(np.vstack([before, between, color]))[1:-1] - 1
        self.positions += (start + shares[kept, 0] * (position - start)).tolist()
        self.colors += between[kept].tolist()
        self._blended = True

    def ramp(self, name: str | None = None, absolute: bool = False, /, **extremes: Color) -> Ramp:
        """Return a table if the stops are one, and else a map that interpolates them."""
        if len(self.positions) < 2 or self.positions[0] == self.positions[-1]:
            raise self._source.whole.error("it needs colours at two different values at least")
        x, colors = np.array(self.positions), np.array(self.colors)
        if not 1e-290 < x[-1] / 2 - x[0] / 2 < 1e300:
            raise self._source.whole.error(
                "its values span more, or less, than can be computed with"
            )
        x = (x / 2 - x[0] / 2) / (x[-1] / 2 - x[0] / 2)
        # Slices that share their ends repeat each stop.
        repeated = np.r_[False, (np.diff(x) == 0) & ~np.diff(colors, axis=0).any(axis=1)]
        if (
            len(x) % 2 == 0
            and (colors[::2] == colors[1::2]).all()
            and _even(np.r_[x[::2], 1])
            and _even(np.r_[0, x[1::2]])
        ):
            cmap = listed(self._source, colors[::2], name).cmap
        elif not self._blended and (~repeated).sum() >= ENTRIES and _even(x[~repeated]):
            cmap = listed(self._source, colors[~repeated], name).cmap
        else:
            cmap = _segmented(_name(self._source, name), x, colors)
        return with_extremes(Ramp(cmap, np.array(self.positions), colors, absolute), extremes)


def with_extremes(ramp: Ramp, extremes: Mapping[str, Color]) -> Ramp:
    """Return `ramp` with the colours for "under", "over" and "bad" that a file gave."""
    given: dict[str, Any] = {key: tuple(opaque(color)) for key, color in extremes.items()}
    return ramp._replace(cmap=ramp.cmap.with_extremes(**given))


def blend_hsv(first: Floats, second: Floats, shares: Floats, way: str = "straight") -> Floats:
    """Blend through HSV: "straight" along the hue scale, or the "short" way round."""
    start, stop = (np.array(colorsys.rgb_to_hsv(*color)) for color in (first, second))
    if way == "short" and abs(stop[0] - start[0]) > 0.5:
        stop[0] -= np.sign(stop[0] - start[0])
    return np.array(
        [colorsys.hsv_to_rgb(h % 1, s, v) for h, s, v in start + shares * (stop - start)]
    )


def _name(source: Source, name: str | None) -> str:
    """Return a name that stays text in a terminal, and in the HTML that matplotlib shows."""
    return "".join(c if c.isprintable() else " " for c in name or source.path.stem).translate(
        _MARKUP
    )


def _thinned(curve: Floats) -> Any:
    """Return the fewest evenly spaced rows between which straight lines follow a curve."""
    rows = np.arange(len(curve))
    for step in 32, 8, 2:
        kept = np.r_[rows[:-1:step], rows[-1]]
        if all(np.abs(np.interp(rows, kept, c[kept]) - c).max() < 0.2 / 255 for c in curve.T):
            return kept
    return rows


def _even(x: Floats) -> bool:
    return bool(np.abs(x * (len(x) - 1) - np.arange(len(x))).max() < 0.02)


def _segmented(name: str, x: Floats, colors: Floats) -> Colormap:
    places, first = np.unique(x, return_index=True)
    last = np.r_[first[1:], len(x)] - 1
    channels: Any = {
        channel: np.column_stack([places, colors[first, i], colors[last, i]])
        for i, channel in enumerate(["red", "green", "blue", "alpha"])
    }
    return LinearSegmentedColormap(name, channels, N=ENTRIES)
