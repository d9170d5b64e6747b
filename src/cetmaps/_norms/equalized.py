"""A norm that gives equal areas equal shares of the map."""

from typing import Any

import numpy as np

from .._messages import check_count, check_number, warn
from .._types import Array, Floats
from .base import PlainNorm, extended, finite_values
from .classes import Classes, centered, classify
from .colorbar import WarpedScale, called_by_contours
from .rounding import shortest

_KNOTS = 1025
_BEYOND = 1e-3  # the share that lies in each range's length beyond the data
_EDGE_ERROR = 0.02  # of a class's area, which an edge may move to become round


def equalized_norm(*, reference: float | None = None, levels: int | None = None) -> "EqualizedNorm":
    """Return a norm that spends the map's colours where the data's values are.

    Each share of the map colours the same share of the cells. That shows the most detail, but
    equal steps of colour are no longer equal steps of value, so always draw the colorbar.

    Parameters
    ----------
    reference : float, optional
        A value to keep at the map's centre. Each side is then equalised on its own half.
    levels : int, optional
        This many classes of equal area, with round edges. Equal values share a class, so data
        with many of them can give fewer.

    Examples
    --------
    >>> equalized_norm()([1, 2, 10, 100, 1000]).round(2).tolist()
    [0.0, 0.25, 0.5, 0.75, 1.0]
    """
    return EqualizedNorm(reference=reference, levels=levels)


class EqualizedNorm(PlainNorm):
    """The norm that `equalized_norm` returns. It takes the same arguments.

    It learns from the first data that it meets, or from `fit`. Limits that are set spread the
    map over the values between them.
    """

    __module__ = "cetmaps"  # pickles then outlive any move of this file

    def __new__(cls, *, reference: float | None = None, levels: Any = None) -> Any:
        """Return a norm of the kind that has classes, if `levels` are given."""
        stepped = levels is not None and cls is EqualizedNorm
        return super().__new__(EqualizedClasses if stepped else cls)

    def __init__(self, *, reference: float | None = None, levels: int | None = None) -> None:
        super().__init__()
        self._reference = None if reference is None else check_number("reference", reference)
        self._knots: Floats | None = None
        self._scale = WarpedScale(self)

    __new__.__wrapped__ = __init__  # type: ignore[attr-defined]  # the signature that help() shows

    def __repr__(self) -> str:
        return f"EqualizedNorm(reference={self._reference})"

    @property
    def reference(self) -> float | None:
        """The value at the centre of the map, if there is one."""
        return self._reference

    def scaled(self) -> bool:
        """Tell whether the norm has learnt from data."""
        return self._knots is not None and super().scaled()

    def autoscale(self, A: Any) -> None:
        """Learn anew from `A`."""
        self._knots = None
        super().autoscale(A)

    def autoscale_None(self, A: Any) -> None:
        """Learn from the finite values of `A`, unless the norm has learnt already."""
        if self.scaled() or not (values := finite_values(A)).size:
            return
        if self._knots is None:
            if called_by_contours():
                warn("contours show a norm their levels, not the data; use equalized_norm().fit(z)")
            self._knots = _knots(values, self._reference)
        super().autoscale_None(self._knots[0])
        self._changed()  # type: ignore[attr-defined]

    def inverse(self, value: Any) -> Any:
        """Return the data value at each position on the map."""
        if not self.scaled():
            raise ValueError("the norm has seen no data yet; call its fit(data)")
        return self._unwarp(np.asanyarray(value, dtype=float))[()]

    def _forget(self) -> None:
        if self._knots is not None:
            ends = zip(("vmin", "vmax"), self._knots[0, [0, -1]], strict=True)
            self._knots = None
            for name, end in ends:
                if getattr(self, name) == end:
                    setattr(self, name, None)

    def _curve(self) -> tuple[Floats, Floats]:
        """Return rising values from vmin to vmax, and their positions."""
        if self._knots is None or self.vmin is None or self.vmax is None:
            return np.array([0.0, 1.0]), np.array([0.0, 1.0])
        values, shares = self._knots
        low, high, center = self.vmin, self.vmax, self._reference
        if center is not None:  # limits on one side of it cannot move it
            low, high = low if low < center else values[0], high if high > center else values[-1]
        elif low >= high:
            low, high = values[[0, -1]]
        x = np.r_[low, values[(values > low) & (values < high)], high]
        y = extended(x, values, shares, _BEYOND / np.ptp(values))
        pins = [y[0], y[-1]] if center is None else [y[0], np.interp(center, x, y), y[-1]]
        return x, np.interp(y, pins, np.linspace(0, 1, len(pins)))

    def _warp(self, values: Any) -> Any:
        x, y = self._curve()
        return extended(values, x, y, 1 / np.ptp(x))

    def _unwarp(self, positions: Any) -> Any:
        x, y = self._curve()
        return extended(positions, y, x, np.ptp(x))

    def _position(self, values: Array) -> Floats:
        return np.asarray(self._warp(values))


class EqualizedClasses(Classes, EqualizedNorm):
    """An equalised norm with `levels`."""

    _levels: int
    _kept: tuple[bytes, Floats] | None = None

    def __init__(self, *, reference: float | None = None, levels: int) -> None:
        EqualizedNorm.__init__(self, reference=reference)
        self._levels = check_count("levels", levels, 2)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, levels={self._levels})"

    def _edges(self) -> Floats:
        shares = np.linspace(0, 1, self._levels + 1)
        if not self.scaled():
            return np.linspace(self.vmin or 0, 1 if self.vmax is None else self.vmax, len(shares))
        key = self._curve()[0].tobytes()
        if self._kept is None or self._kept[0] != key:
            self._kept = key, self._rounded(shares)
        return self._kept[1].copy()

    def _rounded(self, shares: Floats) -> Floats:
        assert self._knots is not None
        slack = _EDGE_ERROR / self._levels
        exact, lows, highs = (self._unwarp((shares + s).clip(0, 1)) for s in (0, -slack, slack))
        first, last = exact[[0, -1]].clip(*self._knots[0, [0, -1]])
        lows[0], highs[0] = first - (exact[1] - first) / 4, first
        lows[-1], highs[-1] = last, last + (last - exact[-2]) / 4
        edges = [shortest((a + b) / 2, abs(b - a) / 2) for a, b in zip(lows, highs, strict=True)]
        if self._reference is not None and self._levels % 2 == 0:
            edges[self._levels // 2] = self._reference
        # An edge between two neighbouring values of the data would part off an empty class.
        unique = np.unique(edges)
        held = np.diff(np.searchsorted(self._knots[0], unique[:-1]), append=len(self._knots[0]))
        keep = np.r_[True, held[:-1] > 0, True] | (unique == self._reference)
        return np.asarray(unique[keep])

    def _position(self, values: Array) -> Floats:
        edges = self._edges()
        if self._reference is None:
            return classify(values, edges, np.linspace(0, 1, len(edges) - 1))
        return classify(values, edges, centered(edges, self._reference, False))


def _knots(values: Floats, reference: float | None) -> Floats:
    """Return rising values, and the share of the data below each."""
    if reference is None:
        x, y = _quantiles(values)
        return np.array([x, y] if len(x) > 1 else [[x[0], x[0] + (abs(x[0]) or 1)], [0, 1]])
    reach = np.abs(values - reference).max() or abs(reference) or 1
    sides = [values[values < reference], values[values > reference]]
    (x, y), (u, v) = (
        _quantiles(np.r_[side if side.size else reference + sign * reach, reference])
        for side, sign in zip(sides, (-1, 1), strict=True)
    )
    return np.array([np.r_[x, u[1:]], np.r_[y, 1 + v[1:]] / 2])


def _quantiles(values: Floats) -> tuple[Floats, Floats]:
    ranks = np.linspace(0, len(values) - 1, min(len(values), _KNOTS)).round().astype(int)
    x, first, counts = np.unique(np.sort(values)[ranks], return_index=True, return_counts=True)
    y = (ranks[first] + ranks[first + counts - 1]) / 2 / max(len(values) - 1, 1)
    y[0], y[-1] = 0, 1
    return x, y
