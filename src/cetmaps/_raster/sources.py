"""Choose the reader for whatever the user passes as a grid."""

import os
from typing import Any

import numpy as np

from . import arrays, dataarrays, elements, rasters
from .grid import Grid
from .rasters import Raster
from .windows import is_a


def read(name: str, source: Any, planar: bool, image: bool) -> Grid:
    """Return the grid of the argument `name`.

    A `planar` grid is a map: it is located, and loses extra dimensions of length one. Otherwise
    it may have any shape. If `image` is true, it may also be an RGB image.
    """
    if isinstance(source, Grid):
        return source
    if is_file(source):
        return rasters.read(_as_raster(source), image)
    if is_a(source, "xarray", "Dataset"):
        variables = list(source.data_vars)
        raise TypeError(f"{name} is a Dataset; pass one of its variables: {variables}")
    if is_a(source, "xarray", "DataArray"):
        return dataarrays.read(name, source, planar, image)
    if isinstance(source, elements.Variable):
        return elements.read(name, source)
    grid = arrays.read(name, source)
    if planar and is_a(source, "pandas", "DataFrame"):
        return arrays.located(grid, source)
    return as_plane(name, grid, image) if planar else grid


def as_plane(name: str, grid: Grid, image: bool = False) -> Grid:
    """Make a map of a grid that was read with ``planar=False``."""
    if grid.labels is not None:
        return dataarrays.as_plane(name, grid)
    while grid.values.ndim > (3 if image else 2) and len(grid.values) == 1:
        grid = grid._replace(values=grid.values[0])
    return grid


def is_file(source: Any) -> bool:
    """Tell whether a source is a path, a `Raster`, or a raster that rasterio has opened."""
    opened = is_a(source, "rasterio.io", "DatasetReader")
    return opened or isinstance(source, str | os.PathLike | Raster)


def as_dataarray(source: Any) -> Any:
    """Return the variable of a netCDF file with all its dimensions, or else None."""
    return rasters.as_dataarray(_as_raster(source)) if is_file(source) else None


def band_count(source: Any) -> int:
    """Return how many bands a source has, not counting an alpha band."""
    return sum(meaning != "alpha" for meaning in _band_meanings(source))


def is_true_color(source: Any) -> bool:
    """Tell whether a source declares or names its bands as red, green and blue."""
    return {"red", "green", "blue"} <= set(_band_meanings(source))


def three_bands(source: Any) -> list[Any]:
    """Return the bands of one source that holds three."""
    if is_file(source):
        return [_as_raster(source)._replace(band=band) for band in (1, 2, 3)]
    bands = _bands(source)
    if len(bands) != 3:
        raise TypeError(
            f"give red, green and blue, or one array of three bands; got shape {np.shape(source)}"
        )
    return bands


def _bands(source: Any) -> list[Any]:
    """Return the bands of an array, or none if it is not a stack of maps."""
    if is_a(source, "xarray", "DataArray"):
        return dataarrays.three_bands(source)
    if np.ndim(source) < 3:
        return []
    array = as_plane("red", Grid(arrays.bare("red", source)[0]), image=True).values
    if array.ndim != 3:
        return []
    if array.shape[2] == 3 or array.shape[2] == 4 < array.shape[0]:
        array = np.moveaxis(array, 2, 0)
    return list(array)


def _band_meanings(source: Any) -> list[str]:
    """Return what each band is: a colour such as "red", or else any other word."""
    if is_file(source):
        return rasters.band_meanings(_as_raster(source))
    if is_a(source, "xarray", "DataArray"):
        return dataarrays.band_meanings(source)
    return ["unnamed"] * max(len(_bands(source)), 1)


def _as_raster(source: Any) -> Raster:
    """Return the `Raster` of a source for which `is_file` holds."""
    if isinstance(source, Raster):
        return source
    if isinstance(source, str | os.PathLike):
        return Raster(source)
    return Raster(source.name, options=source.options or None)
