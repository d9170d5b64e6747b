"""What our norms share."""

from typing import Any

import numpy as np
from matplotlib.colors import Normalize

from .._types import Array, Floats


class PlainNorm(Normalize):
    """A norm that is a function of plain arrays, with matplotlib's masks and scalars around it."""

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
