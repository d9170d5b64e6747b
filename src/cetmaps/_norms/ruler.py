"""Choose ticks: round ones, and as many as there is room for.

These functions know nothing of artists, so axes, graticules, and the colorbars of matplotlib and
of Bokeh share them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from .._base.types import Floats
from .rounding import roughness, round_to_digits, round_toward, significant_digits, tidy
from .ticks import is_radians, quarter_turns

# On an uneven axis, ticks are added until no gap is wider than the second of these shares of the
# bar, and none comes closer to another than the first. That gives five to nine, as in matplotlib.
_CLOSEST, _FARTHEST = 0.09, 0.22
# Powers of ten alone are enough if they leave no gap wider than this, as three decades do.
_FARTHEST_POWERS = 0.34
# On a short bar, a gap of fewer labels' room than this is no reason for a number of more digits.
_GAP_IN_LABELS = 3
_FEWEST_TICKS = 3  # fewer do not show that an axis is uneven
_SAMPLES = 97  # places along an uneven axis at which to look for round numbers
# The label of an end may lie this far inside it, as a share of its value and of the bar's length.
_END_VALUE_SLACK, _END_PLACE_SLACK = 0.05, 0.02
_MOST_EDGES = 17  # more labels than this clutter a bar, even where they fit
_STEPS = [1, 2, 2.5, 5, 10]  # those of matplotlib's default ticks
_AIRY = 1.1  # long labels look relaxed with this many times the room that they need
_WHOLE_DEGREES = (1, 2, 5, 10, 15, 20, 30, 45, 60, 90, 180, 360)
# Minor ticks divide the gap between two labels into about so many parts, and never into more than
# the second number.
_USUAL_PARTS, _MOST_PARTS = 5, 10
# Where the mean of two labels lies this far off their middle, minor ticks go to powers of ten. One
# decade of a log axis reaches 0.24.
_STRONGLY_BENT = 0.3


@dataclass
class Ruler:
    """An axis or a colorbar, as far as the choice of ticks depends on it."""

    low: float
    high: float
    forward: Callable[[Floats], Floats]
    """From values to coordinates that are even along the bar."""
    inverse: Callable[[Floats], Floats]
    room: Callable[[list[float]], Floats]
    """The share of the bar's length that the label of each value takes."""
    font_size: float = 0.0
    """As a share of that length too."""

    def place(self, values: Any) -> Floats:
        """Return where values lie on the bar, from 0 to 1."""
        along = self.forward(np.append([float(self.low), self.high], values))
        return np.asarray((along[2:] - along[0]) / (along[1] - along[0]))

    def value_at(self, places: Any) -> Floats:
        """Return the values at places from 0 to 1."""
        low, high = self.forward(np.array([self.low, self.high], dtype=float))
        return self.inverse(low + np.asarray(places) * (high - low))

    def holds(self, value: float) -> bool:
        """Tell whether a value lies on the bar, apart from rounding errors."""
        return tidy(self.low) <= tidy(value) <= tidy(self.high)

    def fits(self, ticks: Any) -> bool:
        """Tell whether the labels of rising ticks stand clear of each other."""
        if len(ticks) < 2:
            return True
        sizes = self.room(list(ticks))
        return bool((np.diff(self.place(ticks)) > (sizes[1:] + sizes[:-1]) / 2).all())

    def thin_out(self, values: list[float]) -> list[float]:
        """Return, in rising order, each value whose label fits beside those taken before it."""
        taken: list[float] = []
        for value in values:
            if self.fits(trial := sorted({*taken, *self.with_twin(value, values)})):
                taken = trial
        return taken

    def with_twin(self, value: float, values: list[float]) -> list[float]:
        """Return a value, with its negative if that is in `values` and the bar is symmetric."""
        if self.low == -self.high and -value in values:
            return [value, -value]
        return [value]

    def round_ends(self) -> list[float]:
        """Return a round value at or just inside each end."""
        inner = self.value_at([_END_PLACE_SLACK, 1 - _END_PLACE_SLACK])
        ends = []
        for end, inside in zip(map(tidy, (self.low, self.high)), inner, strict=True):
            slack = _END_VALUE_SLACK * min(abs(end), self.high - self.low)
            ends.append(round_toward(end, np.clip(inside, end - slack, end + slack)))
        return ends


def round_ticks(ruler: Ruler, reference: float | None, ends: bool, crowded: bool = False) -> Floats:
    """Choose ticks for an uneven axis: the reference, the `ends` if asked, then the roundest.

    Ever less round numbers are added until no wide gap is left. If `crowded`, that goes on even
    where fewer ticks would read better.
    """
    first = [reference] if reference is not None and ruler.holds(reference) else []
    taken = ruler.thin_out([*first, *ruler.round_ends()[::-1]] if ends else first)

    samples = ruler.value_at(np.linspace(0, 1, _SAMPLES)).tolist()
    rounded = {round_to_digits(value, digits) for value in samples for digits in range(1, 8)}
    low, high = tidy(ruler.low), tidy(ruler.high)
    candidates = [value for value in rounded | {0.0} if low <= value <= high]
    known = [*candidates, *taken]
    places = dict(zip(known, ruler.place(known).tolist(), strict=True))
    center = places[first[0]] if first else 0.0
    candidates.sort(key=lambda v: (roughness(v), round(abs(places[v] - center), 9), v))

    for (digits, _), group in groupby(candidates, roughness):
        widest = np.diff([0, *(places[tick] for tick in taken), 1]).max()
        if widest < _FARTHEST or (not crowded and _are_enough(ruler, taken, widest, digits)):
            break
        equally_round = list(group)
        for value in equally_round:
            new = ruler.with_twin(value, equally_round)
            is_clear = all(abs(places[a] - places[b]) > _CLOSEST for a in taken for b in new)
            if is_clear and ruler.fits(trial := sorted({*taken, *new})):
                taken = trial
    return np.array(taken)


def even_ticks(
    ruler: Ruler, most: int, degrees: bool = False, fewest: int = 2, relaxed: float = 0
) -> Floats:
    """Choose the multiples of a round step, with at most so many gaps, whose labels fit.

    With `degrees` the step divides a circle. Ticks lie at least `relaxed` font sizes apart, unless
    that leaves less than the `fewest`.
    """
    best, steps = np.array([]), _round_steps(ruler.high - ruler.low, degrees)
    for step in steps:
        ticks = _at_step(ruler, step)
        if len(ticks) > most + 1 or not ruler.fits(ticks):
            continue
        if len(ticks) < fewest:
            break
        best = ticks
        wanted = max(relaxed * ruler.font_size, _AIRY * ruler.room(ticks.tolist()).max())
        if not relaxed or np.diff(ruler.place(ticks)).min() >= wanted:
            break
    if len(best):
        return best
    for step in steps[::-1]:  # the axis is too short for a round step, so leave some ticks out
        if len(fine := _at_step(ruler, step)) >= fewest:
            apart = fine[np.linspace(0, len(fine) - 1, fewest).astype(int)]
            if ruler.fits(apart):
                return np.asarray(apart)
    return ticks


def every_nth_fitting(ruler: Ruler, values: Floats) -> Floats:
    """Choose all of some values that are on the ruler, or every second or third from the first."""
    values = values[(values >= ruler.low) & (values <= ruler.high)]
    least = max(int(len(values) * ruler.font_size), 1)
    thinned = (np.sort(values[::every]) for every in range(least, len(values) + 1))
    return next(filter(ruler.fits, thinned), values)


def two_slope_ticks(ruler: Ruler, reference: float, most: int) -> Floats:
    """Choose ticks at the reference and on both sides of it, each side with a step of its own."""
    split = ruler.place(reference)[0]
    ticks = []
    for limit, end, share in zip(
        (ruler.low, ruler.high), ruler.round_ends(), (split, 1 - split), strict=True
    ):
        ticks += _side_ticks(ruler, reference, limit, max(round(most * share), 2)) or [end]
    # A formatter may give all labels more digits once it sees them together.
    return np.array(ruler.thin_out([reference, ticks[0], *ticks[::-1]]))


def cycle_ticks(ruler: Ruler, most: int) -> Floats:
    """Choose ticks for one period: its quarters if they are round, as for 360 but not for 365."""
    period = ruler.high - ruler.low
    digits = significant_digits(round_to_digits(period / 4, 9))
    if not (is_radians(period) or len(digits.removesuffix("5")) <= 2):
        return even_ticks(ruler, most)
    quarters = quarter_turns(period, ruler.low)
    for every in 1, 2, 4:
        ticks = quarters[np.round(4 * quarters / period) % every == 0]
        if ruler.fits(ticks):
            break
    return np.asarray(ticks)


def edge_ticks(ruler: Ruler, edges: Floats, reference: float | None) -> Floats:
    """Choose the edges of classes to label.

    Where not all fit, regular classes get every second or third edge. Irregular ones get the
    reference, both ends and then the roundest, since a reader cannot count up to those.
    """
    if len(edges) <= _MOST_EDGES and ruler.fits(edges):
        return edges
    widths = np.diff(edges)
    is_regular = len({round_to_digits(width, 6) for width in widths}) <= 2  # one for each side
    if is_regular and np.allclose(np.diff(ruler.place(edges)), 1 / len(widths)):
        for every in range(2, len(edges)):
            ticks = _every_nth(edges, reference, every)
            if 2 <= len(ticks) <= _MOST_EDGES and ruler.fits(ticks):
                return ticks
    first = []
    if reference is not None:
        first = edges[np.abs(edges - reference) < 1e-9 * widths.min()].tolist()
    center = reference or 0
    others = sorted(edges.tolist(), key=lambda edge: (roughness(edge), abs(edge - center)))
    return np.array(ruler.thin_out([*first, edges[-1], edges[0], *others]))


def minor_ticks(ruler: Ruler, major: Floats, closest: float) -> Floats:
    """Choose round values between the major ticks, no nearer to each other than `closest`.

    `closest` is a share of the bar's length.
    """
    marks = sorted({tick for tick in map(tidy, major) if ruler.holds(tick)})
    if len(marks) < 2:
        return np.array([])
    marks = [_outer_mark(ruler, marks[0], marks[1], ruler.low), *marks]
    marks = [*marks, _outer_mark(ruler, marks[-1], marks[-2], ruler.high)]
    ticks = [tick for pair in pairwise(marks) for tick in _subdivide(ruler, *pair, closest)]
    return np.array([tick for tick in ticks if ruler.holds(tick)])


def far_from_neighbors(ruler: Ruler, values: Floats, closest: float) -> Floats:
    """Return those of some rising values that are at least `closest` from both their neighbours."""
    gaps = np.diff(ruler.place(values), prepend=-np.inf, append=np.inf)
    return np.asarray(values[np.minimum(gaps[:-1], gaps[1:]) >= closest])


def _are_enough(ruler: Ruler, ticks: list[float], widest_gap: float, next_digits: int) -> bool:
    """Tell whether ticks read better as they are than with more, of `next_digits` digits."""
    if len(ticks) < _FEWEST_TICKS:
        return False
    if widest_gap < _FARTHEST_POWERS and all(significant_digits(tick) == "1" for tick in ticks):
        return True
    return next_digits > 1 and bool(widest_gap < _GAP_IN_LABELS * ruler.room(ticks).max())


def _round_steps(span: float, degrees: bool) -> list[float]:
    """Return the round steps that could suit a span, in rising order."""
    power = math.floor(math.log10(span))
    steps = [m * 10.0**p for p in range(power - 1, power + 2) for m in (1, 2, 2.5, 5)]
    # A step of 2.5 or 0.25 would give the labels another decimal.
    steps = [step for step in steps if step > 10 or not f"{step:e}".startswith("2.5")]
    if degrees and span < 1000:
        return [step for step in steps if step < 1] + list(_WHOLE_DEGREES)
    return steps


def _at_step(ruler: Ruler, step: float) -> Floats:
    """Return the multiples of a step that lie on a ruler."""
    first, last = math.ceil(ruler.low / step - 1e-9), math.floor(ruler.high / step + 1e-9)
    return np.arange(first, last + 1, dtype=float) * step


def _multiples(low: float, high: float, gaps: int) -> Floats:
    """Return the multiples of a round step from `low` to `high`, with about so many gaps."""
    ticks = np.asarray(MaxNLocator(gaps, steps=_STEPS).tick_values(low, high))
    error = 1e-9 * (high - low)
    return np.asarray(ticks[(ticks >= low - error) & (ticks <= high + error)])


def _side_ticks(ruler: Ruler, reference: float, limit: float, most: int) -> list[float]:
    """Return the multiples of a round step between the reference and a limit, or none."""
    for gaps in range(most, 0, -1):
        multiples = _multiples(min(reference, limit), max(reference, limit), gaps)
        # Beside a reference that is not round, the nearest multiple would crowd its label.
        apart = np.abs(multiples - reference) > np.diff(multiples).max(initial=0) / 2
        ticks = [
            tick for tick in multiples[apart].tolist() if ruler.fits(sorted([tick, reference]))
        ]
        if ticks and ruler.fits(ticks):
            return ticks
    return []


def _every_nth(edges: Floats, reference: float | None, every: int) -> Floats:
    """Return every nth edge, counted from the reference or else from the edge nearest to zero."""
    anchor = int(np.abs(edges - (reference or 0)).argmin())
    error = 1e-9 * np.ptp(edges)
    is_inside = reference is not None and edges[0] < reference < edges[-1]
    if reference is not None and is_inside and abs(edges[anchor] - reference) > error:
        # A class holds the reference, and only an odd count puts the ticks evenly round it.
        if every % 2 == 0:
            return edges[:0]
        anchor = int(np.searchsorted(edges, reference)) + (every - 1) // 2
    return edges[anchor % every :: every]


def _outer_mark(ruler: Ruler, last: float, previous: float, end: float) -> float:
    """Return the value up to which minor ticks are laid out beyond the `last` major tick.

    On an even axis it is the next major tick, so that the minor ticks go on with the same step.
    """
    following = last + (last - previous)
    if abs(end - last) <= abs(following - last):
        before, after = np.diff(ruler.place([previous, last, following]))
        if np.isclose(before, after):
            return following
    return end


def _subdivide(ruler: Ruler, low: float, high: float, closest: float) -> list[float]:
    """Return the minor ticks between two major ones."""
    start, middle, stop = ruler.place([low, (low + high) / 2, high])
    if stop - start < 2 * closest:
        return []
    if abs((middle - start) / (stop - start) - 0.5) > _STRONGLY_BENT:
        top = np.floor(np.log10(max(abs(low), abs(high))))
        powers = 10.0 ** np.arange(top - _MOST_PARTS, top + 1)
        signed = np.r_[-powers[::-1], powers]
        marks = np.r_[low, signed[(signed > low) & (signed < high)], high]
        return [tick for tick in far_from_neighbors(ruler, marks, closest) if low < tick < high]

    unit = 10.0 ** np.floor(np.log10(high - low))
    steps = [step for step in unit * np.array([0.1, 0.2, 0.5, 1, 2, 5]) if step < high - low]
    steps = [step for step in steps if tidy((high - low) / step) <= _MOST_PARTS]

    def preference(step: float) -> tuple[int, float]:
        """Prefer a step that meets both major ticks, and then the usual number of parts."""
        misses = sum(abs(end / step - round(end / step)) > 1e-6 for end in (low, high))
        return misses, abs((high - low) / step - _USUAL_PARTS)

    for step in sorted(steps, key=preference):
        ticks = step * np.arange(np.floor(low / step + 1e-6) + 1, np.ceil(high / step - 1e-6))
        if np.diff(ruler.place(ticks)).min(initial=1) >= closest:
            places = ruler.place(ticks)
            clear = (places - start >= closest) & (stop - places >= closest)
            if clear.all() or preference(step)[0]:
                return [tidy(tick) for tick in ticks[clear]]
    return []
