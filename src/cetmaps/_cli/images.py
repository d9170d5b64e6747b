"""The commands that make pictures."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np

from .._messages import Progress
from .._pipeline import blocks, tiles
from .._pipeline.coloring import Coloring
from .._pipeline.options import Bands, Colors, Light, pick
from .._pipeline.shading import Shading
from .._pipeline.ternary import NAMES, TERNARY_BASIS, Ternary
from .._raster.rasters import Raster
from .._raster.stack import Stack
from .._raster.windows import Window
from .._raster.writing import protect, write_picture
from .._types import Array, Azimuth
from . import scales
from .arguments import Command, map_file, save_figure


def _declare_files(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        help="a .png, or a .tif that keeps the georeference",
    )
    parser.add_argument(
        "--nodata", type=float, help="a value of INPUT that means missing, if the file does not say"
    )
    parser.add_argument(
        "--origin",
        choices=["upper", "lower"],
        default="upper",
        help="where row 0 of a .npy lies (default: upper)",
    )
    parser.add_argument(
        "--compress",
        choices=["deflate", "lzw", "zstd", "none"],
        default="deflate",
        help="for a .tif (default: deflate)",
    )
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress bar")


def _declare_heights(parser: ArgumentParser) -> None:
    parser.add_argument(
        "input",
        metavar="INPUT",
        help="heights: a netCDF file, a .npy, a text grid, or any GDAL raster",
    )
    parser.add_argument("--band", type=int, default=1, help="the band of INPUT (default: 1)")
    parser.add_argument("--variable", metavar="NAME", help="the variable of a netCDF INPUT")
    _declare_files(parser)


def _declare_relief(parser: ArgumentParser) -> None:
    _declare_heights(parser)
    add: Callable[..., object] = parser.add_argument_group("colour").add_argument
    scales.declare(add)
    add(
        "--drape",
        metavar="FILE",
        help="a grid or an RGB image to colour in place of INPUT",
    )
    add(
        "--resampling",
        choices=["nearest", "bilinear", "average"],
        help="how to resample a drape on another grid (default: nearest for classes)",
    )
    add("--amplitude", metavar="FILE", help="fade by this grid, on any scale")
    add(
        "--amplitude-limits",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="the amplitudes that get the weights 0 and 1",
    )
    add("--coherence", metavar="FILE", help="fade by this grid, from 0 to 1")
    add(
        "--toward",
        choices=["black", "white", "terrain"],
        default="black",
        help="what to fade to (default: black)",
    )

    add = _declare_light(parser)
    add(
        "--ambient",
        type=float,
        default=0,
        help="the share of light that reaches every slope (default: 0)",
    )
    add("--shade", metavar="FILE", help="your own shading, from 0 to 1")


def _declare_hillshade(parser: ArgumentParser) -> None:
    _declare_heights(parser)
    _declare_light(parser)


def _declare_light(parser: ArgumentParser) -> Callable[..., object]:
    add = parser.add_argument_group("light").add_argument
    add(
        "--tone",
        choices=["deep", "bright", "even"],
        default="deep",
        help="deep only darkens, bright also lightens, and even shows fine features alike in all "
        "directions (default: deep)",
    )
    add("--shadows", action="store_true", help="let the ground cast shadows")
    add(
        "--generalize",
        type=float,
        metavar="CELLS",
        help="smooth features below this size out of the shading",
    )
    add(
        "--azimuth",
        type=azimuth,
        default=315,
        help="degrees clockwise from north, or multi (default: 315)",
    )
    add("--altitude", type=float, default=45, help="degrees above the horizon (default: 45)")
    add(
        "--vert-exag",
        type=exaggeration,
        metavar="FACTOR",
        help="1 for true slopes; by default auto",
    )
    add("--dx", type=float, help="the cell width, in place of the file's (default: --dy)")
    add("--dy", type=float, help="the cell height, in place of the file's (default: --dx)")
    return add


# argparse names these two functions in its message for a wrong value.
def azimuth(text: str) -> Azimuth:
    """Parse --azimuth."""
    return "multi" if text == "multi" else float(text)


def exaggeration(text: str) -> float | Literal["auto"]:
    """Parse --vert-exag."""
    return "auto" if text == "auto" else float(text)


def _relief(o: Namespace) -> None:
    cmap, norm = scales.chosen(o)
    protect(o.output, map_file(o.cmap) if o.cmap else None)
    others = {name: getattr(o, name) for name in ("drape", "amplitude", "coherence", "shade")}
    stack = _stack({"z": Raster(o.input, o.band, o.nodata, o.variable), **others}, o, norm)
    colors = pick(Colors, vars(o) | {"cmap": cmap, "norm": norm})
    if o.center is not None and not o.equalize:  # the norm has taken the limits already
        colors.vmin = colors.vmax = None
    _write(Coloring(stack, colors, Shading(stack, pick(Light, vars(o))), bytes=True), stack, o)


def _hillshade(o: Namespace) -> None:
    stack = _stack({"z": Raster(o.input, o.band, o.nodata, o.variable)}, o)
    _write(Shading(stack, pick(Light, vars(o))), stack, o)


def _stack(inputs: Mapping[str, Any], o: Namespace, norm: Any = None) -> Stack:
    stack = Stack(inputs, o.origin, norm, getattr(o, "resampling", None))
    if o.origin == "lower" and stack.geometry:
        raise ValueError("--origin is for .npy files; a georeference tells where north is")
    return stack


def _declare_ternary(parser: ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        metavar="INPUT",
        help="one file of three or more bands, or three files",
    )
    parser.add_argument(
        "--bands",
        type=int,
        nargs=3,
        metavar=("R", "G", "B"),
        help="the bands to use (default: 1 2 3, or 1 of each file)",
    )
    parser.add_argument("--variable", metavar="NAME", help="the variable of a netCDF INPUT")
    parser.add_argument(
        "--clip", type=float, default=0, help="the percent to cut from each tail (default: 0)"
    )
    parser.add_argument(
        "--primaries", action="store_true", help="use plain red, green and blue as the basis"
    )
    _declare_files(parser)


def _ternary(o: Namespace) -> None:
    if len(o.inputs) not in (1, 3):
        raise ValueError(f"ternary takes one file or three, but got {len(o.inputs)}")
    bands = o.bands or ([1, 2, 3] if len(o.inputs) == 1 else [1, 1, 1])
    files = zip(NAMES, o.inputs * 3, bands, strict=False)
    stack = _stack(
        {name: Raster(path, band, o.nodata, o.variable) for name, path, band in files}, o
    )
    basis = np.eye(3) if o.primaries else TERNARY_BASIS
    _write(Ternary(stack, Bands(o.clip, None, basis), bytes=True), stack, o)


def _write(kernel: tiles.Kernel, stack: Stack, o: Namespace) -> None:
    """Render a picture strip by strip into the output file."""
    tags, grey = {}, not kernel.channels

    def strips() -> Iterator[tuple[Window, Array]]:
        parts = blocks.Blocks(stack, in_strips=True)
        kernel.fit(parts.statistics(kernel.needs, o.quiet))
        if isinstance(shading := getattr(kernel, "shading", kernel), Shading):
            tags["vert_exag"] = shading.exaggeration
        progress = Progress(stack.shape[0], delay=0, shown=not o.quiet)
        for window, layers in parts.each(halo=kernel.halo):
            strip = tiles.render(kernel, layers, window)
            yield window, _as_grey(strip) if grey else strip
            progress.add(len(window[0]))

    write_picture(o.output, stack, strips(), o.compress, tags, grey)


def _as_grey(shade: Array) -> Array:
    """Scale shades to 1..255 and mark holes with 0, as ``gdaldem hillshade`` does."""
    return np.asarray(np.nan_to_num(shade * 254 + 1.5, copy=False).astype(np.uint8))


def _declare_demo(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("cetmaps-demo.png"),
        help="default: cetmaps-demo.png",
    )


def _demo(o: Namespace) -> None:
    from ..plot._demo import demo

    save_figure(demo(), o.output)
    print(o.output.resolve())


COMMANDS = {
    "relief": Command(
        "colour and shade a grid of any size",
        "dem.tif -o relief.tif --ambient 0.3",
        _declare_relief,
        _relief,
    ),
    "hillshade": Command(
        "shade a grid of any size in grey, to lay under a map in a GIS",
        "dem.tif -o shade.tif --tone even",
        _declare_hillshade,
        _hillshade,
    ),
    "ternary": Command(
        "combine three bands in one image",
        "scene.tif -o scene.png --clip 2",
        _declare_ternary,
        _ternary,
    ),
    "demo": Command(
        "draw a figure from matplotlib's sample data", "-o demo.png", _declare_demo, _demo
    ),
}
