"""
A section that follows the terrain
==================================

The levels of this Met Office model follow the hills, so their altitude has two dimensions. `x` and
`y` name the coordinates to draw against.
"""

import iris_sample_data
import xarray as xr

import cetmaps  # noqa: F401, for the .cet accessor

model = xr.load_dataset(f"{iris_sample_data.path}/hybrid_height.nc").isel(grid_latitude=0)
altitude = model.level_height + model.sigma * model.surface_altitude
altitude.attrs = {"units": "m"}
theta = model.air_potential_temperature.assign_coords(altitude=altitude)

theta.cet.plot(x="grid_longitude", y="altitude", contourf=True, title="", figsize=(3.5, 2.6))
