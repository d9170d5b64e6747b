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


def compare(size, relief, their_size, rounds):
    ours, theirs = dem(size), dem(their_size)
    calls = [lambda: ours.cet.plot(relief=relief), theirs.plot, theirs.plot.imshow]
    we, *they = seconds(*map(saved, calls), rounds=rounds, clock=time.process_time)
    field = f"{size}², {'with' if relief else 'without'} relief"
    for name, other in zip(["plot", "plot.imshow"], they, strict=True):
        against = f"`{name}` of {their_size}²"
        row(field, f"{we:.2f} s", against, f"{other:.2f} s", f"{we / other:.2f}")


def main():
    plt.switch_backend("agg")
    heading("A finished figure, in CPU time", "`cet.plot` of", "time", "xarray's", "time", "ratio")
    compare(1000, False, 1000, rounds=9)
    # xarray gets a quarter of the cells, because it would need several gigabytes for all.
    compare(8192, True, 4096, rounds=1)
