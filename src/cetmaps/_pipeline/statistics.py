"""Global statistics of a grid (its range and samples), which all tiles need to share one scale.

Each window gives partial statistics, and these are merged. Samples lie on fixed lattices, so the
result is the same however the grid is cut into tiles, strips or Dask chunks.
"""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from matplotlib.colors import Normalize

from .._base.types import Array
from .._norms.traits import traits
from .._raster.grid import Grid
from .._raster.nodata import Ends, ends_of, warn_of_nodata
from .._raster.windows import Window, whole

Needs: TypeAlias = frozenset[Literal["least_positive", "sample", "patches"]]
"""The statistics that are wanted besides the range, which is always found."""

RANGE: Needs = frozenset()
SAMPLE: Needs = frozenset(["sample", "least_positive"])
PATCHES: Needs = frozenset(["patches"])

_SAMPLE_SIZE = 2**20
_ROUNDING = 1e-5
_GOLDEN_RATIO = 0.6180339887  # its multiples never repeat, so no pattern can hide from a lattice
_EMPTY = np.empty((0, 0))


class Statistics(NamedTuple):
    """Statistics of a window of a layer, or of all of it.

    Only finite values count, and complex ones count by their modulus. If there are none, `low`
    is greater than `high`.
    """

    window: Window
    low: float
    high: float
    least_positive: float
    sample: Array = _EMPTY
    """A lattice of about a million cells, or all cells if there are fewer."""
    patches: Array = _EMPTY
    """The 3×3 neighbourhoods of a lattice of cells, side by side; see `patch_lines`."""
    ends: Ends | None = None
    """Of a window whose values may include an undeclared nodata value."""

    @property
    def varies(self) -> bool:
        """Whether there are two different values."""
        return self.low < self.high

    @property
    def sampled_share(self) -> float:
        """The share of the cells that the sample covers."""
        cells = len(self.window[0]) * len(self.window[1])
        return self.sample.size / cells if cells else 1.0

    @property
    def values(self) -> Array:
        """The known values of the sample, and the extremes that it may lack."""
        extremes = [] if self.sampled_share == 1 else [self.low, self.high, self.least_positive]
        values = np.append(self.sample, np.array(extremes, self.sample.dtype))
        return values if (known := np.isfinite(values)).all() else values[known]


def needs_of(norm: Normalize, robust: bool = False) -> Needs:
    """Return the statistics that are needed to scale `norm`."""
    by_range = type(norm) is Normalize or not getattr(norm, "_needs_sample", True)
    return RANGE if norm.scaled() or (by_range and not robust) or traits(norm).period else SAMPLE


def of_window(layer: Grid, window: Window, needs: Needs) -> Statistics:
    """Return the partial statistics of one window of a layer."""
    values = layer.read(window)
    if values.dtype.kind == "c":
        values = np.abs(values)
    extremes = _extremes(values)
    if not math.isfinite(extremes[0] + extremes[1]):
        values = np.where(np.isfinite(values), values, np.nan)
        extremes = _extremes(values)
    positive = _extremes(values[values > 0])[0] if "least_positive" in needs else np.inf

    samples: dict[str, Any] = {}
    for kind, lattice in _lattices(needs, layer.values.shape).items():
        rows, columns = (
            lines[_within(lines, span)] - span.start
            for lines, span in zip(lattice, window, strict=True)
        )
        samples[kind] = values.take(rows, 0).take(columns, 1)
    ends, (height, width) = None, layer.values.shape[:2]
    if values.ndim == 2 and not layer.has_legend:
        diagonal = window[0].start - window[1].start if height == width else None
        ends = ends_of(values, *extremes, diagonal)
    return Statistics(window, *extremes, positive, **samples, ends=ends)


def merge(
    parts: Sequence[Mapping[str, Statistics]], needs: Mapping[str, Needs], shape: tuple[int, ...]
) -> dict[str, Statistics]:
    """Merge the partial statistics of windows that cover a grid, layer by layer."""
    for name in needs:
        warn_of_nodata(name, [ends for part in parts if (ends := part[name].ends)])
    return {name: _merged([part[name] for part in parts], needs[name], shape) for name in needs}


def check_range(name: str, statistics: Statistics, top: float, remedy: str) -> None:
    """Raise unless a layer lies in 0..`top`."""
    if statistics.low < -_ROUNDING or statistics.high > top + _ROUNDING:
        reached = statistics.low if statistics.low < -_ROUNDING else statistics.high
        raise ValueError(f"{name} must lie in 0..{top}, but reaches {reached:g}; {remedy}")


@lru_cache(maxsize=16)
def patch_lines(length: int) -> Array:
    """Return the rows (or columns) that the patches cover, three for each patch."""
    centers = 1 + _spread(max(length - 2, 1), min(max(length // 4, 40), 128))
    return np.ravel(np.clip(centers[:, None] + [-1, 0, 1], 0, length - 1))


def _merged(parts: list[Statistics], needs: Needs, shape: tuple[int, ...]) -> Statistics:
    samples: dict[str, Any] = {}
    for kind, lattice in _lattices(needs, shape).items() if parts else ():
        sample = np.empty([len(lines) for lines in lattice], getattr(parts[0], kind).dtype)
        for part in parts:
            rows, columns = map(_within, lattice, part.window)
            whole_rows = len(columns) == sample.shape[1]  # then the copy is much faster
            sample[rows if whole_rows else np.ix_(rows, columns)] = getattr(part, kind)
        samples[kind] = sample
    return Statistics(
        whole(shape),
        min((part.low for part in parts), default=np.inf),
        max((part.high for part in parts), default=-np.inf),
        min((part.least_positive for part in parts), default=np.inf),
        **samples,
    )


def _lattices(needs: Needs, shape: tuple[int, ...]) -> dict[str, list[Array]]:
    """Return the rows and the columns of each sample that is needed."""
    lattices = {}
    if "sample" in needs:
        count = max(int(_SAMPLE_SIZE**0.5), _SAMPLE_SIZE // max(min(shape[:2]), 1))
        lattices["sample"] = [_spread(length, count) for length in shape[:2]]
    if "patches" in needs:
        lattices["patches"] = [patch_lines(length) for length in shape[:2]]
    return lattices


@lru_cache(maxsize=4)
def _spread(length: int, count: int) -> Array:
    """Choose about `count` of `length` lines, symmetrically, so that a flip changes nothing."""
    if count >= length:
        return np.arange(length)
    slots = np.arange(count // 2)
    half = ((slots + slots * _GOLDEN_RATIO % 1) * length / count).astype(np.intp)
    return np.concatenate([half, length - 1 - half[::-1]])


def _within(lines: Array, span: range) -> Array:
    return np.flatnonzero((lines >= span.start) & (lines < span.stop))


def _extremes(values: Array) -> tuple[float, float]:
    low = np.fmin.reduce(values, axis=None, initial=np.inf)
    return float(low), float(np.fmax.reduce(values, axis=None, initial=-np.inf))
