"""The commands that make pictures."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from .._messages import Progress
from .._pipeline import blocks, tiles
from .._pipeline.coloring import Coloring, Colors
from .._pipeline.options import Light
from .._pipeline.shading import Shading, cells
from .._pipeline.ternary import NAMES, TERNARY_BASIS, Bands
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


def _declare_relief(parser: ArgumentParser) -> None:
    parser.add_argument(
        "input", type=Path, metavar="INPUT", help="heights: a .npy, or any raster that GDAL reads"
    )
    parser.add_argument("--band", type=int, default=1, help="the band of INPUT (default: 1)")
    _declare_files(parser)

    add = parser.add_argument_group("colour").add_argument
    scales.declare(add)
    add(
        "--drape",
        type=Path,
        metavar="FILE",
        help="a grid or an RGB image to colour in place of INPUT",
    )
    add("--amplitude", type=Path, metavar="FILE", help="fade by this grid, on any scale")
    add(
        "--amplitude-limits",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="the amplitudes that get the weights 0 and 1",
    )
    add("--coherence", type=Path, metavar="FILE", help="fade by this grid, from 0 to 1")
    add(
        "--toward",
        choices=["black", "white", "terrain"],
        default="black",
        help="what to fade to (default: black)",
    )

    add = parser.add_argument_group("light").add_argument
    add(
        "--tone",
        choices=["deep", "bright"],
        default="deep",
        help="bright for print (default: deep)",
    )
    add("--shade", type=Path, metavar="FILE", help="your own shading, from 0 to 1")
    add(
        "--azimuth",
        type=azimuth,
        default=315,
        help="degrees clockwise from north, or multi (default: 315)",
    )
    add("--altitude", type=float, default=45, help="degrees above the horizon (default: 45)")
    add(
        "--ambient",
        type=float,
        default=0,
        help="the share of light that reaches every slope (default: 0)",
    )
    add(
        "--vert-exag",
        type=exaggeration,
        metavar="FACTOR",
        help="1 for true slopes; by default auto",
    )
    add("--dx", type=float, help="the cell width, in place of the file's")
    add("--dy", type=float, help="the cell height, in place of the file's")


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
    stack = _stack({"z": Raster(o.input, o.band, o.nodata), **others}, o, norm)
    light = Light.among(vars(o))
    if stack.geometry and (o.dx is None) != (o.dy is None):  # the other size stays the file's
        own, middle = cells(stack, Light()), stack.shape[0] // 2
        light = replace(light, dx=o.dx or own.dx[middle, 0], dy=o.dy or own.dy[middle, 0])
    colors = Colors.among(vars(o) | {"cmap": cmap, "norm": norm})
    _write(Coloring(stack, colors, Shading(stack, light), bytes=True), stack, o)


def _stack(inputs: Mapping[str, Any], o: Namespace, norm: Any = None) -> Stack:
    stack = Stack(inputs, o.origin, norm)
    if o.origin == "lower" and stack.geometry:
        raise ValueError("--origin is for .npy files; a georeference tells where north is")
    return stack


def _declare_ternary(parser: ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        type=Path,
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
    stack = _stack({name: Raster(path, band, o.nodata) for name, path, band in files}, o)
    basis = np.eye(3) if o.primaries else TERNARY_BASIS
    _write(Bands(stack, clip=o.clip, basis=basis, bytes=True), stack, o)


def _write(painter: tiles.Painter, stack: Stack, o: Namespace) -> None:
    tags = {}

    def strips() -> Iterator[tuple[Window, Array]]:
        parts = blocks.Blocks(stack, in_strips=True)
        painter.fit(parts.survey(painter.needs))
        if shading := getattr(painter, "shading", None):
            tags["vert_exag"] = shading.exaggeration
        progress = Progress(stack.shape[0], delay=0)
        for window, layers in parts.each():
            yield window, tiles.paint(painter, layers, window)
            progress.add(len(window[0]))

    write_picture(o.output, stack, strips(), o.compress, tags)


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
