"""Classes that have only moved."""

from .._catalog.kinds import Curve
from .._catalog.optimized import OptimizedMap
from .._norms.locators import SpacedLocator, TickFormatter

CLASSES = {
    "cetmaps._catalog.wishes.OptimizedMap": OptimizedMap,
    "cetmaps._evaluate.kinds.Curve": Curve,
    "cetmaps.plot._ticks.SpacedLocator": SpacedLocator,
    "cetmaps.plot._ticks.TickFormatter": TickFormatter,
}
