"""What the subcommands share: their description, the MAP argument, and saving a figure."""

import argparse
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib import colormaps
from matplotlib.colors import Colormap

from .._base.atomic import writing
from .._base.messages import warn
from .._catalog import names
from .._catalog.lookup import as_cmap
from .._formats.files import FORMATS, read_cmap, read_ramp
from .._formats.ramps import Ramp
from .._raster.sidecars import sidecars_of

MAP_HELP = "the name of a cetmaps or matplotlib colour map, or a colour-map file"


class Command(NamedTuple):
    """A subcommand."""

    summary: str
    """One line for --help, in lower case and without a full stop."""
    example: str
    """The arguments of an example, which the tests run."""
    declare: Callable[[argparse.ArgumentParser], object]
    """Adds the command's arguments to its parser."""
    run: Callable[[argparse.Namespace], int | None]
    """Does the work, and returns the exit status, or None for success."""
    outputs: tuple[str, ...] = ("output", "plot", "error")
    """The arguments that name what is written. A file that any other names is kept as an input."""


def map_file(text: str) -> Path | None:
    """Return the file that a MAP argument means, or None if it is a name."""
    path = Path(text)
    if text in colormaps or names.find(text):
        return None
    has_extension = any(path.suffix.lower() in f.extensions for f in FORMATS.values())
    return path if has_extension or path.is_file() else None


def load_map(text: str, options: argparse.Namespace | None = None) -> Colormap:
    """Return the map that a MAP argument means."""
    if (path := map_file(text)) is None:
        return as_cmap(text)
    return read_cmap(path, **_reading_options(options))


def load_ramp(text: str, options: argparse.Namespace) -> Ramp | None:
    """Return all that the file of a MAP argument holds, or None if it is a name."""
    path = map_file(text)
    return read_ramp(path, **_reading_options(options)) if path else None


def _reading_options(options: argparse.Namespace | None) -> dict[str, Any]:
    """Return the options of `add_reading`, which not every command declares."""
    return {
        "format": getattr(options, "input_format", None),
        "name": getattr(options, "name", None),
    }


def add_reading(parser: argparse.ArgumentParser) -> None:
    """Declare the options for reading a MAP that is a file."""
    parser.add_argument(
        "--input-format",
        choices=FORMATS,
        metavar="FORMAT",
        help="the format of the file MAP, if its extension does not tell",
    )
    parser.add_argument("--name", help="which map to take from a file that holds several")


def save_figure(figure: Any, path: Path, dpi: int = 150) -> bool:
    """Save a figure whole or not at all, close it, and return whether it was saved.

    A command may make up the name of a picture that it adds to its result. If a file has that
    name already, it is kept with a warning.
    """
    format = path.suffix[1:].lower() or "png"
    # Matching only runs of bytes takes a third of the time, and makes a figure a tenth larger.
    options = {"pil_kwargs": {"compress_type": zlib.Z_RLE}} if format == "png" else {}
    try:
        with writing(path, sidecars_of(path)) as file:
            figure.savefig(file, dpi=dpi, format=format, **options)
    except FileExistsError as error:
        warn(str(error))
        return False
    finally:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close(figure)
    return True
