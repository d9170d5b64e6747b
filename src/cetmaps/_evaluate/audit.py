"""The audit of one map."""

import html
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from .._catalog.lookup import as_cmap, entries, palette
from .._design.profile import ENTRIES
from .._types import ColormapLike, Floats
from ..color import cie76, lab_to_lch, srgb_to_lab
from ..color._vision import VISIONS, seen_with
from . import features, thresholds
from .findings import Finding
from .kinds import Curve, Kind, trace

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CAUSES = {
    "jump": "the colour jumps",
    "reversal": "lightness reverses sharply",
    "kink": "the slope of lightness breaks",
}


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
    flat_spots: list[tuple[float, float]]
    """The start and the stop of each stretch that can hide a feature of its own length."""
    false_features: list[float]
    """Where the map draws a line or an edge that is not in the data."""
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
        curve = self._curve = trace(self._cmap)
        ordered = curve.kind != "categorical"
        flats = self._flats = features.flat_spots(curve) if ordered else []
        self._steeps = features.steep_stretches(curve) if ordered else []
        edges = features.false_features(curve) if ordered and not curve.classes else []

        self.name, self.kind = self._cmap.name, curve.kind
        self.lightness = srgb_to_lab(entries(self._cmap)[:, :3])[:, 0]
        steps = features.contrast(curve)
        self.evenness = float(1 - np.abs(steps / max(steps.mean(), 1e-9) - 1).mean() / 2)
        self.flat_spots = sorted(piece for flat in flats for piece in flat.pieces)
        self.false_features = [position for position, _ in edges]
        self.suits_relief = bool(
            np.ptp(self.lightness) < thresholds.RELIEF_RANGE + 1
            and self.lightness.min() > thresholds.RELIEF_DARKEST - 1
        )
        seen = {vision: srgb_to_lab(seen_with(curve.rgb, vision)) for vision in VISIONS}
        self.contrast_left = {
            v: min(_length(lab) / _length(curve.lab), 1) for v, lab in seen.items()
        }
        self.ambiguous = {vision: _ambiguous(curve, lab) for vision, lab in seen.items()}
        found = [
            *_flat_findings(curve, flats),
            *_false_findings(curve, edges, self._steeps),
            *_shape_findings(curve, srgb_to_lab(entries(self._cmap)[:, :3])),
        ]
        self.findings = sorted(found, key=lambda finding: not finding.fault)

    @property
    def ok(self) -> bool:
        """Whether no finding is a fault."""
        return not any(finding.fault for finding in self.findings)

    def plot(self) -> "Figure":
        """Draw one sheet: the findings on the test image, the profiles, and other eyes' view."""
        from .sheet import draw_sheet

        return draw_sheet(
            self._lines()[0],
            self._cmap,
            self._curve,
            self._flats + self._steeps,
            self.false_features,
        )

    def __repr__(self) -> str:
        title, *lines = self._lines()
        wrapped = (
            textwrap.fill(line, 96, initial_indent="  ", subsequent_indent=" " * 9)
            for line in lines
        )
        return "\n".join([title, *wrapped])

    def _repr_html_(self) -> str:
        title, *lines = map(html.escape, self._lines())
        gradient = ",".join(palette(self._curve.rgb, 64))
        return (
            f'<div><b>{title}</b><div style="height:2em;max-width:40em;background:linear-gradient'
            f'(to right,{gradient})"></div><ul>{"".join(f"<li>{line}</li>" for line in lines)}</ul></div>'
        )

    def _lines(self) -> list[str]:
        faults = sum(finding.fault for finding in self.findings)
        verdict = f"{faults} fault{'s' * (faults > 1)}" if faults else "ok"
        relief = "suits" if self.suits_relief else "too dark or too strong for"
        views = [
            f"{vision} keeps {left:.0%}"
            + (
                f" ({self.ambiguous[vision]:.0%} ambiguous)"
                if self.ambiguous[vision] >= 0.05
                else ""
            )
            for vision, left in self.contrast_left.items()
        ]
        return [
            f"{self.name}: {self.kind}, {verdict}",
            *(f"{'Fault:' if f.fault else 'Note: '} {f.message}" for f in self.findings),
            f"Light: L* from {self.lightness.min():.0f} to {self.lightness.max():.0f}, "
            f"contrast {self.evenness:.0%} even; {relief} relief shading.",
            f"Views: of its colour contrast, {', '.join(views)}.",
        ]


def _respacing(curve: Curve) -> str:
    if curve.kind in ("rainbow", "cyclic"):  # equalizing would turn their level parts into jumps
        return f"Choose from list_cmaps({curve.kind!r})."
    return "equalize(cmap) respaces the colours."


def _flat_findings(curve: Curve, flats: list[features.Stretch]) -> Iterator[Finding]:
    for flat in flats:
        if not flat.accepted:
            yield Finding(
                "flat-spot",
                f"A flat spot {flat} has {flat.contrast:.0%} of the map's mean contrast, and can "
                f"hide a feature as large as {flat.length:.0%} of the data range. "
                + _respacing(curve),
            )
    for at_reversal, why in [
        (True, "the price of a reversal in lightness"),
        (False, "too short to matter"),
    ]:
        if small := [flat for flat in flats if flat.accepted and flat.at_reversal == at_reversal]:
            places = ", ".join(f"{(flat.start + flat.length / 2) % 1:.0%}" for flat in small)
            largest = max(0.01, *(flat.length for flat in small))
            message = f"Flat at {places}, hiding at most {largest:.0%} of the range: {why}."
            yield Finding("flat-spot", message, fault=False)


def _false_findings(
    curve: Curve, edges: list[tuple[float, str]], steeps: list[features.Stretch]
) -> Iterator[Finding]:
    for cause, what in _CAUSES.items():
        if places := [f"{position:.0%}" for position, found in edges if found == cause]:
            shown = ", ".join(places[:8]) + (
                f" and {len(places) - 8} more" if len(places) > 8 else ""
            )
            remedy = (
                "Use it only if the data has a true break there."
                if cause == "jump"
                else "equalize(cmap, sigma=7) smooths it."
            )
            message = f"At {shown} {what}, which draws an edge that is not in the data. {remedy}"
            yield Finding("false-feature", message)
    for steep in steeps:
        yield Finding(
            "steep-stretch",
            f"Contrast {steep} is {steep.contrast:.1f} times the map's mean, which makes a band "
            "of ordinary values stand out. " + _respacing(curve),
        )


def _shape_findings(curve: Curve, lab: Floats) -> Iterator[Finding]:
    """Judge what is particular to the map's kind. `lab` is its own table."""
    if curve.kind == "categorical":
        message = "These colours have no order: use them for classes, not for continuous data."
        yield Finding("categorical", message, fault=False)
        return
    if curve.classes:
        message = f"It has only {curve.classes} colours, so each step draws a contour line."
        yield Finding("stepped", message, fault=False)
    if curve.level:
        message = "Lightness is level, so fine detail shows only with relief shading."
        yield Finding("isoluminant", message, fault=False)
    if curve.kind == "rainbow":
        message = "Lightness rises and falls, so readers cannot tell the colours' order."
        yield Finding("unordered", message, fault=False)
    if curve.kind == "diverging":
        (l1, c1, _), (l2, c2, _) = lab_to_lch(lab[[0, -1]])
        lopsided = len(curve.reversals) == 1 and abs(l1 - l2) > thresholds.ASYMMETRY
        if lopsided or abs(c1 - c2) > 2 * thresholds.ASYMMETRY:
            message = (
                f"Its ends have lightness {l1:.0f} and {l2:.0f} and chroma {c1:.0f} and {c2:.0f}, "
                "so one sign looks stronger than the other."
            )
            yield Finding("asymmetric", message, fault=bool(lopsided))
    if curve.cyclic:
        gap, beside = cie76(lab[-1], lab[0]), cie76(lab[[0, -1]], lab[[1, -2]]).mean()
        if gap < 0.1 * beside and beside > 1:
            yield Finding("closure", "Its last colour repeats its first.", fault=False)
        elif gap > max(3 * beside, 2):
            message = f"It closes with a step of {gap:.0f} CIE76, beside steps of {beside:.1f}."
            yield Finding("closure", message, fault=bool(gap > thresholds.JUMP))


def _length(lab: Floats) -> float:
    return max(float(cie76(lab[:-1], lab[1:]).sum()), 1e-9)


def _ambiguous(curve: Curve, seen: Floats) -> float:
    index = np.arange(ENTRIES)
    apart = np.abs(index - index[:, None])
    apart = np.minimum(apart, ENTRIES - apart) if curve.cyclic else apart
    was_distinct = cie76(curve.lab, curve.lab[:, None]) > 2 * thresholds.LOOK_ALIKE
    is_alike = cie76(seen, seen[:, None]) < thresholds.LOOK_ALIKE
    return float(((apart > ENTRIES / 5) & was_distinct & is_alike).any(axis=1).mean())
