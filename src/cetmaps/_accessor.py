"""``DataArray.cet``: the functions of `cetmaps.plot`, with the defaults of a finished figure."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage

from . import plot
from ._catalog.lookup import as_cmap
from ._evaluate import features
from ._norms.cyclic import CyclicNorm
from ._norms.diverging import DivergingNorm
from ._pipeline.blocks import pooled_sample
from ._pipeline.images import PHASE, TERRAIN
from ._pipeline.ternary import TERNARY_BASIS
from ._raster import units
from ._raster.sources import read
from ._types import ColormapLike
from .plot import _finishing

_LAND_AND_SEA = "cet_hinged_land_sea"
_REAL_SHARE = 0.03


class Figures:
    """Finished figures of a DataArray. Each method returns the artist of its `plot` function."""

    def __init__(self, array: Any) -> None:
        self._array = array

    def relief(
        self,
        cmap: ColormapLike | None = None,
        norm: Normalize | None = None,
        *,
        colorbar: bool = True,
        **kwargs: Any,
    ) -> AxesImage:
        """Draw `cetmaps.plot.relief` in the bright tone, with a colorbar and labelled axes.

        Heights of which 3% or more lie on each side of 0 get ``cet_hinged_land_sea``, hinged at
        0. A drape gets a cyclic or a diverging map if its norm is one.
        """
        drape = kwargs.get("drape")
        if "colorizer" not in kwargs:
            if drape is not None and norm is None and np.iscomplexobj(drape):
                norm = CyclicNorm(start=-np.pi)
            if drape is None and norm is None:
                cmap, norm = self._terrain(cmap, kwargs)
            centered = getattr(norm, "reference", None) is not None
            default = PHASE if isinstance(norm, CyclicNorm) else "cet_D9" if centered else TERRAIN
            kwargs |= {"cmap": default if cmap is None else cmap, "norm": norm}
        image = plot.relief(self._array, **_with_figure({"tone": "bright"} | kwargs))
        return _finishing.finish(image, self._array, colorbar)

    def cyclic(
        self,
        cmap: ColormapLike = PHASE,
        norm: Normalize | None = None,
        *,
        colorbar: bool = True,
        **kwargs: Any,
    ) -> AxesImage:
        """Draw `cetmaps.plot.cyclic` with labelled axes, and a colorbar or, if it fades, a wheel.

        By default the period is 2π, or 360 if the array's unit is degrees.
        """
        if norm is None and "colorizer" not in kwargs:
            unit = read("angle", self._array, True, False).unit
            period = 360 if units.angle_factor(unit, 2 * np.pi) < 0.02 else 2 * np.pi
            signed = np.iscomplexobj(self._array) or pooled_sample([self._array]).min() < 0
            norm = CyclicNorm(period, start=-period / 2 if signed else 0)
        image = plot.cyclic(self._array, cmap, norm, **_with_figure(kwargs))
        return _finishing.finish(image, self._array, colorbar)

    def ternary(self, *bands: Any, legend: bool = True, **kwargs: Any) -> AxesImage:
        """Draw `cetmaps.plot.ternary` with a legend and labelled axes.

        The array holds three bands, or is the red one of which you give the green and the blue.
        """
        image = plot.ternary(self._array, *bands, **_with_figure(kwargs))
        if legend:
            others = [*bands, *(kwargs[name] for name in ("green", "blue") if name in kwargs)]
            names = _finishing.band_names(self._array, others)
            plot.ternary_legend(
                names, ax=_finishing.beside(image), basis=kwargs.get("basis", TERNARY_BASIS)
            )
        return _finishing.finish(image, self._array, False)

    def _terrain(self, cmap: ColormapLike | None, kwargs: dict[str, Any]) -> tuple[Any, Any]:
        if cmap is None:
            down = read("z", self._array, True, False).down
            low, high = kwargs.get("vmin"), kwargs.get("vmax")
            straddles = (low is None or low < 0) and (high is None or high > 0)
            values = pooled_sample([self._array]) if straddles else np.zeros(1)
            if min((values < 0).mean(), (values > 0).mean()) < _REAL_SHARE:
                return TERRAIN + "_r" * down, None
            cmap = _LAND_AND_SEA + "_r" * down
        hinged = features.find(as_cmap(cmap)).hinged
        return cmap, DivergingNorm(0, symmetric=False) if hinged else None


def _with_figure(kwargs: dict[str, Any]) -> dict[str, Any]:
    if kwargs.get("ax") is None and not plt.get_fignums():
        plt.figure(layout="compressed")
    return kwargs
