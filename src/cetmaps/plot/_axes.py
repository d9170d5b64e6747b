"""Label the frame of a map: ticks and axis labels, or a graticule on Cartopy's axes."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator
from matplotlib.path import Path

from .._base.types import Floats
from .._norms.locators import (
    MeasuringLocator,
    NameFormatter,
    NameLocator,
    SpacedLocator,
    TickFormatter,
)
from .._norms.ruler import Ruler, every_nth_fitting
from .._raster.crs import CRS, as_crs
from .._raster.geometry import Rectilinear
from .._raster.grid import Grid
from .._raster.labels import axis_labels, runs_downward
from .._raster.windows import is_a
from ._globe import View
from ._graticule import Graticule
from ._labels import literal_text

_NEAR = 0.02  # of a map's size: places that are closer than this count as one


class DateLocator(MeasuringLocator, AutoDateLocator):
    """Puts ticks at the dates that matplotlib does, or at every second or third of them.

    Pickled figures name this class. Keep its name and its module.
    """

    def _choose(self, ruler: Ruler) -> Floats:
        return every_nth_fitting(ruler, np.asarray(AutoDateLocator.__call__(self)))


def is_projected(ax: Any) -> bool:
    """Tell whether axes are Cartopy's."""
    return is_a(ax, "cartopy.mpl.geoaxes", "GeoAxes")


def counts_pixels(ax: Any) -> bool:
    """Tell whether axes are astropy's, which count an image's pixels from the lower left."""
    return is_a(ax, "astropy.visualization.wcsaxes", "WCSAxes")


def is_ordinary(ax: Any) -> bool:
    """Tell whether axes show matplotlib's own x and y, and have no convention of their own."""
    return bool(ax.name == "rectilinear" and ax.xaxis.get_visible() and not counts_pixels(ax))


@contextmanager
def keeping_limits(ax: Any) -> Iterator[None]:
    """Give axes their limits back after a block that draws on them."""
    xlim, ylim = ax.get_xlim(), ax.get_ylim()
    yield
    ax.set_xlim(xlim, auto=None)
    ax.set_ylim(ylim, auto=None)


def label_axes(ax: Any, grid: Grid, plain: bool, *, bottom: bool, left: bool) -> None:
    """Give ordinary axes their ticks, and their labels at the `bottom` and on the `left`.

    With `plain`, degrees are signed numbers and no axis is turned over.
    """
    labels = axis_labels(grid, plain, kilometers=not plain)
    for axis, label, shown in zip((ax.xaxis, ax.yaxis), labels, (bottom, left), strict=True):
        if label.names:
            axis.set_major_locator(NameLocator(list(label.names)))
            axis.set_major_formatter(NameFormatter(label.names))
        elif label.dates and isinstance(axis.get_major_locator(), AutoDateLocator):
            axis.set_major_locator(DateLocator())  # type: ignore[no-untyped-call]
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


def add_graticule(ax: Any, grid: Grid, *, bottom: bool, left: bool) -> None:
    """Draw meridians and parallels on Cartopy's axes, labelled at the `bottom` and the `left`.

    A polar map gets a round frame, if its grid ends at a parallel.
    """
    view = View(as_crs(ax.projection), tuple(ax.viewLim.extents))
    poles = view.projector(framed=False)([(0, -90), (0, 90)])
    is_polar = np.isclose(poles, 0.5, atol=_NEAR).all(axis=1).any()
    is_square = np.isclose(ax.viewLim.width, ax.viewLim.height, rtol=_NEAR)
    if is_polar and is_square and isinstance(grid.geometry, Rectilinear) and all(grid.geographic):
        turn = np.linspace(0, 2 * np.pi, 361)
        circle = Path(0.5 + 0.5 * np.c_[np.sin(turn), np.cos(turn)], closed=True)
        ax.set_boundary(circle, transform=ax.transAxes)
        for artist in *ax.images, *ax.collections:
            artist.set_clip_path(ax.patch)
    keep_font(ax)
    Graticule(ax, bottom=bottom, left=left)


def crs_of(ax: Any, grid: Grid) -> CRS:
    """Return the CRS of the data coordinates of axes that show a grid."""
    if is_projected(ax):
        return as_crs(ax.projection)
    return grid.geometry.crs if grid.geometry and not counts_pixels(ax) else CRS()
