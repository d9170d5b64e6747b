"""
Seasonal anomalies with one bar
===============================

El Niño gave way to La Niña in 2010. The panels share one scale, which is centred on zero. The
temperatures are the Met Office's OSTIA analysis, less their means for 2006 to 2010.
"""

import iris_sample_data
import xarray as xr

import cetmaps  # noqa: F401, for the .cet accessor

sst = xr.load_dataset(f"{iris_sample_data.path}/ostia_monthly.nc").surface_temperature
months = sst.sel(longitude=slice(160, 275)).groupby("time.month")
anomaly = (months - months.mean()).sel(time=slice("2009-09", "2010-08"))
seasons = anomaly.groupby("time.season").mean().sel(season=["SON", "DJF", "MAM", "JJA"])
seasons.attrs = {"long_name": "SST anomaly", "units": "K"}

seasons.cet.plot(row="season", figsize=(3.5, None))
