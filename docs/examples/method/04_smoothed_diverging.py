"""
Smoothing a diverging map
=========================

Lightness has to reverse at the centre of a blue-white-red map. A sharp reversal shows as a bright
line, even on a plain ramp. Smoothing removes the line, at the price of a narrow stretch with little
contrast.
"""

import matplotlib.pyplot as plt
import numpy as np

import cetmaps

recipe = cetmaps.info("cet_diverging_bwr").design

fig, axes = plt.subplots(2, 2, figsize=(7.3, 4.6), width_ratios=[3, 1], layout="constrained")
for sigma, (picture, profile) in zip([0, 7], axes, strict=True):
    cmap = cetmaps.design(**recipe | {"sigma": sigma})
    picture.imshow(cetmaps.sine_ramp((190, 512)), cmap=cmap, interpolation_stage="rgba")
    picture.set(title=f"sigma={sigma}", xticks=[], yticks=[])
    profile.plot(np.linspace(0, 1, 256), cetmaps.audit(cmap).lightness, color="black")
    profile.set(xlim=(0, 1), ylim=(0, 100), xticks=[], ylabel="L*")
