"""Find the colour-map entry of each value, exactly as ``cmap(norm(values))`` would, but faster."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.colors import Colormap, Normalize

from .._base.types import Array
from .._norms.base import PlainNorm
from .._norms.classes import UNDER
from .._norms.ticks import is_radians
from .._norms.traits import traits


def color_table(
    cmap: Colormap, norm: Normalize, dtype: np.dtype[np.generic]
) -> tuple[Array, Callable[[Array], Array]]:
    """Return a table of float32 RGBA, and a function that gives each value's row in it.

    The rows are whole floats, and NaN for a missing value. The table includes the under and over
    colours only if they differ from the map's ends, because they cost two more passes.
    """
    if dtype.kind == "c" and not traits(norm).period:
        raise TypeError(
            "complex data needs norm=cyclic_norm(), which shows its angle; "
            "or pass its abs, real or imag part"
        )
    table = np.asarray(cmap(np.arange(-1, cmap.N + 1)), np.float32)  # from under to over
    extremes = table[0].tolist() != table[1].tolist() or table[-1].tolist() != table[-2].tolist()
    scale = 1 if has_classes(norm, dtype) and not isinstance(norm, PlainNorm) else cmap.N
    return table if extremes else table[1:-1], partial(_rows, norm, cmap.N, extremes, scale)


def has_classes(norm: Normalize, dtype: np.dtype[np.generic]) -> bool:
    """Tell whether a norm sorts values of this type into classes of one colour each."""
    sort = traits(norm)
    return sort.edges is not None or (sort.scale == "index" and dtype.kind in "biu")


def angle(values: Array, period: float) -> Array:
    """Return the angle of complex values in the unit that `period` implies."""
    turn = 360 if period == 180 else period
    if is_radians(period):
        turn = 2 * np.pi
    return np.asarray(np.angle(values).astype(np.float64) * (turn / (2 * np.pi)))


def _rows(norm: Normalize, count: int, extremes: bool, scale: int, values: Array) -> Array:
    """Return each value's row in a table of `count` colours, and of under and over if wanted."""
    rows = _normalized(norm, values, scale)
    if not extremes:
        return np.floor(rows.clip(0, count - 1, out=rows), out=rows)
    if scale == count:
        rows -= rows == count  # vmax itself is not over
    np.floor(rows, out=rows)
    rows += 1
    return rows.clip(0, count + 1, out=rows)


def _normalized(norm: Normalize, values: Array, scale: int) -> Array:
    """Return ``norm(values) * scale`` as a new plain array, NaN where it would be masked."""
    sort = traits(norm)
    if sort.period and values.dtype.kind == "c":
        values = angle(values, sort.period)
    if not norm.scaled() and sort.scale != "index":
        position: Array = np.full(values.shape, np.nan, np.float32)  # there was nothing to scale to
    elif type(norm) is Normalize and not norm.clip and norm.vmin < norm.vmax:  # type: ignore[operator]
        return _linear(values, float(norm.vmin), float(norm.vmax), scale)  # type: ignore[arg-type]
    elif isinstance(norm, PlainNorm) and not norm.clip:
        position = norm._position(values)
    else:
        masked = np.ma.asarray(norm(np.ma.masked_invalid(values.ravel())), np.float64)
        position = np.ma.filled(masked, np.nan).reshape(values.shape)
    # Zero has no logarithm, but it is a low value and not a missing one.
    if sort.scale == "log" and (low := values <= 0).any():
        position[low & (values > -np.inf)] = 0 if norm.clip else UNDER
    position *= scale
    return position


def _linear(values: Array, low: float, high: float, scale: int) -> Array:
    """Do `Normalize`'s arithmetic, to the bit, in float32 wherever that is the same."""

    def narrowest(number: float) -> Array:
        narrow = np.array([number], values.dtype)
        return narrow if narrow.item() == number else np.array([number])

    position = np.subtract(values, narrowest(low), out=np.empty(values.shape, values.dtype))
    if scale.bit_count() == 1:  # a power of two adds no rounding error, so one pass does for two
        return np.asarray(np.divide(position, narrowest((high - low) / scale), out=position))
    np.divide(position, narrowest(high - low), out=position)
    return np.asarray(np.multiply(position, scale, out=position))
