"""Take a sample of a grid's values, for the questions that must be settled before it is rendered.

The sample is made of square patches, so that it shows how neighbouring cells differ, and so that
only a few blocks of a file or chunks of a Dask array are loaded.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base.types import Array
from .windows import Windowed, is_dask

# We take 5 × 5 patches. With sides of 128 cells, sorting them takes about 10 ms.
_PATCHES_PER_SIDE = 5
_SIDE = 128
# A grid with no more cells than this many patches is taken whole.
_WHOLE = 64


def is_whole(values: Any, side: int = _SIDE) -> bool:
    """Tell whether a grid is so small that its sample holds all its values."""
    return bool(math.prod(values.shape) <= _WHOLE * side**2)


def patches(values: Any, side: int = _SIDE) -> list[Array]:
    """Return parts of an array, a Dask array or a `Windowed` in memory, with any mask."""
    if is_whole(values, side):
        parts = [values[:, :] if isinstance(values, Windowed) else values]
    else:
        parts = [values[index] for index in _patch_indexes(values.shape, side)]
    if is_dask(values):
        import dask

        (parts,) = dask.compute(parts)
    return parts


def sample(values: Any) -> Array:
    """Return the finite values of `patches` that are not masked, in one dimension."""
    found = np.concatenate([np.ma.compressed(part) for part in patches(values)])
    return np.asarray(found[np.isfinite(found)])


def _patch_indexes(shape: tuple[int, ...], side: int) -> Iterator[tuple[slice, ...]]:
    """Spread patches over the two longest axes, and step through any other that is not colour."""
    longest = sorted(np.argsort(shape)[-2:])
    count = _PATCHES_PER_SIDE ** len(longest)
    for number, position in enumerate(np.ndindex(*[_PATCHES_PER_SIDE] * len(longest))):
        steps = [number * length // count for length in shape]
        index = [slice(step, step + 1) for step in steps]
        for axis, place in zip(longest, position, strict=True):
            start = int((place + 0.5) / _PATCHES_PER_SIDE * max(shape[axis] - side, 0))
            index[axis] = slice(start, start + side)
        is_image = len(shape) == 3 and shape[2] <= 4 < min(shape[:2])
        yield tuple(index[:2] if is_image else index)
