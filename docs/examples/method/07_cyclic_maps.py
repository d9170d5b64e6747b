"""
HSV and the cyclic maps
=======================

The HSV circle has bright spokes at yellow, cyan and magenta, and wide sectors with no contrast. It
also divides the circle into three, while we think of angles in quarters. The cyclic maps have even
contrast, and four colours that mark the quarters.
"""

import matplotlib.pyplot as plt

import cetmaps

names = ["hsv", "cet_cyclic_mygbm", "cet_cyclic_mrybm", "cet_cyclic_wrwbw"]
fig, axes = plt.subplots(2, 2, figsize=(7.3, 7.6), layout="constrained")
for ax, name in zip(axes.flat, names, strict=True):
    cetmaps.plot.test_image(name, ax=ax, cyclic=True)
    ax.set_title(name)
