"""Find the maps of a picture when the caller gives the map, the colorbar or the panels."""

from typing import Any

import numpy as np
from matplotlib import colormaps

from .._base.types import ColormapLike
from .._catalog.lookup import as_cmap
from .assignment import Analysis, Mapped, analyze, assign, segment
from .candidates import Strip
from .colorbar import Colorbar, read_colorbar
from .evidence import find_colorbars
from .picture import Box, Picture, nearest, overlap, transposed, ycc
from .scale import Scale, scale_of_bar, scale_of_map

SAME_MAP = 6
"""Levels of 255 within which a bar shows the caller's map."""
LEAST_CHANGE = 5
"""Levels of 255 by which the colour must change along a bar that the caller gives."""


def find_maps(
    picture: Picture, cmap: ColormapLike | None = None, region: Any = None, colorbar: Any = None
) -> tuple[Analysis, list[Mapped]]:
    """Return all that is found, and those maps that the arguments of `recover` ask for."""
    boxes = None if region is None else _boxes("region", region, picture)
    given = None
    if colorbar is not None and not isinstance(colorbar, bool):
        given = _bar_in(picture, _boxes("colorbar", colorbar, picture)[0])
    if cmap is None and given is None:
        analysis = analyze(picture, boxes, use_bars=colorbar is not False)
        return analysis, analysis.maps

    bars = [bar for bar in find_colorbars(picture) if not given or not overlap(bar.box, given.box)]
    if given:
        wanted = [scale_of_bar(given) if cmap is None else _given_scale(cmap, given)]
    else:
        table = ycc(_given_scale(cmap, None).table)
        showing = [b for b in bars if np.median(nearest(ycc(b.palette), table)[1]) < SAME_MAP]
        if colorbar is False or not showing:
            wanted = [_given_scale(cmap, None)]
        else:
            wanted = [_given_scale(cmap, bar) for bar in showing]
            bars = [bar for bar in bars if not any(bar is other for other in showing)]
    others = [scale_of_bar(bar) for bar in bars]
    page, regions = segment(picture, wanted + others, boxes)
    if boxes and len(wanted) == 1:
        maps = [Mapped(wanted[0], regions)]
    else:
        maps = assign(picture, wanted + others * (colorbar is not False), regions)
    return Analysis(picture, page, maps, [], is_guided=True), maps[: len(wanted)]


def missing_map(maps: list[Mapped]) -> ValueError:
    """Return the error for a picture in which no panel has any of these maps, or there are none."""
    if maps:
        return ValueError(
            "no area of the picture has the colours of this map; check it, or give the region"
        )
    return ValueError(
        "no colour map was found: the picture has no colorbar that explains its colours, and they "
        "are not those of a registered map. If it does have one, give its colorbar or its map"
    )


def _given_scale(cmap: Any, bar: Colorbar | None) -> Scale:
    """Return the scale of the caller's map."""
    colormap = as_cmap(cmap)
    return scale_of_map(colormap, colormap.name if colormap.name in colormaps else None, bar)


def _bar_in(picture: Picture, box: Box) -> Colorbar:
    """Read the bar in a box that the caller gives."""
    upright = box[3] - box[1] >= box[2] - box[0]
    bar = read_colorbar(picture.graphics, Strip(box if upright else transposed(box), upright))
    if bar is None or np.ptp(bar.colors, axis=0).max() < LEAST_CHANGE:
        raise ValueError(f"the box {box} holds no colorbar: its colour must change along it")
    return bar


def _boxes(name: str, boxes: Any, picture: Picture) -> list[Box]:
    """Check an argument that is one box or several, and return them as whole pixels."""
    height, width = picture.rgb.shape[:2]
    array = np.atleast_2d(np.round(np.asarray(boxes, dtype=float)))
    if array.ndim == 2 and array.shape[1] == 4:
        starts, stops = array[:, :2], array[:, 2:]
        if np.all((starts >= 0) & (starts < stops) & (stops <= [width, height])):
            return [tuple(box) for box in array.astype(int).tolist()]
    raise ValueError(
        f"{name} must be (left, top, right, bottom) within {width} × {height} pixels, but is "
        f"{boxes!r}"
    )
