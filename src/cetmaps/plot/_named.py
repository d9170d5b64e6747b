"""The colours of ``.cet.relief()``, ``.cet.cyclic()`` and ``.cet.ternary()``.

These methods are told what to draw, so they infer less than `plot.auto`, and keep linear scales.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._norms.cyclic import CyclicNorm
from .._pipeline.images import PHASE, TERRAIN
from .._pipeline.ternary import TERNARY_BASIS
from .._raster import sources, stale, units
from .._raster.grid import Grid
from . import _encodings, _images
from ._encodings import Request
from ._facets import Facets
from ._fields import band_names, describe
from ._figure import Content
from ._keys import Legend, with_key
from ._kinds import Field, full_turn, infer_kind, is_bearing, is_depth, is_terrain
from ._panels import as_depths, drawer, read_panels

_BOTH_SIGNS = 0.03  # with fewer cells on one side of zero, a diverging map would be half unused


def relief(facets: Facets, cmap: Any, norm: Any, kwargs: Mapping[str, Any]) -> Content:
    """Choose the colours of shaded relief."""
    options: dict[str, Any] = {"tone": "bright", **kwargs}
    grids = read_panels("z", facets.panels)
    drape: Any = options.get("drape")
    legend = Legend(plain=True)
    if options.get("colorizer") is not None:
        given = {"cmap": cmap, "norm": norm}  # `plot.relief` explains why these must be None
        options |= {name: value for name, value in given.items() if value is not None}
        return with_key(drawer(_images.relief, facets, grids, options), legend)

    if drape is None and norm is None:
        data = describe(grids)
        limits = {name: options.get(name) for name in ("vmin", "vmax", "robust")}
        cmap, norm = _surface_colors(data, Request(cmap, **limits))
        if is_terrain(data) and is_depth(data):
            grids, legend = as_depths(grids), Legend(down=True, plain=True)
    elif norm is None and np.iscomplexobj(drape):
        norm = CyclicNorm(start=-np.pi)
    if cmap is None and isinstance(norm, CyclicNorm):
        cmap = PHASE
    elif cmap is None:
        cmap = TERRAIN if getattr(norm, "reference", None) is None else "cet_D9"
    if isinstance(norm, CyclicNorm) and drape is not None:
        legend = Legend(compass=_names_a_bearing(facets.split(drape)[0]), plain=True)

    if facets.dims and not isinstance(norm, CyclicNorm):
        colored = grids if drape is None else read_panels("drape", facets.split(drape), image=True)
        if colored[0].values.ndim == 2:
            limits = {name: options.pop(name, None) for name in ("vmin", "vmax", "robust")}
            norm = _encodings.scaled(norm, describe(colored).values, Request(**limits))
    options |= {"cmap": cmap, "norm": norm}
    return with_key(drawer(_images.relief, facets, grids, options), legend)


def cyclic(facets: Facets, cmap: Any, norm: Any, kwargs: Mapping[str, Any]) -> Content:
    """Choose the period of angles, and the convention of their wheel."""
    grids = read_panels("angle", facets.panels)
    if norm is None and kwargs.get("colorizer") is None:
        grids = [stale.checked_angles("angle", grid) for grid in grids]
        data = describe(grids)
        turn = 2 * np.pi
        if units.angle_factor(data.unit, turn) < 0.02:  # degrees, or a smaller unit
            turn = 360
        elif data.unit is None and is_bearing(data):
            turn = full_turn(data)
        norm = CyclicNorm(turn, start=-turn / 2 if data.limits[0] < 0 else 0)
    options = {**kwargs, "cmap": cmap, "norm": norm}
    legend = Legend(compass=_names_a_bearing(grids[0]), plain=True)
    return with_key(drawer(_images.cyclic, facets, grids, options), legend)


def ternary(array: Any, bands: Sequence[Any], kwargs: Mapping[str, Any]) -> Content:
    """Name the bands of a ternary image."""
    others = [*bands, *(kwargs[name] for name in ("green", "blue") if kwargs.get(name) is not None)]
    labels: list[str] = []
    if len(others) == 2:
        labels = band_names([array, *others])
    elif not others:
        labels = band_names(sources.three_bands(array), array)
    legend = Legend(
        bands={"labels": labels, "basis": kwargs.get("basis", TERNARY_BASIS)}, plain=True
    )
    return with_key(lambda _, ax: _images.ternary(array, *bands, ax=ax, **kwargs), legend)


def _surface_colors(data: Field, request: Request) -> tuple[Any, Any]:
    """Return the map and the norm of a field that is shaded by its own slopes."""
    if request.cmap is not None or is_terrain(data) is not False:
        return _encodings.heights(data, request, spread=False)
    values = request.clipped(data.values)
    signed = min(np.mean(values < 0), np.mean(values > 0)) >= _BOTH_SIGNS
    if signed and infer_kind(data).kind == "anomaly":
        return _encodings.anomalies(data, True, replace(request, robust=request.robust or None))
    return TERRAIN + ("_r" if data.down else ""), None


def _names_a_bearing(source: Any) -> bool:
    """Tell whether a grid's names say that its angles run clockwise from north."""
    grid: Grid = sources.read("angle", source, True, False)
    return is_bearing(describe([grid], sample=False))
