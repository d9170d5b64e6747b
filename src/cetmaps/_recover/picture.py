"""A picture in memory, and the boxes, masks and colour distances that all stages use."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy

from .._base.types import Array

Box: TypeAlias = tuple[int, int, int, int]
"""Left, top, right and bottom, in pixels."""

# JPEG's own colour space (ITU-R BT.601). JPEG stores chroma more coarsely than luma, so with this
# weight on chroma its noise is about the same in all directions.
_YCC = np.array([[0.299, 0.587, 0.114], [-0.169, -0.331, 0.5], [0.5, -0.419, -0.081]], np.float32)
YCC_WEIGHTS = np.array([1, 0.6, 0.6], np.float32)
_TO_YCC = _YCC.T * YCC_WEIGHTS

GREY = 12
"""A colour whose `saturation` is no more than this counts as grey."""

# The largest pictures and documents that are read, so that a file cannot exhaust the memory.
MOST_PIXELS, MOST_PAGES = 40_000_000, 500


class Picture(NamedTuple):
    """One picture, or one page of a document."""

    rgb: Array
    """Its sRGB bytes, as it looks on white."""
    rgba: Array | None = None
    """Its own bytes, if any part of it is transparent."""
    page: int | None = None
    """The number of the page, counted from 1."""
    dpi: tuple[float, float] | None = None
    without_text: Array | None = None
    """The same page with its text left out, which only a PDF can supply."""
    placement: tuple[Box, tuple[int, int]] | None = None
    """If this is a part of a page: its box there, and the page's height and width."""

    @property
    def graphics(self) -> Array:
        """The pixels in which to look for colorbars."""
        return self.rgb if self.without_text is None else self.without_text


def check_size(name: Any, width: int, height: int) -> None:
    """Raise if a picture has too many pixels."""
    if width * height > MOST_PIXELS:
        raise ValueError(
            f"{name} has {width:,} × {height:,} pixels, and the limit is {MOST_PIXELS:,}; crop it"
        )


def check_pages(name: Any, count: int) -> None:
    """Raise if a document has too many pages."""
    if count > MOST_PAGES:
        raise ValueError(f"{name} has {count:,} pages, and the limit is {MOST_PAGES}; split it")


def ycc(rgb: Any) -> Array:
    """Return luma and weighted chroma. All colour distances, in levels of 255, are taken here."""
    return np.asarray(np.asarray(rgb, np.float32) @ _TO_YCC)


def length(vectors: Array) -> Array:
    """Return the length of each vector on the last axis, faster than `numpy.linalg.norm` does."""
    return np.asarray(np.sqrt(np.einsum("...i,...i->...", vectors, vectors)))


def saturation(rgb: Array) -> Array:
    """Return how far each colour is from grey, as its highest channel less its lowest."""
    red, green, blue = rgb[..., 0], rgb[..., 1], rgb[..., 2]
    highest = np.maximum(np.maximum(red, green), blue)
    return np.asarray(highest - np.minimum(np.minimum(red, green), blue))


def nearest(colors: Array, table: Array) -> tuple[Array, Array]:
    """Return the nearest row of a table to each colour, and its distance."""
    batch = 2048  # keeps the scores in the processor's cache
    rows, squares = np.empty(len(colors), np.intp), (table * table).sum(axis=1) / 2
    for start in range(0, len(colors), batch):
        scores = colors[start : start + batch] @ table.T
        scores -= squares
        rows[start : start + batch] = scores.argmax(axis=1)
    return rows, length(colors - table[rows])


def distinct_colors(rgb: Array) -> tuple[Array, Array]:
    """Return the distinct colours among some bytes, and each pixel's index into them."""
    red, green, blue = (rgb[..., channel].astype(np.int32) for channel in range(3))
    codes = red << 16 | green << 8 | blue
    if codes.size < 2**17:  # below this, sorting is faster than a table of all colours
        distinct, index = np.unique(codes, return_inverse=True)
    else:
        present = np.zeros(2**24, bool)
        present[codes] = True
        distinct = np.flatnonzero(present)
        slots = np.zeros(2**24, np.int32)
        slots[distinct] = np.arange(len(distinct))
        index = slots[codes]
    colors = np.stack([distinct >> 16, distinct >> 8 & 255, distinct & 255], axis=1)
    return colors.astype(np.float32), index.reshape(codes.shape)


def sample(pixels: Array, count: int) -> Array:
    """Return about `count` pixels of a list, the same ones on each call."""
    if len(pixels) <= count:
        return pixels
    # A fixed stride could fall in step with the rows of the picture.
    return np.asarray(pixels[np.random.default_rng(0).integers(len(pixels), size=count)])


def runs(mask: Array) -> list[tuple[int, int]]:
    """Return the start and stop of each run of true values in a row."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def leading(mask: Array) -> int:
    """Return how many true values a row begins with."""
    return int(np.argmin(np.append(mask, False)))


def within(box: Box) -> tuple[slice, slice]:
    """Return the slices that take a box from a picture."""
    return slice(box[1], box[3]), slice(box[0], box[2])


def transposed(box: Box) -> Box:
    """Return the same box in the transposed picture."""
    return box[1], box[0], box[3], box[2]


def upright_view(array: Array, upright: bool) -> Array:
    """Return a picture as it is for an upright bar, and transposed for a horizontal one."""
    return array if upright else array.swapaxes(0, 1)


def padded(box: Box, by: int, shape: tuple[int, ...]) -> Box:
    """Widen a box on all sides, as far as a picture of this shape allows."""
    left, top, right, bottom = box
    return (
        max(left - by, 0),
        max(top - by, 0),
        min(right + by, shape[1]),
        min(bottom + by, shape[0]),
    )


def overlap(first: Box, second: Box) -> float:
    """Return the share of the first box that lies in the second."""
    width = min(first[2], second[2]) - max(first[0], second[0])
    height = min(first[3], second[3]) - max(first[1], second[1])
    return max(width, 0) * max(height, 0) / ((first[2] - first[0]) * (first[3] - first[1]))


def dilated(mask: Array, by: int = 1) -> Array:
    """Widen a mask on all sides, or take the local maximum of numbers.

    For a few pixels, shifting the array is several times as fast as SciPy's filter.
    """
    if by > 8:
        return np.asarray(scipy.ndimage.maximum_filter(mask, 2 * by + 1))
    result = mask.copy()
    for _ in range(by):
        for view in result, result.T:
            np.maximum(view[1:], view[:-1].copy(order="K"), out=view[1:])
            np.maximum(view[:-1], view[1:].copy(order="K"), out=view[:-1])
    return result


def opened(mask: Array, by: int) -> Array:
    """Remove all parts of a mask that are no more than twice `by` wide."""
    return dilated(~dilated(~mask, by), by)
