import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from made_figures import made, score
from matplotlib.cbook import get_sample_data
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, LogNorm, Normalize
from PIL import Image, ImageCms
from skimage import data as photographs
from support import jacksboro, levels_apart, screen

from cetmaps import audit, audit_image, cyclic_norm, diverging_norm, plot, recover, recover_all

DEM = jacksboro()[:240:4, :320:4].astype(float)
DEM = (DEM - DEM.min()) / np.ptp(DEM)
BOX = (40, 40, 360, 280)


def figure(z=DEM, cmap="jet", norm=None, bar=True, marks=False, draw=plt.imshow, **options):
    """Draw each cell as 4 × 4 pixels in BOX."""
    plt.figure(figsize=(4.8, 3.2)).add_axes([40 / 480, 40 / 320, 320 / 480, 240 / 320])
    image = draw(z, cmap, norm, aspect="auto", interpolation="nearest", **options)
    if bar:
        plt.colorbar(image, plt.gcf().add_axes([0.82, 0.125, 0.04, 0.75] if bar is True else bar))
    if marks:
        image.axes.text(10, 30, "Fault zone", size=16)
        image.axes.plot([5, 70], [5, 50], color="black", scalex=False, scaley=False)
    return screen(plt.gcf())


def cells(found, array="values"):
    return getattr(found, array)[42:280:4, 42:360:4]


def test_seeded_figures():
    figures = [made(seed) for seed in range(12)]
    found, kept, within, miss = np.transpose([score(f, recover(f.image)) for f in figures])
    assert found.all()
    assert min(kept.mean(), within.mean()) > 0.9
    assert np.median(miss) < 0.005


@pytest.mark.parametrize(
    "norm",
    [
        Normalize(5, 9),
        LogNorm(1, 1e3),
        diverging_norm(0, vmin=-1, vmax=4, symmetric=False),
        diverging_norm(1, 9, scale="log"),
    ],
)
def test_values_through_a_norm(norm):
    z = norm.inverse(DEM)
    found = recover(figure(z, "viridis", norm), norm=norm)
    assert cells(found).count() > 0.99 * z.size
    assert (np.abs(cells(found) - z) <= cells(found, "error")).mean() > 0.95
    assert np.ma.median(np.abs(norm(cells(found)) - DEM)) < 0.01


def test_what_is_found():
    found = recover(figure(), vmin=30, vmax=10)
    assert (found.name, found.levels, found.values.shape) == ("jet", None, (320, 480))
    assert np.abs(np.subtract(found.regions, [BOX])).max() <= 2
    assert np.abs(np.subtract(found.colorbar, (394, 40, 413, 280))).max() <= 2
    assert np.ma.median(np.abs(cells(found) - (30 - 20 * DEM))) < 0.05
    assert "jet" in repr(found)
    assert len(found.plot().axes) == 5


def test_bands():
    edges = [0, 0.1, 0.3, 0.4, 0.8, 1.001]
    found = recover(figure(norm=BoundaryNorm(edges, 256)), norm=BoundaryNorm(edges, 256))
    band = np.digitize(DEM, edges) - 1
    assert found.levels.tolist() == edges
    assert np.abs(cells(found) - np.convolve(edges, [0.5, 0.5], "valid")[band]).max() < 1e-9
    assert np.abs(cells(found, "error") - np.diff(edges)[band] / 2).max() < 1e-9


def test_flat_spots_are_doubted_and_shared_colours_masked():
    flat = LinearSegmentedColormap.from_list(
        "", [(0, "navy"), (0.3, "teal"), (0.45, "teal"), (1, "gold")]
    )
    error = cells(recover(figure(cmap=flat)), "error")
    assert error[np.abs(DEM - 0.38) < 0.05].min() > 0.07 > 2 * error[DEM > 0.6].mean()
    twice = LinearSegmentedColormap.from_list("", ["navy", "red", "navy", "gold"])
    with pytest.warns(UserWarning, match=r"7\d% of the panel at \(40, 40, .* is masked"):
        values = cells(recover(figure(cmap=twice)))
    assert values[np.abs(DEM - 0.17) < 0.1].count() == 0 < values[DEM > 0.8].count()


def test_white_as_a_value_and_as_a_hole():
    z = np.where(np.abs(DEM - 0.5) < 0.03, 0.5, DEM)
    z[:12, :12] = np.nan
    values = cells(recover(figure(z, "bwr", Normalize(0, 1))))
    assert values[:12, :12].count() == 0
    assert values[z == 0.5].count() > 0.7 * (z == 0.5).sum()


@pytest.mark.parametrize("cmap", ["jet", "hot", "gray"])
def test_ink_is_masked(cmap):
    plain, marked = figure(cmap=cmap), figure(cmap=cmap, marks=True)
    ink = np.abs(plain.astype(int) - marked).max(axis=2) > 90
    assert recover(marked).values[ink].count() < 0.15 * ink.sum()


@pytest.mark.parametrize("tone", ["deep", "bright"])
def test_relief_shading_is_undone(tone):
    found = recover(figure(cmap="cet_isoluminant_cgo", draw=plot.relief, tone=tone, ambient=0.3))
    assert cells(found).count() > 0.8 * DEM.size
    assert np.ma.median(np.abs(cells(found) - DEM)) < 0.01
    assert (np.abs(cells(found) - DEM) <= cells(found, "error")).mean() > 0.85
    assert np.ptp(found.recolor(["white", "white"])[50:270, 50:350, 0]) > 0.2


@pytest.mark.parametrize("cmap", ["jet", "viridis", "RdBu", "cet_linear_kry", "turbo", "YlGnBu"])
def test_with_no_bar_the_map_is_named(cmap):
    with pytest.warns(UserWarning, match="direction and range are unknown"):
        found = recover(figure(cmap=cmap, bar=False))
    assert (found.name, found.colorbar) == (cmap, None)


def test_a_bar_on_the_picture():
    found = recover(figure(cmap="viridis_r", bar=[0.6, 0.25, 0.04, 0.5]))
    assert found.name == "viridis_r"
    assert np.abs(np.subtract(found.colorbar, (288, 80, 307, 240))).max() <= 3


def test_each_step_can_be_overridden():
    picture = figure(cmap="gray")
    for options in (
        {"cmap": "gray"},
        {"colorbar": (394, 40, 413, 280)},
        {"cmap": "gray", "colorbar": False, "region": BOX},
    ):
        assert np.ma.median(np.abs(cells(recover(picture, **options)) - DEM)) < 0.005
    assert recover(picture, region=(50, 50, 90, 90)).values.count() <= 1600
    phase = recover(figure(DEM * 6, "cet_C2", cyclic_norm()), norm=cyclic_norm())
    assert np.ma.median(np.abs(cells(phase) - 6 * DEM)) < 0.02


def test_panels_with_their_own_bars():
    figure, axes = plt.subplots(1, 2, figsize=(8, 3), layout="constrained")
    for ax, cmap in zip(axes, ["jet", "viridis"], strict=True):
        figure.colorbar(ax.imshow(DEM, cmap))
    with pytest.warns(UserWarning, match="several colorbars"):
        assert len(recover(screen(figure)).regions) == 1
    assert [len(recover(screen(figure), name).regions) for name in ("jet", "viridis")] == [1, 1]
    findings = audit_image(screen(figure))
    assert {finding.code for finding in findings} == {"flat-spot", "false-feature"}
    assert not any(finding.where[:, 400:].any() for finding in findings)


def test_recolouring_gives_the_figure_as_if_it_were_drawn_so():
    old, new = (figure(cmap=cmap, marks=True) for cmap in ("jet", "cet_linear_bgyw"))
    found = recover(old)
    off = np.abs(found.recolor("cet_linear_bgyw", bytes=True)[..., :3].astype(int) - new).max(
        axis=2
    )
    assert (off > 12).mean() < 0.003
    assert off[(old == new).all(axis=2)].mean() < 0.05
    again = recover(found.recolor())
    assert (audit(again.name).kind, audit(again.name).ok) == ("rainbow", True)


def test_where_the_faults_lie():
    flat, edges = audit_image(figure())
    assert (flat.code, edges.code) == ("flat-spot", "false-feature")
    assert (flat.where[42:280:4, 42:360:4] == (np.abs(DEM - 0.5) < 0.118)).mean() > 0.97
    assert "% of the field" in flat.message
    assert audit_image(figure(cmap="viridis")) == []
    assert [f.code for f in audit_image(figure(norm=BoundaryNorm(np.linspace(0, 1, 10), 256)))] == [
        "uneven-map"
    ]


def chart(draw):
    plt.figure()
    draw()
    return screen(plt.gcf())


def text():
    for row in range(30):
        plt.figtext(0.05, row / 31, "Colour maps can hide features, or invent them. " * 2, size=9)


NO_MAPS = {
    "portrait": lambda: get_sample_data("grace_hopper.jpg", asfileobj=False),
    **{name: getattr(photographs, name) for name in ("astronaut", "coffee", "chelsea", "rocket")},
    "grey": lambda: Image.fromarray(photographs.camera()),
    "lines": lambda: chart(lambda: plt.plot(DEM[:, ::9], linewidth=3)),
    "bars": lambda: chart(
        lambda: [plt.bar(range(9), 1 + DEM[i, :9], 0.5, bottom=1.5 * i) for i in range(7)]
    ),
    "text": lambda: chart(text),
}


@pytest.mark.parametrize("name", NO_MAPS)
def test_pictures_with_no_map(name):
    picture = NO_MAPS[name]()
    assert not any(finding.fault for finding in audit_image(picture))
    assert recover_all(picture) == []
    with pytest.raises(ValueError, match="no colour map was found"):
        recover(picture)


def test_pictures_as_people_save_them(tmp_path):
    picture = Image.fromarray(rgb := figure())
    (exif := Image.Exif())[0x0112] = 3
    picture.rotate(180).save(turned := io.BytesIO(), "png", exif=exif)
    picture.save(
        tmp_path / "a.png",
        icc_profile=ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes(),
    )
    clear = np.dstack([rgb, 255 * (rgb < 255).any(axis=2)]).astype("u1")
    for source in (
        turned,
        tmp_path / "a.png",
        rgb / 255,
        rgb.astype("u2") * 257,
        clear,
        picture.convert("CMYK"),
    ):
        assert np.ma.median(np.abs(cells(recover(source)) - DEM)) < 0.005
    assert levels_apart(recover(clear).recolor(bytes=True)[..., 3], clear[..., 3]) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: recover(np.zeros((9, 9))), "RGB or RGBA"),
        (lambda: recover(np.full((9, 9, 3), 2.0)), "must lie in 0..1"),
        (lambda: recover(np.broadcast_to(np.uint8(0), (7000, 7000, 3))), "the limit is 40,000,000"),
        (lambda: recover(Image.new("F", (9, 9))), "numbers and not colours"),
        (lambda: recover(__file__), "no picture that can be read"),
        (lambda: recover(figure(), vmin=0), "two different values"),
        (lambda: recover(figure(), norm=LogNorm()), "no limits"),
        (lambda: recover(figure(), region=(0, 0, 999, 9)), "within 480 × 320"),
        (lambda: recover(figure(), colorbar=(0, 0, 9, 30)), "holds no colorbar"),
        (lambda: recover(figure(), "pink"), "no area of the picture"),
    ],
)
def test_mistakes(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("shift", [0, 0.3, 0.6])
def test_the_arrows_of_a_slim_bar_are_not_part_of_its_scale(shift):
    figure = plt.figure(figsize=(4, 3))
    image = figure.add_axes((0.1, 0.1, 0.7, 0.8)).imshow(DEM, "cet_D1", vmin=0, vmax=1)
    bar = figure.colorbar(
        image, figure.add_axes(((350 + shift) / 400, 0.2, 0.014, 0.6)), extend="both"
    )
    bar.outline.set_visible(False)
    _, top, _, bottom = recover(screen(figure)).colorbar
    assert bottom - top == pytest.approx(bar.ax.bbox.height, abs=5)
