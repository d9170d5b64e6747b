"""Read and write colour-map files."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from matplotlib.colors import Colormap

from .._atomic import replacing
from .._catalog.kinds import trace
from .._catalog.lookup import as_cmap, entries
from .._messages import check_choice, check_number, warn
from .._types import ColormapLike
from . import delimited, ermapper, gdal, geosoft, gmt, imagej, paraview, qgis, surfer
from .ramps import Table
from .source import MOST_COLORS, Source


class Format(NamedTuple):
    """A file format. Of those that share an extension, the first is written by default."""

    extensions: tuple[str, ...]
    read: Callable[[Source], Colormap]
    write: Callable[[Table], str | bytes]
    recognizes: Callable[[Source], bool] = lambda _: True
    has_values: bool = False
    has_alpha: bool = True


_TEXT = (".csv", ".tsv", ".txt", ".rgb", ".dat")
FORMATS = {
    "gmt": Format((".cpt",), gmt.read, gmt.write, has_values=True),
    "qgis": Format((".xml",), qgis.read, qgis.write),
    "paraview": Format((".json",), paraview.read, paraview.write, has_values=True, has_alpha=False),
    "imagej": Format((".lut",), imagej.read, imagej.write, imagej.is_binary, has_alpha=False),
    "ermapper": Format(
        (".lut",), ermapper.read, ermapper.write, ermapper.is_lookup_table, has_alpha=False
    ),
    "surfer": Format((".clr",), surfer.read, surfer.write, surfer.is_spectrum),
    "geosoft": Format((".tbl",), geosoft.read, geosoft.write, has_alpha=False),
    "gdal": Format((".txt", ".clr"), gdal.read, gdal.write, gdal.is_rules, has_values=True),
    "csv": Format(_TEXT, delimited.read, partial(delimited.write, style="fractions")),
    "csv255": Format(
        _TEXT, partial(delimited.read, top=255), partial(delimited.write, style="bytes")
    ),
    "hex": Format((*_TEXT, ".hex"), delimited.read, partial(delimited.write, style="hex")),
}


def read_cmap(
    path: str | os.PathLike[str], format: str | None = None, *, name: str | None = None
) -> Colormap:
    """Read a colour map from a file. Its lowest value becomes 0 and its highest 1.

    Parameters
    ----------
    path : str or path
        Of at most 16 MB and 65,536 colours.
    format : str, optional
        One of those of `write_cmap`. By default the extension decides, and where two
        formats share one, the content.
    name : str, optional
        Which map to take from a QGIS or ParaView file that holds several.

    Raises
    ------
    ValueError
        If the file is damaged or ambiguous, with its name, the line and the cause.
    """
    candidates = _candidates(Path(path), format)
    source = Source(Path(path), name)
    fitting = (candidate for candidate in candidates if candidate.recognizes(source))
    return next(fitting, candidates[0]).read(source)


def write_cmap(
    cmap: ColormapLike,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    hinge: float | None = None,
    cyclic: bool | None = None,
) -> None:
    """Write a colour map for another program. The file appears whole or not at all.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    path : str or path
        An existing file is replaced.
    format : str, optional
        ``"gmt"`` (.cpt), ``"gdal"`` (.txt), ``"qgis"`` (.xml), ``"paraview"`` (.json),
        ``"imagej"`` (.lut), ``"ermapper"``, ``"surfer"`` (.clr), ``"geosoft"`` (.tbl),
        ``"csv"`` (.csv, 0 to 1), ``"csv255"`` or ``"hex"``. By default, by the extension.
    vmin, vmax : float, optional
        The data range, for GMT, GDAL and ParaView. By default 0 to 1, or -1 to 1 for a
        diverging map.
    hinge : float, optional
        The value at the map's centre, for those three. By default halfway.
    cyclic : bool, optional
        Whether GMT is to wrap values. By default, if the map is cyclic.
    """
    chosen = _candidates(Path(path), format)[0]
    colormap = as_cmap(cmap)
    if colormap.N > MOST_COLORS:
        raise ValueError(
            f"cmap has {colormap.N:,} colours, but files hold {MOST_COLORS:,} at most; resample it"
        )
    if not chosen.has_values and (vmin, vmax, hinge) != (None, None, None):
        holders = ", ".join(name for name, other in FORMATS.items() if other.has_values)
        raise ValueError(
            f"this format holds no data values; vmin, vmax and hinge are for {holders}"
        )
    rgba, kind = entries(colormap), trace(colormap).kind
    if not chosen.has_alpha and (rgba[:, 3] < 1).any():
        warn(f"the format of {path} holds no alpha, so the map is written opaque")
    diverging = kind == "diverging" or hinge is not None
    content = chosen.write(
        Table(
            colormap.name,
            rgba,
            colormap.get_under(),
            colormap.get_over(),
            colormap.get_bad(),
            _limits(vmin, vmax, hinge, diverging),
            hinge is not None or (diverging and colormap.N % 2 == 0),
            kind == "cyclic" if cyclic is None else cyclic,
        )
    )
    with replacing(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)


def _candidates(path: Path, format: str | None) -> list[Format]:
    if format is not None:
        check_choice("format", format, FORMATS)
        return [FORMATS[format]]
    candidates = [f for f in FORMATS.values() if path.suffix.lower() in f.extensions]
    if not candidates:
        raise ValueError(
            f"the extension of {path} names no format; give format=, one of {', '.join(FORMATS)}"
        )
    return candidates


def _limits(
    vmin: float | None, vmax: float | None, hinge: float | None, diverging: bool
) -> tuple[float, float, float]:
    if (vmin is None) != (vmax is None):
        raise ValueError("give both vmin and vmax, or neither")
    low = -float(diverging) + 0 if vmin is None else check_number("vmin", vmin)
    high = 1.0 if vmax is None else check_number("vmax", vmax)
    center = (low + high) / 2 if hinge is None else check_number("hinge", hinge)
    if not low < center < high:
        raise ValueError(
            f"vmin, hinge and vmax must rise, but are {low:g}, {center:g} and {high:g}"
        )
    return low, center, high
