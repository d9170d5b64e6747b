"""Figures for matplotlib.

A function with an `ax` argument draws there, or on the current axes, and returns the artist.
"""

from ._auto import auto
from ._compare import compare
from ._images import cyclic, relief, ternary
from ._legends import color_wheel, ternary_legend
from ._maps import equalization, swatches, test_image
from ._paths import gamut_slice, lab_path
from ._spectra import spectra

__all__ = [
    "auto",
    "color_wheel",
    "compare",
    "cyclic",
    "equalization",
    "gamut_slice",
    "lab_path",
    "relief",
    "spectra",
    "swatches",
    "ternary",
    "ternary_legend",
    "test_image",
]
