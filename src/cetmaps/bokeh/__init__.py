"""Centred, cyclic and relief-shaded colour for Bokeh. All of it works in standalone HTML."""

from ._colors import color_bar, color_mapper, cyclic_cmap
from ._images import cyclic_image, relief

__all__ = ["color_bar", "color_mapper", "cyclic_cmap", "cyclic_image", "relief"]
