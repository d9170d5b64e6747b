"""Label the frame of a map: ticks and axis labels, or a graticule on Cartopy's axes."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.path import Path

from .._norms.locators import SpacedLocator, TickFormatter
from .._raster import axes
from .._raster.crs import CRS
from .._raster.geometry import Rectilinear
from .._raster.grid import Grid
from .._raster.labels import quantity_label
from ._labels import literal_text

_UNIT_SYMBOLS = {1.0: "m", 1000.0: "km", 0.305: "ft"}
_UNNAMED_AXIS = re.compile(r"[xy]c?|.*coordinate.*", re.IGNORECASE)
_PRESSURE = re.compile(r"[hk]?pa|(m|milli|d|deci)?bars?|mb", re.IGNORECASE)
_GEOGRAPHIC = {"x": ("longitude", "°E", "WE"), "y": ("latitude", "°N", "SN")}
_PROJECTED = {"x": "easting", "y": "northing"}
_GRATICULE = {"color": "black", "alpha": 0.25, "linewidth": 0.4, "rotate_labels": False}
_LABEL_BOX = {"edgecolor": "none", "alpha": 0.7, "pad": 0.8}
_SLIVER = 8  # a picture that is this many times as long as wide shows nothing
_OBLONG = 3  # cells that are this many times as long as wide hardly have one unit on both axes
_NEAR = 0.02  # of a map's size: places that are closer than this count as one


def label_axes(ax: Any, grid: Grid, plain: bool, *, bottom: bool, left: bool) -> None:
    """Give ordinary axes their ticks, and their labels at the `bottom` and on the `left`.

    With `plain`, degrees are signed numbers and no axis is turned over.
    """
    geometry = grid.geometry
    crs = geometry.crs if geometry else None
    for axis, attrs, shown in zip((ax.xaxis, ax.yaxis), grid.axes, (bottom, left), strict=True):
        label, directions = _axis_label(axis.axis_name, attrs, crs, plain)
        if getattr(getattr(geometry, axis.axis_name, None), "dates", False):
            label = ""
        elif axis.get_scale() == "linear":
            axis.set_major_locator(SpacedLocator(degrees=bool(directions)))
            axis.set_major_formatter(TickFormatter("" if plain else directions))
        if shown:
            axis.set_label_text(label, **literal_text())
    keep_font(ax)
    if not plain and _grows_downward(grid.axes[1]) and sum(ax.get_ylim()) > 0:
        ax.yaxis.set_inverted(True)


def fills_its_axes(grid: Grid) -> bool:
    """Tell whether a grid is no map, and would be a sliver at equal scales of x and y.

    Such are vertical sections, spectrograms, and other grids whose axes have no common unit.
    """
    geometry, (rows, columns) = grid.geometry, grid.values.shape[:2]
    if geometry is None:
        return bool(max(rows, columns) > _SLIVER * min(rows, columns))
    if not isinstance(geometry, Rectilinear) or geometry.crs.on_globe:
        return False
    size = np.ptp([geometry.x.edges, geometry.y.edges], axis=1)
    if geometry.crs.unit and not ("positive" in grid.axes[1] or _grows_downward(grid.axes[1])):
        return False
    cell = size / [len(geometry.x.centers), len(geometry.y.centers)]
    return bool(cell.max() > _OBLONG * cell.min() or size.max() > _SLIVER * size.min())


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


def _grows_downward(attrs: Mapping[str, Any]) -> bool:
    """Tell whether a coordinate is a depth or a pressure, as in a vertical section (CF 4.3)."""
    if "positive" in attrs:
        return str(attrs["positive"]).strip().lower() == "down"
    names = " ".join(str(attrs.get(key)) for key in ("name", "standard_name", "long_name"))
    return "depth" in names.lower() or bool(_PRESSURE.fullmatch(str(attrs.get("units"))))


def _axis_label(
    which: str, attrs: Mapping[str, Any], crs: CRS | None, plain: bool
) -> tuple[str, str]:
    """Return the label of the x or the y axis, and the letters of its hemispheres if it has any."""
    name, unit = str(attrs.get("long_name") or attrs.get("name") or ""), attrs.get("units")
    if crs and crs.degrees and crs.pyproj is not None and crs.pyproj.is_derived:
        return f"rotated {_GEOGRAPHIC[which][0]} (°)", ""
    geographic = which if crs and crs.degrees else axes.geographic_labels(attrs.get("name"), attrs)
    if geographic:
        name, unit, directions = _GEOGRAPHIC[geographic]
        return quantity_label(attrs.get("long_name", name), unit) if plain else "", directions
    if crs and crs.unit:
        unit = _UNIT_SYMBOLS.get(round(crs.unit, 3), unit)
        if not name or (not plain and _UNNAMED_AXIS.fullmatch(name)):
            name = _PROJECTED[which] if crs.on_globe and not plain else which
    if name.startswith("dim_") and not plain:
        name = ""
    return quantity_label(name, unit), ""
