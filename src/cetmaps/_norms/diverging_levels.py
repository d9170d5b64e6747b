"""Choose the edges of a diverging norm's classes from their count."""

import numpy as np

from .._base.types import Floats
from .diverging_range import HIGH, LOW, DivergingRange
from .rounding import round_up, shortest, tidy

_MOST_GROWTH = 1.5  # the factor by which rounding may widen the classes
_ASINH_SLACK = 1 / 5  # the share of its class's width by which an inner asinh edge may move
_ROUNDING_ERROR = 1e-9  # as a share of one side's range


def class_edges(limits: DivergingRange, count: int) -> Floats:
    """Return the edges of `count` classes that are equally wide on the range's scale.

    With an odd count the reference lies inside the middle class. Where the limits came from the
    data, the classes are widened until their edges are round. Given limits are kept exactly.
    """
    may_widen = [limit is None for limit in limits.given]
    if limits.symmetric:
        may_widen = [all(may_widen)] * 2
    low, high = (_outward_edges(limits, count, side, may_widen[side]) for side in (LOW, HIGH))
    if count % 2 == 0:
        high = high[1:]  # both sides begin with the reference
    return np.array([*low[::-1], *high])


def _outward_edges(limits: DivergingRange, count: int, side: int, may_widen: bool) -> list[float]:
    """Return the edges of one side, from the reference outwards."""
    sign = 1 if side == HIGH else -1
    half_classes = np.arange(count % 2, count + 1, 2)
    # All edges are multiples of one step: half a class for an odd count, else a whole class.
    halves_per_step = 1 if count % 2 else 2
    step = limits.reaches()[side] * halves_per_step / count
    if may_widen:
        step = _round_step(step, count, limits.scale)
    edges = limits.value_at(sign * step * half_classes / halves_per_step)
    if limits.scale == "asinh":
        distances = _round_distances(np.abs(edges - limits.reference), may_widen)
        edges = limits.reference + sign * distances
    tidied = [tidy(edge) for edge in edges]

    # The data's extreme must not fall off the end by a rounding error.
    limit = limits.limit(side)
    error = _ROUNDING_ERROR * abs(edges[-1] - limits.reference)
    if limit is not None and 0 < sign * (limit - tidied[-1]) < error:
        tidied[-1] = limit
    return tidied


def _round_step(step: float, count: int, scale: str) -> float:
    """Round a step up, but not so far that the outermost class would hold no data."""
    growth = _MOST_GROWTH
    if count > 2:
        growth = min(count / (count - 2), growth)
    if scale == "linear":
        return round_up(step, step * growth)
    if scale == "log":
        return float(np.log(round_up(np.exp(step), np.exp(step * growth))))
    return step


def _round_distances(distances: Floats, may_widen: bool) -> Floats:
    """Round each edge by itself. On the asinh scale no common step makes them all round."""
    widths = np.diff(distances, prepend=0)
    pairs = zip(distances[:-1], widths[:-1], strict=True)
    inner = [shortest(distance, width * _ASINH_SLACK) for distance, width in pairs]
    last = distances[-1]
    if may_widen:
        last = round_up(last, last + widths[-1] / 2)
    return np.array([*inner, last])
