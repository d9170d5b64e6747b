"""Gaussian smoothing beside holes, for `generalize` and against the terraces of rounded heights.

Relief smooths slopes and not heights. The mean of a plane's slopes is exact whichever cells are
missing, but the mean of its heights bends it at edges and holes.
"""

import math

import numpy as np

from .._base.branchless import nan_unless, zero_unless
from .._base.types import Array
from . import flat

_GAP_GROWTH = 1.4  # from one pass to the next; at 2, the filter's flanks would have corners
_BINOMIAL = 0.25  # the outer weight of the filter 1, 2, 1; with more, it would ring


def sigma_for(size: float) -> float:
    """Return the sigma of the Gaussian that is `size` wide at half its height."""
    return size / math.sqrt(8 * math.log(2))


def halo(sigma: float) -> int:
    """Return the halo that `smooth` and `smooth_terraces` need."""
    return sum(gap for gap, _ in _passes(sigma))


def smooth(values: Array, sigma: float) -> Array:
    """Return the Gaussian mean of the known cells around each known cell, without the halo.

    This is normalised convolution (Knutsson and Westin 1993). `sigma` is in cells.
    """
    known = np.isfinite(values)
    if known.all():
        return _blur(values, sigma)
    filled = values.copy()
    zero_unless(known, filled)
    mean = _blur(filled, sigma) / _blur(known.astype(values.dtype), sigma)
    return nan_unless(flat.core(known.ravel(), known.shape, halo(sigma)), mean)


def smooth_terraces(rises: Array, step: float, sigma: float) -> Array:
    """Smooth only that part of the rises per cell which rounding to `step` can have caused.

    Rounding turns a gentle slope into terraces, and this turns them back into a slope.
    Whatever rises by more than one step per cell stays as sharp as it was.
    """
    gentle = rises.clip(-step, step)
    steep = flat.core((rises - gentle).ravel(), rises.shape, halo(sigma))
    return np.asarray(steep + smooth(gentle, sigma))


def _passes(sigma: float) -> list[tuple[int, float]]:
    """Return the gap and the outer weight of three-point filters whose variances sum to sigma²."""
    passes, gap, variance = [], 1.0, sigma**2
    while variance > 1e-9:
        cells = math.floor(gap)
        weight = min(variance / (2 * cells**2), _BINOMIAL)
        passes.append((cells, weight))
        variance -= 2 * weight * cells**2
        gap *= _GAP_GROWTH
    return passes


def _blur(values: Array, sigma: float) -> Array:
    """Blur a tile that has no NaN. A constant comes out exactly as it went in."""
    blurred = values.ravel()
    for gap, weight in _passes(sigma):
        if weight == _BINOMIAL:  # the same filter, in fewer steps
            blurred = flat.pair_sums(blurred, values.shape[1], (gap, gap))
            blurred *= _BINOMIAL**2
            continue
        for step in gap, gap * values.shape[1]:
            rises = blurred[step:] - blurred[:-step]
            change = rises[step:] - rises[:-step]
            change *= weight
            change += blurred[step:-step]
            blurred = change
    return flat.core(blurred, values.shape, halo(sigma))
