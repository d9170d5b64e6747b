"""Time finished figures against xarray's and GMT's, from the call to the saved PNG."""

import compileall
import io
import os
import shutil
import subprocess
import sys
import tempfile
import time

import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import rioxarray  # noqa: F401
import xarray as xr
from common import CELL, heading, row, seconds, terrain

import cetmaps

GMT = """
gmt begin figure png E300
gmt grdimage "$0" -JX14c/0 -Baf -I+d -Cdem2
gmt colorbar -DJMR -Baf
gmt end
"""


def dem(size):
    line = np.arange(size) * CELL
    coords = {"y": ("y", line[::-1], {"units": "m"}), "x": ("x", line, {"units": "m"})}
    return xr.DataArray(terrain(size), coords, ("y", "x"), "elevation", {"units": "m"})


def temperatures():
    """Return twelve months of a global field of 180 x 360 cells."""
    month, lat, lon = np.ogrid[1:13, -89.5:90, 0.5:360]
    waves = np.sin(np.radians(3 * lon + 30 * month)) * np.cos(np.radians(4 * lat))
    values = 270 + 30 * np.cos(np.radians(lat)) + 5 * waves
    values += np.random.default_rng(0).normal(0, 0.3, values.shape)
    coords = {"month": month.ravel(), "lat": lat.ravel(), "lon": lon.ravel()}
    return xr.DataArray(values, coords, name="air_temperature", attrs={"units": "K"})


def saved(draw):
    """Return a call that draws a new figure and saves it."""

    def call():
        draw()
        plt.gcf().savefig(io.BytesIO(), format="png", dpi=150)
        plt.close("all")

    return call


def report(figure, against, ours, theirs):
    row(figure, f"{ours:.2f} s", against, f"{theirs:.2f} s", f"{ours / theirs:.2f}")


def compare(figure, against, ours, theirs, rounds):
    times = seconds(saved(ours), saved(theirs), rounds=rounds, clock=time.process_time)
    report(figure, against, *times)


def compare_flat(figure, data, rounds, **facets):
    ours, theirs = (lambda plot=plot: plot(**facets) for plot in (data.cet.plot, data.plot))
    compare(figure, "xarray", ours, theirs, rounds)


def compare_maps(figure, data, projection, rounds, **facets):
    """xarray gets no graticule, which would slow it further."""
    on_map = {"transform": ccrs.PlateCarree(), "subplot_kws": {"projection": projection}}
    compare(
        figure,
        "xarray with Cartopy",
        lambda: data.cet.plot(projection=projection, **facets),
        lambda: data.plot(**on_map, **facets),
        rounds,
    )


def compare_commands(rounds):
    """Time whole processes by the wall clock, on the file in $DEM or else a DEM of 1000 x 1000."""
    figure = "`cetmaps plot` of a DEM, as a whole process at 300 dpi"
    if not shutil.which("gmt"):
        row(figure, "", "GMT, which is not installed", "", "")
        return
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.abspath(os.environ.get("DEM", f"{folder}/dem.tif"))
        if "DEM" not in os.environ:
            dem(1000).rio.write_crs(32616).rio.to_raster(path, compress="deflate")
        commands = [
            [sys.executable, "-m", "cetmaps", "plot", path, "-o", "ours.png"],
            ["sh", "-ec", GMT, path],
        ]
        compileall.compile_dir(os.path.dirname(cetmaps.__file__), quiet=1)  # as pip does
        quietly = {"cwd": folder, "check": True, "capture_output": True}
        calls = [lambda command=command: subprocess.run(command, **quietly) for command in commands]
        report(figure, "GMT's `grdimage -I+d` and `colorbar`", *seconds(*calls, rounds=rounds))


def main():
    plt.switch_backend("agg")
    heading("A finished figure", "figure", "time", "against", "its time", "ratio")
    year, facets = temperatures(), {"col": "month", "col_wrap": 4}
    compare_flat("one field", year[0], rounds=15)
    compare_flat("twelve panels", year, rounds=5, **facets)
    compare_maps("one world map, Mollweide", year[0], ccrs.Mollweide(), rounds=5)
    compare_maps("twelve world maps, Robinson", year, ccrs.Robinson(), rounds=1, **facets)
    compare_commands(rounds=5)
    # xarray gets a quarter of the cells, because it would need several gigabytes for all.
    large, quarter = dem(8192), dem(4096)
    compare("a DEM of 8192², with relief", "xarray, 4096²", large.cet.plot, quarter.plot, rounds=1)
