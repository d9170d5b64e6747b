"""Light that falls on a whole panel, the default map, and the check of a recoloured picture."""

import io

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from matplotlib.colors import LinearSegmentedColormap
from PIL import Image
from support import jacksboro, screen

from cetmaps import audit, recolor, recover, recover_all
from cetmaps._recover import candidates
from cetmaps._recover.checking import check
from cetmaps._recover.functions import require_maps
from cetmaps._recover.lighting import evenly_lit
from cetmaps._recover.loading import from_array
from cetmaps._recover.recoloring import recolored
from cetmaps._recover.swaps import choose_swaps

Y, X = np.mgrid[:160, :240]
RAMP = (X + 30 * np.sin(Y / 25) + 30) / 300
PANEL = np.s_[20:180, 20:260]


def colors(cmap, values):
    return mpl.colormaps[cmap](values, bytes=True)[..., :3]


def picture(field, cmap="jet"):
    """Put a field's colours on a white page, with a bar below."""
    rgb = np.full((240, 300, 3), 255, np.uint8)
    rgb[PANEL], rgb[205:217, 20:276] = np.round(field), colors(cmap, np.arange(256))
    return rgb


@settings(max_examples=15, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(["jet", "turbo", "viridis"]), st.floats(0.5, 0.85), st.floats(0, 1))
def test_any_even_light_is_measured(cmap, gain, veil):
    table = colors(cmap, np.arange(256)).astype(np.float32)
    lit = table * gain * [1, 0.99, 0.97] + 255 * (1 - gain) * veil
    assert np.abs(evenly_lit(np.round(lit), table) - lit).max() < 3


def test_a_dim_slice_gives_the_values_and_the_colours_of_its_bar():
    values = np.where(Y < 80, X < 120, RAMP).astype(float)
    rgb = picture(colors("jet", values) * [0.78, 0.77, 0.74])
    found = recover(rgb, vmin=300, vmax=500).values
    assert [found[50, 60], found[50, 200]] == pytest.approx([500, 300], abs=2)
    after = recolor(rgb, "viridis", bytes=True)[PANEL][..., :3].astype(int)
    assert np.percentile(np.abs(after - colors("viridis", values)), 99) <= 3


def test_a_dim_field_that_fills_the_picture_is_not_taken_for_the_page():
    y, x = np.mgrid[:240, :300]
    values = np.floor(16 * (0.6 - 0.6 * np.exp(-((x - 150) ** 2 + (y - 90) ** 2) / 2000))) / 15
    rgb = (colors("jet", values) * 0.77).round().astype(np.uint8)
    rgb[205:217, 20:276] = colors("jet", np.arange(256))
    rgb[219:227, [30, 31, 130, 131, 230, 231]] = rgb[202:205, 20:276] = rgb[217, 20:276] = 0
    after = recolor(rgb, "viridis", bytes=True)[:190, :, :3].astype(int)
    assert np.percentile(np.abs(after - colors("viridis", values[:190])), 99) <= 6


def test_a_lit_field_does_not_flicker_between_the_classes_of_its_bar():
    rgb = picture(colors("jet", 0.2 + 0.6 * RAMP) * (0.5 + Y[..., None] / 320))
    rgb[205:217, 20:276] = colors("jet", (np.arange(256) // 16 + 0.5) / 16)
    after = recolor(rgb, "cet_linear_bgy", bytes=True)[30:170, 30:250, :3].astype(int)
    assert np.percentile(np.abs(np.diff(after, axis=1)).max(axis=-1), 99) <= 6


def faults_after(spoil, before=None):
    before = picture(colors("jet", RAMP)) if before is None else before
    analysis, maps = require_maps(from_array(before))
    swaps = choose_swaps(maps, analysis.page, "viridis")
    after = recolored(analysis, swaps)
    spoil(analysis.picture.rgb, after)
    return " | ".join(check(analysis, swaps, after).faults)


def test_a_true_result_passes():
    assert faults_after(lambda before, after: None) == ""


def test_a_patch_in_the_old_colours_is_placed():
    def spoil(before, after):
        after[60:100, 100:140] = before[60:100, 100:140]

    assert "old map's colours remain within (96, 56, 144, 104)" in faults_after(spoil)


def test_a_bar_that_does_not_match_its_panel_fails():
    def spoil(before, after):
        after[205:217, 20:276] = after[205:217, 275:19:-1].copy()

    assert "gives other values" in faults_after(spoil)


def test_a_false_front_fails():
    def spoil(before, after):
        after[100:103, 20:260] = 0.4 * after[100:103, 20:260]

    assert "edges that the original lacks within (20, 96, 260," in faults_after(spoil)


def test_a_field_that_runs_beyond_its_bar_is_reported():
    rgb = picture(colors("turbo", RAMP))
    rgb[205:217, 20:276] = colors("turbo", np.linspace(0, 0.6, 256))
    with pytest.warns(UserWarning, match="failed its check"):
        recolor(rgb, "cet_linear_bmw")
    with pytest.warns(UserWarning, match=r"3\d% of the panel at .* is masked"):
        recover(rgb)


def curves(colors, **style):
    cmap, x = LinearSegmentedColormap.from_list("", colors), np.linspace(0, 6, 300)
    with plt.style.context(style.get("style", "default")):
        figure, ax = plt.subplots(figsize=(4, 3), dpi=100)
        for band in range(6):
            weights = np.clip(band / 5 + 0.15 * np.sin(2 * x) - 0.1, 0, 1)
            dots = ax.scatter(
                x, band + 0.4 * np.sin(x + band), 12, weights, cmap=cmap, vmin=0, vmax=1
            )
        figure.colorbar(dots)
        return screen(figure)


@pytest.mark.parametrize(
    ("old", "style"),
    [(["lime", "yellow", "red"], "default"), (["#0000c0", "red", "yellow"], "dark_background")],
)
def test_no_curve_vanishes_in_the_default_map(old, style):
    before = curves(old, style=style).astype(int)
    after, page = recolor(before, bytes=True)[..., :3], before[0, 0]
    inked = np.abs(before - page).max(axis=-1) > 180
    assert np.percentile(np.abs(after - page).max(axis=-1)[inked], 1) > 50


def test_curves_that_vanish_in_the_callers_map_are_reported():
    with pytest.warns(UserWarning, match="marks vanish into the page"):
        recolor(curves(["lime", "yellow", "red"]), "cet_linear_wyor")


def classed(cmap, count, inset=(1, 0, 0.05, 1)):
    figure, ax = plt.subplots(figsize=(3.5, 2.5), dpi=120, layout="constrained")
    z = np.exp(-((X - 120) ** 2 + (Y - 80) ** 2) / 3000)
    filled = ax.contourf(z, np.linspace(0.1, 1, count + 1), cmap=cmap)
    figure.colorbar(filled, cax=ax.inset_axes(inset))
    return screen(figure)


@pytest.mark.parametrize(("cmap", "count"), [("jet", 3), ("jet", 4), ("nipy_spectral", 5)])
def test_a_bar_of_few_classes_that_touches_its_panel(cmap, count):
    (found,) = recover_all(classed(cmap, count))
    assert (len(found.levels) - 1, len(found.regions)) == (count, 1)


def test_a_part_of_a_cyclic_map_is_replaced_by_an_open_one():
    part = mpl.colors.ListedColormap(mpl.colormaps["hsv"](np.linspace(0.75, 0, 12)))
    assert audit(recover(recolor(classed(part, 12))).cmap).kind == "rainbow"


def test_an_end_class_that_means_nothing_stays_blank():
    cmap = mpl.colors.ListedColormap(["white", *mpl.colormaps["jet"](np.linspace(0, 1, 11))])
    before = classed(cmap, 12, inset=(1.1, 0, 0.05, 1))
    after = recolor(before, "viridis", bytes=True)[..., :3]
    assert np.mean(after[(before == 255).all(axis=-1)] == 255) > 0.995


def test_the_search_follows_no_more_strips_in_a_larger_picture(monkeypatch):
    followed, profile = [], candidates._profile
    monkeypatch.setattr(candidates, "_profile", lambda *a: followed.append(a) or profile(*a))
    figure, ax = plt.subplots(figsize=(4, 3))
    figure.colorbar(ax.imshow(jacksboro()[:200, :240], "jet"))
    figure.savefig(file := io.BytesIO(), format="tiff", dpi=300)
    assert recover(Image.open(file)).name == "jet"
    assert len(followed) < 120  # it has 440 rows and columns of cells


def test_a_streak_in_a_panel_is_no_second_bar():
    values = np.full(X.shape, 0.5)
    values[70:76, 60:180] = np.linspace(0.55, 1, 120)
    values[80:88, [70, 71, 120, 121, 170, 171]] = 0  # these pass for its labels
    (found,) = recover_all(picture(colors("jet", values)))
    assert found.colorbar == pytest.approx((20, 205, 276, 217), abs=2)


def test_small_pale_spots_do_not_keep_the_old_colours():
    field = colors("jet", RAMP).astype(float)
    spots = (X % 20 < 4) & (Y % 20 < 4)
    field[spots] = 0.7 * colors("jet", RAMP[Y // 20 * 20, X // 20 * 20])[spots] + 0.3 * 255
    after = recolor(picture(field), ["black", "white"], bytes=True)[PANEL][..., :3]
    assert np.percentile(np.ptp(after[spots], axis=-1), 95) < 20


def test_a_dark_view_beside_a_field_is_not_recoloured_in_silence():
    field = colors("jet", RAMP).copy()
    field[:, 100:130], field[:, 130:] = 255, 0
    field[20:140:20, 140:230] = colors("jet", np.linspace(0.3, 0.9, 90))
    with pytest.warns(UserWarning, match=r"\(150, 20, 260, 180\) was recoloured, but is mostly"):
        recolor(picture(field))


def test_a_bar_that_is_redrawn_in_part_is_reported():
    def spoil(before, after):
        before[205:217, 277:290] = after[205:217, 277:290] = 255, 0, 255  # a class that was missed

    assert "only a part of the colorbar was redrawn" in faults_after(spoil)


def test_a_grey_background_that_is_on_the_bar_is_not_painted_in_silence():
    cmap = LinearSegmentedColormap.from_list("", ["0.6", "blue", "lime", "yellow", "red"])
    rgb = picture(cmap(np.where(X < 120, 0, RAMP), bytes=True)[..., :3])
    rgb[205:217, 20:276] = cmap(np.arange(256), bytes=True)[:, :3]
    with pytest.warns(UserWarning, match="flat grey that may be a background"):
        recolor(rgb, "viridis")


def test_data_that_pass_for_a_black_frame_are_reported():
    values = np.where((Y > 156) & (X % 8 < 3), X / 280, 0)
    values[60:64, 20:220] = np.linspace(0, 0.9, 200)
    rgb = picture(colors("nipy_spectral", values), "nipy_spectral")
    with pytest.warns(UserWarning, match="old map's colours remain"):
        recolor(rgb, "viridis")


def test_a_colour_of_the_bar_may_not_be_taken_for_shade():
    field = colors("jet", 0.2 + 0.6 * RAMP) * (0.5 + Y[..., None] / 320)
    field[60:100, 100:140] = colors("jet", [1.0])

    def spoil(before, after):
        after[80:120, 120:160] = after[80:120, 120:160] // 2

    assert "other values than the old one within (116, 76," in faults_after(spoil, picture(field))


def test_the_grey_middle_of_a_diverging_map_is_no_background():
    rgb = picture(colors("coolwarm", np.where(Y < 80, 0.5, RAMP)), "coolwarm")
    assert faults_after(lambda before, after: None, rgb) == ""
