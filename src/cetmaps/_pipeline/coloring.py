"""The painter of coloured pictures: colour, then modulation, then shade."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.colors import Colormap, Normalize

from .._branchless import as_words, clear_missing
from .._catalog.lookup import as_cmap
from .._kernels import tones
from .._messages import check_choice, check_number
from .._norms.base import percentiles
from .._raster.stack import Stack
from .._raster.windows import Layer, Window
from .._types import Array, ColormapLike, Robust, Toward
from ..color import lab_to_srgb, srgb_to_lab
from ..color._spaces import to_bytes
from .options import Options
from .scaling import Scale, autoscale, need_of
from .shading import Shading
from .statistics import Need, Survey, check_range

_LARGEST_TABLE = {"deep": 1026, "bright": 4098}  # colours; the deep one still fits the cache
_CLEAR = np.zeros(4, np.uint8)
_GROUND_LIGHTNESS = 65, 80


@dataclass(frozen=True)
class Colors(Options):
    """How values are coloured and faded; see `colorize`."""

    cmap: ColormapLike
    norm: Normalize | None = None
    vmin: float | None = None
    vmax: float | None = None
    robust: Robust = False
    toward: Toward = "black"
    amplitude_limits: tuple[float | None, float | None] | None = None

    def __post_init__(self) -> None:
        check_choice("toward", self.toward, ["black", "white", "terrain"])
        self._settle("robust", percentiles(self.robust))
        limits: Any = (None, None) if self.amplitude_limits is None else self.amplitude_limits
        if np.shape(limits) != (2,):
            raise TypeError(f"amplitude_limits must be (low, high), but is {limits!r}")
        pairs = {"vmin and vmax": (self.vmin, self.vmax), "amplitude_limits": limits}
        for name, pair in pairs.items():
            given = [check_number(name, limit) for limit in pair if limit is not None]
            if len(given) == 2 and given[0] > given[1]:
                raise ValueError(f"{name} must rise, but are {given[0]:g} and {given[1]:g}")


class Coloring:
    """Paints the layer ``drape``, or else the first, faded and shaded as the inputs say."""

    channels: tuple[int, ...] = (4,)

    def __init__(
        self,
        stack: Stack,
        colors: Colors,
        shading: Shading | None = None,
        bytes: bool = False,
        exact: bool = False,
    ) -> None:
        self.dtype: type = np.uint8 if bytes else np.float32
        self._exact = exact  # else bytes come from a table of 256 shades, within one level
        self.source, self.colors, self.shading = stack.colored, colors, shading
        self.needs = dict.fromkeys(stack.layers, Need.RANGE) | (shading.needs if shading else {})
        if colors.toward == "terrain" and shading is None:
            raise ValueError('toward="terrain" needs relief; here it can be "black" or "white"')

        layer = stack.layers[self.source]
        self._values_dtype = layer.dtype
        self._image_white = 1 if layer.dtype.kind in "bf" else 255
        default = self.source if layer.dtype.kind == "c" else None
        self._amplitude = "amplitude" if "amplitude" in stack.layers else default
        self._loudness = 0.0, 1.0
        if colors.amplitude_limits is not None and self._amplitude is None:
            raise ValueError("amplitude_limits needs an amplitude, or complex data")
        self._has_coherence = "coherence" in stack.layers
        self.modulated = self._amplitude is not None or self._has_coherence

        self.scale: Scale | None = None
        if len(layer.values.shape) == 2:
            self.scale = Scale(as_cmap(colors.cmap), colors.norm, layer.dtype)
            self.scale.limit(colors.vmin, colors.vmax)
            self.needs[self.source] |= need_of(self.scale.norm, bool(colors.robust))
        elif colors.robust or (colors.norm, colors.vmin, colors.vmax) != (None,) * 3:
            raise ValueError(
                "drape is a finished image, so limits or a norm would do nothing; leave them out"
            )
        self._make_tables()

    def __getstate__(self) -> dict[str, Any]:
        # The shaded tables are large, and quick to make again.
        return vars(self) | {"_lit": None, "_pixels": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._make_tables()

    def changed(self, cmap: Colormap, norm: Normalize) -> "Coloring":
        """Return this painter, fitted as it is, with another map and norm."""
        other = object.__new__(Coloring)  # copy.copy would make the old tables again
        vars(other).update(vars(self))
        other.scale = self.scale and Scale(cmap, norm, self._values_dtype)
        other._make_tables()
        return other

    def fit(self, surveys: Mapping[str, Survey]) -> None:
        """Scale the norm and the amplitude, and check the inputs' ranges."""
        if self.shading:
            self.shading.fit(surveys)
        if self.scale:
            autoscale(
                self.scale.norm, surveys[self.source], percentiles(self.colors.robust or None)
            )
        else:
            remedy = "an image is float in 0..1, or integer in 0..255"
            check_range("drape", surveys["drape"], self._image_white, remedy)
        if self._amplitude:
            amplitude = surveys[self._amplitude]
            low, high = (None, None) if (pair := self.colors.amplitude_limits) is None else pair
            if amplitude.low < 0 and low is None:
                raise ValueError(
                    f"amplitude must not be negative, but reaches {amplitude.low:g}; "
                    "pass its abs, or give amplitude_limits if it is in decibels"
                )
            span = (amplitude.high if high is None else high) - (low or 0)
            self._loudness = float(low or 0), float(span) if span > 0 else 1.0
        if self._has_coherence:
            coherence = surveys["coherence"]
            remedy = f"divide it by {coherence.high:g}, or pass it as amplitude="
            check_range(
                "coherence", coherence, 1, remedy if coherence.low >= 0 else "mask or clip it"
            )

    def paint(self, layers: Mapping[str, Layer], window: Window, out: Array) -> None:
        """Fill `out` with RGBA pixels."""
        shade = None
        if self.shading:
            shade = np.empty([len(span) for span in window], np.float32)
            self.shading.paint(layers, window, shade, self.white)
        values = layers[self.source].read(window)
        self.finish(values, self.weight(layers, window), shade, out)

    @property
    def fading(self) -> tuple[str, tuple[float, float]]:
        """What the weight is, and its values at no weight and at full weight."""
        if self._has_coherence:
            return "amplitude × coherence" if self._amplitude else "coherence", (0, 1)
        return "amplitude", (self._loudness[0], sum(self._loudness))

    @property
    def white(self) -> int:
        """The shade that `finish` takes for the lightest."""
        return 255 if self._pixels is not None or self._tone == "bright" else 1

    def finish(self, values: Array, weight: Array | None, shade: Array | None, out: Array) -> None:
        """Fill `out` from values, weights and shades."""
        if self.scale and self._pixels is not None:
            gain = shade if weight is None else weight * (255 if shade is None else shade)
            self._look_up(self.scale.index(values), gain, out)
            if not (self.shading and self.source == "z"):  # else the shade was missing too
                clear_missing(out, values)
            return

        toward, lit = self.colors.toward, self._tone == "bright"
        rgba, sources = self._colored(values, shade if lit else None, out)
        ground: Any = 1.0 if toward == "white" else 0.0
        if toward == "terrain":
            known = np.isfinite(sum(sources)) & (True if weight is None else np.isfinite(weight))
            weight = np.where(known, rgba[..., 3] * (1 if weight is None else weight), 0)
            np.nan_to_num(rgba, copy=False)[..., 3] = 1
            ground, sources = self._ground, []
        if lit and shade is not None and toward != "black" and weight is not None:
            grey = tones.table(np.array([[ground] * 3 + [1]]), "bright")[:, 0]
            ground = grey.take((shade + 0.5).astype(np.int32), mode="clip")
        gain = None if lit else shade
        if toward == "black" and weight is not None:
            gain, weight = weight if gain is None else gain * weight, None
        # Channel by channel, because NumPy broadcasts slowly along a last axis this short.
        for channel in np.moveaxis(rgba, -1, 0)[:3]:
            if weight is not None:
                channel[...] = ground - (ground - channel) * weight
            if gain is not None:
                channel *= gain
        if rgba is not out:
            out[...] = to_bytes(rgba) if out.dtype == np.uint8 else rgba
        first, *others = (
            a for a in (*sources, weight, gain, shade if lit else None) if a is not None
        )
        clear_missing(out, first, *others)

    def weight(self, layers: Mapping[str, Layer], window: Window) -> Array | None:
        """Return relative amplitude times coherence, or None if there is neither."""
        factors = []
        if self._amplitude:
            amplitude, (low, span) = layers[self._amplitude].read(window), self._loudness
            amplitude = np.abs(amplitude) if amplitude.dtype.kind == "c" else amplitude
            factors.append((amplitude - low if low else amplitude) / span)
        if self._has_coherence:
            coherence = layers["coherence"].read(window)
            factors.append(np.abs(coherence) if coherence.dtype.kind == "c" else coherence)
        weight = None
        for factor in factors:
            factor = factor.clip(0, 1) + 0 * factor  # the second term turns infinity into NaN
            weight = factor if weight is None else weight * factor
        return None if weight is None else weight.astype(np.float32, copy=False)

    def _colored(self, values: Array, shade: Array | None, out: Array) -> tuple[Array, list[Array]]:
        """Return float RGBA, lit by any bright `shade`, and what is NaN where it is missing."""
        if self.scale:
            index, table = self.scale.index(values), self._table
            if shade is not None and self._lit is not None:
                index, table, shade = index * tones.SHADES + (shade + 0.5), self._lit, None
            direct = out if out.dtype == np.float32 else None
            rgba = table.take(index.astype(np.int32), axis=0, out=direct, mode="clip")
            sources = [values, index]
        else:
            rgba = np.ones(out.shape, np.float32)
            np.divide(values, self._image_white, out=rgba[..., : values.shape[2]])
            rgba.clip(0, 1, out=rgba)
            sources = [values.sum(axis=2)]
        if shade is not None:
            rgba[..., :3] = tones.brighten(rgba[..., :3], shade / 255)
        return rgba, sources

    def _look_up(self, index: Array, gain: Array | None, out: Array) -> None:
        """Take finished pixels from the table, which has a transparent one at each end."""
        assert self._pixels is not None
        if gain is not None:
            index *= tones.SHADES
            index += gain
        index += 1.5
        # Whichever end NaN is cast to on this processor, it is transparent.
        self._pixels.take(index.astype(np.int32), out=as_words(out), mode="clip")

    def _make_tables(self) -> None:
        """Keep float colours and, if they will do, finished pixels for each colour and shade."""
        self._tone = tone = self.shading.light.tone if self.shading else "deep"
        self._table = (self.scale.colors if self.scale else np.ones((1, 4))).astype(np.float32)
        small = self.scale is not None and len(self._table) <= _LARGEST_TABLE[tone]
        self._lit = tones.table(self._table, tone) if small and tone == "bright" else None
        toward = self.colors.toward
        if toward == "terrain":
            # As light as the map, so that a fade is not taken for shadow.
            lightness = np.clip(srgb_to_lab(self._table[:, :3])[:, 0].mean(), *_GROUND_LIGHTNESS)
            self._ground = float(lab_to_srgb([lightness, 0, 0])[1])
        blended = toward == "terrain" or (self.modulated and (toward == "white" or tone != "deep"))
        self._pixels: Array | None = None
        if small and self.dtype is np.uint8 and not (blended or self._exact):
            shaded = self.modulated or self.shading is not None
            pixels = to_bytes(tones.table(self._table, tone) if shaded else self._table)
            self._pixels = np.concatenate([_CLEAR, pixels.ravel(), _CLEAR]).view(np.uint32)
