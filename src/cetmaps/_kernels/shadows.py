"""Cast shadows: where higher ground stands between a cell and the light.

A ray goes from each cell toward the light in steps of one cell. To follow it for n steps would
take n passes over the tile. Here one short stretch of the ray is followed from every cell, and
the stretches are then joined end to end, which takes about 2√n. Neither stage is more than half
a cell off the true ray.
"""

import math

import numpy as np

from .._base.types import Array
from . import flat

_NEAR = 4  # steps for which heights are interpolated, since half a cell is a wide angle there
_SOFT_EDGE = 0.25  # cells over which a shadow's edge fades, so that it is not jagged


def halo(reach: int) -> int:
    """Return the halo that `cast_shadows` needs to follow rays for `reach` steps."""
    return reach + math.isqrt(reach) + _NEAR  # the last stretch may go past `reach`


def cast_shadows(z: Array, across: Array, down: Array, climb: Array, reach: int) -> Array:
    """Return 1 in shadow and 0 in light, for the cells inside the halo. Holes cast no shadow.

    One step toward the light leads `across` columns and `down` rows, neither more than 1, and
    the ray climbs by `climb` in the unit of `z`. Each is a number or broadcasts to `z`.
    """
    stretch, count = _stretches(reach)
    heights, shape, climb = z.ravel(), z.shape, np.asarray(climb, z.dtype)
    length = flat.core_length(shape, halo(reach))

    def sample(values: Array, steps: int, rounding: np.ufunc, length: int) -> Array:
        """Return the values at a cell beside each ray after `steps`, less the ray's climb."""
        offset = rounding(down * steps) * shape[1] + rounding(across * steps)
        found = _shifted(values, flat.spread(np.asarray(offset, np.intp), shape), length)
        return np.asarray(found - flat.middle(flat.spread(climb * steps, shape), length))

    # The top of the shadow is the height that a cell must have to see the light.
    top = np.full(length, np.nan, z.dtype)
    for steps in range(1, _NEAR + 1):
        before, after = (sample(heights, steps, way, length) for way in (np.floor, np.ceil))
        share = np.asarray(across * steps % 1 + down * steps % 1, z.dtype)  # one term is 0
        before += flat.middle(flat.spread(share, shape), length) * (after - before)
        np.fmax(top, before, out=top)
    stretch_top = np.full(flat.core_length(shape, _NEAR + stretch), np.nan, z.dtype)
    for steps in range(_NEAR, _NEAR + stretch + 1):  # they overlap, or rounding would leave gaps
        np.fmax(stretch_top, sample(heights, steps, np.rint, len(stretch_top)), out=stretch_top)
    for steps in range(0, stretch * count, stretch):
        np.fmax(top, sample(stretch_top, steps, np.rint, length), out=top)

    top -= flat.middle(heights, length)
    top /= flat.middle(flat.spread(_SOFT_EDGE * climb, shape), length)
    return flat.core(np.nan_to_num(top.clip(0, 1)).astype(np.float32), shape, halo(reach))


def _stretches(reach: int) -> tuple[int, int]:
    """Return the length of a stretch, and how many of them cover `reach`."""
    far = max(reach - _NEAR, 1)
    stretch = math.isqrt(far)
    return stretch, math.ceil(far / stretch)


def _shifted(values: Array, offset: Array, length: int) -> Array:
    """Return the values that lie `offset` places on from the `length` in the middle."""
    start = (len(values) - length) // 2
    if offset.ndim:
        return values.take(flat.middle(offset, length) + np.arange(start, start + length))
    return values[start + int(offset) :][:length]
