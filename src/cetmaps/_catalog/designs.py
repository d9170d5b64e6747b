"""Read the catalogue's designs from ``designs.toml``, and compute a design's colours."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from .._base.types import Contrast, Floats, Space
from .hinged import halves


@dataclass(frozen=True)
class Design:
    """One entry of ``designs.toml``, which explains the fields."""

    name: str
    description: str
    attributes: tuple[str, ...]
    space: Space
    degree: int
    contrast: Contrast
    points: tuple[tuple[float, ...], ...]
    sigma: float = 0
    hinge: int | None = None
    label: str | None = None
    published: str | None = None
    aliases: tuple[str, ...] = ()

    @property
    def cyclic(self) -> bool:
        """Whether the path is closed."""
        return "cyclic" in self.attributes

    def table(self, n: int = 256, chroma: float = 1.0) -> Floats:
        """Compute `n` sRGB colours from the path, after multiplying its chroma by `chroma`."""
        # Imported here so that looking up a stored table does not load scipy.
        from .._design.path import lab_path
        from .._design.spacing import even_table

        def even(points: Floats, count: int) -> Floats:
            path = lab_path(points, self.space, self.degree, self.cyclic) * [1, chroma, chroma]
            return even_table(path, self.contrast, self.sigma, count, self.cyclic)

        points = np.array(self.points, dtype=float)
        if self.hinge:
            return halves(even, points, self.hinge, n)
        return even(points, n)


@cache
def designs() -> dict[str, Design]:
    """Return every design by name, in the file's order."""
    entries = tomllib.loads(Path(__file__).with_name("designs.toml").read_text("utf-8"))
    return {
        name: Design(name, **{key: _frozen(value) for key, value in entry.items()})
        for name, entry in entries.items()
    }


def _frozen(value: Any) -> Any:
    """Turn nested lists into tuples, so that no caller can change a cached design."""
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
