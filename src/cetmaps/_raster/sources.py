"""The table of readers."""

import os
from typing import Any

import numpy as np

from . import arrays, dataarrays, elements
from .grid import Grid
from .windows import is_a


def read(name: str, source: Any, planar: bool, image: bool) -> Grid:
    """Return the grid of the argument `name`. A `planar` one is located, and may be an `image`."""
    if isinstance(source, Grid):
        return source
    if is_file(source):
        from . import rasters

        return rasters.read(name, _as_raster(source), image)
    if is_a(source, "xarray", "Dataset"):
        variables = list(source.data_vars)
        raise TypeError(f"{name} is a Dataset; pass one of its variables: {variables}")
    if is_a(source, "xarray", "DataArray"):
        return dataarrays.read(name, source, planar, image)
    if isinstance(source, elements.Variable):
        return elements.read(name, source)
    grid = arrays.read(name, source)
    while planar and grid.values.ndim > 2 + image and len(grid.values) == 1:
        grid = grid._replace(values=grid.values[0])
    return grid


def is_file(source: Any) -> bool:
    """Tell whether a source is a path, or a raster that is open."""
    opened = is_a(source, "rasterio.io", "DatasetReader")
    return opened or isinstance(source, str | os.PathLike) or is_a(source, _RASTERS, "Raster")


def three_bands(source: Any) -> list[Any]:
    """Return the bands of one source that holds three."""
    if is_file(source):
        return [_as_raster(source)._replace(band=band) for band in (1, 2, 3)]
    shape = np.shape(source)
    if len(shape) == 3 and is_a(source, "xarray", "DataArray"):
        bands = dataarrays.three_bands(source)
    elif len(shape) == 3:
        array = arrays.bare("red", source)[0]
        bands = list(np.moveaxis(array, 2, 0) if shape[2] == 3 else array[:4])
    if len(shape) != 3 or len(bands) != 3:
        raise TypeError(f"give red, green and blue, or one array of three bands; got shape {shape}")
    return bands


def _as_raster(source: Any) -> Any:
    from .rasters import Raster

    if isinstance(source, Raster):
        return source
    return Raster(source if isinstance(source, str | os.PathLike) else source.name)


_RASTERS = f"{__package__}.rasters"
