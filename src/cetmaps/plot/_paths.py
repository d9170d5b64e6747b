"""Draw a map's path through colour space, and the limits that sRGB sets on it."""

from __future__ import annotations

from typing import Any, Literal

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.image import AxesImage

from .._base.messages import check_choice, check_number
from .._base.types import ColormapLike, Floats
from .._catalog.lookup import as_cmap, entries
from ..color import in_gamut, lab_to_srgb, srgb_to_lab

_DOTS = 40  # few enough to show their spacing
_AB_LIMIT = 115  # a little beyond the largest a* or b* in sRGB, which is 108, at blue


def lab_path(
    cmap: ColormapLike, *, space: Literal["lab", "rgb"] = "lab", ax: Any = None
) -> PathCollection:
    """Draw a map's path through colour space, in three dimensions.

    The dots mark evenly spaced entries of the map. They crowd together where it has low contrast.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        The map to draw.
    space : {"lab", "rgb"}, default "lab"
        Draw in CIELAB, with lightness upward, or in the sRGB cube.
    ax : Axes3D, optional
        Axes made with ``projection="3d"``. The default is a new figure.

    Returns
    -------
    PathCollection
        The dots.

    Examples
    --------
    >>> import cetmaps
    >>> dots = cetmaps.plot.lab_path("cet_linear_bmy")
    >>> dots.axes.view_init(elev=20, azim=45)
    """
    check_choice("space", space, ["lab", "rgb"])
    rgb = entries(as_cmap(cmap))[:, :3]
    ax = plt.figure().add_subplot(projection="3d") if ax is None else ax
    if ax.name != "3d":
        raise ValueError('ax must be three-dimensional; make it with projection="3d"')
    if space == "lab":
        points = srgb_to_lab(rgb)[:, [1, 2, 0]]
        # The grey axis, and the path's shadow on the floor, help to judge depth.
        ax.plot([0, 0], [0, 0], [0, 100], color="0.5", linewidth=0.8, linestyle="--")
        ax.plot(*points.T[:2], 0, color="0.75", linewidth=0.8)
        ax.set(xlabel="a*", ylabel="b*", xlim=(-100, 100), ylim=(-100, 100))
        ax.set(xticks=[-50, 0, 50], yticks=[-50, 0, 50])  # labels at the ends would collide
        ax.set(zlabel="L*", zlim=(0, 100), zticks=[0, 50, 100])
    else:
        points = rgb
        ax.set(xlabel="red", ylabel="green", zlabel="blue", xlim=(0, 1), ylim=(0, 1), zlim=(0, 1))
        ax.locator_params(nbins=2)
    ax.set_box_aspect((1, 1, 1), zoom=0.85)
    dots: PathCollection = _dots(ax, points, rgb, depthshade=False)
    return dots


def gamut_slice(
    lightness: float, cmap: ColormapLike | None = None, *, ax: Axes | None = None
) -> AxesImage:
    """Draw the colours that sRGB can show at one lightness, in the a*b* plane.

    Parameters
    ----------
    lightness : float
        L*, from 0 to 100.
    cmap : Colormap, str, list of colours or array, optional
        A map whose whole path is projected onto the plane.
    ax : Axes, optional
        The axes to draw on. The default is the current axes.

    Returns
    -------
    AxesImage
        The slice. It is transparent outside the gamut.

    Examples
    --------
    >>> import cetmaps
    >>> image = cetmaps.plot.gamut_slice(70, "cet_isoluminant_cgo")
    >>> image.axes.get_title()
    'L* = 70'
    """
    line = np.linspace(-_AB_LIMIT, _AB_LIMIT, 4 * _AB_LIMIT + 1)
    a, b = np.meshgrid(line, line)
    lab = np.dstack([np.full_like(a, check_number("lightness", lightness, 0, 100)), a, b])
    rgb = None if cmap is None else entries(as_cmap(cmap))[:, :3]
    ax = plt.gca() if ax is None else ax
    rgba = np.dstack([lab_to_srgb(lab).clip(0, 1), in_gamut(lab)])
    image = ax.imshow(rgba, extent=(-_AB_LIMIT, _AB_LIMIT, -_AB_LIMIT, _AB_LIMIT), origin="lower")
    ax.plot(0, 0, "+", color="black")
    ax.set(xlabel="a*", ylabel="b*", title=f"L* = {lightness:g}")
    if rgb is not None:
        _dots(ax, srgb_to_lab(rgb)[:, 1:], rgb, zorder=3)
    return image


def _dots(ax: Any, points: Floats, rgb: Floats, **options: Any) -> Any:
    """Draw a line through `points`, with dots in their colours on some of them."""
    shown = np.linspace(0, len(rgb) - 1, min(len(rgb), _DOTS)).round().astype(int)
    ax.plot(*points.T, color="0.3", linewidth=0.6)
    return ax.scatter(
        *points[shown].T, c=rgb[shown], s=22, edgecolors="0.2", linewidths=0.3, **options
    )
