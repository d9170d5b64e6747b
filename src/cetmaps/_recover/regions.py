"""Segment a picture into regions that may be plots, leaving out colorbars, text and lines.

A region is a filled shape with all that its frame encloses, or a cloud of coloured marks such as
points and arrows. Distances between colours are in levels of 255, and lengths are in pixels.
"""

from typing import NamedTuple

import numpy as np
import scipy
from PIL import Image

from .._base.types import Array
from .evidence import ground_color
from .lighting import EVEN_GAINS
from .picture import (
    GREY,
    Box,
    Picture,
    dilated,
    length,
    opened,
    padded,
    sample,
    saturation,
    upright_view,
    within,
    ycc,
)
from .scale import Scale

INK_LUMA, INK_CHROMA, FAINT_LUMA = 14, 18, 3
"""Ink differs from the page in luma, or in chroma and a little in luma: JPEG smears chroma only."""
PALE_FILL = 6
"""A fill that is fainter than ink must be twice this wide, which is wider than JPEG's ringing."""
STROKE = 2
"""Shapes no more than twice this wide are text or lines."""
MARK_SATURATION = 40
"""A mark outside any filled shape is this far from grey."""
MARK_SPACING = 0.012
"""Marks form a cloud if they are no more than twice this share of the picture apart."""
SMALLEST_REGION = 12
SMALLEST_SHARE = 0.002
"""Of the largest region. Anything smaller is a letter or a symbol."""
BAR_MARGIN = 3
"""Pixels around a bar that belong to its outline."""
THICKEST_FRAME = 6
FRAME_SATURATION, FRAME_LUMA = 40, 110
"""A frame is greyer than the first, and past its outermost pixel darker than the second."""
SAME_COLOR = 8


class Region(NamedTuple):
    """A part of a picture. Its masks cover its box."""

    box: Box
    mask: Array
    """All that belongs to it."""
    inked: Array
    """The part of that which differs from the page."""
    filled: Array
    """The part of that which is no line or text."""

    @property
    def is_sparse(self) -> bool:
        """Whether it is mostly page, or thin marks."""
        return bool(
            self.mask.sum() > 2 * self.inked.sum() or self.inked.sum() > 2 * self.filled.sum()
        )


def page_color(picture: Picture, scales: list[Scale]) -> Array:
    """Return the colour of the ground beside the bars, or else of the picture's rim, or white."""
    rgb = picture.rgb
    rim = np.concatenate([rgb[0], rgb[-1], rgb[:, 0], rgb[:, -1]])
    options = [ground_color(rgb, scale.bar) for scale in scales if scale.bar]
    usual = np.median(rim, axis=0)
    if np.mean(length(ycc(rim - usual)) < SAME_COLOR) > 0.5:
        options.append(usual)
    for color in options:
        if color is None:
            continue
        # A coloured ground may be the field itself, under an inset bar or up to the rim.
        is_field = any(_is_of_map(color, scale.colors) for scale in scales)
        if np.ptp(color) <= (MARK_SATURATION if not scales else GREY) or (scales and not is_field):
            return color
    return np.full(3, 255.0)


def _is_of_map(color: Array, table: Array) -> bool:
    """Tell whether a colour is near a map, or is a vivid colour of it in a dimmer light."""
    apart = length(ycc(EVEN_GAINS[:, None, None] * table - color)).min(axis=1)
    is_dimmed = np.ptp(color) > MARK_SATURATION and apart.min() < SAME_COLOR
    return bool(is_dimmed or apart[-1] <= 2 * SAME_COLOR)


def find_regions(picture: Picture, page: Array, scales: list[Scale]) -> list[Region]:
    """Return the regions of a picture outside the bars of its scales, the largest first."""
    from_page = (length(ycc(scale.table - page)) for scale in scales)
    has_pale_map = any(((apart > FAINT_LUMA) & (apart < INK_LUMA)).any() for apart in from_page)
    inked = _inked(picture.graphics, page, has_pale_map)
    free = _clear_of_bars(inked.shape, scales)
    inked &= free
    shapes = opened(_with_holes_filled(inked | ~free, scales) & free, STROKE)
    marks = inked & (saturation(picture.graphics) > MARK_SATURATION) & ~shapes
    apart = marks & ~dilated(shapes, 2 * STROKE)
    clouds = dilated(apart, round(MARK_SPACING * max(free.shape))) if apart.any() else apart
    labels, _ = scipy.ndimage.label(shapes | clouds | marks)
    content = shapes | marks

    found = []
    for label, (rows, columns) in enumerate(scipy.ndimage.find_objects(labels), 1):
        if max(rows.stop - rows.start, columns.stop - columns.start) < 2 * SMALLEST_REGION:
            continue
        mask = (labels[rows, columns] == label) & content[rows, columns]
        for inner in scipy.ndimage.find_objects(mask.view(np.uint8)):
            left, top = columns.start + inner[1].start, rows.start + inner[0].start
            height, width = mask[inner].shape
            if min(height, width) >= SMALLEST_REGION:
                found.append(
                    (int(mask.sum()), (left, top, left + width, top + height), mask[inner])
                )
    found.sort(key=lambda item: -item[0])
    return [
        _region(picture, box, _without_notches(mask) & free[within(box)], inked[within(box)])
        for size, box, mask in found
        if size >= SMALLEST_SHARE * found[0][0]
    ]


def region_in(picture: Picture, page: Array, box: Box, scales: list[Scale]) -> Region:
    """Return the region in a box that the caller gives."""
    free = _clear_of_bars(picture.rgb.shape[:2], scales)
    return _region(picture, box, free[within(box)], _inked(picture.rgb[within(box)], page))


def smooth_pixels(picture: Picture, region: Region, count: int) -> Array:
    """Return a sample of a region's filled pixels that are not mixed with ink or page."""
    rows, columns = np.divmod(sample(np.flatnonzero(region.filled), count), region.mask.shape[1])
    rgb = picture.graphics[within(region.box)]
    pixels, smooth = rgb[rows, columns], np.ones(len(rows), bool)
    for down, across in (-1, 0), (1, 0), (0, -1), (0, 1):
        at = (rows + down).clip(0, len(rgb) - 1), (columns + across).clip(0, rgb.shape[1] - 1)
        smooth &= region.filled[at] & (length(ycc(rgb[at]) - ycc(pixels)) < 3 * SAME_COLOR)
    return np.asarray(pixels[smooth])


def _region(picture: Picture, box: Box, mask: Array, inked: Array) -> Region:
    """Make a region of a mask, less its frame, any text of a PDF, and all that is transparent."""
    rgb = picture.rgb[within(box)]
    mask = mask & ~_frame(rgb, mask)
    if picture.rgba is not None:
        mask &= picture.rgba[within(box)][..., 3] > 0
    filled = opened(inked, STROKE) & mask
    if picture.without_text is not None:
        mask &= (rgb == picture.without_text[within(box)]).all(axis=-1)
    return Region(box, mask, inked & mask, filled & mask)


def _clear_of_bars(shape: tuple[int, ...], scales: list[Scale]) -> Array:
    """Return the pixels that belong to no bar or its outline."""
    free = np.ones(shape, bool)
    for bar in filter(None, (scale.bar for scale in scales)):
        free[within(padded(bar.outer, BAR_MARGIN, shape))] = False
    return free


def _inked(rgb: Array, page: Array, pale_fills: bool = False) -> Array:
    """Return where a picture differs from the page. With `pale_fills`, faint areas count too."""
    planes = Image.fromarray(rgb).convert("YCbCr").split()
    ground = np.asarray(Image.new("RGB", (1, 1), tuple(map(int, page))).convert("YCbCr"))[0, 0]
    luma, blue, red = (
        np.asarray(plane.point(np.abs(np.arange(256) - int(level)).tolist()))
        for plane, level in zip(planes, ground, strict=True)
    )
    faint = luma > FAINT_LUMA
    inked = (luma > INK_LUMA) | (faint & (np.maximum(blue, red) > INK_CHROMA))
    if pale_fills:
        inked |= opened(faint & ~inked, PALE_FILL)
    return np.asarray(inked)


def _with_holes_filled(inked: Array, scales: list[Scale]) -> Array:
    """Add to the ink all the page that neither reaches the rim nor surrounds a bar."""
    labels, count = scipy.ndimage.label(~inked)
    enclosed = np.ones(count + 1, bool)
    for part in labels[0], labels[-1], labels[:, 0], labels[:, -1]:
        enclosed[part] = False
    for bar in filter(None, (scale.bar for scale in scales)):
        box = padded(bar.outer, BAR_MARGIN + 1, labels.shape)
        around = upright_view(labels[within(box)], bar.upright)
        enclosed[np.intersect1d(around[:, 0], around[:, -1])] = False
    enclosed[0] = True
    return np.asarray(enclosed[labels])


def _without_notches(mask: Array) -> Array:
    """Complete a rectangle. A field with no frame has notches where it has the page's colour."""
    sides = np.mean([side.mean() for side in (mask[1], mask[-2], mask[:, 1], mask[:, -2])])
    return np.ones_like(mask) if sides > 0.6 and mask.mean() > 0.8 else mask


def _frame(rgb: Array, mask: Array) -> Array:
    """Return the rim of a mask, as deep as it is mostly grey ink."""
    outside, frame = np.pad(~mask, 1, constant_values=True), np.zeros_like(mask)
    for depth in range(THICKEST_FRAME):
        outside = dilated(outside)
        ring = outside[1:-1, 1:-1] & mask & ~frame
        pixels = rgb[np.nonzero(ring)]
        grey = saturation(pixels) < FRAME_SATURATION
        ink = grey & (pixels[:, 1] < (FRAME_LUMA if depth else 255 - INK_LUMA))
        if len(ink) and ink.mean() > 0.6:
            frame |= ring
        elif depth:
            break
    return frame
