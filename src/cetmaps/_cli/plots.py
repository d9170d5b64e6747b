"""``cetmaps plot`` and ``cetmaps compare``: draw files as a figure, and say what was chosen."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps

from .._base.atomic import writing
from .._base.messages import check_positive, require
from . import light, scales
from .arguments import MAP_HELP, Command, load_map, save_figure

_KINDS = ["height", "magnitude", "anomaly", "angle", "classes", "bands"]
_FORMATS = (".png", ".pdf", ".svg")
_GRIDS = "relief", "contour", "stipple", "amplitude", "coherence"
_FILE_HELP = "a netCDF file, a .npy, a text grid, or any GDAL raster"


def _declare_plot(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="FILE", help=_FILE_HELP)
    _declare(parser, "the figure: a .png, .pdf or .svg, or an .html page to explore")


def _declare_compare(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="BEFORE", help=_FILE_HELP)
    parser.add_argument("after", metavar="AFTER", help="the file that BEFORE is subtracted from")
    parser.add_argument("--titles", nargs="+", metavar="TEXT", help="of two or three panels")
    _declare(parser, "the figure: a .png, .pdf or .svg")


def _declare(parser: ArgumentParser, output: str) -> None:
    """Declare the options that both commands have."""
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, help=output)
    add("--variable", metavar="NAME", help="the variable to draw, if a file holds several")
    add("--band", type=int, nargs="+", help="one band to draw, or three, counted from 1")
    add("--nodata", type=float, help="a value that means missing, if a file does not say")
    keywords: list[str] = []
    parser.set_defaults(keywords=keywords)

    def group(title: str, description: str | None = None) -> Any:
        """Return what declares an option that is the keyword of the same name, if it is given."""
        section = parser.add_argument_group(title, description)

        def add(*flags: str, **settings: Any) -> None:
            settings["default"] = SUPPRESS
            keywords.append(section.add_argument(*flags, **settings).dest)

        return add

    add = group("colours")
    add("--kind", choices=_KINDS, help="what the values are (default: inferred)")
    add("--cmap", metavar="MAP", help=MAP_HELP)
    add("--vmin", type=float, help="the value at the low end of the colours")
    add("--vmax", type=float, help="the value at the high end of the colours")
    add("--robust", action="store_true", help="scale to percentiles 2 and 98")
    add("--center", type=float, metavar="VALUE", help="draw an anomaly about this value")
    add("--levels", type=scales.levels, help="steps of colour: about this many edges, or -2,0,5")
    add("--period", type=float, help="draw angles that repeat after this much")
    add("--extend", choices=["neither", "min", "max", "both"], help="the colorbar's arrows")
    add("--convention", choices=["math", "compass"], help="give angles a wheel of this sort")

    add = group("light and fading", "A grid is a file, or another variable of the same file.")
    own_or_other: dict[str, Any] = {"nargs": "?", "const": True, "metavar": "GRID"}
    add("--relief", **own_or_other, help="drape on this DEM, or shade by the field's own slopes")
    add("--no-relief", dest="relief", action="store_false", help="do not shade")
    light.declare(add, tone="even")
    light.declare_blending(add)
    scales.declare_draping(add)

    add = group("overlays")
    add("--contourf", action="store_true", help="draw filled contours in place of cells")
    add("--contour", **own_or_other, help="draw contour lines of this grid, or of the field")
    add("--contour-levels", type=scales.levels, help="about this many lines, or their levels")
    add("--stipple", metavar="GRID", help="draw dots where this grid is 1")
    add("--coastlines", action="store_true", help="draw Natural Earth's coastlines")

    add = group("page")
    add("--title", metavar="TEXT", help="the title")
    add("--label", metavar="TEXT", help="the colorbar's label (default: the name and the unit)")
    add("--size", type=float, nargs="+", metavar="INCHES", help="the width, or width and height")
    add("--dpi", type=int, help="the resolution of the picture (default: 300)")
    add("--x", metavar="COORDINATE", help="the netCDF coordinate to put on the x axis")
    add("--y", metavar="COORDINATE", help="the netCDF coordinate to put on the y axis")
    add("--col", metavar="DIMENSION", help="draw a panel for each step of a netCDF dimension")
    add("--row", metavar="DIMENSION", help="draw a row of panels for each step")
    add("--col-wrap", type=int, metavar="N", help="begin a new row after N panels")
    add("--projection", metavar="NAME", help="a projection of Cartopy, such as Robinson")
    add("--no-scalebar", dest="scalebar", action="store_false", help="leave it out")


def _plot(options: Namespace) -> None:
    """Draw one file, as a figure or as a page for a browser."""
    keywords, dpi = _keywords(options, (*_FORMATS, ".html"))
    source = _source(options, options.input)
    if options.output.suffix.lower() == ".html":
        require("holoviews", "holoviews")
        from ..holoviews import auto as explore
        from ..holoviews._page import as_html

        page = as_html(explore(source, **keywords), Path(options.input).name)
        with writing(options.output) as file:
            file.write(page.encode())
        print(options.output)
    else:
        from ..plot import auto

        _save(auto(source, **keywords), options.output, dpi)


def _compare(options: Namespace) -> None:
    """Draw two files and their difference."""
    from ..plot import compare

    keywords, dpi = _keywords(options, _FORMATS)
    names = options.input, options.after
    stems = [Path(name).stem for name in names]
    titles = options.titles or (stems if stems[0] != stems[1] else None)
    before, *_ = compare(*(_source(options, name) for name in names), titles=titles, **keywords)
    _save(before, options.output, dpi)


def _keywords(options: Namespace, formats: tuple[str, ...]) -> tuple[dict[str, Any], int]:
    """Return the keywords of `plot.auto` that the options stand for, and the resolution."""
    from .._raster.rasters import Raster

    if options.output.suffix.lower() not in formats:
        raise ValueError(f"--output must end in {', '.join(formats)}, but is {options.output}")
    keywords = {name: getattr(options, name) for name in options.keywords if name in options}
    for name in _GRIDS:
        text = keywords.get(name)
        if isinstance(text, str) and not Path(text).suffix and not Path(text).exists():
            keywords[name] = Raster(options.input, _one_band(options), None, text)
    for name, convert in ("cmap", load_map), ("projection", _projection):
        if name in keywords:
            keywords[name] = convert(keywords[name])
    if "size" in keywords:
        keywords["figsize"] = _figsize(keywords.pop("size"))
    if "label" in keywords:
        keywords["cbar_kwargs"] = {"label": keywords.pop("label")}
    return keywords, int(check_positive("--dpi", keywords.pop("dpi", 300)))


def _one_band(options: Namespace) -> int | None:
    """Return the step of a series that is drawn, which other variables of its file then show."""
    return options.band[0] if options.band and len(options.band) == 1 else None


def _source(options: Namespace, name: str) -> Any:
    """Return the one band of a file that is asked for, or a list of three."""
    from .._raster.rasters import Raster

    bands = options.band or [None]
    if len(bands) not in (1, 3):
        raise ValueError(f"--band takes one band, or three for a ternary image, but got {bands}")
    sources = [Raster(name, band, options.nodata, options.variable) for band in bands]
    return sources if len(sources) > 1 else sources[0]


def _figsize(inches: list[float]) -> tuple[float, float | None]:
    """Return the width and the height that --size gives."""
    if len(inches) > 2:
        raise ValueError(f"--size takes a width, or a width and a height, but got {inches}")
    width, *height = (check_positive("--size", side) for side in inches)
    return width, height[0] if height else None


def _save(artists: Any, output: Path, dpi: int) -> None:
    """Save a figure, and say in a line what was drawn, and which flag changes each choice."""
    from .._choice.heights import begins_above_zero
    from .._norms.traits import traits

    artist = np.ravel(np.array(artists, object))[0]
    save_figure(artist.figure, output, dpi)
    choice = artist.choice
    parts = [f"{choice.kind}, {choice.reason} (--kind)"]
    is_named = choice.cmap is not None and choice.cmap.name in colormaps
    named = f"{choice.cmap.name if is_named else 'a map made for it'} (--cmap)"
    if period := traits(choice.norm).period:
        parts += [named, f"period {period:.4g} (--period)"]
    elif choice.kind not in ("classes", "bands") and choice.norm.scaled():
        low = 0 if begins_above_zero(choice.norm) else choice.norm.vmin
        scale = f"{low:.5g} to {choice.norm.vmax:.5g}"
        parts += [named, f"{scale} (--vmin, --vmax)"]
    is_flat = getattr(artist, "vert_exag", None) is None
    parts.append("unshaded (--relief)" if is_flat else "shaded (--no-relief)")
    print(f"{output}:", "; ".join(parts))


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
        _declare_plot,
        _plot,
    ),
    "compare": Command(
        "draw two grids on one scale, and their difference",
        "before.tif after.tif -o change.pdf",
        _declare_compare,
        _compare,
    ),
}
