"""Audit one colour map: find its faults, and measure it for normal and colour-blind vision."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.types import Array, ColormapLike, Floats
from .._catalog.kinds import Curve, Kind
from .._catalog.lookup import as_cmap, palette
from .._design.profile import ENTRIES
from ..color import cie76, srgb_to_lab
from ..color._vision import VIEWERS, VISIONS, seen_with
from . import features, thresholds
from .findings import Finding, as_report
from .verdicts import verdicts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GROUP = 5  # steps that are averaged for `worst_step`, so that rounding does not count
_NEAR_REVERSAL = 18  # entries on each side of a reversal that its smoothing affects
_AMBIGUOUS = 0.05  # a smaller ambiguous share of a map is left out of the report


def audit(cmap: ColormapLike) -> Audit:
    """Find where a colour map hides features, and where it invents them.

    The map is judged by its colours alone, and never by its name. At fine scales the eye sees
    mainly lightness, so a good map changes lightness by equal steps.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any colour map.

    Returns
    -------
    Audit
        The findings and the measurements. Print it for a report.

    See Also
    --------
    audit_figure : Judge how a figure uses its maps.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them. arXiv:1509.03700.

    Examples
    --------
    >>> audit("viridis").ok, audit("jet").ok
    (True, False)
    """
    return Audit(cmap)


class Audit:
    """The result of `audit`.

    Print it for a report. Positions are fractions of the map, from 0 to 1.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        The map to judge.

    Examples
    --------
    >>> report = audit("jet")
    >>> report.kind, report.ok, round(report.evenness, 2)
    ('rainbow', False, 0.71)
    """

    name: str
    """The map's name."""
    kind: Kind
    """Linear, diverging, rainbow, cyclic, isoluminant or categorical."""
    lightness: Floats
    """L* of each entry."""
    evenness: float
    """1 if all steps have the same contrast, less the share of contrast that is misplaced."""
    evenness_by_viewer: dict[str, float]
    """The same for normal vision, protanopia, deuteranopia and tritanopia."""
    worst_step: dict[str, float]
    """For each of those, how far the worst of 51 steps of contrast is off their mean.

    The smoothed stretch round a reversal of lightness is left out.
    """
    flat_spots: list[tuple[float, float]]
    """The start and the stop of each stretch that can hide a feature of its own length."""
    false_features: list[float]
    """Where the map draws a line or an edge that is not in the data, if the data is smooth."""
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
        hinge = [0.5] if found.hinged else []
        self.false_features = sorted([position for position, _ in found.edges] + hinge)
        self.suits_relief = bool(
            np.ptp(self.lightness) < thresholds.RELIEF_RANGE + 1
            and self.lightness.min() > thresholds.RELIEF_DARKEST - 1
        )
        seen = {vision: srgb_to_lab(seen_with(curve.rgb, vision)) for vision in VISIONS}
        self.evenness_by_viewer, self.worst_step = {}, {}
        for viewer, lab in [("normal", curve.lab), *((v, seen[v]) for v in VIEWERS)]:
            steps = features.contrast(curve, lab)
            if found.hinged:  # the step at the coast is meant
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

    def plot(self) -> Figure:
        """Draw the audit on one sheet.

        The sheet marks the findings above the test image. Below that come the map's lightness and
        contrast, and the map as colour-blind readers see it.

        Returns
        -------
        Figure
            A new pyplot figure.
        """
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
        return as_report(title, lines)

    def _repr_html_(self) -> str:
        title, *lines = map(html.escape, self._lines())
        gradient = ",".join(palette(self._found.curve.rgb, 64))
        style = f"height:2em;max-width:40em;background:linear-gradient(to right,{gradient})"
        items = "".join(f"<li>{line}</li>" for line in lines)
        return f'<div><b>{title}</b><div style="{style}"></div><ul>{items}</ul></div>'

    def _lines(self) -> list[str]:
        """Return the title of the report, and then its lines."""
        faults = sum(finding.fault for finding in self.findings)
        verdict = {0: "ok", 1: "1 fault"}.get(faults, f"{faults} faults")
        relief = "suits" if self.suits_relief else "too dark or too strong for"
        views = []
        for vision, left in self.contrast_left.items():
            view = f"{vision} keeps {left:.0%}"
            if self.ambiguous[vision] >= _AMBIGUOUS:
                view += f" ({self.ambiguous[vision]:.0%} ambiguous)"
            views.append(view)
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
    """Return how far the most uneven group of steps is off the mean, away from reversals."""
    coarse = steps[: ENTRIES - 1].reshape(-1, _GROUP).mean(axis=1)
    places = np.arange(_GROUP / 2, ENTRIES - 1, _GROUP)
    clear = (_entries_apart(places, np.array(curve.reversals), curve) > _NEAR_REVERSAL).all(axis=1)
    if clear.any():
        coarse = coarse[clear]
    return float(np.abs(coarse / max(coarse.mean(), 1e-9) - 1).max())


def _entries_apart(first: Array, second: Array, curve: Curve) -> Array:
    """Return the distances between two lists of entries, the short way round a cyclic map."""
    apart = np.abs(first[:, None] - second)
    return np.asarray(np.minimum(apart, ENTRIES - apart) if curve.cyclic else apart)


def _length(lab: Floats) -> float:
    """Return the length of a curve in CIE76, but never zero."""
    return max(float(cie76(lab[:-1], lab[1:]).sum()), 1e-9)


def _ambiguous(curve: Curve, seen: Floats) -> float:
    """Return the share of a map that, as it is `seen`, comes to look like a distant part of it."""
    apart = _entries_apart(np.arange(ENTRIES), np.arange(ENTRIES), curve)
    was_distinct = cie76(curve.lab, curve.lab[:, None]) > 2 * thresholds.LOOK_ALIKE
    is_alike = cie76(seen, seen[:, None]) < thresholds.LOOK_ALIKE
    return float(((apart > ENTRIES / 5) & was_distinct & is_alike).any(axis=1).mean())
