"""Whole figures against baseline_images/. Text is hidden: it differs between matplotlibs."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy
import support
import xarray as xr
from matplotlib.cbook import get_sample_data
from matplotlib.testing.compare import compare_images
from matplotlib.text import Text
from support import ROOT, jacksboro

from cetmaps import audit, cyclic_norm, diverging_norm, equalized_norm, plot
from cetmaps.plot._demo import _interferogram, demo

DEM = jacksboro()[100:300, 50:300]
Y, X = np.mgrid[-1:1:200j, -1.25:1.25:250j]
WAVE = (X + 0.5 + 1j * Y) * (X - 0.5 - 1j * Y) * np.exp(-(X**2) - Y**2 + 9j * Y)


def bare(figure):
    figure.set_layout_engine("none")
    for ax in figure.axes:
        if ax.get_legend():
            ax.get_legend().remove()
    figure.draw_without_rendering()
    for text in figure.findobj(Text):
        text.set_alpha(0)
    return figure


def pixels(figure, left, bottom, width, height):
    """Return a position for axes, a hair small: matplotlib 3.10 rounds an image's size up."""
    box = np.add([left, bottom, width, height], [1e-6, 1e-6, -2e-6, -2e-6])
    return box / np.tile(figure.bbox.size, 2)


def with_bar(draw, **options):
    """Draw one cell to a pixel, where no version of matplotlib resamples."""
    figure = plt.figure(figsize=(3.2, 2.2))
    ax = figure.add_axes(pixels(figure, 10, 10, 250, 200))
    figure.colorbar(draw(ax), figure.add_axes(pixels(figure, 275, 10, 20, 200)), **options)
    return bare(figure)


def panels(*draws, **options):
    figure, axes = plt.subplots(
        1, len(draws), figsize=(3 * len(draws), 3), squeeze=False, **options
    )
    for draw, ax in zip(draws, axes.flat, strict=True):
        draw(ax)
    return bare(figure)


def unscaled(figure, *sizes):
    """Put the first axes side by side at their images' own sizes, as `with_bar` does."""
    width, height = sum(w + 20 for w, _ in sizes), max(h for _, h in sizes) + 60
    width, height = np.ceil(np.divide([width, height], 25)) * 25  # exact as a float of inches
    figure.set_size_inches(width / 100, height / 100)
    boxes, left = [], 10
    for w, h in sizes:
        boxes.append((left, 50, w, h))
        left += w + 20
    bars = [(x, 15, w, 20) for x, _, w, _ in boxes]
    for ax, box in zip(figure.axes, boxes + bars, strict=False):
        ax.set(aspect="auto", box_aspect=None, position=pixels(figure, *box))
    return figure


def finished(z, **options):
    """Draw the accessor's figure, one cell to a pixel."""
    lat, lon = (np.arange(n) / 1200 for n in z.shape)
    figure = plt.figure()
    grid = xr.DataArray(z, {"lat": 36 - lat, "lon": lon})
    grid.cet.relief(ax=figure.add_subplot(), colorbar=False, **options)
    figure.colorbar(figure.axes[0].images[0], figure.add_subplot(), orientation="horizontal")
    return unscaled(bare(figure), z.shape[::-1])


def coast():
    z = get_sample_data("topobathy.npz")["topo"][::-1]
    return finished(scipy.ndimage.zoom(z, 3, order=1))


def interferogram():
    phase, coherence = _interferogram(jacksboro().astype(float))
    options = {"norm": cyclic_norm(start=-np.pi), "coherence": coherence, "toward": "terrain"}
    return finished(jacksboro(), drape=phase, **options)


def located(values, name, **attrs):
    lat, lon = (np.arange(n) / 1200 for n in values.shape[-2:])
    coords = {"lat": 36 - lat, "lon": lon}
    return xr.DataArray(values, coords, ["band", *coords][-values.ndim :], name, attrs)


def automatic(values, name, **attrs):
    return with_key(located(values, name, **attrs))


def with_key(grid, **options):
    """Draw `plot.auto`'s figure, one cell to a pixel, with its colorbar, wheel or triangle."""
    figure = plt.figure(figsize=(4, 2.25))
    ax, side = figure.add_axes((0.1, 0.1, 0.6, 0.8)), pixels(figure, 300, 10, 20, 200)
    image = plot.auto(grid, ax=ax, **options)
    for part, box in zip(ax.child_axes, [pixels(figure, 300, 60, 90, 90)], strict=False):
        part.set(axes_locator=None, position=box)
    if image.colorbar:
        image.colorbar.ax.set(axes_locator=None, box_aspect=None, position=side)
    ax.set(aspect="auto", position=pixels(figure, 10, 10, 250, 200))
    for text in list(ax.texts):  # the labels of contours
        text.set_visible(False)
    return bare(figure)


def compared(before, after):
    figure = plt.figure()
    plot.compare(before, after, ax=figure.subplots(1, 3), colorbar=False)
    for image in [ax.images[0] for ax in figure.axes]:
        figure.colorbar(image, figure.add_axes((0, 0, 1, 1)), orientation="horizontal")
    return unscaled(bare(figure), *[DEM.shape[::-1]] * 3)


def section():
    ground = scipy.ndimage.gaussian_filter(DEM[100].astype(float), 3)
    altitude = ground + np.linspace(0, 1, 40)[:, None] * (3000 - ground)
    coords = {"x": np.arange(250.0), "altitude": (("level", "x"), altitude)}
    theta = xr.DataArray(altitude / 300 + np.sin(coords["x"] / 20), coords, ("level", "x"))
    return with_key(theta, y="altitude", contourf=True)


def coastlines():
    support.coastlines()
    lat, lon = np.linspace(60, 20, 200), np.linspace(-20, 45, 250)
    return with_key(xr.DataArray(X + 9, {"lat": lat, "lon": lon}), coastlines=True)


SHORE = scipy.ndimage.zoom(get_sample_data("topobathy.npz")["topo"][::-1], 2.5, order=1)
NORTH, EAST = np.gradient(scipy.ndimage.gaussian_filter(DEM.astype(float), 2))
SMOOTH = scipy.ndimage.gaussian_filter(DEM.astype(float), 9)
KINDS = {
    "height": lambda: automatic(DEM, "elevation", units="m"),
    "height_and_sea": lambda: automatic(SHORE[:200, :250], "elevation", units="m"),
    "magnitude": lambda: automatic(np.hypot(NORTH, EAST), "gradient"),
    "anomaly": lambda: automatic(scipy.ndimage.gaussian_laplace(DEM.astype(float), 3), "curvature"),
    "angle": lambda: automatic(np.degrees(np.arctan2(-EAST, NORTH)) % 360, "aspect"),
    "steps": lambda: automatic(DEM // 150, "zone"),
    "classes": lambda: with_key(located(DEM // 150, "zone"), kind="classes"),
    "sea_floor": lambda: automatic(8.0 * DEM - 9000, "elevation", units="m"),
    "dry_wet": lambda: automatic(WAVE.real, "rainfall anomaly"),
    "contours": lambda: with_key(located(SMOOTH, "pressure"), contourf=True, contour=True),
    "sectors": lambda: with_key(located(np.angle(WAVE), "phase"), contourf=True, levels=8),
    "stipple": lambda: with_key(located(WAVE.real, "trend"), stipple=abs(WAVE.real) > 0.2),
    "fading": lambda: with_key(located(SMOOTH, "pressure"), coherence=np.exp(-2 * X**2)),
    "flood": lambda: with_key(located(np.where(DEM < 450, 450 - DEM, np.nan), "flood"), relief=DEM),
    "section": section,
    "coastlines": coastlines,
    "compare": lambda: compared(*(located(z, "elevation") for z in (DEM, DEM + 99 * WAVE.real))),
    "bands": lambda: automatic(np.array([DEM, NORTH, EAST]), "scene"),
}


def bar(values, cmap, norm, **options):
    """Draw a picture and its bar, with the long ticks that mark round values."""
    figure = with_bar(lambda ax: ax.imshow(values, cmap, norm), **options)
    figure.axes[1].tick_params(length=12, width=2)
    return figure


BARS = {
    "levels": lambda: bar(WAVE.real + 0.1, "cet_D1", diverging_norm(0, levels=8)),
    "uneven_levels": lambda: bar(
        WAVE.real, "cet_D1", diverging_norm(0, levels=[-0.3, -0.05, 0.05, 0.1, 0.2]), extend="both"
    ),
    "log": lambda: bar(np.exp(6 * WAVE.real), "cet_D1", diverging_norm(1, scale="log")),
    "asinh": lambda: bar(np.sinh(18 * WAVE.real), "cet_D1", diverging_norm(0, scale="asinh")),
    "equalized": lambda: bar(DEM, "cet_linear_bmy", equalized_norm()),
    "equalized_levels": lambda: bar(DEM, "cet_D1", equalized_norm(reference=500, levels=6)),
    "sectors": lambda: bar(np.angle(WAVE, deg=True), "cet_C2", cyclic_norm(360, levels=8)),
}


def relief(**options):
    return with_bar(lambda ax: plot.relief(DEM, ax=ax, **options))


FIGURES = {
    "relief": relief,
    "diverging": lambda: with_bar(
        lambda ax: ax.imshow(WAVE.real + 0.1, "cet_D1", diverging_norm(0, symmetric=False))
    ),
    "cyclic": lambda: with_bar(lambda ax: plot.cyclic(WAVE, norm=cyclic_norm(start=-np.pi), ax=ax)),
    "mountains": lambda: finished(jacksboro(), cmap="cet_linear_gow"),
    "coast": coast,
    "interferogram": interferogram,
    **{f"bar_{name}": draw for name, draw in BARS.items()},
    **{f"auto_{name}": draw for name, draw in KINDS.items()},
    "radial_wheel": lambda: panels(
        lambda ax: plot.color_wheel(radial=(0, 1), label="coherence", toward="terrain", ax=ax)
    ),
    "ternary": lambda: panels(
        lambda ax: plot.ternary(
            *(
                np.exp(-3 * abs(X + 1j * Y - c) ** 4)
                for c in 0.4j * np.exp(2j * np.pi * np.arange(3) / 3)
            ),
            ax=ax,
        ),
        lambda ax: plot.ternary_legend(ax=ax),
    ),
    "color_wheels": lambda: panels(
        lambda ax: plot.color_wheel(ax=ax),
        lambda ax: plot.color_wheel(norm=cyclic_norm(np.pi, shift=0.25), amplitude=True, ax=ax),
        lambda ax: plot.color_wheel(
            "cet_C1", convention="compass", amplitude=True, toward="white", ax=ax
        ),
    ),
    "test_image": lambda: unscaled(
        panels(
            lambda ax: plot.test_image("cet_L4", ax=ax), lambda ax: plot.test_image("cet_C2", ax=ax)
        ),
        (512, 256),
        (512, 512),
    ),
    "lab_path": lambda: panels(
        lambda ax: plot.lab_path("cet_R2", ax=ax),
        lambda ax: plot.lab_path("jet", space="rgb", ax=ax),
        subplot_kw={"projection": "3d"},
    ),
    "gamut_slice": lambda: unscaled(
        panels(
            lambda ax: plot.gamut_slice(70, "cet_I1", ax=ax), lambda ax: plot.gamut_slice(30, ax=ax)
        ),
        (461, 461),
        (461, 461),
    ),
    "swatches": lambda: bare(plot.swatches("tritanopic").figure),
    "equalization": lambda: bare(plot.equalization("hot")),
    "audit": lambda: bare(audit("jet").plot()),
    "demo": lambda: unscaled(bare(demo()), (403, 344), (510, 546), (403, 344)),
}


@pytest.mark.mpl_image_compare
@pytest.mark.parametrize("name", FIGURES)
def test_figure(name):
    return FIGURES[name]()


@pytest.mark.parametrize(
    "change", [{"cmap": "cet_linear_gow"}, {"azimuth": 45}], ids=["nearest map", "mirrored light"]
)
def test_the_comparison_notices(change, tmp_path, pytestconfig):
    baseline = ROOT / "baseline_images/test_figure_relief.png"
    tolerance = float(pytestconfig.getini("mpl-default-tolerance"))
    relief(**change).savefig(tmp_path / "changed.png")
    assert compare_images(baseline, tmp_path / "changed.png", tolerance) is not None
