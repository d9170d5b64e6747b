"""
Linear-diverging maps
=====================

Blue, grey and yellow show the sign of the data, while lightness rises from one end of the map to
the other. Detail near the reference value stays visible, and it is clear which side is the higher.
The data is a DEM minus a smoothed copy of it, so ridges are positive and valleys are negative.
"""

import matplotlib.pyplot as plt
from matplotlib.cbook import get_sample_data
from scipy.ndimage import gaussian_filter

import cetmaps

height = get_sample_data("jacksboro_fault_dem.npz")["elevation"].astype(float)
residual = height - gaussian_filter(height, 12)

fig, axes = plt.subplots(1, 2, figsize=(8, 4.4), layout="constrained")
for ax, name in zip(axes, ["cet_diverging_bwr", "cet_diverging_linear_bjy"], strict=True):
    image = ax.imshow(residual, cmap=name, norm=cetmaps.diverging_norm(0, 150))
    fig.colorbar(image, location="bottom", shrink=0.9, extend="both", label="residual height (m)")
    ax.set(title=name, xticks=[], yticks=[])
