"""The public functions `sky_view` and `openness`, which measure the horizon around each cell."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from .._base.types import Array, Exaggeration, GridLike, Origin
from .._kernels import horizon
from .._raster.grid import Layers
from .._raster.stack import Stack
from .._raster.windows import Window, is_a
from .images import render
from .options import Light
from .slopes import automatic_exaggeration, ground_cells, slope_matrix, tile_heights, tile_lines
from .statistics import PATCHES, RANGE, Statistics

_LARGEST_RADIUS = 512  # cells; time grows with the radius, and a tile's memory with its square


def sky_view(
    z: GridLike,
    *,
    radius: int = 10,
    directions: int = 16,
    dx: float | None = None,
    dy: float | None = None,
    vert_exag: Exaggeration = None,
    origin: Origin = "upper",
) -> Any:
    """Return the sky-view factor: the share of the sky that each cell sees.

    It is 1 on level ground and on peaks, and lower in ditches and valleys. No light is involved,
    so a feature shows alike whichever way it runs.

    Parameters
    ----------
    z : 2-D array_like, DataArray, Dask array or path
        Heights. Cell size, direction and unit come from what the grid declares.
    radius : int, default 10
        How far the horizon is searched for, in cells.
    directions : int, default 16
        In how many directions it is searched for; at least 4.
    dx, dy : float, optional
        Cell sizes in the unit of `z`. Each defaults to the other.
    vert_exag : float or "auto", optional
        The factor on the heights. ``"auto"`` makes the median slope 0.5. The default is 1 if
        `dx`, `dy` or the grid's CRS tells how large the cells are, and ``"auto"`` otherwise.
    origin : {"upper", "lower"}, default "upper"
        Whether row 0 lies in the north or the south, unless coordinates tell.

    Returns
    -------
    ndarray, DataArray or Dask array
        Values from 0 to 1 in float32, and NaN where `z` is missing.

    See Also
    --------
    openness : A related measure that also tells ridges from level ground.

    Notes
    -----
    The factor is the mean over all directions of ``1 - sin(angle)``, where the angle is the
    horizon's height above level. Holes hide no sky. If a direction has no known cell at all, as
    at the grid's edge, the slope of the opposite direction is continued.

    References
    ----------
    K. Zakšek, K. Oštir and Ž. Kokalj (2011), Sky-view factor as a relief visualization
    technique. Remote Sensing 3(2).

    Examples
    --------
    A pit whose walls rise at 30° loses half of its sky:

    >>> y, x = np.mgrid[-10:11, -10:11]
    >>> pit = np.hypot(x, y) * np.tan(np.radians(30))
    >>> round(float(sky_view(pit, dx=1)[10, 10]), 3)
    0.5
    """
    stack, light = Stack({"z": z}, origin), Light(vert_exag=vert_exag, dx=dx, dy=dy)
    result = render(Horizon(horizon.sky_view, stack, light, radius, directions), stack)
    return _described(result, long_name="sky-view factor")


def openness(
    z: GridLike,
    *,
    radius: int = 10,
    directions: int = 16,
    negative: bool = False,
    dx: float | None = None,
    dy: float | None = None,
    vert_exag: Exaggeration = None,
    origin: Origin = "upper",
) -> Any:
    """Return the topographic openness: the mean angle from the zenith to the horizon.

    It is 90° on any plane, more on ridges and less in valleys. So it shows small features, and
    leaves out the slope that they lie on.

    Parameters
    ----------
    z : 2-D array_like, DataArray, Dask array or path
        Heights. Cell size, direction and unit come from what the grid declares.
    radius, directions : int
        As in `sky_view`.
    negative : bool, default False
        Return the negative openness, which is measured from the nadir, under the ground. It is
        large in valleys.
    dx, dy, vert_exag, origin : optional
        As in `sky_view`.

    Returns
    -------
    ndarray, DataArray or Dask array
        Degrees from 0 to 180 in float32, and NaN where `z` is missing.

    See Also
    --------
    sky_view : The share of the sky that each cell sees.

    References
    ----------
    R. Yokoyama, M. Shirasawa and R. J. Pike (2002), Visualizing topography by openness.
    Photogrammetric Engineering and Remote Sensing 68(3).

    Examples
    --------
    >>> y, x = np.mgrid[-10:11, -10:11]
    >>> peak = -np.hypot(x, y) * np.tan(np.radians(30))
    >>> round(float(openness(peak, dx=1)[10, 10]))
    120
    >>> round(float(openness(peak, dx=1, negative=True)[10, 10]))
    60
    """
    if not isinstance(negative, bool | np.bool_):
        raise TypeError(f"negative must be True or False, but is {negative!r}")
    stack, light = Stack({"z": z}, origin), Light(vert_exag=vert_exag, dx=dx, dy=dy)
    result = render(Horizon(horizon.openness, stack, light, radius, directions, negative), stack)
    name = "negative openness" if negative else "openness"
    return _described(result, long_name=name, units="degrees")


class Horizon:
    """Renders a `measure` of the horizon of the layer ``z``, or of that layer upside down."""

    channels: tuple[int, ...] = ()
    dtype: type = np.float32

    def __init__(
        self,
        measure: Callable[[Array, Array, int, int], Array],
        stack: Stack,
        light: Light,
        radius: int,
        directions: int,
        negative: bool = False,
    ) -> None:
        z, geometry = stack.layers["z"], stack.geometry
        if z.dtype.kind == "c":
            raise TypeError("z must be real, but is complex; pass its real part or its abs")
        self.halo = _whole_number("radius", radius, 1, _LARGEST_RADIUS)
        self._directions = _whole_number("directions", directions, 4, 360)
        if light.vert_exag is None and geometry and (geometry.crs.degrees or geometry.crs.unit):
            light.vert_exag = 1.0
        self._measure, self._shape, self._cells = measure, stack.shape, ground_cells(stack, light)
        self._automatic, self._upside_down = light.automatic, negative != z.down
        self._exaggeration = light.exaggeration
        self.needs = {"z": PATCHES if self._automatic else RANGE}

    def fit(self, statistics: Mapping[str, Statistics]) -> None:
        """Choose the exaggeration, if it is automatic."""
        if self._automatic:
            heights = statistics["z"]
            self._exaggeration = automatic_exaggeration(heights, self._cells, self._shape, "deep")

    def render(self, layers: Layers, window: Window, out: Array) -> None:
        """Fill `out` with the measure, and NaN in holes."""
        z, upside_down = layers["z"], self._upside_down != (self._exaggeration < 0)
        heights = tile_heights(z, window, self.halo, upside_down)
        (a, b), (c, d) = slope_matrix(self._cells, tile_lines(z, window, self.halo))
        # The steps from cell to cell on the ground are the transposed inverse of that matrix.
        ground = np.array([[d, -c], [-b, a]]) / (a * d - b * c)
        if self._exaggeration:
            ground /= abs(self._exaggeration)
        else:
            heights *= 0
        out[...] = self._measure(heights, ground, self.halo, self._directions)


def _described(result: Any, **attrs: str) -> Any:
    """Give a DataArray the attributes from which a figure takes its label."""
    return result.assign_attrs(attrs) if is_a(result, "xarray", "DataArray") else result


def _whole_number(name: str, value: Any, low: int, high: int) -> int:
    """Return `value` as an int, or raise unless it is a whole number in `low`..`high`."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole:
        raise TypeError(f"{name} must be a whole number, but is {value!r}")
    if not low <= value <= high:
        raise ValueError(f"{name} must lie in {low}..{high}, but is {value}")
    return int(value)
