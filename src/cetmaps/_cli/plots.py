"""``cetmaps plot``: draw a grid file as a finished figure, and say what was chosen."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np

from .._base.messages import check_positive, require
from .._raster.rasters import Raster
from . import light, scales
from .arguments import MAP_HELP, Command, load_map, save_figure

_KINDS = ["height", "magnitude", "anomaly", "angle", "classes", "bands"]
_FORMATS = (".png", ".pdf", ".svg")


def _declare(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("input", metavar="FILE", help="a netCDF file, a .npy, a text grid, or any GDAL raster")
    add("-o", "--output", type=Path, required=True, help="the figure: a .png, .pdf or .svg")
    add("--variable", metavar="NAME", help="the variable to draw, if FILE holds several")
    add("--band", type=int, nargs="+", help="one band to draw, or three, counted from 1")
    add("--nodata", type=float, help="a value that means missing, if FILE does not say")

    add = parser.add_argument_group("colours").add_argument
    add("--kind", choices=_KINDS, help="what the values are (default: inferred)")
    add(
        "--relief",
        nargs="?",
        const=True,
        metavar="DEM",
        help="drape the field on this DEM or, without one, shade it by its own slopes",
    )
    add("--no-relief", dest="relief", action="store_const", const=False, help="do not shade")
    add("--cmap", metavar="MAP", help=MAP_HELP)
    add("--vmin", type=float, help="the value at the low end of the colours")
    add("--vmax", type=float, help="the value at the high end of the colours")
    add("--robust", action="store_const", const=True, help="scale to percentiles 2 and 98")
    add("--center", type=float, metavar="VALUE", help="draw an anomaly about this value")
    add(
        "--levels",
        type=scales.levels,
        help="steps of colour: about this many edges, or edges: -2,0,5",
    )

    group, passed_on = parser.add_argument_group("light and fading"), []

    def pass_on(*flags: str, **settings: Any) -> None:
        """Declare an option that reaches the drawing function only if it is given."""
        settings["default"] = SUPPRESS
        passed_on.append(group.add_argument(*flags, **settings).dest)

    light.declare(pass_on, tone="even")
    light.declare_blending(pass_on)
    scales.declare_draping(pass_on)
    parser.set_defaults(passed_on=passed_on)

    add = parser.add_argument_group("page").add_argument
    add("--label", metavar="TEXT", help="the colorbar's label (default: the name and the unit)")
    add("--size", type=float, nargs="+", metavar="INCHES", help="the width, or width and height")
    add("--dpi", type=int, default=300, help="the resolution of the picture (default: 300)")
    add("--col", metavar="DIMENSION", help="draw a panel for each step of a netCDF dimension")
    add("--col-wrap", type=int, metavar="N", help="begin a new row after N panels")
    add("--projection", metavar="NAME", help="a projection of Cartopy, such as Robinson")
    add("--no-scalebar", dest="scalebar", action="store_const", const=False, help="leave it out")


def _run(options: Namespace) -> None:
    """Draw and save the figure, and print what was chosen."""
    from ..plot import auto

    output = options.output
    if output.suffix.lower() not in _FORMATS:
        raise ValueError(f"--output must end in {', '.join(_FORMATS)}, but is {output}")
    check_positive("--dpi", options.dpi)
    kwargs = {name: getattr(options, name) for name in options.passed_on if name in options}
    for name in "kind", "relief", "vmin", "vmax", "robust", "levels", "center", "col", "col_wrap":
        kwargs[name] = getattr(options, name)
    bands = options.band or [None]
    if len(bands) not in (1, 3):
        raise ValueError(f"--band takes one band, or three for a ternary image, but got {bands}")
    sources = [Raster(options.input, band, options.nodata, options.variable) for band in bands]
    images = auto(
        sources if len(sources) > 1 else sources[0],
        cmap=options.cmap and load_map(options.cmap),
        figsize=options.size and _figsize(options.size),
        projection=options.projection and _projection(options.projection),
        cbar_kwargs=None if options.label is None else {"label": options.label},
        scalebar=options.scalebar,
        **kwargs,
    )
    image = np.ravel(np.array(images, object))[0]
    save_figure(image.figure, output, options.dpi)
    print(f"{output}: {_summary(image.choice, image)}")


def _figsize(inches: list[float]) -> tuple[float, float | None]:
    """Return the width and the height that --size gives."""
    if len(inches) > 2:
        raise ValueError(f"--size takes a width, or a width and a height, but got {inches}")
    width, *height = (check_positive("--size", side) for side in inches)
    return width, height[0] if height else None


def _summary(verdict: Any, image: Any) -> str:
    """Say in a line what was drawn, and which flag changes each choice."""
    from .._choice.heights import begins_above_zero

    parts = [f"{verdict.kind}, {verdict.reason} (--kind)"]
    if verdict.kind in ("height", "magnitude", "anomaly") and image.norm.scaled():
        low = 0 if begins_above_zero(image.norm) else image.norm.vmin
        scale = f"{low:.5g} to {image.norm.vmax:.5g}"
        parts += [f"{image.cmap.name} (--cmap)", f"{scale} (--vmin, --vmax)"]
    elif verdict.kind == "angle":
        parts += [f"{image.cmap.name} (--cmap)", f"period {image.norm.period:.4g}"]
    parts.append("unshaded (--relief)" if image.vert_exag is None else "shaded (--no-relief)")
    return "; ".join(parts)


def _projection(name: str) -> Any:
    """Return the projection of Cartopy that has this name, in any case."""
    crs = require("cartopy.crs", "cartopy")
    for known, value in vars(crs).items():
        is_projection = isinstance(value, type) and issubclass(value, crs.Projection)
        if is_projection and known.lower() == name.lower():
            return value()
    raise ValueError(
        f"--projection must name one of Cartopy's, such as Robinson, Mollweide or "
        f"NorthPolarStereo, but is {name!r}"
    )


COMMANDS = {
    "plot": Command(
        "draw any grid as a finished figure",
        "gravity.nc -o gravity.pdf --relief",
        _declare,
        _run,
    )
}
