"""The public functions that turn grids into images."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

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
from .._raster.stack import Stack
from .._raster.windows import whole
from . import tiles
from .blocks import Blocks
from .coloring import Coloring, plain_bytes
from .options import Bands, Colors, Light, pick
from .shading import Shading
from .statistics import merge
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

    The weight of a cell is ``w = amplitude / amplitude.max() * coherence``. Its sRGB colour ``c``
    becomes ``c * w`` toward black, or ``1 - (1 - c) * w`` toward white.

    Parameters
    ----------
    data : array_like, DataArray, Dask array or path
        Values of any shape. Complex data needs a cyclic norm: its angle is coloured, and its
        modulus is the default `amplitude`.
    cmap : Colormap, str, list of colours or array
        The colour map.
    norm : Normalize or str, optional
        Any matplotlib norm, or the name of a scale such as ``"log"``. A norm without limits gets
        them from the data, as in ``imshow``. For Dask arrays a copy gets them, at compute time.
        On a log scale, values that are not positive get the under colour. By default the scale is
        linear, but a hinged map, such as ``cet_hinged_land_sea``, keeps its edge at zero.
    amplitude : array_like, optional
        The strength of the signal, on any scale, but not negative.
    coherence : array_like, optional
        The reliability of the signal, from 0 to 1. It is never rescaled.
    toward : {"black", "white", "grey"}, default "black"
        What weak data fades to.
    vmin, vmax : float, optional
        The values at the two ends of the map; by default the range of the data.
    robust : bool, float or pair of floats, default False
        Take the limits that are not given from percentiles: 2 and 98 for True, p and
        100 - p for a number p.
    amplitude_limits : (low, high), optional
        The amplitudes that get the weights 0 and 1; by default 0 and the largest.
    bytes : bool, default False
        Return uint8 in place of float32 from 0 to 1.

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
    unfaded = amplitude is None and coherence is None
    if bytes and unfaded and (pixels := plain_bytes(data, colors)) is not None:
        return pixels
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
    """Return the grey shading of a surface, from 0 to 1.

    Slopes are Horn's gradient. The shading is never stretched to fill its range.

    Parameters
    ----------
    z : 2-D array_like, DataArray, Dask array or path
        Heights. Cell size, direction and unit come from what the grid declares.
    azimuth : float or "multi", default 315
        Where the light comes from, in degrees clockwise from the map's north. ``"multi"``
        blends four lights from 225° to 360°, as ``gdaldem hillshade -multidirectional`` does.
    altitude : float, default 45
        The light's height above the horizon, in degrees. A low light gives more contrast.
    tone : {"deep", "bright", "even"}, default "deep"
        ``"deep"`` is the usual hillshade, ``max(0, normal · light)``. The other two give level
        ground the shade 127/255, and lighten or darken slopes from there. ``"bright"`` follows
        the slope toward the light. ``"even"`` adds curvature, so that a fine feature shows
        whichever way it runs and whatever slope it lies on.
    shadows : bool, default False
        Cast shadows from the same light, up to 512 cells long. They are black in the deep tone,
        and keep their detail in the others.
    generalize : float, optional
        The size, in cells, below which features are smoothed out of the shading. It is the
        width of a Gaussian at half its height.
    dx, dy : float, optional
        Cell sizes in the unit of `z`. Each defaults to the other.
    vert_exag : float or "auto", optional
        The factor on the heights. The default is 1 if `dx` or `dy` is given, and otherwise
        ``"auto"``, which suits the terrain; see `auto_exaggeration`.
    origin : {"upper", "lower"}, default "upper"
        Whether row 0 lies in the north or the south, unless coordinates tell.

    Returns
    -------
    ndarray, DataArray or Dask array
        Shades from 0 to 1 in float32, and NaN where `z` is missing.

    References
    ----------
    B. K. P. Horn (1981), Hill shading and the reflectance map. Proceedings of the IEEE 69(1).
    The even tone builds on L. Brown (2010), Texture shading: a new technique for depicting
    terrain relief. Workshop on Mountain Cartography, Banff.

    Examples
    --------
    >>> facing_west = [[0, 10, 20], [0, 10, 20]]
    >>> round(float(hillshade(facing_west, dx=10, azimuth=270)[0, 0]), 5)
    1.0
    """
    light = pick(Light, locals())
    stack = Stack({"z": z}, origin)
    return render(Shading(stack, light), stack)


def auto_exaggeration(
    z: GridLike, *, tone: Tone = "deep", dx: float | None = None, dy: float | None = None
) -> float:
    """Return the `vert_exag` that ``"auto"`` chooses, so that several pictures can share it.

    It makes the typical slope 0.5. In the deep tone that is the median slope of the ground that
    is not level. The other tones exaggerate less where a few slopes are far steeper than the
    median, or where the ground is mostly noise. The even tone also keeps one step of rounded
    heights under 2 L*.

    Parameters
    ----------
    z : 2-D array_like, DataArray, Dask array or path
        Heights.
    tone : {"deep", "bright", "even"}, default "deep"
        The tone that the pictures will have.
    dx, dy : float, optional
        Cell sizes in the unit of `z`, if the pictures will be given them.

    Returns
    -------
    float
        The factor on the heights.

    Examples
    --------
    >>> auto_exaggeration([[0, 1, 2], [0, 1, 2]], dx=10)
    5.0
    """
    stack = Stack({"z": z}, "upper")
    shading = Shading(stack, Light(tone=tone, vert_exag="auto", dx=dx, dy=dy))
    shading.fit(Blocks(stack).statistics(shading.needs))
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
    """Colour a surface and shade it.

    In the deep tone the result is ``colorize(...) * (ambient + (1 - ambient) * hillshade(z))``.

    Parameters
    ----------
    z : 2-D array_like, DataArray, Dask array or path
        Heights.
    cmap : Colormap, str, list of colours or array, default "cet_linear_gow_65_90"
        The colour map. Light maps of low contrast leave most room for the shading.
    norm : Normalize or str, optional
        As in `colorize`.
    drape : array_like or path, optional
        What is coloured in place of `z`: another grid, or a finished RGB or RGBA image. If it
        has other cells or another CRS, it is resampled; so are all other grids.
    resampling : {"nearest", "bilinear", "average"}, optional
        How a drape on other cells is resampled. By default classes take the nearest cell.
    amplitude, coherence : array_like or path, optional
        They fade the colours, as in `colorize`.
    toward : {"black", "white", "grey", "terrain"}, default "black"
        What weak data fades to. ``"terrain"`` is grey relief, which also fills the drape's holes.
    vmin, vmax, robust, amplitude_limits : optional
        As in `colorize`.
    tone : {"deep", "bright", "even"}, default "deep"
        ``"deep"`` multiplies the colours by the usual hillshade. In the other two, level ground
        has exactly the map's colour, and slopes are lighter or darker in the same hue.
        ``"even"`` shows a fine feature whichever way it runs, and suits most figures.
    shadows, generalize : optional
        As in `hillshade`.
    shade : array_like or path, optional
        Your own shading, from 0 to 1, in place of `hillshade`. The bright and the even tone take
        ``sin(altitude)`` for level ground, so give ``altitude=90`` with `sky_view`.
    ambient : float, default 0
        The share of the light, from 0 to 1, that reaches every slope. It softens the shading.
    azimuth, altitude, dx, dy, vert_exag, origin : optional
        As in `hillshade`.
    bytes : bool, default False
        Return uint8 in place of float32 from 0 to 1.

    Returns
    -------
    ndarray, DataArray or Dask array
        RGBA along a new last axis (``band``), transparent where any input is missing.

    References
    ----------
    P. Kovesi (2015), Good colour maps: how to design them. arXiv:1509.03700.

    Examples
    --------
    >>> shade_relief([[10, 20, 40], [20, 30, 35]], dx=30, tone="even").shape
    (2, 3, 4)
    """
    colors = Colors(cmap, norm, vmin, vmax, robust, toward, amplitude_limits)
    light = pick(Light, locals())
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
    red, green, blue : array_like, DataArray, Dask array or path
        The three bands. One array or file of three bands can be passed as `red` alone. Each
        band is scaled to its own range.
    clip : float, default 0
        The percentage of each band's values to cut from each end of that range.
    norms : three of Normalize or None, optional
        A norm scales its band in place of the range.
    basis : (3, 3) array_like, default TERNARY_BASIS
        The basis colours, as rows of sRGB. ``np.eye(3)`` gives the RGB primaries.
    bytes : bool, default False
        Return uint8 in place of float32 from 0 to 1.

    Returns
    -------
    ndarray, DataArray or Dask array
        RGBA along a new last axis (``band``), transparent where any band is missing.

    References
    ----------
    P. Kovesi (2015), Good colour maps: how to design them. arXiv:1509.03700.

    Examples
    --------
    >>> ternary([0, 1], [0, 10], [5, 6], bytes=True).tolist()
    [[0, 0, 0, 255], [255, 255, 255, 255]]
    """
    stack = Stack(named_bands(red, green, blue))
    return render(Ternary(stack, Bands(clip, norms, basis), bytes), stack)


def render(kernel: tiles.Kernel, stack: Stack) -> Any:
    """Run a kernel over a stack. The result is lazy, oriented and labelled like the inputs."""
    window = whole(stack.shape)
    if stack.lazy:
        from . import lazy

        return stack.restore(lazy.render(kernel, stack))
    if stack.in_memory:
        parts = tiles.partial_statistics(stack.layers, window, kernel.needs)
        kernel.fit(merge(parts, kernel.needs, stack.shape))
        del parts
        return stack.restore(tiles.render(kernel, stack.layers, window))
    blocks = Blocks(stack)
    kernel.fit(blocks.statistics(kernel.needs))
    return stack.restore(blocks.render(kernel, window))
