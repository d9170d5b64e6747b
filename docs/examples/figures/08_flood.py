"""
A flood on its terrain
======================

Where a drape has no value, the terrain shows in grey. The terrain is real, and the flood is what a
water level of 340 m would cover.
"""

import numpy as np
import xarray as xr
from matplotlib.cbook import get_sample_data

import cetmaps  # noqa: F401, for the .cet accessor

height = get_sample_data("jacksboro_fault_dem.npz")["elevation"]
rows, columns = (np.arange(size) / 1200 for size in height.shape)
dem = xr.DataArray(height, {"lat": 36.733 - rows, "lon": columns - 84.414})[140:, 150:]
depth = (340 - dem).where(dem < 340).assign_attrs(long_name="Water depth", units="m")

depth.cet.plot(relief=dem, figsize=(3.5, None))
