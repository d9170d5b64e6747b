"""The typical slope of a surface, from which the exaggeration is chosen."""

import numpy as np

from .._kernels.gradient import rises
from .._raster.ground import Cells
from .statistics import Statistics, patch_lines

_LEVEL = 1e-3  # of a steep slope: below this lies sea, or its rounding noise
_STEEP = 5  # in natural terrain, the 98th percentile of slope is less than this many medians
_NOISE = np.outer([1, -2, 1], [1, -2, 1]) / 6  # Immerkær (1996): gives 0 for smooth ground
_NOISE_RISE = 1.177 / 0.6745 * 12**0.5  # in white noise: median rise over median filter output
_DAMPING = 24


def typical_slope(
    statistics: Statistics, cells: Cells, shape: tuple[int, ...], guarded: bool
) -> float:
    """Return the median slope of the ground that is not level.

    If `guarded`, return more where that median is only noise, which then stays faint.
    """
    rows, columns = (patch_lines(length)[1::3] for length in shape)
    dx, dy = cells.dx[rows], cells.dy[rows]
    if cells.x_gaps is not None:
        dx = dx * (cells.x_gaps[columns] + cells.x_gaps[columns + 1]) / 2
    if cells.y_gaps is not None:
        dy = dy * (cells.y_gaps[rows] + cells.y_gaps[rows + 1])[:, None] / 2

    # Taken as one grid, the patches give true slopes at their centres, every third cell.
    with np.errstate(all="ignore"):
        across, down = (rise[::3, :-2:3] for rise in rises(statistics.patches, None, None))
        east, south = across / dx, down / dy
        if cells.jacobian:
            east, south = cells.jacobian.apply(rows, columns, east, south)
        slopes = np.hypot(east, south) / 8
        sloping = (slopes > 0) & np.isfinite(slopes)
    slopes = np.sort(slopes[sloping])
    if not slopes.size:  # any relief lies between the patches
        return max(statistics.high - statistics.low, 0) / (4 * float(dy.mean())) or 1.0
    slopes = slopes[slopes >= _LEVEL * slopes[int(0.95 * (slopes.size - 1))]]
    median = float(slopes[slopes.size // 2])
    if not guarded:
        return median

    patches = statistics.patches.reshape(len(rows), 3, len(columns), 3)
    noise = np.abs(np.einsum("iajb,ab->ij", patches - patches[:, 1:2, :, 1:2], _NOISE))
    whole = sloping & np.isfinite(noise)
    whiteness = 0.0
    if whole.sum() >= 25:
        whiteness = _NOISE_RISE * np.median(noise[whole]) / np.median(np.hypot(across, down)[whole])
    damping = 1 + _DAMPING * np.clip((whiteness - 0.55) / 0.35, 0, 1) ** 2
    return max(median * float(damping), float(slopes[int(0.98 * (slopes.size - 1))]) / _STEEP)
