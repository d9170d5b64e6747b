"""Open rasters with GDAL, and give their bands as arrays that stay on disk."""

import os
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

import numpy as np

from .._base.messages import require
from .._base.types import Array
from .windows import Window, Windowed, is_dask

_CACHE_BYTES = 64 * 2**20  # GDAL's default, 5% of the machine's memory, would hold whole files
_RGB = ["red", "green", "blue"]
# GDAL's numbers for the type and the use of a column in a raster attribute table.
_TEXT_COLUMN, _NAME_COLUMN, _VALUE_COLUMN = "2", "2", "5"


class UnreadableError(OSError, ValueError):
    """A file cannot be read as a grid.

    It is an OSError as rasterio's errors are, and a ValueError as our other refusals are.
    """


def damaged(path: str, error: Exception) -> UnreadableError:
    """Return the error for a file that opens, but whose cells cannot be read."""
    return UnreadableError(
        f"cannot read the cells of {path}: it is damaged or cut short, or a file that it refers "
        f"to is missing; copy or make it again ({_root_cause(error)})"
    )


@contextmanager
def gdal() -> Iterator[Any]:
    """Yield rasterio, with a small cache, and without the shortcut that misses a PNG's lost end."""
    rasterio = require("rasterio", "rasterio")
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES, GDAL_PNG_WHOLE_IMAGE_OPTIM="NO"):
        yield rasterio


def open_raster(path: str | os.PathLike[str], *args: Any, **kwargs: Any) -> Any:
    """Open a raster, without rasterio's warning if it has no georeference."""
    with gdal() as rasterio, warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        return rasterio.open(path, *args, **kwargs)


class File:
    """A raster that is open while anything refers to it. A pickle holds its path."""

    def __init__(self, path: str, options: Mapping[str, Any] | None = None) -> None:
        self.path = os.path.abspath(path) if os.path.exists(path) else path
        self.options, self.lock = options, threading.Lock()
        with gdal() as rasterio:
            try:
                self.dataset = open_raster(path, **options or {})
            except rasterio.errors.RasterioError as error:
                cause = _root_cause(error)
                raise UnreadableError(f"{_why_not_opened(path, cause)} (GDAL: {cause})") from None

    def __reduce__(self) -> tuple[Any, ...]:  # Dask sends files to its workers
        return File, (self.path, self.options)

    @contextmanager
    def reading(self) -> Iterator[Any]:
        """Yield the dataset to one thread at a time, and explain any failure to read it."""
        with self.lock, gdal() as rasterio:
            try:
                yield self.dataset
            except rasterio.errors.RasterioError as error:
                raise damaged(self.path, error) from None

    def color_table(self, band: int) -> Array | None:
        """Return the RGBA bytes for each value of a paletted band, and a transparent last row."""
        if self.dataset.colorinterp[band - 1].name != "palette":
            return None
        try:
            entries = self.dataset.colormap(band)
        except ValueError:  # the band is marked as paletted, but has no table
            return None
        table = np.zeros((max(entries) + 2, 4), np.uint8)
        table[list(entries)] = list(entries.values())
        if (nodata := self.dataset.nodatavals[band - 1]) in entries:
            table[int(nodata)] = 0
        return table

    def legend(self, band: int) -> dict[str, Any]:
        """Return a band's colour table, and the names of its classes in CF's attributes."""
        attrs: dict[str, Any] = {}
        if (colors := self.color_table(band)) is not None:
            attrs["color_table"] = colors
        if "int" in self.dataset.dtypes[band - 1] and (names := self._class_names(band)):
            attrs |= {"flag_values": tuple(names), "flag_meanings": tuple(names.values())}
        return attrs

    def _class_names(self, band: int) -> dict[int, str]:
        """Return a band's category names, or those in its attribute table.

        rasterio has no call for either, but GDAL copies both into a virtual raster.
        """
        if self.dataset.driver == "GTiff" and len(self.dataset.files) == 1:
            return {}  # GDAL keeps a GeoTIFF's in a sidecar file
        with self.lock, gdal() as rasterio, rasterio.MemoryFile(ext=".vrt") as virtual:
            require("rasterio.shutil", "rasterio").copy(self.dataset, virtual.name, driver="VRT")
            text = virtual.read().decode(errors="replace")
        element = ElementTree.fromstring(text).find(f"VRTRasterBand[@band='{band}']")
        if element is None:
            return {}
        names = dict(enumerate(category.text for category in element.iter("Category")))
        if not names and (table := element.find("GDALRasterAttributeTable")) is not None:
            names = _names_in_table(table)
        return {code: name.strip() for code, name in names.items() if name and name.strip()}


class Band(Windowed):
    """One band of a raster, or the bands of an image. The nodata value is left to the encoding."""

    def __init__(self, file: File, indexes: int | list[int], colors: Array | None = None) -> None:
        self.file, self.indexes, self.colors = file, indexes, colors
        first, dataset = int(np.ravel(indexes)[0]), file.dataset
        self.dtype = np.dtype(dataset.dtypes[first - 1].replace("complex_int16", "complex64"))
        self.shape = (*dataset.shape, *np.shape(indexes))
        flags = {flag.name for flag in dataset.mask_flag_enums[first - 1]}
        self._mask = first if "per_dataset" in flags and "alpha" not in flags else None
        # GDAL makes a mask only of an alpha band of integers, in a file without a nodata value.
        alphas = [i for i, use in enumerate(dataset.colorinterp, 1) if use.name == "alpha"]
        self._alpha = next((i for i in alphas if i not in np.ravel(indexes)), None)
        if colors is not None:
            self.dtype, self.shape = colors.dtype, (*self.shape, 4)

    def read(self, window: Window) -> Array:
        """Return a window, masked by the raster's mask or alpha band."""
        spans = tuple((span.start, span.stop) for span in window)
        with self.file.reading() as dataset:
            values: Array = dataset.read(self.indexes, window=spans)
            known = dataset.read_masks(self._mask, window=spans) if self._mask else None
            if self._alpha:
                opaque = dataset.read(self._alpha, window=spans) > 0
                known = opaque if known is None else known * opaque
        if values.ndim == 3:
            values = values.transpose(1, 2, 0)
        if self.colors is not None:
            values = paletted_rgba(values, self.colors)
        if known is None or known.all():
            return values
        missing = known == 0 if values.ndim == 2 else np.dstack([known == 0] * values.shape[2])
        return np.ma.array(values, mask=missing)


def paletted_rgba(indices: Any, colors: Array) -> Any:
    """Look a paletted band up in its colour table, whose last row is for unknown values."""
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
        f"{name} has {len(meanings)} bands ({', '.join(meanings)}), which do not make an RGB "
        "image; take one band, or convert it with gdal_translate"
    )


def _names_in_table(table: ElementTree.Element) -> dict[int, str | None]:
    """Return the class names in a raster attribute table, by their codes."""
    columns = table.findall("FieldDefn")
    uses = [column.findtext("Usage") for column in columns]
    titles = [str(column.findtext("Name")).lower() for column in columns]
    texts = [i for i, column in enumerate(columns) if column.findtext("Type") == _TEXT_COLUMN]
    if not texts:
        return {}
    name = uses.index(_NAME_COLUMN) if _NAME_COLUMN in uses else texts[0]
    values = [i for i, use in enumerate(uses) if use == _VALUE_COLUMN or titles[i] == "value"]
    first, step = float(table.get("Row0Min", 0)), float(table.get("BinSize", 1))
    names = {}
    for number, row in enumerate(table.findall("Row")):
        code = float(row[values[0]].text or 0) if values else first + number * step
        names[int(code)] = row[name].text
    return names


def _root_cause(error: BaseException) -> str:
    """Return GDAL's own words, which rasterio keeps at the end of a chain of errors."""
    while error.__cause__ is not None:
        error = error.__cause__
    return str(error).strip()


def _why_not_opened(path: str, cause: str) -> str:
    """Say in plain words why GDAL cannot open a path, and what would work."""
    if os.path.isdir(path):
        return f"{path} is a folder; name a raster in it"
    if not os.path.exists(path):
        return f"cannot open {path}; check the file's path, and the name of the part inside it"
    if not os.access(path, os.R_OK):
        return f"you have no permission to read {path}"
    if not os.path.getsize(path):
        return f"{path} is empty; copy or make it again"
    if path.lower().endswith((".zip", ".gz", ".tar", ".tgz")):
        return f"{path} is an archive; unpack it, or name a raster in it as /vsizip/a.zip/dem.tif"
    if "not recognized" in cause:
        return (
            f"{path} is not in a format that GDAL reads as a raster; save the grid as GeoTIFF, "
            "netCDF, an ESRI ASCII grid or .npy"
        )
    return f"cannot open {path}: it is damaged or cut short; copy or make it again"
