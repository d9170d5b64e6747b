"""Filled contours and labelled contour lines, as matplotlib's own `ContourSet`."""

from typing import Any

import contourpy
import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.dates import get_epoch
from matplotlib.patheffects import withStroke

from .._base.types import Floats
from .._choice.colors import ColorChoice
from .._norms.ticks import decimal_label
from .._norms.traits import traits
from ._axes import keeping_limits
from ._cells import PlacedValues

# A dark line in a pale casing shows on any colour.
_LINES = {"colors": "black", "linewidths": 0.6}
_CASING: Any = {"linewidth": 1.5, "foreground": "white", "alpha": 0.55}
_LABEL_BOX = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
_MICROSECONDS_IN_A_DAY = 86_400e6
_LABEL_SIZE = 0.85  # of the tick labels' size
_LABEL_GAP = 1.0  # in font sizes: labels that are nearer than this look crowded


def fill(image: Any, field: PlacedValues, choice: ColorChoice) -> ContourSet:
    """Draw filled contours in place of an image."""
    edges = traits(choice.norm).edges
    if edges is None:
        raise ValueError("contourf needs levels; give the norm some, or leave it out")
    style = {**choice, "alpha": image.get_alpha(), "zorder": image.get_zorder()}
    if not field.period:
        style["extend"] = choice._extend
    contours = _contours(image, field, edges, True, style)
    image.remove()
    return contours


def lines(image: Any, field: PlacedValues, levels: Floats) -> ContourSet:
    """Draw contour lines over an image."""
    contours = _contours(image, field, levels, False, _LINES)
    contours.set_path_effects([withStroke(**_CASING)])
    return contours


def label(contours: Any) -> None:
    """Label lines, once the size of their map is known. Leave out labels that would touch."""
    ax = contours.axes
    size = _LABEL_SIZE * ax.xaxis.majorTicks[0].label1.get_size()
    texts = contours.clabel(inline=False, fontsize=size, fmt=_written)
    ax.apply_aspect()
    frame = ax.patch.get_path().transformed(ax.patch.get_transform())
    kept: list[Any] = []
    for text in list(texts):
        text.set(bbox=_LABEL_BOX, in_layout=False)
        box = text.get_window_extent().padded(_LABEL_GAP / 2 * size * ax.figure.dpi / 72)
        if frame.contains_points(box.corners()).all() and not box.count_overlaps(kept):
            kept.append(box)
        else:
            index = contours.labelTexts.index(text)
            contours.labelXYs.pop(index)
            contours.pop_label(index)


def _written(level: float) -> str:
    return decimal_label(level + 0, 12)


def _contours(
    image: Any, field: PlacedValues, levels: Floats, filled: bool, style: Any
) -> ContourSet:
    """Draw contours where an image lies, and leave its frame as it is."""
    ax, (x, y, values) = image.axes, field.nodes
    style = {**style, "transform": image.get_transform()}
    with keeping_limits(ax):
        if field.period:
            segments, codes = zip(*_of_angles(field, levels, filled), strict=True)
            style["linestyles"] = "solid"
            contours = ContourSet(ax, levels, segments, codes, filled=filled, **style)
        else:  # not Cartopy's methods, which would project the places again
            function = Axes.contourf if filled else Axes.contour
            x, y = _as_given(ax.xaxis, x), _as_given(ax.yaxis, y)
            contours = function(ax, x, y, np.ma.masked_invalid(values), levels, **style)
    contours.set_clip_path(ax.patch)
    return contours


def _as_given(axis: Any, places: Floats) -> Any:
    """Return places as dates on an axis of dates, which would misread a 2-D array of numbers."""
    if axis.get_converter() is None:
        return places
    return np.datetime64(get_epoch()) + (places * _MICROSECONDS_IN_A_DAY).astype("m8[us]")


def _of_angles(field: PlacedValues, levels: Floats, filled: bool) -> list[tuple[Any, Any]]:
    """Return the vertices and the codes of each line or sector.

    Each is found in the angles as seen from its own middle, without those on the far side of the
    circle. So none is drawn where the numbers wrap.
    """
    (x, y, angles), period, found = field.nodes, field.period, []
    assert period
    widths = np.diff(levels) if filled else np.zeros(len(levels))
    for start, width in zip(levels, widths, strict=False):
        offsets = (angles - start - width / 2 + period / 2) % period - period / 2
        near = np.ma.masked_where(~(np.abs(offsets) <= (period + width) / 4), offsets)
        types: Any = {"line_type": "SeparateCode", "fill_type": "OuterCode"}
        generator = contourpy.contour_generator(x, y, near, **types)
        parts: Any = generator.filled(-width / 2, width / 2) if filled else generator.lines(0)
        # A ContourSet takes its bounds from its vertices, so it needs one.
        found.append(parts if len(parts[0]) else ([np.array([[x[0, 0], y[0, 0]]])], [[1]]))
    return found
