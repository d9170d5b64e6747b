"""Run a painter over the chunks of Dask arrays, computing nothing until asked."""

import copy
import uuid
from collections.abc import Mapping
from functools import partial
from itertools import accumulate, chain, product
from typing import Any

import dask
import dask.array as da
import numpy as np
from dask.graph_manipulation import bind

from .._types import Array
from . import tiles
from .grids import Grids, is_dask
from .layers import Layer
from .survey import Glimpse, Need, Survey, merge


def render(painter: tiles.Painter, grids: Grids) -> Any:
    """Return the picture as a Dask array, chunked as the first lazy layer."""
    chunks = next(la.values.chunks[:2] for la in grids.layers.values() if is_dask(la.values))
    chunks = tuple(tuple(size for size in sizes if size) or (0,) for sizes in chunks)
    arrays = {name: _chunked(layer.values, chunks) for name, layer in grids.layers.items()}
    nodata = {name: layer.nodata for name, layer in grids.layers.items()}
    surveys = {
        name: _survey(name, Layer(arrays[name], nodata[name]), need)
        for name, need in painter.needs.items()
    }
    fitted = dask.delayed(partial(_fitted, copy.deepcopy(painter)))(surveys)

    # No chunk can be painted until all are surveyed. Were both passes to share their chunks,
    # the whole grid would wait in memory, so the second loads its own, after the first.
    arguments: list[Any] = [fitted, None]
    for axis, sizes in zip("ij", chunks, strict=True):
        arguments += [da.arange(sum(sizes), chunks=(sizes,)), axis]
    for array in bind(list(arrays.values()), fitted) if surveys else arrays.values():
        padded = da.overlap.overlap(array, {0: 1, 1: 1}, "none") if "z" in arrays else array
        arguments += [padded, "ijc"[: array.ndim]]
    channels = dict(zip("k", painter.channels, strict=False))
    return da.blockwise(
        partial(_paint, nodata),
        "ij" + "".join(channels),
        *arguments,
        name=f"cetmaps-{uuid.uuid4().hex}",
        new_axes=channels,
        adjust_chunks=dict(zip("ij", chunks, strict=True)),
        align_arrays=False,
        concatenate=True,
        meta=np.empty((0,) * (2 + len(channels)), painter.dtype),
    )


def _chunked(values: Any, chunks: tuple[Any, ...]) -> Any:
    chunks = (*chunks, -1)[: values.ndim]
    return values.rechunk(chunks) if is_dask(values) else da.from_array(values, chunks, name=False)


def _survey(name: str, layer: Layer, need: Need) -> Any:
    shape = layer.values.shape[:2]
    corners = product(*(accumulate(sizes[:-1], initial=0) for sizes in layer.values.chunks[:2]))
    look = dask.delayed(partial(_look, layer.nodata, need, shape))
    glimpses = list(map(look, layer.values.to_delayed().ravel(), corners))
    return dask.delayed(partial(_merge, name, need, shape))(glimpses)


def _look(nodata: Any, need: Need, shape: Any, block: Array, corner: Any) -> list[Glimpse]:
    return tiles.look(Layer(block, nodata, corner), need, shape, threads=False)


def _merge(name: str, need: Need, shape: Any, glimpses: list[list[Glimpse]]) -> Survey:
    return merge(name, chain.from_iterable(glimpses), need, shape)


def _fitted(painter: tiles.Painter, surveys: Mapping[str, Survey]) -> tiles.Painter:
    painter = copy.deepcopy(painter)
    painter.fit(surveys)
    return painter


def _paint(
    nodata: Mapping[str, Any], painter: tiles.Painter, rows: Array, columns: Array, *blocks: Array
) -> Array:
    top, left = (int(lines[0]) if len(lines) else 0 for lines in (rows, columns))
    margin = "z" in nodata
    corner = max(top - margin, 0), max(left - margin, 0)
    layers = {name: Layer(b, nodata[name], corner) for name, b in zip(nodata, blocks, strict=True)}
    window = range(top, top + len(rows)), range(left, left + len(columns))
    return tiles.paint(painter, layers, window, threads=False)
