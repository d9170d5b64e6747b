"""Split the cells of a DEM, so that a figure can show a finer drape at its own resolution.

Heights follow a cubic B-spline. Bilinear heights would shade as facets, and an interpolating
spline rings at cliffs. The B-spline smooths about as much as the gradient of the shading does,
so the split cells have the slopes of the whole ones.
"""

import copy
import math
from functools import partial

import numpy as np

from .._base.types import Array
from .encoding import working_type
from .geometry import Axis, Geometry, Rectilinear
from .grid import Grid
from .mesh import Mesh
from .windows import Window, Windowed

_FINER = 1.2  # a drape with fewer cells than this to a cell of the DEM is about as fine
# A small drape on a large DEM would multiply the cells of the DEM. They may reach this many, or
# four times those of the drape.
_MOST_CELLS = 2**23
_REACH = 2  # cells, to each side


def split_for(geometry: Geometry, drape: Geometry, ratio: float) -> int:
    """Return how many parts each side of a cell needs, if it spans `ratio` cells of a drape."""
    has_gaps = isinstance(geometry, Rectilinear) and geometry.x.gaps.size + geometry.y.gaps.size
    if ratio < _FINER or has_gaps or not geometry.is_map:
        return 1
    room = max(_MOST_CELLS, 4 * math.prod(drape.shape)) / math.prod(geometry.shape)
    return max(int(min(np.ceil(ratio - 0.02), np.sqrt(room))), 1)


def split_geometry(geometry: Geometry, parts: int) -> Geometry:
    """Return the geometry of the same area with `parts` × `parts` cells for each."""
    split = copy.copy(geometry)
    vars(split).pop("located", None)
    split.shape = geometry.shape[0] * parts, geometry.shape[1] * parts
    split.period = geometry.period * parts
    if geometry.on_globe:
        split.on_globe = partial(split_geometry, geometry.located, parts)
    if isinstance(split, Rectilinear):
        split.x, split.y = _split_axis(split.x, 1, parts), _split_axis(split.y, -1, parts)
    elif isinstance(split, Mesh):
        rows, columns = ((line + 0.5) * parts - 0.5 for line in split.lines)
        split.lines = rows, columns
    return split


class Split(Windowed):
    """An upright layer on split cells: `smooth` heights, or else each value repeated."""

    def __init__(self, layer: Grid, parts: int, smooth: bool) -> None:
        self._layer, self._parts, self._smooth = layer, parts, smooth
        height, width, *channels = layer.values.shape
        self.shape = (height * parts, width * parts, *channels)
        self.dtype = np.dtype(working_type(layer.dtype))

    def read(self, window: Window) -> Array:
        """Return the values in a window of the split cells."""
        parts, lengths = self._parts, self._layer.values.shape
        rows, columns = (
            range(max(span[0] // parts - _REACH, 0), min(span[-1] // parts + _REACH + 1, length))
            for span, length in zip(window, lengths, strict=False)
        )
        values = self._layer.read((rows, columns))
        for span, read in (window[0], rows), (window[1], columns):
            split = _spline(values, parts) if self._smooth else values.repeat(parts, axis=0)
            start = span.start - read.start * parts
            values = split[start : start + len(span)].swapaxes(0, 1)
        return np.ascontiguousarray(values)


def _split_axis(axis: Axis, sense: int, parts: int) -> Axis:
    """Return an axis with `parts` cells for each."""
    cells = (np.arange(len(axis.centers) * parts) + 0.5) / parts - 0.5
    return axis._replace(centers=axis.at(cells, sense), step=axis.step / parts)


def _spline(heights: Array, parts: int) -> Array:
    """Split each row into `parts`. At an edge or a hole, the ground carries straight on."""
    count = len(heights)
    here = np.where(np.isfinite(heights), heights, np.nan)
    padded = np.pad(here, [(_REACH, _REACH), (0, 0)], constant_values=np.nan)
    # The rises to the neighbours, rather than their heights, keep level ground exactly level.
    far_before, before, _, after, far_after = (padded[i : i + count] - here for i in range(5))
    before = np.where(np.isnan(before), -np.nan_to_num(after), before)
    after = np.where(np.isnan(after), -before, after)
    far_before = np.where(np.isnan(far_before), 2 * before, far_before)
    far_after = np.where(np.isnan(far_after), 2 * after, far_after)
    distances = np.abs(((np.arange(parts) + 0.5) / parts - 0.5)[:, None] - [-2, -1, 1, 2])
    weights = ((2 - distances).clip(0) ** 3 - 4 * (1 - distances).clip(0) ** 3) / 6
    rises = np.stack([far_before, before, after, far_after], axis=1)
    split = here[:, None] + weights.astype(here.dtype) @ rises
    return np.asarray(split.reshape(count * parts, -1))
