"""Memory beyond input and output, and how time grows with the grid."""

import resource
import tracemalloc
from functools import partial

import numpy as np
from common import heading, row, seconds, terrain
from matplotlib import colormaps
from matplotlib.colors import LightSource

from cetmaps import colorize, diverging_norm, hillshade, shade_relief, ternary

SMALL, LARGE = 4096, 12953  # ten times the cells


def extra_megabytes(call):
    """Return the peak of all that NumPy and Python allocate in a call, less its result."""
    tracemalloc.start()
    size = call().nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{(peak - size) / 1e6:.0f} MB"


def user_time():
    """Return processor time, without what the system spends on finding memory for a result."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_utime


def main():
    grids = terrain(SMALL), terrain(LARGE)
    rng = np.random.default_rng(1)
    holed = [np.ma.array(z, mask=rng.random(z.shape, np.float32) < 0.1) for z in grids]
    cases = {
        "shade_relief(bytes=True)": (partial(shade_relief, bytes=True), grids),
        "the same, 10% voids as single cells": (partial(shade_relief, bytes=True), holed),
        'the first, tone="bright"': (partial(shade_relief, tone="bright", bytes=True), grids),
        "shade_relief()": (shade_relief, grids),
        "hillshade": (hillshade, grids),
        "colorize(bytes=True), robust norm": (
            lambda z: colorize(z, "cet_D1", diverging_norm(600, robust=True), bytes=True),
            grids,
        ),
        "ternary(clip=2, bytes=True)": (lambda z: ternary(z, z, z, clip=2, bytes=True), grids),
    }
    columns = f"{SMALL}²", f"{LARGE}²", "time grows", "user time grows"
    heading("Memory beyond input and output", "call", *columns)
    for name, (function, inputs) in cases.items():
        calls = [partial(function, z) for z in inputs]
        times = seconds(*calls), seconds(*calls, clock=user_time)
        row(name, *map(extra_megabytes, calls), *(f"{big / small:.1f}×" for small, big in times))
    theirs = partial(LightSource().shade, grids[0], colormaps["cet_linear_gow"])
    row("LightSource.shade", extra_megabytes(theirs), "", "", "")
