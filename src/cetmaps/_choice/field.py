"""A field: the values of one or more grids, and what those declare and are called."""

import math
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .._base.types import Floats
from .._norms.ticks import decimal_label
from .._pipeline.blocks import Blocks
from .._pipeline.statistics import SAMPLE, Statistics
from .._raster import values as tests
from .._raster.grid import Grid
from .._raster.labels import in_words
from .._raster.stack import Stack

# What GDAL, GMT and xarray call a variable that has no name.
_NO_NAME = re.compile(r"(band[ _]?(\d+|data)|layer[ _]?\d*|z|data|values?|none|unknown|__.*__|)")
_WORDS_ONLY = re.compile(r"[^\W\d]{4,30}")  # a file name that is not a product code
# What a name says after these words is about something else, as in "height above geoid".
_QUALIFIER = re.compile(r" (above|below|relative|wrt|over|of|at|in|for)\b.*")
_SORTED = 2**17  # values: enough for a first percentile that is good to a few per cent
_PAIRED_GRIDS = 4  # a few panels show a wrap as well as all do


class Field:
    """All that the choice of colours depends on. The first grid gives the names and the unit.

    Parameters
    ----------
    grids
        The grids whose values are sampled. Nothing is read until it is asked for.
    every
        All grids of the field, if `grids` are only some of them.
    """

    def __init__(self, grids: Sequence[Grid], every: Sequence[Grid] | None = None) -> None:
        self.grids, self.grid, self.attrs = grids, grids[0], grids[0].attrs
        self.is_whole, self._all = every is None, every or grids
        self._codes: Floats | None = None
        self.complex = self.grid.dtype.kind == "c"
        self.unit = None if self.complex else self.grid.unit

    @cached_property
    def _samples(self) -> list[Floats]:
        if self.complex:
            return [np.array([-np.pi, np.pi])]
        found = (_statistics(grid).values.astype(float, copy=False) for grid in self.grids)
        return [sample for sample in found if sample.size]

    @cached_property
    def sample(self) -> Floats:
        """The finite values, or of large grids about a million each, with the extremes."""
        return np.concatenate([*self._samples, []])

    @cached_property
    def values(self) -> Floats:
        """A smaller sample, in rising order. If no cell is known, it is a lone zero."""
        parts, most = [], _SORTED // len(self.grids)
        for sample in self._samples:
            if sample.size > most:
                chosen = np.random.default_rng(0).integers(sample.size, size=most)
                sample = np.append(sample[chosen], [sample.min(), sample.max()])
            parts.append(sample)
        # A few stations beside a large grid are no outliers of it, so they count several times.
        least = int(tests.MANY * max(map(len, parts), default=0))
        parts = [np.tile(part, max(math.ceil(least / len(part)), 1)) for part in parts]
        return np.sort(np.concatenate(parts)) if parts else np.zeros(1)

    @cached_property
    def inliers(self) -> Floats:
        """Those values without the odd zero or spike."""
        return self.values[tests.inliers(self.values)]

    def pairs(self) -> Floats:
        """Return the values of neighbouring cells, as a (2, n) array."""
        parts = []
        for grid in self.grids[:_PAIRED_GRIDS]:
            found, layer = _statistics(grid), Stack({"data": grid}).layers["data"]
            # The lattice of a large grid misses no seam, and its patches no narrow fringes.
            parts += [found.sample, *(layer.patches() if found.sampled_share < 1 else ())]
        return np.hstack([tests.neighbor_pairs(part) for part in parts])

    def codes(self, most: int) -> Floats | None:
        """Return each value that occurs, in rising order, or None if there are over `most`.

        This reads every cell, because a sample would miss a rare class.
        """
        if self._codes is not None:
            return self._codes if len(self._codes) <= most else None
        if np.count_nonzero(np.diff(self.values)) >= most:
            return None
        codes = np.array([])
        for grid in self._all:
            for window, layers in Blocks(Stack({"data": grid})).each():
                values = layers["data"].read(window)
                codes = np.union1d(codes, np.unique(values[np.isfinite(values)]))
                if len(codes) > most:
                    return None
        self._codes = codes
        return codes

    @cached_property
    def names(self) -> list[str]:
        """What the field is called, in words of lower case. The most telling name is first."""
        names = _declared_names(self.grid) or [path.stem for path in self.grid.files[:1]]
        spaced = (re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[(\[].*", " ", name) for name in names)
        return [" ".join(re.findall(r"[a-z]+", name.lower())) for name in spaced]

    def is_called(self, pattern: re.Pattern[str]) -> bool:
        """Tell whether the subject of some name fits a pattern."""
        return any(pattern.search(_QUALIFIER.sub("", name)) for name in self.names)

    @property
    def color_table(self) -> Any:
        """The colour that a file gives to each code, as rows of RGBA in 0..1."""
        return np.reshape(self.attrs.get("color_table", ()), (-1, 4)) / 255

    @property
    def flags(self) -> Sequence[float]:
        """The codes that are declared to be classes."""
        return () if "flag_masks" in self.attrs else self.attrs.get("flag_values", ())

    def meaning(self, code: float) -> str:
        """Return the name of a class by CF section 3.5, or else its number."""
        masks, flags = (self.attrs.get(key, ()) for key in ("flag_masks", "flag_values"))
        meanings, number = self.attrs.get("flag_meanings", ()), decimal_label(code, 12)
        if not len(masks):
            return in_words(dict(zip(flags, meanings, strict=False)).get(code)) or number
        wanted = flags if len(flags) else [None] * len(masks)
        found = [
            in_words(meaning)
            for mask, flag, meaning in zip(masks, wanted, meanings, strict=False)
            if (int(code) & int(mask) if flag is None else int(code) & int(mask) == flag)
        ]
        return ", ".join(found) or number


def _statistics(grid: Grid) -> Statistics:
    return Blocks(Stack({"data": grid})).statistics({"data": SAMPLE})["data"]


def name_of(grid: Grid, default: str = "") -> str:
    """Return the most descriptive name of a grid's values, or "" if it has none to print.

    The name of its file is the last resort, after `default`.
    """
    stems = [path.stem for path in grid.files]
    declared = [name for name in _declared_names(grid) if name not in stems]
    words = [s for s in stems[:1] if _WORDS_ONLY.fullmatch(s) and not _NO_NAME.fullmatch(s.lower())]
    return next(filter(None, [*declared, default, *words]), "")


def _declared_names(grid: Grid) -> list[str]:
    """Return a grid's long name, standard name and name, where they say anything."""
    names = [grid.attrs.get(key) for key in ("long_name", "standard_name", "name")]
    return [n for n in names if isinstance(n, str) and not _NO_NAME.fullmatch(n.strip().lower())]
