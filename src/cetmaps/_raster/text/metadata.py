"""Read what the sidecars of a text grid declare: its CRS, nodata value, packing and unit."""

import re
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._base.messages import warn
from ..bands import open_raster
from ..crs import CRS, as_crs
from . import archives

_ONE_CELL = "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0.5\n"
_LEGEND = re.compile(rb"<(ColorTable|CategoryNames|GDALRasterAttributeTable)")
_NODATA = re.compile(rb"<NoDataValue[^>]*>\s*(-?\d+\.?\d*([eE][-+]?\d+)?)")
_ARC_SECOND = 1 / 3600


class Metadata(NamedTuple):
    """What the sidecars say."""

    crs: CRS | None = None
    scale: float = 1.0
    """What turns the file's coordinates into those of the CRS. An old .prj may count in seconds."""
    attrs: Mapping[str, Any] = {}
    names: tuple[str, ...] = ()
    """The sidecars themselves."""


def has_legend(name: str) -> bool:
    """Tell whether a grid's sidecar gives it a colour table or names its classes."""
    return _LEGEND.search(_first_of(f"{name}.aux.xml")[1]) is not None


def read(name: str) -> Metadata:
    """Read the .prj and .aux.xml of a grid. GDAL does it, as for an ASCII grid of one cell."""
    stem = re.sub(r"\.[^./\\]*$", "", name)
    prj_name, prj = _first_of(f"{stem}.prj", f"{stem}.PRJ")
    xml_name, xml = _first_of(f"{name}.aux.xml")
    if not (prj or xml):
        return Metadata()
    with tempfile.TemporaryDirectory() as folder:
        for ending, content in ("asc", _ONE_CELL.encode()), ("prj", prj), ("asc.aux.xml", xml):
            if content:
                Path(folder, f"grid.{ending}").write_bytes(content)
        with open_raster(Path(folder, "grid.asc")) as grid:
            crs = as_crs(grid.crs) if grid.crs else None
            scale = _ARC_SECOND if np.isclose(grid.res[0], _ARC_SECOND) else 1.0
            attrs = {"scale_factor": grid.scales[0], "add_offset": grid.offsets[0]}
            attrs |= {"units": grid.units[0], "long_name": grid.descriptions[0]}
    if nodata := _NODATA.search(xml):  # GDAL takes an ASCII grid's only from its header
        attrs["nodata"] = float(nodata[1])
    if prj and crs is None:
        warn(f"{prj_name} holds no CRS that GDAL knows, and is not used")
    known = {key: value for key, value in attrs.items() if value is not None}
    return Metadata(crs, scale, known, tuple(filter(None, [prj_name, xml_name])))


def _first_of(*names: str) -> tuple[str, bytes]:
    """Return the name and the content of the first file that exists, or two empty values."""
    for name in names:
        with suppress(OSError), archives.open_bytes(name) as stream:
            return name, stream.read()
    return "", b""
