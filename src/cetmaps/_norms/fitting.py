"""Turn the arguments `norm`, `vmin`, `vmax` and `robust` into a norm that is fitted to values."""

import copy
from typing import Any

import numpy as np
from matplotlib.colorizer import Colorizer
from matplotlib.colors import Normalize
from matplotlib.scale import get_scale_names

from .._base.messages import check_number, warn
from .._base.types import Array, NormLike, Robust
from .cyclic import CyclicNorm
from .traits import traits

_ROBUST_PERCENTILES = (2.0, 98.0)  # as in xarray and seaborn


def fit(
    norm: NormLike,
    values: Array,
    vmin: float | None = None,
    vmax: float | None = None,
    robust: Robust | None = False,
) -> Normalize:
    """Return `norm` with the limits that are given, and those that it still lacks from `values`.

    `values` is a flat sample of finite numbers. As in matplotlib, the norm is scaled in place. It
    stays unscaled if no value lies on its scale. Limits that cannot be met raise a `ValueError`.
    """
    if vmin is not None and vmax is not None and vmin >= vmax:
        raise ValueError(f"vmin must be less than vmax, but they are {vmin:g} and {vmax:g}")
    norm, tails = as_norm(norm, vmin, vmax), percentiles(robust)
    if norm.scaled():
        return norm
    sort = traits(norm)
    if sort.scale == "log":
        values = values[values > 0]
    if not values.size:
        return norm
    low, high = robust_limits(values, tails)
    if sort.reference is None and sort.period is None:  # else a limit may lie on either side
        low, high = _limits_beside(norm, values, low, high)
    if type(norm) is Normalize:  # the usual case, which needs no more passes over the values
        norm.vmin = low if norm.vmin is None else norm.vmin
        norm.vmax = high if norm.vmax is None else norm.vmax
        return norm
    if tails and sort.scale == "equalized":  # tails that piled up at the ends would take colours
        values = np.r_[low, values[(values > low) & (values < high)], high]
    elif tails:
        values = values.astype(np.float64).clip(low, high)
    norm.autoscale_None(values)
    return norm


def percentiles(robust: Any) -> tuple[float, float] | None:
    """Return the two percentiles that a `robust` argument stands for, or None if it is off."""
    if robust is None or isinstance(robust, bool | np.bool_):
        return _ROBUST_PERCENTILES if robust else None
    pair = robust if np.ndim(robust) else (robust, 100 - check_number("robust", robust))
    if len(pair) != 2 or not 0 <= pair[0] < pair[1] <= 100:
        raise ValueError(
            "robust must be True, a percentile below 50 or a rising pair of percentiles, "
            f"but is {robust!r}"
        )
    return float(pair[0]), float(pair[1])


def robust_limits(values: Array, tails: tuple[float, float] | None) -> tuple[float, float]:
    """Return the two percentiles `tails` of finite values, or else their extremes."""
    if tails:
        low, high = np.percentile(values.astype(np.float64), tails, overwrite_input=True)
        if low < high:  # otherwise the data is sparse, and all there is to see is in the tails
            return float(low), float(high)
    return float(values.min()), float(values.max())


def _limits_beside(norm: Normalize, values: Array, low: float, high: float) -> tuple[float, float]:
    """Widen robust limits that would cross the one limit that `norm` has. Raise if none can do."""
    if norm.vmin is not None and norm.vmin >= high and norm.vmin > (high := float(values.max())):
        raise ValueError(
            f"vmin={norm.vmin:g} lies above all values, which reach {high:g}; "
            "lower it, or give vmax too"
        )
    if norm.vmax is not None and norm.vmax <= low and norm.vmax < (low := float(values.min())):
        raise ValueError(
            f"vmax={norm.vmax:g} lies below all values, which begin at {low:g}; "
            "raise it, or give vmin too"
        )
    return low, high


def as_norm(norm: NormLike, vmin: float | None = None, vmax: float | None = None) -> Normalize:
    """Return the norm that the arguments stand for.

    The limits fill in those that the norm lacks. If they contradict it, they are set on a copy.
    """
    given = {"vmin": vmin, "vmax": vmax}
    limits = {name: check_number(name, limit) for name, limit in given.items() if limit is not None}
    if norm is None:
        return Normalize(**limits)  # type: ignore[arg-type]
    if isinstance(norm, str) and norm in get_scale_names():
        norm = Colorizer(norm=norm).norm  # type: ignore[assignment]
    if not isinstance(norm, Normalize):
        raise TypeError(
            "norm must be a matplotlib norm, such as diverging_norm(0), or the name of a scale, "
            f'such as "log", but is {norm!r}'
        )
    if not limits:
        return norm
    sort = traits(norm)
    if sort.period or sort.scale == "index":
        warn(f"a {type(norm).__name__} has no limits, so leave out {' and '.join(limits)}")
        return norm
    conflicts = [name for name in limits if getattr(norm, name) not in (None, limits[name])]
    limited = copy.deepcopy(norm) if conflicts else norm
    for name, limit in limits.items():
        if sort.scale == "log" and limit <= 0:
            raise ValueError(f"{name} must be positive on the log scale, but got {limit:g}")
        setattr(limited, name, limit)
    for name in conflicts:
        if sort.edges is not None and np.array_equal(sort.edges, traits(limited).edges):  # type: ignore[arg-type]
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
