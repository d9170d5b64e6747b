"""Time `DataArray.cet.plot` against xarray's `plot`, from the call to the saved PNG."""

import io
import time

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from common import CELL, heading, row, seconds, terrain

import cetmaps  # noqa: F401


def dem(size):
    line = np.arange(size) * CELL
    coords = {"y": ("y", line[::-1], {"units": "m"}), "x": ("x", line, {"units": "m"})}
    return xr.DataArray(terrain(size), coords, ("y", "x"), "elevation", {"units": "m"})


def saved(draw):
    """Return a call that draws a new figure and saves it."""

    def call():
        draw().figure.savefig(io.BytesIO(), format="png")
        plt.close("all")

    return call


def compare(size, relief, rounds, methods):
    grid = dem(size)
    calls = [saved(lambda: grid.cet.plot(relief=relief))]
    calls += [saved(grid.plot if name == "plot" else grid.plot.imshow) for name in methods]
    ours, *theirs = seconds(*calls, rounds=rounds, clock=time.process_time)
    field = f"{size}², {'with' if relief else 'without'} relief"
    for name, other in zip(methods, theirs, strict=True):
        row(field, f"{ours:.2f} s", name, f"{other:.2f} s", f"{ours / other:.2f}")


def main():
    plt.switch_backend("agg")
    heading("A finished figure, in CPU time", "field", "cet.plot", "xarray's", "time", "ratio")
    compare(1000, False, 9, ["plot", "plot.imshow"])
    compare(8192, True, 1, ["plot", "plot.imshow"])  # xarray's plot needs 5 GB here
