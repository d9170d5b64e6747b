"""Figures of large grids: `explore` beside hvPlot, and `plot.relief` beside a plain ``imshow``."""

import io
import itertools
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import holoviews as hv
import numpy as np
import xarray as xr
from common import heading, peak_of, row, seconds, terrain
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from cetmaps import holoviews, plot, shade_relief

SIZE, PIXELS = 8192, 1000
DASK = """
import dask.array as da, matplotlib.pyplot as plt, numpy as np, cetmaps
tile = np.load({tile!r})
z = da.map_blocks(tile.copy, chunks=((2048,) * 16,) * 2, meta=tile)
ax = cetmaps.plot.relief(z, ax=plt.figure(figsize=(10, 10)).add_subplot()).axes
for cells in 32768, 20000, 6000, 3000, 400:
    ax.set(xlim=(0, cells), ylim=(cells, 0))
    ax.figure.canvas.draw()
"""


def drawn(function, z):
    figure = Figure((PIXELS / 100,) * 2, 100)
    FigureCanvasAgg(figure)
    ax = figure.add_axes((0, 0, 1, 1), frameon=False, xticks=[], yticks=[])
    image = function(z, ax=ax)
    figure.savefig(io.BytesIO(), format="png")
    return image


def imshow(z, ax):
    return ax.imshow(z, "cet_linear_gow_65_90")


def zoom(image, cells):
    """Redraw a new view, so that no cached picture serves."""
    first = (image.axes.get_xlim()[0] + 37.5) % 500 - 0.5
    image.axes.set(xlim=(first, first + cells), ylim=(first + cells, first))
    image.figure.canvas.draw()


def rescale(image):
    image.set_clim(image.norm.vmin + 3, image.norm.vmax - 3)
    image.figure.canvas.draw()


def times(z):
    def compare(job, calls):
        they, *ours = seconds(*calls, rounds=3)
        row(job, f"{they:.2f} s", *(f"{we / they:.2f}×" for we in ours))

    ways = imshow, plot.relief, partial(plot.relief, tone="bright")
    heading(f"{SIZE}² float32 in {PIXELS} pixels", "job", "imshow", "deep", "bright")
    compare("call and first savefig", [partial(drawn, way, z) for way in ways])
    images = [drawn(way, z) for way in ways]
    compare("set_clim and redraw", [partial(rescale, image) for image in images])
    for cells in 6000, 3000, 400:
        compare(f"redraw at {cells} cells", [partial(zoom, image, cells) for image in images])
    compare("call and savefig of 256²", [partial(drawn, way, z[:256, :256]) for way in ways])


def peak(z):
    tracemalloc.start()
    image = drawn(plot.relief, z)
    rescale(image)
    for cells in 6000, 3000, 400:
        zoom(image, cells)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return f"{megabytes:.0f} MB"


def fidelity(z, tone):
    z = z[:8000, :8000]
    shown = np.asarray(drawn(partial(plot.relief, tone=tone), z).figure.canvas.buffer_rgba())
    full = shade_relief(z, tone=tone, bytes=True).reshape(PIXELS, 8, PIXELS, 8, 4)
    return f"{np.abs(shown - full.mean(axis=(1, 3)))[..., :3].mean():.2f} levels"


def zoom_step(view):
    """Return a function that zooms a plot in Bokeh to so many cells, as the browser would."""
    plot = hv.renderer("bokeh").get_plot(view)
    (limits,) = (s for s in plot.streams if isinstance(s, hv.streams.RangeXY))
    starts = itertools.count(step=37.5)  # each view is new, so that no cached picture serves

    def step(cells):
        first = next(starts) % 150
        limits.event(x_range=(first, first + cells), y_range=(first, first + cells))

    return step


def browser_times(z, clock=time.perf_counter):
    """Time Python's part of a zoom step: from the new limits to the updated Bokeh models."""
    import hvplot.xarray  # noqa: F401

    grid = xr.DataArray(z, {"y": np.arange(len(z))[::-1], "x": np.arange(len(z))}, name="z")
    views = [
        grid.hvplot.image(rasterize=True, width=480, height=480, cmap="cet_linear_gow_65_90"),
        holoviews.auto(grid, kind="height", relief=False),
        holoviews.auto(grid, kind="height", tone="even"),
    ]
    steps = [zoom_step(view) for view in views]
    title = f"A zoom step on {SIZE}² float32 in 480 pixels"
    heading(title, "cells in view", "hvPlot rasterize", "explore, flat", "explore, even tone")
    for cells in 8000, 6000, 4000, 3000, 2000, 1100, 700, 400:
        they, *ours = seconds(*(partial(step, cells) for step in steps), rounds=9, clock=clock)
        row(f"{cells}²", f"{they * 1000:.0f} ms", *(f"{we / they:.2f}×" for we in ours))


def main():
    z = terrain(SIZE)
    browser_times(z)
    times(z)
    heading("The same figure", "measure", "value")
    for tone in "deep", "bright":
        row(f"mean difference from the full picture averaged down, {tone}", fidelity(z, tone))
    row("peak memory beyond the input", peak(z))
    row("the same, at ten times the cells", peak(terrain(25905)))
    with tempfile.TemporaryDirectory() as folder:
        np.save(tile := str(Path(folder, "tile.npy")), terrain(2048))
        taken, megabytes = peak_of(sys.executable, "-c", DASK.format(tile=tile))
    row("32768² in Dask, drawn and zoomed: the whole process", f"{megabytes:.0f} MB, {taken:.0f} s")
