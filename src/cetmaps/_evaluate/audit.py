"""The audit of one map."""

import html
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from .._catalog.kinds import Curve, Kind
from .._catalog.lookup import as_cmap, palette
from .._design.profile import ENTRIES
from .._types import ColormapLike, Floats
from ..color import cie76, srgb_to_lab
from ..color._vision import VIEWERS, VISIONS, seen_with
from . import features, thresholds
from .findings import Finding
from .verdicts import verdicts

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def audit(cmap: ColormapLike) -> "Audit":
    """Judge any colour map by its colours alone: what it hides, and what it invents.

    Examples
    --------
    >>> audit("viridis").ok, audit("jet").ok
    (True, False)
    """
    return Audit(cmap)


class Audit:
    """What `audit` finds. Print it for a report. Positions are fractions of the map."""

    name: str
    """The map's name."""
    kind: Kind
    """Linear, diverging, rainbow, cyclic, isoluminant or categorical."""
    lightness: Floats
    """L* of each entry."""
    evenness: float
    """1 if all steps have the same contrast; else less, by the share that is misplaced."""
    evenness_by_viewer: dict[str, float]
    """The same for normal vision, protanopia, deuteranopia and tritanopia."""
    worst_step: dict[str, float]
    """For each of those, how far the worst of 51 steps of contrast is off their mean.

    The smoothed stretch round a reversal of lightness is left out.
    """
    flat_spots: list[tuple[float, float]]
    """The start and the stop of each stretch that can hide a feature of its own length."""
    false_features: list[float]
    """Where the map draws a line or an edge that is not in the data, unless that breaks there."""
    findings: list[Finding]
    """Faults, then notes, in plain words."""
    suits_relief: bool
    """Whether the map is light and quiet enough to lie under relief shading."""
    contrast_left: dict[str, float]
    """The share of the map's CIE76 length that is left, for each `kind` of `simulate_cvd`."""
    ambiguous: dict[str, float]
    """For each of those, the share of the map that comes to look like a distant part of it."""

    def __init__(self, cmap: ColormapLike) -> None:
        self._cmap = as_cmap(cmap)
        found = self._found = features.find(self._cmap)
        curve = found.curve

        self.name, self.kind = self._cmap.name, curve.kind
        self.lightness = found.lab[:, 0]
        self.flat_spots = sorted(piece for flat in found.flats for piece in flat.pieces)
        self.false_features = sorted(
            [position for position, _ in found.edges] + [0.5] * found.hinged
        )
        self.suits_relief = bool(
            np.ptp(self.lightness) < thresholds.RELIEF_RANGE + 1
            and self.lightness.min() > thresholds.RELIEF_DARKEST - 1
        )
        seen = {vision: srgb_to_lab(seen_with(curve.rgb, vision)) for vision in VISIONS}
        self.evenness_by_viewer, self.worst_step = {}, {}
        for viewer, lab in [("normal", curve.lab), *((v, seen[v]) for v in VIEWERS)]:
            steps = features.contrast(curve, lab)
            if found.hinged:
                steps[ENTRIES // 2 - 1] = np.median(steps)
            steps /= max(steps.mean(), 1e-9)
            self.evenness_by_viewer[viewer] = float(1 - np.abs(steps - 1).mean() / 2)
            self.worst_step[viewer] = _worst_step(steps, curve)
        self.evenness = self.evenness_by_viewer["normal"]
        self.contrast_left = {
            v: min(_length(lab) / _length(curve.lab), 1) for v, lab in seen.items()
        }
        self.ambiguous = {vision: _ambiguous(curve, lab) for vision, lab in seen.items()}
        self.findings = verdicts(found)

    @property
    def ok(self) -> bool:
        """Whether no finding is a fault."""
        return not any(finding.fault for finding in self.findings)

    def plot(self) -> "Figure":
        """Draw one sheet: the findings on the test image, the profiles, and other eyes' view."""
        from .sheet import draw_sheet

        return draw_sheet(self._lines()[0], self._cmap, self._found)

    def __getstate__(self) -> dict[str, Any]:
        """Store only the map, from which all else follows. Every release has used this key."""
        return {"_cmap": self._cmap}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Audit the stored map again, so that an old pickle has all of today's attributes."""
        vars(self).update(vars(Audit(state["_cmap"])))

    def __repr__(self) -> str:
        title, *lines = self._lines()
        wrapped = (
            textwrap.fill(line, 96, initial_indent="  ", subsequent_indent=" " * 9)
            for line in lines
        )
        return "\n".join([title, *wrapped])

    def _repr_html_(self) -> str:
        title, *lines = map(html.escape, self._lines())
        gradient = ",".join(palette(self._found.curve.rgb, 64))
        style = f"height:2em;max-width:40em;background:linear-gradient(to right,{gradient})"
        items = "".join(f"<li>{line}</li>" for line in lines)
        return f'<div><b>{title}</b><div style="{style}"></div><ul>{items}</ul></div>'

    def _lines(self) -> list[str]:
        faults = sum(finding.fault for finding in self.findings)
        verdict = f"{faults} fault{'s' * (faults > 1)}" if faults else "ok"
        relief = "suits" if self.suits_relief else "too dark or too strong for"
        doubts = {v: f" ({a:.0%} ambiguous)" for v, a in self.ambiguous.items() if a >= 0.05}
        views = [
            f"{vision} keeps {left:.0%}{doubts.get(vision, '')}"
            for vision, left in self.contrast_left.items()
        ]
        evenness = ", ".join(
            f"{viewer} {even:.0%} (worst step {self.worst_step[viewer]:.0%} off)"
            for viewer, even in self.evenness_by_viewer.items()
        )
        return [
            f"{self.name}: {self.kind}, {verdict}",
            *(f"{'Fault:' if f.fault else 'Note: '} {f.message}" for f in self.findings),
            f"Light: L* from {self.lightness.min():.0f} to {self.lightness.max():.0f}, "
            f"contrast {self.evenness:.0%} even; {relief} relief shading.",
            f"Even:  {evenness}.",
            f"Views: of its colour contrast, {', '.join(views)}.",
        ]


def _worst_step(steps: Floats, curve: Curve) -> float:
    coarse, places = steps[:255].reshape(51, 5).mean(axis=1), np.arange(2.5, 255, 5)
    apart = np.abs(places[:, None] - curve.reversals)
    apart = np.minimum(apart, ENTRIES - apart) if curve.cyclic else apart
    clear = (apart > 18).all(axis=1)
    coarse = coarse[clear] if clear.any() else coarse
    return float(np.abs(coarse / max(coarse.mean(), 1e-9) - 1).max())


def _length(lab: Floats) -> float:
    return max(float(cie76(lab[:-1], lab[1:]).sum()), 1e-9)


def _ambiguous(curve: Curve, seen: Floats) -> float:
    index = np.arange(ENTRIES)
    apart = np.abs(index - index[:, None])
    apart = np.minimum(apart, ENTRIES - apart) if curve.cyclic else apart
    was_distinct = cie76(curve.lab, curve.lab[:, None]) > 2 * thresholds.LOOK_ALIKE
    is_alike = cie76(seen, seen[:, None]) < thresholds.LOOK_ALIKE
    return float(((apart > ENTRIES / 5) & was_distinct & is_alike).any(axis=1).mean())
