"""Run a kernel over the chunks of Dask arrays, computing nothing until asked.

The first pass gathers the statistics of each chunk. The second loads each chunk again and renders
it, with a halo from the borders of its neighbours. Narrow borders are kept from the first pass,
so that, unlike in `map_overlap`, no chunk waits in memory for its neighbours.
"""

import copy
import uuid
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import chain, product
from typing import Any

import dask
import dask.array as da
import numpy as np
from dask.core import flatten
from dask.delayed import Delayed
from dask.highlevelgraph import HighLevelGraph

from .._base.messages import warn
from .._base.types import Array
from .._raster.grid import Grid, Layers
from .._raster.stack import Stack
from .._raster.windows import Piece, Window, chunk_spans, is_dask
from . import tiles
from .statistics import Needs, Statistics, merge


def render(kernel: tiles.Kernel, stack: Stack) -> Any:
    """Return the picture as a Dask array, chunked like the first Dask layer."""
    layers = stack.layers
    chunks = next(layer.values.chunks[:2] for layer in layers.values() if is_dask(layer.values))
    arrays = [_chunked(layer.values, chunks) for layer in layers.values()]
    rows, columns = map(chunk_spans, chunks)
    windows = {(i, j): (rows[i], columns[j]) for i, j in np.ndindex(len(rows), len(columns))}
    empty = {name: layer.holding([]) for name, layer in layers.items()}
    token = uuid.uuid4().hex
    border, gather, fit, result = (
        f"cetmaps-{step}-{token}" for step in ["border", "statistics", "fit", "render"]
    )

    def border_tasks(heights: Any) -> dict[Any, Any]:
        return {
            (border, *index): (partial(tiles.borders, window, kernel.halo), _key(heights, index))
            for index, window in windows.items()
        }

    # The first pass: the statistics of each chunk, and then a kernel that is fitted to them all.
    first = border_tasks(arrays[0]) if 0 < kernel.halo <= tiles.NARROW else {}
    for index, window in windows.items():
        # The borders are an argument only so that they are taken while their chunk is loaded.
        taken = [(border, *index)] if (border, *index) in first else []
        blocks = [_key(array, index) for array in arrays]
        first[gather, *index] = partial(_statistics, kernel.needs, empty, window), blocks, taken
    parts = [(gather, *index) for index in windows]
    first[fit] = partial(_fitted, copy.deepcopy(kernel), stack.shape), parts
    fitted = Delayed(fit, HighLevelGraph.from_collections(fit, first, arrays))

    # The second pass: each chunk is rendered with the borders that its halo touches.
    arrays = [_reloaded_after(array, fitted) for array in arrays]
    second = border_tasks(arrays[0]) if kernel.halo > tiles.NARROW else {}
    for index, window in windows.items():
        needed = tiles.halo_windows(layers["z"], window, kernel.halo) if kernel.halo else []
        near = (product(_touched(rows, r), _touched(columns, c)) for r, c in needed)
        second[result, *index, *[0] * len(kernel.channels)] = (
            partial(_render, empty, window),
            fit,
            [_key(array, index) for array in arrays],
            [(border, *other) for other in sorted(set(chain(*near)) - {index})],
        )
    graph = HighLevelGraph.from_collections(result, second, [fitted, *arrays])
    meta: Array = np.empty((0,) * (2 + len(kernel.channels)), kernel.dtype)
    return da.Array(graph, result, (*chunks, *((n,) for n in kernel.channels)), meta=meta)


def _chunked(values: Any, chunks: tuple[Any, ...]) -> Any:
    chunks = (*chunks, -1)[: values.ndim]
    if is_dask(values):
        return values.rechunk(chunks)
    meta = np.empty((0,) * values.ndim, values.dtype)
    return da.from_array(values, chunks, name=False, fancy=False, meta=meta, asarray=False)


def _key(array: Any, index: tuple[int, ...]) -> tuple[Any, ...]:
    """Return the key of a chunk. Any third axis, of colour channels, is one chunk."""
    return (array.name, *index, 0)[: array.ndim + 1]


def _touched(spans: list[range], needed: range) -> list[int]:
    """Return the chunks along one axis that hold some of the needed rows or columns."""
    return [
        i for i, span in enumerate(spans) if span.start < needed.stop and needed.start < span.stop
    ]


def _filled(
    empty: Layers, window: Window, blocks: list[Array], halo: Iterable[Piece] = ()
) -> dict[str, Grid]:
    """Return layers that hold one chunk each. The heights also hold the pieces of `halo`."""
    return {
        name: layer.holding([(window, block), *(halo if name == "z" else ())])
        for (name, layer), block in zip(empty.items(), blocks, strict=True)
    }


def _statistics(
    needs: Mapping[str, Needs], empty: Layers, window: Window, blocks: list[Array], _: object
) -> list[dict[str, Statistics]]:
    return tiles.partial_statistics(_filled(empty, window, blocks), window, needs, parallel=False)


def _fitted(kernel: tiles.Kernel, shape: Any, parts: list[list[dict[str, Statistics]]]) -> Any:
    kernel = copy.deepcopy(kernel)
    kernel.fit(merge(list(chain(*parts)), kernel.needs, shape))
    return kernel


def _render(
    empty: Layers,
    window: Window,
    kernel: tiles.Kernel,
    blocks: list[Array],
    near: list[list[Piece]],
) -> Array:
    layers = _filled(empty, window, blocks, chain(*near))
    return tiles.render(kernel, layers, window, parallel=False)


def _reloaded_after(array: Any, barrier: Any) -> Any:
    """Return `array` with tasks of its own, none of which starts before `barrier` is done.

    If the two passes shared their chunks, the whole grid would wait in memory between them.
    `dask.graph_manipulation.bind` is meant for this, but loses the dependencies of slices and
    rechunks. So we rename the tasks ourselves, which is our only use of Dask's private classes.
    """
    try:
        from dask._task_spec import Alias, Task, TaskRef, convert_legacy_graph
    except ImportError:
        warn("cetmaps does not know this version of Dask, so the whole grid may be held in memory")
        return array

    (array,) = dask.optimize(array)
    name = f"cetmaps-reload-{uuid.uuid4().hex}"
    graph = convert_legacy_graph(dict(array.__dask_graph__()))
    # Plain data and the results that a cluster holds are in memory anyway, and stay shared.
    tasks = [key for key, node in graph.items() if isinstance(node, Task | Alias)]
    renamed = {key: (f"{name}-step", i) for i, key in enumerate(tasks)}
    layer: dict[Any, Any] = {}
    for key, new_key in renamed.items():
        node = graph[key]
        inputs = {other: renamed[other] for other in node.dependencies if other in renamed}
        task = node.substitute(inputs, key=new_key)
        layer[new_key] = task if inputs else Task(new_key, _second, TaskRef(barrier.key), task)
    for key in flatten(array.__dask_keys__()):
        layer[name, *key[1:]] = Alias((name, *key[1:]), renamed.get(key, key))
    graph = HighLevelGraph.from_collections(name, layer, dependencies=[array, barrier])
    return da.Array(graph, name, array.chunks, meta=array)


def _second(_: object, value: object) -> object:
    return value
