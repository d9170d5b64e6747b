"""
Product against blend in relief
===============================

Less light scales a surface's red, green and blue alike, so that is what the eye reads as shape. A
half-transparent layer of colour over a grey shading weakens both: the colours turn pale, and the
shadows shallow.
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
