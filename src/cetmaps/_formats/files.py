"""The public functions that read and write colour-map files, and the table of formats."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from matplotlib.colors import Colormap, Normalize

from .._base.atomic import replacing
from .._base.messages import check_choice, warn
from .._base.types import ColormapLike
from .._catalog.lookup import as_cmap, entries
from . import delimited, ermapper, gdal, geosoft, gmt, imagej, paraview, qgis, qml, surfer
from .ramps import Ramp
from .scales import lost_stops, scale_of
from .source import MOST_COLORS, Source, abridged
from .tables import ColorTable, flattened, normed, ranged


class Format(NamedTuple):
    """A file format. Of those that share an extension, the first is written by default."""

    extensions: tuple[str, ...]
    read: Callable[[Source], Ramp]
    write: Callable[[ColorTable], str | bytes]
    recognizes: Callable[[Source], bool] = lambda _: True
    """Tells its files from those of later formats with the same extension."""
    has_values: bool = False
    """Whether its colours belong to data values."""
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
FORMATS_WITH_VALUES = ", ".join(name for name, format in FORMATS.items() if format.has_values)


def read_cmap(
    path: str | os.PathLike[str], format: str | None = None, *, name: str | None = None
) -> Colormap:
    r"""Read a colour map from a file.

    The file's lowest value becomes position 0 of the map, and its highest becomes 1. To colour
    data at the file's own values, use `read_scale`.

    Parameters
    ----------
    path : str or path-like
        The file, of at most 16 MB and 65,536 colours.
    format : str, optional
        One of the formats of `write_cmap`. By default the extension decides, or the content
        where two formats share an extension.
    name : str, optional
        Which map to take from a QGIS or ParaView file that holds several.

    Returns
    -------
    matplotlib.colors.Colormap
        The map, with any colours that the file gives for missing and out-of-range values.

    Raises
    ------
    ValueError
        If the file is damaged or ambiguous. The message names the file, the line and the cause.

    Warns
    -----
    UserWarning
        If stops lie too close together for a map of 256 entries, or if a line that may be a
        colour is left out.

    Examples
    --------
    >>> import cetmaps, pathlib
    >>> _ = pathlib.Path("sea.csv").write_text("red,green,blue\n0,0,128\n255,255,255\n")
    >>> cmap = cetmaps.read_cmap("sea.csv")
    >>> cmap.name, cmap.N
    ('sea', 2)
    """
    ramp = read_ramp(path, format, name)
    if lost := lost_stops(ramp):
        shown = abridged([f"{value:g}" for value in lost], 5)
        warn(
            f"{path}: the stops at {shown} lie too close to others for a map of {ramp.cmap.N} "
            "entries, and their colours are lost; read_scale keeps them"
        )
    return ramp.cmap


def read_scale(
    path: str | os.PathLike[str], format: str | None = None, *, name: str | None = None
) -> tuple[Colormap, Normalize]:
    r"""Read a colour map and a norm that give each data value the colour that a file gives it.

    Parameters
    ----------
    path : str or path-like
        The file, of at most 16 MB and 65,536 colours.
    format : str, optional
        One of the formats of `write_cmap`. By default the extension and the content decide.
    name : str, optional
        Which map to take from a QGIS or ParaView file that holds several.

    Returns
    -------
    cmap : matplotlib.colors.Colormap
        The colours. They are spaced for `norm`, so use the two together.
    norm : matplotlib.colors.Normalize
        The scale. If the file holds percentages or no values, it has no limits yet, and takes
        those of the data.

    Raises
    ------
    ValueError
        If the file is damaged or ambiguous. The message names the file, the line and the cause.

    Examples
    --------
    >>> import cetmaps, pathlib
    >>> _ = pathlib.Path("coast.txt").write_text("-4000 blue\n0 white\n900 red\n")
    >>> cmap, norm = cetmaps.read_scale("coast.txt")
    >>> cmap(norm([0.0]), bytes=True).tolist()
    [[255, 255, 255, 255]]
    """
    return scale_of(read_ramp(path, format, name))


def read_ramp(path: str | os.PathLike[str], format: str | None, name: str | None) -> Ramp:
    """Read all that a file holds."""
    candidates = formats_for(Path(path), format)
    source = Source(Path(path), name)
    fitting = (c for c in candidates if len(candidates) == 1 or c.recognizes(source))
    ramp = next(fitting, candidates[0]).read(source)
    colors = entries(ramp.cmap) if ramp.rgba is None else ramp.rgba
    if len(colors) > 1 and 0 < colors[:, :3].max() <= 1 / 255:
        warn(
            f"{path}: all its colours are nearly black, because this format counts to 255; "
            "if they run from 0 to 1, pass format='csv'"
        )
    return ramp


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
    """Write a colour map to a file for another program.

    The file is written whole or not at all. An existing file is replaced and keeps its
    permissions, unless it is write-protected.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        The map, or its name.
    path : str or path-like
        The file to write.
    format : str, optional
        ``"gmt"`` (.cpt), ``"gdal"`` (.txt), ``"qgis"`` (.xml), ``"qml"``, ``"paraview"`` (.json),
        ``"imagej"`` (.lut), ``"ermapper"``, ``"surfer"`` (.clr), ``"geosoft"`` (.tbl),
        ``"csv"`` (.csv, 0 to 1), ``"csv255"`` or ``"hex"``. By default the extension decides.
    vmin, vmax : float, optional
        The data values at the ends of the map, for GMT, GDAL, QML and ParaView. By default they
        are 0 and 1, or -1 and 1 for a diverging map.
    hinge : float, optional
        The data value at the centre of the map, for the same formats. By default it lies halfway.
    cyclic : bool, optional
        Whether GMT should wrap values around. By default it does if the map is cyclic.
    norm : matplotlib.colors.Normalize, optional
        A norm with limits, such as that of `read_scale`, in place of `vmin`, `vmax` and `hinge`.

    Raises
    ------
    PermissionError
        If the file exists and is write-protected.

    Warns
    -----
    UserWarning
        If the format cannot hold the map's alpha, its colours for values out of range, or the
        norm's values.

    Examples
    --------
    >>> import cetmaps
    >>> cetmaps.write_cmap("cet_diverging_bwr", "anomaly.cpt", vmin=-50, vmax=50)
    >>> float(cetmaps.read_scale("anomaly.cpt")[1].vmax)
    50.0
    """
    chosen = formats_for(Path(path), format)[0]
    colormap = as_cmap(cmap)
    limited = (vmin, vmax, hinge) != (None, None, None)
    if limited and not chosen.has_values:
        raise ValueError(
            f"this format holds no data values; vmin, vmax and hinge are for {FORMATS_WITH_VALUES}"
        )
    if limited and norm is not None:
        raise ValueError("give either norm, or vmin, vmax and hinge, not both")
    table = ranged(colormap, vmin, vmax, hinge) if norm is None else normed(colormap, norm)
    if norm is not None and not chosen.has_values:
        table = flattened(table)
        warn_of_lost_values(path)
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


def warn_of_lost_values(path: str | os.PathLike[str]) -> None:
    """Warn that a scale is written to a format that holds only its colours."""
    warn(
        f"the format of {path} holds no data values, so they are lost; "
        f"these formats keep them: {FORMATS_WITH_VALUES}"
    )


def formats_for(path: Path, format: str | None) -> list[Format]:
    """Return the formats that a file may have."""
    if format is not None:
        check_choice("format", format, FORMATS)
        return [FORMATS[format]]
    candidates = [f for f in FORMATS.values() if path.suffix.lower() in f.extensions]
    if not candidates:
        raise ValueError(
            f"the extension of {path} names no format; name one of {', '.join(FORMATS)}"
        )
    return candidates
