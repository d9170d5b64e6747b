"""The adapter from grids as users hold them to plain layers, and back."""

import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._messages import check_choice
from .._types import Array, Origin
from . import dataarrays
from .ground import Axis
from .windows import Layer

_IMAGE = "drape"
_MAY_BE_CONSTANT = ("amplitude", "coherence")


class Grids:
    """The inputs of one call, checked against each other and laid out alike in 2-D.

    With an `origin` they are a plane, and the layers are views with north up and east to the
    right. That is why no flip or transposition of the inputs can change a pixel. Without
    one they may have any number of dimensions.
    """

    def __init__(self, inputs: Mapping[str, Any], origin: Origin | None = None) -> None:
        given = {name: grid for name, grid in inputs.items() if grid is not None}
        self.name = next(iter(inputs))
        self.x: Axis | None = None
        self.y: Axis | None = None
        self._labels: Any = None
        self._swapped = self._flip_rows = self._flip_columns = False

        _check_frames(given)
        nodata = {name: dataarrays.nodata(g) for name, g in given.items() if _is_dataarray(g)}
        given |= self._line_up({name: given[name] for name in nodata}, origin is not None)
        arrays = {name: _as_array(name, given.get(name)) for name in (self.name, *given)}
        self._shape: tuple[int, ...] = arrays[self.name].shape
        if origin is not None:
            self._find_north(origin)
        self.shape = self._flat(np.broadcast_to(0, self._shape)).shape
        self.layers = {
            name: Layer(
                self._flat(self._fitting(name, array)), _storable(nodata.get(name, []), array)
            )
            for name, array in arrays.items()
        }

    @property
    def lazy(self) -> bool:
        """Whether any input is a Dask array."""
        return any(is_dask(layer.values) for layer in self.layers.values())

    def declare_nodata(self, value: float, names: Iterable[str]) -> None:
        """Count `value` as missing in the named layers."""
        for name in names:
            layer = self.layers[name]
            self.layers[name] = layer._replace(
                nodata=layer.nodata + _storable([value], layer.values)
            )

    def plain(self, name: str) -> Array:
        """Return a whole layer in memory, as floats that are not finite where missing."""
        with np.errstate(invalid="ignore"):
            return self.loaded().layers[name].floats()

    def loaded(self) -> "Grids":
        """Compute any Dask arrays, and return these grids."""
        for name, layer in self.layers.items():
            if is_dask(layer.values):
                self.layers[name] = layer._replace(values=layer.values.compute())
        return self

    def restore(self, result: Any) -> Any:
        """Lay a result out as the inputs were, with their labels."""
        result = self._flipped(result)
        result = result.swapaxes(0, 1) if self._swapped else result
        result = result.reshape(self._shape + result.shape[2:])
        return result if self._labels is None else dataarrays.labeled_like(self._labels, result)

    def _line_up(self, arrays: dict[str, Any], planar: bool) -> dict[str, Any]:
        """Lay all DataArrays out as the first, and return their bare values."""
        lined_up, first = {}, ""
        for name, array in arrays.items():
            array = dataarrays.squeezed(array, planar)
            if self._labels is not None:
                array = dataarrays.lined_up(name, array, first, self._labels)
            elif name == _IMAGE and array.ndim == 3:
                array = array.transpose(..., dataarrays.BAND, missing_dims="ignore")
            elif dataarrays.BAND in array.dims:
                raise ValueError(
                    f"{name} has {array.sizes[dataarrays.BAND]} bands; choose one with .isel(band=0)"
                )
            else:
                first, self._labels = name, array
            lined_up[name] = array.data
        return lined_up

    def _find_north(self, origin: Origin) -> None:
        check_choice("origin", origin, ["upper", "lower"])
        if len(self._shape) != 2 or 0 in self._shape:
            raise ValueError(
                f"{self.name} must be a 2-D grid with cells, but has shape {self._shape}"
            )
        if self._labels is not None and self._labels.shape == self._shape:
            rows, columns = dataarrays.row_and_column_dims(self._labels)
            self._swapped = rows != self._labels.dims[0]
            self.x, self._flip_columns = dataarrays.axis(self._labels, columns, "x")
            self.y, self._flip_rows = dataarrays.axis(self._labels, rows, "y")
        if self.y is None:
            self._flip_rows = origin == "lower"

    def _fitting(self, name: str, array: Any) -> Any:
        if array.shape == () and name in _MAY_BE_CONSTANT:
            return np.broadcast_to(array, self._shape)
        shapes = [self._shape] + [(*self._shape, channels) for channels in (3, 4) if name == _IMAGE]
        if array.shape not in shapes:
            raise ValueError(
                f"{name} must have shape {' or '.join(map(str, shapes))} to fit {self.name}, "
                f"but has shape {array.shape}"
            )
        return array

    def _flat(self, array: Any) -> Any:
        if len(self._shape) != 2:
            return array.reshape(math.prod(self._shape[:-1]), math.prod(self._shape[-1:]))
        return self._flipped(array.swapaxes(0, 1) if self._swapped else array)

    def _flipped(self, array: Any) -> Any:
        array = array[::-1] if self._flip_rows else array
        return array[:, ::-1] if self._flip_columns else array


def is_dask(array: Any) -> bool:
    """Tell whether `array` is a Dask array, without importing Dask."""
    return _is_a(array, "dask.array", "Array")


class Windowed:
    """A base for grids that stay on disk. They have a shape, a dtype and 2-D slicing."""


def _is_a(value: Any, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _is_dataarray(value: Any) -> bool:
    return _is_a(value, "xarray", "DataArray")


def _as_array(name: str, grid: Any) -> Any:
    if _is_a(grid, "xarray", "Dataset"):
        raise TypeError(f"{name} is a Dataset; pass one of its variables: {list(grid.data_vars)}")
    try:
        if _is_a(grid, "pandas", "DataFrame") or _is_a(grid, "pandas", "Series"):
            values = grid.to_numpy()
            grid = grid.to_numpy(float, na_value=np.nan) if values.dtype == object else values
        elif isinstance(grid, list | tuple):
            grid = np.ma.asarray(grid)  # keeps the masks of masked rows
        elif not (np.ma.isMaskedArray(grid) or is_dask(grid) or isinstance(grid, Windowed)):
            grid = np.asarray(grid)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a regular array of numbers: {error}") from None
    if grid.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers (NaN where missing), but holds {grid.dtype}")
    if np.isnan(grid.shape).any():
        raise ValueError(f"{name} has chunks of unknown size; call .compute_chunk_sizes() first")
    if is_dask(grid) and grid.size:  # Dask cannot reverse or overlap an axis with an empty chunk
        return grid.rechunk(tuple(tuple(filter(None, sizes)) for sizes in grid.chunks))
    return grid


def _storable(nodata: list[Any], array: Any) -> tuple[Any, ...]:
    """Round declared values as the array would store them, so that they compare equal."""
    with np.errstate(over="ignore"):
        stored = [array.dtype.type(v) if array.dtype.kind == "f" else v for v in nodata]
    return tuple({value for value in stored if np.isfinite(value)})


def _check_frames(grids: Mapping[str, Any]) -> None:
    frames = {name: grid for name, grid in grids.items() if _is_a(grid, "pandas", "DataFrame")}
    for name, frame in frames.items():
        first_name, first = next(iter(frames.items()))
        if not (frame.index.equals(first.index) and frame.columns.equals(first.columns)):
            raise ValueError(
                f"{name} and {first_name} differ in index or columns; use "
                f"{name}.reindex_like({first_name}), or pass {name}.values if it does fit"
            )
