"""The reader of xarray's DataArrays, and the labelling of results like them."""

from pathlib import Path
from typing import Any

import numpy as np

from .._base.types import Array
from . import arrays, axes, coordinates, stale
from .bands import File, UnreadableError, channels, damaged, paletted_rgba
from .geometry import SAME_PLACE
from .grid import Grid

BAND = "band"
_CHANNELS = ["red", "green", "blue", "alpha"]
# What netCDF leaves in cells that were never written. xarray does not mask it. Bytes have none.
_DEFAULT_FILLS = {
    **dict.fromkeys(["float32", "float64"], 9.969209968386869e36),
    **{"int16": 1 - 2**15, "int32": 1 - 2**31, "int64": 2 - 2**63},
    **{"uint16": 2**16 - 1, "uint32": 2**32 - 1, "uint64": 2**64 - 2},
}


def read(name: str, array: Any, planar: bool, image: bool, values: Any = None) -> Grid:
    """Return the grid of a DataArray. A `planar` one is located, and may be an `image`.

    `values` stands in for the array's own, which xarray would load whole.
    """
    array = _squeezed(array, planar, image)
    plane = array
    if image and array.ndim == 3:
        bands = _band_dim(array)
        array = _in_rgb_order(name, array.transpose(..., bands), bands)
        plane = array.isel({bands: 0}, drop=True)
    elif BAND in array.dims:
        raise ValueError(f"{name} has {array.sizes[BAND]} bands; choose one with .isel(band=0)")

    values, unit = arrays.bare(name, data_of(array) if values is None else values)
    attrs = _of_own_bands(array) | ({"units": unit} if unit else {})
    if array.name is not None:
        attrs["name"] = str(array.name)
    attrs.setdefault("long_name", attrs.get("standard_name", array.name))
    # xarray drops `encoding` whenever it computes new values.
    stored_type = array.encoding.get("dtype", array.encoding.get("rasterio_dtype"))
    from_file = stored_type is not None
    packed = (array.encoding.get("scale_factor", 1), array.encoding.get("add_offset", 0)) != (1, 0)
    integers = from_file and "int" in str(stored_type) and not packed
    if integers and array.ndim == 2 and (file := _source(array)):
        attrs |= file.legend(int(array[BAND]))
    declared = {*attrs, *array.encoding}
    fill = _DEFAULT_FILLS.get(np.dtype(stored_type).name) if "dtype" in array.encoding else None
    if fill and not declared & {"_FillValue", "_Unsigned", "rasterio_dtype"}:
        attrs["_FillValue"] = unpacked(array, fill)
    if planar:
        attrs["selection"] = _selection(array)

    grid = Grid(values, attrs=attrs, labels=plane, integers=integers)
    grid = stale.checked(name, grid, from_file, array.encoding)
    if image and "color_table" in attrs:
        grid = grid._replace(values=paletted_rgba(values, grid.attrs["color_table"]), encoding=None)
    return _located(name, grid) if planar else grid


def with_axes(array: Any, x: Any = None, y: Any = None) -> Any:
    """Return a shallow copy that is placed by the named coordinates, as are its parts."""
    known = [*array.dims, *(n for n, c in array.coords.items() if c.ndim and n not in array.dims)]
    for keyword, name in ("x", x), ("y", y):
        if name is not None and name not in known:
            raise ValueError(f"{keyword} must be one of {known}, but is {name!r}")
    copy = array.copy(deep=False)
    if x is not None or y is not None:
        copy.encoding = {**array.encoding, coordinates.CHOSEN: (x, y)}
    return copy


def has_chosen_axes(grid: Grid) -> bool:
    """Tell whether a grid comes from the result of `with_axes`."""
    return grid.labels is not None and coordinates.CHOSEN in grid.labels.encoding


def unpacked(array: Any, stored: float) -> Any:
    """Return what xarray makes of a stored number, by the same steps in the same type."""
    if array.dtype.kind != "f":
        return stored
    with np.errstate(over="ignore"):
        value = np.array(stored, array.dtype)
        value *= array.encoding.get("scale_factor", 1)
        value += array.encoding.get("add_offset", 0)
    return value[()] if np.isfinite(value) else stored


def data_of(array: Any) -> Any:
    """Return an array's data, which xarray may only now read, and explain any failure to do so."""
    try:
        return array.data
    except (OSError, RuntimeError) as error:
        raise damaged(array.encoding.get("source", "the array's file"), error) from error


def as_plane(name: str, grid: Grid) -> Grid:
    """Turn a grid that was read with ``planar=False`` into the one that True would have given."""
    labels = _squeezed(grid.labels, planar=True, image=False)
    values = grid.values.reshape(labels.shape)
    attrs = {**grid.attrs, "selection": _selection(labels)}
    return _located(name, grid._replace(values=values, attrs=attrs, labels=labels))


def three_bands(array: Any) -> list[Any]:
    """Return the bands of an array that has a dimension for them, red first. Else return none."""
    array = _squeezed(array, planar=True, image=True)
    if array.ndim != 3:
        return []
    bands = _band_dim(array)
    if array[bands].dtype.kind in "OU":
        array = _in_rgb_order("the array", array, bands)
    return [array.isel({bands: i}) for i in range(array.sizes[bands])]


def band_meanings(array: Any) -> list[str]:
    """Return what each band is: a colour such as "red", or else any other word."""
    array = _squeezed(array, planar=True, image=True)
    return _meanings(array, _band_dim(array)) if array.ndim == 3 else ["gray"]


def lined_up(grid: Grid, reference: Grid) -> Any:
    """Return a grid's values laid out as those of `reference`, or None if their labels differ."""
    ours, theirs, values = grid.labels, reference.labels, grid.values
    if dict(ours.sizes) != dict(theirs.sizes):
        return None
    if not coordinates.crs_of(ours).matches(coordinates.crs_of(theirs)):
        return None
    for position, dim in enumerate(ours.dims):
        own, other = axes.along(ours, dim), axes.along(theirs, dim)
        if own is None or other is None or _same(own.values, other.values):
            continue
        if not _same(own.values[::-1], other.values):
            return None
        values = np.flip(values, position)
    order = [ours.dims.index(dim) for dim in theirs.dims]
    return values.transpose(*order, *range(len(order), values.ndim)) if order else values


def labeled_like(reference: Any, values: Any) -> Any:
    """Return a result with the coordinates and CRS of `reference`, and a band for each channel."""
    dims, coords = reference.dims, reference.coords
    if values.ndim > reference.ndim:
        dims = (*dims, BAND)
        coords = {**reference.drop_vars(BAND, errors="ignore").coords, BAND: _CHANNELS}
    result = type(reference)(values, dims=dims, coords=coords)
    result.name = None  # xarray would name it after the Dask graph
    keys = "grid_mapping", "crs", "pyproj_srs", "transform", "AREA_OR_POINT"
    result.attrs = {key: reference.attrs[key] for key in keys if key in reference.attrs}
    result.encoding = {key: reference.encoding[key] for key in keys if key in reference.encoding}
    return result


def _located(name: str, grid: Grid) -> Grid:
    """Give a grid the geometry, the orientation and the axes that its labels tell."""
    plane = grid.labels
    if plane.ndim != 2 or not plane.size:
        return grid
    location = coordinates.locate(name, plane)
    from_netcdf = "source" in plane.encoding and "rasterio_dtype" not in plane.encoding
    is_named = any(c.ndim == 1 and c.dtype.kind in "OSU" for c in plane.coords.values())
    uncharted = location.orientation.flip_rows is None and not is_named
    return grid._replace(**location._asdict(), bottom_up=from_netcdf and uncharted)


def _selection(array: Any) -> tuple[tuple[str, str, str], ...]:
    """Return which step an array is. rioxarray numbers the band even of a file that has one."""
    if BAND in array.coords and array[BAND].values.tolist() == 1:
        file = _source(array)
        array = array if file and file.dataset.count > 1 else array.drop_vars(BAND)
    return axes.selection(array)


def _squeezed(array: Any, planar: bool, image: bool) -> Any:
    """Drop a lone band and, to get a plane, any other extra dimension of length one."""
    if array.sizes.get(BAND) == 1:
        array = array.squeeze(BAND)
    if not planar:
        return array
    # A map may be one cell high, so its own dimensions go last, and those of an image stay.
    single = [dim for dim in array.dims if array.sizes[dim] == 1]
    for dim in sorted(single, key=lambda dim: bool(axes.direction(array, dim))):
        is_image = image and (BAND in array.dims or {3, 4} & set(array.shape))
        if array.ndim > (3 if is_image and axes.direction(array, dim) else 2):
            array = array.squeeze(dim)
    return array


def _band_dim(array: Any) -> Any:
    """Return the dimension that counts the bands of an array of three dimensions."""
    if BAND in array.dims:
        return BAND
    others = [dim for dim in array.dims if not axes.direction(array, dim)]
    short = [dim for dim in others if array.sizes[dim] in (3, 4)]
    return (short or others or array.dims)[-1]


def _meanings(array: Any, bands: Any) -> list[str]:
    """Return what the bands are, by their labels or by the file that rioxarray read them from."""
    labels = array[bands].values.tolist()
    if (file := _source(array)) and labels == list(file.dataset.indexes):
        return [meaning.name for meaning in file.dataset.colorinterp]
    words = [str(label).lower() for label in labels]
    if not {word[:1] for word in words} >= set("rgb"):
        return ["unnamed"] * len(words)
    in_full = {channel[0]: channel for channel in _CHANNELS}
    return [in_full.get(word, word) for word in words]


def _in_rgb_order(name: str, array: Any, bands: Any) -> Any:
    """Put an image's bands in the order red, green, blue and alpha, if they tell which is which."""
    meanings = _meanings(array, bands)
    return array if "unnamed" in meanings else array.isel({bands: channels(name, meanings)})


def _source(array: Any) -> Any:
    """Open the raster that rioxarray read, for what rioxarray leaves behind."""
    path = array.encoding.get("source")
    if "rasterio_dtype" not in array.encoding or BAND not in array.coords:
        return None
    if not isinstance(path, str) or not Path(path).is_file():
        return None
    try:
        file = File(path)
    except UnreadableError:
        return None
    return file if np.isin(array[BAND].values, file.dataset.indexes).all() else None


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
    """Tell whether two coordinates are equal, but for rounding."""
    if {ours.dtype.kind, theirs.dtype.kind} - set("iuf"):
        return np.array_equal(ours, theirs)
    rounding = 2.0**-23 if np.float32 in (ours.dtype, theirs.dtype) else 1e-12
    cell = np.abs(np.diff(theirs.astype(float))).min() if len(theirs) > 1 else 0
    return np.allclose(ours, theirs, rtol=rounding, atol=SAME_PLACE * cell)
