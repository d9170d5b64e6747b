"""`audit_figure` on everyday figures: it raises no false alarm, misses no fault, and never fails.

All verdicts are model-labelled.
"""

import pickle

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy
import seaborn as sns
import xarray as xr
from hypothesis import given, settings, strategies as st
from hypothesis.extra.numpy import arrays
from matplotlib import colors, ticker
from matplotlib.cbook import get_sample_data
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.figure import Figure
from matplotlib.image import NonUniformImage
from matplotlib.offsetbox import AnnotationBbox, OffsetImage
from mpl_toolkits.axes_grid1 import ImageGrid, make_axes_locatable
from mpl_toolkits.axes_grid1.inset_locator import inset_axes
from support import jacksboro

import cetmaps
from cetmaps import audit_figure, cyclic_norm, diverging_norm

RNG = np.random.default_rng(1)
Y, X = np.mgrid[-2:2:40j, -2:2:40j]
PEAK = 1 + 4 * np.exp(-(X**2) - Y**2) + 0.2 * Y
RIPPLE = np.sin(2 * X) * np.cos(Y)
BEARING = np.degrees(np.arctan2(X, Y)) % 360
DEM = jacksboro()[:120, :150]
COAST = get_sample_data("topobathy.npz")["topo"]
SHADE = colors.LightSource().hillshade(DEM, dx=90, dy=90)
TEXTURE = scipy.ndimage.gaussian_filter(RNG.normal(size=(120, 150)), 2)
BLOBS = scipy.ndimage.label(TEXTURE > 0.15)[0]
PX, PY = RNG.uniform(-2, 2, (2, 3000))
WIND = (35 * PX - 12 * PY + RNG.normal(0, 8, PX.size)) % 360
_SEEDS = scipy.spatial.KDTree(RNG.uniform(-2, 2, (60, 2)))
PARCELS = _SEEDS.query(np.dstack([X, Y]))[1]
_SOUTH, _EAST = np.gradient(scipy.ndimage.gaussian_filter(jacksboro().astype(float), 3))
ASPECT = np.degrees(np.arctan2(_EAST, _SOUTH)) % 360
ROWS, COLUMNS = np.indices((120, 120)).reshape(2, -1)
TOWNS = (np.array([[-2, -2], [-1, 2], [1, -1], [2, 2]]) + RNG.normal(0, 0.02, (30, 4, 2))).T
TOWNS = TOWNS.reshape(2, -1)
TOWN_WIND = np.repeat([300, 350, 10, 60], 30) + RNG.normal(0, 2, 120)
DEGREES = {"cmap": "twilight", "vmin": 0, "vmax": 360}


def barred(artist, **options):
    return artist.figure.colorbar(artist, **options)


def circular_mean(degrees):
    return np.angle(np.exp(1j * np.radians(degrees)).mean(), deg=True) % 360


def two_panels(ax, **options):
    """Replace an axes by two panels of different ranges, and return their images."""
    figure = ax.figure
    ax.remove()
    return [
        a.imshow(PEAK * k, **options) for a, k in zip(figure.subplots(1, 2), (1, 3), strict=True)
    ]


def bar_in_own_axes(ax, **options):
    last = two_panels(ax, **options)[1]
    barred(last, cax=last.figure.add_axes((0.93, 0.2, 0.02, 0.6)))


def swapped_bars(ax, place):
    left, right = two_panels(ax)
    barred(left, **place(right.axes))
    barred(right, **place(left.axes))


def copied_bar(ax):
    left, right = two_panels(ax)
    right.set_cmap("magma")
    barred(left)
    barred(left, ax=right.axes)


def image_grid(ax):
    figure = ax.figure
    ax.remove()
    grid = ImageGrid(figure, 111, (1, 2), cbar_mode="each")
    for panel, cax, scale in zip(grid, grid.cbar_axes, (1, 3), strict=True):
        cax.colorbar(panel.imshow(scale * PEAK))


def one_bar_for_a_grid(ax):
    figure = ax.figure
    ax.remove()
    grid = ImageGrid(figure, 111, (1, 2), cbar_mode="single")
    grid[0].imshow(PEAK)
    grid.cbar_axes[0].colorbar(grid[1].imshow(3 * PEAK))


def lines_in(ax, cmap, count):
    key = ScalarMappable(colors.Normalize(0, count), cmap)
    for level in range(count):
        ax.plot([0, 1], [level, level], color=key.to_rgba(level))
    ax.figure.colorbar(key, ax=ax)


def curves(ax):
    lines = [np.c_[X[0], row] for row in PEAK[:16]]
    return ax.add_collection(LineCollection(lines, array=Y[:16, 0], cmap="jet"))


def one_at_a_time(ax, values, **options):
    points = [ax.scatter(i, i, c=v, vmin=-2, vmax=2, **options) for i, v in enumerate(values)]
    return points[0]


def bar_for_each_row(ax):
    figure = ax.figure
    ax.remove()
    for row, (left, right) in enumerate(figure.subplots(2, 2), 1):
        left.imshow(8 * PEAK)
        barred(right.imshow(row * PEAK))


def beside_a_photograph(ax):
    photograph, result = two_panels(ax, cmap="gray")
    photograph.axes.set_axis_off()
    barred(result)


def baked(values, cmap):
    return mpl.colormaps[cmap](colors.Normalize()(values))


def key_to_lines(ax):
    ax.imshow(PEAK, "gray")
    key = ScalarMappable(colors.Normalize(0, 3), "plasma")
    for level in range(4):
        ax.plot([0, 30], [level, 9 * level], color=key.to_rgba(level))
    ax.figure.colorbar(key, ax=ax)


def loose_bar(ax, image_options, bar_options=None, **scale):
    ax.imshow(PEAK, **image_options)
    return ax.figure.colorbar(ScalarMappable(**scale), ax=ax, **bar_options or {})


def irregular_image(ax):
    image = NonUniformImage(ax, interpolation="bilinear", cmap="twilight", norm=cyclic_norm(360))
    image.set_data(np.sinh(X[0]), Y[:, 0], BEARING)
    ax.add_image(image)


def other_axes(ax, projection):
    figure = ax.figure
    ax.remove()
    return figure.add_subplot(projection=projection)


def white_for_zero():
    table = mpl.colormaps["viridis"](np.arange(256))
    table[:10] = 1
    return colors.ListedColormap(table)


class Midpoint(colors.Normalize):
    """A norm of the kind that users write, which inherits the wrong inverse."""

    def __call__(self, value, clip=None):
        return np.ma.asarray(np.interp(value, [self.vmin, 0, self.vmax], [0, 0.5, 1]))


class ForArrays(colors.Normalize):
    """A norm whose inverse fails on a single number, as astropy's histogram stretch does."""

    def inverse(self, value):
        return super().inverse(value[:])


HARMLESS = {
    "mask": lambda ax: ax.imshow(PEAK > 3, "hot"),
    "mask of bytes": lambda ax: barred(ax.pcolormesh(255 * np.uint8(PEAK > 3), cmap="jet")),
    "mask beyond its limits": lambda ax: barred(ax.imshow(255 * (PEAK > 3), vmax=1)),
    "signs": lambda ax: ax.imshow(np.digitize(RIPPLE, [-0.5, 0, 0.5]) - 1, "bwr"),
    "blobs": lambda ax: ax.imshow(BLOBS, "nipy_spectral"),
    "blobs on nothing": lambda ax: ax.imshow(np.ma.masked_equal(BLOBS, 0), "jet"),
    "blobs in few colours": lambda ax: ax.imshow(BLOBS, "tab10"),
    "parcels": lambda ax: ax.imshow(PARCELS, "hsv"),
    "land cover": lambda ax: barred(ax.imshow(10 * (PARCELS % 15), "gist_ncar")),
    "species": lambda ax: ax.scatter(PX, PY, c=np.arange(3000) % 3, cmap="brg"),
    "digits": lambda ax: barred(ax.scatter(PX, PY, c=np.arange(3000) % 10, cmap="jet")),
    "clusters and noise": lambda ax: ax.scatter(PX, PY, c=np.arange(3000) % 7 - 1, cmap="Spectral"),
    "decisions": lambda ax: ax.contourf(np.digitize(X + Y**2, [0, 2]), cmap="brg"),
    "swatch": lambda ax: ax.imshow([np.linspace(0, 1, 256)] * 2, "jet"),
    "colour wheel": lambda ax: other_axes(ax, "polar").scatter(
        np.radians(WIND), PX + 2, c=np.radians(WIND), cmap="hsv"
    ),
    "mask on a hillshade": lambda ax: [ax.imshow(SHADE, "gray"), ax.imshow(DEM > 600, alpha=0.4)],
    "field on a texture": lambda ax: [ax.imshow(TEXTURE, "gray"), ax.imshow(DEM, alpha=0.4)],
    "density": lambda ax: sns.kdeplot(
        x=PX[:99], y=PY[:99], fill=True, cbar=True, cmap="mako", gridsize=30, ax=ax
    ),
    "blank below": lambda ax: barred(
        ax.imshow(PEAK, mpl.colormaps["viridis"].with_extremes(under="none"), vmin=2)
    ),
    "clipping in the ticks": lambda ax: barred(
        ax.imshow(PEAK, vmax=3), ticks=[1, 3], format=ticker.FixedFormatter(["1", "3+"])
    ),
    "clipping in the label": lambda ax: barred(ax.imshow(PEAK, vmax=3), label="m, clipped at 3"),
    "chosen centre": lambda ax: xr.DataArray(PEAK - 1).plot(center=2, ax=ax),
    "slightly trimmed": lambda ax: sns.heatmap(RIPPLE + 0.04, cmap="vlag", center=0, ax=ax),
    "own norm": lambda ax: ax.imshow(PEAK - 2, "RdBu", Midpoint(-2, 4)),
    "sound part of a map": lambda ax: ax.imshow(PEAK, "afmhot", vmin=0, vmax=8),
    "matching loose bar": lambda ax: loose_bar(
        ax, {}, norm=colors.Normalize(PEAK.min(), PEAK.max())
    ),
    "relabelled bar": lambda ax: loose_bar(ax, {}).set_ticks([0, 1], labels=["low", "high"]),
    "key to lines": key_to_lines,
    "one scale": lambda ax: bar_in_own_axes(ax, vmin=0, vmax=16),
    "a bar each": image_grid,
    "circular means": lambda ax: ax.hexbin(
        PX, PY, WIND, gridsize=7, reduce_C_function=circular_mean, **DEGREES
    ),
    "stations": lambda ax: ax.scatter(PX, PY, c=WIND, **DEGREES),
    "a ramp to 360": lambda ax: ax.scatter(PX, PY, c=90 * PX + 180),
    "contours of a ramp to 360": lambda ax: ax.contourf(90 * X + 180),
    "irregular image": irregular_image,
    "classes and an equalised scale": lambda ax: [
        barred(ax.imshow(COAST, "cet_diverging_universal", norm))
        for norm in (
            diverging_norm(0, levels=[-1500, -200, 0, 200, 1000, 2500]),
            cetmaps.equalized_norm(reference=0),
        )
    ],
    "log beside contours": lambda ax: [
        barred(ax.imshow(PEAK, norm="log")),
        barred(ax.figure.add_subplot(122).contourf(PEAK)),
    ],
    "nothing on a log scale": lambda ax: ax.imshow(0 * PEAK, "jet", "log"),
    "constant": lambda ax: barred(ax.imshow(0 * PEAK, "jet")),
    "transparent": lambda ax: ax.imshow(PEAK, "jet", alpha=0),
    "surface": lambda ax: barred(other_axes(ax, "3d").plot_surface(X, Y, PEAK, cmap="viridis")),
    "resized mask": lambda ax: ax.imshow(scipy.ndimage.zoom(1.0 * (PEAK > 3), 3, order=1), "jet"),
    "scaled labels": lambda ax: ax.imshow(BLOBS / BLOBS.max(), "nipy_spectral"),
    "baked labels": lambda ax: ax.imshow(baked(PARCELS, "jet")),
    "contoured labels": lambda ax: ax.contourf(PARCELS, np.arange(61) - 0.5, cmap="jet"),
    "one band": lambda ax: [barred(ax.imshow(PEAK)), ax.contourf(RIPPLE, [0.5, 1], cmap="jet")],
    "cluster centres": lambda ax: ax.scatter(PX[:9], PY[:9], c=range(9), cmap="rainbow"),
    "mesh lines": lambda ax: ax.pcolormesh(PEAK, cmap="jet", facecolor="none", edgecolor="k"),
    "drawn over": lambda ax: [ax.imshow(PEAK, "jet"), barred(ax.imshow(2 * PEAK))],
    "constant beside a bar": lambda ax: [barred(ax.imshow(PEAK)), ax.contourf(1 + 0 * X)],
    "shaded triangles": lambda ax: ax.tripcolor(PX, PY, WIND, shading="gouraud", **DEGREES),
    "a ramp on a lattice": lambda ax: ax.tricontourf(
        X.ravel(), Y.ravel(), 90 * X.ravel() + 180, **DEGREES
    ),
    "clusters on a ramp": lambda ax: ax.tricontourf(*TOWNS, 80 * TOWNS[0] + 180, **DEGREES),
    "species one at a time": lambda ax: one_at_a_time(ax, [-2, 0, 2] * 3, cmap="jet"),
    "key to many lines": lambda ax: lines_in(ax, "plasma", 40),
    "RGB with true limits": lambda ax: barred(ax.imshow(baked(PEAK, "viridis"), vmin=1, vmax=5)),
    "grey RGB": lambda ax: barred(ax.imshow(baked(PEAK, "gray"), "gray")),
    "real aspects": lambda ax: ax.pcolormesh(ASPECT[::4, ::4], **DEGREES),
    "real aspects on points": lambda ax: ax.scatter(
        COLUMNS[::53], ROWS[::53], c=ASPECT[ROWS, COLUMNS][::53], **DEGREES
    ),
    "real circular means": lambda ax: ax.hexbin(
        COLUMNS,
        ROWS,
        ASPECT[ROWS, COLUMNS],
        gridsize=20,
        reduce_C_function=circular_mean,
        **DEGREES,
    ),
    "a coarse turn": lambda ax: ax.imshow(90 * X[::4, ::4] + 180, **DEGREES),
    "a coarse turn in hexagons": lambda ax: ax.hexbin(PX, PY, 89 * PX + 180, gridsize=7, **DEGREES),
    "a disc on zero": lambda ax: ax.imshow(np.where(np.hypot(X, Y) < 2, 90 * (X**2 + Y**2), 0)),
    "a colour each": lambda ax: ax.pcolormesh([range(12)], cmap=mpl.colormaps["jet"].resampled(12)),
    "contoured mask": lambda ax: ax.contourf(PEAK > 3, cmap="jet"),
    "joined at the coast": lambda ax: ax.imshow(
        COAST, cetmaps.join_cmaps("cet_linear_kbc", "cet_linear_gow", at=0.25), vmin=-1e3, vmax=3e3
    ),
    "steep waves": lambda ax: other_axes(ax, "3d").plot_surface(
        X, Y, 3 * np.sin(4 * X), cmap="magma"
    ),
    "baked swatch": lambda ax: ax.imshow(baked([np.arange(50)] * 4, "hsv")),
    "a neutral class": lambda ax: ax.contourf(RIPPLE, np.linspace(-1.1, 1.1, 12), cmap="RdBu"),
    "contoured classes": lambda ax: ax.contourf(np.digitize(X + Y**2, [-1, 0, 2]), 40, cmap="jet"),
    "no norm": lambda ax: ax.imshow(PARCELS % 9, "tab10", colors.NoNorm()),
}
NOTES = {
    **{
        name: ("uneven-map", lambda ax, name=name: ax.imshow(RIPPLE, name, vmin=-1, vmax=1))
        for name in ["PRGn", "PuOr", "YlGn", "YlOrBr", "RdGy", "seismic", "bwr"]
    },
    "reversal on a declared centre": (
        "uneven-map",
        lambda ax: ax.imshow(PEAK, "seismic", colors.TwoSlopeNorm(2)),
    ),
    "white for zero": ("uneven-map", lambda ax: ax.imshow(PEAK, white_for_zero())),
    "contour lines": ("uneven-map", lambda ax: ax.contour(PEAK, cmap="jet")),
    "separate curves": ("uneven-map", lambda ax: curves(ax)),
    "key to a few lines": ("baked-map", lambda ax: lines_in(ax, "jet", 6)),
    "a list for a name": (
        "qualitative-map",
        lambda ax: xr.DataArray(PEAK).plot(levels=[0, 1, 2, 3, 4, 6], colors=list("rgbkc"), ax=ax),
    ),
    "all but a whole turn": ("cyclic-range", lambda ax: ax.pcolormesh(ASPECT, cmap="twilight")),
    "beside a photograph": ("wrong-colorbar", beside_a_photograph),
    "hues": (
        "uneven-map",
        lambda ax: [ax.imshow(BEARING / 360, "hsv", vmin=0, vmax=1), ax.set_title("Hue")],
    ),
    "picked classes": (
        "qualitative-map",
        lambda ax: ax.contourf(PEAK, 4, cmap=colors.ListedColormap(list("rgbkcm"))),
    ),
    "half a class off": (
        "off-center",
        lambda ax: ax.contourf(RIPPLE * 0.9 + 0.1, np.arange(-4, 6) / 5, cmap="RdBu"),
    ),
    "hardly negative": ("off-center", lambda ax: ax.imshow(PEAK - 0.65, "RdBu")),
    "celsius": ("off-center", lambda ax: barred(ax.imshow(9 * PEAK - 15, "RdBu"), label="T (°C)")),
    "a few outliers": ("clipped", lambda ax: barred(ax.scatter(PX, PY, c=PX**9, vmax=450))),
}
FAULTS = {
    "whole metres": ("uneven-map", lambda ax: ax.imshow(DEM, "jet")),
    "rounded field": ("uneven-map", lambda ax: ax.imshow(DEM // 50, "jet")),
    "enlarged cells": ("uneven-map", lambda ax: ax.imshow(np.kron(DEM, np.ones((5, 5))), "jet")),
    "counts": ("uneven-map", lambda ax: ax.hist2d(PX, PY, 30, cmap="jet")),
    "normalised peak": ("uneven-map", lambda ax: ax.contourf(colors.Normalize()(PEAK), cmap="jet")),
    "reversal on nothing": ("uneven-map", lambda ax: ax.imshow(PEAK, "seismic")),
    "beside an empty panel": (
        "uneven-map",
        lambda ax: [ax.imshow(0 * PEAK, "jet", "log"), ax.imshow(PEAK, "jet")],
    ),
    "in an annotation": (
        "uneven-map",
        lambda ax: ax.add_artist(AnnotationBbox(OffsetImage(PEAK, cmap="jet"), (0.5, 0.5))),
    ),
    "on the figure": ("uneven-map", lambda ax: ax.figure.figimage(PEAK, cmap="jet")),
    "not yet scaled": (
        "uneven-map",
        lambda ax: ax.add_collection(
            PatchCollection([plt.Circle((x, 0)) for x in PX[:30]], array=PY[:30], cmap="jet")
        ),
    ),
    "qualitative image": ("qualitative-map", lambda ax: ax.imshow(PEAK, "tab20")),
    "qualitative heights": ("qualitative-map", lambda ax: ax.imshow(DEM, "Paired")),
    "qualitative points": ("qualitative-map", lambda ax: ax.scatter(PX, PY, c=PY, cmap="Set1")),
    "qualitative contours": ("qualitative-map", lambda ax: ax.contourf(PEAK, cmap="Set3")),
    "anomalies": ("off-center", lambda ax: barred(ax.imshow(PEAK - 2, "RdBu"), label="ΔT (°C)")),
    "exponents are no plus": (
        "clipped",
        lambda ax: barred(ax.imshow(1e5 * PEAK, vmax=3e5), format="%.0e"),
    ),
    "bar from 0 to 1": ("wrong-colorbar", lambda ax: loose_bar(ax, {})),
    "bar in another map": ("wrong-colorbar", lambda ax: loose_bar(ax, {}, cmap="magma")),
    "linear bar for a log panel": (
        "wrong-colorbar",
        lambda ax: loose_bar(ax, {"norm": colors.LogNorm(0.5, 6)}, norm=colors.Normalize(0.5, 6)),
    ),
    "bar in its own axes": ("wrong-colorbar", bar_in_own_axes),
    "one bar for a grid": ("wrong-colorbar", one_bar_for_a_grid),
    "anchored bar": (
        "wrong-colorbar",
        lambda ax: loose_bar(ax, {}, {"cax": inset_axes(ax, "5%", "50%")}),
    ),
    "bar of a hidden image": (
        "wrong-colorbar",
        lambda ax: [barred(ax.imshow(PEAK)), ax.imshow(RIPPLE, "magma")],
    ),
    "bar of finished colours": ("wrong-colorbar", lambda ax: barred(ax.imshow(baked(DEM, "bone")))),
    "loose bar for contour lines": (
        "wrong-colorbar",
        lambda ax: [ax.contour(DEM), ax.figure.colorbar(ScalarMappable(), ax=ax)],
    ),
    "key to rainbow lines": ("baked-map", lambda ax: lines_in(ax, "jet", 40)),
    "small counts": ("uneven-map", lambda ax: ax.hist2d(PX[:300], PY[:300], 15, cmap="jet")),
    "qualitative counts": (
        "qualitative-map",
        lambda ax: ax.hexbin(PX[:900], PY[:900], gridsize=15, cmap="tab20"),
    ),
    "contoured fraction": (
        "uneven-map",
        lambda ax: ax.contourf(scipy.ndimage.zoom(PEAK - 2, 5).clip(0, 1), cmap="jet"),
    ),
    "fraction": (
        "uneven-map",
        lambda ax: ax.imshow(scipy.ndimage.zoom(PEAK - 2, 5).clip(0, 1), "jet"),
    ),
    "own rainbow classes": (
        "uneven-map",
        lambda ax: ax.imshow(PEAK, colors.ListedColormap(baked(np.arange(12), "jet"))),
    ),
    "zero in a tinted class": (
        "off-center",
        lambda ax: ax.contourf(RIPPLE + 0.6, np.linspace(-0.5, 1.7, 12), cmap="RdBu"),
    ),
    "measured blocks": (
        "uneven-map",
        lambda ax: ax.imshow(np.kron(DEM[::12, ::15], np.ones((9, 9))), "jet"),
    ),
    "linear real aspects": ("not-cyclic", lambda ax: ax.imshow(ASPECT)),
    "linear noisy stations": (
        "not-cyclic",
        lambda ax: ax.scatter(
            PX, PY, c=(WIND + np.random.default_rng(0).normal(0, 30, 3000)) % 360
        ),
    ),
    "linear 3-D points": ("not-cyclic", lambda ax: other_axes(ax, "3d").scatter(PX, PY, c=WIND)),
    "linear triangles": ("not-cyclic", lambda ax: ax.tripcolor(PX, PY, WIND, shading="gouraud")),
    "real plain means": (
        "wrap-seam",
        lambda ax: ax.hexbin(COLUMNS, ROWS, ASPECT[ROWS, COLUMNS], gridsize=20, **DEGREES),
    ),
    "gridded stations": (
        "wrap-seam",
        lambda ax: ax.imshow(scipy.interpolate.griddata((PX, PY), WIND, (X, Y)), **DEGREES),
    ),
    "faces": ("wrap-seam", lambda ax: other_axes(ax, "3d").plot_surface(X, Y, BEARING, **DEGREES)),
    "copied bar": ("wrong-colorbar", copied_bar),
    "swapped bars": ("wrong-colorbar", lambda ax: swapped_bars(ax, lambda a: {"ax": a})),
    "swapped inset bars": (
        "wrong-colorbar",
        lambda ax: swapped_bars(ax, lambda a: {"cax": a.inset_axes((1, 0, 0.1, 1))}),
    ),
    "swapped appended bars": (
        "wrong-colorbar",
        lambda ax: swapped_bars(
            ax, lambda a: {"cax": make_axes_locatable(a).append_axes("right", "5%")}
        ),
    ),
    "stations on another scale": (
        "wrong-colorbar",
        lambda ax: [barred(ax.pcolormesh(X, Y, PEAK)), ax.scatter(PX, PY, c=PX + 3.5)],
    ),
    "linear stations": ("not-cyclic", lambda ax: ax.scatter(PX, PY, c=WIND)),
    "linear arrows": (
        "not-cyclic",
        lambda ax: ax.quiver(X[::8, ::8], Y[::8, ::8], np.arctan2(Y, X)[::8, ::8]),
    ),
    "linear barbs": (
        "not-cyclic",
        lambda ax: ax.barbs(X[::3, ::3], Y[::3, ::3], BEARING[::3, ::3]),
    ),
    "named directions": (
        "not-cyclic",
        lambda ax: barred(ax.scatter(PX, PY, c=WIND[::-1]), label="Wind direction"),
    ),
    "linear contours": ("not-cyclic", lambda ax: ax.contourf(BEARING)),
    "linear hexagons": ("not-cyclic", lambda ax: ax.hexbin(PX, PY, WIND, gridsize=15)),
    "lattice": (
        "wrap-seam",
        lambda ax: ax.tricontourf(X.ravel(), Y.ravel(), BEARING.ravel(), 12, **DEGREES),
    ),
    "scattered contours": ("wrap-seam", lambda ax: ax.tricontour(PX, PY, WIND, **DEGREES)),
    "coarse hexagons": ("wrap-seam", lambda ax: ax.hexbin(PX, PY, WIND, gridsize=6, **DEGREES)),
    "fine hexagons": ("wrap-seam", lambda ax: ax.hexbin(PX, PY, WIND, gridsize=25, **DEGREES)),
    "clustered stations": ("wrap-seam", lambda ax: ax.tricontourf(*TOWNS, TOWN_WIND, **DEGREES)),
    "lines between clusters": ("wrap-seam", lambda ax: ax.tricontour(*TOWNS, TOWN_WIND, **DEGREES)),
    "fifteen curves": ("baked-map", lambda ax: lines_in(ax, "jet", 15)),
    "a class for each curve": (
        "baked-map",
        lambda ax: lines_in(ax, mpl.colormaps["jet"].resampled(15), 15),
    ),
    "curves with a bar": ("uneven-map", lambda ax: barred(curves(ax))),
    "one panel's bar": ("wrong-colorbar", lambda ax: barred(two_panels(ax)[1])),
    "a bar for each row": ("wrong-colorbar", bar_for_each_row),
    "a norm for arrays only": ("uneven-map", lambda ax: ax.imshow(PEAK, "jet", ForArrays())),
    "one point at a time": ("uneven-map", lambda ax: one_at_a_time(ax, PX[:9], cmap="jet")),
    "shapes beyond their scale": ("clipped", lambda ax: barred(one_at_a_time(ax, [-1, 1, 4, 8]))),
    "a station beyond the scale": (
        "clipped",
        lambda ax: ax.scatter(9, 9, c=50, norm=barred(ax.imshow(PEAK)).norm),
    ),
    "streamlines": (
        "wrap-seam",
        lambda ax: ax.streamplot(
            X[0],
            Y[:, 0],
            1 + 0 * X,
            0.3 * X,
            color=(30 * X + 10 * Y) % 360,
            cmap="twilight",
            norm=cyclic_norm(360),
        ),
    ),
}


def audited(draw):
    """Return the verdicts and codes for a figure, and check that the audit left it as it was."""
    figure, ax = plt.subplots(figsize=(4, 3))
    draw(ax)
    artists = figure.findobj(lambda artist: hasattr(artist, "norm"))

    def state():
        return [(a.norm.vmin, a.norm.vmax, a.stale) for a in artists], plt.get_fignums()

    before = state()
    findings = audit_figure(figure)
    assert state() == before
    return {(f.verdict, f.code) for f in findings if f.code != "color-blind"}


@pytest.mark.parametrize("name", HARMLESS)
def test_harmless_figures_get_no_finding(name):
    assert audited(HARMLESS[name]) == set()


@pytest.mark.parametrize("name", NOTES)
def test_small_matters_are_notes(name):
    code, draw = NOTES[name]
    assert audited(draw) == {("note", code)}


@pytest.mark.parametrize("name", FAULTS)
def test_misleading_figures_are_faulted(name):
    code, draw = FAULTS[name]
    found = audited(draw)
    assert ("fault", code) in found
    assert ("not judged", "not-judged") not in found


@pytest.mark.parametrize(
    ("values", "cmap", "fix"),
    [
        (DEM, "terrain", 'cmap="cet_linear_gow"'),
        (COAST, "terrain", 'cmap="cet_hinged_land_sea", norm=cetmaps.diverging_norm(0, symm'),
        (DEM, "hot", 'cmap="cet_linear_kryw"'),
        (DEM, "hsv", 'cmap="cet_rainbow_'),
        (BEARING, "hsv", 'cmap="cet_cyclic_'),
        (BEARING, "jet", 'cmap="cet_cyclic_mygbm", norm=cetmaps.cyclic_norm(360)'),
        (RIPPLE, "tab20", 'cmap="cet_diverging_bwr", norm=cetmaps.diverging_norm(0)'),
        (DEM, "seismic", 'cmap="cet_diverging_'),
    ],
)
def test_the_suggested_map_suits_the_data_and_keeps_the_family(values, cmap, fix):
    plt.imshow(values, cmap)
    assert fix in audit_figure()[0].message


def test_an_artist_that_cannot_be_read_is_not_judged_and_the_rest_is():
    class Unreadable(LineCollection):
        def get_paths(self):
            raise RuntimeError("no paths today")

    class Failing(colors.Normalize):
        def __call__(self, value, clip=None):
            raise NotImplementedError("no positions")

    ax = plt.gca()
    lines = ax.add_collection(Unreadable([], array=np.arange(30.0)), autolim=False)
    odd, bad = ax.imshow(PEAK, "jet", Failing()), ax.imshow(PEAK[::2], "jet")
    findings = audit_figure()
    assert {(f.artist, f.verdict) for f in findings} == {
        (lines, "not judged"),
        (odd, "not judged"),
        (bad, "fault"),
    }
    assert any("no positions" in finding.message for finding in findings)


def test_a_figure_whose_artists_cannot_be_listed_is_not_judged():
    class Secretive(plt.Circle):
        def get_children(self):
            raise RuntimeError("no children")

    plt.gca().add_patch(Secretive((0, 0)))
    assert [finding.verdict for finding in audit_figure()] == ["not judged"]


def test_a_huge_image_is_judged_by_its_true_extremes():
    values = np.tile(np.linspace(1, 2, 900, dtype="f4"), (900, 1))
    values[5, 5], values[6, 6] = 9, np.nan
    barred(plt.imshow(values, vmax=2))
    (finding,) = audit_figure()
    assert "from 1 to 9" in finding.message


def test_a_finding_can_be_pickled_with_its_artist():
    (finding,) = audit_figure(Figure().subplots().imshow(PEAK, "jet").figure)
    loaded = pickle.loads(pickle.dumps(finding))
    assert (str(loaded), loaded.artist.cmap.name) == (str(finding), "jet")


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    values=arrays(
        float,
        st.tuples(st.integers(2, 7), st.integers(2, 7)),
        elements=st.sampled_from([0, 1, -1, 360, np.nan, np.inf]) | st.floats(-1e6, 1e6, width=32),
    ),
    method=st.sampled_from(["imshow", "pcolormesh", "pcolor", "scatter"]),
    cmap=st.sampled_from(["jet", "RdBu", "twilight", "tab10", "cet_hinged_land_sea", "gray"]),
    norm=st.sampled_from(["linear", "log", "symlog", "asinh"]),
)
def test_any_values_are_judged(values, method, cmap, norm):
    ax = Figure().subplots()
    if method == "scatter":
        ax.scatter(*np.indices(values.shape), c=values, cmap=cmap, norm=norm)
    else:
        getattr(ax, method)(values, cmap=cmap, norm=norm)
    assert [f.message for f in audit_figure(ax.figure) if f.verdict == "not judged"] == []
