"""Find what part of the globe some axes show, and project lines of longitude and latitude on them.

Cartopy projects each line by itself, and again for each panel. Here all go through PROJ at once.
Places on the axes run from 0 to 1.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.path import Path

from .._base.types import Floats
from .._raster.crs import CRS

NEAR = 0.005  # of the axes' size: places that are closer than this count as one
_LATTICE = 33  # points along a side of the view, at which to look for its longitudes and latitudes
_WIDEST_GAP = 45  # degrees; if no more than this are missing on that lattice, the view goes round
_LONG = 0.03  # of the axes' size: a step of a line that is longer may jump across the map
_HALVINGS = 14  # these find a break in a line to within a ten-thousandth of one step


class Bounds(NamedTuple):
    """The longitudes and latitudes in a view. `east` exceeds 180 across the date line."""

    west: float
    east: float
    south: float
    north: float


class View(NamedTuple):
    """What some axes show. Panels that show the same have equal views, and so share their lines."""

    crs: CRS
    corners: tuple[float, ...]
    """Left, bottom, right and top, in the coordinates of `crs`."""
    outline: bytes = np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)]).tobytes()

    @property
    def frame(self) -> Floats:
        """The corners of the map's frame."""
        return np.frombuffer(self.outline).reshape(-1, 2)

    @property
    def globe(self) -> CRS:
        """The longitude and latitude that the map is made from."""
        return self.crs if self.crs.pyproj is None else self.crs.base

    @property
    def prime_meridian(self) -> float:
        """The longitude from which the CRS counts its own, as Cartopy's PlateCarree does."""
        prime = self.crs.pyproj and self.globe.pyproj.prime_meridian
        return float(np.degrees(prime.longitude * prime.unit_conversion_factor)) if prime else 0.0

    def projector(self, framed: bool) -> Callable[[Any], Floats]:
        """Return the function from pairs of longitude and latitude to places, NaN off the map.

        If `framed`, all that lies outside the frame is off the map.
        """
        (start, stop), to_map = np.reshape(self.corners, (2, 2)), self.globe.to(self.crs)
        west, frame, prime = (start[0] + stop[0]) / 2 - 180, Path(self.frame), self.prime_meridian

        def project(degrees: Any) -> Floats:
            x, y = to_map(*np.subtract(degrees, (prime, 0)).T)
            x = (x - west) % 360 + west if self.crs.degrees else x
            places: Floats = (np.column_stack([x, y]) - start) / (stop - start)
            if framed:
                places[~frame.contains_points(0.5 + (places - 0.5) * (1 - NEAR))] = np.nan
            return places

        return project


@lru_cache(maxsize=16)
def bounds_of(view: View) -> Bounds | None:
    """Return what a view shows, or None if it lies off the globe."""
    line = np.linspace(0, 1, _LATTICE)
    places = np.r_[np.reshape(np.meshgrid(line, line), (2, -1)).T, view.frame]
    (start, stop), project = np.reshape(view.corners, (2, 2)), view.projector(framed=True)
    degrees = np.column_stack(view.crs.to(view.globe)(*(start + places * (stop - start)).T))
    degrees[:, 0] += view.prime_meridian
    # Some projections give a longitude and a latitude even to places beside the map.
    degrees = degrees[np.hypot(*(project(degrees) - places).T) < NEAR]
    if not len(degrees):
        return None
    longitudes = np.sort((degrees[:, 0] + 180) % 360 - 180)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    west = float(np.roll(longitudes, -1)[gaps.argmax()])
    east = west + 360 - gaps.max()
    poles = project([((west + east) / 2, -90), ((west + east) / 2, 90)])
    extremes = degrees[:, 1].min(), degrees[:, 1].max()
    south, north = np.where(np.isnan(poles[:, 0]), extremes, (-90, 90)).clip(-90, 90).tolist()
    if gaps.max() < _WIDEST_GAP or (np.abs(poles - 0.5) < 0.5 - 2 * NEAR).all(axis=1).any():
        west, east = -180, 180
    return Bounds(west, east, south, north)


def traced(project: Callable[[Any], Floats], degrees: Floats) -> tuple[Floats, Any]:
    """Project lines that NaN parts, and break them exactly where they leave the map or jump.

    Return the places, and for each the index of the point that it is or follows.
    """
    places = project(degrees)
    known, shown = np.isfinite(degrees[:, 0]), np.isfinite(places[:, 0])
    is_long = np.hypot(*np.diff(places, axis=0).T) > _LONG
    steps = np.flatnonzero(known[:-1] & known[1:] & ((shown[:-1] != shown[1:]) | is_long))
    first, last, start, stop = degrees[steps], degrees[steps + 1], places[steps], places[steps + 1]
    for _ in range(_HALVINGS if len(steps) else 0):
        middle = (first + last) / 2
        place = project(middle)
        is_longer = np.hypot(*(place - start).T) > np.hypot(*(stop - place).T)
        early = ((np.isnan(place[:, 0]) != np.isnan(start[:, 0])) | is_longer)[:, None]
        first, start = np.where(early, first, middle), np.where(early, start, place)
        last, stop = np.where(early, middle, last), np.where(early, place, stop)
    breaks = ~(np.hypot(*(stop - start).T) < NEAR)
    added = np.stack([start, start + np.nan, stop], axis=1)[breaks].reshape(-1, 2)
    after = np.repeat(steps[breaks], 3)
    indexes = np.insert(np.arange(len(places)), after + 1, after)
    return np.insert(places, after + 1, added, axis=0), indexes
