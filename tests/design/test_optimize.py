"""Evenness is judged by DaltonLens and scikit-image."""

import numpy as np
import pytest
from daltonlens import convert, simulate
from skimage.color import deltaE_ciede2000, rgb2lab
from support import levels_apart, table

from cetmaps import (
    audit,
    colorize,
    design,
    diverging_norm,
    get_cmap,
    info,
    list_cmaps,
    optimize_cmap,
)


def views(cmap):
    """Return CIELAB of 52 samples for four viewers. DaltonLens's public call rounds to 8 bits."""
    rgb, model = table(cmap)[None, ::5, :3], simulate.Simulator_Brettel1997()
    seen = [
        model._simulate_cvd_linear_rgb(convert.linearRGB_from_sRGB(rgb), kind, 1.0)
        for kind in simulate.Deficiency
    ]
    return rgb2lab(np.vstack([rgb, *(convert.sRGB_from_linearRGB(s.clip(0, 1)) for s in seen)]))


def worst(cmap):
    steps = np.diff(views(cmap)[..., 0])
    return np.abs(steps / steps.mean(axis=1, keepdims=True) - 1).max()


@pytest.mark.parametrize("name", list_cmaps("linear", "universal"))
def test_universal_maps_are_even_and_those_of_several_hues_long(name):
    lab = views(name)
    assert worst(name) <= 0.05
    if name != "cet_linear_sea":
        assert deltaE_ciede2000(lab[:, 1:], lab[:, :-1]).sum(axis=1).min() >= 105


def test_the_sea_is_blue_and_keeps_trenches_plains_and_shelves_apart():
    lab = views("cet_linear_sea")
    depths = np.array([8500, 3000, 200]) / 11000
    trench, plain, shelf = lab[:, np.round(51 * (1 - depths)).astype(int), 0].T
    assert (plain - trench).min() >= 35
    assert (shelf - plain).min() >= 15
    assert lab[0, :, 2].max() < -5


def test_dry_is_brown_and_wet_is_teal_and_every_viewer_tells_them_apart():
    lab = views("cet_diverging_dry_wet")
    dry, wet = lab[:, :20], lab[:, :-21:-1]
    assert (dry[0, :, 1:] > 0).all()
    assert (wet[0, :, 1:] < 0).all()
    assert deltaE_ciede2000(dry, wet).min() > 15
    for arm in dry, wet:
        steps = np.diff(arm[..., 0])
        assert np.abs(steps / steps.mean(axis=1, keepdims=True) - 1).max() <= 0.05


def test_the_audit_agrees_with_them():
    assert max(audit("viridis").worst_step.values()) == pytest.approx(worst("viridis"), abs=0.02)
    for name in list_cmaps("universal"):
        assert max(audit(name).worst_step.values()) <= 0.05
        assert "Not one of Kovesi's" in info(name).description


@pytest.mark.parametrize("seed", range(12))
def test_random_target_colors_give_even_maps(seed):
    rng = np.random.default_rng(seed)
    cmap = optimize_cmap(rng.random((rng.integers(2, 5), 3)))
    assert audit(cmap).ok
    assert worst(cmap) <= 0.05


@pytest.mark.parametrize("kind", ["diverging", "cyclic"])
def test_two_sides_are_told_apart(kind):
    cmap = optimize_cmap(["teal", "#a04020"], kind=kind)
    report, lab = audit(cmap), views(cmap)
    assert (report.ok, report.kind) == (True, kind)
    assert max(report.worst_step.values()) <= 0.05
    assert deltaE_ciede2000(lab[:, 12], lab[:, 39]).min() > 12


def test_the_result_is_a_design_and_says_how_far_it_moved():
    targets = ["navy", (0.8, 0.1, 0.2), "#ffd700"]
    cmap, free = optimize_cmap(targets, name="ember"), optimize_cmap(targets, viewers="normal")
    assert levels_apart(table(design(**cmap.design)), table(cmap)) == 0
    assert optimize_cmap(targets).design == cmap.design
    assert sum(free.moved) < sum(cmap.moved)
    assert "'ember'" in repr(cmap)
    assert audit(optimize_cmap(targets, lightness=(90, 30))).lightness[[0, -1]] == pytest.approx(
        [90, 30], abs=0.1
    )


@pytest.mark.parametrize(
    ("colors", "options", "message"),
    [
        (["red"], {}, "2 to 32"),
        (["red", "nocolor"], {}, "matplotlib knows"),
        (["red", "#0000ff80"], {}, "opaque"),
        (["red", "blue"], {"lightness": (50, 55)}, "too little"),
        (["red", "blue"], {"viewers": "dogs"}, "a viewer must be"),
        (["red", "blue"], {"viewers": None}, "a viewer must be"),
        (["red", "darkred"], {"kind": "diverging"}, "one hue"),
        (["red", "blue"], {"kind": "diverging", "lightness": (0, 15)}, "no map near"),
    ],
)
def test_an_impossible_request_is_explained(colors, options, message):
    with pytest.raises(ValueError, match=message):
        optimize_cmap(colors, **options)


@pytest.mark.parametrize("n", [2, 3, 7, 10, 255, 256, 1001])
@pytest.mark.parametrize("sense", [1, -1])
def test_the_coast_is_at_the_reference_at_any_size(n, sense):
    cmap, heights = (
        get_cmap("hinged_land_sea" + "_r" * (sense < 0), n),
        sense * np.array([-1e-3, 1e-3]),
    )
    norm = diverging_norm(0, 9000)
    assert n == cmap.N
    for sea, land in cmap(norm(heights)), colorize(heights, cmap, norm):
        assert sea[2] > sea[1]
        assert land[1] > land[2]


def test_each_half_of_land_and_sea_is_even_and_fit_for_relief():
    report = audit("cet_hinged_land_sea")
    assert report.suits_relief
    for steps in np.diff(report.lightness.reshape(2, -1)):
        assert steps == pytest.approx(steps.mean(), rel=0.01)
