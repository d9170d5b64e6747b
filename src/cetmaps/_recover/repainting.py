"""Put another map in place of one that was read, and keep what is drawn over it."""

import numpy as np
import scipy

from .._types import Array
from .inversion import Inversion, invert
from .layout import grown
from .pictures import within
from .readings import Reading

_REACH = 2  # pixels over which ink and field mix


def repainted(rgb: Array, page: Array, reading: Reading, new: Array) -> Array:
    """Return the picture with the colours `new`, one for each entry of the key, in levels."""
    key, out = reading.key, rgb.astype(np.float32)
    for box, field in reading.fields.items():
        _repaint(out[within(box)], field, key.table, new, page)
    if bar := key.bar:
        x, y = (2, 8) if bar.upright else (8, 2)
        left, top, right, bottom = bar.outer
        box = max(left - x, 0), max(top - y, 0), right + x, bottom + y
        part = rgb[within(box)]
        rows, columns = np.mgrid[box[1] : box[1] + part.shape[0], box[0] : box[0] + part.shape[1]]
        along = ((rows if bar.upright else columns) + 0.5 - bar.ends[0]) / (
            bar.ends[1] - bar.ends[0]
        )
        edges = np.linspace(0, 1, len(new) + 1) if key.edges is None else key.edges
        entry = (np.searchsorted(edges, along) - 1).clip(0, len(new) - 1)
        across, sides = (columns, bar.box[::2]) if bar.upright else (rows, bar.box[1::2])
        on_page = np.abs(part - page).max(axis=-1) < 6
        inside = (
            (across >= sides[0]) & (across < sides[1]) & ((np.abs(along - 0.5) < 0.5) | ~on_page)
        )
        near = inside & (np.abs(part - key.table[entry]).max(axis=-1) < 14 + 8 * bar.noise)
        if key.edges is not None:  # the bands' own edges may lie a pixel off
            own = invert(part, inside, key.table, page, True, key.noise)
            entry, near = np.where(own.near & ~near, own.rows, entry), near | own.near
        out[within(box)] = part
        _repaint(out[within(box)], Inversion(entry, near, along, near, False), key.table, new, page)
    return out.clip(0, 255)


def _repaint(rgb: Array, field: Inversion, old: Array, new: Array, page: Array) -> None:
    if not field.near.any():
        return
    sure = field.known if field.known.any() else field.near
    distance, places = scipy.ndimage.distance_transform_edt(~sure, return_indices=True)
    beside = field.rows[tuple(places)]
    # A colour that two values share is taken for the one that its surroundings have.
    alike = np.abs(old[beside] - old[field.rows]).max(axis=-1) < 20
    rows = np.where(field.near & ~alike, field.rows, np.where(sure, field.rows, beside))
    # Under dense, faint lines no pixel is clean for some way, though all have the field's tint.
    mixed = ~field.near & grown(field.near, _REACH)
    far = ~field.near & ~mixed & (distance <= 5 * _REACH)
    tinted, under = rgb[far], old[rows[far]]
    dimmed = tinted.sum(axis=1, keepdims=True) / (under.sum(axis=1, keepdims=True) + 1)
    mixed[far] = (np.abs(tinted - dimmed * under).max(axis=1) < 5) & (np.ptp(tinted, axis=1) > 8)
    levels = field.rows.astype(np.int16)
    low = scipy.ndimage.minimum_filter(np.where(field.near, levels, len(old) - 1), 2 * _REACH + 1)[
        mixed
    ]
    high = scipy.ndimage.maximum_filter(np.where(field.near, levels, 0), 2 * _REACH + 1)[mixed]
    pixels, own = rgb[mixed], rows[mixed]

    light = np.ones(rows.shape, np.float32)
    if field.shaded:
        light = (rgb.sum(axis=-1) + 1) / (old.sum(axis=1)[rows] + 1)
    lit = light[tuple(places)][mixed][:, None]
    was, now = old[own] * lit, new[own] * lit
    # Each pixel is tried as a mixture of two colours, each of which is kept or replaced.
    black = np.zeros(3, np.float32)
    pairs = [(was, now, ink, ink) for ink in (black, black + 255, page.astype(np.float32))]
    low, high = np.where(low <= high, [low, high], own)
    pairs += [(old[low] * lit, new[low] * lit, old[high] * lit, new[high] * lit)]
    off = np.zeros(rows.shape, np.float32)
    off[mixed] = np.linalg.norm(pixels - was, axis=1)
    cover = 1 - off[mixed] / np.maximum(scipy.ndimage.maximum_filter(off, 3)[mixed], 90)
    best, least = pixels + cover[:, None] * (now - was), np.full(len(pixels), 30, np.float32)
    for first, first_new, second, second_new in pairs:
        way = second - first
        share = (((pixels - first) * way).sum(axis=1) / ((way * way).sum(axis=1) + 1e-3)).clip(
            0, 1
        )[:, None]
        miss = np.linalg.norm(pixels - first - share * way, axis=1)
        result = first_new + share * (second_new - first_new)
        result = np.where(share > 0.97, pixels + result - first - share * way, result)
        best, least = np.where((miss < least)[:, None], result, best), np.minimum(miss, least)
    rgb[field.near] = new[rows[field.near]] * light[field.near][:, None]
    # A pure grey beside a strong colour holds none of it: it is the rim of an outline.
    untouched = (np.ptp(pixels, axis=1) < 2) & (np.ptp(was, axis=1) > 40)
    rgb[mixed] = np.where(untouched[:, None], pixels, best)
