"""
Directions that fade with their amplitude
=========================================

Level ground faces no direction, so the aspect of these hills in Tennessee fades with their slope.
cetmaps sees from the values that they wrap, and gives them a cyclic map and a wheel.
"""

import numpy as np
import xarray as xr
from matplotlib.cbook import get_sample_data

import cetmaps  # noqa: F401, for the .cet accessor

height = np.flipud(get_sample_data("jacksboro_fault_dem.npz")["elevation"])[:140, :200]
y, x = 0.0925 * np.arange(140), 0.0745 * np.arange(200)
dem = xr.DataArray(height / 1000, [("y", y, {"units": "km"}), ("x", x, {"units": "km"})])
east, north = dem.differentiate("x"), dem.differentiate("y")
aspect = (np.degrees(np.arctan2(-east, -north)) % 360).rename("aspect")
slope = np.degrees(np.arctan(np.hypot(east, north))).rename("slope")
aspect.attrs = slope.attrs = {"units": "degrees"}

aspect.cet.plot(amplitude=slope, toward="white", convention="compass", figsize=(3.5, None))
