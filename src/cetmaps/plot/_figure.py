"""Lay out a finished figure: axes, ticks, labels, a scale bar, and a colorbar or a legend.

`lay_out` serves `plot.auto` and every method of ``DataArray.cet``, which differ only in how they
choose the colours.
"""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, Normalize, PowerNorm, same_color
from matplotlib.patches import Patch

from .._norms.base import extend_for
from .._norms.cyclic import CyclicNorm
from .._norms.locators import RoundLocator, ShortFormatter
from .._raster import units
from .._raster.crs import CRS, as_crs
from .._raster.grid import Grid
from .._raster.windows import is_a
from . import _layout
from ._axes import add_graticule, keep_font, label_axes
from ._encodings import begins_above_zero
from ._facets import Facets
from ._fields import name_of
from ._labels import in_words, literal_text, quantity_label
from ._legends import ternary_legend, wheel_of
from ._scale_bar import add_scale_bar, empty_corner, has_one_scale
from ._ticks import SpacedLocator, TickFormatter

_LONGEST_LEGEND = 60  # more classes than this are a picture, which no legend could explain
_MISSING = "0.72"
_COLUMN_FONT_SIZE = 8  # points
_LOW_MAP, _WIDE_LABEL_PAD = 0.8, 14  # inches and points
_WHEEL_TITLE = 0.85  # inches: the width of a small wheel with its letters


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


@dataclass(frozen=True)
class Legend:
    """What the colours stand for, beyond what the image and its grid tell."""

    name: str = ""
    """The name of the quantity, if the grid declares none."""
    down: bool = False
    """Whether the colorbar runs downward, as depths do."""
    compass: bool = False
    """Whether angles run clockwise from north."""
    wheel: bool = False
    """Whether angles get a wheel even if they do not fade."""
    pale_center: bool = False
    """Whether some values are nearly white, so that missing cells need a grey background."""
    classes: Mapping[float, str] = field(default_factory=dict)
    bands: Mapping[str, Any] = field(default_factory=dict)
    """The arguments of `ternary_legend`."""
    plain: bool = False
    """Whether to word the labels as release 0.2.0 did, whose methods keep their look: signed
    degrees under "longitude (°E)", "x" for an easting, and "amplitude" on a wheel."""


class Content(NamedTuple):
    """What a figure shows."""

    draw: Callable[[int, Any], Any]
    """Draws the panel of some index on some axes, and returns its image."""
    legend: Legend


def lay_out(facets: Facets, page: Page, content: Content) -> Any:
    """Make the axes, draw each panel, and finish the figure around them. Return the images."""
    with _font_for(page.figsize):
        maps, is_new = _axes(facets, page)
        try:
            images = [content.draw(index, ax) for index, ax in enumerate(maps)]
            _finish(images, facets, page, content.legend, is_new)
        except BaseException:
            if is_new:  # else the next call would draw into the remains
                plt.close(maps[0].figure)
            raise
    if page.ax is None:
        plt.sca(maps[-1])
        if images[-1]._scene.coloring:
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
        if facets.dims:
            raise ValueError("col and row make their own axes; leave out ax, and size with figsize")
        return [page.ax], False
    if plt.get_fignums() and not (facets.dims or page.new_figure) and page.figsize is None:
        if page.projection is None:
            return [plt.gca()], False
        if not plt.gcf().axes:
            return [plt.subplot(projection=page.projection)], False
    made = list(_layout.new_axes(facets.shape, page.figsize, page.projection).flat)
    for ax in made[len(facets.panels) :]:
        ax.remove()
    return made[: len(facets.panels)], True


def _finish(images: list[Any], facets: Facets, page: Page, legend: Legend, is_new: bool) -> None:
    """Add all that surrounds the pictures, and fit it on the page."""
    maps, columns = [image.axes for image in images], facets.shape[1]
    stack = images[0]._scene.stack
    grid = stack.reference._replace(geometry=stack.geometry)
    for index, (ax, title) in enumerate(zip(maps, facets.titles, strict=True)):
        sides = {"bottom": index + columns >= len(maps), "left": index % columns == 0}
        if page.projection is not None:
            add_graticule(images[index], **sides)
        elif ax.name == "rectilinear":
            label_axes(ax, grid, legend.plain, **sides)
            if facets.dims:
                ax.tick_params(labelbottom=sides["bottom"], labelleft=sides["left"])
        if legend.pale_center and same_color(ax.get_facecolor(), "white"):
            ax.set_facecolor(_MISSING)
        if title:
            ax.set_title(title, size="medium", **literal_text())
    for ax, title in zip(maps[columns - 1 :: columns], facets.row_titles, strict=False):
        place = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "center"}
        ax.annotate(title, (1, 0.5), (4, 0), rotation=-90, **place, **literal_text())

    slot = maps[0].get_position(original=True).frozen()
    bar = _add_legend(images, page, legend) if page.colorbar else None
    _wrap_labels(maps, bar, bool(facets.dims))
    _layout.arrange(maps, bar, slot)
    # Only now are the maps' sizes known.
    lower_left = images[(len(images) - 1) // columns * columns]
    wrapped = _wrap_labels(maps, bar, bool(facets.dims))
    if _scale_bar(lower_left, grid, page.scalebar) or wrapped:
        _layout.arrange(maps, bar, slot)
    if is_new and (page.figsize is None or page.figsize[1] is None):
        _layout.trim(maps[0].figure, keep_width=page.figsize is not None)


def _add_legend(images: list[Any], page: Page, legend: Legend) -> Colorbar | None:
    """Explain the colours. Return the colorbar, if that is what they get."""
    image, options = images[-1], dict(page.cbar_kwargs or {})
    maps, coloring = [image.axes for image in images], image._scene.coloring
    if coloring is None:
        _check_unused(options, "this picture has no colorbar")
        if legend.bands:
            with _layout.beside(maps) as ax:
                ternary_legend(ax=ax, **legend.bands)
        return None

    grid, cyclic = image._scene.stack.grids[coloring.source], isinstance(image.norm, CyclicNorm)
    converted = cyclic and units.angle_factor(grid.unit, image.norm.period) != 1
    name = name_of(grid, legend.name)
    label = options.pop("label", None)
    style = literal_text() if label is None else {}  # the caller's own label may hold mathtext
    if legend.classes:
        _check_unused(options, "classes get a legend")
        _add_class_legend(image, maps, legend.classes, in_words(name) if label is None else label)
        return None
    if label is None:
        label = quantity_label(name, None if converted else grid.unit)
    if cyclic and (coloring.modulated or (legend.wheel and not options)):
        _check_unused(options, "angles that fade get a wheel")
        with _layout.beside(maps) as ax:
            wheel_of(image, ax, legend.compass, None if legend.plain else _fade_label(image))
            title = ax.set_title(label.removesuffix(" (°)"), size="small", pad=16, **style)
            _layout.wrap(title, _WHEEL_TITLE, shortest=0)
        return None

    if not cyclic:
        options.setdefault("extend", _extend(images, image.norm))
    bar = _layout.add_colorbar(image, maps, options)
    bar.set_label(label, **style)
    keep_font(bar.ax)
    if begins_above_zero(image.norm):
        bar.long_axis.set_view_interval(0, image.norm.vmax)
    locator, formatter = _colorbar_ticks(bar)
    if locator and "ticks" not in options:
        bar.locator = locator
    if formatter and "format" not in options:
        bar.formatter = formatter
    if (legend.down or grid.down) and not cyclic and bar.orientation == "vertical":
        bar.ax.invert_yaxis()
    return bar


def _fade_label(image: Any) -> str | None:
    """Return the name and the unit of the one amplitude that an image fades by, if it has them."""
    grids = image._scene.stack.grids
    if "amplitude" not in grids or "coherence" in grids:
        return None
    return quantity_label(name_of(grids["amplitude"]) or "amplitude", grids["amplitude"].unit)


def _colorbar_ticks(bar: Colorbar) -> tuple[Any, Any]:
    """Return a colorbar's locator and formatter, or None where its norm brings a good one."""
    if isinstance(bar.norm, PowerNorm):
        return RoundLocator(None, ends=False), ShortFormatter()
    if isinstance(bar.norm, BoundaryNorm | CyclicNorm) or bar.long_axis.get_scale() != "linear":
        return None, None
    two_slopes = not getattr(bar.norm, "symmetric", True)
    return None if two_slopes else SpacedLocator(fewest=3), TickFormatter(compact=True)


def _check_unused(options: Mapping[str, Any], reason: str) -> None:
    """Refuse options of a colorbar where there is none."""
    if options:
        raise ValueError(f"{reason}, so cbar_kwargs cannot set {', '.join(options)}")


def _extend(images: list[Any], norm: Normalize) -> str:
    """Return the ends of the colorbar that need an arrow, because values lie beyond them."""
    found = [image._scene.statistics[image._scene.coloring.source] for image in images]
    if not norm.scaled():
        return "neither"
    below = min(statistics.low for statistics in found) < norm.vmin
    above = max(statistics.high for statistics in found) > norm.vmax
    return extend_for(below, above)


def _add_class_legend(
    image: Any, maps: list[Any], classes: Mapping[float, str], title: str
) -> None:
    """List the classes with their colours."""
    if len(classes) > _LONGEST_LEGEND:
        return
    colors = image.cmap(image.norm(list(classes)))
    handles = [Patch(facecolor=color, edgecolor="0.3", linewidth=0.4) for color in colors]
    _layout.add_list(maps, handles, [in_words(name) for name in classes.values()], title)


def _wrap_labels(maps: list[Any], bar: Colorbar | None, titles: bool) -> bool:
    """Break the labels that are longer than the room of their maps. Tell if any changed.

    A label may be longer than a map that does not fill its room. Breaking it would take still
    more room from the map.
    """
    changed = False
    for ax in maps:
        if _layout.inches([ax])[1] < _LOW_MAP:  # the label reaches down beside the labels of x
            ax.yaxis.labelpad = _WIDE_LABEL_PAD
        width, height = _layout.room_for_labels([ax])
        changed |= _layout.wrap(ax.xaxis.label, width) | _layout.wrap(ax.yaxis.label, height)
        if titles:
            changed |= _layout.wrap(ax.title, width)
            for row_title in ax.texts:
                changed |= _layout.wrap(row_title, 0.9 * height, shortest=0)
    if bar is not None:
        along = maps if _layout.is_attached(bar) else [bar.ax]
        length = _layout.room_for_labels(along)[int(bar.orientation == "vertical")]
        changed |= _layout.wrap(bar.long_axis.label, length)
    return changed


def _scale_bar(image: Any, grid: Grid, wanted: bool | None) -> bool:
    """Put a scale bar on a map, if it is wanted. Tell if it lies outside the map."""
    ax = image.axes
    if wanted is not None and not wanted:
        return False
    if is_a(ax, "cartopy.mpl.geoaxes", "GeoAxes"):
        crs = as_crs(ax.projection)
    else:
        crs = grid.geometry.crs if grid.geometry else CRS()
    if wanted is None and not has_one_scale(ax, crs):
        return False
    return add_scale_bar(ax, crs, empty_corner(image))
