"""Recolour the figures of a PDF by changing the colours of its own objects.

Each page is rendered, and its bars and panels are found as in any picture. What is painted within
them, in the colours of their map, then gets the new map's. Distances are in levels of 255.
"""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._base.atomic import writing
from .._base.types import Array, ColormapLike
from .assignment import Analysis, assign
from .checking import Report, check
from .inverse import among_equals, invert
from .lighting import PLAIN, SHADED, choose_lighting, evenly_lit
from .loading import is_pdf, pictures
from .overrides import find_maps, missing_map
from .pdf import pdf_pixels
from .pdf_content import Mark, pikepdf, read_page
from .pdf_paint import image_like, image_pixels, paint_colors, shading_colors, shading_like
from .picture import (
    GREY,
    Box,
    Picture,
    distinct_colors,
    length,
    padded,
    sample,
    saturation,
    within,
    ycc,
)
from .recoloring import recolor_panel
from .regions import BAR_MARGIN, region_in
from .swaps import Swap, choose_swaps

EXACT = 2, 4, 3
"""A colour is the map's within a base, plus factors on the table's noise and on the typical
distance. Vector colours have no noise, so this is close enough to tell a red line from jet's."""
IN_BAR = 16
"""Within a bar nothing else is painted, and its table is least sure at the ends."""
MOST_UNMIXED, MIXED = 400, 40
"""Shapes with more colours than this were shaded by mixing those of the map, and lie this near."""
FEWEST_STROKES = 4
"""Lines show values if they have this many of the map's colours. Fewer are drawn over the data."""
FEWEST_CELLS = 40
"""Fewer shapes may be classes, whose sizes tell nothing."""
SHOWS = 30
"""A pixel shows a mark if it is this close to the mark's colour."""


class _Zone(NamedTuple):
    """A bar or a panel."""

    swap: Swap
    box: Box
    is_bar: bool
    on_map: Array
    """Where its pixels show values, and neither ink nor holes."""


def recolor_document(
    source: Path, target: Path, cmap: ColormapLike | None, dpi: float | None = None, *given: Any
) -> list[Report]:
    """Write a PDF with all its maps replaced. `given` are the arguments of `find_maps`."""
    if not is_pdf(source):
        raise ValueError(f"{source} is no PDF; use recolor for a picture")
    reports, data = [], b""
    try:
        with writing(target) as file, pikepdf.open(source) as pdf:
            for picture in pictures(source, dpi):
                assert picture.page is not None and picture.dpi is not None
                analysis, maps = find_maps(picture, *given)
                swaps, after = choose_swaps(maps, analysis.page, cmap), picture.rgb
                if swaps:
                    _recolor_page(pdf, pdf.pages[picture.page - 1], analysis, swaps)
                    data = _saved(pdf)
                    after = pdf_pixels(data, picture.page - 1, picture.dpi[0])
                reports.append(check(analysis, swaps, after))
            if not data:
                raise missing_map(maps)
            file.write(data)
    except (pikepdf.PdfError, pikepdf.PasswordError) as error:
        raise ValueError(f"{source} is no PDF that can be changed: {error}") from None
    return reports


def _saved(pdf: Any) -> bytes:
    """Return a document's bytes, with its metadata and any encryption as they were."""
    pdf.save(file := io.BytesIO(), encryption=pdf.is_encrypted, fix_metadata_version=False)
    return file.getvalue()


def _recolor_page(pdf: Any, page: Any, analysis: Analysis, swaps: list[Swap]) -> None:
    """Change the marks of a page that lie in the bars and panels of some maps."""
    content, marks = read_page(page, analysis.picture.rgb.shape)
    zones = list(_zones(analysis, swaps))
    plain = [mark for mark in marks if mark.source is None and mark.paint.pattern is None]
    if plain:
        _recolor_shapes(plain, paint_colors(pdf, [mark.paint for mark in plain]), analysis, zones)
    bounds = np.reshape([mark.bounds for mark in marks], (-1, 4))
    shares = np.transpose([_shared(bounds, zone.box) for zone in zones])
    for mark, row in zip(marks, shares, strict=True):
        if mark.source is None and mark.paint.pattern is None:
            continue
        own = [zone for zone, share in zip(zones, row, strict=True) if share > 0.5]
        recolor = _new_image if mark.kind == "image" else _new_shading
        if own and (new := recolor(pdf, mark, analysis.page, own)) is not None:
            mark.content.repaint(mark, new)
    if data := content.rewritten(pdf, {}):
        page.Contents = pdf.make_stream(data)
        page.remove_unreferenced_resources()  # the old images would double the file's size


def _zones(analysis: Analysis, swaps: list[Swap]) -> Iterator[_Zone]:
    """Yield the bars, and then the panels, on which a bar may lie."""
    picture = Picture(analysis.picture.graphics)
    for swap in swaps:
        if bar := swap.mapped.scale.bar:
            on_map = np.zeros(picture.rgb.shape[:2], bool)
            on_map[within(padded(bar.box, -1, on_map.shape))] = True
            box = padded(bar.outer, BAR_MARGIN, on_map.shape)
            yield _Zone(swap, box, True, on_map[within(box)].copy())
    for swap in swaps:
        for panel in swap.mapped.panels:
            on_map = np.zeros(picture.rgb.shape[:2], bool)
            found = invert(picture, analysis.page, panel, swap.mapped.scale)
            on_map[within(panel.box)] = found.on_map
            box = padded(panel.box, BAR_MARGIN, on_map.shape)
            yield _Zone(swap, box, False, on_map[within(box)].copy())


def _shared(bounds: Array, box: Box, of_smaller: bool = True) -> Array:
    """Return the share of some bounds that lies in a box, or of the box if that is smaller."""
    starts, stops = bounds[:, :2] - 0.5, bounds[:, 2:] + 0.5  # a line has no area of its own
    common = (np.minimum(stops, box[2:]) - np.maximum(starts, box[:2])).clip(0).prod(axis=1)
    most = (box[2] - box[0]) * (box[3] - box[1]) if of_smaller else np.inf
    return np.asarray(common / np.minimum((stops - starts).prod(axis=1), most))


def _recolor_shapes(marks: list[Mark], rgb: Array, analysis: Analysis, zones: list[_Zone]) -> None:
    """Repaint those fills and strokes that show values."""
    page, bounds = analysis.page, np.array([mark.bounds for mark in marks])
    alpha = np.array([mark.paint.alpha for mark in marks])
    is_stroke = np.array([mark.kind == "stroke" for mark in marks])
    inks = [length(ycc(rgb) - ycc(ink)) < GREY for ink in ([0, 0, 0], [255, 255, 255], page)]
    is_ink = np.any(inks, axis=0) | (is_stroke & (saturation(rgb) <= GREY))
    # A cell is often stroked in its own colour, to close the seams between cells.
    is_seam = np.r_[False, (rgb[1:] == rgb[:-1]).all(axis=1) & is_stroke[1:] & ~is_stroke[:-1]]
    is_seam[1:] &= np.abs(np.diff(bounds, axis=0)).max(axis=1) < 1
    sizes = np.c_[bounds[:, 2:] - bounds[:, :2], [len(mark.path) for mark in marks]]
    new, done = np.zeros(rgb.shape), np.zeros(len(marks), bool)
    for zone in zones:
        at = np.flatnonzero((_shared(bounds, zone.box, not zone.is_bar) > 0.5) & ~done & ~is_seam)
        new[at], is_data = _translated(rgb[at], alpha[at], page, zone)
        lines = is_stroke[at] & ~is_ink[at]
        ours, all_lines = (len(np.unique(rgb[at[k]], axis=0)) for k in (lines & is_data, lines))
        if not zone.is_bar and ours < max(FEWEST_STROKES, all_lines / 2):
            is_data &= ~lines
        # Black or white is data in a shape that is like the other cells, or else by the picture.
        cells = sizes[at[is_data & ~is_ink[at] & ~is_stroke[at]]]
        usual = np.median(cells, axis=0) if len(cells) > FEWEST_CELLS else np.full(3, np.nan)
        is_cell = np.isclose(sizes[at], usual, rtol=0.2).all(axis=1)
        for index in np.flatnonzero(is_data & is_ink[at]):
            mark, color = marks[at[index]], rgb[at[index]]
            is_data[index] = mark.kind == "fill" and (
                is_cell[index] or _shows_values(mark, color, analysis, zone)
            )
        done[at[is_data]] = True
    seams = np.flatnonzero(is_seam)
    new[seams], done[seams] = new[seams - 1], done[seams - 1]
    for index in np.flatnonzero(done):
        marks[index].content.repaint(marks[index], tuple((new[index] / 255).round(4).tolist()))


def _shows_values(mark: Mark, color: Array, analysis: Analysis, zone: _Zone) -> bool:
    """Tell by the picture whether a black or white fill is data, and not a letter or the ground."""
    box = np.subtract(mark.bounds, zone.box[:2] * 2).round().astype(int).clip(0)
    part = within((box[0], box[1], box[2] + 1, box[3] + 1))
    shown = length(ycc(analysis.picture.graphics[within(zone.box)][part]) - ycc(color)) < SHOWS
    is_ground = len(mark.path) <= 6 and shown.size > 0.6 * zone.on_map.size  # one large rectangle
    return bool(not is_ground and 2 * (shown & zone.on_map[part]).sum() > shown.sum())


def _translated(
    rgb: Array, alpha: Any, page: Array, zone: _Zone, may_mix: bool = True
) -> tuple[Array, Array]:
    """Return the new colour for each of some exact ones, and whether it is of the map."""
    scale, options = zone.swap.mapped.scale, []
    # The bar of a partly transparent field may be as transparent, or opaque.
    blended = (page + np.reshape(alpha, (-1, 1)) * (rgb - page)).round().astype(np.uint8)
    for seen in [rgb] if np.array_equal(rgb, blended) else [rgb, blended]:
        colors, index = distinct_colors(seen)
        table = evenly_lit(colors, scale.colors)
        lighting, typical = choose_lighting(seen, table)
        lighting = SHADED if lighting is SHADED else PLAIN
        entries, distances, _ = lighting.match(colors, table)
        entries = among_equals(entries, colors, sample(seen, 3000), table, lighting)
        new = zone.swap.colors[entries]
        if lighting is SHADED:
            new = new * np.minimum(length(colors) / (length(table)[entries] + 1e-3), 1)[:, None]
        tolerance = IN_BAR if zone.is_bar else np.dot(EXACT, [1, scale.noise, min(typical, 2)])
        if may_mix and len(colors) > MOST_UNMIXED and np.mean(distances < IN_BAR) > 0.8:
            tolerance = MIXED
        options.append((new[index], distances[index] < tolerance))
    return max(options, key=lambda option: option[1].sum())


def _new_shading(pdf: Any, mark: Mark, page: Array, zones: list[_Zone]) -> Any:
    """Return another shading, or pattern, for a mark. Return None if it is of no map."""
    pattern = mark.paint.pattern if mark.source is None else None
    shading = mark.source if pattern is None else pattern.get("/Shading", {})
    colors = shading_colors(pdf, shading)
    for zone in zones if len(colors) else []:
        new, is_data = _translated(colors, mark.paint.alpha, page, zone)
        if is_data.mean() > 0.5:
            shading = shading_like(pdf, shading, new.round().astype(np.uint8))
            if pattern is None:
                return shading
            return pdf.make_indirect(pikepdf.Dictionary({**pattern, "/Shading": shading}))
    return None


def _new_image(pdf: Any, mark: Mark, page: Array, zones: list[_Zone]) -> Any:
    """Return another image for a mark, or None if it is of no map."""
    rgba = image_pixels(pdf, mark.source)
    result, (height, width) = rgba.copy(), rgba.shape[:2]
    # Matrix.inverse of pikepdf 9.0 gets the shift wrong. An image may have no area, hence pinv.
    inverse = np.linalg.pinv(np.c_[np.reshape(mark.matrix.shorthand, (3, 2)), [0, 0, 1]])
    to_pixels = pikepdf.Matrix(*inverse[:, :2].flat) @ pikepdf.Matrix(
        width, 0, 0, -height, 0, height
    )
    visible, alpha = (
        rgba[..., 3] > rgba[..., 3].max() / 2,
        mark.paint.alpha * rgba[..., 3].max() / 255,
    )
    for zone in sorted(zones, key=lambda zone: zone.is_bar):
        found = to_pixels.transform(pikepdf.Rectangle(*zone.box))
        box = np.r_[np.floor([found.llx, found.lly]), np.ceil([found.urx, found.ury])].astype(int)
        if _shared(np.array([mark.bounds]), zone.box, of_smaller=False) > 0.9:
            box = np.array([0, 0, width, height])
        part = within(box := padded(tuple(box.tolist()), 0, rgba.shape))
        rgb, scale = rgba[part][..., :3], zone.swap.mapped.scale
        if not visible[part].any():
            continue
        new, is_data = _translated(rgb.reshape(-1, 3), alpha, page, zone, may_mix=False)
        if is_data[visible[part].ravel()].all():
            result[part][..., :3] = new.reshape(rgb.shape).round()
            continue
        # It is a JPEG, was smoothed, or has text and lines in it, so it is treated as a picture.
        cover = mark.paint.alpha / 255 * rgba[part][..., 3:]
        picture = Picture((page + cover * (rgb - page) + 0.5).astype(np.uint8))
        region = region_in(picture, page, (0, 0, rgb.shape[1], len(rgb)), [])
        if assign(picture, [scale], [region])[0].panels:
            new, changed = recolor_panel(
                picture, page, region, cover[..., 0] > 0, scale, zone.swap.colors
            )
            result[part][changed, :3] = new[changed]
    return None if np.array_equal(result, rgba) else image_like(pdf, mark.source, result)
