"""Convert between our geometries and the kinds of georeference in GDAL's raster model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._base.messages import require
from .._base.types import Array
from . import mesh
from .crs import CRS
from .geometry import Axis, Geometry, Rectilinear
from .orientation import Orientation

_Shape = tuple[int, int]
# A curved or uneven grid is written with a lattice of control points, of this many lines.
_CONTROL_LINES = 21


def of_transform(shape: _Shape, affine: Sequence[float], crs: CRS) -> tuple[Geometry, Orientation]:
    """Place a grid by ``x = a·column + b·row + c`` and ``y = d·column + e·row + f``."""
    a, b, c, d, e, f = np.multiply(affine[:6], crs.native_unit if crs.degrees else 1)
    if not abs(a * e - b * d) > 0:
        raise ValueError(f"the transform {tuple(affine[:6])} gives the cells no area; correct it")
    if b or d:
        return mesh.from_function(
            shape, lambda j, i: (a * j + b * i + c, d * j + e * i + f), crs, affine=True
        )
    y, x = f + e * (np.arange(shape[0]) + 0.5), c + a * (np.arange(shape[1]) + 0.5)
    axes = Axis(np.sort(x), True, abs(a)), Axis(np.sort(y)[::-1], True, abs(e))
    return Rectilinear(*axes, crs), Orientation(flip_rows=e > 0, flip_columns=a < 0)


def of_camera(shape: _Shape, rpcs: Mapping[str, Any]) -> tuple[Geometry, Orientation]:
    """Place a grid by rational polynomial coefficients, at the scene's mean height."""
    model = require("rasterio.rpc", "rasterio").RPC(**rpcs)

    def place(columns: Array, rows: Array) -> tuple[Array, Array]:
        transformer = require("rasterio.transform", "rasterio").RPCTransformer
        heights = np.full(rows.size, model.height_off)
        # GDAL's default error of 0.1 cell would show as noise in the slopes.
        with transformer(model, RPC_PIXEL_ERROR_THRESHOLD=1e-4, RPC_MAX_ITERATIONS=50) as camera:
            x, y = camera.xy(rows.ravel(), columns.ravel(), heights, offset="ul")
        return np.reshape(x, rows.shape), np.reshape(y, rows.shape)

    return mesh.from_function(shape, place, CRS(degrees=True))


def for_gdal(geometry: Geometry | None) -> dict[str, Any]:
    """Return rasterio's ``crs``, and its ``transform`` or ``gcps``, for an upright grid."""
    if geometry is None:
        return {}
    rasterio = require("rasterio", "rasterio")
    geometry = geometry.located
    crs = geometry.crs
    place: dict[str, Any] = {}
    # Without a CRS, lengths are written in metres, since a GeoTIFF could not say what they are.
    x_factor = crs.unit or 1.0
    if crs.pyproj is not None:
        place["crs"], x_factor = crs.pyproj.to_wkt(), 1 / crs.native_unit
    elif crs.degrees and not geometry.lacks_crs:
        place["crs"] = "EPSG:4326"
    y_factor = x_factor * crs.y_scale
    if isinstance(geometry, Rectilinear) and geometry.x.even and geometry.y.even:
        width, west = geometry.x.step * x_factor, geometry.x.edges[0] * x_factor
        height, north = geometry.y.step * y_factor, geometry.y.edges[1] * y_factor
        return place | {"transform": rasterio.Affine(width, 0, west, 0, -height, north)}
    rows, columns = np.broadcast_arrays(*geometry.lattice(_CONTROL_LINES))
    x, y = geometry.xy(rows, columns)
    points = np.stack([rows + 0.5, columns + 0.5, x * x_factor, y * y_factor], axis=-1)
    points = points[np.isfinite(points).all(axis=-1)]
    gcps = [rasterio.control.GroundControlPoint(*point) for point in points.tolist()]
    return {"crs": rasterio.CRS()} | place | {"gcps": gcps}


def of_points(shape: _Shape, points: Array, crs: CRS) -> tuple[Geometry, Orientation]:
    """Place a grid by ground control points, given as rows of column, row, x and y.

    This fits the polynomial that GDAL would, of the first or the second order. If that misses a
    point by more than a cell, as on a satellite's swath, a thin-plate spline takes up the rest.
    """
    cells, places = points[:, :2], points[:, 2:].copy()
    if np.linalg.matrix_rank(cells - cells.mean(axis=0)) < 2:
        raise ValueError("the control points lie in one line; a grid needs three that do not")
    if crs.degrees:  # keep the longitudes together across the date line
        places[:, 0] = (places[:, 0] - places[0, 0] + 180) % 360 - 180 + places[0, 0]
    middle, size = cells.mean(axis=0), np.ptp(cells)

    def terms(at: Array, count: int) -> Array:
        u, v = ((at - middle) / size).T
        return np.column_stack([np.ones_like(u), u, v, u * v, u * u, v * v][:count])

    count = 6 if np.linalg.matrix_rank(terms(cells, 6)) == 6 else 3
    weights = np.linalg.lstsq(terms(cells, count), places, rcond=None)[0]
    missed = places - terms(cells, count) @ weights
    cell_size = np.abs(weights[1:3]).max() / size
    spline = None
    if np.abs(missed).max() > cell_size:
        from scipy.interpolate import RBFInterpolator

        spline = RBFInterpolator(cells / size, missed, smoothing=1e-12)

    def place(columns: Array, rows: Array) -> tuple[Array, Array]:
        at = np.column_stack([columns.ravel(), rows.ravel()])
        x, y = (terms(at, count) @ weights + (spline(at / size) if spline else 0)).T
        return x.reshape(rows.shape), y.reshape(rows.shape)

    return mesh.from_function(shape, place, crs)
