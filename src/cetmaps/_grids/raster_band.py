"""A band of an open raster, as a grid that stays on disk."""

from typing import Any

import numpy as np

from .stack import Windowed


class Band(Windowed):
    """One band of an open raster, or its three or four of colour, with north up."""

    def __init__(self, dataset: Any, indexes: int | list[int]) -> None:
        self.dataset, self._indexes = dataset, indexes
        transform = dataset.transform
        if transform.b or transform.d:
            raise ValueError(f"{dataset.name} is rotated; make it north-up first, as with gdalwarp")
        self.flips = transform.e > 0 and not transform.is_identity, transform.a < 0
        first = np.ravel(indexes)[0] - 1
        self._scale, self._offset = dataset.scales[first], dataset.offsets[first]
        stored = np.dtype(dataset.dtypes[first].replace("complex_int16", "complex64"))
        self.dtype = (
            stored if (self._scale, self._offset) == (1, 0) else np.result_type(stored, float)
        )
        self.shape = (*dataset.shape, *np.shape(indexes))

    def __getitem__(self, slices: tuple[slice, slice]) -> Any:
        window = []
        for part, length, flipped in zip(slices, self.shape, self.flips, strict=False):
            start, stop, _ = part.indices(length)
            window.append((length - stop, length - start) if flipped else (start, stop))
        values = self.dataset.read(self._indexes, window=tuple(window), masked=True)
        if (self._scale, self._offset) != (1, 0):
            values = values.astype(self.dtype) * self._scale + self._offset
        if values.ndim == 3:
            values = values.transpose(1, 2, 0)
        return values[:: -1 if self.flips[0] else 1, :: -1 if self.flips[1] else 1]

    @property
    def transform(self) -> Any:
        """The georeference of the north-up band."""
        transform, (rows, columns) = self.dataset.transform, self.dataset.shape
        down, across = self.flips
        return type(transform)(
            abs(transform.a), 0, transform.c + across * columns * transform.a,
            0, -transform.e if down else transform.e, transform.f + down * rows * transform.e,
        )  # fmt: skip
