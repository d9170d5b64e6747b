"""Filters on flattened tiles.

NumPy adds two slices of a flat array three times as fast as two slices of a 2-D one. In a flat
tile the cell to the right is 1 place on, and the cell below is `width` places on. A filter
shortens the array equally at both ends, so arrays of different lengths line up at their middles.
What runs off the end of one row into the next spoils only the halo.
"""

from collections.abc import Sequence

import numpy as np

from .._base.types import Array


def middle(values: Array, length: int) -> Array:
    """Return the `length` values in the middle of a flat array. A number stays as it is."""
    if not values.ndim:
        return values
    start = (len(values) - length) // 2
    return values[start : start + length]


def spread(values: Array, shape: tuple[int, ...]) -> Array:
    """Broadcast values to a tile, and flatten it. A number stays as it is."""
    return np.broadcast_to(values, shape).ravel() if values.ndim else values


def core_length(shape: tuple[int, ...], halo: int) -> int:
    """Return the number of places from the first cell inside a tile's halo to the last."""
    rows, width = shape
    return rows * width - 2 * halo * (width + 1)


def core(values: Array, shape: tuple[int, ...], halo: int) -> Array:
    """Return a 2-D view of the cells inside the halo, from the middle of a flat tile."""
    rows, width = shape
    values = middle(values, core_length(shape, halo))
    strides = width * values.strides[0], values.strides[0]
    return np.lib.stride_tricks.as_strided(values, (rows - 2 * halo, width - 2 * halo), strides)


def pair_sums(values: Array, width: int, gaps: Sequence[int]) -> Array:
    """Blur a flat tile by adding pairs of cells that lie each of `gaps` apart, along both axes.

    A few such sums come close to a Gaussian of variance ``sum(gap**2) / 4``, however wide it is.
    The result is ``4 ** len(gaps)`` times too large, and uses up a halo of ``sum(gaps) / 2``.
    """
    for gap in gaps:
        for step in gap, gap * width:
            values = values[step:] + values[:-step]
    return values
