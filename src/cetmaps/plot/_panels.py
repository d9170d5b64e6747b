"""Draw the panels that `_choice` has decided on, each on matplotlib's axes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._choice.panels import Panels
from .._pipeline.placement import bounds
from .._raster.grid import Grid
from .._raster.labels import fills_its_axes
from ._drawing import draw
from ._figure import Content
from ._keys import add_keys
from ._overlays import Overlays


def content_of(
    function: Callable[..., Any], panels: Panels, overlays: Overlays | None = None
) -> Content:
    """Return what `lay_out` draws for a public `function`."""
    draw_one = partial(_draw_panel, function, panels, overlays or Overlays(panels))
    return Content(draw_one, partial(add_keys, panels), plain=panels.preset)


def _draw_panel(
    function: Callable[..., Any], panels: Panels, overlays: Overlays, index: int, ax: Any
) -> Any:
    """Draw one panel, and return its image or its filled contours."""
    further = overlays.grids(index)
    whole, options = panels.scene(index, **further)
    stack = whole
    for name in further:
        stack = stack.replaced(name, None)
    kwargs, grid = panels.artist_options(index), panels.colored[index]
    is_draped = "drape" in panels.grids
    is_sized = {"extent", "dx", "dy", "transform"} & set(panels.options)
    if not (panels.preset or is_draped or is_sized) and fills_its_axes(grid):
        kwargs.setdefault("aspect", "auto")
    if panels.key.classes:
        kwargs.setdefault("interpolation", "nearest")
    extent = kwargs.pop("extent", None)
    image: Any = draw(function, stack, options, ax, extent, kwargs)
    image.choice = panels.choice
    if is_draped and not panels.preset and extent is None:
        _zoom_to(image, grid, panels.grids["z"][index])
    return overlays.draw(image, whole)


def _zoom_to(image: Any, drape: Grid, dem: Grid) -> None:
    """Show only the part of a DEM that the drape covers."""
    ax = image.axes
    if ax.name != "rectilinear" or not (drape.geometry and dem.geometry):
        return
    same = drape.geometry.crs.matches(dem.geometry.crs)
    covered = np.reshape(bounds(drape.geometry, None if same else dem.geometry.crs), (2, 2))
    for own, wanted, set_limits in zip(
        np.reshape(image.get_extent(), (2, 2)), covered, (ax.set_xlim, ax.set_ylim), strict=True
    ):
        low, high = wanted.clip(*own)
        if low < high and not np.allclose([low, high], own, 0, 1e-6 * np.ptp(own)):
            set_limits(low, high)
