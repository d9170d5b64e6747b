"""
Land and sea floor
==================

Heights that cross sea level get a map with its edge at the coast, and relief shading. The shelf off
Vancouver Island stands apart from the slope beyond it, and from the straits within.
"""

import xarray as xr
from matplotlib.cbook import get_sample_data

import cetmaps  # noqa: F401, for the .cet accessor

sample = get_sample_data("topobathy.npz")
places = {name: sample[name] for name in ("latitude", "longitude")}
elevation = xr.DataArray(sample["topo"], places, name="elevation", attrs={"units": "m"})

elevation.cet.plot(interpolation="bilinear", figsize=(3.5, None))
