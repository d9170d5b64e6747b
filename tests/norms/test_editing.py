"""`crop_cmap`, `join_cmaps` and `bake_norm`."""

import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from matplotlib.colors import BoundaryNorm, LogNorm, Normalize, PowerNorm, SymLogNorm, TwoSlopeNorm
from numpy.testing import assert_allclose, assert_array_equal
from support import jacksboro, lab_of, levels_apart, table, worst_step

from cetmaps import (
    bake_norm,
    cm,
    crop_cmap,
    cyclic_norm,
    diverging_norm,
    equalized_norm,
    get_cmap,
    join_cmaps,
    list_cmaps,
)

VIRIDIS = mpl.colormaps["viridis"]
COAST = cm.hinged_land_sea


@settings(max_examples=30)
@given(st.floats(0, 0.9), st.floats(0.05, 1), st.sampled_from(["L1", "L16", "gouldian"]))
def test_a_cropped_map_has_the_same_colours_in_even_steps(start, share, name):
    cmap, stop = get_cmap(name), start + share * (1 - start)
    part, at = crop_cmap(cmap, start, min(stop, 1)), np.linspace(0, 1, 50)
    one_entry = 255 * np.abs(np.diff(table(cmap), axis=0)).max()
    assert levels_apart(part(at), cmap(start + at * (stop - start))) <= 1.5 * one_entry
    assert worst_step(np.diff(lab_of(part)[:, 0])) < 0.005 + 2 * worst_step(
        np.diff(lab_of(cmap)[:, 0])
    )


@pytest.mark.parametrize("name", [name for name in list_cmaps() if name.startswith("cet_linear")])
def test_every_linear_map_keeps_even_steps_of_lightness(name):
    for start, stop in (0, 0.1), (0, 0.5), (0.2, 0.3), (0.1, 0.9), (0.5, 1), (0.85, 1):
        assert worst_step(np.diff(lab_of(crop_cmap(name, start, stop))[:, 0])) < 0.012


@pytest.mark.parametrize("name", ["cet_L4", "cet_hinged_land_sea", "tab10", "flag"])
def test_the_whole_of_a_map_is_the_map(name):
    assert_allclose(table(crop_cmap(name, 0, 1)), table(name), atol=1e-12)


@pytest.mark.parametrize("length", [256, 255])
def test_cropping_keeps_a_coast_sharp_and_in_its_place(length):
    coast = get_cmap("hinged_land_sea", length)
    shore = coast([0.4999, 0.5])
    assert_allclose(crop_cmap(coast, 0.25, 1)([1 / 3 - 1e-9, 1 / 3]), shore)
    assert_allclose([crop_cmap(coast, 0, 0.5)(1.0), crop_cmap(coast, 0.5, 1)(0.0)], shore)


def test_classes_are_cropped_without_blending():
    assert_array_equal(table(crop_cmap("tab10", 0.2, 0.7)), table("tab10")[2:7])
    at = np.linspace(0.001, 0.999, 40)
    assert_allclose(crop_cmap("tab10", 0.25, 0.6)(at), mpl.colormaps["tab10"](0.25 + 0.35 * at))


@settings(max_examples=40)
@given(st.floats(0.01, 0.99))
def test_the_edge_of_a_joined_map_is_where_it_was_asked_for(at):
    joined = join_cmaps("cet_L1", VIRIDIS, at)
    ends = [cm.L1(0.0), cm.L1(1.0), VIRIDIS(0.0), VIRIDIS(1.0)]
    assert_allclose(joined([0, at - 1e-5, at + 1e-5, 1]), ends, atol=1e-12)
    assert worst_step(np.diff(lab_of(joined)[: round(at * joined.N), 0])) < 0.1


@pytest.mark.parametrize("at", [0.5, 0.3, 1 / 3, 0.07, 0.999, 1437 / 3642])
def test_a_fraction_is_met_exactly_and_belongs_to_the_upper_map(at):
    assert_allclose(join_cmaps("cet_L1", VIRIDIS, at)([at - 1e-12, at]), [cm.L1(1.0), VIRIDIS(0)])


def test_classes_are_joined_as_they_are():
    assert_array_equal(table(join_cmaps(["r", "g"], ["b", "k"]))[:, 2], [0, 0, 1, 0])


def test_only_extremes_that_were_set_are_kept():
    marked = VIRIDIS.with_extremes(under="r", over="b", bad="k")
    beyond = [-1, 2, np.nan]
    assert_array_equal(crop_cmap(marked, 0.2, 0.8)(beyond), marked(beyond))
    assert_array_equal(bake_norm(marked, LogNorm(1, 9))(beyond), marked(beyond))
    assert_array_equal(join_cmaps("gray", marked)(beyond), [(0, 0, 0, 1), *marked(beyond)[1:]])
    plain = crop_cmap(VIRIDIS, 0.2, 0.8)
    assert_array_equal(plain([-1.0, 2.0]), plain([0.0, 1.0]))


@pytest.mark.parametrize(
    "norm",
    [
        Normalize(2, 5),
        TwoSlopeNorm(0, -100, 2205),
        LogNorm(1, 1000),
        PowerNorm(0.5, 0, 7),
        SymLogNorm(1, vmin=-300, vmax=90),
        diverging_norm(0, 50, scale="asinh"),
        equalized_norm().fit(jacksboro()),
        cyclic_norm(360, shift=0.3, start=-180).fit(),
    ],
    ids=lambda norm: type(norm).__name__,
)
def test_a_baked_map_is_within_one_entry_of_the_norm(norm):
    ramp = mpl.colors.ListedColormap(np.linspace([0, 0, 0], [1, 1, 1], 256))
    values = norm.inverse(np.linspace(0.01, 0.99, 999))
    baked = bake_norm(ramp, norm)(Normalize(norm.vmin, norm.vmax)(values))
    assert levels_apart(baked, ramp(norm(values))) < 1.01


@pytest.mark.parametrize(
    "norm",
    [
        BoundaryNorm([0, 1, 2, 5, 10, 50, 500], 256, extend="both"),
        diverging_norm(0, levels=[-1500, -200, -50, 0, 200, 500, 1000, 2500]),
    ],
)
def test_baked_classes_are_exact_on_their_edges(norm):
    values = np.r_[np.arange(norm.vmin - 3, norm.vmax), norm.vmax + 1]
    baked = bake_norm(VIRIDIS, norm)(Normalize(norm.vmin, norm.vmax)(values))
    assert_array_equal(baked, VIRIDIS(norm(values)))


def test_a_baked_coast_lies_on_zero():
    norm = diverging_norm(0, vmin=-10_723.4, vmax=6_071.9, symmetric=False)
    shore = [-0.01, 0]
    baked = bake_norm(COAST, norm)(Normalize(norm.vmin, norm.vmax)(shore))
    assert_array_equal(baked, COAST(norm(shore)))


@pytest.mark.parametrize("norm", [LogNorm(1, 1e6), BoundaryNorm([1, 1.001, 1e6], 256)])
def test_a_norm_that_is_too_steep_to_bake_is_reported(norm):
    with pytest.warns(UserWarning, match="lacks the colours of the values from 1 to"):
        bake_norm(VIRIDIS, norm)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: crop_cmap("gray", 0.8, 0.2), "start must be less than stop"),
        (lambda: crop_cmap("gray", 0, 50), "stop must lie in 0..1"),
        (lambda: join_cmaps("gray", "gray", 1), "at must lie between 0 and 1"),
        (lambda: bake_norm("gray", diverging_norm(0)), "no limits yet"),
        (lambda: bake_norm("gray", "log"), "must be a matplotlib norm"),
    ],
)
def test_mistakes(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
