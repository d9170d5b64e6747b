"""The maps that we choose, and the colours that must differ from a map: background and fading.

The advice is that of Kovesi (2015): a linear map for a magnitude, a diverging one only about a true
reference, a cyclic one for angles, and a light map under relief shading.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap, to_hex, to_rgb

from .._base.types import Floats
from .._catalog.editing import crop_cmap, join_cmaps
from .._catalog.lookup import as_cmap, get_cmap
from ..color import srgb_to_lab


class Call(NamedTuple):
    """A map as the call that makes it, which a user can paste."""

    function: Callable[..., Colormap]
    arguments: tuple[Any, ...]
    method: str = ""
    keywords: dict[str, Any] = {}  # noqa: RUF012

    def __repr__(self) -> str:
        text = f"cetmaps.{self.function.__name__}({', '.join(map(repr, self.arguments))})"
        keywords = ", ".join(f"{name}={value!r}" for name, value in self.keywords.items())
        return f"{text}.{self.method}({keywords})" if self.method else text


LINEAR = "cet_linear_bmy"  # it does not end in white, which is the colour of missing cells
LINEAR_SHADED = Call(crop_cmap, (LINEAR, 0.25, 1))  # its dark end could not show shading
DIVERGING, DIVERGING_SHADED = "cet_diverging_bwr_20_95", "cet_diverging_bwr_55_98"
DRY_WET = "cet_diverging_dry_wet"
LAND_AND_SEA, SEA = "cet_hinged_land_sea", "cet_linear_sea"
LIGHT_SEA = Call(crop_cmap, (LAND_AND_SEA, 0, 0.5))
LAND_AND_DEEP_SEA = Call(join_cmaps, (SEA, Call(crop_cmap, (LAND_AND_SEA, 0.5, 1))))

_BACKGROUNDS = "0.72", "0.45", "#c9b58f", "#9dc3dd"  # in the order in which they are tried
_LOOKS_ALIKE = 11  # CIE76; the centres of diverging maps lie up to 10 from white


def build(cmap: Any) -> Colormap:
    """Return the map that a name, a `Call` or the caller's own argument stands for."""
    if not isinstance(cmap, Call):
        return as_cmap(cmap)
    made = cmap.function(*(build(a) if isinstance(a, Call) else a for a in cmap.arguments))
    return getattr(made, cmap.method)(**cmap.keywords) if cmap.method else made


def reversed_map(cmap: str | Call) -> str | Call:
    """Return a map the other way round."""
    return f"{cmap}_r" if isinstance(cmap, str) else cmap._replace(method="reversed")


def above_the_sea(land: str) -> Call:
    """Return a map of land that gives all values below its scale the colour of shallow water."""
    return Call(get_cmap, (land,), "with_extremes", {"under": to_hex(as_cmap(LAND_AND_SEA)(0.499))})


def background(cmap: Colormap, taken: Sequence[str] = ()) -> str | None:
    """Return a colour for missing cells, if on white paper they would look like known ones."""
    distances = _distances(cmap, ["white", *_BACKGROUNDS], taken)
    if distances[0] > _LOOKS_ALIKE:
        return None
    return _BACKGROUNDS[int(np.minimum(distances[1:], 1.2 * _LOOKS_ALIKE).argmax())]


def fading(cmap: Colormap, colors: dict[str, str]) -> str:
    """Return the name of the first of some colours that is clearly none of a map's."""
    distances = _distances(cmap, list(colors.values()))
    return list(colors)[int(np.minimum(distances, 2 * _LOOKS_ALIKE).argmax())]


def _distances(cmap: Colormap, colors: Sequence[str], taken: Sequence[str] = ()) -> Floats:
    """Return how far each colour lies from the nearest one of a map, or that is `taken`."""
    table = np.vstack([cmap(np.arange(-1, cmap.N + 1))[:, :3], *map(to_rgb, taken)])
    lab = srgb_to_lab(np.array([to_rgb(color) for color in colors]))
    return np.asarray(np.linalg.norm(lab[:, None] - srgb_to_lab(table), axis=-1).min(axis=1))


def distinct_colors(count: int) -> Floats:
    """Return ten colours that suit colour-blind readers, then each time the farthest from all."""
    chosen = [to_rgb(color) for color in mpl.color_sequences["petroff10"][:count]]
    if count > len(chosen):
        candidates = np.mgrid[0.1:0.9:9j, 0.1:0.9:9j, 0.1:0.9:9j].reshape(3, -1).T
        lab = srgb_to_lab(candidates)
        taken = srgb_to_lab(np.array([*chosen, (1, 1, 1), (0, 0, 0)]))  # paper and ink too
        distances = np.linalg.norm(lab[:, None] - taken, axis=-1).min(axis=1)
        while len(chosen) < count:
            farthest = distances.argmax()
            chosen.append(candidates[farthest])
            distances = np.minimum(distances, np.linalg.norm(lab - lab[farthest], axis=-1))
    return np.array(chosen)
