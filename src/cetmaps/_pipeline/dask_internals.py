"""Make a Dask array load its chunks anew, after something else is done.

No chunk can be rendered until the statistics of all are known. If the two passes shared their
chunks, the whole grid would wait in memory between them. `dask.graph_manipulation.bind` is meant
for this, but loses the dependencies of slices and rechunks, so we rename the tasks ourselves.
That takes Dask's private task classes, which no other module uses.
"""

import uuid
from typing import Any

import dask
import dask.array as da
from dask.core import flatten
from dask.highlevelgraph import HighLevelGraph

from .._base.messages import warn


def reloaded_after(array: Any, barrier: Any) -> Any:
    """Return `array` with tasks of its own, none of which starts before `barrier` is done."""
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
        copy = node.substitute(inputs, key=new_key)
        layer[new_key] = copy if inputs else Task(new_key, _second, TaskRef(barrier.key), copy)
    for key in flatten(array.__dask_keys__()):
        layer[name, *key[1:]] = Alias((name, *key[1:]), renamed.get(key, key))
    graph = HighLevelGraph.from_collections(name, layer, dependencies=[array, barrier])
    return da.Array(graph, name, array.chunks, meta=array)


def _second(_: object, value: object) -> object:
    return value
