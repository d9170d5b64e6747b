"""Label the frame of a map: ticks and axis labels, or a graticule on Cartopy's axes."""

from typing import Any

import numpy as np
from matplotlib.path import Path

from .._norms.locators import NameFormatter, NameLocator, SpacedLocator, TickFormatter
from .._raster.geometry import Rectilinear
from .._raster.grid import Grid
from .._raster.labels import axis_labels, runs_downward
from .._raster.windows import is_a
from ._labels import literal_text

_GRATICULE = {"color": "black", "alpha": 0.25, "linewidth": 0.4, "rotate_labels": False}
_LABEL_BOX = {"edgecolor": "none", "alpha": 0.7, "pad": 0.8}
_NEAR = 0.02  # of a map's size: places that are closer than this count as one


def is_projected(ax: Any) -> bool:
    """Tell whether axes are Cartopy's."""
    return is_a(ax, "cartopy.mpl.geoaxes", "GeoAxes")


def counts_pixels(ax: Any) -> bool:
    """Tell whether axes are astropy's, which count an image's pixels from the lower left."""
    return is_a(ax, "astropy.visualization.wcsaxes", "WCSAxes")


def is_ordinary(ax: Any) -> bool:
    """Tell whether axes show matplotlib's own x and y, and have no convention of their own."""
    return bool(ax.name == "rectilinear" and ax.xaxis.get_visible() and not counts_pixels(ax))


def label_axes(ax: Any, grid: Grid, plain: bool, *, bottom: bool, left: bool) -> None:
    """Give ordinary axes their ticks, and their labels at the `bottom` and on the `left`.

    With `plain`, degrees are signed numbers and no axis is turned over.
    """
    labels = axis_labels(grid, plain, kilometers=not plain)
    for axis, label, shown in zip((ax.xaxis, ax.yaxis), labels, (bottom, left), strict=True):
        if label.names:
            axis.set_major_locator(NameLocator(list(label.names)))
            axis.set_major_formatter(NameFormatter(label.names))
        elif axis.get_scale() == "linear" and not label.dates:
            axis.set_major_locator(SpacedLocator(degrees=bool(label.hemispheres)))
            hemispheres = "" if plain else label.hemispheres
            axis.set_major_formatter(TickFormatter(hemispheres, unit=label.unit))
        if shown:
            axis.set_label_text(label.text, **literal_text())
    keep_font(ax)
    if not plain and runs_downward(grid) and sum(ax.get_ylim()) > 0:
        ax.yaxis.set_inverted(True)


def turn_names(ax: Any) -> bool:
    """Stand the names along x on end, if they do not all fit side by side. Tell if so."""
    locator, label = ax.xaxis.get_major_locator(), ax.xaxis.majorTicks[0].label1
    if not isinstance(locator, NameLocator) or label.get_rotation():
        return False
    names = ax.xaxis.get_major_formatter().names.values()
    if len(locator()) == len(names) or all(name.isdigit() for name in names):
        return False
    ax.tick_params("x", labelrotation=90)
    return True


def keep_font(ax: Any) -> None:
    """Pin the size of tick labels, which matplotlib would else look up again when it draws."""
    for axis in ax.xaxis, ax.yaxis:
        axis.set_tick_params(labelsize=axis.majorTicks[0].label1.get_size())


def add_graticule(image: Any, grid: Grid, *, bottom: bool, left: bool) -> None:
    """Draw meridians and parallels on Cartopy's axes, labelled at the `bottom` and the `left`."""
    ax = image.axes
    south, north = _pole(ax, -90), _pole(ax, 90)
    polar = any(np.allclose(pole, 0.5, atol=_NEAR) for pole in (south, north))
    lines = ax.gridlines(draw_labels=True, x_inline=False, y_inline=polar, **_GRATICULE)
    size = ax.xaxis.majorTicks[0].label1.get_size()
    lines.xlabel_style = lines.ylabel_style = {"size": size}
    if polar:  # meridians meet every side of the frame, and parallels meet none
        lines.ylocator.set_params(nbins=4)
        lines.ylabel_style = {"size": 0.8 * size}
        lines.labels_bbox_style = {"facecolor": ax.figure.get_facecolor(), **_LABEL_BOX}
        _round_frame(image, grid)
        return
    lines.top_labels = lines.right_labels = False
    # On an oval map all meridians end in one point, where their labels would mean nothing.
    lines.bottom_labels = bottom and not np.allclose(south, (0.5, 0), atol=_NEAR)
    lines.left_labels, lines.ypadding = left, 7  # points; a slanting frame needs more than usual
    lines.geo_labels = "y" if left else False


def _round_frame(image: Any, grid: Grid) -> None:
    """Give a polar map a round frame, if its grid ends at a parallel."""
    ax, geometry = image.axes, grid.geometry
    square = np.isclose(ax.viewLim.width, ax.viewLim.height, rtol=_NEAR)
    if square and isinstance(geometry, Rectilinear) and geometry.crs.degrees:
        turn = np.linspace(0, 2 * np.pi, 361)
        ax.set_boundary(Path(0.5 + 0.5 * np.c_[np.sin(turn), np.cos(turn)]), transform=ax.transAxes)
        image.set_clip_path(ax.patch)


def _pole(ax: Any, latitude: float) -> Any:
    """Return where two meridians end at a pole, in the axes' 0..1. They differ on a flat pole."""
    ends = ax.projection.transform_points(
        ax.projection.as_geodetic(), np.array([-90.0, 90.0]), np.full(2, float(latitude))
    )
    return (ends[:, :2] - ax.viewLim.min) / ax.viewLim.size
