"""The first stage of the search for colorbars: find strips that could be one.

A strip lies between two straight edges, and each of its rows has one colour. Nothing here depends
on the colour of the page, so a bar may be framed or not, on any ground, or inset in a plot. The
code is written for upright strips; for horizontal ones the picture is transposed.

Distances between colours are in levels of 255, and lengths are in pixels.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from PIL import Image

from .._base.types import Array
from .picture import YCC_WEIGHTS, Box, leading, length, runs, ycc

EDGE_CONTRASTS = 7, 22
"""Edges are sought twice: faint ones for pale bars, and strong ones for JPEG, which rings."""
SHORTEST_EDGE = 6
"""Shorter edges belong to ticks and text."""
SEED_ROWS = 12
"""A pair of edges is followed if this many rows between them, and half its width, are even,"""
SEED_CONTRAST = 20
"""if those rows differ by this much from what lies beyond both edges,"""
SEED_RANGE = 16
"""and if they differ by this much from each other."""
MOST_SEEDS, MOST_INSET = 96, 16
"""In each direction only the largest pairs of edges are followed: so many with plain ground on one
side, and so many without. That bounds the time, since any column of cells is such a pair."""
EVEN = 7
"""A row has one colour if most of it is this close to its median."""
VISIBLE = 5
"""The side of a strip shows if something beside it differs by this much."""
SMOOTH_STEP = 9
"""Where the sides do not show, a bar goes on as long as its rows change by less than this."""
SETTLED = 2
"""A fading end has reached the colour of the ground once it is this close to it."""
LONGEST_FADE = 0.4
"""As a share of the part that shows."""
SHORTEST_BAR = 32
LEAST_ASPECT, MOST_ASPECT = 2.0, 120
"""Length over width. The bars seen have from 2.5 (GiD and Tecplot) to 100 (GiD and ANSYS)."""

_Seed: TypeAlias = tuple[int, int, Array]
"""The columns of two edges, and the rows that have one colour between them."""


class Strip(NamedTuple):
    """A candidate for a colorbar."""

    box: Box
    """In the transposed picture, if the strip is not upright."""
    upright: bool


class _Profile(NamedTuple):
    """What each row of the picture looks like between two columns."""

    colors: Array
    even: Array
    """Where the row has one colour."""
    sided: Array
    """Where something differs from it on both sides."""
    full: Array
    """Where its colour reaches both sides."""
    contrast: Array
    """With what lies beside it, on the side where that is less."""


def find_strips(rgb: Array) -> Iterator[Strip]:
    """Yield all candidates. One bar may be found several times, with slightly different boxes."""
    converted = Image.fromarray(rgb).convert("YCbCr")
    for upright in True, False:
        turned = converted if upright else converted.transpose(Image.Transpose.TRANSPOSE)
        planes = [np.asarray(plane) for plane in turned.split()]
        view = rgb if upright else rgb.swapaxes(0, 1)
        seeds: dict[tuple[int, int], list[Array]] = {}
        for left, right, rows in _largest(_seeds(planes), planes[0]):
            seeds.setdefault(_true_sides(view, left, right, rows), []).append(rows)
        boxes = []
        for (left, right), groups in seeds.items():
            seed = np.concatenate(groups)
            for top, bottom in _extents(_profile(view, left, right), right - left, seed):
                if bottom - top >= max(SHORTEST_BAR, LEAST_ASPECT * (right - left)):
                    boxes.append((left, top, right, bottom))
        yield from (Strip(box, upright) for box in sorted(boxes))


def middle_colors(rgb: Array, left: int, right: int) -> Array:
    """Return a few pixels from the middle of each row between two columns."""
    margin = (right - left) // 4
    count = min(7, (right - left - 2 * margin - 1) | 1)  # odd, so that a median is one of them
    return np.asarray(rgb[:, np.linspace(left + margin, right - 1 - margin, count).astype(int)])


def median_across(pixels: Array) -> Array:
    """Return the median of each row of `middle_colors`."""
    return np.asarray(np.sort(pixels, axis=1)[:, pixels.shape[1] // 2])


def _seeds(planes: list[Array]) -> Iterator[_Seed]:
    """Yield the places where a strip may be."""
    steps = [np.maximum(p[:, 1:], p[:, :-1]) - np.minimum(p[:, 1:], p[:, :-1]) for p in planes]
    contrast = np.maximum(steps[0], np.maximum(steps[1], steps[2]) // 2)
    height, width = planes[0].shape

    def colors_at(rows: Array, columns: Array) -> Array:
        index = rows * width + columns.clip(0, width - 1)
        return np.asarray(np.stack([plane.take(index) for plane in planes], axis=1) * YCC_WEIGHTS)

    for least in EDGE_CONTRASTS:
        # The border of the picture counts as an edge, for a bar that is cropped to it.
        edges = np.ones((height, width + 1), bool)
        edges[:, 1:-1] = _long_edges(contrast > least)
        rows, columns = np.divmod(np.flatnonzero(edges[:, 1:] != edges[:, :-1]), width)
        rows, left, right = rows[::2], columns[::2], columns[1::2] + 1
        slim = (right - left > 2) & (right - left < height / LEAST_ASPECT)
        rows, left, right = _lasting(rows[slim], left[slim], right[slim], width)
        quarter = (right - left) // 4
        middle = colors_at(rows, (left + right) // 2)
        kept = np.ones(len(rows), bool)
        for side, outward in (left, -1), (right - 1, 1):
            kept &= length(colors_at(rows, side - outward * quarter) - middle) < EVEN
            beyond = [length(colors_at(rows, side + outward * by) - middle) for by in (1, 2, 4)]
            at_border = (side == 0) | (side == width - 1)
            kept &= (np.max(beyond, axis=0) > SEED_CONTRAST) | at_border
        rows, left, right, middle = rows[kept], left[kept], right[kept], middle[kept]
        if not len(rows):
            continue
        # Rows belong together if they have the same edges, and are not far apart.
        new = (np.diff(left) != 0) | (np.diff(right) != 0)
        new |= np.diff(rows) > SHORTEST_BAR + 2 * (right - left)[1:]
        starts = np.flatnonzero(np.r_[True, new])
        counts = np.diff(starts, append=len(rows))
        ranges = np.maximum.reduceat(middle, starts) - np.minimum.reduceat(middle, starts)
        enough = counts >= np.maximum(SEED_ROWS, (right - left)[starts] // 2)
        for index in np.flatnonzero(enough & (length(ranges) >= SEED_RANGE)):
            start = starts[index]
            yield int(left[start]), int(right[start]), rows[start : start + counts[index]]


def _largest(seeds: Iterator[_Seed], luma: Array) -> list[_Seed]:
    """Return the seeds that are worth following."""
    on_ground: list[_Seed] = []
    inset: list[_Seed] = []
    for left, right, rows in sorted(seeds, key=lambda seed: (seed[0] - seed[1]) * len(seed[2])):
        away = 4 + (right - left) // 6
        columns = np.clip([left - away, right + away, (left + right) // 2], 0, luma.shape[1] - 1)
        ordered = np.sort(luma[rows[:, None], columns], axis=0)
        *sides, own = ordered[-1 - len(rows) // 5] - ordered[len(rows) // 5]
        is_plain = min(sides) <= own / 8 and len(rows) >= SHORTEST_BAR  # fewer may be by chance
        (on_ground if is_plain else inset).append((left, right, rows))
    return on_ground[:MOST_SEEDS] + inset[:MOST_INSET]


def _lasting(rows: Array, left: Array, right: Array, width: int) -> tuple[Array, Array, Array]:
    """Keep the pairs of edges that recur often enough, sorted by their columns and then by row."""
    pairs = left * (width + 1) + right
    order = np.argsort(pairs, kind="stable")
    counts = np.diff(np.flatnonzero(np.diff(pairs[order], prepend=-1, append=-1)))
    kept = order[np.repeat(counts >= SEED_ROWS, counts)]
    return rows[kept], left[kept], right[kept]


def _long_edges(edges: Array) -> Array:
    """Keep the edges that run straight down for SHORTEST_EDGE rows: a morphological opening."""
    count = max(len(edges) - SHORTEST_EDGE + 1, 0)
    starts, result = edges[:count].copy(), np.zeros_like(edges)
    for shift in range(1, SHORTEST_EDGE):
        starts &= edges[shift : shift + count]
    for shift in range(SHORTEST_EDGE):
        result[shift : shift + count] |= starts
    return result


def _true_sides(rgb: Array, left: int, right: int, seed: Array) -> tuple[int, int]:
    """Move the sides out through blur and ringing, to where the colour is half lost."""
    rows = seed[:: len(seed) // 16 + 1, None]
    middle = ycc(rgb[rows, (left + right) // 2])
    reach = np.arange(4 + (right - left) // 8)
    moves = []
    for columns in left - 1 - reach, right + reach:
        beside = ycc(rgb[rows, columns.clip(0, rgb.shape[1] - 1)])
        apart = np.sort(length(beside - middle), axis=0)[len(rows) // 2]
        moves.append(leading(apart < 0.4 * apart.max()))
    return left - moves[0], right + moves[1]


def _profile(rgb: Array, left: int, right: int) -> _Profile:
    """Measure each row between two columns."""
    pixels = middle_colors(rgb, left, right)
    colors = ycc(median_across(pixels))
    even = (length(ycc(pixels) - colors[:, None]) < EVEN).mean(axis=1) > 0.55
    width = right - left
    inset = min(width // 5, 1 + width // 16)
    outward = np.array([-inset, 1, 2, 3, 3 + width // 6])
    full, least = np.ones(len(rgb), bool), np.full(len(rgb), 255.0)
    for columns in left - outward, right - 1 + outward:
        if not 0 <= columns[1] < rgb.shape[1]:
            continue
        apart = length(ycc(rgb[:, columns.clip(0, rgb.shape[1] - 1)]) - colors[:, None])
        contrast = apart[:, 1:].max(axis=1)
        least = np.minimum(least, contrast)
        full &= apart[:, 0] < np.maximum(EVEN, 0.4 * contrast)
    return _Profile(colors, even, least > VISIBLE, full, least)


def _extents(rows: _Profile, width: int, seed: Array) -> list[tuple[int, int]]:
    """Return the top and bottom of each strip: rows whose sides show, and gaps that belong."""
    shown = [run for run in runs(rows.even & rows.sided & rows.full) if run[1] - run[0] > 2]
    # A field has short runs too, just past the ends of an inset bar, but their sides are faint.
    faint = np.percentile(rows.contrast[seed], 10) / 2
    shown = [(a, b) for a, b in shown if b - a > width / 2 or rows.contrast[a:b].mean() > faint]
    if sum(stop - start for start, stop in shown) < SHORTEST_BAR / 2:
        return []
    steps = np.append(length(np.diff(rows.colors, axis=0)), 0)
    joined = [shown[0]]
    for start, stop in shown[1:]:
        if _is_one_bar(rows, steps, joined[-1], (start, stop), width):
            joined[-1] = joined[-1][0], stop
        else:
            joined.append((start, stop))
    extents, fading = [], rows.even & rows.full & (rows.contrast > SETTLED / 2)
    for top, bottom in joined:
        if np.count_nonzero((seed >= top) & (seed < bottom)) >= SEED_ROWS:
            most = int(LONGEST_FADE * (bottom - top))
            above = _fade(rows.colors[top::-1][:most], fading[top::-1][:most])
            below = _fade(rows.colors[bottom - 1 :][:most], fading[bottom - 1 :][:most])
            extents.append((top - above, bottom + below))
    return extents


def _is_one_bar(
    rows: _Profile, steps: Array, upper: tuple[int, int], lower: tuple[int, int], width: int
) -> bool:
    """Tell whether the gap between two runs of rows is a part of one bar."""
    gap, size = slice(upper[1], lower[0]), lower[0] - upper[1]
    if size <= 4 + width // 6:
        # This is a tick or a divider, unless the ground shows and a stub lies beyond it.
        is_stub = min(upper[1] - upper[0], lower[1] - lower[0]) < width / 3
        return not is_stub or bool(rows.sided[gap].all())
    if size > lower[1] - upper[0] - size:
        return False
    before, after = rows.colors[upper[1] - 2], rows.colors[lower[0] + 1]
    if size <= 2 * width and rows.sided[gap].all() and length(after - before) < SMOOTH_STEP * 3:
        return True  # a label that is written over the bar
    if rows.even[gap].mean() < 0.7:
        return False
    if (steps[upper[1] - 1 : lower[0]] < SMOOTH_STEP).mean() > 1 - 1 / (size + 1) / 2:
        return True  # the map passes through the colour of the ground
    # One or two classes may have the colour of the ground. The classes beside them are then closer
    # to that colour than most are, unlike the ends of two bars, and they are as long.
    ground = rows.colors[(upper[1] + lower[0]) // 2]
    usual = np.median(length(rows.colors[np.r_[slice(*upper), slice(*lower)]] - ground))
    if max(length(before - ground), length(after - ground)) > usual + VISIBLE:
        return False
    classes = [
        2 + leading(length(side[2:] - side[2]) < EVEN / 2)
        for side in (rows.colors[slice(*upper)][::-1], rows.colors[slice(*lower)])
    ]
    slack = 3 + 0.1 * size
    fits = any(abs(size - count * np.mean(classes)) <= slack for count in (1, 2))
    return bool(fits and abs(classes[0] - classes[1]) <= slack and min(classes) > 4)


def _fade(colors: Array, fading: Array) -> int:
    """Return how many rows go on past the end of a strip while they fade into the ground."""
    steps = length(np.diff(colors, axis=0))
    count = leading(fading[1:] & (steps < SMOOTH_STEP))
    return leading(length(colors[1 : count + 1] - colors[count]) > SETTLED)
