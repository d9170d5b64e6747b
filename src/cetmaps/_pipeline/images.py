"""The public functions that turn grids into images."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from .._raster.stack import Stack
from .._types import (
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
from . import blocks, tiles
from .coloring import Coloring
from .options import Bands, Colors, Light
from .shading import Shading
from .ternary import TERNARY_BASIS, Ternary, named_bands

TERRAIN = "cet_linear_gow_65_90"
PHASE = "cet_cyclic_mygbm"


def colorize(
    data: GridLike,
    cmap: ColormapLike,
    norm: NormLike = None,
    *,
    amplitude: GridLike | None = None,
    coherence: GridLike | None = None,
    toward: Toward = "black",
    vmin: float | None = None,
    vmax: float | None = None,
    robust: Robust = False,
    amplitude_limits: Limits | None = None,
    bytes: bool = False,
) -> Any:
    """Colour data, and fade it where it is weak or unreliable.

    The weight is ``w = amplitude / amplitude.max() * coherence``. An sRGB colour ``c``
    becomes ``c * w`` toward black, or ``1 - (1 - c) * w`` toward white.

    Parameters
    ----------
    data : array_like, DataArray, Dask array or path
        Of any shape. Complex data needs a cyclic norm: its angle is coloured, and its
        modulus is the default `amplitude`.
    cmap : Colormap, str, list of colours or array
        The colour map.
    norm : Normalize, optional
        Any matplotlib norm. If unscaled, it is scaled in place as `imshow` would scale it.
        For Dask arrays a copy is scaled, at compute time.
    amplitude : array_like, optional
        Not negative, on any scale.
    coherence : array_like, optional
        In 0..1. It is never rescaled.
    toward : {"black", "white"}
        What weak data fades to.
    vmin, vmax : float, optional
        The limits of the norm.
    robust : bool, float or pair of floats
        Take the limits that are not given from percentiles: 2 and 98 for True, p and
        100 - p for a number.
    amplitude_limits : (low, high), optional
        The amplitudes that get the weights 0 and 1; by default 0 and the largest.
    bytes : bool
        Return uint8, rounded, in place of float32 in 0..1.

    Returns
    -------
    ndarray, DataArray or Dask array
        RGBA along a new last axis (``band``). A pixel is transparent where any input is
        NaN, infinite or masked.

    Examples
    --------
    >>> colorize([0, 1, float("nan")], "cet_linear_grey", bytes=True).tolist()
    [[0, 0, 0, 255], [255, 255, 255, 255], [0, 0, 0, 0]]
    """
    colors = Colors(cmap, norm, vmin, vmax, robust, toward, amplitude_limits)
    stack = Stack({"data": data, "amplitude": amplitude, "coherence": coherence}, norm=norm)
    return render(Coloring(stack, colors, bytes=bytes), stack)


def hillshade(
    z: GridLike,
    *,
    azimuth: Azimuth = 315,
    altitude: float = 45,
    tone: Tone = "deep",
    shadows: bool = False,
    generalize: float | None = None,
    dx: float | None = None,
    dy: float | None = None,
    vert_exag: Exaggeration = None,
    origin: Origin = "upper",
) -> Any:
    """Shade a surface: ``max(0, normal · light)``, from Horn's gradient, with no stretch.

    Parameters
    ----------
    z : 2-D array_like, DataArray, Dask array or path
        Heights. Cell size, direction and unit come from what the grid declares.
    azimuth : float or "multi"
        Where the light comes from, in degrees clockwise from the map's north. ``"multi"``
        blends four lights from 225° to 360°, as ``gdaldem hillshade -multidirectional`` does.
    altitude : float
        The light's height above the horizon, in degrees.
    dx, dy : float, optional
        Positive cell sizes in the unit of `z`. Each defaults to the other.
    vert_exag : float or "auto", optional
        With any of `dx`, `dy` or `vert_exag`, slopes are true, times this. With none, or
        with ``"auto"``, the median slope of the ground that is not level becomes 0.5.
    origin : {"upper", "lower"}
        Whether row 0 lies in the north or the south, unless coordinates tell.

    Returns
    -------
    ndarray, DataArray or Dask array
        float32 in 0..1, and NaN where `z` is missing.

    Examples
    --------
    >>> facing_west = [[0, 10, 20], [0, 10, 20]]
    >>> round(float(hillshade(facing_west, dx=10, azimuth=270)[0, 0]), 5)
    1.0
    """
    light = Light(
        azimuth=azimuth,
        altitude=altitude,
        tone=tone,
        shadows=shadows,
        generalize=generalize,
        vert_exag=vert_exag,
        dx=dx,
        dy=dy,
    )
    stack = Stack({"z": z}, origin)
    return render(Shading(stack, light), stack)


def auto_exaggeration(
    z: GridLike, *, tone: Tone = "deep", dx: float | None = None, dy: float | None = None
) -> float:
    """Return the `vert_exag` that ``"auto"`` chooses, to give several pictures the same.

    Parameters
    ----------
    z, dx, dy
        As in `hillshade`.
    tone : {"deep", "bright"}
        As in `shade_relief`. The bright tone exaggerates less where the ground is mostly noise.

    Examples
    --------
    >>> auto_exaggeration([[0, 1, 2], [0, 1, 2]], dx=10)
    5.0
    """
    stack = Stack({"z": z}, "upper")
    shading = Shading(stack, Light(tone=tone, vert_exag="auto", dx=dx, dy=dy))
    shading.fit(blocks.Blocks(stack).statistics(shading.needs))
    return shading.exaggeration


def shade_relief(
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
    bytes: bool = False,
) -> Any:
    """Colour a surface and multiply it by its shading.

    In the deep tone the result is ``colorize(...) * (ambient + (1 - ambient) * hillshade(z))``.

    Parameters
    ----------
    z : 2-D array_like, DataArray, Dask array or path
        Heights.
    cmap, norm, vmin, vmax, robust
        As in `colorize`. Light maps of low contrast leave most room for the shading.
    drape : array_like or path, optional
        What is coloured in place of `z`: another grid, or a finished RGB or RGBA image. If it
        has other cells or another CRS, it is resampled; so are all other grids.
    amplitude, coherence, amplitude_limits
        As in `colorize`.
    toward : {"black", "white", "terrain"}
        What weak data fades to. ``"terrain"`` is grey relief, which also fills the drape's holes.
    tone : {"deep", "bright"}
        Bright is for print: level ground has exactly the map's colour, and slopes toward the
        light are lighter.
    shade : array_like or path, optional
        Your own shading, from 0 to 1, in place of `hillshade`. The bright tone takes
        ``sin(altitude)`` for level ground: give ``altitude=90`` with a sky-view factor.
    ambient : float
        The share of light, 0 to 1, that reaches every slope. Raise it for softer shading.
    azimuth, altitude, dx, dy, vert_exag, origin
        As in `hillshade`.
    bytes : bool
        Return uint8 in place of float32 in 0..1.

    Returns
    -------
    ndarray, DataArray or Dask array
        RGBA, transparent where any input is missing.

    Examples
    --------
    >>> shade_relief([[10, 20, 40], [20, 30, 35]], dx=30).shape
    (2, 3, 4)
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
    stack = Stack(grids, origin, norm, resampling)
    return render(Coloring(stack, colors, Shading(stack, light), bytes), stack)


def ternary(
    red: GridLike,
    green: GridLike | None = None,
    blue: GridLike | None = None,
    *,
    clip: float = 0.0,
    norms: Sequence[Normalize | None] | None = None,
    basis: ArrayLike = TERNARY_BASIS,
    bytes: bool = False,
) -> Any:
    """Show three bands in one image, none more prominent than the others.

    Each band runs up a ramp of even lightness from black to its basis colour, and the
    three are summed.

    Parameters
    ----------
    red, green, blue : array_like, DataArray or Dask array
        The bands, or as `red` one array or file of three. Each is scaled to its own range.
    clip : float
        The percent of each band's values to cut from each tail of that range.
    norms : three of Normalize or None, optional
        To scale a band in place of its range.
    basis : (3, 3) array_like
        The basis colours, as rows of sRGB. ``np.eye(3)`` gives the RGB primaries.
    bytes : bool
        Return uint8 in place of float32 in 0..1.

    Returns
    -------
    ndarray, DataArray or Dask array
        RGBA, transparent where any band is missing.

    Examples
    --------
    >>> ternary([0, 1], [0, 10], [5, 6], bytes=True).tolist()
    [[0, 0, 0, 255], [255, 255, 255, 255]]
    """
    stack = Stack(named_bands(red, green, blue))
    return render(Ternary(stack, Bands(clip, norms, basis), bytes), stack)


def render(kernel: tiles.Kernel, stack: Stack) -> Any:
    """Run a kernel over a stack. The result is lazy, oriented and labelled like the inputs."""
    if stack.lazy:
        from . import lazy

        return stack.restore(lazy.render(kernel, stack))
    return stack.restore(blocks.render(kernel, stack))
