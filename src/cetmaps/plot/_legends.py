"""Legends for cyclic and ternary images."""

from collections.abc import Sequence
from typing import Any, Literal

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage
from matplotlib.patches import Patch, Polygon, Wedge
from matplotlib.patheffects import withStroke
from matplotlib.transforms import offset_copy
from numpy.typing import ArrayLike

from .._messages import check_choice
from .._norms.ticks import is_radians, quarter_turns, tick_label
from .._pipeline.images import PHASE, colorize, shade_relief, ternary
from .._pipeline.scaling import as_cyclic_norm
from .._pipeline.ternary import TERNARY_BASIS
from .._types import Array, ColormapLike, Toward

_LINE = (np.arange(400) + 0.5) / 200 - 1
_PLANE = _LINE + 1j * _LINE[:, None]
_HOLE = 0.55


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
    cmap, norm
        Those of the image: ``color_wheel(image.cmap, image.norm)``.
    ax : Axes, optional
        Ordinary axes, not polar ones; for example ``ax.inset_axes([0.7, 0.1, 0.2, 0.2])``.
    half : bool, optional
        Whether a period is half a turn, as for orientations. By default, if it is π or 180.
    convention : {"math", "compass"}
        Anticlockwise from the right, or clockwise from the top.
    ticks : {"degrees", "pi", "data"}, optional
        How to label the quarters. By default as the period suggests.
    amplitude : bool
        Draw a disc that fades along its radius, in place of a ring.
    toward : {"black", "white", "terrain"}
        The colour of the disc's centre.
    radial : (float, float), optional
        Draw the disc with a scale along its radius, which has these values at the centre and at
        the rim: ``(0, 1)`` for coherence, or the limits of the amplitude.
    label : str, optional
        The name of that scale.
    """
    cycle = as_cyclic_norm(norm)
    period, start = cycle.period, cycle.start
    check_choice("convention", convention, ["math", "compass"])
    if ticks is None:
        ticks = "pi" if is_radians(period) else "degrees" if period in (180, 360) else "data"
    check_choice("ticks", ticks, ["degrees", "pi", "data"])
    half = bool(np.isclose(period, [np.pi, 180]).any()) if half is None else half
    turn = period * (2 if half else 1)
    zero, sense = (0, 1) if convention == "math" else (90, -1)

    def degrees(value: float) -> float:
        return zero + sense * 360 * value / turn

    values = sense * (np.angle(_PLANE, deg=True) - zero) / 360 * turn
    if radial is not None and (np.shape(radial) != (2,) or not radial[0] < radial[1]):
        raise ValueError(f"radial must be a rising pair, such as (0, 1), but is {radial!r}")
    amplitude = amplitude or radial is not None
    fade = np.minimum(np.abs(_PLANE), 1) if amplitude else None
    if toward == "terrain":
        rgba = shade_relief(
            0 * values, cmap, cycle, drape=values, coherence=fade, toward=toward, tone="bright"
        )
    else:
        rgba = colorize(values, cmap, cycle, coherence=fade, toward=toward)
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


def _radial_scale(
    ax: Any, limits: tuple[float, float], label: str | None, ends: list[float]
) -> None:
    """Ring the disc at half its radius, and carry the radius down to an axis under it."""
    ink, halo = (
        plt.rcParams["xtick.color"],
        [withStroke(linewidth=1.6, foreground="white", alpha=0.6)],
    )
    ring = np.exp(1j * np.radians(np.linspace(ends[0], ends[1], 91))) / 2
    ax.plot(ring.real, ring.imag, color=ink, linewidth=0.4, linestyle=":")
    bottom, side = ax.get_ylim()[0], 1 if ax.get_xlim()[1] > 0.5 else -1
    base = offset_copy(ax.transData, ax.get_figure(root=True), y=-17, units="points")
    style = {"color": ink, "linewidth": 0.8, "clip_on": False, "scalex": False, "scaley": False}
    ax.plot(
        [0, side / 2, side],
        [bottom] * 3,
        marker=3,
        markersize=3,
        transform=base,
        path_effects=halo,
        **style,
    )
    for place, value in zip((0, side), limits, strict=True):
        _label(ax, place + 1j * bottom, -1j, tick_label(float(f"{value:.3g}"), False), 20)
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
    labels : three str
        The names of the red, the green and the blue band.
    ax : Axes, optional
        Where to draw.
    basis : (3, 3) array_like
        That of the image.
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
    across, up = (int(np.sign(round(part, 1))) for part in (outward.real, outward.imag))
    ax.annotate(
        text,
        (place.real, place.imag),
        (2 * across, 2 * up - drop),
        textcoords="offset points",
        ha=["center", "left", "right"][across],
        va=["center_baseline", "bottom", "top"][up],
        fontsize="small",
        annotation_clip=False,
        # An inset lies on a picture, where bare text would be lost.
        path_effects=[withStroke(linewidth=2.5, foreground=ax.figure.get_facecolor()[:3])]
        if ax.get_axes_locator()
        else [],
    )
