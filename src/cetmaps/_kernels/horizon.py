"""The sky-view factor and openness, from the horizon in several directions around each cell.

K. Zakšek, K. Oštir and Ž. Kokalj (2011), Sky-view factor as a relief visualization technique.
Remote Sensing 3(2). R. Yokoyama, M. Shirasawa and R. J. Pike (2002), Visualizing topography by
openness. Photogrammetric Engineering and Remote Sensing 68(3).

Each ray visits the cells that the Relief Visualization Toolbox visits, so the results agree
with it. Both kernels need a halo of `radius`.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from .._base.branchless import zero_unless
from .._base.types import Array
from . import flat

_SAMPLES_PER_CELL = 3  # along a ray; each is rounded to the nearest cell
_VERTICAL = 1e9  # a slope that can still be squared in float32
# The odd polynomial nearest to the arctangent on -1..1, highest power first; good to 4e-7.
_ARCTAN = (0.00681179, -0.03360421, 0.07962366, -0.13233341, 0.19807815, -0.33317368, 0.99999611)


def sky_view(z: Array, ground: Array, radius: int, directions: int) -> Array:
    """Return the share of the sky that each cell sees, from 0 to 1.

    ``ground[:, 0]`` and ``ground[:, 1]`` are how far (east, south) a step to the next column and
    to the next row leads, in the unit of `z`. Each entry is a number or broadcasts to `z`.
    """
    return 1 - _mean_over_horizon(_sum_of_sines, z, ground, radius, directions)


def openness(z: Array, ground: Array, radius: int, directions: int) -> Array:
    """Return the mean angle from the zenith to the horizon, in degrees; see `sky_view`."""
    return 90 - np.degrees(_mean_over_horizon(_sum_of_angles, z, ground, radius, directions))


def _mean_over_horizon(
    measure: Callable[[Array, Array], Array], z: Array, ground: Array, radius: int, directions: int
) -> Array:
    """Average a function of the horizon's slope over all directions.

    `measure` returns the sum of that function for two slopes, which it may overwrite.
    """
    length = flat.core_length(z.shape, radius)
    heights = z.ravel()
    has_holes = bool(np.isnan(heights.min()))
    total = (0 * flat.middle(heights, length)).astype(np.float32)  # NaN in holes
    paired = directions % 2 == 0  # then one search serves a direction and its opposite
    for turn in range(directions // 2 if paired else directions):
        ahead, behind = _horizons(z, ground, length, _ray(turn, directions, radius))
        if has_holes:
            _continue_opposite(ahead, behind)
            _continue_opposite(behind, ahead)
        measured = measure(ahead, behind) if paired else measure(ahead, ahead.copy()) / 2
        measured *= flat.middle(flat.spread(_share(ground, turn, directions), z.shape), length)
        total += measured
    return flat.core(total, z.shape, radius)


@lru_cache(maxsize=256)
def _ray(turn: int, directions: int, radius: int) -> list[tuple[int, int]]:
    """Return the offsets (across, down) of the cells along one direction."""
    angle = 2 * np.pi / directions * turn
    distances = 1 + np.arange((radius - 1) * _SAMPLES_PER_CELL + 1) / _SAMPLES_PER_CELL
    offsets = np.outer(distances, [-np.sin(angle), -np.cos(angle)]).round().astype(int)
    return [(int(across), int(down)) for across, down in np.unique(offsets, axis=0)]


def _horizons(
    z: Array, ground: Array, length: int, ray: list[tuple[int, int]]
) -> tuple[Array, Array]:
    """Return the steepest slope up to any cell of a ray, and of the opposite ray; NaN if none."""
    heights, width = z.ravel(), z.shape[1]
    start = (len(heights) - length) // 2
    ahead, behind = np.empty((2, length), np.float32)
    buffer = np.empty(len(heights), np.float32)
    (east_across, east_down), (south_across, south_down) = ground
    for index, (across, down) in enumerate(ray):
        # The slope from a cell to the one ahead is also the slope back, with the other sign.
        offset = down * width + across
        first = start - max(offset, 0)
        here = slice(first, first + length + abs(offset))
        there = slice(here.start + offset, here.stop + offset)
        slopes = np.subtract(heights[there], heights[here], out=buffer[: length + abs(offset)])
        east = east_across * across + east_down * down
        south = south_across * across + south_down * down
        nearness = np.asarray((east * east + south * south) ** -0.5, np.float32)
        slopes *= flat.spread(nearness, z.shape)[here] if nearness.ndim else nearness
        forward, back = slopes[start - first :][:length], slopes[start - first - offset :][:length]
        if index == 0:
            ahead[:], behind[:] = forward, back
        else:
            np.fmax(ahead, forward, out=ahead)
            np.fmin(behind, back, out=behind)
    return ahead, np.negative(behind, out=behind)


def _continue_opposite(slopes: Array, opposite: Array) -> None:
    """Where a ray meets no known cell, continue the opposite slope, so that a plane stays one."""
    missing = np.flatnonzero(np.isnan(slopes))
    continued = -opposite[missing]
    zero_unless(np.isfinite(continued), continued)
    slopes[missing] = continued


def _share(ground: Array, turn: int, directions: int) -> Array:
    """Return the share of the horizon that a ray stands for. It varies unless cells are square."""
    angles = 2 * np.pi / directions * (turn + np.array([-0.5, 0.5]))
    (x0, y0), (x1, y1) = (ground[:, 0] * np.sin(a) + ground[:, 1] * np.cos(a) for a in angles)
    between = np.arctan2(np.abs(x0 * y1 - y0 * x1), x0 * x1 + y0 * y1)
    return np.asarray(between / (2 * np.pi), np.float32)


def _secant(slopes: Array) -> Array:
    """Return 1 over the cosine of each slope's angle."""
    secant = slopes * slopes
    secant += 1
    return np.sqrt(secant, out=secant)


def _sum_of_sines(first: Array, second: Array) -> Array:
    """Add the sines of the angles of two slopes. One that leads downward counts as 0."""
    for slopes in first, second:
        slopes.clip(0, _VERTICAL, out=slopes)
        slopes /= _secant(slopes)
    return np.add(first, second, out=first)


def _sum_of_angles(first: Array, second: Array) -> Array:
    """Add the angles of two slopes. Unless NumPy's arctangent is vectorised, a series is faster."""
    if _has_avx512():
        return np.add(np.arctan(first, out=first), np.arctan(second, out=second), out=first)
    first_secant = _secant(first.clip(-_VERTICAL, _VERTICAL, out=first))
    second_secant = _secant(second.clip(-_VERTICAL, _VERTICAL, out=second))
    # The tangent of the mean of two angles is the sum of their sines over that of their cosines.
    tangent = np.multiply(first, second_secant, out=first)
    tangent += np.multiply(second, first_secant, out=second)
    tangent /= np.add(first_secant, second_secant, out=first_secant)
    # Halving that angle brings its tangent into -1..1, where the series holds.
    divisor = _secant(tangent)
    divisor += 1
    tangent /= divisor
    square = np.multiply(tangent, tangent, out=divisor)
    series = np.multiply(square, 4 * _ARCTAN[0], out=second)
    for coefficient in _ARCTAN[1:-1]:
        series += 4 * coefficient
        series *= square
    series += 4 * _ARCTAN[-1]
    return np.multiply(series, tangent, out=series)


@cache
def _has_avx512() -> bool:
    """Tell whether NumPy uses this processor's AVX-512, which it needs for a fast arctangent."""
    found = np.show_config(mode="dicts").get("SIMD Extensions", {}).get("found", ())
    return "AVX512_SKX" in found or "X86_V4" in found
