"""Draw the panels that `_choice` has decided on, each on matplotlib's axes."""

from collections.abc import Callable
from functools import partial
from typing import Any

from .._choice.panels import Panels
from .._raster.grid import Grid
from ._axes import is_projected
from ._drawing import draw
from ._figure import FigureContent
from ._keys import add_keys
from ._overlays import Overlays


def content_of(
    function: Callable[..., Any], panels: Panels, overlays: Overlays | None = None
) -> FigureContent:
    """Return what `lay_out` draws for a public `function`."""
    draw_one = partial(_draw_panel, function, panels, overlays or Overlays(panels))
    return FigureContent(draw_one, partial(add_keys, panels), plain=panels.preset)


def _draw_panel(
    function: Callable[..., Any], panels: Panels, overlays: Overlays, index: int, ax: Any
) -> tuple[Any, Grid]:
    """Draw one panel, and return its image or its filled contours, and the grid that it shows."""
    further = overlays.grids(index)
    whole, options = panels.scene(index, **further)
    stack = whole
    for name in further:
        stack = stack.replaced(name, None)
    kwargs = panels.artist_options(index)
    if panels.fills_axes(index) and not is_projected(ax):
        kwargs.setdefault("aspect", "auto")
    if panels.key.classes:
        kwargs.setdefault("interpolation", "nearest")
    extent = kwargs.pop("extent", None)
    image: Any = draw(function, stack, options, ax, extent, kwargs)
    image.choice = panels.choice
    drawn = tuple(image.get_extent())
    if image.axes.name == "rectilinear" and (view := panels.view(index, drawn)) != drawn:
        image.axes.set(xlim=view[:2], ylim=view[2:])
    return overlays.draw(image, whole), image._grid
