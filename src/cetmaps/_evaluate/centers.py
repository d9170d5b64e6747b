"""Check that the neutral colour of a diverging map lies on the data's reference value."""

import re

import numpy as np

from .._design.profile import ENTRIES
from .._norms.rounding import round_to_digits
from . import thresholds
from .drawn import Drawn
from .findings import Finding

# A colorbar's label tells of units whose zero is arbitrary, unless the values are differences.
_ARBITRARY_ZERO = re.compile(r"(°|deg(rees?)?[ _]?|circ\}?\$? ?)[CF]\b|celsius|\bdB", re.IGNORECASE)
_DIFFERENCE = re.compile(r"anom|diff|change|bias|trend|error|resid|Δ|delta", re.IGNORECASE)

_RATIO_LIMITS = (0, 1), (0, 100), (0, 2)  # these put even odds, or a ratio of 1, in the middle

# Distances from the neutral colour, as shares of the step between the colours of two classes.
_BESIDE = 0.1  # a class that is nearer than this is on neither side of a level
_TINTED = 0.25  # a class that is farther than this shows the colour of its side
_NEUTRAL = 0.4  # a class that is nearer than this is the neutral one


def reference_of(drawn: Drawn) -> float:
    """Return the value that a diverging map should be centred on: by default 0, or 1 for ratios."""
    if drawn.traits.reference is not None:
        return drawn.traits.reference
    return 1.0 if drawn.is_log else 0.0


def minor_side(drawn: Drawn, reference: float) -> float:
    """Return the share of the data's range on the shorter side of a value; negative if beyond."""
    if drawn.low == drawn.high:
        return 0
    ends = np.array([drawn.low, reference, drawn.high])
    if drawn.is_log and ends.min() > 0:
        ends = np.log(ends)
    return float(np.diff(ends).min() / (ends[2] - ends[0]))


def _is_centered_by_hand(drawn: Drawn) -> bool:
    """Tell whether a plain norm was centred on a chosen value, as ``center=`` does.

    seaborn trims the map to do that. xarray makes the limits symmetric about the value, so that
    their middle is a round number although they are not.
    """
    if drawn.traits.reference is not None or drawn.has_levels:
        return False
    if drawn.neutral != 0.5:
        return True
    low, high = drawn.limits
    if (low, high) == (drawn.low, drawn.high):
        return False

    def is_round(value: float) -> bool:
        return bool(np.isclose(value, round_to_digits(value, 5), rtol=1e-7, atol=0))

    return is_round((low + high) / 2) and not is_round(low) and not is_round(high)


def is_centered(drawn: Drawn) -> bool:
    """Tell whether the neutral colour of a diverging map lies on a value that means something."""
    if drawn.neutral is None:
        return False
    if _is_centered_by_hand(drawn):
        return True
    is_autoscaled = drawn.limits == (drawn.low, drawn.high)
    if drawn.limits in _RATIO_LIMITS and not is_autoscaled:
        return True
    return _lies_on_neutral(drawn, reference_of(drawn))


def _lies_on_neutral(drawn: Drawn, reference: float) -> bool:
    """Tell whether a value gets the neutral colour, or parts the classes of the two sides."""
    neutral = drawn.neutral or 0.5
    nudge = 1e-7 * (reference if drawn.is_log else drawn.high - drawn.low)
    below, above = drawn.positions(reference + np.array([-nudge, nudge])) - neutral
    tolerance = thresholds.OFF_COAST if drawn.found.hinged else thresholds.OFF_CENTER
    if drawn.classes is None:
        # In a map that was trimmed only slightly, the turn of lightness marks the true centre.
        turns = [turn / (ENTRIES - 1) - neutral for turn in drawn.found.curve.reversals]
        centers = np.array([0, *(turn for turn in turns if abs(turn) < 2 * tolerance)])
        return bool(np.abs((below + above) / 2 - centers).min() <= tolerance)
    if below != above:  # the value is a level, so the classes beside it must be of opposite sides
        nearest = min(abs(below), abs(above))
        return bool(below * above < 0 and nearest > _BESIDE * abs(above - below))
    # A class holds the value, so it must be the most neutral one.
    edges = drawn.classes.edges
    distances = np.abs(drawn.positions((edges[:-1] + edges[1:]) / 2) - neutral)
    if distances.min() < _NEUTRAL / len(distances):
        tolerance = max(tolerance, distances.min() + 1e-9)
    return bool(abs(below) <= tolerance)


def off_center(drawn: Drawn) -> Finding | None:
    """Find a diverging map whose neutral colour is not at the reference."""
    if drawn.neutral is None or drawn.lost_levels or drawn.traits.scale == "index":
        return None
    reference, hinged = reference_of(drawn), drawn.found.hinged
    center = drawn.value_at(drawn.neutral)
    has_coast = hinged and drawn.low < center < drawn.high
    if minor_side(drawn, reference) <= 0 and not has_coast:
        return None
    if _is_centered_by_hand(drawn) or _lies_on_neutral(drawn, reference):
        return None
    arguments = [f"{reference:g}"]
    if drawn.is_log:
        arguments.append('scale="log"')
    if hinged:
        arguments.append("symmetric=False")
    if drawn.classes is not None:
        levels = ", ".join(f"{edge:g}" for edge in drawn.classes.edges.round(12))
        arguments.append(f"levels=[{levels}]")
    fix = f"norm=cetmaps.diverging_norm({', '.join(arguments)})"
    if drawn.neutral != 0.5:
        fix = f"leave out center=, which trims the map, and keep {fix}"
    place = (
        f"The data runs from {drawn.low:.4g} to {drawn.high:.4g}, and the centre of "
        f"{drawn.name} lies at {center:.4g}"
    )
    if not hinged and (excuse := _excuse_for_offset(drawn, reference)):
        return drawn.note("off-center", f"{place}, not at {reference:g}. {excuse} Fix: {fix}")
    return drawn.fault(
        "off-center",
        f"{place}, so values between that and {reference:g} get the colours of the wrong side. "
        f"Fix: {fix}",
    )


def _excuse_for_offset(drawn: Drawn, reference: float) -> str | None:
    """Say why a diverging map that is off centre will not mislead, if there is a reason."""
    if minor_side(drawn, reference) < thresholds.BOTH_SIDES:
        return "But the data hardly crosses that value."
    if _ARBITRARY_ZERO.search(drawn.label) and not _DIFFERENCE.search(drawn.label):
        return "But zero may mean nothing in this unit."
    if drawn.is_lines:
        return "That matters little for contour lines."
    if drawn.classes is not None:
        edges = drawn.classes.edges
        middles = (edges[:-1] + edges[1:]) / 2
        sides = drawn.positions(middles) - (drawn.neutral or 0.5)
        is_colored = np.abs(sides) > _TINTED / len(sides)
        is_right = sides * np.sign(sides[-1]) * (middles - reference) > 0
        is_level = np.isclose(edges, reference, rtol=0, atol=1e-9 * np.ptp(edges)).any()
        if is_level and is_right[is_colored].all():
            return "But no class has a colour of the wrong side."
    return None
