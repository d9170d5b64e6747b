"""
1/f noise over relief
=====================

A drape disturbs the relief when its lightness varies at the same spatial scales as the shading. A
smoother drape does no harm, and neither does a rough one in an isoluminant map. `audit_drape` tells
these cases apart. The drapes here are noise whose amplitude spectrum falls as 1/f to the power p.
"""

import matplotlib.pyplot as plt
from matplotlib.cbook import get_sample_data

import cetmaps

height = get_sample_data("jacksboro_fault_dem.npz")["elevation"]
shade = cetmaps.hillshade(height)
grey = cetmaps.design([[25, 0, 0], [100, 0, 0]], name="grey")
cases = [(1.2, grey), (2.2, grey), (1.2, cetmaps.cm.isoluminant_cgo_80)]

fig, axes = plt.subplots(2, 2, figsize=(8, 7.6), layout="constrained")
axes[0, 0].imshow(shade, cmap="gray", vmin=0, vmax=1)
axes[0, 0].set_title(f"the shading alone, p = {cetmaps.spectral_slope(shade):.1f}")
for ax, (p, cmap) in zip(axes.flat[1:], cases, strict=True):
    noise = cetmaps.power_law_noise(height.shape, p, rng=3)
    cetmaps.plot.relief(height, cmap, drape=noise, vmin=-2, vmax=1.5, ambient=0.2, ax=ax)
    codes = [finding.code for finding in cetmaps.audit_drape(height, noise, cmap)]
    ax.set(title=f"p = {p}, {cmap.name}", xlabel=", ".join(codes) or "no finding")
plt.setp(axes, xticks=[], yticks=[])
