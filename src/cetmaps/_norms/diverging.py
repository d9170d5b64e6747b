"""A norm that keeps a reference value at the centre of the map."""

from typing import Any

import numpy as np
from matplotlib.scale import LinearScale

from .._messages import check_choice, check_number, check_positive
from .._types import Array, AxisScale, Floats, Levels, Limits
from .base import PlainNorm, finite_values, limit, percentiles
from .classes import Classes, as_levels, centered, classify
from .colorbar import WarpedScale
from .rounding import roughness, round_up, shortest, tidy

_LINEAR_SHARE = 1 / 20  # of the reach, for asinh when there is no data to tell
_CONTOUR_FLOOR = -1e200  # contourf asks for the colour of its lowest band with a value below this


def diverging_norm(
    reference: float = 0.0,
    halfrange: float | None = None,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    symmetric: bool = True,
    robust: bool | float | tuple[float, float] = False,
    scale: AxisScale = "linear",
    linear_width: float | None = None,
    levels: Levels = None,
) -> "DivergingNorm":
    """Return a norm that puts `reference` at the centre of a diverging map, and keeps it there.

    Parameters
    ----------
    reference : float
        The value that gets the map's central colour.
    halfrange : float, optional
        The distance from `reference` to both ends of the map; on the log scale, a factor.
    vmin, vmax : float, optional
        The limits, in place of `halfrange`. By default they come from the data.
    symmetric : bool
        If true, equal distances from `reference` get equal colour distances, and the
        limit that lies farther away sets the scale. If false, each side fills its half of
        the map, and a side with no data mirrors the other.
    robust : bool, float or pair of floats
        Scale to percentiles of the data: 2 and 98 for True, p and 100 - p for a number.
    scale : {"linear", "log", "asinh"}
        How distance from `reference` is measured. ``"log"`` is for ratios: half and double are
        equally far, and values that are not positive are missing. ``"asinh"`` is for heavy tails:
        linear near `reference`, and logarithmic far from it.
    linear_width : float, optional
        Where asinh turns from one to the other. By default the data's median distance from
        `reference`, or a twentieth of the range's half if you give the limits.
    levels : int or sequence of float, optional
        Classes of one colour each: this many, with round edges where the limits come from the
        data, or between these edges. Classes on each side of `reference` take that side's
        colours, and one that holds it takes the central colour.

    Examples
    --------
    >>> diverging_norm(0)([-1, 0, 4]).tolist()
    [0.375, 0.5, 1.0]
    >>> diverging_norm(0, symmetric=False)([-1, 0, 4]).tolist()
    [0.0, 0.5, 1.0]
    >>> diverging_norm(1, scale="log")([0.5, 1, 4]).tolist()
    [0.25, 0.5, 1.0]
    >>> diverging_norm(0, levels=4).fit([-3.1, 3.7]).boundaries.tolist()
    [-4.0, -2.0, 0.0, 2.0, 4.0]
    """
    return DivergingNorm(
        reference,
        halfrange,
        vmin=vmin,
        vmax=vmax,
        symmetric=symmetric,
        robust=robust,
        scale=scale,
        linear_width=linear_width,
        levels=levels,
    )


class DivergingNorm(PlainNorm):
    """The norm that `diverging_norm` returns. It takes the same arguments."""

    __module__ = "cetmaps"  # pickles then outlive any move of this file
    # Pickles of version 0.1 lack these.
    _kind: AxisScale = "linear"
    _asked_width: float | None = None
    _found_width: float | None = None

    def __new__(cls, *args: Any, levels: Levels = None, **kwargs: Any) -> Any:
        """Return a norm of the kind that has classes, if `levels` are given."""
        stepped = levels is not None and cls is DivergingNorm
        return super().__new__(DivergingClasses if stepped else cls)

    def __init__(
        self,
        reference: float = 0.0,
        halfrange: float | None = None,
        *,
        vmin: float | None = None,
        vmax: float | None = None,
        symmetric: bool = True,
        robust: bool | float | tuple[float, float] = False,
        scale: AxisScale = "linear",
        linear_width: float | None = None,
        levels: Levels = None,
    ) -> None:
        super().__init__()
        check_choice("scale", scale, ["linear", "log", "asinh"])
        self._kind = scale
        if linear_width is not None:
            if scale != "asinh":
                raise ValueError(f'linear_width is for scale="asinh", but scale is {scale!r}')
            self._asked_width = check_positive("linear_width", linear_width)
        self._reference = check_number("reference", reference)
        if scale == "log" and self._reference <= 0:
            raise ValueError(
                f'scale="log" needs a positive reference, such as 1, but it is {reference:g}; '
                'for data of both signs use scale="asinh"'
            )
        self._symmetric = bool(symmetric)
        self._percentiles = percentiles(robust)
        # The limits that were set, and those found in the data. vmin and vmax follow from both.
        self._asked: Limits = (self._checked("vmin", vmin), self._checked("vmax", vmax))
        self._found: Limits = (None, None)
        self._before_echo: Limits | None = None

        low, high = self._asked
        if halfrange is not None:
            if (low, high) != (None, None):
                raise ValueError("give either halfrange or vmin and vmax, not both")
            self.halfrange = halfrange
        elif low is not None and high is not None and low > high:
            raise ValueError(f"vmin must not exceed vmax, but they are {low:g} and {high:g}")
        elif symmetric and (low is None) != (high is None):
            self._found = (self._reference, self._reference)
        if scale == "asinh" and self.scaled():
            self._asked_width = self.linear_width

    __new__.__wrapped__ = __init__  # type: ignore[attr-defined]  # the signature that help() shows

    def __repr__(self) -> str:
        limits = f"vmin={self.vmin}, vmax={self.vmax}"
        options = f"symmetric={self._symmetric}, robust={self._percentiles or False}"
        options += f", scale={self._kind!r}" * (self._kind != "linear")
        return f"DivergingNorm({self._reference}, {limits}, {options})"

    @property
    def _scale(self) -> Any:
        # Without a scale a colorbar would bend its axis to follow two slopes.
        return LinearScale(None) if self._kind == "linear" else WarpedScale(self)

    @_scale.setter
    def _scale(self, _: Any) -> None:
        pass

    @property
    def scale(self) -> AxisScale:
        """How distance from the reference is measured."""
        return self._kind

    @property
    def linear_width(self) -> float | None:
        """How far from the reference the asinh scale stays linear; None on other scales."""
        if self._kind != "asinh":
            return None
        distances = [abs(end - self._reference) for end in self._limits() if end is not None]
        return (
            self._asked_width
            or self._found_width
            or max(distances, default=0) * _LINEAR_SHARE
            or 1.0
        )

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
        return self._percentiles is not None or self._kind != "linear"

    @property
    def halfrange(self) -> float | None:
        """The distance from the reference to the farther end. Setting it moves both ends."""
        if not self.scaled():
            return None
        reach = max(self._reach())
        if self._kind == "linear":
            return reach
        end = float(self._unwarp(reach))
        return end / self._reference if self._kind == "log" else end - self._reference

    @halfrange.setter
    def halfrange(self, value: float) -> None:
        value = check_positive("halfrange", value)
        if self._kind != "log":
            self._asked = (self._reference - value, self._reference + value)
        elif value > 1:
            self._asked = (self._reference / value, self._reference * value)
        else:
            raise ValueError(f"halfrange on the log scale is a factor above 1, but is {value:g}")
        self._changed()  # type: ignore[attr-defined]

    @property
    def vmin(self) -> float | None:
        """The value at the low end of the map."""
        return self._end(0)

    @vmin.setter
    def vmin(self, value: float | None) -> None:
        self._before_echo = self._asked if value == self.vmin else None
        self._set_limit(0, self._checked("vmin", value))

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
            self._set_limit(1, self._checked("vmax", value))

    def scaled(self) -> bool:
        """Tell whether both limits are known."""
        return None not in self._limits()

    def autoscale_None(self, A: Any) -> None:
        """Take the limits that are not yet known from the finite values of `A`."""
        needs_width = self._kind == "asinh" and not (self._asked_width or self._found_width)
        if self.scaled() and not needs_width:
            return
        values = finite_values(A)
        if not (values := values[values > 0] if self._kind == "log" else values).size:
            return
        if needs_width and (distances := np.abs(values - self._reference)).any():
            self._found_width = float(np.median(distances[distances > 0]))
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
        values = self._unwarp(offset * np.where(offset < 0, below, above))
        if self._kind == "linear":
            return values
        # A colorbar writes these two back as the limits, so they must be exact.
        limits: Any = [self.vmin, self.vmax]
        return np.select([offset == -1, offset == 1], limits, values)[()]

    def _forget(self) -> None:
        self._found, self._found_width = (None, None), None

    def _warp(self, values: Any) -> Any:
        """Return the signed distance from the reference."""
        if self._kind == "log":
            ratios = np.divide(values, self._reference, dtype=np.float64)
            return np.log(np.maximum(ratios, 1e-300))
        distance = np.subtract(values, self._reference, dtype=np.float64)
        return np.arcsinh(distance / width) if (width := self.linear_width) else distance

    def _unwarp(self, distance: Any) -> Any:
        if self._kind == "log":
            return self._reference * np.exp(distance)
        return self._reference + (
            width * np.sinh(distance) if (width := self.linear_width) else distance
        )

    def _position(self, values: Array) -> Floats:
        below, above = self._reach() if self.scaled() else (1.0, 1.0)
        position: Floats = self._warp(values)
        if self._kind == "log":
            position[(values <= 0) & (values > np.float64(_CONTOUR_FLOOR))] = np.nan
        position /= above if below == above else np.where(position < 0, below, above)
        position += 1
        position /= 2
        return position

    def _limits(self) -> list[float | None]:
        return [f if a is None else a for a, f in zip(self._asked, self._found, strict=True)]

    def _reach(self) -> tuple[float, float]:
        """Return the distances from the reference to the two ends, both positive."""
        low, high = (float(self._warp(end)) for end in self._limits() if end is not None)
        asked = [abs(float(self._warp(end))) for end in self._asked if end is not None]
        tenth = abs(self._reference) / 10 if self._kind == "linear" else 0
        farthest = max(abs(low), abs(high)) or tenth or 1.0
        if self._symmetric:
            farthest = max(asked, default=0) or farthest
            return farthest, farthest
        return (-low if low < 0 else farthest), (high if high > 0 else farthest)

    def _end(self, side: int) -> float | None:
        end = self._limits()[side]
        if end is None or not self.scaled():
            return end
        reach = self._reach()[side] * (1 if side else -1)
        return end if self._warp(end) == reach else float(self._unwarp(reach))

    def _checked(self, name: str, value: Any) -> float | None:
        end = limit(name, value)
        if self._kind == "log" and end is not None and end <= 0:
            # xarray offers the data's least value, or its mirror image, as the missing limit.
            if hasattr(self, "_asked") and not self.scaled():
                return None
            raise ValueError(f"{name} must be positive on the log scale, but is {end:g}")
        return end

    def _set_limit(self, side: int, value: float | None) -> None:
        def replaced(limits: Limits) -> Limits:
            return (limits[0], value) if side else (value, limits[1])

        before = self.vmin, self.vmax
        self._asked = replaced(self._asked)
        if value is None:
            self._found = replaced(self._found)
        if (self.vmin, self.vmax) != before:
            self._changed()  # type: ignore[attr-defined]


class DivergingClasses(Classes, DivergingNorm):
    """A diverging norm with `levels`."""

    def __init__(self, *args: Any, levels: Levels, **kwargs: Any) -> None:
        self._levels, self._loose = as_levels(levels), [False, False]
        DivergingNorm.__init__(self, *args, **kwargs)
        if not isinstance(self._levels, int):
            if self._asked != (None, None) or self._percentiles:
                raise ValueError("the edges in levels are the limits; leave out the other limits")
            self._asked = self._checked_edge(0), self._checked_edge(-1)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, levels={self._levels})"

    def _checked_edge(self, index: int) -> float:
        edge = float(np.ravel(self._levels)[index])
        if self._kind == "log" and edge <= 0:
            raise ValueError(f"levels must be positive on the log scale, but hold {edge:g}")
        return edge

    def _set_limit(self, side: int, value: float | None) -> None:
        if isinstance(self._levels, int) and (value is None or value != self._end(side)):
            # xarray fills in missing limits from the data; they may be rounded like our own.
            self._loose[side] = not self.scaled() and roughness(value or 0)[0] > 3
            super()._set_limit(side, value)

    def _end(self, side: int) -> float | None:
        return float(self._edges()[-side]) if self.scaled() else super()._end(side)

    def _edges(self) -> Floats:
        if not isinstance(self._levels, int):
            return np.array(self._levels)
        count = self._levels
        reaches = self._reach() if self.scaled() else (1.0, 1.0)
        free = [end is None or loose for end, loose in zip(self._asked, self._loose, strict=True)]
        # In half classes from the reference, which lies inside the middle one of an odd count.
        steps = np.arange(count % 2, count + 1, 2)
        low, high = (
            self._side(reach, steps, sign, all(free) if self._symmetric else free[sign > 0])
            for reach, sign in zip(reaches, (-1, 1), strict=True)
        )
        return np.array([*low[::-1], *high[1 - count % 2 :]])

    def _side(self, reach: float, steps: Array, sign: int, free: bool) -> list[float]:
        """Return one side's edges, outward. If `free`, they are round, and may reach farther."""
        count = steps[-1]
        unit, spare = (1 if count % 2 else 2), min(count / max(count - 2, 1e-9), 1.5)
        step = reach * unit / count
        if free and self._kind == "linear":
            step = round_up(step, step * spare)
        elif free and self._kind == "log":
            step = np.log(round_up(np.exp(step), np.exp(step * spare)))
        edges = self._unwarp(sign * step * steps / unit)
        if self._kind == "asinh":
            far = np.abs(edges - self._reference)
            gaps = np.diff(far, prepend=0)
            rounded = [shortest(d, gap / 5) for d, gap in zip(far[:-1], gaps, strict=False)]
            last = round_up(far[-1], far[-1] + gaps[-1] / 2) if free else far[-1]
            edges = self._reference + sign * np.array([*rounded, last])
        tidied = [tidy(edge) for edge in edges]
        # The data's extreme must not fall off the end by a rounding error.
        end = self._limits()[sign > 0] if self.scaled() else None
        if end is not None and 0 < sign * (end - tidied[-1]) < 1e-9 * abs(
            edges[-1] - self._reference
        ):
            tidied[-1] = end
        return tidied

    def _position(self, values: Array) -> Floats:
        edges = self._edges()
        position = classify(values, edges, centered(edges, self._reference, self._symmetric))
        if self._kind == "log":
            arrow = 0.5 * ((edges[0] - 1) + edges[0])  # by which a colorbar colours its arrow
            position[np.isnan(super()._position(values)) & (values != arrow)] = np.nan
        return position
