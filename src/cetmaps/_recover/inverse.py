"""From the colours of a panel to entries of its scale, with how far off each may be.

Distances between colours are in levels of 255. "Typical" is the median distance of a panel's
pixels from its map, which measures the noise of compression. The factors on it were set on seeded
figures, so that at least nine in ten true values lie within the stated error.
"""

from typing import NamedTuple

import numpy as np
import scipy

from .._base.types import Array
from .lighting import PLAIN, Lighting, choose_lighting, evenly_lit
from .picture import (
    GREY,
    Picture,
    dilated,
    distinct_colors,
    length,
    nearest,
    opened,
    padded,
    sample,
    saturation,
    within,
    ycc,
)
from .regions import STROKE, Region
from .scale import Scale

LOSSY = 0.9
"""A typical distance above this means lossy compression. Rounding to bytes gives about 0.5."""
TOLERANCE, WIDEST_TOLERANCE = (2.5, 2, 5), 24
"""A colour is on the map within a base, plus factors on the table's noise and on the typical."""
VIVID = 4 * GREY
"""However wide that tolerance is, no grey is taken for a colour of this saturation."""
CLEAN = 1.5, 3
"""Beside ink, a pixel must be within a base plus a factor on the typical distance."""
FAR = 0.25
"""A thin feature that jumps by this share of the range is ink, and an error this large is none."""
SMALL_BUMP = 0.04
"""Beside ink, a thin feature that jumps by this share of the range is in doubt."""
ROUGH = 0.15
"""If more than this share of a field is such jumps, they are the field's own."""
DARK_INK, LIGHT_INK = 70, 235
ERROR_FACTORS = 1.5, 3.2
"""From the distance across the map to the error along it: without loss, and in JPEG."""
MIXED_CELLS, SMEARED_EDGE = 0.02, 0.08
"""The most error from a pixel that mixes two cells, and the share of a step that JPEG smears."""
HOLE_JUMP, HOLE_JUMP_AT_FRAME = (30, 0.12), (55, 0.08)
"""A patch in the page's colour is a hole if this percentile of the jumps around it exceeds this."""
HOLE_JUMP_IN_CLASSES = 2.5
"""It must exceed this many classes too, since the class beside a white one may look white."""
SMALLEST_HOLE, MOST_PATCHES = 100, 1000
RING, LEAST_SHORE = 3, 0.15
"""A patch is judged by the field within this many pixels, if that is this share of them."""

_RADII = np.geomspace(0.5, 64, 22)  # errors of colour for which errors of position are tabulated


class Inverse(NamedTuple):
    """What is found at each pixel of a panel's box."""

    entries: Array
    """The nearest row of `Scale.colors`."""
    on_map: Array
    """Where the colour is the map's, though its value may be in doubt."""
    known: Array
    """Where the entry is to be believed."""
    error: Array
    """As a share of the table's length."""
    lighting: Lighting
    colors: Array
    """`Scale.colors` as they look in this panel."""


def invert(picture: Picture, page: Array, panel: Region, scale: Scale) -> Inverse:
    """Find the entry of a scale at each pixel of a panel."""
    rgb, area, count = picture.rgb[within(panel.box)], panel.mask, len(scale.table)
    classed = scale.edges is not None
    telling = panel.filled if panel.filled.sum() > panel.inked.sum() / 4 else panel.inked
    pixels = rgb[np.divmod(sample(np.flatnonzero(telling), 6000), area.shape[1])]
    table = evenly_lit(pixels, scale.colors)
    lighting, typical = choose_lighting(pixels, table)
    lossy = typical > LOSSY
    tolerance = min(float(np.dot(TOLERANCE, [1, scale.noise, typical])), WIDEST_TOLERANCE)

    colors, index = distinct_colors(rgb)
    entries, distances, gains = lighting.match(colors, table)
    from_page = length(ycc(colors - page))
    matches = (distances < tolerance) & (from_page + 1 >= distances)
    is_vivid = saturation(table) > VIVID
    matches &= (saturation(colors) > GREY / 2) | ~is_vivid[entries]
    if lighting is not PLAIN:  # with its lighting undone, black or grey is near to every map
        matches &= (saturation(colors) > GREY) | (PLAIN.match(colors, table)[1] < tolerance)
    # Values beyond the range count as the ends, wherever neighbours are compared.
    ends = [end * (count - 1) for end in scale.beyond]
    entries = among_equals(entries, colors, pixels, table, lighting)
    levels = np.r_[np.arange(count), ends].astype(np.int16)[entries][index]
    entries, distance = entries.astype(np.int16)[index], distances[index]
    on_map = area & matches[index]

    # Pixels beside ink are mixed with it, and may by chance have another colour of the map.
    ink = area & (distance > 2 * tolerance + 8)
    doubt = distance > CLEAN[0] + CLEAN[1] * typical
    grey = saturation(colors) < GREY + tolerance
    if classed:
        dark = (grey & (colors[:, 1] < DARK_INK))[index]
        ink |= dark & ~opened(dark, STROKE)
    elif lighting is PLAIN:
        bumps = _bumps(levels)
        strokes = bumps > FAR * count
        if (strokes & area).sum() < ROUGH * area.sum():
            extreme = (colors[:, 1] < DARK_INK) | (colors[:, 1] > LIGHT_INK)
            ink |= strokes & (grey & (extreme | (from_page < 6 + tolerance)))[index]
        doubt |= bumps > SMALL_BUMP * count
    blank = (from_page < 2 + 2 * typical)[index]
    on_map &= ~ink & ~(dilated(ink) & doubt) & ~_holes(area, on_map, levels, blank, count)

    # How far a colour may be off along the map is judged by how far it is off across it.
    weight = scipy.ndimage.uniform_filter(on_map.astype(np.float32), 7)
    local = scipy.ndimage.uniform_filter(distance * on_map, 7) / np.maximum(weight, 0.02)
    off = ERROR_FACTORS[lossy] * np.maximum(local, distance / 2)
    radius = (lighting.doubt + scale.noise + off) * gains[index]
    spans, rivals = _look_alikes(lighting.undo(table[:count])[0], classed)
    steps = np.log(np.maximum(radius / _RADII[0], 1)) / np.log(_RADII[1] / _RADII[0])
    error = spans[np.ceil(steps).astype(np.int16).clip(0, len(_RADII) - 1), levels]
    known = on_map & (rivals[levels] > 0.6 * radius) & (error < FAR)
    if classed:  # a line between two classes may have the colour of a third
        known &= ~(dilated(area & ~on_map) & doubt)
    else:
        slope = (dilated(levels, 1) + dilated(-levels, 1)) / np.float32(count)
        error += np.maximum(np.minimum(slope / 2, MIXED_CELLS), SMEARED_EDGE * lossy * slope)
    return Inverse(entries, on_map, known, error, lighting, table)


def _bumps(levels: Array) -> Array:
    """Return the height of thin ridges and the depth of thin valleys: the two top-hat filters."""
    opening = dilated(-dilated(-levels, STROKE), STROKE)
    closing = -dilated(-dilated(levels, STROKE), STROKE)
    return np.asarray(np.maximum(levels - opening, closing - levels))


def among_equals(
    entries: Array, colors: Array, pixels: Array, table: Array, lighting: Lighting
) -> Array:
    """Choose among neighbouring entries that look the same once the lighting is undone.

    With no lighting, the middle one is least wrong. Under light, as for the blues of jet, the one
    is taken that fits the light that is typical of the panel's `pixels`.
    """
    run = np.r_[0, (length(np.diff(lighting.undo(table)[0], axis=0)) > 1e-3).cumsum()]
    first = np.asarray(np.searchsorted(run, run))
    last = np.asarray(np.searchsorted(run, run, side="right")) - 1
    if lighting is PLAIN or not len(pixels):
        return np.asarray((first + last) // 2)[entries]
    pixels = pixels.astype(np.float32)
    lights = length(pixels) / (length(table)[lighting.match(pixels, table)[0]] + 1)
    light = np.percentile(lights, 75).clip(0.3, 1)
    for start in np.unique(first[last > first]):
        chosen, equals = first[entries] == start, length(table[start : last[start] + 1])
        best = nearest(length(colors[chosen])[:, None] / light, equals[:, None])[0]
        entries[chosen] = start + best
    return entries


def _look_alikes(table: Array, classed: bool) -> tuple[Array, Array]:
    """Return each entry's reach along the map for each radius, and its distance to the rest."""
    count = len(table)
    apart = length(table[:, None] - table)
    offsets = np.arange(count) - np.arange(count)[:, None]
    if classed:
        others = np.where(offsets != 0, apart, np.inf)
        return np.zeros((len(_RADII), count), np.float32), others.min(axis=1)
    # The farthest that the colour has strayed on the way from one entry to another.
    ahead = np.maximum.accumulate(np.where(offsets > 0, apart, 0), axis=1)
    behind = np.maximum.accumulate(np.where(offsets < 0, apart, 0)[:, ::-1], axis=1)[:, ::-1]
    strayed, steps = ahead + behind, np.abs(offsets).astype(np.int16)
    spans = np.array([(steps * (strayed <= radius)).max(axis=1) for radius in _RADII])
    # A rival is a distant entry whose colour has come back.
    returned = (strayed > 2 * apart + 4) & (steps > 2 * SMALL_BUMP * count)
    rivals = np.where(returned, apart, np.inf).min(axis=1)
    # A path that returns on itself has its entries between those of the way out.
    between = length(np.gradient(table, axis=0)) / 2
    return ((spans + 1) / count).astype(np.float32), rivals - between


def _holes(area: Array, on_map: Array, levels: Array, blank: Array, count: int) -> Array:
    """Return patches of the page's colour that the field does not lead up to: missing data."""
    holes, islands = np.zeros(area.shape, bool), np.zeros(area.shape, bool)
    if not (blank & on_map).any():
        return holes
    at_frame = dilated(np.pad(~area, 1, constant_values=True), RING)[1:-1, 1:-1]
    # The pale rims of lines have colours of the map by chance, but they are thin.
    solid = opened(on_map & ~blank, 1)
    labels, _ = scipy.ndimage.label(blank & on_map)
    sizes, slices = np.bincount(labels.ravel())[1:], scipy.ndimage.find_objects(labels)
    for label in np.argsort(-sizes, kind="stable")[: min(MOST_PATCHES, np.sum(sizes > RING))]:
        rows, columns = slices[label]
        box = columns.start, rows.start, columns.stop, rows.stop
        wide = within(padded(box, RING, area.shape))
        patch = labels[wide] == label + 1
        ring = dilated(patch, RING) & ~dilated(patch)
        field = ring & solid[wide]
        if field.sum() <= LEAST_SHORE * ring.sum():
            islands[wide] |= patch
        elif sizes[label] > SMALLEST_HOLE:
            jumps = np.abs(levels[wide][field] - np.median(levels[wide][patch])) / count
            # A field often falls short of its frame, so a patch there needs less proof.
            share, least = HOLE_JUMP_AT_FRAME if (patch & at_frame[wide]).any() else HOLE_JUMP
            if np.percentile(jumps, share) > max(least, HOLE_JUMP_IN_CLASSES / count):
                holes[wide] |= dilated(patch)
    # Patches that only ink surrounds are taken for what most of the others are.
    if holes.sum() > (blank & on_map & ~holes & ~islands).sum():
        holes |= islands
    return holes
