"""What is drawn over a panel's cells, or in their place: contours and stipple."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base.types import Array, Floats, Levels
from .._choice import kinds
from .._choice.colors import choose_colors
from .._choice.field import Field
from .._choice.panels import Grids, Panels
from .._choice.request import Request
from .._choice.scales import round_levels
from .._norms.classes import as_levels
from .._norms.traits import traits
from .._raster.grid import Grid, Layers
from .._raster.stack import Stack
from .._raster.windows import Window, whole
from . import _contours
from ._cells import PlacedValues
from ._stipple import Stipple

_LINES = 8  # about this many levels leave room for their labels


class Overlays:
    """The overlays of some panels. The arguments are the keywords of `cetmaps.plot.auto`."""

    def __init__(
        self,
        panels: Panels,
        contourf: bool = False,
        contour: Any = None,
        contour_levels: Levels = None,
        stipple: Any = None,
    ) -> None:
        self._panels, self._filled = panels, contourf
        self._grids: dict[str, Sequence[Any]] = {}
        self._lines: list[Any] = []
        self._levels: Floats | None = None
        if stipple is not None:
            self._grids["stipple"] = _masks(Grids("stipple", panels.split(stipple)))
        is_flag = contour is None or isinstance(contour, bool | np.bool_)
        if is_flag and not contour:
            if contour_levels is not None:
                raise ValueError("contour_levels needs contour=True, or a grid as contour=")
            return
        choice = panels.choice
        if not is_flag:
            self._grids["contour"] = grids = Grids("contour", panels.split(contour))
            field = Field(list(grids))
            choice = choose_colors(field, kinds.infer_kind(field, Request()), Request())
            if period := traits(choice.norm).period:  # so that they are resampled as directions
                self._grids["contour"] = [_as_directions(grid, period) for grid in grids]
        if choice.kind in ("classes", "bands"):
            raise ValueError(f'contour needs values in an order, but the kind is "{choice.kind}"')
        self._period = traits(choice.norm).period
        self._levels = _line_levels(choice.norm, contour_levels)

    def grids(self, index: int) -> dict[str, Any]:
        """Return the further grids of a panel, which are to be lined up with its own."""
        return {name: grids[index] for name, grids in self._grids.items()}

    def draw(self, image: Any, stack: Stack) -> Any:
        """Draw on a panel, whose `stack` has those grids too. Return its image or its contours."""
        scene, placement = image._scene, image._placement

        def layer(name: str, period: float | None = None) -> PlacedValues:
            if name not in self._grids:
                return PlacedValues(scene.stack, placement, scene.values, period)

            def read(window: Window, layers: Layers) -> Array:
                values = layers[name].read(window)
                return np.angle(values) * period / (2 * np.pi) if period else values

            return PlacedValues(stack, placement, read, period)

        if self._levels is not None:
            self._lines.append(_contours.lines(image, layer("contour", self._period), self._levels))
        if "stipple" in self._grids:
            Stipple(image, layer("stipple"))
        if not self._filled or self._panels.key.empty:
            return image
        choice = self._panels.choice
        contours: Any = _contours.fill(image, layer("image", traits(choice.norm).period), choice)
        contours.choice = choice
        return contours

    def label_lines(self) -> None:
        """Label the contour lines, once the panels have their final size."""
        for lines in self._lines:
            _contours.label(lines)


def _as_directions(grid: Grid, period: float) -> Grid:
    """Return angles as complex numbers."""
    values = grid.read(whole(grid.values.shape))
    if values.dtype.kind != "c":
        values = np.exp(2j * np.pi / period * values)
    return grid._replace(values=values, encoding=None, source=None)


def _masks(grids: Grids) -> list[Any]:
    """Return grids that hold only true and false, marked so that they are never interpolated."""
    for grid in grids:
        if grid.dtype != bool and not np.isin(found := grid.sample(), (0, 1)).all():
            raise ValueError(
                f"stipple must be true or false in each cell, but reaches from {found.min():g} to "
                f"{found.max():g}; make it by a comparison, such as p < 0.05"
            )
    grids.attrs["flag_values"] = (0, 1)
    return list(grids)


def _line_levels(norm: Any, levels: Levels) -> Floats:
    """Return the levels that are asked for, or else the edges of the colours, or round values."""
    own = traits(norm)
    if np.ndim(levels) and np.size(levels) == 1:  # type: ignore[arg-type]
        return np.array(levels, float)
    try:
        wanted = as_levels(levels)
    except ValueError as error:
        raise ValueError(f"contour_{error}") from None
    if isinstance(wanted, tuple):
        return np.array(wanted)
    if wanted is None and own.edges is not None:
        return own.edges[: -1 if own.period else None]
    return round_levels(norm, wanted or _LINES) if norm.scaled() else np.zeros(1)
