"""The public functions that read and recolour a published figure."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.colors import Normalize

from .._base.guard import guarding
from .._base.messages import warn
from .._base.types import Array, ColormapLike
from .assignment import Analysis, Mapped
from .loading import is_pdf, single_picture
from .overrides import find_maps, missing_map
from .pdf import PAGE_DPI
from .picture import Picture
from .result import Recovery, redrawn
from .values import check_limits


def recover(
    image: Any,
    cmap: ColormapLike | None = None,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    norm: Normalize | None = None,
    region: Sequence[int] | Sequence[Sequence[int]] | None = None,
    colorbar: Sequence[int] | bool | None = None,
    dpi: float | None = None,
) -> Recovery:
    """Read the values back from a picture of a colour-mapped figure.

    The colorbar and its panels are found, and each pixel is matched to the nearest colour of the
    bar. No text is read, so give the values at the bar's ends. Of several colorbars, the one with
    the largest panels is read; `recover_all` reads them all.

    Parameters
    ----------
    image : path, PIL image or array
        A picture of at most 40 million pixels, or a PDF of one page.
    cmap : Colormap, str, list of colours or array, optional
        The figure's map. By default it is read from the colorbar. With no bar it is sought among
        the registered maps, with a warning, since its direction and range are then unknown.
    vmin, vmax : float, default: 0 and 1
        The values at the bar's bottom and top, or left and right.
    norm : Normalize, optional
        The figure's norm with its limits, if the bar is not linear.
    region : box or list of boxes, optional
        The panels, as ``(left, top, right, bottom)`` in pixels. By default they are found.
    colorbar : box or False, optional
        The bar without its end triangles, or False to use none. By default it is found.
    dpi : float, optional
        The resolution at which a PDF is read. By default it is that of the page's images and at
        least 150; if a box is given, it is 150.

    Returns
    -------
    Recovery
        The values and their errors, the map, and the boxes that were found.

    Raises
    ------
    ValueError
        If the picture holds no colour-mapped data, as a photograph or a line plot does not.

    Examples
    --------
    >>> import matplotlib.pyplot as plt, numpy as np, cetmaps
    >>> _ = plt.colorbar(plt.imshow(np.add.outer(range(51), range(51)), "jet"))
    >>> plt.savefig("figure.png")
    >>> found = cetmaps.recover("figure.png", vmin=0, vmax=100)
    >>> found.name, round(float(found.values.mean()))
    ('jet', 50)
    """
    limits = check_limits(vmin, vmax, norm)
    options: dict[str, Any] = {"cmap": cmap, "region": region, "colorbar": colorbar}
    picture = single_picture(image, reading_dpi(image, dpi, region, colorbar))
    analysis, maps = require_maps(picture, **options)
    mapped = max(maps, key=lambda m: (bool(m.panels), m.scale.bar is not None, m.size))
    found = Recovery(analysis, mapped, limits, options)
    if not found.values.count():
        raise missing_map(maps)
    bars = [other.scale.bar.box for other in maps if other.scale.bar]
    if len(bars) > 1:
        warn(
            f"the picture has several colorbars, at {', '.join(map(str, bars))}; this reads the "
            f"one at {found.colorbar}. Choose one with colorbar=, or use recover_all"
        )
    if cmap is None and not mapped.scale.bar:
        warn(_no_bar(mapped))
    return found


def recover_all(image: Any, *, dpi: float | None = None) -> list[Recovery]:
    """Read the values back from every colorbar of a picture, each with its own panels.

    Parameters
    ----------
    image : path, PIL image or array
        A picture of at most 40 million pixels, or a PDF of one page.
    dpi : float, optional
        The resolution at which a PDF is read. By default it is that of the page's images, and at
        least 150.

    Returns
    -------
    list of Recovery
        One for each colorbar, in reading order, with values from 0 to 1 along the bar. The list
        is empty if the picture holds no colour-mapped data. If it has no colorbar at all, a
        registered map that fills a panel is returned with a warning, as in `recover`.

    Examples
    --------
    >>> import matplotlib.pyplot as plt, numpy as np, cetmaps
    >>> figure, axes = plt.subplots(1, 2, figsize=(8, 3))
    >>> for ax, cmap in zip(axes, ["jet", "magma"]):
    ...     _ = figure.colorbar(ax.imshow(np.add.outer(range(50), range(50)), cmap))
    >>> figure.savefig("figure.png")
    >>> [found.name for found in cetmaps.recover_all("figure.png")]
    ['jet', 'magma']
    """
    analysis, maps = find_maps(single_picture(image, dpi))
    maps = [mapped for mapped in maps if mapped.scale.bar] or maps
    for mapped in maps:
        if not mapped.scale.bar:
            warn(_no_bar(mapped))
        elif not mapped.panels:
            warn(
                f"no panel was found for the colorbar at {mapped.scale.bar.box}, so its data may "
                "have been read by another bar; use recover with colorbar= and region="
            )
    return [Recovery(analysis, mapped, (0, 1), {}) for mapped in maps]


def recolor(
    image: Any, cmap: ColormapLike | None = None, *, bytes: bool = False, dpi: float | None = None
) -> Array:
    """Redraw every colorbar of a picture, and its panels, in a better map.

    End triangles and areas beyond the range are redrawn too. Text, lines, shading and
    transparency are kept. The result is then checked against the original. A warning says where it
    keeps old colours, gives other values or has new edges, and names any region that may hold
    data but was left as it was. To keep a PDF a PDF, use `recolor_pdf`.

    Parameters
    ----------
    image : path, PIL image or array
        A picture of at most 40 million pixels, or a PDF of one page.
    cmap : Colormap, str, list of colours or array, optional
        The new map. By default each map is replaced by the catalogue's most similar one of the
        same family that does not end in the page's colour: a diverging map for a diverging one, a
        terrain map for a terrain one.
    bytes : bool, default: False
        Return uint8 in place of float32 in 0..1.
    dpi : float, optional
        The resolution at which a PDF is read. By default it is that of the page's images, and at
        least 150.

    Returns
    -------
    ndarray
        The whole picture as RGBA, of its own height and width.

    Raises
    ------
    ValueError
        If the picture holds no colour-mapped data.

    Examples
    --------
    >>> import matplotlib.pyplot as plt, numpy as np, cetmaps
    >>> _ = plt.colorbar(plt.imshow(np.add.outer(range(50), range(50)), "jet"))
    >>> plt.savefig("figure.png")
    >>> better = cetmaps.recolor("figure.png", "viridis")
    >>> cetmaps.recover(better).name
    'viridis'
    """
    return redrawn(*require_maps(single_picture(image, dpi)), cmap, bytes)


def recolor_pdf(
    source: str | os.PathLike[str], target: str | os.PathLike[str], cmap: ColormapLike | None = None
) -> None:
    """Write a copy of a PDF in which every colorbar, and its panels, has a better map.

    The colours of fills, strokes, gradients and images are changed on every page, and nothing else
    is: text stays text, and what lies outside the bars and panels keeps its colours. Each changed
    page is then rendered and checked, and a warning names the page and place of any flaw.

    Parameters
    ----------
    source : path
        A PDF of at most 500 pages. This needs the ``pdf`` extra.
    target : path
        The PDF to write, whole or not at all. It may not be the source.
    cmap : Colormap, str, list of colours or array, optional
        The new map. By default each map is replaced by one of its own family, as in `recolor`.

    Raises
    ------
    ValueError
        If no page holds colour-mapped data.

    Examples
    --------
    >>> import matplotlib.pyplot as plt, numpy as np, cetmaps
    >>> _ = plt.colorbar(plt.pcolormesh(np.add.outer(range(50), range(50)), cmap="jet"))
    >>> plt.savefig("figure.pdf")
    >>> cetmaps.recolor_pdf("figure.pdf", "better.pdf", "viridis")
    >>> cetmaps.recover("better.pdf").name
    'viridis'
    """
    from .pdf_recoloring import recolor_document  # it needs the extra

    with guarding([Path(source)], [Path(target)]):
        reports = recolor_document(Path(source), Path(target), cmap)
    for report in reports:
        report.warn()


def reading_dpi(image: Any, dpi: float | None, region: Any, colorbar: Any) -> float | None:
    """Return the resolution for a PDF. The caller's boxes need one that is known beforehand."""
    has_boxes = region is not None or not (colorbar is None or isinstance(colorbar, bool))
    return PAGE_DPI if dpi is None and has_boxes and is_pdf(image) else dpi


def require_maps(
    picture: Picture, cmap: ColormapLike | None = None, region: Any = None, colorbar: Any = None
) -> tuple[Analysis, list[Mapped]]:
    """Return what `find_maps` does, or raise if there is no colour-mapped data."""
    analysis, maps = find_maps(picture, cmap, region, colorbar)
    if not any(mapped.panels for mapped in maps):
        raise missing_map(maps)
    return analysis, maps


def _no_bar(mapped: Mapped) -> str:
    """Return the warning for values that are read with no colorbar."""
    return (
        f"the picture has no colorbar. Its colours are those of {mapped.scale.title}, but that "
        "map's direction and range are unknown, so the values may be reversed. Give cmap= if you "
        "know the map"
    )
