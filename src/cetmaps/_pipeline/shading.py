"""The painter of light and shade."""

import math
from collections.abc import Mapping

import numpy as np

from .._kernels import tones
from .._kernels.gradient import rises
from .._messages import warn
from .._raster import units
from .._raster.crs import System
from .._raster.ground import Cells, cells_of, plain_cells
from .._raster.stack import Stack
from .._raster.windows import Layer, Window
from .._types import Array
from .exaggeration import typical_slope
from .options import Light
from .statistics import Need, Survey, check_range

_TYPICAL_SLOPE = 0.5
_SAFE_TO_SQUARE = 1e9  # in float32, with room for steep slopes
_MULTI = (225, 270, 315, 360)


class Shading:
    """Paints the shade of the layer ``z``, or takes it from the layer ``shade``.

    In the deep tone that is the cosine between the normal and the light; for the bright one,
    see `tones`.
    """

    channels: tuple[int, ...] = ()
    dtype: type = np.float32

    def __init__(self, stack: Stack, light: Light, page: System | None = None) -> None:
        if stack.layers["z"].dtype.kind == "c":
            raise TypeError("z must be real, but is complex; pass complex data as drape=")
        self.light, self._shape = light, stack.shape
        self._own = "shade" in stack.layers
        self.automatic = light.automatic and not self._own
        self.exaggeration = light.vert_exag if isinstance(light.vert_exag, float) else 1.0
        self.needs = {"z": Need.PATCHES if self.automatic else Need.RANGE}
        self.needs |= {"shade": Need.RANGE} if self._own else {}
        self._sense = -1 if stack.grids["z"].down else 1
        self.cells = cells(stack, light, page)
        sizes = np.concatenate([self.cells.dx, self.cells.dy])
        square = sizes.min() == sizes.max() and not self.cells.distortion
        self._square_cell = float(sizes.max()) if square else 0.0

    def fit(self, surveys: Mapping[str, Survey]) -> None:
        """Choose the exaggeration, if it is automatic."""
        if self._own:
            check_range("shade", surveys["shade"], 1, "divide it by the value of full light")
        elif self.automatic:
            slope = typical_slope(surveys["z"], self.cells, self._shape, self.light.tone != "deep")
            self.exaggeration = _TYPICAL_SLOPE / slope

    def paint(
        self, layers: Mapping[str, Layer], window: Window, out: Array, white: float = 1
    ) -> None:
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

        # The normal is (-east, -south, run).
        east, south, run = self._slopes(layers["z"], window)
        if light.tone == "bright":
            gain = np.clip(level / max(up, 1e-9), 0.25, 4)  # a low sun gives more contrast
            tones.compress(_facing(east, south, light)[:, :-2], run / gain, direct, white, out)
            return
        if light.azimuth == "multi":
            lit = _multidirectional(east, south, up * run, level) * direct
            east *= east
            east += south * south
        else:
            azimuth = math.radians(light.azimuth)
            lit = east * (-(math.sin(azimuth) * level) * direct)
            east *= east
            east += south * south
            south *= -math.cos(azimuth) * level * direct
            lit -= south
            lit += up * direct * run
        east += run * run
        lit /= np.sqrt(east, out=east)
        lit[:, :-2].clip(0, direct, out=out)
        if light.ambient:
            out += white * light.ambient

    def _slopes(self, z: Layer, window: Window) -> tuple[Array, Array, float]:
        """Return the rises to the east and the south over one run, and two spare columns."""
        rows, columns = window
        dx, dy, x_gaps, y_gaps, distortion = self.cells
        east, south = rises(
            z.read_padded(window),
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
        if distortion:
            lines = np.arange(rows.start, rows.stop), np.arange(columns.start, columns.stop + 2)
            east, south = distortion.apply(*lines, east, south)
        return east, south, run


def cells(stack: Stack, light: Light, page: System | None = None) -> Cells:
    """Return the cell sizes that the caller gives, or else those of the geometry."""
    geometry = stack.geometry
    if light.sized or geometry is None:
        return plain_cells(stack.shape[0], light.dx, light.dy)
    unit = stack.grids["z"].unit or geometry.system.height_unit
    length = units.meters(unit) if unit else None
    has_length = geometry.system.degrees or geometry.system.unit
    if unit and length is None and has_length and not light.automatic:
        warn(f"z is in {unit!r}, which is no known length, so its slopes take it for metres")
    return cells_of(geometry, length, page)


def _toward(east: Array, south: Array, azimuth: float) -> Array:
    """Return how steeply the ground faces a direction."""
    angle = math.radians(azimuth)
    facing = east * -math.sin(angle)
    facing += south * math.cos(angle)
    return facing


def _facing(east: Array, south: Array, light: Light) -> Array:
    if light.azimuth != "multi":
        return _toward(east, south, light.azimuth)
    # Each of the four slopes counts by its square.
    total = sum((t := _toward(east, south, azimuth)) * t * t for azimuth in _MULTI)
    return np.asarray(total / (2 * (east * east + south * south) + 1e-30))


def _multidirectional(east: Array, south: Array, up: float, level: float) -> Array:
    """Weigh four lights by the square of the slope along each, as GDAL does after Mark (1992)."""
    total, weights = np.zeros_like(east), np.zeros_like(east)
    for azimuth in _MULTI:
        facing = _toward(east, south, azimuth)
        weight = facing * facing + 1e-20
        weights += weight
        total += weight * np.maximum(facing * level + up, 0)
    return np.asarray(total / weights)
