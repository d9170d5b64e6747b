"""Tell a map's kind and family from its colours, and pick a sound map to replace it.

Names are never used, because a map that was read from a file or from a picture has none. The limits
on chroma and hue here were set to sort the maps of matplotlib, cmocean, cmcrameri and GMT as their
makers do.
"""

from typing import Literal, NamedTuple

import numpy as np
from matplotlib.colors import Colormap

from .._base.types import Floats
from .._design.profile import (
    ENTRIES,
    FEW_ENTRIES,
    is_closed,
    pad,
    resample,
    turning_points,
    unround,
)
from ..color import cie76, lab_to_lch, srgb_to_lab
from .lookup import entries
from .tables import registered, stored

ISOLUMINANT = 10.0
"""A map whose lightness spans less than this is judged by CIE76, not by lightness."""

JUMP = 5.0
"""A step of more than this CIE76, and three times its neighbours', makes a false edge."""

Kind = Literal["linear", "diverging", "rainbow", "cyclic", "isoluminant", "categorical"]

Family = Literal["linear", "diverging", "rainbow", "cyclic", "isoluminant", "terrain", "hinged"]
"""What a map is for. A terrain map shows heights on land, and a hinged one sea and land."""

_RAINBOW_HUES = 180  # degrees; "jet" and "turbo" cover over 240, "ocean" and "cool" at most 150


class Curve(NamedTuple):
    """A map at 256 entries, free of 8-bit rounding."""

    kind: Kind
    rgb: Floats
    lab: Floats
    classes: int
    """The number of separate colours, if the map is a few of them; else 0."""

    @property
    def cyclic(self) -> bool:
        """Whether the curve is closed."""
        return self.kind == "cyclic"

    @property
    def level(self) -> bool:
        """Whether the curve has next to no lightness contrast."""
        return bool(np.ptp(self.lab[:, 0]) < ISOLUMINANT)

    @property
    def reversals(self) -> list[int]:
        """The entries at which lightness turns."""
        margin = ENTRIES // 2 if self.cyclic else 0
        turns = turning_points(pad(self.lab[:, 0], margin, self.cyclic))
        return [turn - margin for turn in turns if 0 <= turn - margin < ENTRIES]


def trace(cmap: Colormap) -> Curve:
    """Return the curve of any map."""
    rgb = _without_repeats(entries(cmap)[:, :3])
    lab = srgb_to_lab(rgb)
    classes = len(rgb) if len(rgb) < FEW_ENTRIES else 0
    if _is_unordered(lab):
        rgb = rgb[np.arange(ENTRIES) * len(rgb) // ENTRIES]
        return Curve("categorical", rgb, srgb_to_lab(rgb), len(lab))
    closed = is_closed(lab)
    rgb = unround(rgb, closed)
    if closed:
        rgb = resample(np.vstack([rgb, rgb[:1]]), None, ENTRIES + 1)[:-1]
    else:
        rgb = resample(rgb, None, ENTRIES)
    lab = srgb_to_lab(rgb)
    return Curve("cyclic" if closed else _open_kind(lab), rgb, lab, classes)


def _without_repeats(rgb: Floats) -> Floats:
    """Return the classes of a table that is a few equal runs of one colour each."""
    starts = np.flatnonzero(np.r_[True, np.diff(rgb, axis=0).any(axis=1)])
    widths = np.diff(np.r_[starts, len(rgb)])
    return rgb[starts] if len(starts) < FEW_ENTRIES and np.ptp(widths) <= 2 else rgb


def _is_unordered(lab: Floats) -> bool:
    """Tell whether colours lie far apart, and each next one lies in quite another direction."""
    if len(lab) < 3:
        return len(lab) < 2
    steps = np.diff(lab, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    cosines = (steps[:-1] * steps[1:]).sum(axis=1) / np.maximum(lengths[:-1] * lengths[1:], 1e-9)
    turns = np.degrees(np.arccos(cosines.clip(-1, 1)))
    in_groups = len(lab) < FEW_ENTRIES and (turns > 110).sum() >= 4  # shades of several hues
    # A few colours turn sharply even when they are in order.
    orderly = len(lab) < 6 and _open_kind(lab) != "rainbow"
    return bool(np.median(lengths) > JUMP and (turns.mean() > 65 or in_groups) and not orderly)


def _open_kind(lab: Floats) -> Kind:
    """Return the kind of a map whose colours are in order, and whose ends do not meet."""
    lab = resample(lab, None, ENTRIES)
    lightness, chroma, _ = lab_to_lch(lab).T
    middle = slice(int(0.42 * ENTRIES), int(0.58 * ENTRIES))
    low, high = lab[: middle.start].mean(axis=0), lab[middle.stop :].mean(axis=0)
    two_tints = cie76(low * [0, 1, 1], high * [0, 1, 1]) > 15
    weakest_half = min(chroma[: middle.start].max(), chroma[middle.stop :].max())
    # The ends of a linear-diverging map are both vivid; a linear map may pass grey by chance.
    ends = chroma[[0, -1]]
    gray_center = chroma[ENTRIES // 2 - 3 : ENTRIES // 2 + 3].min() < 0.15 * ends.min()
    if two_tints and gray_center and ends.min() > 0.6 * chroma.max():
        return "diverging"
    if np.ptp(lightness) < ISOLUMINANT:
        return "isoluminant"
    travel = np.abs(np.diff(lightness)).sum()
    if travel - abs(lightness[-1] - lightness[0]) < 0.15 * travel:
        return "linear"
    halves = (lightness[: ENTRIES // 2], lightness[ENTRIES // 2 :])
    turns_at_center = sum(abs(half[-1] - half[0]) for half in halves) > 0.8 * travel
    pale_center = chroma[middle].min() < np.clip(weakest_half, 10, 35)
    # A map of sea and land jumps in lightness at the coast.
    breaks_at_center = np.ptp(lightness[ENTRIES // 2 - 2 : ENTRIES // 2 + 2]) > 0.2 * travel
    if (turns_at_center and pale_center) or breaks_at_center:
        return "diverging"
    return "rainbow"


def family_of(curve: Curve) -> Family:
    """Return what a map is meant to show, as far as its colours tell."""
    if curve.kind == "categorical":
        return "linear"
    if curve.kind in ("cyclic", "isoluminant"):
        return curve.kind
    if _is_sea_and_land(curve.lab) or _is_sea_and_land(curve.lab[::-1]):
        return "hinged"
    if _is_terrain(curve.lab) or _is_terrain(curve.lab[::-1]):
        return "terrain"
    if curve.kind == "rainbow" and _vivid_hue_range(curve.lab) <= _RAINBOW_HUES:
        return "linear"
    return curve.kind


def _is_sea_and_land(lab: Floats) -> bool:
    """Tell whether a blue half jumps, at the centre, to a warmer half with a pale end."""
    sea, land = lab[: ENTRIES // 2], lab[ENTRIES // 2 :]
    coast = lab[ENTRIES // 2 - 3 : ENTRIES // 2 + 3]
    jumps = cie76(coast[:-2], coast[2:]).max() > 3 * JUMP
    is_blue = sea[:, 2].mean() < land[:, 2].mean() - 10 and land[:, 2].mean() > 0
    return bool(jumps and is_blue and _ends_pale(lab))


def _is_terrain(lab: Floats) -> bool:
    """Tell whether a map runs from green, through tan or brown, to the colour of rock or snow."""
    lightness, chroma, hue = lab_to_lch(lab).T
    green = np.flatnonzero((chroma > 10) & (hue > 115) & (hue < 180))
    earth = np.flatnonzero((chroma > 8) & (hue > 30) & (hue < 95) & (lightness < 90))
    vivid_red = (chroma > 70) & (lightness > 45) & ((hue < 50) | (hue > 320))
    if len(green) < 2 or len(earth) < ENTRIES / 10 or vivid_red.any():
        return False
    return bool(np.median(green) < np.median(earth) and _ends_pale(lab))


def _ends_pale(lab: Floats) -> bool:
    """Tell whether a map's last colour is light and nearly grey."""
    lightness, chroma, _ = lab_to_lch(lab[-1])
    return bool(lightness > 70 and chroma < 22)


def _vivid_hue_range(lab: Floats) -> float:
    """Return how many degrees of the hue circle a map's vivid colours cover."""
    _, chroma, hue = lab_to_lch(lab).T
    return 30.0 * len(np.unique(hue[chroma > 25] // 30))


def similar_map(curve: Curve, family: Family | None = None) -> str:
    """Name a sound map to replace another: the one of the same family that looks most like it.

    Give `family` where the data calls for another one, such as "cyclic" for angles.
    """
    return similar_maps(curve, family)[0]


def similar_maps(curve: Curve, family: Family | None = None) -> list[str]:
    """Name all the maps that `similar_map` chooses from, the most similar first."""
    if family is None:
        family = family_of(curve)
    if curve.kind == "categorical" and family == "linear":
        return ["cet_linear_bgy"]  # a list of classes has no direction or look to keep
    if family == "hinged":
        return ["cet_hinged_land_sea" + ("_r" if _is_sea_and_land(curve.lab[::-1]) else "")]
    if family == "terrain":
        return ["cet_linear_gow" + ("_r" if _is_terrain(curve.lab[::-1]) else "")]
    names = [f"cet_{name}{suffix}" for name in _members(family) for suffix in ("", "_r")]
    return sorted(names, key=lambda n: cie76(srgb_to_lab(registered()[n].rgb), curve.lab).mean())


def _members(family: Family) -> list[str]:
    """Return the designs of a family that suit any data, and so not those for special uses."""
    special = ("ternary", "tritanopic", "isoluminant", "rainbow", "gow")
    return [
        name
        for name, entry in stored().items()
        if entry.attributes[0] == family
        if not any(word in name and word != family for word in special)
    ]
