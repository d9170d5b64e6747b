"""Shade a grid of heights in any tone, by joining the kernels to the grid's cells."""

import math
from collections.abc import Mapping

import numpy as np

from .._base.messages import warn
from .._base.types import Array
from .._kernels import even, shadows, smoothing, tones
from .._kernels.hillshade import FOUR_LIGHTS, facing, lambert, light_direction
from .._raster.crs import CRS
from .._raster.grid import Grid, Layers
from .._raster.stack import Stack
from .._raster.windows import Window
from . import slopes
from .options import Light
from .statistics import PATCHES, RANGE, Statistics, check_range

_SAFE_TO_SQUARE = 1e9  # in float32, with room for steep slopes
_SUN_GAINS = 0.25, 4  # the least and the most by which the light's altitude scales contrast
# In the bright and the even tone, a shadow takes the amount of light this share of the way to this
# floor. Then even a lit slope is darker than level ground, and a dark one keeps its detail.
_SHADOW_DEPTH, _SHADOW_FLOOR = 0.65, -0.8

# Cast shadows
_LONGEST = 512  # cells; a longer reach would need too much memory for each tile
_NARROWEST = 4  # times less than typical, as at latitude 75°; toward a pole cells shrink to nothing
_LOWEST_ALTITUDE = 0.01  # degrees; a level ray would divide by zero


class Shading:
    """Renders the shade of the layer ``z``, or takes it from the layer ``shade``.

    In the deep tone that is the cosine between the normal and the light. In the others it is
    `tones.MIDDLE` on level ground. North is up the grid's own map, or else up the map `page`.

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
        z = stack.layers["z"]
        if z.dtype.kind == "c":
            raise TypeError("z must be real, but is complex; pass complex data as drape=")
        if light.generalize and light.generalize > max(stack.shape):
            raise ValueError(
                f"generalize is {light.generalize:g} cells, but the grid has only "
                f"{stack.shape[0]} × {stack.shape[1]}; give a size in cells, not in metres"
            )
        self.light, self.chosen, self._shape = light, dict(chosen or {}), stack.shape
        self._own = "shade" in stack.layers
        self.automatic = light.automatic and not self._own
        self.exaggeration = light.exaggeration
        self.needs = {"z": PATCHES if self.automatic or light.tone == "even" else RANGE}
        if self._own:
            self.needs["shade"] = RANGE
            _warn_of_unused(light)
        self._sense = -1 if z.down else 1
        self.cells = slopes.ground_cells(stack, light, page)
        sizes = np.concatenate([self.cells.dx, self.cells.dy])
        square = sizes.min() == sizes.max() and not self.cells.jacobian
        self._square_cell = float(sizes.max()) if square else 0.0

        # Until `fit` has seen the heights, these are the most that they can be.
        longest = _LONGEST if z.period else min(_LONGEST, max(stack.shape))
        self._reach = longest if light.shadows and not self._own else 0
        self._terrace_sigma = float(even.TERRACE_SIGMA) if light.tone == "even" else 0.0
        self._rounding_step = 0.0
        self._sigma = smoothing.sigma_for(light.generalize) if light.generalize else 0.0

    @property
    def halo(self) -> int:
        """How many cells of the heights `render` reads around a tile."""
        if self._own:
            return 0
        halo = 1
        if self.light.tone == "even":
            halo += even.HALO + smoothing.halo(self._terrace_sigma)
        if self._reach:
            halo = max(halo, shadows.halo(self._reach))
        return halo + smoothing.halo(self._sigma) if self._sigma else halo

    def fit(self, statistics: Mapping[str, Statistics]) -> None:
        """Choose the exaggeration, the smoothing of terraces and the reach of shadows."""
        if self._own:
            check_range("shade", statistics["shade"], 1, "divide it by the value of full light")
            return
        heights, light = statistics["z"], self.light
        if self.automatic:
            found = slopes.automatic_exaggeration(heights, self.cells, self._shape, light.tone)
            self.exaggeration = self.chosen.get("vert_exag", found)
        if light.tone == "even":
            self._fit_to_rounding(heights)
        if self.automatic and heights.varies:
            self.chosen["vert_exag"] = self.exaggeration
        if light.shadows:
            relief = abs(self.exaggeration) * max(heights.high - heights.low, 0)
            self._reach = min(self._reach, self._steps_to_climb(relief)) if relief else 0

    def _fit_to_rounding(self, heights: Statistics) -> None:
        """Keep the terraces of rounded heights faint: by smoothing, then by exaggerating less."""
        self._rounding_step = slopes.rounding_step(heights)
        matrix = slopes.slope_matrix(self.cells, slopes.patch_centers(self._shape))
        per_cell = np.median(np.abs(matrix).max(axis=(0, 1)))
        step = self._rounding_step * float(per_cell) * even.SLOPE_GAIN
        if self.automatic and step and "vert_exag" not in self.chosen:
            self.exaggeration = min(self.exaggeration, even.LARGEST_STEP / step)
        self._terrace_sigma = even.terrace_sigma(step * abs(self.exaggeration))

    def _steps_to_climb(self, relief: float) -> int:
        """Return the steps in which a ray climbs by the exaggerated range of the heights."""
        matrix = slopes.slope_matrix(self.cells, slopes.patch_centers(self._shape))
        steps = np.array([relief / climb for _, _, climb in _rays(matrix, self.light)])
        typical = float(np.median(steps))
        if min(typical, max(self._shape)) > _LONGEST:
            warn(
                f"shadows are cut off after {_LONGEST} cells, but could be {typical:.0f} "
                "cells long; raise altitude, lower vert_exag or coarsen the grid"
            )
        return math.ceil(min(steps.max(), _NARROWEST * typical, _LONGEST - 1) + 1)

    def render(self, layers: Layers, window: Window, out: Array, white: float = 1) -> None:
        """Fill `out` with shades from 0 to `white`, and NaN in holes."""
        light, z = self.light, layers["z"]
        direct = white * (1 - light.ambient)
        shadow = self._shadow(z, window) if self._reach else None

        if light.tone == "deep":
            if self._own:
                np.multiply(_own_shade(layers, window), direct, out=out, casting="same_kind")
            else:
                lit = lambert(*self._slopes(z, window), light.azimuth, light.altitude, direct)
                lit[:, :-2].clip(0, direct, out=out)
            if shadow is not None:
                out *= 1 - shadow
            if light.ambient:
                out += white * light.ambient
            return

        amount = self._amount(layers, window)[:, : out.shape[1]]
        if shadow is not None:
            amount = amount - _SHADOW_DEPTH * shadow * np.maximum(amount - _SHADOW_FLOOR, 0)
        np.multiply(amount, tones.MIDDLE * direct, out=out, casting="same_kind")
        out += tones.MIDDLE * white

    def _shadow(self, z: Grid, window: Window) -> Array:
        """Return how deep in shadow each cell of a window lies, from 0 to 1."""
        halo, upward = shadows.halo(self._reach), self.exaggeration * self._sense
        heights = slopes.tile_heights(z, window, halo + smoothing.halo(self._sigma), upward < 0)
        if self._sigma:
            heights = np.ascontiguousarray(smoothing.smooth(heights, self._sigma))
        matrix = slopes.slope_matrix(self.cells, slopes.tile_lines(z, window, halo))
        cast = [
            shadows.cast_shadows(heights, across, down, climb / abs(upward), self._reach)
            for across, down, climb in _rays(matrix, self.light)
        ]
        return np.asarray(sum(cast) / len(cast))

    def _amount(self, layers: Layers, window: Window) -> Array:
        """Return the amount of light in the bright or the even tone, from -1 to 1."""
        light, z = self.light, layers["z"]
        up, level = math.sin(math.radians(light.altitude)), math.cos(math.radians(light.altitude))
        if self._own:
            # Under a light at 45°, this is the slope that would have that shade, if it is gentle.
            return tones.bright_amount((_own_shade(layers, window) - up) * 2**0.5, 1.0)
        gain = float(np.clip(level / max(up, 1e-9), *_SUN_GAINS))
        if light.tone == "bright":
            east, south, run = self._slopes(z, window)
            return tones.bright_amount(facing(east, south, light.azimuth), run / gain)

        across, down = self._rises(z, window, even.HALO)
        lines = slopes.tile_lines(z, window, even.HALO, spare=2)
        exaggeration = self.exaggeration * self._sense * gain * even.SLOPE_GAIN
        east, south = slopes.true_slopes(across, down, self.cells, lines, exaggeration)
        axes = None
        if self.cells.jacobian:
            axes = slopes.slope_matrix(self.cells, lines).astype(np.float32)
            axes /= np.sqrt(axes[0] ** 2 + axes[1] ** 2)
        return even.even_amount(east, south, light.azimuth, axes)

    def _slopes(self, z: Grid, window: Window) -> tuple[Array, Array, float]:
        """Return the rises to the east and the south over one run, with two spare columns."""
        across, down = self._rises(z, window, 0)
        exaggeration = self.exaggeration * self._sense
        # Square cells share one run, which saves two passes.
        run = self._square_cell * 8 / exaggeration if exaggeration else 0.0
        if 1 / _SAFE_TO_SQUARE < run < _SAFE_TO_SQUARE:
            return across.astype(np.float32, copy=False), down.astype(np.float32, copy=False), run
        lines = slopes.tile_lines(z, window, 0, spare=2)
        return *slopes.true_slopes(across, down, self.cells, lines, exaggeration), 1.0

    def _rises(self, z: Grid, window: Window, halo: int) -> tuple[Array, Array]:
        """Return the rises in a window and `halo` cells around it, smoothed as asked."""
        sharp = self.light.tone == "even"
        if not self._sigma and not self._terrace_sigma:
            return slopes.tile_rises(z, self.cells, window, halo, sharp)
        halo += smoothing.halo(self._sigma) + smoothing.halo(self._terrace_sigma)
        across, down = slopes.tile_rises(z, self.cells, window, halo, sharp)
        down = down + 0 * across  # only `across` marks every hole
        return self._smoothed(across), self._smoothed(down)

    def _smoothed(self, rises: Array) -> Array:
        """Smooth terraces, and generalise. Each uses up its own halo."""
        if self._terrace_sigma:
            rises = smoothing.smooth_terraces(rises, 8 * self._rounding_step, self._terrace_sigma)
        if self._sigma:
            rises = smoothing.smooth(rises, self._sigma)
        return np.ascontiguousarray(rises)


def _own_shade(layers: Layers, window: Window) -> Array:
    """Return the caller's shade, with NaN wherever it or the height is not finite."""
    shade = layers["shade"].read(window)
    return np.asarray(shade.clip(0, 1) + 0 * shade + 0 * layers["z"].read(window))


def _warn_of_unused(light: Light) -> None:
    """Warn of the options that have no effect on the caller's own shade."""
    used = {"tone", "ambient"} if light.tone == "deep" else {"tone", "ambient", "altitude"}
    defaults = vars(Light())
    given = [name for name, value in vars(light).items() if value not in (defaults[name], "auto")]
    if unused := [name for name in given if name not in used]:
        warn(f"shade takes the place of the hillshade, so leave out {' and '.join(unused)}")


def _rays(matrix: Array, light: Light) -> list[tuple[Array, Array, Array]]:
    """Return one step toward each light: in columns, in rows, and in height."""
    rays = []
    steepness = math.tan(math.radians(max(light.altitude, _LOWEST_ALTITUDE)))
    for azimuth in FOUR_LIGHTS if light.azimuth == "multi" else [light.azimuth]:
        east, south = light_direction(azimuth)
        per_distance = matrix[0] * east + matrix[1] * south
        distance = 1 / np.abs(per_distance).max(axis=0)
        across, down = (per_distance * distance).round(6)  # so that 1 is exactly 1
        rays.append((across, down, distance * steepness))
    return rays
