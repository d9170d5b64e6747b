"""Time against matplotlib, xarray-spatial, datashader and a plain copy."""

import subprocess
import sys
from functools import partial

import datashader.transfer_functions as tf
import matplotlib as mpl
import numpy as np
import xarray as xr
import xrspatial
from common import CELL, heading, row, seconds, terrain
from matplotlib.colors import LightSource, Normalize

from cetmaps import colorize, hillshade, shade_relief

CMAP = mpl.colormaps["cet_linear_gow_65_90"]
LIGHT = LightSource(315, 45)


def milliseconds(time):
    return f"{time * 1e3:.{0 if time > 0.01 else 2}f} ms"


def compare(ours, against, our_call, their_call, rounds):
    we, they = seconds(our_call, their_call, rounds=rounds)
    row(ours, milliseconds(we), against, milliseconds(they), f"{they / we:.2f}×")


def against_matplotlib(size, rounds):
    z = terrain(size)
    random = np.random.default_rng(1).random(z.shape)
    patches = random[: size // 32, : size // 32].repeat(32, 0).repeat(32, 1)
    heading(f"{size}² float32", "ours", "time", "against", "time", "ratio")

    def shade(grid, name, against, **options):
        ours, theirs = partial(shade_relief, grid, **options), partial(LIGHT.shade, grid, CMAP)
        compare(name, against, ours, theirs, rounds)

    shade(z, "shade_relief(bytes=True)", "LightSource.shade", bytes=True)
    for name, voids in [("in patches", patches), ("as single cells", random)]:
        masked = np.ma.array(z, mask=voids < 0.1)
        shade(masked, f"the same, 10% voids {name}", "the same, masked", bytes=True)
    shade(z, "shade_relief()", "LightSource.shade")
    compare(
        "hillshade",
        "LightSource.hillshade",
        lambda: hillshade(z),
        lambda: LIGHT.hillshade(z),
        rounds,
    )
    compare(
        "colorize(bytes=True)",
        "cmap(norm(z), bytes=True)",
        lambda: colorize(z, CMAP, bytes=True),
        lambda: CMAP(Normalize()(z), bytes=True),
        rounds,
    )
    return z


def against_others(z):
    deep = partial(shade_relief, z, bytes=True)
    compare('the first, tone="bright"', 'tone="deep"', partial(deep, tone="bright"), deep, 11)
    compare("hillshade", "z.copy(), the limit", lambda: hillshade(z), z.copy, 9)
    line = np.arange(len(z)) * CELL
    grid = xr.DataArray(z, {"y": line[::-1], "x": line})
    compare(
        "hillshade(DataArray)",
        "xrspatial.hillshade",
        lambda: hillshade(grid, vert_exag=1),
        lambda: xrspatial.hillshade(grid, azimuth=315, angle_altitude=45),
        5,
    )
    compare(
        "colorize(DataArray, bytes=True)",
        "datashader shade",
        lambda: colorize(grid, CMAP, bytes=True),
        lambda: tf.shade(grid, cmap=CMAP, how="linear"),
        5,
    )


def imports():
    def once(name):
        code = f"t = clock(); import {name}; print(clock() - t)"
        code = f"import matplotlib; from time import perf_counter as clock; {code}"
        return float(subprocess.check_output([sys.executable, "-c", code]))

    we, they = np.median([(once("cetmaps"), once("colorcet")) for _ in range(11)], axis=0)
    heading("Import, with matplotlib loaded", "cetmaps", "colorcet", "share")
    row(f"{we * 1e3:.1f} ms", f"{they * 1e3:.1f} ms", f"{we / they:.2f}")


def main():
    against_others(against_matplotlib(4096, rounds=11))
    against_matplotlib(256, rounds=200)
    imports()
