"""Each picture from Bokeh and HoloViews, in Chromium, against the same from matplotlib."""

import holoviews as hv
import hvplot.xarray  # noqa: F401
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from bokeh.plotting import figure
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import BoundaryNorm, LogNorm
from support import jacksboro, rendered_at, table

from cetmaps import bokeh, cm, cyclic_norm, diverging_norm, holoviews as ops, plot

hv.extension("bokeh", "matplotlib")
Z = jacksboro()[100:120, 100:130].astype(float)
Z[3, 4] = np.nan
GRID = xr.DataArray(Z, {"y": 19.5 - np.arange(20), "x": 0.5 + np.arange(30)}, name="z")
X, Y = (c.ravel() for c in np.meshgrid(GRID.x, GRID.y))
ANGLE, FADE = (GRID - 650) / 9, (GRID.x / 30 + 0 * GRID.y).T
LAYERS = hv.Image(
    xr.Dataset({"z": GRID, "angle": ANGLE, "fade": FADE}), ["x", "y"], ["z", "angle", "fade"]
)
TURNED = cyclic_norm(np.pi, shift=0.25, start=-1)
CELL = 8


def canvas():
    return figure(x_range=(0, 30), y_range=(0, 20))


def image(**options):
    (f := canvas()).image([Z[::-1]], x=0, y=0, dw=30, dh=20, **options)
    return f


def drawn(draw):
    draw(f := canvas())
    return f


def mapped(cmap, norm):
    """Return the ways to draw Z, and how far apart two entries of its map may be."""
    style = ops.opts(cmap, norm(), data=Z)
    return {
        "matplotlib": lambda: plt.imshow(Z, cmap, norm(), extent=(0, 30, 0, 20)),
        "bokeh": lambda: image(color_mapper=bokeh.color_mapper(cmap, norm(), data=Z)),
        "holoviews": lambda: (
            hv.Image(GRID, ["x", "y"])
            .opts(**style, backend="bokeh")
            .opts(**style, backend="matplotlib")
        ),
        "hvplot": lambda: hv.render(GRID.hvplot.image(**style), "bokeh"),
        "step": np.abs(np.diff(table(cmap), axis=0)).max() * 255,
    }


def points():
    style = ops.opts("cet_C2", TURNED, color="angle")
    element = hv.Points((X, Y, ANGLE.data.ravel()), vdims="angle").opts(
        **style, size=6, backend="bokeh"
    )
    return hv.render(element.opts(xlim=(0, 30), ylim=(0, 20), backend="bokeh"), "bokeh")


PICTURES = {
    "name": mapped(cm.L4, lambda: None)
    | {
        "bokeh": lambda: image(color_mapper=bokeh.color_mapper("cet_L4")),
        "holoviews": lambda: (
            hv.Image(GRID, ["x", "y"])
            .opts(cmap="cet_linear_kry", backend="bokeh")
            .opts(cmap="cet_linear_kry", backend="matplotlib")
        ),
    },
    "off zero": mapped(cm.D1, lambda: diverging_norm(700)),
    "two slopes": mapped(cm.D1, lambda: diverging_norm(800, symmetric=False)),
    "log": mapped(cm.L8, LogNorm),
    "classes": mapped(cm.L8, lambda: BoundaryNorm([400, 603, 700, 1000], 256)),
    "cyclic": {
        "matplotlib": lambda: plot.cyclic(ANGLE, norm=TURNED, coherence=FADE),
        "bokeh": lambda: drawn(lambda f: bokeh.cyclic_image(f, ANGLE, norm=TURNED, coherence=FADE)),
        "holoviews": lambda: ops.cyclic(
            LAYERS.clone(vdims=["angle", "fade"]), norm=TURNED, coherence="fade"
        ),
    },
    "cyclic glyphs": {
        "matplotlib": lambda: plot.cyclic(ANGLE, norm=TURNED),
        "bokeh": lambda: drawn(
            lambda f: f.scatter(
                "x",
                "y",
                size=6,
                color=bokeh.cyclic_cmap("a", norm=TURNED),
                source={"x": X, "y": Y, "a": ANGLE.data.ravel()},
            )
        ),
        "hvplot": points,
        "step": np.abs(np.diff(table(cm.C2), axis=0)).max() * 255,
    },
    "relief": {
        "matplotlib": lambda: plot.relief(GRID),
        "bokeh": lambda: drawn(lambda f: bokeh.relief(f, GRID[::-1].T)),
        "holoviews": lambda: ops.relief(hv.Image(GRID, ["x", "y"])),
    },
    "drape": {
        "matplotlib": lambda: plot.relief(
            GRID, "cet_C2", TURNED, drape=ANGLE, amplitude=FADE, ambient=0.3
        ),
        "bokeh": lambda: drawn(
            lambda f: bokeh.relief(
                f, Z, "cet_C2", TURNED, drape=ANGLE.data, amplitude=FADE.data, ambient=0.3
            )
        ),
        "holoviews": lambda: ops.relief(
            LAYERS, cmap="cet_C2", norm=TURNED, drape="angle", amplitude="fade", ambient=0.3
        ),
    },
    "ternary": {
        "matplotlib": lambda: plot.ternary(GRID, ANGLE, FADE, clip=2),
        "holoviews": lambda: ops.ternary(LAYERS, clip=2),
    },
}
IN_BROWSER = [
    (name, host)
    for name, ways in PICTURES.items()
    for host in ways
    if host not in ("matplotlib", "step")
]


def assert_as_matplotlib(name, pixels):
    plt.figure()
    expected = rendered_at(PICTURES[name]["matplotlib"]().axes, np.c_[X, Y])
    # One entry where the host does the mapping, and a level of rounding.
    assert np.abs(pixels.astype(int) - expected).max() <= np.ceil(PICTURES[name].get("step", 0)) + 1


@pytest.fixture(scope="module")
def frames(screenshot):
    figures = [PICTURES[name][host]() for name, host in IN_BROWSER]
    figures = [hv.render(f, "bokeh") if isinstance(f, hv.Element) else f for f in figures]
    return dict(zip(IN_BROWSER, screenshot(figures, 30 * CELL, 20 * CELL), strict=True))


@pytest.mark.parametrize(("name", "host"), IN_BROWSER)
def test_in_chromium(frames, name, host):
    assert_as_matplotlib(
        name, frames[name, host][CELL // 2 :: CELL, CELL // 2 :: CELL].reshape(-1, 3)
    )


@pytest.mark.parametrize("name", [name for name, ways in PICTURES.items() if "holoviews" in ways])
def test_holoviews_on_matplotlib(name):
    drawing = hv.render(PICTURES[name]["holoviews"](), "matplotlib")
    FigureCanvasAgg(drawing)
    assert_as_matplotlib(name, rendered_at(drawing.axes[0], np.c_[X, Y]))


def test_cells_have_their_true_shape_in_chromium(screenshot):
    grid = xr.DataArray(Z[5:], {"lat": 60.7 - np.arange(15) / 10, "lon": np.arange(30) / 10})
    bokeh.relief(f := figure(), grid)
    inked = (screenshot([f], 400, 300)[0] < 250).any(axis=2)[3:-3, 3:-3]
    assert inked.any(axis=0).sum() / inked.any(axis=1).sum() == pytest.approx(1, abs=0.02)
