"""Figures with several bars, bars as other programs draw them, and things that only look alike."""

import io
import pickle

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import BoundaryNorm, ListedColormap
from PIL import Image
from scipy.spatial import KDTree
from support import jacksboro, screen

from cetmaps import audit, audit_image, recolor, recover, recover_all
from cetmaps.color import srgb_to_lab

DEM = jacksboro()[:240:2, :320:2].astype(float)
DEM = (DEM - DEM.min()) / np.ptp(DEM)
NEW = "cet_linear_kry"


def box_of(ax):
    left, bottom, right, top = ax.get_window_extent().extents
    height = ax.figure.bbox.height
    return np.round([left, height - top, right, height - bottom]).astype(int)


def inside(image, ax, rim=3):
    left, top, right, bottom = box_of(ax)
    return image[top + rim : bottom - rim, left + rim : right - rim]


def share_on(name, rgba):
    table = KDTree(srgb_to_lab(mpl.colormaps[name](np.linspace(0, 1, 256))[:, :3]))
    return np.mean(table.query(srgb_to_lab(rgba[..., :3]).reshape(-1, 3))[0] < 5)


def as_jpeg(image):
    Image.fromarray(image).save(file := io.BytesIO(), "jpeg", quality=80)
    return np.array(Image.open(file))


def plot(cmap="jet", norm=None, bar=(0.82, 0.15, 0.04, 0.7), z=DEM, **options):
    """Return the axes of a field and its colorbar."""
    figure = plt.figure(figsize=(5, 3.5), dpi=100)
    ax = figure.add_axes((0.08, 0.1, 0.68, 0.8))
    image = ax.imshow(z, cmap, norm, aspect="auto", interpolation="nearest")
    direction = "vertical" if bar[3] > bar[2] else "horizontal"
    return ax, figure.colorbar(image, figure.add_axes(bar), orientation=direction, **options)


def panels(cmaps, location):
    figure, axes = plt.subplots(1, len(cmaps), figsize=(9, 3), dpi=100, layout="constrained")
    images = [ax.imshow(DEM, cmap, aspect="auto") for ax, cmap in zip(axes, cmaps, strict=True)]
    for ax in axes:
        ax.set(xticks=[], yticks=[])
    bars = [figure.colorbar(image, location=location).ax for image in images]
    return screen(figure), axes, bars


@pytest.mark.parametrize("location", ["right", "left", "bottom"])
@pytest.mark.parametrize("cmaps", [("jet", "rainbow", "magma"), ("jet", "jet", "jet")])
def test_each_bar_is_tied_to_its_own_panel(cmaps, location):
    image, axes, bars = panels(cmaps, location)
    found = recover_all(image)
    assert tuple(recovery.name for recovery in found) == cmaps
    for recovery, ax, bar in zip(found, axes, bars, strict=True):
        assert recovery.colorbar == pytest.approx(tuple(box_of(bar)), abs=3)
        assert np.ma.median(inside(recovery.values, ax)) == pytest.approx(np.median(DEM), abs=0.02)
        assert not any(inside(recovery.values, other).count() for other in axes if other is not ax)


def test_every_panel_and_bar_is_recoloured():
    image, axes, bars = panels(["jet", "rainbow"], "right")
    after = recolor(image, NEW)
    assert min(share_on(NEW, inside(after, ax)) for ax in [*axes, *bars]) > 0.95


def ruled():
    return plot(norm=BoundaryNorm(np.linspace(0, 1, 13), 256), drawedges=True)


def white_class():
    return plot("bwr", BoundaryNorm(np.linspace(0, 1, 10), 256))


def small():
    ax, bar = plot("viridis", bar=(0.82, 0.4, 0.03, 0.24), ticks=[0.25, 0.5, 0.75])
    bar.ax.tick_params(direction="in", color="white", left=True)
    return ax, bar


def inset():
    return plot("turbo", bar=(0.15, 0.2, 0.3, 0.04))


def dark():
    with plt.style.context("dark_background"):
        return plot("rainbow")


@pytest.mark.parametrize("save", [np.asarray, as_jpeg])
@pytest.mark.parametrize("framed", [True, False])
@pytest.mark.parametrize("draw", [ruled, white_class, small, inset, dark])
def test_bars_as_other_programs_draw_them(draw, framed, save):
    ax, bar = draw()
    bar.outline.set_visible(framed)
    (found,) = recover_all(save(screen(ax.figure)))
    assert found.colorbar == pytest.approx(tuple(box_of(bar.ax)), abs=4)
    assert np.ma.median(inside(found.values, ax)) == pytest.approx(np.median(DEM), abs=0.06)


def test_values_beyond_the_range_take_the_ends_of_the_new_map():
    ax, bar = plot(norm=BoundaryNorm(np.linspace(0.2, 0.5, 11), 256, extend="both"))
    image = screen(ax.figure)
    after, found = recolor(image, NEW), recover(image)
    lightness = srgb_to_lab(after[..., :3])[..., 0]
    left, top, right, bottom = box_of(bar.ax)
    assert lightness[top - 4, (left + right) // 2] > 90
    assert lightness[bottom + 4, (left + right) // 2] < 10
    over = (inside(image, ax) == mpl.colormaps["jet"](1.0, bytes=True)[:3]).all(axis=-1)
    assert over.any()
    assert inside(lightness, ax)[over].min() > 90
    assert inside(found.values, ax)[over].count() == 0


def test_no_rim_of_the_old_map_is_left_around_an_inset_bar():
    ax, bar = plot(bar=(0.15, 0.2, 0.3, 0.04))
    after = recolor(screen(ax.figure), ["black", "white"])
    assert np.mean(np.ptp(inside(after, bar.ax, rim=-5)[..., :3], axis=-1) > 0.2) < 0.01


def test_white_text_on_black_is_kept():
    ax, _ = dark()
    image = screen(ax.figure)
    ax.text(20, 60, "Station A", color="white", size=20)
    marked = screen(ax.figure)
    ink = (marked == 255).all(axis=-1) & (image != marked).any(axis=-1)
    after = recolor(marked, "viridis", bytes=True)[..., :3]
    assert np.mean(after[ink] > 245) > 0.98
    np.testing.assert_array_equal(after[:, 440:], marked[:, 440:])


def test_a_line_plot_beside_a_field_is_left():
    figure, (lines, field) = plt.subplots(1, 2, figsize=(8, 3), dpi=100)
    for row, color in zip(DEM[::40], ["red", "blue", "green"], strict=True):
        lines.plot(row, color=color, linewidth=0.6)
    figure.colorbar(field.imshow(DEM, "jet"))
    image = screen(figure)
    np.testing.assert_array_equal(
        inside(recolor(image, bytes=True), lines)[..., :3], inside(image, lines)
    )


@pytest.mark.parametrize(("old", "kind"), [("seismic", "diverging"), ("hot", "linear")])
def test_the_new_map_is_of_the_same_family(old, kind):
    new = recover(recolor(screen(plot(old)[0].figure))).name
    assert (audit(new).kind, audit(new).ok) == (kind, True)


def test_what_is_left_is_named():
    figure, (mapped, other) = plt.subplots(1, 2, figsize=(8, 3), dpi=100)
    figure.colorbar(mapped.imshow(DEM, "Blues"))
    other.imshow(np.dstack([DEM, DEM[::-1], DEM[:, ::-1] / 3]))
    image = screen(figure)
    with pytest.warns(UserWarning, match="left as it was"):
        after = recolor(image, bytes=True)
    np.testing.assert_array_equal(inside(after, other)[..., :3], inside(image, other))
    (finding,) = audit_image(image)
    assert finding.verdict == "not judged"
    assert inside(finding.where, other).all()


def error_bars(ax):
    for number, grey in enumerate(np.linspace(0, 0.8, 8)):
        ax.errorbar(range(12), DEM[9 * number, :120:10], 0.2, color=str(grey), linewidth=3)


def noisy_line(ax):
    ax.plot(np.sin(np.linspace(0, 10, 2000)) + np.random.default_rng(0).normal(0, 0.3, 2000))


def stacked_bars(ax):
    for number, row in enumerate(DEM[:60:10, :50:10]):
        ax.bar(range(5), 0.9 + row / 10, 0.4, bottom=number)


def pure_colours(ax):
    colors = ["red", "#ff6000", "orange", "#ffd000", "yellow", "lime", "#ff00c0"]
    ax.pie(np.ones(7), colors=colors)


def outlined_petals(ax):
    ax.pie(np.ones(40), colors=["red"] * 39 + ["blue"], wedgeprops={"edgecolor": "black"})


def graded_background(ax):
    ax.imshow(np.linspace([0.96, 0.94, 0.85], [0.82, 0.65, 0.65], 200)[:, None], aspect=1 / 20)


@pytest.mark.parametrize(
    "draw",
    [error_bars, noisy_line, stacked_bars, pure_colours, outlined_petals, graded_background],
)
def test_charts_give_no_values_and_no_fault(draw):
    figure, ax = plt.subplots(dpi=100)
    draw(ax)
    image = screen(figure)
    assert recover_all(image) == []
    assert not any(finding.fault for finding in audit_image(image))
    with pytest.raises(ValueError, match="no colour map was found"):
        recolor(image)


def test_the_columns_of_a_heat_map_are_no_bars():
    z = np.add.outer(np.arange(14), np.arange(20) % 3) + np.random.default_rng(0).random((14, 20))
    ax, bar = plot(z=z)
    (found,) = recover_all(screen(ax.figure))
    assert found.colorbar == pytest.approx(tuple(box_of(bar.ax)), abs=3)


def test_a_reversed_map_with_no_bar_is_not_read_in_silence():
    figure, ax = plt.subplots(dpi=100)
    ax.imshow(np.tile(np.linspace(0, 1, 400), (300, 1)), "RdBu_r")
    image = screen(figure)
    values = inside(recover(image, "RdBu_r").values, ax)
    assert values[:, :40].mean() < 0.1 < 0.9 < values[:, -40:].mean()
    for read in recover, recover_all, recolor:
        with pytest.warns(UserWarning, match="direction"):
            read(image)


def thin_ridge(cmap):
    """Return a spectrogram with no bar, which has its lowest value nearly everywhere."""
    z, columns = np.zeros((200, 300)), np.arange(300)
    z[(100 + 60 * np.sin(columns / 50)).astype(int), columns] = np.linspace(0, 1, 300)
    figure = plt.figure(figsize=(5, 3.5), dpi=100)
    figure.add_subplot().imshow(z, cmap, interpolation="nearest")
    return screen(figure)


def test_a_field_of_thin_peaks_is_faulted_with_no_bar():
    assert any(f.fault and f.message.startswith("jet") for f in audit_image(thin_ridge("jet")))
    assert not any(finding.fault for finding in audit_image(thin_ridge("viridis")))


def test_a_field_of_thin_peaks_is_never_called_clean():
    (finding,) = audit_image(as_jpeg(thin_ridge("jet")))
    assert finding.verdict == "not judged"


def test_a_bar_whose_colours_crowd_in_its_middle_is_found():
    crowded = mpl.colormaps["jet"](np.linspace(-2.5, 3.5, 256).clip(0, 1))
    ax, bar = plot(ListedColormap(crowded), plt.Normalize(-2.5, 3.5))
    (found,) = recover_all(screen(ax.figure))
    assert found.colorbar == pytest.approx(tuple(box_of(bar.ax)), abs=3)


def test_a_lit_rainbow_with_no_bar_is_faulted_but_gives_no_values():
    figure, ax = plt.subplots(dpi=100)
    ax.imshow(mpl.colormaps["jet"](DEM)[..., :3] * (0.4 + DEM[::-1, :, None] / 2))
    image = screen(figure)
    assert [(finding.code, finding.fault) for finding in audit_image(image)] == [
        ("uneven-map", True)
    ]
    assert recover_all(image) == []


def test_an_unknown_map_is_judged_by_its_bar():
    colors = ["#402080", "#2060e0", "#30d0d0", "#208020", "#e0e030", "#d04020", "#f0c0f0"]
    wild = mpl.colors.LinearSegmentedColormap.from_list("wild", colors)
    for cmap in wild, ListedColormap(wild(np.linspace(0, 1, 13))):
        assert any(finding.fault for finding in audit_image(screen(plot(cmap)[0].figure)))
    calm = mpl.colors.LinearSegmentedColormap.from_list("calm", ["#102030", "#a06040", "#f0f0c0"])
    assert audit_image(screen(plot(calm)[0].figure)) == []


def test_one_of_several_recoveries_is_pickled_whole():
    image, _, _ = panels(["jet", "magma"], "right")
    found = recover_all(image)[1]
    loaded = pickle.loads(pickle.dumps(found))
    assert (loaded.name, loaded.colorbar) == ("magma", found.colorbar)
    np.testing.assert_array_equal(loaded.recolor("viridis"), found.recolor("viridis"))
