"""Read and write colour-map files."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from matplotlib.colors import Colormap, Normalize

from .._atomic import replacing
from .._catalog.lookup import as_cmap
from .._messages import check_choice, warn
from .._types import ColormapLike
from . import delimited, ermapper, gdal, geosoft, gmt, imagej, paraview, qgis, qml, surfer
from .ramps import Ramp
from .scales import lost_stops, scale_of
from .source import MOST_COLORS, Source
from .tables import Table, flattened, normed, ranged


class Format(NamedTuple):
    """A file format. Of those that share an extension, the first is written by default."""

    extensions: tuple[str, ...]
    read: Callable[[Source], Ramp]
    write: Callable[[Table], str | bytes]
    recognizes: Callable[[Source], bool] = lambda _: True
    has_values: bool = False
    has_alpha: bool = True


_TEXT = (".csv", ".tsv", ".txt", ".rgb", ".dat")
FORMATS = {
    "gmt": Format((".cpt",), gmt.read, gmt.write, has_values=True),
    "qgis": Format((".xml",), qgis.read, qgis.write, qgis.is_style),
    "qml": Format((".qml",), qgis.read, qml.write, has_values=True),
    "paraview": Format(
        (".json", ".xml"), paraview.read, paraview.write, has_values=True, has_alpha=False
    ),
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
HOLDERS = ", ".join(name for name, format in FORMATS.items() if format.has_values)


def read_cmap(
    path: str | os.PathLike[str], format: str | None = None, *, name: str | None = None
) -> Colormap:
    """Read a colour map from a file. Its lowest value becomes 0 and its highest 1.

    Stops that are too close for 256 entries are lost, with a warning; `read_scale` keeps them.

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
    ramp = read_ramp(path, format, name)
    if lost := lost_stops(ramp):
        shown = ", ".join(f"{value:g}" for value in lost[:5]) + ", ..." * (len(lost) > 5)
        warn(
            f"{path}: the stops at {shown} lie too close to others for a map of {ramp.cmap.N} "
            "entries, and their colours are lost; read_scale keeps them"
        )
    return ramp.cmap


def read_scale(
    path: str | os.PathLike[str], format: str | None = None, *, name: str | None = None
) -> tuple[Colormap, Normalize]:
    """Read a map and a norm that colour each data value as the file says.

    Parameters
    ----------
    path, format, name
        As in `read_cmap`.

    Returns
    -------
    Colormap, Normalize
        Use them together. If the file holds no data values, or percentages, the norm has no
        limits yet and takes those of the data.
    """
    return scale_of(read_ramp(path, format, name))


def read_ramp(path: str | os.PathLike[str], format: str | None, name: str | None) -> Ramp:
    """Read all that a file holds."""
    candidates = formats_for(Path(path), format)
    source = Source(Path(path), name)
    fitting = (c for c in candidates if len(candidates) == 1 or c.recognizes(source))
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
    norm: Normalize | None = None,
) -> None:
    """Write a colour map for another program. The file appears whole or not at all.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    path : str or path
        An existing file is replaced.
    format : str, optional
        ``"gmt"`` (.cpt), ``"gdal"`` (.txt), ``"qgis"`` (.xml), ``"qml"``, ``"paraview"`` (.json),
        ``"imagej"`` (.lut), ``"ermapper"``, ``"surfer"`` (.clr), ``"geosoft"`` (.tbl),
        ``"csv"`` (.csv, 0 to 1), ``"csv255"`` or ``"hex"``. By default, by the extension.
    vmin, vmax : float, optional
        The data range, for GMT, GDAL, QML and ParaView. By default 0 to 1, or -1 to 1 for a
        diverging map.
    hinge : float, optional
        The value at the map's centre, for those four. By default halfway.
    cyclic : bool, optional
        Whether GMT is to wrap values. By default, if the map is cyclic.
    norm : Normalize, optional
        In place of those limits, any norm that has its own, such as that of `read_scale`.

    Warns
    -----
    UserWarning
        If the format cannot hold the map's alpha, its colours for values out of range, or the
        norm's values.
    """
    chosen = formats_for(Path(path), format)[0]
    colormap = as_cmap(cmap)
    limited = (vmin, vmax, hinge) != (None, None, None)
    if limited and not chosen.has_values:
        raise ValueError(
            f"this format holds no data values; vmin, vmax and hinge are for {HOLDERS}"
        )
    if limited and norm is not None:
        raise ValueError("give either norm, or vmin, vmax and hinge, not both")
    table = ranged(colormap, vmin, vmax, hinge) if norm is None else normed(colormap, norm)
    if norm is not None and not chosen.has_values:
        table = flattened(table)
        warn(f"the format of {path} holds no data values, so they are lost; {HOLDERS} keep them")
    count = len(table.rgba) if table.exact is None else len(table.exact[0]) // 2
    if count > MOST_COLORS:
        raise ValueError(
            f"cmap has {count:,} colours, but files hold {MOST_COLORS:,} at most; resample it"
        )
    if not chosen.has_alpha and (table.rgba[:, 3] < 1).any():
        warn(f"the format of {path} holds no alpha, so the map is written opaque")
    if table.extremes and not chosen.has_values:
        warn(f"the format of {path} holds no colours for values out of range, so they are lost")
    content = chosen.write(table if cyclic is None else table._replace(cyclic=cyclic))
    with replacing(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)


def formats_for(path: Path, format: str | None) -> list[Format]:
    """Return the formats that a file may have."""
    if format is not None:
        check_choice("format", format, FORMATS)
        return [FORMATS[format]]
    candidates = [f for f in FORMATS.values() if path.suffix.lower() in f.extensions]
    if not candidates:
        raise ValueError(
            f"the extension of {path} names no format; give format=, one of {', '.join(FORMATS)}"
        )
    return candidates
