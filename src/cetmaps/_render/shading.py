"""The painter of light and shade."""

import math
from collections.abc import Mapping

import numpy as np

from .._grids.ground import Cells, cells
from .._grids.stack import Grids
from .._grids.windows import Layer, Window
from .._messages import check_choice, check_number
from .._tiles.survey import Need, Survey, patch_lines
from .._types import Array, Exaggeration
from .slopes import rises

_TYPICAL_SLOPE = 0.5
_SAFE_TO_SQUARE = 1e9  # in float32, with room for steep slopes
_LEVEL = 1e-3  # of a steep slope: below this lies sea, or its rounding noise


class Shading:
    """Paints the shade of the layer ``z``: the cosine between its normal and the light."""

    channels: tuple[int, ...] = ()
    dtype: type = np.float32

    def __init__(
        self,
        grids: Grids,
        *,
        azimuth: float = 315,
        altitude: float = 45,
        dx: float | None = None,
        dy: float | None = None,
        vert_exag: Exaggeration = None,
        ambient: float = 0.0,
    ) -> None:
        if grids.layers["z"].values.dtype.kind == "c":
            raise TypeError("z must be real, but is complex; pass complex data as drape=")
        azimuth = math.radians(check_number("azimuth", azimuth))
        altitude = math.radians(check_number("altitude", altitude, 0, 90))
        self._east = math.sin(azimuth) * math.cos(altitude)
        self._south = -math.cos(azimuth) * math.cos(altitude)
        self._up = math.sin(altitude)
        self._ambient = check_number("ambient", ambient, 0, 1)
        self._shape = grids.shape
        self.cells = cells(grids.shape[0], grids.x, grids.y, dx, dy)
        sizes = np.concatenate([self.cells.dx, self.cells.dy])
        self._square_cell = float(sizes.max()) if sizes.min() == sizes.max() else 0.0

        if isinstance(vert_exag, str):
            check_choice("vert_exag, unless it is a number,", vert_exag, ["auto"])
        self.automatic = vert_exag == "auto" or (vert_exag, dx, dy) == (None, None, None)
        given = vert_exag is not None and not self.automatic
        self.exaggeration = check_number("vert_exag", vert_exag) if given else 1.0
        self.needs = {"z": Need.PATCHES if self.automatic else Need.RANGE}

    def fit(self, surveys: Mapping[str, Survey]) -> None:
        """Choose the exaggeration, if it is automatic."""
        if self.automatic:
            self.exaggeration = _TYPICAL_SLOPE / _typical_slope(
                surveys["z"], self.cells, self._shape
            )

    def paint(
        self, layers: Mapping[str, Layer], window: Window, out: Array, white: float = 1
    ) -> None:
        """Fill `out` with shades from 0 to `white`, and NaN in holes."""
        rows, columns = window
        dx, dy, x_gaps, y_gaps = self.cells
        east, south = rises(
            layers["z"].read_padded(window),
            None if x_gaps is None else x_gaps[columns.start : columns.stop + 1],
            None if y_gaps is None else y_gaps[rows.start : rows.stop + 1],
        )
        # The normal is (-east, -south, run). Square cells share one run, which saves two passes.
        run = self._square_cell * 8 / self.exaggeration if self.exaggeration else 0.0
        if not 1 / _SAFE_TO_SQUARE < run < _SAFE_TO_SQUARE:
            run = 1.0
            for rise, size in (east, dx), (south, dy):
                factor = (self.exaggeration / 8 / size[rows.start : rows.stop]).astype(rise.dtype)
                rise *= factor[0, 0] if (factor == factor[0]).all() else factor  # this is faster
        east, south = east.astype(np.float32, copy=False), south.astype(np.float32, copy=False)

        direct = white * (1 - self._ambient)
        lit = east * (-self._east * direct)
        east *= east
        east += south * south
        east += run * run
        south *= self._south * direct
        lit -= south
        lit += self._up * direct * run
        lit /= np.sqrt(east, out=east)
        lit[:, :-2].clip(0, direct, out=out)
        if self._ambient:
            out += white * self._ambient


def _typical_slope(survey: Survey, cells: Cells, shape: tuple[int, ...]) -> float:
    """Return the median slope of the ground that is not level."""
    rows, columns = (patch_lines(length)[1::3] for length in shape)
    dx, dy = cells.dx[rows], cells.dy[rows]
    if cells.x_gaps is not None:
        dx = dx * (cells.x_gaps[columns] + cells.x_gaps[columns + 1]) / 2
    if cells.y_gaps is not None:
        dy = dy * (cells.y_gaps[rows] + cells.y_gaps[rows + 1])[:, None] / 2

    # Taken as one grid, the patches give true slopes at their centres, every third cell.
    with np.errstate(all="ignore"):
        east, south = rises(survey.patches, None, None)
        slopes = np.hypot(east[::3, :-2:3] / dx, south[::3, :-2:3] / dy) / 8
    slopes = np.sort(slopes[(slopes > 0) & np.isfinite(slopes)])
    if not slopes.size:  # any relief lies between the patches
        return max(survey.high - survey.low, 0) / (4 * float(dy.mean())) or 1.0
    slopes = slopes[slopes >= _LEVEL * slopes[int(0.95 * (slopes.size - 1))]]
    return float(slopes[slopes.size // 2])
