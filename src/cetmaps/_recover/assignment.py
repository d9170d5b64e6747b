"""The last stage of the search: tie each region of a picture to the colorbar that explains it.

Distances between colours are in levels of 255.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from .._base.types import Array
from .colorbar import Colorbar
from .evidence import doubts, find_colorbars
from .known import RARE, name_of_field, name_of_peaks
from .lighting import PLAIN, SHADED, TINTED
from .picture import (
    GREY,
    Box,
    Picture,
    distinct_colors,
    length,
    opened,
    overlap,
    padded,
    sample,
    saturation,
    within,
    ycc,
)
from .regions import BAR_MARGIN, STROKE, Region, find_regions, page_color, region_in, smooth_pixels
from .scale import UNREGISTERED, Scale, scale_of_bar, scale_of_name

MOST_BARS, MOST_REGIONS = 64, 400
SAMPLE = 1200
"""Pixels of a region that are compared with each scale."""
PEAKS_SAMPLE = 240_000
"""Pixels that are searched for the rare colours of a field's peaks."""
FEWEST_PIXELS = 30
MODELS = [PLAIN, SHADED, TINTED]
ON_MAP = {PLAIN: 7, SHADED: 4, TINTED: 2.5}
"""How near to a map a colour must be. A freer model explains more by chance, so it gets less."""
EXPLAINED = {PLAIN: 0.35, SHADED: 0.6, TINTED: 0.75}
"""The share of a region's coloured pixels that a scale must explain."""
NEARLY_BEST = 0.85
"""Among the bars that explain this much of what the best one does, the nearest is chosen."""
WHOLE_MAP = 0.95
"""A second bar of a map shows at least this share of it."""
LAST_RESORT = 0.1
"""A bar that has no panel takes the region that it explains best, if that is this share."""
VARIED = 5
"""A region that uses fewer of a map's 32 parts may be a chart in fixed colours,"""
MOSTLY_FILLED = 0.5
"""unless this share of it is filled."""
LEAST_COLORED = 0.2
"""A region that is not filled is sparse if less than this share of its ink is of the map."""
MINOR, LINE_PLOT = 0.25, 0.05
"""A minor region has less than this share of a panel's ink, and a line plot's is less filled."""
SHADES, SHADE_SIZE, SHADE_STEP = 5, 10, 40
"""A region may hold a map if it has this many fill colours of this size, each this near another."""
HUES, MANY_HUES, RARE_HUE = 36, 0.42, 0.005
"""It may also if it has this share of all hues, each in more than this share of its colours."""
MANY_COLORS = 100
"""So may a region that is filled with colour, if this many of its colours differ by SHADE_SIZE."""
NOTABLE = 0.1
"""Beside a panel, a region of less than this share of its size is not worth reporting."""


class Mapped(NamedTuple):
    """One colour scale, and the panels that are drawn in it."""

    scale: Scale
    panels: list[Region]

    @property
    def size(self) -> int:
        """The number of pixels in its panels."""
        return sum(int(panel.mask.sum()) for panel in self.panels)


class Analysis(NamedTuple):
    """All that is found in a picture."""

    picture: Picture
    page: Array
    """The colour of the ground."""
    maps: list[Mapped]
    """Those with a bar in reading order, then those with none."""
    unexplained: list[Box]
    """Regions that may hold colour-mapped data, and bars, that could not be tied to each other."""
    is_guided: bool = False
    """The caller gave the map or its bar."""


def analyze(picture: Picture, boxes: list[Box] | None = None, use_bars: bool = True) -> Analysis:
    """Find the colorbars and panels of a picture. `boxes` are panels that the caller gives."""
    scales = [scale_of_bar(bar) for bar in find_colorbars(picture)[:MOST_BARS]]
    page, regions = segment(picture, scales, boxes)
    maps = assign(picture, scales if use_bars else [], regions)
    true = [m.scale for m in maps if not any(_is_data(picture, m, other) for other in maps)]
    if len(true) < len(maps):
        scales = true
        page, regions = segment(picture, scales, boxes)
        maps = assign(picture, scales, regions)
    unused = []
    if not any(mapped.panels for mapped in maps):
        # A plot whose data varies one way only looks like a bar. So a bar that explains nothing
        # is kept only if it is beyond doubt, and if there is something that it might explain.
        is_lone = not any(_may_hold_a_map(picture, region) for region in regions)
        bars = [mapped.scale.bar for mapped in maps if mapped.scale.bar]
        if is_lone or any(doubts(picture, bar) for bar in bars):
            maps, unused = [], [bar.box for bar in bars]
    taken = {panel.box for mapped in maps for panel in mapped.panels}
    rest = [region for region in regions if region.box not in taken]
    least = NOTABLE * max((p.mask.sum() for mapped in maps for p in mapped.panels), default=0)
    rest = [region for region in rest if region.filled.sum() >= least]
    named, rest = _name_without_bars(picture, rest)
    unexplained = [region.box for region in rest if _may_hold_a_map(picture, region)]
    return Analysis(picture, page, maps + named, unexplained + unused)


def _is_data(picture: Picture, strip: Mapped, other: Mapped) -> bool:
    """Tell whether a supposed bar is a streak in a panel, in a part of a better bar's map."""
    bar, better, table = strip.scale.bar, other.scale.bar, other.scale.table
    assert bar is not None and better is not None
    entries, distances, _ = PLAIN.match(strip.scale.table, table)
    shown = entries[distances < ON_MAP[PLAIN]]
    if len(shown) <= len(entries) / 2 or np.ptp(shown) >= WHOLE_MAP * (len(table) - 1):
        return False
    if strip.panels and len(doubts(picture, bar)) <= len(doubts(picture, better)):
        return False
    box = padded(bar.box, 2 * BAR_MARGIN, picture.rgb.shape)
    return any(overlap(box, panel.box) for panel in strip.panels + other.panels)


def segment(
    picture: Picture, scales: list[Scale], boxes: list[Box] | None
) -> tuple[Array, list[Region]]:
    """Return the page's colour, and the regions in `boxes` or else those that are found."""
    page = page_color(picture, scales)
    if boxes is None:
        return page, find_regions(picture, page, scales)[:MOST_REGIONS]
    return page, [region_in(picture, page, box, scales) for box in boxes]


class _Fit(NamedTuple):
    """How well one scale explains one region."""

    share: float
    convincing: bool
    freedom: int = 0
    """The place in MODELS of the lighting that it needs."""
    sparse: bool = False
    """The region is mostly lines or text, and little of its ink is plainly of the map."""


def assign(picture: Picture, scales: list[Scale], regions: list[Region]) -> list[Mapped]:
    """Give each region to the nearest of the scales that explain it."""
    if not scales:
        return []
    samples = [_samples(picture, region) for region in regions]
    fits = [[_fit(r, s, scale) for scale in scales] for r, s in zip(regions, samples, strict=True)]
    options = []
    for row in fits:
        best = max((fit.share for fit in row if fit.convincing), default=1)
        options.append(
            [i for i, f in enumerate(row) if f.convincing and f.share >= NEARLY_BEST * best]
        )
    owners = _nearest_bars(scales, regions, options)
    for index in range(len(scales)):
        held = [number for number, owner in enumerate(owners) if owner == index]
        held.sort(key=lambda number: -regions[number].inked.sum())
        for number in held[1:]:
            if _is_stray(
                regions[number], fits[number][index], regions[held[0]], fits[held[0]][index]
            ):
                freedom = fits[number][index].freedom
                plain = (
                    f.convincing and not f.sparse and f.freedom < freedom for f in fits[number]
                )
                others = [other for other, is_plain in enumerate(plain) if is_plain]
                owners[number] = _nearest_bars(scales, [regions[number]], [others])[0]
    maps = [
        Mapped(scale, [r for r, owner in zip(regions, owners, strict=True) if owner == index])
        for index, scale in enumerate(scales)
    ]
    for index, mapped in enumerate(maps):
        if mapped.panels:
            continue
        for number in sorted(range(len(regions)), key=lambda number: -regions[number].inked.sum()):
            region, owner = regions[number], owners[number]
            if fits[number][index].share < LAST_RESORT:
                continue
            if owner is None:
                mapped.panels.append(region)
                owners[number] = index
                break
            if _split(picture, region, maps[owner], mapped):
                break
    return maps


def _is_stray(region: Region, fit: _Fit, main: Region, main_fit: _Fit) -> bool:
    """Tell whether a region fits a scale by chance, judging by the scale's main panel.

    With its lighting undone, any colour is on a rainbow: that of a logo, of the arrows of an axis
    symbol, of the rims of letters, or of a line plot.
    """
    if region.inked.sum() < MINOR * main.inked.sum():
        return fit.sparse or fit.freedom > main_fit.freedom
    is_line_plot = region.filled.sum() < LINE_PLOT * region.inked.sum()
    return bool(is_line_plot and fit.sparse and not main_fit.sparse)


class _Samples(NamedTuple):
    """Some pixels of a region."""

    colored: Array
    filled: Array
    colored_share: float
    """Of its ink."""


def _samples(picture: Picture, region: Region) -> _Samples:
    """Return samples of a region's coloured pixels, and of its filled ones."""
    rgb = picture.rgb[within(region.box)]
    inked, filled = (
        rgb[np.divmod(sample(np.flatnonzero(mask), count), mask.shape[1])].astype(np.float32)
        for mask, count in ((region.inked, 20 * SAMPLE), (region.filled, SAMPLE))
    )
    colored = inked[saturation(inked) > 2 * GREY]
    return _Samples(sample(colored, SAMPLE), filled, len(colored) / max(len(inked), 1))


def _fit(region: Region, samples: _Samples, scale: Scale) -> _Fit:
    """Measure how much of a region a scale explains, under the simplest lighting that does."""
    colored, filled, colored_share = samples
    models = MODELS
    fill = region.filled.sum() / max(region.mask.sum(), 1)
    # Grey is weak evidence, since text and frames are grey too. It counts in solid shapes only.
    if saturation(scale.table).max() <= 2 * GREY or len(colored) < FEWEST_PIXELS:
        if fill < MOSTLY_FILLED / 4 or len(filled) < SAMPLE / 2:
            return _Fit(0, False)
        colored, models = filled, [PLAIN]
    best = 0.0
    for freedom, model in enumerate(models):
        entries, distances, _ = model.match(colored, scale.colors)
        on_map = distances < ON_MAP[model] + scale.noise
        share = float(on_map.mean())
        parts = np.bincount(entries[on_map] * 32 // len(scale.colors)) > RARE * len(colored)
        varied = parts.sum() >= min(VARIED, len(scale.table) // 2)
        solid = model is PLAIN and fill > MOSTLY_FILLED and len(filled) == SAMPLE
        if share > EXPLAINED[model] and (varied or (solid and len(colored) > len(filled) / 4)):
            # The penalty lets a bar that needs no lighting win over one that does.
            is_plain = model is PLAIN and share * colored_share > LEAST_COLORED
            sparse = fill < MOSTLY_FILLED and not is_plain
            return _Fit(share * NEARLY_BEST ** (2 * freedom), True, freedom, bool(sparse))
        best = max(best, share * EXPLAINED[PLAIN] / EXPLAINED[model])
    return _Fit(best, False)


def _nearest_bars(
    scales: list[Scale], regions: list[Region], options: list[list[int]]
) -> list[int | None]:
    """Choose a bar for each region among its options.

    A bar between two panels belongs to one of them by a convention that holds for the whole
    figure. That convention is chosen which leaves the fewest bars with no panel.
    """
    choices = []
    for on_right, below in product([True, False], repeat=2):
        owners: list[int | None] = []
        for region, indices in zip(regions, options, strict=True):
            gaps = {i: _remoteness(region.box, scales[i].bar, on_right, below) for i in indices}
            owners.append(min(gaps, key=gaps.__getitem__, default=None))
        choices.append(owners)
    return max(choices, key=lambda owners: len(set(owners)))


def _remoteness(box: Box, bar: Colorbar | None, on_right: bool, below: bool) -> float:
    """Return the gap from a panel to a bar. The wrong side and a slip along the bar cost more."""
    if bar is None:
        return 0
    after = np.maximum(np.subtract(bar.box[:2], box[2:]), 0)
    before = np.maximum(np.subtract(box[:2], bar.box[2:]), 0)
    across = 0 if bar.upright else 1
    usual, unusual = after[across], before[across]
    if not (on_right if bar.upright else below):
        usual, unusual = unusual, usual
    if unusual:
        unusual = 2 * unusual + box[2 + across] - box[across]
    off_center = abs(sum(box[1 - across :: 2]) - sum(bar.box[1 - across :: 2])) / 2
    return float(usual + unusual + 4 * (after + before)[1 - across] + off_center / 10)


def _split(picture: Picture, region: Region, owner: Mapped, other: Mapped) -> bool:
    """Move to `other` the part of a region that only it explains, as where two plots touch."""
    held = [index for index, panel in enumerate(owner.panels) if panel.box == region.box]
    if not held:
        return False
    region = owner.panels[held[0]]
    pixels = picture.rgb[within(region.box)][region.mask].astype(np.float32)
    ours, theirs = (PLAIN.match(pixels, mapped.scale.colors)[1] for mapped in (other, owner))
    part = np.zeros_like(region.mask)
    part[region.mask] = ours + ON_MAP[PLAIN] < theirs
    part[region.mask] &= ours < 2 * ON_MAP[PLAIN]
    if opened(part, STROKE).sum() < region.mask.sum() / 100:
        return False
    other.panels.append(Region(region.box, *(mask & part for mask in region[1:])))
    owner.panels[held[0]] = Region(region.box, *(mask & ~part for mask in region[1:]))
    return True


def _name_without_bars(
    picture: Picture, regions: list[Region]
) -> tuple[list[Mapped], list[Region]]:
    """Return the known maps that fill some of the regions, and the other regions."""
    named: dict[str, Mapped] = {}
    rest = []
    for number, region in enumerate(regions):
        name, pixels = None, smooth_pixels(picture, region, SAMPLE)
        if len(pixels) > SAMPLE / 3:
            samples = _samples(picture, region)
            known = (n for n, m in named.items() if _fit(region, samples, m.scale).share > 0.9)
            name = next(known, None)
            if name is None and number < 8:  # the search of all maps is slow
                name = name_of_field(pixels, UNREGISTERED) or name_of_peaks(
                    _many_pixels(picture, region.box, region.mask), UNREGISTERED
                )
        if name is None:
            rest.append(region)
        else:
            named.setdefault(name, Mapped(scale_of_name(name), [])).panels.append(region)
    return list(named.values()), rest


def _may_hold_a_map(picture: Picture, region: Region) -> bool:
    """Tell whether a region has many hues or graded fills, as a field or a photograph does."""
    colored, _, colored_share = _samples(picture, region)
    hues = np.histogram(np.arctan2(*ycc(colored)[:, 1:].T), HUES, (-np.pi, np.pi))[0]
    if len(colored) == SAMPLE and np.mean(hues > RARE_HUE * SAMPLE) > MANY_HUES:
        return True
    pixels = smooth_pixels(picture, region, 2 * SAMPLE)
    if len(pixels) < SAMPLE / 4:  # it has only thin marks
        return False
    cells, counts = np.unique(ycc(pixels) // SHADE_SIZE, axis=0, return_counts=True)
    shades = cells[counts > RARE * len(pixels)] * SHADE_SIZE
    if region.filled.mean() > MOSTLY_FILLED:
        is_colored = colored_share >= MOSTLY_FILLED
        return len(shades) >= SHADES or (is_colored and _has_peaks(picture, region))
    graded = (length(shades[:, None] - shades) < SHADE_STEP).sum(axis=1) > 1
    return bool(graded.sum() >= SHADES)


def _has_peaks(picture: Picture, region: Region) -> bool:
    """Tell whether a region has many colours, counting those too thin to be smooth."""
    colors, _ = distinct_colors(_many_pixels(picture, region.box, region.inked))
    return len(np.unique(ycc(colors) // SHADE_SIZE, axis=0)) >= MANY_COLORS


def _many_pixels(picture: Picture, box: Box, mask: Array) -> Array:
    """Return enough pixels of a mask to include its rare colours."""
    return sample(picture.graphics[within(box)][mask], PEAKS_SAMPLE)
