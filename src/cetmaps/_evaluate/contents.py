"""Tell from an artist's values what they are: a continuous field, categories, labels or a swatch.

A map can only hide or invent features in values that have an order. The colours of a mask, of a
label image or of a few categories need only differ from each other.
"""

from itertools import accumulate
from typing import Any, Literal

import numpy as np
import scipy
from matplotlib.collections import PathCollection, PolyCollection

from .._base.types import Array, Floats
from .._design.profile import FEW_ENTRIES
from .._raster.values import are_whole, look_like_codes, neighbor_pairs
from . import seams
from .drawn import Drawn

ValueKind = Literal["continuous", "categories", "labels", "swatch"]
"""Labels number separate regions. A swatch is a picture of the map itself, and shows no data."""

_FEW = 6  # so few repeated values are categories, however they lie
_SEVERAL = 12  # the same for whole numbers on points or polygons, such as the ten digits
_MANY = 40  # the most categories that a legend would list, as for land cover
_REPEATS = 3  # how often a category must occur on average; measurements seldom repeat
_PATCHY = 0.6  # in a map of categories, at least this share of neighbours are equal
_STEPWISE = 0.75  # in a rounded field, at least this share of borders lie between successive values
_PIECES = 1.2  # regions per label; a few labels fall into several pieces
_BACKGROUND = 0.2  # a value that covers this share of a grid is its background
_LEAST_AREA = 0.04  # the share of filled contours that a typical category covers, at least
_SOFT_EDGE = 0.2  # in a mask that was resized, at most this share of the cells lie on its edges,
_EDGE_WIDTH = 8  # and those are at most this many cells wide
_TAIL_LENGTH = 4  # counts get rarer over at least this many values,
_TAIL = 0.2  # and the highest is at most this share as frequent as the commonest


def kind_of(drawn: Drawn) -> ValueKind:
    """Return what an artist's values are."""
    if drawn.is_contours:
        return "categories" if _contours_categories(drawn) else "continuous"
    if _is_swatch(drawn):
        return "swatch"
    distinct, sizes = np.unique(drawn.values, return_counts=True)
    if _are_counts(drawn, distinct, sizes):
        return "continuous"
    count = len(distinct)
    repeated = drawn.values.size >= _REPEATS * count
    if count <= 2 or (count <= _FEW and repeated) or _is_soft_mask(drawn):
        return "categories"
    # Labels may have been scaled to 0..1, which leaves them evenly spaced.
    if not are_whole(distinct) and not (repeated and _is_ramp(distinct)):
        return "continuous"
    curve = drawn.found.curve
    is_qualitative = curve.kind == "categorical"
    has_color_each = count == drawn.cmap.N == drawn.high - drawn.low + 1 < FEW_ENTRIES
    if has_color_each or (is_qualitative and count <= curve.classes):
        return "categories"
    if drawn.grid is not None:
        return kind_of_grid(drawn.grid, is_qualitative)
    return _kind_of_shapes(drawn, count, repeated, is_qualitative)


def _are_counts(drawn: Drawn, distinct: Floats, sizes: Array) -> bool:
    """Tell whether bins hold small counts, which tail off and vary from one bin to the next."""
    if len(distinct) > _MANY or drawn.low not in (0, 1) or not are_whole(distinct):
        return False
    tail = sizes[sizes.argmax() :]
    if len(tail) < _TAIL_LENGTH or tail[-1] > _TAIL * tail[0] or (np.diff(tail) > _REPEATS).any():
        return False
    if drawn.grid is None:  # hexbin repeats one shape
        return type(drawn.artist) is PolyCollection and len(drawn.artist.get_paths()) == 1
    pairs = neighbor_pairs(drawn.grid)
    first, second = pairs[:, (pairs > 0).all(axis=0)]
    return bool((first == second).mean() < _PATCHY)


def _is_soft_mask(drawn: Drawn) -> bool:
    """Tell whether a grid holds only 0 and 1, or 0 and 255, apart from blurred edges."""
    if drawn.grid is None or drawn.low != 0 or not np.isclose(drawn.high, [1, 255]).any():
        return False
    shares = drawn.values / drawn.high
    inside = (shares > 0.99).mean()
    edges = 1 - inside - (shares < 0.01).mean()
    if edges >= min(_SOFT_EDGE, 2 * inside):
        return False
    steps = np.ptp(neighbor_pairs(drawn.grid), axis=0) / drawn.high
    return bool(steps[steps > 0.01].mean() > 1 / _EDGE_WIDTH)


def _kind_of_shapes(drawn: Drawn, count: int, repeated: bool, is_qualitative: bool) -> ValueKind:
    """Tell categories from counts, for `count` different whole numbers on points or polygons."""
    if repeated and count <= (_MANY if is_qualitative else _SEVERAL):
        return "categories"
    is_numbering = count == drawn.high - drawn.low + 1 and drawn.low in (-1, 0, 1)
    if not is_numbering:
        return "continuous"
    # Without a colorbar, nobody is meant to read numbers from the colours.
    has_bar = drawn.artist.colorbar is not None
    if count <= _FEW or (not has_bar and count <= (_MANY if repeated else _SEVERAL)):
        return "categories"
    is_series = isinstance(drawn.artist, PathCollection) and count > _MANY and not repeated
    return "labels" if is_qualitative and not is_series else "continuous"


def kind_of_grid(grid: Floats, is_qualitative: bool = False) -> ValueKind:
    """Tell labels and categories from counts and rounded measurements, by how they lie."""
    known = np.isfinite(grid)
    values, order, sizes = np.unique(grid[known], return_inverse=True, return_counts=True)
    ranks = np.full(grid.shape, np.nan)
    ranks[known] = order
    pairs = neighbor_pairs(ranks)
    first, second = pairs[:, np.isfinite(pairs).all(axis=0)]
    jumps = np.abs(first - second)
    if not jumps.any():  # the regions are parted by missing values
        return "labels"
    if (jumps[jumps > 0] == 1).mean() >= _STEPWISE:
        return "continuous"
    # A large background would make any sparse data look patchy.
    foreground = (first != sizes.argmax()) & (second != sizes.argmax())
    if not foreground.any() or (jumps[foreground] == 0).mean() < _PATCHY:
        return "continuous"
    # Labels that tile a grid use most of their numbers. Measurements in large blocks do not.
    may_be_labels = 2 * len(values) > np.ptp(values) or sizes.max() > _BACKGROUND * grid.size
    if may_be_labels and _are_regions(ranks, sizes.argmax()):
        return "labels"
    can_be_listed = len(values) <= _MANY or is_qualitative
    return "categories" if can_be_listed and look_like_codes([ranks]) else "continuous"


def _are_regions(ranks: Array, background: np.intp) -> bool:
    """Tell whether nearly every rank, apart from the background, covers one connected region."""
    labels = np.where(np.isnan(ranks) | (ranks == background), 0, ranks + 1).astype(np.int32)
    boxes = list(enumerate(scipy.ndimage.find_objects(labels), 1))
    around = np.ones((3, 3))
    pieces = (scipy.ndimage.label(labels[box] == n, around)[1] for n, box in boxes if box)
    return all(count <= _PIECES * len(boxes) for count in accumulate(pieces))


def _is_swatch(drawn: Drawn) -> bool:
    """Tell whether the values are only a ramp along one of the axes, with no scale to read."""
    axes = drawn.artist.axes
    if drawn.artist.colorbar is not None or drawn.values.size < 2 * _SEVERAL:
        return False
    if getattr(axes, "name", "") == "polar" and drawn.found.curve.cyclic and drawn.grid is None:
        return np.array_equal(drawn.artist.get_offsets()[:, 0], drawn.values)  # a colour wheel
    if drawn.grid is not None:
        strip = drawn.grid if drawn.grid.shape[0] < drawn.grid.shape[1] else drawn.grid.T
        is_bare = axes is None or not axes.axison or len(strip) <= 2
        return is_bare and bool((strip == strip[0]).all()) and _is_ramp(strip[0])
    if not _is_ramp(drawn.values) or drawn.points is None:
        return False
    return any(_is_ramp(coordinate) for coordinate in drawn.points[0].T)


def _is_ramp(values: Floats) -> bool:
    """Tell whether values rise or fall in equal steps."""
    steps = np.diff(values)
    return bool(steps[0] != 0 and np.allclose(steps, steps[0], rtol=1e-3, atol=0))


def _contours_categories(drawn: Drawn) -> bool:
    """Tell whether filled contours show a few whole numbers, such as a classifier's decisions.

    Contours keep no data. But the bands between whole numbers are then mere slivers.
    """
    if len(drawn.artist.levels) <= 2:  # one band is a mask
        return True
    if drawn.is_lines or drawn.low % 1 or drawn.high % 1:
        return False
    levels = np.asarray(drawn.artist.levels, float)
    if drawn.high - drawn.low >= max(_SEVERAL, len(levels)):
        return False
    whole = np.arange(drawn.low, drawn.high + 1)
    if np.isin(whole[:-1] + 0.5, levels).all() and len(levels) <= len(whole) + 1:
        return True
    if len(whole) == 2:  # a mask, unless it is a fraction that takes its time from 0 to 1
        return seams.contours_meet(drawn.artist, 0.5)
    areas = _band_areas(drawn.artist)
    if len(areas) != len(levels) - 1 or len(whole) > _SEVERAL:
        return False
    holds_one = np.zeros(len(areas), bool)
    holds_one[(np.searchsorted(levels, whole) - 1).clip(0, len(areas) - 1)] = True
    if holds_one.all():
        return False
    typical = np.median(areas[holds_one])
    return bool(typical > _LEAST_AREA * areas.sum() and areas[~holds_one].max() < typical / 2)


def _band_areas(contours: Any) -> Floats:
    """Return the area of each band of filled contours, by the shoelace formula."""
    areas = []
    for path in contours.get_paths():
        if len(path) < 3:
            areas.append(0.0)
            continue
        x, y = (path.vertices - path.vertices[0]).T
        is_side = path.codes[1:] != path.MOVETO
        areas.append(abs((x[:-1] * y[1:] - x[1:] * y[:-1])[is_side].sum()) / 2)
    return np.array(areas)
