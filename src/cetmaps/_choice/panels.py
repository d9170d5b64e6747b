"""The panels of a figure: their grids, the scales that they share, and what their key must show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .._pipeline.blocks import pooled_sample
from .._pipeline.images import auto_exaggeration
from .._pipeline.options import Bands, Colors, Light, pick
from .._pipeline.placement import Extent, bounds
from .._pipeline.scene import Options
from .._pipeline.ternary import NAMES
from .._raster import dataarrays, sources
from .._raster.grid import Grid
from .._raster.labels import fills_its_axes
from .._raster.stack import Stack
from .._raster.windows import is_a
from .colors import ColorChoice

Split: TypeAlias = Callable[[Any], Sequence[Any]]
"""Returns an argument for each panel: its slice, if it has the panels' dimensions, or itself."""

Convention: TypeAlias = Literal["math", "compass"]

LIGHT = {*(field.name for field in fields(Light)), "shade", "resampling"}
"""The keywords that only relief has."""
FADING = {"amplitude", "coherence", "amplitude_limits", "toward"}
_OURS = LIGHT | FADING | {"origin"} | {field.name for field in (*fields(Colors), *fields(Bands))}
_LAYERS = "amplitude", "coherence", "shade"
_MOST_KEPT = 128  # grids; the steps of a long series must not pile up in memory


class Key(NamedTuple):
    """What a key must show, besides the map, the norm and the label of a `ColorChoice`."""

    classes: Mapping[float, str] = {}
    """The name of each class that occurs."""
    convention: Convention = "math"
    wheel: bool = False
    """Whether angles get a wheel even if they do not fade."""
    down: bool = False
    """Whether the colorbar runs downward, as depths do."""
    fading: str | None = None
    """The name and the unit of the amplitude, if it has them."""
    background: str | None = None
    """The colour behind missing cells, if white would look like a value."""
    bands: Mapping[str, Any] = {}
    """The arguments of `ternary_legend`."""
    empty: bool = False
    """Whether no cell is known."""


class Grids(Sequence[Grid]):
    """The grid of each panel, which is read when it is first needed.

    `attrs` take the place of the grids' own, where the choice has found those stale or lacking.
    """

    def __init__(self, name: str, panels: Sequence[Any], image: bool = False) -> None:
        self.name, self._panels, self._image = name, panels, image
        self.attrs: dict[str, Any] = {}
        self._read: dict[int, tuple[Any, Grid]] = {}

    def __len__(self) -> int:
        return len(self._panels)

    def __getitem__(self, index: Any) -> Any:
        source = self._panels[index]
        if id(source) not in self._read:  # several panels may share one source
            if len(self._read) >= _MOST_KEPT:
                self._read.clear()
            self._read[id(source)] = source, sources.read(self.name, source, True, self._image)
        grid = self._read[id(source)][1]
        return grid._replace(attrs={**grid.attrs, **self.attrs}) if self.attrs else grid


class Panels:
    """All that is decided about a figure, from which any plotting library can draw each panel.

    Parameters
    ----------
    choice, key
        The colours, and what their key must show.
    grids
        The grids of each panel by the name of their layer: "z" for heights that are shaded,
        "red", "green" and "blue" for a ternary image, and "drape" or any other for the rest.
    options
        The caller's keywords of light and fading, and any that are for the plotting library.
    split, sampled
        As in `choose_panels`.
    preset
        Whether the figure keeps the look that ``.cet.relief()`` and its like were released with.
    """

    def __init__(
        self,
        choice: ColorChoice,
        key: Key,
        grids: Mapping[str, Sequence[Any]],
        options: Mapping[str, Any],
        split: Split = lambda argument: [argument],
        sampled: Sequence[int] | None = None,
        preset: bool = False,
    ) -> None:
        self.choice, self.key, self.grids = choice, key, grids
        self.split, self.preset = split, preset
        self.colored = grids.get("drape") or next(iter(grids.values()))
        self.options = dict(options)
        self._each = {name: split(options[name]) for name in {*_LAYERS, "alpha"} & set(options)}
        indices = sampled or range(len(self.colored))
        if len(self.colored) > 1:
            self.options |= self._shared_amplitude(indices)
            if "z" in grids:
                self.options |= _shared_exaggeration([grids["z"][i] for i in indices], options)

    def scene(self, index: int, **more: Any) -> tuple[Stack, Options]:
        """Return what `Scene` takes to render a panel. `more` grids are lined up with its own."""
        values = {**self.choice, **self.options}
        inputs = {name: grids[index] for name, grids in self.grids.items()}
        inputs |= {name: self._each[name][index] for name in _LAYERS if name in self._each}
        origin, resampling = values.get("origin", "upper"), values.get("resampling")
        stack = Stack(inputs | more, origin, values["norm"], resampling, finest=True)
        if set(NAMES) <= set(inputs):
            return stack, Options(pick(Bands, values))
        return stack, Options(pick(Colors, values), pick(Light, values) if "z" in inputs else None)

    def artist_options(self, index: int) -> dict[str, Any]:
        """Return the keywords of a panel that are left for the plotting library."""
        own = {name: values[index] for name, values in self._each.items()}
        return {name: value for name, value in (self.options | own).items() if name not in _OURS}

    def fills_axes(self, index: int) -> bool:
        """Tell whether a panel has no true proportions, and so takes those of its axes."""
        is_sized = {"extent", "dx", "dy", "transform"} & set(self.options)
        is_map = self.preset or "drape" in self.grids or is_sized
        return not is_map and fills_its_axes(self.colored[index])

    def view(self, index: int, extent: Extent) -> Extent:
        """Return the part of a panel's extent to show: of a DEM, what the drape covers."""
        if self.preset or "drape" not in self.grids or self.options.get("extent") is not None:
            return extent
        drape, dem = self.colored[index].geometry, self.grids["z"][index].geometry
        if not (drape and dem):
            return extent
        covered = np.reshape(bounds(drape, None if drape.crs.matches(dem.crs) else dem.crs), (2, 2))
        ends = []
        for own, wanted in zip(np.reshape(extent, (2, 2)), covered, strict=True):
            low, high = wanted.clip(*own)
            is_part = low < high and not np.allclose([low, high], own, 0, 1e-6 * np.ptp(own))
            ends += [low, high] if is_part else [*own]
        return ends[0], ends[1], ends[2], ends[3]

    def _shared_amplitude(self, indices: Sequence[int]) -> dict[str, Any]:
        """Return the option that makes all panels fade on one scale."""
        if self.options.get("amplitude_limits") is not None:
            return {}
        if self.options.get("amplitude") is not None:
            amplitudes = [self._each["amplitude"][i] for i in indices]
        elif self.colored[0].dtype.kind == "c":
            amplitudes = [self.colored[i].values for i in indices]
        else:
            return {}
        values = pooled_sample([abs(a) if np.iscomplexobj(a) else a for a in amplitudes])
        return {"amplitude_limits": (None, float(values.max()))} if values.max() > 0 else {}


def _shared_exaggeration(surfaces: Sequence[Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the option that gives all panels the exaggeration of the steepest."""
    light = pick(Light, options)
    if not light.automatic or options.get("shade") is not None:
        return {}
    distinct = {id(surface.values): surface for surface in surfaces}.values()
    factors = [auto_exaggeration(z, tone=light.tone, dx=light.dx, dy=light.dy) for z in distinct]
    # A level or empty panel reports 1, which says nothing of the others.
    return {"vert_exag": min((factor for factor in factors if factor != 1), default=1.0)}


def with_axes(source: Any, x: Any, y: Any, optional: bool = False) -> Any:
    """Return a source with the coordinates `x` and `y` as its axes, if either is given.

    An `optional` one that lacks them is returned as it is.
    """
    names = {name for name in (x, y) if name is not None}
    if not names:
        return source
    array = source if is_a(source, "xarray", "DataArray") else sources.as_dataarray(source)
    if optional and (array is None or not names <= {*array.coords, *array.dims}):
        return source
    if array is None:
        raise TypeError(
            "x and y name coordinates, so data must be a DataArray or a netCDF file, "
            f"but is a {type(source).__name__}"
        )
    return dataarrays.with_axes(array, x, y)
