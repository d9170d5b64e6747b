"""Read one end of a colorbar: its outline, and any triangle or cap for values beyond the range.

The code is written for the lower end of an upright strip; for the other ends the picture is flipped
or transposed. Distances between colours are in levels of 255, and lengths are in pixels.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._base.types import Array, Floats
from .candidates import EVEN, SETTLED, median_across, middle_colors
from .picture import GREY, leading, length, saturation, ycc

LINE_CONTRAST = 12
"""A row that stands out from its neighbours by this much is an outline, a tick or a divider."""
OWN_COLOR = 6
"""An end triangle stands for values beyond the range if it differs this much from the bar's end."""
TRIANGLE_COLOR = 21
"""A triangle has one colour within this distance, which allows for JPEG."""
LONGEST_TRIANGLE, LEAST_TAPER = 6, 1 / 8
"""A triangle is at most this many widths long, and narrows by at least this much in each row."""
SLIM = 10
"""Up to this width, the rows of an end triangle are as even as those of the bar."""


class End(NamedTuple):
    """One end of a strip. Lengths are counted from the strip's last row."""

    inset: float = 0
    """How far inside the strip the axis ends."""
    reach: int = 0
    """How far a triangle goes on outside it."""
    color: Floats | None = None
    """Of the triangle or the cap."""
    outline: int = 0
    """How many rows an outline or a cap hides."""


def thickest_line(width: int) -> int:
    """Return how thick the outline or a divider of a bar may be."""
    return 2 + width // 8


def read_end(rgb: Array, count: int, left: int, right: int) -> End:
    """Read the lower end of a strip that takes the first `count` rows between two columns."""
    inward = median_across(middle_colors(rgb[count - 1 :: -1], left, right)).astype(float)
    end = _triangle(rgb[count - 1 :, left:right])
    if end.color is None and right - left <= SLIM:
        end = _swallowed_triangle(rgb[:, left:right], count)
    if end.color is not None:
        # Where the triangle has a colour of its own, the jump shows its base exactly.
        apart = length(ycc(inward[: (right - left) // 2 + 5] - end.color))
        base = leading(apart < OWN_COLOR / 2)
        if 0 < base < len(apart) - 1 and apart[base + 1] > OWN_COLOR:
            return end._replace(inset=base)
    outline = _outline(ycc(inward), thickest_line(right - left))
    color = _cap(inward[:outline]) if end.color is None else end.color
    # The axis ends in the middle of an outline.
    return End(end.inset + outline / 2, end.reach, color, outline)


def _outline(colors: Array, thickest: int) -> int:
    """Return how many rows at the start of a strip belong to its outline."""
    steps = length(np.diff(colors[: 2 * thickest + 6], axis=0))
    sudden = np.flatnonzero(steps[: thickest + 1] > LINE_CONTRAST + 2 * np.median(steps))
    return int(sudden[-1]) + 1 if len(sudden) else 0


def _cap(rows: Floats) -> Floats | None:
    """Return the colour of a low box at the end of a bar, as Tecplot draws one, if there is one."""
    for first, second in pairwise(rows):
        if length(first - second) < SETTLED and saturation(first) > 2 * GREY:
            return np.asarray(first)
    return None


def _swallowed_triangle(rgb: Array, count: int) -> End:
    """Measure a triangle that narrows so slowly that the strip includes most of it."""
    width = rgb.shape[1]
    colors = ycc(rgb[:count, [0, width // 2, -1]])
    rim = length(colors[:, ::2] - colors[:, 1:2]).sum(axis=1)
    last = rim[-min(LONGEST_TRIANGLE * width, count // 5 + 1) :]
    inside = len(last) - leading(last < np.percentile(rim, 75) + EVEN)
    end = _triangle(rgb[count - 1 - inside :])
    if end.color is None or end.reach < inside:  # what ends within the strip is a tick
        return End()
    if inside and np.median(length(colors[-inside:, 1] - ycc(end.color))) > EVEN:
        return End()
    return End(end.inset + inside, end.reach - inside, end.color)


def _triangle(rgb: Array) -> End:
    """Measure a triangle of one colour that narrows from the first row of a strip's columns."""
    width = rgb.shape[1]
    middle, thickest = width // 2, thickest_line(width)
    rgb = rgb[: LONGEST_TRIANGLE * width + thickest]
    colors = ycc(rgb)
    # A line, or a gap between two lines, may part the triangle from the bar.
    for start in 1, 1 + thickest, 1 + 2 * thickest:
        if len(rgb) <= start + 3:
            break
        rows, widths = _narrowing(colors[start:])
        if len(rows) < max(3, width // 5):
            continue
        rows = start + rows - 0.5
        slope, base = np.polyfit(rows, widths, 1)
        straight = np.abs(base + slope * rows - widths).mean() < thickest / 2
        if straight and base > width / 2 >= widths[-1] and slope < -LEAST_TAPER:
            color = np.median(rgb[start + 1 : start + 2 + len(rows) // 3, middle], axis=0)
            inset = 0.0
            if start == 1 and length(ycc(color) - colors[0, middle]) < TRIANGLE_COLOR:
                inset = float(np.clip(width - 1 - base, 0, thickest) / -slope)
            return End(inset, round(-base / slope) + 1, color)
    return End()


def _narrowing(colors: Array) -> tuple[Array, Array]:
    """Return the rows and widths of the shape in the middle of the first rows, until it widens."""
    width = colors.shape[1]
    middle = width // 2
    alike = length(colors - colors[1, middle]) < TRIANGLE_COLOR
    skipped = int(not alike[0, middle])  # the first row may be mixed with a line
    rows = skipped + np.arange(leading(alike[skipped:, middle]))
    halves = alike[rows, middle::-1], alike[rows, middle + 1 :]
    widths = np.add(*(np.cumprod(half, axis=1).sum(axis=1) for half in halves))
    count = leading(widths <= np.minimum.accumulate(widths) + 1 + width // 10)
    return rows[:count], widths[:count]
