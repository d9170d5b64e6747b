"""Lay out a finished figure: axes, ticks, labels, a scale bar, and a colorbar or a legend.

`lay_out` serves `plot.auto` and every method of ``DataArray.cet``, which differ only in how they
choose the colours.
"""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colorbar import Colorbar

from .._raster.grid import Grid
from .._raster.labels import fills_its_axes, step_title
from .._raster.windows import is_a
from . import _layout
from ._axes import add_graticule, crs_of, is_ordinary, label_axes, turn_names
from ._coastlines import Coastlines
from ._engine import locator_of, solve
from ._facets import Facets
from ._grid_image import GridImage
from ._labels import SHORTEST_LINE, literal_text, wrap
from ._scale_bar import add_scale_bar, empty_corner, has_one_scale

_COLUMN_FONT_SIZE = 8  # points
_ROUGH = 0.2  # inches; the engine finishes the layout when the figure is drawn
_TITLE_GAP = 0.05  # inches
_BELT = 0.2  # the height over the width of a map that would be a sliver
_LOW_MAP, _WIDE_LABEL_PAD = 0.8, 14  # inches and points


@dataclass(frozen=True)
class Page:
    """The keywords of a finished figure. `cetmaps.plot.auto` describes them."""

    ax: Any = None
    figsize: tuple[float, float | None] | None = None
    projection: Any = None
    colorbar: bool = True
    cbar_kwargs: Mapping[str, Any] | None = None
    scalebar: bool | None = None
    new_figure: bool = False
    """Whether to leave the current axes alone."""
    title: str | None = None
    """Of the one panel, or of the figure if it has several."""
    coastlines: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.colorbar, Mapping):
            raise TypeError("colorbar must be True or False; pass its options as cbar_kwargs=")
        if self.cbar_kwargs and not self.colorbar:
            raise ValueError("cbar_kwargs are given, but colorbar is False; leave out one of them")
        if self.ax is not None and (self.figsize is not None or self.projection is not None):
            raise ValueError("figsize and projection make new axes; leave them out, or ax")
        if self.projection is not None and not is_a(self.projection, "cartopy.crs", "Projection"):
            raise TypeError(
                "projection must be one of Cartopy's, such as cartopy.crs.Robinson(), "
                f"but is {self.projection!r}"
            )


class FigureContent(NamedTuple):
    """What a figure shows."""

    draw: Callable[[int, Any], tuple[Any, Grid]]
    """Draws the panel of some index on some axes. Returns its image or contours, and its grid."""
    add_keys: Callable[[list[Any], Page], list[Colorbar]]
    """Adds the keys of the artists that were drawn, and returns those that are colorbars."""
    plain: bool = False
    """Whether to word the labels as release 0.2.0 did, whose methods keep their look: signed
    degrees under "longitude (°E)", and "x" for an easting."""


def lay_out(facets: Facets, page: Page, content: FigureContent) -> Any:
    """Make the axes, draw each panel, and finish the figure around them. Return the images."""
    with _font_for(page.figsize):
        maps, is_new = _axes(facets, page)
        try:
            drawn = [content.draw(index, ax) for index, ax in enumerate(maps)]
            images, grids = map(list, zip(*drawn, strict=True))
            _finish(images, grids, facets, page, content, is_new)
        except BaseException:
            if is_new:  # else the next call would draw into the remains
                plt.close(maps[0].figure)
            raise
    if page.ax is None:
        plt.sca(maps[-1])
        if not isinstance(images[-1], GridImage) or images[-1]._is_colormapped:
            plt.sci(images[-1])
    return facets.result(images)


def _font_for(figsize: Any) -> AbstractContextManager[Any]:
    """Use a journal's font size in a figure of one column, unless the user has set a size."""
    default = plt.rcParams["font.size"] == mpl.rcParamsDefault["font.size"]
    if figsize is not None and default and _layout.is_narrow(figsize[0]):
        return plt.rc_context({"font.size": _COLUMN_FONT_SIZE})
    return nullcontext()


def _axes(facets: Facets, page: Page) -> tuple[list[Any], bool]:
    """Return the axes of each panel, and whether their figure is new."""
    if page.ax is not None:
        given = list(np.ravel(np.array(page.ax, object)))
        if len(given) != len(facets.panels):
            raise ValueError(
                f"ax must hold one axes for each of {len(facets.panels)} panels, but has "
                f"{len(given)}; or leave out ax, and size the figure with figsize"
            )
        return given, False
    if plt.get_fignums() and not (facets.several or page.new_figure) and page.figsize is None:
        if page.projection is None:
            return [plt.gca()], False
        if not plt.gcf().axes:
            return [plt.subplot(projection=page.projection)], False
    made = list(_layout.new_axes(facets.shape, page.figsize, page.projection).flat)
    for ax in made[len(facets.panels) :]:
        ax.remove()
    return made[: len(facets.panels)], True


def _finish(
    images: list[Any],
    grids: list[Grid],
    facets: Facets,
    page: Page,
    content: FigureContent,
    is_new: bool,
) -> None:
    """Add all that surrounds the pictures, and fit it on the page."""
    maps, columns = [image.axes for image in images], facets.shape[1]
    if page.coastlines:
        _check_on_globe(maps[0], grids[0])
    for index, (ax, grid) in enumerate(zip(maps, grids, strict=True)):
        bottom = index + columns >= len(maps) or not is_new
        left = index % columns == 0 or not is_new
        if page.projection is not None:
            add_graticule(ax, grid, bottom=bottom, left=left)
        elif is_ordinary(ax):
            label_axes(ax, grid, content.plain, bottom=bottom, left=left)
            is_stretched = all(grid.geographic) and ax.get_aspect() == "auto"
            if is_new and is_stretched and fills_its_axes(grid):
                ax.set_box_aspect(_BELT)
            if facets.several and is_new:
                ax.tick_params(labelbottom=bottom, labelleft=left)
    _add_titles(maps, grids, facets, page.title, content.plain, is_new)

    figure, slot = maps[0].figure, maps[0].get_position(original=True).frozen()
    bars = content.add_keys(images, page)
    _wrap_labels(maps, bars, facets.several)
    if is_new:
        solve(figure, precision=np.inf)
    else:
        _layout.arrange(maps, bars, slot)
    # Only now are the maps' sizes known.
    changed = [_wrap_labels(maps, bars, facets.several), *map(turn_names, maps)]
    lower_left = (len(images) - 1) // columns * columns
    changed.append(_scale_bar(images[lower_left], grids[lower_left], page.scalebar))
    if is_new:
        width, height = page.figsize or (None, None)
        trim = width is None, height is None
        solve(figure, trim, precision=0 if any(changed) else _ROUGH)
    elif any(changed):
        _layout.arrange(maps, bars, slot)
    if page.coastlines:
        for ax, grid in zip(maps, grids, strict=True):
            Coastlines(ax, crs_of(ax, grid))


def _check_on_globe(ax: Any, grid: Grid) -> None:
    """Refuse coastlines on axes whose coordinates tell no place on the globe."""
    crs = crs_of(ax, grid)
    if not (crs.on_globe if crs.pyproj else crs.degrees and grid.geographic == ("x", "y")):
        raise ValueError(
            "coastlines need longitude along x and latitude along y, or a CRS; name the "
            "coordinates so or give the grid its CRS, or pass projection= if they are 2-D"
        )


def _add_titles(
    maps: list[Any], grids: list[Grid], facets: Facets, title: str | None, plain: bool, is_new: bool
) -> None:
    """Give the panels their titles, and the figure its own. By default that tells the step."""
    style, columns = {"size": "medium", **literal_text()}, facets.shape[1]
    above = {"y": 1} if is_new else {}  # matplotlib then need not measure the ticks to place it
    for ax, text in zip(maps, facets.titles, strict=True):
        if text:
            ax.set_title(text, **above, **style)
    for ax, text in zip(maps[columns - 1 :: columns], facets.row_titles, strict=False):
        place = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "center"}
        ax.annotate(text, (1, 0.5), (4, 0), rotation=-90, **place, **literal_text())

    figure = maps[0].figure
    set_title = figure.suptitle if facets.several else partial(maps[0].set_title, **above)
    existing = figure.get_suptitle() if facets.several else maps[0].get_title()
    if title is None and not (plain or existing):
        common = [step for step in grids[0].selection if all(step in g.selection for g in grids)]
        title = step_title(step for step in common if step[0] not in facets.dims)
    else:
        style = {}  # the caller's own title may hold mathtext
    if title:
        text = set_title(title, **style)
        if not {"$", "\n"} & {*title}:
            wrap(text, _layout.slot_of(maps)[0])


def _wrap_labels(maps: list[Any], bars: list[Colorbar], titles: bool) -> bool:
    """Break the labels that are longer than the room of their maps. Tell if any changed.

    A label may be longer than a map that does not fill its room. Breaking it would take still
    more room from the map.
    """
    changed = False
    # A title may be wider than its map, but must end before that of the next column begins.
    lefts = np.round([ax.get_position(original=True).x0 for ax in maps], 2)
    pitch = np.diff(np.unique(lefts)).min(initial=1) * maps[0].figure.bbox.width
    shortest = min(SHORTEST_LINE, pitch / maps[0].figure.dpi - _TITLE_GAP)
    for ax in maps:
        if _layout.inches([ax])[1] < _LOW_MAP:  # the label reaches down beside the labels of x
            ax.yaxis.labelpad = _WIDE_LABEL_PAD
        width, height = _layout.room_for_labels([ax])
        changed |= wrap(ax.xaxis.label, width) | wrap(ax.yaxis.label, height)
        if titles:
            changed |= wrap(ax.title, width, shortest)
            for row_title in _layout.row_titles(ax):
                changed |= wrap(row_title, 0.9 * height, shortest=0)
    for bar in bars:
        along = locator_of(bar.ax).maps if locator_of(bar.ax) else [bar.ax]
        length = _layout.room_for_labels(along)[int(bar.orientation == "vertical")]
        changed |= wrap(bar.long_axis.label, length)
    return changed


def _scale_bar(image: Any, grid: Grid, wanted: bool | None) -> bool:
    """Put a scale bar on a map, if it is wanted. Tell if it lies outside the map."""
    ax = image.axes
    if wanted is None:
        wanted = has_one_scale(ax, crs_of(ax, grid))
    return bool(wanted) and add_scale_bar(ax, crs_of(ax, grid), empty_corner(image))
