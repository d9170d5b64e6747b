"""
Orientation faded by coherence
==============================

Every pixel has an orientation, but it means something only where there is a strong edge, and where
the neighbouring pixels agree on its direction. The structure tensor measures both, here for an MRI
slice. When the colours are faded by these two measures, the noise recedes and the folds of the
brain stand out.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.cbook import get_sample_data
from scipy.ndimage import gaussian_filter, zoom

import cetmaps

with get_sample_data("s1045.ima.gz") as file:
    mri = np.frombuffer(file.read(), ">u2").reshape(256, 256)[20:200, 10:210]

down, right = np.gradient(zoom(mri.astype(float), 2))
along_edge = down + 1j * right
# Squaring doubles the angle, so that opposite directions add up and do not cancel.
tensor = gaussian_filter(along_edge**2, 2)
energy = gaussian_filter(abs(along_edge) ** 2, 2) + 1e-3
orientation, coherence = np.angle(tensor) / 2, abs(tensor) / energy
strength = np.sqrt(energy).clip(max=6)

norm = cetmaps.cyclic_norm(np.pi, shift=0.25)
fig, ax = plt.subplot_mosaic("ab;kk", figsize=(8, 4.8), height_ratios=[3, 1], layout="constrained")
cetmaps.plot.cyclic(orientation, norm=norm, ax=ax["a"])
cetmaps.plot.cyclic(orientation, norm=norm, amplitude=strength, coherence=coherence, ax=ax["b"])
cetmaps.plot.color_wheel(norm=norm, ticks="degrees", amplitude=True, ax=ax["k"])
ax["a"].set(title="orientation", xticks=[], yticks=[])
ax["b"].set(title="faded by strength and coherence", xticks=[], yticks=[])
