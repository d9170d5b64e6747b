"""Choose how `plot.auto` draws a field: its kind, its colours, its shading and its legend."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, get_args

import numpy as np
from matplotlib.image import AxesImage

from .._base.messages import check_choice
from .._norms.cyclic import CyclicNorm
from .._pipeline.images import ternary
from .._pipeline.placement import bounds
from .._raster import axes, sources, stale
from .._raster.grid import Grid
from .._raster.windows import is_a
from . import _encodings, _images
from ._axes import fills_its_axes
from ._encodings import Request
from ._facets import Facets
from ._fields import all_codes, band_names, describe
from ._figure import Content
from ._keys import Legend, with_key
from ._kinds import Field, Kind, Verdict, infer_kind, is_bearing, is_depth
from ._panels import as_depths, drawer, read_panels

_TONE = "even"
_BAND_DIMENSION = re.compile(r"band|channel|colou?r|rgb|variable|wavelength|^dim_", re.IGNORECASE)
_BAND_CLIP = 1.0  # the percentage that is clipped at each end of a band, so that clouds do not rule


class Choice(NamedTuple):
    """What a field was taken for, and how it is to be drawn."""

    verdict: Verdict
    content: Content


def choose(
    facets: Facets, kind: Kind | None, relief: Any, request: Request, kwargs: Mapping[str, Any]
) -> Choice:
    """Choose the kind, the colours and the shading. The arguments are those of `auto`."""
    if kind is not None:
        check_choice("kind", kind, get_args(Kind))
    relief = bool(relief) if isinstance(relief, np.bool_) else relief
    if _has_bands(facets.panels[0], kind):
        return _choose_bands(facets, relief, request, kwargs)

    grids = read_panels("data", facets.panels)
    data = describe(grids)
    verdict = Verdict(kind, "as asked") if kind else _infer(data, request)
    if verdict.kind == "angle" and request.norm is None:
        grids = [stale.checked_angles("data", grid) for grid in grids]
        data = replace(data, unit=data.unit and grids[0].unit)
    if relief is None:
        relief = verdict.kind == "height"

    if verdict.kind == "classes":
        codes = all_codes(grids)
        cmap, norm = _encodings.classes(data, codes, request)
        names = {code: data.meanings.get(code) or f"{code:.12g}" for code in codes.tolist()}
        legend = Legend(classes=names)
        kwargs = {"interpolation": "nearest", **kwargs}
    else:
        cmap, norm = _encodings.encode(data, verdict.kind, relief is not False, request)
        bearing = is_bearing(data)
        legend = Legend(compass=bearing, wheel=bearing)
        if verdict.kind == "height" and is_depth(data):
            grids, legend = as_depths(grids), Legend("depth", down=True)
        elif verdict.kind == "height":
            legend = Legend("height")
        elif verdict.kind == "anomaly" and request.cmap is None:
            legend = Legend(pale_center=True)
    draw = _drawer(facets, grids, verdict.kind, relief, {"cmap": cmap, "norm": norm, **kwargs})
    return Choice(verdict, with_key(draw, legend))


def _infer(data: Field, request: Request) -> Verdict:
    """Infer the kind. A norm, a centre or limits say what the caller takes the values for."""
    verdict, norm = infer_kind(data), request.norm
    if isinstance(norm, CyclicNorm):
        return Verdict("angle", "as its norm is cyclic")
    if request.center is not None and request.center is not False:
        return Verdict("anomaly", "as it has a centre")
    reference = _encodings.reference_of(norm)
    if reference is not None and not (verdict.kind == "height" and reference == 0):
        return Verdict("anomaly", "as its norm has a centre")
    if verdict.kind == "anomaly":
        one_sided = (request.vmin is not None and request.vmin >= 0) or (
            request.vmax is not None and request.vmax <= 0
        )
        if request.center is False or one_sided:
            return Verdict("magnitude", "as zero is not to be its centre")
    scale_given = any(x is not None for x in (norm, request.vmin, request.vmax)) or request.robust
    if verdict.kind == "classes" and (scale_given or request.levels is not None):
        return Verdict("magnitude", "as it is given a scale")
    if verdict.kind == "angle" and scale_given and not data.complex:
        return Verdict("magnitude", "as it is given a scale")
    return verdict


def _choose_bands(
    facets: Facets, relief: Any, request: Request, kwargs: Mapping[str, Any]
) -> Choice:
    """Draw true colour if the source says so, and else a ternary image."""
    request.refuse("bands", "cmap", "norm", "levels", "center")
    first, relief = facets.panels[0], False if relief is None else relief
    listed = _is_list_of_bands(first)
    true_color = not listed and sources.is_true_color(first)
    verdict = Verdict("bands", "as it is in true colour" if true_color else "as it has three bands")
    if true_color and not request.limited:
        images = read_panels("data", facets.panels, image=True)
        if images[0].values.dtype == np.uint8:
            draw = _drawer(facets, images, "bands", relief, {"cmap": "gray", **kwargs})
            return Choice(verdict, with_key(draw, Legend()))

    split = [panel if listed else sources.three_bands(panel) for panel in facets.panels]
    panels: list[Any] = [read_panels("data", bands) for bands in split]
    limits = replace(request, robust=_BAND_CLIP if request.robust is None else request.robust)
    # True colour needs one scale for all three bands, or it would be tinted.
    groups: Any = zip(*panels, strict=True)
    if true_color:
        groups = [[band for bands in panels for band in bands]] * 3
    norms = [_encodings.scaled(None, describe(group).values, limits) for group in groups]
    colors: dict[str, Any] = (
        {"norms": norms, "basis": np.eye(3)} if true_color else {"norms": norms}
    )
    legend = (
        Legend()
        if true_color
        else Legend(bands={"labels": band_names(split[0], None if listed else first)})
    )
    if relief is not False:
        images = [_as_image(bands, colors) for bands in panels]
        return Choice(verdict, with_key(_drawer(facets, images, "bands", relief, kwargs), legend))
    _check_unshaded(_images.ternary, kwargs)

    def draw_bands(index: int, ax: Any) -> AxesImage:
        red, green, blue = panels[index]
        return _images.ternary(red, green, blue, ax=ax, **colors, **kwargs)

    return Choice(verdict, with_key(draw_bands, legend))


def _as_image(bands: list[Any], colors: Mapping[str, Any]) -> Grid:
    """Render three bands as an image that lies where they do."""
    pixels = np.asarray(ternary(*bands, bytes=True, **colors))
    red: Grid = bands[0]
    return red._replace(values=pixels, encoding=None, attrs={}, source=None)


def _drawer(
    facets: Facets, grids: list[Grid], kind: Kind, relief: Any, options: Mapping[str, Any]
) -> Callable[[int, Any], AxesImage]:
    """Return the function that draws a panel: plain, shaded by itself, or draped on a DEM."""
    sized = {"extent", "dx", "dy", "transform"} & set(options)
    if isinstance(relief, bool) and not sized and fills_its_axes(grids[0]):
        options = {"aspect": "auto", **options}
    if relief is False:
        function = _images.cyclic if isinstance(options.get("norm"), CyclicNorm) else _images.field
        _check_unshaded(function, options)
        return drawer(function, facets, grids, options)
    options = {"tone": _TONE, **options}
    if relief is True:
        if kind in ("angle", "classes", "bands"):
            raise ValueError(
                f'relief=True shades a field by its own slopes, which the kind "{kind}" does not '
                "have; pass a DEM as relief="
            )
        return drawer(_images.relief, facets, grids, options)

    if kind == "classes":
        options = {"resampling": "nearest", **options}
    dems = read_panels("relief", facets.split(relief))
    draw = drawer(_images.relief, facets, dems, options, drapes=grids)

    def draw_and_zoom(index: int, ax: Any) -> AxesImage:
        image = draw(index, ax)
        if options.get("extent") is None:
            _zoom_to(image, grids[index], dems[index])
        return image

    return draw_and_zoom


def _check_unshaded(function: Callable[..., Any], options: Mapping[str, Any]) -> None:
    """Refuse the options of the light where there is no relief."""
    own, lit = (inspect.signature(f).parameters for f in (function, _images.relief))
    for name in options:
        if name in lit and name not in own:
            raise TypeError(
                f"{name} needs relief; pass relief=True or a DEM as relief= (on the command line, "
                "--relief)"
            )


def _zoom_to(image: Any, drape: Grid, dem: Grid) -> None:
    """Show only the part of a DEM that the drape covers."""
    ax = image.axes
    if ax.name != "rectilinear" or not (drape.geometry and dem.geometry):
        return
    same = drape.geometry.crs.matches(dem.geometry.crs)
    covered = np.reshape(bounds(drape.geometry, None if same else dem.geometry.crs), (2, 2))
    for own, wanted, set_limits in zip(
        np.reshape(image.get_extent(), (2, 2)), covered, (ax.set_xlim, ax.set_ylim), strict=True
    ):
        low, high = wanted.clip(*own)
        if low < high and not np.allclose([low, high], own, 0, 1e-6 * np.ptp(own)):
            set_limits(low, high)


def _has_bands(panel: Any, kind: Kind | None) -> bool:
    """Tell whether a panel is three bands. Refuse a series of fields, and say how to draw it."""
    if kind == "bands" or _is_list_of_bands(panel):
        check_choice("kind, for three bands,", kind or "bands", ["bands"])
        return True
    array = panel if is_a(panel, "xarray", "DataArray") else None
    if sources.is_file(panel) and getattr(panel, "band", None) is None:
        array = sources.as_dataarray(panel)
    sizes = {} if array is None else {dim: n for dim, n in array.sizes.items() if n > 1}
    if len(sizes) > 2:
        extra = [dim for dim in sizes if not axes.direction(array, dim)] or list(sizes)
        # Three times or three levels are no more a colour image than four are.
        banded = any(_BAND_DIMENSION.search(str(dim)) for dim in extra) or sources.is_true_color(
            array
        )
        if len(sizes) > 3 or kind or not banded or sources.band_count(array) != 3:
            raise ValueError(
                f"data must be one field, but has the dimensions {sizes}; choose one, as in "
                f".isel({extra[0]}=0) or --band 1, or draw a panel for each with "
                f"col={extra[0]!r} or --col {extra[0]}"
            )
        return True
    count = sources.band_count(panel)
    if count > 1 and (kind or (count != 3 and not sources.is_true_color(panel))):
        raise ValueError(
            f"data has {count} bands; choose one of them, or a list of three for a ternary image "
            "(on the command line, with --band)"
        )
    return count > 1


def _is_list_of_bands(panel: Any) -> bool:
    """Tell whether the data is a list of three files or DataArrays."""
    if not isinstance(panel, list | tuple) or sources.is_file(panel) or len(panel) != 3:
        return False
    return all(sources.is_file(band) or is_a(band, "xarray", "DataArray") for band in panel)
