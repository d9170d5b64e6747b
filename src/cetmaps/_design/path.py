"""Sample a B-spline path through colour space, which is the first step in designing a map."""

import math

import numpy as np
import scipy

from .._base.types import Floats, Space
from ..color import lch_to_lab, srgb_to_lab

_MIN_SAMPLES = 4096  # 16 for each entry of a standard map, so straight lines can join them


def spline(points: Floats, degree: int, cyclic: bool) -> Floats:
    """Sample a uniform B-spline densely, with a sample on every knot.

    An open spline is clamped, so it starts and ends on its end points. A cyclic one is periodic,
    and its last sample repeats its first.
    """
    if cyclic:
        spans = len(points)
        points = np.take(points, np.arange(-1, spans + degree), axis=0, mode="wrap")
        # Centres each basis function on its point, so that the first has most weight at 0.
        knots = np.arange(len(points) + degree + 1) - 1 - (degree + 1) / 2
    else:
        degree = min(degree, len(points) - 1)
        spans = len(points) - degree
        knots = np.clip(np.arange(len(points) + degree + 1.0) - degree, 0, spans)
    # An even number, because the knots of a cyclic quadratic spline lie at the half-integers.
    per_span = 2 * math.ceil(_MIN_SAMPLES / (2 * spans))
    curve = scipy.interpolate.BSpline(knots, points, degree)
    return np.asarray(curve(np.arange(spans * per_span + 1) / per_span))


def lab_path(points: Floats, space: Space, degree: int, cyclic: bool) -> Floats:
    """Return dense CIELAB samples of the spline whose control points are given in `space`."""
    if space == "rgb":
        return srgb_to_lab(spline(points, degree, cyclic))
    if space == "lch":
        points = lch_to_lab(points)
    return spline(points, degree, cyclic)
