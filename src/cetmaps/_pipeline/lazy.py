"""Run a painter over the chunks of Dask arrays, computing nothing until asked.

The first pass surveys each chunk and keeps the outer cells of the heights. The second loads
each chunk again and paints it inside its neighbours' outer cells. Unlike `map_overlap`,
that never holds a chunk for the sake of its neighbours.
"""

import copy
import uuid
from collections.abc import Mapping
from functools import partial
from itertools import accumulate, chain, pairwise, product
from typing import Any

import dask.array as da
import numpy as np
from dask.delayed import Delayed
from dask.highlevelgraph import HighLevelGraph

from .._raster.encoding import Encoding
from .._raster.stack import Stack
from .._raster.windows import Layer, Window, is_dask
from .._types import Array
from . import tiles
from .dask_internals import reloaded_after
from .statistics import Glimpse, Need, merge

_Rim = dict[tuple[int, int], Array]
"""A chunk's outer cells, by the step in chunks from a neighbour that needs them to it."""


def render(painter: tiles.Painter, stack: Stack) -> Any:
    """Return the picture as a Dask array, chunked as the first lazy layer."""
    chunks = next(la.values.chunks[:2] for la in stack.layers.values() if is_dask(la.values))
    arrays = {name: _chunked(layer.values, chunks) for name, layer in stack.layers.items()}
    encodings = {name: layer.encoding for name, layer in stack.layers.items()}
    rows, columns = ([range(*ends) for ends in pairwise(accumulate(c, initial=0))] for c in chunks)
    windows = {(i, j): (rows[i], columns[j]) for i, j in np.ndindex(len(rows), len(columns))}
    z = stack.layers.get("z")
    seams = [_chunked(z.seam.values, (-1, -1))] if z and z.seam else []
    token = uuid.uuid4().hex
    rim, look, fit, paint = (f"cetmaps-{step}-{token}" for step in ["rim", "look", "fit", "paint"])

    survey: dict[Any, Any] = {}
    for index, window in windows.items():
        blocks = [_key(array, index) for array in arrays.values()]
        # The rim is an argument of the look only to be taken while its chunk is loaded.
        survey[rim, *index] = (partial(_rim, z.encoding), blocks[0]) if z else (dict,)
        task = partial(_look, painter.needs, stack.shape, encodings, window)
        survey[look, *index] = task, blocks, (rim, *index)
    looks = [(look, *index) for index in windows]
    survey[fit] = partial(_fitted, copy.deepcopy(painter), stack.shape), looks
    fitted = Delayed(fit, HighLevelGraph.from_collections(fit, survey, list(arrays.values())))

    reloaded = [reloaded_after(array, fitted) for array in arrays.values()]
    picture: dict[Any, Any] = {}
    for (i, j), window in windows.items():
        steps = [(a, b) for a, b in product([-1, 0, 1], repeat=2) if (i + a, j + b) in windows]
        picture[paint, i, j, *[0] * len(painter.channels)] = (
            partial(_paint, encodings, window, steps),
            fit,
            [_key(array, (i, j)) for array in reloaded],
            [(rim, i + down, j + across) for down, across in steps],
            [_key(seam, (0, 0)) for seam in seams],
        )
    graph = HighLevelGraph.from_collections(paint, picture, [fitted, *reloaded, *seams])
    meta: Array = np.empty((0,) * (2 + len(painter.channels)), painter.dtype)
    return da.Array(graph, paint, (*chunks, *((n,) for n in painter.channels)), meta=meta)


def _chunked(values: Any, chunks: tuple[Any, ...]) -> Any:
    chunks = (*chunks, -1)[: values.ndim]
    return (
        values.rechunk(chunks)
        if is_dask(values)
        else da.from_array(
            values,
            chunks,
            name=False,
            fancy=False,
            meta=np.empty((0,) * values.ndim, values.dtype),
            asarray=False,
        )
    )


def _key(array: Any, index: tuple[int, ...]) -> tuple[Any, ...]:
    return (array.name, *index, 0)[: array.ndim + 1]


def _layers(
    encodings: Mapping[str, Encoding], window: Window, blocks: list[Array]
) -> dict[str, Layer]:
    corner = window[0].start, window[1].start
    return {
        name: Layer(b, encodings[name], corner) for name, b in zip(encodings, blocks, strict=True)
    }


def _rim(encoding: Encoding, block: Array) -> _Rim:
    sides = {-1: slice(-1, None), 0: slice(None), 1: slice(1)}
    with np.errstate(invalid="ignore"):
        return {
            (down, across): Layer(block[sides[down], sides[across]], encoding).floats().copy()
            for down, across in product(sides, repeat=2)
            if down or across
        }


def _look(
    needs: Mapping[str, Need],
    shape: Any,
    encodings: Any,
    window: Window,
    blocks: list[Array],
    _: _Rim,
) -> dict[str, list[Glimpse]]:
    layers = _layers(encodings, window, blocks)
    return {
        name: tiles.look(layers[name], need, shape, parallel=False) for name, need in needs.items()
    }


def _fitted(painter: tiles.Painter, shape: Any, looks: list[dict[str, list[Glimpse]]]) -> Any:
    painter = copy.deepcopy(painter)
    painter.fit(
        {
            name: merge(name, chain.from_iterable(look[name] for look in looks), need, shape)
            for name, need in painter.needs.items()
        }
    )
    return painter


def _paint(
    encodings: Any,
    window: Window,
    steps: list[tuple[int, int]],
    painter: tiles.Painter,
    blocks: list[Array],
    rims: list[_Rim],
    seams: list[Array],
) -> Array:
    layers = _layers(encodings, window, blocks)
    if "z" in layers:
        with np.errstate(invalid="ignore"):
            center = layers["z"].floats()
        rows: dict[int, list[Array]] = {}
        for step, rim in zip(steps, rims, strict=True):
            rows.setdefault(step[0], []).append(rim.get(step, center))
        corner = window[0].start + steps[0][0], window[1].start + steps[0][1]
        seam = Layer(seams[0], encodings["z"]) if seams else None
        layers["z"] = Layer(np.block(list(rows.values())), corner=corner, seam=seam)
    return tiles.paint(painter, layers, window, parallel=False)
