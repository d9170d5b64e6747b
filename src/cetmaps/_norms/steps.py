"""Describe any colour map and norm as steps: the values at which the colour changes.

Colour-map files, Bokeh and HoloViews cannot run a matplotlib norm. They get these steps, or a
table of equally wide entries that is sampled from them.
"""

from typing import NamedTuple

import numpy as np
from matplotlib.colors import Colormap, Normalize

from .._base.types import Array, Floats
from .._design.profile import FEW_ENTRIES
from .traits import traits

# Changes of a channel between two entries. The steepest smooth maps of matplotlib and of the
# catalogue reach 0.07, and rounding to 8 bits makes changes of 1/255 beside changes of none.
_ALWAYS_SHARP, _NEVER_SHARP = 0.1, 3 / 255
# Between those two, a change is sharp if it is this many times that of a neighbour on each side.
_SHARP_RATIO = 4
# An edge is exact within this share of the range, which is about the precision of float32.
_EXACT = 1e-7
# The share of a class's width by which its edge may move before the table counts as inexact.
_CLASS_ERROR = 1e-3
# Entries for the narrowest step of a smooth map, so that it moves by an eighth at the most.
_ENTRIES_PER_STEP = 4


class Steps(NamedTuple):
    """Colours, each of which holds from its edge up to the next edge."""

    edges: Floats
    rgba: Floats


class EvenTable(NamedTuple):
    """Equally wide entries that stand for uneven steps."""

    rows: Array
    """The step whose colour each entry has."""
    exact: bool
    """Whether every step has an entry, and every sharp edge is in its place."""


def steps_of(cmap: Colormap, norm: Normalize) -> Steps:
    """Return the steps of a map under a scaled norm. Those of a cyclic norm span one period."""
    sort = traits(norm)
    if sort.edges is not None:
        edges = sort.edges
    elif sort.period:
        turns = (np.arange(cmap.N) / cmap.N + sort.shift - sort.start / sort.period) % 1
        edges = sort.start + sort.period * np.unique(np.r_[0, turns, 1].round(12))
    else:
        with np.errstate(all="ignore"):
            found: Array = np.ma.filled(norm.inverse(np.linspace(0, 1, cmap.N + 1)), np.nan)
        if not np.isfinite(found).all() or found[0] == found[-1]:
            raise ValueError(f"{norm!r} gives no range of values for the map; check its limits")
        edges = np.unique(found.astype(float))
    return Steps(edges, np.asarray(cmap(norm((edges[:-1] + edges[1:]) / 2))))


def colors_beyond(cmap: Colormap, norm: Normalize, steps: Steps) -> Floats:
    """Return the colours of values below the first step and above the last."""
    if traits(norm).period:
        return steps.rgba[[0, -1]]
    edges = steps.edges
    below, above = edges[0] - (edges[1] - edges[0]) / 2, edges[-1] + (edges[-1] - edges[-2]) / 2
    if edges[0] > 0:  # stay where a logarithm is defined
        below = max(below, edges[0] / 2)
    with np.errstate(all="ignore"):
        positions = norm(np.array([below, above]))
    undefined = np.ma.getmaskarray(positions)[:, None]
    return np.where(undefined, steps.rgba[[0, -1]], cmap(positions))


def sharp_edges(rgba: Floats) -> Array:
    """Return the index of each colour that is parted from the one before it by a visible edge."""
    if len(rgba) < FEW_ENTRIES:
        return np.arange(1, len(rgba))
    changes = np.abs(np.diff(rgba, axis=0)).max(axis=1)
    padded = np.pad(changes, 1, mode="reflect")
    stands_out = changes > _SHARP_RATIO * np.maximum(padded[:-2], padded[2:])
    return 1 + np.flatnonzero((changes > _ALWAYS_SHARP) | (stands_out & (changes > _NEVER_SHARP)))


def table_length(edges: Floats, fewest: int, most: int) -> int:
    """Return the shortest length of table that has a border between entries at each of `edges`.

    The edges are positions in 0..1. If no length from `fewest` to `most` is exact, the one that
    comes nearest is returned.
    """
    lengths = np.arange(min(fewest, most), most + 1)
    errors = np.zeros(len(lengths))
    for edge in edges:
        offsets = edge * lengths - np.round(edge * lengths)
        # A value on an edge belongs to the entry above, so a border just above it is second best.
        errors = np.maximum(errors, np.abs(offsets) / lengths + _EXACT * (offsets < 0))
    for tolerance in _EXACT, 2 * _EXACT:
        if (errors < tolerance).any():
            return int(lengths[np.argmax(errors < tolerance)])
    return int(lengths[errors.argmin()])


def even_table(steps: Steps, classes: bool, most: int, fewest: int = 1) -> EvenTable:
    """Sample steps with `fewest` to `most` equally wide entries.

    All edges of `classes` are kept in their places, and otherwise those that are sharp.
    """
    shares = (steps.edges - steps.edges[0]) / np.ptp(steps.edges)
    widths = np.diff(shares)
    sharp = np.arange(1, len(widths)) if classes else sharp_edges(steps.rgba)
    if widths.min() * len(widths) > 1 - _EXACT:  # the steps are even already
        length = len(widths) * -(-fewest // len(widths))
    else:
        per_step = 1 if len(sharp) == len(widths) - 1 else _ENTRIES_PER_STEP
        needed = int(min(per_step / max(widths.min(), 1 / most), most))
        length = table_length(shares[sharp], max(needed, fewest), most)

    exact = length * widths.min() > 1 - _CLASS_ERROR
    if len(sharp) == len(widths) - 1:
        moved = np.abs(shares - np.round(shares * length) / length)[1:-1]
        exact &= (moved <= _CLASS_ERROR * np.minimum(widths[:-1], widths[1:])).all()
    centers = (np.arange(length) + 0.5) / length
    return EvenTable(np.searchsorted(shares, centers) - 1, bool(exact))
