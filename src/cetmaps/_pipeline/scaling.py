"""Turn the `norm`, `vmin` and `vmax` arguments into a norm, and scale it to a grid's statistics."""

import copy

import numpy as np
from matplotlib.colorizer import Colorizer
from matplotlib.colors import BoundaryNorm, LogNorm, NoNorm, Normalize
from matplotlib.scale import get_scale_names

from .._base.messages import warn
from .._base.types import Array, NormLike
from .._norms.cyclic import CyclicNorm
from .._norms.equalized import EqualizedNorm
from .statistics import RANGE, SAMPLE, Needs, Statistics


def as_norm(norm: NormLike, vmin: float | None = None, vmax: float | None = None) -> Normalize:
    """Return the norm that the arguments stand for.

    The limits fill in those that the norm lacks. If they contradict it, they are set on a copy.
    """
    if norm is None:
        return Normalize(vmin, vmax)
    if isinstance(norm, str) and norm in get_scale_names():
        norm = Colorizer(norm=norm).norm  # type: ignore[assignment]
    if not isinstance(norm, Normalize):
        raise TypeError(
            "norm must be a matplotlib norm, such as diverging_norm(0), or the name of a scale, "
            f'such as "log", but is {norm!r}'
        )
    limits = {name: limit for name, limit in [("vmin", vmin), ("vmax", vmax)] if limit is not None}
    if limits and isinstance(norm, CyclicNorm | NoNorm):
        warn(f"a {type(norm).__name__} has no limits, so leave out {' and '.join(limits)}")
        return norm
    conflicts = [name for name in limits if getattr(norm, name) not in (None, limits[name])]
    limited = copy.deepcopy(norm) if conflicts else norm
    for name, limit in limits.items():
        setattr(limited, name, float(limit))  # our norms would take a NumPy scalar for the data's
    for name in conflicts:
        if isinstance(norm, BoundaryNorm) and np.array_equal(norm.boundaries, limited.boundaries):  # type: ignore[attr-defined]
            outcome = "has no effect, because the edges of the norm's classes are fixed"
        else:
            outcome = f"takes the place of the norm's own {name}, {getattr(norm, name):g}"
        warn(f"{name}={limits[name]:g} {outcome}; give the limits to the norm alone")
    return limited


def as_cyclic_norm(norm: NormLike) -> CyclicNorm:
    """Return the norm that the `norm` argument of a cyclic picture stands for."""
    if norm is not None and not isinstance(norm, CyclicNorm):
        raise TypeError(f"norm must come from cyclic_norm(period), but is {norm!r}")
    return CyclicNorm() if norm is None else norm


def needs_of(norm: Normalize, robust: bool = False) -> Needs:
    """Return the statistics that are needed to scale `norm`."""
    by_range = type(norm) is Normalize or not getattr(norm, "_needs_sample", True)
    if norm.scaled() or isinstance(norm, CyclicNorm) or (by_range and not robust):
        return RANGE
    return SAMPLE


def autoscale(
    norm: Normalize, statistics: Statistics, robust: tuple[float, float] | None = None
) -> None:
    """Scale `norm` as it would scale itself to the data, cut to any `robust` percentiles."""
    if norm.scaled():
        return
    if type(norm) is Normalize and not robust:  # the usual case, which needs no arrays
        if statistics.low <= statistics.high:
            norm.vmin = statistics.low if norm.vmin is None else norm.vmin
            norm.vmax = statistics.high if norm.vmax is None else norm.vmax
        return
    values = statistics.values
    if isinstance(norm, LogNorm) or type(norm).__name__ == "LogScaleNorm":
        values = values[values > 0]
    if not values.size:
        return
    if robust:
        values = _without_tails(values, robust, drop=isinstance(norm, EqualizedNorm))
    norm.autoscale_None(values)


def _without_tails(values: Array, percentiles: tuple[float, float], drop: bool) -> Array:
    """Clip values to two percentiles, or `drop` those beyond, so that none pile up at the ends."""
    low, high = np.percentile(values, percentiles)
    if low == high:  # all that there is to see lies in the tails
        return values
    if drop:
        return np.concatenate([[low], values[(values > low) & (values < high)], [high]])
    return values.clip(low, high)
