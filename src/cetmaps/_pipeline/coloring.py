"""The kernel of coloured pictures: it colours values, fades them and then shades them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.colors import Colormap, Normalize

from .._base.branchless import as_words, zero_unless
from .._base.messages import warn
from .._base.types import Array, NormLike
from .._catalog.lookup import as_cmap
from .._kernels import tones
from .._kernels.lookup import color_table
from .._norms.diverging import DivergingNorm
from .._norms.fitting import as_norm, fit
from .._norms.traits import traits
from .._raster.grid import Layers
from .._raster.nodata import looks_like_nodata
from .._raster.stack import Stack
from .._raster.units import angle_factor
from .._raster.windows import Window
from ..color import lab_to_srgb, srgb_to_lab
from ..color._spaces import to_bytes
from .options import Colors
from .shading import Shading
from .statistics import RANGE, Statistics, check_range, needs_of

# The most colours that get a table of all their shades. The deep one still fits the cache.
_LARGEST_TABLE = {"deep": 1026, "bright": 4098, "even": 4098}
_SMALL = 2**18  # cells; one tile, so threads would not help
_GROUND_LIGHTNESS = 65, 80  # the range of L* for grey relief that looks neither shaded nor white
_GREY_LIGHTNESS = 60  # of toward="grey"; darker than the centre of a diverging map
# A hinge is this many times the map's next largest step, and changes red, green and blue by this
# much in sum. The seam of cmocean's diverging "delta" is 0.11, and our own coast is 1.2.
_HINGE_RATIO, _HINGE = 3, 0.4
_FEWEST_HINGED = 8  # entries; with fewer, a large step is only one between two classes


class Coloring:
    """Renders the layer ``drape``, or else the first layer, faded and shaded as the inputs say.

    The bright and the even tone take their colours from a table of 256 shades of each. So does
    the deep tone for bytes, within one level of the exact product, unless `exact` is set.

    Attributes
    ----------
    norm
        The norm in use, or None if the layer is a finished image.
    colors
        The options. After `fit`, they give other data the same scale.
    ground
        The sRGB value of the grey that weak data fades to, from 0 for black to 1 for white.
    table, index
        The colours, and the function that gives each value's row among them.
    """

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
        self.source, self.colors, self.shading, self._exact = stack.colored, colors, shading, exact
        self.needs = dict.fromkeys(stack.layers, RANGE) | (shading.needs if shading else {})
        if colors.toward == "terrain" and shading is None:
            raise ValueError('toward="terrain" needs relief; use "black", "white" or "grey"')

        layer = stack.layers[self.source]
        self._values_dtype, self._unit = layer.dtype, layer.unit
        self._image_white = 1 if self._values_dtype.kind in "bf" else 255
        modulus = self.source if self._values_dtype.kind == "c" else None
        self._amplitude = "amplitude" if "amplitude" in stack.layers else modulus
        self._amplitude_low, self._amplitude_span = 0.0, 1.0
        if colors.amplitude_limits is not None and self._amplitude is None:
            raise ValueError("amplitude_limits needs an amplitude, or complex data")
        self._has_coherence = "coherence" in stack.layers
        self.modulated = self._amplitude is not None or self._has_coherence

        self.norm: Normalize | None = None
        if layer.values.ndim == 2:
            self.cmap = as_cmap(colors.cmap)
            self.norm = norm_for(self.cmap, colors.norm, colors.vmin, colors.vmax)
            self.needs[self.source] |= needs_of(self.norm, bool(colors.robust))
        elif colors.robust or (colors.norm, colors.vmin, colors.vmax) != (None,) * 3:
            raise ValueError(
                f"{self.source} is a finished image, so limits or a norm would do nothing; "
                "leave them out"
            )
        self._make_tables()

    def __getstate__(self) -> dict[str, Any]:
        # Dask sends a kernel to its workers. The shaded tables are large, and quick to make again.
        return vars(self) | {"_lit": None, "_pixels": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._make_tables()

    @property
    def halo(self) -> int:
        """The number of cells around a tile that the shading needs."""
        return self.shading.halo if self.shading else 0

    def recolored(self, cmap: Colormap, norm: Normalize) -> "Coloring":
        """Return this kernel, fitted as it is, with another map and norm."""
        other = object.__new__(Coloring)  # copy.copy would make the old tables again
        colors = replace(self.colors, cmap=cmap, norm=norm, vmin=None, vmax=None)
        other.__setstate__(vars(self) | {"cmap": cmap, "norm": norm, "colors": colors})
        return other

    def fit(self, statistics: Mapping[str, Statistics]) -> None:
        """Scale the norm and the amplitude, and check the ranges of the inputs."""
        if self.shading:
            self.shading.fit(statistics)
        if self.norm:
            fit(self.norm, statistics[self.source].values, robust=self.colors.robust)
            self.colors = replace(self.colors, cmap=self.cmap, norm=self.norm, vmin=None, vmax=None)
        else:
            remedy = "an image is float in 0..1, or integer in 0..255"
            check_range(self.source, statistics[self.source], self._image_white, remedy)
        if self._amplitude:
            self._fit_amplitude(statistics[self._amplitude])
        if self._has_coherence:
            coherence = statistics["coherence"]
            divide = f"divide it by {coherence.high:g}, or pass it as amplitude="
            remedy = divide if coherence.low >= 0 else "mask or clip it"
            check_range("coherence", coherence, 1, remedy)

    def _fit_amplitude(self, amplitude: Statistics) -> None:
        """Choose the amplitudes that get no weight and full weight."""
        limits = self.colors.amplitude_limits
        low, high = (None, None) if limits is None else limits
        if amplitude.low < 0 and low is None:
            raise ValueError(
                f"amplitude must not be negative, but reaches {amplitude.low:g}; "
                "pass its abs, or give amplitude_limits if it is in decibels"
            )
        high = amplitude.high if high is None else high
        self._amplitude_low = float(low or 0)
        if high > self._amplitude_low:
            self._amplitude_span = float(high - self._amplitude_low)
            if amplitude.varies:
                self.colors = replace(self.colors, amplitude_limits=(low, high))

    def render(self, layers: Layers, window: Window, out: Array) -> None:
        """Fill `out` with RGBA pixels."""
        shade = None
        if self.shading:
            shade = np.empty([len(span) for span in window], np.float32)
            self.shading.render(layers, window, shade, self.white)
        self.finish(self.values(layers, window), self.weight(layers, window), shade, out)

    def values(self, layers: Layers, window: Window) -> Array:
        """Return the values that are coloured. Angles are in the unit of the norm's period."""
        values = layers[self.source].read(window)
        return values if self.unit_factor == 1 else values * np.float64(self.unit_factor)

    @property
    def fading(self) -> tuple[str, tuple[float, float]]:
        """What the weight is, and its values at no weight and at full weight."""
        if self._has_coherence:
            return "amplitude × coherence" if self._amplitude else "coherence", (0, 1)
        return "amplitude", (self._amplitude_low, self._amplitude_low + self._amplitude_span)

    @property
    def white(self) -> int:
        """The shade that `finish` takes for the lightest."""
        return 255 if self._pixels is not None or self._tone != "deep" else 1

    def finish(self, values: Array, weight: Array | None, shade: Array | None, out: Array) -> None:
        """Fill `out` from values, weights and shades."""
        self._blend(values, weight, shade, out)
        if self._terrain is not None and shade is not None:
            holes = (out[..., 3] == 0) & np.isfinite(shade)
            rows = (shade[holes] * (255 / self.white) + 0.5).astype(np.intp)
            out[holes] = self._terrain.take(rows, axis=0, mode="clip")

    def _blend(self, values: Array, weight: Array | None, shade: Array | None, out: Array) -> None:
        """Colour the values, fade them and shade them."""
        if self._pixels is not None:
            gain = shade if weight is None else weight * (255 if shade is None else shade)
            self._look_up(self.index(values), gain, out)
            if not (self.shading and self.source == "z"):  # else the shade was missing too
                clear_missing(out, values)
            return

        # The deep tone multiplies by the shade at the end. The others relight the colours first.
        relit, gain = (None, shade) if self._tone == "deep" else (shade, None)
        rgba, sources = self._colored(values, relit, out)
        if self.colors.toward == "terrain":
            # Missing and transparent cells fade to the terrain entirely, so none stay missing.
            weight = rgba[..., 3] * (1 if weight is None else weight)
            weight = np.where(np.isfinite(sum(sources) + weight), weight, 0)
            np.nan_to_num(rgba, copy=False)[..., 3] = 1
            sources = []
        if weight is not None and self.colors.toward == "black":
            gain = weight if gain is None else gain * weight
        elif weight is not None:
            ground = self._relit_ground(relit)
            for channel in _color_channels(rgba):
                channel[...] = ground - (ground - channel) * weight
        if gain is not None:
            for channel in _color_channels(rgba):
                channel *= gain
        if rgba is not out:
            out[...] = to_bytes(rgba) if out.dtype == np.uint8 else rgba
        clear_missing(out, *sources, weight, shade)

    def _relit_ground(self, shade: Array | None) -> Array | float:
        """Return the grey that weak data fades to, relit by any `shade`."""
        if shade is None:
            return self.ground
        greys = tones.table(np.array([[self.ground] * 3 + [1]]), self._tone)[:, 0]
        return greys.take((shade + 0.5).astype(np.int32), mode="clip")

    def weight(self, layers: Layers, window: Window) -> Array | None:
        """Return relative amplitude times coherence, or None if there is neither."""
        factors = []
        if self._amplitude:
            amplitude, low = layers[self._amplitude].read(window), self._amplitude_low
            amplitude = np.abs(amplitude) if amplitude.dtype.kind == "c" else amplitude
            factors.append((amplitude - low if low else amplitude) / self._amplitude_span)
        if self._has_coherence:
            coherence = layers["coherence"].read(window)
            factors.append(np.abs(coherence) if coherence.dtype.kind == "c" else coherence)
        weight = None
        for factor in factors:
            factor = factor.clip(0, 1) + 0 * factor  # the second term turns infinity into NaN
            weight = factor if weight is None else weight * factor
        return None if weight is None else weight.astype(np.float32, copy=False)

    def _colored(self, values: Array, shade: Array | None, out: Array) -> tuple[Array, list[Array]]:
        """Return float RGBA, relit by any `shade`, and what is NaN where it is missing."""
        if self.norm:
            index, table = self.index(values), self.table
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
            rgba[..., :3] = tones.relight(rgba[..., :3], shade / 255, self._tone)
        return rgba, sources

    def _look_up(self, index: Array, gain: Array | None, out: Array) -> None:
        """Take finished pixels from the table, which has a transparent one at each end."""
        assert self._pixels is not None
        if gain is not None:
            index *= tones.SHADES
            index += gain
        index += 1.5
        # Whichever end NaN is cast to on this processor, it is transparent.
        rows = index.astype(np.int32)
        if out.flags.c_contiguous:
            self._pixels.take(rows, out=as_words(out), mode="clip")
        else:  # where take() would copy its output twice
            as_words(out)[...] = self._pixels.take(rows, mode="clip")

    def _make_tables(self) -> None:
        """Keep float colours and, if they will do, finished pixels for each colour and shade."""
        self._tone = tone = self.shading.light.tone if self.shading else "deep"
        self.table, self.unit_factor = np.ones((1, 4), np.float32), 1.0
        if self.norm:
            self.table, self.index = color_table(self.cmap, self.norm, self._values_dtype)
        if (period := traits(self.norm).period) and self._values_dtype.kind != "c":
            self.unit_factor = angle_factor(self._unit, period)
        toward, self._terrain = self.colors.toward, None
        self.ground = _grey(_GREY_LIGHTNESS) if toward == "grey" else float(toward == "white")
        if toward == "terrain":
            self.ground = _terrain_grey(self.table)
        elif self.colors.terrain_in_holes and self.source != "z":
            shades = tones.table(np.array([[_terrain_grey(self.table)] * 3 + [1]]), tone)
            self._terrain = to_bytes(shades) if self.dtype is np.uint8 else shades

        self._lit: Array | None = None
        self._pixels: Array | None = None
        if self.norm is None or len(self.table) > _LARGEST_TABLE[tone]:
            return
        if tone != "deep":
            self._lit = pixels = tones.table(self.table, tone)
            if toward == "terrain" or self.modulated:
                return
        else:
            blended = toward == "terrain" or (self.modulated and toward != "black")
            if blended or self._exact or self.dtype is not np.uint8:
                return
            # A fade to black is a shade too.
            pixels = tones.table(self.table, tone) if self.modulated or self.shading else self.table
        pixels = to_bytes(pixels) if self.dtype is np.uint8 else pixels
        clear: Array = np.zeros((1, 4), self.dtype)
        self._pixels = as_words(np.concatenate([clear, pixels, clear]))


def plain_bytes(data: Any, colors: Colors) -> Array | None:
    """Colour a small array of finite floats on a linear scale, or return None for other inputs.

    This gives the bytes that `Coloring` gives. It saves the fixed cost of a stack, statistics and
    tiles, which on a small grid is half of the time.
    """
    if type(data) is not np.ndarray or data.dtype not in (np.float32, np.float64):
        return None
    linear = colors.norm is None or type(colors.norm) is Normalize
    fades = colors.amplitude_limits is not None or colors.toward != "black"
    if not linear or fades or colors.robust or not 1 < data.size <= _SMALL:
        return None
    low, high = float(data.min()), float(data.max())
    if not math.isfinite(high - low) or looks_like_nodata(low) or looks_like_nodata(high):
        return None
    cmap, norm = as_cmap(colors.cmap), as_norm(colors.norm, colors.vmin, colors.vmax)
    table, index = color_table(cmap, norm, data.dtype)
    if colors.norm is None and has_hinge(table if len(table) == cmap.N else table[1:-1]):
        return None
    fit(norm, np.array([low, high]))
    with np.errstate(all="ignore"):
        rows = index(data).astype(np.int32)
    return as_words(to_bytes(table)).take(rows, mode="clip")[..., None].view(np.uint8)


def norm_for(
    cmap: Colormap, norm: NormLike = None, vmin: float | None = None, vmax: float | None = None
) -> Normalize:
    """Return what `as_norm` does, but with no `norm`, keep the edge of a hinged map at zero."""
    if norm is not None or not is_hinged(cmap):
        return as_norm(norm, vmin, vmax)
    for name, limit, sign in ("vmin", vmin, 1), ("vmax", vmax, -1):
        if limit is not None and sign * limit > 0:
            warn(
                f"{name}={limit:g} is not an end of the scale, because {cmap.name} keeps its edge "
                'at zero; use one half of it, from crop_cmap, or stretch it with norm="linear"'
            )
    return DivergingNorm(0, vmin=vmin, vmax=vmax, symmetric=False)


def is_hinged(cmap: Colormap) -> bool:
    """Tell whether a map is two ramps with a sharp edge at its centre, as sea and land are."""
    return has_hinge(cmap(np.arange(cmap.N)))


def has_hinge(rgba: Array) -> bool:
    """Tell whether the table of a map's colours has a hinge."""
    # With an odd number of entries, the edge may lie on either side of the middle one.
    first, last = len(rgba) // 2 - 1, (len(rgba) + 1) // 2
    if len(rgba) < _FEWEST_HINGED or (hinge := abs(rgba[last] - rgba[first])[:3].sum()) < _HINGE:
        return False
    steps = np.abs(np.diff(rgba[:, :3], axis=0)).sum(axis=1)
    halves = steps[:first].max(), steps[last:].max()
    return bool(min(halves) > 0 and hinge > _HINGE_RATIO * max(halves))


def clear_missing(rgba: Array, *sources: Array | None) -> None:
    """Make transparent each pixel at which any of `sources` is not finite."""
    first, *others = (source for source in sources if source is not None)
    known = np.isfinite(first)
    for source in others:
        known &= np.isfinite(source)
    if known.all():
        return
    if rgba.dtype == np.uint8:
        zero_unless(known, as_words(rgba))
    else:
        np.copyto(as_words(rgba), 0, where=~known)


def _terrain_grey(table: Array) -> float:
    """Return a grey as light as a map's colours, so that a fade is not taken for shadow."""
    return _grey(np.clip(srgb_to_lab(table[:, :3])[:, 0].mean(), *_GROUND_LIGHTNESS))


def _grey(lightness: float) -> float:
    """Return the sRGB value of the grey of a lightness."""
    return float(lab_to_srgb([lightness, 0, 0])[1])


def _color_channels(rgba: Array) -> Array:
    """Return views of red, green and blue. NumPy broadcasts slowly along so short a last axis."""
    return np.moveaxis(rgba, -1, 0)[:3]
