"""What a figure draws: for each artist its values, and the colours that they really get."""

import copy
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import colors
from matplotlib.contour import ContourSet
from matplotlib.figure import FigureBase

from .._catalog.lookup import entries
from .._design.profile import ENTRIES, FEW_ENTRIES
from .._norms.steps import Steps, steps_of
from .._recover.known import nearest
from .._types import Array, Floats
from ..color import cie76, lab_to_lch
from . import features
from .features import Features


def axes_of(parent: Any) -> Iterator[Any]:
    """Yield a figure and its visible axes, insets too."""
    if parent.get_visible():
        yield parent
        children: Any = parent.axes if isinstance(parent, FigureBase) else parent.child_axes
        for ax in children:
            yield from axes_of(ax)


def artists_of(ax: Any) -> list[Any]:
    """Return the visible artists that hold values or a picture, from the bottom up."""
    if hasattr(ax, "_colorbar"):
        return []
    own = {*ax.images, *getattr(ax, "collections", [])}
    return sorted(
        (
            artist
            for artist in ax.get_children()
            if artist in own and artist.get_visible() and artist.get_array() is not None
            if not (isinstance(artist, ContourSet) and artist.colors is not None)
        ),
        key=lambda artist: artist.get_zorder(),
    )


class Drawn:
    """An artist that colours values through a map."""

    def __init__(self, artist: Any) -> None:
        self.artist, self.cmap = artist, artist.cmap
        self.contours = isinstance(artist, ContourSet)
        self.ours = hasattr(artist, "_sample")
        if self.contours:
            data = np.r_[artist.zmin, artist.zmax] if hasattr(artist, "zmin") else artist.levels
        else:
            data = artist._sample() if self.ours else artist.get_array()
        self.values: Floats = np.ma.masked_invalid(data).compressed().astype(float)
        self.norm: Any = copy.deepcopy(artist.norm)
        if self.values.size:
            self.norm.autoscale_None(self.values)
            self.low, self.high = self.values.min(), self.values.max()

    @cached_property
    def classes(self) -> Steps | None:
        """The classes in which the values are drawn, if they are few enough to be seen."""
        if self.contours:
            levels = np.asarray(self.artist.levels, float)
            if not self.artist.filled or not 2 < len(levels) <= FEW_ENTRIES:
                return None
            return Steps(levels, self.cmap(self.norm((levels[:-1] + levels[1:]) / 2)))
        stepped = isinstance(self.norm, colors.BoundaryNorm)
        count = self.norm.N - 1 if stepped else self.cmap.N
        if (
            count >= FEW_ENTRIES
            or isinstance(self.norm, colors.NoNorm)
            or self.limits[0] == self.limits[1]
        ):
            return None
        return steps_of(self.cmap, self.norm)

    @cached_property
    def source(self) -> colors.Colormap:
        """The map that a host, such as xarray, has cut a few colours from; else the artist's."""
        if self.cmap.N < FEW_ENTRIES and self.cmap.name in mpl.colormaps:
            whole = mpl.colormaps[self.cmap.name]
            if nearest(entries(self.cmap), entries(whole))[1].max() < 0.02:
                return whole
        return self.cmap  # type: ignore[no-any-return]

    @cached_property
    def found(self) -> Features:
        """The features of the source."""
        return features.find(self.source)

    @property
    def lost_levels(self) -> bool:
        """Whether the map was cut for levels whose norm was then dropped, as xarray may do."""
        cut = self.cmap.colorbar_extend is not False  # from_levels_and_colors leaves this mark
        return cut and not self.contours and not isinstance(self.norm, colors.BoundaryNorm)

    @property
    def limits(self) -> tuple[float, float]:
        """The values that the colorbar spans."""
        if self.contours:
            return self.artist.levels[0], self.artist.levels[-1]
        return self.norm.vmin, self.norm.vmax

    @cached_property
    def neutral(self) -> float | None:
        """The position of the source's neutral colour, if it has two sides."""
        curve = self.found.curve
        if curve.kind in ("cyclic", "categorical") or self.found.hinged:
            return 0.5 if self.found.hinged else None
        # seaborn's center= trims a map, so that its neutral colour is no longer its middle one.
        chroma, turns = lab_to_lch(curve.lab)[:, 1], curve.reversals
        trimmed = self.source.name not in mpl.colormaps and not curve.classes and len(turns) == 1
        if trimmed and chroma[turns[0]] < 15 and cie76(*curve.lab[[0, -1]] * [0, 1, 1]) > 15:
            return turns[0] / (ENTRIES - 1) if abs(turns[0] - ENTRIES / 2) > 6 else 0.5
        return 0.5 if curve.kind == "diverging" else None

    def positions(self, values: Array) -> Floats:
        """Return the position on the source of the colour that each value gets."""
        if self.classes is None:
            position = np.ma.filled(self.norm(values), -1)
            return np.asarray(
                (position + 0.5) / self.cmap.N if position.dtype.kind in "iu" else position
            )
        edges, rgba = self.classes
        table = entries(self.source)
        own = rgba[(np.searchsorted(edges, values, "right") - 1).clip(0, len(rgba) - 1)]
        return np.asarray((nearest(own, table)[0] + 0.5) / len(table))

    def value_at(self, position: float) -> float:
        """Return the value that gets the colour at a position."""
        if isinstance(self.norm, colors.BoundaryNorm):
            return float(np.interp(position, np.linspace(0, 1, self.norm.N), self.norm.boundaries))
        return float(self.norm.inverse(position))

    @cached_property
    def grid(self) -> Floats | None:
        """The values as a grid, NaN where missing; of a huge one, its middle."""
        data = None if self.contours else self.artist.get_array()
        if data is None or len(data.shape) != 2:
            return None
        middle = tuple(slice(max(n // 2 - 1024, 0), n // 2 + 1024) for n in data.shape)
        return np.asarray(
            np.ma.filled(np.ma.masked_invalid(np.asanyarray(data[middle])).astype(float), np.nan)
        )
