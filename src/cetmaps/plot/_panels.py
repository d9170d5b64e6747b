"""Draw the panels of a figure with one of the drawing functions, on scales that they share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.image import AxesImage

from .._pipeline.blocks import pooled_sample
from .._pipeline.images import auto_exaggeration
from .._raster import sources
from .._raster.grid import Grid
from ._facets import Facets


def read_panels(name: str, panels: Sequence[Any], image: bool = False) -> list[Grid]:
    """Read the grid of each panel. A source that several panels share is read once."""
    distinct = {id(panel): panel for panel in panels}
    grids = {key: sources.read(name, panel, True, image) for key, panel in distinct.items()}
    return [grids[id(panel)] for panel in panels]


def as_depths(grids: Sequence[Grid]) -> list[Grid]:
    """Declare that values grow downward, so that a trench is not lit as a ridge."""
    return [grid._replace(attrs={**grid.attrs, "positive": "down"}) for grid in grids]


def drawer(
    function: Callable[..., AxesImage],
    facets: Facets,
    grids: Sequence[Grid],
    options: Mapping[str, Any],
    drapes: Sequence[Grid] | None = None,
) -> Callable[[int, Any], AxesImage]:
    """Return what draws the panel of some index on some axes."""
    each = {name: facets.split(value) for name, value in options.items()}
    if drapes is not None:
        each["drape"] = list(drapes)
    shared = {}
    if len(grids) > 1:
        shared = _shared_exaggeration(grids, options) | _shared_amplitude(grids, each)

    def draw(index: int, ax: Any) -> AxesImage:
        own = {name: values[index] for name, values in each.items()}
        return function(grids[index], ax=ax, **own | shared)

    return draw


def _shared_exaggeration(surfaces: Sequence[Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the option that gives all panels the exaggeration of the steepest."""
    if "tone" not in options or options.get("shade") is not None:
        return {}
    sizes = {name: options[name] for name in ("dx", "dy") if options.get(name) is not None}
    asked = options.get("vert_exag")
    if not (asked == "auto" or (asked is None and not sizes)):
        return {}
    distinct = {id(surface): surface for surface in surfaces}.values()
    factors = [auto_exaggeration(z, tone=options["tone"], **sizes) for z in distinct]
    # A level or empty panel reports 1, which says nothing of the others.
    return {"vert_exag": min((factor for factor in factors if factor != 1), default=1.0)}


def _shared_amplitude(grids: Sequence[Grid], each: Mapping[str, list[Any]]) -> dict[str, Any]:
    """Return the option that makes all panels fade on one scale."""
    amplitudes = each.get("amplitude", [None])
    if amplitudes[0] is None and grids[0].dtype.kind == "c":
        amplitudes = [np.abs(grid.values) for grid in grids]
    if amplitudes[0] is None or each.get("amplitude_limits", [None])[0] is not None:
        return {}
    values = pooled_sample([abs(a) if np.iscomplexobj(a) else a for a in amplitudes])
    return {"amplitude_limits": (None, float(values.max()))} if values.max() > 0 else {}
