"""Read a figure without changing it: its artists, their values, and the colours that these get.

The checks of `audit_figure` judge the colours that values really get, and never a map's name. That
way they also see what xarray, seaborn and GeoPandas make of a map and a norm.
"""

import copy
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import colors
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colorizer import ColorizingArtist
from matplotlib.contour import ContourSet
from matplotlib.legend import Legend

from .._catalog.lookup import entries
from .._design.profile import ENTRIES, FEW_ENTRIES
from .._norms.steps import Steps, steps_of
from .._types import Array, Floats
from ..color import cie76, lab_to_lch
from . import features
from .features import Features
from .findings import Finding

_SAMPLE_SIZE = 250_000  # values that stand for a larger array, which bounds time and memory
_WINDOW = 2048  # cells along each side of the part of a grid in which neighbours are compared
_SAME_RGB = 0.02  # the largest distance between two colours that differ only by rounding
_GRAY_CHROMA = 15  # the neutral colours of diverging maps are below this
_CREAM_CHROMA = 40  # or below this if they are light, as in "RdYlBu"


def visible_artists(parent: Any) -> Iterator[Any]:
    """Yield all that is visible in a figure or an axes, apart from ticks and legends."""
    # Asking an axis for its children would compute its ticks, and so change it.
    if parent.get_visible() and not isinstance(parent, Axis | Legend):
        yield parent
        if not is_colorbar(parent):
            for child in sorted(parent.get_children(), key=lambda child: child.get_zorder()):
                yield from visible_artists(child)


def is_colorbar(artist: Any) -> bool:
    """Tell whether an artist is the axes of a colorbar. matplotlib has no public way to ask."""
    return isinstance(artist, Axes) and hasattr(artist, "_colorbar")


def holds_data(artist: Any) -> bool:
    """Tell whether an artist shows values through a colour map, or shows an RGB image."""
    if not isinstance(artist, ColorizingArtist):
        return False
    if isinstance(artist, ContourSet) and artist.colors is not None:
        return False
    alpha = artist.get_alpha()
    return artist.get_array() is not None and (alpha is None or bool(np.any(alpha)))


def is_rgb(artist: Any) -> bool:
    """Tell whether an artist that holds data holds finished colours."""
    return len(artist.get_array().shape) == 3


def nearest_entries(rgba: Array, table: Array) -> tuple[Array, Array]:
    """Return the row of a table that is nearest to each of a few colours, and its distance."""
    distances = np.linalg.norm(rgba[:, None, :3] - table[:, :3], axis=-1)
    return distances.argmin(axis=1), distances.min(axis=1)


def filled(data: Any) -> Floats:
    """Return an array as floats, with NaN for all that is masked or infinite."""
    return np.asarray(np.ma.filled(np.ma.masked_invalid(np.ma.asarray(data, float)), np.nan))


def _sample(data: Any) -> Floats:
    """Return the valid values of an array. Of a large one, return a sample and the extremes."""
    data = np.ma.asarray(data)
    if data.size <= _SAMPLE_SIZE:
        values = filled(data).ravel()
        return values[np.isfinite(values)]
    picks = np.random.default_rng(0).integers(data.size, size=_SAMPLE_SIZE)
    parts = [filled(data[np.unravel_index(picks, data.shape)])]
    for block in np.array_split(data, min(len(data), data.size // _SAMPLE_SIZE)):
        values = filled(block)
        # The smallest positive value is the extreme on a logarithmic scale.
        positive = values.min(where=values > 0, initial=np.inf)
        parts.append(np.r_[np.fmin.reduce(values, None), np.fmax.reduce(values, None), positive])
    values = np.concatenate(parts)
    return values[np.isfinite(values)]


class Drawn:
    """An artist that colours values through a map.

    Attributes
    ----------
    values : ndarray
        The valid values, or a sample of them with their extremes. Contours keep only the extremes.
    low, high : float
        The extremes, if there are any values.
    """

    def __init__(self, artist: Any) -> None:
        self.artist, self.cmap = artist, artist.cmap
        self.is_contours = isinstance(artist, ContourSet)
        self.is_lines = self.is_contours and not artist.filled
        self.is_ours = hasattr(artist, "_sample")
        if self.is_contours:
            data = [artist.zmin, artist.zmax] if hasattr(artist, "zmin") else artist.levels
        elif self.is_ours:
            data = artist._sample()
        else:
            data = artist.get_array()
        self.values = _sample(data)
        self.norm: Any = artist.norm
        if self.is_log and not self.is_contours:
            self.values = self.values[self.values > 0]  # the others are drawn as missing
        if self.values.size:
            self.low, self.high = float(self.values.min()), float(self.values.max())
            if not self.norm.scaled():  # drawing will scale the norm, but the audit must not
                self.norm = copy.deepcopy(self.norm)
                self.norm.autoscale_None(self.values)

    def fault(self, code: str, message: str) -> Finding:
        """Return a fault of this artist."""
        return Finding(code, message, self.artist)

    def note(self, code: str, message: str) -> Finding:
        """Return a note on this artist."""
        return Finding(code, message, self.artist, fault=False)

    @property
    def is_log(self) -> bool:
        """Whether the scale is logarithmic."""
        return isinstance(self.norm, colors.LogNorm) or getattr(self.norm, "scale", "") == "log"

    @property
    def has_levels(self) -> bool:
        """Whether the values are put into classes by a list of levels."""
        return self.is_contours or isinstance(self.norm, colors.BoundaryNorm)

    @property
    def label(self) -> str:
        """The label of the artist's own colorbar, or an empty string."""
        bar = self.artist.colorbar
        if bar is None:
            return ""
        return f"{bar.ax.get_xlabel()} {bar.ax.get_ylabel()} {bar.ax.get_title()}".strip()

    @cached_property
    def classes(self) -> Steps | None:
        """The classes in which the values are drawn, if they are few enough to be seen."""
        if self.is_contours:
            levels = np.asarray(self.artist.levels, float)
            if self.is_lines or not 2 < len(levels) <= FEW_ENTRIES:
                return None
            middles = (levels[:-1] + levels[1:]) / 2
            if self.artist.logscale:
                middles = np.sqrt(levels[:-1] * levels[1:])
            return Steps(levels, self.colors(middles))
        count = self.norm.N - 1 if self.has_levels else self.cmap.N
        if count >= FEW_ENTRIES or isinstance(self.norm, colors.NoNorm):
            return None
        if self.norm.vmin == self.norm.vmax:
            return None
        return steps_of(self.cmap, self.norm)

    @cached_property
    def source(self) -> colors.Colormap:
        """The map from which a library such as xarray has cut a few colours, or the artist's."""
        if self.cmap.N < FEW_ENTRIES and self.cmap.name in mpl.colormaps:
            whole = mpl.colormaps[self.cmap.name]
            if nearest_entries(entries(self.cmap), entries(whole))[1].max() < _SAME_RGB:
                return whole
        return self.cmap  # type: ignore[no-any-return]

    @cached_property
    def found(self) -> Features:
        """The flat spots and false edges of the source."""
        return features.find(self.source)

    @property
    def lost_levels(self) -> bool:
        """Whether the map was cut for levels whose norm was then dropped, as xarray may do."""
        cut = self.cmap.colorbar_extend is not False  # from_levels_and_colors leaves this mark
        return cut and not self.has_levels

    @property
    def limits(self) -> tuple[float, float]:
        """The values that the colorbar spans."""
        if self.is_contours:
            return self.artist.levels[0], self.artist.levels[-1]
        return self.norm.vmin, self.norm.vmax

    @cached_property
    def neutral(self) -> float | None:
        """The position of the source's neutral colour, if it has two sides."""
        curve = self.found.curve
        if self.found.hinged:
            return 0.5
        if curve.kind in ("cyclic", "categorical"):
            return None
        # seaborn's center= trims a map, so that its neutral colour is no longer its middle one.
        may_be_trimmed = self.source.name not in mpl.colormaps and not curve.classes
        if may_be_trimmed and len(curve.reversals) == 1:
            (turn,) = curve.reversals
            ends_differ = cie76(*curve.lab[[0, -1]] * [0, 1, 1]) > _GRAY_CHROMA
            lightness, chroma, _ = lab_to_lch(curve.lab[turn])
            is_neutral = chroma < _GRAY_CHROMA or (lightness > 90 and chroma < _CREAM_CHROMA)
            if ends_differ and is_neutral:
                is_middle = abs(turn - ENTRIES / 2) <= 6
                return 0.5 if is_middle else turn / (ENTRIES - 1)
        return 0.5 if curve.kind == "diverging" else None

    def colors(self, values: Array) -> Floats:
        """Return the RGBA colour that each value gets."""
        if isinstance(self.norm, colors.NoNorm) and self.artist.get_array().dtype.kind in "iub":
            return np.asarray(self.cmap(values.astype(int)))
        return np.asarray(self.cmap(self.norm(values)))

    def positions(self, values: Array) -> Floats:
        """Return the position on the source of the colour that each value gets."""
        if self.classes is None:
            position = np.ma.filled(self.norm(values), -1)
            if position.dtype.kind in "iu":
                return np.asarray((position + 0.5) / self.cmap.N)
            return np.asarray(position)
        edges, rgba = self.classes
        table = entries(self.source)
        own = rgba[(np.searchsorted(edges, values, "right") - 1).clip(0, len(rgba) - 1)]
        return np.asarray((nearest_entries(own, table)[0] + 0.5) / len(table))

    def value_at(self, position: float) -> float:
        """Return the value that gets the colour at a position."""
        norm = self.norm
        if isinstance(norm, colors.BoundaryNorm):
            return float(np.interp(position, np.linspace(0, 1, norm.N), norm.boundaries))
        if type(norm).inverse is colors.Normalize.inverse:
            # A user's norm often overrides only the forward direction.
            values = np.linspace(norm.vmin, norm.vmax, 4 * ENTRIES + 1)
            return float(np.interp(position, filled(norm(values)), values))
        return float(norm.inverse(position))

    @cached_property
    def grid(self) -> Floats | None:
        """The values as a grid, with NaN where they are missing. Of a huge grid, its middle."""
        data = None if self.is_contours else self.artist.get_array()
        if data is not None and len(data.shape) == 1 and hasattr(self.artist, "get_coordinates"):
            corners = np.array(self.artist.get_coordinates().shape[:2])  # a mesh may be given flat
            data = data.reshape(corners if data.size == corners.prod() else corners - 1)
        if data is None or len(data.shape) != 2:
            return None
        starts = [max((size - _WINDOW) // 2, 0) for size in data.shape]
        return filled(data[tuple(slice(start, start + _WINDOW) for start in starts)])

    @cached_property
    def points(self) -> tuple[Floats, Floats] | None:
        """The places and the values of valid points, arrows, polygons or lines, if it has any."""
        artist = self.artist
        if self.is_contours or self.grid is not None or hasattr(artist, "do_3d_projection"):
            return None
        values, places = filled(artist.get_array()), filled(artist.get_offsets())
        if len(places) != len(values):
            paths = artist.get_paths()
            if len(paths) != len(values):
                return None
            places = np.array([_middle(path.vertices) for path in paths])
        if artist.axes is not None and artist.axes.name == "polar":
            places = places[:, 1:] * np.c_[np.cos(places[:, 0]), np.sin(places[:, 0])]
        known = np.isfinite(values + places.sum(axis=1))
        return (places[known], values[known]) if known.any() else None


def _middle(vertices: Any) -> Any:
    """Return the mean of a path's vertices, or NaN if it has none."""
    return vertices.mean(axis=0) if len(vertices) else np.full(2, np.nan)
