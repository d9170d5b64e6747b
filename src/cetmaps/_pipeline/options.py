"""The options of the light."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from .._messages import check_choice, check_number, check_positive
from .._types import Azimuth, Exaggeration, Tone


class Options:
    """A base for frozen options, which public functions take one by one."""

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """Pick the options out of a function's arguments."""
        names = [field.name for field in fields(cls)]  # type: ignore[arg-type]
        return cls(**{name: arguments[name] for name in names if name in arguments})

    def _settle(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)


@dataclass(frozen=True)
class Light(Options):
    """How relief is lit; see `hillshade` and `shade_relief`."""

    azimuth: Azimuth = 315
    altitude: float = 45
    ambient: float = 0.0
    tone: Tone = "deep"
    vert_exag: Exaggeration = None
    dx: float | None = None
    dy: float | None = None

    def __post_init__(self) -> None:
        check_choice("tone", self.tone, ["deep", "bright"])
        self._settle("altitude", check_number("altitude", self.altitude, 0, 90))
        self._settle("ambient", check_number("ambient", self.ambient, 0, 1))
        for name, word in ("azimuth", "multi"), ("vert_exag", "auto"):
            if isinstance(value := getattr(self, name), str):
                check_choice(f"{name}, unless it is a number,", value, [word])
            elif value is not None or name == "azimuth":
                self._settle(name, check_number(name, value))
        for name in "dx", "dy":
            if getattr(self, name) is not None:
                self._settle(name, check_positive(name, getattr(self, name)))

    @property
    def sized(self) -> bool:
        """Whether the caller gives the cells' size."""
        return self.dx is not None or self.dy is not None

    @property
    def automatic(self) -> bool:
        """Whether the exaggeration is to be chosen from the heights."""
        return self.vert_exag == "auto" or (self.vert_exag is None and not self.sized)
