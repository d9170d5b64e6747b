"""A norm that keeps a reference value at the centre of the colour map.

This module is the interface to users and to matplotlib. The arithmetic of limits, scales and the
edges of classes is in `diverging_range`.
"""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from matplotlib.scale import ScaleBase

from .._base.messages import check_number, check_positive
from .._base.types import Array, AxisScale, Extend, Floats, Levels, Robust
from .base import PlainNorm, describe, finite_values
from .classes import Classes, as_levels, centered_positions, classify
from .colorbar import SymmetricScale, TwoSlopeScale, WarpedScale
from .diverging_range import HIGH, LOW, DivergingRange, class_edges
from .fitting import percentiles

_CONTOUR_FLOOR = -1e200  # contourf asks for the colour of its lowest band with a value below this


def diverging_norm(
    reference: float = 0.0,
    halfrange: float | None = None,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    symmetric: bool = True,
    robust: Robust = False,
    scale: AxisScale = "linear",
    linear_width: float | tuple[float, float] | None = None,
    levels: Levels = None,
    extend: Extend = "neither",
) -> DivergingNorm:
    """Return a norm that puts `reference` at the centre of a diverging map, and keeps it there.

    Parameters
    ----------
    reference : float, default 0
        The value that gets the map's central colour, in the data's unit.
    halfrange : float, optional
        The distance from `reference` to both ends of the map. On the log scale it is a factor.
    vmin, vmax : float, optional
        The limits, in place of `halfrange`. By default they come from the data.
    symmetric : bool, default True
        If true, equal distances from `reference` get equal differences of colour, and the limit
        that lies farther away sets the scale. If false, each side fills its half of the map, and a
        side with no data mirrors the other.
    robust : bool, float or pair of floats, default False
        Scale to percentiles of the data: 2 and 98 for True, p and 100 - p for a number p.
    scale : {"linear", "log", "asinh"}, default "linear"
        How distance from `reference` is measured. ``"log"`` is for ratios: half and double are
        equally far. It masks values that are not positive, and cetmaps draws them as low ones.
        ``"asinh"`` is for heavy tails: it is linear near `reference`, and logarithmic far from it.
    linear_width : float or pair of floats, optional
        The distance from `reference` at which asinh turns from linear to logarithmic. The default
        is the data's median distance, or a twentieth of the farther limit's if you give the limits.
        With ``symmetric=False``, a pair gives the widths below and above `reference`.
    levels : int or sequence of float, optional
        Sort the values into classes of one colour each. Give their count, or their edges. With a
        count, the edges are round where the limits come from the data. Classes on each side of
        `reference` take that side's colours, and a class that holds it takes the central colour.
    extend : {"neither", "min", "max", "both"}, default "neither"
        The ends at which the colorbar has a triangle, as in `matplotlib.colors.BoundaryNorm`. With
        `levels`, the map's end colour is then kept for the values beyond that end, so that they
        differ from the outermost class. A colorbar that is already drawn keeps its own `extend`.

    Returns
    -------
    DivergingNorm
        A matplotlib norm. With `levels` it is also a `BoundaryNorm`, and has `boundaries`.

    See Also
    --------
    equalized_norm : Gives equal areas equal shares of the map.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them, arXiv:1509.03700, section 4.4.

    Examples
    --------
    >>> from cetmaps import diverging_norm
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
        extend=extend,
    )


class DivergingNorm(PlainNorm):
    """The norm that `diverging_norm` returns.

    Setting `vmin`, `vmax` or `halfrange` before the norm has seen data is the same as passing it
    here. Where `levels` lists the edges, those are the limits, and setting others has no effect.

    Parameters
    ----------
    reference, halfrange, vmin, vmax, symmetric, robust, scale, linear_width, levels, extend
        As in `diverging_norm`.

    Examples
    --------
    >>> from cetmaps import DivergingNorm
    >>> norm = DivergingNorm(20)
    >>> norm.vmax = 25
    >>> norm.vmin
    15.0
    """

    __module__ = "cetmaps"  # pickles then outlive any move of this file

    def __new__(cls, *args: Any, levels: Levels = None, **kwargs: Any) -> Any:
        """Return an instance of the subclass that has classes, if `levels` is given."""
        has_classes = levels is not None and cls is DivergingNorm
        return super().__new__(DivergingClasses if has_classes else cls)

    def __init__(
        self,
        reference: float = 0.0,
        halfrange: float | None = None,
        *,
        vmin: float | None = None,
        vmax: float | None = None,
        symmetric: bool = True,
        robust: Robust = False,
        scale: AxisScale = "linear",
        linear_width: float | tuple[float, float] | None = None,
        levels: Levels = None,
        extend: Extend = "neither",
    ) -> None:
        super().__init__(extend)
        self._range = DivergingRange(reference, bool(symmetric), scale, linear_width)
        self._range.give(halfrange, vmin, vmax)
        self._scale_name = scale
        self._percentiles = percentiles(robust)
        self._levels = as_levels(levels)
        if isinstance(self._levels, tuple):
            if self._range.given != [None, None] or self._percentiles:
                raise ValueError(
                    "levels lists the edges, which are the limits too; leave out the other limits "
                    "(halfrange, vmin, vmax and robust), or give levels a count"
                )
            ends = self._levels[0], self._levels[-1]
            self._range.given = [self._range.check_limit("levels", end) for end in ends]
        self._range.fix_width()
        self._unchanged_vmin: float | None = None
        self._cached_edges: tuple[str, Floats] | None = None

    __new__.__wrapped__ = __init__  # type: ignore[attr-defined]  # the signature that help() shows

    def __repr__(self) -> str:
        return describe(
            "DivergingNorm",
            self.reference,
            f"vmin={self._end(LOW)}, vmax={self._end(HIGH)}",
            symmetric=self.symmetric,
            robust=self._percentiles or False,
            scale=None if self.scale == "linear" else self.scale,
            levels=self._levels,
            extend=self.extend,
        )

    @property
    def reference(self) -> float:
        """The value at the centre of the map."""
        return self._range.reference

    @property
    def symmetric(self) -> bool:
        """Whether both sides share one scale."""
        return self._range.symmetric

    @property
    def robust(self) -> tuple[float, float] | None:
        """The percentiles that the norm scales to, or None for the whole range."""
        return self._percentiles

    @property
    def scale(self) -> AxisScale:
        """How distance from the reference is measured."""
        return self._range.scale

    @property
    def linear_width(self) -> float | tuple[float, float] | None:
        """How far from the reference the asinh scale stays linear; None on other scales."""
        return self._range.linear_width() if self.scale == "asinh" else None

    @property
    def halfrange(self) -> float | None:
        """The distance from the reference to the farther end. Setting it moves both ends."""
        return self._range.halfrange()

    @halfrange.setter
    def halfrange(self, value: float) -> None:
        if not isinstance(self._levels, tuple):
            self._range.give(check_positive("halfrange", value), None, None)
            self._unchanged_vmin = None
            self._notify()

    @property
    def vmin(self) -> float | None:
        """The value at the low end of the map."""
        return self._end(LOW)

    @vmin.setter
    def vmin(self, value: float | None) -> None:
        # A colorbar writes both limits back as they are. Taken as a request, that would fix vmin,
        # and set_clim(vmax=...) could no longer narrow a symmetric scale. So an unchanged vmin
        # counts only once a changed vmax follows it.
        if value is not None and value == self._end(LOW):
            self._unchanged_vmin = value
        else:
            self._unchanged_vmin = None
            self._set_limit(LOW, value, _set_by_xarray())

    @property
    def vmax(self) -> float | None:
        """The value at the high end of the map."""
        return self._end(HIGH)

    @vmax.setter
    def vmax(self, value: float | None) -> None:
        vmin, self._unchanged_vmin = self._unchanged_vmin, None
        if vmin is not None:
            if value == self._end(HIGH):
                return
            self._set_limit(LOW, vmin)
        self._set_limit(HIGH, value, _set_by_xarray())

    def scaled(self) -> bool:
        """Tell whether both limits are known."""
        return self._range.is_known()

    def autoscale_None(self, A: Any) -> None:
        """Take the limits that are not yet known from the finite values of `A`."""
        limits = self._range
        limits.awaits_vmax = False
        limits.fix_width()
        if limits.is_known() and not limits.lacks_width():
            return
        values = finite_values(A)
        if self.scale == "log":
            values = values[values > 0]
        if values.size and limits.learn(values, self._percentiles):
            self._notify()

    def inverse(self, value: Any) -> Any:
        """Return the data value at each position on the map."""
        if not self.scaled():
            raise ValueError("the norm has no limits yet; give it halfrange, or call its fit(data)")
        below, above = self._range.reaches()
        offset = 2 * np.asanyarray(value, dtype=float) - 1
        values = self._range.value_at(offset * np.where(offset < 0, below, above))
        if self.scale == "linear":
            return values
        # A colorbar writes these two back as the limits, so they must be exact.
        limits: Any = [self.vmin, self.vmax]
        return np.select([offset == -1, offset == 1], limits, values)[()]

    @property
    def _needs_sample(self) -> bool:
        """Whether scaling takes more from the data than its least and greatest value."""
        return self._percentiles is not None or self.scale != "linear"

    def _position(self, values: Array) -> Floats:
        below, above = self._range.reaches()
        position: Floats = self._range.distance(values)
        if self.scale == "log":
            position[(values <= 0) & (values > np.float64(_CONTOUR_FLOOR))] = np.nan
        position /= above if below == above else np.where(position < 0, below, above)
        position += 1
        position /= 2
        return position

    def _warp(self, values: Any) -> Any:
        """Return the signed distance from the reference, which is a colorbar's axis."""
        distance = self._range.distance(values)
        return distance / self._bar_unit(distance)

    def _unwarp(self, distance: Any) -> Any:
        """Return the values at signed distances from the reference."""
        return self._range.value_at(distance * self._bar_unit(distance))

    def _bar_unit(self, distance: Any) -> Any:
        """Return the unit of a colorbar's axis. Sides of different widths each get half the bar."""
        if not (np.ndim(self.linear_width) and self.scaled()):  # type: ignore[arg-type]
            return 1
        return np.where(np.less(distance, 0), *self._range.reaches())

    def _colorbar_scale(self) -> ScaleBase:
        if self.scale != "linear":
            return WarpedScale(self, ends=not self.symmetric)
        return SymmetricScale(None) if self.symmetric else TwoSlopeScale(self)

    def _end(self, side: int) -> float | None:
        """Return the value at one end of the map."""
        return self._range.end(side)

    def _set_limit(self, side: int, value: Any, by_xarray: bool = False) -> None:
        """Set vmin or vmax, as the user's choice or as a limit from the data.

        xarray's limits are NumPy scalars, unless they are its caller's keywords. They count as
        found in the data, so that classes still get round edges, and asinh its width.
        """
        if isinstance(self._levels, tuple):
            return
        limits, name = self._range, ("vmin", "vmax")[side]
        before = self._end(LOW), self._end(HIGH)
        if value is None:  # it is then taken from the next data
            limits.given[side] = limits.found[side] = None
        elif not (by_xarray and isinstance(value, np.number)):
            limits.given[side] = limits.check_limit(name, value)
        elif (found := check_number(name, value)) > 0 or self.scale != "log":
            limits.found[side] = found
        limits.awaits_vmax = by_xarray and side == LOW
        if (self._end(LOW), self._end(HIGH)) != before:
            self._notify()

    def _forget(self) -> None:
        self._range.found, self._range.found_width = [None, None], None

    def _arguments(self) -> dict[str, Any]:
        return {
            "reference": self.reference,
            "symmetric": self.symmetric,
            "robust": self._percentiles or False,
            "scale": self.scale,
            "linear_width": self._range.given_width,
            "levels": self._levels,
            "extend": self.extend,
        }

    def _fitted(self) -> dict[str, Any]:
        # The given limits are here too: set_clim takes them crossed, unlike the constructor.
        return {
            "given": list(self._range.given),
            "found": list(self._range.found),
            "linear_width": self._range.found_width,
        }

    def _restore(self, fitted: dict[str, Any]) -> None:
        self._range.given, self._range.found = list(fitted["given"]), list(fitted["found"])
        self._range.found_width = fitted["linear_width"]


class DivergingClasses(Classes, DivergingNorm):
    """A diverging norm with `levels`."""

    def _edges(self) -> Floats:
        if not isinstance(self._levels, int):
            return np.array(self._levels)
        key = repr(self._range)  # rounding is slow, and every tile and tick label needs the edges
        if self._cached_edges is None or self._cached_edges[0] != key:
            self._cached_edges = key, class_edges(self._range, self._levels)
        return self._cached_edges[1].copy()

    def _end(self, side: int) -> float | None:
        if not self.scaled():
            return super()._end(side)
        return float(self._edges()[0 if side == LOW else -1])

    def _position(self, values: Array) -> Floats:
        edges = self._edges()
        positions = centered_positions(edges, self.reference, self.symmetric, self.extend)
        position = classify(values, edges, positions)
        if self.scale == "log":
            # A colorbar colours its lower triangle by this value, even where it is not positive.
            triangle = 0.5 * ((edges[0] - 1) + edges[0])
            position[np.isnan(super()._position(values)) & (values != triangle)] = np.nan
        return position


def _set_by_xarray() -> bool:
    """Tell whether the setter that asks was called by xarray's plotting.

    xarray does not call `autoscale_None`. It assigns the data's minimum to a missing `vmin`, and
    then its maximum to a `vmax` that is still missing. From anyone else, the first of these would
    set both ends of a symmetric scale, so only the caller tells the two apart.
    """
    return str(sys._getframe(2).f_globals.get("__name__")).startswith("xarray.plot")
