"""Make a new colour map from control points (`design`) or from another map (`equalize`).

These functions check their arguments and warn of a poor result. The method is in `cetmaps._design`.
"""

from __future__ import annotations

import numpy as np
from matplotlib.colors import Colormap, ListedColormap
from numpy.typing import ArrayLike

from .._base.messages import check_choice, check_count, check_number, warn
from .._base.types import ColormapLike, Contrast, Floats, Space
from .._design.path import lab_path, spline
from .._design.profile import ENTRIES, FEW_ENTRIES, is_closed, unround
from .._design.spacing import even_table
from ..color import cie76, ciede2000, fit_gamut, lab_to_lch, srgb_to_lab
from .hinged import halves, hinged_map
from .lookup import as_cmap, entries, with_extremes_of

_NOTICEABLE = 2.0  # a difference in CIEDE2000 that is just visible
# The largest steps between neighbours in a 256-entry map that do not look like an edge, in CIE76.
# A light yellow may fade to white faster than hue may turn: that is the only way for it to get
# lighter, and the eye takes it as rising lightness.
_MAX_HUE_STEP = 12.0
_MAX_STEP = 25.0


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
        Two or more control points, in `space`. A cyclic path lists its first point only once.
    space : {"lab", "lch", "rgb"}, default "lab"
        The coordinates of the points: CIELAB; L*, chroma and hue in degrees; or sRGB from 0 to 1.
        The spline runs through sRGB for ``"rgb"``, and through CIELAB otherwise.
    degree : {1, 2}, default 2
        1 joins the points by straight lines. 2 makes a smooth curve (a quadratic B-spline) that
        passes near them.
    cyclic : bool, default False
        Whether to close the path. The last colour then lies one step before the first.
    contrast : {"lightness", "cie76", "ciede2000"} or three floats, default "lightness"
        The difference that is made equal from one colour to the next. Lightness is what shows
        fine detail. A map with little change of lightness needs ``"cie76"``. Three numbers are
        weights for the steps in L*, a* and b*.
    sigma : float, default 0
        The standard deviation of a Gaussian that smooths the map, in entries of a 256-entry map.
        A value of 5 to 7 keeps a reversal of lightness from showing as a line.
    n : int, default 256
        The number of colours.
    name : str, default "custom"
        The map's name.
    hinge : int, optional
        Make a map of two halves with a sharp edge at its centre, as for sea and land. This is the
        index of the point that starts the upper half.

    Returns
    -------
    ListedColormap
        The new map. It is not registered with matplotlib.

    Warns
    -----
    UserWarning
        If the path leaves the sRGB gamut noticeably (the map loses chroma there, and keeps its
        lightness), or if a stretch of constant lightness becomes a jump in colour.

    See Also
    --------
    optimize_cmap : Find the path from a few target colours.
    info : Get the arguments that make a map of the catalogue.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them, arXiv:1509.03700, section 4.

    Examples
    --------
    >>> lagoon = design([[20, 20, -40], [55, -25, 10], [92, -10, 60]], name="lagoon")
    >>> lagoon.name, lagoon.N
    ('lagoon', 256)
    """
    check_choice("space", space, ["lab", "lch", "rgb"])
    check_choice("degree", degree, [1, 2])
    points = _check_points(points, space, cyclic)

    def table(control_points: Floats, count: int) -> Floats:
        path = lab_path(control_points, space, degree, cyclic)
        colors = _even_colors(path, contrast, sigma, count, cyclic)
        _warn_if_outside_gamut(path)
        return colors

    if hinge is None:
        return ListedColormap(table(points, n), name=name)
    if cyclic:
        raise ValueError("a cyclic map cannot have a hinge; leave out hinge or cyclic")
    if check_count("hinge", hinge, 2) > len(points) - 2:
        raise ValueError(
            f"hinge must leave two or more points on each side, but is {hinge} for "
            f"{len(points)} points"
        )
    return hinged_map(halves(table, points, hinge, check_count("n", n, 2)), name)


def equalize(
    cmap: ColormapLike,
    *,
    contrast: Contrast = "lightness",
    sigma: float = 0.0,
    cyclic: bool | None = None,
    n: int | None = None,
) -> ListedColormap:
    """Respace the colours of any map so that its steps have equal contrast.

    The map's colours are joined by straight lines in sRGB, and sampled again along that path.
    Alpha moves with the colours. The colours for under, over and bad values are kept.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        The map to equalise.
    contrast : {"lightness", "cie76", "ciede2000"} or three floats, default "lightness"
        The difference that is made equal from one colour to the next, as in `design`.
    sigma : float, default 0
        The standard deviation of a Gaussian that smooths the map, in entries of a 256-entry map.
    cyclic : bool, optional
        Whether the map is cyclic. By default it is, if it returns to its first colour.
    n : int, optional
        The number of colours. The default is the map's own, or 256 for a list of fewer than 32.

    Returns
    -------
    ListedColormap
        A new map, whose name ends in ``_equalized``.

    Warns
    -----
    UserWarning
        If a stretch of nearly constant lightness becomes a jump in colour, as in ``jet``.

    See Also
    --------
    cetmaps.plot.equalization : Draw a map before and after.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them, arXiv:1509.03700, section 4.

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
        is_short_list = not isinstance(cmap, Colormap | str) and source.N < FEW_ENTRIES
        n = ENTRIES if is_short_list else source.N
    if cyclic is None:
        cyclic = is_closed(srgb_to_lab(table[:, :3]))
    table[:, :3] = unround(table[:, :3], cyclic)
    path = spline(table, 1, cyclic)
    path[:, :3] = srgb_to_lab(path[:, :3])
    colors = _even_colors(path, contrast, sigma, n, cyclic)
    return with_extremes_of(ListedColormap(colors, f"{source.name}_equalized"), source, source)


def _check_points(points: ArrayLike, space: Space, cyclic: bool) -> Floats:
    """Return control points as an array, without a cyclic path's repeated first point, or raise."""
    try:
        array = np.array(points, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"points must be rows of three numbers: {error}") from None
    if array.ndim != 2 or array.shape[1] != 3 or len(array) < 2:
        raise ValueError(
            f"points must be two or more rows of three numbers, but has shape {array.shape}"
        )
    if not np.isfinite(array).all():
        raise ValueError("points must be finite, but hold NaN or infinity")
    if space == "rgb":
        quantity, values, top = "sRGB", array, 1
    else:
        quantity, values, top = "lightness", array[:, 0], 100
    for value in (values.min(), values.max()):
        check_number(f"the {quantity} of points", round(value, 6), 0, top)
    if cyclic and len(array) > 2 and (array[0] == array[-1]).all():
        return array[:-1]
    return array


def _even_colors(path: Floats, contrast: Contrast, sigma: float, n: int, cyclic: bool) -> Floats:
    """Return `n` evenly spaced sRGB colours of a CIELAB path, and warn if they hold a jump."""
    sigma = check_number("sigma", sigma, 0, ENTRIES)
    colors = even_table(path, contrast, sigma, check_count("n", n, 2), cyclic)
    # A short table has large steps anyway, so jumps are judged at the standard length.
    standard = colors if n == ENTRIES else even_table(path, contrast, sigma, ENTRIES, cyclic)
    _warn_if_colors_jump(srgb_to_lab(standard[:, :3]), cyclic)
    return colors


def _warn_if_outside_gamut(path: Floats) -> None:
    """Warn if fitting a CIELAB path into the sRGB gamut changes it noticeably."""
    loss = ciede2000(path, fit_gamut(path))
    if loss.max() > _NOTICEABLE:
        lightness, chroma, hue = lab_to_lch(path[loss.argmax()])
        warn(
            f"the path leaves the sRGB gamut, most at lightness {lightness:.0f}, chroma "
            f"{chroma:.0f} and hue {hue:.0f}, where the map is paler by {loss.max():.1f} "
            "CIEDE2000; lower the chroma there (cetmaps.plot.gamut_slice shows the limit)"
        )


def _warn_if_colors_jump(lab: Floats, cyclic: bool) -> None:
    """Warn if two neighbours in a 256-entry table differ enough to look like an edge."""
    if cyclic:
        lab = np.vstack([lab, lab[:1]])
    step = cie76(lab[:-1], lab[1:])
    lightness_step, chroma_step, _ = np.diff(lab_to_lch(lab), axis=0).T
    hue_step = np.sqrt(np.maximum(step**2 - lightness_step**2 - chroma_step**2, 0))
    jump = np.maximum(hue_step / _MAX_HUE_STEP, step / _MAX_STEP)
    if jump.max() > 1:
        substitute = "cet_cyclic_rygcbmr" if cyclic else "cet_rainbow_bgyr"
        warn(
            f"a stretch of nearly constant lightness became a jump of hue or chroma at "
            f"{jump.argmax() / len(jump):.0%} of the map, which will show as a false edge; use "
            f"contrast='cie76', or a map whose lightness keeps changing, such as {substitute!r}"
        )
