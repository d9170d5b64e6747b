"""
The least bad rainbow
=====================

The lightness of `jet` changes abruptly at cyan and at yellow, and hardly at all between them.
`cet_rainbow_bgyr` leaves out cyan, so that lightness rises steadily from blue to yellow, and it
smooths the reversal at yellow. The false terraces disappear, but yellow is still lighter than the
red that stands for higher values.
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
