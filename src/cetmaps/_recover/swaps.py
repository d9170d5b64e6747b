"""Choose the map that takes the place of an old one, and its colour for each of the old map's."""

from typing import NamedTuple

import numpy as np
from matplotlib.colors import Colormap

from .._base.types import Array, ColormapLike, Floats
from .._catalog.kinds import family_of, similar_maps, trace
from .._catalog.lookup import as_cmap
from ..color import cie76, srgb_to_lab
from .assignment import Mapped
from .picture import GREY, length, ycc
from .scale import Scale

VISIBLE, SLACK = 20, 3
"""CIE76. An end of the default map stands out from the page by the first, or else as much as the
old map's end did, to within the second. Where that end was the page, blank areas must stay so."""
OFF_CENTER = 0.04
"""The palest colour of a symmetric diverging map is within this share of its middle."""


class Swap(NamedTuple):
    """An old map with its panels, and the new one."""

    mapped: Mapped
    cmap: Colormap
    colors: Array
    """The new colour of each row of `Scale.colors`."""


def choose_swaps(maps: list[Mapped], page: Array, cmap: ColormapLike | None) -> list[Swap]:
    """Pair each map with `cmap`, or else with one of its own family.

    Where no map has a panel, there is nothing to recolour.
    """
    swaps = []
    for mapped in maps if any(mapped.panels for mapped in maps) else []:
        rows = _rows_with_values(mapped.scale, page)
        scale = mapped.scale._replace(table=mapped.scale.table[rows])
        has_marks = any(panel.is_sparse for panel in mapped.panels)
        new = as_cmap(replacement(scale, page, has_marks) if cmap is None else cmap)
        colors = mapped.scale.colors
        beyond = np.arange(len(mapped.scale.table), len(colors))
        colors[np.r_[rows, beyond]] = _new_colors(scale, new, page, cmap is None)
        swaps.append(Swap(mapped, new, colors))
    return swaps


def _rows_with_values(scale: Scale, page: Array) -> Array:
    """Leave out an end class that jumps to the page's colour. It means "nothing here"."""
    colors = ycc(scale.table)
    steps, kept = length(np.diff(colors, axis=0)), np.ones(len(colors), bool)
    for end in (0, -1) if scale.edges is not None else ():
        kept[end] = length(colors[end] - ycc(page)) > GREY or steps[end] <= 2 * np.median(steps)
    return np.flatnonzero(kept)


def replacement(scale: Scale, page: Array | None = None, has_marks: bool = False) -> str:
    """Name the most similar map of a scale's family that does not end in the page's colour.

    If it `has_marks`, such as points or lines, its middle must not have that colour either.
    """
    curve = trace(as_cmap(scale.name) if scale.name and scale.edges is not None else scale.cmap)
    lab = srgb_to_lab(scale.table / 255)
    # Whatever has a bar is in order, however wild its colours are. A part of a cycle is no cycle.
    is_open = cie76(lab[0], lab[-1]) > VISIBLE + cie76(lab[1:], lab[:-1]).max()
    is_rainbow = curve.kind == "categorical" or (curve.cyclic and is_open)
    names = similar_maps(curve, "rainbow" if is_rainbow else None)
    ground = srgb_to_lab(np.ones(3) if page is None else page / 255)
    places = np.linspace(0, 1, 3 if has_marks else 2)
    old = lab[np.round(places * (len(lab) - 1)).astype(int)]
    least = np.minimum(VISIBLE, cie76(old, ground) - SLACK)
    for name in names + similar_maps(curve, "linear") + similar_maps(curve, "rainbow"):
        if (cie76(srgb_to_lab(as_cmap(name)(places)[:, :3]), ground) >= least).all():
            return name
    return names[0]


def _new_colors(scale: Scale, target: Colormap, page: Array, is_default: bool) -> Array:
    """Return the new colour of each row of `Scale.colors`."""
    count, curve = len(scale.table), trace(target)
    # A triangle in the page's colour means "nothing here", which holds in any map.
    blank = [end for end, color in scale.beyond.items() if length(ycc(color - page)) < GREY]
    below, above = (int(end in scale.beyond and end not in blank) for end in (0, 1))
    if scale.edges is None:
        positions = np.linspace(0, 1, count)
    elif curve.cyclic:
        positions = (np.arange(count) + 0.5) / count
    else:  # each triangle is one more class
        positions = np.linspace(0, 1, below + count + above)[below : below + count]
    if is_default and family_of(curve) == "hinged":
        coast = int(length(np.diff(ycc(scale.table), axis=0)).argmax()) + 1
        sea, land = np.linspace(0, 0.499, coast), np.linspace(0.501, 1, count - coast)
        positions = np.r_[sea, land]
    elif is_default and curve.kind == "diverging" and curve.reversals:
        # The colour of zero must stay where it is, which need not be the middle of the bar.
        lightness = srgb_to_lab(scale.table / 255)[:, 0]
        apart = np.abs(lightness - lightness[[0, -1]].mean())
        center = positions[apart > apart.max() - 1].mean()
        if OFF_CENTER < abs(center - 0.5) < 0.5 - OFF_CENTER:
            positions = np.interp(positions, [0, center, 1], [0, 0.5, 1])
    ends: list[Floats] = []
    for end, color in scale.beyond.items():
        extreme = target.get_over() if end else target.get_under()
        ends.append(color if end in blank else 255 * extreme[:3])
    return np.vstack([255 * target(positions)[:, :3], *ends]).astype(np.float32)
