"""
Filled contours with contour lines
==================================

The winter of 2009/10 had a high over Greenland, which sent cold air into Europe. The colours show
the anomaly of the height of the 500 hPa surface in the NCEP/NCAR reanalysis, and the lines show the
height itself.
"""

import cartopy.crs as ccrs
import xarray as xr
from eofs.examples import example_data_path

import cetmaps  # noqa: F401, for the .cet accessor

heights = xr.load_dataset(example_data_path("hgt_djf.nc"), decode_times=False).z.squeeze(drop=True)
winter = heights[2010 - 1948]
anomaly = (winter - heights.mean("time")).assign_attrs(long_name="Height anomaly", units="m")

anomaly.cet.plot(
    contourf=True,
    contour=winter,
    coastlines=True,
    projection=ccrs.Orthographic(-20, 60),
    title="Winter 2009/10",
    figsize=(3.5, None),
)
