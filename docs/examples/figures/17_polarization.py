"""
Polarisation on sky axes
========================

The example simulates its data: starlight that a nebula scatters, and so polarises in rings. An
angle of polarisation repeats after half a turn, which `auto_colors` finds from the values.
"""

import matplotlib.pyplot as plt
import numpy as np
from astropy.wcs import WCS

import cetmaps

sky = WCS(naxis=2)
sky.wcs.ctype, sky.wcs.crval = ["RA---TAN", "DEC--TAN"], [315.4, 68.16]
sky.wcs.crpix, sky.wcs.cdelt = [61, 61], [-1e-3, 1e-3]
y, x = np.mgrid[-60:61, -60:61]
q, u = (0.25 * cetmaps.power_law_noise(x.shape, 1.5, rng=seed) for seed in (0, 1))
angle = np.angle(np.exp(2j * np.arctan2(y, x)) + q + 1j * u) / 2 % np.pi  # east of north
degrees = np.where(np.hypot(x, y) < 58, np.degrees(angle), np.nan)

fig, ax = plt.subplots(figsize=(3.5, 2.7), subplot_kw={"projection": sky}, layout="compressed")
image = ax.imshow(degrees, interpolation_stage="rgba", **cetmaps.auto_colors(degrees))
few = np.s_[5::10, 5::10]
segments = {"pivot": "middle", "headaxislength": 0, "headlength": 0, "headwidth": 1, "scale": 16}
turn = np.radians(degrees[few])
ax.quiver(x[few] + 60, y[few] + 60, -np.sin(turn), np.cos(turn), **segments)
ax.coords["ra"].set_major_formatter("d.d")
ax.coords["dec"].set_major_formatter("d.dd")
ax.set(xlabel="Right ascension", ylabel="Declination")
fig.colorbar(image, label="Polarisation angle (°)")
