"""A picture taken apart for a host library: its values, its shading, and where it lies."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import Colormap, Normalize

from .._catalog.lookup import as_cmap
from .._grids.ground import Axis, cells
from .._grids.stack import Grids
from .._messages import check_number
from .._norms.cyclic import CyclicNorm
from .._render.coloring import Coloring
from .._render.images import colorize
from .._render.lookup import angle, as_norm
from .._render.shading import Shading
from .._tiles import threads
from .._types import Array, ColormapLike, Origin, Toward

Extent = tuple[float, float, float, float]
_FINEST_RESAMPLING = 4096


class Placement(NamedTuple):
    """Where a north-up grid lies on a pair of axes."""

    extent: Extent
    """Left, right, bottom and top."""
    aspect: float
    """The length of a unit of y over that of a unit of x."""
    given: bool
    """False if nothing tells the extent, and it counts cells."""
    in_degrees: bool
    even: tuple[Array, Array] | None
    """For uneven coordinates, the rows and columns to take for an even image."""

    def evened(self, image: Array) -> Array:
        """Return a north-up array at even spacing."""
        return image if self.even is None else image[np.ix_(*self.even)]


class Scene(NamedTuple):
    """North-up arrays of one shape, which can be coloured again without being shaded again."""

    values: Array
    """What is coloured, NaN where any input is missing; or a finished RGBA image."""
    weight: Array | None
    light: Array | None
    toward: Toward

    def image(self, cmap: Colormap, norm: Normalize) -> Array:
        """Return the picture in float RGBA."""
        if self.values.ndim == 3:
            return self.values
        rgba: Array = colorize(self.values, cmap, norm, coherence=self.weight, toward=self.toward)
        if self.light is not None:
            rgba[..., :3] *= self.light[..., None]
        return rgba


def compose(
    inputs: Mapping[str, Any],
    cmap: ColormapLike,
    norm: Normalize | None,
    *,
    origin: Origin,
    extent: Sequence[float] | None,
    toward: Toward,
    light: Mapping[str, Any] | None = None,
) -> tuple[Scene, Placement, Colormap, Normalize]:
    """Check and shade the inputs, and scale the norm. `light` holds the options of `Shading`."""
    grids = Grids(inputs, origin).loaded()
    light = None if light is None else dict(light)
    dx, dy = (light["dx"], light["dy"]) if light else (None, None)
    placement = place(grids, extent, dx, dy)
    unsized = dx is None and dy is None and grids.x is None
    if light and unsized and extent is not None and light["vert_exag"] in (None, "auto"):
        # The extent's unit may be degrees, so it gives the cells' shape but no true slopes.
        sizes = np.abs(np.diff(np.reshape(placement.extent, (2, 2)))).ravel() / grids.shape[::-1]
        light |= {"dx": sizes[0], "dy": sizes[1], "vert_exag": "auto"}
    shading = None if light is None else Shading(grids, **light)

    colormap = as_cmap(cmap)
    coloring = Coloring(grids, colormap, norm, toward=toward, shading=shading)
    coloring.fit(threads.survey(coloring.needs, grids))
    window = grids.layers[grids.name].window
    if coloring.scale is None:
        image = threads.paint(coloring, grids.layers, window)
        return Scene(image, None, None, toward), placement, colormap, as_norm(None)

    norm, values = coloring.scale.norm, grids.plain(coloring.source)
    shade = None if shading is None else threads.paint(shading, grids.layers, window)
    with np.errstate(invalid="ignore"):
        weight = coloring.weight(grids.layers, window)
    known = np.logical_and.reduce(
        [np.isfinite(a) for a in (values, weight, shade) if a is not None]
    )
    if isinstance(norm, CyclicNorm) and values.dtype.kind == "c":
        values = angle(values, norm.period)
    shade = None if shade is None else np.nan_to_num(shade, copy=False)
    return Scene(np.where(known, values, np.nan), weight, shade, toward), placement, colormap, norm


def place(
    grids: Grids, extent: Sequence[float] | None, dx: float | None = None, dy: float | None = None
) -> Placement:
    """Place a grid by `extent`, else by its coordinates, else by its cell size from (0, 0)."""
    (rows, columns), x, y = grids.shape, grids.x, grids.y
    size = cells(rows, x, y, dx, dy)
    width, height = float(size.dx[rows // 2, 0]) * columns, float(size.dy[rows // 2, 0]) * rows
    if extent is not None:
        if np.shape(extent) != (4,) or extent[0] == extent[1] or extent[2] == extent[3]:
            raise ValueError(
                f"extent must be (left, right, bottom, top) of an area, but is {extent!r}"
            )
        left, right, bottom, top = (check_number("extent", edge) for edge in extent)
    elif x is not None and y is not None:
        left, right, bottom, top = *x.edges, *y.edges
    else:
        left, right, bottom, top = 0, width, 0, height

    if x is None or y is None:
        sized = dx is not None or dy is not None
        aspect = abs(height / width * (right - left) / (top - bottom)) if sized else 1.0
        return Placement(
            (left, right, bottom, top), aspect, sized or extent is not None, False, None
        )
    aspect = height / width * x.step * columns / (y.step * rows) or 1.0
    even = None if x.even and y.even else (_nearest(y), _nearest(x))
    return Placement((left, right, bottom, top), aspect, True, x.degrees and y.degrees, even)


def _nearest(axis: Axis) -> Array:
    """Return the cell under each of enough even samples to show the narrowest cell."""
    count = len(axis.centers)
    if axis.even:
        return np.arange(count)
    (low, high), rising = axis.edges, np.sort(axis.centers)
    samples = int(
        np.clip(4 * (high - low) / np.diff(rising).min(), count, max(count, _FINEST_RESAMPLING))
    )
    places = low + (np.arange(samples) + 0.5) / samples * (high - low)
    nearest = np.searchsorted((rising[:-1] + rising[1:]) / 2, places)
    return nearest if axis.centers[0] < axis.centers[-1] else count - 1 - nearest[::-1]
