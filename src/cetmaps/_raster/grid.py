"""The grid, which is what every reader returns: values, and what the source says about them."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._base.types import Array
from . import units
from .axes import geographic_labels
from .encoding import Encoding
from .geometry import POLE, Geometry, Rectilinear
from .orientation import Orientation
from .values import look_like_codes, may_be_codes
from .windows import Mosaic, Piece, Window, is_dask, patches, slices

_DEPTHS = ("depth", "sea_floor_depth")  # how CF's standard names of depths begin
_SMALL_PATCH = 40  # cells along a side: enough to tell classes, in a few milliseconds


class Grid(NamedTuple):
    """One input, whatever kind of source it came from."""

    values: Any
    """As stored: an array, a Dask array or a `Windowed`. An image has its channels last."""
    encoding: Encoding | None = None
    """None if the stored numbers are the values."""
    orientation: Orientation | None = None
    """None if nothing tells which way is north."""
    geometry: Geometry | None = None
    attrs: Mapping[str, Any] = {}
    """What the values are, in CF's words: long_name, standard_name, units and positive, and for
    classes the tuples flag_values and flag_meanings. Also `name`, and a file's `color_table`."""
    labels: Any = None
    """A DataArray, whose dimensions and coordinates a result takes over."""
    files: tuple[Path, ...] = ()
    """All files that the grid is made of."""
    georeference: Mapping[str, Any] = {}
    """A raster's own, in the stored orientation, to be written with a result."""
    source: Mapping[str, Any] | None = None
    """The fields of the `Raster` that a file was read from, which a pickle holds for its values."""
    period: int = 0
    """In a layer that goes round the globe, the number of columns once round."""
    integers: bool = False
    """Whether floats stand for integers, as when xarray has put NaN in their holes."""
    axes: tuple[Mapping[str, Any], Mapping[str, Any]] = ({}, {})
    """The name and the attributes of the x and of the y coordinate, as far as there are any.

    An axis that is `counted` has its cells at 0, 1, 2 and so on. It may have `names`, which map
    those places to the text of their ticks."""
    bottom_up: bool = False
    """Whether row 0 is probably the southernmost, as is usual in netCDF, though nothing tells."""

    def read(self, window: Window) -> Array:
        """Return a window as floats, not finite where missing. This may be the user's memory."""
        stored = self.values[slices(window)]
        return self.decoded(stored.compute() if is_dask(stored) else stored)

    def sample(self) -> Array:
        """Return the finite values in some parts of the grid, in one dimension."""
        found = np.concatenate([self.decoded(p).ravel() for p in patches(self.values)])
        return np.asarray(found[np.isfinite(found)])

    def patches(self) -> list[Array]:
        """Return a few small windows as floats, to see how neighbouring cells differ."""
        return [self.decoded(patch) for patch in patches(self.values, _SMALL_PATCH)]

    def decoded(self, stored: Array) -> Array:
        """Return the physical values of some stored numbers."""
        with np.errstate(invalid="ignore"):
            return (self.encoding or Encoding()).decode(stored)

    def holding(self, pieces: Iterable[Piece]) -> "Grid":
        """Return the grid with only some pieces of its stored values, and a small pickle."""
        values = Mosaic(self.values.shape, self.values.dtype, pieces)
        return Grid(values, self.encoding, period=self.period)

    def with_nodata(self, values: Iterable[Any]) -> "Grid":
        """Return the grid with more stored values that mean missing."""
        encoding = (self.encoding or Encoding()).with_nodata(values, self.values.dtype)
        return self._replace(encoding=encoding)

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of the physical values."""
        stored: np.dtype[Any] = self.values.dtype
        return self.encoding.dtype(stored) if self.encoding else stored

    @property
    def unit(self) -> str | None:
        """The unit of the values, if it is declared."""
        return units.declared(self.attrs) if self.attrs else None

    @property
    def geographic(self) -> tuple[str | None, str | None]:
        """For each axis, "x" if it is a true longitude, "y" if a latitude, and otherwise None."""
        crs = self.geometry.crs if self.geometry else None
        if crs is not None and crs.pyproj is not None:
            return ("x", "y") if crs.degrees and not crs.pyproj.is_derived else (None, None)
        if crs is not None and crs.degrees and not any(self.axes):
            return "x", "y"
        x, y = (
            None if attrs.get("counted") else geographic_labels(attrs.get("name"), attrs)
            for attrs in self.axes
        )
        if "y" in (x, y) and isinstance(self.geometry, Rectilinear):  # metres may be called "lat"
            latitudes = self.geometry.y if y == "y" else self.geometry.x
            if np.abs(latitudes.centers).max() > POLE:
                return None, None
        return x, y

    @property
    def counted(self) -> bool:
        """Whether an axis has no coordinate, and only counts its cells."""
        return any(attrs.get("counted") for attrs in self.axes)

    @property
    def selection(self) -> tuple[tuple[str, str, str], ...]:
        """Which step of a series this is: the name, the value and the unit of each coordinate."""
        return tuple(self.attrs.get("selection", ()))

    @property
    def down(self) -> bool:
        """Whether the values are depths, which grow downward (CF section 4.3)."""
        if "positive" in self.attrs:
            return str(self.attrs["positive"]).strip().lower() == "down"
        if str(self.attrs.get("standard_name")).startswith(_DEPTHS):
            return True
        return self.geometry is not None and self.geometry.crs.down

    @property
    def has_legend(self) -> bool:
        """Whether the source declares its values to be classes."""
        return bool({"flag_values", "flag_masks", "color_table"} & set(self.attrs))

    @property
    def classes(self) -> bool:
        """Whether the values name classes, which have no mean. This may read a sample of them."""
        if self.dtype == bool or self.has_legend:
            return True
        integers = self.dtype.kind in "iu" or self.integers
        if not integers or self.values.ndim != 2 or not may_be_codes(self.unit):
            return False
        return look_like_codes(self.patches())


Layers: TypeAlias = Mapping[str, Grid]
"""Upright grids on the same cells, by the name of their argument."""
