"""Split a DataArray into the panels of a figure, along one or two of its dimensions."""

import math
from typing import Any

import numpy as np

from .._base.messages import check_count
from .._raster import sources
from .._raster.labels import panel_titles
from .._raster.windows import is_a

_MOST_PANELS = 100  # more are too small to read, and take minutes to lay out


class Facets:
    """The panels of a figure, in reading order. Without `col` and `row` there is one.

    Attributes
    ----------
    shape
        The number of rows and of columns. The last row may not be full.
    panels
        The data of each panel.
    titles, row_titles
        A title for each panel, and one for each row if both `col` and `row` are given.
    """

    def __init__(
        self, data: Any, col: Any = None, row: Any = None, col_wrap: int | None = None
    ) -> None:
        self.dims = [dim for dim in (row, col) if dim is not None]
        self.shape, self.panels, self.titles = (1, 1), [data], [""]
        self.row_titles: list[str] = []
        if col_wrap is not None and len(self.dims) != 1:
            raise ValueError("col_wrap wraps the panels of col= or of row=; give exactly one")
        if not self.dims:
            return
        data = _with_dims(data, self.dims)
        sizes = [data.sizes[dim] for dim in self.dims]
        count = math.prod(sizes)
        if not 0 < count <= _MOST_PANELS:
            raise ValueError(
                f"facets need 1 to {_MOST_PANELS} panels, but there would be {count}; "
                f"select some first, as in .isel({self.dims[0]}=slice(0, 12))"
            )
        self._indexers = [dict(zip(self.dims, at, strict=True)) for at in np.ndindex(*sizes)]
        self.panels = [data.isel(at) for at in self._indexers]
        self.titles = panel_titles(data[self.dims[-1]])
        if len(self.dims) == 2:
            self.shape, self.row_titles = (sizes[0], sizes[1]), panel_titles(data[row])
            self.titles += [""] * (count - sizes[1])
        elif col_wrap is not None:
            columns = min(check_count("col_wrap", col_wrap, 1), count)
            self.shape = math.ceil(count / columns), columns
        else:
            self.shape = (1, count) if row is None else (count, 1)

    @classmethod
    def titled(cls, titles: list[str], columns: int) -> "Facets":
        """Return a panel without data for each title, in so many columns."""
        facets = cls(None)
        facets.panels, facets.titles = [None] * len(titles), titles
        facets.shape = math.ceil(len(titles) / columns), columns
        return facets

    @property
    def several(self) -> bool:
        """Whether this is a figure of panels, even if a dimension has only one step."""
        return bool(self.dims) or len(self.panels) > 1

    def split(self, argument: Any) -> list[Any]:
        """Return an argument for each panel: its slice, if it has the dimensions, or itself."""
        if is_a(argument, "xarray", "DataArray") and set(self.dims) & set(argument.dims):
            return [argument.isel(at, missing_dims="ignore") for at in self._indexers]
        return [argument] * len(self.panels)

    def result(self, images: list[Any]) -> Any:
        """Return the one image, or all in an array of `shape`, with None for each empty place."""
        if not self.several:
            return images[0]
        array = np.full(self.shape, None, object)
        for index, image in enumerate(images):
            array.flat[index] = image
        return array


def _with_dims(data: Any, dims: list[Any]) -> Any:
    """Return the data as a DataArray, and check that it has the dimensions."""
    array = data if is_a(data, "xarray", "DataArray") else sources.as_dataarray(data)
    if array is None:
        raise TypeError(
            "col and row name dimensions, so data must be a DataArray or a netCDF file, "
            f"but is a {type(data).__name__}"
        )
    if len(set(dims)) < len(dims) or not set(dims) <= set(array.dims):
        raise ValueError(
            f"col and row must each name one of the dimensions {list(array.dims)}, but name {dims}"
        )
    return array
