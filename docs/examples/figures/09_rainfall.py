"""
Wet and dry months
==================

Each month's rain in Seattle, from NOAA's daily records, is compared with its mean over four years.
An anomaly of rain is brown where it is dry, and teal where it is wet.
"""

import calendar

import xarray as xr
from vega_datasets import local_data

import cetmaps  # noqa: F401, for the .cet accessor

days = local_data.seattle_weather()
rain = days.pivot_table("precipitation", days.date.dt.month, days.date.dt.year, aggfunc="sum")
anomaly = xr.DataArray(
    rain.sub(rain.mean(axis=1), axis=0),
    {"month": calendar.month_abbr[1:], "year": rain.columns.to_numpy()},
    attrs={"long_name": "Rainfall anomaly", "units": "mm"},
)

anomaly.cet.plot(figsize=(3.5, 3))
