"""All that is known of one input, whatever it came from."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .encoding import Encoding
from .geometry import Geometry
from .orientation import Layout

_DEPTHS = ("depth", "sea_floor_depth")


class Grid(NamedTuple):
    """What every reader gives."""

    values: Any
    """As stored: an array, a Dask array or a `Windowed`. An image has its channels last."""
    encoding: Encoding = Encoding()
    layout: Layout | None = None
    """None if nothing tells which way is north."""
    geometry: Geometry | None = None
    attrs: Mapping[str, Any] = {}
    """What the values are, in CF's words: units, positive, standard_name, long_name."""
    labels: Any = None
    """A DataArray, whose dimensions and coordinates a result takes over."""
    files: tuple[Path, ...] = ()
    """All files that the grid is made of."""
    georeference: Mapping[str, Any] = {}
    """A raster's own, in the stored layout, to be written with a result."""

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
        return self.geometry is not None and self.geometry.system.down

    @property
    def classes(self) -> bool:
        """Whether the values name classes, which have no mean (CF section 3.5)."""
        return "flag_values" in self.attrs or "flag_masks" in self.attrs
