"""A map and a norm as one palette, for hosts that colour linearly or by logarithm."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import BoundaryNorm, LogNorm, Normalize

from .._catalog.lookup import as_cmap, entries, without_opaque_alpha
from .._catalog.tables import hex_colors
from .._grids.stack import Stack
from .._norms.cyclic import CyclicNorm
from .._render.lookup import as_norm, autoscale, need_of
from .._tiles.blocks import Blocks
from .._types import ColormapLike

_LONGEST = 2**15
_CLASS_CELLS = 2**12


class Palette(NamedTuple):
    """Colours that are spread evenly from `low` to `high`."""

    colors: tuple[str, ...]
    low: float | None
    high: float | None
    log: bool
    extremes: dict[str, str]
    """The colours "under", "over" and "bad", where the map has its own."""


def linear_palette(cmap: ColormapLike, norm: Normalize | None, data: Any = None) -> Palette:
    """Bake `norm` into the colours, after scaling it to `data` if it needs that."""
    colormap, norm = as_cmap(cmap), as_norm(norm)
    if data is not None:
        surveys = Blocks(Stack({"data": data})).survey({"data": need_of(norm)})
        autoscale(norm, surveys["data"])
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

    if isinstance(norm, CyclicNorm):
        low, high = norm.start, norm.start + norm.period
        cells = colormap.N * -(-256 // colormap.N)
        colors, extremes = colormap(norm(low + _centers(cells) * norm.period)), {}
    elif type(norm) not in (Normalize, LogNorm):
        if low is None or high is None:
            raise ValueError(
                "this norm has no limits yet, and the browser cannot find them; pass the values "
                "as data=, or give the norm its limits"
            )
        if isinstance(norm, BoundaryNorm):
            # A value on a boundary belongs to the class above, so a cell takes its top's colour.
            places = _centers(_CLASS_CELLS) + 0.499 / _CLASS_CELLS
        else:
            low, high = (float(norm.inverse(end)) for end in (0.0, 1.0))
            steepest = np.diff(norm(np.linspace(low, high, _LONGEST + 1))).max() * _LONGEST
            places = _centers(
                min(colormap.N * (1 if steepest < 1.001 else int(4 * steepest)), _LONGEST)
            )
        colors = colormap(norm(low + places * (high - low)))
    if low is not None and low == high:
        high = low + (abs(low) or 1)  # as in matplotlib, constant data gets the first colour
    return Palette(
        hex_colors(without_opaque_alpha(colors)), low, high, type(norm) is LogNorm, extremes
    )


def needs_wrapping(norm: Normalize | None, data: Any) -> bool:
    """Tell whether `norm` is cyclic and `data` is not known to lie within its one period."""
    if not isinstance(norm, CyclicNorm):
        return False
    if data is None:
        return True
    turns = (Stack({"data": data}).plain("data") - norm.start) / norm.period
    return bool((np.abs(turns - 0.5) > 0.500001).any())


def _centers(count: int) -> Any:
    return (np.arange(count) + 0.5) / count
