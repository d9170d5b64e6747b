"""Operations that turn an Image into a shaded, cyclic or ternary RGB element."""

import copy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._base.messages import check_keywords, require, warn
from .._base.types import Array
from .._norms.base import extend_for
from .._norms.fitting import as_cyclic_norm
from .._norms.traits import traits
from .._pipeline.images import PHASE, TERRAIN
from .._pipeline.options import Bands, Colors, Light, pick
from .._pipeline.placement import Placement
from .._pipeline.scene import Options, Scene
from .._pipeline.ternary import NAMES, TERNARY_BASIS
from .._pipeline.views import Viewer
from .._raster.elements import Variable
from .._raster.stack import Stack
from ..bokeh._keys import ColorKey, declared, key_of
from ._internals import ShowKey

_hv = require("holoviews", "holoviews")
_Parameter = require("param", "holoviews").Parameter
_Operation: Any = _hv.Operation
_SIDE = 600  # pixels, until the browser reports the size of the view
_SCALES = {"norm", "vmin", "vmax", "robust", "amplitude_limits", "norms", "clip"}


class _Frame(NamedTuple):
    """The last frame of a DynamicMap: its data, the values of the parameters, and its scene."""

    data: Any
    values: dict[str, Any]
    scene: Scene
    viewer: Viewer


class _Span(NamedTuple):
    """The cells that are drawn along one axis, their number of pixels, and their outer edges."""

    first: int
    last: int
    pixels: int
    low: Any
    high: Any

    def centers(self) -> Array:
        """Return the centres of the pixels, in cells."""
        return self.first + (self.last - self.first) * (np.arange(self.pixels) + 0.5) / self.pixels


class _Picture(_Operation):  # type: ignore[misc]
    """Renders an Image whole, or what a view needs of it."""

    x_range = _Parameter(None, doc="The view's left and right; by default the whole grid's.")
    y_range = _Parameter(None, doc="The view's bottom and top.")
    width = _Parameter(None, doc="The view's width in pixels.")
    height = _Parameter(None, doc="The view's height in pixels.")
    scale = _Parameter(1.0, doc="The screen's pixels to one of the view.")

    _per_element = True
    _follows = False
    _shared: dict[Any, _Frame] | None = None  # what the frames of one DynamicMap share

    def _dimensions(self, element: Any) -> dict[str, Any]:
        raise NotImplementedError

    def _options(self, values: dict[str, Any]) -> Options:
        raise NotImplementedError

    def __call__(self, element: Any, **kwargs: Any) -> Any:
        """Apply the operation."""
        check_keywords(type(self).__name__, kwargs, self.param)
        if self._shared is not None:
            return super().__call__(element, **kwargs)
        if isinstance(element, _hv.Layout | _hv.NdLayout | _hv.GridSpace):
            return element.clone(
                [(key, self(item, **kwargs)) for key, item in element.data.items()]
            )
        follows = kwargs.get("dynamic", self.dynamic) is True
        if follows and not kwargs.get("streams", self.streams):
            kwargs["streams"] = [_hv.streams.RangeXY(), _hv.streams.PlotSize()]
        if not follows and not isinstance(element, _hv.DynamicMap):
            return super().__call__(element, **kwargs)
        operation = self.instance()
        operation._shared, operation._follows = {}, follows
        return operation(element, **kwargs)

    def _process(self, element: Any, key: Any = None) -> Any:
        """Render one Image. HoloViews calls this for each element, and again for each view."""
        if not isinstance(element, _hv.Image):
            raise TypeError(
                f"{type(self).__name__} takes an Image, but got a {type(element).__name__}; "
                "datashader's rasterize makes one"
            )
        scene, viewer = self._scene(element)
        left, bottom, right, top = element.bounds.lbrt()
        p, (rows, columns) = self.p, scene.shape
        # Positions are counted in cells from the lower left, since an axis may hold dates.
        placement = Placement((0, columns, 0, rows))
        if scene.small or not (p.x_range or p.y_range or p.width or p.height or self._follows):
            x, y = _Span(0, columns, columns, left, right), _Span(0, rows, rows, bottom, top)
            pixels, bounds = scene.image(), element.bounds
        else:
            size = (np.array([p.width or _SIDE, p.height or _SIDE]) * (p.scale or 1)).astype(int)
            x = in_view(p.x_range, left, right, columns, size[0])
            y = in_view(p.y_range, bottom, top, rows, size[1])
            extent = x.first, x.last, y.first, y.last
            pixels = viewer.within(scene, placement, extent, (y.pixels, x.pixels))
            bounds = x.low, y.low, x.high, y.high
        picture = _hv.RGB(pixels, bounds=bounds, kdims=element.kdims, label=element.label)
        if not (isinstance(self, _Faded) and (p.colorbar or p.hover)):
            return picture
        cells = placement.cell_at(x.centers(), y.centers()[::-1, None], scene.shape)
        values = scene.sample(*cells, scene.values)
        dimension = element.get_dimension(self._dimensions(element)[scene.stack.colored])
        return picture * _invisible_values(picture, values, dimension, scene, p)

    def _scene(self, element: Any) -> tuple[Scene, Viewer]:
        """Return the scene of a frame, which is the last one's if only the view has moved."""
        dimensions = {
            name: _value_dimension(element, name, d)
            for name, d in self._dimensions(element).items()
            if d is not None
        }
        values = {name: self.p[name] for name in self.param if name not in _Picture.param}
        frames = {} if self._shared is None else self._shared
        key = element.label, *(dimension.name for dimension in dimensions.values())
        last = frames.get(key)
        changed = {name for name in values if not last or values[name] is not last.values[name]}
        if last and element.data is last.data and not changed:
            return last.scene, last.viewer

        options = self._options(copy.deepcopy(values))
        norm = getattr(options.colors, "norm", None)
        if last:
            options = _continued(options, last.scene, changed)
        elif traits(norm).period:
            _warn_of_averaging(element, dimensions.get("drape", element.vdims[0]))
        variables = {name: Variable(element, dimension) for name, dimension in dimensions.items()}
        scene = Scene(Stack(variables, "lower", norm, values.get("resampling")), options)
        frames[key] = frame = _Frame(element.data, values, scene, Viewer(scene.shape))
        return frame.scene, frame.viewer


class _Faded(_Picture):
    amplitude = _Parameter(None, doc="The value dimension that holds amplitude.")
    coherence = _Parameter(None, doc="The value dimension that holds coherence.")
    toward = _Parameter("black", doc="What weak data fades to: black, white or terrain.")
    amplitude_limits = _Parameter(None, doc="The amplitudes that get the weights 0 and 1.")
    colorbar = _Parameter(False, doc="Whether to add the key. The result is then an Overlay.")
    hover = _Parameter(False, doc="Whether Bokeh's hover tool shows values, also in an Overlay.")


class relief(_Faded):
    """Shade the first value dimension of a HoloViews Image.

    The result is an `RGB` element. With `colorbar` or `hover` it is an `Overlay` of that and an
    invisible `Image` of the values.
    The size and the direction of the cells come from the Image's coordinates.

    Parameters
    ----------
    drape, amplitude, coherence, shade : str, optional
        Names of further value dimensions, which are used as in `cetmaps.shade_relief`.
    cmap, norm, vmin, vmax, robust, toward, amplitude_limits, resampling
        As in `cetmaps.shade_relief`. The norm is not changed.
    tone, shadows, generalize, ambient, azimuth, altitude, dx, dy, vert_exag
        As in `cetmaps.shade_relief`.
    colorbar, hover : bool, default False
        Whether to add the key, and a Bokeh hover tool that shows the data's value.
    dynamic : bool, default False
        Whether to render each view anew at the size of its pixels, which suits a large grid.

    Examples
    --------
    >>> import holoviews as hv, numpy as np
    >>> heights = hv.Image(np.array([[10, 20, 40], [20, 30, 35]]), bounds=(0, 0, 90, 60))
    >>> type(relief(heights, tone="even")).__name__
    'RGB'
    """

    cmap = _Parameter(TERRAIN, doc="The colour map.")
    norm = _Parameter(None, doc="Any matplotlib norm. It is not changed.")
    drape = _Parameter(None, doc="The value dimension to colour in place of the first.")
    vmin = _Parameter(None, doc="The value at the map's low end.")
    vmax = _Parameter(None, doc="The value at the map's high end.")
    robust = _Parameter(False, doc="Whether to take the limits from percentiles.")
    resampling = _Parameter(None, doc="With nearest, reduced views do not mix the drape's colours.")
    tone = _Parameter("deep", doc="The style of the shading: deep, bright or even.")
    shadows = _Parameter(False, doc="Whether the ground casts shadows.")
    generalize = _Parameter(None, doc="The size, in cells, below which features are not shaded.")
    dx = _Parameter(None, doc="The width of a cell, in place of that in the coordinates.")
    dy = _Parameter(None, doc="The height of a cell, in place of that in the coordinates.")
    shade = _Parameter(None, doc="The value dimension that holds your own shading.")
    ambient = _Parameter(0.0, doc="The share of light that reaches every slope.")
    azimuth = _Parameter(315, doc="Where the light comes from, clockwise from north.")
    altitude = _Parameter(45, doc="The light's height above the horizon.")
    vert_exag = _Parameter(None, doc="A factor on true slopes; by default automatic.")

    def _dimensions(self, element: Any) -> dict[str, Any]:
        p = self.p
        return {
            "z": element.vdims[0],
            "drape": p.drape,
            "shade": p.shade,
            "amplitude": p.amplitude,
            "coherence": p.coherence,
        }

    def _options(self, values: dict[str, Any]) -> Options:
        return Options(pick(Colors, values), pick(Light, values))


class cyclic(_Faded):
    """Colour the angles in the first value dimension of a HoloViews Image.

    The result is an `RGB` element. With `colorbar` or `hover` it is an `Overlay` of that and an
    invisible `Image` of the values.
    Do not `rasterize` the angles first, because that averages 359° and 1° to 180°.

    Parameters
    ----------
    amplitude, coherence : str, optional
        Names of further value dimensions, which fade the colours.
    cmap, norm, toward, amplitude_limits
        As in `cetmaps.plot.cyclic`.
    convention : {"math", "compass"}, optional
        Make the key a wheel that turns this way. Angles that fade get a wheel in any case.
    colorbar, hover : bool, default False
        Whether to add the key, and a Bokeh hover tool that shows the data's value.
    dynamic : bool, default False
        Whether to render each view anew at the size of its pixels, which suits a large grid.

    Examples
    --------
    >>> import holoviews as hv, numpy as np
    >>> type(cyclic(hv.Image(np.array([[0.1, 6.2], [3.0, 9.0]])))).__name__
    'RGB'
    """

    cmap = _Parameter(PHASE, doc="A cyclic map.")
    norm = _Parameter(None, doc="A cyclic norm; by default radians with a period of 2π.")
    convention = _Parameter(None, doc="With math or compass, the key is a wheel.")

    def _dimensions(self, element: Any) -> dict[str, Any]:
        return {
            "angle": element.vdims[0],
            "amplitude": self.p.amplitude,
            "coherence": self.p.coherence,
        }

    def _options(self, values: dict[str, Any]) -> Options:
        return Options(pick(Colors, values | {"norm": as_cyclic_norm(values["norm"])}))


class ternary(_Picture):
    """Combine three value dimensions of a HoloViews Image into an RGB element.

    Parameters
    ----------
    bands : three str, optional
        The names of the red, the green and the blue dimension; by default the first three.
    clip, norms, basis
        As in `cetmaps.ternary`. The norms are not changed.
    dynamic : bool, default False
        Whether to render each view anew at the size of its pixels, which suits a large grid.

    Examples
    --------
    >>> import holoviews as hv, numpy as np
    >>> survey = hv.Image(np.arange(12).reshape(2, 2, 3), vdims=["K", "Th", "U"])
    >>> type(ternary(survey, bands=["U", "Th", "K"])).__name__
    'RGB'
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
        return dict(zip(NAMES, bands, strict=True))

    def _options(self, values: dict[str, Any]) -> Options:
        return Options(pick(Bands, values))


def _invisible_values(picture: Any, values: Any, dimension: Any, scene: Scene, p: Any) -> Any:
    """Return the Image that gives a picture the key and the hover values that `p` asks for."""
    coloring = scene.coloring
    assert coloring and coloring.norm
    dimension = dimension if coloring.unit_factor == 1 else dimension.clone(unit=None)
    # The dimension's range and nodata value describe the stored numbers.
    dimension = dimension.clone(range=(None, None), nodata=None)
    image = _hv.Image(values, picture.kdims, dimension, bounds=picture.bounds)
    key = None
    if p.colorbar and coloring.norm.scaled():
        key = key_of(scene, dimension.pprint_label, declared(scene, getattr(p, "convention", None)))
    return hidden(image, key, p.hover)


def hidden(image: Any, key: ColorKey | None, hover: bool, *hooks: Any) -> Any:
    """Make an Image unseen in both back ends. It brings a key, and `hooks` for Bokeh."""
    show = [ShowKey(key)] if key else []
    options: dict[str, dict[str, Any]] = {
        "bokeh": {
            "alpha": 0,
            "tools": ["hover"] * hover,
            "hooks": [*show, *hooks],
            "colorbar": False,
        },
        "matplotlib": {"visible": False, "hooks": show, "colorbar": False},
    }
    if key and not key.is_picture:
        options["matplotlib"] |= {"colorbar": True, "cbar_extend": extend_for(key.below, key.above)}
    for backend in set(options) & set(_hv.Store.loaded_backends()):
        image.opts(backend=backend, **options[backend])
    return image


def _continued(options: Options, last: Scene, changed: set[str]) -> Options:
    """Give a frame the scales of the last one, unless that was blank or they were set anew."""
    if not changed & {"dx", "dy"}:
        options = options._replace(chosen=last.options.chosen)
    if changed & _SCALES or (last.coloring and not last.statistics[last.stack.colored].varies):
        return options
    fitted = vars(last.options.colors)
    scales = {name: fitted[name] for name in _SCALES if name in fitted}
    return options._replace(colors=replace(options.colors, **scales))


def _value_dimension(element: Any, option: str, name: Any) -> Any:
    if not isinstance(name, str | _hv.Dimension) or name not in element.vdims:
        known = [dimension.name for dimension in element.vdims]
        raise ValueError(f"{option} must name one of the value dimensions {known}, but is {name!r}")
    return element.get_dimension(name)


def in_view(view: Any, low: Any, high: Any, cells: int, pixels: int) -> _Span:
    """Return the whole cells in view along an axis that runs from `low` to `high`."""
    size = (high - low) / cells
    first, last = 0, cells
    if view and None not in view:
        ends = np.array(view, low.dtype if isinstance(low, np.datetime64) else float)
        first, last = (np.sort(ends) - low) / size
    first = int(np.clip(np.floor(first + 1e-9), 0, cells - 1))
    last = int(np.clip(np.ceil(last - 1e-9), first + 1, cells))
    pixels = max(min(last - first, pixels), 1)
    return _Span(first, last, pixels, low + first * size, low + last * size)


def _warn_of_averaging(element: Any, dimension: Any) -> None:
    """Warn if datashader has already averaged the angles of an element."""
    for step in element.pipeline.operations:
        resamples = type(step).__name__ in ("rasterize", "regrid", "aggregate")
        how = getattr(step, "aggregator", None)
        picks = (how if isinstance(how, str) else type(how).__name__) in ("first", "last", "mode")
        if resamples and not picks:
            warn(
                f"datashader has averaged the angles in {dimension.name} as numbers, so that 359° "
                "and 1° give 180°; pass the Image itself, with dynamic=True"
            )
            return
