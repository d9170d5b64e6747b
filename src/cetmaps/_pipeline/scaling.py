"""From values to the entries of a map, through any matplotlib norm."""

import numpy as np
from matplotlib.colors import BoundaryNorm, Colormap, LogNorm, NoNorm, Normalize

from .._catalog.lookup import entries
from .._norms.base import PlainNorm
from .._norms.cyclic import CyclicNorm
from .._norms.equalized import EqualizedNorm
from .._norms.ticks import is_radians
from .._types import Array
from .statistics import Need, Survey


class Scale:
    """A map and a norm, applied to tiles as ``cmap(norm(values))`` would be."""

    def __init__(self, cmap: Colormap, norm: Normalize | None, dtype: np.dtype[np.generic]) -> None:
        self.norm = as_norm(norm)
        if dtype.kind == "c" and not isinstance(self.norm, CyclicNorm):
            raise TypeError(
                "complex data needs norm=cyclic_norm(), which shows its angle; "
                "or pass its abs, real or imag part"
            )
        self._count = cmap.N
        self.stepped = isinstance(self.norm, BoundaryNorm) or (
            isinstance(self.norm, NoNorm) and dtype.kind in "biu"
        )
        self._gives_indices = self.stepped and not isinstance(self.norm, PlainNorm)
        colors = entries(cmap)
        under, over = cmap.get_under(), cmap.get_over()
        self._has_extremes = bool((under != colors[0]).any() or (over != colors[-1]).any())
        self.colors = np.vstack([under, colors, over]) if self._has_extremes else colors

    def limit(self, vmin: float | None, vmax: float | None) -> None:
        """Set those limits of the norm that are given."""
        for name, limit in ("vmin", vmin), ("vmax", vmax):
            if limit is not None:
                setattr(self.norm, name, limit)

    def index(self, values: Array) -> Array:
        """Return the row of `colors` for each value, as a whole float; NaN if it has none."""
        index = self._position(values)
        if not self._gives_indices:
            index *= self._count
            if self._has_extremes:
                index -= index == self._count  # vmax itself is not over
        if self._has_extremes:
            np.floor(index, out=index)
            index += 1
            return index.clip(0, self._count + 1, out=index)
        return np.floor(index.clip(0, self._count - 1, out=index), out=index)

    def _position(self, values: Array) -> Array:
        norm = self.norm
        if isinstance(norm, CyclicNorm) and values.dtype.kind == "c":
            values = angle(values, norm.period)
        if not norm.scaled() and not isinstance(norm, NoNorm):
            return np.full(values.shape, np.nan, np.float32)  # there was nothing to scale to
        if isinstance(norm, PlainNorm) and not norm.clip:
            return norm._position(values)
        if type(norm) is Normalize and not norm.clip and norm.vmin < norm.vmax:  # type: ignore[operator]
            return _linear(values, float(norm.vmin), float(norm.vmax))  # type: ignore[arg-type]
        position = np.ma.asarray(norm(np.ma.masked_invalid(values.ravel())), np.float64)
        return np.asarray(np.ma.filled(position, np.nan)).reshape(values.shape)


def as_norm(norm: Normalize | None) -> Normalize:
    """Return the norm that a `norm` argument stands for."""
    if norm is not None and not isinstance(norm, Normalize):
        raise TypeError(
            "norm must be a matplotlib norm, such as diverging_norm(0) or LogNorm(), "
            f"but is {norm!r}"
        )
    return Normalize() if norm is None else norm


def as_cyclic_norm(norm: Normalize | None) -> CyclicNorm:
    """Return the norm that the `norm` argument of a cyclic picture stands for."""
    if norm is not None and not isinstance(norm, CyclicNorm):
        raise TypeError(f"norm must come from cyclic_norm(period), but is {norm!r}")
    return CyclicNorm() if norm is None else norm


def need_of(norm: Normalize, robust: bool = False) -> Need:
    """Return what must be known of the data to scale `norm`."""
    by_range = type(norm) is Normalize or not getattr(norm, "_needs_sample", True)
    if norm.scaled() or isinstance(norm, CyclicNorm) or (by_range and not robust):
        return Need.RANGE
    return Need.SAMPLE | Need.LEAST_POSITIVE


def autoscale(norm: Normalize, survey: Survey, robust: tuple[float, float] | None = None) -> None:
    """Scale `norm` as it would scale itself to the surveyed data, cut to any percentiles."""
    values = survey.values
    if isinstance(norm, LogNorm):
        values = values[values > 0]
    if values.size and not norm.scaled():
        low, high = np.percentile(values, robust) if robust else (0, 0)
        if low < high:  # else all that there is to see lies in the tails
            inside = np.r_[low, values[(values > low) & (values < high)], high]
            values = inside if isinstance(norm, EqualizedNorm) else values.clip(low, high)
        norm.autoscale_None(values)


def angle(values: Array, period: float) -> Array:
    """Return the angle of complex values in the unit that `period` implies."""
    turn = 2 * np.pi if is_radians(period) else 360 if period == 180 else period
    return np.asarray(np.angle(values).astype(np.float64) * (turn / (2 * np.pi)))


def _linear(values: Array, low: float, high: float) -> Array:
    """Do `Normalize`'s arithmetic, to the bit, in float32 wherever that is the same."""

    def narrowest(number: float) -> Array:
        narrow = np.array([number], values.dtype)
        return narrow if float(narrow[0]) == number else np.array([number])

    position = np.subtract(values, narrowest(low), out=np.empty(values.shape, values.dtype))
    return np.asarray(np.divide(position, narrowest(high - low), out=position))
