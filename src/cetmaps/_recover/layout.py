"""What stands on a page: solid shapes, apart from text and lines."""

from typing import NamedTuple

import numpy as np
import scipy

from .._types import Array
from .pictures import Box, ycc

_THINNEST = 4


class Layout(NamedTuple):
    """The shapes of a picture."""

    page: Array
    """The background's colour."""
    inked: Array
    """Where the picture differs from it."""
    solid: Array
    """The same, without lines and text."""
    enclosed: Array
    """The same, with all that lines enclose."""


def layout_of(rgb: Array) -> Layout:
    """Find the shapes."""
    rim = np.concatenate([rgb[0], rgb[-1], rgb[:, 0], rgb[:, -1]])
    page = np.median(rim, axis=0)
    # A picture that is cropped to its field has no page, and white stands in.
    if (np.abs(rim - page).max(axis=1) < 8).mean() < 0.5 or np.ptp(page) > 40:
        page = np.full(3, 255.0)
    luma, blue, red = np.moveaxis(np.abs(ycc(rgb) - ycc(page)), -1, 0)
    inked = (luma > 14) | ((np.maximum(blue, red) > 18) & (luma > 3))
    labels, _ = scipy.ndimage.label(~inked)
    outside = np.zeros(labels.max() + 1, bool)
    outside[np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])] = True
    outside[0] = False
    return Layout(page, inked, opened(inked), opened(~outside[labels]))


def opened(mask: Array, size: int = _THINNEST) -> Array:
    """Remove all that is thinner than `size`."""
    eroded = scipy.ndimage.minimum_filter(mask, size, mode="constant")
    return np.asarray(scipy.ndimage.maximum_filter(eroded, size, origin=size % 2 - 1))


def grown(mask: Array, by: int = 1) -> Array:
    """Widen a mask on all sides."""
    return np.asarray(scipy.ndimage.maximum_filter(mask, 2 * by + 1))


def shapes(mask: Array, least: int) -> list[tuple[Box, Array]]:
    """Return the box and the mask of each connected shape that is `least` long or more."""
    labels, _ = scipy.ndimage.label(mask)
    return [
        ((columns.start, rows.start, columns.stop, rows.stop), labels[rows, columns] == number)
        for number, (rows, columns) in enumerate(scipy.ndimage.find_objects(labels), 1)
        if max(rows.stop - rows.start, columns.stop - columns.start) >= least
    ]


def overlap(first: Box, second: Box) -> float:
    """Return the share of the first box that lies in the second."""
    width = min(first[2], second[2]) - max(first[0], second[0])
    height = min(first[3], second[3]) - max(first[1], second[1])
    return max(width, 0) * max(height, 0) / ((first[2] - first[0]) * (first[3] - first[1]))
