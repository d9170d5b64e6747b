"""Every use of a private part of matplotlib, for which there is no public route.

Each function says what happens if matplotlib changes that part: a clear message or a plainer
picture, and never a wrong one. Nothing private is touched on import.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import Normalize

if TYPE_CHECKING:  # these take a quarter of a second to import, and a norm alone needs none
    from matplotlib.axis import Axis
    from matplotlib.colorbar import Colorbar
    from matplotlib.scale import ScaleBase
    from matplotlib.ticker import Formatter, Locator

# Norms and their colorbars


class NormWithScale(Normalize):
    """A norm that chooses the scale of its colorbar's axis.

    A colorbar reads it from the private ``_scale``. Without that it builds an axis from the norm
    and its inverse, which is as true but has plainer ticks. Only a cyclic norm cannot do without,
    and it checks `colorbars_read_scale`.
    """

    def _colorbar_scale(self) -> ScaleBase:
        """Return a new scale for the long axis of a colorbar."""
        raise NotImplementedError

    @property
    def _scale(self) -> ScaleBase:
        return self._colorbar_scale()

    @_scale.setter
    def _scale(self, _: Any) -> None:
        """Ignore the None that `Normalize` starts with."""


def colorbars_read_scale() -> bool:
    """Tell whether matplotlib's norms still have the attribute that `NormWithScale` supplies."""
    return hasattr(Normalize(), "_scale")


def colorbar_of(axis: Axis) -> Colorbar | None:
    """Return the colorbar that is being built on an axis, or None if it cannot be found."""
    return getattr(axis.axes.get_axes_locator(), "_cbar", None)


def colorbars_of(norm: Normalize) -> list[Colorbar]:
    """Return the latest colorbar of each artist that uses a norm, as far as they can be found."""
    bars = (getattr(colorizer, "colorbar", None) for colorizer in _listeners(norm))
    return [bar for bar in bars if getattr(bar, "norm", None) is norm]  # type: ignore[misc]


def artists_of(norm: Normalize) -> list[Any]:
    """Return the artists that use a norm, as far as they can be found."""
    return [artist for colorizer in _listeners(norm) for artist in _listeners(colorizer)]


def _listeners(sender: Any) -> list[Any]:
    """Return the objects that are told when `sender` changes.

    This reads the table of a `CallbackRegistry`, which is not documented. If its form changes,
    nothing is found, and the callers only go without rounder ticks or a warning.
    """
    try:
        methods = [reference() for reference in sender.callbacks.callbacks["changed"].values()]
    except (AttributeError, KeyError, TypeError):
        return []
    return [method.__self__ for method in methods if hasattr(method, "__self__")]


def set_default_ticks(
    colorbar: Colorbar, major: Locator, minor: Locator, formatter: Formatter | None = None
) -> None:
    """Give a colorbar ticks and labels, unless its user has chosen some.

    Only private attributes tell the user's choice from matplotlib's default. If they are gone,
    the colorbar keeps the ticks that it has.
    """
    for name, default in {"locator": major, "minorlocator": minor, "formatter": formatter}.items():
        if default is not None and getattr(colorbar, f"_{name}", "unknown") is None:
            setattr(colorbar, name, default)


def set_triangles(colorbar: Any, extend: str) -> None:
    """Change at which ends a colorbar has triangles, from its next redraw.

    The colorbar keeps a private slice beside its public `extend`. If that is gone, the triangles
    stay as they are.
    """
    if hasattr(colorbar, "_inside"):
        start = 1 if extend in ("min", "both") else 0
        stop = -1 if extend in ("max", "both") else None
        colorbar.extend, colorbar._inside = extend, slice(start, stop)


# Reading a finished figure, for `audit_figure`


def colorbar_in(artist: Any) -> Colorbar | None:
    """Return the colorbar that fills an axes. If the link is gone, no colorbar is checked."""
    from matplotlib.axes import Axes

    return getattr(artist, "_colorbar", None) if isinstance(artist, Axes) else None


def parents_of(colorbar: Colorbar, panels: list[Any]) -> list[Any]:
    """Return the panels that a colorbar was attached to, or none if it was placed freely.

    Each way to attach one leaves another record. If a record is gone, the bar seems placed freely.
    """
    ax = colorbar.ax
    if parents := getattr(ax, "_colorbar_info", {}).get("parents"):  # colorbar(ax=...)
        return list(parents)
    locator: Any = getattr(ax.get_axes_locator(), "_orig_locator", None)
    divider = getattr(getattr(locator, "func", None), "__self__", None)
    divided = getattr(divider, "_axes", None)  # make_axes_locatable
    anchor = getattr(locator, "_bbox_to_anchor", None)  # inset_axes of axes_grid1
    return [p for p in panels if ax in p.child_axes or p is divided or p.bbox is anchor]


def has_fixed_colors(shapes: Any) -> bool:
    """Tell whether a collection has no faces, and edges of a given colour, whatever its values.

    The public colours tell this only after drawing. If it is unknown, the values are judged.
    """
    face = getattr(shapes, "_original_facecolor", None)
    edge = getattr(shapes, "_original_edgecolor", None)
    return isinstance(face, str) and face == "none" and edge is not None and str(edge) != "face"


def triangulation_of(artist: Any) -> Any:
    """Return the triangulation of a shaded ``tripcolor``. Without it, no seam is found there."""
    return getattr(artist, "_triangulation", None)


def ground_plan(artist: Any) -> Any:
    """Return x and y of each point or face of a 3-D collection, as an (n, 2) array.

    The public positions are those of the last projection, sorted by depth. If the originals are
    gone, this returns None, and the values are not compared with their neighbours.
    """
    if hasattr(artist, "_offsets3d"):
        return np.ma.column_stack(artist._offsets3d[:2])
    if hasattr(artist, "_faces"):  # short faces are padded, so only three corners are sure
        return artist._faces[:, :3, :2].mean(axis=1)
    if hasattr(artist, "_segslices"):  # matplotlib 3.10
        return np.array([artist._vec[:2, face][:, :3].mean(axis=1) for face in artist._segslices])
    return None
