"""The presets ``.cet.relief()``, ``.cet.cyclic()`` and ``.cet.ternary()``.

They are told what to draw, and keep the look of their release: linear scales, the bright tone, and
land and sea for any field that is not known to be something else.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._norms.cyclic import CyclicNorm
from .._norms.fitting import as_cyclic_norm, fit
from .._norms.traits import traits
from .._pipeline.coloring import norm_for
from .._pipeline.images import PHASE, TERRAIN
from .._pipeline.ternary import TERNARY_BASIS, named_bands
from .._raster import sources, stale, units, values as tests
from .._raster.labels import typeset_unit
from . import kinds, maps
from .bands import band_names, no_colors
from .colors import ColorChoice, describe
from .field import Field
from .heights import height_colors
from .panels import Grids, Key, Panels, Split
from .request import Kind, Request
from .scales import anomaly_norm

_BOTH_SIGNS = 0.03  # with fewer cells on one side of zero, a diverging map would be half unused
_NO_TERRAIN = re.compile(
    r"\b(height|depth|geoid|undulation|dynamic|free|tid|wave|ssh|cloud|canopy|snow|thickness|slope"
    r"|aspect|curvature|roughness|error|uncertainty|deviation|std|variance|temperature|sst|pressure"
    r"|speed|wind|flux|vorticity|divergence|deformation|uplift|subsidence|geopotential|sla)"
)


def relief(z: Any, cmap: Any, norm: Any, keywords: Mapping[str, Any], split: Split) -> Panels:
    """Choose the colours of shaded relief."""
    options = {"tone": "bright", **keywords}
    grids = {"z": Grids("z", split(z))}
    if (drape := options.pop("drape", None)) is not None:
        grids["drape"] = Grids("drape", split(drape), image=True)
    colored = grids.get("drape", grids["z"])
    if colored[0].values.ndim > 2:
        options["norm"] = norm  # the renderer explains why there can be none
        choice = no_colors("as its drape is an image")
        return Panels(choice, Key(), grids, options, split, preset=True)

    field = Field(list(colored))
    limits: dict[str, Any] = {name: options.pop(name, None) for name in ("vmin", "vmax", "robust")}
    cmap, norm = _of_colorizer(cmap, norm, options)
    if drape is None and norm is None:
        request = Request(cmap=cmap, vmin=limits["vmin"], vmax=limits["vmax"])
        request.robust = limits["robust"] or None
        cmap, norm = _surface_colors(field, request)
        if kinds.is_height(field) and kinds.is_depth(field):
            colored.attrs["positive"] = "down"
    elif norm is None and field.complex:
        norm = CyclicNorm(start=-np.pi)
    cmap = relief_map(norm) if cmap is None else cmap
    norm = fit(norm or norm_for(maps.build(cmap)), field.sample, **limits)
    kind: Kind = "height" if drape is None else "magnitude"
    choice, key = _as_asked(field, "angle" if traits(norm).period else kind, cmap, norm)
    return Panels(choice, key._replace(down=colored[0].down), grids, options, split, preset=True)


def relief_map(norm: Any) -> str:
    """Return the map that suits a norm under relief: a cyclic, a diverging or a terrain map."""
    own = traits(norm)
    return PHASE if own.period else TERRAIN if own.reference is None else "cet_D9"


def cyclic(angle: Any, cmap: Any, norm: Any, keywords: Mapping[str, Any], split: Split) -> Panels:
    """Choose the period of angles, and the convention of their wheel."""
    options, grids = dict(keywords), Grids("angle", split(angle))
    cmap, norm = _of_colorizer(None if cmap is PHASE else cmap, norm, options)
    if norm is None and (unit := stale.checked_angles("angle", grids[0]).unit) != grids[0].unit:
        grids.attrs["units"] = unit
    field = Field(list(grids))
    if norm is None:
        turn = 2 * np.pi
        if units.angle_factor(field.unit, turn) < 0.02:  # degrees, or a smaller unit
            turn = 360
        elif field.unit is None and kinds.is_bearing(field):
            turn = kinds.full_turn(field)
        norm = CyclicNorm(turn, start=-turn / 2 if field.values[0] < 0 else 0)
    elif "colorizer" not in options:
        as_cyclic_norm(norm)
    norm = fit(norm, field.sample, options.pop("vmin", None), options.pop("vmax", None))
    choice, key = _as_asked(field, "angle", PHASE if cmap is None else cmap, norm)
    return Panels(choice, key, {"angle": grids}, options, split, preset=True)


def ternary(array: Any, bands: Sequence[Any], keywords: Mapping[str, Any]) -> Panels:
    """Name the bands of a ternary image."""
    options = {"clip": 0, "norms": None, "basis": TERNARY_BASIS, **keywords}
    others = [*bands, *(options.pop(name) for name in ("green", "blue") if name in options)]
    if len(others) > 2:
        raise TypeError(f"ternary takes a green and a blue band, but got {len(others)} bands")
    green, blue = [*others, None, None][:2]
    named = named_bands(array, green, blue)
    labels = band_names(list(named.values()), array if green is None else None)
    key = Key(bands={"labels": labels, "basis": options["basis"]})
    grids = {name: [sources.read(name, band, True, False)] for name, band in named.items()}
    return Panels(no_colors("as asked"), key, grids, options, preset=True)


def _as_asked(field: Field, kind: Kind, cmap: Any, norm: Any) -> tuple[ColorChoice, Key]:
    """Return the choice and the key for a map and a fitted norm."""
    key = Key(convention="compass" if kinds.is_bearing(field) else "math")
    return describe(field, kinds.Verdict(kind, "as asked"), cmap, norm), key


def _of_colorizer(cmap: Any, norm: Any, options: Mapping[str, Any]) -> tuple[Any, Any]:
    """Return the map and the norm of the keyword `colorizer`, if it is given."""
    if (colorizer := options.get("colorizer")) is None:
        return cmap, norm
    if cmap is not None or norm is not None:
        raise ValueError("a colorizer holds the map and the norm; leave out the others")
    return colorizer.cmap, colorizer.norm


def _surface_colors(field: Field, request: Request) -> tuple[Any, Any]:
    """Return the map and the norm of a field that is shaded by its own slopes."""
    is_other = typeset_unit(field.unit) and not units.meters(field.unit)
    is_other = is_other or field.is_called(_NO_TERRAIN) or field.is_called(kinds.SIGNED)
    if request.cmap is not None or kinds.is_height(field) or not is_other:
        return height_colors(field, request, preset=True)
    is_signed = tests.minor_share(field.values.clip(*request.limits)) >= _BOTH_SIGNS
    is_signed = is_signed and not kinds.has_arbitrary_zero(field)
    if is_signed and kinds.infer_kind(field, Request()).kind == "anomaly":
        return maps.DIVERGING_SHADED, anomaly_norm(field, request)
    return TERRAIN + ("_r" if field.grid.down else ""), None
