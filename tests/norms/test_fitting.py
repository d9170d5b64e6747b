import pickle

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings, strategies as st
from matplotlib import colors
from numpy.testing import assert_allclose, assert_array_equal

import cetmaps
from cetmaps import colorize, cyclic_norm, diverging_norm, equalized_norm, shade_relief
from cetmaps._cli.main import main
from cetmaps._norms.fitting import as_norm, fit
from cetmaps._norms.logarithmic import LogNormWithUnder
from cetmaps._norms.traits import Traits, traits
from cetmaps._pipeline.coloring import is_hinged

VALUES = np.arange(1.0, 102)  # the percentile p is p + 1
HINGED = "cet_hinged_land_sea"


class Midpoint(colors.Normalize):
    midpoint = 3

    def __call__(self, value, clip=None):
        return np.interp(value, [self.vmin, self.midpoint, self.vmax], [0, 0.5, 1])


@pytest.mark.parametrize(
    ("norm", "expected"),
    [
        (None, Traits()),
        (as_norm("linear"), Traits()),
        ("log", Traits(scale="log")),
        (as_norm("log"), Traits(scale="log")),
        (as_norm("symlog"), Traits(scale="symlog")),
        (as_norm("asinh"), Traits(scale="asinh")),
        (as_norm("logit"), Traits(scale="other")),
        (LogNormWithUnder(), Traits(scale="log")),
        (colors.SymLogNorm(1), Traits(scale="symlog")),
        (colors.AsinhNorm(), Traits(scale="asinh")),
        (colors.PowerNorm(2), Traits(scale="power")),
        (colors.NoNorm(), Traits(scale="index")),
        (colors.TwoSlopeNorm(2), Traits(reference=2)),
        (colors.CenteredNorm(2), Traits(reference=2, symmetric=True)),
        (Midpoint(), Traits(reference=3, scale="other")),
        (diverging_norm(1, scale="log"), Traits(reference=1, scale="log", symmetric=True)),
        (diverging_norm(symmetric=False, extend="max"), Traits(reference=0, extend="max")),
        (equalized_norm(), Traits(scale="equalized")),
        (cyclic_norm(24, start=6), Traits(period=24, start=6, wraps=True)),
    ],
)
def test_the_traits_of_a_norm(norm, expected):
    assert traits(norm) == expected


@pytest.mark.parametrize(
    "norm", [colors.BoundaryNorm([0, 1, 4], 9), diverging_norm(1, levels=[0, 1, 4])]
)
def test_the_edges_of_classes(norm):
    assert traits(norm).edges.tolist() == [0, 1, 4]


@pytest.mark.parametrize(
    "make",
    [
        lambda: None,
        lambda: "log",
        lambda: colors.PowerNorm(0.5),
        lambda: colors.TwoSlopeNorm(30),
        lambda: diverging_norm(30, symmetric=False),
        equalized_norm,
    ],
)
def test_robust_limits_are_the_same_for_every_norm(make):
    norm = fit(make(), VALUES, robust=10)
    assert_allclose([norm.vmin, norm.vmax], [11, 91])


def test_a_norm_that_is_robust_itself_finds_the_same_limits():
    norm = diverging_norm(30, symmetric=False, robust=10).fit(VALUES)
    assert_allclose([norm.vmin, norm.vmax], [11, 91])


def test_robust_tails_take_no_share_of_an_equalized_map():
    assert_allclose(fit(equalized_norm(), VALUES, robust=10)([12, 90]), [1 / 80, 79 / 80])


@pytest.mark.parametrize("norm", [None, "log", "asinh"])
@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"vmin": 8, "vmax": 6}, "vmin must be less than vmax"),
        ({"vmin": 6, "vmax": 6}, "vmin must be less than vmax"),
        ({"vmin": 200}, "vmin=200 lies above all values"),
        ({"vmax": 0.5, "robust": True}, "vmax=0.5 lies below all values"),
        ({"vmax": np.nan}, "vmax must be finite"),
    ],
)
def test_limits_that_cannot_be_met_are_refused_by_name(norm, limits, message):
    with pytest.raises(ValueError, match=message):
        fit(norm, VALUES, **limits)


def test_a_log_scale_refuses_a_limit_of_zero():
    with pytest.raises(ValueError, match="vmin must be positive"):
        fit("log", VALUES, vmin=0)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.sampled_from([lambda: None, lambda: "log", lambda: "symlog", equalized_norm]),
    st.sampled_from(["vmin", "vmax"]),
    st.floats(1.5, 100.5),
    st.sampled_from([False, True, 30]),
)
def test_a_limit_among_the_values_is_kept_and_the_scale_rises(make, name, limit, robust):
    norm = fit(make(), VALUES, robust=robust, **{name: limit})
    assert getattr(norm, name) == limit
    assert norm.vmin < norm.vmax
    assert_allclose(norm([norm.vmin, norm.vmax]), [0, 1], atol=1e-9)


@pytest.mark.parametrize("limit", [-1.0, np.float64(-1)])
@pytest.mark.parametrize("read", [[], ["vmin"], ["vmax"], ["vmin", "vmax"], ["vmax", "vmin"]])
def test_reading_a_limit_does_not_change_what_setting_one_means(read, limit):
    norm = diverging_norm(0)
    assert all(getattr(norm, name) is None for name in read)
    norm.vmin = limit
    assert norm.fit([-5, 5]).vmax == 1


def test_xarray_may_be_given_two_unequal_limits():
    norm = xr.DataArray([[-1.0, 2], [3, 60]]).plot(norm=diverging_norm(0), vmin=-2, vmax=5).norm
    assert (norm.vmin, norm.vmax) == (-5, 5)


# Zero on a log scale

FLAGGED = mpl.colormaps["viridis"].with_extremes(under="red", bad="blue")


@pytest.mark.parametrize("as_bytes", [False, True])
@pytest.mark.parametrize(
    "make",
    [
        lambda: "log",
        lambda: colors.LogNorm(1, 10),
        lambda: diverging_norm(1, scale="log"),
        lambda: diverging_norm(1, scale="log", levels=4),
    ],
)
def test_zero_on_a_log_scale_is_low_and_not_missing(make, as_bytes):
    rgba = colorize([0, -3, np.nan, -np.inf, 2, 8], FLAGGED, make(), bytes=as_bytes)
    assert_array_equal(rgba[:4] > 0, [[1, 0, 0, 1]] * 2 + [[0, 0, 0, 0]] * 2)


def test_our_log_norm_serves_a_plain_imshow():
    norm = pickle.loads(pickle.dumps(LogNormWithUnder()))
    image = plt.imshow([[0, -3, np.nan, 1, 100]], FLAGGED, norm, interpolation="nearest")
    assert image.get_clim() == (1, 100)
    assert (norm(10), norm(0, clip=True)) == (0.5, 0)
    plt.colorbar(image, extend="min")
    image.figure.canvas.draw()
    row = np.asarray(image.figure.canvas.buffer_rgba())[::-1]
    x, y = image.axes.transData.transform([(0, 0), (1, 0), (2, 0)]).astype(int).T
    assert row[y, x, :3].tolist() == [[255, 0, 0], [255, 0, 0], [0, 0, 255]]


# Hinged maps


def test_only_maps_with_an_edge_at_the_centre_are_hinged():
    ours_and_matplotlibs = [name for name in mpl.colormaps if "." not in name]
    found = {name for name in ours_and_matplotlibs if is_hinged(mpl.colormaps[name])}
    assert found == {name for name in ours_and_matplotlibs if name.startswith(HINGED)}
    assert not is_hinged(colors.ListedColormap(["black"] * 128 + ["white"] * 128))
    assert not is_hinged(mpl.colormaps["RdBu"].resampled(10))


@pytest.mark.parametrize("n", [16, 63, 256])
@pytest.mark.parametrize("suffix", ["", "_r"])
def test_a_hinged_map_of_any_length_is_known(n, suffix):
    assert is_hinged(cetmaps.get_cmap(HINGED + suffix, n=n))


def is_sea(rgba):
    return rgba[..., 2].astype(float) > rgba[..., 0].astype(float) * 1.1


@pytest.mark.parametrize("suffix", ["", "_r"])
@pytest.mark.parametrize("limits", [{}, {"robust": 20}, {"vmin": -50}, {"vmin": 0, "vmax": 900}])
@pytest.mark.parametrize("span", [(-300, 8000), (-8000, 300), (5, 700), (-700, -5)])
def test_the_coast_stays_at_zero(span, limits, suffix):
    z, cmap = np.linspace(*span, 400).reshape(20, 20), HINGED + suffix
    sea = z > 0 if suffix else z < 0
    lazy = xr.DataArray(z).chunk(10)
    assert_array_equal(is_sea(colorize(z, cmap, **limits)), sea)
    assert_array_equal(is_sea(colorize(z, cmap, bytes=True, **limits)), sea)
    assert_array_equal(is_sea(shade_relief(lazy, cmap, vert_exag=0, **limits).values), sea)


def test_the_coast_stays_at_zero_in_an_artist_and_on_the_command_line(tmp_path):
    z = np.linspace(-300, 8000, 400).reshape(20, 20)
    assert cetmaps.plot.relief(z, HINGED, robust=True).norm(0) == 0.5
    source, target = tmp_path / "z.npy", tmp_path / "z.png"
    np.save(source, z)
    main(["relief", str(source), "--cmap", HINGED, "--vert-exag", "0", "-o", str(target)])
    assert_array_equal(is_sea(plt.imread(target)), z < 0)


def test_a_norm_of_the_callers_may_move_the_coast():
    assert is_sea(colorize([100.0, 900], HINGED, "linear")).tolist() == [True, False]


def test_a_limit_beyond_the_coast_is_reported():
    with pytest.warns(UserWarning, match="vmin=100 is not an end of the scale"):
        assert not is_sea(colorize([100.0, 900], HINGED, vmin=100)).any()


def test_the_coast_stays_at_zero_in_bokeh_and_holoviews():
    pytest.importorskip("holoviews")
    z = np.linspace(-300, 8000, 400).reshape(20, 20)
    mapper, options = (
        cetmaps.bokeh.color_mapper(HINGED, data=z),
        cetmaps.holoviews.opts(HINGED, data=z),
    )
    for palette, (low, high) in (
        (mapper.palette, (mapper.low, mapper.high)),
        (options["cmap"], options["clim"]),
    ):
        entries = ((np.array([-20, 20]) - low) / (high - low) * len(palette)).astype(int)
        assert is_sea(colors.to_rgba_array([palette[i] for i in entries])).tolist() == [True, False]
