"""Place a legend beside some maps: a wheel, a triangle, or a list of classes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation

from ._engine import renderer_for
from ._labels import literal_text, wrap
from ._layout import GAP, WIDE, frame_of, inches, outer_labels, slot_of

Point: TypeAlias = tuple[float, float]

# Lengths are in inches.
_LEGEND_SIZES = 0.5, 0.9
_LEGEND_SHARE = 0.17  # of the width that the maps had
_LONGEST_LIST_LINE = 0.33  # of that width too
_MOST_LEGEND_COLUMNS = 4
_LIST_ROOM = 0.85  # of the width of a map's slot, which a legend below it may take
_LIST_STYLE = {
    "alignment": "left",
    "borderaxespad": 0,
    "borderpad": 0,
    "columnspacing": 1,
    "fontsize": "small",
    "frameon": False,
    "handleheight": 1,
    "handlelength": 1.2,
    "handletextpad": 0.5,
    "labelspacing": 0.35,
}
_LOW_MAP = 1.5  # a legend reaches below such a map, and must clear its last tick label
_TICK_OVERHANG = 0.2


@contextmanager
def beside(maps: Sequence[Any]) -> Iterator[Any]:
    """Yield small square axes for a legend, and then move them clear of the maps' right side."""
    ax = _rightmost(maps)
    size = np.clip(_LEGEND_SHARE * slot_of(maps)[0], *_LEGEND_SIZES)
    shift = Affine2D()
    legend = ax.inset_axes([0, -size / 2, size, size], transform=shift + _inches_from(ax, (1, 0.5)))
    yield legend
    for text in legend.texts:  # an outline is for insets, and would turn the text into a path
        text.set(path_effects=[], **literal_text())
    frame, box = frame_of([ax]), legend.get_tightbbox()
    up = np.mean(frame.intervaly) - np.mean(box.intervaly)
    shift.translate((frame.x1 - box.x0) / ax.figure.dpi + _clearance(ax), up / ax.figure.dpi)


def add_list(maps: Sequence[Any], handles: list[Any], labels: list[str], title: str) -> None:
    """Put a legend at the maps' right side, or below a wide map, in as many columns as it needs."""
    ax, (width, height), room = _rightmost(maps), inches(maps), slot_of(maps)[0]
    dpi = ax.figure.dpi

    def make(columns: int, place: dict[str, Any]) -> Bbox:
        legend = ax.legend(handles, labels, title=title, ncols=columns, **place, **_LIST_STYLE)
        for text in legend.get_title(), *legend.get_texts():
            text.set(**literal_text())
            wrap(text, _LONGEST_LIST_LINE * room)
        return legend.get_window_extent()  # type: ignore[no-any-return]

    if len(maps) == 1 and width >= WIDE * height:
        drop = (ax.get_tightbbox(renderer_for(ax.figure.dpi)).y0 - ax.bbox.y0) / dpi - GAP
        place = _anchored("upper center", ax, (0.5, 0), (0, drop))
        for rows in range(1, len(labels) + 1):
            if make(math.ceil(len(labels) / rows), place).width <= _LIST_ROOM * room * dpi:
                return
    else:
        place = _anchored("center left", ax, (1, 0.5), (_clearance(ax), 0))
        for columns in range(1, _MOST_LEGEND_COLUMNS + 1):
            if make(columns, place).height <= slot_of(maps)[1] * dpi:
                return


def _anchored(loc: str, ax: Any, point: Point, offset: Point) -> dict[str, Any]:
    """Return the keywords that put a legend `offset` inches from a point of the axes."""
    return {"loc": loc, "bbox_to_anchor": offset, "bbox_transform": _inches_from(ax, point)}


def _rightmost(maps: Sequence[Any]) -> Any:
    """Return the last map of the first row."""
    return max(maps, key=lambda ax: round(ax.get_position(original=True).x1, 6))


def _inches_from(ax: Any, point: Point) -> Any:
    """Return the transform from inches, counted from a point in the axes' 0..1."""
    return ax.get_figure(root=True).dpi_scale_trans + ScaledTranslation(*point, ax.transAxes)


def _clearance(ax: Any) -> float:
    """Return the inches from a map's right side to the room beyond its labels there."""
    frame = frame_of([ax])
    boxes = [artist.get_tightbbox() for artist in outer_labels(ax)]
    if ax.name == "rectilinear" and frame.height < _LOW_MAP * ax.figure.dpi:
        return GAP + _TICK_OVERHANG
    return float((Bbox.union([frame, *filter(None, boxes)]).x1 - frame.x1) / ax.figure.dpi + GAP)
