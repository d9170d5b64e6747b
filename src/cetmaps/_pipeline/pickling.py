"""Convert a scene to and from plain values, so that a pickle names no class of the engine.

The values are the inputs: grids (or the paths of large files), options, and the few numbers
that were chosen from the data. This layout is a stored format. A key may be added if its absence
has a meaning, and none may be renamed.
"""

from functools import partial
from typing import Any

from .._raster.crs import CRS
from .._raster.encoding import Encoding
from .._raster.geometry import Axis, Geometry, Rectilinear
from .._raster.grid import Grid
from .._raster.mesh import Mesh
from .._raster.orientation import Orientation
from .._raster.rasters import Raster
from .._raster.stack import Stack
from .._raster.windows import Windowed
from .options import Bands, Colors, Light
from .placement import Placement
from .scene import Options, Scene

Plain = dict[str, Any]


def to_plain(scene: Scene, placement: Placement) -> Plain:
    """Return the values from which `from_plain` builds the scene and its placement again."""
    stack, options = scene.stack, scene.options
    shared = stack.reference.geometry, stack.geometry
    if stack.grids[stack.name].geometry not in shared:  # set_data gave it a grid on other cells
        stack = stack.loaded()
    return {
        "grids": {name: _plain_grid(grid, shared) for name, grid in stack.grids.items()},
        "geometry": _plain_geometry(stack.reference.geometry),
        "origin": stack.origin,
        "resampling": stack.resampling,
        "split": stack.split,
        "bands" if isinstance(options.colors, Bands) else "colors": vars(options.colors),
        "light": options.light and vars(options.light),
        "chosen": dict(options.chosen),
        "lit_on_page": options.page is not None,
        "placement": placement._asdict()
        | {"geometry": _plain_geometry(placement.geometry), "page": _fields(placement.page)},
    }


def from_plain(plain: Plain) -> tuple[Scene, Placement]:
    """Build a scene and its placement from the result of `to_plain`."""
    place, geometry = plain["placement"], geometry_from(plain["geometry"])
    page = place["page"] and CRS(**place["page"])
    placement = Placement(**place | {"geometry": geometry_from(place["geometry"]), "page": page})
    colors = Bands(**plain["bands"]) if "bands" in plain else Colors(**plain["colors"])
    grids = {name: _grid(grid, geometry) for name, grid in plain["grids"].items()}
    norm, split = getattr(colors, "norm", None), plain.get("split", 1)
    stack = Stack(grids, plain["origin"], norm, plain["resampling"], finest=True, split=split)
    options = Options(colors, plain["light"] and Light(**plain["light"]), None, plain["chosen"])
    if plain["lit_on_page"]:
        stack.geometry, options = placement.geometry, options._replace(page=page)
    return Scene(stack, options), placement


def _plain_grid(grid: Grid, shared: tuple[Geometry | None, ...]) -> Plain:
    """Return the path of a grid that is read on demand, or else its values and metadata."""
    if grid.source and isinstance(grid.values, Windowed):
        return {"file": dict(grid.source)}
    return {
        "values": grid.values[:, :] if isinstance(grid.values, Windowed) else grid.values,
        "encoding": _fields(grid.encoding),
        "orientation": _fields(grid.orientation),
        "geometry": None if grid.geometry in shared else _plain_geometry(grid.geometry),
        "attrs": dict(grid.attrs),
        "integers": grid.integers,
        "axes": grid.axes,
    }


def _grid(plain: Plain, shared: Geometry | None) -> Grid | Raster:
    """Build a grid from its plain values. Without a geometry of its own, it has the shared one."""
    if "file" in plain:
        return Raster(**plain["file"])
    return Grid(
        plain["values"],
        plain["encoding"] and Encoding(**plain["encoding"]),
        Orientation(**plain["orientation"]),
        geometry_from(plain["geometry"]) or shared,
        plain["attrs"],
        integers=plain.get("integers", False),
        axes=plain.get("axes", ({}, {})),
    )


def _plain_geometry(geometry: Geometry | None) -> Plain | None:
    if isinstance(geometry, Rectilinear):
        axes = {"x": _fields(geometry.x), "y": _fields(geometry.y), "is_map": geometry.is_map}
        located = geometry.located if geometry.on_globe else None
        return axes | {"crs": _fields(geometry.crs), "located": _plain_geometry(located)}
    if isinstance(geometry, Mesh):
        nodes = {"shape": geometry.shape, "lines": geometry.lines, "points": geometry.points}
        return nodes | {"crs": _fields(geometry.crs), "is_map": geometry.is_map}
    return None


def geometry_from(plain: Plain | None) -> Geometry | None:
    """Build a geometry from its plain values."""
    if plain is None:
        return None
    if "x" in plain:
        x, y, crs = Axis(**plain["x"]), Axis(**plain["y"]), CRS(**plain["crs"])
        geometry = Rectilinear(x, y, crs, plain.get("is_map", True))
        if plain.get("located"):
            geometry.on_globe = partial(geometry_from, plain["located"])  # type: ignore[assignment]
        return geometry
    mesh = Mesh(plain["shape"], plain["lines"], plain["points"], CRS(**plain["crs"]))
    mesh.is_map = plain.get("is_map", True)
    return mesh


def _fields(record: Any) -> Plain | None:
    return None if record is None else dict(record._asdict())
