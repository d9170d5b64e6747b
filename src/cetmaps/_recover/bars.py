"""Find colorbars: long boxes whose colour changes along them, and not across.

The work is done on upright bars; for lying ones the picture is transposed.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from .._types import Array, Floats
from .layout import Layout, overlap, shapes
from .pictures import Box, within, ycc

_SHORTEST, _SLIMMEST = 30, 2.5
_LEAST_TRAVEL = 50  # levels of 255, from end to end
_MOST_BANDS = 40
_SLIM = 8  # pixels


class Bar(NamedTuple):
    """A colorbar. Its low end is at the bottom, or on the left."""

    box: Box
    outer: Box
    """With its arrows."""
    upright: bool
    ends: tuple[float, float]
    """The pixel coordinates of the low and of the high end."""
    places: Floats
    """From 0 to 1, of the rows that no outline hides."""
    colors: Floats
    noise: float
    edges: Floats | None
    """The places that part its bands, with 0 and 1, if it is stepped."""

    @property
    def length(self) -> float:
        """In pixels."""
        return abs(self.ends[1] - self.ends[0])

    def band_colors(self) -> Floats:
        """Return the colour of each band."""
        assert self.edges is not None
        return _bands(self.places, self.colors, self.edges)


def find_bars(rgb: Array, layout: Layout) -> list[Bar]:
    """Return all bars that stand free, longest first."""
    found = []
    masks = layout.enclosed, layout.solid
    frames, solids = ([box for box, _ in shapes(mask, 5)] for mask in masks)
    for mask, boxes in zip(masks, (frames, solids), strict=True):
        for upright in True, False:
            for box in _chains([box if upright else _turned(box) for box in boxes]):
                found.append(_read(rgb, layout, mask, box, upright))
    bars = _distinct(found)
    # Where a field has the page's colour, a scrap of it may look like a small bar.
    return [
        bar
        for bar in bars
        if bar.length > bars[0].length / 2 or not any(_lies_in(bar, box) for box in frames)
    ]


def find_inset_bars(rgb: Array, layout: Layout) -> list[Bar]:
    """Return the bars that lie on a picture, or touch one: those between two long, dark lines."""
    found, dark = [], ycc(rgb)[..., 0]
    for upright in True, False:
        luma = dark if upright else dark.T
        sharp = np.abs(np.diff(luma, axis=1, prepend=luma[:, :1])) > 12
        closed = scipy.ndimage.maximum_filter1d(sharp, 3, axis=1)
        long = (
            scipy.ndimage.uniform_filter1d(closed.astype(np.float32), 2 * _SHORTEST + 1, axis=0)
            > 0.93
        )
        lines = sorted(box for box, _ in shapes(long, 8) if box[2] - box[0] < 12)[:200]
        for left, right in ((a, b) for a in lines for b in lines if 3 < b[0] - a[2] < 80):
            top, bottom = min(left[1], right[1]), max(left[3], right[3])
            if min(left[3], right[3]) - max(left[1], right[1]) > 0.5 * (bottom - top):
                box = _between_lines(
                    rgb if upright else rgb.swapaxes(0, 1), left[2], right[0], (top + bottom) // 2
                )
                found.append(_read(rgb, layout, None, box, upright))
    return _distinct(found)


def bar_in(rgb: Array, layout: Layout, box: Box) -> Bar:
    """Return the bar in a box that the caller gives."""
    upright = box[3] - box[1] >= box[2] - box[0]
    bar = _read(rgb, layout, None, box if upright else _turned(box), upright, strict=False)
    if bar is None:
        raise ValueError(f"the box {box} holds no colorbar: its colour must change along it")
    return bar


def _distinct(found: list[Bar | None]) -> list[Bar]:
    kept: list[Bar] = []
    for bar in sorted(filter(None, found), key=lambda bar: -round(bar.length / 8)):
        if not any(overlap(bar.box, other.outer) > 0.3 for other in kept):
            kept.append(bar)
    return kept


def _lies_in(bar: Bar, frame: Box) -> bool:
    room, size = (np.subtract(box[2:], box[:2]) for box in (frame, bar.box))
    roomy = room.max() >= _SHORTEST and room.min() > 3 * size.min()
    return bool(roomy and overlap(bar.box, frame) > 0.9)


def _turned(box: Box) -> Box:
    return box[1], box[0], box[3], box[2]


def _between_lines(rgb: Array, left: int, right: int, row: int) -> Box:
    """Follow rows of one colour up and down from a row."""
    strip = rgb[:, left:right].astype(np.int16)
    even = np.abs(strip - np.median(strip, axis=1, keepdims=True)).mean(axis=(1, 2)) < 5
    steps = np.abs(np.diff(np.median(strip, axis=1), axis=0)).max(axis=1)
    breaks = np.flatnonzero(~even[1:] | (steps > 25))
    return (
        left,
        int(breaks[breaks < row].max(initial=-1)) + 1,
        right,
        int(breaks[breaks >= row].min(initial=len(rgb) - 1)) + 1,
    )


def _chains(boxes: list[Box]) -> Iterator[Box]:
    """Yield slim boxes, also those that are joined where a bar passes through the page's colour."""
    boxes = sorted(boxes, key=lambda box: box[1])
    sides = np.array(boxes).reshape(-1, 4)
    for left, top, right, bottom in boxes:
        aligned = (np.abs(sides[:, [0, 2]] - [left, right]) <= 2).all(axis=1) & (
            sides[:, 1] >= bottom
        )
        ends = [bottom]
        for _, start, _, stop in sides[aligned].tolist():
            if start - ends[-1] > 0.3 * (stop - top):
                break
            ends.append(stop)
        for end in {ends[0], *ends[1:2], ends[-1]}:
            if end - top >= max(_SHORTEST, _SLIMMEST * (right - left)):
                yield left, top, right, end


def _read(
    rgb: Array, layout: Layout, mask: Array | None, box: Box, upright: bool, strict: bool = True
) -> Bar | None:
    """Read an upright box of the picture, or of its transpose."""
    if not upright:
        rgb, mask = rgb.swapaxes(0, 1), None if mask is None else mask.T
    left, top, right, bottom = outer = box
    if bottom - top < (_SHORTEST if strict else 4) or right <= left:
        return None
    first, last, arrows = float(top), float(bottom), [False, False]
    if mask is not None:
        shape = mask[within(box)]
        full = np.flatnonzero(shape.sum(axis=0) > 0.6 * shape.sum(axis=0).max())
        left, right = left + int(full[0]), left + int(full[-1]) + 1
        widths = shape[:, full[0] : full[-1] + 1].sum(axis=1)
        if right - left <= _SLIM:  # the mask has lost the tips of any arrows
            inked = (layout.inked if upright else layout.inked.T)[:, left:right].sum(axis=1)
            above, below = (_run(side[:_SLIM]) for side in (inked[:top][::-1], inked[bottom:]))
            widths = np.r_[inked[top - above : top], widths, inked[bottom : bottom + below]]
            top, bottom = top - above, bottom + below
        usual = int(np.median(widths))  # JPEG widens some rows
        cuts = [_arrow(widths[::order], usual) for order in (1, -1)]
        first, last, arrows = top + cuts[0], bottom - cuts[1], [cut > 0 for cut in cuts]
    margin = (right - left) // 3
    inner = rgb[:, left + margin : right - margin].astype(np.float32)
    profile = np.median(inner, axis=1)
    body = slice(round(first), round(last))
    if last - first < (_SHORTEST if strict else 4):
        return None
    across = rgb[body, left:right] - profile[body, None]
    middle = slice((right - left) // 4, right - left - (right - left) // 4)
    # JPEG smears the colour of a slim bar, and keeps its lightness.
    slack = np.abs(ycc(across, 0.4)).max(axis=2)
    core = slack[:, middle].mean(axis=1)
    if strict and (np.percentile(core, 80) > 6 or (np.median(slack, axis=0) < 17).mean() < 0.4):
        return None

    # The axes end in the middle of an outline. Without one, a pale end may pass for page.
    dark = np.median(
        ycc(-across)[..., 0] * np.sign(layout.page.mean() - 128),
        axis=0,
    )
    line = float((dark[: max(margin, 1)] > 25).sum() + (dark[-max(margin, 1) :] > 25).sum()) / 2
    if mask is not None and not line:
        first -= (
            0 if arrows[0] else _pale(profile[: round(first) + 6][::-1], layout.page, last - first)
        )
        last += 0 if arrows[1] else _pale(profile[round(last) - 6 :], layout.page, last - first)
    hidden = [1 if arrow else int(np.ceil(line)) + bool(strict or line) for arrow in arrows]
    rows = np.arange(round(first) + hidden[0], round(last) - hidden[1])
    first, last = first + line / 2 * (not arrows[0]), last - line / 2 * (not arrows[1])
    if len(rows) < 3:
        return None
    places, colors = (rows + 0.5 - first) / (last - first), profile[rows].astype(float)
    places, colors = (1 - places[::-1], colors[::-1]) if upright else (places, colors)
    colors = _without_dividers(colors)
    edges = _band_edges(places, colors)
    smooth = scipy.ndimage.gaussian_filter1d(colors, 2, axis=0, mode="nearest")
    travel = np.abs(np.diff(smooth, axis=0)).max(axis=1).sum()
    reach = np.ptp(smooth, axis=0).max()
    rough = edges is None and (
        travel > 9 * reach or np.median(np.abs(colors - smooth).max(axis=1)) > 6
    )
    if reach < (_LEAST_TRAVEL if strict else 5) or (strict and (rough or _is_plain(smooth, edges))):
        return None
    tight = left, round(first), right, round(last)
    outer = outer[0], min(outer[1], tight[1]), outer[2], max(outer[3], tight[3])
    boxes = (tight, outer) if upright else (_turned(tight), _turned(outer))
    ends = (last, first) if upright else (first, last)
    noise = np.abs(across[:, middle]).max(axis=2).mean(axis=1).clip(0, 9).mean()
    return Bar(*boxes, upright, ends, places, colors, float(noise), edges)


def _is_plain(colors: Floats, edges: Floats | None) -> bool:
    """Tell whether most of a strip has one colour, as a bar of a chart does."""
    same = (np.abs(colors - np.median(colors, axis=0)).max(axis=1) < 4).mean()
    moving = (np.abs(colors[4:] - colors[:-4]).max(axis=1) > 60 / len(colors)).mean()
    return bool(same > 0.55 or (edges is None and moving < 0.45))


def _run(widths: Array) -> int:
    """Return how many rows in a row have ink, if they are enough for the tip of an arrow."""
    count = int(np.argmin(np.r_[widths, 0] > 0))
    return count if count > 1 else 0


def _arrow(widths: Array, full: int) -> float:
    """Return the length of an arrow at the start of a shape, from the slope of its sides."""
    count = int(np.argmax(widths >= full - max(0.5, 0.1 * full)))
    rows = np.flatnonzero(widths[:count] > 0)
    if len(rows) < 3 or widths[0] > max(0.6 * full, 6) or np.ptp(widths[rows]) < 1:
        return 0.0
    slope, start = np.polyfit(rows + 0.5, widths[rows], 1)
    return float(
        np.clip((full - start) / max(slope, 1e-3), count - 1, 1.12 * count + 2 / max(slope, 0.2))
    )


def _pale(outward: Array, page: Array, length: float) -> int:
    """Return how many rows go on past a bar's sixth last, while they fade toward the page."""
    far = np.abs(outward - page).max(axis=1)
    if len(far) < 8:
        return 0
    slope = max((far[0] - far[5]) / 5, 0.15)
    going = (far[6:] > 2.5) & (np.diff(far[5:]) > -3 * slope - 3) & (np.diff(far[5:]) < 4)
    count = int(np.argmin(np.r_[going, False]))
    if far[5 + count] < 2.5 + 2 * slope:  # it runs on to the page's own colour
        count += round(far[5 + count] / max((far[0] - far[5 + count]) / (5 + count), 0.3))
    return min(count, int(0.15 * length), len(far) - 6)


def _without_dividers(colors: Floats) -> Floats:
    size = 7 if len(colors) > 150 else 5
    median = scipy.ndimage.median_filter(colors, (size, 1), mode="nearest")
    return np.where((np.abs(colors - median).max(axis=1) > 14)[:, None], median, colors)


def _bands(places: Floats, colors: Floats, edges: Floats) -> Floats:
    middles, widths = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
    apart = np.abs(places - middles[:, None])
    near = apart <= np.maximum(0.25 * widths, apart.min(axis=1))[:, None]
    return np.array([np.median(colors[rows], axis=0) for rows in near])


def _band_edges(places: Floats, colors: Floats) -> Floats | None:
    """Return the edges of a strip's bands, if it is one of bands."""
    if len(colors) < 12:
        return None
    weighted = ycc(colors, 0.6)
    change = np.linalg.norm(weighted[3:] - weighted[:-3], axis=1)
    change = change + np.linalg.norm(weighted[2:-1] - weighted[1:-2], axis=1)
    highest = change == scipy.ndimage.maximum_filter1d(change, 9)
    peaks = np.flatnonzero(highest & (change > 4 + scipy.ndimage.minimum_filter1d(change, 11)))
    peaks = peaks[np.diff(peaks, prepend=-9) > 4]
    peaks = peaks[change[peaks] > 0.12 * np.percentile(change[peaks], 60)] if len(peaks) else peaks
    if len(peaks) < 2:
        return None
    found = (places[peaks + 1] + places[peaks + 2]) / 2
    # Most bars have equal bands, some of whose edges may be too faint to find.
    pixel, strong = places[1] - places[0], found[change[peaks] > 0.4 * np.median(change[peaks])]
    counts = range(
        max(3, len(strong) // 2), min(_MOST_BANDS, len(colors) // 5, 2 * len(peaks) + 2) + 1
    )
    even = [
        np.linspace(0, 1, n + 1)
        for n in counts
        if np.percentile(np.abs(strong * n - np.round(strong * n)), 85) < min(2.5 * pixel * n, 0.25)
    ]
    for edges in [*even[:2], *([np.r_[0, found, 1]] if len(found) < _MOST_BANDS else [])]:
        bands = ycc(_bands(places, colors, edges), 0.6)
        jumps = np.linalg.norm(np.diff(bands, axis=0), axis=1)
        slopes = []
        for start, stop in pairwise(edges):
            part = weighted[np.abs(places - (start + stop) / 2) < 0.3 * (stop - start) + pixel / 2]
            half = len(part) // 2
            slopes.append(
                np.linalg.norm(part[:half].mean(0) - part[-half:].mean(0)) if half else np.inf
            )
        # On a ramp, the two halves of those middles would differ by 0.3 of a jump.
        if (
            np.median(jumps) > 4
            and sum(slopes) / len(slopes) < 0.13 * jumps.mean()
            and np.diff(edges).max() < 0.55
        ):
            return edges
    return None
