"""The grids of one call, on the same cells."""

import copy
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.colors import BoundaryNorm, NoNorm

from .._messages import check_choice
from .._types import Array, Origin
from . import arrays, dataarrays, sources, units
from .geometry import Rectilinear
from .grid import Grid
from .orientation import Layout
from .resampling import Method, resampled
from .windows import Layer, is_dask

_IMAGE = "drape"
_MAY_BE_CONSTANT = ("amplitude", "coherence", "shade", "alpha")


class Stack:
    """The inputs of one call as layers of one shape in 2-D.

    With an `origin` they are a plane, and the layers are views with north up and east to the
    right. That is why no flip or transposition of the inputs can change a pixel. Without
    one they may have any number of dimensions. `norm` is that of what is coloured: it tells
    angles and classes from other values.
    """

    def __init__(
        self, inputs: Mapping[str, Any], origin: Origin | None = None, norm: Any = None
    ) -> None:
        self.name = next(iter(inputs))
        given = {name: s for name, s in inputs.items() if s is not None or name == self.name}
        self.colored = _IMAGE if _IMAGE in given else self.name
        self.origin = origin or ("upper" if any(map(sources.is_file, given.values())) else None)
        arrays.check_frames(given)
        self._read(given)
        if self.origin is None and self._apart():
            self.origin = "upper"
            self._read(given)

        self.stored_shape: tuple[int, ...] = self.grids[self.name].values.shape
        self.geometry, self.layout = self.reference.geometry, self._layout(self.reference)
        if self.origin is not None:
            check_choice("origin", self.origin, ["upper", "lower"])
            if len(self.stored_shape) != 2 or 0 in self.stored_shape:
                raise ValueError(
                    f"{self.name} must be a 2-D grid with cells, but has shape {self.stored_shape}"
                )
        self.layers: dict[str, Layer] = {}
        for name, grid in self.grids.items():
            self.layers[name] = self._layer(name, grid, norm if name == self.colored else None)
            self.shape: tuple[int, ...] = self.layers[self.name].values.shape
        self._add_seam()

    @property
    def lazy(self) -> bool:
        """Whether any input is a Dask array."""
        return any(is_dask(layer.values) for layer in self.layers.values())

    @property
    def in_memory(self) -> bool:
        """Whether all layers are arrays, or memory maps."""
        return all(isinstance(layer.values, np.ndarray) for layer in self.layers.values())

    def plain(self, name: str) -> Array:
        """Return a whole layer in memory, as floats that are not finite where missing."""
        return self.layers[name].floats()

    def snapshot(self) -> "Stack":
        """Return a stack that holds copies in memory, and nothing of the sources."""
        stack = self.detached()
        for name, layer in self.layers.items():
            values = layer.values.compute() if is_dask(layer.values) else layer.values[:, :]
            seam = layer.seam and Layer(layer.seam.floats().copy())
            stack.layers[name] = layer._replace(values=values.copy(), seam=seam)
        return stack

    def detached(self) -> "Stack":
        """Return a stack that reaches the sources through its layers alone."""
        stack = copy.copy(self)
        stack.layers = dict(self.layers)
        stack.grids = {name: g._replace(values=None, labels=None) for name, g in self.grids.items()}
        stack.reference = self.reference._replace(values=None, labels=None)
        return stack

    def replaced(self, name: str, source: Any, norm: Any = None) -> "Stack":
        """Return a detached stack with other values in one layer, or with none there."""
        stack = self.detached()
        if source is None:
            stack.layers.pop(name, None)
            return stack
        grid = sources.read(name, source, True, name == _IMAGE)
        if grid.geometry is None or self.geometry is None:
            grid = grid._replace(labels=None)
        stack.layers[name] = stack._layer(name, grid, norm)
        if name == "z":
            stack._add_seam()
        return stack

    def restore(self, result: Any) -> Any:
        """Lay a result out as the inputs were, with their labels."""
        result = self.layout.restore(result).reshape(self.stored_shape + result.shape[2:])
        labels = self.reference.labels
        return result if labels is None else dataarrays.labeled_like(labels, result)

    def _add_seam(self) -> None:
        if "z" in self.layers and self.geometry and (period := self.geometry.period):
            z, ends = self.layers["z"], (period - 1, self.shape[1] - period)
            sides = [z.values[:, end : end + 1] for end in ends]
            join = np.concatenate if is_dask(z.values) else np.ma.concatenate
            self.layers["z"] = z._replace(seam=Layer(join(sides, axis=1), z.encoding))

    def _read(self, given: Mapping[str, Any]) -> None:
        planar = self.origin is not None
        self.grids = {
            name: sources.read(name, s, planar, name == _IMAGE) for name, s in given.items()
        }
        placed = [
            name
            for name, grid in self.grids.items()
            if (grid.layout if grid.labels is None else grid.labels.ndim == grid.values.ndim > 0)
        ]
        self._reference_name = next(iter(placed), self.name)
        self.reference = self.grids[self._reference_name]

    def _apart(self) -> bool:
        """Tell whether planes have labels that differ, and must be located to be matched."""
        labeled = [grid for grid in self.grids.values() if grid.labels is not None]
        return all(grid.values.squeeze().ndim == 2 for grid in labeled) and any(
            dataarrays.lined_up(grid, self.reference) is None for grid in labeled[1:]
        )

    def _layout(self, grid: Grid) -> Layout:
        layout = grid.layout or Layout(flip_rows=None)
        lower = self.origin == "lower"
        return layout._replace(flip_rows=lower) if layout.flip_rows is None else layout

    def _layer(self, name: str, grid: Grid, norm: Any) -> Layer:
        reference, values, encoding = self.reference, grid.values, grid.encoding
        period = getattr(norm, "period", None) if values.dtype.kind != "c" else None
        if period and len(values.shape) == len(self.stored_shape):
            encoding = encoding.times(units.angle_factor(grid.unit, period))
        if values.shape == () and name in _MAY_BE_CONSTANT:
            return Layer(self._flat(np.broadcast_to(values, self.stored_shape)), encoding)

        labeled = grid.labels is not None and reference.labels is not None
        located = grid.geometry is not None and self.geometry is not None
        if grid is not reference and (labeled or located):
            straight = not located or all(
                isinstance(g.geometry, Rectilinear) for g in (grid, reference)
            )
            values = dataarrays.lined_up(grid, reference) if labeled and straight else None
            if values is None:
                method: Method = period or "linear"
                counted = (
                    isinstance(norm, BoundaryNorm) and not period and grid.values.dtype.kind in "iu"
                )
                if grid.classes or counted or isinstance(norm, NoNorm) or grid.values.dtype == bool:
                    method = "nearest"
                return self._moved(name, grid._replace(encoding=encoding), method)
        elif name == _IMAGE and values.shape == (1, *self.stored_shape):
            values = values[0]
        shapes = [self.stored_shape]
        shapes += [(*self.stored_shape, channels) for channels in (3, 4) if name == _IMAGE]
        if values.shape not in shapes:
            raise ValueError(
                f"{name} must have shape {' or '.join(map(str, shapes))} to fit {self.name}, "
                f"but has shape {values.shape}"
            )
        # A file without a georeference is upright, whatever lies beside it.
        return Layer(
            self._layout(grid).upright(values) if grid.files else self._flat(values), encoding
        )

    def _moved(self, name: str, grid: Grid, method: Method) -> Layer:
        """Return a grid that has a place of its own, on the reference's cells."""
        source, target, other = grid.geometry, self.geometry, self._reference_name
        dims = [set(g.labels.dims) for g in (grid, self.reference) if g.labels is not None]
        on_globe = source and target and source.system.on_globe and target.system.on_globe
        if source is None or target is None or not (on_globe or dims[:1] == dims[-1:]):
            raise ValueError(
                f"{name} has the dimensions {dict(grid.labels.sizes)} and {other} has "
                f"{dict(self.reference.labels.sizes)}, and their coordinates do not tell how they "
                f"line up; give both a CRS, or pass {name}.values if it does fit"
            )
        layer = Layer(self._layout(grid).upright(grid.values), grid.encoding)
        if source.same_cells(target):
            return layer
        like = self.reference.values
        like = self.layers[self.name].values if like is None else self.layout.upright(like)
        if (values := resampled(layer, like, source, target, method)) is None:
            raise ValueError(f"{name} does not overlap {other}; check their coordinates and CRSs")
        in_bytes = len(values.shape) == 3 and layer.dtype.kind in "iu"
        return Layer(values, type(grid.encoding)(scale=1 / 255 if in_bytes else 1.0))

    def _flat(self, array: Any) -> Any:
        shape = self.stored_shape
        if len(shape) != 2:
            return array.reshape(math.prod(shape[:-1]), math.prod(shape[-1:]))
        return self.layout.upright(array)
