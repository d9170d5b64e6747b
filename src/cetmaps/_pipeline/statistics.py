"""What a painter must know of a whole grid: its range, and samples of it.

Each part of a grid is looked at alone and the findings are merged, with the same result
however the grid is cut up. That gives tiles, Dask chunks and strips one colour scale.
"""

from collections.abc import Iterable
from enum import Flag, auto
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._messages import warn
from .._raster.windows import Layer, Window
from .._types import Array

_SAMPLE_SIZE = 2**20
# Below -1e30 and above 1e30 too: the ends of float32, and netCDF's and Surfer's blanks.
_USUAL_NODATA = (-999999.0, -99999.0, -32768.0, -32767.0, -9999.0)
_HUGE = 1e30
_ROUNDING = 1e-5
_OBVIOUS_GAP = 0.05  # of the range of the other values


class Need(Flag):
    """What to find out about a layer. Complex values count by their modulus."""

    RANGE = auto()
    LEAST_POSITIVE = auto()
    SAMPLE = auto()
    PATCHES = auto()


class Survey(NamedTuple):
    """The findings on a layer. Only finite values count; with none, low exceeds high."""

    low: float
    high: float
    least_positive: float
    sample: Array
    """All values of up to about a million, or else that many on a lattice."""
    complete: bool
    """Whether `sample` holds all values."""
    patches: Array
    """The 3×3 neighbourhoods of a lattice of cells, side by side; see `patch_lines`."""

    @property
    def values(self) -> Array:
        """The sample, with the extremes that it may lack."""
        extremes = np.array([] if self.complete else [self.low, self.high, self.least_positive])
        return np.concatenate([self.sample, extremes[np.isfinite(extremes)]])


class Glimpse(NamedTuple):
    """The findings on one part of a layer."""

    lows: tuple[float, float, float]
    """The least value, the least that is no usual nodata value, and the least positive."""
    highs: tuple[float, float]
    pieces: dict[Need, tuple[Array, Array, Array]]
    """The rows and the columns of each lattice that lie in this part, and their values."""


def glimpse(layer: Layer, window: Window, need: Need, shape: tuple[int, ...]) -> Glimpse:
    """Look at one window of a layer of a grid of the given shape."""
    values = layer.read(window)
    if values.dtype.kind == "c":
        values = np.abs(values)
    low, high = plain_low, plain_high = _extremes(values)
    if not np.isfinite(low) or not np.isfinite(high):
        values = np.where(np.isfinite(values), values, np.nan)
        low, high = plain_low, plain_high = _extremes(values)
    if _is_usual_nodata(low) or _is_usual_nodata(high):
        usual = np.isin(values, _USUAL_NODATA) | (np.abs(values) >= _HUGE)
        plain_low, plain_high = _extremes(values[~usual])
    positive = _extremes(values[values > 0])[0] if Need.LEAST_POSITIVE in need else np.inf

    pieces = {}
    for kind, lines in _lattices(need, shape).items():
        (rows, in_rows), (columns, in_columns) = map(_within, lines, window)
        pieces[kind] = rows, columns, values.take(in_rows, 0).take(in_columns, 1)
    return Glimpse((low, plain_low, positive), (high, plain_high), pieces)


def merge(name: str, glimpses: Iterable[Glimpse], need: Need, shape: tuple[int, ...]) -> Survey:
    """Put the glimpses of all parts of the layer `name` together."""
    lattices = _lattices(need, shape)
    found: dict[Need, Array] = {}
    lows, highs = [np.inf] * 3, [-np.inf] * 2
    for part in glimpses:
        lows, highs = list(map(min, lows, part.lows)), list(map(max, highs, part.highs))
        for kind, (rows, columns, values) in part.pieces.items():
            if kind not in found:
                found[kind] = np.empty([len(lines) for lines in lattices[kind]], values.dtype)
            whole_rows = len(columns) == found[kind].shape[1]  # then the copy is much faster
            found[kind][rows if whole_rows else np.ix_(rows, columns)] = values
    for extreme, plain in [lows[:2], highs]:
        if abs(extreme - plain) > _OBVIOUS_GAP * (highs[1] - lows[1]) >= 0:
            warn(
                f"{name} holds {extreme:g}, far from its other values, which looks like an "
                f"undeclared nodata value; mask it with np.ma.masked_equal({name}, {extreme!r}) "
                f"or, on a DataArray, set {name}.attrs['nodata']"
            )
    sample = found.get(Need.SAMPLE, np.empty((0, 0)))
    patches = found.get(Need.PATCHES, np.empty((0, 0)))
    complete = sample.shape == shape
    return Survey(lows[0], highs[0], lows[2], sample[np.isfinite(sample)], complete, patches)


def check_range(name: str, survey: Survey, top: float, remedy: str) -> None:
    """Raise unless a layer lies in 0..`top`."""
    if survey.low < -_ROUNDING or survey.high > top + _ROUNDING:
        reached = survey.low if survey.low < -_ROUNDING else survey.high
        raise ValueError(f"{name} must lie in 0..{top}, but reaches {reached:g}; {remedy}")


@lru_cache(maxsize=16)
def patch_lines(length: int) -> Array:
    """Return the rows (or columns) that the patches cover, three for each patch."""
    inner = max(length - 2, 1)
    centers = 1 + _spread(inner, min(max(length // 4, 40), 128))
    return np.ravel(np.clip(centers[:, None] + [-1, 0, 1], 0, length - 1))


def sampled_share(shape: tuple[int, ...]) -> float:
    """Return the share of a grid's cells that its sample covers."""
    rows, columns = _lattices(Need.SAMPLE, shape)[Need.SAMPLE]
    return len(rows) * len(columns) / max(shape[0] * shape[1], 1) or 1.0


def _lattices(need: Need, shape: tuple[int, ...]) -> dict[Need, tuple[Array, ...]]:
    lattices = {}
    if Need.SAMPLE in need:
        count = max(int(_SAMPLE_SIZE**0.5), _SAMPLE_SIZE // max(min(shape), 1))
        lattices[Need.SAMPLE] = tuple(_spread(length, count) for length in shape)
    if Need.PATCHES in need:
        lattices[Need.PATCHES] = tuple(map(patch_lines, shape))
    return lattices


@lru_cache(maxsize=4)
def _spread(length: int, count: int) -> Array:
    """Choose about `count` of `length` lines, alike from both ends and in step with no period."""
    if count >= length:
        return np.arange(length)
    slots = np.arange(count // 2)
    half = ((slots + slots * 0.6180339887 % 1) * length / count).astype(np.intp)
    return np.concatenate([half, length - 1 - half[::-1]])


def _within(lines: Array, span: range) -> tuple[Array, Array]:
    inside = np.flatnonzero((lines >= span.start) & (lines < span.stop))
    return inside, lines[inside] - span.start


def _extremes(values: Array) -> tuple[float, float]:
    low = np.fmin.reduce(values, axis=None, initial=np.inf)
    return float(low), float(np.fmax.reduce(values, axis=None, initial=-np.inf))


def _is_usual_nodata(value: float) -> bool:
    return value in _USUAL_NODATA or _HUGE <= abs(value) < np.inf
