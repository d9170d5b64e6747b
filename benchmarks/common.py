"""Helpers for the benchmarks: a realistic grid, timing, peak memory and Markdown tables."""

import os
import platform
import subprocess
import sys
import time
from importlib.metadata import distributions

import numpy as np
from matplotlib.cbook import get_sample_data

CELL = 90.0  # the approximate cell size of the Jacksboro DEM, in metres


def terrain(rows, columns=None):
    """Return the Jacksboro DEM, mirrored out to any size, in float32 with some fine noise."""
    columns = columns or rows
    dem = get_sample_data("jacksboro_fault_dem.npz")["elevation"].astype(np.float32)
    more = [(0, max(rows - dem.shape[0], 0)), (0, max(columns - dem.shape[1], 0))]
    dem = np.pad(dem, more, mode="reflect")[:rows, :columns]
    return dem + np.random.default_rng(0).random(dem.shape, np.float32)


def seconds(*calls, rounds=5, clock=time.perf_counter):
    """Time calls in turn, after one round of warming up, and return the median of each."""
    times = []
    for _ in range(rounds + 1):
        times.append([])
        for call in calls:
            start = clock()
            call()
            times[-1].append(clock() - start)
    return np.median(times[1:], axis=0)


def peak_of(*command):
    """Run a command, and return its seconds and its peak resident megabytes."""
    # A child process inherits its parent's peak, so a small launcher runs the command.
    launcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    start = time.perf_counter()
    peak = int(subprocess.check_output([sys.executable, "-c", launcher, *map(str, command)]))
    return time.perf_counter() - start, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def heading(title, *columns):
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def machine():
    names = ["numpy", "matplotlib", "colorcet", "xarray-spatial", "datashader", "dask"]
    installed = {found.name: found.version for found in distributions()}
    versions = ", ".join(f"{name} {installed[name]}" for name in names if name in installed)
    python = f"Python {platform.python_version()}"
    return f"{os.cpu_count()} cores, {platform.machine()}, {python}, {versions}"
