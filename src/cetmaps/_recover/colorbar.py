"""The second stage of the search for colorbars: read a strip's ends, colours and classes.

Distances between colours are in levels of 255, and lengths are in pixels.
"""

from typing import NamedTuple

import numpy as np
import scipy

from .._types import Array, Floats
from .candidates import EVEN, Strip, median_across, middle_colors
from .picture import Box, leading, length, transposed, ycc

LINE_CONTRAST = 12
"""A row that stands out from its neighbours by this much is an outline, a tick or a divider."""
MOST_CLASSES = 40
"""A bar with more classes, such as MATLAB's 64, is read as continuous."""
NARROWEST_CLASS = 5
LEAST_JUMP = 3
"""Classes typically differ by more than this. Smaller steps come from rounding to bytes."""
CLASS_SLOPE = 0.13
"""The two halves of a class may differ by this share of a jump. On a ramp they differ by 0.3."""
SLIM = 10
"""Up to this width, the rows of an end triangle are as even as those of the bar."""
OWN_COLOR = 6
"""An end triangle stands for values beyond the range if it differs this much from the bar's end."""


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
    if not strip.upright:
        rgb = rgb.swapaxes(0, 1)
    left, top, right, bottom = strip.box
    pixels = middle_colors(rgb, left, right)
    profile = median_across(pixels).astype(float)
    thickest = 2 + (right - left) // 8  # of an outline or a divider

    triangles = [
        _end(rgb[bottom - 1 :: -1], bottom - top, left, right, thickest),
        _end(rgb[top:], bottom - top, left, right, thickest),
    ]
    body = ycc(profile[top:bottom])
    outlines = [_outline(body, thickest), _outline(body[::-1], thickest)]
    rows = np.arange(top + outlines[0] + 1, bottom - outlines[1] - 1)
    if len(rows) < 3:
        return None
    # The axis ends in the middle of an outline.
    first = top + outlines[0] / 2 + triangles[0].inset
    last = bottom - outlines[1] / 2 - triangles[1].inset
    rows = rows[(rows > first) & (rows < last - 1)]
    if len(rows) < 3:
        return None
    positions = (rows + 0.5 - first) / (last - first)
    colors = _without_lines(profile[rows], thickest)
    box, ends = (left, round(first), right, round(last)), (first, last)
    above, below = round(first) - triangles[0].length, round(last) + triangles[1].length
    outer = left, max(min(top, above), 0), right, min(max(bottom, below), len(rgb))
    if strip.upright:
        positions, colors, ends = 1 - positions[::-1], colors[::-1], (last, first)
        triangles.reverse()
    else:
        box, outer = transposed(box), transposed(outer)
    across = np.abs(pixels[rows] - profile[rows, None]).max(axis=2).mean(axis=1)
    noise = float(across.clip(0, EVEN).mean())
    edges = _class_edges(positions, ycc(colors))
    low, high = (
        _own_color(triangle.color, end, noise)
        for triangle, end in zip(triangles, (colors[1], colors[-2]), strict=True)
    )
    return Colorbar(box, strip.upright, ends, positions, colors, noise, edges, outer, (low, high))


class _Triangle(NamedTuple):
    length: int = 0
    color: Floats | None = None
    inset: float = 0
    """How far the strip reaches into the triangle, whose base is as wide as the bar."""


def _end(rgb: Array, count: int, left: int, right: int, thickest: int) -> _Triangle:
    """Measure the triangle at the far end of a strip, which takes the first `count` rows."""
    triangle = _triangle(rgb[count - 1 :], left, right, thickest)
    if triangle.length or right - left > SLIM:
        return triangle
    # The triangle of a slim bar narrows so slowly that the strip may include most of it.
    colors = ycc(rgb[:count, [left, (left + right) // 2, right - 1]])
    rim = length(colors[:, ::2] - colors[:, 1:2]).sum(axis=1)
    last = rim[-min(4 * (right - left), count // 5) :]
    inset = len(last) - leading(last < np.percentile(rim, 75) + EVEN)
    triangle = _triangle(rgb[count - 1 - inset :], left, right, thickest)
    return triangle._replace(inset=triangle.inset + inset) if triangle.length else triangle


def _triangle(rgb: Array, left: int, right: int, thickest: int) -> _Triangle:
    """Measure a triangle of one colour that narrows from the first row of `rgb` onwards."""
    width = right - left
    part = rgb[: 6 * width + thickest, left:right]
    colors = ycc(part)
    for start in 1, 1 + thickest:  # the second try is for a line between the triangle and the bar
        if len(part) <= start + 3:
            break
        alike = length(colors[start:] - colors[start + 1, width // 2]) < 3 * EVEN
        skipped = int(not alike[0, width // 2])
        count = leading(alike[skipped:, width // 2])
        to_left, to_right = alike[:, width // 2 :: -1], alike[:, width // 2 + 1 :]
        widths = sum(np.cumprod(side, axis=1).sum(axis=1) for side in (to_left, to_right))
        widths = np.asarray(widths)[skipped : skipped + count]
        count = leading(widths <= np.minimum.accumulate(widths) + 1 + width // 10)
        if count < max(3, width // 5):
            continue
        widths, rows = widths[:count], start + skipped + np.arange(count) - 0.5
        slope, base = np.polyfit(rows, widths, 1)
        straight = np.abs(base + slope * rows - widths).mean() < 1 + width / 16
        if straight and base > width / 2 and widths[-1] <= width / 2 and slope < -1 / 8:
            inset = float(np.clip((width - 1 - base) / -slope, 0, (2 + width // 8) / -slope))
            color = np.median(part[start + 1 : start + 2 + count // 3, width // 2], axis=0)
            own = length(ycc(color) - colors[0, width // 2]) > 3 * EVEN
            inset = 0 if own or start > 1 else inset
            return _Triangle(min(round(inset - base / slope) + 1, len(rgb) - 1), color, inset)
    return _Triangle()


def _own_color(color: Floats | None, end: Floats, noise: float) -> Floats | None:
    """Return the colour of a triangle, unless it only repeats the end of the bar."""
    if color is None or length(ycc(color - end)) < OWN_COLOR + 2 * noise:
        return None
    return color


def _outline(colors: Array, thickest: int) -> int:
    """Return how many rows at the start of a strip belong to its outline."""
    steps = length(np.diff(colors[: 2 * thickest + 6], axis=0))
    sudden = np.flatnonzero(steps[: thickest + 1] > LINE_CONTRAST + 2 * np.median(steps))
    return int(sudden[-1]) + 1 if len(sudden) else 0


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
    sums = np.vstack([np.zeros(3), colors.cumsum(axis=0, dtype=float)])

    def means(starts: Floats, stops: Floats) -> Floats:
        first = np.searchsorted(positions, starts).clip(0, len(colors) - 1)
        last = np.maximum(np.searchsorted(positions, stops), first + 1)
        return np.asarray((sums[last] - sums[first]) / (last - first)[:, None])

    def slope(edges: Floats) -> float:
        """Return how much the colour changes within the classes, as a share of their jumps."""
        middles, reach = (edges[:-1] + edges[1:]) / 2, 0.3 * np.diff(edges)
        lower, upper = means(middles - reach, middles), means(middles, middles + reach)
        jumps = length(np.diff(lower + upper, axis=0)) / 2
        if np.median(jumps) < LEAST_JUMP:
            return np.inf
        return float((length(upper - lower).mean() + 0.1) / jumps.mean())

    change = length(colors[3:] - colors[:-3]) + length(colors[2:-1] - colors[1:-2])
    # scipy.signal.find_peaks would do, but takes a second to import.
    window = 2 * NARROWEST_CLASS - 1
    is_peak = change == scipy.ndimage.maximum_filter1d(change, window)
    is_peak &= change > scipy.ndimage.minimum_filter1d(change, window + 2) + 1.5 * LEAST_JUMP
    peaks = np.flatnonzero(is_peak)
    peaks = peaks[np.diff(peaks, prepend=-window) >= NARROWEST_CLASS]
    if len(peaks) < 2:
        return None
    peaks = peaks[change[peaks] > np.median(change[peaks]) / 6]
    found = (positions[peaks + 1] + positions[peaks + 2]) / 2
    strong = found[change[peaks] > np.median(change[peaks]) / 2]
    if len(strong) > MOST_CLASSES:
        return None
    # Most bars have equal classes, some of whose edges may be too faint to find.
    pixel, equal = positions[1] - positions[0], []
    for count in range(max(3, len(strong) // 2), most + 1):
        misses = np.abs(strong * count - np.round(strong * count))
        if np.mean(misses < min(0.3, count * (2 * pixel + 0.004))) >= 0.8:
            equal.append(np.linspace(0, 1, count + 1))
    if equal and slope(best := min(equal, key=slope)) < CLASS_SLOPE:
        return best
    unequal = np.r_[0, found, 1]
    if len(found) < MOST_CLASSES and slope(unequal) < CLASS_SLOPE / 2:
        return np.asarray(unequal)
    return None
