"""Check colours that are already mixed: RGB images, and translucent layers over a hillshade."""

from typing import Any

import matplotlib as mpl
import numpy as np
import scipy
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.quiver import Barbs, Quiver

from .._base.types import Array, Floats
from .._catalog.kinds import similar_map
from .._catalog.lookup import entries
from .._recover.known import name_of_field
from . import features
from .contents import kind_of_grid
from .drawn import filled, is_rgb, nearest_entries
from .findings import Finding
from .verdicts import misleads

_PREVIEW = 512  # cells along each side that are enough to judge an image by
_FEW_COLORS = 16  # an image of no more colours shows categories, or is a drawing
_STRIP = 3  # equal rows that are this many times as wide as high show a map, and no data
_TRANSLUCENT = 0.05, 0.95  # at other opacities one layer all but hides the other
_TINT = 0.02  # the channels of a grey picture differ by less than this share of white

# These three part the hillshades of eight real DEMs from most of scikit-image's photographs.
_DARK_GROUND = 0.3  # the median of a micrograph lies below this share of its range
_BROAD_SHARE = 0.42  # a strong blur leaves less than this share of a hillshade's contrast
_DIRECTED = 0.2  # a hillshade has a `_directedness` of about 0.5, and a texture about 0.1


def _preview(artist: Any) -> Array:
    """Return up to about 512 × 512 of an image's cells."""
    data = artist.get_array()
    if not isinstance(data, np.ndarray):  # it is read on demand, so take a window
        return np.asarray(data[:_PREVIEW, :_PREVIEW])
    step = max(max(data.shape[:2]) // _PREVIEW, 1)
    return data[::step, ::step]


def baked_map(artist: Any) -> Finding | None:
    """Find an RGB image that was coloured with a misleading map."""
    image = np.nan_to_num(np.ma.filled(_preview(artist), 0))
    if image.dtype.kind == "f":
        image = image * 255
    shown = (image[..., 3:] > 0).all(axis=-1)
    pixels = image[shown, :3]
    codes = pixels.astype(int) @ [1, 256, 256**2]
    _, first, which = np.unique(codes, return_index=True, return_inverse=True)
    is_swatch = image.shape[1] > _STRIP * image.shape[0] and (image == image[0]).all()
    if len(first) <= _FEW_COLORS or is_swatch:
        return None
    name = name_of_field(pixels)
    if name is None or not misleads(found := features.find(mpl.colormaps[name])):
        return None
    table = 255 * entries(mpl.colormaps[name])
    if len(first) <= len(table):  # the colours are the map's own, and may stand for labels
        grid = np.full(shown.shape, np.nan)
        ranks = nearest_entries(pixels[first], table)[0].argsort().argsort()
        grid[shown] = ranks[which]
        if kind_of_grid(grid) != "continuous":
            return None
    message = (
        f"This RGB image has the colours of {name}, which fails its audit. "
        f'Fix: draw the values with cmap="{similar_map(found.curve)}"; '
        "cetmaps.recover gets them back from the image"
    )
    return Finding("baked-map", message, artist)


def washed_relief(upper: Any, below: list[Any]) -> Finding | None:
    """Find a translucent layer that blends colour with a hillshade.

    The layers must be pictures or continuous fields. A translucent mask is meant to look so.
    """
    below = [artist for artist in below if _covers_area(artist)]
    if not below or not _covers_area(upper):
        return None
    if not _TRANSLUCENT[0] < _opacity(upper) < _TRANSLUCENT[1]:
        return None
    top, others = _gray(upper), [_gray(artist) for artist in below]
    if top is None:
        is_washed = any(gray is not None and _is_hillshade(gray) for gray in others)
    else:
        is_washed = any(gray is None for gray in others) and _is_hillshade(top)
    if not is_washed:
        return None
    message = (
        "Colour and a hillshade are blended by transparency, which washes out both, "
        "and gives colours that are not the colorbar's. Fix: multiply them, with "
        'cetmaps.plot.relief(z, drape=values, tone="bright")'
    )
    return Finding("washed-relief", message, upper)


def _covers_area(artist: Any) -> bool:
    """Tell an image, a mesh or filled contours from points, arrows and lines."""
    is_sparse = isinstance(artist, PathCollection | LineCollection | Quiver | Barbs)
    return not is_sparse and getattr(artist, "filled", True)


def _opacity(artist: Any) -> float:
    """Return the typical opacity of the visible part of a layer."""
    own = entries(artist.cmap)[:, 3]
    if is_rgb(artist):
        own = _preview(artist)[..., 3:]
        if own.dtype == np.uint8:
            own = own / 255
    alpha = artist.get_alpha()
    opacity = 1.0
    for part in filled(own), filled(1.0 if alpha is None else alpha):
        if (part > 0).any():
            opacity *= np.median(part[part > 0])
    return opacity


def _gray(artist: Any) -> Floats | None:
    """Return the lightness of a layer's cells, on any scale, if it is a grey picture."""
    if len(artist.get_array().shape) < 2:
        return None
    rgb = _preview(artist)[..., :3] if is_rgb(artist) else entries(artist.cmap)[:, :3]
    if np.ptp(rgb, axis=-1).max() > _TINT * rgb.max():
        return None
    return filled(rgb[..., 0] if is_rgb(artist) else _preview(artist))


def _is_hillshade(gray: Floats) -> bool:
    """Tell a hillshade from a photograph or a scan.

    A hillshade is a slope along the light. So level ground is a middle grey, light and dark cancel
    over a distance, and there is little detail across the light.
    """
    known = np.isfinite(gray)
    if min(gray.shape) < 8 or not known.any():
        return False
    dark, middle, light = np.percentile(gray[known], [0.5, 50, 99.5])
    if middle - dark <= _DARK_GROUND * (light - dark):
        return False
    gray = np.where(known, gray - gray[known].mean(), 0)
    broad = scipy.ndimage.gaussian_filter(gray, min(gray.shape) / 8)
    return bool(broad.std() < _BROAD_SHARE * gray.std() and _directedness(gray) > _DIRECTED)


def _directedness(image: Floats) -> float:
    """Return how much an image's detail prefers one direction, from 0 to 1, at all scales alike."""
    rows, columns = image.shape
    power = np.abs(np.fft.fft2(image * np.outer(np.hanning(rows), np.hanning(columns)))) ** 2
    waves = np.fft.fftfreq(columns) + 1j * np.fft.fftfreq(rows)[:, None]
    # The longest waves are too few to average, and the shortest show the grid.
    used = (np.abs(waves) > min(3 / min(rows, columns), 0.1)) & (np.abs(waves) < 0.2)
    waves, power = waves[used], power[used]
    rings = (2 * np.log2(np.abs(waves) / np.abs(waves).min())).astype(int)
    weights = power / np.bincount(rings, power)[rings]
    return float(abs((weights * np.exp(2j * np.angle(waves))).sum()) / weights.sum())
