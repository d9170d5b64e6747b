"""A scale bar that shows true distances on the ground.

The bar is matplotlib's own `AnchoredSizeBar`, so it needs no other package. This module finds the
length of a unit of the map, which in Web Mercator at 60°N is only half a metre.
"""

import math
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle
from matplotlib.transforms import blended_transform_factory

from .._raster.crs import CRS

_LONGEST, _LONGEST_OUTSIDE = 0.3, 0.6  # of the map's width
_SCALE_TOLERANCE = 0.05  # a bar cannot be read more closely than this
_SMALLEST_HOST = 1.2, 0.8  # inches; on a smaller map the bar would hide too much
_CORNERS = {
    "lower left": (0, 0),
    "lower right": (1, 0),
    "upper left": (0, 1),
    "upper right": (1, 1),
}
_UNDER_THE_BAR = [(0.15, 0.06), (0.25, 0.1), (0.05, 0.1), (0.25, 0.03)]  # shares of the map's size
_UNITS = [("km", 1e3), ("m", 1.0), ("mm", 1e-3), ("µm", 1e-6), ("nm", 1e-9)]


def has_one_scale(ax: Any, crs: CRS) -> bool:
    """Tell whether one bar is true all over a projected map, to within 5%."""
    if crs.degrees or ax.get_aspect() == "auto":
        return False
    x, y = np.meshgrid(*np.linspace(ax.viewLim.p0, ax.viewLim.p1, 3).T)
    sizes = _meters_per_unit(crs, x, y, 1e-4 * np.ptp(x))
    return bool((np.abs(sizes / sizes[1, 1] - 1) <= _SCALE_TOLERANCE).all())


def empty_corner(image: Any) -> str:
    """Return the first corner in which a bar would hide no data, or else the lower left one."""
    if not isinstance(image, AxesImage):  # contours do not tell their value at a point
        return "lower left"
    for corner, (x, y) in _CORNERS.items():
        if not any(_shows_data(image, abs(x - dx), abs(y - dy)) for dx, dy in _UNDER_THE_BAR):
            return corner
    return "lower left"


def _shows_data(image: Any, x: float, y: float) -> bool:
    """Tell whether an image has a value at a point in its axes' 0..1."""
    x, y = image.axes.transAxes.transform((x, y))
    value = image.get_cursor_data(SimpleNamespace(x=x, y=y))
    if value is None or value is np.ma.masked:
        return False
    is_color = np.shape(value) == (4,)
    return bool(value[3] > 0 if is_color else np.isfinite(value).all())


def add_scale_bar(ax: Any, crs: CRS, corner: str) -> bool:
    """Add a bar that is true at the centre of the map, and keeps a round length in a zoom.

    A small map gets it above its frame. Return whether that is so.
    """
    from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

    if not math.isfinite(_central_scale(ax, crs)):
        raise ValueError(
            "scalebar=True needs coordinates in degrees or in a known unit of length; give the "
            "grid a CRS, or its x and y coordinates a units attribute such as 'm'"
        )
    place: dict[str, Any] = {"loc": corner, "borderpad": 0.6, "pad": 0.35}
    outside = (ax.bbox.size / ax.figure.dpi < _SMALLEST_HOST).any() and not ax.get_title()
    if outside:
        above = {"bbox_to_anchor": (0, 1), "bbox_transform": ax.transAxes, "frameon": False}
        place |= above | {"loc": "lower left", "borderpad": 0.1}
    # The length is in the unit of x, and the thickness in inches.
    transform = blended_transform_factory(ax.transData, ax.get_figure(root=True).dpi_scale_trans)
    font = FontProperties(size="small")
    bar = AnchoredSizeBar(
        transform, 1, "", size_vertical=0.03, sep=3, label_top=True, fontproperties=font, **place
    )
    bar.patch.set(facecolor="white", edgecolor="none", alpha=0.85)
    if outside:  # it must show on the figure's colour
        ink = ax.xaxis.label.get_color()
        bar.findobj(Rectangle)[0].set_color(ink)
        bar.txt_label.get_children()[0].set_color(ink)
    ax.add_artist(bar).set_clip_on(False)
    _resize(bar, crs, ax)
    for event in "xlim_changed", "ylim_changed":
        ax.callbacks.connect(event, partial(_resize, bar, crs))
    return bool(outside)


def _resize(bar: Any, crs: CRS, ax: Any) -> None:
    """Give the bar the longest round length that suits the view."""
    scale = _central_scale(ax, crs)
    share = _LONGEST if bar.patch.get_visible() else _LONGEST_OUTSIDE
    longest = share * np.ptp(ax.get_xlim()) * scale
    bar.set_visible(longest > 0)
    if not longest > 0:  # the centre of the view is off the globe
        return
    decade = 10.0 ** math.floor(math.log10(longest))
    meters = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= longest)
    symbol, size = next((unit for unit in _UNITS if meters >= 0.999 * unit[1]), _UNITS[-1])
    bar.size_bar.get_children()[0].set(width=meters / scale, linewidth=0)
    bar.txt_label.set_text(f"{meters / size:g} {symbol}")


def _central_scale(ax: Any, crs: CRS) -> float:
    """Return the metres in a unit of x at the centre of the view, or NaN if that is unknown."""
    x, y = np.mean(ax.get_xlim(), keepdims=True), np.mean(ax.get_ylim(), keepdims=True)
    return float(_meters_per_unit(crs, x, y, 1e-4 * np.ptp(ax.get_xlim()))[0])


def _meters_per_unit(crs: CRS, x: Any, y: Any, step: float) -> Any:
    """Return the ground length of a unit of x at some places, measured over a short `step`."""
    if not crs.on_globe:
        return np.full(np.shape(x), crs.unit or np.nan)
    radius, eccentricity_squared = crs.ellipsoid
    ends = []
    for offset in -step / 2, step / 2:
        longitude, latitude = np.radians(crs.to(crs.geographic)(x + offset, y))
        normal = radius / np.sqrt(1 - eccentricity_squared * np.sin(latitude) ** 2)
        from_axis = normal * np.cos(latitude)
        up = normal * (1 - eccentricity_squared) * np.sin(latitude)
        ends.append([from_axis * np.cos(longitude), from_axis * np.sin(longitude), up])
    return np.linalg.norm(np.subtract(ends[1], ends[0]), axis=0) / step
