"""The range of a diverging norm: its limits, its measure of distance, and its classes' edges."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from .._base.messages import check_choice, check_number, check_positive
from .._base.types import AxisScale, Floats
from .fitting import robust_limits
from .rounding import round_up, shortest, tidy

LOW, HIGH = 0, 1
"""The indices of the two sides."""

Width: TypeAlias = float | tuple[float, float]
"""The linear width of asinh, or those below and above the reference."""

# The linear width of asinh, as a share of the given range's half. The scale then turns logarithmic
# for the outer 1.3 decades.
_LINEAR_SHARE = 1 / 20
_SMALLEST_RATIO = 1e-300  # keeps the logarithm of zero finite
_MOST_GROWTH = 1.5  # the factor by which rounding may widen the classes
_ASINH_SLACK = 1 / 5  # the share of its class's width by which an inner asinh edge may move
_ROUNDING_ERROR = 1e-9  # as a share of one side's range


@dataclass
class DivergingRange:
    """The limits that the user gave and those found in the data, and the ends that follow.

    A given limit overrules a found one. The ends of the map differ from the limits where the range
    is symmetric, or where a limit lies on the wrong side of the reference.
    """

    reference: float
    symmetric: bool
    scale: AxisScale
    given_width: Width | None = None
    found_width: float | None = None
    given: list[float | None] = field(default_factory=lambda: [None, None])
    found: list[float | None] = field(default_factory=lambda: [None, None])
    awaits_vmax: bool = False
    """Whether xarray has just filled in vmin, and is still to fill in vmax."""

    def __post_init__(self) -> None:
        check_choice("scale", self.scale, ["linear", "log", "asinh"])
        if self.given_width is not None:
            if self.scale != "asinh":
                raise ValueError(f'linear_width is for scale="asinh", but scale is {self.scale!r}')
            self.given_width = _checked_width(self.given_width, self.symmetric)
        self.reference = check_number("reference", self.reference)
        if self.scale == "log" and self.reference <= 0:
            raise ValueError(
                f'scale="log" needs a positive reference, such as 1, but it is {self.reference:g}; '
                'for data of both signs use scale="asinh"'
            )

    def check_limit(self, name: str, value: Any) -> float | None:
        """Return the argument `name` as a limit on this scale, or None if it is not set."""
        if value is None:
            return None
        limit = check_number(name, value)
        if self.scale == "log" and limit <= 0:
            raise ValueError(f"{name} must be positive on the log scale, but got {limit:g}")
        return limit

    def give(self, halfrange: float | None, vmin: float | None, vmax: float | None) -> None:
        """Check the user's limits, and put them in place of those given earlier."""
        low, high = self.check_limit("vmin", vmin), self.check_limit("vmax", vmax)
        if halfrange is not None:
            if (low, high) != (None, None):
                raise ValueError("give either halfrange or vmin and vmax, not both")
            low, high = self._limits_at(check_positive("halfrange", halfrange))
        elif low is not None and high is not None and low > high:
            raise ValueError(f"vmin must not exceed vmax, but they are {low:g} and {high:g}")
        self.given = [low, high]

    def is_given(self) -> bool:
        """Tell whether the given limits settle both ends, so that no data is needed."""
        given = [limit for limit in self.given if limit is not None]
        if len(given) == 1:
            return self.symmetric and given[0] != self.reference and not self.awaits_vmax
        return len(given) == 2

    def limit(self, side: int) -> float | None:
        """Return the limit of one side, or None if it is not yet known."""
        if self.given[side] is not None:
            return self.given[side]
        if self.is_given():
            return self.reference  # the other side's limit is mirrored
        return self.found[side]

    def is_known(self) -> bool:
        """Tell whether both limits are known."""
        return self.limit(LOW) is not None and self.limit(HIGH) is not None

    def end(self, side: int) -> float | None:
        """Return the value at one end of the map. While the other is unknown, it is the limit."""
        limit = self.limit(side)
        if not self.is_known():
            return limit
        distance = self.reaches()[side] * (1 if side == HIGH else -1)
        if self.distance(limit) == distance:
            return limit  # exactly, without the rounding errors of the way back
        return float(self.value_at(distance))

    def reaches(self) -> tuple[float, float]:
        """Return the distances from the reference to the two ends, both positive."""
        if not self.is_known():
            return 1.0, 1.0
        low, high = (float(self.distance(self.limit(side))) for side in (LOW, HIGH))
        farthest = max(abs(low), abs(high))
        if farthest == 0:  # constant data gets some range, as in matplotlib
            tenth = abs(self.reference) / 10 if self.scale == "linear" else 0
            farthest = tenth or 1.0
        if self.symmetric:
            given = [abs(float(self.distance(limit))) for limit in self.given if limit is not None]
            farthest = max(given, default=0) or farthest
            return farthest, farthest
        return (-low if low < 0 else farthest), (high if high > 0 else farthest)

    def halfrange(self) -> float | None:
        """Return the distance to the farther end in the data's unit, or as a factor for log."""
        if not self.is_known():
            return None
        reach = max(self.reaches())
        if self.scale == "linear":
            return reach
        if self.scale == "log":
            return float(self.value_at(reach)) / self.reference
        ends = self.value_at(np.multiply(self.reaches(), [-1, 1]))
        return float(np.abs(ends - self.reference).max())

    def linear_width(self) -> Width:
        """Return the distance from the reference up to which the asinh scale is nearly linear."""
        if width := self.given_width or self.found_width:
            return width
        limits = (self.limit(side) for side in (LOW, HIGH))
        distances = [abs(limit - self.reference) for limit in limits if limit is not None]
        return max(distances, default=0) * _LINEAR_SHARE or 1.0

    def lacks_width(self) -> bool:
        """Tell whether the scale is asinh and its linear width is still to be settled."""
        return self.scale == "asinh" and not (self.given_width or self.found_width)

    def fix_width(self) -> None:
        """Keep the linear width that follows from given limits, whatever limits come later."""
        if self.is_given() and self.lacks_width():
            self.given_width = self.linear_width()

    def distance(self, values: Any) -> Any:
        """Return the signed distance of values from the reference, on this range's scale."""
        if self.scale == "log":
            ratios = np.divide(values, self.reference, dtype=np.float64)
            return np.log(np.maximum(ratios, _SMALLEST_RATIO))
        difference = np.subtract(values, self.reference, dtype=np.float64)
        if self.scale == "asinh":
            return np.arcsinh(difference / self._width_at(difference))
        return difference

    def value_at(self, distance: Any) -> Any:
        """Return the values at signed distances from the reference."""
        if self.scale == "log":
            return self.reference * np.exp(distance)
        if self.scale == "asinh":
            return self.reference + self._width_at(distance) * np.sinh(distance)
        return self.reference + distance

    def learn(self, values: Floats, percentiles: tuple[float, float] | None) -> bool:
        """Take the limits and the linear width that are still unknown from finite values.

        Tell whether anything is new. Values that all lie on the reference give no width.
        """
        before = *self.found, self.found_width
        if self.lacks_width() and (distances := np.abs(values - self.reference)).any():
            self.found_width = float(np.median(distances[distances > 0]))
        limits = zip(self.found, robust_limits(values, percentiles), strict=True)
        self.found = [new if old is None else old for old, new in limits]
        return (*self.found, self.found_width) != before

    def _width_at(self, signed: Any) -> Any:
        """Return the linear width on the side of each signed distance."""
        width = self.linear_width()
        return np.where(signed < 0, *width) if isinstance(width, tuple) else width

    def _limits_at(self, halfrange: float) -> tuple[float, float]:
        """Return the limits that lie `halfrange` to each side of the reference."""
        if self.scale != "log":
            return self.reference - halfrange, self.reference + halfrange
        if halfrange <= 1:
            raise ValueError(
                f"halfrange on the log scale is a factor above 1, but is {halfrange:g}"
            )
        return self.reference / halfrange, self.reference * halfrange


def _checked_width(width: Any, symmetric: bool) -> Width:
    """Return the argument `linear_width` as a number or a pair, or raise."""
    if not np.ndim(width):
        return check_positive("linear_width", width)
    if symmetric or len(width) != 2:
        raise ValueError(
            f"linear_width must be a number, or a pair with symmetric=False, but is {width!r}"
        )
    return check_positive("linear_width", width[0]), check_positive("linear_width", width[1])


def class_edges(limits: DivergingRange, count: int) -> Floats:
    """Return the edges of `count` classes that are equally wide on the range's scale.

    With an odd count the reference lies inside the middle class. Where the limits came from the
    data, the classes are widened until their edges are round. Given limits are kept exactly.
    """
    may_widen = [limit is None for limit in limits.given]
    if limits.symmetric:
        may_widen = [all(may_widen)] * 2
    low, high = (_outward_edges(limits, count, side, may_widen[side]) for side in (LOW, HIGH))
    if count % 2 == 0:
        high = high[1:]  # both sides begin with the reference
    return np.array([*low[::-1], *high])


def _outward_edges(limits: DivergingRange, count: int, side: int, may_widen: bool) -> list[float]:
    """Return the edges of one side, from the reference outwards."""
    sign = 1 if side == HIGH else -1
    half_classes = np.arange(count % 2, count + 1, 2)
    # All edges are multiples of one step: half a class for an odd count, else a whole class.
    halves_per_step = 1 if count % 2 else 2
    step = limits.reaches()[side] * halves_per_step / count
    if may_widen:
        step = _round_step(step, count, limits.scale)
    edges = limits.value_at(sign * step * half_classes / halves_per_step)
    if limits.scale == "asinh":
        distances = _round_distances(np.abs(edges - limits.reference), may_widen)
        edges = limits.reference + sign * distances
    tidied = [tidy(edge) for edge in edges]

    # The data's extreme must not fall off the end by a rounding error.
    limit = limits.limit(side)
    error = _ROUNDING_ERROR * abs(edges[-1] - limits.reference)
    if limit is not None and 0 < sign * (limit - tidied[-1]) < error:
        tidied[-1] = limit
    return tidied


def _round_step(step: float, count: int, scale: str) -> float:
    """Round a step up, but not so far that the outermost class would hold no data."""
    growth = _MOST_GROWTH
    if count > 2:
        growth = min(count / (count - 2), growth)
    if scale == "linear":
        return round_up(step, step * growth)
    if scale == "log":
        return float(np.log(round_up(np.exp(step), np.exp(step * growth))))
    return step


def _round_distances(distances: Floats, may_widen: bool) -> Floats:
    """Round each edge by itself. On the asinh scale no common step makes them all round."""
    widths = np.diff(distances, prepend=0)
    pairs = zip(distances[:-1], widths[:-1], strict=True)
    inner = [shortest(distance, width * _ASINH_SLACK) for distance, width in pairs]
    last = distances[-1]
    if may_widen:
        last = round_up(last, last + widths[-1] / 2)
    return np.array([*inner, last])
