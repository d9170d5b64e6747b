"""The layout engine of the figures that we make: equal panels, and keys along their sides.

matplotlib's engines solve for the cells of a grid, and need several runs to settle around maps of
a fixed aspect. What surrounds a map hardly depends on its size, so here the size follows directly.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.spines import Spine
from matplotlib.transforms import Bbox

from .._base.types import Floats

# Lengths are in inches.
MARGIN = 0.05  # around the whole figure
LEAST_SHARE = 0.15  # of its room; labels that leave a map less than this cannot be helped
_BETWEEN = 0.13  # two panels, or their labels
_SETTLED = 0.01  # a smaller move is not worth measuring again
_ROUNDS = 6


class Needs(NamedTuple):
    """What a block of panels needs besides the maps. Each pair is for x and y."""

    gaps: list[Floats]
    """Between the columns from the left, and between the rows from the bottom."""
    margins: Floats
    """Before and after the block."""
    overhang: Floats
    """The same with labels that are longer than their maps, which smaller maps would not mend."""
    heading: Floats
    """The size of the figure's title, with the room above it."""
    ratio: float | None
    """A map's height over its width, if that is fixed."""


class PanelLayout(ConstrainedLayoutEngine):
    """Places panels and their keys. A figure that holds anything else gets a compressed layout.

    Pickled figures name this class. Keep its name and its module.
    """

    def __init__(self) -> None:
        super().__init__(compress=True)
        self._usual = self.get()

    def execute(self, fig: Any) -> Any:
        """Lay a figure out. If nothing has changed, this measures it once and moves nothing."""
        return solve(fig) if self.suits(fig) else super().execute(fig)

    def suits(self, figure: Any) -> bool:
        """Tell whether the user has set no option here, and added nothing that needs room."""
        return self.get() == self._usual and bool(panels_of(figure))


def panels_of(figure: Any) -> dict[tuple[int, int], Any]:
    """Return the maps by their column and their row from the bottom, if there is nothing else."""
    if figure.subfigs or figure.legends or figure.get_supxlabel() or figure.get_supylabel():
        return {}
    panels, grids = {}, set()
    for ax in (ax for ax in figure.axes if not locator_of(ax)):
        if ax.get_subplotspec() is None or ax.get_axes_locator() or not ax.get_in_layout():
            return {}
        spec = ax.get_subplotspec().get_topmost_subplotspec()
        grids.add(grid := spec.get_gridspec())
        cell = spec.colspan.start, grid.nrows - spec.rowspan.stop
        is_even = len({*grid.get_width_ratios()}) == len({*grid.get_height_ratios()}) == 1
        if cell in panels or spec.num1 != spec.num2 or len(grids) > 1 or not is_even:
            return {}
        panels[cell] = ax
    keyed = {ax for bar in figure.axes if locator_of(bar) for ax in locator_of(bar).maps}
    return panels if keyed <= {*panels.values()} else {}


def locator_of(ax: Any) -> Any:
    """Return the `ColorbarLocator` of a colorbar that we have placed, or None."""
    return getattr(ax, "_cetmaps_locator", None)  # matplotlib hides it inside one of its own


@lru_cache(maxsize=4)
def renderer_for(dpi: float) -> RendererAgg:
    """Return a renderer to measure with. matplotlib remembers the sizes of texts for each one."""
    return RendererAgg(1, 1, dpi)  # type: ignore[no-untyped-call]


def solve(figure: Any, trim: tuple[bool, bool] = (False, False), precision: float = 0) -> None:
    """Make the maps as large as their labels allow, and `trim` the page's width or height.

    Once their size changes by less than `precision` inches, the labels are not measured again.
    """
    panels, page = panels_of(figure), figure.get_size_inches()
    cells = np.array(list(panels)) - np.min(list(panels), axis=0)
    maps, needs = list(panels.values()), None
    for step in range(_ROUNDS):
        before, needs = needs, _measure(figure, maps, cells)
        if before and step > 1:  # ticks change with the size; needs that only grow cannot swing
            gaps = list(map(np.maximum, needs.gaps, before.gaps))
            needs = needs._replace(gaps=gaps, margins=np.maximum(needs.margins, before.margins))
        used = _place(needs, cells, page)[1]
        # Whole tenths of an inch are whole pixels at the usual resolutions.
        size = np.where(trim, np.minimum(np.ceil(used * 10 - 1e-6) / 10, page), page)
        boxes, now = _place(needs, cells, size)[0], figure.get_size_inches()
        moves = boxes - np.array([ax.get_position(original=True) for ax in maps]) * now
        growth = np.abs(np.diff(moves, axis=1)).max()
        if (size != now).any():
            figure.set_size_inches(size)
        elif np.abs(moves).max() < _SETTLED:
            return
        for ax, box in zip(maps, boxes, strict=True):
            ax.set_position(Bbox(box / size))
            ax.set_in_layout(True)
        if growth < precision:
            return


def _place(needs: Needs, cells: Any, page: Floats) -> tuple[Floats, Floats]:
    """Return the corners of each map on a page, and the size of all that is drawn."""
    counts, gaps = cells.max(axis=0) + 1, np.array([gaps.sum() for gaps in needs.gaps])
    room = page - 2 * MARGIN - (0, needs.heading[1])
    size = np.maximum(room - gaps - needs.margins.sum(axis=0), LEAST_SHARE * page) / counts
    if needs.ratio:
        size = min(size[0], size[1] / needs.ratio) * np.array([1, needs.ratio])
    block = counts * size + gaps
    used = block + needs.overhang.sum(axis=0)
    centered = (room - used) / 2 + needs.overhang[0]
    start = MARGIN + np.maximum(
        np.minimum(centered, room - block - needs.margins[1]), needs.margins[0]
    )
    offsets = [np.r_[0, np.cumsum(needs.gaps[k] + size[k])][cells[:, k]] for k in range(2)]
    corners = start + np.transpose(offsets)
    used = np.array([max(used[0], needs.heading[0]), used[1] + needs.heading[1]])
    return np.stack([corners, corners + size], axis=1), used + 2 * MARGIN


def _measure(figure: Any, maps: list[Any], cells: Any) -> Needs:
    """Measure what surrounds the maps at their present size."""
    dpi, renderer = figure.dpi, renderer_for(figure.dpi)
    labeled, keys, texts = [], [], []
    for ax in maps:
        own = [key for key in (ax.get_legend(), *ax.child_axes) if key and key.get_in_layout()]
        labeled.append(_labeled_box(ax, own) or ax.bbox)
        keys += [([ax], key.get_tightbbox(renderer)) for key in own if key.get_visible()]
        texts += [ax.title, *(axis.label for axis in (ax.xaxis, ax.yaxis) if axis.get_visible())]
    for bar in (ax for ax in figure.axes if locator_of(ax) and ax.get_visible()):
        keys.append((locator_of(bar).maps, _labeled_box(bar, [])))

    gaps = [gap / dpi + _BETWEEN for gap in _room_between(maps, cells, labeled, keys)]
    block = Bbox.union([ax.bbox for ax in maps])
    around = Bbox.union([*labeled, *(box for _, box in keys)])
    whole = Bbox.union([around, *(t.get_window_extent(renderer) for t in texts if t.get_text())])
    margins, overhang = (np.abs(np.subtract(box, block)) / dpi for box in (around, whole))
    heading = np.zeros(2)
    for text in figure.texts:
        if text.get_text() == figure.get_suptitle() != "" and text.get_position()[1] > 0.5:
            box = text.get_window_extent(renderer)
            heading = np.array([box.width, max(figure.bbox.y1 - box.y0, 0)]) / dpi
    fixed = all(
        ax.get_box_aspect() or (ax.get_aspect() != "auto" and ax.get_adjustable() == "box")
        for ax in maps
    )
    ratio = max(ax.bbox.height / ax.bbox.width for ax in maps) if fixed else None
    return Needs(gaps, margins, overhang, heading, ratio)


def _labeled_box(ax: Any, keys: list[Any]) -> Any:
    """Return the box around some axes and their labels, without their `keys`."""
    # Each spine would work all ticks out again, to add only their length.
    rest = ax.get_default_bbox_extra_artists()
    rest = [artist for artist in rest if not isinstance(artist, Spine) and artist not in keys]
    renderer = renderer_for(ax.figure.dpi)
    return ax.get_tightbbox(renderer, bbox_extra_artists=rest, for_layout_only=True)


def _room_between(maps: list[Any], cells: Any, labeled: list[Bbox], keys: Any) -> list[Floats]:
    """Return the pixels that labels and keys take between the columns, and between the rows."""
    frames, outer = np.array([ax.bbox for ax in maps]), np.array(labeled)
    keyed = outer.copy()
    for served, box in keys:
        indexes = [maps.index(ax) for ax in served]
        block = Bbox.union([ax.bbox for ax in served])
        is_beside = not block.fully_overlaps(box) and (box.x0 >= block.x1 or box.x1 <= block.x0)
        for k in range(1 if is_beside and len(served) == 1 else 2):  # a tall list parts no rows
            first, last = cells[indexes, k].min(), cells[indexes, k].max()
            for index in indexes:
                if cells[index, k] == first:
                    keyed[index, 0, k] = min(keyed[index, 0, k], box.min[k])
                if cells[index, k] == last:
                    keyed[index, 1, k] = max(keyed[index, 1, k], box.max[k])
    # Labels leave the same gap everywhere. A key widens only the one that it lies in.
    return [
        np.maximum(_gaps(cells, keyed - frames, k), _gaps(cells, outer - frames, k).max(initial=0))
        for k in range(2)
    ]


def _gaps(cells: Any, beyond: Floats, k: int) -> Floats:
    """Return the room between columns, for `k` of 0, or rows, from how far each panel reaches."""
    reach = np.full((*(cells.max(axis=0) + 1), 2), -np.inf)
    reach[cells[:, 0], cells[:, 1]] = np.abs(beyond[..., k])
    reach = reach.swapaxes(0, k)
    return np.asarray((reach[:-1, :, 1] + reach[1:, :, 0]).max(axis=1, initial=0))
