"""Centred, cyclic and relief-shaded colour for Bokeh. All of it works in standalone HTML."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from ._catalog.lookup import as_cmap, entries, without_opaque_alpha
from ._catalog.tables import hex_colors
from ._grids.branchless import as_words
from ._grids.stack import Stack
from ._messages import check_count, require, warn
from ._norms.classes import Classes
from ._norms.cyclic import CyclicNorm
from ._norms.equalized import EqualizedNorm
from ._norms.steps import steps_of
from ._norms.ticks import is_radians, quarter_turns, tick_label
from ._render.coloring import Colors
from ._render.images import PHASE, TERRAIN, stack_of
from ._render.light import Light
from ._render.lookup import as_cyclic_norm
from ._scenes.palettes import Palette, bar_ticks, linear_palette, needs_wrapping
from ._scenes.placement import light_for, place
from ._scenes.scene import SMALL, Recipe, Scene
from ._scenes.views import Viewer, values_at
from ._types import (
    Azimuth,
    ColormapLike,
    Exaggeration,
    GridLike,
    Limits,
    Origin,
    Robust,
    Tone,
    Toward,
)

if TYPE_CHECKING:
    from bokeh.models.annotations.legends import ColorBar
    from bokeh.models.mappers import ContinuousColorMapper
    from bokeh.models.renderers.glyph_renderer import GlyphRenderer
    from bokeh.plotting import figure as Figure

__all__ = ["color_bar", "color_mapper", "cyclic_cmap", "cyclic_image", "relief"]

_models = require("bokeh.models", "bokeh")
_TRANSPARENT = "#00000000"
_COLOR_OF = """
function colorOf(value) {
    if (!Number.isFinite(value)) return missing
    const turns = value / period - shift
    if (sectors.length) {
        const turn = turns + 1e-11 - Math.floor(turns + 1e-11)
        return colors[sectors.findLastIndex((edge) => edge <= turn)]
    }
    const entry = Math.floor((turns - Math.floor(turns)) * colors.length)
    return colors[Math.min(entry, colors.length - 1)]
}
"""


def color_mapper(
    cmap: ColormapLike, norm: Normalize | None = None, *, data: ArrayLike | None = None
) -> "ContinuousColorMapper":
    """Return a colour mapper that colours values as `cmap` and `norm` do in matplotlib.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    norm : Normalize, optional
        Any norm, such as ``diverging_norm(20, symmetric=False)``. A mapper cannot wrap, so
        a cyclic norm needs `data` within one period from its start.
    data : array_like, optional
        The values, to scale the norm to if it has no limits.
    """
    if needs_wrapping(norm, data):
        raise ValueError(
            "a Bokeh mapper cannot wrap values, so a cyclic norm needs data= that lies within "
            "one period from its start; for any range use cyclic_cmap or cyclic_image"
        )
    palette = linear_palette(cmap, norm, data)
    if not palette.exact:
        raise ValueError(
            "a Bokeh mapper spreads its colours evenly, and this norm's are too uneven for that; "
            "draw cetmaps.colorize(data, cmap, norm) with image_rgba, or use cetmaps.holoviews.opts"
        )
    return _mapper(palette)


def color_bar(
    cmap: ColormapLike,
    norm: Normalize | None = None,
    *,
    data: ArrayLike | None = None,
    **kwargs: Any,
) -> "ColorBar":
    """Return a colour bar, for ``figure.add_layout(bar, "right")``.

    Parameters
    ----------
    cmap, norm, data
        As in `color_mapper`. Any cyclic norm will do, and gets ticks at quarter turns.
    **kwargs
        For Bokeh's `ColorBar`, such as `title`.
    """
    palette, labels = linear_palette(cmap, norm, data), None
    # As in matplotlib, these get a bar on which the colours, not the values, are evenly spaced.
    bent = isinstance(norm, Classes | EqualizedNorm) or getattr(norm, "scale", "linear") != "linear"
    if palette.steps and norm and (bent or not palette.exact):
        labels, palette = bar_ticks(palette.steps, norm), palette.by_step()
    elif isinstance(norm, CyclicNorm):
        ticks = quarter_turns(norm.period, norm.start).tolist()
        labels = {tick: tick_label(tick, is_radians(norm.period)) for tick in ticks}
    if labels:
        kwargs = {
            "ticker": _models.FixedTicker(ticks=list(labels)),
            "major_label_overrides": labels,
        } | kwargs
    bar: ColorBar = _models.ColorBar(color_mapper=_mapper(palette), **kwargs)
    return bar


def cyclic_cmap(field: str, cmap: ColormapLike = PHASE, norm: Normalize | None = None) -> Any:
    """Colour glyphs by a column of angles of any range, as `linear_cmap` does for other values.

    The values are wrapped in the browser, so they may be streamed or changed there.

    Parameters
    ----------
    field : str
        The column's name.
    cmap : Colormap, str, list of colours or array
        A cyclic map.
    norm : CyclicNorm, optional
        By default ``cyclic_norm()``: radians, with a period of 2π.
    """
    cycle = as_cyclic_norm(norm)
    rgba, shift, sectors = entries(as_cmap(cmap)), cycle.shift, []
    if isinstance(cycle, Classes):
        edges, rgba = steps_of(as_cmap(cmap), cycle)
        shift, sectors = edges[0] / cycle.period, ((edges[:-1] - edges[0]) / cycle.period).tolist()
    colors = list(hex_colors(without_opaque_alpha(rgba)))
    wrap = _models.CustomJSTransform(
        args={
            "colors": colors,
            "period": cycle.period,
            "shift": shift,
            "sectors": sectors,
            "missing": _TRANSPARENT,
        },
        func=_COLOR_OF + "return colorOf(x)",
        v_func=_COLOR_OF + "return Array.from(xs, colorOf)",
    )
    return require("bokeh.transform", "bokeh").transform(field, wrap)


def cyclic_image(
    figure: "Figure",
    angle: GridLike,
    cmap: ColormapLike = PHASE,
    norm: Normalize | None = None,
    *,
    amplitude: GridLike | None = None,
    coherence: GridLike | None = None,
    toward: Toward = "black",
    amplitude_limits: Limits | None = None,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    colorbar: bool = True,
    max_pixels: int = 2**22,
) -> "GlyphRenderer[Any]":
    """Draw angles of any range, faded by amplitude and coherence.

    Parameters
    ----------
    figure, extent, colorbar, max_pixels
        As in `relief`.
    angle, cmap, norm, amplitude, coherence, toward, amplitude_limits, origin
        As in `cetmaps.plot.cyclic`.
    """
    arguments = locals() | {"norm": as_cyclic_norm(norm)}
    return _draw(stack_of("angle", arguments), None, arguments)


def relief(
    figure: "Figure",
    z: GridLike,
    cmap: ColormapLike = TERRAIN,
    norm: Normalize | None = None,
    *,
    drape: GridLike | None = None,
    amplitude: GridLike | None = None,
    coherence: GridLike | None = None,
    toward: Toward = "black",
    vmin: float | None = None,
    vmax: float | None = None,
    robust: Robust = False,
    amplitude_limits: Limits | None = None,
    tone: Tone = "deep",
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
    max_pixels: int = 2**22,
) -> "GlyphRenderer[Any]":
    """Draw `cetmaps.shade_relief` with north up. A hover tool finds the data as ``@value``.

    Parameters
    ----------
    figure : bokeh.plotting.figure
        Where to draw.
    z, cmap, norm, drape, amplitude, coherence, toward, tone, shade, ambient
        As in `cetmaps.shade_relief`.
    vmin, vmax, robust, amplitude_limits
        As in `cetmaps.shade_relief`.
    azimuth, altitude, dx, dy, vert_exag, origin
        As in `cetmaps.hillshade`.
    extent : (left, right, bottom, top), optional
        By default from the coordinates, or else from (0, 0) by the cell size.
    colorbar : bool
        Add a colour bar on the right.
    max_pixels : int
        A larger grid is averaged down to this many pixels, with a note under the picture.
    """
    arguments = locals()
    return _draw(stack_of("z", arguments), Light.among(arguments), arguments)


def _mapper(palette: Palette) -> "ContinuousColorMapper":
    mapper: ContinuousColorMapper = (
        _models.LogColorMapper if palette.log else _models.LinearColorMapper
    )(
        palette=palette.colors,
        low=palette.low,
        high=palette.high,
        low_color=palette.extremes.get("under"),
        high_color=palette.extremes.get("over"),
        nan_color=palette.extremes.get("bad", _TRANSPARENT),
    )
    return mapper


def _draw(stack: Stack, light: Light | None, arguments: Mapping[str, Any]) -> "GlyphRenderer[Any]":
    figure, most = arguments["figure"], check_count("max_pixels", arguments["max_pixels"], 1)
    placement = place(stack, arguments["extent"], light)
    light, small = light and light_for(stack, placement, light), bool(np.prod(stack.shape) <= SMALL)
    scene = Scene(stack, Recipe(Colors.among(arguments), light, exact=small))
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
    if scene.coloring and (scale := scene.coloring.scale):
        x = left + (right - left) * (np.arange(width) + 0.5) / width
        y = bottom + (top - bottom) * (np.arange(height)[:, None] + 0.5) / height
        data["value"] = [values_at(scene, *placement.cell_at(x, y, scene.shape))]
        if arguments["colorbar"] and scale.norm.scaled():
            figure.add_layout(color_bar(arguments["cmap"], scale.norm), "right")
    if all(isinstance(r, _models.DataRange1d) for r in (figure.x_range, figure.y_range)):
        figure.update(match_aspect=True, aspect_scale=1 / placement.aspect)
    renderer: GlyphRenderer[Any] = figure.image_rgba(
        image="image",
        x=left,
        y=bottom,
        dw=right - left,
        dh=top - bottom,
        source=_models.ColumnDataSource(data),
    )
    return renderer
