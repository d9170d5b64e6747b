"""Find where a DataArray lies, by CF section 5 and by what rioxarray attaches to it."""

import json
import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from .._base.messages import warn
from .._base.types import Array
from . import axes, encoding, georeference, mesh, units
from .crs import CRS, as_crs, of_lengths
from .geometry import SAME_PLACE, Geometry, Rectilinear, axis, first_longitude
from .orientation import Orientation

_WKT_KEYS = ("crs_wkt", "spatial_ref")
_IDENTITY = (1, 0, 0, 0, 1, 0)
COUNTED = {"counted": True}
"""The attributes of a coordinate that stands in for a missing one."""
CHOSEN = "cetmaps_axes"
"""The key in a DataArray's ``encoding`` for the names of the x and y that the caller chose."""
_LINES = 33  # of 2-D coordinates, to compare them with the axes


class Location(NamedTuple):
    """The fields of a `Grid` that tell where it lies."""

    geometry: Geometry | None
    orientation: Orientation
    axes: tuple[Mapping[str, Any], Mapping[str, Any]] = ({}, {})


def locate(name: str, array: Any) -> Location:
    """Return the location of a 2-D DataArray, as far as it tells it."""
    first, second = (_along(array, dim) for dim in array.dims)
    chosen, swapped = _chosen(array), _is_swapped(first, second)
    pair = (first, second) if swapped else (second, first)
    # If the caller chose the axes that the grid has anyway, its CRS still describes them.
    if chosen and [c.name for c in chosen] != [c.name for c in pair]:
        return _by_choice(array, *chosen)
    if any(map(_is_off_map, pair)):
        return of_axes(first, second)
    x, y = (c if _is_placed(c) else None for c in pair)
    crs, mapping = crs_of(array, x, y), grid_mapping(array)
    stored = array.transpose() if swapped else array
    has_axes = x is not None and y is not None
    # Axes without a unit or a CRS may just count cells, so any other georeference goes first.
    found = None
    if not (has_axes and (crs.on_globe or crs.unit)) or _are_nominal(name, stored, x, y):
        found = None if chosen else _by_planes(stored, crs)
    found = found or _by_rioxarray(name, stored.shape, crs, mapping, x, y)
    if found:
        curved, orientation = found
        return Location(curved, orientation._replace(swapped=orientation.swapped != swapped))

    is_map = has_axes and (crs.pyproj is not None or not axes.differ_in_kind(x, y))
    location = _by_axes(*pair, crs if is_map else CRS(), mapping, swapped, is_map)
    if has_axes and isinstance(location.geometry, Rectilinear) and crs.pyproj is None:
        _add_place_on_globe(location.geometry, location.orientation, array)
    return location


def of_axes(first: Any, second: Any, swapped: bool | None = None) -> Location:
    """Return the location of a grid that has only the coordinates of its rows and its columns."""
    swapped = _is_swapped(first, second) if swapped is None else swapped
    x, y = (first, second) if swapped else (second, first)
    x_unit, y_unit = axes.unit_of(x), axes.unit_of(y)
    if not (_is_placed(x) and _is_placed(y)) or axes.differ_in_kind(x, y):
        crs, is_map = CRS(), False
    elif _is_off_map(x) or _is_off_map(y):
        crs = of_lengths(x_unit, y_unit) if units.meters(x_unit) and units.meters(y_unit) else CRS()
        is_map = x_unit == y_unit and not (axes.is_time(x) or axes.is_time(y))
    else:
        crs, is_map = axes.implied_crs(x, y), True
    return _by_axes(x, y, crs, {}, swapped, is_map)


def crs_of(array: Any, x: Any = None, y: Any = None) -> CRS:
    """Return the CRS that an array declares, or else what the labels of `x` and `y` tell."""
    mapping = grid_mapping(array)
    declared = next((mapping[key] for key in _WKT_KEYS if mapping.get(key)), None)
    if declared is None and "grid_mapping_name" in mapping:
        declared = mapping
    if declared is None:
        declared = array.attrs.get("crs") or array.attrs.get("pyproj_srs") or None
    implied = axes.implied_crs(x, y)
    if declared is None:
        return implied
    crs = as_crs(declared, axes.unit_of(x) or axes.unit_of(y))
    # A grid that was interpolated to longitude and latitude may still carry its projection.
    if implied.degrees and axes.geographic(x) and crs.on_globe and not crs.degrees:
        within_globe = np.nanmax(np.abs(y.values), initial=0) <= 90
        return crs.geographic if within_globe else crs
    return crs


def grid_mapping(array: Any) -> dict[str, Any]:
    """Return the attributes of the coordinate that holds the array's CRS."""
    for name in mapping_name(array), *array.coords:
        if name in array.coords and axes.MAPPING_KEYS & set(array.coords[name].attrs):
            return dict(array.coords[name].attrs)
    return {}


def mapping_name(array: Any) -> str | None:
    """Return the name in ``grid_mapping``.

    Of the long form, "name: x y other: lat lon", it is the one that lists the array's own axes.
    """
    named = str(array.attrs.get("grid_mapping") or array.encoding.get("grid_mapping") or "")
    listed = dict(re.findall(r"([^\s:]+)\s*:((?:\s*[^\s:]++(?!\s*:))*)", named))
    if not listed:
        return next(iter(named.split()), None)
    own = {str(name) for name, c in array.coords.items() if c.ndim == 1} | set(array.dims)
    return str(max(listed, key=lambda name: len(own & set(listed[name].split()))))


def _along(array: Any, dim: Any) -> Any:
    """Return the coordinate of a dimension, or one that counts its cells."""
    found = axes.along(array, dim)
    return axes.Coordinate(dim, np.arange(array.sizes[dim]), COUNTED) if found is None else found


def _chosen(array: Any) -> tuple[Any, Any] | None:
    """Return the x and the y that the caller chose. If only one is named, the other crosses it."""
    names = array.encoding.get(CHOSEN)
    if not names:
        return None
    if None in names:
        given = array[names[0] if names[1] is None else names[1]]
        own = next(iter(given.dims), None)
        if given.ndim == 2:  # it stands for the dimension along which it changes most
            change = {dim: given.diff(dim).astype(float).sum(dim) for dim in given.dims}
            own = max(change, key=lambda dim: float(abs(change[dim]).mean()))
        other = next(dim for dim in array.dims[::-1] if dim != own)
        names = [other if name is None else name for name in names]
    spans = [array[name].dims if name in (*array.coords, *array.dims) else () for name in names]
    if not all(spans) or len({*spans[0], *spans[1]}) < 2 or names[0] == names[1]:
        raise ValueError(
            f"x={names[0]!r} and y={names[1]!r} must together span the dimensions {array.dims}"
        )
    x, y = (_along(array, name) if name in array.dims else array[name] for name in names)
    return x, y


def _by_choice(array: Any, x: Any, y: Any) -> Location:
    """Place a grid by any two of its coordinates, as xarray's plots do."""
    dims = [getattr(coordinate, "dims", (coordinate.name,)) for coordinate in (x, y)]
    if len(dims[0]) == len(dims[1]) == 1:
        swapped = dims[0][0] == array.dims[0]
        return of_axes(*((x, y) if swapped else (y, x)), swapped)
    crs, planes = axes.implied_crs(x, y), []
    is_map = (axes.direction_of(x), axes.direction_of(y)) == ("x", "y") and crs.y_scale == 1
    is_map = is_map and not axes.differ_in_kind(x, y)
    if is_map and (declared := crs_of(array, x, y)).pyproj is not None:
        crs = declared.base if axes.geographic(x) else declared
    for coordinate, own in zip((x, y), dims, strict=True):
        if not axes.has_numbers(coordinate):
            raise ValueError(
                f"{coordinate.name!r} must hold numbers or dates to go with a 2-D axis"
            )
        values = axes.as_numbers(coordinate) * _unit_factor(coordinate, crs, grid_mapping(array))
        variable = type(array)(values, dims=own).variable
        planes.append(variable.set_dims(dict(array.sizes)).transpose(*array.dims).values)
    east, north = planes
    geometry, orientation = mesh.from_arrays(east, north, crs if is_map else CRS())
    geometry.is_map = is_map
    described = axes.description(x), axes.description(y)
    return Location(geometry, orientation, ({}, {}) if is_map and crs.pyproj else described)


def _is_placed(coordinate: Any) -> bool:
    """Tell whether a coordinate gives its cells a place. Otherwise they are counted."""
    return axes.has_numbers(coordinate) and coordinate.attrs is not COUNTED


def _is_off_map(coordinate: Any) -> bool:
    """Tell whether a coordinate is a time or a vertical one, which no map has for an axis."""
    is_given = coordinate.attrs is not COUNTED
    return is_given and (axes.is_time(coordinate) or axes.is_vertical(coordinate))


def _is_swapped(first: Any, second: Any) -> bool:
    """Tell whether the first dimension runs across the page.

    A map has north up. A Hovmöller diagram keeps the order of its dimensions, as xarray's does.
    """
    given = [c for c in (first, second) if c.attrs is not COUNTED]
    if any(map(axes.is_time, given)):
        return False
    is_section = any(map(axes.is_vertical, given))
    return axes.direction_of(first) == "x" or (axes.direction_of(second) == "y" and not is_section)


def _are_nominal(name: str, array: Any, x: Any, y: Any) -> bool:
    """Tell whether axes of longitude and latitude only approximate the true, 2-D ones.

    Those of a tripolar ocean grid are right in the south, and far off in the Arctic.
    """
    if not (axes.geographic(x) and axes.geographic(y)) or min(array.shape) < 2:
        return False
    planes = _longitude_and_latitude(array)
    if planes is None:
        listed = str(array.encoding.get("coordinates")).split()
        lost = [n for n in listed if n not in array.coords and axes.geographic_labels(n, {})]
        if len(lost) > 1:
            warn(
                f"{name} lists the coordinates {' and '.join(lost)} but lacks them, so it is "
                f"placed by {x.name} and {y.name}, which may be only nominal; attach the true "
                "ones with .assign_coords()"
            )
        return False
    rows, columns = (np.linspace(0, n - 1, _LINES).astype(np.intp) for n in array.shape)
    east, north = (np.asarray(plane[rows][:, columns], float) for plane in planes)
    along_x, along_y = axes.as_numbers(x), axes.as_numbers(y)
    off_x = np.abs((east - along_x[columns] + 180) % 360 - 180) > np.abs(np.diff(along_x)).min()
    off_y = np.abs(north - along_y[rows, None]) > np.abs(np.diff(along_y)).min()
    return bool(((off_x | off_y) & (np.abs(north) <= 90)).any())


def _by_axes(
    x: Any, y: Any, crs: CRS, mapping: dict[str, Any], swapped: bool, is_map: bool
) -> Location:
    """Place a grid by one coordinate along each dimension."""
    described = axes.description(x), axes.description(y)
    factors = [_unit_factor(coordinate, crs, mapping) for coordinate in (x, y)]
    for attrs, coordinate, factor in zip(described, (x, y), factors, strict=True):
        if not _is_placed(coordinate):
            attrs |= COUNTED
        elif factor != 1:  # it now has the unit of the CRS
            attrs.pop("units", None)
    east, flip_columns, columns = _ordered(x, factors[0], crs.degrees)
    north, flip_rows, rows = _ordered(y, factors[1], False)
    orientation = Orientation(swapped, not flip_rows if _is_placed(y) else None, flip_columns)
    if not _is_placed(y) and (not _is_placed(x) or np.array_equal(x.values, np.arange(len(east)))):
        return Location(None, orientation, described)
    if not _is_placed(y):  # the first row is at the top, where y is greatest
        described = described[0], axes.counted_backward(described[1], len(north))
    elif len(north) == 1:
        orientation = orientation._replace(flip_rows=False)
    if crs.degrees and (start := first_longitude(east)):
        east = np.concatenate([east[start:], east[:start] + 360])
        orientation = orientation._replace(roll=start)
    x_axis = axis(east)._replace(dates=axes.has_date_axis(x))
    y_axis = axis(north[::-1])._replace(dates=axes.has_date_axis(y))
    geometry = Rectilinear(x_axis, y_axis, crs, is_map)
    return Location(geometry, orientation._replace(order=(rows, columns)), described)


def _ordered(
    coordinate: Any, factor: float, longitude: bool
) -> tuple[Array, bool, tuple[int, ...]]:
    """Return rising coordinates, whether they fell, and their order if they were unsorted."""
    if not _is_placed(coordinate):
        return np.arange(len(coordinate.values)), False, ()
    centers = axes.as_numbers(coordinate)
    centers = centers if factor == 1 else centers * factor
    wraps = not _monotonic(centers) or (len(centers) == 2 and longitude)
    if wraps and (longitude or axes.geographic(coordinate) == "x"):
        unwrapped = np.unwrap(centers.astype(float), period=360)
        if _monotonic(unwrapped):
            centers = unwrapped.astype(np.result_type(centers, 0.5))
    if np.isfinite(centers).all() and _monotonic(centers):
        falls = bool(centers[0] > centers[-1])
        return centers[::-1] if falls else centers, falls, ()
    order = np.argsort(centers)
    if not np.isfinite(centers).all() or not _monotonic(centers[order]):
        raise ValueError(
            f"the coordinate {coordinate.name!r} must rise or fall once it is sorted, but repeats "
            f"or lacks values; correct it or, in xarray, try .drop_duplicates({coordinate.name!r})"
        )
    return centers[order], False, tuple(order.tolist())


def _monotonic(centers: Array) -> bool:
    """Tell whether numbers rise or fall throughout."""
    steps = np.diff(centers.astype(float))
    return bool((steps > 0).all() or (steps < 0).all())


def _unit_factor(coordinate: Any, crs: CRS, mapping: dict[str, Any]) -> float:
    """Return the factor that brings a coordinate to the unit in which `crs` holds it."""
    unit = axes.unit_of(coordinate)
    angle, length = units.degrees(unit), units.meters(unit)
    if crs.degrees:
        return angle if angle not in (None, 1) else crs.native_unit
    if crs.pyproj is None or crs.unit is None:
        return 1.0
    if angle and mapping.get("grid_mapping_name") == "geostationary":
        # CF gives the scanning angles, and PROJ wants them times the satellite's height.
        return float(np.radians(angle) * float(mapping["perspective_point_height"]))
    if unit and not (angle or length) and unit.lower() not in ("unknown", "none", "1"):
        warn(
            f"the coordinate {coordinate.name!r} declares units={unit!r}, which is not a known "
            "length, so the unit of the CRS is used; convert it to metres if that is wrong"
        )
    return length / crs.unit if length else 1.0


def _by_planes(array: Any, crs: CRS) -> tuple[Geometry, Orientation] | None:
    """Place a grid by 2-D coordinates: x and y if it has them, or else longitude and latitude."""
    if pair := _pair(array, lambda c: not axes.geographic(c) and axes.direction_of(c)):
        if crs.pyproj is None:
            crs = crs_of(array, *pair)
        x, y = (c.transpose(*array.dims).data for c in pair)
        return mesh.from_arrays(x, y, crs)
    if degrees := _longitude_and_latitude(array):
        return mesh.from_arrays(*degrees, crs.base if crs.pyproj else CRS(degrees=True))
    return None


def _add_place_on_globe(geometry: Rectilinear, orientation: Orientation, array: Any) -> None:
    """Tell a geometry without a CRS where its cells lie, if the array has that information.

    ``open_dataset(path)[name]`` leaves the grid mapping behind. The axes then still serve for
    plain figures and for slopes, but only the 2-D longitude and latitude can place it on a map.
    """
    degrees = _longitude_and_latitude(array)
    if degrees and min(array.shape) > 1 and mesh.has_places(*degrees):
        longitude, latitude = map(orientation.upright, degrees)
        geometry.on_globe = partial(mesh.as_stored, longitude, latitude, CRS(degrees=True))
        return
    coordinates = [axes.along(array, dim) for dim in array.dims]
    names = {str(c.attrs.get("standard_name", c.name)).lower() for c in coordinates}
    mapping = mapping_name(array) or ""
    rotated = bool(names & {"grid_longitude", "rlon"}) or "rotated" in mapping.lower()
    geometry.lacks_crs = rotated or (bool(mapping) and not geometry.crs.degrees)


def _longitude_and_latitude(array: Any) -> tuple[Any, Any] | None:
    """Return the 2-D longitude and latitude in degrees, laid out as the array is."""
    pair = _pair(array, axes.geographic)
    if pair is None:
        return None
    longitude, latitude = (c.transpose(*array.dims).data for c in pair)
    east, north = ((units.degrees(axes.unit_of(c)) or 1) * axes.sign_of(c) for c in pair)
    return (longitude, latitude) if east == north == 1 else (longitude * east, latitude * north)


def _pair(array: Any, direction_of: Any) -> tuple[Any, Any] | None:
    """Choose a 2-D x and y. A staggered grid has several, and its variables list their own."""
    listed = str(array.attrs.get("coordinates") or array.encoding.get("coordinates")).split()

    def fitness(pair: tuple[Any, Any]) -> tuple[int, float]:
        x, y = (str(coordinate.name) for coordinate in pair)
        return (x in listed) + (y in listed), SequenceMatcher(None, x, y).ratio()

    planes = [c for c in array.coords.values() if c.ndim == 2 and c.dtype.kind in "iuf"]
    xs, ys = ([c for c in planes if direction_of(c) == direction] for direction in "xy")
    return max(product(xs, ys), key=fitness, default=None)


def _by_rioxarray(
    name: str, shape: tuple[int, int], crs: CRS, mapping: dict[str, Any], x: Any, y: Any
) -> tuple[Geometry, Orientation] | None:
    """Place a grid by the control points, the camera model or the transform that rioxarray keeps.

    These describe the cells of the file, and are not updated when cells are selected or moved.
    So they give way to coordinates, unless those only count the file's cells.
    """
    numbers = encoding.numbers(name, mapping, "GeoTransform")
    c, a, b, f, d, e = numbers if len(numbers) == 6 else (0, 1, 0, 0, 0, 1)
    affine = a, b, c, d, e, f
    rotated = b or d
    if x is not None and y is not None and not (_counts_cells(x) and _counts_cells(y)):
        if not rotated:
            return None
        if not _follows(affine, x, y):
            warn(
                f"{name} has x and y coordinates that contradict the rotation in its stored "
                "transform (GeoTransform), so the coordinates are used. Store the present "
                "transform with .rio.write_transform()."
            )
            return None
    if gcps := mapping.get("gcps"):
        return georeference.of_points(shape, _control_points(name, gcps, shape), crs)
    if affine == _IDENTITY:
        rpcs = mapping.get("rpcs")
        return georeference.of_camera(shape, json.loads(rpcs)) if rpcs else None
    if rotated or x is None:
        return georeference.of_transform(shape, affine, crs)
    return None


def _counts_cells(coordinate: Any) -> bool:
    """Tell whether a coordinate is 0, 1, 2 and so on, or the centres of those cells."""
    offsets = axes.as_numbers(coordinate) - np.arange(coordinate.size)
    return bool((offsets == 0).all() or (offsets == 0.5).all())


def _follows(affine: tuple[float, ...], x: Any, y: Any) -> bool:
    """Tell whether x and y are those of the first row and column under a rotated transform.

    rioxarray gives them to a raster that is turned by a right angle, and once gave them to all.
    """
    a, b, c, d, e, f = affine
    in_first_row = c + a * (np.arange(x.size) + 0.5) + b / 2
    in_first_column = f + e * (np.arange(y.size) + 0.5) + d / 2
    missed = np.concatenate([x.values - in_first_row, y.values - in_first_column])
    return bool(np.abs(missed).max() <= SAME_PLACE * np.hypot(a, d))


def _control_points(name: str, gcps: Any, shape: tuple[int, int]) -> Array:
    """Return rioxarray's GeoJSON of control points as rows of column, row, x and y."""
    features = (json.loads(gcps) if isinstance(gcps, str) else gcps)["features"]
    cells = [[point["properties"]["col"], point["properties"]["row"]] for point in features]
    places = [point["geometry"]["coordinates"][:2] for point in features]
    if (np.max(cells, axis=0) > np.add(shape[::-1], 1)).any():
        warn(
            f"{name} has control points (gcps) beyond its last row or column. If it was cut or "
            "coarsened since it was read, they misplace it: reproject it before doing so."
        )
    return np.column_stack([cells, places]).astype(float)
