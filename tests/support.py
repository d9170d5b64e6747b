"""What the tests share."""

import os
import resource
import shutil
import subprocess
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.cbook import get_sample_data

from cetmaps.color import srgb_to_lab

ROOT = Path(__file__).parents[1]


@cache
def jacksboro():
    """Return a real int16 DEM, read-only so that no test or function can change it."""
    with np.load(get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)) as arrays:
        dem = arrays["elevation"]
    dem.flags.writeable = False
    return dem


def table(cmap):
    cmap = mpl.colormaps[cmap] if isinstance(cmap, str) else cmap
    return cmap(np.arange(cmap.N))


def lab_of(cmap):
    return srgb_to_lab(table(cmap)[:, :3])


def worst_step(steps):
    """Return how far the worst step is off the mean, as a share of it."""
    return np.abs(steps / steps.mean() - 1).max()


def levels_apart(first, second):
    """Return the largest difference of two sets of colours, in levels of 255."""
    first, second = (
        a if a.dtype.kind in "iu" else a * 255 for a in map(np.asarray, (first, second))
    )
    return np.abs(first.astype(float) - second).max()


def program(name):
    """Return a system program's path. Without it, skip, unless CETMAPS_REQUIRE names it."""
    return shutil.which(name) or _absent(name)


def coastlines():
    """Skip unless Cartopy has Natural Earth's coastlines at hand, since no test downloads them."""
    from cartopy import config

    folders = config["pre_existing_data_dir"], config["data_dir"]
    files = [f"shapefiles/natural_earth/physical/ne_{n}m_coastline.shp" for n in (10, 50, 110)]
    if not all(any(Path(folder, file).exists() for folder in folders) for file in files):
        _absent("coastlines")


def _absent(name):
    if name in os.environ.get("CETMAPS_REQUIRE", "").split():
        pytest.fail(f"{name} is required, but not installed")
    pytest.skip(f"{name} is not installed")


@contextmanager
def files_up_to(size):
    """Let no file grow beyond `size` bytes, as on a full disk."""
    usual, no_bytecode = resource.getrlimit(resource.RLIMIT_FSIZE), sys.dont_write_bytecode
    sys.dont_write_bytecode = True  # an import would leave a truncated .pyc for later tests
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
        sys.dont_write_bytecode = no_bytecode


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def python(code, **options):
    """Run code in a fresh process, where a warning is an error."""
    # Python would spend a third of a short run in looking for garbage among its imports.
    start = "import atexit, gc; gc.set_threshold(100_000); atexit.register(gc.freeze)\n"
    return run(sys.executable, "-W", "error::UserWarning", "-c", start + code, **options)


def rendered_at(ax, points):
    """Return the drawn RGB bytes at points in data coordinates."""
    canvas = ax.get_figure(root=True).canvas
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    x, y = ax.transData.transform(points).astype(int).T
    return pixels[y, x, :3]


def cursor_text(image, x, y):
    from matplotlib.backend_bases import MouseEvent

    canvas = image.axes.figure.canvas
    canvas.draw()
    event = MouseEvent("motion_notify_event", canvas, *image.axes.transData.transform((x, y)))
    return image.format_cursor_data(image.get_cursor_data(event))


def save_raster(path, values, prepare=None, **profile):
    """Write a GeoTIFF, by default in UTM with cells of 30 m."""
    import rasterio

    bands = values.reshape(-1, *values.shape[-2:])
    place = {"transform": rasterio.Affine(30, 0, 5e5, 0, -30, 4e6), "crs": "EPSG:32616"}
    size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with rasterio.open(
        path, "w", driver="GTiff", dtype=bands.dtype, **size, **place | profile
    ) as file:
        if prepare:
            prepare(file)
        file.write(bands)
    return path


def screen(figure):
    """Return the drawn RGB bytes."""
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())[..., :3]


def pixels(rgb):
    """Return the bytes of a HoloViews RGB, top row first."""
    import holoviews as hv

    assert type(rgb) is hv.RGB
    return np.dstack([rgb.dimension_values(d, flat=False)[::-1] for d in rgb.vdims])
