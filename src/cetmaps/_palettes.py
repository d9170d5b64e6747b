"""A map and a norm as one palette, for hosts that colour linearly or by logarithm."""

import math
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import BoundaryNorm, LogNorm, Normalize
from matplotlib.scale import FuncTransform

from ._catalog.lookup import as_cmap, entries, without_opaque_alpha
from ._catalog.tables import hex_colors
from ._norms.cyclic import CyclicNorm
from ._norms.steps import Steps, steps_of
from ._norms.ticks import edge_label, edge_ticks, is_radians, round_ticks, tick_label
from ._pipeline.blocks import scale_to_data
from ._pipeline.scaling import as_norm
from ._raster.stack import Stack
from ._types import ColormapLike, Floats

_LONGEST = 2**15
_CLASS_CELLS = 2**12
_SLIVER = 1e-3  # of its classes' width, which an edge may move


class Palette(NamedTuple):
    """Colours that are spread evenly from `low` to `high`."""

    colors: tuple[str, ...]
    low: float | None
    high: float | None
    log: bool
    extremes: dict[str, str]
    """The colours "under", "over" and "bad", where the map has its own."""
    steps: Steps | None = None
    """The exact colours, unless the norm is one that the hosts have themselves."""
    exact: bool = True
    """Whether `colors` are within one entry of those."""

    def by_step(self) -> "Palette":
        """Return the palette that colours the number of a step."""
        assert self.steps is not None
        colors = hex_colors(without_opaque_alpha(self.steps.rgba))
        return Palette(colors, 0, len(colors), False, self.extremes)


def linear_palette(cmap: ColormapLike, norm: Normalize | None, data: Any = None) -> Palette:
    """Bake `norm` into the colours, after scaling it to `data` if it needs that."""
    colormap, norm = as_cmap(cmap), as_norm(norm)
    if data is not None:
        scale_to_data(norm, data)
    colors, low, high = entries(colormap), norm.vmin, norm.vmax
    plain = [colors[0], colors[-1], np.zeros(4)]
    special = {
        "under": colormap.get_under(),
        "over": colormap.get_over(),
        "bad": colormap.get_bad(),
    }
    extremes = {
        name: hex_colors(color[None])[0]
        for (name, color), default in zip(special.items(), plain, strict=True)
        if (color != default).any()
    }

    steps, exact, log = None, True, type(norm) is LogNorm
    if isinstance(norm, CyclicNorm) and not isinstance(norm, BoundaryNorm):
        low, high = norm.start, norm.start + norm.period
        cells = colormap.N * -(-256 // colormap.N)
        colors, extremes = colormap(norm(low + _centers(cells) * norm.period)), {}
    elif type(norm) not in (Normalize, LogNorm):
        if not norm.scaled() and not isinstance(norm, CyclicNorm):
            raise ValueError(
                "this norm has no limits yet, and the browser cannot find them; pass the values "
                "as data=, or give the norm its limits"
            )
        steps, stepped = steps_of(colormap, norm), isinstance(norm, BoundaryNorm)
        low, high = steps.edges[[0, -1]].tolist()
        rows, exact = _cells(steps.edges, stepped)
        if low > 0 and (not exact or getattr(norm, "scale", "") == "log"):
            by_ratio = _cells(np.log(steps.edges), stepped)
            (rows, exact), log = (by_ratio, True) if by_ratio[1] else ((rows, exact), False)
        colors, gap = steps.rgba[rows], high - low
        beyond = {"under": low / 2 if log else low - gap, "over": high + gap}
        for (name, value), inside in zip(beyond.items(), colors[[0, -1]], strict=True):
            extremes.pop(name, None)
            with np.errstate(all="ignore"):
                position = norm(np.array([low / 2 if low > 0 and value <= 0 else value]))
            if (colormap(position)[0] != inside).any() and not np.ma.is_masked(position):
                extremes[name] = hex_colors(colormap(position))[0]
        extremes = {} if isinstance(norm, CyclicNorm) else extremes
        if stepped:  # a value on an edge belongs to the class above, whatever the rounding
            low -= 1e-11 * (low if log else gap)
    if low is not None and low == high:
        high = low + (abs(low) or 1)  # as in matplotlib, constant data gets the first colour
    return Palette(hex_colors(without_opaque_alpha(colors)), low, high, log, extremes, steps, exact)


def bar_ticks(steps: Steps, norm: Normalize) -> dict[float, str]:
    """Return labels for a bar on which each step is one unit long, by their places."""
    edges, first = steps.edges, getattr(norm, "reference", None)
    places = np.arange(len(edges), dtype=float)

    def room(values: list[float]) -> Floats:
        return np.full(len(values), 0.06)

    if isinstance(norm, BoundaryNorm):
        ticks = edge_ticks(edges, places / places[-1], first, room)
        radians = is_radians(getattr(norm, "period", 1))
        labels = [edge_label(tick, edges, radians) for tick in ticks]
    else:
        forward = partial(np.interp, xp=edges, fp=places)
        inverse = partial(np.interp, xp=places, fp=edges)
        axis = FuncTransform(forward, inverse)
        ticks = round_ticks(axis, edges[0], edges[-1], first, room)
        labels = [tick_label(tick, False) for tick in ticks]
    return dict(zip(np.interp(ticks, edges, places).tolist(), labels, strict=True))


def needs_wrapping(norm: Normalize | None, data: Any) -> bool:
    """Tell whether `norm` is cyclic and `data` is not known to lie within its one period."""
    if not isinstance(norm, CyclicNorm):
        return False
    if data is None:
        return True
    turns = (Stack({"data": data}).plain("data") - norm.start) / norm.period
    return bool((np.abs(turns - 0.5) > 0.500001).any())


def _cells(edges: Floats, stepped: bool) -> tuple[Any, bool]:
    """Return the step that each of some equal cells lies in, and whether that is exact enough."""
    shares = (edges - edges[0]) / np.ptp(edges)
    widths = np.diff(shares)
    if stepped:
        fractions = (Fraction(share).limit_denominator(_LONGEST) for share in shares)
        least = math.lcm(*(fraction.denominator for fraction in fractions))
        count = _LONGEST if least > _LONGEST else least * max(_CLASS_CELLS // least, 1)
        moved = np.abs(shares - np.round(shares * count) / count)[1:-1]
        exact = (moved <= _SLIVER * np.minimum(widths[:-1], widths[1:])).all()
    else:
        steepest = 1 / widths.min() / len(widths)
        count = min(len(widths) * (1 if steepest < 1.001 else int(4 * steepest)), _LONGEST)
        exact = count * widths.min() > 0.999
    return np.searchsorted(shares, _centers(count)) - 1, bool(exact)


def _centers(count: int) -> Any:
    return (np.arange(count) + 0.5) / count
