"""
A value that fades where it is unsure
=====================================

This is the rise of the 500 hPa surface for each metre that it rises over Iceland, in 65 winters of
the NCEP/NCAR reanalysis. It fades by its `coherence`, which is here the size of the correlation
between the two heights. The key shows both.
"""

import xarray as xr
from eofs.examples import example_data_path

import cetmaps  # noqa: F401, for the .cet accessor

heights = xr.load_dataset(example_data_path("hgt_djf.nc"), decode_times=False).z.squeeze(drop=True)
heights = heights.sel(latitude=slice(20, 80))
iceland = heights.sel(latitude=65, longitude=-20, drop=True)
slope = xr.cov(heights, iceland, "time") / iceland.var(ddof=1)
slope.attrs = {"long_name": "Regression slope"}
coherence = abs(xr.corr(heights, iceland, "time")).clip(0, 1)

slope.cet.plot(coherence=coherence, coastlines=True, figsize=(3.5, None))
