"""The automatic exaggeration, and the step to which heights were rounded.

Both come from 3×3 patches on a fixed lattice, so they cost little on a grid of any size, and are
the same however the grid is read.
"""

import numpy as np

from .._base.types import Array, Tone
from .._kernels.gradient import rises
from .._raster.ground import Cells
from .slopes import cell_sizes, patch_centers
from .statistics import Statistics

_TYPICAL_SLOPE = 0.5  # what the automatic exaggeration makes of the terrain's typical slope
_LEVEL = 1e-3  # of a steep slope: below this lies sea, or its rounding noise
_STEEP = 5  # in natural terrain, the 98th percentile of slope is less than this many medians
_RMS_PER_MEDIAN = 1.3  # of slopes in evenly hilly terrain, for which all tones then agree
_EXCESS_WEIGHT = 1.1  # on the rms beyond that; more hides less in mountains, but fades landforms

# Noise is told from terrain by a filter that gives 0 on smooth ground. J. Immerkær (1996), Fast
# noise variance estimation. Computer Vision and Image Understanding 64(2).
_NOISE_FILTER = np.outer([1, -2, 1], [1, -2, 1]) / 6
_NOISE_RISE = 1.177 / 0.6745 * 12**0.5  # in white noise: median rise over median filter output
_LEAST_PATCHES = 25  # with fewer, a median says little
_NOISY = 0.55, 0.9  # the shares of the slope that is noise, between which the damping sets in
_DAMPING = 24  # keeps pure noise under 2 L*

_ON_A_STEP = 0.05  # of a step; rounded heights are this near a multiple, in spite of float32


def automatic_exaggeration(
    heights: Statistics, cells: Cells, shape: tuple[int, ...], tone: Tone
) -> float:
    """Return the exaggeration that makes the typical slope 0.5.

    In the deep tone the typical slope is the median of the ground that is not level. The other
    tones take more where a few slopes are far steeper, and where the median is only noise.
    """
    rows, columns = patch_centers(shape)
    dx, dy = cell_sizes(cells, rows, columns)
    # Taken as one grid, the patches give true slopes at their centres, every third cell.
    with np.errstate(all="ignore"):
        across, down = (rise[::3, :-2:3] for rise in rises(heights.patches, None, None))
        east, south = across / dx, down / dy
        if cells.jacobian:
            east, south = cells.jacobian.apply(rows, columns, east, south)
        slopes = np.hypot(east, south) / 8
        sloping = (slopes > 0) & np.isfinite(slopes)
    slopes = np.sort(slopes[sloping])
    if not slopes.size:  # any relief lies between the patches
        slope = max(heights.high - heights.low, 0) / (4 * float(dy.mean()))
        return _TYPICAL_SLOPE / (slope or 1.0)
    slopes = slopes[slopes >= _LEVEL * _percentile(slopes, 95)]
    median = float(slopes[slopes.size // 2])
    if tone == "deep":
        return _TYPICAL_SLOPE / median

    if tone == "bright":
        steep = _percentile(slopes, 98) / _STEEP
    else:
        # The root mean square, which the steepest few cannot sway.
        relative = np.minimum(slopes, _percentile(slopes, 99.7)) / median
        excess = float(np.sqrt(np.mean(relative**2))) - _RMS_PER_MEDIAN
        steep = median * (1 + _EXCESS_WEIGHT * excess)
    damping = _noise_damping(heights.patches, np.hypot(across, down), sloping)
    return _TYPICAL_SLOPE / max(median * damping, steep)


def rounding_step(heights: Statistics) -> float:
    """Return the step to which the heights were rounded, or 0 if they seem not to be."""
    levels = np.unique(np.append(heights.patches, [heights.low, heights.high]))
    levels = levels[np.isfinite(levels)]
    gaps = np.diff(levels)
    if len(gaps) >= 2:
        # Neighbouring levels lie one step apart, except at the extremes, where some are missing.
        step = np.sort(gaps)[len(gaps) // 2]
        if np.mean(np.abs(gaps / step - 1) < _ON_A_STEP) > 0.5 and gaps.min() > step / 2:
            return float(step)
    return 1.0 if len(gaps) and (levels % 1 == 0).all() else 0.0


def _percentile(ordered: Array, percent: float) -> float:
    """Return a percentile of sorted values."""
    return float(ordered[int(percent / 100 * (ordered.size - 1))])


def _noise_damping(patches: Array, rise: Array, sloping: Array) -> float:
    """Return a factor on the median slope: 1 for terrain, and far more for white noise."""
    patches = patches.reshape(len(rise), 3, -1, 3)
    with np.errstate(all="ignore"):
        noise = np.abs(np.einsum("iajb,ab->ij", patches - patches[:, 1:2, :, 1:2], _NOISE_FILTER))
    whole = sloping & np.isfinite(noise)
    if whole.sum() < _LEAST_PATCHES:
        return 1.0
    share = _NOISE_RISE * np.median(noise[whole]) / np.median(rise[whole])
    return 1 + _DAMPING * float(np.interp(share, _NOISY, [0, 1])) ** 2
