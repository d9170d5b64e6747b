"""Choose the colour map and the norm that suit a kind of field.

The advice is that of Kovesi (2015): a linear map for a magnitude, a diverging one only about a true
reference, a cyclic one for angles, and a light map under relief shading.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.colors import BoundaryNorm, ListedColormap, LogNorm, Normalize, PowerNorm, to_rgb
from matplotlib.ticker import MaxNLocator

from .._base.messages import check_count, check_number
from .._base.types import Floats
from .._catalog.editing import crop_cmap
from .._catalog.lookup import as_cmap
from .._evaluate import features
from .._norms.base import extend_for, percentiles
from .._norms.cyclic import CyclicNorm
from .._norms.diverging import DivergingNorm
from .._pipeline.images import PHASE, TERRAIN
from .._pipeline.scaling import as_norm
from ..color import srgb_to_lab
from ._kinds import Field, Kind, is_depth, period

LAND_AND_SEA = "cet_hinged_land_sea"
LINEAR = "cet_linear_bmy"  # it does not end in white, which is the colour of missing cells
DIVERGING, DIVERGING_SHADED = "cet_diverging_bwr_20_95", "cet_diverging_bwr_55_98"
_DARK_END = 0.25  # of the linear map, which is too dark to show shading

# A few cells below zero are a pit or noise. They are a sea if they are this many, or this deep.
_SEA_SHARE, _SEA_DEPTH = 0.03, 0.05
# Heights whose median lies in this lowest part of their range get more colours for the lowlands.
_LOWLANDS = 0.2
_SEA_PLAIN = 4  # a sea at zero has this many times the cells of the next height
_JUST_ABOVE_ZERO = (
    1e-30  # of the range: zero then lies below the scale, and gets the colour of the sea
)
_ISLANDS = 0.1  # the share of the cells up to which land is only islands
# Heights crowd at the coast if half of them lie within this part of the range. The scale is then
# linear up to their median, but over no less than the second part: on the globe, up to 700 m.
_CROWDED_COAST, _NARROWEST_COAST = 0.3, 0.05
_TAIL = 1.0  # the percentage of cells that is clipped at a long tail
_LONG_TAIL = 1.5  # a range that the tails stretch by this factor washes out the rest
_CROWDED = 0.08  # if half of the cells lie in this part of the clipped range, it cannot be linear
_PERCENTILE_SAMPLE = 2**17  # enough for a first percentile that is good to a few per cent


class Encoding(NamedTuple):
    """How values become colours."""

    cmap: Any
    norm: Normalize


@dataclass(frozen=True)
class Request:
    """What the caller asks of the colours. `cetmaps.plot.auto` describes these."""

    cmap: Any = None
    norm: Any = None
    vmin: float | None = None
    vmax: float | None = None
    robust: Any = None
    levels: Any = None
    center: float | bool | None = None

    @property
    def limited(self) -> bool:
        """Whether the caller says how to find the limits, so that we must not adapt them."""
        settings = self.norm, self.vmin, self.vmax, self.robust
        return any(setting is not None for setting in settings) or np.ndim(self.levels) > 0

    def clipped(self, values: Floats) -> Floats:
        """Return values that are held within `vmin` and `vmax`, as far as those are given."""
        low = -np.inf if self.vmin is None else self.vmin
        return values.clip(low, np.inf if self.vmax is None else self.vmax)

    def refuse(self, kind: Kind, *names: str) -> None:
        """Raise if any of the named settings is given, since they mean nothing for `kind`."""
        for name in names:
            if (value := getattr(self, name)) is not None and value is not False:
                raise ValueError(
                    f'{name} does not apply to the kind "{kind}"; leave it out, or pass another '
                    'kind, such as kind="magnitude"'
                )


def encode(data: Field, kind: Kind, shaded: bool, request: Request) -> Encoding:
    """Return the map and the scaled norm of heights, a magnitude, an anomaly or angles."""
    if request.norm is not None:
        for name in "levels", "center":
            if getattr(request, name) is not None:
                raise ValueError(f"give either norm or {name}; the norms of cetmaps take both")
    if kind == "angle":
        request.refuse(kind, "vmin", "vmax", "robust", "center")
        cmap, norm = angles(data, request.levels)
        norm = norm if request.norm is None else request.norm
        return Encoding(cmap if request.cmap is None else request.cmap, norm)

    data = replace(data, values=_thinned(data.values))
    if kind == "height":
        cmap, norm = heights(data, request, spread=not request.limited and request.levels is None)
    elif kind == "anomaly":
        cmap, norm = anomalies(data, shaded, request)
    else:
        cmap, norm = _magnitudes(data, shaded, request)
    if request.norm is not None:
        reference = reference_of(norm)
        norm = scaled(request.norm, data.values, request)
        # The map's centre, or its coast, must not land on some other value.
        centered = reference is None or reference_of(norm) is not None
        if not centered and not np.isclose(norm(reference or 0), 0.5, atol=0.002):
            cmap = TERRAIN if kind == "height" else _linear_map(shaded)
    else:
        norm = scaled(norm, data.values, request)
        norm = norm if request.levels is None else _stepped(norm, data, request)
    return Encoding(cmap if request.cmap is None else request.cmap, norm)


def reference_of(norm: Any) -> float | None:
    """Return the value that a norm of ours or of matplotlib's keeps at the centre, if any."""
    return getattr(norm, "reference", getattr(norm, "vcenter", None))


def scaled(norm: Any, values: Floats, request: Request) -> Normalize:
    """Return a norm with the limits that are asked for, and the others from `values`."""
    result = as_norm(norm, request.vmin, request.vmax)
    if isinstance(result, LogNorm):
        values = values[values > 0]
    if tails := percentiles(request.robust):
        low, high = np.percentile(values, tails)
        values = values.clip(low, high) if low < high else values
    result.autoscale_None(values)
    return result


def heights(data: Field, request: Request, spread: bool) -> Encoding:
    """Return land colours, sea colours, or both with the coast at zero.

    With `spread`, wide lowlands get more of the colours than their range of heights would.
    """
    if request.cmap is not None and not features.find(as_cmap(request.cmap)).hinged:
        return Encoding(request.cmap, Normalize())
    down, values = is_depth(data), data.values
    suffix = "_r" if down else ""
    limits = [limit for limit in (request.vmin, request.vmax) if limit is not None]
    if np.ndim(request.levels):
        limits = [min(request.levels), max(request.levels)]
        values = values.clip(limits[0], limits[1])
    elif limits:
        values = request.clipped(values)
    up = np.r_[values, limits] * (-1 if down else 1)
    low, high = up.min(), up.max()

    if request.cmap is None and high <= 0 and low < 0:
        sea = crop_cmap(LAND_AND_SEA, 0, 0.5)
        return Encoding(sea.reversed() if down else sea, Normalize())
    if request.cmap is None and spread and not down and _has_sea_surface(up):
        shallows = as_cmap(LAND_AND_SEA)(0.499)
        cmap = as_cmap(TERRAIN).with_extremes(under=shallows)
        return Encoding(cmap, _land_norm(up[up > 0], vmin=_JUST_ABOVE_ZERO * high))
    if request.cmap is None and np.mean(up < 0) < _SEA_SHARE and -low <= _SEA_DEPTH * high:
        return Encoding(TERRAIN + suffix, _land_norm(up) if spread and not down else Normalize())
    return Encoding(LAND_AND_SEA + suffix, _coast_norm(up if spread else None))


def _has_sea_surface(heights: Floats) -> bool:
    """Tell whether the sea is a plain at exactly zero, as in SRTM and in weather models."""
    sea, land = np.mean(heights == 0), heights[heights > 0]
    if sea < max(_SEA_SHARE, np.mean(heights < 0)) or not land.size:
        return False
    # Land that lies far above zero has a collar of missing cells, not a shore.
    has_shore = land.min() < _SEA_DEPTH * land.max()
    # Flat land in whole metres has as many cells at 1 m as at 0 m.
    return bool(has_shore and sea > _SEA_PLAIN * np.mean(heights == land.min()))


def begins_above_zero(norm: Any) -> bool:
    """Tell whether a norm is that of land above a sea at zero, whose scale is read as from 0."""
    return bool(norm.scaled() and norm.vmin == _JUST_ABOVE_ZERO * norm.vmax != 0)


def _land_norm(heights: Floats, vmin: float | None = None) -> Normalize:
    """Return a linear norm, or a square root if most of the land is low."""
    if np.median(heights) - heights.min() < _LOWLANDS * np.ptp(heights):
        return PowerNorm(0.5, vmin)
    return Normalize(vmin)


def _coast_norm(heights: Floats | None) -> Normalize:
    """Return a norm with the coast at its centre, which spreads any `heights` that crowd there."""
    if heights is not None and heights.min() < 0 < heights.max():
        # The land sets the scale, unless it is only some islands in a map of the sea floor.
        side = heights > 0 if np.mean(heights > 0) > _ISLANDS else heights < 0
        typical, farthest = np.median(np.abs(heights[side])), np.abs(heights).max()
        if typical < _CROWDED_COAST * farthest:
            width = _rounded(max(typical, _NARROWEST_COAST * farthest), 1)
            return DivergingNorm(0, symmetric=False, scale="asinh", linear_width=width)
    return DivergingNorm(0, symmetric=False)


def angles(data: Field, levels: Any = None) -> Encoding:
    """Return a cyclic map, whose scale begins half a period below zero for signed angles."""
    cycle = period(data)
    start = -cycle / 2 if data.limits[0] < 0 else 0
    return Encoding(PHASE, CyclicNorm(cycle, start=start, levels=levels))


def classes(data: Field, codes: Floats, request: Request) -> Encoding:
    """Return a colour for each of the rising `codes`: the caller's, the file's, or our own."""
    request.refuse("classes", "norm", "vmin", "vmax", "robust", "levels", "center")
    # A declared class keeps its colour in a map that lacks some of the others.
    known = np.union1d(codes, list(data.meanings)) if codes.size else np.zeros(1)
    if request.cmap is not None:
        given = as_cmap(request.cmap)
        if len(known) > given.N:
            raise ValueError(f"cmap has {given.N} colours, but there are {len(known)} classes")
        is_list = max(20, len(known)) >= given.N  # as matplotlib's qualitative maps are
        colors = given(np.arange(len(known)) if is_list else np.linspace(0, 1, len(known)))
    elif data.color_table and codes.size and all(code in data.color_table for code in codes):
        known, colors = codes, np.array([data.color_table[code] for code in codes])
    else:
        colors = _distinct_colors(len(known))
    edges = np.r_[known[0] - 0.5, (known[1:] + known[:-1]) / 2, known[-1] + 0.5]
    return Encoding(ListedColormap(colors, "classes"), BoundaryNorm(edges, len(known)))


def _linear_map(shaded: bool) -> Any:
    """Return the map of a magnitude."""
    return crop_cmap(LINEAR, _DARK_END, 1) if shaded else LINEAR


def _magnitudes(data: Field, shaded: bool, request: Request) -> Encoding:
    """Return a linear map. A long tail is clipped, or else gets a logarithmic scale."""
    cmap, (low, high) = _linear_map(shaded), data.limits
    above_floor = data.values[data.values > low]  # dry cells would hide the spread of the rain
    if request.limited or above_floor.size < 100 / _TAIL:
        return Encoding(cmap, Normalize())
    first = np.percentile(data.values, _TAIL)
    median, last = np.percentile(above_floor, [50, 100 - _TAIL])
    if low > 0 and median < _CROWDED * last and request.levels is None:
        return Encoding(cmap, LogNorm(first if first > 10 * low else low, high))
    bulk = last - first
    if 0 < _LONG_TAIL * bulk < high - low:
        # A short tail keeps its true end, and needs no arrow.
        low = first if first - low > bulk / 4 else low
        high = last if high - last > bulk / 4 else high
    return Encoding(cmap, Normalize(low, high))


def anomalies(data: Field, shaded: bool, request: Request) -> Encoding:
    """Return a diverging map about the centre. Long tails are clipped, or else compressed."""
    cmap = DIVERGING_SHADED if shaded else DIVERGING
    center = 0.0 if request.center is None else check_number("center", request.center)
    distances = np.abs(data.values - center)
    distances = distances[distances > 0]
    if request.limited or distances.size < 100 / _TAIL:
        both_ends = request.vmin is not None and request.vmax is not None
        return Encoding(cmap, DivergingNorm(center, symmetric=not both_ends))
    median, far = np.percentile(distances, [50, 100 - _TAIL])
    if median < _CROWDED * far and request.levels is None:
        width = _rounded(max(median, far / 100), 1)
        return Encoding(cmap, DivergingNorm(center, scale="asinh", linear_width=width))
    if distances.max() > _LONG_TAIL * far:
        return Encoding(cmap, DivergingNorm(center, _rounded(far, 2)))
    return Encoding(cmap, DivergingNorm(center))


def _stepped(norm: Any, data: Field, request: Request) -> Normalize:
    """Cut a scaled norm into `levels`: these edges, or about this many, as in xarray."""
    reference, edges = getattr(norm, "reference", None), request.levels
    if not np.ndim(edges):
        count = check_count("levels", edges, 2)
        if request.vmin is not None and request.vmax is not None:
            edges = np.linspace(request.vmin, request.vmax, count)
        else:
            edges = MaxNLocator(count - 1).tick_values(norm.vmin, norm.vmax)
    extend = extend_for(data.limits[0] < min(edges), data.limits[1] > max(edges))
    if reference is None:
        colors = 256 if request.cmap is None else as_cmap(request.cmap).N
        return BoundaryNorm(edges, colors, extend=extend)
    symmetric = getattr(norm, "symmetric", True)
    return DivergingNorm(reference, levels=list(edges), symmetric=symmetric, extend=extend)


def _rounded(value: float, digits: int) -> float:
    """Round to some significant digits."""
    return float(f"{value:.{digits}g}")


def _distinct_colors(count: int) -> Floats:
    """Return ten colours that suit colour-blind readers, then each time the farthest from all."""
    chosen = [to_rgb(color) for color in mpl.color_sequences["petroff10"][:count]]
    if count > len(chosen):
        candidates = np.mgrid[0.1:0.9:9j, 0.1:0.9:9j, 0.1:0.9:9j].reshape(3, -1).T
        lab = srgb_to_lab(candidates)
        taken = srgb_to_lab(np.array([*chosen, (1, 1, 1), (0, 0, 0)]))  # paper and ink too
        distances = np.linalg.norm(lab[:, None] - taken, axis=-1).min(axis=1)
        while len(chosen) < count:
            farthest = distances.argmax()
            chosen.append(candidates[farthest])
            distances = np.minimum(distances, np.linalg.norm(lab - lab[farthest], axis=-1))
    return np.array(chosen)


def _thinned(values: Floats) -> Floats:
    """Return a sample that is small enough to sort quickly, with the extremes."""
    if values.size <= _PERCENTILE_SAMPLE:
        return values
    chosen = np.random.default_rng(0).integers(values.size, size=_PERCENTILE_SAMPLE)
    return np.append(values[chosen], [values.min(), values.max()])
