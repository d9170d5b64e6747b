"""Tell a clean wrap of angles from one that was averaged as if it were a cliff.

All angles here are in turns, so that the wrap lies between 1 and 0. In a true field of angles that
place is like any other on the circle, so the test compares the wrap with the rest of the same
field. Its limits were set on real winds and on the aspects of real terrain.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import scipy
from matplotlib.tri import TriContourSet

from .._base.types import Array, Floats

_NEIGHBORS = 6  # those of a hexagon
_MOST_CELLS = 250_000  # of a larger grid only some rows and columns are read, to bound the time
_MOST_POINTS = 20_000  # the same for points

REACHES = 1, 2, 4
"""The distances, in cells, from the middle of a triple to its ends. Seams differ in width."""

_DETOUR = 0.05  # a cell this far off the short arc between the cells on its two sides is a detour
_FEWEST_DETOURS = 4  # one stray cell can cause three
_SIGNIFICANT = 4.5  # standard deviations; overlapping triples vary more than independent ones would
_SMEARED = 0.3  # the share of the clean crossings of the wrap that a seam turns into detours
_STEEP = 2.5  # a wide seam is this many times steeper than the median step; a true ramp is not

_CELL_DIAGONAL = 1.5  # in cells, rounded up
_LARGEST_CELL = 0.25  # of the plot; contours of a coarser grid all lie within a cell of each other
_MOST_EDGES = 0.5  # of those that a contour crosses
_PLANE = 0.05  # a plane leaves less than this share of the variance of a noisy ramp
_EXACT = 1e-9  # of the plot; points that are closer differ only by rounding


def point_pairs(places: Floats, values: Floats) -> Floats:
    """Return the values of neighbouring points as a (2, n) array."""
    _, centers, around = _neighborhoods(places)
    return np.stack([values[centers].repeat(_NEIGHBORS), values[around].ravel()])


def grid_triples(grid: Floats) -> Iterator[Array]:
    """Yield, for each reach, the flat indices of three cells in a line, as a (3, n) array."""
    index = np.arange(grid.size, dtype=np.int32).reshape(grid.shape)
    step = max(grid.size // _MOST_CELLS, 1)
    for k in REACHES:
        lines = [
            np.stack([rows[:, : -2 * k], rows[:, k:-k], rows[:, 2 * k :]])
            for rows in (index[::step], index.T[::step])
        ]
        yield np.hstack([line.reshape(3, -1) for line in lines])


def point_triples(places: Floats) -> Iterator[Array]:
    """Yield, for each reach, the indices of three points that lie nearly in a line."""
    tree, centers, around = _neighborhoods(places)
    middles = tree.data[centers, None]
    steps = tree.data[around] - middles
    slack = 0.7 * np.linalg.norm(steps, axis=-1)  # a farther point belongs to another line
    for reach in REACHES:
        misses, ends = tree.query([middles + reach * steps, middles - reach * steps])
        found = (misses.max(axis=0) < slack) & (ends[0] != ends[1])
        triples = np.stack([ends.min(axis=0), centers[:, None] + 0 * around, ends.max(axis=0)])
        yield np.unique(triples[:, found], axis=1)


def _neighborhoods(places: Floats) -> tuple[Any, Array, Array]:
    """Return a search tree of points, the indices of some, and those of their neighbours."""
    tree = scipy.spatial.KDTree(places / np.maximum(np.ptp(places, axis=0), 1e-300))
    centers = np.arange(0, tree.n, max(tree.n // _MOST_POINTS, 1))
    return tree, centers, tree.query(tree.data[centers], _NEIGHBORS + 1)[1][:, 1:]


def is_smeared(turns: Floats, triples: Iterable[Array]) -> bool:
    """Tell whether angles go the long way round far more often at the wrap than elsewhere.

    Between 350° and 10° a true field passes through 0°, and averaged numbers through 180°. Noise
    and vortices cause such detours too, but at every angle alike.
    """
    known = np.isfinite(turns)
    near, *wider = (cells[:, known[cells].all(axis=0)] for cells in triples)
    if not near.size:
        return False
    step = np.median(_arc(turns[near[::2]], turns[near[1]]).max(axis=0))
    return _has_extra_detours(turns, near, 0) or any(
        _has_extra_detours(turns, cells, _STEEP * step * reach)
        for cells, reach in zip(wider, REACHES[1:], strict=True)
    )


def _has_extra_detours(turns: Floats, cells: Array, least_rise: float) -> bool:
    """Test the detours across the wrap against their rate elsewhere, by a binomial z-test.

    A detour across the wrap counts only if one of its two legs is longer than `least_rise`.
    """
    first, middle, last = turns[cells]
    arc = _arc(first, last)
    is_detour = (_arc(first, middle) + _arc(middle, last) - arc) / 2 > _DETOUR
    is_steep = np.maximum(np.abs(first - middle), np.abs(last - middle)) > least_rise
    has_short_way = arc < 0.5 - _DETOUR
    spans_wrap = np.abs(first - last) > 0.5
    across = has_short_way & spans_wrap & (is_steep | ~is_detour)
    suspects = cells[1, across & is_detour]
    if len(suspects) < _FEWEST_DETOURS:
        return False
    # The cells of a seam would also make their neighbours look noisy.
    elsewhere = has_short_way & ~spans_wrap & ~np.isin(cells, suspects).any(axis=0)
    # Detours are commoner between ends that differ more, so each tenth of a turn has its own rate.
    tenth = (10 * arc).astype(int)
    hits = np.bincount(tenth[elsewhere & is_detour], minlength=5)
    rates = (hits + 0.1) / (np.bincount(tenth[elsewhere], minlength=5) + 1)  # never 0 or 1
    chances = rates[tenth[across]]
    excess = len(suspects) - chances.sum()
    is_significant = excess > _SIGNIFICANT * np.sqrt((chances * (1 - chances)).sum())
    return bool(is_significant and excess > _SMEARED * (1 - chances).sum())


def _arc(first: Floats, second: Floats) -> Floats:
    """Return the distance between angles, the short way round."""
    return np.abs((first - second + 0.5) % 1 - 0.5)


def contours_meet(contours: Any, apart: float) -> bool:
    """Tell whether contours whose levels are far `apart` run within one cell of each other.

    Contours keep no data, but their vertices lie on the edges of the cells, which gives their size.
    """
    levels = np.asarray(contours.layers, float).clip(contours.zmin, contours.zmax)
    paths = zip(levels, contours.get_paths(), strict=False)
    drawn = [(level, path) for level, path in paths if len(path) > 1]
    if len(drawn) < 3 or drawn[-1][0] - drawn[0][0] < apart:
        return False
    size = np.ptp(np.vstack([path.vertices for _, path in drawn]), axis=0)
    lowest, *middle, highest = (path.vertices / np.maximum(size, 1e-300) for _, path in drawn)
    sides = np.concatenate([np.linalg.norm(np.diff(line, axis=0), axis=1) for line in middle])
    cell = np.percentile(sides[sides > _EXACT], 75)
    gaps = scipy.spatial.KDTree(lowest).query(highest)[0]
    if (gaps <= min(_CELL_DIAGONAL * cell, _LARGEST_CELL)).sum() >= 2:
        return True
    return isinstance(contours, TriContourSet) and _share_edges(contours, apart, size)


def _share_edges(contours: Any, apart: float, size: Floats) -> bool:
    """Tell whether levels that are far `apart` cross one edge of a triangle, however long it is.

    Values are linear along an edge, so two crossings of it tell exactly where a third must lie.
    """
    points = [(path.vertices / size).round(12) @ [1, 1j] for path in contours.get_paths()]
    levels = contours.levels
    if contours.filled:  # a contour is what the outlines of two bands have in common
        points = [np.intersect1d(*bands) for bands in pairwise(points)]
        levels = levels if contours.extend in ("min", "both") else levels[1:]
    lines = {k: np.c_[p.real, p.imag] for k, p in zip(levels, points, strict=False) if p.size}
    for low, middle in pairwise(lines):
        high = next((level for level in lines if level >= low + apart and level > middle), None)
        if high is None:
            break
        near = scipy.spatial.KDTree(lines[middle]).query(lines[low], 2 * _NEIGHBORS)[1]
        starts = lines[low][:, None]
        slopes = (lines[middle].take(near, axis=0, mode="clip") - starts) / (middle - low)
        misses = scipy.spatial.KDTree(lines[high]).query(starts + slopes * (high - low))[0]
        if (crosses := (misses < _EXACT).any(axis=1)).sum() >= 2:
            # A ramp has a few such edges on its rim. An exact one also fakes them along a lattice.
            return _off_plane(lines) > (_EXACT if crosses.mean() > _MOST_EDGES else _PLANE)
    return False


def _off_plane(lines: dict[float, Floats]) -> float:
    """Return the share of the variance of contours' levels that a plane does not explain."""
    table = np.vstack([np.c_[line, np.full(len(line), level)] for level, line in lines.items()])
    table -= table.mean(axis=0)
    fitted = table[:, :2] @ np.linalg.lstsq(table[:, :2], table[:, 2], rcond=None)[0]
    return float(np.var(table[:, 2] - fitted) / np.var(table[:, 2]))
