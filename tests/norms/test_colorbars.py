"""The ticks and triangles of our norms' colorbars, and what happens if matplotlib changes."""

import itertools
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings, strategies as st
from matplotlib.cbook import get_sample_data
from matplotlib.colors import LogNorm, Normalize, TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from numpy.testing import assert_allclose, assert_array_equal
from support import levels_apart, rendered_at, screen

from cetmaps import cm, cyclic_norm, diverging_norm, equalized_norm
from cetmaps._norms import matplotlib_internals
from cetmaps._norms.rounding import significant_digits

COAST = get_sample_data("topobathy.npz")["topo"]
RATIOS = np.random.default_rng(1).lognormal(0, 1.5, (50, 50))
UNEVEN = [-1500, -200, -50, 0, 200, 500, 1000, 2500]


def bar_of(data, norm, inches=4, orientation="vertical", **options):
    """Return a colorbar of a given length, alone in its figure."""
    figure = Figure(figsize=(inches / 0.8, inches / 0.8))
    artist = plt.cm.ScalarMappable(norm, "cet_D1")
    artist.set_array(data)
    artist.autoscale_None()
    box = (0.1, 0.1, 0.1, 0.8) if orientation == "vertical" else (0.1, 0.5, 0.8, 0.1)
    return figure.colorbar(artist, cax=figure.add_axes(box), orientation=orientation, **options)


def points_along(bar, values):
    """Return where values lie along a bar, in points."""
    column = int(bar.orientation == "vertical")
    return bar.ax.transData.transform(np.c_[values, values])[:, column] * 72 / bar.ax.figure.dpi


def shown(bar, minor=False):
    low, high = sorted(bar.long_axis.get_view_interval())
    ticks = np.asarray(bar.get_ticks(minor=minor))
    return ticks[np.abs(ticks - (low + high) / 2) <= (high - low) * 0.5000001]


def labels(bar):
    return bar.long_axis.get_major_formatter().format_ticks(shown(bar))


NORMS = {
    "symmetric": lambda: diverging_norm(0),
    "two slopes": lambda: diverging_norm(0, symmetric=False),
    "log": lambda: diverging_norm(1, scale="log"),
    "asinh": lambda: diverging_norm(0, scale="asinh"),
    "equalized": equalized_norm,
    "equalized about 0": lambda: equalized_norm(reference=0),
    "classes": lambda: diverging_norm(0, levels=21),
    "equalized classes": lambda: equalized_norm(levels=24),
    "cyclic": lambda: cyclic_norm(3600, start=-1800),
}


@pytest.mark.parametrize("name", NORMS)
@settings(max_examples=6, deadline=None)
@given(
    st.floats(-5, 7),
    st.floats(0.02, 5),
    st.floats(1, 6),
    st.sampled_from(["vertical", "horizontal"]),
)
def test_labels_and_minor_ticks_stand_apart(name, power, offset, inches, orientation):
    bar = bar_of(
        (RATIOS - offset) * 10**power + (name == "log") * 9 * 10**power,
        NORMS[name](),
        inches,
        orientation,
    )
    bar.minorticks_on()
    bar.ax.figure.draw_without_rendering()
    ticks = [tick for tick in bar.long_axis.get_major_ticks() if tick.get_loc() in shown(bar)]
    boxes = [(t.label2 if t.label2.get_visible() else t.label1).get_window_extent() for t in ticks]
    assert boxes
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    every = np.sort(np.r_[shown(bar), shown(bar, minor=True)])
    assert np.diff(points_along(bar, every)).min(initial=9) > 2.4


@pytest.mark.parametrize(
    ("data", "norm", "expected"),
    [
        ([100], diverging_norm(1, scale="log"), np.outer([0.01, 0.1, 1, 10], range(2, 10))),
        ([1e8], diverging_norm(1, scale="log"), 10.0 ** np.arange(-7, 9, 2)),
        ([0], cyclic_norm(24), [hour for hour in range(24) if hour % 6]),
        ([0], cyclic_norm(np.pi), [k * np.pi / 16 for k in range(16) if k % 4]),
        ([0], diverging_norm(0, levels=np.arange(-20, 21)), [k for k in range(-20, 21) if k % 3]),
    ],
)
def test_minor_ticks_are_the_expected_round_numbers(data, norm, expected):
    bar = bar_of(data, norm, inches=4.2)
    bar.minorticks_on()
    found = shown(bar, minor=True)
    assert_allclose(
        np.sort(np.r_[found, shown(bar)]), np.union1d(np.round(expected, 12), shown(bar).round(12))
    )


def test_a_log_bar_of_several_decades_labels_only_powers_of_ten():
    bar = bar_of(RATIOS, diverging_norm(1, 100, scale="log"))
    assert labels(bar) == ["0.01", "0.1", "1", "10", "100"]


@pytest.mark.parametrize("inches", [1.1, 2.2, 4.2])
@pytest.mark.parametrize("levels", [None, 10])
def test_a_symmetric_bar_has_symmetric_ticks_though_minus_signs_take_room(levels, inches):
    norm = diverging_norm(0, 5400, scale="asinh", linear_width=230, levels=levels)
    ticks = shown(bar_of(COAST, norm, inches, "horizontal"))
    assert len(ticks) >= 3
    assert_array_equal(ticks, -ticks[::-1])


@pytest.mark.parametrize("options", [{"symmetric": False}, {"scale": "asinh"}])
@pytest.mark.parametrize(("reference", "label"), [(273.15, "273.15"), (273.647346, "274")])
def test_a_reference_of_many_digits_adds_none_to_the_labels(options, reference, label):
    written = labels(bar_of(COAST, diverging_norm(reference, **options)))
    assert label in written
    assert not any("." in text for text in written if text != label)


@pytest.mark.parametrize("name", NORMS)
def test_a_style_turns_on_the_same_minor_ticks_as_a_call(name):
    called = bar_of(RATIOS, NORMS[name]())
    called.minorticks_on()
    with plt.rc_context({"ytick.minor.visible": True}):
        styled = bar_of(RATIOS, NORMS[name]())
    assert_array_equal(shown(styled, minor=True), shown(called, minor=True))


@pytest.mark.parametrize(
    ("name", "value"),
    [pair for pair in itertools.product(NORMS, [0.0, 1.0, 5.0]) if pair != ("log", 0)],
)
def test_constant_data_gets_a_bar_with_labels(name, value):
    assert len(set(labels(bar_of(np.full((3, 3), value), NORMS[name]())))) > 1


@pytest.mark.parametrize("name", NORMS)
@pytest.mark.parametrize("before", ["asinh", "classes", "cyclic"])
def test_after_set_norm_a_bar_has_the_labels_of_a_new_one(before, name):
    changed = bar_of(RATIOS, NORMS[before]())
    changed.mappable.set_norm(NORMS[name]())
    assert labels(changed) == labels(bar_of(RATIOS, NORMS[name]()))


def test_minor_ticks_are_matplotlibs_again_under_its_own_norm():
    bar = bar_of(RATIOS, equalized_norm())
    bar.mappable.set_norm(LogNorm(1, 10))
    bar.minorticks_on()
    assert isinstance(bar.minorlocator, LogLocator)


@pytest.mark.parametrize("data", [RATIOS, -RATIOS, COAST, 273.15 + RATIOS], ids=range(4))
@pytest.mark.parametrize("inches", [1.5, 4])
def test_an_equalized_bar_labels_the_range_of_the_data(data, inches):
    ticks = shown(bar_of(data, equalized_norm(), inches))
    assert np.ptp(ticks) > 0.9 * np.ptp(data)


def test_the_end_labels_are_the_round_numbers_nearest_to_the_ends():
    assert (COAST.min(), COAST.max()) == (-1437, 2205)
    assert shown(bar_of(COAST, equalized_norm()))[[0, -1]].tolist() == [-1400, 2200]


@pytest.mark.parametrize("depth", [1, 30, 100, 440, 450, 1437])
@pytest.mark.parametrize("orientation", ["vertical", "horizontal"])
def test_a_two_slope_bar_has_round_labels_and_true_colours_on_both_sides(depth, orientation):
    plt.figure(figsize=(4, 3))
    image = plt.imshow(COAST.clip(-depth), "cet_D1", norm := diverging_norm(0, symmetric=False))
    bar = plt.colorbar(image, orientation=orientation)
    ticks = shown(bar)
    assert ticks.min() < 0 < ticks.max()
    assert 0 in ticks
    assert max(len(significant_digits(tick)) for tick in ticks) <= 2
    values = norm.inverse([0.1, 0.3, 0.7, 0.9])
    points = np.c_[0.5 + 0 * values, values][:, :: 1 if orientation == "vertical" else -1]
    assert levels_apart(rendered_at(bar.ax, points), cm.D1(norm(values))[:, :3]) <= 8
    assert_array_equal(screen(pickle.loads(pickle.dumps(plt.gcf()))), screen(plt.gcf()))


def test_a_two_slope_bar_is_linear_until_one_side_is_too_short():
    bar = bar_of([-1, 3], diverging_norm(0, symmetric=False))
    assert_allclose(np.diff(points_along(bar, [-1, 0, 3])), [72, 216])
    bar.mappable.set_clim(-1, 30)
    assert_allclose(np.diff(points_along(bar, [-1, 0, 30])), [144, 144])


@pytest.mark.parametrize("spacing", ["uniform", "proportional"])
def test_uneven_classes_that_do_not_all_fit_keep_their_ends_and_the_reference(spacing):
    bar = bar_of(COAST, diverging_norm(0, levels=UNEVEN), 1, spacing=spacing)
    assert {-1500, 0, 2500} <= set(shown(bar)) < set(UNEVEN)


def test_the_labels_round_a_central_class_are_symmetric():
    ticks = shown(bar_of(COAST, diverging_norm(0, levels=41), 2))
    assert_array_equal(ticks, -ticks[::-1])


def test_minor_ticks_follow_new_edges():
    bar = bar_of([-9, 9], diverging_norm(0, levels=40), 2)
    bar.mappable.set_clim(-20, 20)
    assert sorted([*shown(bar), *shown(bar, minor=True)]) == list(range(-20, 21))


def test_a_period_whose_quarters_are_rough_gets_round_ticks():
    assert labels(bar_of([0], cyclic_norm(365), 1.5)) == ["0", "100", "200", "300"]
    assert labels(bar_of([0], cyclic_norm(), 1, "horizontal")) == ["0", "π", "2π"]


@pytest.mark.parametrize(
    "make",
    [
        lambda extend: diverging_norm(1, levels=[-1, 0, 1, 2, 3], extend=extend),
        lambda extend: diverging_norm(1, levels=[0, 1, 1.5, 2, 3], extend=extend),
        lambda extend: diverging_norm(1, 2, levels=5, symmetric=False, extend=extend),
        lambda extend: diverging_norm(1, 4, levels=4, scale="log", extend=extend),
        lambda extend: equalized_norm(levels=4, extend=extend).fit(np.linspace(0, 3)),
        lambda extend: equalized_norm(reference=1, levels=4, extend=extend).fit(np.linspace(0, 3)),
    ],
)
@pytest.mark.parametrize("extend", ["min", "max", "both"])
def test_values_beyond_the_levels_differ_from_the_end_classes_and_match_the_triangles(make, extend):
    norm = make(extend)
    edges = norm.boundaries
    beyond = {"min": [0], "max": [-1], "both": [0, -1]}[extend]
    outside = np.array([edges[0] - 0.1, edges[-1] + 0.1])[beyond]
    bar = bar_of(outside, norm)
    assert bar.extend == extend
    triangles = [patch.get_facecolor() for patch in bar.ax.patches]
    assert_allclose(triangles, cm.D1(norm(outside)))
    assert_allclose(triangles, cm.D1([0.0, 1.0])[beyond])
    assert np.abs(triangles - cm.D1(norm(edges[beyond]))).max(axis=1).min() > 10 / 255


def test_extend_keeps_a_symmetric_scale_symmetric():
    positions = diverging_norm(0, levels=[-2, -1, 0, 1, 2], extend="max")([-1.5, -0.5, 0.5, 1.5])
    assert_allclose(positions, [0.2, 0.4, 0.6, 0.8])


@pytest.mark.parametrize("levels", [None, 8])
def test_a_cycle_has_no_triangles(levels):
    mesh = xr.DataArray(COAST).plot(norm=cyclic_norm(360, levels=levels), extend="both")
    assert mesh.colorbar.extend == "neither"
    assert not mesh.colorbar.ax.patches


def test_a_bar_is_as_it_was_once_the_cyclic_norm_is_gone():
    changed = bar_of(COAST, cyclic_norm(100), extend="both")
    changed.mappable.set_norm(TwoSlopeNorm(450))
    fresh = bar_of(COAST, TwoSlopeNorm(450), extend="both")
    assert (changed.extend, labels(changed)) == ("both", labels(fresh))


def test_both_bars_of_one_artist_leave_the_cycle():
    first = bar_of(COAST, cyclic_norm(100))
    second = first.ax.figure.colorbar(first.mappable, first.ax.figure.add_axes((0.5, 0, 0.1, 1)))
    first.mappable.set_norm(Normalize(0, 7))
    assert first.ax.get_ylim() == second.ax.get_ylim() == (0, 7)


def test_the_users_ticks_and_format_are_kept():
    bar = bar_of(COAST, diverging_norm(0, levels=UNEVEN), ticks=[0, 200], format="%.1f")
    bar.mappable.set_cmap("cet_D2")
    assert labels(bar) == ["0.0", "200.0"]


def test_classes_get_matplotlibs_ticks_if_their_colorbar_cannot_be_found(monkeypatch):
    monkeypatch.setattr(matplotlib_internals, "_listeners", lambda sender: [])
    assert shown(bar_of(COAST, diverging_norm(0, levels=UNEVEN), 1)).tolist() == UNEVEN


def test_without_the_private_scale_a_bar_is_true_or_warns(monkeypatch):
    monkeypatch.setattr(matplotlib_internals.NormWithScale, "_scale", None)
    monkeypatch.setattr(matplotlib_internals, "colorbars_read_scale", lambda: False)
    norm = diverging_norm(0, scale="asinh")
    bar = bar_of(COAST, norm)
    places = points_along(bar, norm.inverse(np.linspace(0, 1, 5)))
    assert_allclose(np.diff(places), 72)
    with pytest.warns(UserWarning, match="cannot reach this colorbar"):
        bar_of(COAST, cyclic_norm(360))


def test_matplotlib_still_has_the_private_parts_that_we_use():
    bar = bar_of(COAST, norm := Normalize())
    assert matplotlib_internals.colorbars_read_scale()
    assert matplotlib_internals.colorbar_of(bar.long_axis) is bar
    assert matplotlib_internals.colorbars_of(norm) == [bar]
    assert bar.mappable in matplotlib_internals.artists_of(norm)
