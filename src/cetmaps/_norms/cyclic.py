"""A norm for angles and other values that repeat, such as the hours of the day."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from matplotlib.scale import ScaleBase

from .._base.messages import check_choice, check_number, check_positive
from .._base.types import Array, Floats, Levels, Period
from .base import PlainNorm, describe
from .classes import Classes, as_levels, classify
from .colorbar import CyclicScale, check_cyclic_bars

_PERIODS = {"phase": 2 * np.pi, "orientation": np.pi}
# The share of a period by which the last edge may miss a whole turn, as one in float32 does.
_WHOLE_TURN = 1e-6
ON_EDGE = 1e-11
"""The share of a period that is added to a value before it is sorted into a sector. It puts a value
that lies on an edge, some periods away, in the sector above, whatever the rounding."""


def cyclic_norm(
    period: Period = 2 * np.pi, *, shift: float = 0.0, start: float = 0.0, levels: Levels = None
) -> CyclicNorm:
    """Return a norm that goes once round a cyclic map per `period`, whatever the data's range.

    The position of `x` on the map is ``(x / period - shift) % 1``.

    Parameters
    ----------
    period : float, "phase" or "orientation", default 2π
        The length of one cycle in the data's unit, such as ``np.pi``, ``360`` or ``24``.
        ``"phase"`` means 2π, and ``"orientation"`` means π.
    shift : float, default 0
        How far to turn the map, as a fraction of the cycle. 0.25 gives the ``_s25`` colours.
    start : float, default 0
        The value at which the colorbar begins, such as ``-np.pi``. Without `levels`, it changes
        no colour.
    levels : int or sequence of float, optional
        Sort the values into sectors, each in the colour of its middle. Give their count, with the
        first edge at `start`, or give their edges. The last sector wraps round to the first edge.

    Returns
    -------
    CyclicNorm
        A matplotlib norm. With `levels` it is also a `BoundaryNorm`, and has `boundaries`.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them, arXiv:1509.03700, section 4.6.

    Examples
    --------
    >>> from cetmaps import cyclic_norm
    >>> cyclic_norm(360)([-90, 90, 450]).tolist()
    [0.75, 0.25, 0.25]
    """
    return CyclicNorm(period, shift=shift, start=start, levels=levels)


class CyclicNorm(PlainNorm):
    """The norm that `cyclic_norm` returns.

    `vmin` and `vmax` scale to one period from `start`. They can be set, as xarray does to choose
    contour levels, but that changes neither the colours nor the colorbar.

    Parameters
    ----------
    period, shift, start, levels
        As in `cyclic_norm`.

    Examples
    --------
    >>> from cetmaps import CyclicNorm
    >>> CyclicNorm(24, levels=4).boundaries.tolist()
    [0.0, 6.0, 12.0, 18.0, 24.0]
    """

    __module__ = "cetmaps"  # pickles then outlive any move of this file
    _scale_name = "linear"

    def __new__(cls, *args: Any, levels: Levels = None, **kwargs: Any) -> Any:
        """Return an instance of the subclass that has classes, if `levels` is given."""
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
        self._levels = as_levels(levels)
        if isinstance(self._levels, tuple):
            self._start, span = self._levels[0], self._levels[-1] - self._levels[0]
            if span > self._period * (1 + _WHOLE_TURN):
                raise ValueError(
                    f"levels must lie within one period, {self._period:g}, but span {span:g}"
                )
        self._limits: list[float | None] = [None, None]
        self._last_scalar: tuple[float, float] | None = None

    __new__.__wrapped__ = __init__  # type: ignore[attr-defined]  # the signature that help() shows

    def __repr__(self) -> str:
        numbers = f"{self._period:g}, shift={self._shift:g}, start={self._start:g}"
        return describe("CyclicNorm", numbers, levels=self._levels)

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
        """The value at which the colorbar begins."""
        return self._start

    # Setting a limit notifies no artist. No colour has changed, and a colorbar that heard of it
    # would redraw before it is set up.

    @property
    def vmin(self) -> float | None:
        """The lower limit that other libraries see. It has no effect on colours."""
        return self._limits[0]

    @vmin.setter
    def vmin(self, value: float | None) -> None:
        self._limits[0] = None if value is None else float(value)

    @property
    def vmax(self) -> float | None:
        """The upper limit that other libraries see. It has no effect on colours."""
        return self._limits[1]

    @vmax.setter
    def vmax(self, value: float | None) -> None:
        self._limits[1] = None if value is None else float(value)

    def __call__(self, value: Any, clip: bool | None = None) -> Any:
        """Return the position of each value on the map, masked where it is not finite."""
        position = super().__call__(value, clip)
        self._last_scalar = (float(value), position) if isinstance(position, float) else None
        return position

    def fit(self, *arrays: Any) -> Self:
        """Return the norm, whose scale is the same for all data.

        Parameters
        ----------
        *arrays : array_like
            They are not read. The method is here so that any of our norms can be fitted.

        Returns
        -------
        CyclicNorm
            The norm itself.
        """
        self.autoscale_None(None)
        return self

    def autoscale_None(self, A: Any) -> None:
        """Set the limits that are not yet known to one period, whatever `A` holds."""
        super().autoscale_None([self._start, self._start + self._period])

    def inverse(self, value: Any) -> Any:
        """Return the data value, within one period from `start`, at each position on the map."""
        check_cyclic_bars(self)
        position = np.asanyarray(value, dtype=float)
        last, self._last_scalar = self._last_scalar, None
        # The cursor read-out maps a value, inverts the two edges of its map entry, and drops
        # digits by how far they lie from the value. So they must come from the value's own cycle.
        if last is not None and position.shape == (2,):
            last_value, last_position = last
            if 0 <= last_position - position[0] <= np.ptp(position) < 1:
                return last_value + (position - last_position) * self._period
        turns = position + self._shift - self._start / self._period
        wrapped = turns - np.where(turns == 1, 0, np.floor(turns))  # a whole turn is the bar's top
        return self._start + self._period * wrapped

    def _position(self, values: Array) -> Floats:
        # float64 cannot hold every 64-bit integer, but it holds the remainder.
        wide = values.dtype.kind in "iu" and values.dtype.itemsize == 8
        if wide and self._period.is_integer() and self._period < 2**53:
            values = values % values.dtype.type(self._period)
        position: Floats = np.divide(values, self._period, dtype=np.float64)
        position -= self._shift
        position -= np.floor(position)
        return position

    def _colorbar_scale(self) -> ScaleBase:
        return CyclicScale(self._period, self._start)

    def _arguments(self) -> dict[str, Any]:
        return {name: getattr(self, f"_{name}") for name in ("period", "shift", "start", "levels")}


class CyclicClasses(Classes, CyclicNorm):
    """A cyclic norm with `levels`."""

    def _edges(self) -> Floats:
        start, end = self._start, self._start + self._period
        if isinstance(self._levels, int):
            return np.linspace(start, end, self._levels + 1)
        edges = np.array(self._levels)
        return np.append(edges[edges < end - _WHOLE_TURN * self._period], end)

    def _position(self, values: Array) -> Floats:
        edges, smooth = self._edges(), super()._position
        turns = smooth(values) + (self._shift - edges[0] / self._period + ON_EDGE)
        sectors = (edges - edges[0]) / self._period
        return classify(turns - np.floor(turns), sectors, smooth((edges[:-1] + edges[1:]) / 2))
