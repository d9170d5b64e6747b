"""
Multiplying or blending colour with relief
==========================================

When less light falls on a surface, its red, green and blue are all multiplied by the same factor,
and the eye reads that as shape. `shade_relief` does the same. A half-transparent layer of colour
over grey shading weakens both layers: the colours turn pale, and the shadows become shallow.
"""

import matplotlib.pyplot as plt
from matplotlib.cbook import get_sample_data

import cetmaps

height = get_sample_data("jacksboro_fault_dem.npz")["elevation"]
name = "cet_linear_gow_65_90"

fig, (left, right) = plt.subplots(1, 2, figsize=(8, 3.7), layout="constrained")
left.imshow(cetmaps.hillshade(height), cmap="gray", vmin=0, vmax=1)
left.imshow(height, cmap=name, alpha=0.5)
right.imshow(cetmaps.shade_relief(height, name))
left.set(title="blend", xticks=[], yticks=[])
right.set(title="product", xticks=[], yticks=[])
