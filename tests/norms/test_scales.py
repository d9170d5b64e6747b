"""Levels, the log and asinh scales, equalisation and `fit`."""

import itertools
import pickle

import dask.array as da
import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pytest
import seaborn as sns
import xarray as xr
from hypothesis import given, strategies as st
from matplotlib.colors import Normalize
from numpy.testing import assert_allclose, assert_array_equal
from shapely import Point
from support import jacksboro, levels_apart, rendered_at, screen, table

from cetmaps import cm, colorize, cyclic_norm, diverging_norm, equalized_norm, plot

Z = np.exp((jacksboro()[:24, :30] - 450.0) / 40)
NORMS = {
    "count": lambda: diverging_norm(1, levels=6),
    "odd count": lambda: diverging_norm(1, levels=7, symmetric=False),
    "edges": lambda: diverging_norm(1, levels=[0, 0.5, 1, 2, 5, 20]),
    "log": lambda: diverging_norm(1, scale="log"),
    "log levels": lambda: diverging_norm(1, scale="log", levels=6),
    "asinh": lambda: diverging_norm(1, scale="asinh"),
    "asinh levels": lambda: diverging_norm(1, scale="asinh", levels=8),
    "equalized": equalized_norm,
    "equalized about 1": lambda: equalized_norm(reference=1),
    "equalized levels": lambda: equalized_norm(reference=1, levels=6),
    "sectors": lambda: cyclic_norm(levels=8, start=-np.pi),
    "wrapping sectors": lambda: cyclic_norm(4, levels=[0.5, 1.5, 3]),
}
every_norm = pytest.mark.parametrize("make", NORMS.values(), ids=NORMS)
STYLE = {"cmap": "cet_D1"}
HOSTS = {
    "imshow": lambda norm: plt.imshow(Z, norm=norm, **STYLE),
    "pcolormesh": lambda norm: plt.pcolormesh(Z, norm=norm, **STYLE),
    "scatter": lambda norm: plt.scatter(Z, Z, c=Z, norm=norm, **STYLE),
    "xarray": lambda norm: xr.DataArray(Z).plot(norm=norm, **STYLE),
    "seaborn": lambda norm: sns.heatmap(Z, norm=norm, **STYLE).collections[0],
    "geopandas": lambda norm: (
        gpd.GeoDataFrame({"z": Z.ravel()}, geometry=[Point(0, 0)] * Z.size)
        .plot("z", norm=norm, **STYLE)
        .collections[0]
    ),
    "relief": lambda norm: plot.relief(Z, norm=norm, **STYLE),
}


@every_norm
@pytest.mark.parametrize("host", HOSTS)
def test_hosts_give_the_colours_of_a_fitted_norm(make, host):
    expected = cm.D1(make().fit(Z)(Z))
    assert levels_apart(HOSTS[host](make()).to_rgba(Z), expected) <= 2.5
    assert levels_apart(colorize(Z, "cet_D1", make()), expected) < 0.01


@every_norm
@pytest.mark.parametrize("location", ["right", "bottom"])
def test_the_bar_is_true_and_its_labels_stand_apart_also_after_pickling(make, location):
    plt.figure(figsize=(3, 2.5))
    bar = plt.colorbar(plt.imshow(Z, "cet_D1", norm := make()), location=location)
    edges = getattr(norm, "boundaries", None)
    values = (
        norm.inverse(np.linspace(0.1, 0.9, 9)) if edges is None else edges[:-1] + np.diff(edges) / 2
    )
    points = np.c_[0.5 + 0 * values, values][:, :: 1 if location == "right" else -1]
    assert levels_apart(rendered_at(bar.ax, points), cm.D1(norm(values))[:, :3]) <= (
        8 if edges is None else 1
    )
    labels = bar.long_axis.get_ticklabels()
    boxes = [label.get_window_extent() for label in labels]
    assert len(boxes) >= 2
    assert max(len(label.get_text()) for label in labels) <= 6
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert_array_equal(screen(pickle.loads(pickle.dumps(plt.gcf()))), screen(plt.gcf()))


@pytest.mark.parametrize("name", [name for name in NORMS if hasattr(NORMS[name](), "boundaries")])
def test_filled_contours_take_the_classes(name):
    norm = NORMS[name]().fit(Z)
    edges = norm.boundaries
    expected = cm.D1(norm(edges[:-1] + np.diff(edges) / 2))
    assert len(np.unique(expected, axis=0)) == len(edges) - 1
    for contours in (
        plt.contourf(Z, edges, norm=norm, **STYLE),
        xr.DataArray(Z).plot.contourf(norm=norm, extend="neither", **STYLE),
    ):
        assert_allclose(contours.get_facecolor(), expected)


def test_contours_cannot_teach_an_equalized_norm():
    with pytest.warns(UserWarning, match=r"use equalized_norm\(\).fit"):
        plt.contourf(Z, norm=equalized_norm())


@given(st.sets(st.integers(-50, 50), min_size=2, max_size=12), st.integers(-9, 9), st.booleans())
def test_each_class_takes_its_sides_colours(edges, reference, symmetric):
    edges = np.array(sorted(edges), float)
    norm = diverging_norm(reference, levels=edges, symmetric=symmetric)
    positions = norm(edges[:-1])
    assert (np.diff(positions) > 0).all()
    assert_array_equal(positions, norm(edges[1:] - 1e-9))
    assert_array_equal(
        np.sign(positions - 0.5), 1 * (edges[:-1] >= reference) - (edges[1:] <= reference)
    )
    assert norm(edges[0] - 1) < 0 < 1 < norm(edges[-1] + 1)
    assert norm(edges[-1]) == positions[-1]


@given(st.integers(2, 30), st.floats(1e-6, 1e6), st.sampled_from(["linear", "log", "asinh"]))
def test_a_count_of_classes_covers_the_data(count, size, scale):
    data = (
        np.geomspace(1 / (1 + size), 1 + size, 99)
        if scale == "log"
        else 1 + np.linspace(-size / 3, size, 99)
    )
    norm = diverging_norm(1, levels=count, scale=scale).fit(data)
    assert len(norm.boundaries) == count + 1
    assert (np.diff(norm.boundaries) > 0).all()
    assert 0 <= norm(data).min() <= norm(data).max() == 1
    assert norm(1) == 0.5 if count % 2 else 1 in norm.boundaries


def test_limits_that_are_given_stay_exact():
    assert_allclose(diverging_norm(0, np.pi, levels=4).boundaries, np.linspace(-np.pi, np.pi, 5))
    bar = plt.colorbar(image := plt.imshow(Z, norm=diverging_norm(0, levels=4)))
    image.set_clim(-2, 2)
    assert list(bar.get_ticks()) == [-2, -1, 0, 1, 2]
    assert list(plt.colorbar(image, ticks=[0.5]).get_ticks()) == [0.5]


def test_ratios_and_tails():
    norm = diverging_norm(1, 4, scale="log")
    assert norm([0.25, 0.5, 2, 0, -1]).tolist() == [0, 0.25, 0.75, None, None]
    assert norm.halfrange == pytest.approx(4)
    tails = diverging_norm(0, 100, scale="asinh", linear_width=2)
    assert tails(10) == pytest.approx(0.5 + np.arcsinh(5) / np.arcsinh(50) / 2)
    assert tails.inverse(tails(-7.0)) == pytest.approx(-7)
    assert diverging_norm(0, scale="asinh").fit([-1, 3, 900]).linear_width == 3
    signed = xr.DataArray(Z - Z.min()).plot(norm=diverging_norm(1, scale="log"))
    assert signed.norm.vmin > 0


def test_equal_areas():
    dem = jacksboro()
    assert_allclose(np.histogram(equalized_norm()(dem), 10)[0] / dem.size, 0.1, atol=0.004)
    counts = np.unique(equalized_norm(levels=5)(dem), return_counts=True)[1]
    assert_allclose(counts / dem.size, 0.2, atol=0.01)
    norm = equalized_norm(reference=400).fit(dem)
    assert_allclose(
        norm([np.median(dem[dem < 400]), 400, np.median(dem[dem > 400])]),
        [0.25, 0.5, 0.75],
        atol=0.01,
    )
    norm.vmin, norm.vmax = 300, 500
    assert_allclose(norm([300, 400, 500]), [0, 0.5, 1])


@pytest.mark.parametrize("data", [[3.0, 3.0], [0, 0, 0, 0, 0, 1], [1.0, np.nan, 2, np.inf]])
@pytest.mark.parametrize(
    "options", [{}, {"reference": 0}, {"levels": 4}, {"levels": 4, "reference": 3}]
)
def test_poor_data_can_be_equalized(data, options):
    bar = plt.colorbar(plt.imshow([data], norm=equalized_norm(**options)))
    screen(plt.gcf())
    positions = bar.norm(np.array(data)[np.isfinite(data)])
    assert 0 <= positions.min() <= positions.max() <= 1


def test_fit_pools_any_grids_and_replaces_only_what_it_found():
    lazy, marked = da.from_array(Z, 7), xr.DataArray([-9999, -30.0], attrs={"_FillValue": -9999})
    norm = diverging_norm(0, symmetric=False)
    assert norm.fit(lazy, marked) is norm
    assert (norm.vmin, norm.vmax) == (-30, Z.max())
    assert norm.fit([-1, 2]).vmax == 2
    assert diverging_norm(0, 5).fit(lazy).vmax == 5
    assert equalized_norm().fit([0, 1]).fit([5, 9]).vmax == 9
    large, small = np.zeros((2000, 2000), "f4") + np.linspace(0, 1, 2000), np.linspace(2, 3, 10**6)
    assert equalized_norm().fit(large, small)(1) == pytest.approx(0.8, abs=0.01)


def test_sectors_wrap():
    compass = cyclic_norm(360, levels=[45, 135, 225, 315])
    assert compass([350, 10, -44, 45, 405, 134.9]).tolist() == [0, 0, 0, 0.25, 0.25, 0.25]
    assert_allclose(
        cyclic_norm(24, levels=4, shift=0.5)([0, 5.9, 6, 47]), [0.625, 0.625, 0.875, 0.375]
    )


def test_contours_of_angles_have_no_band_at_the_wrap():
    norm = cyclic_norm(360, levels=8)
    image = plot.cyclic(np.array([[300.0, 340, 20, 60]] * 3), norm=norm)
    x = np.linspace(-0.4, 3.4, 300)
    drawn = rendered_at(image.axes, np.c_[x, 1 + 0 * x])
    sectors = (
        np.abs(drawn[:, None] - 255 * image.cmap(norm(np.arange(8) * 45))[:, :3])
        .sum(axis=2)
        .argmin(axis=1)
    )
    assert [sector for sector, _ in itertools.groupby(sectors)] == [6, 7, 0, 1]
    assert x[np.argmax(sectors == 7)] == pytest.approx(0.375, abs=0.03)


def test_an_unpickled_cyclic_bar_takes_another_norm():
    plt.colorbar(plot.cyclic(Z))
    image = pickle.loads(pickle.dumps(plt.gcf())).axes[0].images[0]
    image.set_norm(Normalize(0, 30))
    image.colorbar.update_normal(image)
    assert image.colorbar.ax.get_ylim() == (0, 30)


def test_a_map_of_the_cmap_package():
    import cmap

    assert levels_apart(colorize(np.arange(256), cmap.Colormap("viridis")), table("viridis")) < 0.01


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: diverging_norm(scale="log"), "positive reference"),
        (lambda: diverging_norm(1, 0.5, scale="log"), "factor above 1"),
        (lambda: diverging_norm(1, vmin=0, scale="log"), "vmin must be positive"),
        (lambda: diverging_norm(1, levels=[0, 1, 2], scale="log"), "levels must be positive"),
        (lambda: diverging_norm(linear_width=2), 'for scale="asinh"'),
        (lambda: diverging_norm(levels=[1, 0]), "edges that rise"),
        (lambda: diverging_norm(levels=1), "at least 2"),
        (lambda: diverging_norm(0, 3, levels=[-1, 1]), "leave out the other limits"),
        (lambda: cyclic_norm(360, levels=[0, 400]), "within one period"),
        (lambda: equalized_norm().inverse(0.5), "seen no data"),
        (lambda: equalized_norm().fit([np.nan]), "all values are missing"),
        (lambda: equalized_norm().fit(), "at least one array"),
        (lambda: equalized_norm().fit([1j]), "real values"),
    ],
)
def test_mistakes(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_the_inverse_of_a_class_is_its_middle():
    norm = diverging_norm(0, levels=[-4, 0, 1, 9])
    assert norm.N == 4
    assert norm.inverse(norm([-3, 0.1, 8])).tolist() == [-2, 0.5, 5]


def test_contours_say_that_they_cannot_fit_an_equalized_norm():
    with pytest.warns(UserWarning, match="give a norm their levels and not the data"):
        plt.contourf(np.eye(3), norm=equalized_norm())
