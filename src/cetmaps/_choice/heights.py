"""The map and the norm of heights: land colours, sea colours, or both with the coast between."""

from typing import Any

import numpy as np
from matplotlib.colors import Normalize, PowerNorm

from .._base.types import Floats
from .._norms.diverging import DivergingNorm
from .._norms.rounding import round_to_digits
from .._pipeline.coloring import norm_for
from .._pipeline.images import TERRAIN
from .._raster import values as tests
from . import kinds, maps
from .field import Field
from .request import Request

# A few cells below zero are a pit or noise. They are a sea if they are this many, or this deep.
_SEA_SHARE, _SEA_DEPTH = 0.03, 0.05
_SEA_PLAIN = 4  # a sea at zero has this many times the cells of the next height
_JUST_ABOVE_ZERO = 1e-30  # of the range: zero then lies below the scale, in the sea's colour
# Heights whose median lies in this lowest part of their range get more colours for the lowlands.
_LOWLANDS = 0.2
# Heights crowd at the coast if half of them lie within this part of the range. The scale is then
# linear up to their median, but over no less than the second part: on the globe, up to 700 m.
_CROWDED_COAST, _NARROWEST_COAST = 0.3, 0.05


def height_colors(field: Field, request: Request, preset: bool = False) -> tuple[Any, Normalize]:
    """Return a map and a norm that is yet to be fitted.

    A `preset` keeps a linear scale, and the light colours of the sea that it was released with.
    """
    if request.reference is not None:
        return request.cmap or maps.LAND_AND_SEA, DivergingNorm(request.reference, symmetric=False)
    if request.cmap is not None:
        given = (request.vmin, request.vmax) if request.norm is None else (None, None)
        return request.cmap, norm_for(request.cmap, None, *given)
    down = kinds.is_depth(field)
    limits = [limit for limit in request.limits if np.isfinite(limit)]
    sign = -1 if down else 1
    up = np.sort(sign * field.inliers.clip(*request.limits))
    ends = np.r_[tests.bulk(up)[[0, -1]], np.multiply(sign, limits)]
    lowest, highest = ends.min(), max(up[-1], ends.max())
    stretch = not (preset or request.limited or request.contourf) and request.levels is None

    cmap: Any
    if not kinds.has_sea_level(field):
        cmap, norm = TERRAIN, Normalize()
    elif lowest < 0 and highest <= 0:
        cmap, norm = maps.LIGHT_SEA if preset else maps.SEA, Normalize()
    elif stretch and not down and _has_sea_surface(up):
        cmap = maps.above_the_sea(TERRAIN)
        norm = _land_norm(up[up > 0], vmin=_JUST_ABOVE_ZERO * up[-1])
    elif np.mean(up < 0) < _SEA_SHARE and -lowest <= _SEA_DEPTH * highest:
        cmap, norm = TERRAIN, _land_norm(up) if stretch and not down else Normalize()
    else:
        at_sea = not preset and np.mean(up < 0) > 0.5
        cmap = maps.LAND_AND_DEEP_SEA if at_sea else maps.LAND_AND_SEA
        norm = _coast_norm(up, at_sea, down) if stretch else DivergingNorm(0, symmetric=False)
    return maps.reversed_map(cmap) if down else cmap, norm


def begins_above_zero(norm: Any) -> bool:
    """Tell whether a norm is that of land above a sea at zero, whose scale is read as from 0."""
    return bool(norm.scaled() and 0 < norm.vmin < 1e3 * _JUST_ABOVE_ZERO * norm.vmax)


def _has_sea_surface(heights: Floats) -> bool:
    """Tell whether the sea is a plain at exactly zero, as in SRTM and in weather models."""
    sea, land = np.mean(heights == 0), heights[heights > 0]
    if sea < max(_SEA_SHARE, np.mean(heights < 0)) or not land.size:
        return False
    # Land that lies far above zero has a collar of missing cells, not a shore.
    has_shore = land[0] < _SEA_DEPTH * land[-1]
    # Flat land in whole metres has as many cells at 1 m as at 0 m.
    return bool(has_shore and sea > _SEA_PLAIN * np.mean(heights == land[0]))


def _land_norm(heights: Floats, vmin: float | None = None) -> Normalize:
    """Return a linear norm, or a square root if most of the land is low."""
    if np.median(heights) - heights[0] < _LOWLANDS * np.ptp(heights):
        return PowerNorm(0.5, vmin)
    return Normalize(vmin)


def _coast_norm(heights: Floats, at_sea: bool, down: bool) -> Normalize:
    """Return a norm with the coast at its centre, which spreads any `heights` that crowd there."""
    # The land sets the scale, unless it is only some islands in a map of the sea floor.
    side = heights > 0 if np.mean(heights > 0) > tests.MANY else heights < 0
    typical, farthest = np.median(np.abs(heights[side])), np.abs(heights).max()
    if typical >= _CROWDED_COAST * farthest:
        return DivergingNorm(0, symmetric=False)
    width: Any = round_to_digits(max(typical, _NARROWEST_COAST * farthest), 1)
    if at_sea:  # on the land's scale, the deep sea would share a few dark colours
        width = round_to_digits(-heights[0], 1), width
        width = width[::-1] if down else width
    return DivergingNorm(0, symmetric=False, scale="asinh", linear_width=width)
