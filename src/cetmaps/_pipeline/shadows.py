"""Cast shadows on a grid: how far they can reach, and which way the light lies in each cell."""

import math

import numpy as np

from .._base.messages import warn
from .._base.types import Array
from .._kernels import shadows, smoothing
from .._kernels.lambert import FOUR_LIGHTS, light_direction
from .._raster.grid import Grid
from .._raster.ground import Cells
from .._raster.windows import Window
from .options import Light
from .slopes import patch_centers, slope_matrix, tile_heights, tile_lines

_LONGEST = 512  # cells; a longer reach would need too much memory for each tile
_NARROWEST = 4  # times less than typical, as at latitude 75°; toward a pole cells shrink to nothing
_LOWEST_ALTITUDE = 0.01  # degrees; a level ray would divide by zero


def longest_reach(z: Grid) -> int:
    """Return the most steps that a ray is followed, before the heights are known."""
    return _LONGEST if z.period else min(_LONGEST, max(z.values.shape))


def reach(cells: Cells, shape: tuple[int, ...], light: Light, relief: float) -> int:
    """Return the steps in which a ray climbs by `relief`, the exaggerated range of the heights."""
    if not relief:
        return 0
    matrix = slope_matrix(cells, patch_centers(shape))
    steps = np.array([relief / climb for _, _, climb in _rays(matrix, light)])
    typical = float(np.median(steps))
    if min(typical, max(shape)) > _LONGEST:
        warn(
            f"shadows are cut off after {_LONGEST} cells, but could be {typical:.0f} "
            "cells long; raise altitude, lower vert_exag or coarsen the grid"
        )
    return math.ceil(min(steps.max(), _NARROWEST * typical, _LONGEST - 1) + 1)


def tile_shadows(
    z: Grid, cells: Cells, light: Light, window: Window, exaggeration: float, steps: int
) -> Array:
    """Return how deep in shadow each cell of a window lies, from 0 to 1."""
    halo, sigma = shadows.halo(steps), smoothing.sigma_for(light.generalize)
    heights = tile_heights(z, window, halo + smoothing.halo(sigma), exaggeration < 0)
    if sigma:
        heights = np.ascontiguousarray(smoothing.smooth(heights, sigma))
    cast = [
        shadows.cast_shadows(heights, across, down, climb / abs(exaggeration), steps)
        for across, down, climb in _rays(slope_matrix(cells, tile_lines(z, window, halo)), light)
    ]
    return np.asarray(sum(cast) / len(cast))


def _rays(matrix: Array, light: Light) -> list[tuple[Array, Array, Array]]:
    """Return one step toward each light: in columns, in rows, and in height."""
    rays = []
    steepness = math.tan(math.radians(max(light.altitude, _LOWEST_ALTITUDE)))
    for azimuth in FOUR_LIGHTS if light.azimuth == "multi" else [light.azimuth]:
        east, south = light_direction(azimuth)
        per_distance = matrix[0] * east + matrix[1] * south
        distance = 1 / np.abs(per_distance).max(axis=0)
        across, down = (per_distance * distance).round(6)  # so that 1 is exactly 1
        rays.append((across, down, distance * steepness))
    return rays
