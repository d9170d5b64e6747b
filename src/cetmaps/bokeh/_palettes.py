"""Turn a colour map and a norm into a palette for Bokeh and HoloViews.

Those libraries spread a list of colours evenly between two limits, by value or by its logarithm.
Any other norm has to be baked into the list.
"""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import Colormap, LogNorm, Normalize

from .._base.messages import require
from .._base.types import ColormapLike, Floats, NormLike
from .._catalog.lookup import as_cmap, entries, without_opaque_alpha
from .._catalog.tables import hex_colors
from .._norms.fitting import fit
from .._norms.steps import Steps, colors_beyond, even_table, steps_of
from .._norms.traits import traits
from .._pipeline.blocks import Blocks
from .._pipeline.coloring import norm_for
from .._pipeline.statistics import needs_of
from .._raster.stack import Stack

_models = require("bokeh.models", "bokeh")
TRANSPARENT = "#00000000"
_MOST_COLORS = 2**15  # about 330 kB in a web page
_FEWEST_FOR_CLASSES = 2**12  # Datashader blends neighbouring colours, which would blur their edges
_FEWEST_FOR_CYCLE = 256
# The share of the range by which the lower limit of classes is lowered, so that a value on an edge
# falls in the class above whatever the rounding.
_ON_EDGE = 1e-11
_BEYOND_CYCLE = 1e-6  # the share of a period by which data may leave it, as π in float32 does
_NO_ANGLE = "#808080"  # for angles beyond a palette, to which its end would give a false colour

Span = tuple[float, float]
"""The least and the greatest of some values."""


class Palette(NamedTuple):
    """Colours that are spread evenly from `low` to `high`, or by their logarithm if `log`."""

    colors: tuple[str, ...]
    low: float | None
    high: float | None
    log: bool
    extremes: dict[str, str]
    """The colours "under", "over" and "bad", where they differ from the defaults."""
    steps: Steps | None = None
    """The exact colours, unless the norm is one that Bokeh has itself."""
    exact: bool = True
    """Whether `colors` are within one entry of the map from those."""

    def by_step(self) -> "Palette":
        """Return the palette that has one colour for each step, and colours a step's index."""
        assert self.steps is not None
        return Palette(as_hex(self.steps.rgba), 0, len(self.steps.rgba), False, self.extremes)

    def mapper(self) -> Any:
        """Return the Bokeh mapper of these colours."""
        kind = _models.LogColorMapper if self.log else _models.LinearColorMapper
        return kind(
            palette=self.colors,
            low=self.low,
            high=self.high,
            low_color=self.extremes.get("under"),
            high_color=self.extremes.get("over"),
            nan_color=self.extremes.get("bad", TRANSPARENT),
        )


def fitted(cmap: ColormapLike, norm: NormLike, data: Any) -> tuple[Normalize, Span | None]:
    """Return the norm that an argument stands for, scaled to any `data`, and the data's span."""
    norm = norm_for(as_cmap(cmap), norm)
    if data is None:
        return norm, None
    found = Blocks(Stack({"data": data})).statistics({"data": needs_of(norm)})["data"]
    return fit(norm, found.values), (found.low, found.high) if found.low <= found.high else None


def linear_palette(cmap: ColormapLike, norm: Normalize) -> Palette:
    """Return the palette that colours values as `cmap` and `norm` do; of angles, one period."""
    cmap, sort = as_cmap(cmap), traits(norm)
    if type(norm) in (Normalize, LogNorm):  # the two that Bokeh has itself
        return _plain_palette(cmap, norm)
    if sort.period and sort.edges is None:
        count = cmap.N * -(-_FEWEST_FOR_CYCLE // cmap.N)
        values = sort.start + (np.arange(count) + 0.5) / count * sort.period
        return Palette(as_hex(cmap(norm(values))), sort.start, sort.start + sort.period, False, {})
    if not norm.scaled() and not sort.period:
        raise ValueError(
            "this norm has no limits yet, and the browser cannot find them; pass the values "
            "as data=, or give the norm its limits"
        )
    return _baked_palette(cmap, norm)


def repeated(cycle: Palette, span: Span | None) -> Palette | None:
    """Repeat the palette of one period over a span, or return None if that would be too long.

    An unknown span is taken to reach one period to each side of zero.
    """
    assert cycle.low is not None and cycle.high is not None
    period, count = cycle.high - cycle.low, len(cycle.colors)
    span = span or (min(cycle.low, -period), max(cycle.high, period))
    turns = (np.array(span) - cycle.low) / period
    if np.abs(turns - 0.5).max() <= 0.5 + _BEYOND_CYCLE:
        return cycle
    first, last = int(np.floor(turns[0] * count)), int(np.floor(turns[1] * count)) + 1
    if last - first > _MOST_COLORS:
        return None
    return cycle._replace(
        colors=tuple(cycle.colors[entry % count] for entry in range(first, last)),
        low=cycle.low + period * first / count,
        high=cycle.low + period * last / count,
        extremes={"under": _NO_ANGLE, "over": _NO_ANGLE},
    )


def _plain_palette(cmap: Colormap, norm: Normalize) -> Palette:
    """Return the palette for a linear or a logarithmic norm, whose limits may be unknown."""
    colors, low, high = entries(cmap), norm.vmin, norm.vmax
    if low is not None and low == high:
        high = low + (abs(low) or 1)  # constant data gets the first colour, as in matplotlib
    extremes = _extremes(colors, cmap.get_under(), cmap.get_over(), cmap.get_bad())
    return Palette(as_hex(colors), low, high, traits(norm).scale == "log", extremes)


def _baked_palette(cmap: Colormap, norm: Normalize) -> Palette:
    """Sample the steps of any norm, by value or by logarithm, whichever is exact."""
    steps, sort = steps_of(cmap, norm), traits(norm)
    classes = sort.edges is not None
    low, high = steps.edges[[0, -1]].tolist()
    fewest = _FEWEST_FOR_CLASSES if classes else 1
    table, log = even_table(steps, classes, _MOST_COLORS, fewest), False
    if low > 0 and (not table.exact or sort.scale == "log"):
        by_ratio = even_table(Steps(np.log(steps.edges), steps.rgba), classes, _MOST_COLORS, fewest)
        if by_ratio.exact:
            table, log = by_ratio, True
    colors, extremes = steps.rgba[table.rows], {}
    if not sort.period:
        under, over = colors_beyond(cmap, norm, steps)
        extremes = _extremes(colors, under, over, cmap.get_bad())
    if classes:
        low -= _ON_EDGE * (low if log else high - low)
    return Palette(as_hex(colors), low, high, log, extremes, steps, table.exact)


def _extremes(colors: Floats, under: Floats, over: Floats, bad: Floats) -> dict[str, str]:
    """Return those of the three colours that are not the palette's ends, or transparent."""
    pairs = {"under": (under, colors[0]), "over": (over, colors[-1]), "bad": (bad, np.zeros(4))}
    return {
        name: hex_colors(color[None])[0]
        for name, (color, default) in pairs.items()
        if (color != default).any()
    }


def as_hex(rgba: Floats) -> tuple[str, ...]:
    """Write colours as ``#rrggbb``, or as ``#rrggbbaa`` if any is translucent."""
    return hex_colors(without_opaque_alpha(rgba))
