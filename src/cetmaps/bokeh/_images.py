"""Shaded and cyclic images on a Bokeh figure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from matplotlib.dates import num2date

from .._base.branchless import as_words
from .._base.messages import check_count, require, warn
from .._base.types import (
    Azimuth,
    ColormapLike,
    Exaggeration,
    GridLike,
    Limits,
    NormLike,
    Origin,
    Resampling,
    Robust,
    Tone,
    Toward,
)
from .._norms.fitting import as_cyclic_norm
from .._pipeline.images import PHASE, TERRAIN
from .._pipeline.options import Colors, Light
from .._pipeline.placement import light_for, place
from .._pipeline.scene import SMALL, Options, Scene
from .._pipeline.views import Viewer
from .._raster.geometry import Rectilinear
from .._raster.labels import quantity_label
from .._raster.stack import Stack
from ._keys import add_key, declared, key_of

if TYPE_CHECKING:
    from bokeh.models.renderers.glyph_renderer import GlyphRenderer
    from bokeh.plotting import figure as Figure


_models = require("bokeh.models", "bokeh")


def cyclic_image(
    figure: Figure,
    angle: GridLike,
    cmap: ColormapLike = PHASE,
    norm: NormLike = None,
    *,
    amplitude: GridLike | None = None,
    coherence: GridLike | None = None,
    toward: Toward = "black",
    amplitude_limits: Limits | None = None,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    colorbar: bool = True,
    hover: bool = False,
    max_pixels: int = 2**22,
    convention: Literal["math", "compass"] | None = None,
) -> GlyphRenderer[Any]:
    """Draw a grid of angles on a Bokeh figure, faded by amplitude and coherence.

    Parameters
    ----------
    figure, extent, colorbar, hover, max_pixels
        As in `relief`.
    angle, cmap, norm, amplitude, coherence, toward, amplitude_limits, origin
        As in `cetmaps.plot.cyclic`.
    convention : {"math", "compass"}, optional
        Make the key a wheel that turns this way. Angles that fade get a wheel in any case.

    Returns
    -------
    GlyphRenderer
        The renderer of the image. Its data source holds the data as the column ``value``.

    Examples
    --------
    >>> from bokeh.plotting import figure
    >>> renderer = cyclic_image(figure(), [[0.1, 6.2], [3.0, 9.0]], hover=True)
    >>> renderer.data_source.data["value"][0].shape
    (2, 2)
    """
    norm = as_cyclic_norm(norm)
    colors = Colors(cmap, norm, toward=toward, amplitude_limits=amplitude_limits)
    stack = Stack({"angle": angle, "amplitude": amplitude, "coherence": coherence}, origin, norm)
    return _draw(figure, stack, colors, None, extent, colorbar, hover, max_pixels, convention)


def relief(
    figure: Figure,
    z: GridLike,
    cmap: ColormapLike = TERRAIN,
    norm: NormLike = None,
    *,
    drape: GridLike | None = None,
    resampling: Resampling | None = None,
    amplitude: GridLike | None = None,
    coherence: GridLike | None = None,
    toward: Toward = "black",
    vmin: float | None = None,
    vmax: float | None = None,
    robust: Robust = False,
    amplitude_limits: Limits | None = None,
    tone: Tone = "deep",
    shadows: bool = False,
    generalize: float | None = None,
    shade: GridLike | None = None,
    ambient: float = 0.0,
    azimuth: Azimuth = 315,
    altitude: float = 45,
    dx: float | None = None,
    dy: float | None = None,
    vert_exag: Exaggeration = None,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    colorbar: bool = True,
    hover: bool = False,
    max_pixels: int = 2**22,
) -> GlyphRenderer[Any]:
    """Draw shaded relief on a Bokeh figure.

    The picture is that of `cetmaps.shade_relief`, with north up.

    Parameters
    ----------
    figure : bokeh.plotting.figure
        Where to draw.
    z, cmap, norm, drape, resampling, amplitude, coherence, toward
        As in `cetmaps.shade_relief`.
    vmin, vmax, robust, amplitude_limits, tone, shadows, generalize, shade, ambient
        As in `cetmaps.shade_relief`.
    azimuth, altitude, dx, dy, vert_exag, origin
        As in `cetmaps.hillshade`.
    extent : (left, right, bottom, top), optional
        The outer edges of the grid. By default they come from its coordinates, or else it starts
        at (0, 0) with cells of `dx` by `dy`.
    colorbar : bool, default True
        Whether to add the key on the right: a colorbar that marks values beyond its ends and shows
        any fading, or a list of the classes that the grid declares.
    hover : bool, default False
        Whether to add a hover tool that shows the data's value. Tooltips of your own can name
        the value as ``@value``.
    max_pixels : int, default 2**22
        A larger grid is averaged down to this many pixels, with a note under the picture.

    Returns
    -------
    GlyphRenderer
        The renderer of the image. Its data source holds the data as the column ``value``.

    Examples
    --------
    >>> from bokeh.plotting import figure
    >>> plot = figure()
    >>> renderer = relief(plot, [[10, 20, 40], [20, 30, 35]], dx=30, hover=True)
    >>> renderer.glyph.dw
    90.0
    """
    colors = Colors(cmap, norm, vmin, vmax, robust, toward, amplitude_limits)
    light = Light(
        azimuth=azimuth,
        altitude=altitude,
        ambient=ambient,
        tone=tone,
        shadows=shadows,
        generalize=generalize,
        vert_exag=vert_exag,
        dx=dx,
        dy=dy,
    )
    grids = {"z": z, "drape": drape, "amplitude": amplitude, "coherence": coherence, "shade": shade}
    stack = Stack(grids, origin, norm, resampling, finest=True)
    return _draw(figure, stack, colors, light, extent, colorbar, hover, max_pixels)


def _draw(
    figure: Figure,
    stack: Stack,
    colors: Colors,
    light: Light | None,
    extent: Sequence[float] | None,
    colorbar: bool,
    hover: bool,
    max_pixels: int,
    convention: str | None = None,
) -> GlyphRenderer[Any]:
    """Render a stack once, at up to `max_pixels`, and add it to a figure."""
    most = check_count("max_pixels", max_pixels, 1)
    placement = place(stack, extent, light)
    if light:
        light = light_for(stack, placement, light)
    scene = Scene(stack, Options(colors, light, exact=stack.shape[0] * stack.shape[1] <= SMALL))
    height, width = placement.resolution(scene.shape)
    step = max(np.sqrt(height * width / most), 1)
    height, width = max(int(height / step), 1), max(int(width / step), 1)
    if scene.shape[0] * scene.shape[1] > most:
        note = f"{scene.shape[1]} × {scene.shape[0]} cells, averaged to {width} × {height} pixels"
        figure.add_layout(_models.Title(text=note, text_font_style="normal"), "below")
        warn(f"the page shows {note}; raise max_pixels, or zoom with cetmaps.holoviews")

    # Bokeh starts an image at its lower left, and takes no negative width or height.
    (left, right), (bottom, top) = sorted(placement.extent[:2]), sorted(placement.extent[2:])
    pixels = Viewer(scene.shape).within(
        scene, placement, (left, right, top, bottom), (height, width)
    )
    data = {"image": [as_words(np.ascontiguousarray(pixels))]}
    if scene.coloring and (norm := scene.coloring.norm):
        x = left + (right - left) * (np.arange(width) + 0.5) / width
        y = bottom + (top - bottom) * (np.arange(height)[:, None] + 0.5) / height
        data["value"] = [scene.sample(*placement.cell_at(x, y, scene.shape), scene.values)]
        if colorbar and norm.scaled():
            add_key(figure, key_of(scene, "", declared(scene, convention)))
    ranges = figure.x_range, figure.y_range
    if placement.aspect and all(isinstance(r, _models.DataRange1d) for r in ranges):
        figure.update(match_aspect=True, aspect_scale=1 / placement.aspect)
    if isinstance(stack.geometry, Rectilinear) and extent is None:
        if stack.geometry.x.dates:
            left, right = _on_time_axis(figure.xaxis, left, right)
        if stack.geometry.y.dates:
            bottom, top = _on_time_axis(figure.yaxis, bottom, top)
    renderer: GlyphRenderer[Any] = figure.image_rgba(
        image="image",
        x=left,
        y=bottom,
        dw=right - left,
        dh=top - bottom,
        source=_models.ColumnDataSource(data),
    )
    if "value" in data:
        _show_values(figure, renderer, scene, hover)
    return renderer


def _on_time_axis(axes: Any, start: float, end: float) -> tuple[float, float]:
    """Make axes show dates, and turn matplotlib's date numbers into Bokeh's milliseconds."""
    for axis in axes:
        if not isinstance(axis, _models.DatetimeAxis):
            axis.update(ticker=_models.DatetimeTicker(), formatter=_models.DatetimeTickFormatter())
    return num2date(start).timestamp() * 1000, num2date(end).timestamp() * 1000


def _show_values(figure: Any, renderer: Any, scene: Scene, add_tool: bool) -> None:
    """Show the value in a new hover tool, and in any that has only Bokeh's default rows."""
    layer = scene.stack.layers[scene.stack.colored]
    unit = layer.unit if scene.coloring and scene.coloring.unit_factor == 1 else None
    label = quantity_label(layer.attrs.get("long_name") or "value", unit)
    row = hover_row(label, "@value", renderer.data_source.data["value"][0].dtype)
    tools = [
        t for t in figure.select(_models.HoverTool) if t.tooltips == _models.HoverTool().tooltips
    ]
    if add_tool:
        tools.append(_models.HoverTool(renderers=[renderer], tooltips=[("x", "$x"), ("y", "$y")]))
        figure.add_tools(tools[-1])
    for tool in tools:
        tool.update(
            tooltips=[*tool.tooltips, row], formatters=tool.formatters | {"@value": "printf"}
        )


def hover_row(label: str, field: str, dtype: Any) -> tuple[str, str]:
    """Return a tooltip's row, with the digits that a type holds. It needs the formatter "printf".

    Bokeh reads fields and HTML in the value of a row, so the user's text must all be in the label.
    """
    return label, f"{field}{{%.{7 if dtype == np.float32 else 10}g}}"
