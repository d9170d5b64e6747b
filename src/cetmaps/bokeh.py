"""Centred, cyclic and relief-shaded colour for Bokeh. All of it works in standalone HTML."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import Colormap, Normalize
from numpy.typing import ArrayLike

from ._catalog.lookup import as_cmap, entries, without_opaque_alpha
from ._catalog.tables import hex_colors
from ._grids.branchless import as_words
from ._messages import require
from ._norms.cyclic import CyclicNorm
from ._norms.ticks import is_radians, quarter_turns, tick_label
from ._render.images import PHASE, TERRAIN
from ._render.lookup import as_cyclic_norm
from ._scenes.palettes import Palette, linear_palette, needs_wrapping
from ._scenes.scene import Placement, Scene, compose
from ._types import ColormapLike, Exaggeration, Origin, Toward
from .color._spaces import to_bytes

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
    return _mapper(linear_palette(cmap, norm, data))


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
    if isinstance(norm, CyclicNorm):
        ticks = quarter_turns(norm.period, norm.start).tolist()
        labels = {tick: tick_label(tick, is_radians(norm.period)) for tick in ticks}
        kwargs = {
            "ticker": _models.FixedTicker(ticks=ticks),
            "major_label_overrides": labels,
        } | kwargs
    bar: ColorBar = _models.ColorBar(
        color_mapper=_mapper(linear_palette(cmap, norm, data)), **kwargs
    )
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
    colors = list(hex_colors(without_opaque_alpha(entries(as_cmap(cmap)))))
    wrap = _models.CustomJSTransform(
        args={
            "colors": colors,
            "period": cycle.period,
            "shift": cycle.shift,
            "missing": _TRANSPARENT,
        },
        func=_COLOR_OF + "return colorOf(x)",
        v_func=_COLOR_OF + "return Array.from(xs, colorOf)",
    )
    return require("bokeh.transform", "bokeh").transform(field, wrap)


def cyclic_image(
    figure: "Figure",
    angle: ArrayLike,
    cmap: ColormapLike = PHASE,
    norm: Normalize | None = None,
    *,
    amplitude: ArrayLike | None = None,
    coherence: ArrayLike | None = None,
    toward: Toward = "black",
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    colorbar: bool = True,
) -> "GlyphRenderer[Any]":
    """Draw angles of any range, faded by amplitude and coherence.

    Parameters
    ----------
    figure, extent, colorbar
        As in `relief`.
    angle, cmap, norm, amplitude, coherence, toward, origin
        As in `cetmaps.plot.cyclic`.
    """
    inputs = {"angle": angle, "amplitude": amplitude, "coherence": coherence}
    parts = compose(inputs, cmap, as_cyclic_norm(norm), origin=origin, extent=extent, toward=toward)
    return _draw(figure, *parts, colorbar)


def relief(
    figure: "Figure",
    z: ArrayLike,
    cmap: ColormapLike = TERRAIN,
    norm: Normalize | None = None,
    *,
    drape: ArrayLike | None = None,
    amplitude: ArrayLike | None = None,
    coherence: ArrayLike | None = None,
    toward: Toward = "black",
    ambient: float = 0.0,
    azimuth: float = 315,
    altitude: float = 45,
    dx: float | None = None,
    dy: float | None = None,
    vert_exag: Exaggeration = None,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    colorbar: bool = True,
) -> "GlyphRenderer[Any]":
    """Draw `cetmaps.shade_relief` with north up. A hover tool finds the data as ``@value``.

    Parameters
    ----------
    figure : bokeh.plotting.figure
        Where to draw.
    z, cmap, norm, drape, amplitude, coherence, toward, ambient
        As in `cetmaps.shade_relief`.
    azimuth, altitude, dx, dy, vert_exag, origin
        As in `cetmaps.hillshade`.
    extent : (left, right, bottom, top), optional
        By default from the coordinates, or else from (0, 0) by the cell size.
    colorbar : bool
        Add a colour bar on the right.
    """
    inputs = {"z": z, "drape": drape, "amplitude": amplitude, "coherence": coherence}
    light = {"azimuth": azimuth, "altitude": altitude, "ambient": ambient}
    sizes = {"dx": dx, "dy": dy, "vert_exag": vert_exag}
    parts = compose(
        inputs, cmap, norm, origin=origin, extent=extent, toward=toward, light=light | sizes
    )
    return _draw(figure, *parts, colorbar)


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


def _draw(
    figure: Any, scene: Scene, placement: Placement, cmap: Colormap, norm: Normalize, colorbar: bool
) -> "GlyphRenderer[Any]":
    left, right, bottom, top = placement.extent
    layers = {"image": as_words(to_bytes(scene.image(cmap, norm)))}
    if scene.values.ndim == 2:
        layers["value"] = scene.values
        if colorbar and norm.scaled():
            figure.add_layout(color_bar(cmap, norm), "right")
    # Bokeh starts an image at its lower left, and takes no negative width or height.
    order = np.s_[:: -1 if bottom < top else 1, :: 1 if left < right else -1]
    data = {name: [np.ascontiguousarray(placement.evened(a)[order])] for name, a in layers.items()}
    if all(isinstance(r, _models.DataRange1d) for r in (figure.x_range, figure.y_range)):
        figure.update(match_aspect=True, aspect_scale=1 / placement.aspect)
    renderer: GlyphRenderer[Any] = figure.image_rgba(
        image="image",
        x=min(left, right),
        y=min(bottom, top),
        dw=abs(right - left),
        dh=abs(top - bottom),
        source=_models.ColumnDataSource(data),
    )
    return renderer
