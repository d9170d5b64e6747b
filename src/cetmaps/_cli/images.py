"""The commands ``relief``, ``hillshade`` and ``ternary``, which write one pixel for each cell.

They read and write strip by strip, so that a file may be far larger than memory.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._base.messages import Progress
from .._base.types import Array
from .._pipeline import blocks, tiles
from .._pipeline.coloring import Coloring
from .._pipeline.options import Bands, Colors, Light, pick
from .._pipeline.shading import Shading
from .._pipeline.ternary import NAMES, TERNARY_BASIS, Ternary
from .._raster.rasters import Raster
from .._raster.stack import Stack
from .._raster.windows import Window
from .._raster.writing import write_picture
from . import light, scales
from .arguments import Command


def _declare_files(parser: ArgumentParser) -> None:
    """Declare the options for reading and writing that all three commands have."""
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
    add("--drape", metavar="FILE", help="a grid or an RGB image to colour in place of INPUT")
    scales.declare_draping(add)

    add = parser.add_argument_group("light").add_argument
    light.declare(add)
    light.declare_blending(add)


def _declare_hillshade(parser: ArgumentParser) -> None:
    _declare_heights(parser)
    light.declare(parser.add_argument_group("light").add_argument)


def _relief(options: Namespace) -> None:
    cmap, norm = scales.chosen(options)
    others = {name: getattr(options, name) for name in ("drape", "amplitude", "coherence", "shade")}
    stack = _stack({"z": _heights(options), **others}, options, norm)
    colors = pick(Colors, vars(options) | {"cmap": cmap, "norm": norm})
    if options.center is not None and not options.equalize:  # the norm has taken the limits already
        colors.vmin = colors.vmax = None
    shading = Shading(stack, pick(Light, vars(options)))
    _write(Coloring(stack, colors, shading, bytes=True), stack, options)


def _hillshade(options: Namespace) -> None:
    stack = _stack({"z": _heights(options)}, options)
    _write(Shading(stack, pick(Light, vars(options))), stack, options)


def _heights(options: Namespace) -> Raster:
    return Raster(options.input, options.band, options.nodata, options.variable)


def _stack(inputs: Mapping[str, Any], options: Namespace, norm: Any = None) -> Stack:
    """Open the input files and bring them onto the same cells."""
    stack = Stack(inputs, options.origin, norm, getattr(options, "resampling", None))
    if options.origin == "lower" and stack.geometry:
        raise ValueError("--origin is for .npy files; a georeference tells where north is")
    return stack


def _declare_ternary(parser: ArgumentParser) -> None:
    parser.add_argument(
        "inputs", nargs="+", metavar="INPUT", help="one file of three or more bands, or three files"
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


def _ternary(options: Namespace) -> None:
    if len(options.inputs) not in (1, 3):
        raise ValueError(f"ternary takes one file or three, but got {len(options.inputs)}")
    paths, bands = options.inputs, options.bands or [1, 1, 1]
    if len(paths) == 1:
        paths, bands = paths * 3, options.bands or [1, 2, 3]
    rasters = {
        name: Raster(path, band, options.nodata, options.variable)
        for name, path, band in zip(NAMES, paths, bands, strict=True)
    }
    stack = _stack(rasters, options)
    basis = np.eye(3) if options.primaries else TERNARY_BASIS
    _write(Ternary(stack, Bands(options.clip, None, basis), bytes=True), stack, options)


def _write(kernel: tiles.Kernel, stack: Stack, options: Namespace) -> None:
    """Render a picture strip by strip into the output file."""
    tags, grey = {}, not kernel.channels

    def strips() -> Iterator[tuple[Window, Array]]:
        """Yield the picture. Nothing is read until the writer has checked the output's path."""
        parts = blocks.Blocks(stack, in_strips=True)
        kernel.fit(parts.statistics(kernel.needs, options.quiet))
        if isinstance(shading := getattr(kernel, "shading", kernel), Shading):
            tags["vert_exag"] = shading.exaggeration
        progress = Progress(stack.shape[0], delay=0, shown=not options.quiet)
        for window, layers in parts.each(halo=kernel.halo):
            strip = tiles.render(kernel, layers, window)
            yield window, _as_grey(strip) if grey else strip
            progress.add(len(window[0]))

    write_picture(options.output, stack, strips(), options.compress, tags, grey)


def _as_grey(shade: Array) -> Array:
    """Scale shades to 1..255 and mark holes with 0, as ``gdaldem hillshade`` does."""
    return np.asarray(np.nan_to_num(shade * 254 + 1.5, copy=False).astype(np.uint8))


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
}
