"""Read a figure without changing it: its artists, their values, and the colours that these get.

The checks of `audit_figure` judge the colours that values really get, and never a map's name. That
way they also see what xarray, seaborn and GeoPandas make of a map and a norm.
"""

import copy
from collections.abc import Iterator
from functools import cached_property
from typing import Any, cast

import matplotlib as mpl
import numpy as np
from matplotlib import colors
from matplotlib.axis import Axis
from matplotlib.colorizer import ColorizingArtist
from matplotlib.contour import ContourSet
from matplotlib.image import AxesImage
from matplotlib.legend import Legend

from .._base.types import Array, Floats
from .._catalog.lookup import entries
from .._design.profile import ENTRIES, FEW_ENTRIES
from .._norms.matplotlib_internals import (
    colorbar_in,
    ground_plan,
    has_fixed_colors,
    triangulation_of,
)
from .._norms.steps import Steps, steps_of
from .._norms.traits import traits
from ..color import cie76, lab_to_lch
from . import features
from .features import Features
from .findings import Finding

_DEFAULT_NAMES = "unnamed", "from_list"
_SAMPLE_SIZE = 250_000  # values that stand for a larger array, which bounds time and memory
_WINDOW = 2048  # cells along each side of the part of a grid in which neighbours are compared
_SAME_RGB = 0.02  # the largest distance between two colours that differ only by rounding
_GRAY_CHROMA = 15  # the neutral colours of diverging maps are below this
_CREAM_CHROMA = 40  # or below this if they are light, as in "RdYlBu"
_CREAM_LIGHTNESS = 90
_REFINEMENTS = 6  # of a search for a value; together they span 14 decades
_MIDDLE = 6  # entries by which the turn of lightness may miss the middle of an untrimmed map


def visible_artists(parent: Any) -> Iterator[Any]:
    """Yield all that is visible in a figure or an axes, apart from ticks and legends."""
    # Asking an axis for its children would compute its ticks, and so change it.
    if parent.get_visible() and not isinstance(parent, Axis | Legend):
        yield parent
        if colorbar_in(parent) is None:
            for child in sorted(parent.get_children(), key=lambda child: child.get_zorder()):
                yield from visible_artists(child)


def holds_data(artist: Any) -> bool:
    """Tell whether an artist shows values through a colour map, or shows an RGB image."""
    if not isinstance(artist, ColorizingArtist):
        return False
    if isinstance(artist, ContourSet):
        if artist.colors is not None:
            return False
    elif has_fixed_colors(artist):
        return False
    alpha = artist.get_alpha()
    return artist.get_array() is not None and (alpha is None or bool(np.any(alpha)))


def is_covered(artist: Any) -> bool:
    """Tell whether an image is hidden by a later one, as when a notebook's cell is run twice."""
    if type(artist) is not AxesImage or artist not in artist.axes.images:
        return False
    stack = sorted(artist.axes.images, key=lambda image: image.get_zorder())
    return any(_covers(upper, artist) for upper in stack[stack.index(artist) + 1 :])


def _covers(upper: Any, lower: Any) -> bool:
    """Tell whether one image lies exactly on another, and is opaque all over."""
    if type(upper) is not AxesImage or not (upper.get_visible() and holds_data(upper)):
        return False
    if is_rgb(upper) or upper.get_alpha() is not None or np.ma.is_masked(upper.get_array()):
        return False
    # Each of these can make a part of the image transparent.
    cmap, norm = upper.cmap, cast(colors.Normalize, upper.norm)
    is_opaque = min(*entries(cmap)[:, 3], cmap.get_under()[3], cmap.get_over()[3]) == 1
    is_whole = upper.get_clip_path() is None and traits(norm).scale == "linear"
    is_aligned = upper.get_transform() is lower.get_transform()
    return is_opaque and is_whole and is_aligned and upper.get_extent() == lower.get_extent()


def is_registered(cmap: colors.Colormap) -> bool:
    """Tell whether a map has the name of a registered one. xarray may put a list in the name."""
    return isinstance(cmap.name, str) and cmap.name in mpl.colormaps


def is_rgb(artist: Any) -> bool:
    """Tell whether an artist that holds data holds finished colours."""
    return len(artist.get_array().shape) == 3


def label_of(colorbar: Any) -> str:
    """Return a colorbar's label, wherever it stands."""
    ax = colorbar.ax
    return f"{ax.get_xlabel()} {ax.get_ylabel()} {ax.get_title()}".strip()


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
    """An artist that colours values through a map. Given `values`, it stands for others too.

    Attributes
    ----------
    values : ndarray
        The valid values, or a sample of them with their extremes. Contours keep only the extremes.
    low, high : float
        The extremes, if there are any values.
    has_levels : bool
        Whether the values are put into classes by a list of levels.
    """

    def __init__(self, artist: Any, values: Floats | None = None) -> None:
        self.artist, self.cmap = artist, artist.cmap
        has_name = isinstance(self.cmap.name, str) and self.cmap.name not in _DEFAULT_NAMES
        self.name = self.cmap.name if has_name else "the map"
        self.is_contours = isinstance(artist, ContourSet)
        self.is_lines = self.is_contours and not artist.filled
        self.is_ours = hasattr(artist, "_sample")
        if self.is_contours:
            data = [artist.zmin, artist.zmax] if hasattr(artist, "zmin") else artist.levels
        elif self.is_ours:
            data = artist._sample()
        else:
            data = artist.get_array()
        self.values = _sample(data if values is None else values)
        self.norm: Any = artist.norm
        self.traits = traits(self.norm)
        self.is_log = self.traits.scale == "log"
        self.has_levels = self.is_contours or self.traits.edges is not None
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
    def label(self) -> str:
        """The label of the artist's own colorbar, or an empty string."""
        return "" if self.artist.colorbar is None else label_of(self.artist.colorbar)

    @cached_property
    def rising(self) -> Floats:
        """The values in rising order."""
        return np.sort(self.values)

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
        if count >= FEW_ENTRIES or self.traits.scale == "index" or self.norm.vmin == self.norm.vmax:
            return None
        return steps_of(self.cmap, self.norm)

    @cached_property
    def source(self) -> colors.Colormap:
        """The map from which a library such as xarray has cut a few colours, or the artist's."""
        if self.cmap.N < FEW_ENTRIES and is_registered(self.cmap):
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
        may_be_trimmed = not is_registered(self.source) and not curve.classes
        if may_be_trimmed and len(curve.reversals) == 1:
            (turn,) = curve.reversals
            ends_differ = cie76(*curve.lab[[0, -1]] * [0, 1, 1]) > _GRAY_CHROMA
            lightness, chroma, _ = lab_to_lch(curve.lab[turn])
            is_cream = lightness > _CREAM_LIGHTNESS and chroma < _CREAM_CHROMA
            if ends_differ and (chroma < _GRAY_CHROMA or is_cream):
                is_middle = abs(turn - ENTRIES / 2) <= _MIDDLE
                return 0.5 if is_middle else turn / (ENTRIES - 1)
        return 0.5 if curve.kind == "diverging" else None

    def colors(self, values: Array) -> Floats:
        """Return the RGBA colour that each value gets."""
        if self.traits.scale == "index" and self.artist.get_array().dtype.kind in "iub":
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
        if (edges := traits(self.norm).edges) is not None:
            return float(np.interp(position, np.linspace(0, 1, len(edges)), edges))
        if self.traits.wraps:
            return float(self.norm.inverse(position))
        # Other libraries' norms may lack an inverse, inherit a wrong one, or take only arrays.
        low, high = self.norm.vmin, self.norm.vmax
        for _ in range(_REFINEMENTS):
            values = np.linspace(low, high, ENTRIES + 1)
            below = np.count_nonzero(filled(self.norm(values[1:-1])) < position)
            low, high = values[below : below + 2]
        return 0.0 if low <= 0 <= high else float(low)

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
        if self.is_contours or self.grid is not None:
            return None
        values, places = filled(artist.get_array()), _places(artist)
        if places is None or len(places) != len(values):
            return None
        if artist.axes is not None and artist.axes.name == "polar":
            places = places[:, 1:] * np.c_[np.cos(places[:, 0]), np.sin(places[:, 0])]
        known = np.isfinite(values + places.sum(axis=1))
        return (places[known], values[known]) if known.any() else None


def _places(artist: Any) -> Floats | None:
    """Return x and y of each of a collection's points, or of the middle of each of its shapes."""
    if hasattr(artist, "do_3d_projection"):
        places = ground_plan(artist)
        return None if places is None else filled(places)
    if (triangulation := triangulation_of(artist)) is not None:
        return np.asarray(np.c_[triangulation.x, triangulation.y])
    if len(artist.get_offsets()) == artist.get_array().size:
        return filled(artist.get_offsets())
    paths = artist.get_paths()
    return np.array([path.vertices.mean(axis=0) if len(path) else [np.nan] * 2 for path in paths])
