"""A map's path through colour space."""

from typing import Any, Literal

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.image import AxesImage

from .._catalog.lookup import as_cmap, entries
from .._messages import check_choice, check_number
from .._types import ColormapLike, Floats
from ..color import in_gamut, lab_to_srgb, srgb_to_lab

_DOTS = 40
_REACH = 115


def lab_path(
    cmap: ColormapLike, *, space: Literal["lab", "rgb"] = "lab", ax: Any = None
) -> PathCollection:
    """Draw a map's path in three dimensions. The dots are evenly spaced along the map.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    space : {"lab", "rgb"}
        CIELAB, with lightness upward, or the sRGB cube.
    ax : Axes3D, optional
        Axes made with ``projection="3d"``. By default, a new figure.
    """
    check_choice("space", space, ["lab", "rgb"])
    rgb = entries(as_cmap(cmap))[:, :3]
    ax = plt.figure().add_subplot(projection="3d") if ax is None else ax
    if ax.name != "3d":
        raise ValueError('ax must be three-dimensional; make it with projection="3d"')
    if space == "lab":
        points = np.roll(srgb_to_lab(rgb), -1, axis=1)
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
        A map whose path to draw on the plane, seen from above.
    ax : Axes, optional
        Where to draw.
    """
    line = np.linspace(-_REACH, _REACH, 4 * _REACH + 1)
    lab = np.dstack(
        np.broadcast_arrays(check_number("lightness", lightness, 0, 100), line, line[:, None])
    )
    rgb = None if cmap is None else entries(as_cmap(cmap))[:, :3]
    ax = plt.gca() if ax is None else ax
    rgba = np.dstack([lab_to_srgb(lab).clip(0, 1), in_gamut(lab)])
    image = ax.imshow(rgba, extent=(-_REACH, _REACH, -_REACH, _REACH), origin="lower")
    ax.plot(0, 0, "+", color="black")
    ax.set(xlabel="a*", ylabel="b*", title=f"L* = {lightness:g}")
    if rgb is not None:
        _dots(ax, srgb_to_lab(rgb)[:, 1:], rgb, zorder=3)
    return image


def _dots(ax: Any, points: Floats, rgb: Floats, **options: Any) -> Any:
    shown = np.linspace(0, len(rgb) - 1, min(len(rgb), _DOTS)).round().astype(int)
    ax.plot(*points.T, color="0.3", linewidth=0.6)
    return ax.scatter(
        *points[shown].T, c=rgb[shown], s=22, edgecolors="0.2", linewidths=0.3, **options
    )
