"""Turn a file's stops into a map and a norm that give the file's colour at each data value.

A map of 256 even entries cannot hold stops at -0.01, 0 and 7000. So each interval between two stops
gets as many entries as its colours need, and the norm sends the interval's values to them.
"""

import numpy as np
from matplotlib.colors import Colormap, ListedColormap, Normalize

from .._base.types import Array, Floats
from .._catalog.lookup import entries
from .._design.profile import ENTRIES
from .._norms.cyclic import CyclicNorm
from .._norms.stops import StopsClasses, StopsNorm
from .ramps import Ramp

_MOST_ENTRIES = 2**20
_FEW_CLASSES = 64  # a colorbar shows up to this many as separate boxes
_VISIBLE = 10 / 255  # a stop is lost if the map has no colour this near to its own
_CYCLE_ENTRIES = 16 * ENTRIES  # four for the narrowest interval of a smooth cycle
_SMOOTH_STEP = 2 / 255


def scale_of(ramp: Ramp) -> tuple[Colormap, Normalize]:
    """Return a map and a norm. An interval gets one entry for each 8-bit level that it passes."""
    if ramp.values is None or ramp.rgba is None:
        return ramp.cmap, Normalize()
    # An interval as short as floats allow is how a hard step is written for GDAL and ParaView.
    wide = np.nextafter(ramp.values[:-1], np.inf) < ramp.values[1:]
    if not wide.any():
        return ramp.cmap, Normalize(*ramp.values[[0, -1]])
    values = np.r_[ramp.values[:-1][wide], ramp.values[-1]]
    table, starts = _blended(ramp.rgba[:-1][wide], ramp.rgba[1:][wide])

    under, over, ends = ramp.cmap.get_under(), ramp.cmap.get_over(), entries(ramp.cmap)[[0, -1]]
    cmap = ListedColormap(table, ramp.cmap.name).with_extremes(
        under=tuple(under if (under != ends[0]).any() else ramp.rgba[0]),
        over=tuple(over if (over != ends[1]).any() else ramp.rgba[-1]),
        bad=tuple(ramp.cmap.get_bad()),
    )
    kind = StopsClasses if wide.sum() == len(table) <= _FEW_CLASSES else StopsNorm
    norm = kind(values, starts, ramp.hinge, not ramp.absolute, ramp.wraps)
    if ramp.wraps and kind is StopsNorm:
        return _as_cycle(cmap, norm, values) or (cmap, norm)
    return cmap, norm


def _blended(first: Floats, last: Floats) -> tuple[Floats, Array]:
    """Return entries that blend each pair of colours, and the entry at which each pair starts."""
    levels = np.abs(last - first).max(axis=1) * 255
    thinning = min(1, _MOST_ENTRIES / max(levels.sum(), 1))
    counts = 1 + np.ceil(levels * thinning - 1e-9).astype(int)
    starts = np.r_[0, counts.cumsum()]
    pair = np.arange(len(counts)).repeat(counts)
    shares = (np.arange(starts[-1]) - starts[pair]) / np.maximum(counts - 1, 1)[pair]
    return (first[pair] + shares[:, None] * (last - first)[pair]).clip(0, 1), starts


def _as_cycle(cmap: Colormap, norm: Normalize, values: Floats) -> tuple[Colormap, Normalize] | None:
    """Restate a smooth, wrapping scale with a `CyclicNorm`, which marks the data as angles."""
    period = float(np.ptp(values))
    if np.diff(values).min() <= 4 * period / _CYCLE_ENTRIES:
        return None
    colors = cmap(norm(values[0] + (np.arange(_CYCLE_ENTRIES) + 0.5) / _CYCLE_ENTRIES * period))
    if np.abs(np.diff(colors, axis=0)).max() >= _SMOOTH_STEP:
        return None
    even = ListedColormap(colors, cmap.name).with_extremes(bad=tuple(cmap.get_bad()))
    return even, CyclicNorm(period, shift=values[0] / period % 1, start=values[0])


def lost_stops(ramp: Ramp) -> list[float]:
    """Return the stops that lie so close to others that the map from 0 to 1 lacks their colour."""
    if ramp.values is None or ramp.rgba is None or isinstance(ramp.cmap, ListedColormap):
        return []
    table = entries(ramp.cmap)
    places = (ramp.values - ramp.values[0]) / np.ptp(ramp.values) * (len(table) - 1)
    gaps = np.r_[0, np.diff(places), 0]
    crowded = (np.maximum(gaps[:-1], gaps[1:]) < 2) & (gaps[:-1] + gaps[1:] > 1e-9)
    near = (np.round(places).astype(int)[:, None] + [-1, 0, 1]).clip(0, len(table) - 1)
    missed = np.abs(table[near] - ramp.rgba[:, None]).max(axis=2).min(axis=1) > _VISIBLE
    return list(np.unique(ramp.values[crowded & missed]))


def has_own_values(ramp: Ramp) -> bool:
    """Tell whether a file's values say more than the usual range, 0 or -1 to 1."""
    if not ramp.absolute or ramp.values is None:
        return False
    return ramp.values[[0, -1]].tolist() not in ([0, 1], [-1, 1])
