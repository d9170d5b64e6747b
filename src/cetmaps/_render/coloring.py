"""The painter of coloured pictures: colour, then modulation, then shade."""

from collections.abc import Mapping

import numpy as np
from matplotlib.colors import Normalize

from .._catalog.lookup import as_cmap
from .._grids.branchless import as_words, clear_missing
from .._grids.stack import Grids
from .._grids.windows import Layer, Window
from .._messages import check_choice
from .._tiles.survey import Need, Survey
from .._types import Array, ColormapLike, Toward
from ..color._spaces import to_bytes
from .lookup import Scale, autoscale, need_of
from .shading import Shading

_ROUNDING = 1e-5
_LARGEST_TABLE = 1026  # colours; times 256 shades it still fits the cache
_CLEAR = np.zeros(4, np.uint8)
_SHADES = np.linspace([0, 0, 0, 1], 1, 256, dtype=np.float32).ravel()


class Coloring:
    """Paints the layer ``drape``, or else the first, faded and shaded as the inputs say."""

    channels: tuple[int, ...] = (4,)

    def __init__(
        self,
        grids: Grids,
        cmap: ColormapLike,
        norm: Normalize | None = None,
        *,
        toward: Toward = "black",
        shading: Shading | None = None,
        bytes: bool = False,
    ) -> None:
        check_choice("toward", toward, ["black", "white"])
        self.dtype: type = np.uint8 if bytes else np.float32
        self.source = "drape" if "drape" in grids.layers else grids.name
        self.shading = shading
        self.needs = dict.fromkeys(grids.layers, Need.RANGE) | (shading.needs if shading else {})

        values = grids.layers[self.source].values
        self.scale = None
        if len(values.shape) == 2:
            self.scale = Scale(as_cmap(cmap), norm, values.dtype)
            self.needs[self.source] |= need_of(self.scale.norm)
        elif norm is not None:
            raise ValueError("drape is a finished image, so norm would do nothing; leave it out")
        self._image_white = 1 if values.dtype.kind in "bf" else 255

        default = self.source if values.dtype.kind == "c" else None
        self._amplitude = "amplitude" if "amplitude" in grids.layers else default
        self._loudest = 1.0
        self._has_coherence = "coherence" in grids.layers
        modulated = self._amplitude is not None or self._has_coherence
        self._whiten = modulated and toward == "white"
        self._table = self._color_table(darkened=modulated or shading is not None)

    def fit(self, surveys: Mapping[str, Survey]) -> None:
        """Scale the norm and the amplitude, and check the inputs' ranges."""
        if self.shading:
            self.shading.fit(surveys)
        if self.scale:
            autoscale(self.scale.norm, surveys[self.source])
        else:
            remedy = "an image is float in 0..1, or integer in 0..255"
            _check_range("drape", surveys["drape"], self._image_white, remedy)
        if self._amplitude:
            amplitude = surveys[self._amplitude]
            if amplitude.low < 0:
                raise ValueError(
                    f"amplitude must not be negative, but reaches {amplitude.low:g}; "
                    "pass its abs, or convert it from decibels"
                )
            self._loudest = amplitude.high if amplitude.high > 0 else 1.0
        if self._has_coherence:
            coherence = surveys["coherence"]
            remedy = f"divide it by {coherence.high:g}, or pass it as amplitude="
            _check_range(
                "coherence", coherence, 1, remedy if coherence.low >= 0 else "mask or clip it"
            )

    def paint(self, layers: Mapping[str, Layer], window: Window, out: Array) -> None:
        """Fill `out` with RGBA pixels."""
        values = layers[self.source].read(window)
        weight = self.weight(layers, window)
        if self.scale and self._table.dtype == np.uint32:
            gain = self._gain(layers, window, weight, 255)
            self._look_up(self.scale.index(values), gain, out)
            if not (self.shading and self.source == "z"):  # else the shade was missing too
                clear_missing(out, values)
            return

        whitening, darkening = (weight, None) if self._whiten else (None, weight)
        gain = self._gain(layers, window, darkening, 1)
        if self.scale:
            index, direct = self.scale.index(values), out if out.dtype == np.float32 else None
            rgba = self._table.take(index.astype(np.int32), axis=0, out=direct, mode="clip")
            sources = [values, index]
        else:
            rgba = np.ones(out.shape, np.float32)
            np.divide(values, self._image_white, out=rgba[..., : values.shape[2]])
            rgba.clip(0, 1, out=rgba)
            sources = [values.sum(axis=2)]
        _fade_and_store(rgba, whitening, gain, out)
        clear_missing(out, *sources, whitening, gain)

    def weight(self, layers: Mapping[str, Layer], window: Window) -> Array | None:
        """Return relative amplitude times coherence, or None if there is neither."""
        factors = []
        if self._amplitude:
            factors.append(np.abs(layers[self._amplitude].read(window)) / self._loudest)
        if self._has_coherence:
            coherence = layers["coherence"].read(window)
            factors.append(np.abs(coherence) if coherence.dtype.kind == "c" else coherence)
        weight = None
        for factor in factors:
            factor = factor.clip(0, 1) + 0 * factor  # the second term turns infinity into NaN
            weight = factor if weight is None else weight * factor
        return None if weight is None else weight.astype(np.float32, copy=False)

    def _gain(
        self, layers: Mapping[str, Layer], window: Window, weight: Array | None, white: int
    ) -> Array | None:
        """Return shade times weight, from 0 to `white`, or None if there is neither."""
        if self.shading is None:
            return None if weight is None else weight * white
        shade = np.empty([len(span) for span in window], np.float32)
        self.shading.paint(layers, window, shade, white)
        return shade if weight is None else shade * weight

    def _look_up(self, index: Array, gain: Array | None, out: Array) -> None:
        """Take finished pixels from the table, which has a transparent one at each end."""
        if gain is not None:
            index *= 256
            index += gain
        index += 1.5
        # Whichever end NaN is cast to on this processor, it is transparent.
        self._table.take(index.astype(np.int32), out=as_words(out), mode="clip")

    def _color_table(self, darkened: bool) -> Array:
        """Return float colours or, if they will do, finished pixels for each colour and shade."""
        colors = (self.scale.colors if self.scale else np.empty((0, 4))).astype(np.float32)
        if self.dtype is np.float32 or self._whiten or len(colors) > _LARGEST_TABLE:
            return colors
        pixels = np.tile(colors, 256) * _SHADES if darkened else colors
        return np.concatenate([_CLEAR, to_bytes(pixels).ravel(), _CLEAR]).view(np.uint32)


def _fade_and_store(rgba: Array, whitening: Array | None, gain: Array | None, out: Array) -> None:
    # Channel by channel, because NumPy broadcasts slowly along a last axis this short.
    for channel in np.moveaxis(rgba, -1, 0)[:3]:
        if whitening is not None:
            channel[...] = 1 - (1 - channel) * whitening
        if gain is not None:
            channel *= gain
    if rgba is not out:
        out[...] = to_bytes(rgba) if out.dtype == np.uint8 else rgba


def _check_range(name: str, survey: Survey, top: float, remedy: str) -> None:
    if survey.low < -_ROUNDING or survey.high > top + _ROUNDING:
        reached = survey.low if survey.low < -_ROUNDING else survey.high
        raise ValueError(f"{name} must lie in 0..{top}, but reaches {reached:g}; {remedy}")
