"""`Recovery`: the values behind one colorbar of a picture."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import Colormap

from .._base.types import Array, ColormapLike, Floats
from .assignment import Analysis, Mapped
from .checking import check
from .loading import from_array
from .overrides import find_maps
from .picture import Box, Picture, overlap
from .recoloring import recolored, with_alpha
from .swaps import choose_swaps
from .values import Limits, entry_bounds, read_values

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RESULTS = "values", "error", "cmap", "name", "levels", "regions", "colorbar"


def redrawn(
    analysis: Analysis, maps: list[Mapped], cmap: ColormapLike | None, bytes: bool
) -> Array:
    """Return a picture as RGBA with some of its maps replaced, and warn of any flaw in it."""
    swaps = choose_swaps(maps, analysis.page, cmap)
    rgb = recolored(analysis, swaps)
    check(analysis, swaps, rgb).warn()
    rgba = with_alpha(analysis.picture, rgb)
    return rgba if bytes else rgba / np.float32(255)


class Recovery:
    """The values behind one colorbar of a picture, as `recover` and `recover_all` return them.

    Boxes are ``(left, top, right, bottom)`` in pixels, from the picture's top left corner.

    Examples
    --------
    >>> import matplotlib.pyplot as plt, numpy as np, cetmaps
    >>> _ = plt.colorbar(plt.imshow(np.add.outer(range(50), range(50)), "jet"))
    >>> plt.savefig("figure.png")
    >>> found = cetmaps.recover("figure.png")
    >>> found.name, found.levels, len(found.regions)
    ('jet', None, 1)
    """

    cmap: Colormap
    """The map, from the bar's bottom or left end to its other end."""
    name: str | None
    """The name of the registered map that its colours come from, if there is one."""
    levels: Floats | None
    """The edges of its classes, in the unit of the values, if it has classes."""
    regions: list[Box]
    """The panels that are drawn in it."""
    colorbar: Box | None
    """The bar, without its end triangles."""

    def __init__(
        self, analysis: Analysis, mapped: Mapped, limits: Limits, options: dict[str, Any]
    ) -> None:
        scale = mapped.scale
        self._picture, self._options = analysis.picture, options
        self._found, self._bounds = (analysis, mapped), entry_bounds(scale, limits)
        self.cmap, self.name = scale.cmap, scale.name
        self.levels = None if scale.edges is None else self._bounds
        self.regions = [panel.box for panel in mapped.panels]
        self.colorbar = scale.bar.box if scale.bar else None

    @cached_property
    def values(self) -> np.ma.MaskedArray[Any, Any]:
        """The value at each pixel of the picture, from 0 to 1 unless limits were given."""
        return self._grids[0]

    @cached_property
    def error(self) -> np.ma.MaskedArray[Any, Any]:
        """How far each value may be off, in its unit. Nine in ten are nearer than this."""
        return self._grids[1]

    @cached_property
    def _grids(self) -> list[np.ma.MaskedArray[Any, Any]]:
        """Values and errors. They are read on first use, as each is of the picture's size."""
        grids = read_values(*self._found, self._bounds)
        return [np.ma.array(grid, mask=np.isnan(grid), fill_value=np.nan) for grid in grids]

    @cached_property
    def _found(self) -> tuple[Analysis, Mapped]:
        """What lies behind the results. A pickle leaves it out, so it is then found again."""
        analysis, maps = find_maps(self._picture, **self._options)
        for mapped in maps:
            bar = mapped.scale.bar
            if bar and self.colorbar and overlap(bar.box, self.colorbar) > 0.5:
                return analysis, mapped
        cmap = None if self.colorbar else self.cmap
        analysis, maps = find_maps(
            self._picture, cmap, self.regions or None, self.colorbar or False
        )
        return analysis, maps[0]

    def __getstate__(self) -> dict[str, Any]:
        # The results are stored too, so that a later release does not change them.
        picture = self._picture
        return {
            "image": picture.rgb if picture.rgba is None else picture.rgba,
            "image_without_text": picture.without_text,
            "options": self._options,
            **{name: getattr(self, name) for name in _RESULTS},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        picture: Picture = from_array(state.pop("image"))
        self._picture = picture._replace(without_text=state.pop("image_without_text"))
        self._options = state.pop("options")
        vars(self).update(state)

    def __repr__(self) -> str:
        text = self.name or "an unknown map"
        if self.levels is not None:
            text += f" in {len(self.levels) - 1} classes"
        text += (
            f", colorbar {self.colorbar}, regions {self.regions}: {self.values.count():,} values"
        )
        if self.values.count():
            text += f", median error {np.median(self.error.compressed()):.2g}"
        return text

    def recolor(self, cmap: ColormapLike | None = None, *, bytes: bool = False) -> Array:
        """Redraw this colorbar and its panels in another map.

        The function `cetmaps.recolor` does so for every colorbar of a picture.

        Parameters
        ----------
        cmap : Colormap, str, list of colours or array, optional
            The new map. By default it is the catalogue's most similar map of the same family.
        bytes : bool, default: False
            Return uint8 in place of float32 in 0..1.

        Returns
        -------
        ndarray
            The whole picture as RGBA.
        """
        analysis, mapped = self._found
        return redrawn(analysis._replace(unexplained=[], is_guided=True), [mapped], cmap, bytes)

    def plot(self) -> Figure:
        """Draw the picture with the boxes that were found, the values, and their error.

        Returns
        -------
        Figure
            A new pyplot figure with the three side by side.
        """
        import matplotlib.pyplot as plt

        height, width = self.values.shape
        size = 13, min(0.9 + 4.2 * height / width, 10)
        figure, axes = plt.subplots(
            1, 3, figsize=size, sharex=True, sharey=True, layout="constrained"
        )
        axes[0].imshow(self._picture.rgb)
        for left, top, right, bottom in filter(None, [self.colorbar, *self.regions]):
            corners = np.array([[left, right, right, left, left], [top, top, bottom, bottom, top]])
            axes[0].plot(*corners - 0.5, color="magenta", linewidth=1)
        for ax, data, cmap in (
            (axes[1], self.values, "cet_linear_universal_cool"),
            (axes[2], self.error, "cet_linear_kry"),
        ):
            image = ax.imshow(data, cmap, interpolation="nearest")
            figure.colorbar(image, location="bottom", shrink=0.8)
        for ax, title in zip(axes, [self.name or "unknown map", "values", "error"], strict=True):
            ax.set_title(title, parse_math=False)
            ax.set_axis_off()
        return figure
