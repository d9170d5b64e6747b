"""The ticks of the figures that release 0.3.0 pickled."""

from .._norms.locators import SpacedLocator, TickFormatter

CLASSES = {
    f"cetmaps.plot._ticks.{moved.__name__}": moved for moved in (SpacedLocator, TickFormatter)
}
