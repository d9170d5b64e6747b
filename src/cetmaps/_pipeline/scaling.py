"""Turn the `norm`, `vmin` and `vmax` arguments into a norm, and scale it to a grid's statistics."""

from matplotlib.colors import Normalize

from .._base.types import Robust
from .._norms.cyclic import CyclicNorm
from .._norms.fitting import as_cyclic_norm as as_cyclic_norm, as_norm as as_norm, fit
from .statistics import RANGE, SAMPLE, Needs, Statistics


def needs_of(norm: Normalize, robust: bool = False) -> Needs:
    """Return the statistics that are needed to scale `norm`."""
    by_range = type(norm) is Normalize or not getattr(norm, "_needs_sample", True)
    if norm.scaled() or isinstance(norm, CyclicNorm) or (by_range and not robust):
        return RANGE
    return SAMPLE


def autoscale(norm: Normalize, statistics: Statistics, robust: Robust = False) -> None:
    """Give `norm` the limits that it lacks."""
    if not norm.scaled():
        fit(norm, statistics.values, robust=robust)
