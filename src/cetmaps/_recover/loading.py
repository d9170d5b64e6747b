"""Read pictures as sRGB bytes, from files, PIL images and arrays."""

import io
import os
import warnings
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps

from .._base.messages import check_positive
from .._base.types import Array
from .pdf import pdf_pages
from .picture import MOST_PIXELS, Picture, check_pages, check_size

_SUBFILE_TYPE, _REDUCED_OR_MASK = 254, 0b101  # TIFF 6.0, the tag NewSubfileType
_ORIENTATION, _TURNED = 0x0112, (5, 6, 7, 8)  # EXIF orientations that swap width and height


def pictures(source: Any, dpi: float | None = None, crop: bool = False) -> Iterator[Picture]:
    """Yield a picture, or each page of a PDF or TIFF. `dpi` and `crop` are those of `pdf_pages`."""
    if is_pdf(source):
        yield from pdf_pages(source, None if dpi is None else check_positive("dpi", dpi), crop)
    elif dpi is not None:
        raise ValueError("dpi is for a PDF only; any other picture is read at its own resolution")
    elif isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        yield from _from_file(source)
    elif isinstance(source, Image.Image):
        yield _from_pil(source, "image")
    else:
        yield from_array(source)


def single_picture(source: Any, dpi: float | None = None) -> Picture:
    """Return the picture of a source that must have only one."""
    picture, *others = islice(pictures(source, dpi), 2)
    if others:
        raise ValueError(f"{source} has several pages; save the one with the figure as a picture")
    return picture


def is_pdf(source: Any) -> bool:
    """Tell whether a source is the path of a PDF."""
    if not isinstance(source, str | os.PathLike):
        return False
    with Path(source).open("rb") as file:
        return b"%PDF-" in file.read(1024 if Path(source).suffix.lower() == ".pdf" else 5)


def from_array(source: Any) -> Picture:
    """Return the picture of an RGB or RGBA array."""
    array = np.asarray(source)
    has_channels = array.ndim == 3 and array.shape[2] in (3, 4)
    if not has_channels or array.dtype.kind not in "fiu" or not array.size:
        raise ValueError(
            "image must be a path, a PIL image or an RGB or RGBA array, but is "
            f"{type(source).__name__} of shape {array.shape}"
        )
    check_size("image", array.shape[1], array.shape[0])
    if array.dtype != np.uint8:
        array = _as_bytes(array)
    if array.shape[2] == 3 or array[..., 3].min() == 255:
        return Picture(array[..., :3].copy())
    cover = array[..., 3:] / np.float32(255)
    return Picture((255.5 - (255 - array[..., :3]) * cover).astype(np.uint8), array.copy())


def _as_bytes(array: Array) -> Array:
    """Scale floats from 0..1, 16-bit numbers from 0..65535, and other integers from 0..255."""
    white = 65535 if array.dtype == np.uint16 else 255
    if array.dtype.kind == "f":
        white = 1
    if not -1e-3 <= array.min() <= array.max() <= white + 1e-3:
        raise ValueError(
            f"an image of {array.dtype} must lie in 0..{white}, but spans {array.min()} to "
            f"{array.max()}"
        )
    return np.asarray(array * np.float32(255 / white) + 0.5).astype(np.uint8)


def _from_file(source: Any) -> Iterator[Picture]:
    """Yield the pages of a file that Pillow reads."""
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            image = Image.open(source)
        with image:
            frames = _page_frames(image)
            check_pages(source, len(frames))
            for number, frame in enumerate(frames, 1):
                image.seek(frame)
                picture = _from_pil(image, source)
                yield picture._replace(page=number) if len(frames) > 1 else picture
    except Image.DecompressionBombError:
        raise ValueError(f"{source} has more than {MOST_PIXELS:,} pixels, the limit") from None
    except (OSError, SyntaxError, EOFError) as error:
        raise ValueError(f"{source} is no picture that can be read: {error}") from None


def _page_frames(image: Any) -> list[int]:
    """Return the frames that are pages. A TIFF's overviews and masks are not."""
    if image.format != "TIFF":
        return [0]
    frames = []
    for frame in range(image.n_frames):
        image.seek(frame)
        if not image.tag_v2.get(_SUBFILE_TYPE, 0) & _REDUCED_OR_MASK:
            frames.append(frame)
    return frames or [0]


def _from_pil(image: Any, name: Any) -> Picture:
    """Return a PIL image as it is meant to be seen: upright, and in sRGB."""
    check_size(name, *image.size)
    if image.mode in ("F", "I"):
        raise ValueError(f"{name} holds numbers and not colours, so there is no map to undo")
    profile, dpi = image.info.get("icc_profile"), _resolution(image)
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith("I;16"):
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    rgba = np.array(image.convert("RGBA"))
    if profile and image.mode in ("RGB", "RGBA", "CMYK", "P"):
        from PIL import ImageCms

        colors = image if image.mode == "CMYK" else Image.fromarray(rgba[..., :3])
        srgb = ImageCms.createProfile("sRGB")
        try:
            rgba[..., :3] = ImageCms.profileToProfile(
                colors, io.BytesIO(profile), srgb, outputMode="RGB"
            )
        except ImageCms.PyCMSError as error:
            raise ValueError(f"the colour profile of {name} cannot be applied: {error}") from None
    return from_array(rgba)._replace(dpi=dpi)


def _resolution(image: Any) -> tuple[float, float] | None:
    """Return the dots per inch that an image declares. Pillow gives 1 for a TIFF with none."""
    x, y = map(float, image.info.get("dpi", (0, 0)))
    if not (x > 1 and y > 1):
        return None
    return (y, x) if image.getexif().get(_ORIENTATION) in _TURNED else (x, y)
