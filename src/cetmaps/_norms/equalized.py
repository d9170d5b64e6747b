"""A norm that gives equal areas equal shares of the colour map: histogram equalisation."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.scale import ScaleBase

from .._base.messages import check_count, check_number, warn
from .._base.types import Array, Extend, Floats
from .base import PlainNorm, describe, extrapolate, finite_values
from .classes import Classes, centered_positions, classify, even_positions
from .colorbar import WarpedScale
from .matplotlib_internals import artists_of
from .rounding import shortest

_QUANTILES = 1025  # four for each entry of a map
# Limits beyond the data need some share of the map, or the norm could not be inverted. They get
# this share for each length of the data's range.
_SHARE_BEYOND = 1e-3
_EDGE_ERROR = 0.02  # the share of a class's area by which an edge may move to become round
_OUTER_SLACK = 1 / 4  # the share of its class's width by which an outer edge may pass the data


def equalized_norm(
    *, reference: float | None = None, levels: int | None = None, extend: Extend = "neither"
) -> EqualizedNorm:
    """Return a norm that spends the map's colours where the data's values are.

    This is histogram equalisation: each share of the map colours the same share of the cells. It
    shows the most detail, but equal steps of colour are no longer equal steps of value, so always
    draw the colorbar.

    Parameters
    ----------
    reference : float, optional
        A value to keep at the map's centre. Each side is then equalised on its own half.
    levels : int, optional
        Sort the values into this many classes of equal area, with round edges. Equal values share
        a class, so data with many of them can give fewer classes.
    extend : {"neither", "min", "max", "both"}, default "neither"
        As in `diverging_norm`. Values lie beyond the ends if you set limits, or if the norm was
        fitted to other data.

    Returns
    -------
    EqualizedNorm
        A matplotlib norm. With `levels` it is also a `BoundaryNorm`, and has `boundaries`.

    Examples
    --------
    >>> from cetmaps import equalized_norm
    >>> equalized_norm()([1, 2, 10, 100, 1000]).round(2).tolist()
    [0.0, 0.25, 0.5, 0.75, 1.0]
    """
    return EqualizedNorm(reference=reference, levels=levels, extend=extend)


class EqualizedNorm(PlainNorm):
    """The norm that `equalized_norm` returns.

    It learns the distribution from the first data that it meets, or from `fit`. If `vmin` or
    `vmax` is set, the map is spread over the values between the limits.

    Parameters
    ----------
    reference, levels, extend
        As in `equalized_norm`.

    Examples
    --------
    >>> from cetmaps import EqualizedNorm
    >>> norm = EqualizedNorm().fit([1, 2, 10, 100, 1000])
    >>> float(norm.inverse(0.5))  # the median
    10.0
    """

    __module__ = "cetmaps"  # pickles then outlive any move of this file
    _scale_name = "equalized"

    def __new__(cls, *args: Any, levels: int | None = None, **kwargs: Any) -> Any:
        """Return an instance of the subclass that has classes, if `levels` is given."""
        has_classes = levels is not None and cls is EqualizedNorm
        return super().__new__(EqualizedClasses if has_classes else cls)

    def __init__(
        self,
        *,
        reference: float | None = None,
        levels: int | None = None,
        extend: Extend = "neither",
    ) -> None:
        super().__init__(extend)
        self._reference = None if reference is None else check_number("reference", reference)
        self._levels = None if levels is None else check_count("levels", levels, 2)
        # Two rows: rising values, and the share of the data below each.
        self._quantiles: Floats | None = None
        self._cached_edges: tuple[bytes, Floats] | None = None

    __new__.__wrapped__ = __init__  # type: ignore[attr-defined]  # the signature that help() shows

    def __repr__(self) -> str:
        reference = f"reference={self._reference}"
        return describe("EqualizedNorm", reference, levels=self._levels, extend=self.extend)

    @property
    def reference(self) -> float | None:
        """The value at the centre of the map, if there is one."""
        return self._reference

    def scaled(self) -> bool:
        """Tell whether the norm has learnt from data."""
        return self._quantiles is not None and super().scaled()

    def autoscale(self, A: Any) -> None:
        """Learn the distribution and the limits anew from `A`."""
        self._quantiles = None
        super().autoscale(A)

    def autoscale_None(self, A: Any) -> None:
        """Learn from the finite values of `A`, unless the norm has learnt already."""
        if self.scaled() or not (values := finite_values(A)).size:
            return
        if self._quantiles is None:
            if any(getattr(artist, "levels", None) is A for artist in artists_of(self)):
                warn(
                    "contour and contourf give a norm their levels and not the data, so it cannot "
                    "equalise them; use equalized_norm().fit(z)"
                )
            self._quantiles = _distribution(values, self._reference)
        super().autoscale_None(self._quantiles[0])
        self._notify()

    def inverse(self, value: Any) -> Any:
        """Return the data value at each position on the map."""
        if not self.scaled():
            raise ValueError(
                "the norm has seen no data yet, or only missing values; call its fit(data)"
            )
        return self._unwarp(np.asanyarray(value, dtype=float))[()]

    def _curve(self) -> tuple[Floats, Floats]:
        """Return rising values from vmin to vmax, and their positions on the map."""
        if self._quantiles is None or self.vmin is None or self.vmax is None:
            return np.array([0.0, 1.0]), np.array([0.0, 1.0])
        values, shares = self._quantiles
        low, high, center = self.vmin, self.vmax, self._reference
        if center is None:
            if low >= high:
                low, high = values[[0, -1]]
        else:  # a limit on the wrong side of the reference must not move it
            low = low if low < center else values[0]
            high = high if high > center else values[-1]
        x = np.r_[low, values[(values > low) & (values < high)], high]
        y = extrapolate(x, values, shares, _SHARE_BEYOND / np.ptp(values))
        if center is None:
            return x, np.interp(y, [y[0], y[-1]], [0, 1])
        return x, np.interp(y, [y[0], np.interp(center, x, y), y[-1]], [0, 0.5, 1])

    def _warp(self, values: Any) -> Any:
        """Return the positions of values on the map, which are a colorbar's axis."""
        x, y = self._curve()
        return extrapolate(values, x, y, 1 / np.ptp(x))

    def _unwarp(self, positions: Any) -> Any:
        """Return the values at positions on the map."""
        x, y = self._curve()
        return extrapolate(positions, y, x, np.ptp(x))

    def _position(self, values: Array) -> Floats:
        return np.asarray(self._warp(values))

    def _colorbar_scale(self) -> ScaleBase:
        return WarpedScale(self, ends=True)

    def _forget(self) -> None:
        if self._quantiles is None:
            return
        least, greatest = self._quantiles[0, [0, -1]]
        self._quantiles = None
        if self.vmin == least:
            self.vmin = None
        if self.vmax == greatest:
            self.vmax = None

    def _arguments(self) -> dict[str, Any]:
        return {"reference": self._reference, "levels": self._levels, "extend": self.extend}

    def _fitted(self) -> dict[str, Any]:
        quantiles = None if self._quantiles is None else self._quantiles.tolist()
        return super()._fitted() | {"quantiles": quantiles}

    def _restore(self, fitted: dict[str, Any]) -> None:
        super()._restore(fitted)
        if fitted["quantiles"] is not None:
            self._quantiles = np.array(fitted["quantiles"], dtype=float)


class EqualizedClasses(Classes, EqualizedNorm):
    """An equalised norm with `levels`."""

    _levels: int

    def _edges(self) -> Floats:
        if self._quantiles is None or not self.scaled():
            top = 1 if self.vmax is None else self.vmax
            return np.linspace(self.vmin or 0, top, self._levels + 1)
        key = self._curve()[0].tobytes()
        if self._cached_edges is None or self._cached_edges[0] != key:
            self._cached_edges = key, self._round_edges(self._quantiles[0])
        return self._cached_edges[1].copy()

    def _round_edges(self, data: Floats) -> Floats:
        """Return the roundest edges near those of equal areas. `data` is the sorted quantiles."""
        shares, slack = np.linspace(0, 1, self._levels + 1), _EDGE_ERROR / self._levels
        exact = self._unwarp(shares)
        lows, highs = (self._unwarp((shares + shift).clip(0, 1)) for shift in (-slack, slack))
        first, last = exact[[0, -1]].clip(data[0], data[-1])
        lows[0], highs[0] = first - (exact[1] - first) * _OUTER_SLACK, first
        lows[-1], highs[-1] = last, last + (last - exact[-2]) * _OUTER_SLACK
        edges = [shortest((a + b) / 2, abs(b - a) / 2) for a, b in zip(lows, highs, strict=True)]
        if self._reference is not None and self._levels % 2 == 0:
            edges[self._levels // 2] = self._reference

        # An edge between two neighbouring values of the data would part off an empty class.
        unique = np.unique(edges)
        held = np.diff(np.searchsorted(data, unique[:-1]))
        keep = np.r_[True, held > 0, True] | (unique == self._reference)
        return np.asarray(unique[keep])

    def _position(self, values: Array) -> Floats:
        edges = self._edges()
        if self._reference is None:
            positions = even_positions(len(edges) - 1, self.extend)
        else:
            positions = centered_positions(edges, self._reference, False, self.extend)
        return classify(values, edges, positions)


def _distribution(values: Floats, reference: float | None) -> Floats:
    """Return rising values and the share of the data below each, with any reference at a half."""
    if reference is None:
        x, y = _cumulative(values)
        if len(x) == 1:  # constant data gets the first colour, as in matplotlib
            return np.array([[x[0], x[0] + (abs(x[0]) or 1)], [0, 1]])
        return np.array([x, y])
    reach = np.abs(values - reference).max() or abs(reference) or 1
    below, above = values[values < reference], values[values > reference]
    # A side with no data mirrors the range of the other.
    low_x, low_y = _cumulative(np.r_[below if below.size else reference - reach, reference])
    high_x, high_y = _cumulative(np.r_[above if above.size else reference + reach, reference])
    return np.array([np.r_[low_x, high_x[1:]], np.r_[low_y, 1 + high_y[1:]] / 2])


def _cumulative(values: Floats) -> tuple[Floats, Floats]:
    """Return distinct quantiles and their ranks from 0 to 1. Equal values share their mean rank."""
    ranks = np.linspace(0, len(values) - 1, min(len(values), _QUANTILES)).round().astype(int)
    x, first, counts = np.unique(np.sort(values)[ranks], return_index=True, return_counts=True)
    y = (ranks[first] + ranks[first + counts - 1]) / 2 / max(len(values) - 1, 1)
    y[0], y[-1] = 0, 1
    return x, y
