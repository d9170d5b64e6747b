"""Gather what the grids of a figure declare, and a sample of their values."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.types import Floats
from .._pipeline.blocks import Blocks, pooled_sample
from .._pipeline.ternary import NAMES
from .._raster import sources
from .._raster.grid import Grid
from .._raster.stack import Stack
from .._raster.windows import is_a
from ._kinds import MOST_CLASSES, Field

# What GDAL, GMT and xarray call a variable that has no name.
_NO_NAME = re.compile(r"(band[ _]?(\d+|data)|layer[ _]?\d*|z|data|values?|none|unknown|__.*__|)")
_WORDS_ONLY = re.compile(r"[^\W\d]{4,30}")  # a file name that is not a product code


def describe(grids: Sequence[Grid], sample: bool = True) -> Field:
    """Describe the field that one or more panels show. The first one gives the names.

    Without `sample` no value is read, and only the names and the unit are of use.
    """
    grid, attrs = grids[0], grids[0].attrs
    is_complex = grid.dtype.kind == "c"
    names = [attrs.get(key) for key in ("long_name", "name")]
    if not _names(grid, "standard_name"):  # as in GMT's grids, where only the file has a name
        names += [path.stem for path in grid.files[:1]]
    codes = [float(code) for code in attrs.get("flag_values", ())]
    meanings = attrs.get("flag_meanings") or [""] * len(codes)
    table = attrs.get("color_table", ())
    return Field(
        values=np.array([-np.pi, np.pi]) if is_complex or not sample else _sample(grids),
        standard_name=str(attrs.get("standard_name") or ""),
        names=tuple(dict.fromkeys(name for name in names if isinstance(name, str) and name)),
        unit=None if is_complex else grid.unit,
        down=grid.down,
        looks_like_codes=sample and grid.classes,
        complex=is_complex,
        meanings=dict(zip(codes, meanings, strict=True)),
        color_table={float(code): np.divide(color, 255) for code, color in enumerate(table)},
    )


def name_of(grid: Grid, default: str = "") -> str:
    """Return the most descriptive name of a grid's values, or "" if it has none to print.

    The name of its file is the last resort, after `default`.
    """
    stems = [path.stem for path in grid.files]
    declared = [name for name in _names(grid, "standard_name") if name not in stems]
    in_words = [stem for stem in stems[:1] if _WORDS_ONLY.fullmatch(stem)]
    in_words = [stem for stem in in_words if not _NO_NAME.fullmatch(stem.lower())]
    return next(filter(None, [*declared, default, *in_words]), "")


def _names(grid: Grid, *more: str) -> list[str]:
    """Return a grid's long name, the attributes in `more` and its name, where they say anything."""
    names = [grid.attrs.get(key) for key in ("long_name", *more, "name")]
    return [n for n in names if isinstance(n, str) and not _NO_NAME.fullmatch(n.strip().lower())]


def all_codes(grids: Sequence[Grid]) -> Floats:
    """Return each value that occurs, in rising order. A sample would miss a rare class."""
    codes = np.array([])
    for grid in grids:
        for window, layers in Blocks(Stack({"data": grid})).each():
            values = layers["data"].read(window)
            codes = np.union1d(codes, np.unique(values[np.isfinite(values)]))
            if len(codes) > MOST_CLASSES:
                raise ValueError(
                    f"classes can number up to {MOST_CLASSES}, but data has more distinct values; "
                    'use kind="magnitude", with levels= for steps of colour'
                )
    return codes


def band_names(bands: Sequence[Any], whole: Any = None) -> list[str]:
    """Return the names of three bands, which may have been cut from the DataArray `whole`."""
    if is_a(whole, "xarray", "DataArray"):
        if np.shape(listed := whole.attrs.get("long_name")) == (3,):
            return [str(name) for name in listed]
        for dim in whole.dims:
            if whole.sizes[dim] > 1 and dim in bands[0].coords and dim not in bands[0].dims:
                keys = [band[dim].item() for band in bands]
                return [key if isinstance(key, str) else f"{dim} {key}" for key in keys]
    names = [name_of(sources.read("data", band, True, False)) for band in bands]
    if sources.is_file(bands[0]) and len(set(names)) < 3 and hasattr(bands[0], "band"):
        return [f"band {band.band}" for band in bands]
    if whole is not None and len(set(names)) < 3:
        return list(NAMES)
    return [name or color for name, color in zip(names, NAMES, strict=True)]


def _sample(grids: Sequence[Grid]) -> Floats:
    """Return the pooled sample of some grids. If all cells are missing, it is a lone zero."""
    try:
        return pooled_sample(grids).astype(float)
    except ValueError as error:
        if "all values are missing" not in str(error):
            raise
        return np.zeros(1)
