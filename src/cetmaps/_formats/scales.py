"""A file's stops as a map and a norm that are exact at its values."""

import numpy as np
from matplotlib.colors import Colormap, ListedColormap, Normalize

from .._catalog.lookup import entries
from .._design.profile import ENTRIES
from .._norms.cyclic import CyclicNorm
from .._norms.stops import StopsClasses, StopsNorm
from .ramps import Ramp

_MOST_ENTRIES = 2**20
_FEW_CLASSES = 64
_LOST = 10 / 255


def scale_of(ramp: Ramp) -> tuple[Colormap, Normalize]:
    """Give each stretch between two stops one entry for each level of 255 that it passes."""
    if ramp.values is None or ramp.rgba is None:
        return ramp.cmap, Normalize()
    # A stretch as short as numbers allow is how a step is written for GDAL and ParaView.
    wide = np.nextafter(ramp.values[:-1], np.inf) < ramp.values[1:]
    if not wide.any():
        return ramp.cmap, Normalize(*ramp.values[[0, -1]])
    values = np.r_[ramp.values[:-1][wide], ramp.values[-1]]
    first, last = ramp.rgba[:-1][wide], ramp.rgba[1:][wide]
    levels = np.abs(last - first).max(axis=1) * 255
    counts = 1 + np.ceil(levels * min(1, _MOST_ENTRIES / max(levels.sum(), 1)) - 1e-9).astype(int)
    starts = np.r_[0, counts.cumsum()]
    stretch = np.arange(len(counts)).repeat(counts)
    shares = (np.arange(starts[-1]) - starts[stretch]) / np.maximum(counts - 1, 1)[stretch]
    table = (first[stretch] + shares[:, None] * (last - first)[stretch]).clip(0, 1)
    cmap = ListedColormap(table, ramp.cmap.name).with_extremes(
        under=tuple(ramp.cmap.get_under() if _has_own(ramp.cmap, 0) else ramp.rgba[0]),
        over=tuple(ramp.cmap.get_over() if _has_own(ramp.cmap, -1) else ramp.rgba[-1]),
        bad=tuple(ramp.cmap.get_bad()),
    )
    kind = StopsClasses if len(counts) == len(table) <= _FEW_CLASSES else StopsNorm
    norm = kind(values, starts, ramp.hinge, not ramp.absolute, ramp.wraps)
    if ramp.wraps and kind is StopsNorm and np.diff(values).min() > np.ptp(values) / (4 * ENTRIES):
        # Only this norm tells the pictures that the values are angles.
        period, cells = float(np.ptp(values)), 16 * ENTRIES
        colors = cmap(norm(values[0] + (np.arange(cells) + 0.5) / cells * period))
        if np.abs(np.diff(colors, axis=0)).max() < 2 / 255:
            even = ListedColormap(colors, cmap.name).with_extremes(bad=tuple(cmap.get_bad()))
            return even, CyclicNorm(period, shift=values[0] / period % 1, start=values[0])
    return cmap, norm


def lost_stops(ramp: Ramp) -> list[float]:
    """Return the stops that lie so close to others that the map from 0 to 1 lacks their colour."""
    if ramp.values is None or ramp.rgba is None or isinstance(ramp.cmap, ListedColormap):
        return []
    table = entries(ramp.cmap)
    places = (ramp.values - ramp.values[0]) / np.ptp(ramp.values) * (len(table) - 1)
    gaps = np.r_[0, np.diff(places), 0]
    crowded = (np.maximum(gaps[:-1], gaps[1:]) < 2) & (gaps[:-1] + gaps[1:] > 1e-9)
    near = (np.round(places).astype(int)[:, None] + [-1, 0, 1]).clip(0, len(table) - 1)
    missed = np.abs(table[near] - ramp.rgba[:, None]).max(axis=2).min(axis=1) > _LOST
    return list(np.unique(ramp.values[crowded & missed]))


def has_own_values(ramp: Ramp) -> bool:
    """Tell whether a file's values say more than the usual range, 0 or -1 to 1."""
    return (
        ramp.absolute
        and ramp.values is not None
        and ramp.values[[0, -1]].tolist() not in ([0, 1], [-1, 1])
    )


def _has_own(cmap: Colormap, end: int) -> bool:
    return bool(((cmap.get_over() if end else cmap.get_under()) != entries(cmap)[end]).any())
