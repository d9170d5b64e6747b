"""The public functions that read and recolour a published figure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import Normalize

from .._base.messages import warn
from .._base.types import Array, ColormapLike
from .assignment import Layout, Mapped
from .loading import is_pdf, single_picture
from .overrides import find_maps
from .pdf import PAGE_DPI
from .picture import Picture
from .recoloring import recolor_maps
from .result import Recovery
from .values import check_limits

NO_MAP = (
    "no colour map was found: the picture has no colorbar that explains its colours, and they are "
    "not those of a registered map. If it does have one, give its colorbar or its map"
)
NO_AREA = "no area of the picture has the colours of this map; check it, or give the region"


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
    layout, maps = require_maps(picture, **options)
    mapped = max(maps, key=lambda m: (bool(m.panels), m.scale.bar is not None, m.size))
    found = Recovery(layout, mapped, limits, options)
    if not found.values.count():
        raise ValueError(NO_AREA)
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
    layout, maps = find_maps(single_picture(image, dpi))
    maps = [mapped for mapped in maps if mapped.scale.bar] or maps
    for mapped in maps:
        if not mapped.scale.bar:
            warn(_no_bar(mapped))
        elif not mapped.panels:
            warn(
                f"no panel was found for the colorbar at {mapped.scale.bar.box}, so its data may "
                "have been read by another bar; use recover with colorbar= and region="
            )
    return [Recovery(layout, mapped, (0, 1), {}) for mapped in maps]


def recolor(
    image: Any, cmap: ColormapLike | None = None, *, bytes: bool = False, dpi: float | None = None
) -> Array:
    """Redraw every colorbar of a picture, and its panels, in a better map.

    End triangles and areas beyond the range are redrawn too. Text, lines, shading and
    transparency are kept. A warning names any region that may hold data but was left as it was.

    Parameters
    ----------
    image : path, PIL image or array
        A picture of at most 40 million pixels, or a PDF of one page.
    cmap : Colormap, str, list of colours or array, optional
        The new map. By default each map is replaced by the catalogue's most similar one of the
        same family: a diverging map for a diverging one, a terrain map for a terrain one.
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
    layout, maps = require_maps(single_picture(image, dpi))
    rgba = recolor_maps(layout, maps, cmap).rgba
    for doubt in recoloring_doubts(layout, maps):
        warn(doubt)
    return rgba if bytes else rgba / np.float32(255)


def reading_dpi(image: Any, dpi: float | None, region: Any, colorbar: Any) -> float | None:
    """Return the resolution for a PDF. The caller's boxes need one that is known beforehand."""
    has_boxes = region is not None or not (colorbar is None or isinstance(colorbar, bool))
    return PAGE_DPI if dpi is None and has_boxes and is_pdf(image) else dpi


def require_maps(
    picture: Picture, cmap: ColormapLike | None = None, region: Any = None, colorbar: Any = None
) -> tuple[Layout, list[Mapped]]:
    """Return what `find_maps` does, or raise if there is no colour-mapped data."""
    layout, maps = find_maps(picture, cmap, region, colorbar)
    if not any(mapped.panels for mapped in maps):
        raise ValueError(NO_AREA if maps else NO_MAP)
    return layout, maps


def recoloring_doubts(layout: Layout, maps: list[Mapped]) -> Iterator[str]:
    """Yield a sentence on each part of a picture that was left, or recoloured on a guess."""
    for mapped in maps:
        if not mapped.scale.bar:
            yield (
                f"{mapped.scale.title} at {mapped.panels[0].box} has no colorbar, so its direction "
                "is unknown, and the new map may run the wrong way"
            )
        elif not mapped.panels:
            yield f"no panel was found for the colorbar at {mapped.scale.bar.box}"
    if layout.unexplained:
        boxes = ", ".join(map(str, layout.unexplained))
        yield f"no colour map was found for {boxes}, which was left as it was"


def _no_bar(mapped: Mapped) -> str:
    """Return the warning for values that are read with no colorbar."""
    return (
        f"the picture has no colorbar. Its colours are those of {mapped.scale.title}, but that "
        "map's direction and range are unknown, so the values may be reversed. Give cmap= if you "
        "know the map"
    )
