"""Check a recoloured picture against its original, and report on it.

The check sees only the two pictures, so it holds for a PDF that is rendered again as it does for
a picture. Distances between colours are in levels of 255. The limits were set on the figures of
the SU2 tutorials, to pass those that look right and to fail the others.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy
from matplotlib.colors import Colormap

from .._base.messages import warn
from .._base.types import Array
from .assignment import LEAST_COLORED, MODELS, MOSTLY_FILLED, VARIED, Analysis
from .colorbar import Colorbar, reread
from .inverse import DARK_INK, LIGHT_INK, invert
from .lighting import PLAIN
from .picture import (
    GREY,
    Box,
    Picture,
    dilated,
    distinct_colors,
    length,
    opened,
    padded,
    sample,
    saturation,
    upright_view,
    within,
    ycc,
)
from .regions import BAR_MARGIN, MARK_SATURATION, STROKE, THICKEST_FRAME, Region
from .scale import scale_read_from
from .swaps import Swap
from .values import MUCH_MASKED

CHECKED_PIXELS = 600_000
"""A larger picture is checked at every second or third pixel."""
SAME, OTHER = 4, 20
"""A pixel that moved less than the first was kept. A move of more than the second is plain."""
OLD_HUE = 8
"""A colour is of the old map if it is this near to it, in some light."""
SMALLEST_PATCH, LARGE_PATCH = 0.002, 0.05
"""As shares of the panels. A flaw of the first size counts in a panel, of the second anywhere."""
THIN_SHARE = 0.15
"""Thin marks count if they are this share of a panel's ink. Fewer are annotations."""
LARGEST_MISS = 0.1
"""Of the range, by which the two readings of a pixel may differ beyond their errors."""
STEEPER = 3
"""A new map may show a step this many times as strongly as a flat spot of the old one did."""
SHORTEST_EDGE = 0.15
"""Of the side of a square that is as large as the panel."""
MOST_BOXES = 4

_OFF_MAP, _ALIKE = -1, -2  # a colour is not the old map's, or the new map hardly differs there


class Report(NamedTuple):
    """What was done to one picture or page, in sentences."""

    page: int | None
    done: list[str]
    doubts: list[str]
    """On what was left, or recoloured on a guess."""
    faults: list[str]
    """On what the check found to be wrong."""
    cmaps: list[Colormap]
    """The new maps."""

    def warn(self) -> None:
        """Issue a warning for each doubt and each fault."""
        faults = [f"the result failed its check: {fault}" for fault in self.faults]
        for text in self.doubts + faults:
            warn(f"on page {self.page}, {text}" if self.page else text)


def check(analysis: Analysis, swaps: list[Swap], after: Array) -> Report:
    """Compare a picture's RGB `after` some swaps of maps with what it was before."""
    picture, done, doubts = analysis.picture, [], []
    step = int(np.ceil(np.sqrt(after[..., 0].size / CHECKED_PIXELS)))
    found: dict[str, list[Box]] = {}
    for swap in swaps:
        scale, panels = swap.mapped
        bar = f"colorbar {scale.bar.box}" if scale.bar else "no colorbar"
        boxes = [panel.box for panel in panels]
        done.append(f"Recoloured {scale.title} as {swap.cmap.name}: {bar}, panels {boxes}")
        if scale.bar and not panels:
            doubts.append(f"no panel was found for the colorbar at {scale.bar.box}")
        if scale.bar and _goes_on(scale.bar, analysis, after):
            found.setdefault("only a part of the colorbar was redrawn", []).append(scale.bar.box)
        for panel in panels:
            for fault, mask in _faults_in(analysis, swap, panel, after, step):
                found.setdefault(fault, []).extend(_boxes(mask, step, panel.box[:2]))
        shares = [_colored_share(picture, panel) for panel in panels]
        doubts += [
            f"{box} was recoloured, but is mostly grey or black, and may show no values of the map"
            for box, share in zip(boxes, shares, strict=True)
            if share < LEAST_COLORED and max(shares) > MOSTLY_FILLED
        ]
        if panels and not scale.bar and not analysis.is_guided:
            doubts.append(
                f"{scale.title} at {boxes[0]} has no colorbar, so its direction is unknown, and "
                "the new map may run the wrong way"
            )
    if swaps:
        kept = _left_behind(analysis, swaps, after, step)
        found = {"the old map's colours remain": _boxes(kept, step, (0, 0))} | found
    faults = [
        f"{fault} within {_listed(boxes, picture)}" for fault, boxes in found.items() if boxes
    ]
    if analysis.unexplained:
        where = _listed(analysis.unexplained, picture)
        doubts.append(f"no colour map was found for {where}, which was left as it was")
    return Report(picture.page, done, doubts, faults, [swap.cmap for swap in swaps])


def _colored_share(picture: Picture, panel: Region) -> float:
    """Return the share of a panel's filled areas that is not grey."""
    pixels = sample(picture.rgb[within(panel.box)][panel.filled], 1000)
    return float(np.mean(saturation(pixels) > GREY)) if len(pixels) else MOSTLY_FILLED


def _goes_on(bar: Colorbar, analysis: Analysis, after: Array) -> bool:
    """Tell whether a colour was kept across the width of a bar, just past either of its ends."""
    before, now = (upright_view(rgb, bar.upright) for rgb in (analysis.picture.rgb, after))
    left, top, right, bottom = bar.upright_box
    rows = np.clip([top - 2 * BAR_MARGIN, bottom + 2 * BAR_MARGIN], 0, len(now) - 1)
    before, now = before[rows, left:right], now[rows, left:right]
    vivid = (saturation(before) > MARK_SATURATION) & (length(ycc(before - analysis.page)) > OTHER)
    return bool(((vivid & (before == now).all(axis=-1)).mean(axis=1) > MOSTLY_FILLED).any())


def _faults_in(
    analysis: Analysis, swap: Swap, panel: Region, after: Array, step: int
) -> Iterator[tuple[str, Array]]:
    """Yield each kind of fault that a panel may have, and its pixels."""
    scale, page, is_sparse = swap.mapped.scale, analysis.page, panel.is_sparse
    before, now = (rgb[within(panel.box)][::step, ::step] for rgb in (analysis.picture.rgb, after))
    panel = Region((0, 0, now.shape[1], len(now)), *(mask[::step, ::step] for mask in panel[1:]))
    shown = scale._replace(table=swap.colors)
    if scale.bar:
        shown = scale_read_from(reread(scale.bar, after, swap.colors[len(scale.table) :]), None)
    old, new = invert(Picture(before), page, panel, scale), invert(Picture(now), page, panel, shown)
    # An end triangle is one more class, so it is compared by its colour alone.
    count, size = len(scale.table), int(panel.mask.sum())
    inside = old.known & new.known & (np.maximum(old.entries, new.entries) < count)
    miss = np.abs(old.entries - new.entries) / count - old.error - new.error
    wrong = inside & (miss > max(LARGEST_MISS, 1.5 / count))
    if old.lighting is PLAIN:
        wrong |= old.known & (length(ycc(now) - ycc(new.colors)[old.entries]) > 2 * OTHER)
    else:  # what was taken for shade may be a dark colour of the bar
        was_on_bar = _distance_from(scale.colors, before) < OTHER
        wrong |= old.known & was_on_bar & (_distance_from(swap.colors, now) > 2 * OTHER)
    is_dull, before, now = saturation(before) < MARK_SATURATION, ycc(before), ycc(now)
    wrong = _larger_than(opened(wrong, 1), SMALLEST_PATCH * size)
    yield "the new colorbar gives other values than the old one", wrong
    guessed = old.on_map & ~old.known & panel.filled
    if scale.edges is None and guessed.sum() > MUCH_MASKED * panel.inked.sum():
        yield "colours that stand for more than one value were guessed at", guessed

    jump = length(np.diff(ycc(swap.colors[:count]), axis=0)).max()
    steps = dilated(_steps(before))
    edges = (steps < OTHER) & (_steps(now) > OTHER + jump + STEEPER * steps) & panel.filled
    # A red line on red data shows only now. It is thin, and has kept its colour.
    kept = length(now - before) < SAME
    edges &= ~dilated(kept & ~opened(kept, STROKE), 2)
    yield "there are edges that the original lacks", _larger_than(edges, SHORTEST_EDGE * size**0.5)

    grey = is_dull & (before[..., 0] > DARK_INK) & (before[..., 0] < LIGHT_INK)
    grey &= np.abs(old.entries / count - 0.5) > LARGEST_MISS  # a diverging map's middle is a value
    painted = grey & (steps < SAME) & (length(now - before) > 2 * OTHER)
    if painted.sum() > MUCH_MASKED * size and np.median(saturation(scale.table)) > MARK_SATURATION:
        yield "a flat grey that may be a background was painted as data", painted

    # In a filled field, the page's colour is a value like any other.
    lost = (
        panel.inked & (length(now - ycc(page)) < OTHER) & (length(before - ycc(page)) > 2 * OTHER)
    )
    if is_sparse and lost.sum() > LARGE_PATCH * panel.inked.sum():
        yield "marks vanish into the page", dilated(lost, 8)


def _left_behind(analysis: Analysis, swaps: list[Swap], after: Array, step: int) -> Array:
    """Return where a picture keeps colours that seem to be of a map that was replaced."""
    picture = analysis.picture
    panels, others = np.zeros((2, *after.shape[:2]), bool)
    for mapped in analysis.maps:
        is_swapped = any(mapped is swap.mapped for swap in swaps)
        for panel in mapped.panels:
            (panels if is_swapped else others)[within(panel.box)] |= panel.mask
        if mapped.scale.bar and not is_swapped:
            others[within(padded(mapped.scale.bar.outer, BAR_MARGIN, others.shape))] = True
    thinned = picture.rgb, picture.graphics, after, panels, others
    before, graphics, after, panels, others = (array[::step, ::step] for array in thinned)
    moved = length(ycc(after) - ycc(before))
    vivid = (saturation(before) > MARK_SATURATION) & (before == graphics).all(axis=-1) & ~others
    kept, size = vivid & (moved < SAME), max(int(panels.sum()), 1)
    # In a panel, a colour that a new map has may be right. Its value is checked there.
    new = np.vstack([swap.colors for swap in swaps])
    kept[kept & panels] = _distance_from(new, before[kept & panels]) > SAME
    result, beside_changes = np.zeros_like(kept), dilated(opened(moved > OTHER / 2, 1), 3)
    shore = beside_changes & kept & (dilated(_steps(ycc(after)), 1) > OTHER)
    shore |= beside_changes & opened(kept, STROKE)
    roughness = dilated(_steps(ycc(before)), 3)
    framed = dilated(panels, -(-THICKEST_FRAME // step))  # dark data may pass for a frame
    for swap in swaps:
        parts, is_pure = _parts_of_map(swap, before, kept)
        if (is_pure & framed).sum() > THIN_SHARE * (vivid & framed).sum():
            result |= dilated(is_pure & framed, 8)
        # Whatever its colour, an area is of the field if the field runs into it with no break.
        usual = np.median(length(np.diff(ycc(swap.mapped.scale.table), axis=0)))
        runs_in = shore & (roughness < OTHER / 2 + 1.5 * usual) & (parts != _ALIKE)
        if runs_in.sum() > 2 * SHORTEST_EDGE * size**0.5:
            result |= runs_in
        solid = opened(parts >= 0, 1) & (length(ycc(before - analysis.page)) > SAME)
        labels, _ = scipy.ndimage.label(dilated(solid, 2))
        for label, box in enumerate(scipy.ndimage.find_objects(labels), 1):
            patch = solid[box] & (labels[box] == label)
            if (area := patch.sum()) < SMALLEST_PATCH * size:
                continue
            used = np.sum(np.bincount(parts[box][patch]) > area / 100)
            is_near = (patch & beside_changes[box]).any() or area > LARGE_PATCH * size
            is_wide = opened(np.pad(patch & is_pure[box], 1), STROKE).sum() > area / 2
            if used >= min(VARIED, len(swap.colors)) or (is_near and is_wide):
                result[box] |= patch
    return np.asarray(result)


def _parts_of_map(swap: Swap, rgb: Array, at: Array) -> tuple[Array, Array]:
    """Return which 32nd of the old map each pixel has the hue of, and where it has no tint."""
    old, (colors, index) = swap.mapped.scale.colors, distinct_colors(rgb[at])
    entries, distances, _ = zip(*(model.match(colors, old) for model in MODELS), strict=True)
    plain, shaded, tinted = fits = [apart < OLD_HUE for apart in distances]
    entry = np.select(fits, entries)
    is_old, differs = plain | shaded | tinted, length(ycc(swap.colors - old))[entry] > OTHER
    parts, is_pure = np.full(at.shape, _OFF_MAP, np.int8), np.zeros_like(at)
    parts[at] = np.select([~is_old, differs], [_OFF_MAP, entry * 32 // len(old)], _ALIKE)[index]
    is_pure[at] = (differs & (plain | shaded))[index]
    return parts, is_pure


def _distance_from(table: Array, rgb: Array) -> Array:
    """Return how far each pixel is from the nearest colour of a table."""
    colors, index = distinct_colors(rgb)
    return np.asarray(PLAIN.match(colors, table)[1][index])


def _steps(colors: Array) -> Array:
    """Return how far each pixel's colour is from the one above it or to its left."""
    down, across = (np.diff(colors, axis=i, prepend=colors.take([0], axis=i)) for i in (0, 1))
    return np.asarray(np.maximum(length(down), length(across)))


def _larger_than(mask: Array, least: float) -> Array:
    """Keep the connected parts of a mask that have more than so many pixels."""
    labels, _ = scipy.ndimage.label(mask, np.ones((3, 3)))
    return np.asarray(mask & (np.bincount(labels.ravel()) > least)[labels])


def _boxes(mask: Array, step: int, corner: tuple[int, int]) -> list[Box]:
    """Return the box of each part of a thinned mask, in the pixels of the whole picture."""
    slices, (x, y) = scipy.ndimage.find_objects(scipy.ndimage.label(dilated(mask, 4))[0]), corner
    return [
        (x + step * xs.start, y + step * ys.start, x + step * xs.stop, y + step * ys.stop)
        for ys, xs in slices
    ]


def _listed(boxes: list[Box], picture: Picture) -> str:
    """Name the largest of some boxes."""
    boxes = [padded(box, 0, picture.rgb.shape) for box in boxes]
    boxes.sort(key=lambda box: (box[0] - box[2]) * (box[3] - box[1]))
    text = ", ".join(map(str, boxes[:MOST_BOXES]))
    if len(boxes) > MOST_BOXES:
        text += f" and {len(boxes) - MOST_BOXES} smaller boxes"
    return f"{text} (pixels at {picture.dpi[0]:g} dpi)" if picture.page and picture.dpi else text
