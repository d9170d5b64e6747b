"""Check that a colorbar belongs to the panel that it stands by."""

import copy
import re
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps, colors, ticker
from matplotlib.axes import Axes
from matplotlib.collections import Collection

from .._catalog.kinds import similar_map
from .._catalog.lookup import entries
from .._norms.matplotlib_internals import colorbar_in, parents_of
from . import features, thresholds
from .drawn import Drawn, filled, holds_data, is_rgb, nearest_entries
from .findings import Finding
from .verdicts import class_fault, misleads

_SAME_RGB = 0.03  # the largest distance between colours of one map, sampled in different ways
_ENOUGH = 1000  # colours of one collection that are compared with a map


class PanelBar(NamedTuple):
    """A colorbar, and the panels to which a reader will apply it."""

    colorbar: Any
    panels: list[Any]


def bars_of(artists: list[Any]) -> list[PanelBar]:
    """Return the colorbars among all the visible artists of a figure."""
    axes = [artist for artist in artists if isinstance(artist, Axes)]
    panels = [ax for ax in axes if colorbar_in(ax) is None]
    colorbars = [bar for ax in axes if (bar := colorbar_in(ax)) is not None]
    return [PanelBar(bar, _panels_of(bar, panels, len(colorbars) == 1)) for bar in colorbars]


def _panels_of(colorbar: Any, panels: list[Any], is_alone: bool) -> list[Any]:
    """Return the panels to which a reader will apply a colorbar."""
    if parents := parents_of(colorbar, panels):
        return parents
    if is_alone:  # one bar in axes of its own serves the whole figure, apart from insets
        return [panel for panel in panels if panel in panel.figure.axes]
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


def shows(colorbar: Any, drawn: Drawn) -> bool:
    """Tell whether a colorbar gives an artist's values the colours that the artist gives them."""
    if colorbar.mappable is drawn.artist:
        return True
    if not _same_map(colorbar.cmap, drawn.cmap):
        return False
    tolerance = thresholds.WRONG_SCALE
    if drawn.classes is not None:
        tolerance = max(tolerance, 0.5 / len(drawn.classes.rgba))
    return _misreading(colorbar, drawn) <= tolerance


def _misreading(colorbar: Any, drawn: Drawn) -> float:
    """Return how far apart an artist and a colorbar place any value, as a share of the map."""
    values = np.quantile(drawn.values, np.linspace(0.001, 0.999, 33))
    places = []
    for scale in colorbar, drawn:
        place = np.ma.asarray(scale.norm(values))
        if place.dtype.kind in "iu":
            place = (place + 0.5) / scale.cmap.N
        places.append(np.nan_to_num(filled(place)).clip(0, 1))
    return float(np.abs(places[0] - places[1]).max())


def tick_labels(colorbar: Any) -> list[str]:
    """Return the labels that a colorbar will show, even if it has not been drawn yet."""
    axis = colorbar.long_axis
    formatter = copy.copy(axis.get_major_formatter())  # formatting changes a formatter
    return [str(label) for label in formatter.format_ticks(axis.get_majorticklocs())]


def has_limits(colorbar: Any, drawn: Drawn) -> bool:
    """Tell whether a colorbar has the limits of an artist's norm."""
    return bool((colorbar.norm.vmin, colorbar.norm.vmax) == (drawn.norm.vmin, drawn.norm.vmax))


def wrong_colorbar(
    drawn: Drawn, bars: list[PanelBar], others: list[Drawn], is_field: bool = True
) -> Finding | None:
    """Find a colorbar that stands by an artist, and gives its values other colours.

    Masks, labels and contour lines need no colorbar. So unless the artist `is_field`, only a bar in
    its map that explains nothing else counts against it.
    """
    panel = drawn.artist.axes
    near = [bar for bar in bars if panel in bar.panels]
    if drawn.low == drawn.high or any(shows(bar.colorbar, drawn) for bar in near):
        return None
    is_field = is_field and not drawn.is_lines
    mappables = [bar.colorbar.mappable for bar in bars]
    has_own_bar = drawn.artist in mappables
    for bar in near:
        colorbar = bar.colorbar
        if _count_plain_colors(bar) >= 2:
            continue
        shown = [other.artist.axes for other in others if shows(colorbar, other)]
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
                    f"This panel is coloured with {drawn.name}, but its colorbar shows "
                    f"{colorbar.cmap.name}. Fix: pass the panel's own artist to colorbar",
                )
    return None


def unshared_colorbar(drawn: Drawn, bars: list[PanelBar]) -> Finding | None:
    """Find a panel without a colorbar, whose figure or row has one in its map on another scale."""
    panel = drawn.artist.axes
    if panel is None or panel not in panel.figure.axes or drawn.is_lines:  # an inset stands alone
        return None
    if any(panel in bar.panels or shows(bar.colorbar, drawn) for bar in bars):
        return None
    near = [bar for bar in bars if len(bars) == 1 or _rows(panel) in map(_rows, bar.panels)]
    if len(near) != 1:
        return None
    colorbar = near[0].colorbar
    if not _same_map(colorbar.cmap, drawn.cmap) or not _has_numbers(colorbar):
        return None
    is_far = _misreading(colorbar, drawn) > thresholds.FAR_SCALE and not _is_photograph(drawn)
    message = "Readers may take the colorbar of another panel for this one's too. "
    report = drawn.fault if is_far else drawn.note
    return report("wrong-colorbar", message + _other_scale(drawn, colorbar))


def _is_photograph(drawn: Drawn) -> bool:
    """Tell whether a panel is only to be looked at: it holds bytes, or is grey and has no axes."""
    is_gray = not np.ptp(entries(drawn.cmap)[:, :3], axis=1).any()
    return drawn.artist.get_array().dtype == np.uint8 or (is_gray and not drawn.artist.axes.axison)


def _rows(panel: Any) -> tuple[float, ...]:
    """Return the heights on the page between which a panel was placed."""
    box = panel.get_position(original=True).transformed(panel.figure.transSubfigure)
    return tuple(box.intervaly.round())


def bar_of_rgb(image: Any, bars: list[PanelBar]) -> Finding | None:
    """Find the colorbar of an RGB image, unless its user gave it the limits of the true values."""
    for colorbar, _ in bars:
        if colorbar.mappable is not image or not isinstance(image.get_array(), np.ndarray):
            continue
        pixels, norm = image.get_array(), colorbar.norm
        is_automatic = isinstance(colorbar.long_axis.get_major_formatter(), ticker.ScalarFormatter)
        is_gray = not np.ptp(pixels[..., :3], axis=-1).any()
        if is_gray and _same_map(colorbar.cmap, colormaps["gray"]):
            continue
        if is_automatic and np.allclose([norm.vmin, norm.vmax], [pixels.min(), pixels.max()]):
            message = (
                f"This image holds finished colours, so its colorbar shows only the range of their "
                f"channels, {norm.vmin:.4g} to {norm.vmax:.4g}. Fix: draw the values themselves, "
                "or make the colorbar from a ScalarMappable with their map and norm"
            )
            return Finding("wrong-colorbar", message, image)
    return None


def misleading_key(bar: PanelBar) -> Finding | None:
    """Find a misleading map in a colorbar that explains colours which the user looked up."""
    cmap, count = bar.colorbar.cmap, _count_plain_colors(bar)
    if count < 2:
        return None
    found = features.find(cmap)
    if not (class_fault(found, entries(cmap)[:, :3]) if found.curve.classes else misleads(found)):
        return None
    message = (
        f"This colorbar explains colours that were taken from {cmap.name}, which fails its audit. "
        f'Fix: cmap="{similar_map(found.curve)}"'
    )
    return Finding("baked-map", message, bar.colorbar.ax, count > thresholds.FEW_CURVES)


def _other_scale(drawn: Drawn, colorbar: Any) -> str:
    """Say how the scale of a colorbar differs from an artist's."""
    norm, other = drawn.norm, colorbar.norm
    if has_limits(colorbar, drawn):
        ours, theirs = f"through a {type(norm).__name__}", f"has a {type(other).__name__}"
    else:
        ours = f"from {norm.vmin:.4g} to {norm.vmax:.4g}"
        theirs = f"runs from {other.vmin:.4g} to {other.vmax:.4g}"
    return (
        f"This data is coloured {ours}, but its colorbar {theirs}. Fix: draw all that share the "
        "colorbar with one norm, as from cetmaps.auto_colors(*arrays), and pass one to colorbar"
    )


def _has_numbers(colorbar: Any) -> bool:
    """Tell whether a colorbar shows its own values, and not words such as "low" and "high"."""
    formatter = colorbar.long_axis.get_major_formatter()
    labels = tick_labels(colorbar)
    if isinstance(formatter, ticker.FixedFormatter | ticker.FuncFormatter):
        # The user may have relabelled a bar from 0 to 1 with the true values.
        return hasattr(colorbar.mappable, "axes") and any(re.search(r"\d", x) for x in labels)
    return any(labels)


def _count_plain_colors(bar: PanelBar) -> int:
    """Count the colours that the user took from the map of a colorbar that has no artist."""
    if getattr(bar.colorbar.mappable, "axes", None) is not None:
        return 0
    found: list[Any] = []
    for panel in bar.panels:
        if any(holds_data(image) and is_rgb(image) for image in panel.images):
            return _ENOUGH  # it may be shaded, so its colours cannot be matched
        found += [colors.to_rgba(line.get_color()) for line in panel.lines]
        for patch in panel.patches:
            # A 3-D patch gives its colour in an array of one row.
            found += [np.ravel(patch.get_facecolor()), np.ravel(patch.get_edgecolor())]
        for shapes in panel.collections:
            if not holds_data(shapes):
                # A 3-D collection would sort itself if it were asked directly.
                for rgba in Collection.get_facecolor(shapes), Collection.get_edgecolor(shapes):
                    found += [*rgba[:: len(rgba) // _ENOUGH + 1]]
    if not found:
        return 0
    distinct = np.unique(np.array(found)[:, :3], axis=0)
    distinct = distinct[~np.isin(distinct.sum(axis=1), (0, 3))]  # black and white annotate
    distances = nearest_entries(distinct, entries(bar.colorbar.cmap))[1]
    return int((distances < _SAME_RGB).sum())
