"""The audit of a picture."""

from collections.abc import Iterator
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import ListedColormap

from .._catalog.kinds import similar_map
from .._design.profile import blur
from .._recover.layout import layout_of
from .._recover.pictures import Picture, pictures, within
from .._recover.readings import Key, Reading, readings
from .._types import Array
from . import features
from .findings import Finding
from .verdicts import class_fault, sides_note, verdicts

_EDGE = 0.012  # of the map, on each side of a false edge


def audit_image(image: Any) -> list[Finding]:
    """Find the colour maps in a picture, and where their faults hide or invent features.

    Parameters
    ----------
    image : path, PIL image or array
        A picture of at most 40 million pixels, or a PDF of at most 500 pages.

    Returns
    -------
    list of Finding
        With the codes of `audit`. Each has the pixels concerned in ``where``, and any ``page``.
        A picture with good maps, or with none, gives no fault.
    """
    return [finding for picture in pictures(image) for finding in judge(picture)[1]]


def judge(picture: Picture) -> tuple[list[str], list[Finding]]:
    """Return the names of a picture's maps, and the findings on them."""
    found = readings(picture, layout_of(picture.rgb))
    names = [reading.key.name or "an unknown map" for reading in found]
    return names, [finding for reading in found for finding in _findings(picture, reading)]


def _features(key: Key) -> features.Features:
    if key.name:
        return features.find(mpl.colormaps[key.name])
    if key.edges is not None:
        return features.find(key.cmap)
    # The noise of a picture must not pass for faults of its map.
    return features.find(
        ListedColormap(blur(key.table.astype(float) / 255, 1 + 1.5 * key.noise, False).clip(0, 1))
    )


def _findings(picture: Picture, reading: Reading) -> Iterator[Finding]:
    key, found = reading.key, _features(reading.key)
    places = np.full(picture.rgb.shape[:2], np.nan, np.float32)
    for box, area in reading.fields.items():
        places[within(box)][area.near] = (area.rows[area.near] + 0.5) / len(key.table)
    field = np.isfinite(places)

    def finding(
        code: str, text: str, where: Array, effect: str = "", fault: bool = True
    ) -> Finding:
        rows, columns = (np.flatnonzero(where.any(axis=axis)) for axis in (1, 0))
        if effect and len(rows):
            box = int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1
            text += f" Here it {effect} {where.sum() / field.sum():.0%} of the field, within {box}."
        text += f" Fix: recolour it in {similar_map(found.curve)}." if fault else ""
        return Finding(
            code, f"{key.name or 'An unknown map'}: {text}", None, fault, where, picture.page
        )

    def covered(spans: list[tuple[float, float]]) -> Array:
        return np.asarray(
            sum(((places >= a) & (places <= b) for a, b in spans), np.zeros_like(field))
        )

    if key.edges is not None:
        if text := class_fault(found, key.table / 255):
            yield finding("uneven-map", text, field)
    else:
        stretches = {
            "flat-spot": ("is flat", "hides detail in", [f for f in found.flats if not f.accepted]),
            "steep-stretch": ("is too steep", "overstates", found.steeps),
        }
        for code, (what, effect, parts) in stretches.items():
            for part in parts:
                yield finding(
                    code, f"The map {what} {part} of its length.", covered(part.pieces), effect
                )
        if found.edges:
            at = ", ".join(f"{place:.0%}" for place, _ in found.edges[:8])
            where = covered([(place - _EDGE, place + _EDGE) for place, _ in found.edges])
            yield finding(
                "false-feature", f"The map draws false edges at {at} of its length.", where, "marks"
            )
        for other in verdicts(found):
            if other.fault and other.code in ("asymmetric", "closure"):
                yield finding(other.code, other.message, field)
    if text := sides_note(found):
        yield finding("color-blind", text, field, fault=False)
