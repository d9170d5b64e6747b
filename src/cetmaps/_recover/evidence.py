"""The third stage of the search for colorbars: decide which strips are colorbars.

Columns of heat maps, stacked bars, tables, legends, lit cylinders and chance streaks in a field
are strips too. A colorbar differs from them in several ways, each of which is one test here: it
is a crisp rectangle, its colours form a path, that path does not go on beside it, it stands on
plain ground, and it has labels.

Distances between colours are in levels of 255, and lengths are in pixels.
"""

import numpy as np
import scipy

from .._types import Array
from .candidates import EVEN, LEAST_ASPECT, Strip, find_strips
from .colorbar import Colorbar, read_colorbar
from .picture import Picture, length, nearest, overlap, runs, ycc

MOST_ASPECT = 120
"""Length over width. The slimmest bars seen, of GiD and ANSYS, have 75 to 100."""
SIDE_CONTRAST = 22
"""Two thirds of each side differ by this much from the three pixels beside them."""
UNEVENNESS = 1.5, 0.017
"""Rows may vary across by the first number, plus the second times the range of the colours."""
PLAIN_GROUND = 0.55, 0.75
"""The shares of its two sides along which the ground has one colour. Labels take the rest."""
INSET_RANGE, INSET_LENGTH, INSET_WIDTH = 130, 70, 6
"""A bar on ground that is not plain, as on a plot, must have at least these."""
SMALLEST_BESIDE, WIDEST_BESIDE = 0.15, 3.5
"""Beside other bars, a strip this much shorter is a streak, and one this much wider is a plot."""
LEAST_RANGE = 45
"""The colours of a bar lie at least this far apart. ggplot2's default blues span 120."""
LONGEST_PLATEAU = 0.55
"""No colour fills more than this share of a bar."""
LEAST_CHANGING = 0.55
"""A continuous bar changes along at least this share of its length."""
MOST_TRAVEL = 8
"""The path of a bar's colours is at most this many times as long as their range. hsv has 4."""
MOST_REPEATED, MOST_REPEATED_CLASSES = 0.75, 0.4
"""At most this share of a bar has colours that recur on it. On a lit cylinder, all of them do."""
FEWEST_CLASSES = 4
MANY_CLASSES = 10
"""With this many equal classes, a bar may have colours in any order, as weather charts do."""
SHARPEST_TURN = 85
"""Degrees by which ordered classes turn in colour space, on average. Categories turn by 120."""
LEAST_LUMA_RANGE = 40
"""Fewer classes than MANY_CLASSES that differ less in luma are the hues of a legend."""
LIKE_SURROUNDINGS = 0.6
"""A strip is a part of a plot if the colours beside it follow its own this closely, of 1."""
LABEL_CONTRAST = 40
"""Text differs from its ground by at least this much."""


def find_colorbars(picture: Picture) -> list[Colorbar]:
    """Return the colorbars of a picture, in reading order."""
    rgb, found = picture.graphics, []
    for strip in find_strips(rgb):
        bar = read_colorbar(rgb, strip) if _is_crisp(rgb, strip) else None
        if bar and objection(picture, bar) is None:
            found.append(bar)
    kept: list[Colorbar] = []
    for bar in sorted(found, key=lambda bar: -bar.length * bar.width**0.25):
        if not any(overlap(bar.box, other.outer) > 0.3 for other in kept):
            kept.append(bar)
    kept = [bar for bar in kept if _has_labels(picture.rgb, bar)] or kept
    kept = [bar for bar in kept if not any(_is_plot_of(bar, other) for other in kept)]
    longest = max((bar.length for bar in kept), default=0)
    return _in_reading_order([bar for bar in kept if bar.length > SMALLEST_BESIDE * longest])


def objection(picture: Picture, bar: Colorbar) -> str | None:
    """Return why a strip is no colorbar, or None if it is one."""
    rgb, reach = picture.graphics, float(length(np.ptp(ycc(bar.colors), axis=0)))
    if not LEAST_ASPECT < bar.length / bar.width < MOST_ASPECT:
        return "it is too stout or too slim"
    if reach < LEAST_RANGE:
        return "its colours are too alike"
    unevenness = _unevenness(rgb, bar)
    if unevenness > UNEVENNESS[0] + UNEVENNESS[1] * reach:
        return "its colour changes across it"
    reason = _objection_to_ramp(bar) if bar.edges is None else _objection_to_classes(bar)
    if reason:
        return reason
    if _goes_on_beside(rgb, bar):
        return "its colours go on beside it"
    plain = _plain_shares(rgb, bar)
    if not plain or plain[0] < PLAIN_GROUND[0] or plain[-1] < PLAIN_GROUND[1]:
        large = reach > INSET_RANGE and bar.length > INSET_LENGTH and bar.width >= INSET_WIDTH
        if not large or unevenness > UNEVENNESS[0]:
            return "it is too faint for a bar that lies on a plot"
    stands_alone = min(plain, default=0) > 0.95 and bar.length > 2 * LEAST_ASPECT * bar.width
    if not stands_alone and not _has_labels(picture.rgb, bar):
        return "it has no labels, and does not stand alone"
    return None


def ground_color(rgb: Array, bar: Colorbar) -> Array | None:
    """Return the colour of the ground on both sides of a bar, if it has only one."""
    left, top, right, bottom = bar.upright_box
    rows = (rgb if bar.upright else rgb.swapaxes(0, 1))[top:bottom]
    distances = _ground_distances(bar)
    columns = np.r_[left - distances, right - 1 + distances].clip(0, rows.shape[1] - 1)
    pixels = rows[:, columns].reshape(-1, 3)
    color = np.median(pixels, axis=0)
    return color if np.mean(length(ycc(pixels - color)) < EVEN) > PLAIN_GROUND[0] else None


def _is_crisp(rgb: Array, strip: Strip) -> bool:
    """Tell quickly whether a strip has sharp sides, and no colour that fills most of it."""
    left, top, right, bottom = strip.box
    rows = (rgb if strip.upright else rgb.swapaxes(0, 1))[top:bottom]
    colors = ycc(rows[:, (left + right) // 2])
    for columns in left - np.arange(1, 4), right + np.arange(3):
        if 0 <= columns[0] < rows.shape[1]:
            beside = ycc(rows[:, columns.clip(0, rows.shape[1] - 1)])
            if np.mean(length(beside - colors[:, None]).max(axis=1) > SIDE_CONTRAST) < 2 / 3:
                return False
    return bool(np.mean(length(colors - np.median(colors, axis=0)) < 2) < LONGEST_PLATEAU)


def _unevenness(rgb: Array, bar: Colorbar) -> float:
    """Return how far the pixels of a typical row lie from its middle one."""
    left, top, right, bottom = bar.upright_box
    margin = max(1, bar.width // 5)
    rows = (rgb if bar.upright else rgb.swapaxes(0, 1))[top:bottom, left + margin : right - margin]
    colors = ycc(rows[:: len(rows) // 200 + 1])
    return float(np.median(length(colors - colors[:, [colors.shape[1] // 2]]).mean(axis=1)))


def _is_plot_of(strip: Colorbar, bar: Colorbar) -> bool:
    """Tell whether a strip is a plot in the colours of a bar, whose data varies one way only."""
    if strip.width < WIDEST_BESIDE * bar.width:
        return False
    return bool(np.median(nearest(ycc(strip.colors), ycc(bar.colors))[1]) < SIDE_CONTRAST)


def _objection_to_ramp(bar: Colorbar) -> str | None:
    """Judge the colours of a continuous strip, in 32 steps."""
    colors = ycc(bar.colors)
    smooth = scipy.ndimage.uniform_filter1d(colors, len(colors) // 32 + 1, axis=0)
    points = smooth[np.linspace(0, len(smooth) - 1, min(33, len(smooth) // 2)).astype(int)]
    steps, reach = length(np.diff(points, axis=0)), float(length(np.ptp(points, axis=0)))
    if np.mean(steps > 0.2 * steps.mean()) < LEAST_CHANGING:
        return "its colour changes in a few places only"
    if steps.sum() > MOST_TRAVEL * reach or np.median(length(colors - smooth)) > steps.mean() / 2:
        return "its colours are rough"
    if _repeated(points, 0.5 * np.median(steps), len(points) // 5) > MOST_REPEATED:
        return "its colours recur"
    return None


def _objection_to_classes(bar: Colorbar) -> str | None:
    """Judge the colours of a strip of classes."""
    assert bar.edges is not None
    colors, widths = ycc(bar.palette), np.diff(bar.edges)
    equal = np.ptp(widths) < 1e-6
    if len(colors) < FEWEST_CLASSES + (not equal) or widths.max() > LONGEST_PLATEAU:
        return "it has too few classes"
    steps = np.diff(colors, axis=0)
    if _repeated(colors, min(4, np.median(length(steps)) / 2), 2) > MOST_REPEATED_CLASSES:
        return "its colours recur"
    if equal and len(colors) >= MANY_CLASSES:
        return None
    steps = steps[length(steps) > 0]
    directions = steps / length(steps)[:, None]
    cosines = (directions[1:] * directions[:-1]).sum(axis=1).clip(-1, 1)
    if len(cosines) < 2 or np.degrees(np.arccos(cosines)).mean() > SHARPEST_TURN:
        return "its classes have no order"
    if np.ptp(colors[:, 0]) < LEAST_LUMA_RANGE:
        return "its classes differ in hue alone"
    return None


def _repeated(colors: Array, alike: float, apart: int) -> float:
    """Return the share of colours that have a twin at least `apart` places away."""
    places = np.arange(len(colors))
    twins = length(colors[:, None] - colors) < alike
    return float((twins & (np.abs(places[:, None] - places) >= apart)).any(axis=1).mean())


def _beside(rgb: Array, bar: Colorbar, distances: Array, margin: int = 0) -> list[Array]:
    """Return the colours at some distances from a bar, for each side that the picture has."""
    left, top, right, bottom = bar.upright_box
    rows = (rgb if bar.upright else rgb.swapaxes(0, 1))[max(top - margin, 0) : bottom + margin]
    sides = (left - distances, right - 1 + distances)
    inside = [columns[(columns >= 0) & (columns < rows.shape[1])] for columns in sides]
    return [ycc(rows[:, columns]) for columns in inside if len(columns)]


def _goes_on_beside(rgb: Array, bar: Colorbar) -> bool:
    """Tell whether the colours on either side change where those of the strip do."""
    left, top, right, bottom = bar.upright_box
    view = rgb if bar.upright else rgb.swapaxes(0, 1)
    own = ycc(view[top:bottom, (left + right) // 2])
    spread = length(own - np.median(own, axis=0)).mean()
    for side in _beside(rgb, bar, np.array([3, 4, 5]) + bar.width // 6):
        colors = np.median(side, axis=1)
        if np.median(length(colors - own)) < (1 - LIKE_SURROUNDINGS) * spread:
            return True
        if bar.edges is not None:  # the next column of a heat map has other colours, in step
            edges = bar.edges[1:-1]
            rows = ((1 - edges if bar.upright else edges) * len(own)).astype(int)
            reach = max(2, int(np.diff(bar.edges).min() * len(own) / 4))
            before, after, later = (
                colors[(rows + shift * reach).clip(0, len(own) - 1)] for shift in (-1, 1, 3)
            )
            in_step = length(after - before) > 3 + 3 * length(later - after)
            if in_step.mean() > LIKE_SURROUNDINGS:
                return True
    return False


def _has_labels(rgb: Array, bar: Colorbar) -> bool:
    """Tell whether one side has text in two or more places, with clear ground between them."""
    near = 3 + bar.width // 6
    for side in _beside(rgb, bar, np.arange(near, near + 12 + bar.width * 3 // 2), bar.width + 4):
        if side.shape[1] > 2:
            # Across a row of text, ink and ground alternate. Lines along the bar are in every row.
            ink = np.abs(np.diff(side[..., 0], axis=1)) > LABEL_CONTRAST / 2
            written = ink[:, ink.mean(axis=0) < 0.8].sum(axis=1) >= 2
            if sum(stop - start > 2 for start, stop in runs(written)) >= 2:
                return True
    return False


def _ground_distances(bar: Colorbar) -> Array:
    """Return distances from a bar's sides that are clear of its outline."""
    return np.asarray(np.add([3, 5, 8], bar.width // 6))


def _plain_shares(rgb: Array, bar: Colorbar) -> list[float]:
    """Return the share of each side along which the ground has one colour, the lower first."""
    sides = _beside(rgb, bar, _ground_distances(bar))
    alike = (length(side - np.median(side, axis=0)) < EVEN for side in sides)
    return sorted(float(pixels.mean(axis=0).max()) for pixels in alike)


def _in_reading_order(bars: list[Colorbar]) -> list[Colorbar]:
    """Sort bars into rows from the top, and each row from the left."""
    ordered: list[Colorbar] = []
    waiting = sorted(bars, key=lambda bar: bar.box[1])
    while waiting:
        bottom = waiting[0].box[3]
        count = sum(bar.box[1] < bottom for bar in waiting)
        ordered += sorted(waiting[:count], key=lambda bar: bar.box[0])
        waiting = waiting[count:]
    return ordered
