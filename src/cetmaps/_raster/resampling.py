"""Resample a grid onto another grid's cells, one window at a time.

GDAL's warper is not used, because it is an extra, cannot work on Dask chunks, and interpolates
angles as numbers. The three methods are its own:

- nearest takes the source cell under each centre, and so invents no class;
- bilinear interpolates, after averaging a finer source in blocks so that it does not alias;
- average weighs the source cells by how much of the target cell they cover.

A target cell is missing if its centre lies in a missing cell, so holes neither grow nor shrink.
"""

import copy
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array, Resampling
from .._norms.traits import traits
from . import units
from .crs import Mapper
from .encoding import Encoding, working_type
from .geometry import Geometry
from .grid import Grid
from .windows import Mosaic, Window, Windowed, chunk_spans, cut, is_dask, patches, slices

# A transformation is computed at every 16th cell, and then ever more finely until interpolation
# is right to 0.05 cells. GDAL's warper does likewise, and allows 0.125.
_STRIDE = 16
_TOLERANCE = 0.05
_JUMP = 8  # cells; an error this large comes from a seam, such as the fold of an ocean grid
_TILE = 512  # target cells along a side, at most
_MOST_READ = 2**22  # source cells for one tile
_NOTICEABLY_FINER = 1.5  # source cells to a target cell
MOST_KEPT = 2**25  # a result of more cells is computed anew for each window


class Method(NamedTuple):
    """How to resample a grid."""

    kind: Resampling
    period: float | None = None
    """For angles, their period in the grid's own unit."""


def choose_method(grid: Grid, norm: Any, resampling: Resampling | None) -> Method:
    """Choose how to resample a grid that will be coloured through `norm`."""
    scale = traits(norm)
    period = scale.period if grid.dtype.kind != "c" else None
    if period:
        period /= units.angle_factor(grid.unit, period)
    if resampling is None:
        binned = scale.edges is not None and not period and grid.values.dtype.kind in "iu"
        classes = binned or scale.scale == "index" or grid.classes
        resampling = "nearest" if classes else "bilinear"
    return Method(resampling, period)


def holding_floats(layer: Grid, values: Any, copied: bool) -> Grid:
    """Return a layer with decoded `values`, which were `copied` from its own or else computed."""
    in_bytes = values.ndim == 3 and layer.dtype.kind in "iu"
    encoding = Encoding(scale=1 / 255) if in_bytes else None
    attrs = layer.attrs
    if copied and layer.classes:  # they are floats now, and must not be averaged
        attrs = {"flag_values": (), **attrs}
    return layer._replace(values=values, encoding=encoding, attrs=attrs, integers=False)


def approximated(exact: Mapper, rows: Array, columns: Array) -> tuple[Array, Array]:
    """Evaluate a function of evenly spaced rows and columns, with few calls of `exact`.

    It is evaluated on a lattice, which is then halved again and again. New nodes are interpolated,
    except near those at which interpolation has just proved wrong.
    """
    if min(len(rows), len(columns)) <= 2 * _STRIDE:
        return exact(*np.meshgrid(rows, columns, indexing="ij"))
    counts = [-(-len(line) // _STRIDE) for line in (rows, columns)]
    down, across = (
        line[0] + (line[1] - line[0]) * np.arange(count * _STRIDE + 1)
        for line, count in zip((rows, columns), counts, strict=True)
    )
    stride = _STRIDE
    nodes = np.array(exact(*np.meshgrid(down[::stride], across[::stride], indexing="ij")))
    doubtful = np.ones(counts, bool)  # the cells of the lattice
    while (stride := stride // 2) >= 1:
        nodes = _doubled(nodes)
        new = np.zeros(nodes.shape[1:], bool)
        top, left = 2 * np.array(np.nonzero(doubtful))
        for row, column in (0, 1), (1, 0), (1, 1), (1, 2), (2, 1):
            new[top + row, left + column] = True
        i, j = np.nonzero(new)
        wrong = np.zeros_like(new)
        if len(i):
            found = np.array(exact(down[i * stride], across[j * stride]))
            errors = np.abs(found - nodes[:, i, j]).max(axis=0)
            nodes[:, i, j] = found
            wrong[i, j] = errors > _TOLERANCE
            # A seam may curve into the next cell and out again, between that cell's nodes.
            i, j = i[errors > _JUMP], j[errors > _JUMP]
            for row, column in product((i - 1, i, i + 1), (j - 1, j, j + 1)):
                wrong[row.clip(0, len(new) - 1), column.clip(0, new.shape[1] - 1)] = True
        if stride > 1:  # the edge of where the function is defined is in doubt too
            undefined = np.isnan(nodes).any(axis=0)
            at_edge = _at_any_corner(undefined) & _at_any_corner(~undefined)
            doubtful = _at_any_corner(wrong) | at_edge
    return nodes[0, : len(rows), : len(columns)], nodes[1, : len(rows), : len(columns)]


def _doubled(nodes: Array) -> Array:
    """Interpolate a row between each two rows of a pair of lattices, and likewise a column."""
    fine = np.empty((2, 2 * nodes.shape[1] - 1, 2 * nodes.shape[2] - 1))
    fine[:, ::2, ::2] = nodes
    fine[:, ::2, 1::2] = (nodes[:, :, :-1] + nodes[:, :, 1:]) / 2
    between = np.add(fine[:, :-2:2], fine[:, 2::2], out=fine[:, 1::2])
    between /= 2
    return fine


def _at_any_corner(marked: Array) -> Array:
    """Tell which cells of a lattice have a marked node."""
    return np.asarray(marked[:-1, :-1] | marked[1:, :-1] | marked[:-1, 1:] | marked[1:, 1:])


class Resampled(Windowed):
    """An upright layer on the cells of another geometry, computed where it is read."""

    def __init__(self, layer: Grid, target: Geometry, method: Method) -> None:
        assert layer.geometry is not None
        self.layer, self.target, self.method = layer, target, method
        self._source, self._target = layer.geometry, target
        located = self._source.located, target.located
        if all(geometry.crs.on_globe and not geometry.lacks_crs for geometry in located):
            self._source, self._target = located
        self.shape = (*target.shape, *layer.values.shape[2:])
        self.dtype = np.dtype(working_type(layer.dtype))
        rows, columns = target.lattice(17)
        here = np.array(self._cells(rows, columns))
        steps = [self._cells(rows + 1, columns), self._cells(rows, columns + 1)] - here
        lengths = [row[np.isfinite(row)] for row in np.hypot(*steps).reshape(2, -1)]
        # The typical height and width of a target cell, in source cells, and as whole cells.
        self.cell = [float(np.median(row)) if row.size else 1.0 for row in lengths]
        self._block = [max(int(size + 0.01), 1) for size in self.cell]

    def as_layer(self, like: Any) -> Grid:
        """Return the grid on its new cells, as lazy as it was or as the array `like` there is."""
        values: Any = self
        if is_dask(self.layer.values):
            chunks = [tuple(map(len, cut(range(n), 4 * _TILE))) for n in self.shape[:2]]
            fits = is_dask(like) and like.shape[:2] == self.shape[:2]
            values = self._as_dask(like.chunks[:2] if fits else chunks)
        elif isinstance(like, np.ndarray) and like.size <= MOST_KEPT:
            values = self[:, :]
        layer = holding_floats(self.layer, values, copied=self.method.kind == "nearest")
        return layer._replace(geometry=self.target)

    def overlaps(self) -> bool:
        """Tell whether any cell gets a value."""
        source, target = self._source, self._target
        inside = source.crs.to(target.crs)(*source.xy(*source.lattice(65)))
        hits = source.covers(*self._cells(*target.lattice(65)))
        return bool(hits.any() or target.covers(*target.cell_at(*inside)).any())

    def lost_detail(self) -> float:
        """Return the share of a sample's variance that lies within the target's cells.

        For classes it is the share of the cells that take another class.
        """
        if max(self.cell) < _NOTICEABLY_FINER:
            return 0.0
        block, (kind, period) = [max(round(size), 1) for size in self.cell], self.method
        pairs = []
        for patch in map(self.layer.decoded, patches(self.layer.values)):
            patch = _directions(patch, period) if period else patch
            rows, columns = (np.arange(patch.shape[axis]) // block[axis] for axis in (0, 1))
            corners = patch[:: block[0], :: block[1]]
            with np.errstate(all="ignore"):
                kept = corners if kind == "nearest" else _block_means(patch, block, None)
            pairs.append(np.stack([patch.ravel(), kept[rows][:, columns].ravel()]))
        own, kept = (both := np.hstack(pairs))[:, np.isfinite(both).all(axis=0)]
        if not own.size or not (variance := 1.0 if period else float(own.var())):
            return 0.0
        return float(np.mean(own != kept if kind == "nearest" else abs(own - kept) ** 2 / variance))

    def read(self, window: Window) -> Array:
        """Return the values in a window of the target."""
        out = np.empty((*map(len, window), *self.shape[2:]), self.dtype)
        side = int(np.clip(np.sqrt(_MOST_READ / np.prod(self._block)), 1, _TILE))
        with np.errstate(all="ignore"):
            for tile in ((r, c) for r in cut(window[0], side) for c in cut(window[1], side)):
                cells = approximated(self._cells, *(np.array(span, float) for span in tile))
                out[slices(tile, window)] = self._sampled(*cells)
        return out

    def _as_dask(self, chunks: list[tuple[int, ...]]) -> Any:
        """Return a Dask array, each chunk of which loads only what it needs of a Dask layer."""
        import dask.array as da
        from dask.delayed import delayed

        rows, columns = map(chunk_spans, chunks)
        bare = self._with_values(None)

        def block(window: Window) -> Any:
            # The margin covers what lies between the lines at which the source is looked up.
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
        """Return a copy that reads other stored values."""
        other = copy.copy(self)
        other.layer = self.layer._replace(values=values)
        return other

    def _cells(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Return the fractional cells of the source that lie under cells of the target."""
        convert = self._target.crs.to(self._source.crs)
        return self._source.cell_at(*convert(*self._target.xy(rows, columns)))

    def _around(self, rows: Array, columns: Array, margin: int = 1) -> Window | None:
        """Return the whole blocks of the source that hold some cells and their neighbours."""
        known = np.isfinite(rows + columns)
        if not known.any():
            return None
        spans = []
        for axis, cells in enumerate((rows[known], columns[known])):
            length, size = self._source.shape[axis], self._block[axis]
            first = int(np.floor((cells.min() - margin - size) / size))
            last = int(np.ceil((cells.max() + margin + size + 1) / size))
            spans.append(range(max(first, 0) * size, min(last * size, length)))
        if self._source.period and (spans[1].start == 0 or spans[1].stop == self._source.shape[1]):
            spans[1] = range(self._source.shape[1])  # the neighbours lie across the seam
        return (spans[0], spans[1]) if all(spans) else None

    def _sampled(self, rows: Array, columns: Array) -> Array | float:
        """Return the values at fractional cells of the source."""
        inside = self._source.covers(rows, columns)
        needed = self._around(rows[inside], columns[inside])
        if needed is None:
            return np.nan
        values, (kind, period) = self.layer.read(needed), self.method
        rows = np.where(inside, rows - needed[0].start, 0)
        columns = np.where(inside, columns - needed[1].start, 0)
        seam = self._source.period if values.shape[1] == self._source.shape[1] else 0
        if kind == "bilinear" and self._block != [1, 1]:
            values, seam = _block_means(values, self._block, period), 0
            rows = (rows + 0.5) / self._block[0] - 0.5
            columns = (columns + 0.5) / self._block[1] - 0.5

        nearest = _at(values, np.floor(rows + 0.5), np.floor(columns + 0.5), seam)
        nearest[~inside] = np.nan
        if kind == "nearest":
            return nearest
        if kind == "average":
            means = _box_means(values, rows, columns, self.cell, period)
            return np.where(np.isfinite(nearest), means, np.nan)
        return _bilinear(values, rows, columns, nearest, seam, period)


def _read(bare: Resampled, needed: Window, window: Window, values: Array) -> Array:
    """Resample one chunk from the `values` of the source's window `needed`."""
    shape = (*bare._source.shape, *values.shape[2:])
    return bare._with_values(Mosaic(shape, values.dtype, [(needed, values)])).read(window)


def _at(values: Array, rows: Array, columns: Array, seam: int = 0) -> Array:
    """Return the values in whole cells. Columns wrap after `seam`, and else stop at the edge."""
    columns = columns % seam if seam else columns.clip(0, values.shape[1] - 1)
    rows = rows.clip(0, len(values) - 1)
    return np.asarray(values[rows.astype(np.intp), columns.astype(np.intp)])


def _bilinear(
    values: Array, rows: Array, columns: Array, nearest: Array, seam: int, period: float | None
) -> Array:
    """Interpolate between those of the four cells around each place that are known.

    We add up their differences from the `nearest`, since angles must differ the short way round.
    """
    total, weights = np.zeros_like(nearest), np.zeros(nearest.shape, nearest.real.dtype)
    for i in np.floor(rows), np.floor(rows) + 1:
        for j in np.floor(columns), np.floor(columns) + 1:
            change = _at(values, i, j, seam) - nearest
            if period:
                change -= period * np.round(change / period)
            known = np.isfinite(change)
            weight = (1 - np.abs(rows - i)) * (1 - np.abs(columns - j))
            weight = known * (weight[..., None] if values.ndim == 3 else weight)
            total += np.where(known, change, 0) * weight
            weights += weight
    return np.asarray(nearest + total / weights)


def _block_means(values: Array, block: list[int], period: float | None) -> Array:
    """Average the known cells of each block. Angles are averaged as directions."""
    if period:
        means = _block_means(_directions(values, period), block, None)
        return _angles(means, period).astype(values.dtype)
    known = np.isfinite(values)
    total, count = np.where(known, values, 0), known.astype(np.float32)
    for axis, size in enumerate(block):
        starts = np.arange(0, values.shape[axis], size)
        total, count = np.add.reduceat(total, starts, axis), np.add.reduceat(count, starts, axis)
    return np.asarray(total / count)


def _box_means(
    values: Array, rows: Array, columns: Array, size: list[float], period: float | None
) -> Array:
    """Average the known cells under a box of the given size around each place, by their areas."""
    if period:
        return _angles(_box_means(_directions(values, period), rows, columns, size, None), period)
    known = np.isfinite(values)
    total = _box_sums(np.where(known, values, 0), rows, columns, size)
    return np.asarray(total / _box_sums(known, rows, columns, size))


def _box_sums(values: Array, rows: Array, columns: Array, size: list[float]) -> Array:
    """Integrate cells over boxes with a summed-area table (Crow 1984).

    The table is exactly bilinear within each cell, so boxes need not end on the cells' edges.
    """
    height, width, *channels = values.shape
    table = np.zeros((height + 1, width + 1, *channels), np.result_type(values, np.float64))
    table[1:, 1:] = values
    table = table.cumsum(axis=0).cumsum(axis=1)
    total: Any = 0
    for down in -1, 1:
        for across in -1, 1:
            i = (rows + 0.5 + down * size[0] / 2).clip(0, height)
            j = (columns + 0.5 + across * size[1] / 2).clip(0, width)
            total += down * across * _bilinear(table, i, j, _at(table, i, j), 0, None)
    return np.asarray(total)


def _directions(angles: Array, period: float) -> Array:
    """Return angles as complex numbers of length 1."""
    return np.asarray(np.exp(2j * np.pi * (angles / period % 1)))


def _angles(directions: Array, period: float) -> Array:
    """Undo `_directions`."""
    return np.asarray(np.angle(directions) * period / (2 * np.pi))
