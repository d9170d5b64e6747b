"""Grids that stay on disk: Dask, and the command line beside gdaldem."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import rasterio
from common import CELL, heading, peak_of, row, seconds, terrain
from rasterio.transform import from_origin

from cetmaps import write_cmap

CETMAPS = [sys.executable, "-m", "cetmaps"]
DASK = """
import dask.array as da, numpy as np, cetmaps
tile = np.load({tile!r})
z = da.map_blocks(tile.copy, chunks=((2048,) * 16,) * 2, meta=tile)
image = cetmaps.shade_relief(z, bytes=True)
"""


def write_dem(path, size):
    strip = terrain(1024, size)
    profile = {"height": size, "width": size, "count": 1, "dtype": "float32", "tiled": True}
    place = {"crs": "EPSG:32616", "transform": from_origin(0, size * CELL, CELL, CELL)}
    with rasterio.open(path, "w", driver="GTiff", **profile, **place) as file:
        for i, top in enumerate(range(0, size, len(strip))):
            rows = strip[:: -1 if i % 2 else 1][: size - top]
            file.write(rows, 1, window=((top, top + len(rows)), (0, size)))


def peaks(folder):
    np.save(folder / "tile.npy", terrain(2048))
    graph = DASK.format(tile=str(folder / "tile.npy"))
    stored = f"image.to_zarr({str(folder / 'image.zarr')!r})"
    write_dem(folder / "large.tif", 20_000)
    commands = {
        "32768² in Dask, reduced": [sys.executable, "-c", graph + "image.mean().compute()"],
        "32768² in Dask, stored to Zarr": [sys.executable, "-c", graph + stored],
        "20000² GeoTIFF, cetmaps relief": [
            *CETMAPS, "relief", folder / "large.tif", "-o", folder / "relief.tif"
        ],
    }  # fmt: skip
    heading("Large grids", "job", "time", "peak memory of the process")
    for name, command in commands.items():
        time, megabytes = peak_of(*command)
        row(name, f"{time:.0f} s", f"{megabytes:.0f} MB")


def against_gdaldem(folder):
    write_dem(folder / "dem.tif", 4096)
    write_cmap("cet_linear_gow_65_90", folder / "map.txt", vmin=236, vmax=1077)

    def run(*command):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    def ours():
        run(*CETMAPS, "relief", "dem.tif", "-o", "ours.tif", "--compress", compression)

    def theirs():
        options = ["TILED=YES", f"COMPRESS={compression}", "NUM_THREADS=ALL_CPUS"]
        options += [] if compression == "none" else ["PREDICTOR=2"]
        flags = ["-q", *(word for option in options for word in ("-co", option))]
        run("gdaldem", "hillshade", "dem.tif", "shade.tif", *flags)
        run("gdaldem", "color-relief", "dem.tif", "map.txt", "color.tif", "-alpha", *flags)

    columns = "cetmaps relief", "gdaldem hillshade + color-relief", "ratio"
    heading("4096² GeoTIFF to GeoTIFF", "compression", *columns)
    for compression in "deflate", "none":
        we, they = seconds(ours, theirs)
        row(compression, f"{we:.2f} s", f"{they:.2f} s", f"{they / we:.2f}×")


def main():
    with tempfile.TemporaryDirectory() as folder:
        peaks(Path(folder))
        if shutil.which("gdaldem"):
            against_gdaldem(Path(folder))
        else:
            print("\ngdaldem is not installed, so the command is not compared.")
