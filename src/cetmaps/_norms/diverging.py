"""A norm that keeps a reference value at the centre of the map."""

from typing import Any

import numpy as np
from matplotlib.scale import LinearScale

from .._messages import check_number, check_positive
from .._types import Array, Floats
from .base import PlainNorm, finite_values, percentiles

_Limits = tuple[float | None, float | None]


def diverging_norm(
    reference: float = 0.0,
    halfrange: float | None = None,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    symmetric: bool = True,
    robust: bool | float | tuple[float, float] = False,
) -> "DivergingNorm":
    """Return a norm that puts `reference` at the centre of a diverging map, and keeps it there.

    Parameters
    ----------
    reference : float
        The value that gets the map's central colour.
    halfrange : float, optional
        The distance from `reference` to both ends of the map.
    vmin, vmax : float, optional
        The limits, in place of `halfrange`. By default they come from the data.
    symmetric : bool
        If true, equal distances from `reference` get equal colour distances, and the
        limit that lies farther away sets the scale. If false, each side fills its half of
        the map, and a side with no data mirrors the other.
    robust : bool, float or pair of floats
        Scale to percentiles of the data: 2 and 98 for True, p and 100 - p for a number.

    Examples
    --------
    >>> diverging_norm(0)([-1, 0, 4]).tolist()
    [0.375, 0.5, 1.0]
    >>> diverging_norm(0, symmetric=False)([-1, 0, 4]).tolist()
    [0.0, 0.5, 1.0]
    """
    return DivergingNorm(
        reference, halfrange, vmin=vmin, vmax=vmax, symmetric=symmetric, robust=robust
    )


class DivergingNorm(PlainNorm):
    """The norm that `diverging_norm` returns. It takes the same arguments."""

    __module__ = "cetmaps"  # pickles then outlive any move of this file

    def __init__(
        self,
        reference: float = 0.0,
        halfrange: float | None = None,
        *,
        vmin: float | None = None,
        vmax: float | None = None,
        symmetric: bool = True,
        robust: bool | float | tuple[float, float] = False,
    ) -> None:
        super().__init__()
        self._reference = check_number("reference", reference)
        self._symmetric = bool(symmetric)
        self._percentiles = percentiles(robust)
        # The limits that were set, and those found in the data. vmin and vmax follow from both.
        self._asked: _Limits = (_limit("vmin", vmin), _limit("vmax", vmax))
        self._found: _Limits = (None, None)
        self._before_echo: _Limits | None = None
        # Without a scale a colorbar would bend its axis to follow two slopes.
        self._scale = LinearScale(None)

        low, high = self._asked
        if halfrange is not None:
            if (low, high) != (None, None):
                raise ValueError("give either halfrange or vmin and vmax, not both")
            self.halfrange = halfrange
        elif low is not None and high is not None and low > high:
            raise ValueError(f"vmin must not exceed vmax, but they are {low:g} and {high:g}")
        elif symmetric and (low is None) != (high is None):
            self._found = (self._reference, self._reference)

    def __repr__(self) -> str:
        limits = f"vmin={self.vmin}, vmax={self.vmax}"
        options = f"symmetric={self._symmetric}, robust={self._percentiles or False}"
        return f"DivergingNorm({self._reference}, {limits}, {options})"

    @property
    def reference(self) -> float:
        """The value at the centre of the map."""
        return self._reference

    @property
    def symmetric(self) -> bool:
        """Whether both sides share one scale."""
        return self._symmetric

    @property
    def robust(self) -> tuple[float, float] | None:
        """The percentiles that the norm scales to, or None for the whole range."""
        return self._percentiles

    @property
    def _needs_sample(self) -> bool:
        return self._percentiles is not None

    @property
    def halfrange(self) -> float | None:
        """The distance from the reference to the farther end. Setting it moves both ends."""
        return max(self._reach()) if self.scaled() else None

    @halfrange.setter
    def halfrange(self, value: float) -> None:
        value = check_positive("halfrange", value)
        self._asked = (self._reference - value, self._reference + value)
        self._changed()  # type: ignore[attr-defined]

    @property
    def vmin(self) -> float | None:
        """The value at the low end of the map."""
        return self._end(0)

    @vmin.setter
    def vmin(self, value: float | None) -> None:
        self._before_echo = self._asked if value == self.vmin else None
        self._set_limit(0, _limit("vmin", value))

    @property
    def vmax(self) -> float | None:
        """The value at the high end of the map."""
        return self._end(1)

    @vmax.setter
    def vmax(self, value: float | None) -> None:
        # A colorbar writes both limits back as they are. Were that taken as a request, it
        # would pin vmin, and set_clim(vmax=...) could no longer narrow a symmetric scale.
        before, self._before_echo = self._before_echo, None
        if before is not None and value is not None and value == self.vmax:
            self._asked = before
        else:
            self._set_limit(1, _limit("vmax", value))

    def scaled(self) -> bool:
        """Tell whether both limits are known."""
        return None not in self._limits()

    def autoscale_None(self, A: Any) -> None:
        """Take the limits that are not yet known from the finite values of `A`."""
        if self.scaled() or not (values := finite_values(A)).size:
            return
        if self._percentiles is None:
            low, high = values.min(), values.max()
        else:
            low, high = np.percentile(values, self._percentiles)
            if low == high:  # sparse data: all that there is to see lies in the tails
                low, high = values.min(), values.max()
        self._found = (float(low), float(high))
        self._changed()  # type: ignore[attr-defined]

    def inverse(self, value: Any) -> Any:
        """Return the data value at each position on the map."""
        if not self.scaled():
            raise ValueError("the norm has no limits yet; give it halfrange, or data to scale to")
        below, above = self._reach()
        offset = 2 * np.asanyarray(value, dtype=float) - 1
        return self._reference + offset * np.where(offset < 0, below, above)

    def _position(self, values: Array) -> Floats:
        below, above = self._reach() if self.scaled() else (1.0, 1.0)
        position: Floats = np.subtract(values, self._reference, dtype=np.float64)
        position /= above if below == above else np.where(position < 0, below, above)
        position += 1
        position /= 2
        return position

    def _limits(self) -> list[float | None]:
        return [f if a is None else a for a, f in zip(self._asked, self._found, strict=True)]

    def _reach(self) -> tuple[float, float]:
        """Return the distances from the reference to the two ends, both positive."""
        low, high = (limit - self._reference for limit in self._limits() if limit is not None)
        asked = [abs(limit - self._reference) for limit in self._asked if limit is not None]
        farthest = max(abs(low), abs(high)) or abs(self._reference) / 10 or 1.0
        if self._symmetric:
            farthest = max(asked, default=0) or farthest
            return farthest, farthest
        return (-low if low < 0 else farthest), (high if high > 0 else farthest)

    def _end(self, side: int) -> float | None:
        limit = self._limits()[side]
        if limit is None or not self.scaled():
            return limit
        reach = self._reach()[side] * (1 if side else -1)
        return limit if limit - self._reference == reach else self._reference + reach

    def _set_limit(self, side: int, value: float | None) -> None:
        def replaced(limits: _Limits) -> _Limits:
            return (limits[0], value) if side else (value, limits[1])

        before = self.vmin, self.vmax
        self._asked = replaced(self._asked)
        if value is None:
            self._found = replaced(self._found)
        if (self.vmin, self.vmax) != before:
            self._changed()  # type: ignore[attr-defined]


def _limit(name: str, value: Any) -> float | None:
    return None if value is None else check_number(name, value)
