"""Load the image artist of release 0.2.0, which pickled the objects of its engine.

Each old class has a stand-in that only holds its state. The artist reads its inputs from them,
in the layout of `cetmaps._pipeline.pickling`, and so becomes today's artist.
"""

from collections import namedtuple
from enum import Flag
from typing import Any

from .._base.types import Array
from .._pipeline.pickling import Plain, geometry_from
from .._raster import bands, units
from .._raster.encoding import Encoding as NewEncoding
from .._raster.grid import Grid as NewGrid
from .._raster.orientation import Orientation
from .._raster.resampling import Method, Resampled
from .._raster.windows import Mosaic
from ..plot._grid_image import GridImage

Axis = namedtuple("Axis", "centers even step")
Encoding = namedtuple("Encoding", "nodata valid scale offset unsigned")
Grid = namedtuple("Grid", "values encoding layout geometry attrs labels files georeference")
Layer = namedtuple("Layer", "values encoding corner seam")
Layout = namedtuple("Layout", "swapped flip_rows flip_columns roll")
Placement = namedtuple("Placement", "extent aspect given geometry page")
Recipe = namedtuple("Recipe", "colors light bands page exact")
System = namedtuple("System", "pyproj degrees unit height_unit down")
Need = Flag("Need", "RANGE LEAST_POSITIVE SAMPLE PATCHES")


class State:
    """The stand-in for an ordinary object."""

    def __init__(self, *_: object) -> None:
        pass


class SceneImage(GridImage):
    """The stand-in for the artist."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        del state["_viewer"]
        inputs = _inputs(state.pop("_scene"), state.pop("_placement"))
        vars(self).update(state, _inputs=inputs)
        self.__class__ = GridImage  # type: ignore[assignment]


def _inputs(scene: Any, placement: Placement) -> Plain:
    """Return the plain inputs of a scene of 0.2.0, whose classes had the names that occur here."""
    stack, recipe, painter = scene.stack, scene.recipe, scene.painter
    plain = {
        "grids": {name: _grid(stack, name) for name in stack.layers},
        "geometry": _plain_geometry(stack.reference.geometry),
        "origin": stack.origin,
        "resampling": None,
        "light": recipe.light and vars(recipe.light),
        "chosen": {},
        "lit_on_page": recipe.page is not None,
        "placement": placement._asdict()
        | {
            "geometry": _plain_geometry(placement.geometry),
            "page": placement.page and placement.page._asdict(),
        },
    }
    if recipe.colors is None:
        norms = [scale.norm for scale in painter._scales.values()]
        return plain | {"bands": recipe.bands | {"norms": norms}}
    colors = dict(vars(recipe.colors))
    if painter.scale:
        colors |= {"norm": painter.scale.norm, "vmin": None, "vmax": None}
    if painter._amplitude:
        colors["amplitude_limits"] = painter._loudness[0], sum(painter._loudness)
    if painter.shading:
        plain["chosen"] = {"vert_exag": painter.shading.exaggeration}
    return plain | {"colors": colors}


def _grid(stack: Any, name: str) -> Plain:
    """Return the input behind a layer, which is upright and may be resampled or in a file."""
    layer, geometry, orientation = stack.layers[name], None, Orientation(*stack.layout)
    if hasattr(layer.values, "_target"):
        layer, geometry, orientation = layer.values.layer, layer.values._source, Orientation()
    stored = getattr(layer.values, "_stored", layer.values)
    if isinstance(stored, State):
        indexes = vars(stored)["_indexes"]
        band = None if isinstance(indexes, list) else indexes
        return {"file": {"path": vars(stored)["_file"], "band": band}}
    attrs = dict(stack.grids[name].attrs) if name in stack.grids else {}
    for key in "units", "unit":
        if units.degrees(attrs.get(key)):  # the layer has converted its angles already
            del attrs[key]
    return {
        "values": orientation.restore(stored),
        "encoding": layer.encoding._asdict(),
        "orientation": orientation._asdict(),
        "geometry": _plain_geometry(geometry),
        "attrs": attrs,
    }


def _plain_geometry(old: Any) -> Plain | None:
    if old is None:
        return None
    crs = old.system._asdict()
    if hasattr(old, "points"):
        return {"shape": old.shape, "lines": old.lines, "points": old.points, "crs": crs}
    return {"x": old.x._asdict(), "y": old.y._asdict(), "crs": crs}


def _resample_chunk(old: Any, values: Array, corner: Any, window: Any) -> Array:
    """Run the task that resamples one chunk in an old Dask graph."""
    source, target = (geometry_from(_plain_geometry(g)) for g in (old._source, old._target))
    assert source and target
    rows, columns = (range(n, n + size) for n, size in zip(corner, values.shape, strict=False))
    part = Mosaic((*source.shape, *values.shape[2:]), values.dtype, [((rows, columns), values)])
    grid = NewGrid(part, NewEncoding(**old.layer.encoding._asdict()), geometry=source)
    method = Method("nearest" if old._method == "nearest" else "bilinear")
    if not isinstance(old._method, str):
        method = method._replace(period=old._method)
    return Resampled(grid, target, method)[tuple(window)]


_HOLD_STATE = """
    _grids.bands.Band _grids.geometry.Rectilinear _grids.ground.Cells _grids.ground.Distortion
    _grids.layout._Upright _grids.mesh.Mesh _grids.resampling.Resampled _grids.stack.Stack
    _render.coloring.Coloring _render.coloring.Colors _render.light.Light _render.lookup.Scale
    _render.shading.Shading _render.ternary.Bands _scenes.overview.Overview _scenes.scene.Scene
    _scenes.views.Viewer _tiles.blocks.Blocks _tiles.survey.Survey
"""
CLASSES = {f"cetmaps.{name}": State for name in _HOLD_STATE.split()} | {
    "cetmaps._grids.bands.File": str,
    "cetmaps._grids.bands.paletted_rgba": bands.paletted_rgba,
    "cetmaps._grids.encoding.Encoding": Encoding,
    "cetmaps._grids.geometry.Axis": Axis,
    "cetmaps._grids.grid.Grid": Grid,
    "cetmaps._grids.layout.Layout": Layout,
    "cetmaps._grids.resampling._read": _resample_chunk,
    "cetmaps._grids.systems.System": System,
    "cetmaps._grids.windows.Layer": Layer,
    "cetmaps._scenes.placement.Placement": Placement,
    "cetmaps._scenes.scene.Recipe": Recipe,
    "cetmaps._tiles.survey.Need": Need,
    "cetmaps.plot._scene_image.SceneImage": SceneImage,
}
