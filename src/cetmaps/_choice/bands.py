"""Choose how to draw three bands: in true colour if the source says so, else as a ternary image."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._base.flags import flag_or
from .._base.messages import check_choice
from .._norms.fitting import fit
from .._pipeline.images import ternary
from .._pipeline.ternary import NAMES, TERNARY_BASIS
from .._raster import axes, sources
from .._raster.grid import Grid
from .._raster.windows import is_a
from .colors import ColorChoice
from .field import Field, name_of
from .panels import Grids, Key
from .request import Kind, Request

_BAND_DIMENSION = re.compile(r"band|channel|colou?r|rgb|variable|wavelength|^dim_", re.IGNORECASE)
_CLIP = 1.0  # the percentage that is clipped at each end of a band, so that clouds do not rule


def choose_bands(
    panels: Sequence[Any],
    request: Request,
    options: dict[str, Any],
    relief: Any,
    sampled: Sequence[int] | None,
) -> tuple[ColorChoice, Key, Mapping[str, Sequence[Any]]]:
    """Return the choice, the key and the layers of three bands, and set their `options`."""
    request.refuse("bands", "cmap", "norm", "levels", "center", "period", "extend", "contourf")
    listed = _is_list_of_bands(panels[0])
    true_color = not listed and sources.is_true_color(panels[0])
    choice = no_colors("as it is in true colour" if true_color else "as it has three bands")
    if true_color and not request.limited:
        images = Grids("data", panels, image=True)
        if images[0].values.dtype == np.uint8:
            return choice, Key(), {"image": images}

    split = [panel if listed else sources.three_bands(panel) for panel in panels]
    layers = {name: Grids("data", [bands[i] for bands in split]) for i, name in enumerate(NAMES)}
    groups = [[grids[i] for i in sampled or range(len(split))] for grids in layers.values()]
    if true_color:  # it needs one scale for all three bands, or it would be tinted
        groups = [[grid for group in groups for grid in group]] * 3
    robust = _CLIP if request.robust is None else request.robust
    norms = [fit(None, Field(group).sample, request.vmin, request.vmax, robust) for group in groups]
    colors = {"clip": 0, "norms": norms, "basis": np.eye(3) if true_color else TERNARY_BASIS}
    labels = band_names(split[0], None if listed else panels[0])
    key = Key() if true_color else Key(bands={"labels": labels})
    if relief is None or relief is False:
        options |= colors
        return choice, key, layers
    drapes = [_as_image(bands, colors) for bands in zip(*layers.values(), strict=True)]
    return choice, key, {"image": drapes}


def no_colors(reason: str) -> ColorChoice:
    """Return the choice for a picture that has no map and no norm."""
    return ColorChoice(None, None, "bands", reason, "", "neither", "")


def _as_image(bands: Sequence[Any], colors: Mapping[str, Any]) -> Grid:
    """Render three bands as an image that lies where they do."""
    red, green, blue = bands
    pixels = np.asarray(ternary(red, green, blue, bytes=True, **colors))
    grid: Grid = red
    return grid._replace(values=pixels, encoding=None, attrs={}, source=None)


def has_bands(panel: Any, kind: Kind | None) -> bool:
    """Tell whether a panel is three bands. Refuse a series of fields, and say how to draw it."""
    if kind == "bands" or _is_list_of_bands(panel):
        check_choice("kind, for three bands,", kind or "bands", ["bands"])
        return True
    if isinstance(panel, Grid):
        return False
    array = panel if is_a(panel, "xarray", "DataArray") else None
    if sources.is_file(panel) and getattr(panel, "band", None) is None:
        array = sources.as_dataarray(panel)
    if array is not None and (extra := series_dims(array, kind)):
        raise ValueError(
            f"data must be one field, but has the dimensions {dict(array.sizes)}; choose one with "
            f"{flag_or('--band 1', f'.isel({extra[0]}=0)')}, or draw a panel for each with "
            f"col={extra[0]!r}"
        )
    count = sources.band_count(panel)
    if count > 1 and (kind or (count != 3 and not sources.is_true_color(panel))):
        raise ValueError(
            f"data has {count} bands; choose one of them, or a list of three for a ternary image"
            + flag_or(", with --band", "")
        )
    return count > 1


def series_dims(array: Any, kind: Kind | None = None) -> list[Any]:
    """Return the dimensions of a DataArray that are neither those of its map nor its bands."""
    dims = [dim for dim, size in array.sizes.items() if size > 1]

    def beyond_the_map(dims: list[Any]) -> list[Any]:
        return sorted(dims, key=lambda dim: bool(axes.direction(array, dim)))[:-2]

    if len(dims) > 2 and kind in (None, "bands"):
        # Three times or three levels are no more a colour image than four are.
        for dim in reversed(dims):
            if axes.direction(array, dim) or array.sizes[dim] not in (3, 4):
                continue
            others = beyond_the_map([other for other in dims if other != dim])
            picture = array.isel(dict.fromkeys(others, 0))
            is_named = _BAND_DIMENSION.search(str(dim)) or sources.is_true_color(picture)
            if is_named and sources.band_count(picture) == 3:
                return others
    return beyond_the_map(dims)


def _is_list_of_bands(panel: Any) -> bool:
    """Tell whether the data is a list of three files or DataArrays."""
    if not isinstance(panel, list | tuple) or sources.is_file(panel) or len(panel) != 3:
        return False
    return all(sources.is_file(band) or is_a(band, "xarray", "DataArray") for band in panel)


def band_names(bands: Sequence[Any], whole: Any = None) -> list[str]:
    """Return the names of three bands, which may have been cut from the DataArray `whole`."""
    if is_a(whole, "xarray", "DataArray"):
        if np.shape(listed := whole.attrs.get("long_name")) == (3,):
            return [str(name) for name in listed]
        for dim in whole.dims:
            if whole.sizes[dim] > 1 and dim in bands[0].coords and dim not in bands[0].dims:
                keys = [band[dim].item() for band in bands]
                return [key if isinstance(key, str) else f"{dim} {key}" for key in keys]
    names = [name_of(sources.read("data", band, True, False)) for band in bands]
    if sources.is_file(bands[0]) and len(set(names)) < 3 and hasattr(bands[0], "band"):
        return [f"band {band.band}" for band in bands]
    if whole is not None and len(set(names)) < 3:
        return list(NAMES)
    return [name or color for name, color in zip(names, NAMES, strict=True)]
