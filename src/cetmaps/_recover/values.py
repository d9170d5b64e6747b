"""From positions along a colorbar to data values, by the caller's limits or norm."""

import copy
from typing import TypeAlias

import numpy as np
from matplotlib.colors import Normalize

from .._base.messages import check_number, warn
from .._base.types import Array, Floats
from .._norms.traits import traits
from .assignment import Analysis, Mapped
from .inverse import invert
from .picture import opened, saturation, within
from .regions import MARK_SATURATION, STROKE
from .scale import Scale

Limits: TypeAlias = tuple[float, float] | Normalize

MUCH_MASKED = 0.15
"""The share of a panel that may be coloured areas with no value, without a warning."""


def check_limits(vmin: float | None, vmax: float | None, norm: Normalize | None) -> Limits:
    """Return the values at the two ends, or a norm that has limits."""
    if norm is None:
        if vmin is None and vmax is None:
            return 0, 1
        if vmin is None or vmax is None or vmin == vmax:
            raise ValueError("give two different values as vmin and vmax, or neither")
        return check_number("vmin", vmin), check_number("vmax", vmax)
    if not isinstance(norm, Normalize):
        raise TypeError(f"norm must be a matplotlib norm, but is {norm!r}")
    norm = copy.deepcopy(norm)
    for name, limit in ("vmin", vmin), ("vmax", vmax):
        if limit is not None:
            setattr(norm, name, limit)
    if not norm.scaled() and traits(norm).period is None:
        raise ValueError("norm has no limits; give it those of the figure, or give vmin and vmax")
    return norm


def entry_bounds(scale: Scale, limits: Limits) -> Floats:
    """Return the values that part the entries of a scale's table."""
    positions = scale.bounds
    if isinstance(limits, tuple):
        return np.asarray(limits[0] + positions * (limits[1] - limits[0]), float)
    norm = traits(limits)
    if (edges := norm.edges) is not None:
        if scale.edges is None:
            return np.asarray(np.interp(positions, np.linspace(0, 1, len(edges)), edges))
        if len(edges) != len(positions):
            raise ValueError(
                f"norm has {len(edges) - 1} classes, but the bar has {len(positions) - 1}"
            )
        return edges
    if norm.period is not None:
        start = norm.start if scale.bar else norm.shift * norm.period
        return start + positions * norm.period
    # A bar's axis follows the norm's scale, which need not be the norm itself. Without this
    # private attribute, the norm is the best guess.
    if scale.bar and (axis := getattr(limits, "_scale", None)):
        transform = axis.get_transform()
        low, high = transform.transform(np.array([limits.vmin, limits.vmax], float))
        return np.asarray(transform.inverted().transform(low + positions * (high - low)))
    return np.asarray(limits.inverse(positions), float)


def read_values(analysis: Analysis, mapped: Mapped, bounds: Floats) -> tuple[Array, Array]:
    """Return the value and the error of each pixel of the picture, NaN where there is none."""
    scale, bar, edges = mapped.scale, mapped.scale.bar, mapped.scale.bounds
    rgb = analysis.picture.rgb
    values, errors = np.full((2, *rgb.shape[:2]), np.nan)
    middles, halves = (bounds[:-1] + bounds[1:]) / 2, np.abs(np.diff(bounds)) / 2
    # A table that is read from a bar may be off by a pixel of that bar.
    slip = 1 / bar.length if bar and scale.noise else 0
    for panel in mapped.panels:
        found = invert(analysis.picture, analysis.page, panel, scale)
        known = found.known & (found.entries < len(scale.table))  # the rest is beyond the range
        entries = found.entries[known]
        colored = panel.filled & (saturation(rgb[within(panel.box)]) > MARK_SATURATION)
        masked = opened(colored & ~found.known, STROKE).sum() / max(panel.mask.sum(), 1)
        if masked > MUCH_MASKED:
            warn(
                f"{masked:.0%} of the panel at {panel.box} is masked, because its colours there "
                "are not on the colorbar, or stand for more than one value"
            )
        if scale.edges is None:
            positions, doubt = (edges[entries] + edges[entries + 1]) / 2, found.error[known] + slip
            low, high = (np.interp(positions + side * doubt, edges, bounds) for side in (-1, 1))
            error = np.maximum(np.abs(low - middles[entries]), np.abs(high - middles[entries]))
        else:
            error = halves[entries]
        values[within(panel.box)][known], errors[within(panel.box)][known] = middles[entries], error
    return values, errors
