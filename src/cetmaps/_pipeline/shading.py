"""The kernel that lights heights."""

import math
from collections.abc import Mapping

import numpy as np

from .._kernels import tones
from .._kernels.gradient import rises
from .._kernels.lambert import facing, lambert
from .._messages import warn
from .._raster import units
from .._raster.crs import CRS
from .._raster.grid import Grid, Layers
from .._raster.ground import Cells, cells_of, plain_cells
from .._raster.stack import Stack
from .._raster.windows import Window
from .._types import Array
from .exaggeration import typical_slope
from .halo import with_halo
from .options import Light
from .statistics import PATCHES, RANGE, Statistics, check_range

_TYPICAL_SLOPE = 0.5  # what the automatic exaggeration makes of the median slope
_SAFE_TO_SQUARE = 1e9  # in float32, with room for steep slopes


class Shading:
    """Renders the shade of the layer ``z``, or takes it from the layer ``shade``.

    In the deep tone that is the cosine between the normal and the light; for the others, see
    `tones`. North is up the grid's own map, or else up the map `page`.

    `chosen` holds the numbers that `fit` chooses from the heights. Those that it holds already
    are kept, so that the frames of an animation, or a pickled figure, keep their look.
    """

    channels: tuple[int, ...] = ()
    dtype: type = np.float32

    def __init__(
        self,
        stack: Stack,
        light: Light,
        page: CRS | None = None,
        chosen: Mapping[str, float] | None = None,
    ) -> None:
        if stack.layers["z"].dtype.kind == "c":
            raise TypeError("z must be real, but is complex; pass complex data as drape=")
        self.light, self.chosen, self._shape = light, dict(chosen or {}), stack.shape
        self._own = "shade" in stack.layers
        self.halo = 0 if self._own else 1
        self.automatic = light.automatic and not self._own
        self.exaggeration = light.vert_exag if isinstance(light.vert_exag, float) else 1.0
        self.needs = {"z": PATCHES if self.automatic else RANGE}
        if self._own:
            self.needs["shade"] = RANGE
            _warn_of_unused(light)
        self._sense = -1 if stack.layers["z"].down else 1
        self.cells = cells(stack, light, page)
        sizes = np.concatenate([self.cells.dx, self.cells.dy])
        square = sizes.min() == sizes.max() and not self.cells.jacobian
        self._square_cell = float(sizes.max()) if square else 0.0

    def fit(self, statistics: Mapping[str, Statistics]) -> None:
        """Choose the exaggeration, if it is automatic."""
        if self._own:
            check_range("shade", statistics["shade"], 1, "divide it by the value of full light")
        elif self.automatic:
            heights = statistics["z"]
            slope = typical_slope(heights, self.cells, self._shape, self.light.tone != "deep")
            self.exaggeration = self.chosen.get("vert_exag", _TYPICAL_SLOPE / slope)
            if heights.varies:
                self.chosen["vert_exag"] = self.exaggeration

    def render(self, layers: Layers, window: Window, out: Array, white: float = 1) -> None:
        """Fill `out` with shades from 0 to `white`, and NaN in holes."""
        light = self.light
        altitude, direct = math.radians(light.altitude), white * (1 - light.ambient)
        up, level = math.sin(altitude), math.cos(altitude)
        if self._own:
            lit = layers["shade"].read(window)
            lit = lit.clip(0, 1) + 0 * lit + 0 * layers["z"].read(window)  # infinity gives NaN
            if light.tone == "bright":
                tones.compress((lit - up) * 2**0.5, 1.0, direct, white, out)
            else:
                np.add(lit * direct, white * light.ambient, out=out, casting="same_kind")
            return

        east, south, run = self._slopes(layers["z"], window)
        if light.tone == "bright":
            gain = np.clip(level / max(up, 1e-9), 0.25, 4)  # a low sun gives more contrast
            slope = facing(east, south, light.azimuth)[:, :-2]
            tones.compress(slope, run / gain, direct, white, out)
            return
        lit = lambert(east, south, run, light.azimuth, light.altitude, direct)
        lit[:, :-2].clip(0, direct, out=out)
        if light.ambient:
            out += white * light.ambient

    def _slopes(self, z: Grid, window: Window) -> tuple[Array, Array, float]:
        """Return the rises to the east and the south over one run, and two spare columns."""
        rows, columns = window
        dx, dy, x_gaps, y_gaps, jacobian = self.cells
        east, south = rises(
            with_halo(z, window, 1, extrapolate=True),
            None if x_gaps is None else x_gaps[columns.start : columns.stop + 1],
            None if y_gaps is None else y_gaps[rows.start : rows.stop + 1],
        )
        # Square cells share one run, which saves two passes.
        exaggeration = self.exaggeration * self._sense
        run = self._square_cell * 8 / exaggeration if exaggeration else 0.0
        if not 1 / _SAFE_TO_SQUARE < run < _SAFE_TO_SQUARE:
            run = 1.0
            for rise, size in (east, dx), (south, dy):
                factor = (exaggeration / 8 / size[rows.start : rows.stop]).astype(rise.dtype)
                rise *= factor[0, 0] if (factor == factor[0]).all() else factor  # this is faster
        east, south = east.astype(np.float32, copy=False), south.astype(np.float32, copy=False)
        if jacobian:
            lines = np.arange(rows.start, rows.stop), np.arange(columns.start, columns.stop + 2)
            east, south = jacobian.apply(*lines, east, south)
        return east, south, run


def cells(stack: Stack, light: Light, page: CRS | None = None) -> Cells:
    """Return the cell sizes that the caller gives, or else those of the geometry."""
    geometry = stack.geometry
    if light.sized or geometry is None:
        return plain_cells(stack.shape[0], light.dx, light.dy)
    unit = stack.layers["z"].unit or geometry.crs.height_unit
    length = units.meters(unit) if unit else None
    has_length = geometry.crs.degrees or geometry.crs.unit
    if unit and length is None and has_length and not light.automatic:
        warn(f"z is in {unit!r}, which is no known length, so its slopes take it for metres")
    return cells_of(geometry, length, page)


def _warn_of_unused(light: Light) -> None:
    """Warn of the options that have no effect on the caller's own shade."""
    used = {"tone", "ambient"} if light.tone == "deep" else {"tone", "ambient", "altitude"}
    defaults = vars(Light())
    given = [name for name, value in vars(light).items() if value not in (defaults[name], "auto")]
    if unused := [name for name in given if name not in used]:
        warn(f"shade takes the place of the hillshade, so leave out {' and '.join(unused)}")
