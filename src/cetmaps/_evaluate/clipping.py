"""Check that a colorbar admits to values that lie beyond its limits."""

import re
from typing import Any

import numpy as np

from .._base.types import Array
from . import thresholds
from .colorbars import PanelBar, has_limits, shows, tick_labels
from .drawn import Drawn, label_of
from .findings import Finding

_OTHER_COLOR = 0.09  # the distance in RGB from which a grey beyond the limits is not the map's end
_SAYS_CLIPPED = re.compile(r"clip|saturat|capped|truncat|percentile", re.IGNORECASE)
_SAYS_BEYOND = {
    "min": re.compile(r"[<≤⩽]|\\leq?\b|below|less|under", re.IGNORECASE),
    "max": re.compile(r"[>≥⩾]|\\geq?\b|above|more|over|\+\W*$", re.IGNORECASE),
}


def clipped(drawn: Drawn, bars: list[PanelBar], is_field: bool = True) -> Finding | None:
    """Find values beyond the limits of a colorbar that does not say so.

    Limits may group categories on purpose. So unless the artist `is_field`, only a colorbar that
    was made for another artist counts against it.
    """
    if drawn.found.curve.cyclic or drawn.is_lines or drawn.traits.scale == "index":
        return None
    own = [bar.colorbar for bar in bars if bar.colorbar.mappable is drawn.artist]
    if own and not is_field:
        return None
    if not own:
        near = [bar.colorbar for bar in bars if drawn.artist.axes in bar.panels]
        sharing = [bar.colorbar for bar in bars if has_limits(bar.colorbar, drawn)]
        own = [colorbar for colorbar in near + sharing if shows(colorbar, drawn)]
    if not own:
        return None
    sides = _clipped_sides(drawn)
    if all(any(_declares(colorbar, side) for colorbar in own) for side in sides):
        return None
    fix = "Fix"
    if sum(bar.colorbar.norm is drawn.norm for bar in bars) > 1:
        fix = "The norm is shared, and auto_colors(*arrays) would cover all the panels. Fix"
    extend = sides[0] if len(sides) == 1 and own[0].extend == "neither" else "both"
    report = drawn.note if _is_slight(drawn) else drawn.fault
    return report(
        "clipped",
        f"The data runs from {drawn.low:.4g} to {drawn.high:.4g}, beyond the limits "
        f"{drawn.limits[0]:.4g} and {drawn.limits[1]:.4g}, and the colorbar does not say so. "
        f'{fix}: extend="{extend}"',
    )


def _is_slight(drawn: Drawn) -> bool:
    """Tell whether values lie only just beyond the limits, or only a few of them not far beyond."""
    if drawn.is_contours:  # they leave a hole, however little is missing
        return False
    values, (low, high) = drawn.values, sorted(drawn.limits)
    if drawn.is_log:
        values, low, high = np.log(values), np.log(low), np.log(high)
    excess = np.maximum(low - values, values - high) / (high - low)
    if (excess > 0).mean() < thresholds.FEW_CLIPPED:
        return bool(excess.max() < thresholds.FAR_CLIPPED)
    return bool(excess.max() < thresholds.SLIGHTLY_CLIPPED)


def _clipped_sides(drawn: Drawn) -> list[str]:
    """Return the ends, "min" and "max", beyond which values are drawn as if they were not."""
    low, high = sorted(drawn.limits)
    if drawn.is_log:
        slack = (high / low) ** thresholds.CLIPPED
        below, above = 0 < drawn.low < low / slack, drawn.high > high * slack
    else:
        slack = (high - low) * thresholds.CLIPPED
        below, above = drawn.low < low - slack, drawn.high > high + slack
    if drawn.is_contours:
        # It is the custom to leave the ground blank where a density or a rainfall falls to zero.
        below = below and not abs(drawn.low) < 0.5 * low
    else:
        below = below and not _is_masking(drawn.cmap.get_under(), drawn.cmap(0))
        above = above and not _is_masking(drawn.cmap.get_over(), drawn.cmap(drawn.cmap.N - 1))
    return [side for side, is_beyond in (("min", below), ("max", above)) if is_beyond]


def _is_masking(beyond: Array, end: Any) -> bool:
    """Tell whether a colour for values beyond the limits is a blank, and not the map's own end."""
    is_gray = np.ptp(beyond[:3]) == 0
    return bool(beyond[3] == 0 or (is_gray and np.linalg.norm(beyond - end) > _OTHER_COLOR))


def _declares(colorbar: Any, side: str) -> bool:
    """Tell whether a colorbar says, with an arrow or in words, that values lie beyond an end."""
    if colorbar.extend in (side, "both"):
        return True
    if _SAYS_CLIPPED.search(label_of(colorbar)):
        return True
    return any(_SAYS_BEYOND[side].search(label) for label in tick_labels(colorbar))
