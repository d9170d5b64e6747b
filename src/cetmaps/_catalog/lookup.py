"""Look up maps, in the catalogue or wherever a `cmap` argument points."""

from dataclasses import asdict, dataclass
from typing import Any, cast

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap, ListedColormap, to_rgba_array

from .._messages import check_choice, check_count, check_number
from .._types import ColormapLike, Floats
from ..color import lab_to_lch, srgb_to_lab
from . import names
from .hinged import OddHinged, hinged_map
from .tables import hex_colors, registered, stored

_ALPHA_IS_OPAQUE = 1 - 0.5 / 255


def get_cmap(name: str, n: int = 256, *, shift: float = 0.0, chroma: float = 1.0) -> ListedColormap:
    """Return a map of the catalogue.

    Parameters
    ----------
    name : str
        In any of its spellings and in any letter case: ``"cet_linear_kry"``,
        ``"linear_kry"``, ``"L4"``, ``"CET-L04"`` or colorcet's. ``_r`` reverses a map, and
        ``_s25`` turns a cyclic one by a quarter.
    n : int
        The number of colours, computed from the design's path.
    shift : float
        How far to turn a cyclic map, as a fraction of the cycle, to the nearest entry.
    chroma : float
        A factor on the path's chroma. Colours stop gaining chroma at the edge of sRGB.

    Examples
    --------
    >>> get_cmap("CET-L04").name
    'cet_linear_kry'
    """
    variant = _variant(name)
    n = check_count("n", n, 2)
    chroma = check_number("chroma", chroma, 0)
    shift = check_number("shift", shift)
    if shift and not variant.design.cyclic:
        raise ValueError(f"shift turns cyclic maps only, and {variant.name} is not cyclic")

    if n == 256 and chroma == 1:
        rgb = registered()[variant.name].rgb
    else:
        # A quarter turn must land on an entry, whatever n is.
        fine = 4 if variant.turned else 1
        rgb = np.roll(variant.design.table(n * fine, chroma), n * variant.turned, axis=0)[::fine]
        rgb = rgb[::-1] if variant.reversed else rgb
    if variant.design.hinge:
        if variant.reversed and n % 2:  # the middle entry belongs to the upper half
            rgb = np.delete(variant.design.table(n + 1, chroma)[::-1], 0, axis=0)
        return hinged_map(np.array(rgb), variant.name)
    return ListedColormap(np.roll(rgb, round(shift * n), axis=0), name=variant.name)


def list_cmaps(*attributes: str) -> list[str]:
    """Return the name of each design that has all the `attributes`.

    Parameters
    ----------
    *attributes : str
        Of linear, diverging, rainbow, cyclic and isoluminant; and protanopic, deuteranopic
        and tritanopic for maps made for those kinds of colour blindness; universal for maps
        that are even for every viewer; and hinged for those with an edge at the centre.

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
    """What `info` knows of a design."""

    name: str
    """The registered name, such as ``"cet_linear_kry"``."""
    label: str | None
    """Kovesi's short name, such as ``"L4"``; None for the maps that are not his."""
    attributes: tuple[str, ...]
    """What `list_cmaps` selects by."""
    description: str
    """What the map is good for."""
    lightness_range: tuple[float, float]
    """The least and the greatest L*."""
    mean_chroma: float
    """The mean of CIELAB chroma."""
    design: dict[str, Any]
    """The arguments from which `design` makes this map."""
    aliases: tuple[str, ...]
    """Its names in colorcet, which `get_cmap` answers too."""


def info(name: str) -> MapInfo:
    """Describe the design behind a name of the catalogue.

    Examples
    --------
    >>> info("fire").label
    'L3'
    """
    design = _variant(name).design
    lightness, chroma, _ = lab_to_lch(srgb_to_lab(stored()[design.name].rgb)).T
    arguments = ("points", "space", "degree", "contrast", "sigma", *["hinge"] * bool(design.hinge))
    return MapInfo(
        name=f"cet_{design.name}",
        label=design.label,
        attributes=design.attributes,
        description=design.description,
        lightness_range=(round(float(lightness.min()), 2), round(float(lightness.max()), 2)),
        mean_chroma=round(float(chroma.mean()), 2),
        design={key: asdict(design)[key] for key in arguments} | {"cyclic": design.cyclic},
        aliases=tuple(filter(None, [design.published, *design.aliases])),
    )


def palette(cmap: ColormapLike, n: int | None = None) -> tuple[str, ...]:
    """Return a map's colours as ``"#rrggbb"``, for Bokeh, Plotly, Altair or CSS.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map. Its alpha is dropped.
    n : int, optional
        The number of colours; by default the map's own. They run from end to end, or
        evenly round a cyclic map of the catalogue, whose two ends are alike.

    Examples
    --------
    >>> palette("cet_linear_grey", 3)
    ('#000000', '#777777', '#ffffff')
    """
    colormap = as_cmap(cmap)
    if n is not None and check_count("n", n, 1) != colormap.N:
        variant = names.find(colormap.name)
        if n < 2 or variant is None or colormap != get_cmap(variant.name):
            return hex_colors(colormap(np.linspace(0, 1, n))[:, :3])
        colormap = get_cmap(variant.name, n)
    return hex_colors(entries(colormap)[:, :3])


class _Maps:
    """The catalogue as attributes, with tab completion: ``cm.linear_kry``."""

    def __getattr__(self, name: str) -> ListedColormap:
        try:
            return get_cmap(name)
        except ValueError as error:
            raise AttributeError(str(error)) from None

    def __dir__(self) -> list[str]:
        return [name.removeprefix("cet_") for name in registered()]


cm = _Maps()


def as_cmap(cmap: ColormapLike) -> Colormap:
    """Return the Colormap that any `cmap` argument stands for."""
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
    """Return a map's own (N, 4) table."""
    return np.asarray(cmap(np.arange(cmap.N)))


def without_opaque_alpha(rgba: Floats) -> Floats:
    """Drop a table's alpha column if it says nothing."""
    return rgba[:, :3] if (rgba[:, 3] > _ALPHA_IS_OPAQUE).all() else rgba


def _variant(name: str) -> names.Variant:
    if not isinstance(name, str):
        raise TypeError(f"name must be a string such as 'cet_linear_kry', but is {name!r}")
    if (variant := names.find(name)) is None:
        raise names.unknown(name)
    return variant


def _as_rgba(colors: Any) -> Floats:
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
    if not len(rgba) or not (np.abs(rgba - 0.5) <= 0.5).all():
        raise ValueError(f"{expected}, but is empty or holds other values")
    return rgba
