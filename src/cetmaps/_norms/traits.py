"""Tell what sort of norm a norm is, be it ours, matplotlib's or another library's.

Other code asks `traits`, and does not look at a norm's class. Our own norms are read by their
attributes, so that the parts of which they are made can ask too.
"""

from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from matplotlib.colors import BoundaryNorm, CenteredNorm, Normalize

from .._base.types import Extend, Floats

Scale: TypeAlias = Literal[
    "linear", "log", "symlog", "asinh", "power", "equalized", "index", "other"
]

# By the name of the class, because matplotlib makes the classes for norm="log" as it needs them.
_MATPLOTLIB_SCALES: dict[str, Scale] = {
    "LinearScaleNorm": "linear",
    "TwoSlopeNorm": "linear",
    "LogNorm": "log",
    "LogScaleNorm": "log",
    "SymLogNorm": "symlog",
    "SymmetricalLogScaleNorm": "symlog",
    "AsinhNorm": "asinh",
    "AsinhScaleNorm": "asinh",
    "PowerNorm": "power",
    "NoNorm": "index",
}


class Traits(NamedTuple):
    """What a norm does with values. The defaults describe a plain linear norm."""

    reference: float | None = None
    """The value that is kept at the centre of the map."""
    period: float | None = None
    """The length of one cycle, if the norm goes round a cyclic map whatever its limits."""
    edges: Floats | None = None
    """The edges of the classes, if each has one colour. They may move until the norm is scaled."""
    extend: Extend = "neither"
    """The ends at which the norm asks for a colorbar's triangles."""
    scale: Scale = "linear"
    """How distance is measured. With ``"index"``, the values are the map's entries."""
    symmetric: bool = False
    """Whether there is a reference, and both its sides share one scale."""
    start: float = 0.0
    """The value at which a cycle begins on its key."""
    shift: float = 0.0
    """How far a cyclic map is turned, as a fraction of the cycle."""
    wraps: bool = False
    """Whether the colours repeat beyond the ends: with a period, or by a file's cyclic table."""
    labels: tuple[str, ...] = ()
    """The name of each class, if the key shows those in place of the edges."""

    @property
    def two_slopes(self) -> bool:
        """Whether there is a reference, and each side fills its own half of the map."""
        return self.reference is not None and not self.symmetric


def traits(norm: Normalize | str | None) -> Traits:
    """Return the traits of a norm, or of the name of a scale. None stands for a linear norm."""
    extend: Any = getattr(norm, "extend", "neither")
    if norm is None or type(norm) is Normalize:
        return Traits(extend=extend)
    if isinstance(norm, str):
        return Traits(scale=next((s for s in _MATPLOTLIB_SCALES.values() if s == norm), "other"))
    # "midpoint" is the word of the recipe in matplotlib's manual, which many have copied.
    centers = (getattr(norm, name, None) for name in ("reference", "vcenter", "midpoint"))
    period = getattr(norm, "period", None)
    return Traits(
        reference=next((float(center) for center in centers if center is not None), None),
        period=period,
        edges=_edges(norm),
        extend=extend,
        scale=_scale(norm),
        symmetric=getattr(norm, "symmetric", isinstance(norm, CenteredNorm)),
        start=getattr(norm, "start", 0.0),
        shift=getattr(norm, "shift", 0.0),
        wraps=period is not None or getattr(norm, "wraps", False),
        labels=tuple(getattr(norm, "labels", None) or ()),
    )


def _edges(norm: Any) -> Floats | None:
    if not isinstance(norm, BoundaryNorm):
        return None
    # Our norms take a request for `boundaries` as the sign that a colorbar is being set up.
    return np.array(norm._edges() if hasattr(norm, "_edges") else norm.boundaries, dtype=float)


def _scale(norm: Any) -> Scale:
    if hasattr(norm, "_scale_name"):
        return norm._scale_name  # type: ignore[no-any-return]
    for kind in type(norm).__mro__:
        if kind.__name__ in _MATPLOTLIB_SCALES:
            return _MATPLOTLIB_SCALES[kind.__name__]
    return "linear" if type(norm).__call__ is Normalize.__call__ else "other"
