"""
Equal CIE76 steps, or equal lightness steps
===========================================

Both maps follow the same path, whose middle third changes in hue but hardly in lightness. CIELAB
was fitted to large patches of colour, but the eye sees fine detail by lightness alone. So the map
with equal distances in CIELAB loses the ripple in its middle, and the map with equal steps of L*
keeps it.
"""

import matplotlib.pyplot as plt
import numpy as np

import cetmaps
from cetmaps.color import srgb_to_lab

points = [[15, 25, -45], [50, 40, -45], [58, 40, 40], [93, -8, 60]]

fig, axes = plt.subplots(2, 2, figsize=(7.3, 4), width_ratios=[3, 1], layout="constrained")
for contrast, (picture, profile) in zip(["cie76", "lightness"], axes, strict=True):
    cmap = cetmaps.design(points, degree=1, contrast=contrast)
    picture.imshow(cetmaps.sine_ramp((150, 512)), cmap=cmap, interpolation_stage="rgba")
    picture.set(title=f'contrast="{contrast}"', xticks=[], yticks=[])
    profile.plot(np.linspace(0, 1, 256), srgb_to_lab(cmap.colors)[:, 0], color="black")
    profile.set(xlim=(0, 1), ylim=(0, 100), xticks=[], ylabel="L*")
