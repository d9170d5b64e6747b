"""A colour scale: the table that ties each colour to a position along a bar or a map."""

from typing import NamedTuple

import matplotlib as mpl
import numpy as np
import scipy
from matplotlib.colors import Colormap, ListedColormap

from .._base.types import Array, Floats
from .._catalog.lookup import entries
from .colorbar import MOST_CLASSES, Colorbar
from .known import MIDDLES, fit_map, map_along

ROUNDING = 0.5
"""Levels by which a colour that is read from bytes may be off."""

_JET = np.clip(1.5 - np.abs(4 * MIDDLES[:, None] - [3, 2, 1]), 0, 1)
_HUES = mpl.colors.hsv_to_rgb(np.stack(np.broadcast_arrays(2 / 3 * (1 - MIDDLES), 1, 1), axis=1))
RAINBOW = "the blue-to-red rainbow"
UNREGISTERED = {"MATLAB's jet": 255 * _JET, RAINBOW: 255 * _HUES}
"""Two common maps that matplotlib lacks. The second is that of VTK, Tecplot and ANSYS."""


class Scale(NamedTuple):
    """The colours of one map in a picture."""

    cmap: Colormap
    table: Array
    """In levels of 255: 256 entries, or one for each class."""
    name: str | None
    """Of the registered map that the colours come from."""
    bar: Colorbar | None
    edges: Floats | None
    """The positions that part its classes, with 0 and 1, if it has classes."""
    noise: float
    """How far the table's colours may be off."""

    @property
    def bounds(self) -> Floats:
        """The positions that part the entries of the table."""
        return np.linspace(0, 1, len(self.table) + 1) if self.edges is None else self.edges

    @property
    def beyond(self) -> dict[int, Floats]:
        """The colours of values below the range (key 0) and above it (key 1), where they differ."""
        ends = enumerate(self.bar.beyond) if self.bar else ()
        return {end: color for end, color in ends if color is not None}

    @property
    def colors(self) -> Array:
        """The table, followed by the colours of `beyond`."""
        return np.vstack([self.table, *self.beyond.values()]).astype(np.float32)

    @property
    def title(self) -> str:
        """What to call the map in a message."""
        unregistered = self.cmap.name.removesuffix("_r")
        return self.name or (unregistered if unregistered in UNREGISTERED else "an unknown map")


def scale_of_map(cmap: Colormap, name: str | None, bar: Colorbar | None = None) -> Scale:
    """Return the scale of a map that is known. The classes of a bar keep their own colours."""
    if bar and bar.edges is not None:
        return scale_read_from(bar, name)
    if cmap.N <= MOST_CLASSES:
        table = (entries(cmap)[:, :3] * 255).astype(np.float32)
        return Scale(cmap, table, name, bar, np.linspace(0, 1, cmap.N + 1), ROUNDING)
    return Scale(cmap, cmap(MIDDLES, bytes=True)[:, :3].astype(np.float32), name, bar, None, 0.0)


def scale_of_name(name: str) -> Scale:
    """Return the scale of a registered map, or of one in `UNREGISTERED`."""
    if name in UNREGISTERED:
        return scale_of_map(ListedColormap(UNREGISTERED[name] / 255, name), None)
    return scale_of_map(mpl.colormaps[name], name)


def scale_of_bar(bar: Colorbar) -> Scale:
    """Return the scale of a bar: the exact map if it is known, and else the bar's own colours."""
    fitted = fit_map(bar) if bar.edges is None else None
    if fitted and fitted[0] in mpl.colormaps:
        return scale_of_map(mpl.colormaps[fitted[0]], *fitted)
    return scale_read_from(bar, map_along(bar, {RAINBOW: UNREGISTERED[RAINBOW]}))


def scale_read_from(bar: Colorbar, name: str | None) -> Scale:
    """Return a scale with the colours that a bar has in the picture."""
    table = _resampled(bar) if bar.edges is None else bar.palette
    cmap = ListedColormap(table / 255, name or "recovered")
    if name not in mpl.colormaps:
        name = None
    return Scale(cmap, table.astype(np.float32), name, bar, bar.edges, ROUNDING + min(bar.noise, 2))


def _resampled(bar: Colorbar) -> Floats:
    """Return 256 colours of a continuous bar, smoothed by its noise and carried on to its ends."""
    sigma = 0.3 + min(bar.noise, 1.2)
    colors = scipy.ndimage.gaussian_filter1d(bar.colors, sigma, axis=0, mode="nearest")
    positions, reach, ends = bar.positions, min(8, len(colors) - 1), []
    for end, inner, at in (0, reach, 0), (-1, -1 - reach, 1):
        slope = (colors[end] - colors[inner]) / (positions[end] - positions[inner])
        ends.append(colors[end] + slope * (at - positions[end]))
    colors = np.vstack([ends[0], colors, ends[1]]).clip(0, 255)
    return np.transpose([np.interp(MIDDLES, np.r_[0, positions, 1], band) for band in colors.T])
