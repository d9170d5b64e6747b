"""Make a colour map from others: crop one, join two, or bake a norm into one."""

from __future__ import annotations

from itertools import pairwise
from typing import cast

import numpy as np
from matplotlib.colors import ListedColormap, Normalize

from .._base.messages import check_number, warn
from .._base.types import Array, ColormapLike, Floats
from .._norms.steps import Steps, colors_beyond, even_table, sharp_edges, steps_of, table_length
from .._norms.traits import traits
from ..color import lab_to_srgb, srgb_to_lab
from .lookup import as_cmap, entries, with_extremes_of

_FEWEST_ENTRIES = 256
# Enough for a log scale of three decades, and still quick to draw in a colorbar.
_MOST_ENTRIES = 2**16
# After this many, the lightness steps of every cropped linear map of ours are even within 1.5%.
_CORRECTIONS = 3
# The share of a smooth map that one baked entry may skip. It is about 2 units of lightness.
_VISIBLE_SKIP = 0.02


def crop_cmap(cmap: ColormapLike, start: float, stop: float) -> ListedColormap:
    """Return the part of a colour map between two positions.

    The part is interpolated to full length, so a map with even steps keeps even steps. Sharp
    edges, such as a coast or the borders of classes, stay sharp.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        The map to crop.
    start, stop : float
        Positions on the map, with ``0 <= start < stop <= 1``.

    Returns
    -------
    ListedColormap
        The part, with any under, over and bad colours that were set on `cmap`.

    See Also
    --------
    join_cmaps : Put two maps end to end.

    Examples
    --------
    The warm half of a diverging map, for a panel whose values are all positive:

    >>> import cetmaps
    >>> warm = cetmaps.crop_cmap("cet_diverging_bwr", 0.5, 1)
    >>> warm.N, warm(1.0) == cetmaps.get_cmap("diverging_bwr")(1.0)
    (256, True)
    """
    source = as_cmap(cmap)
    start, stop = check_number("start", start, 0, 1), check_number("stop", stop, 0, 1)
    if start >= stop:
        raise ValueError(
            f"start must be less than stop, but they are {start:g} and {stop:g}; "
            "to reverse the part, call .reversed() on the result"
        )
    table = entries(source)
    edges = sharp_edges(table)
    ends = np.array([start, stop]) * source.N
    first, last = ends.round().astype(int)
    if len(edges) == source.N - 1 and first < last and np.allclose(ends, [first, last], rtol=0):
        colors = table[first:last]  # whole classes
    else:
        places = (edges / source.N - start) / (stop - start)
        inside = places[(places > 0) & (places < 1)]
        fewest = max(source.N, _FEWEST_ENTRIES)
        length = table_length(inside, fewest, max(fewest, _MOST_ENTRIES))
        colors = _resample(table, start, stop, length)
    return with_extremes_of(ListedColormap(colors, f"{source.name}_cropped"), source, source)


def join_cmaps(lower: ColormapLike, upper: ColormapLike, at: float = 0.5) -> ListedColormap:
    """Join two colour maps end to end, with a sharp edge between them.

    Parameters
    ----------
    lower, upper : Colormap, str, list of colours or array
        The maps for the positions below `at`, and for those from `at` upwards. Each is used whole.
    at : float, default 0.5
        The position of the edge, between 0 and 1. For an edge at `value` on a linear scale, it is
        ``(value - vmin) / (vmax - vmin)``.

    Returns
    -------
    ListedColormap
        The joined map, with the under colour of `lower` and the over colour of `upper`. Its length
        is chosen so that the edge falls between two entries: exactly for a fraction such as 0.3 or
        1/3, and as a rule within 1e-7 for any other number.

    See Also
    --------
    crop_cmap : Take a part of a map.
    diverging_norm : Keeps a value at the position 0.5, whatever the limits are.

    Examples
    --------
    Sea floor and land, for heights from -3000 m to 7000 m:

    >>> import cetmaps
    >>> joined = cetmaps.join_cmaps(["navy"], ["green"], at=0.3)
    >>> from matplotlib.colors import to_hex
    >>> to_hex(joined(0.299999)), to_hex(joined(0.3))
    ('#000080', '#008000')
    """
    lower, upper = as_cmap(lower), as_cmap(upper)
    at = check_number("at", at)
    narrowest = min(at, 1 - at)
    if narrowest * _MOST_ENTRIES < 2:
        raise ValueError(f"at must lie between 0 and 1 and leave room for both maps, but is {at:g}")
    length = lower.N + upper.N
    if at * length != lower.N:
        fewest = max(length, _FEWEST_ENTRIES, int(np.ceil(2 / narrowest)))
        length = table_length(np.array([at]), fewest, max(fewest, _MOST_ENTRIES))
    count = round(at * length)
    colors = np.vstack(
        [_resample(entries(lower), 0, 1, count), _resample(entries(upper), 0, 1, length - count)]
    )
    return with_extremes_of(ListedColormap(colors, f"{lower.name}+{upper.name}"), lower, upper)


def bake_norm(cmap: ColormapLike, norm: Normalize) -> ListedColormap:
    """Return a colour map that gives the colours of `cmap` and `norm` on a plain linear scale.

    Use it with programs that take a map and two limits, but no norm. Give them ``norm.vmin`` and
    ``norm.vmax`` as the limits. For a cyclic norm, give them one period from its `start`.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    norm : Normalize
        Any norm that has its limits. It is not changed.

    Returns
    -------
    ListedColormap
        The map, with as many entries as the steepest part of the norm needs, up to 65,536. Class
        edges and sharp edges fall between entries. A program that cuts maps down to 256 entries
        loses that precision.

    Warns
    -----
    UserWarning
        If the norm is too steep for that many entries, as a log scale of five decades is.

    Examples
    --------
    >>> import cetmaps
    >>> norm = cetmaps.diverging_norm(0, vmin=-1, vmax=3, symmetric=False)
    >>> baked = cetmaps.bake_norm("cet_diverging_bwr", norm)
    >>> baked(0.25) == cetmaps.get_cmap("diverging_bwr")(0.5)  # the colour of 0
    True
    """
    source = as_cmap(cmap)
    if not isinstance(norm, Normalize):
        raise TypeError(
            f"norm must be a matplotlib norm with limits, such as LogNorm(1, 100), but is {norm!r}"
        )
    if not (norm.scaled() or traits(norm).period):
        raise ValueError(
            "norm has no limits yet; give it vmin and vmax, or call norm.autoscale_None(data)"
        )
    steps, classes = steps_of(source, norm), traits(norm).edges is not None
    rows = even_table(steps, classes, _MOST_ENTRIES).rows
    _warn_of_lost_colors(steps, rows, classes)
    under, over = colors_beyond(source, norm, steps)
    baked = ListedColormap(steps.rgba[rows], f"{source.name}_baked")
    extremes = {"under": tuple(under), "over": tuple(over), "bad": tuple(source.get_bad())}
    return cast(ListedColormap, baked.with_extremes(**extremes))


def _resample(table: Floats, start: float, stop: float, length: int) -> Floats:
    """Return `length` colours between two positions, blending none across a sharp edge."""
    colors = np.empty((length, 4))
    for first, end in pairwise([0, *sharp_edges(table), len(table)]):
        # One smooth run of entries, and the part of it that lies between the two positions.
        run = np.array([first, end]) / len(table)
        part = run.clip(start, stop)
        low, high = ((part - start) / (stop - start) * length).round().astype(int)
        indices = np.interp(part, run, [first, end - 1])
        at = np.linspace(indices[0], indices[1], high - low)
        colors[low:high] = _interpolate(table, at.round(9))
    return colors


def _interpolate(table: Floats, at: Floats) -> Floats:
    """Return the colours at fractional indices, blended in CIELAB so that steps stay even."""
    below, above = table[np.floor(at).astype(int)], table[np.ceil(at).astype(int)]
    weight = (at % 1)[:, None]
    lab = (1 - weight) * srgb_to_lab(below[:, :3]) + weight * srgb_to_lab(above[:, :3])
    alpha = (1 - weight) * below[:, 3:] + weight * above[:, 3:]
    # A blend of two colours on the edge of sRGB may lie just outside it. Clipping that changes its
    # lightness a little, which a few rounds of correction restore.
    lightness = lab[:, 0].copy()
    for _ in range(_CORRECTIONS):
        lab[:, 0] += lightness - srgb_to_lab(lab_to_srgb(lab).clip(0, 1))[:, 0]
    blended = np.hstack([lab_to_srgb(lab), alpha]).clip(0, 1)
    # The way through CIELAB and back would change a kept colour in its last digits.
    return np.where((below == above).all(axis=1, keepdims=True), below, blended)


def _warn_of_lost_colors(steps: Steps, rows: Array, classes: bool) -> None:
    """Warn if the baked entries skip a class, or a visible stretch of a smooth map."""
    count = len(steps.rgba)
    kept = np.r_[-1, rows, count]
    skipped = np.diff(kept) - 1
    if skipped.max() > (0 if classes else _VISIBLE_SKIP * count):
        worst = skipped.argmax()
        low, high = steps.edges[kept[worst] + 1], steps.edges[kept[worst + 1]]
        warn(
            f"the norm is too steep for a linear map of {len(rows)} entries, which lacks the "
            f"colours of the values from {low:.3g} to {high:.3g}; narrow the limits, or give "
            "the other program norm(data) and the original map"
        )
