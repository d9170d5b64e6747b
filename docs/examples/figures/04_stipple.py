"""
A trend, stippled where it is significant
=========================================

The trend of the Pacific's surface temperature over fifty winters has dots where p < 0.05. Each cell
is tested on its own.
"""

import xarray as xr
from eofs.examples import example_data_path
from scipy.stats import linregress

import cetmaps  # noqa: F401, for the .cet accessor

sst = xr.load_dataset(example_data_path("sst_ndjfm_anom.nc")).sst
slope, _, _, p, _ = xr.apply_ufunc(
    lambda series: tuple(linregress(sst.time.dt.year / 10, series)),
    sst,
    input_core_dims=[["time"]],
    output_core_dims=[[]] * 5,
    vectorize=True,
)
trend = slope.drop_attrs(deep=False).assign_attrs(long_name="SST trend", units="K per decade")

trend.cet.plot(stipple=p < 0.05, coastlines=True, title="1963 to 2012", figsize=(3.5, None))
