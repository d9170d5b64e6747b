"""Split a DataArray into the steps of its sliders."""

import copy
import html
import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .._base.messages import require
from .._choice.bands import series_dims
from .._choice.panels import with_axes
from .._choice.request import Kind
from .._raster import sources
from .._raster.labels import in_words, panel_titles
from .._raster.windows import is_a

_hv = require("holoviews", "holoviews")
_MOST_READ = 100  # steps in memory that all count for the scale, as the panels of a figure do
_SAMPLED_CELLS, _SAMPLED_STEPS = 2**25, (3, 16)  # a longer or a lazy series is sampled so far
_GOLDEN_RATIO = 0.6180339887  # its multiples fall in step with no season


class Series(Sequence[Any]):
    """The field at each setting of the sliders, cut out on demand. Without sliders there is one.

    Attributes
    ----------
    dimensions
        The HoloViews dimension of each slider.
    names
        For each slider, the text of each of its settings.
    """

    def __init__(self, data: Any, kind: Kind | None, x: Any, y: Any) -> None:
        data, self._axes = with_axes(data, x, y), (x, y)
        array: Any = data if is_a(data, "xarray", "DataArray") else None
        if sources.is_file(data) and getattr(data, "band", None) is None:
            array = sources.as_dataarray(data)
        self.dims = [] if array is None else series_dims(array, kind)
        self._data: Any = array if self.dims else data
        self.shape = [self._data.sizes[dim] for dim in self.dims]
        self.names = [
            [title.rpartition(" = ")[2] for title in panel_titles(self._data[dim])]
            for dim in self.dims
        ]
        self.dimensions = [
            _slider(self._data[dim], names)
            for dim, names in zip(self.dims, self.names, strict=True)
        ]

    def __len__(self) -> int:
        return math.prod(self.shape)

    def __getitem__(self, index: Any) -> Any:
        at = dict(zip(self.dims, self.settings(index), strict=True))
        if is_a(self._data, "xarray", "DataArray") and set(at) & set(self._data.dims):
            return self._data.isel(at, missing_dims="ignore")
        return self._data

    def settings(self, index: int) -> list[int]:
        """Return the position of each slider at a step."""
        return [int(at) for at in np.unravel_index(range(len(self))[index], self.shape)]

    def index_of(self, key: Sequence[Any]) -> int | None:
        """Return the step at which the sliders have some values, or None if there is none.

        In a layout, a slider has the settings of all panels.
        """
        if any(not d.values.count(value) for d, value in zip(self.dimensions, key, strict=True)):
            return None
        settings = [d.values.index(value) for d, value in zip(self.dimensions, key, strict=True)]
        return int(np.ravel_multi_index(settings, self.shape)) if settings else 0

    def split(self, argument: Any) -> "Series":
        """Return an argument for each step: its slice, if it has the dimensions, or itself."""
        if self.dims and (array := sources.as_dataarray(argument)) is not None:
            argument = array
        other = copy.copy(self)
        other._data = with_axes(argument, *self._axes, optional=True)
        return other

    def sampled(self) -> list[int] | None:
        """Return the steps whose values choose the scale, or None if all do."""
        if len(self) == 1:
            return None
        array = self._data
        is_lazy = not array.variable._in_memory  # xarray has no public test of a lazy file
        count = int(np.clip(_SAMPLED_CELLS * len(self) // array.size, *_SAMPLED_STEPS))
        if len(self) <= (count if is_lazy else _MOST_READ):
            return None
        chosen = {
            len(self) - 1,
            *(np.arange(count - 1) * _GOLDEN_RATIO % 1 * len(self)).astype(int),
        }
        if not is_lazy and array.dtype.kind in "iuf":  # then the scale can hold every value
            field = [dim for dim in array.dims if dim not in self.dims]
            for sign, extremes in (-1, array.min(field)), (1, array.max(field)):
                found = sign * extremes.transpose(*self.dims).values.astype(float)
                chosen.add(np.nan_to_num(found, nan=-np.inf).argmax())
        return sorted(map(int, chosen))


def _slider(coordinate: Any, names: list[str]) -> Any:
    """Return the dimension of a slider. It has the coordinate's own values where HoloViews can."""
    values = coordinate.values
    is_usable = values.dtype.kind in "iufMU" and not coordinate.isnull().any()
    if not is_usable or len(np.unique(values)) < len(values):
        values = np.arange(len(values))
    settings = list(values) if values.dtype.kind == "M" else values.tolist()
    # Panel takes the texts of a slider for HTML.
    texts = [html.escape(name, quote=False) for name in names]
    label = html.escape(in_words(coordinate.name), quote=False)
    write = partial(_text_of, dict(zip(settings, texts, strict=True)))
    dimension = _hv.Dimension(str(coordinate.name), label=label, value_format=write)
    dimension.values = _Settings(settings)
    return dimension


class _Settings(list[Any]):
    """The settings of a slider, which admit those of other panels.

    HoloViews drops a frame whose setting is not in this list, and leaves the last one showing.
    """

    def __contains__(self, value: object) -> bool:
        return True


def _text_of(texts: dict[Any, str], value: Any) -> str:
    """Return the text of a slider's setting."""
    return texts.get(value, str(value))
