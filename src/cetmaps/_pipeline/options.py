"""The options of a picture as typed values, which each front end builds and passes down."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from .._base import types
from .._base.messages import check_choice, check_number, check_positive
from .._norms.fitting import percentiles

_Options = TypeVar("_Options")


@dataclass
class Colors:
    """How values are coloured and faded; see `cetmaps.colorize`."""

    cmap: types.ColormapLike
    norm: types.NormLike = None
    vmin: float | None = None
    vmax: float | None = None
    robust: types.Robust = False
    toward: types.Toward = "black"
    amplitude_limits: types.Limits | None = None
    terrain_in_holes: bool = False
    """Whether grey relief shows through the holes of a drape, whatever `toward` is."""

    def __post_init__(self) -> None:
        check_choice("toward", self.toward, ["black", "white", "grey", "terrain"])
        self.robust = percentiles(self.robust) or False
        _check_limits("vmin and vmax", self.vmin, self.vmax)
        limits: Any = self.amplitude_limits
        if limits is not None:
            if np.shape(limits) != (2,):
                raise TypeError(f"amplitude_limits must be (low, high), but is {limits!r}")
            _check_limits("amplitude_limits", *limits)


@dataclass
class Light:
    """How relief is lit; see `cetmaps.hillshade` and `cetmaps.shade_relief`."""

    azimuth: types.Azimuth = 315
    altitude: float = 45
    ambient: float = 0.0
    tone: types.Tone = "deep"
    shadows: bool = False
    generalize: float | None = None
    vert_exag: types.Exaggeration = None
    dx: float | None = None
    dy: float | None = None

    def __post_init__(self) -> None:
        check_choice("tone", self.tone, ["deep", "bright", "even"])
        if not isinstance(self.shadows, bool | np.bool_):
            raise TypeError(f"shadows must be True or False, but is {self.shadows!r}")
        self.altitude = check_number("altitude", self.altitude, 0, 90)
        self.ambient = check_number("ambient", self.ambient, 0, 1)
        self.azimuth = _number_or("multi", "azimuth", self.azimuth)
        if self.vert_exag is not None:
            self.vert_exag = _number_or("auto", "vert_exag", self.vert_exag)
        if self.generalize is not None:
            self.generalize = check_number("generalize", self.generalize, 0)
        if self.dx is not None:
            self.dx = check_positive("dx", self.dx)
        if self.dy is not None:
            self.dy = check_positive("dy", self.dy)

    @property
    def sized(self) -> bool:
        """Whether the caller gives the size of the cells."""
        return self.dx is not None or self.dy is not None

    @property
    def cell(self) -> tuple[float, float]:
        """The width and the height of a cell. Each defaults to the other, or else to 1."""
        return self.dx or self.dy or 1.0, self.dy or self.dx or 1.0

    @property
    def exaggeration(self) -> float:
        """The factor on the heights, unless it is `automatic`."""
        return self.vert_exag if isinstance(self.vert_exag, float) else 1.0

    @property
    def automatic(self) -> bool:
        """Whether the exaggeration is to be chosen from the heights."""
        return self.vert_exag == "auto" or (self.vert_exag is None and not self.sized)


@dataclass
class Bands:
    """How three bands are scaled and mixed; see `cetmaps.ternary`."""

    clip: float
    norms: Sequence[Normalize | None] | None
    basis: ArrayLike

    def __post_init__(self) -> None:
        self.clip = check_number("clip", self.clip, 0, 49.99)
        norms = self.norms
        if norms is not None and (not isinstance(norms, Sequence) or len(norms) != 3):
            raise TypeError(f"norms must be three norms, or None for some, but is {norms!r}")


def pick(options: type[_Options], values: Mapping[str, Any]) -> _Options:
    """Build options from a front end that holds its values by name, as argparse and param do."""
    own: Any = options
    return options(**{f.name: values[f.name] for f in fields(own) if f.name in values})


def _check_limits(name: str, low: float | None, high: float | None) -> None:
    given = [check_number(name, limit) for limit in (low, high) if limit is not None]
    if len(given) == 2 and given[0] > given[1]:
        raise ValueError(f"{name} must rise, but are {given[0]:g} and {given[1]:g}")


def _number_or(word: str, name: str, value: Any) -> Any:
    if not isinstance(value, str):
        return check_number(name, value)
    check_choice(f"{name}, unless it is a number,", value, [word])
    return value
