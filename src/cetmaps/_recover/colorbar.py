"""The second stage of the search for colorbars: read a strip's ends, colours and classes.

Distances between colours are in levels of 255, and lengths are in pixels.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import scipy

from .._base.types import Array, Floats
from .candidates import EVEN, Strip, median_across, middle_colors
from .ends import LINE_CONTRAST, OWN_COLOR, read_end, thickest_line
from .picture import Box, length, transposed, upright_view, ycc

MOST_CLASSES = 40
"""A bar with more classes, such as MATLAB's 64, is read as continuous."""
NARROWEST_CLASS = 5
LEAST_JUMP = 3
"""Classes typically differ by more than this. Smaller steps come from rounding to bytes."""
MOST_FAINT = 0.4
"""At most this share of edges has a smaller step. If each class is cut in two, half of them do."""
CLASS_SLOPE = 0.13
"""The two halves of a class may differ by this share of a jump. On a ramp they differ by 0.3."""
CLASS_MIDDLE = 0.3
"""A class is judged within this share of its length from its middle, clear of any divider."""
FAINTEST_JUMP = 1 / 6
"""Of the usual jump between classes. Fainter ones are noise."""
EDGE_SLIP, EDGES_IN_PLACE = (2, 0.004), 0.8
"""Classes are equal if this share of their edges is within some pixels plus a share of the bar."""


class Colorbar(NamedTuple):
    """A colorbar. Its low end is at the bottom, or on the left."""

    box: Box
    """Without its end triangles."""
    upright: bool
    ends: tuple[float, float]
    """The pixel coordinates of the low and of the high end."""
    positions: Floats
    """From 0 to 1, of the rows that no outline hides."""
    colors: Floats
    """Of those rows, without ticks and dividers."""
    noise: float
    edges: Floats | None
    """The positions that part its classes, with 0 and 1, if it has classes."""
    outer: Box
    """With its outline and its end triangles."""
    beyond: tuple[Floats | None, Floats | None]
    """Their colours, where those are not the colours of the bar's ends."""

    @property
    def length(self) -> float:
        """The distance between its ends."""
        return abs(self.ends[1] - self.ends[0])

    @property
    def width(self) -> int:
        """Its size across."""
        left, _, right, _ = self.upright_box
        return right - left

    @property
    def upright_box(self) -> Box:
        """Its box in a picture that is transposed if the bar is horizontal."""
        return self.box if self.upright else transposed(self.box)

    @property
    def palette(self) -> Floats:
        """The colour of each class, or else of each row."""
        if self.edges is None:
            return self.colors
        middles, widths = (self.edges[:-1] + self.edges[1:]) / 2, np.diff(self.edges)
        apart = np.abs(self.positions - middles[:, None])
        central = apart <= np.maximum(widths / 4, apart.min(axis=1))[:, None]
        return np.array([np.median(self.colors[rows], axis=0) for rows in central])


def read_colorbar(rgb: Array, strip: Strip) -> Colorbar | None:
    """Read a strip as a colorbar, or return None if it is too short to have colours."""
    rgb = upright_view(rgb, strip.upright)
    left, top, right, bottom = strip.box
    pixels = middle_colors(rgb, left, right)
    profile = median_across(pixels).astype(float)
    above = read_end(rgb[bottom - 1 :: -1], bottom - top, left, right)
    below = read_end(rgb[top:], bottom - top, left, right)
    first, last = top + above.inset, bottom - below.inset
    rows = np.arange(top + above.outline + 1, bottom - below.outline - 1)
    rows = rows[(rows > first) & (rows < last - 1)]
    if len(rows) < 3:
        return None

    positions = (rows + 0.5 - first) / (last - first)
    colors = _without_lines(profile[rows], thickest_line(right - left))
    across = np.abs(pixels[rows] - profile[rows, None]).max(axis=2).mean(axis=1)
    noise = float(across.clip(0, EVEN).mean())
    beyond = _own_color(above.color, colors[1], noise), _own_color(below.color, colors[-2], noise)
    box, ends = (left, round(first), right, round(last)), (first, last)
    outer = left, max(top - above.reach, 0), right, min(bottom + below.reach, len(rgb))
    if strip.upright:  # its low end is at the bottom
        positions, colors, ends = 1 - positions[::-1], colors[::-1], (last, first)
        beyond = beyond[1], beyond[0]
    else:
        box, outer = transposed(box), transposed(outer)
    edges = _class_edges(positions, ycc(colors))
    return Colorbar(box, strip.upright, ends, positions, colors, noise, edges, outer, beyond)


def reread(bar: Colorbar, rgb: Array, beyond: Array) -> Colorbar:
    """Return a bar with the colours that it has in another picture, and with others `beyond`."""
    left, _, right, _ = bar.upright_box
    profile = median_across(middle_colors(upright_view(rgb, bar.upright), left, right))
    rows = (bar.ends[0] + bar.positions * (bar.ends[1] - bar.ends[0])).astype(int)
    colors, ends = profile[rows].astype(float), iter(beyond)
    below, above = (None if color is None else next(ends) for color in bar.beyond)
    return bar._replace(
        colors=_without_lines(colors, thickest_line(bar.width)), beyond=(below, above)
    )


def _own_color(color: Floats | None, end: Floats, noise: float) -> Floats | None:
    """Return the colour of a triangle, unless it only repeats the end of the bar."""
    if color is None or length(ycc(color - end)) < OWN_COLOR + 2 * noise:
        return None
    return color


def _without_lines(colors: Floats, thickest: int) -> Floats:
    """Replace ticks and dividers by the colours around them, with a median filter."""
    reach = max(2, min(thickest + 1, len(colors) // 40))
    median = scipy.ndimage.median_filter(colors, (2 * reach + 1, 1), mode="mirror")
    return np.where((length(ycc(colors - median)) > LINE_CONTRAST)[:, None], median, colors)


def _class_edges(positions: Floats, colors: Array) -> Floats | None:
    """Return the edges of a strip's classes, or None if its colour changes continuously."""
    most = min(MOST_CLASSES, len(colors) // NARROWEST_CLASS)
    if most < 3:
        return None
    jumps, is_strong = _jumps(positions, colors)
    strong = jumps[is_strong]
    if len(jumps) < 2 or len(strong) > MOST_CLASSES:
        return None
    slope = partial(_slope_in_classes, positions, colors)
    # Most bars have equal classes, some of whose edges may be too faint to find.
    slip, equal = EDGE_SLIP[0] * (positions[1] - positions[0]) + EDGE_SLIP[1], []
    for count in range(max(3, len(strong) // 2), most + 1):
        misses = np.abs(strong * count - np.round(strong * count))
        if np.mean(misses < min(CLASS_MIDDLE, count * slip)) >= EDGES_IN_PLACE:
            equal.append(np.linspace(0, 1, count + 1))
    if equal and slope(best := min(equal, key=slope)) < CLASS_SLOPE:
        return best
    unequal = np.r_[0, jumps, 1]
    if len(jumps) < MOST_CLASSES and slope(unequal) < CLASS_SLOPE / 2:
        return np.asarray(unequal)
    return None


def _jumps(positions: Floats, colors: Array) -> tuple[Floats, Array]:
    """Return the positions at which the colour changes suddenly, and which of them are strong."""
    change = length(colors[3:] - colors[:-3]) + length(colors[2:-1] - colors[1:-2])
    # scipy.signal.find_peaks would do, but takes a second to import.
    window = 2 * NARROWEST_CLASS - 1
    is_peak = change == scipy.ndimage.maximum_filter1d(change, window)
    is_peak &= change > scipy.ndimage.minimum_filter1d(change, window + 2) + 1.5 * LEAST_JUMP
    peaks = np.flatnonzero(is_peak)
    peaks = peaks[np.diff(peaks, prepend=-window) >= NARROWEST_CLASS]
    if len(peaks) < 2:
        return np.zeros(0), np.zeros(0, bool)
    usual = np.median(change[peaks])
    peaks = peaks[change[peaks] > FAINTEST_JUMP * usual]
    # A blurred divider or outline gives a sliver between two jumps, which is no class.
    sliver = min(2 * NARROWEST_CLASS, np.percentile(np.diff(peaks, prepend=0), 75) / 4)
    peaks = peaks[(np.diff(peaks, prepend=0) > sliver) & (peaks < len(change) - sliver)]
    return (positions[peaks + 1] + positions[peaks + 2]) / 2, change[peaks] > usual / 2


def _slope_in_classes(positions: Floats, colors: Array, edges: Floats) -> float:
    """Return how much the colour changes within some classes, as a share of their jumps."""
    sums = np.vstack([np.zeros(3), colors.cumsum(axis=0, dtype=float)])

    def means(starts: Floats, stops: Floats) -> Floats:
        first = np.searchsorted(positions, starts).clip(0, len(colors) - 1)
        last = np.maximum(np.searchsorted(positions, stops), first + 1)
        return np.asarray((sums[last] - sums[first]) / (last - first)[:, None])

    middles, reach = (edges[:-1] + edges[1:]) / 2, CLASS_MIDDLE * np.diff(edges)
    lower, upper = means(middles - reach, middles), means(middles, middles + reach)
    jumps = length(np.diff(lower + upper, axis=0)) / 2
    if np.mean(jumps < LEAST_JUMP) > MOST_FAINT:
        return np.inf
    # The small addend makes the fewest classes win, where several counts fit exactly.
    return float((length(upper - lower).mean() + 0.1) / jumps.mean())
