"""The grid, which is what every reader returns: values, and what the source says about them."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._types import Array
from .encoding import Encoding, as_floats
from .geometry import Geometry
from .orientation import Orientation
from .windows import Mosaic, Piece, Window, is_dask, slices

_DEPTHS = ("depth", "sea_floor_depth")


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
    """What the values are, in CF's words: units, positive, standard_name, long_name."""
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

    def read(self, window: Window) -> Array:
        """Return a window as floats, not finite where missing. This may be the user's memory."""
        stored = self.values[slices(window)]
        stored = stored.compute() if is_dask(stored) else stored
        with np.errstate(invalid="ignore"):
            return self.encoding.decode(stored) if self.encoding else as_floats(stored)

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
        return str(self.attrs.get("units") or self.attrs.get("unit") or "").strip() or None

    @property
    def down(self) -> bool:
        """Whether the values are depths, which grow downward (CF section 4.3)."""
        if "positive" in self.attrs:
            return str(self.attrs["positive"]).strip().lower() == "down"
        if str(self.attrs.get("standard_name")).startswith(_DEPTHS):
            return True
        return self.geometry is not None and self.geometry.crs.down

    @property
    def classes(self) -> bool:
        """Whether the values name classes, which have no mean (CF section 3.5)."""
        return "flag_values" in self.attrs or "flag_masks" in self.attrs


Layers: TypeAlias = Mapping[str, Grid]
"""Upright grids on the same cells, by the name of their argument."""
