"""Turn a map's features into findings, and decide which would mislead in a figure."""

from collections.abc import Iterator

import numpy as np

from .._base.types import Floats
from .._catalog.kinds import Curve
from .._design.profile import ENTRIES
from ..color import cie76, ciede2000, lab_to_lch, srgb_to_lab
from ..color._vision import seen_with
from . import thresholds
from .features import Features, Stretch
from .findings import Finding

_LISTED = 8  # places that one message names
_SHORT_LIST = 6  # so few colours can turn in lightness without being a rainbow
_VIVID = 20  # the chroma below which no colour of a rainbow falls
_CAUSES = {
    "jump": "the colour jumps",
    "reversal": "lightness reverses sharply",
    "kink": "the slope of lightness breaks",
}
_HINGE = Finding(
    "hinge",
    "It has an edge at its centre, which must lie on a true break in the data, such as a coast: "
    "use diverging_norm(0, symmetric=False).",
    fault=False,
)


def verdicts(found: Features) -> list[Finding]:
    """Return a map's faults, then its notes."""
    findings = [
        *_flat_findings(found.curve, found.flats),
        *_false_findings(found.curve, found.edges, found.steeps),
        *([_HINGE] if found.hinged else _shape_findings(found.curve, found.lab)),
    ]
    return sorted(findings, key=lambda finding: not finding.fault)


def misleads(found: Features, centered: bool = True, center: float = 0.5) -> bool:
    """Tell whether a map's faults are large enough to mislead the reader of a continuous field.

    `audit` faults any unevenness that the test image shows. In a figure, small unevenness in a map
    whose colours are in order is only a note. So is a sharp reversal at the centre of a diverging
    map, if the map is `centered` on the data's reference: the line that it draws is then real.
    `center` is the position of the neutral colour, which is not 0.5 in a trimmed map.
    """
    curve = found.curve
    if not any(finding.fault for finding in verdicts(found)):
        return False
    has_sides = curve.kind == "diverging" or center != 0.5
    if curve.kind == "rainbow" and not has_sides:
        return True
    for position, cause in found.edges:
        at_center = has_sides and abs(position - center) < thresholds.OFF_CENTER
        if cause != "kink" and not (at_center and centered):
            return True
    if curve.kind == "diverging" and len(curve.reversals) == 1 and center == 0.5:
        first, last = found.lab[[0, -1], 0]
        if abs(first - last) > thresholds.MILD_ASYMMETRY and not found.hinged:
            return True
    has_long_flat = any(flat.length > thresholds.MILD_FLAT_SPOT for flat in found.flats)
    has_long_steep = any(steep.length > thresholds.MILD_STEEP_STRETCH for steep in found.steeps)
    return has_long_flat or has_long_steep


def _respacing(curve: Curve) -> str:
    """Return the advice for a map whose colours are unevenly spaced."""
    if curve.kind in ("rainbow", "cyclic"):  # equalizing would turn their level parts into jumps
        return f"Choose from list_cmaps({curve.kind!r})."
    return "equalize(cmap) respaces the colours."


def _flat_findings(curve: Curve, flats: list[Stretch]) -> Iterator[Finding]:
    """Yield a fault for each long flat spot, and notes that sum up the short ones."""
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
    curve: Curve, edges: list[tuple[float, str]], steeps: list[Stretch]
) -> Iterator[Finding]:
    """Yield a fault for each cause of false edges, and for each steep stretch."""
    for cause, what in _CAUSES.items():
        if places := [f"{position:.0%}" for position, found in edges if found == cause]:
            shown = ", ".join(places[:_LISTED])
            if len(places) > _LISTED:
                shown += f" and {len(places) - _LISTED} more"
            remedy = "equalize(cmap, sigma=7) smooths it."
            if cause == "jump":
                remedy = "Use it only if the data has a true break there."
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


def class_fault(found: Features, rgb: Floats) -> str | None:
    """Say what is wrong with classes of the colours `rgb`, which were taken from a map.

    The edges between classes are meant, so only the order and the sizes of the steps count.
    """
    curve = found.curve
    if curve.kind == "categorical" or not misleads(found):
        return None
    if curve.kind == "rainbow":
        is_simple = curve.classes < _SHORT_LIST or len(curve.reversals) < 2
        if curve.classes and is_simple and not _has_many_hues(curve):
            return None
        return "Its classes rise and fall in lightness, so some stand out and their order is lost."
    steps = np.abs(np.diff(srgb_to_lab(rgb)[:, 0]))
    if len(steps) <= 3 or curve.classes:
        return None
    weak = (steps < thresholds.FLAT * steps.mean()).sum()
    if weak > len(curve.reversals):
        return f"{weak} of the steps between its classes have next to no change in lightness."
    return None


def _has_many_hues(curve: Curve) -> bool:
    """Tell whether a map is vivid throughout, and goes more than half way round the hues."""
    _, chroma, hue = lab_to_lch(curve.lab).T
    return bool(chroma.min() > _VIVID and np.ptp(np.unwrap(hue, period=360)) > 180)


def sides_note(found: Features) -> str | None:
    """Say if a reader with red-green colour blindness confuses the sides of a diverging map."""
    if found.curve.kind != "diverging" or found.hinged:
        return None
    outer = found.curve.rgb[: ENTRIES // 3], found.curve.rgb[::-1][: ENTRIES // 3]
    blind = []
    for viewer in "protanopia", "deuteranopia":
        low, high = (srgb_to_lab(seen_with(side, viewer)) for side in outer)
        if ciede2000(low, high).mean() < thresholds.SIDES_ALIKE:
            blind.append(viewer)
    fix = 'Fix: cmap="cet_diverging_universal"'
    return f"With {' or '.join(blind)} its two sides look alike. {fix}" if blind else None
