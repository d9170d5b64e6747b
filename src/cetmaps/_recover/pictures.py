"""Pictures as sRGB bytes, from files, PDF pages, PIL images and arrays."""

import io
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from PIL import Image, ImageOps

from .._messages import Progress, require
from .._types import Array

Box: TypeAlias = tuple[int, int, int, int]
"""Left, top, right and bottom, in pixels."""

MOST_PIXELS = 40_000_000
MOST_PAGES = 500
_DPI = 150
# JPEG's own space, in which its noise is about alike in all directions once chroma is halved.
_YCC = np.array([[0.299, 0.587, 0.114], [-0.169, -0.331, 0.5], [0.5, -0.419, -0.081]], np.float32)


class Picture(NamedTuple):
    """One picture, or one page."""

    rgb: Array
    """As it looks on white."""
    alpha: Array | None
    page: int | None = None


def pictures(source: Any) -> Iterator[Picture]:
    """Yield a picture, or each page of a PDF."""
    if is_pdf(source):
        yield from _pages(source)
    elif isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        yield _from_file(source)
    else:
        yield _from_pil(source, "image") if isinstance(source, Image.Image) else _from_array(source)


def is_pdf(source: Any) -> bool:
    """Tell whether a source is the path of a PDF."""
    if not isinstance(source, str | os.PathLike):
        return False
    with Path(source).open("rb") as file:
        return b"%PDF-" in file.read(1024 if Path(source).suffix.lower() == ".pdf" else 5)


def ycc(rgb: Any, chroma: float = 1.0) -> Array:
    """Return luma, and the two chromas times a weight."""
    return np.asarray(
        np.asarray(rgb, np.float32) @ (_YCC.T * np.array([1, chroma, chroma], np.float32))
    )


def within(box: Box) -> tuple[slice, slice]:
    """Return the slices that take a box from a picture."""
    return slice(box[1], box[3]), slice(box[0], box[2])


def _check_size(name: Any, width: int, height: int) -> None:
    if width * height > MOST_PIXELS:
        raise ValueError(
            f"{name} has {width:,} × {height:,} pixels, and the limit is {MOST_PIXELS:,}; crop it"
        )


def _from_file(source: Any) -> Picture:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            with Image.open(source) as image:
                return _from_pil(image, source)
    except Image.DecompressionBombError:
        raise ValueError(f"{source} has more than {MOST_PIXELS:,} pixels, the limit") from None
    except (OSError, SyntaxError) as error:
        raise ValueError(f"{source} is no picture that can be read: {error}") from None


def _from_pil(image: Any, name: Any) -> Picture:
    _check_size(name, *image.size)
    if image.mode in ("F", "I"):
        raise ValueError(f"{name} holds numbers and not colours, so there is no map to undo")
    profile, image = image.info.get("icc_profile"), ImageOps.exif_transpose(image)
    if image.mode.startswith("I;16"):
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    rgba = np.array(image.convert("RGBA"))
    if profile and image.mode in ("RGB", "RGBA", "CMYK", "P"):
        from PIL import ImageCms

        colors = image if image.mode == "CMYK" else Image.fromarray(rgba[..., :3])
        try:
            rgba[..., :3] = ImageCms.profileToProfile(
                colors,
                io.BytesIO(profile),
                ImageCms.createProfile("sRGB"),
                outputMode="RGB",
            )
        except ImageCms.PyCMSError as error:
            raise ValueError(f"the colour profile of {name} cannot be applied: {error}") from None
    return _from_array(rgba)


def _from_array(source: Any) -> Picture:
    array = np.asarray(source)
    if (
        array.ndim != 3
        or array.shape[2] not in (3, 4)
        or array.dtype.kind not in "fiu"
        or not array.size
    ):
        raise ValueError(
            "image must be a path, a PIL image or an RGB or RGBA array, but is "
            f"{type(source).__name__} of shape {array.shape}"
        )
    _check_size("image", array.shape[1], array.shape[0])
    if array.dtype != np.uint8:
        white = 1 if array.dtype.kind == "f" else 65535 if array.dtype == np.uint16 else 255
        if not -1e-3 <= array.min() <= array.max() <= white + 1e-3:
            raise ValueError(
                f"an image of {array.dtype} must lie in 0..{white}, but reaches {array.max()}"
            )
        array = (array * np.float32(255 / white) + 0.5).astype(np.uint8)
    if array.shape[2] == 3 or array[..., 3].min() == 255:
        return Picture(array[..., :3].copy(), None)
    cover = array[..., 3:] / np.float32(255)
    return Picture((255.5 - (255 - array[..., :3]) * cover).astype(np.uint8), array[..., 3].copy())


def _pages(path: Any) -> Iterator[Picture]:
    pdfium = require("pypdfium2", "pdf")
    try:
        document = pdfium.PdfDocument(os.fspath(path))
        try:
            if len(document) > MOST_PAGES:
                raise ValueError(
                    f"{path} has {len(document):,} pages, and the limit is {MOST_PAGES}; split it"
                )
            for index in range(len(document)):
                width, height = (round(side * _DPI / 72) for side in document.get_page_size(index))
                _check_size(f"page {index + 1} of {path}, at {_DPI} dpi,", width, height)
            progress = Progress(len(document))
            for number, page in enumerate(document, 1):
                image = page.render(scale=_DPI / 72).to_pil().convert("RGB")
                yield Picture(np.array(image), None, number)
                progress.add(1)
        finally:
            document.close()
    except pdfium.PdfiumError as error:
        raise ValueError(f"{path} is no PDF that can be read: {error}") from None
