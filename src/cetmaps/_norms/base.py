"""What our norms share."""

from typing import Any, Self

import numpy as np
from matplotlib.colors import Normalize

from .._messages import check_number
from .._types import Array, Floats


class PlainNorm(Normalize):
    """A norm that is a function of plain arrays, with matplotlib's masks and scalars around it."""

    def __init__(self) -> None:
        Normalize.__init__(self)  # not super(), which may be BoundaryNorm

    def fit(self, *arrays: Any) -> Self:
        """Scale the norm to several grids together, and return it.

        They may be of any kind that `cetmaps.colorize` takes; lazy ones are read chunk by chunk.
        Limits that you gave stay, and those from earlier data are replaced.
        """
        # The one import that points up the layers: only they know what a grid declares.
        from .._pipeline.blocks import pooled_sample

        values = pooled_sample(arrays)
        with self.callbacks.blocked():
            self._forget()
            self.autoscale_None(values)
        self._changed()  # type: ignore[attr-defined]
        return self

    def _forget(self) -> None:
        """Drop what was learnt from data."""

    def _position(self, values: Array) -> Floats:
        """Return a new array of positions on the map, NaN where there is none."""
        raise NotImplementedError

    def __call__(self, value: Any, clip: bool | None = None) -> Any:
        """Return the position of each value on the map, masked where it is missing."""
        data = np.ma.atleast_1d(np.ma.asarray(value))
        if data.dtype.kind == "c":
            raise TypeError("a norm takes real values, but got complex ones; pass np.angle or abs")
        if not self.scaled():
            self.autoscale_None(data)
        with np.errstate(invalid="ignore", over="ignore"):
            position = self._position(data.data)
        if self.clip if clip is None else clip:
            position = np.clip(position, 0, 1)
        result = np.ma.array(position, mask=np.ma.getmaskarray(data) | np.isnan(position))
        return result if np.ndim(value) else result[0]


def finite_values(data: Any) -> Floats:
    """Return the values that are neither masked, NaN nor infinite, in float64."""
    values = np.ma.asarray(data).compressed().astype(np.float64)
    return np.asarray(values[np.isfinite(values)])


def percentiles(robust: Any) -> tuple[float, float] | None:
    """Return the two percentiles that a `robust` argument stands for."""
    if robust is None or isinstance(robust, bool | np.bool_):
        return (2.0, 98.0) if robust else None
    pair = robust if np.ndim(robust) else (robust, 100 - check_number("robust", robust))
    if len(pair) != 2 or not 0 <= pair[0] < pair[1] <= 100:
        raise ValueError(
            "robust must be True, a percentile below 50 or a rising pair of percentiles, "
            f"but is {robust!r}"
        )
    return float(pair[0]), float(pair[1])


def limit(name: str, value: Any) -> float | None:
    """Return a limit as a number, or None if it is not set."""
    return None if value is None else check_number(name, value)


def extended(at: Any, x: Floats, y: Floats, slope: float) -> Any:
    """Interpolate, and go on past the ends with `slope`."""
    at = np.asarray(at, dtype=float)
    return np.interp(at, x, y) + slope * (at - at.clip(x[0], x[-1]))
