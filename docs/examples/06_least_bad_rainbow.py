"""
The least bad rainbow
=====================

`jet` has sharp turns of lightness at cyan and yellow, and almost no contrast between them. If it
must be a rainbow, leave out cyan, so that lightness rises steadily from blue to yellow, and smooth
the turn there. The false terraces go, but yellow stays lighter than the red above it.
"""

import matplotlib.pyplot as plt
from matplotlib.cbook import get_sample_data

import cetmaps

height = get_sample_data("jacksboro_fault_dem.npz")["elevation"]

fig, axes = plt.subplots(2, 2, figsize=(8, 4.9), height_ratios=[1, 3.4], layout="constrained")
for (ramp, terrain), name in zip(axes.T, ["jet", "cet_rainbow_bgyr"], strict=True):
    ramp.imshow(cetmaps.sine_ramp((96, 384)), cmap=name, interpolation_stage="rgba")
    ramp.set(title=name, xticks=[], yticks=[])
    terrain.imshow(height, cmap=name)
    terrain.set(xticks=[], yticks=[])
