"""Options and operations for HoloViews and hvPlot, on the Bokeh and matplotlib back ends.

The operations turn an `Image` into an `RGB`. In a `DynamicMap`, as after datashader's
`rasterize`, the first frame sets the colour scale and the exaggeration for all that follow.
"""

import copy
from typing import Any

import numpy as np
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from ._grids import dataarrays
from ._grids.ground import Axis
from ._grids.stack import Grids
from ._messages import require
from ._norms.cyclic import CyclicNorm
from ._render.coloring import Coloring
from ._render.images import PHASE, TERRAIN
from ._render.lookup import as_cyclic_norm
from ._render.shading import Shading
from ._render.ternary import TERNARY_BASIS, Bands
from ._scenes.palettes import linear_palette, needs_wrapping
from ._tiles import threads
from ._types import ColormapLike

__all__ = ["cyclic", "opts", "relief", "ternary"]

_hv = require("holoviews", "holoviews")
_Parameter = require("param", "holoviews").Parameter
_Operation: Any = _hv.Operation


def opts(
    cmap: ColormapLike,
    norm: Normalize | None = None,
    *,
    data: ArrayLike | None = None,
    color: str | None = None,
) -> dict[str, Any]:
    """Return options that colour as `cmap` and `norm` do, for ``.opts(**...)`` or hvPlot.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    norm : Normalize, optional
        Any norm. A cyclic one needs `color`, or `data` within one period from its start.
    data : array_like, optional
        The values, to scale the norm to if it has no limits.
    color : str, optional
        The dimension to colour points or lines by. With a cyclic norm it is wrapped.
    """
    if color is None and needs_wrapping(norm, data):
        raise ValueError(
            "HoloViews cannot wrap the values of an image, so a cyclic norm needs data= that lies "
            "within one period from its start; else use the cyclic operation, or color= for points"
        )
    palette = linear_palette(cmap, norm, data)
    options: dict[str, Any] = {"cmap": list(palette.colors)}
    if (palette.low, palette.high) != (None, None):
        options["clim"] = tuple(
            np.nan if end is None else end for end in (palette.low, palette.high)
        )
    if palette.log:
        options["cnorm"] = "log"
    if palette.extremes or color is not None:  # HoloViews paints missing points grey
        names = {"under": "min", "over": "max", "bad": "NaN"}
        own = {names[name]: value for name, value in palette.extremes.items()}
        options["clipping_colors"] = {"NaN": "transparent"} | own
    if color is not None and isinstance(norm, CyclicNorm):
        options["color"] = (_hv.dim(color) - norm.start) % norm.period + norm.start
    elif color is not None:
        options["color"] = color
    return options


class _Picture(_Operation):  # type: ignore[misc]
    """Paints each frame with what was learnt from the first that held data."""

    _per_element = True

    def _dimensions(self, element: Any) -> dict[str, Any]:
        raise NotImplementedError

    def _painter(self, grids: Grids) -> threads.Painter:
        raise NotImplementedError

    def __call__(self, element: Any, **kwargs: Any) -> Any:
        """Apply the operation."""
        if unknown := set(kwargs) - set(self.param):
            raise TypeError(f"{type(self).__name__} has no option {', '.join(sorted(unknown))}")
        return super().__call__(element, **kwargs)

    def _process(self, element: Any, key: Any = None) -> Any:
        if not isinstance(element, _hv.Image):
            raise TypeError(
                f"{type(self).__name__} takes an Image, but got a {type(element).__name__}; "
                "datashader's rasterize makes one"
            )
        dimensions = {
            name: _value_dimension(element, name, d)
            for name, d in self._dimensions(element).items()
            if d is not None
        }
        grids = _grids(element, dimensions)
        painter = self._painter(grids)
        self._fit(painter, grids, {name: dimension.name for name, dimension in dimensions.items()})
        rgba = threads.paint(painter, grids.layers, grids.layers[grids.name].window)
        return _hv.RGB(rgba, bounds=element.bounds, kdims=element.kdims, label=element.label)

    def _fit(self, painter: threads.Painter, grids: Grids, dimensions: dict[str, str]) -> None:
        held = self._held = getattr(self, "_held", {})
        surveys = threads.survey(painter.needs, grids)
        for name, survey in surveys.items():
            key = name, dimensions[name], painter.needs[name]
            if survey.low < survey.high:
                held.setdefault(key, survey)
            # Slopes are sampled by place, so they belong to this frame's cells.
            surveys[name] = held.get(key, survey)._replace(patches=survey.patches)
        painter.fit(surveys)
        shading = getattr(painter, "shading", None)
        if shading and shading.automatic and surveys["z"].low < surveys["z"].high:
            shading.exaggeration = held.setdefault(dimensions["z"], shading.exaggeration)


class _Faded(_Picture):
    amplitude = _Parameter(None, doc="The value dimension that holds amplitude.")
    coherence = _Parameter(None, doc="The value dimension that holds coherence.")
    toward = _Parameter("black", doc="What weak data fades to: black or white.")


class relief(_Faded):
    """Shade the first value dimension of an Image, as `cetmaps.shade_relief` does.

    It takes `cmap`, `norm`, `toward`, `ambient`, `azimuth`, `altitude` and `vert_exag` as that
    function does, and `drape`, `amplitude` and `coherence` as names of further value
    dimensions. Cell size and direction come from the Image's coordinates.
    """

    cmap = _Parameter(TERRAIN, doc="The colour map.")
    norm = _Parameter(None, doc="Any matplotlib norm. It is not changed.")
    drape = _Parameter(None, doc="The value dimension to colour in place of the first.")
    ambient = _Parameter(0.0, doc="The share of light that reaches every slope.")
    azimuth = _Parameter(315, doc="Where the light comes from, clockwise from north.")
    altitude = _Parameter(45, doc="The light's height above the horizon.")
    vert_exag = _Parameter(None, doc="A factor on true slopes; by default automatic.")

    def _dimensions(self, element: Any) -> dict[str, Any]:
        p = self.p
        return {
            "z": element.vdims[0],
            "drape": p.drape,
            "amplitude": p.amplitude,
            "coherence": p.coherence,
        }

    def _painter(self, grids: Grids) -> threads.Painter:
        p = self.p
        shading = Shading(
            grids, azimuth=p.azimuth, altitude=p.altitude, vert_exag=p.vert_exag, ambient=p.ambient
        )
        return Coloring(
            grids, p.cmap, copy.deepcopy(p.norm), toward=p.toward, shading=shading, bytes=True
        )


class cyclic(_Faded):
    """Colour the angles in the first value dimension of an Image, whatever their range.

    It takes `cmap`, `norm` and `toward` as `cetmaps.plot.cyclic` does, and `amplitude` and
    `coherence` as names of further value dimensions.
    """

    cmap = _Parameter(PHASE, doc="A cyclic map.")
    norm = _Parameter(None, doc="A cyclic norm; by default radians with a period of 2π.")

    def _dimensions(self, element: Any) -> dict[str, Any]:
        return {
            "angle": element.vdims[0],
            "amplitude": self.p.amplitude,
            "coherence": self.p.coherence,
        }

    def _painter(self, grids: Grids) -> threads.Painter:
        return Coloring(
            grids, self.p.cmap, as_cyclic_norm(self.p.norm), toward=self.p.toward, bytes=True
        )


class ternary(_Picture):
    """Combine three value dimensions of an Image, as `cetmaps.ternary` does.

    It takes `clip`, `norms` and `basis`, and `bands`: the names of the red, the green and
    the blue dimension, by default the first three.
    """

    bands = _Parameter(None, doc="The names of three value dimensions.")
    clip = _Parameter(0.0, doc="The percent to cut from each tail.")
    norms = _Parameter(None, doc="Three norms. They are not changed.")
    basis = _Parameter(TERNARY_BASIS, doc="The basis colours.")

    def _dimensions(self, element: Any) -> dict[str, Any]:
        bands = self.p.bands or element.vdims[:3]
        if len(bands) != 3:
            raise ValueError(
                f"ternary needs three value dimensions, but got {list(map(str, bands))}"
            )
        return dict(zip(["red", "green", "blue"], bands, strict=True))

    def _painter(self, grids: Grids) -> threads.Painter:
        p = self.p
        return Bands(grids, clip=p.clip, norms=copy.deepcopy(p.norms), basis=p.basis, bytes=True)


def _value_dimension(element: Any, option: str, name: Any) -> Any:
    if not isinstance(name, str | _hv.Dimension) or name not in element.vdims:
        known = [dimension.name for dimension in element.vdims]
        raise ValueError(f"{option} must name one of the value dimensions {known}, but is {name!r}")
    return element.get_dimension(name)


def _grids(element: Any, dimensions: dict[str, Any]) -> Grids:
    """Return an Image's layers. HoloViews hands them out with both coordinates rising."""
    grids = Grids(
        {name: element.dimension_values(d, flat=False) for name, d in dimensions.items()}, "lower"
    )
    for name, dimension in dimensions.items():
        if dimension.nodata is not None:
            grids.declare_nodata(dimension.nodata, [name])
    x, y = (element.dimension_values(dimension, expanded=False) for dimension in element.kdims)
    if x.dtype.kind in "iuf" and y.dtype.kind in "iuf":
        grids.x, grids.y = (
            Axis(centers.astype(float), True, dataarrays.names_degrees(direction, d.name, d.unit))
            for centers, direction, d in zip([x, y[::-1]], "xy", element.kdims, strict=True)
        )
    return grids
