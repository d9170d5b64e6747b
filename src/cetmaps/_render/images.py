"""The public functions that turn grids into images."""

from collections.abc import Sequence
from typing import Any

from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from .._grids.stack import Grids
from .._tiles import threads
from .._types import ColormapLike, Exaggeration, Origin, Toward
from .coloring import Coloring
from .shading import Shading
from .ternary import TERNARY_BASIS, Bands

TERRAIN = "cet_linear_gow_65_90"
PHASE = "cet_cyclic_mygbm"


def colorize(
    data: ArrayLike,
    cmap: ColormapLike,
    norm: Normalize | None = None,
    *,
    amplitude: ArrayLike | None = None,
    coherence: ArrayLike | None = None,
    toward: Toward = "black",
    bytes: bool = False,
) -> Any:
    """Colour data, and fade it where it is weak or unreliable.

    The weight is ``w = amplitude / amplitude.max() * coherence``. An sRGB colour ``c``
    becomes ``c * w`` toward black, or ``1 - (1 - c) * w`` toward white.

    Parameters
    ----------
    data : array_like, DataArray or Dask array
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
    grids = Grids({"data": data, "amplitude": amplitude, "coherence": coherence})
    return _render(Coloring(grids, cmap, norm, toward=toward, bytes=bytes), grids)


def hillshade(
    z: ArrayLike,
    *,
    azimuth: float = 315,
    altitude: float = 45,
    dx: float | None = None,
    dy: float | None = None,
    vert_exag: Exaggeration = None,
    origin: Origin = "upper",
) -> Any:
    """Shade a surface: ``max(0, normal · light)``, from Horn's gradient, with no stretch.

    Parameters
    ----------
    z : 2-D array_like, DataArray or Dask array
        Heights. A DataArray's coordinates give cell size and direction; latitude and
        longitude are turned into metres.
    azimuth : float
        Where the light comes from, in degrees clockwise from north.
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
    grids = Grids({"z": z}, origin)
    shading = Shading(grids, azimuth=azimuth, altitude=altitude, dx=dx, dy=dy, vert_exag=vert_exag)
    return _render(shading, grids)


def shade_relief(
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
    bytes: bool = False,
) -> Any:
    """Colour a surface and multiply it by its shading.

    The result is ``colorize(...) * (ambient + (1 - ambient) * hillshade(z))``.

    Parameters
    ----------
    z : 2-D array_like, DataArray or Dask array
        Heights.
    cmap, norm
        As in `colorize`. Light maps of low contrast leave most room for the shading.
    drape : array_like, optional
        What is coloured in place of `z`: another grid, or a finished RGB or RGBA image.
    amplitude, coherence, toward
        As in `colorize`.
    ambient : float
        The share of light, 0 to 1, that reaches every slope. Raise it for a lighter picture.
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
    grids = Grids({"z": z, "drape": drape, "amplitude": amplitude, "coherence": coherence}, origin)
    shading = Shading(
        grids,
        azimuth=azimuth,
        altitude=altitude,
        dx=dx,
        dy=dy,
        vert_exag=vert_exag,
        ambient=ambient,
    )
    return _render(Coloring(grids, cmap, norm, toward=toward, shading=shading, bytes=bytes), grids)


def ternary(
    red: ArrayLike,
    green: ArrayLike,
    blue: ArrayLike,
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
        The bands, of one shape. Each is scaled to its own range.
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
    grids = Grids({"red": red, "green": green, "blue": blue})
    return _render(Bands(grids, clip=clip, norms=norms, basis=basis, bytes=bytes), grids)


def _render(painter: threads.Painter, grids: Grids) -> Any:
    if grids.lazy:
        from .._tiles import lazy

        return grids.restore(lazy.render(painter, grids))
    return grids.restore(threads.render(painter, grids))
