"""The manual's line for each further library gives the colours of a norm."""

import re

import numpy as np
import pytest
from matplotlib.colors import to_rgba_array
from support import ROOT, levels_apart

import cetmaps

MANUAL = (ROOT / "docs" / "bokeh-and-holoviews.md").read_text("utf-8")
LINES = dict(re.findall(r"^\| (\w+) \| `(.*)` \|$", MANUAL, re.MULTILINE))
BAKING = re.search(r"^baked = .*\n.*", MANUAL, re.MULTILINE)[0]
Z = np.array([[-2.0, -1.5, -0.3, -0.01], [0.01, 0.7, 4.5, 8.0]])
NORMS = {
    "two slopes": cetmaps.diverging_norm(0, symmetric=False).fit(Z),
    "classes": cetmaps.diverging_norm(0, levels=[-2, -1, 0, 0.5, 8]),
}


@pytest.fixture(params=NORMS)
def check(request):
    """Return what runs a library's line, and checks the colours that `read` finds."""
    colors = cetmaps.auto_colors(Z, norm=NORMS[request.param])
    names = {"cetmaps": cetmaps, "colors": colors, "z": Z}
    exec(BAKING, names)

    def check(library, read, **more):
        result = eval(LINES[library], names | more)
        expected = colors.cmap(colors.norm(Z.ravel()))
        assert levels_apart(np.asarray(read(result))[:, :3], expected[:, :3]) <= 3

    return check


def blended(colors, places, limits):
    """Return the colours of Z on a scale that blends between its stops, as those of the web do."""
    shares = (Z.ravel() - limits[0]) / (limits[1] - limits[0])
    return np.transpose([np.interp(shares, places, channel) for channel in to_rgba_array(colors).T])


def test_plotly(check):
    import plotly.express as px

    def read(figure):
        axis = figure.layout.coloraxis
        places, colors = zip(*axis.colorscale, strict=True)
        return blended(colors, places, (axis.cmin, axis.cmax))

    check("Plotly", read, px=px)


def test_altair(check):
    import altair as alt

    def read(scale):
        colors = scale.to_dict()["range"]
        return blended(colors, np.linspace(0, 1, len(colors)), scale.domain)

    check("Altair", read, alt=alt)


def test_pyvista(check):
    pv = pytest.importorskip("pyvista")
    mesh = pv.ImageData(dimensions=(4, 2, 1))
    mesh["z"] = Z.ravel()

    def read(actor):
        return np.array([actor.mapper.lookup_table.map_value(value) for value in Z.ravel()])

    check("PyVista", read, mesh=mesh, plotter=pv.Plotter(off_screen=True))


def test_napari(check):
    def read(layer):
        return layer.colormap.map(np.interp(Z.ravel(), layer.contrast_limits, (0, 1)))

    check("napari", read, viewer=pytest.importorskip("napari.components").ViewerModel())
