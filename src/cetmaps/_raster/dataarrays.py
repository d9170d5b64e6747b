"""The reader of DataArrays, and the labelling of results like them."""

from pathlib import Path
from typing import Any

import numpy as np

from .._types import Array
from . import arrays, coordinates
from .encoding import declared
from .grid import Grid

BAND = "band"
_CHANNELS = ["red", "green", "blue", "alpha"]
_SAME_PLACE = 0.01  # of a cell


def read(name: str, array: Any, planar: bool, image: bool) -> Grid:
    """Return the grid of a DataArray. A `planar` one is located, and may be an `image`."""
    array = _squeezed(array, planar)
    plane, colors = array, None
    if image and array.ndim == 3:
        bands = _band_dim(array)
        array = _in_rgb_order(name, array.transpose(..., bands), bands)
        plane = array.isel({bands: 0}, drop=True)
    elif BAND in array.dims:
        raise ValueError(f"{name} has {array.sizes[BAND]} bands; choose one with .isel(band=0)")
    elif image and (file := _source(array)):
        colors = file.color_table(int(array[BAND]))

    values, unit = arrays.bare(name, array.data)
    attrs = _of_own_bands(array) | ({"units": unit} if unit else {})
    attrs.setdefault("long_name", attrs.get("standard_name", array.name))
    encoding = declared(name, attrs, values.dtype, array.encoding)
    if colors is not None:
        from .bands import paletted_rgba

        values, encoding, attrs = paletted_rgba(values, colors), None, {"flag_values": ()}
    located = planar and plane.ndim == 2 and plane.size
    geometry, orientation = coordinates.locate(plane) if located else (None, None)
    return Grid(values, encoding, orientation, geometry, attrs, plane)


def three_bands(array: Any) -> list[Any]:
    """Return the red, green and blue band of an array that has three."""
    bands = _band_dim(array)
    array = _in_rgb_order("the array", array, bands) if array[bands].dtype.kind in "OU" else array
    return [array.isel({bands: i}) for i in range(array.sizes[bands])]


def lined_up(grid: Grid, reference: Grid) -> Any:
    """Return a grid's values laid out as those of `reference`, or None if their labels differ."""
    ours, theirs, values = grid.labels, reference.labels, grid.values
    if set(ours.dims) != set(theirs.dims) or any(
        ours.sizes[d] != theirs.sizes[d] for d in ours.dims
    ):
        return None
    if not coordinates.crs_of(ours).matches(coordinates.crs_of(theirs)):
        return None
    for position, dim in enumerate(ours.dims):
        own, other = coordinates.along(ours, dim), coordinates.along(theirs, dim)
        if own is None or other is None or _same(own.values, other.values):
            continue
        if not _same(own.values[::-1], other.values):
            return None
        values = np.flip(values, position)
    order = [ours.dims.index(dim) for dim in theirs.dims]
    return values.transpose(*order, *range(len(order), values.ndim)) if order else values


def labeled_like(reference: Any, values: Any) -> Any:
    """Return a result with the coordinates of `reference`, and a band for each channel."""
    dims, coords = reference.dims, reference.coords
    if values.ndim > reference.ndim:
        dims = (*dims, BAND)
        coords = {**reference.drop_vars(BAND, errors="ignore").coords, BAND: _CHANNELS}
    result = type(reference)(values, dims=dims, coords=coords)
    result.name = None  # else it is the name of the Dask graph
    for key in "grid_mapping", "crs", "pyproj_srs", "transform", "AREA_OR_POINT":
        for source, target in (
            (reference.attrs, result.attrs),
            (reference.encoding, result.encoding),
        ):
            if key in source:
                target[key] = source[key]
    return result


def _squeezed(array: Any, planar: bool) -> Any:
    """Drop a lone band, and for a plane any other extra dimension of length one."""
    if array.sizes.get(BAND) == 1:
        array = array.squeeze(BAND)
    for dim in array.dims if planar else ():
        if array.ndim > 2 and array.sizes[dim] == 1 and not coordinates.direction(array, dim):
            array = array.squeeze(dim)
    return array


def _band_dim(array: Any) -> Any:
    others = [dim for dim in array.dims if not coordinates.direction(array, dim)]
    short = [dim for dim in others if array.sizes[dim] in (3, 4)]
    return BAND if BAND in array.dims else (short or others or array.dims)[-1]


def _in_rgb_order(name: str, array: Any, bands: Any) -> Any:
    """Order an image's bands by their names, or by what the file that they came from says."""
    from .bands import channels

    labels = array[bands].values.tolist()
    if (file := _source(array)) and labels == list(file.dataset.indexes):
        labels = [meaning.name for meaning in file.dataset.colorinterp]
    elif not {str(label).lower()[:1] for label in labels} >= set("rgb"):
        return array
    full = {channel[0]: channel for channel in _CHANNELS}
    meanings = [full.get(word := str(label).lower(), word) for label in labels]
    return array.isel({bands: channels(name, meanings)})


def _source(array: Any) -> Any:
    """Open the raster that rioxarray read, for what rioxarray leaves behind."""
    path = array.encoding.get("source")
    if "rasterio_dtype" not in array.encoding or BAND not in array.coords:
        return None
    if not isinstance(path, str) or not Path(path).is_file():
        return None
    from .bands import File

    return File(path)


def _of_own_bands(array: Any) -> dict[str, Any]:
    """Return the attributes. rioxarray lists some for all bands of a file, also after `isel`."""
    attrs = dict(array.attrs)
    if BAND in array.coords and array[BAND].dtype.kind in "iu":
        own = array[BAND].values - 1
        listed = {"scales": "scale_factor", "offsets": "add_offset"}
        for key, meaning in (listed | {"units": "units", "long_name": "long_name"}).items():
            if np.ndim(attrs.get(key, 0)) == 1 and 0 <= own.min() <= own.max() < len(attrs[key]):
                attrs[meaning] = np.array(attrs[key])[own].tolist()
    return attrs


def _same(ours: Array, theirs: Array) -> bool:
    if {ours.dtype.kind, theirs.dtype.kind} - set("iuf"):
        return np.array_equal(ours, theirs)
    rounding = 2.0**-23 if np.float32 in (ours.dtype, theirs.dtype) else 1e-12
    cell = np.abs(np.diff(theirs.astype(float))).min() if len(theirs) > 1 else 0
    return np.allclose(ours, theirs, rtol=rounding, atol=_SAME_PLACE * cell)
