"""Choose all about a one-line figure: its colours, its shading, its fading and its key."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np

from .._base.messages import check_choice
from .._norms.traits import traits
from .._raster import sources
from .._raster.labels import quantity_label
from . import bands, kinds, maps
from .colors import ColorChoice, choose_colors
from .field import Field, name_of
from .panels import FADING, LIGHT, Convention, Grids, Key, Panels, Split
from .request import Request
from .scales import class_codes

_FADES = {"grey": "0.569", "white": "white", "black": "black"}  # in the order of preference


def choose_panels(
    panels: Sequence[Any],
    request: Request,
    relief: Any,
    options: Mapping[str, Any],
    split: Split,
    sampled: Sequence[int] | None = None,
) -> Panels:
    """Decide how to draw a field.

    Parameters
    ----------
    panels
        The data of each panel.
    request, relief
        As in `cetmaps.plot.auto`.
    options
        Its keywords of light and fading, ``convention``, and any for the plotting library.
    split
        Gives the part of any other argument that each panel shows.
    sampled
        The panels whose values choose the scales, if there are too many to read them all.
    """
    relief = bool(relief) if isinstance(relief, np.bool_) else relief
    options = {name: value for name, value in options.items() if value is not None}
    convention = options.pop("convention", None)
    if request.contourf:
        is_shaded = relief is not None and relief is not False
        if name := "relief" if is_shaded else min(FADING & set(options), default=None):
            raise ValueError(f"contourf has flat colours, so it cannot go with {name}; use levels=")
    if bands.has_bands(panels[0], request.kind):
        choice, key, grids = bands.choose_bands(panels, request, options, relief, sampled)
    else:
        colored = Grids("data", panels)
        if sampled is None:
            field = Field(list(colored))
        else:
            field = Field([colored[i] for i in sampled], colored)
        verdict = kinds.infer_kind(field, request)
        if relief is None:
            relief = verdict.kind == "height" and not request.contourf
        choice = choose_colors(field, verdict, request, shaded=relief is not False)
        if not field.complex and field.unit != field.grid.unit:
            colored.attrs["units"] = field.unit
        if down := choice.kind == "height" and kinds.is_depth(field):
            colored.attrs["positive"] = "down"  # so that a trench is not lit as a ridge
        if relief is False and choice.kind != "angle" and FADING & set(options):
            options.setdefault("toward", maps.fading(choice.cmap, _FADES))
        key = _key(field, choice, options, convention)._replace(down=down or field.grid.down)
        if relief is False:  # shading tells known cells from missing ones by itself
            faded = [_FADES["grey"]] if options.get("toward") == "grey" else []
            key = key._replace(background=maps.background(choice.cmap, faded))
        grids = {"data": colored}
    if convention and not (choice.norm and traits(choice.norm).period):
        raise ValueError(f'convention is that of angles, but the kind is "{choice.kind}"')
    grids = _with_relief(grids, choice, relief, options, split)
    return Panels(choice, key, grids, options, split, sampled)


def _key(
    field: Field, choice: ColorChoice, options: Mapping[str, Any], convention: Convention | None
) -> Key:
    """Return what the key of a field must show."""
    if convention is not None:
        check_choice("convention", convention, get_args(Convention))
    is_bearing = choice.kind == "angle" and kinds.is_bearing(field)
    codes = class_codes(field).tolist() if choice.kind == "classes" else []
    return Key(
        classes={code: field.meaning(code) for code in codes},
        convention=convention or ("compass" if is_bearing else "math"),
        wheel=bool(convention) or is_bearing,
        fading=_amplitude_label(options),
        empty=not field.sample.size,
    )


def _amplitude_label(options: Mapping[str, Any]) -> str | None:
    """Return the name and the unit of the one amplitude that a picture fades by."""
    if "amplitude" not in options or "coherence" in options:
        return None
    grid = sources.read("amplitude", options["amplitude"], False, False)
    return quantity_label(name_of(grid) or "amplitude", grid.unit)


def _with_relief(
    grids: Mapping[str, Sequence[Any]],
    choice: ColorChoice,
    relief: Any,
    options: dict[str, Any],
    split: Split,
) -> Mapping[str, Sequence[Any]]:
    """Return the layers of a field that is flat, shaded by itself, or draped. Set its `options`."""
    if relief is None or relief is False:
        is_ternary = len(grids) > 1
        if unused := set(options) & (LIGHT | FADING if is_ternary else LIGHT):
            raise TypeError(f"{min(unused)} needs relief; pass relief=True, or a DEM as relief=")
        return grids
    options.setdefault("tone", "even")
    (colored,) = grids.values()
    if relief is True:
        if choice.kind in ("angle", "classes", "bands"):
            raise ValueError(
                f'relief=True shades a field by its own slopes, which the kind "{choice.kind}" '
                "does not have; pass a DEM as relief="
            )
        return {"z": colored}
    if choice.kind == "classes":
        options.setdefault("resampling", "nearest")
    options["terrain_in_holes"] = True
    return {"z": Grids("relief", split(relief)), "drape": colored}
