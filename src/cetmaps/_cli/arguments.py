"""Arguments that several commands take."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib import colormaps
from matplotlib.colors import Colormap

from .._atomic import replacing
from .._catalog import names
from .._catalog.lookup import as_cmap
from .._formats.files import FORMATS, read_cmap, read_ramp
from .._formats.ramps import Ramp

MAP_HELP = "a name of cetmaps or matplotlib, or a colour-map file"


class Command(NamedTuple):
    """A subcommand."""

    summary: str
    example: str
    declare: Callable[[argparse.ArgumentParser], object]
    run: Callable[[argparse.Namespace], int | None]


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
    return read_cmap(
        path, getattr(options, "input_format", None), name=getattr(options, "name", None)
    )


def load_ramp(text: str, options: argparse.Namespace) -> Ramp | None:
    """Return all that the file of a MAP argument holds, or None if it is a name."""
    path, format = map_file(text), getattr(options, "input_format", None)
    return read_ramp(path, format, getattr(options, "name", None)) if path else None


def add_reading(parser: argparse.ArgumentParser) -> None:
    """Declare the options for reading a MAP that is a file."""
    parser.add_argument(
        "--input-format",
        choices=FORMATS,
        metavar="FORMAT",
        help="if the file's extension does not tell",
    )
    parser.add_argument("--name", help="which map to take from a file that holds several")


def save_figure(figure: Any, path: Path, dpi: int = 150) -> None:
    """Save a pyplot figure whole or not at all, and close it."""
    import matplotlib.pyplot as plt

    try:
        with replacing(path) as temporary:
            figure.savefig(temporary, dpi=dpi, format=path.suffix[1:] or "png")
    finally:
        plt.close(figure)
