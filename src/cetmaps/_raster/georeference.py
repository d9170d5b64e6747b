"""The geometry of each kind of georeference in GDAL's raster model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._messages import require
from .._types import Array
from . import mesh
from .crs import CRS
from .geometry import Axis, Geometry, Rectilinear
from .orientation import Orientation

_Shape = tuple[int, int]


def of_transform(shape: _Shape, affine: Sequence[float], crs: CRS) -> tuple[Geometry, Orientation]:
    """Place a grid by ``x = a·column + b·row + c`` and ``y = d·column + e·row + f``."""
    a, b, c, d, e, f = np.multiply(affine[:6], crs.native_unit if crs.degrees else 1)
    if not abs(a * e - b * d) > 0:
        raise ValueError(f"the transform {tuple(affine[:6])} gives the cells no area")
    if b or d:
        return mesh.from_function(
            shape, lambda j, i: (a * j + b * i + c, d * j + e * i + f), crs, affine=True
        )
    y, x = f + e * (np.arange(shape[0]) + 0.5), c + a * (np.arange(shape[1]) + 0.5)
    axes = Axis(np.sort(x), True, abs(a)), Axis(np.sort(y)[::-1], True, abs(e))
    return Rectilinear(*axes, crs), Orientation(False, e > 0, a < 0)


def of_points(shape: _Shape, points: Array, crs: CRS) -> tuple[Geometry, Orientation]:
    """Place a grid by ground control points: rows of column, row, x and y."""
    return mesh.from_function(shape, mesh.through(points, crs), crs)


def of_camera(shape: _Shape, rpcs: Mapping[str, Any]) -> tuple[Geometry, Orientation]:
    """Place a grid by rational polynomial coefficients, at the scene's mean height."""
    model = require("rasterio.rpc", "rasterio").RPC(**rpcs)

    def place(columns: Array, rows: Array) -> tuple[Array, Array]:
        transformer = require("rasterio.transform", "rasterio").RPCTransformer
        heights = np.full(rows.size, model.height_off)
        with transformer(model, RPC_PIXEL_ERROR_THRESHOLD=1e-4, RPC_MAX_ITERATIONS=50) as camera:
            x, y = camera.xy(rows.ravel(), columns.ravel(), heights, offset="ul")
        return np.reshape(x, rows.shape), np.reshape(y, rows.shape)

    return mesh.from_function(shape, place, CRS(None, True))
