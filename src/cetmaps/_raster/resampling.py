"""Resample a grid onto another grid's cells."""

import copy
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.colors import BoundaryNorm, NoNorm

from .._types import Array, Resampling
from . import units
from .crs import Mapper
from .encoding import Encoding, working_type
from .geometry import Geometry
from .grid import Grid
from .windows import Mosaic, Window, Windowed, chunk_spans, cut, is_dask, slices

Method: TypeAlias = Literal["linear", "nearest"] | float
"""A number is the period of angles, in the grid's own unit."""

_STRIDE = 8
_TOLERANCE = 0.02  # of a cell
_TILE = 512
_MOST_READ = 2**22


def choose_method(grid: Grid, norm: Any, resampling: Resampling | None) -> Method:
    """Choose how to resample a grid that will be coloured through `norm`."""
    period = getattr(norm, "period", None) if grid.dtype.kind != "c" else None
    counted = isinstance(norm, BoundaryNorm) and not period and grid.values.dtype.kind in "iu"
    classes = grid.classes or counted or isinstance(norm, NoNorm) or grid.values.dtype == bool
    if resampling == "nearest" or (classes and resampling is None):
        return "nearest"
    return period / units.angle_factor(grid.unit, period) if period else "linear"


def approximated(exact: Mapper, rows: Array, columns: Array) -> tuple[Array, Array]:
    """Evaluate a function of even rows and columns on a lattice, and exactly where it bends."""
    if min(len(rows), len(columns)) <= 4 * _STRIDE:
        return exact(*np.meshgrid(rows, columns, indexing="ij"))
    counts = [-(-len(line) // _STRIDE) for line in (rows, columns)]
    down, across = (
        line[0] + (line[1] - line[0]) * _STRIDE / 2 * np.arange(2 * count + 1)
        for line, count in zip((rows, columns), counts, strict=True)
    )
    nodes = np.array(exact(*np.meshgrid(down[::2], across[::2], indexing="ij")))
    middles = np.array(exact(*np.meshgrid(down[1::2], across[1::2], indexing="ij")))
    corners = np.array([nodes[:, :-1, :-1], nodes[:, 1:, :-1], nodes[:, :-1, 1:], nodes[:, 1:, 1:]])
    void = np.isnan(corners).any(axis=1).all(axis=0) & np.isnan(middles).any(axis=0)
    bent = ~(np.abs(corners.mean(axis=0) - middles) < _TOLERANCE).all(axis=0) & ~void

    shares = np.arange(_STRIDE) / _STRIDE
    wide = nodes[..., :-1, None] + np.diff(nodes, axis=2)[..., None] * shares
    wide = wide.reshape(2, counts[0] + 1, -1)[..., : len(columns)]
    full = wide[:, :-1, None] + np.diff(wide, axis=1)[:, :, None] * shares[:, None]
    full = full.reshape(2, -1, len(columns))[:, : len(rows)]
    if bent.any():
        i, j = np.nonzero(bent.repeat(_STRIDE, 0).repeat(_STRIDE, 1)[: len(rows), : len(columns)])
        full[:, i, j] = exact(rows[i], columns[j])
    return full[0], full[1]


class Resampled(Windowed):
    """Bilinear samples of a layer, after averaging if it is finer. Missing cells stay missing."""

    def __init__(self, layer: Grid, target: Geometry, method: Method) -> None:
        assert layer.geometry is not None
        self.layer, self._source, self._target, self._method = layer, layer.geometry, target, method
        self.shape = (*target.shape, *layer.values.shape[2:])
        self.dtype = np.dtype(working_type(layer.dtype))
        rows, columns = target.lattice(17)
        here = np.array(self._cells(rows, columns))
        steps = [self._cells(rows + 1, columns), self._cells(rows, columns + 1)] - here
        lengths = [row[np.isfinite(row)] for row in np.hypot(*steps).reshape(2, -1)]
        # The number of source rows and columns to a target cell.
        self._block = [max(int(np.median(row) + 0.01), 1) if row.size else 1 for row in lengths]

    def overlaps(self) -> bool:
        """Tell whether any cell gets a value."""
        source, target = self._source, self._target
        inside = source.crs.to(target.crs)(*source.xy(*source.lattice(65)))
        hits = source.covers(*self._cells(*target.lattice(65)))
        return bool(hits.any() or target.covers(*target.cell_at(*inside)).any())

    def read(self, window: Window) -> Array:
        """Return the samples in a window of the target."""
        out = np.empty((*map(len, window), *self.shape[2:]), self.dtype)
        side = int(np.clip(np.sqrt(_MOST_READ / np.prod(self._block)), 1, _TILE))
        with np.errstate(all="ignore"):
            for tile in ((r, c) for r in cut(window[0], side) for c in cut(window[1], side)):
                cells = approximated(self._cells, *(np.array(span, float) for span in tile))
                out[slices(tile, window)] = self._sampled(*cells)
        return out

    def as_dask(self, chunks: tuple[tuple[int, ...], ...]) -> Any:
        """Return a Dask array, each chunk of which loads only what it needs of a Dask layer."""
        import dask.array as da
        from dask.delayed import delayed

        rows, columns = map(chunk_spans, chunks)
        bare = self._with_values(None)

        def block(window: Window) -> Any:
            lines = (np.linspace(span[0], span[-1], min(len(span), 65)) for span in window)
            reach = max(map(len, window)) / 32 + 1
            margin = int(reach * (max(self._block) + 1)) + 2
            needed = self._around(*self._cells(*np.meshgrid(*lines)), margin)
            needed = needed or (range(1), range(1))
            task = delayed(partial(_read, bare, needed, window))(self.layer.values[slices(needed)])
            return da.from_delayed(task, (*map(len, window), *self.shape[2:]), self.dtype)

        strips = [da.concatenate([block((r, c)) for c in columns], axis=1) for r in rows]
        return da.concatenate(strips)

    def _with_values(self, values: Any) -> "Resampled":
        other = copy.copy(self)
        other.layer = self.layer._replace(values=values)
        return other

    def _cells(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        convert = self._target.crs.to(self._source.crs)
        return self._source.cell_at(*convert(*self._target.xy(rows, columns)))

    def _around(self, rows: Array, columns: Array, margin: int = 1) -> Window | None:
        """Return the whole blocks of the source that hold some cells and their neighbours."""
        spans = []
        near = np.isfinite(rows + columns)
        for cells, length, size in zip(
            (rows, columns), self._source.shape, self._block, strict=True
        ):
            if not near.any():
                return None
            low, high = cells[near].min() - margin - size, cells[near].max() + margin + size + 1
            spans.append(
                range(max(int(low // size), 0) * size, min(-int(-high // size) * size, length))
            )
        if self._source.period and (spans[1].start == 0 or spans[1].stop == self._source.shape[1]):
            spans[1] = range(self._source.shape[1])
        return (spans[0], spans[1]) if all(spans) else None

    def _sampled(self, rows: Array, columns: Array) -> Array | float:
        inside = self._source.covers(rows, columns)
        needed = self._around(rows[inside], columns[inside])
        if needed is None:
            return np.nan
        values, method = self.layer.read(needed), self._method
        rows, columns = (
            np.where(inside, cells - span.start, 0)
            for cells, span in zip((rows, columns), needed, strict=True)
        )
        period = self._source.period if values.shape[1] == self._source.shape[1] else 0
        if method != "nearest" and self._block != [1, 1]:
            values, period = _averaged(values, self._block, method), 0
            rows, columns = (
                (rows + 0.5) / self._block[0] - 0.5,
                (columns + 0.5) / self._block[1] - 0.5,
            )

        def at(i: Array, j: Array) -> Array:
            j = j % period if period else j.clip(0, values.shape[1] - 1)
            return np.asarray(values[i.clip(0, len(values) - 1).astype(np.intp), j.astype(np.intp)])

        channels = (..., *[None] * (values.ndim - 2))
        nearest = np.where(
            inside[channels], at(np.floor(rows + 0.5), np.floor(columns + 0.5)), np.nan
        )
        if method == "nearest":
            return nearest
        total, weights = np.zeros_like(nearest), np.zeros(nearest.shape, np.float32)
        for i in np.floor(rows), np.floor(rows) + 1:
            for j in np.floor(columns), np.floor(columns) + 1:
                change = at(i, j) - nearest
                if not isinstance(method, str):  # the short way round
                    change -= method * np.round(change / method)
                known = np.isfinite(change)
                weight = ((1 - np.abs(rows - i)) * (1 - np.abs(columns - j)))[channels] * known
                total += np.where(known, change, 0) * weight
                weights += weight
        return np.asarray(nearest + total / weights)


def resample(layer: Grid, target: Geometry, method: Method, like: Any) -> Grid | None:
    """Return an upright grid on the cells of `target`, or None if the two do not overlap.

    The result is as lazy as the grid or as `like`, an array on the target's cells.
    """
    values: Any = Resampled(layer, target, method)
    if not values.overlaps():
        return None
    if is_dask(layer.values):
        chunks = tuple(tuple(map(len, cut(range(n), 4 * _TILE))) for n in target.shape)
        chunked_alike = is_dask(like) and like.shape[:2] == target.shape
        values = values.as_dask(like.chunks[:2] if chunked_alike else chunks)
    elif isinstance(like, np.ndarray) and like.size <= 8 * _MOST_READ:
        values = values[:, :]
    in_bytes = values.ndim == 3 and layer.dtype.kind in "iu"
    encoding = Encoding(scale=1 / 255) if in_bytes else None
    return layer._replace(values=values, encoding=encoding, geometry=target)


def _read(bare: Resampled, needed: Window, window: Window, values: Array) -> Array:
    """Resample one chunk from the `values` of the source's window `needed`."""
    shape = (*bare._source.shape, *values.shape[2:])
    return bare._with_values(Mosaic(shape, values.dtype, [(needed, values)])).read(window)


def _averaged(values: Array, block: list[int], method: Method) -> Array:
    """Average the known cells of each block. Angles are averaged as directions."""
    if not isinstance(method, str):
        turns = _averaged(np.exp(2j * np.pi * (values / method % 1)), block, "linear")
        return np.asarray(np.angle(turns) * method / (2 * np.pi), values.dtype)
    known = np.isfinite(values)
    total, count = np.where(known, values, 0), known.astype(np.float32)
    for axis, size in enumerate(block):
        starts = np.arange(0, values.shape[axis], size)
        total, count = np.add.reduceat(total, starts, axis), np.add.reduceat(count, starts, axis)
    return np.asarray(total / count)
