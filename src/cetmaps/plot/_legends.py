"""Legends for pictures that a colorbar cannot explain.

A wheel shows each angle's colour in the direction that it stands for, and can show a fade along
its radius. A triangle shows the mixtures of the three bands of a ternary image.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Normalize
from matplotlib.font_manager import FontProperties
from matplotlib.image import AxesImage
from matplotlib.patches import Patch, Polygon, Wedge
from matplotlib.patheffects import withStroke
from matplotlib.transforms import offset_copy
from numpy.typing import ArrayLike

from .._base.messages import check_choice
from .._base.types import Array, ColormapLike, Toward
from .._choice.colors import ColorChoice
from .._choice.panels import Key
from .._norms.fitting import as_cyclic_norm
from .._norms.rounding import round_to_digits
from .._norms.ticks import is_radians, quarter_turns, tick_label
from .._norms.traits import traits
from .._pipeline.images import PHASE, colorize, shade_relief, ternary
from .._pipeline.ternary import TERNARY_BASIS
from ._labels import literal_text, wrap

_LINE = (np.arange(400) + 0.5) / 200 - 1  # enough pixels for an inch and more at 300 dpi
_PLANE = _LINE + 1j * _LINE[:, None]  # the square from -1 to 1, as complex numbers
_HOLE = 0.55  # the inner radius of a ring
_ARROW = 0.05  # of a colorbar's length, as matplotlib draws it
_FADING_LABEL = 0.8  # inches: the width of a thick bar with its numbers
_CONVENTIONS = {"math": (0, 1), "compass": (90, -1)}  # where zero lies, and the sense of turning
_CARDINALS = {"0°": "N", "90°": "E", "180°": "S", "270°": "W", "−90°": "W", "−180°": "S"}


def color_wheel(
    cmap: ColormapLike = PHASE,
    norm: Normalize | None = None,
    *,
    ax: Axes | None = None,
    half: bool | None = None,
    convention: Literal["math", "compass"] = "math",
    ticks: Literal["degrees", "pi", "data"] | None = None,
    amplitude: bool = False,
    toward: Toward = "black",
    radial: tuple[float, float] | None = None,
    label: str | None = None,
) -> AxesImage:
    """Draw the legend of a cyclic image, each colour in the direction that it stands for.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array, default: "cet_cyclic_mygbm"
        The map of the image, as in ``color_wheel(image.cmap, image.norm)``.
    norm : CyclicNorm, optional
        The norm of the image. By default ``cyclic_norm()``, which is for radians.
    ax : Axes, optional
        Ordinary axes, not polar ones; for example ``ax.inset_axes([0.7, 0.1, 0.2, 0.2])``.
    half : bool, optional
        Whether a period is half a turn, as for orientations. By default, if it is π or 180.
    convention : {"math", "compass"}, default: "math"
        Anticlockwise from the right, or clockwise from the top.
    ticks : {"degrees", "pi", "data"}, optional
        How to label the quarters. By default as the period suggests.
    amplitude : bool, default: False
        Draw a disc that fades along its radius, in place of a ring.
    toward : {"black", "white", "grey", "terrain"}, default: "black"
        The colour of the disc's centre.
    radial : (float, float), optional
        Draw the disc with a scale along its radius, which has these values at the centre and at
        the rim: ``(0, 1)`` for coherence, or the limits of the amplitude.
    label : str, optional
        The name of that scale.

    Returns
    -------
    AxesImage
        The picture of the wheel.

    Examples
    --------
    >>> from cetmaps import cyclic_norm
    >>> wheel = color_wheel(norm=cyclic_norm(360), convention="compass")
    >>> [text.get_text() for text in wheel.axes.texts]
    ['0°', '90°', '180°', '270°']
    """
    cycle = as_cyclic_norm(norm)
    period, start = cycle.period, cycle.start
    check_choice("convention", convention, _CONVENTIONS)
    if ticks is None and is_radians(period):
        ticks = "pi"
    elif ticks is None:
        ticks = "degrees" if period in (180, 360) else "data"
    check_choice("ticks", ticks, ["degrees", "pi", "data"])
    if radial is not None and (np.shape(radial) != (2,) or not radial[0] < radial[1]):
        raise ValueError(f"radial must be a rising pair, such as (0, 1), but is {radial!r}")
    half = _is_half_turn(period) if half is None else half
    turn = period * (2 if half else 1)
    zero, sense = _CONVENTIONS[convention]

    def degrees(value: float) -> float:
        return zero + sense * 360 * value / turn

    amplitude = amplitude or radial is not None
    rgba = _wheel_pixels(cmap, cycle, turn, convention, toward if amplitude else None)
    ends = sorted([degrees(start), degrees(start + period)])
    shape = Wedge((0, 0), 1, *ends, width=None if amplitude else 1 - _HOLE)

    labels = {}
    for value in quarter_turns(period, start)[: None if half else 4]:
        text = {
            "degrees": tick_label(360 * value / turn, False) + "°",
            "pi": tick_label(2 * np.pi * value / turn, True),
            "data": tick_label(value, False),
        }[ticks]
        labels[np.exp(1j * np.radians(degrees(value)))] = text
    image = _draw(ax, rgba, shape, labels)
    for place in labels:
        tick = place * np.array([1, 1.06])
        image.axes.plot(tick.real, tick.imag, color=plt.rcParams["xtick.color"], linewidth=0.8)
    if radial is not None:
        _radial_scale(image.axes, radial, label, ends)
    return image


def wheel_of(ax: Axes, choice: ColorChoice, key: Key, coloring: Any = None) -> AxesImage:
    """Draw the wheel of a figure. It shows any fading that the figure's `coloring` has."""
    options: dict[str, Any] = {"convention": key.convention}
    if fades := coloring and coloring.modulated:
        name, limits = coloring.fading
        options |= {"toward": coloring.colors.toward, "radial": limits, "label": key.fading or name}
    compass = key.convention == "compass"
    ticks: Any = "degrees" if compass else None
    wheel = color_wheel(choice.cmap, choice.norm, ax=ax, ticks=ticks, **options)
    if compass:
        for text in ax.texts:
            text.set_text(_CARDINALS.get(text.get_text(), text.get_text()))
    if fades and key.fading:
        wrap(ax.texts[-1], 0)
    return wheel


def follow(wheel: AxesImage, artist: Any, convention: str, toward: Toward | None) -> None:
    """Have a wheel take the colours of an artist whenever those change."""
    period = artist.norm.period
    turn = period * (2 if _is_half_turn(period) else 1)
    artist.callbacks.connect("changed", partial(_recolor_wheel, wheel, turn, convention, toward))


def _recolor_wheel(
    wheel: AxesImage, turn: float, convention: str, toward: Toward | None, image: Any
) -> None:
    """Give a wheel the colours that its image has now, or hide it if those are not cyclic."""
    cyclic = bool(traits(image.norm).period)
    wheel.axes.set_visible(cyclic)
    if cyclic:
        wheel.set_data(_wheel_pixels(image.cmap, image.norm, turn, convention, toward))


def add_fading(bar: Colorbar, coloring: Any, label: str | None) -> None:
    """Fade a colorbar across its width as `coloring` fades its picture, and give that a scale."""
    name, limits = coloring.fading
    veil = np.full((1, len(_LINE), 4), coloring.ground, float)
    veil[..., 3] = (1 - _LINE) / 2
    upright = bar.orientation == "vertical"
    ax = bar.ax.inset_axes((0, 0, 1, 1), zorder=1.5)
    extent: Any = (*limits, 0, 1) if upright else (0, 1, *limits)
    veil = veil if upright else veil.swapaxes(0, 1)
    ax.imshow(veil, extent=extent, origin="lower", aspect="auto")
    ax.set(frame_on=False, navigate=False)
    across, along = (ax.xaxis, ax.yaxis) if upright else (ax.yaxis, ax.xaxis)
    along.set_ticks([])
    side: Any = "top" if upright else "left"
    across.set_ticks_position(side)
    across.set_label_position(side)
    across.set_ticks(limits, [tick_label(round_to_digits(limit, 2), False) for limit in limits])
    # The numbers must clear an arrow at that end of the bar.
    has_arrow = bar.extend in ("both", "max" if upright != bar.ax.yaxis_inverted() else "min")
    beyond = _ARROW if has_arrow else 0
    ax.spines[side].set_position(("axes", 1 + beyond if upright else -beyond))
    size = FontProperties(size="small").get_size()
    across.set_tick_params(labelsize=size, length=2, pad=1.5)
    lean: Any = {"ha": "right", "va": "center", "rotation": 0} if not upright else {}
    across.set_label_text(label or name, size=size, **lean, **literal_text())
    wrap(across.label, _FADING_LABEL, shortest=0)


def _is_half_turn(period: float) -> bool:
    """Tell whether a period is that of orientations, in radians or in degrees."""
    return bool(np.isclose(period, [np.pi, 180]).any())


def _wheel_pixels(
    cmap: ColormapLike, norm: Normalize, turn: float, convention: str, toward: Toward | None
) -> Array:
    """Return a square of each direction's colour. With `toward`, it fades to its centre."""
    zero, sense = _CONVENTIONS[convention]
    values = sense * (np.angle(_PLANE, deg=True) - zero) / 360 * turn
    if toward is None:
        return np.asarray(colorize(values, cmap, norm))
    options: dict[str, Any] = {"coherence": np.minimum(np.abs(_PLANE), 1), "toward": toward}
    if toward == "terrain":
        level = np.zeros(values.shape)
        return np.asarray(shade_relief(level, cmap, norm, drape=values, tone="bright", **options))
    return np.asarray(colorize(values, cmap, norm, **options))


def _radial_scale(
    ax: Any, limits: tuple[float, float], label: str | None, ends: list[float]
) -> None:
    """Ring the disc at half its radius, and carry the radius down to an axis under it."""
    ink = plt.rcParams["xtick.color"]
    halo = [withStroke(linewidth=1.6, foreground="white", alpha=0.6)]
    ring = np.exp(1j * np.radians(np.linspace(ends[0], ends[1], 91))) / 2
    ax.plot(ring.real, ring.imag, color=ink, linewidth=0.4, linestyle=":")
    bottom = ax.get_ylim()[0]
    side = 1 if ax.get_xlim()[1] > 0.5 else -1  # a half wheel may lie to the left
    base = offset_copy(ax.transData, ax.get_figure(root=True), y=-17, units="points")
    style = {"color": ink, "linewidth": 0.8, "clip_on": False, "scalex": False, "scaley": False}
    style |= {"marker": 3, "markersize": 3, "path_effects": halo}
    ax.plot([0, side / 2, side], [bottom] * 3, transform=base, **style)
    for place, value in zip((0, side), limits, strict=True):
        _label(ax, place + 1j * bottom, -1j, tick_label(round_to_digits(value, 3), False), 20)
    if label:
        _label(ax, side / 2 + 1j * bottom, -1j, label, 30)


def ternary_legend(
    labels: Sequence[str] = ("red", "green", "blue"),
    *,
    ax: Axes | None = None,
    basis: ArrayLike = TERNARY_BASIS,
) -> AxesImage:
    """Draw the legend of a ternary image: the colour of each mixture of the three bands.

    Parameters
    ----------
    labels : three str, default: ("red", "green", "blue")
        The names of the red, the green and the blue band.
    ax : Axes, optional
        Where to draw. By default the current axes.
    basis : (3, 3) array_like, default: TERNARY_BASIS
        The colours of the three bands, as they were given to the image.

    Returns
    -------
    AxesImage
        The picture of the triangle.

    Examples
    --------
    >>> triangle = ternary_legend(["K", "Th", "U"])
    >>> [text.get_text() for text in triangle.axes.texts]
    ['K', 'Th', 'U']
    """
    if isinstance(labels, str) or len(labels) != 3:
        raise ValueError(f"labels must name three bands, but is {labels!r}")
    corners = np.exp(1j * np.radians([90, 210, 330]))
    shares = np.maximum(1 + 2 * (_PLANE / corners[:, None, None]).real, 0)
    # Dividing by the largest share would crease the lightness along three false lines.
    red, green, blue = shares / np.linalg.norm(shares, 4, axis=0)
    rgba = ternary(red, green, blue, norms=[Normalize(0, 1)] * 3, basis=basis)
    image = _draw(ax, rgba, Polygon(np.c_[corners.real, corners.imag]), {})
    for corner, label, side in zip(corners, labels, [1, -1, -1], strict=True):
        _label(image.axes, corner, 1j * side, label)
    return image


def _draw(ax: Axes | None, rgba: Array, shape: Patch, labels: dict[complex, str]) -> AxesImage:
    """Draw a square picture cut to `shape`, with labels that point away from its centre."""
    ax = plt.gca() if ax is None else ax
    if ax.name != "rectilinear":
        raise ValueError(f"ax must be ordinary axes, but is {ax.name}; leave out projection=")
    image = ax.imshow(rgba, extent=(-1, 1, -1, 1), origin="lower", aspect="equal")
    shape.set(facecolor="none", edgecolor="none")
    image.set_clip_path(ax.add_patch(shape))
    # A stroke hides the stairs of the clipped edge.
    shape.set(edgecolor=plt.rcParams["axes.edgecolor"], linewidth=0.6)
    box = shape.get_path().transformed(shape.get_patch_transform()).get_extents().padded(0.08)
    ax.set(xlim=box.intervalx, ylim=box.intervaly)
    ax.set_axis_off()
    for place, label in labels.items():
        _label(ax, 1.06 * place, place, label)
    return image


def _label(ax: Any, place: complex, outward: complex, text: str, drop: float = 0) -> None:
    """Write a text just `outward` of a place, and `drop` points lower."""
    across, up = (int(np.sign(round(part, 1))) for part in (outward.real, outward.imag))
    effects = []
    if ax.get_axes_locator():  # an inset may lie on a picture, where bare text would be lost
        effects.append(withStroke(linewidth=2.5, foreground=ax.figure.get_facecolor()[:3]))
    ax.annotate(
        text,
        (place.real, place.imag),
        (2 * across, 2 * up - drop),
        textcoords="offset points",
        ha=["center", "left", "right"][across],
        va=["center_baseline", "bottom", "top"][up],
        fontsize="small",
        annotation_clip=False,
        path_effects=effects,
    )
