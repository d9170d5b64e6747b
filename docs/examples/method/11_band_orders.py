"""
Ternary band orders
===================

Each row shows the same three bands of a terrain in three orders. With the RGB primaries, the band
that is shown in green dominates, so each order emphasises different features. With Kovesi's basis
the colours change, but the same features stay light and dark.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.cbook import get_sample_data
from scipy.ndimage import gaussian_filter, gaussian_gradient_magnitude

import cetmaps

height = get_sample_data("jacksboro_fault_dem.npz")["elevation"].astype(float)
bands = {
    "height": height,
    "slope": gaussian_gradient_magnitude(height, 2),
    "ridges": height - gaussian_filter(height, 8),
}
bases = {"RGB primaries": np.eye(3), "Kovesi's basis": cetmaps.TERNARY_BASIS}

fig, axes = plt.subplots(2, 3, figsize=(8.2, 4.9), layout="constrained")
for row, (label, basis) in zip(axes, bases.items(), strict=True):
    for turn, ax in enumerate(row):
        order = np.roll(list(bands), turn)
        cetmaps.plot.ternary(*(bands[name] for name in order), clip=1, basis=basis, ax=ax)
        ax.set(xticks=[], yticks=[])
        axes[0, turn].set_title(", ".join(order))
    row[0].set_ylabel(label)
