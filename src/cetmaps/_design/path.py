"""B-spline paths through colour space."""

import numpy as np
import scipy

from .._types import Floats, Space
from ..color import lch_to_lab, srgb_to_lab

_SAMPLES = 4096


def spline(points: Floats, degree: int, cyclic: bool) -> Floats:
    """Sample a B-spline densely, on every knot too. A cyclic one ends where it starts."""
    if cyclic:
        spans = len(points)
        points = np.take(points, np.arange(-1, spans + degree), axis=0, mode="wrap")
        # Centres each basis function on its point, so that the first has most weight at 0.
        knots = np.arange(len(points) + degree + 1) - 1 - (degree + 1) / 2
    else:
        degree = min(degree, len(points) - 1)
        spans = len(points) - degree
        knots = np.clip(np.arange(len(points) + degree + 1.0) - degree, 0, spans)
    per_span = 2 * -(-_SAMPLES // (2 * spans))
    curve = scipy.interpolate.BSpline(knots, points, degree)
    return np.asarray(curve(np.arange(spans * per_span + 1) / per_span))


def lab_path(points: Floats, space: Space, degree: int, cyclic: bool) -> Floats:
    """Sample in CIELAB the path whose control points are given in `space`."""
    path = spline(lch_to_lab(points) if space == "lch" else points, degree, cyclic)
    return srgb_to_lab(path) if space == "rgb" else path
