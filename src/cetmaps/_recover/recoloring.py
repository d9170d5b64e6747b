"""Put another map in place of one that was read, and keep what is drawn over it.

A pixel that is not purely a colour of the map is explained as a mixture: of a map colour and ink,
as at the edge of a letter or under shading, or of two map colours, as between two classes. The
map's share is then replaced, and the ink's is kept. Distances are in levels of 255.
"""

import numpy as np
import scipy

from .._base.types import Array
from .assignment import Analysis
from .colorbar import Colorbar
from .inverse import invert
from .lighting import PLAIN, SHADED, TINTED, Lighting, in_full_light
from .picture import (
    GREY,
    Picture,
    dilated,
    distinct_colors,
    length,
    opened,
    padded,
    saturation,
    transposed,
    within,
    ycc,
)
from .regions import BAR_MARGIN, STROKE, Region
from .scale import Scale
from .swaps import Swap

REACH = 2
"""Pixels over which ink and field mix."""
MIXTURE_MISFIT, DISTANT_MISFIT = 18, 9
"""How well a mixture must explain a pixel: within REACH of the field, and farther from it."""
OWN_HUE_COST, GREY_INK_COST = 4, 2
"""Added to the misfit of freer explanations, so that the simplest wins."""
BAR_TOLERANCE = 10, 5
"""A pixel of a bar has its row's colour within a base, plus a factor on the bar's noise."""
IN_CLASSES = 0.85
"""A field has the classes of its bar if they explain this share of what a graded bar would."""
FLAT = 3
"""An area whose colour varies less than this is a fill of its own, such as land, and no mixture."""
FAINT_HIGHLIGHT = 14
"""Such a fill is still the map, under shade, if no more white than this is mixed into it."""
LARGEST_HIGHLIGHT = 8
"""On a lit surface, a flat patch of up to this radius is a highlight."""


def recolored(analysis: Analysis, swaps: list[Swap]) -> Array:
    """Return the RGB of a picture, with the panels and bars of some of its maps redrawn."""
    picture, page = analysis.picture, analysis.page
    result = picture.rgb.copy()
    bars, rims = np.zeros((2, *result.shape[:2]), bool)
    for bar in filter(None, (mapped.scale.bar for mapped in analysis.maps)):
        bars[within(bar.outer)] = True
        rims[within(padded(bar.outer, BAR_MARGIN, bars.shape))] = True
    for swap in swaps:
        scale, new = swap.mapped.scale, swap.colors
        if scale.bar:
            _recolor_bar(picture.rgb, result, page, scale.bar, scale, new)
        for panel in swap.mapped.panels:
            panel = _with_margin(panel, bars.shape)
            box = within(panel.box)
            # The rim of an inset bar is left out of the panel, though it is mostly field.
            area = dilated(panel.mask, REACH) & ~rims[box]
            if rims[box].any():
                area |= dilated(panel.filled, BAR_MARGIN + 1) & rims[box] & ~bars[box]
            colors, changed = recolor_panel(picture, page, panel, area, scale, new)
            np.copyto(result[box], colors, where=changed[..., None])
    return result


def _with_margin(panel: Region, shape: tuple[int, ...]) -> Region:
    """Widen the box of a panel by REACH, for the pixels that it shares with its frame."""
    box = padded(panel.box, REACH, shape)
    left, top, right, bottom = np.abs(np.subtract(box, panel.box))
    return Region(box, *(np.pad(mask, ((top, bottom), (left, right))) for mask in panel[1:]))


def recolor_panel(
    picture: Picture, page: Array, panel: Region, area: Array, scale: Scale, new: Array
) -> tuple[Array, Array]:
    """Return the new colours of a panel's box, and where they apply."""
    found = invert(picture, page, panel, scale)
    is_lit, kept = found.lighting is not PLAIN, (found.on_map & panel.filled).sum()
    if scale.edges is not None and (is_lit or kept < IN_CLASSES * panel.filled.sum()):
        # The field may have colours between the classes of its bar, and must not flicker there.
        count, graded = len(scale.table), scale._replace(table=_graded(scale.table), edges=None)
        other = invert(picture, page, panel, graded)
        if is_lit or kept < IN_CLASSES * (other.on_map & panel.filled).sum():
            found, scale, new = other, graded, np.vstack([_graded(new[:count]), new[count:]])
    rgb, old = picture.rgb[within(panel.box)], found.colors
    sure = found.known if found.known.sum() > found.on_map.sum() / 2 else found.on_map
    if not sure.any():
        sure = panel.inked
    distance, places = scipy.ndimage.distance_transform_edt(~sure, return_indices=True)
    beside = found.entries[tuple(places)]
    pure = found.on_map if found.lighting is PLAIN else np.zeros_like(area)
    # A colour that two values share is taken for the one that its surroundings have.
    entries, doubtful = found.entries.copy(), np.nonzero(found.on_map & ~sure)
    alike = length(ycc(old[beside[doubtful]] - old[entries[doubtful]])) < MIXTURE_MISFIT
    entries[doubtful] = np.where(alike, beside[doubtful], entries[doubtful])
    result = np.round(new).astype(np.uint8)[entries]

    near = (distance <= 1.5 * REACH) | dilated(pure, REACH)
    mixed = area & ~pure & (near | (saturation(rgb) > GREY))
    at = np.nonzero(mixed)
    pixels = rgb[at].astype(np.float32)
    mixture = _Mixture(pixels, np.where(near[at], MIXTURE_MISFIT, DISTANT_MISFIT))
    own = np.where(found.on_map[at], entries[at], beside[at])
    mixture.try_inks(old[own], new[own], page, found.lighting, allowed=near[at])
    if found.lighting is PLAIN:
        low = -dilated(np.where(pure, -entries, -len(old)), REACH)[at]
        high = dilated(np.where(pure, entries, -1), REACH)[at]
        low, high = np.where(low < high, [low, high], own)
        mixture.try_pair(old[low], new[low], old[high], new[high], allowed=low < high)
    mixture.try_grey(old[own], new[own], GREY_INK_COST)
    distinct, index = distinct_colors(rgb[at])
    for lighting in SHADED, TINTED:  # this is not the panel's even light, so it starts from the bar
        by_hue = lighting.match(distinct, scale.colors)[0][index]
        mixture.try_grey(scale.colors[by_hue], new[by_hue], OWN_HUE_COST + (lighting is TINTED))
    if found.lighting is SHADED:
        mixture.try_highlight(old, new)
    mixture.fade_into_foreign_ink(rgb, at, old[own], new[own], near[at])

    changed = pure & area
    changed[at] = mixture.explained & ~_is_own_fill(rgb, mixed, page, mixture, found.lighting)
    colors = mixture.result.clip(0, 255)
    if found.lighting is not PLAIN and not panel.is_sparse:
        lit = np.nonzero(found.on_map & panel.filled)
        colors = in_full_light(colors, rgb[lit], old[entries[lit]])
    result[at] = colors + 0.5
    return result, changed


def _graded(classes: Array) -> Array:
    """Return a table that runs through the colours of some classes, and has each of them."""
    places = np.linspace(0, len(classes) - 1, (len(classes) - 1) * (255 // len(classes)) + 1)
    bands = [np.interp(places, np.arange(len(classes)), band) for band in classes.T]
    return np.transpose(bands).astype(np.float32)


class _Mixture:
    """The best explanation so far of each of some pixels, and the colour that follows from it."""

    def __init__(self, pixels: Array, tolerance: Array | float) -> None:
        self.pixels, self.result = pixels, pixels.copy()
        self.misfit = np.broadcast_to(tolerance, len(pixels)).astype(np.float32)
        self.explained = np.zeros(len(pixels), bool)
        self.white = np.zeros(len(pixels), np.float32)
        """How much grey is added to the map's colour, in levels."""

    def try_pair(
        self, first: Array, first_new: Array, second: Array, second_new: Array, allowed: Array
    ) -> None:
        """Try a mixture of two colours, each of which has a new colour."""
        way = second - first
        share = np.einsum("ij,ij->i", self.pixels - first, way) / (length(way) ** 2 + 1e-3)
        share = share.clip(0, 1)[:, None]
        rest = self.pixels - first - share * way
        result = first_new + share * (second_new - first_new)
        result = np.where(share > 0.97, result + rest, result)  # nearly pure ink keeps its colour
        white = (share * second).min(axis=1)
        self._keep(np.where(allowed, length(ycc(rest)), np.inf), result, white)

    def try_inks(
        self, old: Array, new: Array, page: Array, lighting: Lighting, allowed: Array
    ) -> None:
        """Try a map colour with black, with white, and with the page."""
        for ink in np.unique(np.array([[0, 0, 0], [255, 255, 255], page], np.float32), axis=0):
            # Ink in the map's own colour cannot be told from it, and is left.
            distinct = (length(old - ink) > MIXTURE_MISFIT) | (length(self.pixels - ink) > GREY)
            self.try_pair(old, new, ink, ink, allowed & (distinct | (lighting is not PLAIN)))

    def try_grey(self, old: Array, new: Array, cost: float) -> None:
        """Try a map colour with any grey. Chroma gives the map's share, and luma the grey."""
        ours, theirs = ycc(self.pixels), ycc(old)
        chroma = length(theirs[:, 1:])
        share = np.einsum("ij,ij->i", ours[:, 1:], theirs[:, 1:]) / (chroma**2 + 1e-3)
        share = np.minimum(share.clip(0, 1.1), 1.05 * ours[:, 0] / (theirs[:, 0] + 1e-3))
        white = ours[:, 0] - share * theirs[:, 0]
        misfit = length(ours[:, 1:] - share[:, None] * theirs[:, 1:])
        # What is left must be small beside the pixel's own chroma, or any dull colour would fit.
        possible = (chroma > GREY / 2) & (misfit < 2 + length(ours[:, 1:]) / 3)
        misfit += np.maximum(white - 255 * (1 - share).clip(0), 0) / 4  # more than white can add
        result = share[:, None] * new + np.minimum(white, 255 * (1 - share).clip(0))[:, None]
        self._keep(np.where(possible, misfit + cost, np.inf), result, white)

    def try_highlight(self, old: Array, new: Array) -> None:
        """Take what is still unexplained for a colour of a table, in a brighter light."""
        rest = np.flatnonzero(~self.explained)
        entries, distances, _ = SHADED.match(self.pixels[rest], old)
        gains = length(self.pixels[rest]) / (length(old[entries]) + 1e-3)
        fits = (distances < MIXTURE_MISFIT) & (gains > 1) & (saturation(self.pixels[rest]) > GREY)
        self.result[rest[fits]] = (new[entries] * gains[:, None])[fits]
        self.explained[rest[fits]] = True

    def fade_into_foreign_ink(
        self, rgb: Array, at: tuple[Array, ...], old: Array, new: Array, allowed: Array
    ) -> None:
        """Treat what is still unexplained as the edge of coloured ink, whose core is beside it."""
        off = np.zeros(rgb.shape[:2], np.float32)
        off[at] = length(self.pixels - old)
        share = 1 - off[at] / np.maximum(dilated(off)[at], 5 * MIXTURE_MISFIT)
        edge = allowed & ~self.explained & (share > 0.1)
        self.result[edge] = (self.pixels + share[:, None] * (new - old))[edge]
        self.explained |= edge

    def _keep(self, misfit: Array, result: Array, white: Array) -> None:
        better = misfit < self.misfit
        self.misfit[better], self.white[better] = misfit[better], white[better]
        np.copyto(self.result, result, where=better[:, None])
        self.explained |= better


def _is_own_fill(
    rgb: Array, mixed: Array, page: Array, mixture: _Mixture, lighting: Lighting
) -> Array:
    """Tell which mixed pixels are the page, or a flat fill that only shares a hue with the map."""
    on_page = length(mixture.pixels - page.astype(np.float32)) < FLAT
    if lighting is TINTED:
        return on_page
    green = rgb[..., 1].astype(np.int16)
    flat = mixed & (dilated(green) + dilated(-green) < FLAT)
    fills = dilated(opened(flat, STROKE if lighting is PLAIN else LARGEST_HIGHLIGHT), 1)[mixed]
    return np.asarray(on_page | (fills & (mixture.white > FAINT_HIGHLIGHT)))


def _recolor_bar(
    rgb: Array, result: Array, page: Array, bar: Colorbar, scale: Scale, new: Array
) -> None:
    """Redraw a bar in `result`. Here the position of a pixel tells its entry."""
    box, old, count = padded(bar.outer, BAR_MARGIN, rgb.shape), scale.colors, len(scale.table)
    if not bar.upright:
        rgb, result, box = rgb.swapaxes(0, 1), result.swapaxes(0, 1), transposed(box)
    part = rgb[within(box)].astype(np.float32)
    rows, columns = np.mgrid[within(box)]

    def entries_at(shift: float) -> Array:
        positions = (rows + 0.5 + shift - bar.ends[0]) / (bar.ends[1] - bar.ends[0])
        entries = (np.searchsorted(scale.bounds, positions) - 1).clip(0, count - 1)
        for entry, end in enumerate(scale.beyond, count):
            entries[positions > 1 if end else positions < 0] = entry
        return np.asarray(entries)

    # The edge of a class may lie a little off, so the entries on either side are tried too.
    slip = REACH + bar.length / 100
    entries, before, after = entries_at(0), entries_at(-slip), entries_at(slip)
    tolerance = BAR_TOLERANCE[0] + BAR_TOLERANCE[1] * bar.noise
    misfit = length(ycc(part - old[entries]))
    for other in before, after:
        apart = length(ycc(part - old[other]))
        better = (apart < misfit / 2) & ((misfit > tolerance) | (scale.edges is not None))
        better &= apart < tolerance
        entries, misfit = np.where(better, other, entries), np.where(better, apart, misfit)

    left, top, right, bottom = bar.upright_box
    body = (columns >= left) & (columns < right) & (rows >= top) & (rows < bottom)
    on_page = length(ycc(part - page)) < GREY / 2
    pure = (misfit < tolerance) & (body | (~on_page & (saturation(part) > GREY)))
    mixed = ~pure & (body | ~on_page)
    # An outline hides the ends of the bar, so it is mixed with the nearest colour that shows.
    places = scipy.ndimage.distance_transform_edt(~pure, None, False, True)
    mixture, own = _Mixture(part[mixed], 2 * MIXTURE_MISFIT), entries[tuple(places)][mixed]
    everywhere = np.ones(len(own), bool)
    inside = body[mixed] | (saturation(part[mixed]) > GREY / 2)
    mixture.try_inks(old[own], new[own], page, PLAIN, allowed=inside)
    first, second = before[mixed], after[mixed]
    mixture.try_pair(old[first], new[first], old[second], new[second], everywhere & body[mixed])
    mixture.try_grey(old[own], new[own], GREY_INK_COST)
    target = result[within(box)]
    target[pure] = new[entries[pure]] + 0.5
    mixed[mixed] = mixture.explained
    target[mixed] = mixture.result[mixture.explained].clip(0, 255) + 0.5


def with_alpha(picture: Picture, rgb: Array) -> Array:
    """Return RGBA with the picture's own transparency, and its own bytes where nothing changed."""
    if picture.rgba is None:
        return np.dstack([rgb, np.full(rgb.shape[:2], 255, np.uint8)])
    rgba = picture.rgba.copy()
    changed = (rgb != picture.rgb).any(axis=-1) & (rgba[..., 3] > 0)
    # The picture was read as it looks on white, so that white is taken from under it again.
    ink = (255 - rgb[changed]) * (255 / rgba[changed][:, 3:])
    rgba[changed, :3] = (255.5 - ink).clip(0, 255)
    return rgba
