"""The audit of a picture: find its colour maps, judge them, and mark where their faults lie."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import ListedColormap, rgb_to_hsv
from PIL import Image

from .._base.types import Array, Floats
from .._catalog.kinds import family_of
from .._design.profile import blur, turning_points
from .._recover.assignment import Analysis, Mapped, analyze
from .._recover.inverse import invert
from .._recover.loading import pictures
from .._recover.picture import Box, Picture, dilated, sample, saturation, within
from .._recover.scale import Scale
from .._recover.swaps import replacement
from ..color import lab_to_lch, srgb_to_lab
from . import features
from .findings import Finding, not_judged
from .verdicts import class_fault, misleads, sides_note, verdicts

_EDGE = 0.012  # of the map, on each side of a false edge

# Colours that are read from a picture are noisy, so only gross faults count in an unknown map.
_TURN = 7  # L* by which lightness must rise and fall to count as a reversal
_VIVID = 55  # chroma; the centre of a diverging map is paler, even Spectral's yellow
_LONG_FLAT = 0.25  # of the map

# With no colorbar, a rainbow is known by its hues. Viridis and parula never reach red.
_RAINBOW_HUES = np.arange(0, 241, 30)  # degrees
_RARE = 0.002  # of the coloured pixels; each range of hue must have more
_COLORED, _SMOOTH = 60, 60  # levels of 255: from grey, and between neighbours
_PALEST, _PURE = 0.45, 0.8  # HSV saturation: of jet's green, and a median that photographs lack

_UNORDERED = "Its lightness rises and falls, so some values stand out and their order is lost."


def audit_image(image: Any) -> list[Finding]:
    """Find the colour maps in a picture, and where their faults hide or invent features.

    Parameters
    ----------
    image : path, PIL image or array
        A picture of at most 40 million pixels, or a PDF or TIFF of at most 500 pages.

    Returns
    -------
    list of Finding
        Faults and notes, with the codes of `audit`. Each has the pixels concerned in ``where``
        (for a PDF, of the page at 150 dpi), and any ``page``. A region that may hold data, but
        whose map was not found, gives a finding whose ``verdict`` is ``"not judged"``. A picture
        with sound maps, or with only text and lines, gives none of either.

    Examples
    --------
    >>> import matplotlib.pyplot as plt, numpy as np, cetmaps
    >>> _ = plt.colorbar(plt.imshow(np.add.outer(range(50), range(50)), "jet"))
    >>> plt.savefig("figure.png")
    >>> [(finding.code, finding.verdict) for finding in cetmaps.audit_image("figure.png")]
    [('flat-spot', 'fault'), ('false-feature', 'fault')]
    """
    return [
        _on_its_page(finding, picture)
        for picture in pictures(image, crop=True)
        for finding in judge(picture)[1]
    ]


def judge(picture: Picture) -> tuple[list[str], list[Finding]]:
    """Return the names of a picture's maps, and the findings on them."""
    analysis = analyze(picture)
    findings = [finding for mapped in analysis.maps for finding in _findings(analysis, mapped)]
    rainbows = [box for box in analysis.unexplained if _is_rainbow(picture.graphics[within(box)])]
    if rainbows:
        where = _mask(rainbows, picture)
        text = f"The colours within {_box_of(where, picture)} run through a rainbow. {_UNORDERED}"
        findings.append(Finding("uneven-map", text, where=where, page=picture.page))
    if others := [box for box in analysis.unexplained if box not in rainbows]:
        where = _mask(others, picture)
        reason = (
            f"There are graded colours within {_box_of(where, picture)}, but no colorbar or known "
            "map explains them. If they show data, their map has not been checked."
        )
        findings.append(replace(not_judged(reason, page=picture.page), where=where))
    names = [mapped.scale.title for mapped in analysis.maps]
    if rainbows:
        names.append("a rainbow")
    return names, findings


def _is_rainbow(rgb: Array) -> bool:
    """Tell whether smooth areas of vivid colour have every hue from red to blue.

    Hue survives lighting, so this finds the rainbow of a 3-D view that has no colorbar.
    """
    is_smooth = dilated(rgb[..., 1]) - (255 - dilated(255 - rgb[..., 1])) < _SMOOTH
    pixels = rgb[np.divmod(sample(np.flatnonzero(is_smooth), 20_000), rgb.shape[1])]
    pixels = pixels[saturation(pixels) > _COLORED]
    if not len(pixels):
        return False
    hue, purity, _ = rgb_to_hsv(pixels / 255).T
    counts = np.histogram(360 * hue[purity > _PALEST], _RAINBOW_HUES)[0]
    return bool(counts.min() > _RARE * len(pixels) + 1 and np.median(purity) > _PURE)


def _mask(boxes: list[Box], picture: Picture) -> Array:
    """Return the pixels of some boxes."""
    where = np.zeros(picture.rgb.shape[:2], bool)
    for box in boxes:
        where[within(box)] = True
    return where


def _on_its_page(finding: Finding, picture: Picture) -> Finding:
    """Give a finding the mask of the whole page, if only a part of that was rendered."""
    if picture.placement is None or finding.where is None:
        return finding
    box, shape = picture.placement
    where, size = np.zeros(shape, bool), (box[2] - box[0], box[3] - box[1])
    where[within(box)] = Image.fromarray(finding.where).resize(size, Image.Resampling.NEAREST)
    return replace(finding, where=where)


def _box_of(where: Array, picture: Picture) -> tuple[int, ...]:
    """Return the box around a mask, in the pixels of the whole page."""
    rows, columns = (np.flatnonzero(where.any(axis=axis)) for axis in (1, 0))
    box = np.array([columns[0], rows[0], columns[-1] + 1, rows[-1] + 1])
    if picture.placement:
        left, top, right, _ = picture.placement[0]
        box = box * (right - left) / where.shape[1] + [left, top, left, top]
    return tuple(round(side) for side in box.tolist())


def _findings(analysis: Analysis, mapped: Mapped) -> Iterator[Finding]:
    """Yield the findings on one map, with the pixels that each concerns."""
    scale, picture = mapped.scale, analysis.picture
    remarks = list(_remarks(scale))
    if not remarks:
        return
    positions = np.full(picture.rgb.shape[:2], np.nan, np.float32)
    for panel in mapped.panels:
        found = invert(picture, analysis.page, panel, scale)
        inside = found.on_map & (found.entries < len(scale.table))
        positions[within(panel.box)][inside] = (found.entries[inside] + 0.5) / len(scale.table)
    field = np.isfinite(positions)
    title = scale.name or scale.title[0].upper() + scale.title[1:]
    for finding, spans, effect in remarks:
        text, where = f"{title}: {finding.message}", field
        if spans:
            in_each = [(positions >= low) & (positions <= high) for low, high in spans]
            where = np.any(in_each, axis=0)
        if spans and where.any():
            share = where.sum() / field.sum()
            text += f" Here it {effect} {share:.0%} of the field, within {_box_of(where, picture)}."
        if finding.fault:
            text += f" Fix: recolour it in {replacement(scale, analysis.page)}."
        yield replace(finding, message=text, where=where, page=picture.page)


def _remarks(scale: Scale) -> Iterator[tuple[Finding, list[tuple[float, float]], str]]:
    """Yield each finding on a scale, the stretches of the map concerned, and their effect."""
    is_exact = scale.noise == 0
    if is_exact:
        found = features.find(scale.cmap)
    elif scale.name:
        found = features.find(mpl.colormaps[scale.name])
    else:
        found = features.find(ListedColormap(_denoised(scale)))
    if scale.edges is not None:
        if scale.name and (text := class_fault(found, scale.table / 255)):
            yield Finding("uneven-map", text), [], ""
        elif not scale.name and _is_unordered(scale.table / 255, found):
            yield Finding("uneven-map", _UNORDERED), [], ""
    elif is_exact or scale.name:
        fault = misleads(found)
        for finding, spans, effect in _uneven_parts(found):
            # A bar that is cut or stretched has these parts at other positions.
            yield replace(finding, fault=fault), spans if is_exact else [], effect
    elif _is_unordered(_denoised(scale), found):
        yield from list(_uneven_parts(found)) or [(Finding("uneven-map", _UNORDERED), [], "")]
    elif any(flat.length > _LONG_FLAT for flat in found.flats):
        yield from _uneven_parts(found._replace(steeps=[], edges=[]))
    if text := sides_note(found):
        yield Finding("color-blind", text, fault=False), [], ""


def _denoised(scale: Scale) -> Floats:
    """Return the colours of a bar, smoothed so that noise does not pass for faults of its map."""
    colors: Floats = scale.table.astype(float) / 255
    if scale.edges is not None:
        return colors
    return blur(colors, 1 + 1.5 * scale.noise, False).clip(0, 1)


def _uneven_parts(
    found: features.Features,
) -> Iterator[tuple[Finding, list[tuple[float, float]], str]]:
    """Yield the faults of a continuous map, as `_remarks` does."""
    for flat in found.flats:
        if not flat.accepted:
            text = f"The map is flat {flat} of its length."
            yield Finding("flat-spot", text), flat.pieces, "hides detail in"
    for steep in found.steeps:
        text = f"The map is too steep {steep} of its length."
        yield Finding("steep-stretch", text), steep.pieces, "overstates"
    if found.edges:
        at = ", ".join(f"{position:.0%}" for position, _ in found.edges[:8])
        spans = [(position - _EDGE, position + _EDGE) for position, _ in found.edges]
        text = f"The map draws false edges at {at} of its length."
        yield Finding("false-feature", text), spans, "marks"
    for other in verdicts(found):
        if other.fault and other.code in ("asymmetric", "closure"):
            yield other, [], ""


def _is_unordered(rgb: Floats, found: features.Features) -> bool:
    """Tell whether lightness turns more often, or at a more vivid colour, than in a sound map."""
    lightness, chroma, _ = lab_to_lch(srgb_to_lab(rgb)).T
    turns = turning_points(lightness, _TURN)
    if not turns or family_of(found.curve) == "hinged":
        return False
    return len(turns) > 1 + found.curve.cyclic or bool(chroma[turns].max() > _VIVID)
