"""The kernel of ternary images, after Kovesi (2015), "Ternary Images"."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap, Normalize
from numpy.typing import ArrayLike

from .._base.types import Array, Floats
from .._kernels.lookup import color_table
from .._norms.fitting import as_norm, fit
from .._norms.traits import traits
from .._raster.grid import Grid, Layers
from .._raster.sources import three_bands
from .._raster.stack import Stack
from .._raster.windows import Window
from ..color import srgb_to_lab
from ..color._spaces import to_bytes
from .coloring import clear_missing
from .options import Bands
from .statistics import RANGE, SAMPLE, Statistics, needs_of

TERNARY_BASIS: Floats = np.array([[0.90, 0.17, 0.00], [0.00, 0.50, 0.00], [0.10, 0.33, 1.00]])
"""Kovesi's red, green and blue for ternary images, as rows of sRGB. They sum to white."""
TERNARY_BASIS.flags.writeable = False

NAMES = ("red", "green", "blue")
_RAMP_ENTRIES = 2048  # so fine that no step shows in the 8-bit sum of three ramps


class Ternary:
    """Renders the sum of three layers, each run up a ramp from black to its basis colour.

    After `fit`, the options in `colors` give other data the same scales.
    """

    channels: tuple[int, ...] = (4,)
    halo = 0

    def __init__(self, stack: Stack, colors: Bands, bytes: bool = False) -> None:
        if not set(NAMES) <= set(stack.layers):
            raise TypeError("red, green and blue must all be grids, but one is None")
        self.dtype: type = np.uint8 if bytes else np.float32
        self.colors, self.needs = colors, dict.fromkeys(stack.layers, RANGE)
        self._given = dict(zip(NAMES, colors.norms or [None] * 3, strict=True))
        self._norms = {name: as_norm(norm) for name, norm in self._given.items()}
        self._clipped = [name for name in NAMES if colors.clip and self._given[name] is None]
        self._ramps = {}
        for (name, norm), color in zip(self._norms.items(), as_basis(colors.basis), strict=True):
            ramp = _ramp(tuple(color), _entries(norm, stack.layers[name]))
            self._ramps[name] = color_table(ramp, norm, stack.layers[name].dtype)
            self.needs[name] = SAMPLE if name in self._clipped else needs_of(norm)

    def fit(self, statistics: Mapping[str, Statistics]) -> None:
        """Scale each band."""
        for name, norm in self._norms.items():
            robust = self.colors.clip if name in self._clipped else False
            fit(norm, statistics[name].values, robust=robust)
        # A constant band has no scale worth keeping for other data.
        norms = [self._norms[n] if statistics[n].varies else self._given[n] for n in NAMES]
        self.colors = replace(self.colors, norms=norms)

    def render(self, layers: Layers, window: Window, out: Array) -> None:
        """Fill `out` with RGBA pixels."""
        total, sources = np.zeros(out.shape, np.float32), []
        for name, (ramp, index) in self._ramps.items():
            values = layers[name].read(window)
            rows = index(values)
            total += ramp.take(rows.astype(np.intp), axis=0, mode="clip")
            sources += [values, rows]
        total.clip(0, 1, out=total)
        out[...] = to_bytes(total) if out.dtype == np.uint8 else total
        clear_missing(out, *sources)


def named_bands(red: Any, green: Any, blue: Any) -> dict[str, Any]:
    """Name three bands, which may all be in `red`."""
    bands = three_bands(red) if green is None and blue is None else [red, green, blue]
    return dict(zip(NAMES, bands, strict=True))


def as_basis(basis: ArrayLike) -> Floats:
    """Return a `basis` argument as three rows of sRGB, or raise."""
    colors = np.asarray(basis)
    is_table = colors.shape == (3, 3) and colors.dtype.kind in "iuf"
    if not (is_table and ((colors >= 0) & (colors <= 1)).all()):
        raise ValueError(f"basis must be three rows of sRGB in 0..1, but is {basis!r}")
    return colors.astype(float)


def _entries(norm: Normalize, layer: Grid) -> int:
    """Return the length of ramp that a norm's output is meant for."""
    if traits(norm).scale == "index" and layer.dtype.kind != "f":
        return 256
    return getattr(norm, "Ncmap", _RAMP_ENTRIES)  # matplotlib's BoundaryNorm gives entries


@lru_cache(maxsize=12)
def _ramp(color: tuple[float, ...], n: int) -> ListedColormap:
    """Return `n` colours from black to `color`, in equal steps of lightness."""
    shares = np.linspace(0, 1, _RAMP_ENTRIES)
    lightness = srgb_to_lab(np.outer(shares, color))[:, 0]
    even = np.interp(np.linspace(0, lightness[-1], n), lightness, shares)
    return ListedColormap(np.outer(even, color))
