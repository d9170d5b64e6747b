"""A norm for angles and other values that come round again."""

from typing import Any, Self

import numpy as np

from .._messages import check_choice, check_number, check_positive
from .._types import Array, Floats, Levels, Period
from .base import PlainNorm
from .classes import Classes, as_levels, classify
from .colorbar import CyclicScale

_PERIODS = {"phase": 2 * np.pi, "orientation": np.pi}


def cyclic_norm(
    period: Period = 2 * np.pi, *, shift: float = 0.0, start: float = 0.0, levels: Levels = None
) -> "CyclicNorm":
    """Return a norm that goes once round a cyclic map per `period`, whatever the data's range.

    The position of `x` on the map is ``(x / period - shift) % 1``.

    Parameters
    ----------
    period : float, "phase" or "orientation"
        In the data's unit: ``np.pi``, ``360``, ``24``. The words mean 2π and π.
    shift : float
        How far to turn the map, as a fraction of the cycle. 0.25 gives the ``_s25`` colours.
    start : float
        Where the colorbar begins, such as ``-np.pi``. Without `levels`, it changes no colour.
    levels : int or sequence of float, optional
        Sectors of one colour each, that of their middle: this many from `start`, or between these
        edges. The last sector wraps round to the first edge.

    Examples
    --------
    >>> cyclic_norm(360)([-90, 90, 450]).tolist()
    [0.75, 0.25, 0.25]
    """
    return CyclicNorm(period, shift=shift, start=start, levels=levels)


class CyclicNorm(PlainNorm):
    """The norm that `cyclic_norm` returns. It takes the same arguments.

    ``vmin`` and ``vmax`` scale to one period from `start`. They can be set, as xarray does
    to choose contour levels, but have no effect on colours or on the colorbar.
    """

    __module__ = "cetmaps"  # pickles then outlive any move of this file
    _last_scalar: tuple[float, float] | None = None

    def __new__(cls, *args: Any, levels: Levels = None, **kwargs: Any) -> Any:
        """Return a norm of the kind that has classes, if `levels` are given."""
        return super().__new__(CyclicClasses if levels is not None and cls is CyclicNorm else cls)

    def __init__(
        self,
        period: Period = 2 * np.pi,
        *,
        shift: float = 0.0,
        start: float = 0.0,
        levels: Levels = None,
    ) -> None:
        super().__init__()
        if isinstance(period, str):
            check_choice("period", period, _PERIODS)
            period = _PERIODS[period]
        self._period = check_positive("period", period)
        self._shift = check_number("shift", shift)
        self._start = check_number("start", start)
        self._scale = CyclicScale(self._period, self._start)

    __new__.__wrapped__ = __init__  # type: ignore[attr-defined]  # the signature that help() shows

    def __repr__(self) -> str:
        return f"CyclicNorm({self._period:g}, shift={self._shift:g}, start={self._start:g})"

    @property
    def period(self) -> float:
        """The length of one cycle, in the data's unit."""
        return self._period

    @property
    def shift(self) -> float:
        """How far the map is turned, as a fraction of the cycle."""
        return self._shift

    @property
    def start(self) -> float:
        """Where the colorbar begins."""
        return self._start

    def __call__(self, value: Any, clip: bool | None = None) -> Any:
        """Return the position of each value on the map, masked where it is not finite."""
        position = super().__call__(value, clip)
        is_number = isinstance(position, float)
        self._last_scalar = (float(value), position) if is_number else None
        return position

    def fit(self, *arrays: Any) -> Self:
        """Return the norm, whose scale is the same for all data."""
        self.autoscale_None(None)
        return self

    def autoscale_None(self, A: Any) -> None:
        """Set the limits that are not yet known to one period, whatever `A` holds."""
        super().autoscale_None([self._start, self._start + self._period])

    def inverse(self, value: Any) -> Any:
        """Return the data value, within one period from `start`, at each position on the map."""
        position = np.asanyarray(value, dtype=float)
        last, self._last_scalar = self._last_scalar, None
        # The cursor read-out maps a value, inverts the two edges of its map entry, and drops
        # digits by how far they lie from the value. They must come from the value's own cycle.
        if last and position.shape == (2,) and 0 <= last[1] - position[0] <= np.ptp(position) < 1:
            return last[0] + (position - last[1]) * self._period
        turns = position + self._shift - self._start / self._period
        return self._start + self._period * (turns - np.floor(turns) * (turns != 1))

    def _changed(self) -> None:
        """Stay silent. No colour has changed, and a colorbar would redraw before it is set up."""

    def _position(self, values: Array) -> Floats:
        # float64 cannot hold every 64-bit integer, but it holds the remainder.
        wide = values.dtype.kind in "iu" and values.dtype.itemsize == 8
        if wide and self._period.is_integer() and self._period < 2**53:
            values = values % values.dtype.type(self._period)
        position: Floats = np.divide(values, self._period, dtype=np.float64)
        position -= self._shift
        position -= np.floor(position)
        return position


class CyclicClasses(Classes, CyclicNorm):
    """A cyclic norm with `levels`."""

    def __init__(self, *args: Any, levels: Levels, **kwargs: Any) -> None:
        CyclicNorm.__init__(self, *args, **kwargs)
        self._levels = as_levels(levels)
        if not isinstance(self._levels, int):
            self._start, span = self._levels[0], self._levels[-1] - self._levels[0]
            if span > self._period * (1 + 1e-6):
                raise ValueError(
                    f"levels must lie within one period, {self._period:g}, but span {span:g}"
                )

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, levels={self._levels})"

    def _edges(self) -> Floats:
        start, end = self._start, self._start + self._period
        if isinstance(self._levels, int):
            return np.linspace(start, end, self._levels + 1)
        return np.array([*(e for e in self._levels if e < end - 1e-6 * self._period), end])

    def _position(self, values: Array) -> Floats:
        edges, smooth = self._edges(), super()._position
        # The nudge puts a value that lies on an edge, some periods away, in the sector above.
        turns = smooth(values) + (self._shift - edges[0] / self._period + 1e-11)
        sectors = (edges - edges[0]) / self._period
        return classify(turns - np.floor(turns), sectors, smooth((edges[:-1] + edges[1:]) / 2))
