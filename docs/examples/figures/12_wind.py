"""
Wind speed with vectors
=======================

This is the mean jet stream of the Atlantic winter: the geostrophic wind at 500 hPa, from the
heights of the NCEP/NCAR reanalysis. The arrows are matplotlib's own, on the axes of the plot.
"""

import numpy as np
import xarray as xr
from eofs.examples import example_data_path

import cetmaps  # noqa: F401, for the .cet accessor

heights = xr.load_dataset(example_data_path("hgt_djf.nc"), decode_times=False).z.squeeze(drop=True)
z = heights.mean("time").sel(latitude=slice(25, 70))
phi = np.radians(z.latitude)
factor = 9.81 / (1.458e-4 * np.sin(phi)) / 111e3  # gravity, Coriolis, and metres per degree
u, v = -z.differentiate("latitude") * factor, z.differentiate("longitude") * factor / np.cos(phi)
speed = np.hypot(u, v).drop_attrs(deep=False).assign_attrs(long_name="Wind speed", units="m s-1")

style = {"cmap": "cet_linear_blue", "title": "500 hPa", "figsize": (3.5, None)}
ax = speed.cet.plot(contourf=True, coastlines=True, **style).axes
u, v = u[1::2, 1::3], v[1::2, 1::3]
arrows = ax.quiver(u.longitude, u.latitude, u, v, scale=350, width=0.004)
ax.quiverkey(arrows, 0.78, 1.06, 20, "20 m s⁻¹", labelpos="E", fontproperties={"size": 8})
