"""Colour spaces, colour differences and the sRGB gamut.

Every function takes colours along the last axis of an array and computes in float64.
sRGB runs from 0 to 1, CIELAB has the white point D65, and hues are in degrees.
"""

from ._difference import cie76, ciede2000
from ._gamut import fit_gamut, in_gamut
from ._spaces import lab_to_lch, lab_to_srgb, lch_to_lab, srgb_to_lab

__all__ = [
    "cie76",
    "ciede2000",
    "fit_gamut",
    "in_gamut",
    "lab_to_lch",
    "lab_to_srgb",
    "lch_to_lab",
    "srgb_to_lab",
]
