"""Turn a colour map and a norm into a palette for Bokeh and HoloViews.

Those libraries spread a list of colours evenly between two limits, by value or by its logarithm.
Any other norm has to be baked into the list.
"""

from typing import Any, NamedTuple, TypeGuard

import numpy as np
from matplotlib.colors import BoundaryNorm, Colormap, LogNorm, Normalize

from ._base.types import ColormapLike, Floats, NormLike
from ._catalog.lookup import as_cmap, entries, without_opaque_alpha
from ._catalog.tables import hex_colors
from ._norms import placement
from ._norms.cyclic import CyclicNorm
from ._norms.diverging import DivergingNorm
from ._norms.steps import Steps, colors_beyond, even_table, steps_of
from ._norms.ticks import edge_label, is_radians
from ._pipeline.blocks import scale_to_data
from ._pipeline.scaling import as_norm
from ._raster.stack import Stack

_MOST_COLORS = 2**15  # about 330 kB in a web page
_FEWEST_FOR_CLASSES = 2**12  # Datashader blends neighbouring colours, which would blur their edges
_FEWEST_FOR_CYCLE = 256
# The share of the range by which the lower limit of classes is lowered, so that a value on an edge
# falls in the class above whatever the rounding.
_ON_EDGE = 1e-11
_BEYOND_CYCLE = 1e-6  # the share of a period by which data may leave it, as π in float32 does
# A browser lays its bar out later, so each label gets this share: one line on a bar of 250 pixels.
_LABEL_ROOM = 0.06
_MOST_GAPS = 8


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
        return Palette(_as_hex(self.steps.rgba), 0, len(self.steps.rgba), False, self.extremes)


def scaled_norm(norm: NormLike, data: Any) -> Normalize:
    """Return the norm that an argument stands for, scaled to `data` if there is any."""
    norm = as_norm(norm)
    if data is not None:
        scale_to_data(norm, data)
    return norm


def linear_palette(cmap: ColormapLike, norm: Normalize) -> Palette:
    """Return the palette that colours values as `cmap` and `norm` do."""
    cmap = as_cmap(cmap)
    if type(norm) in (Normalize, LogNorm):
        return _plain_palette(cmap, norm)
    if isinstance(norm, CyclicNorm) and not isinstance(norm, BoundaryNorm):
        count = cmap.N * -(-_FEWEST_FOR_CYCLE // cmap.N)
        values = norm.start + (np.arange(count) + 0.5) / count * norm.period
        return Palette(_as_hex(cmap(norm(values))), norm.start, norm.start + norm.period, False, {})
    if not norm.scaled() and not isinstance(norm, CyclicNorm):
        raise ValueError(
            "this norm has no limits yet, and the browser cannot find them; pass the values "
            "as data=, or give the norm its limits"
        )
    return _baked_palette(cmap, norm)


def step_labels(steps: Steps, norm: Normalize) -> dict[float, str]:
    """Return the labels of a colorbar on which each step is one unit long, by their places."""
    edges, reference = steps.edges, getattr(norm, "reference", None)
    places = np.arange(len(edges), dtype=float)
    bar = placement.Bar(
        edges[0],
        edges[-1],
        forward=lambda values: np.interp(values, edges, places),
        inverse=lambda at: np.interp(at, places, edges),
        room=_room,
    )
    if isinstance(norm, BoundaryNorm):
        ticks = placement.edge_ticks(bar, edges, reference)
    elif has_two_slopes(norm):
        ticks = placement.two_slope_ticks(bar, norm.reference, _MOST_GAPS)
    else:
        ticks = placement.round_ticks(bar, reference, ends=not getattr(norm, "symmetric", False))
    labels = _labels(ticks, edges if isinstance(norm, BoundaryNorm) else ticks, norm)
    return dict(zip(bar.forward(ticks).tolist(), labels, strict=True))


def value_labels(palette: Palette, norm: Normalize) -> dict[float, str]:
    """Return the labels of a linear colorbar by their values, or none if Bokeh's own will do."""
    if palette.low is None or palette.high is None:
        return {}
    bar = placement.Bar(palette.low, palette.high, np.asarray, np.asarray, _room)
    if isinstance(norm, CyclicNorm):
        ticks = placement.cycle_ticks(bar, _MOST_GAPS)
    elif has_two_slopes(norm):
        ticks = placement.two_slope_ticks(bar, norm.reference, _MOST_GAPS)
    else:
        return {}
    return dict(zip(ticks.tolist(), _labels(ticks, ticks, norm), strict=True))


def has_two_slopes(norm: Normalize) -> TypeGuard[DivergingNorm]:
    """Tell whether a norm is linear on each side of its reference, with slopes that may differ."""
    return isinstance(norm, DivergingNorm) and norm.scale == "linear" and not norm.symmetric


def needs_wrapping(norm: NormLike, data: Any) -> bool:
    """Tell whether `norm` is cyclic, and `data` is not known to lie within its one period."""
    if not isinstance(norm, CyclicNorm):
        return False
    if data is None:
        return True
    turns = (Stack({"data": data}).plain("data") - norm.start) / norm.period
    return bool((np.abs(turns - 0.5) > 0.5 + _BEYOND_CYCLE).any())


def _plain_palette(cmap: Colormap, norm: Normalize) -> Palette:
    """Return the palette for a linear or a logarithmic norm, whose limits may be unknown."""
    colors, low, high = entries(cmap), norm.vmin, norm.vmax
    if low is not None and low == high:
        high = low + (abs(low) or 1)  # constant data gets the first colour, as in matplotlib
    extremes = _extremes(colors, cmap.get_under(), cmap.get_over(), cmap.get_bad())
    return Palette(_as_hex(colors), low, high, type(norm) is LogNorm, extremes)


def _baked_palette(cmap: Colormap, norm: Normalize) -> Palette:
    """Sample the steps of any norm, by value or by logarithm, whichever is exact."""
    steps, classes = steps_of(cmap, norm), isinstance(norm, BoundaryNorm)
    low, high = steps.edges[[0, -1]].tolist()
    fewest = _FEWEST_FOR_CLASSES if classes else 1
    table, log = even_table(steps, classes, _MOST_COLORS, fewest), False
    if low > 0 and (not table.exact or getattr(norm, "scale", None) == "log"):
        by_ratio = even_table(Steps(np.log(steps.edges), steps.rgba), classes, _MOST_COLORS, fewest)
        if by_ratio.exact:
            table, log = by_ratio, True
    colors, extremes = steps.rgba[table.rows], {}
    if not isinstance(norm, CyclicNorm):
        under, over = colors_beyond(cmap, norm, steps)
        extremes = _extremes(colors, under, over, cmap.get_bad())
    if classes:
        low -= _ON_EDGE * (low if log else high - low)
    return Palette(_as_hex(colors), low, high, log, extremes, steps, table.exact)


def _extremes(colors: Floats, under: Floats, over: Floats, bad: Floats) -> dict[str, str]:
    """Return those of the three colours that are not the palette's ends, or transparent."""
    pairs = {"under": (under, colors[0]), "over": (over, colors[-1]), "bad": (bad, np.zeros(4))}
    return {
        name: hex_colors(color[None])[0]
        for name, (color, default) in pairs.items()
        if (color != default).any()
    }


def _as_hex(rgba: Floats) -> tuple[str, ...]:
    """Write colours as ``#rrggbb``, or as ``#rrggbbaa`` if any is translucent."""
    return hex_colors(without_opaque_alpha(rgba))


def _labels(ticks: Floats, edges: Floats, norm: Normalize) -> list[str]:
    """Write ticks with as many digits as the gaps between `edges` need."""
    radians = is_radians(getattr(norm, "period", 1))
    return [edge_label(tick, edges, radians) for tick in ticks.tolist()]


def _room(values: list[float]) -> Floats:
    """Return the share of a bar's length that the label of each value takes."""
    return np.full(len(values), _LABEL_ROOM)
