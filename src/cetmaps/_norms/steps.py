"""Any map and norm as the values at which the colour changes."""

from typing import NamedTuple

import numpy as np
from matplotlib.colors import BoundaryNorm, Colormap, Normalize

from .._types import Array, Floats
from .cyclic import CyclicNorm


class Steps(NamedTuple):
    """Each colour holds from its edge up to the next."""

    edges: Floats
    rgba: Floats


def steps_of(cmap: Colormap, norm: Normalize) -> Steps:
    """Return the steps of a scaled norm; of a cyclic one, over one period."""
    if isinstance(norm, BoundaryNorm):
        edges = np.array(norm.boundaries, dtype=float)
    elif isinstance(norm, CyclicNorm):
        turns = (np.arange(cmap.N) / cmap.N + norm.shift - norm.start / norm.period) % 1
        edges = norm.start + norm.period * np.unique(np.r_[0, turns, 1].round(12))
    else:
        with np.errstate(all="ignore"):
            found: Array = np.ma.filled(norm.inverse(np.linspace(0, 1, cmap.N + 1)), np.nan)
        if not np.isfinite(found).all() or found[0] == found[-1]:
            raise ValueError(f"{norm!r} gives no range of values for the map; check its limits")
        edges = np.unique(found.astype(float))
    return Steps(edges, np.asarray(cmap(norm((edges[:-1] + edges[1:]) / 2))))
