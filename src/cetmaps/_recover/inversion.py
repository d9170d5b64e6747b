"""From colours to places on a map, with how far off each may be."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from .._types import Array
from .known import nearest
from .layout import grown, shapes
from .pictures import within, ycc

_RADII = np.geomspace(0.5, 64, 22)
_FAR = 0.25  # of the range: a jump of this much is not the field's


class Inversion(NamedTuple):
    """What is found at each pixel of a box."""

    rows: Array
    """The nearest entry of the table."""
    known: Array
    """Where that is to be believed."""
    error: Array
    """As a share of the table's length."""
    near: Array
    """Where the colour is the map's, though its value may be in doubt."""
    shaded: bool


def _plain(rgb: Array) -> tuple[Array, Array]:
    return ycc(rgb, 0.6), np.ones(len(rgb), np.float32)


def _unshaded(rgb: Array) -> tuple[Array, Array]:
    """Undo a multiplication. Noise grows by the same gain."""
    gain = 300 / np.maximum(np.linalg.norm(rgb, axis=1), 1)
    return ycc(rgb * gain[:, None], 0.6), gain


def _hue(rgb: Array) -> tuple[Array, Array]:
    """Undo any mixing with black and white."""
    tint = ycc(rgb, 0.6) * np.array([0, 1, 1], np.float32)
    gain = 50 / np.maximum(np.linalg.norm(tint, axis=1), 0.5)
    return tint * gain[:, None], gain


_Model = Callable[[Array], tuple[Array, Array]]
_FLOORS: dict[_Model, float] = {_plain: 0.8, _unshaded: 1.5, _hue: 4}  # levels of doubt


def invert(
    rgb: Array, area: Array, table: Array, page: Array, stepped: bool, noise: float
) -> Inversion:
    """Invert the pixels of `area`. `noise` is how far the table's own colours may be off."""
    model, typical = _choose_model(rgb[area], table, page, stepped)
    lossy = typical > 0.9
    rows, distance, gain = _nearest_entries(rgb, table, model, lossy)
    paper = np.linalg.norm(ycc(rgb, 0.6) - ycc(page, 0.6), axis=-1)
    tolerance = min(2.5 + 2 * noise + 5 * typical, 24)
    near = area & (distance < tolerance) & (paper + 1 >= distance)

    # Pixels beside ink are mixed with it, and may by chance have another colour of the map.
    count, levels = len(table), rows.astype(np.int16)
    ink = area & (distance > 2 * tolerance + 8)
    if model is _plain and not stepped:
        bump = np.maximum(
            levels - scipy.ndimage.grey_opening(levels, 5),
            scipy.ndimage.grey_closing(levels, 5) - levels,
        )
        stroke = bump > _FAR * count
        if (stroke & area).sum() < 0.15 * area.sum():  # else the field itself is that rough
            grey = rgb.max(axis=-1) - rgb.min(axis=-1) < 10 + tolerance
            ink |= stroke & grey & ((rgb[..., 1] < 70) | (paper < 6 + tolerance))
        doubt = (bump > 0.04 * count) | (distance > 1.5 + 3 * typical)
    else:
        doubt = distance > 1.5 + 3 * typical
    near &= (
        ~ink & ~(grown(ink) & doubt) & ~_holes(area, near, levels, paper < 2 + 2 * typical, count)
    )

    # How far the colour may be off along the map is judged by how far it is off across it.
    weight = scipy.ndimage.uniform_filter(near.astype(np.float32), 7)
    local = scipy.ndimage.uniform_filter(np.where(near, distance, 0), 7) / np.maximum(weight, 0.02)
    floor = _FLOORS[model] + noise
    radius = (floor + (3.2 if lossy else 1.5) * np.maximum(local, distance / 2)) * gain
    which = np.searchsorted(_RADII, radius).clip(0, len(_RADII) - 1)
    spans, rivals = _look_alikes(model(table)[0], stepped)
    error = spans[which, rows]
    known = near & (rivals[rows] > 0.6 * radius) & (error < (1 if stepped else _FAR))
    if stepped:  # a line between two bands may have the colour of a third
        known &= ~(grown(area & ~near) & doubt)
    else:  # a pixel may mix two cells, and JPEG smears an edge
        slope = scipy.ndimage.morphological_gradient(levels, 3) / np.float32(count)
        error = error + np.maximum(np.minimum(slope / 2, 0.02), 0.08 * lossy * slope)
    return Inversion(rows, known, error, near, model is not _plain)


def _choose_model(pixels: Array, table: Array, page: Array, stepped: bool) -> tuple[_Model, float]:
    """Return the simplest model that explains the pixels, and their typical distance from it."""
    sample = pixels[:: max(len(pixels) // 4000, 1)].astype(np.float32)
    colored = np.ptp(sample, axis=1) > 12
    inked = np.abs(sample - page).max(axis=1) > 12
    sample = sample[colored if colored.mean() > 0.1 else inked]
    if not len(sample):
        return _plain, 0.0
    typical = {}
    for model in _plain, _unshaded, _hue:
        colors, gain = model(sample)
        typical[model] = float(np.median(nearest(colors, model(table)[0])[1] / gain))
    if typical[_plain] > 3 and colored.mean() > 0.1:
        if typical[_unshaded] < min(0.35 * typical[_plain], 3):
            return _unshaded, typical[_unshaded]
        if typical[_plain] > 6 and typical[_hue] < 0.2 * typical[_plain] and not stepped:
            return _hue, typical[_hue]
    return _plain, min(typical[_plain], 6)


def _nearest_entries(rgb: Array, table: Array, model: _Model, lossy: bool) -> list[Array]:
    """Return each pixel's entry, its distance in levels, and the model's gain."""
    codes = rgb[..., 0].astype(np.int32) << 16 | rgb[..., 1].astype(np.int32) << 8 | rgb[..., 2]
    if lossy:
        codes &= 0xFEFFFE
    slots = np.zeros(2**24, np.int32)
    slots[codes] = 1
    distinct = np.flatnonzero(slots)
    slots[distinct] = np.arange(len(distinct))
    colors = np.stack([distinct >> 16, distinct >> 8 & 255, distinct & 255], axis=1).astype(
        np.float32
    )
    colors, gain = model(colors + np.float32(lossy) * np.array([0.5, 0, 0.5], np.float32))
    entries = model(table)[0]
    rows, distance = nearest(colors, entries)
    # Of several entries with one colour, the middle one is least wrong.
    runs = np.r_[0, np.diff(entries, axis=0).any(axis=1).cumsum()]
    middle = (np.bincount(runs, np.arange(len(runs))) / np.bincount(runs)).astype(np.intp)[runs]
    index = slots[codes]
    return [found[index] for found in (middle[rows], distance / gain, gain)]


def _look_alikes(entries: Array, stepped: bool) -> tuple[Array, Array]:
    """Return each entry's reach along the map for each radius, and its distance to the rest."""
    count = len(entries)
    apart = np.linalg.norm(entries[:, None] - entries, axis=-1)
    offsets = np.arange(count) - np.arange(count)[:, None]
    # The farthest that the colour has strayed on the way from one entry to another.
    ahead = np.maximum.accumulate(np.where(offsets > 0, apart, 0), axis=1)
    behind = np.maximum.accumulate(np.where(offsets < 0, apart, 0)[:, ::-1], axis=1)[:, ::-1]
    strayed, steps = ahead + behind, np.abs(offsets)
    if stepped:
        return np.zeros((len(_RADII), count), np.float32), np.where(steps > 0, apart, np.inf).min(
            axis=1
        )
    spans = np.array([np.where(strayed <= radius, steps, 0).max(axis=1) for radius in _RADII])
    rivals = np.where((strayed > 2 * apart + 4) & (steps > 0.08 * count), apart, np.inf).min(axis=1)
    # A path that returns on itself has its entries between those of the way out.
    between = np.linalg.norm(np.gradient(entries, axis=0), axis=1) / 2
    return ((spans + 1) / count).astype(np.float32), rivals - between


def _holes(area: Array, near: Array, levels: Array, blank: Array, count: int) -> Array:
    """Return patches of the page's colour that the field does not lead up to: missing data."""
    holes, islands = np.zeros_like(near), np.zeros_like(near)
    if not (blank & near).any():
        return holes
    edge = grown(np.pad(~area, 1, constant_values=True), 3)[1:-1, 1:-1]
    for box, shape in shapes(blank & near, 4)[:1000]:
        wide = within((max(box[0] - 3, 0), max(box[1] - 3, 0), box[2] + 3, box[3] + 3))
        patch = np.zeros_like(near[wide])
        patch[box[1] - wide[0].start :, box[0] - wide[1].start :][
            : len(shape), : shape.shape[1]
        ] = shape
        ring = grown(patch, 3) & ~grown(patch)
        rim = ring & near[wide] & ~blank[wide]
        if rim.sum() <= 0.05 * ring.sum():  # ink alone surrounds it
            islands[wide] |= patch
        elif patch.sum() > 100:
            jumps = np.abs(levels[wide][rim] - np.median(levels[wide][patch])) / count
            # A field often falls short of its frame, so a patch there needs less proof.
            share, least = (55, 0.08) if (patch & edge[wide]).any() else (30, 0.12)
            holes[wide] |= grown(patch) & (np.percentile(jumps, share) > max(least, 1.5 / count))
    return holes | (islands & holes.any())
