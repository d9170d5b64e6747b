"""
Common maps on the test image
=============================

In the data, the ripple has the same amplitude all along the top edge, and the bottom edge is a
plain ramp. Where the ripple fades, the map would hide a feature of that size in your data. A band
or a line at the bottom is a feature that the map has invented. The lightness of each map, on the
right, explains both.
"""

import matplotlib.pyplot as plt
import numpy as np

import cetmaps

names = ["jet", "hot", "gist_rainbow", "nipy_spectral", "cet_linear_kryw"]
fig, axes = plt.subplots(5, 2, figsize=(7.3, 7), width_ratios=[3, 1], layout="constrained")
for name, (picture, profile) in zip(names, axes, strict=True):
    report = cetmaps.audit(name)
    picture.imshow(cetmaps.sine_ramp((100, 512)), cmap=name, interpolation_stage="rgba")
    picture.set(title=name, xticks=[], yticks=[])
    profile.plot(np.linspace(0, 1, len(report.lightness)), report.lightness, color="black")
    profile.set(xlim=(0, 1), ylim=(0, 100), xticks=[], ylabel="L*")
    for start, stop in report.flat_spots:
        profile.axvspan(start, stop, color="0.85", linewidth=0)
axes[0, 1].set_title("flat spots in grey", fontsize="medium")
