"""The shading of the even tone, in which a fine feature shows whichever way it runs.

It is the sum of two terms. *Light* is like a hillshade. It shows landforms, but is blind to a
ridge that runs along the light, and to detail on steep slopes. *Texture* is the curvature of just
those slopes that the light does not show, so it makes crests light and valleys dark where it is
needed, and leaves the rest crisp. It is summed over several scales, with weights that make its
response to a ripple proportional to the ripple's slope. For any ripple the two terms are a quarter
of a wave apart, so they never cancel.

The texture is Leland Brown's texture shading (Workshop on Mountain Cartography, Banff, 2010), made
local and directional. The slopes are compressed first, so that a cliff casts no wide glow. A
plane has no curvature, and so has one shade up to its edges and around its holes.

The constants were tuned together on real grids, for the least hidden share in
``benchmarks/ripple.py`` among the pictures that stayed as crisp as GMT's.
"""

import numpy as np

from .._base.branchless import zero_unless
from .._base.types import Array, Azimuth
from . import flat
from .hillshade import facing, light_direction
from .tones import EVEN_HALF

SLOPE_GAIN = 1.15
"""The factor on exaggerated slopes that `even_amount` expects."""

# Steep ground is darkened by this times the squared sine of its angle, whichever way it faces.
# With more, a cliff that faces the light would be darker than its foot, and show a second edge.
_STEEP_DARKENING = 0.5
# The weight of the curvature, as it is and after each further blur (see `flat.pair_sums`). They
# give a ripple of 4 to 32 cells about 0.65 of the contrast that the light gives it at best. These
# are the fewest gaps with which the texture beside a step or a spike fades with no ring.
_SHARP_WEIGHT = 0.55
_SCALES = (((1, 1, 2), 0.33), ((2, 2), 0.24), ((4,), 0.82), ((4, 5, 7), 2.5))
_CLIFF = 10.0  # the texture sees no slope as steeper than this
_TEXTURE_DARKEST, _TEXTURE_LIGHTEST = 0.4, 0.2  # with wider limits, mountains look puffy

# The largest rounding step that each smoothing hides. They were measured on steps that run in
# all directions, from the lightest to the darkest cell.
_TERRACE_SIGMAS = 0, 0.5, 0.7, 1, 1.5, 2, 3, 4
_HIDDEN_STEPS = 0.038, 0.056, 0.075, 0.101, 0.142, 0.194, 0.285, 0.375

LARGEST_STEP = _HIDDEN_STEPS[_TERRACE_SIGMAS.index(2)]
"""The largest rounding step that an automatic exaggeration allows. More smoothing looks blotchy."""

TERRACE_SIGMA = _TERRACE_SIGMAS[-1]
"""The most that `terrace_sigma` returns."""

HALO = 2 + sum(sum(gaps) for gaps, _ in _SCALES) // 2
"""The halo of slopes that `even_amount` needs: 1 for holes, 1 for curvature, and the blurs."""


def even_amount(east: Array, south: Array, azimuth: Azimuth, axes: Array | None = None) -> Array:
    """Return amounts of light from -1 to 1, which are 0 on level ground and NaN in holes.

    `east` and `south` are float32 slopes with a halo of `HALO`, and are overwritten. If the grid
    is not north up, ``axes[:, 0]`` and ``axes[:, 1]`` are its axes, as unit vectors (east, south).
    """
    shape = east.shape
    secant_squared = east * east
    secant_squared += south * south
    secant_squared += 1
    secant = np.sqrt(secant_squared)
    shown = facing(east, south, azimuth)
    shown /= secant

    # From here on, `east` and `south` are the slopes that the light does not show.
    if azimuth != "multi":
        x, y = light_direction(azimuth)
        east += shown * x
        south += shown * y
    if axes is not None:
        east, south = (axes[0, axis] * east + axes[1, axis] * south for axis in (0, 1))
    damping = np.add(secant, _CLIFF - 1, out=secant)
    east /= damping
    south /= damping
    total = _limited(_texture(_curvature(east, south), shape[1]))

    # The light is the sine of the slope toward it, less the darkening of steep ground.
    steepness = flat.middle(secant_squared.ravel(), len(total))
    np.divide(_STEEP_DARKENING, steepness, out=steepness)
    steepness -= _STEEP_DARKENING
    total += steepness
    total += flat.middle(shown.ravel(), len(total))

    # `tones` undoes this compression, and fits its own to the room that each colour has.
    spread = np.abs(total, out=steepness)
    spread += EVEN_HALF
    total /= spread
    return flat.core(total, shape, HALO)


def terrace_sigma(step: float) -> float:
    """Return the smoothing, in cells, that keeps the contrast of one terrace under 2 L*.

    `step` is the slope of one rounding step in one cell. If it is so large that no smoothing
    which leaves the terrain crisp is enough, the result is 0.
    """
    return float(np.interp(step, _HIDDEN_STEPS, _TERRACE_SIGMAS, right=0))


def _curvature(across: Array, down: Array) -> Array:
    """Return twice the convexity as a flat tile, two cells narrower; 0 where it is unknown."""
    length = flat.core_length(across.shape, 2)
    has_holes = bool(np.isnan(across.min()))
    changes = []
    for slopes, step in (across.ravel(), 1), (down.ravel(), across.shape[1]):
        if has_holes:
            slopes = _bridge_holes(slopes, step)
        slopes = flat.middle(slopes, length + 2 * step)
        change = slopes[: -2 * step] - slopes[2 * step :]
        if has_holes:
            zero_unless(np.isfinite(change), change)
        changes.append(change)
    changes[0] += changes[1]
    return np.asarray(changes[0])


def _bridge_holes(slopes: Array, step: int) -> Array:
    """Give each missing slope the mean of its known neighbours, `step` places before and after.

    Otherwise the curvature inside a small hole would be lost, and the rest would blur to a blot.
    """
    before, here, after = slopes[: -2 * step], slopes[step:-step], slopes[2 * step :]
    bridge = np.fmin(before, after)
    bridge += np.fmax(before, after)
    bridge *= 0.5
    # These two steps choose `here` unless it is NaN, without a branch for each cell.
    return np.asarray(np.fmax(np.fmin(bridge, here, out=bridge), here, out=bridge))


def _texture(curvature: Array, width: int) -> Array:
    """Sum the curvature over all scales."""
    length = len(curvature) - 2 * (HALO - 2) * (width + 1)
    gain = 2 / _CLIFF  # how many times too large `curvature` is
    texture = flat.middle(curvature, length) * (_SHARP_WEIGHT / gain)
    for gaps, weight in _SCALES:
        curvature = flat.pair_sums(curvature, width, gaps)
        gain *= 4 ** len(gaps)
        texture += flat.middle(curvature, length) * (weight / gain)
    return texture


def _limited(texture: Array) -> Array:
    """Bend the texture, in place, to stay within its limits. Small values are unchanged."""
    share = texture * (1 / _TEXTURE_LIGHTEST)
    np.maximum(share, texture * (-1 / _TEXTURE_DARKEST), out=share)
    share *= share
    share += 1
    texture /= np.sqrt(share, out=share)
    return texture
