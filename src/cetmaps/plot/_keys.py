"""Explain the colours of a figure with a key: a colorbar, a wheel, a triangle or a list."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from matplotlib.colorbar import Colorbar
from matplotlib.colors import Normalize, same_color
from matplotlib.patches import Patch

from .._norms.base import extend_for
from .._norms.cyclic import CyclicNorm
from .._raster import units
from .._raster.labels import in_words, quantity_label
from . import _layout
from ._encodings import begins_above_zero
from ._fields import name_of
from ._figure import Content, Page
from ._labels import literal_text
from ._legends import ternary_legend, wheel_of

_LONGEST_LEGEND = 60  # more classes than this are a picture, which no legend could explain
_MISSING = "0.72"
_WHEEL_TITLE = 0.85  # inches: the width of a small wheel with its letters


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


def with_key(draw: Callable[[int, Any], Any], legend: Legend) -> Content:
    """Return the content of a figure whose panels share one key."""
    return Content(draw, partial(_add_keys, legend), plain=legend.plain)


def _add_keys(legend: Legend, images: list[Any], page: Page) -> list[Colorbar]:
    """Add the key of all panels, and return the colorbars among what was added."""
    for image in images:
        if legend.pale_center and same_color(image.axes.get_facecolor(), "white"):
            image.axes.set_facecolor(_MISSING)
    bar = _add_legend(images, page, legend) if page.colorbar else None
    return [bar] if bar else []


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
    if begins_above_zero(image.norm):
        bar.long_axis.set_view_interval(0, image.norm.vmax)
    if (legend.down or grid.down) and not cyclic and bar.orientation == "vertical":
        bar.ax.invert_yaxis()
    return bar


def _fade_label(image: Any) -> str | None:
    """Return the name and the unit of the one amplitude that an image fades by, if it has them."""
    grids = image._scene.stack.grids
    if "amplitude" not in grids or "coherence" in grids:
        return None
    return quantity_label(name_of(grids["amplitude"]) or "amplitude", grids["amplitude"].unit)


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
