"""The old name of `ruler`."""

from .ruler import Ruler as Bar, cycle_ticks, edge_ticks, even_ticks, round_ticks, two_slope_ticks

__all__ = ["Bar", "cycle_ticks", "edge_ticks", "even_ticks", "round_ticks", "two_slope_ticks"]
