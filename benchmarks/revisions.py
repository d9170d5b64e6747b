"""Time and memory beside an earlier revision: python benchmarks/revisions.py REVISION.

Two processes, one for each revision, take turns at each job.
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
from common import heading, row, terrain

ROOT = Path(__file__).resolve().parents[1]
SECONDS = 6  # for each job
FEWEST_ROUNDS = 7


def jobs(folder):
    import dask.array as da
    import matplotlib.pyplot as plt
    import rasterio

    from cetmaps import colorize, hillshade, plot, shade_relief, ternary

    z, small, path = terrain(4096), terrain(256), Path(folder, f"{os.getpid()}.tif")
    masked = np.ma.array(z, mask=np.random.default_rng(1).random(z.shape) < 0.1)
    place = {"crs": "EPSG:32616", "transform": rasterio.Affine(30, 0, 5e5, 0, -30, 4e6)}
    with rasterio.open(path, "w", "GTiff", *z.shape, 1, dtype=z.dtype, tiled=True, **place) as file:
        file.write(z, 1)

    def figure(grid):
        image = plot.relief(grid, ax=plt.figure().add_subplot())
        image.figure.canvas.draw()
        image.set_cmap("gray")
        image.figure.canvas.draw()
        plt.close()

    lazy = da.from_array(z, 2048, name=False)
    return {
        "shade_relief(bytes=True)": lambda: shade_relief(z, bytes=True),
        "the same, 10% voids": lambda: shade_relief(masked, bytes=True),
        "the same, bright": lambda: shade_relief(z, tone="bright", bytes=True),
        "the same, in Dask": lambda: shade_relief(lazy, bytes=True).compute(),
        "the same, from a file": lambda: shade_relief(path, bytes=True),
        "shade_relief()": lambda: shade_relief(z),
        "hillshade": lambda: hillshade(z),
        "colorize(bytes=True)": lambda: colorize(z, "cet_L4", bytes=True),
        "ternary(bytes=True)": lambda: ternary(z, z.T, z[::-1], bytes=True),
        "plot.relief, drawn twice": lambda: figure(z),
        "256², shade_relief(bytes=True)": lambda: shade_relief(small, bytes=True),
        "256², hillshade": lambda: hillshade(small),
        "256², colorize(bytes=True)": lambda: colorize(small, "cet_L4", bytes=True),
        "256², plot.relief": lambda: figure(small),
    }


def serve(folder):
    """Name the jobs. Then run the job on each line of input, and print its seconds or bytes."""
    known = jobs(folder)
    print("\t".join(known), flush=True)
    for line in sys.stdin:
        measure, name = line.rstrip("\n").split("\t")
        if measure == "memory":
            tracemalloc.start()
        start = time.perf_counter()
        known[name]()
        seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(peak if measure == "memory" else seconds, flush=True)


def ask(workers, measure, name):
    answers = []
    for worker in workers:
        print(measure, name, sep="\t", file=worker.stdin, flush=True)
        answers.append(float(worker.stdout.readline()))
    return answers


def compare(revision):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", revision, "src"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        workers = [
            subprocess.Popen(
                [sys.executable, __file__, "--serve", folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                env=os.environ | {"PYTHONPATH": str(Path(root, "src")), "MPLBACKEND": "agg"},
            )
            for root in (folder, ROOT)
        ]
        names, _ = (worker.stdout.readline().rstrip("\n").split("\t") for worker in workers)
        heading(f"Now, as a share of {revision}", "job", "time", "share", "peak memory", "share")
        for name in names:
            ask(workers, "time", name)
            times, end = [], time.monotonic() + SECONDS
            while len(times) < FEWEST_ROUNDS or time.monotonic() < end:
                times.append(ask(workers, "time", name))
            then, now = np.median(times, axis=0)
            before, peak = ask(workers, "memory", name)
            shares = f"{now / then:.2f}", f"{peak / before:.2f}"
            row(name, f"{now * 1e3:.2f} ms", shares[0], f"{peak / 1e6:.1f} MB", shares[1])
        for worker in workers:
            worker.communicate()


if __name__ == "__main__":
    if sys.argv[1] == "--serve":
        serve(sys.argv[2])
    else:
        compare(sys.argv[1])
