"""Find where angles wrap, and tell a clean wrap from one that was averaged as if it were a cliff.

All angles here are in turns, so that the wrap lies between 1 and 0. A true field of angles crosses
it in one step. Averaging or interpolating the numbers replaces that step by several smaller ones,
which pass through all the other angles and draw a seam.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy

from .._types import Array, Floats

_WHOLE = 0.8  # a step of more than this many turns is a wrap
_FEW = 6  # so few wraps or seam cells may be chance
_NEIGHBORS = 6  # those of a hexagon
_SMEARED = 0.25  # a true field has fewer seam cells than this for each cell at a clean wrap


class _Climb(NamedTuple):
    """What counts as a climb across a seam."""

    step: float
    """Each step is at least this large,"""
    contrast: float
    """and at least this many times the median step."""
    cells: int
    """It reaches at most this many cells to each side,"""
    rise: float
    """and rises by at least this much."""


# Both were tuned on simulated wind fields, binned once with plain and once with circular means.
_STEEP_CLIMB = _Climb(step=0.12, contrast=3, cells=2, rise=0.7)
_GENTLE_CLIMB = _Climb(step=0.1, contrast=2.5, cells=2, rise=0.55)


def nearest_points(places: Floats) -> Array:
    """Return the indices of each point's nearest neighbours, as an (n, 6) array."""
    scaled = places / np.maximum(np.ptp(places, axis=0), 1e-300)
    return np.asarray(scipy.spatial.KDTree(scaled).query(scaled, _NEIGHBORS + 1)[1][:, 1:])


def wraps(steps: Floats) -> bool:
    """Tell whether the steps between neighbours are small, apart from some of a whole turn."""
    steps = np.abs(steps[np.isfinite(steps)])
    whole, half = (steps > _WHOLE).sum(), (np.abs(steps - 0.5) < 0.15).sum()
    return bool(whole >= 2 * _FEW and whole >= 4 * half)


def smeared_along(*arrays: Floats) -> bool:
    """Tell whether the cliffs in some rows mostly fall a whole turn in several steps, not one."""
    smeared = cliffs = 0
    for rows in arrays:
        steps = np.diff(rows, axis=1, append=np.nan).ravel()
        if not np.isfinite(steps).any():
            continue
        is_steep = np.abs(steps) > max(0.05, 3 * np.nanmedian(np.abs(steps)))
        way = np.sign(steps) * is_steep
        starts = np.flatnonzero(np.r_[True, way[1:] != way[:-1]])
        runs = np.abs(way[starts]) == 1
        drops = np.abs(np.add.reduceat(steps, starts))[runs]
        largest = np.maximum.reduceat(np.abs(np.nan_to_num(steps)), starts)[runs]
        cliffs += (drops > 0.3).sum()
        smeared += ((drops > 0.72) & (drops < 1.1) & (largest < 0.85 * drops)).sum()
    return bool(smeared >= _FEW and smeared > _SMEARED * cliffs)


def smeared_among(places: Floats, turns: Floats) -> bool:
    """Tell whether scattered cells, such as hexagons, hold false angles along the wrap.

    A false cell lies on a steep climb from a smooth area of low values to one of high values.
    A true field has such cells only round a vortex, and has many more cells at a clean wrap.
    """
    around = nearest_points(places)
    steps = turns[around] - turns[:, None]
    climbs = [_STEEP_CLIMB]
    if np.abs(steps).max() < _WHOLE:  # any wrap has been averaged away entirely
        climbs.append(_GENTLE_CLIMB)
    return any(_has_false_cells(turns, around, climb) for climb in climbs)


def _has_false_cells(turns: Floats, around: Array, climb: _Climb) -> bool:
    """Tell whether enough cells lie on a kind of climb. `around` lists each cell's neighbours."""
    steps = turns[around] - turns[:, None]
    arcs = np.abs((steps + 0.5) % 1 - 0.5)
    steep = max(climb.step, climb.contrast * np.median(arcs))
    is_smooth = (arcs < steep).mean(axis=1) >= 0.5
    rise = np.zeros(len(turns))
    for sign in (-1, 1):
        own = np.where(is_smooth, sign * turns, -np.inf)
        farthest = own
        for _ in range(climb.cells):
            beyond = np.where(sign * steps > steep, farthest[around], -np.inf).max(axis=1)
            farthest = np.maximum(own, beyond)
        rise += beyond
    false = (rise > climb.rise).sum()
    clean = (is_smooth & (np.abs(steps) > 1 - steep).any(axis=1)).sum()
    return bool(false >= _FEW / 2 and false > _SMEARED * clean)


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
    cell = np.percentile(sides[sides > 1e-9], 75)
    gaps = scipy.spatial.KDTree(lowest).query(highest)[0]
    return bool((gaps <= min(1.5 * cell, 0.25)).sum() >= 2)
