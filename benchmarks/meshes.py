"""A curvilinear ocean grid on a world map: `plot.relief` beside xarray's ``pcolormesh``."""

import time
from functools import partial
from pathlib import Path

import cartopy.crs as ccrs
import iris_sample_data
import xarray as xr
from common import heading, row, seconds
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from cetmaps import plot

NEMO = Path(iris_sample_data.path, "NEMO", "nemo_1m_20150101-20150201_grid-T.nc")
FIGURES = [((6.4, 4.8), 100), ((10, 5), 150), ((7.2, 3.6), 300), ((12, 6), 300)]  # inches, and dpi


def ours(field, ax):
    plot.relief(field, "viridis", ax=ax)


def xarrays(field, ax):
    options = {"transform": ccrs.PlateCarree(), "add_colorbar": False}
    field.plot.pcolormesh(x="nav_lon", y="nav_lat", ax=ax, **options)


def draw(function, field, size, dpi):
    figure = Figure(size, dpi)
    function(field, figure.add_axes((0, 0, 1, 1), projection=ccrs.Robinson()))
    FigureCanvasAgg(figure).draw()


def main():
    field = xr.load_dataset(NEMO, decode_times=False)["tos"].squeeze(drop=True)
    title = "NEMO's 330 × 360 cells on a Robinson map"
    heading(title, "pixels", "`plot.relief`", "xarray", "ratio")
    for size, dpi in FIGURES:
        calls = (partial(draw, function, field, size, dpi) for function in (ours, xarrays))
        own, peer = seconds(*calls, rounds=3, clock=time.process_time)
        pixels = f"{size[0] * dpi:.0f} × {size[1] * dpi:.0f}"
        row(pixels, f"{own:.2f} s", f"{peer:.2f} s", f"{own / peer:.2f}")
