"""Line up the grids of one call (heights, drape, amplitude and so on) on the same cells."""

import copy
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from .._base.messages import check_choice, warn
from .._base.types import Array, Origin, Resampling
from .._norms.traits import traits
from . import arrays, axes, dataarrays, sources, stale
from .geometry import Rectilinear
from .grid import Grid
from .orientation import UPRIGHT, Orientation
from .resampling import MOST_KEPT, Method, Resampled, choose_method, holding_floats
from .splitting import Split, split_for, split_geometry
from .windows import is_dask, whole

_MAY_BE_RGB = ("drape", "image")
_MAY_BE_CONSTANT = ("amplitude", "coherence", "shade", "alpha")
_MUCH_DETAIL = 0.15  # of a drape's variance; fringes lose it with fewer than 4 or 5 cells to each


class Stack:
    """The inputs of one call, as two-dimensional layers of one shape.

    Parameters
    ----------
    inputs
        The user's arguments by name. The first one sets the shape. Others may be None.
    origin
        If given, the inputs are a map, and the layers are views with north up and east to the
        right. So no flip or transposition of an input can change a pixel. If None, the inputs
        may have any number of dimensions.
    norm, resampling
        These choose how a coloured input on other cells is resampled.
    colored
        The name of the coloured input. If there is none such, it is the first.
    finest
        Whether to split the cells until a finer drape keeps its detail, as a figure does. Results
        then have more cells than the first input, over the same area.
    split
        Into how many parts each side of a cell is split, if that is known from an earlier stack.

    Attributes
    ----------
    grids
        The inputs as they are stored, without labels. They make the same stack again.
    layers
        The inputs upright and on the same cells. Kernels read these.
    reference
        The first input that knows its orientation or has labels. The others follow it.
    """

    def __init__(
        self,
        inputs: Mapping[str, Any],
        origin: Origin | None = None,
        norm: Any = None,
        resampling: Resampling | None = None,
        *,
        colored: str = "drape",
        finest: bool = False,
        split: int | None = None,
    ) -> None:
        self.name = next(iter(inputs))
        given = {name: s for name, s in inputs.items() if s is not None or name == self.name}
        self.colored = colored if colored in given else self.name
        self.origin, self.resampling = origin, resampling
        if origin is None and any(map(sources.is_file, given.values())):
            self.origin = "upper"
        if resampling is not None:
            check_choice("resampling", resampling, ["nearest", "bilinear", "average"])
        arrays.check_frames(given)
        planar = self.origin is not None
        grids = {
            name: sources.read(name, s, planar, name in _MAY_BE_RGB) for name, s in given.items()
        }
        if origin == "lower":
            grids = {name: _from_below(grid) for name, grid in grids.items()}
        self._choose_reference(grids)
        if self.origin is None and self._labels_differ(grids):
            self.origin = "upper"
            grids = {name: sources.as_plane(name, grid) for name, grid in grids.items()}
            self._choose_reference(grids)

        self.stored_shape: tuple[int, ...] = grids[self.name].values.shape
        if self.name in _MAY_BE_RGB:
            self.stored_shape = self.stored_shape[:2]
        self.geometry, self.orientation = self.reference.geometry, self._oriented(self.reference)
        if self.origin is not None:
            check_choice("origin", self.origin, ["upper", "lower"])
            if len(self.stored_shape) != 2 or 0 in self.stored_shape:
                raise ValueError(
                    f"{self.name} must be a 2-D grid with cells, but has shape {self.stored_shape}"
                )
        if origin == "upper" and self.reference.bottom_up:
            warn(
                f"{self._reference_name} has no y coordinate, so its first row is put at the top, "
                "whereas netCDF files mostly begin in the south and xarray draws them so; assign "
                "the coordinates, or pass origin='lower'"
            )
        self.split, self._warns = 1, resampling is None and split is None
        if finest:
            self._split_cells(grids.get("drape"), split)
        self.grids: dict[str, Grid] = {}
        self.layers: dict[str, Grid] = {}
        for name, grid in grids.items():
            self._add(name, grid, norm)
        self.shape: tuple[int, ...] = self.layers[self.name].values.shape[:2]

    @property
    def lazy(self) -> bool:
        """Whether any layer is a Dask array."""
        return any(is_dask(layer.values) for layer in self.layers.values())

    @property
    def in_memory(self) -> bool:
        """Whether all layers are arrays or memory maps."""
        return all(isinstance(layer.values, np.ndarray) for layer in self.layers.values())

    @cached_property
    def classes(self) -> bool:
        """Whether the coloured layer holds classes, which a reduced view must not average."""
        if self.resampling is not None:
            return self.resampling == "nearest"
        return self.layers[self.colored].classes

    def plain(self, name: str) -> Array:
        """Return a whole layer in memory, as floats that are not finite where it is missing."""
        return self.layers[name].read(whole(self.shape))

    def loaded(self) -> "Stack":
        """Return a stack that holds a copy of each layer in memory, and nothing of the sources."""
        stack = self._copy()
        for name, layer in self.layers.items():
            values = layer.values.compute() if is_dask(layer.values) else layer.values[:, :]
            stack.layers[name] = layer._replace(values=values.copy())
            stored = self.orientation.restore(stack.layers[name].values)
            stack.grids[name] = layer._replace(
                values=stored, orientation=self.orientation, source=None
            )
        return stack

    def replaced(self, name: str, source: Any, norm: Any = None) -> "Stack":
        """Return a stack with other values in one layer. If `source` is None, drop the layer."""
        stack = self._copy()
        if source is None:
            del stack.layers[name], stack.grids[name]
        else:
            stack._add(name, sources.read(name, source, True, name in _MAY_BE_RGB), norm)
        return stack

    def restore(self, result: Any) -> Any:
        """Give an upright result the orientation, the shape and the labels of the inputs."""
        if self.orientation != UPRIGHT:
            result = self.orientation.restore(result)
        result = result.reshape(self.stored_shape + result.shape[2:])
        labels = self.reference.labels
        return result if labels is None else dataarrays.labeled_like(labels, result)

    def _copy(self) -> "Stack":
        """Return a copy whose layers can be replaced. It drops the reference's values."""
        stack = copy.copy(self)
        vars(stack).pop("classes", None)
        stack.grids, stack.layers = dict(self.grids), dict(self.layers)
        stack.reference = self.reference._replace(values=None, labels=None)
        return stack

    def _choose_reference(self, grids: Mapping[str, Grid]) -> None:
        """Choose the first input that has labels for all its axes, or knows its orientation."""

        def leads(grid: Grid) -> bool:
            if grid.labels is None:
                return grid.orientation is not None
            return bool(grid.labels.ndim == grid.values.ndim > 0)

        self._reference_name = next((name for name in grids if leads(grids[name])), self.name)
        self.reference = first = grids[self._reference_name]
        if first.labels is None:
            return
        # The caller's x and y hold for all on the same cells.
        name = next((name for name in grids if dataarrays.has_chosen_axes(grids[name])), None)
        same_dims = name and grids[name].labels.dims == first.labels.dims
        if name and same_dims and dataarrays.lined_up(grids[name], first) is not None:
            self._reference_name, self.reference = name, grids[name]

    def _split_cells(self, drape: Grid | None, parts: int | None) -> None:
        """Split the cells into `parts`, or else into as many as the drape needs."""
        geometry = self.geometry
        if geometry is None or self.orientation.reordered:
            return
        if parts is None and drape is not None:
            drape = self._lined_up("drape", drape)
            if drape.geometry is not None and drape.geometry is not geometry:
                ratio = max(Resampled(drape, geometry, Method("nearest")).cell)
                parts = split_for(geometry, drape.geometry, ratio)
        if parts and parts > 1:
            self.split, self.geometry = parts, split_geometry(geometry, parts)
            self.stored_shape = self.geometry.shape[:: -1 if self.orientation.swapped else 1]

    def _labels_differ(self, grids: Mapping[str, Grid]) -> bool:
        """Tell whether the inputs are maps that can only be matched by where they lie."""
        labeled = [grid for grid in grids.values() if grid.labels is not None]
        return all(grid.values.squeeze().ndim == 2 for grid in labeled) and any(
            dataarrays.lined_up(grid, self.reference) is None for grid in labeled[1:]
        )

    def _oriented(self, grid: Grid) -> Orientation:
        """Return a grid's orientation. Where the grid does not tell north, `origin` does."""
        lower = self.origin == "lower"
        if grid.orientation is None:
            return Orientation(flip_rows=True) if lower else UPRIGHT
        if grid.orientation.flip_rows is None:
            return grid.orientation._replace(flip_rows=lower)
        return grid.orientation

    def _add(self, name: str, grid: Grid, norm: Any) -> None:
        """Add an input as a layer, resampling it if it lies on other cells."""
        grid = self._lined_up(name, grid)
        if name == self.colored and (period := traits(norm).period):
            grid = stale.checked_angles(name, grid, period)
        self.grids[name] = grid
        values = grid.values
        if len(self.stored_shape) != 2:
            shape = self.stored_shape
            values = values.reshape(math.prod(shape[:-1]), math.prod(shape[-1:]))
        elif grid.orientation and grid.orientation != UPRIGHT:
            values = grid.orientation.upright(values)
        layer = grid._replace(values=values, orientation=UPRIGHT)
        if self.geometry and grid.geometry is not self.geometry:
            layer = self._resampled(name, layer, norm)
        elif self.split > 1 and self.geometry and values.shape[:2] != self.geometry.shape:
            split: Any = Split(layer, self.split, smooth=name == "z")
            split = split[:, :] if split.size <= MOST_KEPT else split
            layer = holding_floats(layer, split, copied=name != "z")
        self.layers[name] = layer._replace(period=self.geometry.period if self.geometry else 0)

    def _resampled(self, name: str, layer: Grid, norm: Any) -> Grid:
        """Return an upright input on the stack's cells, and warn if a drape loses its detail."""
        assert self.geometry is not None
        choices = (norm, self.resampling) if name == self.colored else (None, None)
        resampled = Resampled(layer, self.geometry, choose_method(layer, *choices))
        other = self._reference_name
        if not resampled.overlaps():
            raise ValueError(f"{name} does not overlap {other}; check their coordinates and CRSs")
        checked = self._warns and name == self.colored and not is_dask(layer.values)
        if checked and resampled.lost_detail() > _MUCH_DETAIL:
            warn(
                f"{name} is finer than {other}, and loses much of its detail on the cells of "
                f"{other}, which can show as false patterns. Put {other} on finer cells first, or "
                f'accept the loss with resampling="{resampled.method.kind}".'
            )
        like = self.layers[self.name].values if self.layers else self.reference.values
        return resampled.as_layer(like)

    def _lined_up(self, name: str, grid: Grid) -> Grid:
        """Return an input without labels. One on the reference's cells shares its geometry."""
        reference, values, orientation = self.reference, grid.values, self.orientation
        labeled = grid.labels is not None and reference.labels is not None
        located = all(g.geometry and not g.counted for g in (grid, reference))
        if values.shape == () and name in _MAY_BE_CONSTANT:
            values = np.broadcast_to(values, self.stored_shape)
        elif grid is not reference and (labeled or located):
            straight = all(isinstance(g.geometry, Rectilinear) for g in (grid, reference))
            chosen = any(map(dataarrays.has_chosen_axes, (grid, reference)))
            matched = labeled and (straight or chosen or not located)
            values = dataarrays.lined_up(grid, reference) if matched else None
            if values is None:
                return self._placed(name, grid)
        elif name in _MAY_BE_RGB and values.shape == (1, *self.stored_shape):
            values = values[0]
        elif grid.files:  # a file without a georeference does not follow the reference
            orientation = self._oriented(grid)
        whole_cells = tuple(n // self.split for n in self.stored_shape)
        shapes = list(dict.fromkeys([whole_cells, self.stored_shape]))
        if name in _MAY_BE_RGB:
            shapes += [(*shape, channels) for shape in shapes for channels in (3, 4)]
        if values.shape not in shapes:
            raise ValueError(
                f"{name} must have shape {' or '.join(map(str, shapes))} to fit {self.name}, "
                f"but has shape {values.shape}"
            )
        return grid._replace(
            values=values, orientation=orientation, geometry=self.geometry, labels=None
        )

    def _placed(self, name: str, grid: Grid) -> Grid:
        """Do the work of `_lined_up` for an input that must be matched by its coordinates."""
        source, target = grid.geometry, self.geometry
        dims = [set(g.labels.dims) for g in (grid, self.reference) if g.labels is not None]
        on_globe = source and target and source.located.crs.on_globe and target.located.crs.on_globe
        comparable = source and target and (on_globe or dims[:1] == dims[1:])
        if len(dims) == 2 and (grid.counted or self.reference.counted or not comparable):
            raise ValueError(
                f"{name} has the dimensions {dict(grid.labels.sizes)} and {self._reference_name} "
                f"has {dict(self.reference.labels.sizes)}, and their coordinates do not tell how "
                f"they line up; give both a CRS, or pass {name}.values if it does fit"
            )
        assert source is not None and target is not None
        whole_cells = self.reference.geometry if self.split > 1 else target
        same = source is whole_cells or source.same_cells(whole_cells or target)
        geometry = target if same else source
        return grid._replace(orientation=self._oriented(grid), geometry=geometry, labels=None)


def _from_below(grid: Grid) -> Grid:
    """Put the first row at the bottom, with its name, if only x has coordinates."""
    if grid.geometry is None or grid.orientation is None or grid.orientation.flip_rows is not None:
        return grid
    y = axes.counted_backward(grid.axes[1], grid.geometry.shape[0])
    orientation = grid.orientation._replace(flip_rows=True)
    return grid._replace(orientation=orientation, axes=(grid.axes[0], y))
