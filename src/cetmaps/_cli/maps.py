"""The subcommands that work on colour maps: list, show, equalize, design and export.

Each has one function that declares its arguments, and one that runs it.
"""

import os
import shutil
import sys
import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import Colormap, Normalize

from .._catalog import names
from .._catalog.custom import equalize
from .._catalog.lookup import get_cmap, info, list_cmaps
from .._catalog.optimized import optimize_cmap
from .._evaluate.audit import audit
from .._formats.files import (
    FORMATS,
    FORMATS_WITH_VALUES,
    formats_for,
    warn_of_lost_values,
    write_cmap,
)
from .._formats.scales import has_own_values, scale_of
from ..color._spaces import to_bytes
from ..color._vision import VIEWERS
from .arguments import MAP_HELP, Command, add_reading, load_map, load_ramp, map_file, save_figure

_LIST_SWATCH = 16, 64  # the least and the most characters for a strip of colours in the list
_LINE_WIDTH = 96


def _declare_list(parser: ArgumentParser) -> None:
    """Add the arguments of ``list``."""
    parser.add_argument(
        "attributes",
        nargs="*",
        metavar="ATTRIBUTE",
        help="list only the maps that have all of these, such as linear, diverging or cyclic",
    )


def _list(options: Namespace) -> None:
    """Print each map's name, with its colours on a terminal and else its description."""
    maps = [info(name) for name in list_cmaps(*options.attributes)]
    width = max((len(entry.name) for entry in maps), default=0)
    room = shutil.get_terminal_size().columns - width - len(" label   ")
    for entry in maps:
        swatch = _swatch(get_cmap(entry.name), int(np.clip(room, *_LIST_SWATCH)))
        print(f"{entry.name:{width}} {entry.label or '-':5}  {swatch or entry.description}")


def _declare_show(parser: ArgumentParser) -> None:
    """Add the arguments of ``show``."""
    parser.add_argument("map", metavar="MAP", help=MAP_HELP)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        help="also draw the map on the test image, and save that picture in this file",
    )
    add_reading(parser)


def _show(options: Namespace) -> None:
    """Describe a map, and draw it on the test image if asked."""
    cmap = load_map(options.map, options)
    print(f"{cmap.name}: {cmap.N} colours")
    if swatch := _swatch(cmap, min(shutil.get_terminal_size().columns, _LINE_WIDTH)):
        print(swatch)
    if map_file(options.map) is None and cmap.name.startswith("cet_") and names.find(cmap.name):
        entry = info(cmap.name)
        print(textwrap.fill(entry.description, _LINE_WIDTH))
        print(f"attributes: {', '.join(entry.attributes)}")
        print(f"other names: {', '.join(filter(None, [entry.label, *entry.aliases]))}")
    report = audit(cmap)
    print(f"{report.kind}, L* from {report.lightness.min():.0f} to {report.lightness.max():.0f}")
    if options.output:
        import matplotlib.pyplot as plt

        from ..plot import test_image

        figure, ax = plt.subplots(figsize=(5.4, 3), layout="constrained")
        test_image(cmap, ax=ax)
        ax.set_title(cmap.name, parse_math=False)
        save_figure(figure, options.output)


def _declare_writing(parser: ArgumentParser, output_help: str, reading: bool = True) -> None:
    """Add the arguments of a command that writes a colour-map file."""
    parser.add_argument("-o", "--output", type=Path, required=True, help=output_help)
    parser.add_argument(
        "--format",
        choices=FORMATS,
        metavar="FORMAT",
        help=f"the format to write (default: by the extension): {', '.join(FORMATS)}",
    )
    parser.add_argument(
        "--range",
        type=float,
        nargs=2,
        default=(None, None),
        metavar=("VMIN", "VMAX"),
        help=f"the data values at the map's ends, for the formats {FORMATS_WITH_VALUES} "
        "(default: those of the file MAP, or else 0 or -1 to 1)",
    )
    parser.add_argument(
        "--hinge", type=float, help="the data value at the map's centre (default: halfway)"
    )
    if reading:
        add_reading(parser)


def _write(cmap: Colormap, path: Path, options: Namespace, norm: Normalize | None = None) -> None:
    """Write a map as the options say."""
    vmin, vmax = options.range
    write_cmap(cmap, path, options.format, vmin=vmin, vmax=vmax, hinge=options.hinge, norm=norm)


def _convert(options: Namespace) -> None:
    """Write MAP in another format. A file keeps its data values unless others are given."""
    ramp = load_ramp(options.map, options)
    rescaled = options.hinge is not None or None not in options.range
    if ramp and ramp.absolute and not rescaled:
        if formats_for(options.output, options.format)[0].has_values:
            cmap, norm = scale_of(ramp)
            _write(cmap, options.output, options, norm)
            return
        if has_own_values(ramp):
            warn_of_lost_values(options.output)
    _write(load_map(options.map, options), options.output, options)


def _declare_equalize(parser: ArgumentParser) -> None:
    """Add the arguments of ``equalize``."""
    parser.add_argument("map", metavar="MAP", help=MAP_HELP)
    _declare_writing(parser, "the colour-map file to write")
    parser.add_argument(
        "--contrast",
        choices=["lightness", "cie76", "ciede2000"],
        default="lightness",
        help="the colour difference to make equal from entry to entry (default: lightness)",
    )
    parser.add_argument(
        "--sigma",
        type=float,
        default=0,
        help="how much to smooth, in entries of 256; 5 to 7 softens a sharp turn in lightness "
        "(default: 0)",
    )
    parser.add_argument("-n", type=int, default=256, help="the number of colours (default: 256)")


def _equalize(options: Namespace) -> None:
    """Write an equalised copy of MAP."""
    cmap = load_map(options.map, options)
    even = equalize(cmap, contrast=options.contrast, sigma=options.sigma, n=options.n)
    _write(even, options.output, options)


def _declare_design(parser: ArgumentParser) -> None:
    """Add the arguments of ``design``."""
    parser.add_argument(
        "colors",
        nargs="+",
        metavar="COLOR",
        help="the colours to pass near, in order, such as navy or '#ffd700'",
    )
    _declare_writing(parser, "the colour-map file to write", reading=False)
    add = parser.add_argument
    add(
        "--kind",
        choices=["linear", "diverging", "cyclic"],
        default="linear",
        help="the kind of map (default: linear)",
    )
    add(
        "--lightness",
        type=float,
        nargs=2,
        metavar=("START", "END"),
        help="the range of lightness, as CIELAB L* from 0 to 100",
    )
    add(
        "--viewers",
        nargs="+",
        choices=["all", "normal", *VIEWERS],
        default="all",
        metavar="VIEWER",
        help=f"whose colour vision the map must suit: all (the default), normal, "
        f"or some of {', '.join(VIEWERS)}",
    )
    add(
        "--plot",
        type=Path,
        metavar="FILE",
        help="the picture of the map's audit (default: OUTPUT as a .png, unless that exists)",
    )


def _design(options: Namespace) -> None:
    """Design a map, and write it with a picture of its audit."""
    output = options.output
    picture = options.plot or output.with_suffix(".png")
    if picture == output:
        raise ValueError(f"the map and its picture would both be {picture}; give them two names")
    cmap: Any = optimize_cmap(
        options.colors,
        kind=options.kind,
        lightness=options.lightness,
        viewers=options.viewers,
        name=output.stem,
    )
    report = audit(cmap)
    _write(cmap, output, options)
    written = f"{output} and {picture}" if save_figure(report.plot(), picture) else output
    distances = zip(options.colors, cmap.moved, strict=True)
    moved = ", ".join(f"{color} {distance:.0f}" for color, distance in distances)
    print(f"{report}\n  Moved: {moved} (CIEDE2000).\nWrote {written}.")


def _declare_export(parser: ArgumentParser) -> None:
    """Add the arguments of ``export``."""
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("map", nargs="?", metavar="MAP", help=MAP_HELP)
    which.add_argument(
        "--all", action="store_true", help="export every map of the catalogue; this needs --format"
    )
    _declare_writing(parser, "the file to write, or with --all the folder")


def _export(options: Namespace) -> None:
    """Write one map, or the whole catalogue."""
    if not options.all:
        _convert(options)
        return
    if options.format is None:
        raise ValueError(f"--all needs --format, one of {', '.join(FORMATS)}")
    options.output.mkdir(parents=True, exist_ok=True)
    extension = FORMATS[options.format].extensions[0]
    for name in list_cmaps():
        _write(get_cmap(name), options.output / (name + extension), options)


def _swatch(cmap: Colormap, width: int) -> str:
    """Return a strip of a map's colours for a terminal, or nothing in a pipe or with NO_COLOR."""
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return ""
    colors = to_bytes(cmap(np.linspace(0, 1, width)))
    return "".join(f"\x1b[48;2;{r};{g};{b}m " for r, g, b, _ in colors) + "\x1b[0m"


COMMANDS = {
    "list": Command("list the colour maps of the catalogue", "diverging", _declare_list, _list),
    "show": Command("describe a colour map", "cet_linear_kry -o kry.png", _declare_show, _show),
    "equalize": Command(
        "respace a colour map so that its contrast is even",
        "hot -o even_hot.cpt",
        _declare_equalize,
        _equalize,
    ),
    "design": Command(
        "design an even colour map that passes near some colours",
        "navy crimson gold -o ember.cpt",
        _declare_design,
        _design,
    ),
    "export": Command(
        "write a colour map to a file for another program",
        "cet_D1 -o anomaly.cpt --range -50 50",
        _declare_export,
        _export,
    ),
}
