"""The commands that read a published figure: ``recover`` and ``recolor``."""

import io
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from PIL import Image

from .._base.atomic import replacing
from .._base.types import Array
from .._raster.writing import protect
from .._recover.functions import reading_dpi, recoloring_doubts, recover, require_maps
from .._recover.loading import pictures
from .._recover.picture import Picture
from .._recover.recoloring import recolor_maps
from .arguments import MAP_HELP, Command, load_map, map_file, save_figure

_GRIDS = (".npy", ".csv", ".tif", ".tiff")
_WITH_PAGES = ("TIFF", "PDF")
_WITHOUT_ALPHA = ("JPEG", "PDF", "EPS", "BMP", "PPM")
_SAVING: dict[str, dict[str, Any]] = {
    "JPEG": {"quality": 95, "subsampling": 0},
    "PDF": {"quality": 95, "subsampling": 0},
    "TIFF": {"compression": "tiff_deflate"},
    "WEBP": {"lossless": True},
}


def _declare_figure(parser: ArgumentParser, input_help: str, output_help: str) -> None:
    """Declare the arguments that both commands take."""
    add = parser.add_argument
    box: dict[str, Any] = {"type": int, "nargs": 4, "metavar": ("LEFT", "TOP", "RIGHT", "BOTTOM")}
    add("input", type=Path, metavar="PICTURE", help=input_help)
    add("-o", "--output", type=Path, required=True, help=output_help)
    add("--from", dest="source", metavar="MAP", help="the picture's map (default: read its bar)")
    add("--region", action="append", help="a panel, in pixels; may be repeated", **box)
    add("--colorbar", help="the bar, in pixels", **box)
    add("--dpi", type=float, help="for a PDF (default: that of its images, or 150 with a box)")


def _protect_inputs(options: Namespace, outputs: list[Path]) -> None:
    """Raise if an output would overwrite the picture or a map's file."""
    maps = [map_file(text) for text in (options.source, getattr(options, "cmap", None)) if text]
    for path in outputs:
        protect(path, options.input, *maps)


def _declare_recover(parser: ArgumentParser) -> None:
    """Declare the arguments of ``recover``."""
    _declare_figure(
        parser,
        "a picture, or a PDF of one page",
        "a .npy, .csv or .tif of the picture's size, with NaN where there is no value",
    )
    add = parser.add_argument
    add("--vmin", type=float, help="the value at the bar's bottom or left end (default: 0)")
    add("--vmax", type=float, help="the value at its other end (default: 1)")
    add("--log", action="store_true", help="the bar is logarithmic")
    add("--error", type=Path, metavar="FILE", help="also write how far each value may be off")
    add("--plot", type=Path, metavar="FILE", help="also draw what was found")


def _recover(options: Namespace) -> None:
    """Write the values behind a picture."""
    for path in filter(None, [options.output, options.error]):
        if path.suffix.lower() not in _GRIDS:
            raise ValueError(f"{path} must end in one of {', '.join(_GRIDS)}")
    outputs = [path.resolve() for path in (options.output, options.error, options.plot) if path]
    if len(set(outputs)) < len(outputs):
        raise ValueError("--output, --error and --plot must be different files")
    if options.log and not (options.vmin and options.vmax and 0 < options.vmin < options.vmax):
        raise ValueError("--log needs --vmin and --vmax, positive and rising")
    _protect_inputs(options, outputs)
    found = recover(
        options.input,
        options.source and load_map(options.source),
        vmin=options.vmin,
        vmax=options.vmax,
        norm=LogNorm() if options.log else None,
        region=options.region,
        colorbar=options.colorbar,
        dpi=options.dpi,
    )
    _write_grid(options.output, found.values.filled())
    if options.error:
        _write_grid(options.error, found.error.filled())
    if options.plot:
        save_figure(found.plot(), options.plot)
    print(found)


def _write_grid(path: Path, values: Array) -> None:
    """Write values in the format that the extension names."""
    with replacing(path) as temporary, temporary.open("wb") as file:
        if path.suffix.lower() == ".npy":
            np.save(file, values)
        elif path.suffix.lower() == ".csv":
            np.savetxt(file, values, "%.7g", ",")
        else:
            Image.fromarray(values.astype(np.float32)).save(file, "tiff")


def _declare_recolor(parser: ArgumentParser) -> None:
    """Declare the arguments of ``recolor``."""
    _declare_figure(
        parser, "a picture or a PDF", "the picture to write: best a .png, or a .tif for many pages"
    )
    parser.add_argument(
        "--cmap", metavar="MAP", help=f"{MAP_HELP} (default: one of the same family)"
    )


def _recolor(options: Namespace) -> None:
    """Write a picture with all its maps replaced, and say what was done and what was left."""
    format = Image.registered_extensions().get(options.output.suffix.lower())
    if format is None or format not in Image.SAVE:
        raise ValueError(f"the extension of {options.output} names no picture format; use .png")
    _protect_inputs(options, [options.output])
    source, target = (text and load_map(text) for text in (options.source, options.cmap))
    dpi = reading_dpi(options.input, options.dpi, options.region, options.colorbar)
    pages: list[Image.Image] = []
    lines, failures = [], []
    for picture in pictures(options.input, dpi):
        if pages and format not in _WITH_PAGES:
            raise ValueError(f"{options.input} has several pages, so write a .tif or a .pdf")
        try:
            rgba, report = _recolor_page(picture, source, target, options)
        except ValueError as error:  # the other pages may have figures
            failures.append(error)
            rgba = picture.rgb if picture.rgba is None else picture.rgba
            report = ["Left as it was: no colour map was found."]
        pages.append(_as_image(rgba, picture, format))
        lines += [f"Page {picture.page}. {line}" if picture.page else line for line in report]
    if len(failures) == len(pages):
        raise failures[0]
    with replacing(options.output) as temporary:
        _save(pages, temporary, format)
    print("\n".join(lines))


def _recolor_page(
    picture: Picture, source: Any, target: Any, options: Namespace
) -> tuple[Array, list[str]]:
    """Return one recoloured page, and the lines that report on it."""
    layout, maps = require_maps(picture, source, options.region, options.colorbar)
    done, lines = recolor_maps(layout, maps, target), []
    for mapped, name in zip(maps, done.names, strict=True):
        bar = f"colorbar {mapped.scale.bar.box}" if mapped.scale.bar else "no colorbar"
        panels = [panel.box for panel in mapped.panels]
        lines.append(f"Recoloured {mapped.scale.title} as {name}: {bar}, panels {panels}")
    if round(done.left, 2):
        lines.append(f"Left: {done.left:.0%} of the panels' coloured pixels are not of the map.")
    if source is None:
        lines += [f"Check: {doubt}." for doubt in recoloring_doubts(layout, maps)]
    return done.rgba, lines


def _as_image(pixels: Array, picture: Picture, format: str) -> Image.Image:
    """Return a page with its resolution, and its transparency if the format can hold that."""
    if picture.rgba is not None and format in _WITHOUT_ALPHA:
        raise ValueError(f"the picture is partly transparent, which {format} loses; write a .png")
    image = Image.fromarray(pixels[..., :3] if picture.rgba is None else pixels)
    image.info["dpi"] = picture.dpi
    return image


def _save(pages: list[Image.Image], path: Path, format: str) -> None:
    """Write pages one by one, since each may have its own resolution."""

    def save(page: Image.Image, file: Any, **more: Any) -> None:
        resolution = {"dpi": page.info["dpi"]} if page.info["dpi"] else {}
        page.save(file, format, **resolution, **_SAVING.get(format, {}), **more)

    if format == "TIFF":
        from PIL.TiffImagePlugin import AppendingTiffWriter

        # The writer seeks in its file again when it is collected, so that file must stay open.
        with AppendingTiffWriter(buffer := io.BytesIO()) as writer:
            for page in pages:
                save(page, writer)
                writer.newFrame()
        path.write_bytes(buffer.getvalue())
        return
    save(pages[0], path)
    for page in pages[1:]:
        save(page, path, append=True)


COMMANDS = {
    "recover": Command(
        "read the values back from a figure",
        "figure.png -o values.npy --vmin 0 --vmax 30",
        _declare_recover,
        _recover,
    ),
    "recolor": Command(
        "redraw every panel and colorbar of a figure in a better map",
        "figure.png -o better.png --cmap cet_linear_kry",
        _declare_recolor,
        _recolor,
    ),
}
