"""The third stage of the search for colorbars: decide which strips are colorbars.

Columns of heat maps, stacked bars, tables, legends, lit cylinders, error bars and chance streaks in
a field are strips too. Some things rule a strip out: its colours do not form a path, or that path
goes on beside it. Others only cast doubt, since a few real bars are thin, faint, blurred, inset or
without labels. No real bar is many of these at once, so the doubts are counted.

Distances between colours are in levels of 255, and lengths are in pixels.
"""

import numpy as np
import scipy

from .._base.types import Array
from .candidates import EVEN, LEAST_ASPECT, MOST_ASPECT, SETTLED, Strip, find_strips
from .colorbar import LEAST_JUMP, Colorbar, read_colorbar
from .known import fit_map, is_even_sample
from .picture import GREY, Picture, length, nearest, overlap, runs, saturation, upright_view, ycc

# Each measure earns one doubt if it falls below the first number, and two below the second. The
# numbers part some 280 bars of published figures from the other strips in the same figures.
WIDTH = 8, 5
LENGTH = 64, 50
ASPECT = 3, LEAST_ASPECT
WIDTHS_IN_PICTURE = 8, 5
COLOR_RANGE = 140, 100
"""How far apart its colours lie. ggplot2's default blues span 120, and most maps over 200."""
CRISP_SHARE = 0.88, 0.7
"""The share of its less distinct side that differs by SIDE_CONTRAST from what lies beside it."""
PLAIN_SHARE = 0.85, 0.6
"""The share of its sides along which the ground has one colour."""
NOISY = 1.5
"""It earns one if its rows vary across by more than this. Being grey, having unequal classes,
having very few and having no labels earn one each too."""
MOST_DOUBTS = 2

SIDE_CONTRAST, LEAST_CRISP_SHARE = 22, 0.6
MOST_UNEVEN = 0.017
"""Rows may vary across by NOISY, plus this share of the range of the colours."""
SMALLEST_BESIDE, WIDEST_BESIDE = 0.15, 3.5
"""Beside other bars, a strip this much shorter is a streak, and one this much wider is a plot."""
TWINS = 2
"""A strip that has the size of a bar to within this is another bar, wherever it lies."""
TOUCHING = 0.5
"""A strip touches a plot if less than this share of one of its sides has plain ground."""
SAME_BAR = 0.3
"""A strip that lies in a larger one by this share is another reading of the same bar."""
LEAST_RANGE = 75
"""The colours of a bar lie further apart than this. Those of a graded background do not."""
LONGEST_PLATEAU = 0.55
"""No colour fills more than this share of a bar."""
STEPS, LEAST_CHANGING, LEAST_STEP = 32, 0.55, 0.2
"""A continuous bar is judged in steps. This share of them must reach this share of their mean."""
MANY_COLORS = 40
"""Or else it must have this many rows of different colours, as an equalised bar does."""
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
"""A strip is a part of a plot if the colours beside it follow its own this closely, of 1,"""
MOST_MERGED, MUCH_MERGED = 0.5, 0.4
"""along the first share of its length. Along the second, it earns a doubt."""
LABEL_REACH = 12, 1.5, 0.05
"""Labels begin within some pixels, plus factors on the bar's width and on its length."""
LABEL_CONTRAST = 40
"""Text differs from its ground by at least this much."""


def find_colorbars(picture: Picture) -> list[Colorbar]:
    """Return the colorbars of a picture, in reading order."""
    rgb, found = picture.graphics, []
    for strip in find_strips(rgb):
        bar = read_colorbar(rgb, strip) if _is_worth_reading(rgb, strip) else None
        if bar and objection(picture, bar) is None:
            found.append(bar)
    kept: list[Colorbar] = []
    for bar in sorted(found, key=lambda bar: -_merit(picture, bar)):
        if not any(overlap(bar.box, other.outer) > SAME_BAR for other in kept):
            kept.append(bar)
    longest = max((bar.length for bar in kept), default=0)
    kept = [bar for bar in kept if bar.length > SMALLEST_BESIDE * longest]
    kept = [bar for bar in kept if not any(_is_part_of_plot(picture, bar, b) for b in kept)]
    return _in_reading_order(kept)


def objection(picture: Picture, bar: Colorbar) -> str | None:
    """Return why a strip is no colorbar, or None if it is one."""
    rgb = picture.graphics
    if not LEAST_ASPECT < bar.length / bar.width < MOST_ASPECT:
        return "it is too stout or too slim"
    if _color_range(bar) < LEAST_RANGE:
        return "its colours are too alike"
    if _unevenness(rgb, bar) > NOISY + MOST_UNEVEN * _color_range(bar):
        return "its colour changes across it"
    if reason := _objection_to_ramp(bar) if bar.edges is None else _objection_to_classes(bar):
        return reason
    if _goes_on_beside(rgb, bar):
        return "its colours go on beside it"
    found = doubts(picture, bar)
    if len(found) <= MOST_DOUBTS:
        return None
    # A bar that lies on a plot cannot be crisp, but no streak shows a known map from end to end.
    if set(found) <= {"inset", "blurred", "noisy", "merged"} and bar.edges is None and fit_map(bar):
        return None
    return f"it is {', '.join(dict.fromkeys(found))}"


def doubts(picture: Picture, bar: Colorbar) -> list[str]:
    """Return the ways in which a strip is unlike most colorbars. A grave one is listed twice."""
    rgb, plain = picture.graphics, _plain_shares(picture.graphics, bar)
    measures = {
        "thin": (bar.width, WIDTH),
        "short": (bar.length, LENGTH),
        "stout": (bar.length / bar.width, ASPECT),
        "huge": (max(rgb.shape) / bar.width, WIDTHS_IN_PICTURE),
        "faint": (_color_range(bar), COLOR_RANGE),
        "blurred": (_crisp_share(rgb, Strip(bar.upright_box, bar.upright)), CRISP_SHARE),
        "inset": (sum(plain) / max(len(plain), 1), PLAIN_SHARE),
    }
    found = [word for word, (value, steps) in measures.items() for step in steps if value < step]
    if _unevenness(rgb, bar) > NOISY:
        found.append("noisy")
    if _merged_share(rgb, bar) > MUCH_MERGED:
        found.append("merged")
    if saturation(bar.colors).max() <= GREY:
        found.append("grey")
    if bar.edges is not None and not _has_equal_classes(bar):
        found.append("irregular")
    if len(bar.palette) < FEWEST_CLASSES:
        found.append("coarse")
    if not _has_labels(picture.rgb, bar):
        is_slim = bar.length > 2 * LEAST_ASPECT * bar.width
        stands_alone = is_slim and min(plain, default=0) > PLAIN_SHARE[0]
        found += ["unlabelled"] * (1 if stands_alone else 2 * MOST_DOUBTS)
    return found


def ground_color(rgb: Array, bar: Colorbar) -> Array | None:
    """Return the colour of the ground on both sides of a bar, if it has only one."""
    left, top, right, bottom = bar.upright_box
    rows = upright_view(rgb, bar.upright)[top:bottom]
    distances = _ground_distances(bar)
    columns = np.r_[left - distances, right - 1 + distances].clip(0, rows.shape[1] - 1)
    pixels = rows[:, columns].reshape(-1, 3)
    color = np.median(pixels, axis=0)
    return color if np.mean(length(ycc(pixels - color)) < EVEN) > PLAIN_SHARE[1] else None


def _merit(picture: Picture, bar: Colorbar) -> float:
    """Rank the readings of one bar: by their length first, and a little by width and doubts."""
    return float(bar.length * bar.width**0.25 * 0.97 ** len(doubts(picture, bar)))


def _is_worth_reading(rgb: Array, strip: Strip) -> bool:
    """Tell quickly whether a strip has sharp sides, and no colour that fills most of it."""
    left, top, right, bottom = strip.box
    colors = ycc(upright_view(rgb, strip.upright)[top:bottom, (left + right) // 2])
    plateau = np.mean(length(colors - np.median(colors, axis=0)) < SETTLED)
    return bool(plateau < LONGEST_PLATEAU and _crisp_share(rgb, strip) > LEAST_CRISP_SHARE)


def _crisp_share(rgb: Array, strip: Strip) -> float:
    """Return the share of a strip's less distinct side that stands out within three pixels."""
    left, top, right, bottom = strip.box
    rows = upright_view(rgb, strip.upright)[top:bottom]
    colors, shares = ycc(rows[:, [(left + right) // 2]]), [1.0]
    for columns in left - np.arange(1, 4), right + np.arange(3):
        if 0 <= columns[0] < rows.shape[1]:
            beside = ycc(rows[:, columns.clip(0, rows.shape[1] - 1)])
            shares.append(float(np.mean(length(beside - colors).max(axis=1) > SIDE_CONTRAST)))
    return min(shares)


def _color_range(bar: Colorbar) -> float:
    """Return the diagonal of the box that holds all colours of a bar."""
    return float(length(np.ptp(ycc(bar.colors), axis=0)))


def _unevenness(rgb: Array, bar: Colorbar) -> float:
    """Return how far the pixels of a typical row lie from its middle one."""
    left, top, right, bottom = bar.upright_box
    margin = max(1, bar.width // 5)
    rows = upright_view(rgb, bar.upright)[top:bottom, left + margin : right - margin]
    colors = ycc(rows[:: len(rows) // 200 + 1])
    return float(np.median(length(colors - colors[:, [colors.shape[1] // 2]]).mean(axis=1)))


def _is_part_of_plot(picture: Picture, strip: Colorbar, bar: Colorbar) -> bool:
    """Tell whether a strip is data in the colours of a better bar, which varies one way only."""
    is_twin = abs(strip.width - bar.width) + abs(strip.length - bar.length) <= TWINS
    if is_twin or np.median(nearest(ycc(strip.colors), ycc(bar.colors))[1]) >= SIDE_CONTRAST:
        return False
    own = doubts(picture, strip)
    excess = len(own) - len(doubts(picture, bar))
    is_wide = strip.width > WIDEST_BESIDE * bar.width
    touches, other_touches = (
        min(_plain_shares(picture.graphics, b), default=0) < TOUCHING for b in (strip, bar)
    )
    is_worse = is_wide or (touches and not other_touches) or ("faint" in own and excess > 1)
    return is_worse and excess >= 0


def _objection_to_ramp(bar: Colorbar) -> str | None:
    """Judge the colours of a continuous strip."""
    colors = ycc(bar.colors)
    smooth = scipy.ndimage.uniform_filter1d(colors, len(colors) // STEPS + 1, axis=0)
    points = smooth[np.linspace(0, len(smooth) - 1, min(STEPS + 1, len(smooth) // 2)).astype(int)]
    roughness = np.median(length(colors - smooth))
    steps, reach = length(np.diff(points, axis=0)), float(length(np.ptp(points, axis=0)))
    is_patchy = np.mean(steps > LEAST_STEP * steps.mean()) < LEAST_CHANGING
    if is_patchy and len(np.unique(colors // EVEN, axis=0)) < MANY_COLORS:
        return "its colour changes in a few places only"
    if steps.sum() > MOST_TRAVEL * reach or roughness > steps.mean() / 2:
        return "its colours are rough"
    if _repeated(points, np.median(steps) / 2, len(points) // 5) > MOST_REPEATED:
        return "its colours recur"
    return None


def _objection_to_classes(bar: Colorbar) -> str | None:
    """Judge the colours of a strip of classes."""
    assert bar.edges is not None
    colors, widths = ycc(bar.palette), np.diff(bar.edges)
    equal = _has_equal_classes(bar)
    if equal and len(colors) < MANY_CLASSES and is_even_sample(bar):
        return None  # a few colours of a winding map have no order that would show
    if len(colors) < FEWEST_CLASSES + (not equal) or widths.max() > LONGEST_PLATEAU:
        return "it has too few classes"
    steps = np.diff(colors, axis=0)
    if _repeated(colors, min(4, np.median(length(steps)) / 2), 2) > MOST_REPEATED_CLASSES:
        return "its colours recur"
    if equal and len(colors) >= MANY_CLASSES:
        return None
    steps = steps[length(steps) > EVEN]  # the direction of a smaller step is noise
    directions = steps / length(steps)[:, None]
    cosines = (directions[1:] * directions[:-1]).sum(axis=1).clip(-1, 1)
    is_path = len(cosines) > 1 and np.degrees(np.arccos(cosines)).mean() <= SHARPEST_TURN
    if not is_path and not (equal and _hue_turns_one_way(colors)):
        return "its classes have no order"
    if np.ptp(colors[:, 0]) < LEAST_LUMA_RANGE:
        return "its classes differ in hue alone"
    return None


def _hue_turns_one_way(colors: Array) -> bool:
    """Tell whether vivid colours follow the order of a rainbow, for less than a full turn."""
    turns = np.diff(np.unwrap(np.arctan2(colors[:, 1], colors[:, 2])))
    is_vivid = length(colors[:, 1:]).min() > SIDE_CONTRAST
    return bool(is_vivid and abs(np.sign(turns).mean()) == 1 and abs(turns.sum()) < 2 * np.pi)


def _has_equal_classes(bar: Colorbar) -> bool:
    """Tell whether a bar has classes, all of one length."""
    return bar.edges is not None and np.allclose(np.diff(bar.edges, 2), 0)


def _repeated(colors: Array, alike: float, apart: int) -> float:
    """Return the share of colours that have a twin at least `apart` places away."""
    places = np.arange(len(colors))
    twins = length(colors[:, None] - colors) < alike
    return float((twins & (np.abs(places[:, None] - places) >= apart)).any(axis=1).mean())


def _beside(rgb: Array, bar: Colorbar, distances: Array, margin: int = 0) -> list[Array]:
    """Return the colours at some distances from a bar, for each side that the picture has."""
    left, top, right, bottom = bar.upright_box
    rows = upright_view(rgb, bar.upright)[max(top - margin, 0) : bottom + margin]
    sides = (left - distances, right - 1 + distances)
    inside = [columns[(columns >= 0) & (columns < rows.shape[1])] for columns in sides]
    return [ycc(rows[:, columns]) for columns in inside if len(columns)]


def _colors_beside(rgb: Array, bar: Colorbar) -> list[Array]:
    """Return the colour of each row just beyond a bar's outline, for each side."""
    distances = np.array([3, 4, 5]) + bar.width // 6
    return [np.median(side, axis=1) for side in _beside(rgb, bar, distances)]


def _merged_share(rgb: Array, bar: Colorbar) -> float:
    """Return the share of a strip's length along which one side has nearly the strip's colours."""
    left, top, right, bottom = bar.upright_box
    own = ycc(upright_view(rgb, bar.upright)[top:bottom, (left + right) // 2])
    alike = (1 - LIKE_SURROUNDINGS) * length(own - np.median(own, axis=0)).mean()
    shares = (np.mean(length(colors - own) < alike) for colors in _colors_beside(rgb, bar))
    return float(max(shares, default=0))


def _goes_on_beside(rgb: Array, bar: Colorbar) -> bool:
    """Tell whether the colours on either side change where those of the strip do."""
    if _merged_share(rgb, bar) > MOST_MERGED:
        return True
    if bar.edges is None:
        return False
    # The next column of a heat map has other colours, but they change in step.
    edges, count = bar.edges[1:-1], bar.length
    rows = ((1 - edges if bar.upright else edges) * count).astype(int)
    reach = max(2, int(np.diff(bar.edges).min() * count / 4))
    for colors in _colors_beside(rgb, bar):
        around = colors[(rows[:, None] + np.arange(-3, 4, 2) * reach).clip(0, len(colors) - 1)]
        before, at_edge, after = length(np.diff(around, axis=1)).T
        if np.mean(at_edge > LEAST_JUMP * (1 + np.maximum(before, after))) > LIKE_SURROUNDINGS:
            return True
    return False


def _has_labels(rgb: Array, bar: Colorbar) -> bool:
    """Tell whether one side has text in two or more places, with clear ground between them."""
    near = 3 + bar.width // 6
    far = near + int(np.dot(LABEL_REACH, [1, bar.width, bar.length]))
    for side in _beside(rgb, bar, np.arange(near, far), margin=bar.width + near):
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
