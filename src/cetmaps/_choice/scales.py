"""The map and the fitted norm of each kind of field."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap, LogNorm, Normalize, to_rgba
from matplotlib.ticker import MaxNLocator

from .._base.messages import warn
from .._base.types import Floats
from .._norms.base import extend_for
from .._norms.cyclic import CyclicNorm
from .._norms.diverging import DivergingNorm
from .._norms.fitting import fit
from .._norms.logarithmic import LogNormWithUnder
from .._norms.rounding import round_to_digits
from .._norms.stepped import StepNorm
from .._norms.ticks import decimal_label
from .._norms.traits import traits
from .._pipeline.images import PHASE, TERRAIN
from .._raster import values as tests
from . import kinds, maps
from .field import Field
from .heights import height_colors
from .request import Request

_WET = re.compile(r"\b(precip|prcp|pr\b|rain|moist|humid|wet)")
_FEW = 20  # whole numbers get a step each, if they are no more than this
_LONGEST_LIST = 20  # matplotlib's qualitative maps are lists of up to this many colours
_CONTOUR_EDGES, _SECTORS = 11, 12  # more steps of one map are hard to tell apart
_TAIL = 1.0  # the percentage of cells that is clipped at a long tail
_LONG_TAIL = 1.5  # a range that the tails stretch by this factor washes out the rest
_WIDEST_RATIO = 1e9  # of a log scale; the tail of a bell curve would else take all colours
_CROWDED = 0.08  # if half of the cells lie in this part of the clipped range, it cannot be linear


def scale_of(
    field: Field, verdict: kinds.Verdict, request: Request, shaded: bool
) -> tuple[Any, Normalize]:
    """Return the map, as `maps.build` takes it, and the fitted norm."""
    kind = verdict.kind
    if kind == "classes":
        return _classes(field, request)
    if isinstance(request.cmap, Mapping):
        raise ValueError(f'cmap is a dict, which colours classes, but the kind is "{kind}"')
    if kind == "angle":
        return request.cmap or PHASE, _angle_norm(field, verdict, request)
    request.refuse(kind, "period")

    linear: Any = maps.LINEAR_SHADED if shaded else maps.LINEAR
    if kind == "height" or request.map_kind == "hinged":
        cmap, norm = height_colors(field, request)
    elif kind == "anomaly":
        diverging = maps.DIVERGING_SHADED if shaded else maps.DIVERGING
        cmap = maps.DRY_WET if field.is_called(_WET) and not shaded else diverging
        norm = anomaly_norm(field, request)
    else:
        cmap, norm = linear, _magnitude_norm(field, request)

    if request.norm is None:
        is_level = field.sample.size and field.values[0] == field.values[-1] and field.is_whole
        if is_level and traits(norm).reference is None and not request.limited:
            norm = _steps(field.values[:1])  # any range about one value would be invented
        norm = _fitted(norm, field, request)
        return request.cmap or cmap, _stepped(norm, field, request)
    own = _fitted(request.norm, field, request)
    # The map's centre, or its coast, must not land on some other value.
    reference = traits(norm).reference
    if reference is not None and traits(own).reference is None and own.scaled():
        is_centered = np.ma.filled(abs(own(reference) - 0.5) < 0.002, False)
        if not is_centered:
            cmap = TERRAIN if kind == "height" else linear
    if type(own) is LogNorm and field.values[0] <= 0:  # it would hide those cells as missing
        own = LogNormWithUnder(own.vmin, own.vmax, own.clip)
    return request.cmap or cmap, _stepped(own, field, request)


def _fitted(norm: Any, field: Field, request: Request) -> Normalize:
    """Return a norm with the limits that are asked for, and the others from the values."""
    values, (low, high) = field.sample, request.limits
    is_ours = request.norm is None and request.robust is None
    if is_ours and values.size and low < field.inliers[-1] and field.inliers[0] < high:
        values = field.inliers
    return fit(norm, values, request.vmin, request.vmax, request.robust)


def _magnitude_norm(field: Field, request: Request) -> Normalize:
    """Return steps for a few whole numbers. A long tail is clipped, or gets a log scale."""
    if request.reference is not None:
        return anomaly_norm(field, request)
    if request.limited or not field.sample.size:
        return Normalize()
    values = field.inliers
    may_step = field.is_whole and not request.given("kind", "levels", "contourf")
    codes = field.codes(_FEW) if may_step and tests.are_whole(tests.bulk(values)) else None
    if codes is not None:
        return _steps(codes)

    above_floor = values[values > values[0]]  # dry cells would hide the spread of the rain
    if above_floor.size < 100 / _TAIL:
        return Normalize()
    first, (median, last) = np.percentile(values, _TAIL), np.percentile(above_floor, [50, 99])
    positive = field.values[field.values > 0]
    # Beside many zeros, as in rainfall, it takes twice the decades to be worth a log scale.
    few_zeros = positive.size > (1 - tests.MANY) * field.values.size
    is_crowded = 0 < median < _CROWDED ** (1 if few_zeros else 2) * last
    if is_crowded and np.mean(values < 0) < tests.MANY and request.levels is None:
        low, high = positive[tests.inliers(np.log(positive))][[0, -1]]
        first = np.percentile(positive, _TAIL)
        return LogNormWithUnder(max(first if first > 10 * low else low, high / _WIDEST_RATIO), high)
    low, high = values[[0, -1]]
    if 0 < _LONG_TAIL * (last - first) < high - low:
        # A short tail keeps its true end, and needs no arrow.
        low = first if first - low > (last - first) / 4 else low
        high = last if high - last > (last - first) / 4 else high
    return Normalize(low, high)


def _steps(values: Floats) -> StepNorm:
    """Return a norm with one step for each of a few values."""
    return StepNorm.of_codes(values, [decimal_label(value, 8) for value in values])


def anomaly_norm(field: Field, request: Request) -> Normalize:
    """Return a norm about the centre. Long tails are clipped, or else compressed."""
    center = request.reference or 0.0
    for name in request.given("vmin", "vmax"):
        if (getattr(request, name) - center) * (1 if name == "vmin" else -1) > 0:
            raise ValueError(
                f"{name}={getattr(request, name):g} lies on the wrong side of the centre, "
                f'{center:g}; change it or center, or pass kind="magnitude"'
            )
    distances = np.abs(field.values - center)
    distances = distances[distances > 0]
    if request.limited or distances.size < 100 / _TAIL:
        return DivergingNorm(center, symmetric=len(request.given("vmin", "vmax")) < 2)
    median, far = np.percentile(distances, [50, 100 - _TAIL])
    if median < _CROWDED * far and request.levels is None:
        width = round_to_digits(max(median, far / 100), 1)
        kept = field.values[tests.inliers(np.arcsinh((field.values - center) / width))]
        farthest = np.abs(kept - center).max()
        return DivergingNorm(center, farthest, scale="asinh", linear_width=width)
    if np.abs(field.inliers - center).max() > _LONG_TAIL * far:
        return DivergingNorm(center, round_to_digits(far, 2))
    return DivergingNorm(center)


def _stepped(norm: Any, field: Field, request: Request) -> Any:
    """Cut a fitted norm into any `levels`: these edges, or about this many, as in xarray."""
    edges, own = request.levels, traits(norm)
    if not (edges or request.contourf) or own.edges is not None:
        return norm
    if not isinstance(edges, tuple):
        if not norm.scaled():
            return norm
        if not edges:
            edges = round_levels(norm, _CONTOUR_EDGES)
        elif np.isfinite(request.limits).all():
            edges = np.linspace(*request.limits, edges)
        else:
            edges = MaxNLocator(edges - 1).tick_values(norm.vmin, norm.vmax)
    elif limits := request.given("vmin", "vmax"):
        warn(f"levels lists the edges, which are the limits too; leave out {' and '.join(limits)}")
    needed = extend_for(field.values[0] < edges[0], field.values[-1] > edges[-1])
    extend = request.extend or needed
    if needed != "neither" and extend not in (needed, "both") and field.sample.size:
        warn(f'values lie beyond the levels, and are not on the key; pass extend="{needed}"')
    if own.reference is None:
        return StepNorm(edges, extend)
    return DivergingNorm(own.reference, levels=list(edges), symmetric=own.symmetric, extend=extend)


def round_levels(norm: Any, count: int) -> Floats:
    """Return about `count` round values that are evenly spread over a fitted norm's scale."""
    own = traits(norm)
    if own.period:
        return own.start + own.period * np.arange(count) / count
    if own.scale == "linear":
        locator = MaxNLocator(round(1.25 * count), steps=[1, 2, 2.5, 5, 10])  # it rounds down
        return np.asarray(locator.tick_values(norm.vmin, norm.vmax))
    # An odd number of places has one at the centre, where any reference lies.
    found, reference = norm.inverse(np.linspace(0, 1, count | 1)), own.reference or 0
    for digits in range(1, 9):
        levels = reference + np.array([round_to_digits(v - reference, digits) for v in found])
        if (np.diff(levels) > 0).all():
            break
    return np.asarray(levels)


def _angle_norm(field: Field, verdict: kinds.Verdict, request: Request) -> Normalize:
    """Return a cyclic norm, which begins half a period below zero for signed angles."""
    request.refuse("angle", "center")
    if request.kind:
        request.refuse("angle", "vmin", "vmax", "robust")
    if request.norm is not None:
        return _fitted(request.norm, field, request)
    period = request.period or verdict.period or kinds.wrapping_period(field)
    if not period and tests.are_whole(field.values):  # such as a phase in bytes
        period = kinds.wrapping_period(field, np.ptp(field.values) + 1)
    period = period or kinds.full_turn(field)
    if not request.spans(period):
        raise ValueError(f"vmin and vmax must be one period apart, which is {period:g}")
    is_signed = tests.bulk(field.values)[0] < -0.01 * period
    start = (-period / 2 if is_signed else 0) if request.vmin is None else request.vmin
    sectors = request.levels or (_SECTORS if request.contourf else None)
    return CyclicNorm(period, start=start, levels=sectors).fit()


def _classes(field: Field, request: Request) -> tuple[Any, Normalize]:
    """Return a colour for each code: the caller's, the file's, or our own."""
    request.refuse("classes", "norm", "vmin", "vmax", "robust", "levels", "center", "period")
    request.refuse("classes", "contourf")
    cmap, table = request.cmap, field.color_table
    codes = class_codes(field)
    # A declared class keeps its colour in a map that lacks some of the others.
    known: Floats = np.union1d(codes, field.flags) if codes.size else np.zeros(1)
    if isinstance(cmap, Mapping):
        if lacking := [f"{code:.12g}" for code in codes if code not in cmap]:
            raise ValueError(f"cmap has no colour for the codes {', '.join(lacking)}")
        known = np.union1d(codes, list(cmap))
        colors = np.array([to_rgba(cmap[code]) for code in known])
    elif cmap is not None:
        if len(known) > cmap.N:
            raise ValueError(f"cmap has {cmap.N} colours, but there are {len(known)} classes")
        is_list = max(_LONGEST_LIST, len(known)) >= cmap.N
        colors = cmap(np.arange(len(known)) if is_list else np.linspace(0, 1, len(known)))
    elif codes.size and codes[0] >= 0 and codes[-1] < len(table):
        known, colors = codes, table[codes.astype(int)]
    else:
        colors = maps.distinct_colors(len(known))
    labels = [field.meaning(code) for code in known]
    return ListedColormap(colors, "classes"), StepNorm.of_codes(known, labels)


def class_codes(field: Field) -> Floats:
    """Return the codes that occur in a field of classes."""
    most = max(kinds.MOST_CLASSES, len(field.color_table))
    if (codes := field.codes(most)) is None:
        raise ValueError(
            f"classes can number up to {most}, but data has more distinct values; "
            'use kind="magnitude", with levels= for steps of colour'
        )
    return codes
