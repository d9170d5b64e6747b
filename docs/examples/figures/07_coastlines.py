"""
Coastlines on a satellite image
===============================

The file declares its polar stereographic grid, and the coastlines are drawn on that. They show on
the darkest colours and on the lightest.
"""

import iris_sample_data
import xarray as xr

import cetmaps  # noqa: F401, for the .cet accessor

path = f"{iris_sample_data.path}/toa_brightness_stereographic.nc"
brightness = xr.load_dataset(path, decode_coords="all")["data"]

brightness.cet.plot(coastlines=True, figsize=(3.5, None))
