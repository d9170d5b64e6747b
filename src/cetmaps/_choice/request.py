"""What the caller says about the colours."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from .._base.messages import check_choice, check_number, check_positive
from .._base.types import Extend
from .._catalog.kinds import trace
from .._catalog.lookup import as_cmap
from .._norms.classes import as_levels
from .._pipeline.coloring import is_hinged

Kind: TypeAlias = Literal["height", "magnitude", "anomaly", "angle", "classes", "bands"]


@dataclass
class Request:
    """The keywords of `cetmaps.auto_colors`, which describes them."""

    kind: Kind | None = None
    cmap: Any = None
    norm: Any = None
    vmin: float | None = None
    vmax: float | None = None
    robust: Any = None
    levels: Any = None
    center: float | bool | None = None
    period: float | None = None
    extend: Extend | None = None
    contourf: bool = False
    """Whether the colours must come in steps, even without `levels`."""

    def __post_init__(self) -> None:
        for name, choices in ("kind", Kind), ("extend", Extend):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), get_args(choices))
        for name in "vmin", "vmax":
            if getattr(self, name) is not None:
                setattr(self, name, check_number(name, getattr(self, name)))
        if self.vmin is not None and self.vmax is not None and self.vmin >= self.vmax:
            raise ValueError(
                f"vmin must be less than vmax, but they are {self.vmin:g} and {self.vmax:g}"
            )
        if self.center is not None and self.center is not False:
            self.center = 0.0 if self.center is True else check_number("center", self.center)
        if self.period is not None:
            self.period = check_positive("period", self.period)
        self.levels = as_levels(self.levels)
        if self.norm is not None and (others := self.given("levels", "center", "period")):
            raise ValueError(f"give either norm or {others[0]}; the norms of cetmaps take both")
        if self.cmap is not None and not isinstance(self.cmap, Mapping):
            self.cmap = as_cmap(self.cmap)

    def given(self, *names: str) -> list[str]:
        """Return those of some keywords that ask for something."""
        values = ((name, getattr(self, name)) for name in names)
        return [name for name, value in values if value is not None and value is not False]

    def refuse(self, kind: Kind, *names: str) -> None:
        """Raise if any of some keywords is given, since they mean nothing for `kind`."""
        if given := self.given(*names):
            raise ValueError(
                f'{given[0]} does not apply to the kind "{kind}"; leave it out, or pass another '
                'kind, such as kind="magnitude"'
            )

    def spans(self, period: float) -> bool:
        """Tell whether the caller gives no limits, or two that are one `period` apart."""
        width = np.ptp(self.limits)
        return not self.given("vmin", "vmax") or bool(np.isclose(width, period, rtol=1e-3))

    @property
    def reference(self) -> float | None:
        """The value that is to be the centre of the map."""
        return None if self.center is False else self.center

    @property
    def limits(self) -> tuple[float, float]:
        """The ends of the scale, which are infinite where the values are to tell them."""
        if isinstance(self.levels, tuple):
            return self.levels[0], self.levels[-1]
        low, high = self.vmin, self.vmax
        return -np.inf if low is None else low, np.inf if high is None else high

    @property
    def limited(self) -> bool:
        """Whether the caller says how to find the limits, so that we must not adapt them."""
        return self.norm is not None or self.robust is not None or any(np.isfinite(self.limits))

    @cached_property
    def map_kind(self) -> str | None:
        """What the caller's map is for: "hinged", or else a kind such as "diverging"."""
        if self.cmap is None:
            return None
        if isinstance(self.cmap, Mapping):
            return "categorical"
        return "hinged" if is_hinged(self.cmap) else trace(self.cmap).kind
