"""The commands that read a published figure: ``recover`` and ``recolor``."""

import io
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from PIL import Image

from .._base.atomic import writing
from .._base.types import Array
from .._catalog.kinds import trace
from .._recover.checking import Report, check
from .._recover.functions import reading_dpi, recover
from .._recover.loading import is_pdf, pictures
from .._recover.overrides import find_maps, missing_map
from .._recover.picture import Picture
from .._recover.recoloring import recolored, with_alpha
from .._recover.swaps import choose_swaps
from .arguments import MAP_HELP, Command, load_map, save_figure

_FAILED_CHECK = 3  # the exit status; 1 is that of a failed audit, and 2 that of a mistake
_FOR_ALL = "cet_linear_universal_cool"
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
    if options.log and not (options.vmin and options.vmax and 0 < options.vmin < options.vmax):
        raise ValueError("--log needs --vmin and --vmax, positive and rising")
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
    with writing(path) as file:
        if path.suffix.lower() == ".npy":
            np.save(file, values)
        elif path.suffix.lower() == ".csv":
            np.savetxt(file, values, "%.7g", ",")
        else:
            Image.fromarray(values.astype(np.float32)).save(file, "tiff")


def _declare_recolor(parser: ArgumentParser) -> None:
    """Declare the arguments of ``recolor``."""
    _declare_figure(
        parser,
        "a picture or a PDF",
        "a .png, or a .pdf for a PDF, which keeps its text and vectors",
    )
    parser.add_argument(
        "--cmap", metavar="MAP", help=f"{MAP_HELP} (default: one of the same family)"
    )


def _recolor(options: Namespace) -> int:
    """Write a picture with all its maps replaced, and say what was done and what is wrong."""
    format = Image.registered_extensions().get(options.output.suffix.lower())
    if format is None or format not in Image.SAVE:
        raise ValueError(f"the extension of {options.output} names no picture format; use .png")
    old, new = (text and load_map(text) for text in (options.source, options.cmap))
    dpi = reading_dpi(options.input, options.dpi, options.region, options.colorbar)
    given = old, options.region, options.colorbar
    if format == "PDF" and is_pdf(options.input):
        from .._recover.pdf_recoloring import recolor_document  # it needs the extra

        reports = recolor_document(options.input, options.output, new, dpi, *given)
    else:
        reports = _recolor_pictures(options, format, new, dpi, *given)
    for report in reports:
        for line in report.done or ["Left as it was: no colour map was found."]:
            print(f"Page {report.page}. {line}" if report.page else line)
        report.warn()
    if new is None and any(trace(c).kind == "rainbow" for report in reports for c in report.cmaps):
        print(
            "A rainbow is hard to read with colour blindness. For a map that is even for all "
            f"viewers, add --cmap {_FOR_ALL}"
        )
    return _FAILED_CHECK if any(report.faults for report in reports) else 0


def _recolor_pictures(
    options: Namespace, format: str, cmap: Any, dpi: float | None, *given: Any
) -> list[Report]:
    """Write each page as a picture. `given` are the arguments of `find_maps`."""
    pages: list[Image.Image] = []
    reports = []
    for picture in pictures(options.input, dpi):
        if pages and format not in _WITH_PAGES:
            raise ValueError(f"{options.input} has several pages, so write a .tif or a .pdf")
        analysis, maps = find_maps(picture, *given)
        swaps = choose_swaps(maps, analysis.page, cmap)
        rgb = recolored(analysis, swaps)
        reports.append(check(analysis, swaps, rgb))
        pages.append(_as_image(with_alpha(picture, rgb), picture, format))
    if not any(report.done for report in reports):
        raise missing_map(maps)
    with writing(options.output) as file:
        _save(pages, file, format)
    return reports


def _as_image(pixels: Array, picture: Picture, format: str) -> Image.Image:
    """Return a page with its resolution, and its transparency if the format can hold that."""
    if picture.rgba is not None and format in _WITHOUT_ALPHA:
        raise ValueError(f"the picture is partly transparent, which {format} loses; write a .png")
    image = Image.fromarray(pixels[..., :3] if picture.rgba is None else pixels)
    image.info["dpi"] = picture.dpi
    return image


def _save(pages: list[Image.Image], file: io.BytesIO, format: str) -> None:
    """Write pages one by one, since each may have its own resolution."""

    def save(page: Image.Image, file: Any, **more: Any) -> None:
        resolution = {"dpi": page.info["dpi"]} if page.info["dpi"] else {}
        page.save(file, format, **resolution, **_SAVING.get(format, {}), **more)

    if format == "TIFF":
        from PIL.TiffImagePlugin import AppendingTiffWriter

        with AppendingTiffWriter(file) as writer:
            for page in pages:
                save(page, writer)
                writer.newFrame()
        return
    save(pages[0], file)
    for page in pages[1:]:
        save(page, file, append=True)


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
