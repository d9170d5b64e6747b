"""The thresholds by which the audits judge. The manual's page on auditing explains them.

Lengths are fractions of a map. Slopes are per entry of a 256-entry map.
"""

from .._catalog.kinds import ISOLUMINANT as ISOLUMINANT, JUMP as JUMP

FLAT = 1 / 3
"""A flat spot has less than this share of the map's mean contrast."""

SMALL_FLAT_SPOT = 0.03
"""A flat spot this short hides too little to be a fault."""

REVERSAL_FLAT_SPOT = 0.10
"""A flat spot at a reversal of lightness is the accepted price, up to this length."""

STEEP = 2.2
"""A stretch with more than this many times the mean contrast makes a false band."""

KINK = 0.5
"""A sudden change in the slope of L* by more than this makes a false line."""

ASYMMETRY = 10.0
"""The ends of a diverging map may differ by this much in L*, and twice this in chroma."""

MILD_FLAT_SPOT = 0.2
"""In a figure, a flat spot up to this length is only a note, if the map's colours are in order."""

MILD_STEEP_STRETCH = 0.08
"""The same for a steep stretch."""

MILD_ASYMMETRY = 25.0
"""The same for the difference in L* between the ends of a diverging map."""

LOOK_ALIKE = 5.0
"""Colours closer than this CIE76, though a fifth of the map apart, are ambiguous."""

SIDES_ALIKE = 15.0
"""The sides of a diverging map look alike if their outer parts are closer, in CIEDE2000."""

CLIPPED = 0.01
"""Data may lie this far beyond the limits, as a share of the map, with no arrow to say so."""

SLIGHTLY_CLIPPED = 0.05
"""Data that lies no farther beyond the limits than this is only a note."""

FEW_CLIPPED = 0.025
"""So is a smaller share of the values than this, if they lie within `FAR_CLIPPED`."""

FAR_CLIPPED = 0.25
"""A single value that lies farther beyond the limits than this is a hidden extreme."""

OFF_CENTER = 0.02
"""Zero may lie this far from the centre of a diverging map."""

OFF_COAST = 0.004
"""The same for a map of sea and land, whose edge shows any offset. It is one entry of the map."""

BOTH_SIDES = 0.03
"""Data has two signs if at least this share of its range lies on each side of the reference."""

WRONG_SCALE = 0.03
"""A colorbar may place a value this far from where its panel places it."""

FAR_SCALE = 0.25
"""A panel without a colorbar is misread if its neighbour's would move a value by more than this."""

FEW_CURVES = 10
"""So few curves are told apart as in a legend. The values of more are read from their colorbar."""

PICKED_COLORS = 8
"""A user's own list of fewer unordered colours is taken for deliberate classes."""

RELIEF_RANGE = 50.0
"""The widest range of lightness that leaves relief shading undisturbed."""

RELIEF_DARKEST = 25.0
"""Colours darker than this mask relief shading."""

CLOSE_SPECTRA = 0.3
"""A drape whose spectral slope is within this of the shading's competes with it."""

LOW_CONTRAST = 20.0
"""A range of lightness so small that even a competing drape does no harm."""
