"""
Before, after and the difference
================================

Two panels share one scale, so that a colour means the same in both, and the third shows the change.
The temperatures are from a Met Office climate model, under the A1B scenario.
"""

import iris_sample_data
import xarray as xr

import cetmaps

air = xr.load_dataset(f"{iris_sample_data.path}/A1B_north_america.nc").air_temperature
before = air.sel(time=slice("1980", "1989")).mean("time", keep_attrs=True)
after = air.sel(time=slice("2080", "2089")).mean("time", keep_attrs=True)

titles = "1980s", "2080s"
cetmaps.plot.compare(before, after, titles=titles, coastlines=True, figsize=(3.5, None))
