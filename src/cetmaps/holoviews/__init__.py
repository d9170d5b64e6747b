"""The one-line figure, options and operations for HoloViews and hvPlot.

The operations turn an `Image` into an `RGB`. With ``dynamic=True`` they render a large grid anew
for each view. In a `DynamicMap`, the first frame sets the colour scale and the exaggeration
for all that follow.
"""

from ._auto import auto
from ._operations import cyclic, relief, ternary
from ._options import opts

__all__ = ["auto", "cyclic", "opts", "relief", "ternary"]
