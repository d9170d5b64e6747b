"""
A 3-D surface
=============

Give ``plot_surface`` the finished relief as its face colours, and turn off its own shading. Without
``rstride`` and ``cstride`` of 1, it would keep only 50 rows and columns. It draws each face as a
polygon, so keep the grid to a few hundred cells on a side. The DEM is that of the Jacksboro Fault.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.cbook import get_sample_data

import cetmaps

z = get_sample_data("jacksboro_fault_dem.npz")["elevation"][130:240, 150:290]
rows, columns = np.indices(z.shape)
x, y = 0.075 * columns, -0.093 * rows  # in km; row 0 is the northern one
colors = cetmaps.auto_colors(z, kind="height")
faces = cetmaps.shade_relief(z, **colors, tone="even", dx=75, dy=93, vert_exag="auto")

fig = plt.figure(figsize=(3.5, 2.4), layout="constrained")
ax = fig.add_subplot(projection="3d", elev=35, azim=-70)
style = {"shade": False, "antialiased": False, "rasterized": True}
ax.plot_surface(x, y, z, facecolors=faces, rstride=1, cstride=1, **style)
ax.set_box_aspect((np.ptp(x), np.ptp(y), 3 * np.ptp(z) / 1000), zoom=1.15)  # heights times 3
ax.set_axis_off()
fig.colorbar(plt.cm.ScalarMappable(**colors), ax=ax, shrink=0.7, label="elevation (m)")
