"""Each colour map in a picture, with its bar and the areas that it colours."""

from typing import NamedTuple

import numpy as np
import scipy
from matplotlib.colors import Colormap, ListedColormap

from .._catalog.lookup import as_cmap, entries
from .._types import Array, Floats
from . import known
from .bars import Bar, find_bars, find_inset_bars
from .inversion import Inversion, invert
from .layout import Layout, grown, overlap, shapes
from .pictures import Box, Picture, within

_LINE = (np.arange(256) + 0.5) / 256
_SMALLEST = 24
_SHORTEST_BAR = 0.15  # of its plot
_MARGIN = np.array([-3, -3, 3, 3])


class Key(NamedTuple):
    """What tells colours from places on the map."""

    cmap: Colormap
    table: Array
    """In levels of 255: 256 entries, or one for each band."""
    name: str | None
    bar: Bar | None
    edges: Floats | None
    noise: float


class Reading(NamedTuple):
    """A key, and the boxes that it explains."""

    key: Key
    fields: dict[Box, Inversion]

    @property
    def size(self) -> int:
        """The number of pixels that have a value."""
        return sum(int(field.known.sum()) for field in self.fields.values())


def key_of_map(cmap: Colormap, name: str | None, bar: Bar | None = None) -> Key:
    """Return the key of a map that is known."""
    if bar and bar.edges is not None:
        return key_of_bar(bar, name)
    if cmap.N <= 40:
        table = (entries(cmap)[:, :3] * 255).astype(np.float32)
        return Key(cmap, table, name, bar, np.linspace(0, 1, cmap.N + 1), 0.5)
    return Key(cmap, cmap(_LINE, bytes=True)[:, :3].astype(np.float32), name, bar, None, 0.0)


def key_of_bar(bar: Bar, name: str | None = None) -> Key:
    """Return the key of a bar: the exact map if it is known, and else the bar's own colours."""
    name, bar = (name, bar) if name else known.name_of_bar(bar) or (None, bar)
    if bar.edges is not None:
        table = bar.band_colors()
    elif name:
        return key_of_map(as_cmap(name), name, bar)
    else:
        colors = scipy.ndimage.gaussian_filter1d(
            bar.colors, 0.3 + min(bar.noise, 1.2), axis=0, mode="nearest"
        )
        reach = min(8, len(colors) - 1)
        places = np.r_[0, bar.places, 1]
        ends = [
            colors[end]
            + (colors[end] - colors[inner])
            * abs(bar.places[end] - at)
            / abs(bar.places[end] - bar.places[inner])
            for end, inner, at in [(0, reach, 0), (-1, -1 - reach, 1)]
        ]
        colors = np.vstack([ends[0], colors, ends[1]]).clip(0, 255)
        table = np.transpose([np.interp(_LINE, places, channel) for channel in colors.T])
    cmap = ListedColormap(table / 255, name or "recovered")
    return Key(cmap, table.astype(np.float32), name, bar, bar.edges, 0.5 + min(bar.noise, 2))


def areas_of(layout: Layout, bars: list[Bar]) -> dict[Box, Array]:
    """Return each shape that may be a plot, with the pixels that belong to it."""
    found = shapes(layout.enclosed, _SMALLEST)
    height, width = layout.enclosed.shape
    if not found or not layout.enclosed.size > 1.02 * layout.enclosed.sum():
        found = [((0, 0, width, height), np.ones((height, width), bool))]
    largest, areas = max(mask.sum() for _, mask in found), {}
    for box, mask in found:
        if (
            min(mask.shape) < _SMALLEST / 2
            or mask.sum() < largest / 100
            or any(overlap(box, bar.outer) > 0.6 for bar in bars)
        ):
            continue
        # A field with no frame has notches where it has the page's colour.
        sides = [mask[1], mask[-2], mask[:, 1], mask[:, -2]]
        mask = mask | (np.mean([side.mean() for side in sides]) > 0.6 and mask.mean() > 0.8)
        for bar in bars:
            left, top, right, bottom = (np.subtract(bar.outer, box[:2] * 2) + _MARGIN).clip(0)
            mask[top:bottom, left:right] = False
        areas[box] = mask
    return areas


def read(
    picture: Picture, layout: Layout, key: Key, areas: dict[Box, Array], sure: bool = False
) -> Reading:
    """Invert those areas that have the key's colours; if `sure`, all."""
    fields = {}
    for box, area in areas.items():
        rgb, area = picture.rgb[within(box)], area & ~_frame(picture.rgb[within(box)], area)
        if picture.alpha is not None:
            area &= picture.alpha[within(box)] == 255
        field = invert(rgb, area, key.table, layout.page, key.edges is not None, key.noise)
        solid = area & layout.solid[within(box)]
        colored = solid & (rgb.max(axis=-1) - rgb.min(axis=-1) > 15)
        telling = colored if np.ptp(key.table, axis=1).max() > 20 else solid
        if sure or (field.near & telling).sum() > max(0.4 * telling.sum(), 50):
            fields[box] = field
    return Reading(key, fields)


def readings(
    picture: Picture, layout: Layout, given: dict[Box, Array] | None = None, by_bars: bool = True
) -> list[Reading]:
    """Return the reading of each bar and of each known map with no bar, largest first."""
    bars = find_bars(picture.rgb, layout)
    found = _by_bars(picture, layout, bars, given) if by_bars else []
    if by_bars and not found:
        insets = find_inset_bars(picture.rgb, layout)
        found = _by_bars(
            picture, layout, [b for b in insets if known.name_of_bar(b) and b.edges is None], given
        )
    bars += [reading.key.bar for reading in found if reading.key.bar]
    left = {
        box: area
        for box, area in (given or areas_of(layout, bars)).items()
        if not any(box in reading.fields for reading in found)
    }
    groups = [left] if given or not found else []
    for areas in [*groups, *({box: left[box]} for box in list(left)[:12])]:
        areas = {box: area for box, area in areas.items() if box in left}
        pixels = [
            picture.rgb[within(b)][area & layout.solid[within(b)]] for b, area in areas.items()
        ]
        if pixels and (name := known.name_of_field(np.concatenate(pixels))):
            reading = read(picture, layout, key_of_map(as_cmap(name), name), areas)
            found += [reading] if reading.fields else []
            left = {box: area for box, area in left.items() if box not in reading.fields}
    return sorted(found, key=lambda reading: (reading.key.bar is None, -reading.size))


def own_areas(areas: dict[Box, Array], bar: Bar, bars: list[Bar]) -> dict[Box, Array]:
    """Return the areas to which no other bar is nearer."""
    others = [other for other in bars if overlap(other.box, bar.box) < 0.3]
    return {
        box: area
        for box, area in areas.items()
        if all(_remoteness(box, bar) <= _remoteness(box, other) for other in others)
    }


def _by_bars(
    picture: Picture, layout: Layout, bars: list[Bar], given: dict[Box, Array] | None
) -> list[Reading]:
    keys = [key_of_bar(bar) for bar in bars[:24]]
    found = [Reading(key, {}) for key in keys]
    for box, area in (given or areas_of(layout, bars) if bars else {}).items():
        # The nearest bar that has an area's colours is its own.
        for reading in sorted(found, key=lambda r: _remoteness(box, r.key.bar))[:4]:
            bar = reading.key.bar
            assert bar is not None
            if bar.length < _SHORTEST_BAR * min(area.shape):
                continue
            if fields := read(picture, layout, reading.key, {box: area}).fields:
                reading.fields.update(fields)
                break
    return [reading for reading in found if reading.fields]


def _remoteness(box: Box, bar: Bar | None) -> float:
    """Return the gap to a bar. Bars mostly stand to the right of their plot, or under it."""
    assert bar is not None
    after = np.maximum(np.subtract(bar.box[:2], box[2:]), 0)
    before = np.maximum(np.subtract(box[:2], bar.box[2:]), 0)
    across = 0 if bar.upright else 1
    size = box[2 + across] - box[across]
    return float(
        after[across]
        + 2 * before[across]
        + (size if before[across] else 0)
        + 4 * (after + before)[1 - across]
    )


def _frame(rgb: Array, area: Array) -> Array:
    """Return the rim of an area, as deep as it is mostly grey ink."""
    grey = (rgb.max(axis=-1) - rgb.min(axis=-1) < 40) & (rgb[..., 1] < 240)
    outside, frame = np.pad(~area, 1, constant_values=True), np.zeros_like(area)
    for depth in range(6):
        outside = grown(outside)
        ring = outside[1:-1, 1:-1] & area & ~frame
        if not ring.any() or (depth and (grey & (rgb[..., 1] < 110))[ring].mean() < 0.6):
            break
        frame |= ring if grey[ring].mean() > 0.6 else False
    return frame
