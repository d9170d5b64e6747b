"""How a field's colours may differ from those of its map: not at all, by shade, or by tint.

Light that is the same all over a panel is measured first, and applied to the map's colours. For
the rest, each model maps colours into a space where its own effect is undone, and returns the gain
by which that enlarges noise. Distances between colours are in levels of 255.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from .._base.types import Array
from .colorbar import MOST_CLASSES
from .picture import GREY, distinct_colors, length, nearest, sample, saturation, ycc

PLAIN_MISFIT = 3
"""Up to this typical distance from its map, a field is taken as it is. JPEG gives 1 to 3."""
SHADED_GAIN, TINTED_GAIN = 0.35, 0.2
"""Another model is chosen if it leaves no more than this share of the plain one's distance."""
EVEN_GAINS, EVEN_VEILS = np.linspace(0.4, 1, 21), np.linspace(0.25, 1, 4)
"""Where the search for an even light starts. A veil is a share of what the gain leaves of white."""
OFF_MAP = 10
"""In that search, a colour that is farther from the map counts as no worse: it is ink or land."""
EVEN_MISFIT, EVEN_SHARE = 0.6, 0.7
"""An even light must cut the misfit to the first share, and explain the second of the colours."""
COLOR_CAST = 0.1
"""The gains of the three channels differ by no more than this. ParaView's differ by 0.04."""
WELL_LIT = 80
"""Under uneven light, this percentile of a panel's pixels is given the colours of the bar."""
FEWEST_ENTRIES = 4
"""They must be this many of the map's, since some light would explain any two or three."""


class Lighting(NamedTuple):
    """One model."""

    undo: Callable[[Array], tuple[Array, Array]]
    doubt: float
    """The least error of a colour under this model."""

    def match(self, colors: Array, table: Array) -> tuple[Array, Array, Array]:
        """Return each colour's nearest entry of a table, its distance, and the gain."""
        undone, gain = self.undo(colors)
        entries, distances = nearest(undone, self.undo(table)[0])
        return entries, distances / gain, gain


def _unchanged(rgb: Array) -> tuple[Array, Array]:
    """Undo nothing."""
    return ycc(rgb), np.ones(len(rgb), np.float32)


def _same_brightness(rgb: Array) -> tuple[Array, Array]:
    """Undo a multiplication, by scaling all colours to the length of a typical one."""
    gain = 300 / np.maximum(length(rgb), 1)
    return ycc(rgb * gain[:, None]), gain


def _hue_alone(rgb: Array) -> tuple[Array, Array]:
    """Undo any mixing with black and white, by scaling all chroma to a typical one."""
    chroma = ycc(rgb) * np.array([0, 1, 1], np.float32)
    gain = 50 / np.maximum(length(chroma), 0.5)
    return chroma * gain[:, None], gain


PLAIN = Lighting(_unchanged, 0.8)
SHADED = Lighting(_same_brightness, 1.5)
"""Under relief shading or the lights of a 3-D view."""
TINTED = Lighting(_hue_alone, 4)
"""Under highlights, partly transparent, or in marks so thin that they mix with the page."""


def evenly_lit(pixels: Array, table: Array) -> Array:
    """Return a table as it looks among some pixels, if one light falls on all of them.

    A flat slice in a 3-D view is darker than its bar, by a gain that differs a little between the
    channels. A highlight, or a partly transparent field, adds a veil of white.
    """
    colors, index = distinct_colors(pixels[saturation(pixels) > GREY])
    # A plateau alone fits many lights, so it counts for less than its area.
    chosen = sample(np.repeat(np.arange(len(colors)), np.sqrt(np.bincount(index)).astype(int)), 400)
    if len(colors) < FEWEST_ENTRIES:
        return table
    colors, seen = colors[chosen], ycc(colors[chosen])

    def misfit(lit: Array) -> float:
        return float(nearest(seen, ycc(lit))[1].clip(0, OFF_MAP).mean())

    if (plain := misfit(table)) < PLAIN_MISFIT / 2:
        return table
    # A map with few bends fits many lights, so a veil must explain more than a gain alone does.
    dimmed = min((gain * table for gain in EVEN_GAINS), key=misfit)
    veiled = min(
        (g * table + 255 * (1 - g) * v for g in EVEN_GAINS for v in EVEN_VEILS), key=misfit
    )
    terms = np.concatenate([table[..., None] * np.eye(3), np.ones((len(table), 3, 1))], axis=2)
    dimmed, veiled = _refined(dimmed, terms[..., :3], colors), _refined(veiled, terms, colors)
    lit = veiled if misfit(veiled) < EVEN_MISFIT * misfit(dimmed) else dimmed
    entries, distances = nearest(seen, ycc(lit))
    explained = entries[distances < OFF_MAP / 2]
    parts = len(np.unique(explained * 32 // len(table)))
    varies = np.ptp(table, axis=0) > GREY
    gains = np.ptp(lit, axis=0)[varies] / np.ptp(table, axis=0)[varies]
    if not len(gains) or np.ptp(gains) > COLOR_CAST:
        return table
    if len(explained) < EVEN_SHARE * len(colors) or parts < FEWEST_ENTRIES:
        return table
    return lit.astype(np.float32) if misfit(lit) < EVEN_MISFIT * plain else table


def _refined(table: Array, terms: Array, colors: Array) -> Array:
    """Add to a table the sum of some terms that brings it nearest to some colours.

    This is the iterative closest point method. Only distances across the map's path count in full,
    since one along it only means another value.
    """
    along = np.gradient(table, axis=0) if len(table) > MOST_CLASSES else np.zeros_like(table)
    along = scipy.ndimage.uniform_filter1d(along, 9, axis=0)
    along /= length(along)[:, None] + 1e-6
    across = np.eye(3) - 0.95 * along[:, :, None] * along[:, None]
    for slack in np.geomspace(2 * OFF_MAP, 1, 8):
        entries, distances = nearest(ycc(colors), ycc(table))
        near = distances <= 2 * np.median(distances) + slack
        weights, misses = across[entries[near]], (colors - table[entries])[near, :, None]
        rows = (weights @ terms[entries[near]]).reshape(-1, terms.shape[2])
        table = table + terms @ np.linalg.lstsq(rows, (weights @ misses).ravel(), rcond=None)[0]
    return table


def in_full_light(colors: Array, pixels: Array, unlit: Array) -> Array:
    """Take from some colours the dimness and the veil that nearly all of a panel's pixels share.

    `unlit` are the colours of those pixels on the bar. What varies between them is kept, as shape.
    """
    pixels, unlit = np.moveaxis(sample(np.stack([pixels, unlit], axis=1), 3000), 1, 0)
    vivid = saturation(unlit) > 4 * GREY
    if vivid.sum() <= len(vivid) / 2:
        return colors
    gains = saturation(pixels[vivid]) / saturation(unlit[vivid])
    veils = pixels[vivid].min(axis=1) - gains * unlit[vivid].min(axis=1)
    veil = np.percentile(veils, 100 - WELL_LIT).clip(0, 128)
    colors = (colors - veil).clip(0) * 255 / (255 - veil)
    gain = (np.percentile(gains, WELL_LIT) * 255 / (255 - veil)).clip(EVEN_GAINS[0], 1)
    return np.asarray(colors / np.maximum(gain, colors.max(axis=1, keepdims=True) / 255))


def choose_lighting(pixels: Array, table: Array) -> tuple[Lighting, float]:
    """Return the simplest model that explains some pixels, and their typical distance from it."""
    pixels = sample(pixels, 3000).astype(np.float32)
    if not len(pixels):
        return PLAIN, 0.0
    colored = saturation(pixels) > GREY
    if colored.mean() < 0.1 or saturation(table).max() <= GREY:
        return PLAIN, min(float(np.median(PLAIN.match(pixels, table)[1])), 2 * PLAIN_MISFIT)
    plain, shaded, tinted = (
        model.match(pixels[colored], table)[1] for model in (PLAIN, SHADED, TINTED)
    )
    exact = plain < PLAIN_MISFIT / 2
    typical = float(np.median(plain))
    if typical <= PLAIN_MISFIT:
        return PLAIN, typical
    if np.median(shaded) < min(SHADED_GAIN * typical, PLAIN_MISFIT):
        return SHADED, float(np.median(shaded))
    if exact.mean() > 0.25:  # the rest is something else, such as land
        return PLAIN, float(np.median(plain[plain < 2 * PLAIN_MISFIT]))
    # In a map that fades into white or grey, a tint cannot be told from another value.
    is_vivid = not ((saturation(table) <= GREY) & (table.min(axis=1) > 127)).any()
    if is_vivid and typical > 2 * PLAIN_MISFIT and np.median(tinted) < TINTED_GAIN * typical:
        return TINTED, float(np.median(tinted))
    return PLAIN, min(typical, 2 * PLAIN_MISFIT)
