"""The image artists in figures that release 0.1.0 pickled. Keep their attributes."""

from typing import Any

import numpy as np
from matplotlib.image import AxesImage

from .._base.types import Array, Toward
from .._pipeline.images import colorize


class _Composed(AxesImage):
    _A: Any

    def set_data(self, A: Any) -> None:
        """Refuse new data, which would be drawn with the old data's shading or read-out."""
        raise NotImplementedError(
            "this image is made from several layers, so its data cannot be replaced; "
            "remove() it and draw the new data"
        )


class ShadedImage(_Composed):
    """An image of values that is faded and shaded after it is coloured."""

    __module__ = "cetmaps.plot._artists"
    weight: Array | None
    light: Array | None
    toward: Toward

    def make_image(self, *args: Any, **kwargs: Any) -> Any:
        """Resample the finished colours, so that no value is ever interpolated."""
        # matplotlib has no hook between colouring and resampling, and set_data would mark the
        # figure stale while it is drawn. So the private array is swapped for this one call.
        values: Any = self.get_array()
        rgba = colorize(values, self.cmap, self.norm, coherence=self.weight, toward=self.toward)  # type: ignore[arg-type]
        if self.light is not None:
            rgba[..., :3] *= self.light[..., None]
        self._A = np.ma.asarray(rgba)
        try:
            return super().make_image(*args, **kwargs)
        finally:
            self._A = values


class TernaryImage(_Composed):
    """A ternary image whose cursor shows the three bands' values."""

    __module__ = "cetmaps.plot._artists"
    bands: Array

    def get_cursor_data(self, event: Any) -> Any:
        """Return the values of the three bands under the cursor."""
        pixels, self._A = self._A, self.bands
        try:
            return super().get_cursor_data(event)
        finally:
            self._A = pixels

    def format_cursor_data(self, data: Any) -> str:
        """Write the values with more digits than matplotlib gives a colour."""
        return "[]" if data is None else f"[{', '.join(f'{value:.6g}' for value in data)}]"


CLASSES = {
    f"{artist.__module__}.{artist.__name__}": artist for artist in (ShadedImage, TernaryImage)
}
