"""The commands that read a published figure."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from PIL import Image

from .._atomic import replacing
from .._raster.writing import protect
from .._recover.recovery import Recovery, recover
from .._types import Array
from .arguments import MAP_HELP, Command, load_map, map_file, save_figure

_GRIDS = (".npy", ".csv", ".tif", ".tiff")


def _declare_figure(parser: ArgumentParser, output_help: str) -> None:
    add = parser.add_argument
    box: dict[str, Any] = {"type": int, "nargs": 4, "metavar": ("LEFT", "TOP", "RIGHT", "BOTTOM")}
    add("input", type=Path, metavar="PICTURE", help="a picture, or a PDF of one page")
    add("-o", "--output", type=Path, required=True, help=output_help)
    add("--from", dest="source", metavar="MAP", help="the picture's map, in place of its bar's")
    add("--region", action="append", help="a plot area in pixels; may be repeated", **box)
    add("--colorbar", help="the bar, in pixels", **box)


def _read(o: Namespace, *outputs: Path | None, **scale: Any) -> Recovery:
    maps = [map_file(text) for text in (o.source, getattr(o, "cmap", None)) if text]
    for path in filter(None, outputs):
        protect(path, o.input, *maps)
    return recover(
        o.input, o.source and load_map(o.source), region=o.region, colorbar=o.colorbar, **scale
    )


def _declare_recover(parser: ArgumentParser) -> None:
    _declare_figure(
        parser, "a .npy, .csv or .tif of the picture's size, NaN where there is no value"
    )
    add = parser.add_argument
    add("--vmin", type=float, help="the value at the bar's bottom or left (default: 0)")
    add("--vmax", type=float, help="the value at its other end (default: 1)")
    add("--log", action="store_true", help="the bar is logarithmic")
    add("--error", type=Path, metavar="FILE", help="also write how far each value may be off")
    add("--plot", type=Path, metavar="FILE", help="also draw what was found")


def _recover(o: Namespace) -> None:
    for path in filter(None, [o.output, o.error]):
        if path.suffix.lower() not in _GRIDS:
            raise ValueError(f"{path} must end in one of {', '.join(_GRIDS)}")
    outputs = [path.resolve() for path in (o.output, o.error, o.plot) if path]
    if len(set(outputs)) < len(outputs):
        raise ValueError("--output, --error and --plot must be different files")
    if o.log and not (o.vmin and o.vmax and 0 < o.vmin < o.vmax):
        raise ValueError("--log needs --vmin and --vmax, positive and rising")
    found = _read(o, *outputs, vmin=o.vmin, vmax=o.vmax, norm=LogNorm() if o.log else None)
    _write_grid(o.output, found.values.filled())
    if o.error:
        _write_grid(o.error, found.error.filled())
    if o.plot:
        save_figure(found.plot(), o.plot)
    print(found)


def _write_grid(path: Path, values: Array) -> None:
    with replacing(path) as temporary, temporary.open("wb") as file:
        if path.suffix.lower() == ".npy":
            np.save(file, values)
        elif path.suffix.lower() == ".csv":
            np.savetxt(file, values, "%.7g", ",")
        else:
            Image.fromarray(values.astype(np.float32)).save(file, "tiff")


def _declare_recolor(parser: ArgumentParser) -> None:
    _declare_figure(parser, "the picture to write; best a .png")
    parser.add_argument(
        "--cmap", metavar="MAP", help=f"{MAP_HELP}; by default one of the same kind"
    )


def _recolor(o: Namespace) -> None:
    format = Image.registered_extensions().get(o.output.suffix.lower())
    if format not in Image.SAVE:
        raise ValueError(f"the extension of {o.output} names no picture format; use .png")
    found = _read(o, o.output)
    rgba = found.recolor(o.cmap and load_map(o.cmap), bytes=True)
    with replacing(o.output) as temporary:
        picture = Image.fromarray(rgba[..., :3] if rgba[..., 3].min() == 255 else rgba)
        picture.save(
            temporary, format, **{"quality": 95, "subsampling": 0} if format == "JPEG" else {}
        )
    print(found)


COMMANDS = {
    "recover": Command(
        "read the values back from a figure",
        "figure.png -o values.npy --vmin 0 --vmax 30",
        _declare_recover,
        _recover,
    ),
    "recolor": Command(
        "redraw a figure in a better map",
        "figure.png -o better.png --cmap cet_linear_kry",
        _declare_recolor,
        _recolor,
    ),
}
