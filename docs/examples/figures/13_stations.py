"""
Stations on a field's scale
===========================

One choice of colours serves the field and the points, so a point that agrees with the field blends
into it. The field is the NEMO ocean model in January. The points are the OSTIA analysis of observed
temperatures, at the longitudes of the moorings of the TAO array.
"""

import iris_sample_data
import matplotlib.pyplot as plt
import xarray as xr

import cetmaps

folder = iris_sample_data.path
nemo = xr.load_dataset(f"{folder}/NEMO/nemo_1m_20150101-20150201_grid-T.nc").tos[0, 160:215, 75:215]
ostia = xr.load_dataset(f"{folder}/ostia_monthly.nc").surface_temperature
moorings = {"longitude": [165, 180, 190, 205, 220, 235, 250, 265], "latitude": [-4, 0, 4]}
observed = ostia[ostia.time.dt.month == 1].mean("time").sel(moorings, method="nearest")
observed = (observed - 273.15).assign_attrs(units="degC")
points = observed.to_dataframe().reset_index()

colors = cetmaps.auto_colors(nemo, observed)
fig, ax = plt.subplots(figsize=(3.5, 2.8), layout="constrained")
mesh = ax.pcolormesh(nemo.nav_lon % 360, nemo.nav_lat, nemo, **colors)
ax.scatter("longitude", "latitude", c="surface_temperature", data=points, ec="black", **colors)
ax.set(xlabel="Longitude (°E)", ylabel="Latitude (°N)", facecolor="0.8")
fig.colorbar(mesh, label="Sea surface temperature (°C)", location="bottom")
