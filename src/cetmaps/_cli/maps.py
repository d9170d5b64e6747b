"""The commands about colour maps."""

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
from .._raster.writing import protect
from ..color._spaces import to_bytes
from ..color._vision import VIEWERS
from .arguments import MAP_HELP, Command, add_reading, load_map, load_ramp, map_file, save_figure


def _declare_list(parser: ArgumentParser) -> None:
    parser.add_argument(
        "attributes", nargs="*", metavar="ATTRIBUTE", help="such as linear, diverging or cyclic"
    )


def _list(options: Namespace) -> None:
    maps = [info(name) for name in list_cmaps(*options.attributes)]
    width = max((len(entry.name) for entry in maps), default=0)
    room = shutil.get_terminal_size().columns - width - 9
    for entry in maps:
        rest = _swatch(get_cmap(entry.name), min(max(room, 16), 64)) or entry.description
        print(f"{entry.name:{width}} {entry.label or '-':5}  {rest}")


def _declare_show(parser: ArgumentParser) -> None:
    parser.add_argument("map", metavar="MAP", help=MAP_HELP)
    parser.add_argument(
        "-o", "--output", type=Path, help="also draw it on the test image, in this file"
    )
    add_reading(parser)


def _show(options: Namespace) -> None:
    cmap = load_map(options.map, options)
    print(f"{cmap.name}: {cmap.N} colours")
    if swatch := _swatch(cmap, min(shutil.get_terminal_size().columns, 96)):
        print(swatch)
    if map_file(options.map) is None and cmap.name.startswith("cet_") and names.find(cmap.name):
        entry = info(cmap.name)
        print(textwrap.fill(entry.description, 96))
        print(f"attributes: {', '.join(entry.attributes)}")
        print(f"other names: {', '.join(filter(None, [entry.label, *entry.aliases]))}")
    report = audit(cmap)
    print(f"{report.kind}, L* from {report.lightness.min():.0f} to {report.lightness.max():.0f}")
    if options.output:
        import matplotlib.pyplot as plt

        from ..plot import test_image

        protect(options.output, map_file(options.map))
        figure, ax = plt.subplots(figsize=(5.4, 3), layout="constrained")
        test_image(cmap, ax=ax)
        ax.set_title(cmap.name, parse_math=False)
        save_figure(figure, options.output)


def _declare_writing(parser: ArgumentParser, output_help: str, reading: bool = True) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, help=output_help)
    parser.add_argument(
        "--format",
        choices=FORMATS,
        metavar="FORMAT",
        help=f"by default by the extension; {', '.join(FORMATS)}",
    )
    parser.add_argument(
        "--range",
        type=float,
        nargs=2,
        default=(None, None),
        metavar=("VMIN", "VMAX"),
        help=f"the data range, for {FORMATS_WITH_VALUES}; by default a file's own",
    )
    parser.add_argument("--hinge", type=float, help="the value at the map's centre, for those")
    if reading:
        add_reading(parser)


def _write(cmap: Colormap, path: Path, options: Namespace, norm: Normalize | None = None) -> None:
    protect(path, map_file(options.map) if getattr(options, "map", None) else None)
    vmin, vmax = options.range
    write_cmap(cmap, path, options.format, vmin=vmin, vmax=vmax, hinge=options.hinge, norm=norm)


def _convert(options: Namespace) -> None:
    ramp = load_ramp(options.map, options)
    if ramp and ramp.absolute and options.hinge is None and None in options.range:
        if formats_for(options.output, options.format)[0].has_values:
            cmap, norm = scale_of(ramp)
            _write(cmap, options.output, options, norm)
            return
        if has_own_values(ramp):
            warn_of_lost_values(options.output)
    _write(load_map(options.map, options), options.output, options)


def _declare_equalize(parser: ArgumentParser) -> None:
    parser.add_argument("map", metavar="MAP", help=MAP_HELP)
    _declare_writing(parser, "the colour-map file to write")
    parser.add_argument(
        "--contrast",
        choices=["lightness", "cie76", "ciede2000"],
        default="lightness",
        help="what to make equal (default: lightness)",
    )
    parser.add_argument(
        "--sigma",
        type=float,
        default=0,
        help="smoothing, in entries of 256; 5 to 7 hides a reversal",
    )
    parser.add_argument("-n", type=int, default=256, help="the number of colours (default: 256)")


def _equalize(options: Namespace) -> None:
    cmap = load_map(options.map, options)
    _write(
        equalize(cmap, contrast=options.contrast, sigma=options.sigma, n=options.n),
        options.output,
        options,
    )


def _declare_design(parser: ArgumentParser) -> None:
    parser.add_argument("colors", nargs="+", metavar="COLOR", help="such as navy or '#ffd700'")
    _declare_writing(parser, "the colour-map file to write", reading=False)
    add = parser.add_argument
    add(
        "--kind",
        choices=["linear", "diverging", "cyclic"],
        default="linear",
        help="default: linear",
    )
    add("--lightness", type=float, nargs=2, metavar=("START", "END"), help="the range of L*")
    add(
        "--viewers",
        nargs="+",
        choices=["all", "normal", *VIEWERS],
        default="all",
        metavar="VIEWER",
        help=f"all (the default), normal, or some of {', '.join(VIEWERS)}",
    )
    add("--plot", type=Path, metavar="FILE", help="the audit sheet (default: OUTPUT as a .png)")


def _design(o: Namespace) -> None:
    sheet = o.plot or o.output.with_suffix(".png")
    if sheet.resolve() == o.output.resolve():
        raise ValueError(f"the map and its sheet would both be {sheet}; give them two names")
    cmap: Any = optimize_cmap(
        o.colors, kind=o.kind, lightness=o.lightness, viewers=o.viewers, name=o.output.stem
    )
    report = audit(cmap)
    _write(cmap, o.output, o)
    save_figure(report.plot(), sheet)
    moved = ", ".join(f"{color} {far:.0f}" for color, far in zip(o.colors, cmap.moved, strict=True))
    print(f"{report}\n  Moved: {moved} (CIEDE2000).\nWrote {o.output} and {sheet}.")


def _declare_export(parser: ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("map", nargs="?", metavar="MAP", help=MAP_HELP)
    which.add_argument("--all", action="store_true", help="the whole catalogue; needs --format")
    _declare_writing(parser, "the file to write, or with --all the folder")


def _export(options: Namespace) -> None:
    if not options.all:
        _convert(options)
        return
    if options.format is None:
        raise ValueError(f"--all needs --format, one of {', '.join(FORMATS)}")
    options.output.mkdir(parents=True, exist_ok=True)
    for name in list_cmaps():
        _write(
            get_cmap(name), options.output / (name + FORMATS[options.format].extensions[0]), options
        )


def _swatch(cmap: Colormap, width: int) -> str:
    """Return a strip of true colour, or nothing in a pipe or under NO_COLOR."""
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return ""
    colors = to_bytes(cmap(np.linspace(0, 1, width)))
    return "".join(f"\x1b[48;2;{r};{g};{b}m " for r, g, b, _ in colors) + "\x1b[0m"


COMMANDS = {
    "list": Command("list the catalogue", "diverging", _declare_list, _list),
    "show": Command("describe one map", "cet_linear_kry -o kry.png", _declare_show, _show),
    "equalize": Command(
        "respace a map to equal contrast", "hot -o even_hot.cpt", _declare_equalize, _equalize
    ),
    "design": Command(
        "find an even map near some colours",
        "navy crimson gold -o ember.cpt",
        _declare_design,
        _design,
    ),
    "export": Command(
        "write maps for other programs",
        "cet_D1 -o anomaly.cpt --range -50 50",
        _declare_export,
        _export,
    ),
}
