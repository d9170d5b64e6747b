"""Maps from a few named colours."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.colors import ListedColormap, to_rgba_array

from .._design.optimum import Arm, Problem
from .._messages import check_choice, check_number
from .._types import Floats
from ..color import ciede2000, srgb_to_lab
from ..color._vision import VIEWERS
from .custom import design

_LEAST_RANGE, _USUAL_RANGE = 15, 45  # of lightness
_SIGMA = 7.0


class OptimizedMap(ListedColormap):
    """What `optimize_cmap` returns."""

    design: dict[str, Any]
    moved: tuple[float, ...]

    def __repr__(self) -> str:
        moved = ", ".join(f"{distance:.0f}" for distance in self.moved)
        return f"<map {self.name!r}, {moved} CIEDE2000 from the wished colours>"


def optimize_cmap(
    colors: Sequence[Any],
    *,
    kind: Literal["linear", "diverging", "cyclic"] = "linear",
    lightness: tuple[float, float] | None = None,
    viewers: str | Sequence[str] = "all",
    name: str = "optimized",
) -> ListedColormap:
    """Find the map nearest to some colours that is smooth, in gamut and even for every viewer.

    Parameters
    ----------
    colors : sequence of colours
        Two or more, in order, in any form that matplotlib knows.
    kind : {"linear", "diverging", "cyclic"}
        A diverging map turns at the middle colour, or at a light grey if there is none. A cyclic
        one starts at its lightest colour and turns at its darkest; two colours become its sides.
        Each viewer can tell the two sides apart.
    lightness : (float, float), optional
        L* at the start and at the end; of a diverging map, at its ends and its centre. By
        default that of the colours, spread to a range of at least 45.
    viewers : "all", "normal" or some of "protanopia", "deuteranopia" and "tritanopia"
        Who, besides those with normal vision, is to see equal steps of lightness.
    name : str
        The map's name.

    Returns
    -------
    ListedColormap
        With two more attributes. ``moved`` is the CIEDE2000 from each colour to its place on the
        map: 2 is just visible, and 20 is another colour. ``design`` holds the arguments from
        which `design` makes the map again, at any length.

    Raises
    ------
    ValueError
        If the wish cannot be met, with the reason.

    Examples
    --------
    >>> cmap = optimize_cmap(["navy", "crimson", "gold"])
    >>> design(**cmap.design, n=1024).N
    1024
    """
    check_choice("kind", kind, ["linear", "diverging", "cyclic"])
    wish, seers = _wish(colors), _viewers(viewers)
    arms, places = _ARMS[kind](wish, _checked(lightness))
    if len(arms) == 2:
        first, second = (arm.wishes.mean(axis=0) @ [1, 1j] for arm in arms)
        if abs(first - second) < 5 or (
            min(abs(first), abs(second)) > 10 and abs(np.angle(first / second)) < 0.25
        ):
            raise ValueError(
                f"the two sides of this {kind} map would have one hue; give each its own"
            )
    points = Problem(arms, seers, kind == "cyclic").solve()
    if points is None:
        who = " and ".join(", ".join(["normal vision", *seers]).rsplit(", ", 1))
        raise ValueError(
            f"no map near these colours is even for {who}; "
            + ("bring lightness away from 0 and 100" if kind == "linear" else _TWO_SIDES)
        )
    arguments: dict[str, Any] = {
        "points": tuple(map(tuple, points.tolist())),
        "space": "lab",
        "degree": 2,
        "contrast": "lightness",
        "sigma": 0.0 if kind == "linear" else _SIGMA,
        "cyclic": kind == "cyclic",
    }
    table = np.asarray(design(**arguments).colors)
    cmap = OptimizedMap(table, name)
    reached = srgb_to_lab(table[np.round(places * 255).astype(int)])
    cmap.design, cmap.moved = arguments, tuple(ciede2000(wish, reached).round(1).tolist())
    return cmap


_TWO_SIDES = (
    "each of them must also tell its two sides apart, so choose hues that differ more, such as "
    "blue and orange, or fewer viewers"
)
_Range = tuple[float, float] | None
_Layout = tuple[list[Arm], Floats]
"""The arms, and each wished colour's place on the whole map."""


def _linear(wish: Floats, lightness: _Range) -> _Layout:
    start, stop = lightness or _spread(wish[0, 0], wish[-1, 0])
    places = _places(wish[:, 0])
    return [Arm(start, stop, places, wish[:, 1:])], places


def _diverging(wish: Floats, lightness: _Range) -> _Layout:
    half = len(wish) // 2
    center = wish[half] if len(wish) % 2 else np.array([96.0, 0, 0])
    end, middle = lightness or _spread(
        min(wish[[0, -1], 0].mean(), 50 if center[0] > 50 else 90), center[0]
    )
    low, high = np.vstack([wish[:half], center]), np.vstack([center, wish[-half:]])
    first, second = _places(low[:, 0]), _places(high[:, 0])
    arms = [Arm(end, middle, first, low[:, 1:]), Arm(middle, end, second, high[:, 1:])]
    return arms, np.r_[first[:-1], 1 + second[1 - len(wish) % 2 :]] / 2


def _cyclic(wish: Floats, lightness: _Range) -> _Layout:
    if len(wish) == 2:
        ring, rows = np.array([[92, 0, 0], wish[0], [22, 0, 0], wish[1]]), np.array([1, 3])
    else:
        turn = int(wish[:, 0].argmax())
        ring, rows = np.roll(wish, -turn, axis=0), (np.arange(len(wish)) - turn) % len(wish)
    darkest = 1 + int(ring[1:, 0].argmin())
    top, bottom = sorted(lightness or _spread(ring[0, 0], ring[darkest, 0]), reverse=True)
    down, up = ring[: darkest + 1], np.vstack([ring[darkest:], ring[0]])
    first, second = _places(down[:, 0]), _places(up[:, 0])
    arms = [Arm(top, bottom, first, down[:, 1:]), Arm(bottom, top, second, up[:, 1:])]
    return arms, (np.r_[first[:-1], 1 + second[:-1]] / 2)[rows]


_ARMS = {"linear": _linear, "diverging": _diverging, "cyclic": _cyclic}


def _places(lightness: Floats) -> Floats:
    """Place colours by their lightness, as far as their order allows."""
    even, span = np.linspace(0, 1, len(lightness)), lightness[-1] - lightness[0]
    own = np.sort(((lightness - lightness[0]) / span).clip(0, 1)) if abs(span) > 10 else even
    return np.asarray(own if np.diff(own).min() > 0.3 / len(own) else (own + even) / 2)


def _spread(start: float, stop: float) -> tuple[float, float]:
    half = min(max(abs(stop - start), _USUAL_RANGE), 96) / 2
    middle = float(np.clip((start + stop) / 2, 2 + half, 98 - half))
    return (middle - half, middle + half) if stop >= start else (middle + half, middle - half)


def _wish(colors: Sequence[Any]) -> Floats:
    try:
        rgba = to_rgba_array(colors)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"colors must be a list of colours that matplotlib knows: {error}"
        ) from None
    if not 2 <= len(rgba) <= 32:
        raise ValueError(f"colors must list 2 to 32 colours, but lists {len(rgba)}")
    if (rgba[:, 3] < 1).any():
        raise ValueError("colors must be opaque, since the page behind them would change the map")
    return srgb_to_lab(rgba[:, :3])


def _viewers(viewers: str | Sequence[str]) -> list[str]:
    names = [viewers] if isinstance(viewers, str) else list(viewers)
    for viewer in names:
        check_choice("a viewer", viewer, ["all", "normal", *VIEWERS])
    return [viewer for viewer in VIEWERS if viewer in names or "all" in names]


def _checked(lightness: Any) -> _Range:
    if lightness is None:
        return None
    if np.shape(lightness) != (2,):
        raise TypeError(f"lightness must be two values of L*, but is {lightness!r}")
    start, stop = (check_number("lightness", end, 0, 100) for end in lightness)
    if abs(stop - start) < _LEAST_RANGE:
        raise ValueError(
            f"lightness spans {abs(stop - start):g}, too little for even steps to show; give it "
            f'at least {_LEAST_RANGE}, or use design(..., contrast="cie76")'
        )
    return start, stop
