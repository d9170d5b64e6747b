"""Ticks for colorbars: round ones, as many as there is room for."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .._types import Floats
from .rounding import roughness, shortest, tidy

Room = Callable[[list[float]], Floats]
"""The share of a bar's length that the label of each value takes."""

_CLOSEST, _FARTHEST = 0.09, 0.22  # of the bar's length


def round_ticks(axis: Any, low: float, high: float, first: float | None, room: Room) -> Floats:
    """Choose ticks for an uneven `axis`, a transform: `first`, and then the roundest that fit."""
    ends = axis.transform(np.array([low, high]))
    samples = axis.inverted().transform(np.linspace(ends[0], ends[1], 97))
    candidates = {float(f"{v:.{digits}g}") for v in samples for digits in range(1, 8)} | {0.0}
    values = [v for v in candidates | {first} if v is not None and tidy(low) <= v <= tidy(high)]
    places = dict(
        zip(values, (axis.transform(np.array(values)) - ends[0]) / np.ptp(ends), strict=True)
    )
    center = places.get(first, 0.0)  # type: ignore[arg-type]
    ranks = {v: roughness(v) for v in values}
    values.sort(key=lambda v: (v != first, ranks[v], round(abs(places[v] - center), 9), v))
    taken: dict[float, float] = {}
    rank, spots = None, np.array([])
    for value in values:
        if ranks[value] != rank and np.diff(np.sort([0, *spots, 1])).max() < _FARTHEST:
            break
        rank, gaps = ranks[value], np.abs(spots - places[value])
        if (gaps > _CLOSEST).all():
            size = room([value])[0]
            if (gaps > (size + np.array([*taken.values()])) / 2).all():
                taken[value], spots = size, np.r_[spots, places[value]]
    return np.sort([*taken])


def edge_ticks(edges: Floats, places: Floats, first: float | None, room: Room) -> Floats:
    """Choose every edge, or every second or third, counted from the one nearest to `first`."""
    anchor, sizes = int(np.abs(edges - (first or 0)).argmin()), room(edges.tolist())
    # A class that holds the reference has no edge to count from, so count outward.
    astride = (
        first is not None and edges[0] < first < edges[-1] and not np.isclose(edges[anchor], first)
    )
    upper = int(np.searchsorted(edges, first)) if astride and first is not None else anchor
    for step in range(1, len(edges)):
        lower = upper - max(step, 1) if astride else upper - step
        shift = (step - 1) // 2 if astride else 0
        chosen = np.r_[np.arange(lower + shift, -1, -step)[::-1], upper + shift : len(edges) : step]
        chosen = chosen.astype(int)
        fits = np.abs(np.diff(places[chosen])) > (sizes[chosen][1:] + sizes[chosen][:-1]) / 2
        if len(chosen) <= 17 and fits.all():
            return edges[chosen]
    return edges[anchor : anchor + 1]


def edge_label(value: float, edges: Floats, radians: bool = False) -> str:
    """Write a class edge with the digits that the width of its classes calls for."""
    nearest = int(np.abs(edges - value).argmin())
    width = np.diff(edges)[max(nearest - 1, 0) : nearest + 1].min()
    if roughness(value)[0] > 5 and not (radians and _of_pi(value, 48)):
        value = shortest(value, width / 300)
    return tick_label(value, radians)


def quarter_turns(period: float, start: float) -> Floats:
    """Return the multiples of a quarter period within one period from `start`."""
    first = 4 * start / period
    return np.arange(np.ceil(first - 1e-9), np.floor(first + 1e-9) + 5) * period / 4


def is_radians(period: float) -> bool:
    """Tell whether a period is a simple fraction of π."""
    return _of_pi(period, 6) is not None


def tick_label(value: float, radians: bool) -> str:
    """Write a value as a fraction of π, if it is in `radians` and is one, or as a decimal."""
    fraction = _of_pi(value, 48) if radians else None
    if not fraction:
        label = f"{value + 0.0:.10g}" if fraction is None else "0"
    else:
        times = {1: "", -1: "-"}.get(fraction.numerator, fraction.numerator)
        label = f"{times}π" + (f"/{fraction.denominator}" if fraction.denominator > 1 else "")
    return label.replace("-", "\N{MINUS SIGN}")


def _of_pi(value: float, largest_denominator: int) -> Fraction | None:
    fraction = Fraction(value / np.pi).limit_denominator(largest_denominator)
    return fraction if abs(fraction * np.pi - value) <= 1e-7 * min(abs(value), 100) else None
