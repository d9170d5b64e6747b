import re

import gallery
import matplotlib.pyplot as plt
import numpy as np
import pytest
from gallery import BUMPS, DEM, FIELD, PHASE, call, show
from matplotlib.colors import BoundaryNorm

import cetmaps
from cetmaps import audit_drape, audit_figure, cyclic_norm, diverging_norm, plot

GOOD, BAD = gallery.GOOD | gallery.LATER_GOOD, gallery.BAD | gallery.LATER_BAD
TURNS = np.exp(1j * np.radians(gallery.HEADING))
# Where a fix is said in words, this is what they say.
MENDED = {
    "centred twice": call(gallery.sns.heatmap, BUMPS, cmap="cet_D1", norm=diverging_norm(0)),
    "dropped levels": call(FIELD.plot, cmap="cet_D1", norm=diverging_norm(0, levels=gallery.EDGES)),
    "few colours": show(
        "contourf", DEM, levels=range(350, 951, 50), norm=BoundaryNorm(range(350, 951, 50), 256)
    ),
    "many kinds": call(gallery.AREAS.plot, "kind", cmap="tab20", vmin=0, vmax=19),
    "geopandas limits": call(
        gallery.AREAS.plot, "change", vmin=0, vmax=5, legend=True, legend_kwds={"extend": "both"}
    ),
    "robust heatmap": call(
        gallery.sns.heatmap, gallery.CELLS, robust=True, cbar_kws={"extend": "both"}
    ),
    "one bar": gallery.panels(1, 3, one_bar=True, vmin=-9, vmax=18),
    "unwrapped": show("imshow", gallery.X * 200, cmap="twilight", norm=cyclic_norm(360)),
    "hsv heights": show("imshow", DEM, cmap="cet_cyclic_rygcbmr", vmin=300, vmax=1000),
    **dict.fromkeys(
        ["triangles", "binned"],
        show(
            "hexbin",
            gallery.PX,
            gallery.PY,
            np.arange(3000),
            gridsize=20,
            reduce_C_function=lambda i: np.angle(TURNS[np.int_(i)].mean()),
            **gallery.RADIANS,
        ),
    ),
    **dict.fromkeys(["zoomed", "coarsened", "smoothed wind"], call(plot.cyclic, PHASE)),
    "wind contours": call(plot.auto, gallery.WIND, kind="angle", contourf=True),
    **dict.fromkeys(
        ["baked jet", "baked bytes"], show("imshow", DEM, cmap="cet_rainbow_bgyr_10_90")
    ),
    **dict.fromkeys(
        ["washed", "veiled", "washed contours"], call(plot.relief, DEM, drape=DEM, tone="bright")
    ),
}


def faults():
    return [finding for finding in audit_figure() if finding.fault]


@pytest.mark.parametrize("name", GOOD)
def test_good_figures_pass(name):
    GOOD[name]()
    assert [finding for finding in audit_figure() if finding.verdict != "note"] == []


@pytest.mark.parametrize("name", BAD)
def test_bad_figures_are_caught_and_their_fix_works(name):
    code, draw = BAD[name]
    draw()
    (message,) = {finding.message for finding in faults() if finding.code == code}
    plt.close("all")
    if name in MENDED:
        MENDED[name]()
    else:
        draw(**eval(f"dict({re.split('Fix[^:]*: ', message)[1]})", {"cetmaps": cetmaps, "np": np}))
    assert code not in [finding.code for finding in faults()]


def test_sides_that_some_cannot_tell_apart_are_a_note():
    image = plt.imshow(BUMPS, "cet_diverging_gwr", diverging_norm(0))
    (note,) = audit_figure()
    assert (note.code, note.fault, "deuteranopia" in note.message) == ("color-blind", False, True)
    image.set_cmap(note.message.split('"')[1])
    assert audit_figure() == []


def test_a_large_relief_is_judged_by_all_its_values():
    z = np.zeros((1100, 1100), "f4") + np.linspace(0, 1, 1100, dtype="f4")
    z[7, 7] = 2
    plt.colorbar(plot.relief(z, vmin=0, vmax=1))
    assert [finding.code for finding in faults()] == ["clipped"]


def test_the_papers_worst_drape():
    y, x = np.mgrid[:256, :256]
    z, across = np.sin((x + y) / 10), np.sin((x - y) / 10)
    assert [f.code for f in audit_drape(z, across, "cet_diverging_bwr")] == ["competing-drape"]
    assert audit_drape(z, across, "cet_isoluminant_cgo") == []
    assert audit_drape(z, z, "cet_diverging_bwr") == []
    assert audit_drape(z, np.sin((x - y) / 1.5), "cet_diverging_bwr") == []
    frequency, amplitude = plot.spectra(z, across)[2].get_data()
    assert frequency[amplitude.argmax()] == pytest.approx(2**0.5 / 10 / (2 * np.pi), rel=0.15)
    assert (plt.gca().get_xscale(), plt.gca().get_yscale()) == ("log", "log")
