"""Open rasters, and their bands as grids that stay on disk."""

import codecs
import os
import shutil
import tempfile
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .._messages import require
from .._types import Array
from .windows import Window, Windowed, is_dask

_CACHE_BYTES = 64 * 2**20  # GDAL's default, 5% of the machine's memory, would hold whole files
_RGB = ["red", "green", "blue"]


@contextmanager
def gdal() -> Iterator[Any]:
    """Yield rasterio, with a small cache."""
    rasterio = require("rasterio", "rasterio")
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
        yield rasterio


def open_raster(path: str | os.PathLike[str], *args: Any, **kwargs: Any) -> Any:
    """Open a raster, which need have no georeference."""
    with gdal() as rasterio, warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        return rasterio.open(path, *args, **kwargs)


class File:
    """A raster that is open while anything refers to it. A pickle holds its path."""

    def __init__(self, path: str) -> None:
        self.path = os.path.abspath(path) if os.path.exists(path) else path
        self.lock = threading.Lock()
        self.dataset = open_raster(self._without_mark() or path)

    def __reduce__(self) -> tuple[Any, ...]:  # Dask sends files to its workers
        return File, (self.path,)

    def color_table(self, band: int) -> Array | None:
        """Return the RGBA bytes of each value of a paletted band, and a clear last row."""
        if self.dataset.colorinterp[band - 1].name != "palette":
            return None
        entries = self.dataset.colormap(band)
        table = np.zeros((max(entries) + 2, 4), np.uint8)
        table[list(entries)] = list(entries.values())
        if (nodata := self.dataset.nodatavals[band - 1]) in entries:
            table[int(nodata)] = 0
        return table

    def _without_mark(self) -> Path | None:
        """Copy a text grid without its byte-order mark, which hides its format from GDAL."""
        path = Path(self.path)
        if not path.is_file():
            return None
        with path.open("rb") as original:
            if original.read(3) != codecs.BOM_UTF8:
                return None
            self._folder = tempfile.TemporaryDirectory()
            for side_car in path.with_suffix(".prj"), Path(f"{path}.aux.xml"):
                if side_car.exists():
                    shutil.copy(side_car, self._folder.name)
            copy = Path(self._folder.name, path.name)
            with copy.open("wb") as file:
                shutil.copyfileobj(original, file)
        return copy


class Band(Windowed):
    """One band of a raster, or those of an image. Its nodata value is left to the encoding."""

    def __init__(self, file: File, indexes: int | list[int], colors: Array | None = None) -> None:
        self.file, self.indexes, self.colors = file, indexes, colors
        first, dataset = np.ravel(indexes)[0], file.dataset
        self.dtype = np.dtype(dataset.dtypes[first - 1].replace("complex_int16", "complex64"))
        self.shape = (*dataset.shape, *np.shape(indexes))
        flags = {flag.name for flag in dataset.mask_flag_enums[first - 1]}
        own_alpha = "alpha" in flags and self.shape[2:] == (4,)
        self._mask = first if "per_dataset" in flags and not own_alpha else None
        if colors is not None:
            self.dtype, self.shape = colors.dtype, (*self.shape, 4)

    def read(self, window: Window) -> Array:
        """Return a window, masked by the raster's mask or alpha band."""
        spans = tuple((span.start, span.stop) for span in window)
        with self.file.lock, gdal():
            values: Array = self.file.dataset.read(self.indexes, window=spans)
            known = self._mask and self.file.dataset.read_masks(int(self._mask), window=spans)
        values = values.transpose(1, 2, 0) if values.ndim == 3 else values
        values = values if self.colors is None else paletted_rgba(values, self.colors)
        if known is None or known.all():
            return values
        return np.ma.array(values, mask=np.broadcast_to((known == 0).T, values.T.shape).T.copy())


def paletted_rgba(indices: Any, colors: Array) -> Any:
    """Look a paletted band up in its colour table."""
    if is_dask(indices):
        chunks = (*indices.chunks, (4,))
        return indices.map_blocks(paletted_rgba, colors, new_axis=2, chunks=chunks, dtype=np.uint8)
    known = (indices >= 0) & (indices < len(colors))
    return colors[np.where(known, indices, np.intp(-1)).astype(np.intp)]


def channels(name: str, meanings: Sequence[str]) -> list[int]:
    """Return which of an image's bands are red, green, blue and alpha, counted from 0."""
    alpha = [meanings.index("alpha")] if "alpha" in meanings else []
    if set(_RGB) <= set(meanings):
        return [*map(meanings.index, _RGB), *alpha]
    others = [i for i, meaning in enumerate(meanings) if meaning in ("gray", "undefined")]
    if len(others) + len(alpha) == len(meanings) and len(meanings) in (3, 4) and len(others) > 2:
        return others[:3] + alpha
    raise ValueError(
        f"{name} has {len(meanings)} bands ({', '.join(meanings)}), which make no RGB image; "
        "take one band, or convert it, as with gdal_translate"
    )
