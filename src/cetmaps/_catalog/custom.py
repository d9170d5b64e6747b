"""Maps of your own: designed from a path, or mended from another map."""

from typing import Any, cast

import numpy as np
from matplotlib.colors import Colormap, ListedColormap
from numpy.typing import ArrayLike

from .._design.path import lab_path, spline
from .._design.profile import ENTRIES, FEW_ENTRIES, is_closed, unround
from .._design.spacing import even_table
from .._messages import check_choice, check_count, check_number, warn
from .._types import ColormapLike, Contrast, Floats, Space
from ..color import cie76, ciede2000, fit_gamut, lab_to_lch, srgb_to_lab
from .hinged import halves, hinged_map
from .lookup import as_cmap, entries

_NOTICEABLE = 2.0  # CIEDE2000
# Between neighbours of 256 entries, in CIE76. A light yellow may fade to white faster than
# hue may turn, because that is the only way up and the eye takes it as rising lightness.
_HUE_JUMP = 12.0
_COLOR_JUMP = 25.0


def design(
    points: ArrayLike,
    *,
    space: Space = "lab",
    degree: int = 2,
    cyclic: bool = False,
    contrast: Contrast = "lightness",
    sigma: float = 0.0,
    n: int = 256,
    name: str = "custom",
    hinge: int | None = None,
) -> ListedColormap:
    """Make a map with equal steps of contrast along a spline through colour space.

    Parameters
    ----------
    points : (m, 3) array_like
        The control points. A cyclic path lists its first point once.
    space : {"lab", "lch", "rgb"}
        CIELAB; lightness, chroma and hue in degrees (the spline runs in CIELAB); or sRGB
        in 0..1 (the spline runs in sRGB).
    degree : {1, 2}
        Straight lines through the points, or a quadratic B-spline that they attract.
    cyclic : bool
        Close the path. The last entry lies one ordinary step before the first.
    contrast : {"lightness", "cie76", "ciede2000"} or three weights
        What is equal from entry to entry. Lightness is what shows fine detail; maps with
        little of it need ``"cie76"``. Weights multiply the steps in L*, a* and b*.
    sigma : float
        Gaussian smoothing, in entries of a 256-entry map. 5 to 7 hides a reversal.
    n : int
        The number of colours.
    name : str
        The map's name.
    hinge : int, optional
        Split the points before this one. Each part then makes one half of the map, with an edge
        between them, as at a coast.

    Warns
    -----
    UserWarning
        If the path leaves the sRGB gamut noticeably, where it loses chroma and keeps its
        lightness; or if a level stretch of it becomes a jump in colour.

    Examples
    --------
    >>> design([[20, 20, -40], [55, -25, 10], [92, -10, 60]], name="lagoon").N
    256
    """
    check_choice("space", space, ["lab", "lch", "rgb"])
    check_choice("degree", degree, [1, 2])
    if hinge is not None:
        whole, n = _control_points(points, space, False), check_count("n", n, 2)
        if cyclic or not 2 <= check_count("hinge", hinge, 2) <= len(whole) - 2:
            raise ValueError("hinge needs an open path, and two or more points on each side")
        options: dict[str, Any] = {
            "space": space,
            "degree": degree,
            "contrast": contrast,
            "sigma": sigma,
        }
        colors = halves(
            lambda part, count: design(part, n=count, **options).colors, whole, hinge, n
        )
        return hinged_map(colors, name)
    path = lab_path(_control_points(points, space, cyclic), space, degree, cyclic)
    colors = _even_colors(path, contrast, sigma, n, cyclic)
    loss = ciede2000(path, fit_gamut(path))
    if loss.max() > _NOTICEABLE:
        lightness, chroma, hue = lab_to_lch(path[loss.argmax()])
        warn(
            f"the path leaves the sRGB gamut, most at lightness {lightness:.0f}, chroma "
            f"{chroma:.0f} and hue {hue:.0f}, where the map is paler by {loss.max():.1f} "
            "CIEDE2000; lower the chroma there (cetmaps.plot.gamut_slice shows the room)"
        )
    return ListedColormap(colors, name=name)


def equalize(
    cmap: ColormapLike,
    *,
    contrast: Contrast = "lightness",
    sigma: float = 0.0,
    cyclic: bool | None = None,
    n: int | None = None,
) -> ListedColormap:
    """Respace the colours of any map so that its steps have equal contrast.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Its colours are joined by straight lines in sRGB. Alpha moves with the colours, and
        the colours for under, over and bad values are kept.
    contrast, sigma
        As in `design`.
    cyclic : bool, optional
        By default, whether the map returns to its first colour.
    n : int, optional
        The number of colours: by default the map's own, or 256 for a list of fewer than 32.

    Warns
    -----
    UserWarning
        If a nearly level stretch becomes a jump in colour, as in ``jet`` and ``hsv``.

    Examples
    --------
    >>> equalize("hot").name
    'hot_equalized'
    """
    source = as_cmap(cmap)
    table = entries(source)
    if len(table) < 2:
        raise ValueError("cmap must have at least two colours to equalize, but has one")
    if n is None:
        n = source.N if isinstance(cmap, Colormap | str) or source.N >= FEW_ENTRIES else ENTRIES
    if cyclic is None:
        cyclic = is_closed(srgb_to_lab(table[:, :3]))
    table[:, :3] = unround(table[:, :3], cyclic)
    path = spline(table, 1, cyclic)
    path[:, :3] = srgb_to_lab(path[:, :3])
    colors = _even_colors(path, contrast, sigma, n, cyclic)
    result = ListedColormap(colors, name=f"{source.name}_equalized")
    extremes: dict[str, Any] = {"bad": source.get_bad()}
    for side, color, end in [("under", source.get_under(), 0), ("over", source.get_over(), -1)]:
        if (color != entries(source)[end]).any():
            extremes[side] = color
    return cast(ListedColormap, result.with_extremes(**extremes))


def _control_points(points: ArrayLike, space: Space, cyclic: bool) -> Floats:
    try:
        array = np.array(points, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"points must be rows of three numbers: {error}") from None
    if array.ndim != 2 or array.shape[1] != 3 or len(array) < 2:
        raise ValueError(f"points must be two or more rows of three numbers, not {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError("points must be finite, but hold NaN or infinity")
    name, bounded, top = ("sRGB", array, 1) if space == "rgb" else ("lightness", array[:, 0], 100)
    for value in (bounded.min(), bounded.max()):
        check_number(f"the {name} of points", round(value, 6), 0, top)
    return array[:-1] if cyclic and len(array) > 2 and (array[0] == array[-1]).all() else array


def _even_colors(path: Floats, contrast: Contrast, sigma: float, n: int, cyclic: bool) -> Floats:
    sigma = check_number("sigma", sigma, 0, ENTRIES)
    colors = even_table(path, contrast, sigma, check_count("n", n, 2), cyclic)
    standard = colors if n == ENTRIES else even_table(path, contrast, sigma, ENTRIES, cyclic)
    _warn_of_jump(srgb_to_lab(standard[:, :3]), cyclic)
    return colors


def _warn_of_jump(lab: Floats, cyclic: bool) -> None:
    lab = np.vstack([lab, lab[:1]]) if cyclic else lab
    step = cie76(lab[:-1], lab[1:])
    lightness, chroma, _ = np.diff(lab_to_lch(lab), axis=0).T
    hue = np.sqrt(np.maximum(step**2 - lightness**2 - chroma**2, 0))
    jump = np.maximum(hue / _HUE_JUMP, step / _COLOR_JUMP)
    if jump.max() > 1:
        warn(
            f"a stretch of nearly level lightness became a jump of hue or chroma at "
            f"{jump.argmax() / len(jump):.0%} of the map, which will show as a false edge; use "
            "contrast='cie76', or a path whose lightness keeps changing, such as "
            + ("'cet_cyclic_rygcbmr'" if cyclic else "'cet_rainbow_bgyr'")
        )
