"""Make a colour map from a few target colours.

This module checks the arguments, chooses the range of lightness, and gives each target colour a
position on the map. `cetmaps._design.optimum` then searches for the path.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.colors import ListedColormap, to_rgba_array

from .._base.messages import check_choice, check_number
from .._base.types import Floats
from .._design.optimum import Arm, Problem
from .._design.profile import ENTRIES
from ..color import ciede2000, srgb_to_lab
from ..color._vision import VIEWERS
from .custom import design

_MAX_COLORS = 32
_REVERSAL_SIGMA = 7.0  # the top of the paper's range for hiding a reversal of lightness

# Lightness, in L*.
_MIN_RANGE = 15  # the least that a user may ask for
_MIN_DEFAULT_RANGE = 45  # the targets' own range is widened to this, so that detail shows
_DARKEST, _LIGHTEST = 2, 98  # nearer to black or white, the gamut leaves no room for colour
_DIVERGING_CENTER = (96.0, 0, 0)  # a light grey, where no target colour is in the middle
_MAX_END_WITH_LIGHT_CENTER, _MAX_END_WITH_DARK_CENTER = 50, 90  # the ends of a diverging map
_CYCLIC_TOP, _CYCLIC_BOTTOM = (92, 0, 0), (22, 0, 0)  # the greys between two target colours

# Target colours are placed by their lightness if it varies enough and keeps them apart.
_MIN_RANGE_TO_PLACE = 10  # in L*
_MIN_GAP = 0.3  # as a share of the gap at even spacing

# Two arms have the same hue if their mean colours are close, or lie on one ray from grey.
_SAME_COLOR = 5  # in CIE76 of a* and b*
_SAME_HUE = 0.25  # in radians
_MIN_CHROMA_FOR_HUE = 10

_Range = tuple[float, float] | None
_Layout = tuple[list[Arm], Floats]
"""The arms of a path, and the position of each target colour on the whole map, from 0 to 1."""


class OptimizedMap(ListedColormap):
    """The result of `optimize_cmap`, whose docstring describes the attributes."""

    design: dict[str, Any]
    moved: tuple[float, ...]

    def __repr__(self) -> str:
        moved = ", ".join(f"{distance:.0f}" for distance in self.moved)
        return f"<map {self.name!r}, {moved} CIEDE2000 from the target colours>"


def optimize_cmap(
    colors: Sequence[Any],
    *,
    kind: Literal["linear", "diverging", "cyclic"] = "linear",
    lightness: tuple[float, float] | None = None,
    viewers: str | Sequence[str] = "all",
    name: str = "optimized",
) -> ListedColormap:
    """Make a map near some target colours that is also even for colour-blind viewers.

    The map is smooth, lies inside the sRGB gamut, and has equal steps of lightness for each
    viewer. The search takes a few seconds, and gives the same map each time.

    Parameters
    ----------
    colors : sequence of colours
        The 2 to 32 target colours, in order, in any form that matplotlib accepts.
    kind : {"linear", "diverging", "cyclic"}, default "linear"
        The centre of a diverging map is the middle colour, or a light grey if the number of
        colours is even. A cyclic map runs from its lightest colour to its darkest and back; if
        there are only two colours, they become its two sides. Each viewer can tell the two
        sides of a diverging or cyclic map apart.
    lightness : (float, float), optional
        L*, from 0 to 100, at the start and the end of a linear map, at the ends and the centre of
        a diverging map, or at the two extremes of a cyclic map. The two must differ by at least
        15. The default is the colours' own range, widened to at least 45.
    viewers : str or sequence of str, default "all"
        Who must see equal steps of lightness, besides viewers with normal vision: some of
        ``"protanopia"``, ``"deuteranopia"`` and ``"tritanopia"``, or ``"all"`` for these
        three, or ``"normal"`` for none of them.
    name : str, default "optimized"
        The map's name.

    Returns
    -------
    ListedColormap
        A map of 256 colours, with two extra attributes. ``moved`` holds the CIEDE2000 difference
        between each target colour and the map's colour at its position: 2 is just visible, and
        20 is another colour. ``design`` holds the arguments from which `design` makes the map
        again, at any length.

    Raises
    ------
    ValueError
        If no such map is found. The message says what to change.

    See Also
    --------
    design : Make a map from a path that you give yourself.

    Notes
    -----
    The path is a quadratic B-spline in CIELAB, fitted by constrained minimisation (SLSQP).
    Colour blindness is simulated as in `simulate_cvd`.

    Examples
    --------
    >>> cmap = optimize_cmap(["navy", "crimson", "gold"])
    >>> design(**cmap.design, n=1024).N
    1024
    """
    check_choice("kind", kind, list(_LAYOUTS))
    targets, viewers = _check_colors(colors), _check_viewers(viewers)
    arms, positions = _LAYOUTS[kind](targets, _check_lightness(lightness))
    if len(arms) == 2 and _have_one_hue(*arms):
        raise ValueError(
            f"the two sides of this {kind} map would have one hue; choose colors of two hues"
        )
    points = Problem(arms, viewers, closed=kind == "cyclic").solve()
    if points is None:
        raise ValueError(_explain_failure(kind, viewers))
    arguments: dict[str, Any] = {
        "points": tuple(map(tuple, points.tolist())),
        "space": "lab",
        "degree": 2,
        "contrast": "lightness",
        "sigma": 0.0 if kind == "linear" else _REVERSAL_SIGMA,
        "cyclic": kind == "cyclic",
    }
    table = np.asarray(design(**arguments).colors)
    reached = srgb_to_lab(table[np.round(positions * (ENTRIES - 1)).astype(int)])
    cmap = OptimizedMap(table, name)
    cmap.design = arguments
    cmap.moved = tuple(ciede2000(targets, reached).round(1).tolist())
    return cmap


def _linear(targets: Floats, lightness: _Range) -> _Layout:
    """Lay out one arm, from the first target colour to the last."""
    start, stop = lightness or _widen(targets[0, 0], targets[-1, 0])
    arm = _arm(start, stop, targets)
    return [arm], arm.positions


def _diverging(targets: Floats, lightness: _Range) -> _Layout:
    """Lay out two arms that have the same lightness at their outer ends."""
    half, has_center = divmod(len(targets), 2)
    center = targets[half] if has_center else np.array(_DIVERGING_CENTER)
    if lightness is None:
        lightest = _MAX_END_WITH_LIGHT_CENTER if center[0] > 50 else _MAX_END_WITH_DARK_CENTER
        lightness = _widen(min(targets[[0, -1], 0].mean(), lightest), center[0])
    end, middle = lightness
    lower = _arm(end, middle, np.vstack([targets[:half], center]))
    upper = _arm(middle, end, np.vstack([center, targets[-half:]]))
    positions = np.r_[lower.positions[:-1], 1 + upper.positions] / 2
    if not has_center:
        positions = np.delete(positions, half)
    return [lower, upper], positions


def _cyclic(targets: Floats, lightness: _Range) -> _Layout:
    """Lay out one arm from the lightest colour down to the darkest, and another back up."""
    if len(targets) == 2:
        ring = np.array([_CYCLIC_TOP, targets[0], _CYCLIC_BOTTOM, targets[1]])
        index_in_ring = np.array([1, 3])
    else:
        lightest = int(targets[:, 0].argmax())
        ring = np.roll(targets, -lightest, axis=0)
        index_in_ring = (np.arange(len(targets)) - lightest) % len(targets)
    darkest = 1 + int(ring[1:, 0].argmin())
    bottom, top = sorted(lightness or _widen(ring[0, 0], ring[darkest, 0]))
    down = _arm(top, bottom, ring[: darkest + 1])
    up = _arm(bottom, top, np.vstack([ring[darkest:], ring[0]]))
    positions = np.r_[down.positions[:-1], 1 + up.positions[:-1]] / 2
    return [down, up], positions[index_in_ring]


_LAYOUTS = {"linear": _linear, "diverging": _diverging, "cyclic": _cyclic}


def _arm(start: float, stop: float, targets: Floats) -> Arm:
    """Make an arm, placing its CIELAB targets by their lightness as far as their order allows."""
    lightness = targets[:, 0]
    span = lightness[-1] - lightness[0]
    positions = even = np.linspace(0, 1, len(targets))
    if abs(span) > _MIN_RANGE_TO_PLACE:
        positions = np.sort(((lightness - lightness[0]) / span).clip(0, 1))
        if np.diff(positions).min() <= _MIN_GAP / len(targets):
            positions = (positions + even) / 2
    return Arm(start, stop, positions, targets[:, 1:])


def _widen(start: float, stop: float) -> tuple[float, float]:
    """Widen a range of lightness about its middle, and move it clear of black and white."""
    half = np.clip(abs(stop - start), _MIN_DEFAULT_RANGE, _LIGHTEST - _DARKEST) / 2
    middle = np.clip((start + stop) / 2, _DARKEST + half, _LIGHTEST - half)
    if stop < start:
        half = -half
    return float(middle - half), float(middle + half)


def _have_one_hue(first: Arm, second: Arm) -> bool:
    """Test whether the targets of two arms are too alike to make two sides of a map."""
    one, other = (complex(*arm.targets.mean(axis=0)) for arm in (first, second))  # a* + i b*
    if abs(one - other) < _SAME_COLOR:
        return True
    have_hues = min(abs(one), abs(other)) > _MIN_CHROMA_FOR_HUE
    return bool(have_hues and abs(np.angle(one / other)) < _SAME_HUE)


def _explain_failure(kind: str, viewers: list[str]) -> str:
    """Return the message for a search that found no map."""
    everyone = ", ".join(["normal vision", *viewers])
    problem = f"no map near these colours has even steps for every viewer ({everyone})"
    if kind == "linear":
        return f"{problem}; pass a lightness range that keeps further from 0 and 100"
    return (
        f"{problem} and two sides that each can tell apart; choose hues that differ more, such as "
        "blue and orange, or fewer viewers"
    )


def _check_colors(colors: Sequence[Any]) -> Floats:
    """Return the target colours in CIELAB, or raise."""
    try:
        rgba = to_rgba_array(colors)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"colors must be a list of colours that matplotlib knows: {error}"
        ) from None
    if not 2 <= len(rgba) <= _MAX_COLORS:
        raise ValueError(f"colors must list 2 to {_MAX_COLORS} colours, but lists {len(rgba)}")
    if (rgba[:, 3] < 1).any():
        raise ValueError("colors must be opaque, since the page behind them would change the map")
    return srgb_to_lab(rgba[:, :3])


def _check_viewers(viewers: str | Sequence[str]) -> list[str]:
    """Return the kinds of colour blindness that `viewers` names, or raise."""
    names = list(viewers) if np.iterable(viewers) and not isinstance(viewers, str) else [viewers]
    for viewer in names:
        check_choice("a viewer", viewer, ["all", "normal", *VIEWERS])
    return [viewer for viewer in VIEWERS if viewer in names or "all" in names]


def _check_lightness(lightness: Any) -> _Range:
    """Return `lightness` as two floats or None, or raise."""
    if lightness is None:
        return None
    if np.shape(lightness) != (2,):
        raise TypeError(f"lightness must be two values of L*, but is {lightness!r}")
    start, stop = (check_number("lightness", end, 0, 100) for end in lightness)
    if abs(stop - start) < _MIN_RANGE:
        raise ValueError(
            f"lightness spans {abs(stop - start):g}, which is too little for its steps to show; "
            f'let it span at least {_MIN_RANGE}, or use design(..., contrast="cie76")'
        )
    return start, stop
