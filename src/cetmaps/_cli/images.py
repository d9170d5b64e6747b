"""The commands that make pictures."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

import numpy as np
from matplotlib.colors import Normalize

from .._grids.rasters import Rasters, rasters
from .._grids.stack import Grids
from .._norms.cyclic import cyclic_norm
from .._norms.diverging import diverging_norm
from .._render.coloring import Coloring
from .._render.images import PHASE, TERRAIN
from .._render.shading import Shading
from .._render.ternary import TERNARY_BASIS, Bands
from .._tiles import threads
from .._types import Array, Period
from .arguments import MAP_HELP, Command, load_map, map_file, protect, save_figure

_BAR = 30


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
    add("--cmap", metavar="MAP", help=f"{MAP_HELP}; by default a terrain, diverging or cyclic map")
    add("--vmin", type=float, help="the value at the map's low end")
    add("--vmax", type=float, help="the value at the map's high end")
    add(
        "--center",
        type=float,
        metavar="VALUE",
        help="keep this value at the centre of a diverging map",
    )
    add("--two-slopes", action="store_true", help="with --center, let each side fill its half")
    add("--robust", action="store_true", help="with --center, scale to the 2nd and 98th percentile")
    add(
        "--period",
        type=period,
        help="wrap values round a cyclic map: a number, phase or orientation",
    )
    add("--shift", type=float, default=0, help="with --period, turn the map by this fraction")
    add(
        "--drape",
        type=Path,
        metavar="FILE",
        help="a grid or an RGB image to colour in place of INPUT",
    )
    add("--amplitude", type=Path, metavar="FILE", help="fade by this grid, on any scale")
    add("--coherence", type=Path, metavar="FILE", help="fade by this grid, from 0 to 1")
    add(
        "--toward",
        choices=["black", "white"],
        default="black",
        help="what to fade to (default: black)",
    )

    add = parser.add_argument_group("light").add_argument
    add("--azimuth", type=float, default=315, help="degrees clockwise from north (default: 315)")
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
def period(text: str) -> Period:
    """Parse --period."""
    return text if text in ("phase", "orientation") else float(text)  # type: ignore[return-value]


def exaggeration(text: str) -> float | Literal["auto"]:
    """Parse --vert-exag."""
    return "auto" if text == "auto" else float(text)


def _relief(o: Namespace) -> None:
    extras = {"drape": o.drape, "amplitude": o.amplitude, "coherence": o.coherence}
    norm, default = _norm(o)
    protect(o.output, o.input, map_file(o.cmap or default), *extras.values())
    with rasters() as files:
        inputs = {"z": files.open(o.input, o.band)}
        inputs |= {
            name: files.open(path, image=name == "drape") for name, path in extras.items() if path
        }
        grids = files.grids(inputs, o.origin, o.nodata)
        shading = Shading(
            grids,
            azimuth=o.azimuth,
            altitude=o.altitude,
            dx=o.dx,
            dy=o.dy,
            vert_exag=o.vert_exag,
            ambient=o.ambient,
        )
        painter = Coloring(
            grids, load_map(o.cmap or default), norm, toward=o.toward, shading=shading, bytes=True
        )
        _write(files, painter, grids, o)


def _norm(o: Namespace) -> tuple[Normalize | None, str]:
    """Return the norm that the options ask for, and the map that suits it."""
    limited = (o.vmin, o.vmax) != (None, None)
    if (o.two_slopes or o.robust) and o.center is None:
        raise ValueError("--two-slopes and --robust need --center")
    if o.shift and o.period is None:
        raise ValueError("--shift needs --period")
    if o.period is not None:
        if limited or o.center is not None:
            raise ValueError(
                "--period wraps all values, so it cannot go with --center, --vmin or --vmax"
            )
        return cyclic_norm(o.period, shift=o.shift), PHASE
    if o.center is not None:
        norm = diverging_norm(
            o.center, vmin=o.vmin, vmax=o.vmax, symmetric=not o.two_slopes, robust=o.robust
        )
        return norm, "cet_diverging_bwr_55_98"
    return Normalize(o.vmin, o.vmax) if limited else None, TERRAIN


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
    protect(o.output, *o.inputs)
    bands = o.bands or ([1, 2, 3] if len(o.inputs) == 1 else [1, 1, 1])
    with rasters() as files:
        layers = dict(
            zip(["red", "green", "blue"], map(files.open, o.inputs * 3, bands), strict=True)
        )
        grids = files.grids(layers, o.origin, o.nodata)
        basis = np.eye(3) if o.primaries else TERNARY_BASIS
        _write(files, Bands(grids, clip=o.clip, basis=basis, bytes=True), grids, o)


def _write(files: Rasters, painter: threads.Painter, grids: Grids, o: Namespace) -> None:
    def show(share: float) -> None:
        if sys.stderr.isatty():
            bar = "#" * round(share * _BAR)
            print(
                f"[{bar:{_BAR}}] {share:4.0%}",
                end="\n" if share == 1 else "\r",
                file=sys.stderr,
                flush=True,
            )

    def strips() -> Iterator[Array]:
        show(0)
        for (rows, _), strip in threads.stream(painter, grids):
            yield strip
            show(rows.stop / grids.shape[0])

    files.write(o.output, grids.shape, strips(), o.compress)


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
