"""Make room on the page: the axes of a figure, and the place of a colorbar.

A map has a fixed aspect, so it seldom fills the space that matplotlib gives to its axes.
matplotlib sizes a colorbar by that space. Here everything is placed by the map itself.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colorbar import Colorbar, make_axes, make_axes_gridspec
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from .._base.types import Floats
from .._norms.locators import (
    LevelLocator,
    RoundLocator,
    ShortFormatter,
    SpacedLocator,
    TickFormatter,
)
from .._norms.traits import traits
from ._axes import is_ordinary, keep_font
from ._engine import LEAST_SHARE, MARGIN, PanelLayout, locator_of, panels_of, renderer_for, solve

# Lengths are in inches.
GAP = 0.12  # between a map and its colorbar or legend
_TALLEST = 1.4  # the height of a figure whose width alone is given, over that width, as on a page
WIDE = 1.7  # a map this many times as wide as high has its colorbar below it
_FIT_STEPS = 5
_COLUMN = 4.5  # journals' single columns are 3.3 to 3.5 wide
_BAR_ROOM = 0.9, 0.55  # what a colorbar and its labels take beside a map, and below it
_SHORTEST_BAR_BELOW = 2.2  # it has room for five numbers side by side
_SHORTEST_FULL_BAR = 1.6  # a shorter one is thinner too
# matplotlib would write Type 3 fonts, which many journals refuse, and outlines in an SVG.
_TEXT_AS_TEXT: Any = {"pdf.fonttype": 42, "svg.fonttype": "none"}
_USUAL_PAD = 1.08  # of tight_layout, in font sizes
_PNG_LEVEL = 4  # half the time of the usual 6, for a file that is under a tenth larger
_NO_DEFAULT_ENGINE: Any = {"figure.autolayout": False, "figure.constrained_layout.use": False}
_PLACEMENT = ("location", "orientation", "fraction", "shrink", "aspect", "pad", "anchor", "panchor")


class PrintableFigure(Figure):
    """A figure whose text stays text in a PDF or an SVG, so that it can be searched and edited.

    Pickled figures name this class. Keep its name and its module.
    """

    def savefig(self, fname: Any, **kwargs: Any) -> None:
        """Save the figure. The arguments are those of `matplotlib.figure.Figure.savefig`."""
        suffix = Path(fname).suffix[1:] if isinstance(fname, str | Path) else ""
        if (kwargs.get("format") or suffix or mpl.rcParams["savefig.format"]).lower() == "png":
            kwargs.setdefault("pil_kwargs", {"compress_level": _PNG_LEVEL})
        engine = self.get_layout_engine()
        with mpl.rc_context(_TEXT_AS_TEXT | _NO_DEFAULT_ENGINE):
            # To run an engine, matplotlib would draw the whole figure an extra time.
            if isinstance(engine, PanelLayout) and engine.suits(self):
                engine.execute(self)
                self.set_layout_engine(None)
            try:
                super().savefig(fname, **kwargs)
            finally:
                if self.get_layout_engine() is None:
                    self.set_layout_engine(engine)

    def tight_layout(self, *, pad: float = _USUAL_PAD, **kwargs: Any) -> None:
        """Leave alone a figure that is tight already. matplotlib would refuse it its colorbar."""
        has_options = pad != _USUAL_PAD or any(value is not None for value in kwargs.values())
        if has_options or not isinstance(self.get_layout_engine(), PanelLayout):
            super().tight_layout(pad=pad, **kwargs)


@dataclass(eq=False)
class ColorbarLocator:
    """An axes locator that keeps a colorbar along one side of a map, or of a block of maps.

    Pickled figures name this class. Keep its name, its module and its attributes.
    """

    maps: Sequence[Any]
    side: str
    aspect: float
    shrink: float
    pad: float | None
    thickness: float | None = None
    """If given, it takes the place of the aspect."""

    def __call__(self, ax: Any, renderer: Any) -> Bbox:
        """Return the colorbar's position in the figure."""
        frame, dpi = frame_of(self.maps), ax.figure.dpi
        outer = Bbox.union([frame, *filter(None, self._obstacles(frame, renderer))])
        along = int(self.side in ("left", "right"))
        across = 1 - along
        gap = GAP * dpi if self.pad is None else self.pad * frame.size[across]

        corner, size = np.empty(2), np.empty(2)
        size[along] = self.shrink * frame.size[along]
        if self.thickness:
            self.aspect = max(size[along] / dpi, _SHORTEST_FULL_BAR) / self.thickness
            # matplotlib holds the axes to this aspect, and those of a bar with arrows to its copy.
            ax.set_box_aspect(self.aspect if along else 1 / self.aspect)
            getattr(ax, "_colorbar_info", {})["aspect"] = self.aspect
        size[across] = size[along] / self.aspect
        corner[along] = frame.min[along] + (frame.size[along] - size[along]) / 2
        if self.side in ("right", "top"):
            corner[across] = outer.max[across] + gap
        else:
            corner[across] = outer.min[across] - gap - size[across]
        return Bbox([corner, corner + size]).transformed(ax.figure.transSubfigure.inverted())

    def _obstacles(self, frame: Bbox, renderer: Any) -> Iterator[Bbox | None]:
        """Yield the boxes of the labels that the colorbar must clear."""
        edge = {"left": 0, "bottom": 1, "right": 2, "top": 3}[self.side]
        for ax in self.maps:
            is_at_side = np.abs(ax.bbox.extents - frame.extents) < np.tile(ax.bbox.size, 2) / 2
            if not is_at_side[edge]:
                continue
            measure = renderer or renderer_for(ax.figure.dpi)
            yield from (label.get_tightbbox(measure) for label in outer_labels(ax))
            if self.side == "right" and is_at_side[1]:
                continue  # above an empty place, though, the last label of x may reach the bar
            if self.side in ("bottom", "right") and is_ordinary(ax):
                yield ax.xaxis.get_tightbbox(measure) if ax.axison else None
            else:
                yield ax.get_tightbbox(measure, bbox_extra_artists=[])


def new_axes(shape: tuple[int, int], figsize: Any, projection: Any) -> Any:
    """Return a 2-D array of axes in a new figure. By default it is large, to be trimmed later."""
    rows, columns = shape
    if figsize is None:
        width, height = mpl.rcParams["figure.figsize"]
        figsize = width * max(1, 0.4 * columns), height * max(1.15, 0.55 * rows)
    elif figsize[1] is None:
        figsize = figsize[0], _TALLEST * figsize[0]
    figure = plt.figure(figsize=figsize, layout=PanelLayout(), FigureClass=PrintableFigure)
    each = {"projection": projection}
    return figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False, subplot_kw=each)


def add_colorbar(
    image: Any, maps: Sequence[Any], options: dict[str, Any], thickness: float
) -> Colorbar:
    """Add a colorbar that is as long as the maps' side, and `thickness` inches across.

    `options` are those of `fig.colorbar`.
    """
    bar = _placed_colorbar(image, maps, options, thickness)
    keep_font(bar.ax)
    locator, formatter = _colorbar_ticks(bar)
    if locator and "ticks" not in options:
        bar.locator = locator
    if formatter and "format" not in options:
        bar.formatter = formatter
    return bar


def _colorbar_ticks(bar: Colorbar) -> tuple[Any, Any]:
    """Return a colorbar's locator and formatter, or None where its norm brings a good one."""
    norm = traits(bar.norm)
    if isinstance(bar.mappable, ContourSet) and not norm.labels:
        formatter = ShortFormatter(bar.norm if norm.period and norm.edges is not None else None)
        return LevelLocator(np.asarray(bar.mappable.levels), norm.reference), formatter
    if norm.scale == "power":
        return RoundLocator(None, ends=False), ShortFormatter()
    if norm.edges is not None or norm.period or bar.long_axis.get_scale() != "linear":
        return None, None
    return None if norm.two_slopes else SpacedLocator(fewest=3), TickFormatter(compact=True)


def _placed_colorbar(
    image: Any, maps: Sequence[Any], options: dict[str, Any], thickness: float
) -> Colorbar:
    figure = maps[0].figure
    if "cax" in options or "ax" in options:
        return figure.colorbar(image, **options)  # type: ignore[no-any-return]
    options = dict(options)
    placement = {key: options.pop(key) for key in _PLACEMENT if key in options}
    width, height = inches(maps)
    side = placement.get("location")
    if side is None:
        default = "horizontal" if _suits_a_bar_below(maps) else "vertical"
        side = "bottom" if placement.get("orientation", default) == "horizontal" else "right"
    length = height if side in ("left", "right") else width
    aspect = placement.get("aspect", max(length, _SHORTEST_FULL_BAR) / thickness)
    defaults: dict[str, Any] = {"location": side, "aspect": aspect}
    shrink, pad = placement.get("shrink", 1.0), placement.get("pad")
    kept_thickness = None if "aspect" in placement else thickness
    locator = ColorbarLocator(list(maps), side, aspect, shrink, pad, kept_thickness)

    # matplotlib makes the bar's axes, so that each of its layout engines leaves room for them.
    engine, current = figure.get_figure(root=True).get_layout_engine(), figure.gca()
    if isinstance(engine, PanelLayout):
        # Should the user choose a constrained layout, that measures labels only at the anchor.
        defaults["panchor"] = {"right": (0, 0.5), "bottom": (0.5, 1)}.get(side, (0.5, 0.5))
    in_grid = len(maps) == 1 and maps[0].get_subplotspec() is not None
    if in_grid and (engine is None or engine.colorbar_gridspec):
        cax, found = make_axes_gridspec(maps[0], **defaults | placement)
    else:
        defaults["pad"] = min(GAP / (width if side in ("left", "right") else height), 0.1)
        cax, found = make_axes(list(maps), **defaults | placement)
    figure.sca(current)
    cax.set_axes_locator(locator)
    cax._cetmaps_locator = locator  # type: ignore[attr-defined]
    cax.grid(visible=False, which="both")
    return figure.colorbar(image, cax=cax, **found | options)  # type: ignore[no-any-return]


def is_narrow(width: float) -> bool:
    """Tell whether a figure's width is about that of one column of a journal."""
    return bool(width <= _COLUMN)


def _suits_a_bar_below(maps: Sequence[Any]) -> bool:
    """Tell whether maps are wide, or lie in a narrow figure that has more height to spare."""
    width, height = inches(maps)
    figure = maps[0].get_figure(root=True)
    panels = panels_of(figure) if isinstance(figure.get_layout_engine(), PanelLayout) else {}
    if len(panels) > len(maps):  # each of several keys takes the side that all panels have free
        return {row for (_, row), ax in panels.items() if ax in maps} == {row for _, row in panels}
    if width >= WIDE * height:
        return True
    room = slot_of(maps)
    beside, below = (min((room - taken) / (width, height)) for taken in np.diag(_BAR_ROOM))
    narrow = is_narrow(figure.get_figwidth())
    return narrow and bool(below > 1.1 * beside and below * width > _SHORTEST_BAR_BELOW)


def slot_of(maps: Sequence[Any]) -> Floats:
    """Return the size that matplotlib has given to the maps, before they take their aspect."""
    figure = maps[0].figure
    slots = Bbox.union([ax.get_position(original=True) for ax in maps])
    return np.asarray(np.multiply(slots.size, figure.bbox.size) / figure.dpi)


def room_for_labels(maps: Sequence[Any]) -> Floats:
    """Return how long a label below some maps, and one beside them, can be."""
    # A label is centred on the maps, and those may lie at one side of their slot.
    figure, frame = maps[0].figure, frame_of(maps)
    slots = Bbox.union([ax.get_position(original=True) for ax in maps])
    spare = np.abs(slots.transformed(figure.transSubfigure).get_points() - frame.get_points())
    return np.asarray((frame.size + 2 * spare.min(axis=0)) / figure.dpi)


def inches(maps: Sequence[Any]) -> tuple[float, float]:
    """Return the width and the height of a block of axes."""
    width, height = frame_of(maps).size / maps[0].figure.dpi
    return float(width), float(height)


def arrange(maps: Sequence[Any], bars: Sequence[Colorbar], slot: Bbox) -> None:
    """Place maps on the user's axes so that their labels, legend and colorbars are on the page.

    `slot` is where the first map's axes lay before a colorbar took its share of them.
    """
    figure = maps[0].get_figure(root=True)
    engine = figure.get_layout_engine()
    attached = [bar.ax for bar in bars if locator_of(bar.ax)]
    alone = {*figure.axes} <= {*maps, *attached}
    if engine is None and len(maps) > 1:
        if alone and panels_of(figure):
            solve(figure)
    elif engine is None and maps[0].get_axes_locator() is None:
        # A bare map is only kept on the page. Its neighbours are the user's business.
        has_legend = bool(attached or maps[0].child_axes or maps[0].get_legend())
        _fit(maps[0], attached, slot, _room_of(maps[0], alone or not has_legend))
    elif engine is not None and alone:
        # An engine runs at each draw, but needs several runs to settle around a fixed aspect.
        for _ in range(1 if isinstance(engine, ConstrainedLayoutEngine) else 3):
            engine.execute(figure)


def _room_of(ax: Any, alone: bool) -> Bbox:
    """Return the part of the figure, in its 0..1, that axes and all their labels may take up.

    Labels lie to the left and below, so the gaps to the neighbours there belong to it.
    """
    spec, room = ax.get_subplotspec(), Bbox.unit()
    if alone or spec is None:
        return room
    spec = spec.get_topmost_subplotspec()
    _, tops, _, rights = spec.get_gridspec().get_grid_positions(ax.figure)
    if not spec.is_first_col():
        room.x0 = rights[spec.colspan.start - 1]
    if not spec.is_last_col():
        room.x1 = rights[spec.colspan.stop - 1]
    if not spec.is_last_row():
        room.y0 = tops[spec.rowspan.stop]
    return room


def _fit(ax: Any, attached: list[Any], slot: Bbox, room: Bbox) -> None:
    """Give axes as much of their slot as leaves room for their labels, with no layout engine."""
    figure = ax.figure
    if ax.get_subplotspec() is None:  # its neighbours are unknown, so the colorbar keeps its share
        slot = ax.get_position(original=True)
    slot, room = (box.transformed(figure.transSubfigure) for box in (slot, room))
    needed = np.zeros((2, 2))
    for step in range(_FIT_STEPS):
        frame = frame_of([ax])
        boxes = [part.get_tightbbox(renderer_for(figure.dpi)) for part in (ax, *attached)]
        used = Bbox.union([frame, *filter(None, boxes)])
        margins = np.abs(used.get_points() - frame.get_points())
        margins += (margins > 1) * MARGIN * figure.dpi
        # The ticks change with the map's size. Margins that only grow cannot swing to and fro.
        needed = np.maximum(needed, margins) if step > 1 else margins
        low = np.maximum(slot.min, room.min + needed[0])
        high = np.minimum(slot.max, room.max - needed[1])
        hopeless = high - low < np.multiply(LEAST_SHARE, slot.size)
        box = Bbox(np.where(hopeless, slot.get_points(), [low, high]))
        box = box.transformed(figure.transSubfigure.inverted())
        if np.allclose(box, ax.get_position(original=True), rtol=0, atol=1e-3):
            return
        _move(ax, box)


def _move(ax: Any, box: Bbox) -> None:
    """Move axes. A subplot keeps that share of its cell through a later `tight_layout`."""
    if ax.get_subplotspec() is None:
        ax.set_position(box)
        return
    spec = ax.get_subplotspec().get_topmost_subplotspec()
    cell = spec.get_position(ax.figure)
    widths, heights = np.diff([cell.min, box.min, box.max, cell.max], axis=0).T.clip(0)
    parts = spec.subgridspec(
        3, 3, wspace=0, hspace=0, width_ratios=widths, height_ratios=heights[::-1]
    )
    ax.set_subplotspec(parts[1, 1])


def frame_of(maps: Sequence[Any]) -> Bbox:
    """Return the box around some axes, in pixels, after they have taken their aspect."""
    for ax in maps:
        locator = ax.get_axes_locator()
        ax.apply_aspect(locator(ax, None) if locator else None)
    return Bbox.union([ax.bbox for ax in maps])


def outer_labels(ax: Any) -> list[Any]:
    """Return the artists that label a map besides its axes: a graticule, or a row's title."""
    texts = [text for artist in ax.artists for text in getattr(artist, "label_artists", ())]
    return [text for text in texts + row_titles(ax) if text.get_visible()]


def row_titles(ax: Any) -> list[Any]:
    """Return the title at the right of a row of panels, if these axes have it."""
    return [
        text for text in ax.texts if isinstance(text, Annotation) and text.get_rotation() == 270
    ]
