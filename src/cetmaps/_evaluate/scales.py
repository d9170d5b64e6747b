"""Check that an artist's map suits its values and keeps classes apart."""

import re

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap

from .._catalog.kinds import family_of, similar_map
from .._catalog.lookup import entries
from .._design.profile import FEW_ENTRIES
from .._raster.values import are_whole, has_both_signs
from ..color import cie76, srgb_to_lab
from . import angles, centers, features, thresholds
from .drawn import Drawn, is_registered
from .features import Features, Stretch
from .findings import Finding
from .verdicts import class_fault, misleads, sides_note, verdicts

_SAME_COLOR = 0.5  # in CIE76; nobody can tell closer colours apart
_MARK = 0.25  # a colour that is painted over an end of a map covers less than this share of it
_BLANK = 90  # a class that is lighter than this L* looks empty


def uneven_map(drawn: Drawn) -> Finding | None:
    """Find a map that hides or invents features among the values that are drawn."""
    found, name = drawn.found, drawn.name
    if drawn.classes is not None:
        reason = class_fault(found, drawn.classes.rgba[:, :3])
        return drawn.fault("uneven-map", f"{name}: {reason} {_fix(drawn)}") if reason else None
    used = _features_in_use(drawn)
    faults = [finding for finding in verdicts(used) if finding.fault]
    if drawn.neutral not in (None, 0.5):  # a trimmed map is lopsided on purpose
        faults = [finding for finding in faults if finding.code != "asymmetric"]
    if not faults or _is_two_sound_maps(drawn):
        return None
    effects = _effects(drawn, used) or f"fails its audit. {faults[0].message.removesuffix('.')}"
    if family_of(found.curve) == "rainbow" and drawn.neutral is None:
        effects += ". Its lightness rises and falls, so its colours have no clear order"
    if drawn.is_lines or _are_separate_curves(drawn):
        excuse = "That matters little for separate lines."
    elif not misleads(used, centers.is_centered(drawn), drawn.neutral or 0.5):
        excuse = "That is unlikely to mislead here."
    elif found.curve.cyclic and _shows_hue(drawn):
        excuse = "But the values seem to be hues, which it shows as they are."
    elif _only_marks_an_end(drawn):
        excuse = "The odd colour at its end seems to be a deliberate mark."
    else:
        return drawn.fault("uneven-map", f"{name} {effects}. {_fix(drawn)}")
    return drawn.note("uneven-map", f"{name} {effects}. {excuse} {_fix(drawn)}")


def _is_two_sound_maps(drawn: Drawn) -> bool:
    """Tell whether two sound maps were joined at the reference, as at a coast."""
    reference = centers.reference_of(drawn)
    jumps = [position for position, cause in drawn.found.edges if cause == "jump"]
    if len(jumps) != 1 or centers.minor_side(drawn, reference) <= 0:
        return False
    if abs(drawn.positions(np.array([reference]))[0] - jumps[0]) > 2 * thresholds.OFF_COAST:
        return False
    table = entries(drawn.source)
    joint = round(jumps[0] * len(table))
    sides = table[: max(joint - 2, 2)], table[min(joint + 2, len(table) - 2) :]
    return not any(misleads(features.find(ListedColormap(side))) for side in sides)


def _shows_hue(drawn: Drawn) -> bool:
    """Tell whether the panel's title or its colorbar says that the values are hues."""
    title = "" if drawn.artist.axes is None else drawn.artist.axes.get_title()
    return bool(re.search(r"\bhue\b", f"{title} {drawn.label}", re.IGNORECASE))


def _are_separate_curves(drawn: Drawn) -> bool:
    """Tell a few curves of one colour each from segments of a field, or samples of a colorbar."""
    if not isinstance(drawn.artist, LineCollection):
        return False
    paths = drawn.artist.get_paths()
    most = FEW_ENTRIES - 1 if drawn.artist.colorbar is None else thresholds.FEW_CURVES
    return 0 < len(paths) <= most and all(len(path) > 2 for path in paths)


def _only_marks_an_end(drawn: Drawn) -> bool:
    """Tell whether a map is sound apart from one colour painted over an end, as white for zero."""
    table = entries(drawn.source)
    changes = np.flatnonzero(np.diff(table, axis=0).any(axis=1)) + 1
    if len(changes) < FEW_ENTRIES:
        return False
    ends = changes[[0, -1]]
    jump = cie76(srgb_to_lab(table[ends - 1, :3]), srgb_to_lab(table[ends, :3])).max()
    rest = table[ends[0] : ends[1]]
    if jump <= thresholds.JUMP or len(rest) < (1 - _MARK) * len(table):
        return False
    return not misleads(features.find(ListedColormap(rest)), centers.is_centered(drawn))


def _features_in_use(drawn: Drawn) -> Features:
    """Return the features of the part of the map that the values reach."""
    found = drawn.found
    if (reference := drawn.traits.reference) is not None and drawn.neutral is None:
        # Two maps were joined, and the norm puts the joint on a coast or another real break.
        (joint,) = drawn.positions(np.array([reference]))
        edges = [edge for edge in found.edges if abs(edge[0] - joint) > thresholds.OFF_CENTER]
        found = found._replace(edges=edges)
    if found.curve.cyclic or family_of(found.curve) == "rainbow":
        return found
    low, high = np.sort(drawn.positions(np.array([drawn.low, drawn.high])))

    def reached(stretches: list[Stretch]) -> list[Stretch]:
        starts = [max(stretch.start, low) for stretch in stretches]
        return [
            stretch._replace(start=start, length=length)
            for stretch, start in zip(stretches, starts, strict=True)
            if (length := min(stretch.start + stretch.length, high) - start) > 0
        ]

    flats = reached(found.flats)
    if drawn.neutral not in (None, 0.5):  # trimming makes the flat spot at the centre look longer
        flats = [flat for flat in flats if not flat.at_reversal]
    edges = [edge for edge in found.edges if low < edge[0] < high]
    return found._replace(flats=flats, steeps=reached(found.steeps), edges=edges)


def _effects(drawn: Drawn, found: Features) -> str:
    """Say which data values a map's features affect."""

    def value(position: float) -> str:
        return f"{drawn.value_at(position):.4g}"

    def spans(stretches: list[Stretch]) -> list[str]:
        pieces = [piece for stretch in stretches for piece in stretch.pieces]
        return [f"{value(start)} to {value(stop)}" for start, stop in pieces]

    effects = {
        "hides detail in values from": spans([flat for flat in found.flats if not flat.accepted]),
        "overstates values from": spans(found.steeps),
        "draws an edge of its own at": [value(position) for position, _ in found.edges],
    }
    said = [f"{effect} {', '.join(places[:5])}" for effect, places in effects.items() if places]
    return " and ".join(said)


def _fix(drawn: Drawn) -> str:
    """Return the keywords for a sound map of the same family that suits the values."""
    curve = drawn.found.curve
    family = family_of(curve)
    if period := angles.wrapped_period(drawn):
        return f"Fix: {angles.cyclic_keywords(period)}"
    reaches_both_sides = centers.minor_side(drawn, 0) > thresholds.BOTH_SIDES
    is_signed = reaches_both_sides and has_both_signs(drawn.values)
    if family in ("terrain", "hinged") and is_signed:
        return 'Fix: cmap="cet_hinged_land_sea", norm=cetmaps.diverging_norm(0, symmetric=False)'
    if curve.kind == "categorical" and is_signed:
        return 'Fix: cmap="cet_diverging_bwr", norm=cetmaps.diverging_norm(0)'
    if family == "hinged":
        family = "terrain"
    elif family == "cyclic" and not angles.spans_a_period(drawn):
        family = "rainbow"
    elif family == "diverging" and not is_signed and not centers.is_centered(drawn):
        hint = "if the data has no reference value, a linear map suits it better"
        return f'Fix ({hint}): cmap="{similar_map(curve)}"'
    return f'Fix: cmap="{similar_map(curve, family)}"'


def qualitative_map(drawn: Drawn) -> Finding | None:
    """Find continuous values in colours that have no order."""
    curve = drawn.found.curve
    if curve.kind != "categorical" or curve.classes < 3 or drawn.is_lines:
        return None
    message = (
        f"The colours of {drawn.name} have no order, but the values are continuous, from "
        f"{drawn.low:.4g} to {drawn.high:.4g}. The map cuts them into bands that look unrelated. "
        + _fix(drawn)
    )
    # Colours that were picked one by one for a few classes are read from the colorbar.
    is_picked = not is_registered(drawn.source)
    if is_picked and (drawn.has_levels or curve.classes < thresholds.PICKED_COLORS):
        return drawn.note("qualitative-map", message)
    return drawn.fault("qualitative-map", message)


def merged_classes(drawn: Drawn) -> Finding | None:
    """Find neighbouring classes of a continuous field that got one colour."""
    if drawn.classes is None:
        return None
    edges, rgba = drawn.classes
    inner = edges[1:-1]
    if drawn.lost_levels:
        return drawn.fault(
            "merged-classes",
            "The map was cut into one colour for each of some levels, but the norm ignores them "
            f"and changes colour at {', '.join(f'{edge:.3g}' for edge in inner)}. Fix: give "
            "the levels to the norm alone, as in norm=cetmaps.diverging_norm(0, levels=...)",
        )
    # Without levels, a repeated colour is only a wider class. The same holds for contours that are
    # finer than the sectors of a cyclic norm.
    if not drawn.has_levels or (drawn.is_contours and drawn.found.curve.cyclic):
        return None
    lab = srgb_to_lab(rgba[:, :3])
    alike = (cie76(lab[:-1], lab[1:]) < _SAME_COLOR) & (rgba[:-1, 3] == rgba[1:, 3])
    in_use = (inner > drawn.low) & (inner < drawn.high)
    means_no_change = (inner == 0) & (lab[1:, 0] >= _BLANK)  # a custom round zero
    merged = np.flatnonzero(alike & in_use & ~means_no_change)
    if not merged.size:
        return None
    start, middle, stop = edges[merged[0] : merged[0] + 3]
    return drawn.fault(
        "merged-classes",
        f"The classes from {start:.4g} to {middle:.4g} and on to {stop:.4g} have one colour. "
        "Fix: use the whole map, with norm=matplotlib.colors.BoundaryNorm(levels, 256) "
        "or cetmaps.diverging_norm(0, levels=levels)",
    )


def merged_categories(drawn: Drawn) -> Finding | None:
    """Find categories that got one colour, although no levels group them."""
    if drawn.has_levels:
        return None
    values = np.unique(drawn.values)
    if drawn.traits.scale != "index":  # limits may group the outer ones on purpose
        values = values[(values >= min(drawn.limits)) & (values <= max(drawn.limits))]
    if drawn.found.curve.kind != "categorical" or not are_whole(values):
        return None
    count = len(np.unique(drawn.colors(values), axis=0))
    if count == len(values) or drawn.found.curve.classes < 3:
        return None
    return drawn.fault(
        "merged-classes",
        f"{len(values)} categories share {count} colours of {drawn.name}. Fix: number them "
        "from 0, and use a map with one colour for each",
    )


def color_blind(drawn: Drawn) -> Finding | None:
    """Note a diverging map whose two sides look alike to red-green colour-blind readers."""
    message = sides_note(drawn.found)
    return drawn.note("color-blind", f"{drawn.name}: {message}") if message else None
