"""Where a DataArray lies, by CF sections 4 and 5 and by what rioxarray attaches."""

import json
import re
from typing import Any

import numpy as np

from . import mesh, units
from .crs import CRS, as_crs
from .geometry import Geometry, Rectilinear, axis, first_longitude
from .orientation import Orientation

_DEGREES = {
    "x": re.compile(r"(nav_|x)?(lon|long|longitude)(_rho)?|degrees?_?e(ast)?"),
    "y": re.compile(r"(nav_|x)?(lat|latitude)(_rho)?|degrees?_?n(orth)?"),
}
_PLANAR = {
    "x": re.compile(r"xc?|east(ing)?|west_east|col(umn)?s?|projection_x_.*|rlon|grid_longitude"),
    "y": re.compile(r"yc?|north(ing)?|south_north|rows?|projection_y_.*|rlat|grid_latitude"),
}
_CRS_KEYS = ("crs_wkt", "spatial_ref", "grid_mapping_name")


def locate(array: Any) -> tuple[Geometry | None, Orientation | None]:
    """Return the geometry and the orientation of a 2-D array, as far as it tells them."""
    first, second = array.dims
    swapped = direction(array, first) == "x" or direction(array, second) == "y"
    y, x = (_numeric(along(array, dim)) for dim in array.dims[:: -1 if swapped else 1])
    crs, mapping = crs_of(array, x, y), grid_mapping(array)
    placed = x is not None and y is not None and (crs.on_globe or crs.unit is not None)

    stored = array.transpose() if swapped else array
    found = _curved(stored, crs, placed) or _attached(stored.shape, crs, mapping, x is None)
    if found:
        geometry, orientation = found
        return geometry, orientation._replace(swapped=orientation.swapped != swapped)

    (east, flip_columns), (north, flip_rows) = _axis(x, "x", crs), _axis(y, "y", crs)
    if north is None:
        return None, Orientation(swapped, None, flip_columns)
    orientation = Orientation(swapped, flip_rows, flip_columns)
    if east is None:
        return None, orientation
    if str(mapping.get("grid_mapping_name")) == "geostationary" and units.degrees(_unit(x)):
        height = float(mapping["perspective_point_height"])  # CF gives the scanning angles
        east, north = east * height, north * height
    if crs.degrees:
        east, north = east * crs.native_unit, north * crs.native_unit
        start = first_longitude(east)
        east = np.concatenate([east[start:], east[:start] + 360]) if start else east
        orientation = orientation._replace(roll=start)
    return Rectilinear(axis(east), axis(north), crs), orientation


def crs_of(array: Any, x: Any = None, y: Any = None) -> CRS:
    """Return the CRS of the array's CRS, or else of the names and units of `x` and `y`."""
    mapping = grid_mapping(array)
    declared = next((mapping[key] for key in _CRS_KEYS[:2] if mapping.get(key)), None)
    if declared is None and "grid_mapping_name" in mapping:
        declared = mapping
    if declared is None:
        declared = array.attrs.get("crs") or array.attrs.get("pyproj_srs") or None
    degrees = x is not None and y is not None and _in_degrees(x, "x") and _in_degrees(y, "y")
    if declared is None:
        return CRS(None, degrees, None if degrees else units.meters(_unit(x)))
    crs = as_crs(declared, _unit(x))
    said = degrees and _says(x, _DEGREES["x"], "units") and not crs.degrees
    return crs.geographic if said and crs.on_globe else crs


def grid_mapping(array: Any) -> dict[str, Any]:
    """Return the attributes of the coordinate that holds the array's CRS."""
    named = array.attrs.get("grid_mapping") or array.encoding.get("grid_mapping") or ""
    for name in *re.findall(r"[^\s:]+", str(named))[:1], *array.coords:
        attrs = array.coords[name].attrs if name in array.coords else {}
        if {*_CRS_KEYS, "GeoTransform", "gcps", "rpcs"} & set(attrs):
            return dict(attrs)
    return {}


def along(array: Any, dim: Any) -> Any:
    """Return the coordinate of a dimension, or None."""
    if dim in array.coords:
        return array.coords[dim]
    patterns = [*_DEGREES.values(), *_PLANAR.values()]
    others = (c for c in array.coords.values() if c.dims == (dim,))
    return next((c for c in others if any(_says(c, pattern) for pattern in patterns)), None)


def direction(array: Any, dim: Any) -> str | None:
    """Return "x" or "y", if a dimension's labels say that it is one of them."""
    coordinate = along(array, dim)
    labels = array[dim] if coordinate is None else coordinate
    return next((d for d in "xy" if _says(labels, _DEGREES[d]) or _says(labels, _PLANAR[d])), None)


def names_degrees(direction: str, *words: object) -> bool:
    """Tell whether a name or a unit means longitude (for "x") or latitude (for "y")."""
    return any(_DEGREES[direction].fullmatch(str(word).lower()) for word in words)


def _curved(array: Any, crs: CRS, placed: bool) -> tuple[Geometry, Orientation] | None:
    """Use two-dimensional coordinates, unless the axes give a place as well."""
    planes = [c for c in array.coords.values() if c.ndim == 2 and _numeric(c) is not None]
    for patterns in () if placed else (_PLANAR, _DEGREES):
        x, y = (next((c for c in planes if _says(c, patterns[d])), None) for d in "xy")
        if x is not None and y is not None:
            if patterns is _DEGREES:
                crs = CRS(None, True) if crs.pyproj is None else crs.base
            elif crs.pyproj is None:
                crs = crs_of(array, x, y)
            east, north = (c.transpose(*array.dims).data for c in (x, y))
            return mesh.from_arrays(east, north, crs)
    return None


def _attached(
    shape: tuple[int, int], crs: CRS, mapping: dict[str, Any], bare: bool
) -> tuple[Geometry, Orientation] | None:
    """Use the control points, the camera model or the transform that rioxarray keeps."""
    from . import georeference

    if mapping.get("gcps"):
        gcps = mapping["gcps"]
        features = (json.loads(gcps) if isinstance(gcps, str) else gcps)["features"]
        points = [
            [f["properties"]["col"], f["properties"]["row"], *f["geometry"]["coordinates"][:2]]
            for f in features
        ]
        return georeference.of_points(shape, np.array(points, float), crs)
    c, a, b, f, d, e = map(float, str(mapping.get("GeoTransform", "0 1 0 0 0 1")).split())
    if (a, b, c, d, e, f) == (1, 0, 0, 0, 1, 0):
        rpcs = mapping.get("rpcs")
        return georeference.of_camera(shape, json.loads(rpcs)) if rpcs else None
    return georeference.of_transform(shape, (a, b, c, d, e, f), crs) if b or d or bare else None


def _axis(coordinate: Any, direction: str, crs: CRS) -> tuple[Any, bool]:
    """Return coordinates from west to east or north to south, and whether they were reversed."""
    if coordinate is None:
        return None, False
    centers = coordinate.values
    if direction == "x" and (crs.degrees or _in_degrees(coordinate, "x")):
        steps = np.diff(centers.astype(float))
        if not ((steps > 0).all() or (steps < 0).all()) or (len(steps) == 1 and crs.degrees):
            centers = np.unwrap(centers.astype(float), period=360).astype(
                np.result_type(centers, 0.5)
            )
    steps = np.diff(centers.astype(float))
    if not np.isfinite(centers).all() or not ((steps > 0).all() or (steps < 0).all()):
        raise ValueError(
            f"the coordinate {coordinate.name!r} must rise or fall throughout, but repeats, turns "
            f"or has gaps; try .drop_duplicates({coordinate.dims[0]!r}).sortby({coordinate.name!r})"
        )
    against = bool(centers[0] > centers[-1] if direction == "x" else centers[0] < centers[-1])
    return centers[::-1] if against else centers, against


def _numeric(coordinate: Any) -> Any:
    return coordinate if coordinate is not None and coordinate.dtype.kind in "iuf" else None


def _unit(coordinate: Any) -> object:
    return None if coordinate is None else coordinate.attrs.get("units")


def _in_degrees(coordinate: Any, direction: str) -> bool:
    return _says(coordinate, _DEGREES[direction]) or units.degrees(_unit(coordinate)) == 1


def _says(coordinate: Any, pattern: re.Pattern[str], *keys: str) -> bool:
    words = [*map(coordinate.attrs.get, keys or ["axis", "standard_name", "units"])]
    return any(pattern.fullmatch(str(word).lower()) for word in [coordinate.name, *words])
