"""Tell which registered map a colorbar or a field is drawn in.

Distances between colours are in levels of 255.
"""

from functools import lru_cache

import matplotlib as mpl
import numpy as np

from .._base.types import Array, Floats
from .._catalog.tables import stored
from .colorbar import MOST_CLASSES, Colorbar
from .picture import GREY, distinct_colors, length, nearest, sample, saturation, transposed, ycc

ENTRIES = 256
MIDDLES = (np.arange(ENTRIES) + 0.5) / ENTRIES
"""The position of each entry of a table."""

BAR_MISFIT = 2.2, 0.9
"""A bar may differ from its map by the first number, plus the second times its noise."""
END_SHIFTS = np.array([0, -0.5, 0.5, -1, 1, -2, 2, -3, 3, -5, 5, -8, 8, -12, 12])
"""Pixels by which each end of a bar is moved to fit a map: an end may fade into the page."""
LARGEST_SHIFT, SHIFT_COST = 0.06, 0.03
"""As a share of the bar's length, and in levels for each pixel."""
LEAST_SPAN, LEAST_SPAN_OF_RAMP = 0.4, 0.85
"""Classes or a field name a map if they span this much of it, and a continuous bar this much."""
UNEVEN_STEPS = 0.2
"""Equal steps along a map may seem to differ by this share, since its flat spots blur them."""
PARTS, FEWEST_COLORS, RARE = 64, 7, 0.002
"""A field must use this many of a map's parts, each for more than this share of its pixels."""
WIDEST_GAP = 0.35
"""Of the span that it uses. The pure colours of a diagram lie on any rainbow, but far apart."""
LEAST_HUE_RANGE = 0.02
"""Radians by which a tenth of a field's hues must differ from the usual one."""
FIELD_MISFIT = 1.0, 0.05, 4.0
"""A field may differ from its map by a base, plus a share of its colours' spread, up to a limit."""
EXACT, FEWEST_EXACT, MOSTLY_EXACT = 1.5, 40, 0.7
"""A field may instead come this close to so many of a map's entries, with this share of it."""
FEWEST_HUES, LEAST_BEND = 8, 15
"""Those entries must have this many hues of 36, unlike inks that blend with black and white, and
stray this far from a straight line, unlike two inks that blend with each other."""


def tables() -> dict[str, Array]:
    """Return the bytes of each registered continuous map, under the first of its names."""
    return _tables(tuple(mpl.colormaps))[0]


@lru_cache(maxsize=1)
def _tables(names: tuple[str, ...]) -> tuple[dict[str, Array], Array]:
    """Return the tables by name, and all of them stacked in the space of `ycc`."""
    found: dict[bytes, tuple[str, Array]] = {}
    others = (name for name in names if not name.startswith("cet_"))
    for name in dict.fromkeys(["gray", *others, *(f"cet_{name}" for name in stored()), *names]):
        if name.endswith("_r") or name in ("flag", "prism") or name not in names:
            continue
        cmap = mpl.colormaps[name]
        if cmap.N > MOST_CLASSES:
            table = cmap(MIDDLES, bytes=True)[:, :3]
            if (table[::-1] // 2).tobytes() not in found:
                found.setdefault((table // 2).tobytes(), (name, table.astype(np.float32)))
    by_name = dict(found.values())
    return by_name, ycc(np.array(list(by_name.values())))


def fit_map(bar: Colorbar) -> tuple[str, Colorbar] | None:
    """Return the map that a continuous bar shows whole, and the bar with its ends fitted to it."""
    by_name, stack = _tables(tuple(mpl.colormaps))
    names = [*by_name, *(f"{name}_r" for name in by_name)]
    stack = np.concatenate([stack, stack[:, ::-1]])
    every = len(bar.colors) // ENTRIES + 1
    colors = ycc(bar.colors[::every])

    def misfit(maps: Array, positions: Floats) -> Array:
        entries = (positions[..., ::every] * ENTRIES).astype(int).clip(0, ENTRIES - 1)
        return np.asarray(length(maps.take(entries, axis=-2) - colors).mean(axis=-1))

    shifts = END_SHIFTS[np.abs(END_SHIFTS) < LARGEST_SHIFT * bar.length] / bar.length
    low, high = (grid.ravel() for grid in np.meshgrid(shifts, shifts))
    positions = (bar.positions - low[:, None]) / (1 + high - low)[:, None]
    costs, fits = SHIFT_COST * (np.abs(low) + np.abs(high)) * bar.length, []
    for index in np.argsort(misfit(stack, bar.positions), kind="stable")[:6]:
        errors = misfit(stack[index], positions) + costs
        fits.append((round(float(errors.min()), 1), int(index), int(errors.argmin())))
    error, index, best = min(fits)
    if error > _tolerance(bar):
        return None
    start, span = bar.ends[0], bar.ends[1] - bar.ends[0]
    ends = start + low[best] * span, start + (1 + high[best]) * span
    left, _, right, _ = bar.upright_box
    box = left, round(min(ends)), right, round(max(ends))
    fitted = bar._replace(box=box if bar.upright else transposed(box), ends=ends)
    return names[index], fitted._replace(positions=positions[best])


def map_along(bar: Colorbar, others: dict[str, Array]) -> str | None:
    """Name the map on which a bar's colours lie in order, though it be classed or stretched.

    `others` are more tables to try, by name. Of two maps that fit, the one used more fully wins.
    """
    palette, fits = bar.palette, []
    colors = ycc(palette[:: len(palette) // 64 + 1])
    least = LEAST_SPAN if bar.edges is not None else LEAST_SPAN_OF_RAMP
    for name, table in (tables() | others).items():
        entries, distances = nearest(colors, ycc(table))
        span, steps = np.ptp(entries) / ENTRIES, np.diff(entries)
        in_order = max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.85
        if in_order and distances.mean() < 0.7 * _tolerance(bar) and span > least:
            fits.append((distances.mean() - span, name if steps.sum() > 0 else f"{name}_r"))
    return min(fits)[1] if fits and len(colors) > 3 else None


def is_even_sample(bar: Colorbar) -> bool:
    """Tell whether a bar's classes are taken at equal steps along most of a registered map."""
    colors = ycc(bar.palette)
    apart = length(_tables(tuple(mpl.colormaps))[1][:, :, None] - colors)
    steps = np.diff(apart.argmin(axis=1))
    is_even = np.ptp(steps, axis=1) < UNEVEN_STEPS * np.abs(steps.mean(axis=1))
    is_wide = np.abs(steps.sum(axis=1)) > LEAST_SPAN * ENTRIES
    return bool((is_even & is_wide & (apart.min(axis=1).mean(axis=1) < _tolerance(bar))).any())


def _tolerance(bar: Colorbar) -> float:
    """Return how far a bar's colours may lie from those of its map."""
    return BAR_MISFIT[0] + BAR_MISFIT[1] * min(bar.noise, 3)


def name_of_field(pixels: Array, others: dict[str, Array] | None = None) -> str | None:
    """Name the map that most of some pixels lie on, if they span much of it.

    `others` are more tables to try, by name. Grey is never named, since a photograph is as grey
    as a map. Nor is one hue, since any colour gives that under shade or beside ink.
    """
    pixels = sample(pixels, 1000).astype(np.float32)
    colored = saturation(pixels) > GREY
    if colored.sum() < max(50, len(pixels) / 4):
        return None
    colors, fits = ycc(pixels[colored]), []
    hues = colors[:, 1:] / length(colors[:, 1:])[:, None]
    if np.percentile(length(hues - np.median(hues, axis=0)), 90) < LEAST_HUE_RANGE:
        return None
    for name, table in (tables() | (others or {})).items():
        entries, distances = nearest(colors, ycc(table))
        typical = float(np.sort(distances)[len(distances) * 7 // 10])
        if typical > FIELD_MISFIT[2]:
            continue
        near = distances < 3 * np.median(distances) + 1
        used = np.flatnonzero(np.bincount(entries[near] * PARTS // ENTRIES) > RARE * len(entries))
        if len(used) < FEWEST_COLORS or np.ptp(used) < LEAST_SPAN * PARTS:
            continue
        if np.diff(used).max() < WIDEST_GAP * np.ptp(used):
            allowed = FIELD_MISFIT[0] + FIELD_MISFIT[1] * length(colors[near].std(axis=0))
            fits.append((float(distances.clip(0, GREY).mean()), bool(typical < allowed), name))
    _, close, name = min(fits, default=(0, False, ""))
    return name if close else None


def name_of_peaks(pixels: Array, others: dict[str, Array]) -> str | None:
    """Name the map of a field that has one value nearly everywhere, as a spectrum may.

    A sample would miss its peaks, so each colour counts once. That makes stray colours count more,
    so the match must be exact, as it is in a PNG.
    """
    rgb, index = distinct_colors(pixels)
    shares = np.bincount(index) / len(pixels)
    commonest = np.argsort(-shares, kind="stable")[: 4 * ENTRIES]
    rgb, shares = rgb[commonest], shares[commonest]
    if len(rgb) < FEWEST_EXACT or saturation(rgb[0]) <= GREY:
        return None
    colors, fits = ycc(rgb), []
    for name, table in (tables() | others).items():
        table = ycc(table)
        if length(table - colors[0]).min() > EXACT:
            continue
        entries, distances = nearest(colors, table)
        used = np.unique(entries[distances < EXACT])
        if len(used) < FEWEST_EXACT or shares[distances < EXACT].sum() < MOSTLY_EXACT:
            continue
        if np.ptp(used) > LEAST_SPAN * ENTRIES and not _may_be_blends(table[used]):
            fits.append((-len(used), name))
    return min(fits)[1] if fits else None


def _may_be_blends(colors: Array) -> bool:
    """Tell whether colours, in the space of `ycc`, could be the soft edges of a few inks."""
    chroma = colors[length(colors[:, 1:]) > GREY, 1:]
    hues = np.unique(np.degrees(np.arctan2(*chroma.T)) // 10)
    spreads = np.linalg.svd(colors - colors.mean(axis=0), compute_uv=False) / np.sqrt(len(colors))
    return bool(len(hues) < FEWEST_HUES or spreads[1] < LEAST_BEND)
