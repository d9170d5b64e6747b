"""Render the pages of a PDF, guided by the objects on them.

A page is rendered at the resolution of its images and without smoothing them, so that their pixels
keep their colours. It is rendered with and without its text, so that no letter is taken for a bar.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import numpy as np

from .._base.messages import Progress, require
from .._base.types import Array
from .picture import Box, Picture, check_pages, check_size, padded

PAGE_DPI = 150
"""The resolution of a page that has no finer image, and of the masks in an audit's findings."""

_POINTS_PER_INCH = 72
_MOST_RENDERED = 12_000_000  # pixels; images raise the resolution only this far
_SMALLEST_IMAGE = 64  # pixels a side; icons and one-pixel gradients do not set the resolution
_LABEL_MARGIN = 40  # pixels at PAGE_DPI that are kept around the graphics, for a bar's labels

# PDFium is not thread-safe, even for different documents. Every call holds this lock, and every
# object is closed while it is held, so that the garbage collector has nothing left to close.
_PDFIUM = threading.RLock()


def pdf_pages(path: Any, dpi: float | None, crop: bool) -> Iterator[Picture]:
    """Yield each page, at `dpi` or else at the resolution of its images.

    With `crop`, only the part of a page that has graphics is rendered, and pages of text alone
    are left out.
    """
    pdfium = require("pypdfium2", "pdf")
    try:
        with _PDFIUM:
            document = pdfium.PdfDocument(os.fspath(path))
        try:
            with _PDFIUM:
                count = len(document)
                check_pages(path, count)
                sizes = [document.get_page_size(index) for index in range(count)]
            least = dpi or PAGE_DPI
            for number, size in enumerate(sizes, 1):
                width, height = (round(side * least / _POINTS_PER_INCH) for side in size)
                check_size(f"page {number} of {path}, at {least:g} dpi,", width, height)
            progress = Progress(count)
            for index in range(count):
                with _PDFIUM:
                    page = document[index]
                    try:
                        picture = _read_page(pdfium.raw, page, dpi, crop)
                    finally:
                        page.close()
                if picture is not None:
                    yield picture._replace(page=index + 1)
                progress.add(1)
        finally:
            with _PDFIUM:
                document.close()
    except pdfium.PdfiumError as error:
        raise ValueError(f"{path} is no PDF that can be read: {error}") from None


def pdf_pixels(data: bytes, index: int, dpi: float, clear: bool = False) -> Array:
    """Render a whole page of a PDF in memory. With `clear`, return RGBA on no ground."""
    pdfium = require("pypdfium2", "pdf")
    with _PDFIUM, closing(pdfium.PdfDocument(data)) as document, closing(document[index]) as page:
        return _render(page, dpi, clear=clear)


def _read_page(raw: Any, page: Any, dpi: float | None, crop: bool) -> Picture | None:
    """Render one page. `raw` is PDFium's C interface."""
    texts, finest = [], float(PAGE_DPI)
    for item, matrix in _objects(raw, page.raw, np.eye(2), raw.FPDFPage_CountObjects):
        kind = raw.FPDFPageObj_GetType(item)
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            texts.append((item, raw.FPDFTextObj_GetTextRenderMode(item)))
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            finest = max(finest, _image_dpi(raw, page, item, matrix))

    for item, _ in texts:
        raw.FPDFTextObj_SetTextRenderMode(item, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
    without_text = _render(page, dpi or PAGE_DPI)
    height, width = without_text.shape[:2]
    box = _inked_box(without_text) if crop else (0, 0, width, height)
    if box is None:
        return None
    margins = np.array([box[0], height - box[3], width - box[2], box[1]], float)
    margins *= _POINTS_PER_INCH / (dpi or PAGE_DPI)
    if dpi is None:
        room = np.sqrt(_MOST_RENDERED / ((box[2] - box[0]) * (box[3] - box[1])))
        dpi = max(PAGE_DPI, min(round(finest), int(PAGE_DPI * room)))
    without_text = _render(page, dpi, margins)
    for item, mode in texts:
        raw.FPDFTextObj_SetTextRenderMode(item, mode)
    return Picture(
        _render(page, dpi, margins) if texts else without_text,
        dpi=(dpi, dpi),
        without_text=without_text if texts else None,
        placement=(box, (height, width)) if crop else None,
    )


def _objects(raw: Any, parent: Any, outer: Array, count: Any) -> Iterator[tuple[Any, Array]]:
    """Yield the objects of a page and of the forms on it, each with its scaling to the page."""
    get = (
        raw.FPDFPage_GetObject if count is raw.FPDFPage_CountObjects else raw.FPDFFormObj_GetObject
    )
    for index in range(count(parent)):
        item = get(parent, index)
        kind = raw.FPDFPageObj_GetType(item)
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            yield item, outer
        elif kind in (raw.FPDF_PAGEOBJ_IMAGE, raw.FPDF_PAGEOBJ_FORM):
            own = raw.FS_MATRIX()
            raw.FPDFPageObj_GetMatrix(item, own)
            matrix = np.array([[own.a, own.b], [own.c, own.d]]) @ outer
            if kind == raw.FPDF_PAGEOBJ_FORM:
                yield from _objects(raw, item, matrix, raw.FPDFFormObj_CountObjects)
            else:
                yield item, matrix


def _image_dpi(raw: Any, page: Any, item: Any, matrix: Array) -> float:
    """Return the resolution of an image on the page, or 0 if the image is too small to count."""
    metadata = raw.FPDF_IMAGEOBJ_METADATA()
    raw.FPDFImageObj_GetImageMetadata(item, page.raw, metadata)
    pixels = np.array([metadata.width, metadata.height])
    inches = np.linalg.norm(matrix, axis=1) / _POINTS_PER_INCH
    if pixels.min() < _SMALLEST_IMAGE or inches.min() == 0:
        return 0
    return float((pixels / inches).max())


def _render(page: Any, dpi: float, margins: Any = (0, 0, 0, 0), clear: bool = False) -> Array:
    """Return a page as RGB, less margins in points at the left, bottom, right and top."""
    options = {"crop": tuple(margins), "fill_color": (255, 255, 255, 0 if clear else 255)}
    bitmap = page.render(dpi / _POINTS_PER_INCH, no_smoothimage=True, rev_byteorder=True, **options)
    with closing(bitmap):
        return np.array(bitmap.to_numpy()[..., : 3 + clear])


def _inked_box(rgb: Array) -> Box | None:
    """Return the box around all that is not white, or None for a blank page."""
    rows = np.flatnonzero(rgb.min(axis=(1, 2)) < 255)
    if not len(rows):
        return None
    columns = np.flatnonzero(rgb.min(axis=0).min(axis=1) < 255)
    box = int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1
    return padded(box, _LABEL_MARGIN, rgb.shape)
