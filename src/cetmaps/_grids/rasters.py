"""Rasters on disk, read and written window by window."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .._atomic import replacing
from .._messages import require
from .._types import Array, Origin
from .ground import Axis
from .png import write_png
from .raster_band import Band
from .stack import Grids

_GEOTIFF = (".tif", ".tiff")
_RGBA_TILES = {
    "count": 4,
    "dtype": "uint8",
    "photometric": "rgb",
    "alpha": "yes",
    "tiled": True,
    "bigtiff": "if_safer",
    "num_threads": "all_cpus",
}
_CACHE_BYTES = 64 * 2**20  # GDAL's default, 5% of the machine's memory, would hold whole files
_SAME_PLACE = 0.01  # of a cell


class Rasters:
    """The input files of one picture, and the writing of that picture beside them."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._datasets: dict[Path, Any] = {}
        self._reference: Band | None = None

    def open(self, path: Path, band: int | None = None, *, image: bool = False) -> Any:
        """Return a band, counted from 1. By default the only one, or for an `image` all."""
        if not path.exists():
            raise FileNotFoundError(f"there is no file {path}")
        if path.suffix.lower() == ".npy":
            return _npy(path, band, image)
        if path not in self._datasets:
            self._datasets[path] = self._stack.enter_context(self._gdal().open(path))
        dataset = self._datasets[path]
        if band is None and image and dataset.count in (3, 4):
            return self._lined_up(Band(dataset, list(dataset.indexes)))
        return self._lined_up(Band(dataset, _band(path, band, dataset.count)))

    def grids(self, inputs: Mapping[str, Any], origin: Origin, nodata: float | None) -> Grids:
        """Lay out opened bands, with the cell sizes of their georeference."""
        georeferenced = self._reference is not None and not self._reference.transform.is_identity
        if origin == "lower" and self._reference is not None:
            raise ValueError(
                "origin is for .npy files; a raster's georeference says where north is"
            )
        grids = Grids(inputs, origin)
        if nodata is not None:
            grids.declare_nodata(
                nodata,
                [name for name in grids.layers if name not in ("drape", "amplitude", "coherence")],
            )
        if self._reference is not None and georeferenced:
            t, crs = self._reference.transform, self._reference.dataset.crs
            degrees = bool(crs and crs.is_geographic)
            grids.x = Axis(t.c + t.a * (np.arange(grids.shape[1]) + 0.5), True, degrees)
            grids.y = Axis(t.f + t.e * (np.arange(grids.shape[0]) + 0.5), True, degrees)
        return grids

    def write(
        self, path: Path, shape: tuple[int, ...], strips: Iterable[Array], compress: str
    ) -> None:
        """Write strips of RGBA bytes, from north to south, as PNG or tiled GeoTIFF."""
        if path.suffix.lower() not in (".png", *_GEOTIFF):
            raise ValueError(f"the output must end in .png, .tif or .tiff, but is {path}")
        with replacing(path) as temporary:
            if path.suffix.lower() in _GEOTIFF:
                self._write_geotiff(temporary, shape, strips, compress)
            else:
                write_png(temporary, shape, strips)

    def _write_geotiff(
        self, path: Path, shape: tuple[int, ...], strips: Iterable[Array], compress: str
    ) -> None:
        profile: dict[str, Any] = {"height": shape[0], "width": shape[1], **_RGBA_TILES}
        if compress != "none":
            profile |= {"compress": compress, "predictor": 2}
        if (reference := self._reference) is not None:
            points, points_crs = reference.dataset.gcps
            place = {"gcps": points} if points else {"transform": reference.transform}
            profile |= place | {"crs": reference.dataset.crs or points_crs}
        with self._gdal().open(path, "w", driver="GTiff", **profile) as output:
            top = 0
            for strip in strips:
                output.write(
                    strip.transpose(2, 0, 1), window=((top, top + len(strip)), (0, shape[1]))
                )
                top += len(strip)

    def _gdal(self) -> Any:
        rasterio = require("rasterio", "rasterio")
        self._stack.enter_context(rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES))
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        return rasterio

    def _lined_up(self, band: Band) -> Band:
        first = self._reference = self._reference or band
        corner = band.dataset.shape[::-1]
        apart = [np.subtract(_at(band, *p), _at(first, *p)) for p in [(0, 0), corner]]
        cell = np.abs([first.transform.a, first.transform.e])
        systems = [b.dataset.crs for b in (band, first) if b.dataset.crs]
        if (np.abs(apart) > _SAME_PLACE * cell).any() or systems[:1] != systems[-1:]:
            raise ValueError(
                f"{band.dataset.name} does not line up with {first.dataset.name}; "
                "put both on one grid first, as with gdalwarp"
            )
        return band


@contextmanager
def rasters() -> Iterator[Rasters]:
    """Keep the files of one picture open for a block."""
    with warnings.catch_warnings(), ExitStack() as stack:
        yield Rasters(stack)


def _at(band: Band, column: int, row: int) -> tuple[float, float]:
    t = band.transform
    return t.c + t.a * column, t.f + t.e * row


def _band(path: os.PathLike[str], band: int | None, count: int) -> int:
    if band is None and count != 1:
        raise ValueError(f"{path} has {count} bands, where one is needed")
    if band is not None and not 1 <= band <= count:
        raise ValueError(f"{path} has no band {band}; it has {count}")
    return band or 1


def _npy(path: Path, band: int | None, image: bool) -> Array:
    try:
        array: Array = np.lib.format.open_memmap(path, mode="r")
    except ValueError as error:
        raise ValueError(f"{path} is not a .npy file of numbers: {error}") from None
    if array.ndim != 3:
        _band(path, band, 1)
        return array
    # The shortest of the outer axes counts the bands.
    array = np.moveaxis(array, 0, -1) if array.shape[0] < array.shape[2] else array
    return array if band is None and image else array[..., _band(path, band, array.shape[2]) - 1]
