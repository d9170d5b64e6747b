"""The shade of the even tone, in which a fine feature shows whichever way it runs.

The shade is the sum of two terms. *Light* is the slope toward the light, as in any hillshade. It
shows landforms, but is blind to a ridge that runs along the light. *Texture* is curvature, mostly
across the light, summed over several scales with weights that make its response to a ripple
proportional to the ripple's slope. It shows what the light misses, with crests light and valleys
dark. The two are a quarter of a wave apart, so they never cancel. Each is compressed on its own,
so that a slope which has used up the light still has its texture.

The texture is Leland Brown's texture shading (a fractional Laplacian; ICA Mountain Cartography
Workshop, 2010), made local and directional. It is computed from compressed slopes, as in Fattal,
Lischinski and Werman's *Gradient domain high dynamic range compression* (2002), so that a cliff
casts no wide glow. A plane has no curvature, and so has one shade up to its edges and holes.

Slopes here are in units of the terrain's typical slope. The constants were tuned together, for
the least hidden share in ``benchmarks/ripple.py`` among the pictures that looked crisp.
"""

import numpy as np

from .._branchless import zero_unless
from .._types import Array, Azimuth
from . import flat
from .lambert import facing, light_direction

# The weight of the curvature after each further blur (see `flat.pair_sums`). Together they give
# a ripple of 4 to 40 cells about 0.57 of the contrast that the light gives it at best.
_SHARP_WEIGHT = 0.36
_SCALES = (((1, 1), 0.16), ((1, 1, 2, 2), 0.64), ((2, 3, 4, 5), 1.36), ((6, 8, 10), 3.2))
_ALONG_LIGHT = 0.2  # the share of curvature along the light; more makes mountains look soft
_CLIFF = 6.0  # the steepest slope that the texture sees
_STEEP_DARKENING = 0.2  # steep ground is darker in any direction, as under an overcast sky
_GENTLE = 0.3  # below this slope the darkening fades out, so that it has no crease at level ground
# How far each term can darken and lighten. Colours have more room below them than above.
_LIGHT_LIMITS = 1.8, 0.7
_TEXTURE_LIMITS = 1.0, 0.5

# The largest rounding step that each smoothing hides. They were measured on steps that run in
# all directions, from the lightest to the darkest cell.
_TERRACE_SIGMAS = 0, 0.5, 0.7, 1, 1.5, 2, 3, 4
_HIDDEN_STEPS = 0.08, 0.1, 0.125, 0.16, 0.22, 0.29, 0.42, 0.56

LARGEST_STEP = 0.999 * _HIDDEN_STEPS[-1]
"""The largest rounding step that smoothing can hide."""

TERRACE_SIGMA = _TERRACE_SIGMAS[-1]
"""The most that `terrace_sigma` returns."""

HALO = 2 + sum(sum(gaps) for gaps, _ in _SCALES) // 2
"""The halo of slopes that `even_amount` needs: 1 for holes, 1 for curvature, and the blurs."""


def even_amount(east: Array, south: Array, azimuth: Azimuth, axes: Array | None = None) -> Array:
    """Return amounts of light from -1 to 1, which are 0 on level ground and NaN in holes.

    `east` and `south` are float32 slopes with a halo of `HALO`. If the grid is not north up,
    ``axes[:, 0]`` and ``axes[:, 1]`` are the unit vectors (east, south) of its two axes.
    """
    shape = east.shape
    light = facing(east, south, azimuth)
    squared = east * east
    squared += south * south
    texture = _texture(_curvature(*_seen_slopes(east, south, squared, azimuth, axes)), shape[1])

    light, squared = (flat.middle(a.ravel(), len(texture)) for a in (light, squared))
    squared += _GENTLE**2
    darkening = np.sqrt(squared, out=squared)
    darkening -= np.sqrt(np.float32(_GENTLE**2))
    darkening *= _STEEP_DARKENING
    light -= darkening

    total = _compress(light, *_LIGHT_LIMITS)
    total += _compress(texture, *_TEXTURE_LIMITS)
    # `tones` undoes this last compression, and fits its own to the room that each colour has.
    return flat.core(_compress(total, 1, 1), shape, HALO)


def terrace_sigma(step: float) -> float:
    """Return the smoothing, in cells, that keeps the contrast of one terrace under 2 L*.

    `step` is the slope of one rounding step in one cell. If it exceeds `LARGEST_STEP`, no
    smoothing that leaves the terrain crisp is enough, and the result is 0.
    """
    return float(np.interp(step, _HIDDEN_STEPS, _TERRACE_SIGMAS, right=0))


def _seen_slopes(
    east: Array, south: Array, squared: Array, azimuth: Azimuth, axes: Array | None
) -> tuple[Array, Array]:
    """Return the slopes along the rows and the columns whose curvature makes the texture."""
    if azimuth == "multi":
        across, down = east.copy(), south.copy()
    else:
        x, y = light_direction(azimuth)
        removed = 1 - _ALONG_LIGHT
        across = east * (1 - removed * x * x)
        across -= south * (removed * x * y)
        down = south * (1 - removed * y * y)
        down -= east * (removed * x * y)
    if axes is not None:
        across, down = (axes[0, axis] * across + axes[1, axis] * down for axis in (0, 1))
    steepness = squared * _CLIFF**-2
    steepness += 1
    np.sqrt(steepness, out=steepness)
    across /= steepness
    down /= steepness
    return across, down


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
    gain = 2.0  # how many times too large `curvature` is
    texture = flat.middle(curvature, length) * (_SHARP_WEIGHT / gain)
    for gaps, weight in _SCALES:
        curvature = flat.pair_sums(curvature, width, gaps)
        gain *= 4 ** len(gaps)
        texture += flat.middle(curvature, length) * (weight / gain)
    return texture


def _compress(values: Array, below: float, above: float) -> Array:
    """Bend `values`, in place, to stay between -`below` and `above`. Small ones are unchanged."""
    share = values * (1 / above)
    if below != above:
        np.maximum(share, values * (-1 / below), out=share)
    share *= share
    share += 1
    values /= np.sqrt(share, out=share)
    return values
