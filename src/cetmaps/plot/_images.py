"""Relief, cyclic and ternary images on an axes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage
from numpy.typing import ArrayLike

from .._pipeline.coloring import Colors
from .._pipeline.images import PHASE, TERRAIN, bands_of, stack_of
from .._pipeline.options import Light
from .._pipeline.scaling import as_cyclic_norm
from .._pipeline.scene import Recipe
from .._pipeline.ternary import TERNARY_BASIS
from .._raster.stack import Stack
from .._types import (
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
from ._drawing import draw


def relief(
    z: GridLike,
    cmap: ColormapLike = TERRAIN,
    norm: Normalize | None = None,
    *,
    ax: Axes | None = None,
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
    **kwargs: Any,
) -> AxesImage:
    """Draw `cetmaps.shade_relief` as an image that still knows its data.

    ``fig.colorbar(image)`` shows the scale of the data, the cursor shows its values, and
    `set_cmap` and `set_clim` recolour the picture. ``image.vert_exag`` is the exaggeration.
    A grid of any size is painted for the view, and one of over 4 million cells is not copied.

    Parameters
    ----------
    z, cmap, norm, drape, amplitude, coherence, toward, tone, shade, ambient
        As in `cetmaps.shade_relief`.
    vmin, vmax, robust, amplitude_limits
        As in `cetmaps.shade_relief`.
    azimuth, altitude, dx, dy, vert_exag, origin
        As in `cetmaps.hillshade`.
    ax : Axes, optional
        Where to draw. On Cartopy axes, pass the data's projection as ``transform=``, unless
        the grid declares it.
    extent : (left, right, bottom, top), optional
        By default from the coordinates; else from `dx` and `dy`; else as in `imshow`.
    **kwargs
        As for `imshow`, such as `interpolation`, `alpha`, `colorizer` or `zorder`.
    """
    arguments = locals()
    recipe = Recipe(Colors.among(arguments), Light.among(arguments))
    return draw(relief, stack_of("z", arguments), recipe, arguments)


def cyclic(
    angle: GridLike,
    cmap: ColormapLike = PHASE,
    norm: Normalize | None = None,
    *,
    ax: Axes | None = None,
    amplitude: GridLike | None = None,
    coherence: GridLike | None = None,
    toward: Toward = "black",
    amplitude_limits: Limits | None = None,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    **kwargs: Any,
) -> AxesImage:
    """Draw angles, faded by amplitude and coherence, with no false seam at any zoom.

    Parameters
    ----------
    angle : 2-D array_like or DataArray
        Of any range, or complex.
    cmap : Colormap, str, list of colours or array
        A cyclic map.
    norm : CyclicNorm, optional
        By default ``cyclic_norm()``: radians, with a period of 2π. With `levels`, this draws
        filled contours; ``interpolation="nearest"`` shows the cells instead.
    amplitude, coherence, toward, amplitude_limits
        As in `cetmaps.colorize`.
    ax, origin, extent, **kwargs
        As in `relief`.
    """
    arguments, cycle = dict(locals()), as_cyclic_norm(norm)
    limits = {name: kwargs.pop(name, None) for name in ("vmin", "vmax")}
    colors = replace(Colors.among(arguments), norm=cycle, **limits)
    return draw(cyclic, stack_of("angle", arguments | {"norm": cycle}), Recipe(colors), arguments)


def ternary(
    red: GridLike,
    green: GridLike | None = None,
    blue: GridLike | None = None,
    *,
    ax: Axes | None = None,
    clip: float = 0.0,
    norms: Sequence[Normalize | None] | None = None,
    basis: ArrayLike = TERNARY_BASIS,
    origin: Origin = "upper",
    extent: Sequence[float] | None = None,
    **kwargs: Any,
) -> AxesImage:
    """Draw `cetmaps.ternary`. The cursor shows the three bands' values.

    Parameters
    ----------
    red, green, blue, clip, norms, basis
        As in `cetmaps.ternary`.
    ax, origin, extent, **kwargs
        As in `relief`.
    """
    arguments = dict(locals())
    recipe = Recipe(bands={"clip": clip, "norms": norms, "basis": basis})
    return draw(ternary, Stack(bands_of(red, green, blue), origin), recipe, arguments)
