"""Look up the maps of the catalogue, and turn any `cmap` argument into a matplotlib Colormap."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, cast

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap, ListedColormap, to_rgba_array

from .._base.messages import check_choice, check_count, check_number
from .._base.types import ColormapLike, Floats
from ..color import lab_to_lch, srgb_to_lab
from . import names
from .hinged import OddHinged, hinged_map
from .tables import hex_colors, registered, stored

_OPAQUE = 1 - 0.5 / 255  # any alpha above this rounds to 255


def get_cmap(name: str, n: int = 256, *, shift: float = 0.0, chroma: float = 1.0) -> ListedColormap:
    """Return a map of the catalogue.

    Parameters
    ----------
    name : str
        The map's name, with or without ``cet_`` and in any letter case. It may be the full name
        (``"cet_linear_kry"``), Kovesi's label (``"L4"`` or ``"CET-L04"``) or a name of colorcet's
        (``"fire"``). The suffix ``_r`` reverses a map, and ``_s25`` rotates a cyclic map by a
        quarter of its cycle.
    n : int, default 256
        The number of colours. They are computed from the design, so their steps are even at
        any length.
    shift : float, default 0
        How far to rotate a cyclic map, as a fraction of its cycle. It is rounded to whole entries.
    chroma : float, default 1
        A factor on the chroma: 0 gives greys, and more than 1 gives colours that are more vivid,
        as far as sRGB allows.

    Returns
    -------
    ListedColormap
        A new object, which you may change without affecting the registered map.

    Raises
    ------
    ValueError
        If the catalogue has no such map. The message suggests the nearest names.

    See Also
    --------
    list_cmaps : List the names.

    Examples
    --------
    >>> get_cmap("CET-L04").name
    'cet_linear_kry'
    >>> get_cmap("cet_diverging_bwr_r", 11).N
    11
    """
    variant = _variant(name)
    n = check_count("n", n, 2)
    chroma = check_number("chroma", chroma, 0)
    shift = check_number("shift", shift)
    if shift and not variant.design.cyclic:
        raise ValueError(f"shift rotates cyclic maps only, and {variant.name} is not cyclic")
    rgb = _table(variant, n, chroma)
    if variant.design.hinge:
        return hinged_map(rgb.copy(), variant.name)
    return ListedColormap(np.roll(rgb, round(shift * n), axis=0), name=variant.name)


def _table(variant: names.Variant, n: int, chroma: float) -> Floats:
    """Return the sRGB colours of a variant: its stored table if that fits, or else a new one."""
    stored_rgb = registered()[variant.name].rgb
    if n == len(stored_rgb) and chroma == 1:
        return stored_rgb
    design = variant.design
    if design.hinge and variant.reversed and n % 2:
        # The middle entry belongs to the upper half, in the reversed map too.
        return design.table(n + 1, chroma)[::-1][1:]
    if variant.rotated:
        # With four times the entries, a quarter of the cycle is a whole number of them.
        rgb = np.roll(design.table(4 * n, chroma), n, axis=0)[::4]
    else:
        rgb = design.table(n, chroma)
    return rgb[::-1] if variant.reversed else rgb


def list_cmaps(*attributes: str) -> list[str]:
    """List the maps of the catalogue, or those that have all the given attributes.

    Parameters
    ----------
    *attributes : str
        The kind of map: ``"linear"``, ``"diverging"``, ``"rainbow"``, ``"cyclic"``,
        ``"isoluminant"``, or ``"hinged"`` (with a sharp edge at the centre). Or the viewers that
        it is made for: ``"protanopic"``, ``"deuteranopic"``, ``"tritanopic"``, or
        ``"universal"`` (even with normal vision and with all three).

    Returns
    -------
    list of str
        One name for each design, without the reversed and rotated variants.

    See Also
    --------
    cetmaps.plot.swatches : Draw the maps.

    Examples
    --------
    >>> list_cmaps("cyclic", "isoluminant")
    ['cet_cyclic_isoluminant_mgbm']
    """
    known = sorted({attribute for entry in stored().values() for attribute in entry.attributes})
    for attribute in attributes:
        check_choice("an attribute", attribute, known)
    return [f"cet_{name}" for name, e in stored().items() if set(attributes) <= set(e.attributes)]


@dataclass(frozen=True)
class MapInfo:
    """The description of a map of the catalogue, which `info` returns.

    Examples
    --------
    >>> about = info("cet_linear_grey_10_95")
    >>> about.label, about.lightness_range
    ('L2', (10.0, 95.0))
    """

    name: str
    """The registered name, such as ``"cet_linear_kry"``."""
    label: str | None
    """Kovesi's short name, such as ``"L4"``; None for the maps that are not his."""
    attributes: tuple[str, ...]
    """The map's kind and its intended viewers, by which `list_cmaps` selects."""
    description: str
    """What the map is good for."""
    lightness_range: tuple[float, float]
    """The lowest and the highest L*, from 0 to 100."""
    mean_chroma: float
    """The mean CIELAB chroma of its colours: 0 for greys, and about 70 for a vivid map."""
    design: dict[str, Any]
    """The arguments from which `design` makes this map."""
    aliases: tuple[str, ...]
    """Its names in colorcet, which `get_cmap` accepts too."""


def info(name: str) -> MapInfo:
    """Describe a map of the catalogue.

    Parameters
    ----------
    name : str
        Any name that `get_cmap` accepts. A reversed or rotated map is described by its original.

    Returns
    -------
    MapInfo
        The map's names, purpose, range of lightness and design.

    Examples
    --------
    >>> info("fire").label
    'L3'
    """
    design = _variant(name).design
    lightness, chroma, _ = lab_to_lch(srgb_to_lab(stored()[design.name].rgb)).T
    arguments = ["points", "space", "degree", "contrast", "sigma", "hinge", "cyclic"]
    if design.hinge is None:
        arguments.remove("hinge")
    return MapInfo(
        name=f"cet_{design.name}",
        label=design.label,
        attributes=design.attributes,
        description=design.description,
        lightness_range=(round(float(lightness.min()), 2), round(float(lightness.max()), 2)),
        mean_chroma=round(float(chroma.mean()), 2),
        design={key: getattr(design, key) for key in arguments},
        aliases=tuple(filter(None, [design.published, *design.aliases])),
    )


def palette(cmap: ColormapLike, n: int | None = None) -> tuple[str, ...]:
    """Return a map's colours as ``"#rrggbb"``, for Bokeh, Plotly, Altair or CSS.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map. Its alpha is dropped.
    n : int, optional
        The number of colours. The default is the map's own. They include both ends of the map,
        except for a cyclic map of the catalogue, where they are spaced evenly round the cycle.

    Returns
    -------
    tuple of str
        The colours, from the lowest value to the highest.

    Examples
    --------
    >>> palette("cet_linear_grey", 3)
    ('#000000', '#777777', '#ffffff')
    """
    colormap = as_cmap(cmap)
    if n is not None and check_count("n", n, 1) != colormap.N:
        variant = names.find(colormap.name)
        if n == 1 or variant is None or colormap != get_cmap(variant.name):
            # There is no design to compute the colours from, so they are sampled.
            return hex_colors(colormap(np.linspace(0, 1, n))[:, :3])
        colormap = get_cmap(variant.name, n)
    return hex_colors(entries(colormap)[:, :3])


class _Maps:
    """The maps of the catalogue as attributes, with tab completion.

    Examples
    --------
    >>> cm.linear_kry.name
    'cet_linear_kry'
    """

    def __getattr__(self, name: str) -> ListedColormap:
        try:
            return get_cmap(name)
        except ValueError as error:
            raise AttributeError(str(error)) from None

    def __dir__(self) -> list[str]:
        return [name.removeprefix("cet_") for name in registered()]


cm = _Maps()


def as_cmap(cmap: ColormapLike) -> Colormap:
    """Return the Colormap that a `cmap` argument stands for. matplotlib's names come first."""
    if isinstance(cmap, Colormap):
        return cmap.doubled() if isinstance(cmap, OddHinged) else cmap
    if isinstance(cmap, str):
        if cmap in mpl.colormaps:
            return mpl.colormaps[cmap]
        if names.find(cmap) is None:
            raise names.unknown(cmap, mpl.colormaps)
        return get_cmap(cmap)
    if hasattr(cmap, "to_mpl"):  # a map of the cmap package
        return cast(Colormap, cmap.to_mpl())
    return ListedColormap(_as_rgba(cmap), name="custom")


def entries(cmap: Colormap) -> Floats:
    """Return a map's N colours, as rows of RGBA."""
    return np.asarray(cmap(np.arange(cmap.N)))


def with_extremes_of(cmap: ListedColormap, lower: Colormap, upper: Colormap) -> ListedColormap:
    """Copy the under, over and bad colours that were set on the maps at the two ends."""
    bad = lower.get_bad() if lower.get_bad().any() else upper.get_bad()
    extremes = {"bad": tuple(bad)}
    if (lower.get_under() != lower(0)).any():
        extremes["under"] = tuple(lower.get_under())
    if (upper.get_over() != upper(upper.N - 1)).any():
        extremes["over"] = tuple(upper.get_over())
    return cast(ListedColormap, cmap.with_extremes(**extremes))


def without_opaque_alpha(rgba: Floats) -> Floats:
    """Drop a table's alpha column if every colour is opaque."""
    return rgba[:, :3] if (rgba[:, 3] > _OPAQUE).all() else rgba


def _variant(name: str) -> names.Variant:
    """Return the variant of a design that `name` stands for, or raise."""
    if not isinstance(name, str):
        raise TypeError(f"name must be a string such as 'cet_linear_kry', but is {name!r}")
    if (variant := names.find(name)) is not None:
        return variant
    if name in mpl.colormaps:
        raise ValueError(
            f"{name!r} is not in the catalogue; get it with matplotlib.colormaps[{name!r}]"
        )
    raise names.unknown(name)


def _as_rgba(colors: Any) -> Floats:
    """Return a list or an array of colours as rows of RGBA, or raise."""
    expected = (
        "cmap must be a Colormap, a name, a list of colours or an (n, 3) or (n, 4) array "
        "in 0..1 (or of uint8)"
    )
    if not isinstance(colors, list | tuple | np.ndarray):
        raise TypeError(f"{expected}, but is {colors!r}")
    if isinstance(colors, np.ndarray) and colors.dtype == np.uint8:
        colors = colors / 255
    try:
        rgba = np.asarray(to_rgba_array(colors), dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{expected}: {error}") from None
    if not len(rgba) or not ((rgba >= 0) & (rgba <= 1)).all():
        raise ValueError(f"{expected}, but is empty or holds values outside 0..1")
    return rgba
