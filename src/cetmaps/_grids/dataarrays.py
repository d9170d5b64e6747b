"""What a DataArray's labels say: its axes, its missing values, its fit with another."""

import re
from typing import Any

import numpy as np

from .._types import Array
from .ground import Axis, is_even

BAND = "band"
_DEGREES = {
    "x": re.compile(r"lon|long|longitude|degrees?_?e(ast)?"),
    "y": re.compile(r"lat|latitude|degrees?_?n(orth)?"),
}
_PLANAR = {
    "x": re.compile(r"x|east(ing)?|west_east|col(umn)?s?|projection_x_coordinate|rlon"),
    "y": re.compile(r"y|north(ing)?|south_north|rows?|projection_y_coordinate|rlat"),
}
_METERS = {r"m|met(er|re)s?": 1.0, r"km|kilomet(er|re)s?": 1000.0}
_NODATA_ATTRIBUTES = ("_FillValue", "nodata", "missing_value", "nodatavals")
_SAME_PLACE = 0.01  # of a cell


def nodata(array: Any) -> list[Any]:
    """Return the values that the attributes declare missing."""
    declared = [value for key in _NODATA_ATTRIBUTES for value in np.ravel(array.attrs.get(key))]
    return [
        float(value) if isinstance(value, str) else value for value in declared if value is not None
    ]


def squeezed(array: Any, planar: bool) -> Any:
    """Drop a lone band, and for a plane any other extra dimension of length one."""
    if array.sizes.get(BAND) == 1:
        array = array.squeeze(BAND)
    for dim in array.dims:
        if planar and array.ndim > 2 and array.sizes[dim] == 1 and not _direction(array, dim):
            array = array.squeeze(dim)
    return array


def row_and_column_dims(array: Any) -> tuple[Any, Any]:
    """Return the y and the x dimension. If their labels do not tell, they are in that order."""
    first, second = array.dims
    swapped = _direction(array, first) == "x" or _direction(array, second) == "y"
    return (second, first) if swapped else (first, second)


def axis(array: Any, dim: Any, direction: str) -> tuple[Axis | None, bool]:
    """Return a dimension's axis, and whether the data runs against it."""
    coordinate = _coordinate(array, dim)
    if coordinate is None or coordinate.dtype.kind not in "iuf":
        return None, False
    degrees = _says(coordinate, _DEGREES[direction]) or _in_degrees(array, coordinate)
    centers = coordinate.values.astype(float)
    if degrees and direction == "x":
        centers = np.unwrap(centers, period=360)
    steps = np.diff(centers)
    if not np.isfinite(centers).all() or not ((steps > 0).all() or (steps < 0).all()):
        raise ValueError(
            f"the coordinate {coordinate.name!r} must rise or fall throughout, but repeats, turns "
            f"or has gaps; try .drop_duplicates({dim!r}).sortby({coordinate.name!r})"
        )
    against = bool(centers[0] > centers[-1] if direction == "x" else centers[0] < centers[-1])
    centers = centers[::-1] if against else centers
    length = 1.0 if degrees else _meters(coordinate)
    unit = length / (_meters(array) or 1) if length else 1.0
    return Axis(centers, is_even(centers, coordinate.dtype), degrees, unit), against


def lined_up(name: str, array: Any, reference_name: str, reference: Any) -> Any:
    """Return `array` laid out as `reference`, or raise if their cells are not the same."""
    remedy = f"use {name}.interp_like({reference_name}), or pass {name}.values if it does fit"
    if not set(reference.dims) <= set(array.dims):
        raise ValueError(
            f"{name} has the dimensions {array.dims}, but {reference_name} has {reference.dims}; "
            f"rename them, or pass {name}.values if it does fit"
        )
    for dim in reference.dims:
        ours, theirs = _coordinate(array, dim), _coordinate(reference, dim)
        if ours is None or theirs is None or _same(ours.values, theirs.values):
            continue
        if not _same(ours.values[::-1], theirs.values):
            raise ValueError(
                f"{name} does not line up with {reference_name} along {dim!r}; {remedy}"
            )
        array = array.isel({dim: slice(None, None, -1)})
    return array.transpose(*reference.dims, ...)


def labeled_like(reference: Any, values: Any) -> Any:
    """Return a result with the coordinates of `reference`, and a band for each channel."""
    dims, coords = reference.dims, reference.coords
    if values.ndim > reference.ndim:
        dims = (*dims, BAND)
        coords = {**reference.drop_vars(BAND, errors="ignore").coords}
        coords[BAND] = ["red", "green", "blue", "alpha"]
    result = type(reference)(values, dims=dims, coords=coords)
    result.name = None  # else it is the name of the Dask graph
    if "grid_mapping" in reference.attrs:
        result.attrs["grid_mapping"] = reference.attrs["grid_mapping"]
    return result


def names_degrees(direction: str, *words: object) -> bool:
    """Tell whether a name or a unit means longitude (for "x") or latitude (for "y")."""
    return any(_DEGREES[direction].fullmatch(str(word).lower()) for word in words)


def _coordinate(array: Any, dim: Any) -> Any:
    if dim in array.coords:
        return array.coords[dim]
    patterns = [*_DEGREES.values(), *_PLANAR.values()]
    along = (c for c in array.coords.values() if c.dims == (dim,))
    return next((c for c in along if any(_says(c, pattern) for pattern in patterns)), None)


def _says(coordinate: Any, pattern: re.Pattern[str]) -> bool:
    words = [coordinate.name, *map(coordinate.attrs.get, ["axis", "standard_name", "units"])]
    return any(pattern.fullmatch(str(word).lower()) for word in words)


def _direction(array: Any, dim: Any) -> str | None:
    coordinate = _coordinate(array, dim)
    labels = array[dim] if coordinate is None else coordinate
    return next((d for d in "xy" if _says(labels, _DEGREES[d]) or _says(labels, _PLANAR[d])), None)


def _in_degrees(array: Any, coordinate: Any) -> bool:
    """Recognise x and y in degrees, by their unit or by the CRS that rioxarray attaches."""
    systems = [str(c.attrs.get("crs_wkt", "")) for c in array.coords.values()]
    systems.append(str(array.attrs.get("crs", "")).upper())
    in_degrees = str(coordinate.attrs.get("units")).lower() in ("degree", "degrees")
    return in_degrees or any(crs.startswith("GEOG") or crs.endswith("EPSG:4326") for crs in systems)


def _meters(array: Any) -> float | None:
    unit = str(array.attrs.get("units")).lower()
    return next((size for pattern, size in _METERS.items() if re.fullmatch(pattern, unit)), None)


def _same(ours: Array, theirs: Array) -> bool:
    if ours.shape != theirs.shape or {ours.dtype.kind, theirs.dtype.kind} - set("iuf"):
        return np.array_equal(ours, theirs)
    rounding = 2.0**-23 if np.float32 in (ours.dtype, theirs.dtype) else 1e-12
    cell = np.abs(np.diff(theirs.astype(float))).min() if len(theirs) > 1 else 0
    return np.allclose(ours, theirs, rtol=rounding, atol=_SAME_PLACE * cell)
