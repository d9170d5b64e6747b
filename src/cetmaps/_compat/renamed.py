"""Classes that have only moved."""

from .._catalog.kinds import Curve
from .._catalog.optimized import OptimizedMap

CLASSES = {
    "cetmaps._catalog.wishes.OptimizedMap": OptimizedMap,
    "cetmaps._evaluate.kinds.Curve": Curve,
}
