"""Natural Earth's coastlines, on Cartopy's axes or on plain ones."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from .._base.messages import require, warn
from .._base.types import Floats
from .._raster.crs import CRS
from ._globe import Bounds, View, bounds_of, traced

# Each scale serves from so many degrees to an inch of the page. Its corners then hardly show.
_SCALES = {"110m": 25, "50m": 3, "10m": 0}
_THINNEST, _THICKEST = 0.45, 0.65  # points, on maps of up to 2 and from 5 inches
_RIM = 2.4  # the width of the light line under the dark one, over that of the dark one
_SLACK = 0.1  # of the size of the bounds, which are known only from a lattice


class Coastlines(Line2D):
    """A dark line with a light rim, which shows on any colour. It follows the view of its axes.

    Pickled figures name this class. Keep its name, its module and its attributes.
    """

    axes: Any
    zorder = 1.9  # under the labels of a graticule and of contours

    def __init__(self, ax: Any, crs: CRS) -> None:
        width = float(np.interp(max(ax.bbox.size) / ax.figure.dpi, (2, 5), (_THINNEST, _THICKEST)))
        rim = withStroke(linewidth=_RIM * width, foreground="white", alpha=0.7)
        style: dict[str, Any] = {"solid_capstyle": "round", "path_effects": [rim], "marker": ""}
        super().__init__([], [], lw=width, ls="-", color="black", transform=ax.transAxes, **style)
        self._crs, self._scale = crs._asdict(), ""
        self._state: Any = None
        ax.add_artist(self).set(in_layout=False, label="_coastlines")
        self._update()

    def draw(self, renderer: Any) -> None:
        """Draw the coasts that are in view."""
        self._update()
        super().draw(renderer)

    def _update(self) -> None:
        ax = self.axes
        corners, inches = tuple(ax.viewLim.extents.tolist()), ax.bbox.height / ax.figure.dpi
        if (state := (corners, round(inches, 2))) == self._state:
            return
        self._state, view = state, View(CRS(**self._crs), corners)
        if (bounds := bounds_of(view)) is None:
            self.set_data([], [])
            return
        degrees = (bounds.north - bounds.south) / inches
        if ax.get_aspect() == "auto" and view.crs.degrees:  # longitudes may be squeezed
            degrees = max(degrees, (bounds.east - bounds.west) * ax.figure.dpi / ax.bbox.width)
        scale = next(scale for scale, least in _SCALES.items() if degrees >= least)
        try:
            path = _file(scale)
        except OSError as error:
            if not self._scale:
                raise
            warn(f"the coastlines keep the scale 1:{self._scale}, because {error}")
            scale, path = self._scale, _file(self._scale)
        self._scale = scale
        self.set_data(*_projected(view, bounds, path).T)


def _file(scale: str) -> str:
    """Return the shapefile of one scale. Cartopy downloads it on first use."""
    require("cartopy", "cartopy")
    from cartopy import config
    from cartopy.io.shapereader import natural_earth

    try:
        return str(natural_earth(scale, "physical", "coastline"))
    except OSError as error:
        raise OSError(
            f"Natural Earth's coastlines at 1:{scale} are not installed, and cannot be downloaded "
            f"({error}); install conda-forge's cartopy_offlinedata, or unpack "
            f"ne_{scale}_coastline.zip from naturalearthdata.com into "
            f"{config['data_dir']}/shapefiles/natural_earth/physical"
        ) from None


@lru_cache(maxsize=len(_SCALES))
def _read(path: str) -> Floats:
    """Return the longitudes and latitudes of all lines of a shapefile, parted by NaN."""
    from cartopy.io.shapereader import Reader

    shapes = filter(None, Reader(path).geometries())
    lines = [line for shape in shapes for line in getattr(shape, "geoms", [shape])]
    return np.concatenate([np.r_[np.asarray(line.coords), [[np.nan, np.nan]]] for line in lines])


@lru_cache(maxsize=4)
def _projected(view: View, bounds: Bounds, path: str) -> Floats:
    """Project the pieces of coast that reach into some bounds."""
    degrees, (low, high) = _read(path), np.reshape(bounds, (2, 2)).T
    offsets, reach = degrees - (low + high) / 2, (0.5 + _SLACK) * (high - low)
    offsets[:, 0] = (offsets[:, 0] + 180) % 360 - 180
    first, last = offsets[:-1], offsets[1:]
    crosses = ((np.minimum(first, last) <= reach) & (np.maximum(first, last) >= -reach)).all(axis=1)
    kept = np.r_[crosses, False] | np.r_[False, crosses]
    pieces = np.where(kept[:, None], degrees, np.nan)[kept | np.roll(kept, 1)]
    return traced(view.projector(framed=False), pieces)[0]
