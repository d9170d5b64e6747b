"""Find the colour-map entry of each value, exactly as ``cmap(norm(values))`` would, but faster."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.colors import BoundaryNorm, Colormap, NoNorm, Normalize

from .._catalog.lookup import entries
from .._norms.base import PlainNorm
from .._norms.cyclic import CyclicNorm
from .._norms.ticks import is_radians
from .._types import Array


def color_table(
    cmap: Colormap, norm: Normalize, dtype: np.dtype[np.generic]
) -> tuple[Array, Callable[[Array], Array]]:
    """Return a table of float32 RGBA, and a function that gives each value's row in it.

    The rows are whole floats, and NaN for a missing value. The table includes the under and over
    colours only if they differ from the map's ends, because they cost two more passes.
    """
    if dtype.kind == "c" and not isinstance(norm, CyclicNorm):
        raise TypeError(
            "complex data needs norm=cyclic_norm(), which shows its angle; "
            "or pass its abs, real or imag part"
        )
    colors, under, over = entries(cmap), cmap.get_under(), cmap.get_over()
    extremes = bool((under != colors[0]).any() or (over != colors[-1]).any())
    gives_rows = has_classes(norm, dtype) and not isinstance(norm, PlainNorm)
    table = np.vstack([under, colors, over]) if extremes else colors
    return table.astype(np.float32), partial(_rows, norm, cmap.N, extremes, gives_rows)


def has_classes(norm: Normalize, dtype: np.dtype[np.generic]) -> bool:
    """Tell whether a norm sorts values of this type into classes of one colour each."""
    return isinstance(norm, BoundaryNorm) or (isinstance(norm, NoNorm) and dtype.kind in "biu")


def angle(values: Array, period: float) -> Array:
    """Return the angle of complex values in the unit that `period` implies."""
    turn = 360 if period == 180 else period
    if is_radians(period):
        turn = 2 * np.pi
    return np.asarray(np.angle(values).astype(np.float64) * (turn / (2 * np.pi)))


def _rows(norm: Normalize, count: int, extremes: bool, gives_rows: bool, values: Array) -> Array:
    rows = _normalized(norm, values)
    if not gives_rows:
        rows *= count
        if extremes:
            rows -= rows == count  # vmax itself is not over
    if extremes:
        np.floor(rows, out=rows)
        rows += 1
        return rows.clip(0, count + 1, out=rows)
    return np.floor(rows.clip(0, count - 1, out=rows), out=rows)


def _normalized(norm: Normalize, values: Array) -> Array:
    """Return ``norm(values)`` as a new plain array, NaN where it would be masked."""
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


def _linear(values: Array, low: float, high: float) -> Array:
    """Do `Normalize`'s arithmetic, to the bit, in float32 wherever that is the same."""

    def narrowest(number: float) -> Array:
        narrow = np.array([number], values.dtype)
        return narrow if float(narrow[0]) == number else np.array([number])

    position = np.subtract(values, narrowest(low), out=np.empty(values.shape, values.dtype))
    return np.asarray(np.divide(position, narrowest(high - low), out=position))
