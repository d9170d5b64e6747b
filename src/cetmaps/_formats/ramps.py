"""What all formats come down to: a table of colours, or colours at stops."""

import colorsys
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap

from .._design.profile import ENTRIES
from .._types import Array, Floats
from ..color._spaces import to_bytes
from .source import MOST_COLORS, Line, Source

Color = Sequence[float]
Blend = Callable[[Floats, Floats, Floats], Floats]
"""From two sRGB colours and a column of shares, the colours between them."""

_GAP = 1e-4  # of an entry


class Table(NamedTuple):
    """A map to be written."""

    name: str
    rgba: Floats
    under: Floats
    over: Floats
    bad: Floats
    limits: tuple[float, float, float]
    """The data values at the low end, the centre and the high end."""
    hinged: bool
    """Whether the centre is to be marked as a reference."""
    cyclic: bool

    @property
    def label(self) -> str:
        """The name on one line, with nothing that could end a comment or a quoted string."""
        return re.sub(r'["\\{}=]', "_", "".join(c if c.isprintable() else " " for c in self.name))

    def values(self, positions: Floats) -> Floats:
        """Return the data value at each position on the map."""
        return np.interp(positions, [0, 0.5, 1], self.limits)

    def steps(self) -> tuple[Floats, Floats]:
        """Return two stops for each entry, which colour every value as matplotlib does.

        Each second stop falls just short of the next entry, because programs differ in
        what they do with two stops in one place.
        """
        count = len(self.rgba)
        positions = (np.arange(count)[:, None] + [0, 1 - _GAP]).ravel() / count
        positions[-1] = 1
        return positions, self.rgba.repeat(2, axis=0)

    def stops(self) -> tuple[Floats, Floats]:
        """Return one stop for each entry if they are too many to tell apart, else `steps`."""
        if len(self.rgba) < ENTRIES:
            return self.steps()
        return np.linspace(0, 1, len(self.rgba)), self.rgba

    def sampled(self, count: int) -> Floats:
        """Return `count` colours, for formats of a fixed length."""
        rows = (np.arange(count) + 0.5) / count * len(self.rgba)
        return np.asarray(self.rgba[rows.astype(int)])


def joined(color: Array, separator: str = " ") -> str:
    """Write a colour as whole numbers from 0 to 255."""
    return separator.join(map(str, to_bytes(color)))


def opaque(color: Color) -> list[float]:
    """Return RGB or RGBA as RGBA."""
    return [*color, 1.0][:4]


def listed(source: Source, colors: Sequence[Color] | Floats, name: str | None = None) -> Colormap:
    """Return the map of a table of colours."""
    if not len(colors):
        raise source.whole.error("it holds no colours")
    if len(colors) > MOST_COLORS:
        raise source.too_many()
    return ListedColormap(
        np.array([opaque(color) for color in colors]), name=name or source.path.stem
    )


class Stops:
    """Colours at rising positions, gathered from a file. Two in one place are a hard step."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.positions: list[float] = []
        self.colors: list[list[float]] = []
        self._blended = False

    def add(self, line: Line, position: float, color: Color, blend: Blend | None = None) -> None:
        """Add a stop, reached from the one before in sRGB or by `blend`."""
        if self.positions and position < self.positions[-1]:
            raise line.error(f"stops must rise, but {position:g} follows {self.positions[-1]:g}")
        if len(self.positions) >= 2 * MOST_COLORS:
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
        self.positions += (start + shares[:, 0] * (position - start)).tolist()
        self.colors += between.tolist()
        self._blended = True

    def colormap(self, name: str | None = None, /, **extremes: Color) -> Colormap:
        """Return a table if the stops are one, and else a map that interpolates them."""
        if len(self.positions) < 2 or self.positions[0] == self.positions[-1]:
            raise self._source.whole.error("it needs colours at two different values at least")
        x, colors = np.array(self.positions), np.array(self.colors)
        x = (x / 2 - x[0] / 2) / (x[-1] / 2 - x[0] / 2)
        # Slices that share their ends repeat each stop.
        repeated = np.r_[False, (np.diff(x) == 0) & ~np.diff(colors, axis=0).any(axis=1)]
        if (
            len(x) % 2 == 0
            and (colors[::2] == colors[1::2]).all()
            and _even(np.r_[x[::2], 1])
            and _even(np.r_[0, x[1::2]])
        ):
            cmap = listed(self._source, colors[::2], name)
        elif not self._blended and (~repeated).sum() >= ENTRIES and _even(x[~repeated]):
            cmap = listed(self._source, colors[~repeated], name)
        else:
            cmap = _segmented(name or self._source.path.stem, x, colors)
        return with_extremes(cmap, extremes)


def with_extremes(cmap: Colormap, extremes: Mapping[str, Color]) -> Colormap:
    """Return `cmap` with the colours for "under", "over" and "bad" that a file gave."""
    given: dict[str, Any] = {key: tuple(opaque(color)) for key, color in extremes.items()}
    return cmap.with_extremes(**given)


def blend_hsv(first: Floats, second: Floats, shares: Floats, way: str = "straight") -> Floats:
    """Blend through HSV: "straight" along the hue scale, or the "short" way round."""
    start, stop = (np.array(colorsys.rgb_to_hsv(*color)) for color in (first, second))
    if way == "short" and abs(stop[0] - start[0]) > 0.5:
        stop[0] -= np.sign(stop[0] - start[0])
    return np.array(
        [colorsys.hsv_to_rgb(h % 1, s, v) for h, s, v in start + shares * (stop - start)]
    )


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
