"""Find the flat spots where a map hides features, and the edges where it invents them.

Both follow from the map's lightness, as in Kovesi (2015). Pickles of 0.1.0 and 0.2.0 name the two
classes here, so moving one needs an entry in `cetmaps._compat`.
"""

from typing import NamedTuple

import numpy as np
import scipy
from matplotlib.colors import Colormap

from .._base.types import Array, Floats
from .._catalog.kinds import Curve, trace
from .._catalog.lookup import entries
from .._design.profile import ENTRIES, blur, pad, turning_points
from ..color import cie76, srgb_to_lab
from . import thresholds

_MARGIN = 8  # entries of padding, more than any window here
_TWO_TINTS = 15  # the halves of a map differ in colour if their means are this far apart in a*b*


class Stretch(NamedTuple):
    """A part of a map. Its start and length are fractions of the map."""

    start: float
    length: float
    contrast: float
    """Its mean contrast, as a share of the map's."""
    at_reversal: bool

    @property
    def pieces(self) -> list[tuple[float, float]]:
        """Its start and stop; twice if it runs across the ends of a cyclic map."""
        stop = self.start + self.length
        return [(self.start, 1.0), (0.0, stop - 1)] if stop > 1 + 1e-9 else [(self.start, stop)]

    @property
    def accepted(self) -> bool:
        """Whether a flat spot here is short enough to be no fault."""
        longest = thresholds.REVERSAL_FLAT_SPOT if self.at_reversal else thresholds.SMALL_FLAT_SPOT
        return self.length <= longest

    def __str__(self) -> str:
        return f"from {self.start:.0%} to {self.pieces[-1][1]:.0%}"


class Features(NamedTuple):
    """The flat spots, steep stretches and false edges of one map."""

    curve: Curve
    lab: Floats
    """The map's own table."""
    flats: list[Stretch]
    steeps: list[Stretch]
    edges: list[tuple[float, str]]
    """The position of each "jump", unsmoothed "reversal" and other "kink"."""
    hinged: bool = False
    """Whether it is two even maps that meet at the centre, as sea and land do. That is no edge."""


def find(cmap: Colormap) -> Features:
    """Find the features of any map.

    A qualitative map has none. A map of a few classes has no false edges: its steps are meant.
    """
    curve, lab = trace(cmap), srgb_to_lab(entries(cmap)[:, :3])
    if curve.kind == "categorical":
        return Features(curve, lab, [], [], [])
    edges = [] if curve.classes else _false_features(curve)
    others = [edge for edge in edges if edge[1] != "jump" or abs(edge[0] - 0.5) > 1.5 / ENTRIES]
    hinged = len(others) < len(edges) and curve.kind == "diverging" and _are_two_maps(curve.lab)
    steps = relative_contrast(curve)
    flats = _stretches(curve, steps, steps < thresholds.FLAT, shortest=3)
    shortest = round(thresholds.SMALL_FLAT_SPOT * ENTRIES)  # a shorter steep stretch forms no band
    steeps = _stretches(curve, steps, steps > thresholds.STEEP, shortest)
    steeps = [stretch for stretch in steeps if stretch.length >= shortest / ENTRIES]
    return Features(curve, lab, flats, steeps, others if hinged else edges, hinged)


def _are_two_maps(lab: Floats) -> bool:
    """Tell whether each half of a table is a linear map, in a colour of its own."""
    low, high = lab[: ENTRIES // 2 - 2], lab[ENTRIES // 2 + 2 :]
    tints = cie76(low.mean(axis=0) * [0, 1, 1], high.mean(axis=0) * [0, 1, 1])
    return bool(tints > _TWO_TINTS) and not any(turning_points(half[:, 0]) for half in (low, high))


def contrast(curve: Curve, seen: Floats | None = None) -> Floats:
    """Return each step's contrast at fine scale: in lightness, or CIE76 if the map has none."""
    lab = curve.lab if seen is None else seen
    if curve.cyclic:
        lab = np.vstack([lab, lab[:1]])
    if curve.level:
        return cie76(lab[:-1], lab[1:])
    return np.abs(np.diff(lab[:, 0]))


def relative_contrast(curve: Curve) -> Floats:
    """Return each step's contrast, lightly smoothed, as a share of the mean."""
    steps = contrast(curve)
    # A jump is a fault of its own, and must not make all the rest look flat.
    steps = np.minimum(steps, max(2 * np.percentile(steps, 97), steps.mean()))
    smooth = np.maximum(blur(steps, 1.0, curve.cyclic), 0)
    return smooth / max(steps.mean(), 1e-9)


def _false_features(curve: Curve) -> list[tuple[float, str]]:
    """Return the position and the cause of each jump in colour and each sharp bend in lightness."""
    lab = pad(curve.lab, _MARGIN, curve.cyclic)
    steps = cie76(lab[:-1], lab[1:])
    beside = np.maximum(np.roll(steps, 2), np.roll(steps, -2))
    jumps = _peaks(np.where(steps > 3 * beside, steps, 0), thresholds.JUMP)
    found = [((i + 0.5), "jump") for i in jumps]

    lightness = lab[:, 0]
    bend = np.abs(np.roll(lightness, 2) - 2 * lightness + np.roll(lightness, -2)) / 2
    bend[[0, 1, -2, -1]] = 0
    for i in _peaks(bend, thresholds.KINK):
        if all(abs(i - place) > 4 for place, _ in found):
            reverses = any(abs(i - turn) <= 3 for turn in curve.reversals)
            found.append((i, "reversal" if reverses else "kink"))
    length = ENTRIES if curve.cyclic else ENTRIES - 1
    return sorted((place / length, cause) for place, cause in found)


def _peaks(padded: Floats, threshold: float) -> list[int]:
    """Return the entries at which a padded profile has a peak above a threshold."""
    highest = padded == scipy.ndimage.maximum_filter1d(padded, 7)
    return [int(i) for i in np.flatnonzero((highest & (padded > threshold))[_MARGIN:-_MARGIN])]


def _stretches(curve: Curve, steps: Floats, inside: Array, shortest: int) -> list[Stretch]:
    """Return the runs of `inside` that are long enough, or lie at a reversal."""
    count = len(inside)
    first = int(inside.argmin()) if curve.cyclic else 0  # so that no run is cut by the ends
    steps = np.roll(steps, -first)
    reversals = [(turn - first) % ENTRIES for turn in curve.reversals]
    edges = np.flatnonzero(np.diff(np.r_[0, np.roll(inside, -first), 0])).tolist()
    found = []
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        at_reversal = any(start - 2 <= turn <= stop + 2 for turn in reversals)
        if stop - start >= shortest or at_reversal:
            place, mean = (start + first) % count / count, float(steps[start:stop].mean())
            found.append(Stretch(place, (stop - start) / count, mean, at_reversal))
    return sorted(found)
