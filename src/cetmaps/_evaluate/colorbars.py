"""Check that a colorbar belongs to the panel that it stands by, and admits to clipping."""

import copy
import re
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.collections import Collection

from .._catalog.lookup import entries
from .._types import Array
from . import thresholds
from .drawn import Drawn, filled, holds_data, is_colorbar, is_rgb, nearest_entries
from .findings import Finding

_SAME_RGB = 0.03  # the largest distance between colours of one map, sampled in different ways
_ENOUGH = 100  # colours of one collection that are compared with a map
_SAYS_CLIPPED = re.compile(r"clip|saturat|capped|truncat|percentile", re.IGNORECASE)
_SAYS_BEYOND = {
    "min": re.compile(r"[<≤⩽]|\\leq?\b|below|less|under", re.IGNORECASE),
    "max": re.compile(r"[>≥⩾]|\\geq?\b|above|more|over|\+\W*$", re.IGNORECASE),
}


class Bar(NamedTuple):
    """A colorbar, and the panels to which a reader will apply it."""

    colorbar: Any
    panels: list[Any]


def bars_of(artists: list[Any]) -> list[Bar]:
    """Return the colorbars among all the visible artists of a figure."""
    axes = [artist for artist in artists if isinstance(artist, Axes)]
    panels = [ax for ax in axes if not is_colorbar(ax)]
    colorbars = [ax._colorbar for ax in axes if is_colorbar(ax)]  # type: ignore[attr-defined]
    return [Bar(bar, _panels_of(bar, panels, len(colorbars) == 1)) for bar in colorbars]


def _panels_of(colorbar: Any, panels: list[Any], is_alone: bool) -> list[Any]:
    """Return the panels that a colorbar was placed by.

    matplotlib records this only privately, and in another way for each way to place a bar. If a
    record is missing, the bar is taken for that of its own artist, which raises no alarm.
    """
    ax = colorbar.ax
    if parents := getattr(ax, "_colorbar_info", {}).get("parents"):  # colorbar(ax=...)
        return list(parents)
    if parents := [panel for panel in panels if ax in panel.child_axes]:  # ax.inset_axes
        return parents
    locator = getattr(ax.get_axes_locator(), "_orig_locator", None)
    if locator is None and is_alone:  # one bar in axes of its own serves the whole figure
        return [panel for panel in panels if panel in panel.figure.axes]
    divider = getattr(getattr(locator, "func", None), "__self__", None)
    if getattr(divider, "_axes", None) in panels:  # make_axes_locatable
        return [divider._axes]  # type: ignore[union-attr]
    own = getattr(colorbar.mappable, "axes", None)
    return [] if own is None else [own]


def _same_map(first: Any, second: Any) -> bool:
    """Tell whether two maps have the same colours in the same order."""
    count = min(first.N, second.N)
    if count < 2 or first.N == second.N:
        pair = entries(first), entries(second)
    else:
        pair = first(np.linspace(0, 1, count)), second(np.linspace(0, 1, count))
    return bool(np.linalg.norm((pair[0] - pair[1])[:, :3], axis=1).max() < _SAME_RGB)


def _shows(colorbar: Any, drawn: Drawn) -> bool:
    """Tell whether a colorbar gives an artist's values the colours that the artist gives them."""
    if colorbar.mappable is drawn.artist:
        return True
    if not _same_map(colorbar.cmap, drawn.cmap):
        return False
    values = np.quantile(drawn.values, np.linspace(0.001, 0.999, 33))
    places = []
    for scale in colorbar, drawn:
        place = np.ma.asarray(scale.norm(values))
        if place.dtype.kind in "iu":
            place = (place + 0.5) / scale.cmap.N
        places.append(np.nan_to_num(filled(place)).clip(0, 1))
    tolerance = thresholds.WRONG_SCALE
    if drawn.classes is not None:
        tolerance = max(tolerance, 0.5 / len(drawn.classes.rgba))
    return bool(np.abs(places[0] - places[1]).max() <= tolerance)


def _tick_labels(colorbar: Any) -> list[str]:
    """Return the labels that a colorbar will show, even if it has not been drawn yet."""
    axis = colorbar.long_axis
    formatter = copy.copy(axis.get_major_formatter())  # formatting changes a formatter
    return [str(label) for label in formatter.format_ticks(axis.get_majorticklocs())]


def clipped(drawn: Drawn, bars: list[Bar]) -> Finding | None:
    """Find values beyond the limits of a colorbar that does not say so."""
    if drawn.found.curve.cyclic or drawn.is_lines or isinstance(drawn.norm, colors.NoNorm):
        return None
    own = [bar.colorbar for bar in bars if bar.colorbar.mappable is drawn.artist]
    if not own:
        near = [bar.colorbar for bar in bars if drawn.artist.axes in bar.panels]
        sharing = [bar.colorbar for bar in bars if _has_limits(bar.colorbar, drawn)]
        own = [colorbar for colorbar in near + sharing if _shows(colorbar, drawn)]
    if not own:
        return None
    sides = _clipped_sides(drawn)
    if all(any(_declares(colorbar, side) for colorbar in own) for side in sides):
        return None
    extend = sides[0] if len(sides) == 1 and own[0].extend == "neither" else "both"
    report = drawn.note if _is_slight(drawn) else drawn.fault
    return report(
        "clipped",
        f"The data runs from {drawn.low:.4g} to {drawn.high:.4g}, beyond the limits "
        f"{drawn.limits[0]:.4g} and {drawn.limits[1]:.4g}, and the colorbar does not say so. "
        f'If panels share a norm, its fit(*arrays) covers them all. Fix: extend="{extend}"',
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


def _has_limits(colorbar: Any, drawn: Drawn) -> bool:
    """Tell whether a colorbar has the limits of an artist's norm."""
    return bool((colorbar.norm.vmin, colorbar.norm.vmax) == (drawn.norm.vmin, drawn.norm.vmax))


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
    is_blank = beyond[3] == 0 or np.ptp(beyond[:3]) == 0
    return bool(beyond[3] == 0 or (is_blank and np.linalg.norm(beyond - end) > 3 * _SAME_RGB))


def _declares(colorbar: Any, side: str) -> bool:
    """Tell whether a colorbar says, with an arrow or in words, that values lie beyond an end."""
    if colorbar.extend in (side, "both"):
        return True
    ax = colorbar.ax
    if _SAYS_CLIPPED.search(f"{ax.get_xlabel()} {ax.get_ylabel()} {ax.get_title()}"):
        return True
    return any(_SAYS_BEYOND[side].search(label) for label in _tick_labels(colorbar))


def wrong_colorbar(
    drawn: Drawn, bars: list[Bar], others: list[Drawn], is_field: bool = True
) -> Finding | None:
    """Find a colorbar that stands by an artist, and gives its values other colours.

    A mask or labels need no colorbar. So unless the artist `is_field`, only a bar in its map that
    explains nothing else counts against it.
    """
    panel = drawn.artist.axes
    near = [bar for bar in bars if panel in bar.panels]
    if drawn.is_lines or any(_shows(bar.colorbar, drawn) for bar in near):
        return None
    mappables = [bar.colorbar.mappable for bar in bars]
    has_own_bar = drawn.artist in mappables
    for bar in near:
        colorbar = bar.colorbar
        if _explains_plain_colors(bar):
            continue
        shown = [other.artist.axes for other in others if _shows(colorbar, other)]
        if _same_map(colorbar.cmap, drawn.cmap):
            is_elsewhere = has_own_bar and len(bar.panels) > 1
            is_overlay = (drawn.is_contours and panel in shown) or (bool(shown) and not is_field)
            if _has_numbers(colorbar) and not is_elsewhere and not is_overlay:
                return drawn.fault("wrong-colorbar", _other_scale(drawn, colorbar))
        elif is_field and not has_own_bar:
            # A bar in another map is harmless if a reader can see what else it belongs to.
            if mappables.count(colorbar.mappable) > 1:
                shown = [axes for axes in shown if axes in bar.panels]
            if not shown:
                return drawn.fault(
                    "wrong-colorbar",
                    f"This panel is coloured with {drawn.cmap.name}, but its colorbar shows "
                    f"{colorbar.cmap.name}. Fix: pass the panel's own artist to colorbar",
                )
    return None


def _other_scale(drawn: Drawn, colorbar: Any) -> str:
    """Say how the scale of a colorbar differs from an artist's."""
    norm, other = drawn.norm, colorbar.norm
    if _has_limits(colorbar, drawn):
        ours, theirs = f"through a {type(norm).__name__}", f"has a {type(other).__name__}"
    else:
        ours = f"from {norm.vmin:.4g} to {norm.vmax:.4g}"
        theirs = f"runs from {other.vmin:.4g} to {other.vmax:.4g}"
    return (
        f"This data is coloured {ours}, but its colorbar {theirs}. Fix: give the same norm to all "
        "that share the colorbar, and pass one of those artists to colorbar"
    )


def _has_numbers(colorbar: Any) -> bool:
    """Tell whether a colorbar shows its own values, and not words such as "low" and "high"."""
    formatter = colorbar.long_axis.get_major_formatter()
    labels = _tick_labels(colorbar)
    if isinstance(formatter, ticker.FixedFormatter | ticker.FuncFormatter):
        # The user may have relabelled a bar from 0 to 1 with the true values.
        return hasattr(colorbar.mappable, "axes") and any(re.search(r"\d", x) for x in labels)
    return any(labels)


def _explains_plain_colors(bar: Bar) -> bool:
    """Tell whether a bar with no artist is the key to things that the user coloured from it."""
    if getattr(bar.colorbar.mappable, "axes", None) is not None:
        return False
    found: list[Any] = []
    for panel in bar.panels:
        if any(holds_data(image) and is_rgb(image) for image in panel.images):
            return True
        found += [colors.to_rgba(line.get_color()) for line in panel.lines]
        for patch in panel.patches:
            # A 3-D patch gives its colour in an array of one row.
            found += [np.ravel(patch.get_facecolor()), np.ravel(patch.get_edgecolor())]
        for shapes in panel.collections:
            if not holds_data(shapes):
                # A 3-D collection would sort itself if it were asked directly.
                found += [*Collection.get_facecolor(shapes)[:_ENOUGH]]
                found += [*Collection.get_edgecolor(shapes)[:_ENOUGH]]
    if not found:
        return False
    distinct = np.unique(np.array(found)[:, :3], axis=0)
    distinct = distinct[~np.isin(distinct.sum(axis=1), (0, 3))]  # black and white annotate
    distances = nearest_entries(distinct, entries(bar.colorbar.cmap))[1]
    return bool((distances < _SAME_RGB).sum() >= 2)
