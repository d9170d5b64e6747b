import warnings

import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from support import lab_of, table, worst_step

from cetmaps import design, equalize
from cetmaps.color import cie76, ciede2000, lab_to_lch, srgb_to_lab

PATH = [[20, 10, -30], [30, -15, 0], [85, 0, 40]]
DIAMOND = [[50, 30, 0], [80, 0, 30], [50, -25, 0], [20, 0, -15]]
colors = st.tuples(*[st.floats(-130, 130)] * 2)


@given(
    st.lists(colors, min_size=2, max_size=6),
    st.sampled_from([1, 2]),
    st.integers(2, 300),
    st.floats(0, 9),
)
def test_rising_paths_get_even_lightness_in_or_out_of_gamut(tints, degree, n, sigma):
    points = np.column_stack([5 + 90 * np.linspace(0, 1, len(tints)) ** 2, tints])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        cmap = design(points, degree=degree, n=n, sigma=sigma)
    assert_allclose(lab_of(cmap)[:, 0], np.linspace(5, 95, n), atol=2e-3)


@pytest.mark.parametrize(
    ("contrast", "measure"),
    [
        ("cie76", cie76),
        ("ciede2000", ciede2000),
        ((2, 1, 0), lambda a, b: cie76(a * [2, 1, 0], b * [2, 1, 0])),
    ],
)
def test_other_contrasts_are_even(contrast, measure):
    lab = lab_of(design(PATH, contrast=contrast))
    assert worst_step(measure(lab[1:], lab[:-1])) < 0.005


def test_lch_and_rgb_points_give_their_ends():
    assert_allclose(lab_of(design(lab_to_lch(PATH), space="lch")), lab_of(design(PATH)), atol=1e-6)
    ends = [[0.1, 0, 0.3], [1, 0.9, 0.5]]
    assert_allclose(table(design(ends, space="rgb"))[[0, -1], :3], ends, atol=1e-9)


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("n", [64, 101, 256])
def test_cyclic_map_closes_with_an_ordinary_step(degree, n):
    lab = lab_of(design(DIAMOND, cyclic=True, degree=degree, sigma=7, n=n))
    steps = np.roll(lab, -1, axis=0) - lab
    bends = np.linalg.norm(steps - np.roll(steps, 1, axis=0), axis=1)
    assert steps[-1, 0] == pytest.approx(steps[0, 0], rel=0.01)
    assert bends[0] <= 1.05 * bends[1:].max()
    assert lab[0, 0] == pytest.approx(50, abs=0.01)


def test_a_repeated_first_point_changes_nothing():
    assert design([*DIAMOND, DIAMOND[0]], cyclic=True) == design(DIAMOND, cyclic=True)


def test_smoothing_rounds_the_reversal_and_keeps_the_ends():
    points = [[40, 10, -40], [90, 0, 0], [40, 40, 10]]
    sharp, smooth = (lab_of(design(points, degree=1, sigma=sigma)) for sigma in (0, 7))
    assert_allclose(smooth[[0, 1, -2, -1]], sharp[[0, 1, -2, -1]], atol=1e-6)
    # A Gaussian lowers the tip of a V by slope * sigma * sqrt(2 / pi).
    assert 90 - smooth[:, 0].max() == pytest.approx(100 / 255 * 7 * 0.798, abs=0.02)


def test_leaving_the_gamut_warns_at_the_callers_line():
    with pytest.warns(UserWarning, match="leaves the sRGB gamut.*lightness 80") as caught:
        cmap = design([[30, 60, 280], [80, 90, 280]], space="lch")
    assert caught[0].filename == __file__
    assert_allclose(lab_to_lch(lab_of(cmap))[:, 2], 280, atol=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"points": [[50, 0, 0]]}, "two or more rows"),
        ({"points": [[50, 0, 0], [60, 0]]}, "rows of three numbers"),
        ({"points": [[50, 0, 0], [np.nan, 0, 0]]}, "finite"),
        ({"points": [[0, 0, 0], [120, 0, 0]]}, "lightness of points must lie in 0..100"),
        ({"points": [[0, 0, 0], [255, 0, 0]], "space": "rgb"}, "sRGB of points must lie in 0..1"),
        ({"points": [[60, 20, 0], [60, 0, 20]]}, "contrast='cie76'"),
        ({"points": [[60, 20, 0], [60, 20, 0]], "contrast": "cie76"}, "would be the same"),
        ({"space": "hsv"}, "space must be one of"),
        ({"degree": 3}, "degree must be one of 1, 2"),
        ({"contrast": "hue"}, "contrast must be one of"),
        ({"contrast": (0, 0, 0)}, "three weights"),
        ({"sigma": -1}, "sigma must lie in"),
        ({"n": 1}, "n must be a whole number of at least 2"),
    ],
)
def test_bad_designs_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        design(**{"points": PATH} | options)


@pytest.mark.parametrize("name", ["hot", "afmhot", "copper", "viridis"])
@pytest.mark.parametrize("rounded", [False, True])
def test_equalize_evens_foreign_maps(name, rounded):
    source = np.round(table(name) * 255).astype(np.uint8) if rounded else name
    cmap = equalize(source)
    assert worst_step(np.diff(lab_of(cmap)[:, 0])) < 0.002
    assert_allclose(table(cmap)[[0, -1]], table(name)[[0, -1]], atol=1 / 255)


@pytest.mark.parametrize("name", ["winter", "spring"])
def test_equalize_follows_a_slight_dip_without_a_jump(name):
    lab = lab_of(equalize(name))
    steps = np.sort(np.abs(np.diff(lab[:, 0])))
    assert worst_step(steps[1:]) < 0.005  # all but the step across the dip's bottom
    assert cie76(lab[1:], lab[:-1]).max() < 12


def test_rounding_noise_is_not_contrast():
    lab = lab_of(equalize(np.round(table("cet_isoluminant_cm") * 255) / 255, contrast="cie76"))
    assert worst_step(cie76(lab[1:], lab[:-1])) < 0.05


def test_equalize_length():
    assert_allclose(
        lab_of(equalize(["black", "red", "white"]))[:, 0], np.linspace(0, 100, 256), atol=1e-3
    )
    assert equalize(mpl.colormaps["hot"].resampled(9)).N == 9
    assert equalize("hot", n=40).N == 40
    with pytest.raises(ValueError, match="at least two colours"):
        equalize(["red"])


def test_alpha_moves_with_its_colour_and_extremes_stay():
    grey = np.linspace(0, 1, 100)[:, None] ** 3
    source = mpl.colors.ListedColormap(grey.repeat(4, axis=1)).with_extremes(bad="red", over="blue")
    cmap = equalize(source)
    assert_allclose(table(cmap)[:, 3], table(cmap)[:, 0], atol=1e-4)
    assert_allclose([cmap.get_bad(), cmap.get_over()], [[1, 0, 0, 1], [0, 0, 1, 1]])


def test_equalize_finds_that_a_map_is_cyclic():
    lab = srgb_to_lab(table(equalize("cet_cyclic_mygbm", contrast="cie76"))[:, :3])
    assert worst_step(cie76(lab, np.roll(lab, 1, axis=0))) < 0.1


@pytest.mark.parametrize("name", ["jet", "hsv"])
def test_a_jump_of_hue_gives_a_warning_with_its_remedy(name):
    with pytest.warns(UserWarning, match="jump of hue.*contrast='cie76'"):
        equalize(name)
    assert equalize(name, contrast="cie76").N == 256


@pytest.mark.parametrize("n", [2, 7, 256])
def test_a_hinge_is_at_the_centre_at_any_length(n):
    coast = design([[30, 0, -30], [80, 0, -20], [50, -25, 25], [90, 0, 10]], hinge=2, n=n)
    sea, land = srgb_to_lab(coast([0.5 - 1e-9, 0.5])[:, :3])[:, 2]
    assert (coast.N, sea < 0 < land) == (n, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"hinge": 3}, "two or more points on each side"), ({"hinge": 2, "cyclic": True}, "cyclic")],
)
def test_a_misplaced_hinge_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        design(DIAMOND, **options)
