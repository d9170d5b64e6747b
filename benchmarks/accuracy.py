"""Compare our colour tables with colorcet's, and our shading with GDAL's."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import colorcet
import numpy as np
from common import CELL, heading, row
from matplotlib.cbook import get_sample_data

from cetmaps import equalize, get_cmap, hillshade, info, list_cmaps
from cetmaps.color import ciede2000, srgb_to_lab


def worst_step(lab):
    """Return the largest relative deviation of a step in lightness from the mean step."""
    steps = np.diff(lab[:, 0])
    return np.abs(steps / steps.mean() - 1).max()


def tables():
    """Measure each of Kovesi's maps against the table that colorcet publishes for it."""
    pairs = {
        name: (srgb_to_lab(get_cmap(name).colors), srgb_to_lab(getattr(colorcet, entry.aliases[0])))
        for name in list_cmaps()
        if (entry := info(name)).label
    }
    apart = {name: ciede2000(*pair) for name, pair in pairs.items()}
    linear = [name for name in list_cmaps("linear") if name in pairs]

    def worst(what, names, measure, style):
        name = max(names, key=measure)
        row(f"{what}, worst of {len(names)}", f"{measure(name):{style}}", info(name).label or name)

    heading("Colour tables", "measure", "value", "map")
    worst("mean CIEDE2000 from colorcet", pairs, lambda n: apart[n].mean(), ".2f")
    worst("largest CIEDE2000 from colorcet", pairs, lambda n: apart[n].max(), ".2f")
    worst("mean CIEDE2000 from colorcet, linear maps", linear, lambda n: apart[n].mean(), ".2f")
    worst(
        "L* step off the mean, ours",
        list_cmaps("linear"),
        lambda name: worst_step(srgb_to_lab(get_cmap(name).colors)),
        ".3%",
    )
    worst("L* step off the mean, colorcet", linear, lambda n: worst_step(pairs[n][1]), ".0%")
    hot = srgb_to_lab(equalize("hot").colors[:, :3])
    row("L* step off the mean, after equalize", f"{worst_step(hot):.3%}", "hot")


def shading():
    """Measure hillshade against gdaldem, which scales its shading to 1..255."""
    dem = get_sample_data("jacksboro_fault_dem.npz")["elevation"]
    header = f"ncols {dem.shape[1]}\nnrows {len(dem)}\nxllcorner 0\nyllcorner 0\ncellsize {CELL}"
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "dem.asc"), dem, "%d", header=header, comments="")
        command = ["gdaldem", "hillshade", "-q", "-of", "ENVI", "dem.asc", "shade.raw"]
        subprocess.run(command, cwd=folder, check=True)
        theirs = np.fromfile(Path(folder, "shade.raw"), np.uint8).reshape(dem.shape)
    apart = np.abs(1 + 254 * hillshade(dem, dx=CELL) - theirs)[1:-1, 1:-1]
    heading("Shading of the Jacksboro DEM", "measure", "value")
    row("largest difference from gdaldem hillshade, in grey levels", f"{apart.max():.2f}")


def main():
    tables()
    if shutil.which("gdaldem"):
        shading()
    else:
        print("\ngdaldem is not installed, so shading is not compared.")
