"""The painter of ternary images."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
from matplotlib.colors import BoundaryNorm, ListedColormap, NoNorm, Normalize
from numpy.typing import ArrayLike

from .._branchless import clear_missing
from .._messages import check_number
from .._raster.stack import Stack
from .._raster.windows import Layer, Window
from .._types import Array, Floats
from ..color import srgb_to_lab
from ..color._spaces import to_bytes
from .scaling import Scale, as_norm, autoscale, need_of
from .statistics import Need, Survey

TERNARY_BASIS: Floats = np.array([[0.90, 0.17, 0.00], [0.00, 0.50, 0.00], [0.10, 0.33, 1.00]])
"""Kovesi's red, green and blue for ternary images, as rows of sRGB. They sum to white."""
TERNARY_BASIS.flags.writeable = False

NAMES = ("red", "green", "blue")
_RAMP_ENTRIES = 2048


class Bands:
    """Paints the sum of three layers, each run up a ramp from black to its basis colour."""

    channels: tuple[int, ...] = (4,)

    def __init__(
        self,
        stack: Stack,
        *,
        clip: float = 0.0,
        norms: Sequence[Normalize | None] | None = None,
        basis: ArrayLike = TERNARY_BASIS,
        bytes: bool = False,
    ) -> None:
        self.dtype: type = np.uint8 if bytes else np.float32
        self._clip = check_number("clip", clip, 0, 49.99)
        norms = [None] * 3 if norms is None else norms
        if not isinstance(norms, Sequence) or len(norms) != 3:
            raise TypeError(f"norms must be three norms, or None for some, but is {norms!r}")
        if not set(NAMES) <= set(stack.layers):
            raise TypeError("red, green and blue must all be grids, but one is None")
        self._clipped = [n for n, norm in zip(NAMES, norms, strict=True) if norm is None and clip]
        self._scales, self.needs = {}, dict.fromkeys(stack.layers, Need.RANGE)
        for name, norm, color in zip(NAMES, norms, as_basis(basis), strict=True):
            layer = stack.layers[name]
            ramp = _ramp(tuple(color), _entries(as_norm(norm), layer))
            scale = self._scales[name] = Scale(ramp, norm, layer.dtype)
            self.needs[name] = Need.SAMPLE if name in self._clipped else need_of(scale.norm)
        self._ramps = {
            name: scale.colors.astype(np.float32) for name, scale in self._scales.items()
        }

    def fit(self, surveys: Mapping[str, Survey]) -> None:
        """Scale each band."""
        for name, scale in self._scales.items():
            if name in self._clipped and surveys[name].sample.size:
                sample = surveys[name].sample.astype(np.float64)
                low, high = np.percentile(sample, [self._clip, 100 - self._clip])
                if low < high:  # else all that there is to see lies in the tails
                    scale.norm.vmin, scale.norm.vmax = low, high
            autoscale(scale.norm, surveys[name])

    def paint(self, layers: Mapping[str, Layer], window: Window, out: Array) -> None:
        """Fill `out` with RGBA pixels."""
        total, sources = np.zeros(out.shape, np.float32), []
        for name, scale in self._scales.items():
            values = layers[name].read(window)
            index = scale.index(values)
            total += self._ramps[name].take(index.astype(np.intp), axis=0, mode="clip")
            sources += [values, index]
        total.clip(0, 1, out=total)
        out[...] = to_bytes(total) if out.dtype == np.uint8 else total
        clear_missing(out, *sources)


def as_basis(basis: ArrayLike) -> Floats:
    """Return a `basis` argument as three rows of sRGB, or raise."""
    colors = np.asarray(basis)
    if (
        colors.shape != (3, 3)
        or colors.dtype.kind not in "iuf"
        or not (abs(colors - 0.5) <= 0.5).all()
    ):
        raise ValueError(f"basis must be three rows of sRGB in 0..1, but is {basis!r}")
    return colors.astype(float)


def _entries(norm: Normalize, layer: Layer) -> int:
    """Return the length of ramp that a norm's output is meant for."""
    if isinstance(norm, BoundaryNorm):
        return int(norm.Ncmap)
    return 256 if isinstance(norm, NoNorm) and layer.dtype.kind != "f" else _RAMP_ENTRIES


@lru_cache(maxsize=12)
def _ramp(color: tuple[float, ...], n: int) -> ListedColormap:
    shares = np.linspace(0, 1, _RAMP_ENTRIES)
    lightness = srgb_to_lab(np.outer(shares, color))[:, 0]
    even = np.interp(np.linspace(0, lightness[-1], n), lightness, shares)
    return ListedColormap(np.outer(even, color))
