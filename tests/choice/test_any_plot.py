"""`auto_colors` in the plots of other libraries."""

import pickle

import dask.array
import geopandas
import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn
import shapely
from fields import named, smooth, turns
from support import levels_apart

import cetmaps
from cetmaps import auto_colors

WAVE = smooth(shape=(16, 20), width=2)
TAILED = np.exp(WAVE / 4)
TAILED[0, 0] = 99
FIELDS = {
    "clipped": (TAILED, {}),
    "log": (10 ** (2 * WAVE), {}),
    "far from zero": (2459000.5 + WAVE / 100, {}),
    "anomaly": (WAVE + 0.3, {}),
    "asinh": (WAVE**5, {}),
    "levels": (TAILED, {"levels": [0.8, 1, 1.1, 1.3]}),
    "centered levels": (WAVE, {"levels": 7}),
    "sea": (3000 * WAVE.clip(None, 0.5) - 1000, {"kind": "height"}),
    "lowlands": (np.maximum(100 * WAVE**3, 0), {"kind": "height"}),
    "angle": (360 * turns()[:16, :20], {"period": 360}),
    "steps": (np.array([11, 21, 22, 31])[np.digitize(WAVE, [-1, 0, 1])], {}),
    "classes": (np.digitize(WAVE, [-1, 0, 1]), {"kind": "classes"}),
}
each_field = pytest.mark.parametrize(("values", "keywords"), FIELDS.values(), ids=FIELDS)
Y, X = (index.ravel() for index in np.indices(WAVE.shape))
CELLS = shapely.box(X, Y, X + 1, Y + 1)
PLOTS = [
    lambda ax, v, c: ax.imshow(v, **c),
    lambda ax, v, c: ax.pcolormesh(v, **c),
    lambda ax, v, c: ax.scatter(X, Y, c=v.ravel(), **c),
    lambda ax, v, c: ax.tripcolor(X, Y, v.ravel(), shading="gouraud", **c),
    lambda ax, v, c: named(v).plot(ax=ax, add_colorbar=False, **c),
    lambda ax, v, c: seaborn.heatmap(v, ax=ax, cbar=False, **c).collections[0],
    lambda ax, v, c: (
        geopandas.GeoDataFrame({"v": v.ravel()}, geometry=CELLS)
        .plot("v", ax=ax, **c)
        .collections[0]
    ),
]


def colored(colors, values):
    return colors["cmap"](colors["norm"](values), bytes=True)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@each_field
def test_every_library_gives_the_same_colors(values, keywords):
    colors = auto_colors(values, **keywords)
    expected, ax = colored(colors, values), plt.gca()
    for plot in PLOTS:
        assert levels_apart(plot(ax, values, colors).to_rgba(values, bytes=True), expected) == 0
    flat = cetmaps.shade_relief(0 * WAVE, drape=values, ambient=1, bytes=True, **colors)
    assert levels_apart(flat, expected) <= 1
    assert cetmaps.bokeh.color_mapper(**colors).palette
    assert cetmaps.holoviews.opts(**colors)


@each_field
def test_what_is_printed_pins_the_colors_and_a_pickle_keeps_them(values, keywords):
    colors = auto_colors(values, **keywords)
    call = str(colors).splitlines()[-1]
    pinned = eval(f"dict({call})", {"cetmaps": cetmaps, "matplotlib": matplotlib})
    pinned["cmap"] = plt.get_cmap(pinned["cmap"])
    for same in pinned, pickle.loads(pickle.dumps(colors)):
        assert levels_apart(colored(same, values), colored(colors, values)) <= 4  # one entry


def bar_of(values, **keywords):
    bar = plt.colorbar(plt.figure().gca().imshow(values, **auto_colors(values, **keywords)))
    bar.ax.figure.draw_without_rendering()
    return bar


def test_a_plain_colorbar_has_its_arrows_and_ticks():
    assert bar_of(TAILED).extend == "max"
    assert bar_of(TAILED, norm=plt.Normalize(1, 99)).extend == "min"
    assert bar_of(WAVE, extend="both").extend == "both"
    labels = bar_of(FIELDS["steps"][0]).ax.get_yticklabels()
    assert [label.get_text() for label in labels] == ["11", "21", "22", "31"]


def test_filled_contours_keep_the_center():
    colors = auto_colors(WAVE + 0.5)
    contours = plt.contourf(WAVE + 0.5, **colors)
    assert contours.norm(0) == 0.5
    colors = auto_colors(TAILED, levels=6)
    contours = plt.contourf(TAILED, levels=colors.norm.boundaries, extend="max", **colors)
    assert len(np.unique(contours.get_facecolor(), axis=0)) == len(colors.norm.boundaries)


def test_missing_cells_get_a_color_where_white_is_a_value():
    holed = np.where(WAVE > 1.5, np.nan, WAVE)
    assert auto_colors(holed).cmap.get_bad()[3] == 1
    assert auto_colors(holed + 9).cmap.get_bad()[3] == 0
    assert np.ptp(auto_colors(holed, cmap="gray").cmap.get_bad()[:3]) > 0.1


def test_any_values_share_one_scale(tmp_path):
    named(np.full((2, 3), 4.0), "speed", "m s-1").expand_dims(time=2).to_netcdf(tmp_path / "a.nc")
    others = [1.5, 2], pd.Series([7.25]), dask.array.ones((2, 3, 4)), pd.DataFrame([[3.0, np.nan]])
    colors = auto_colors(tmp_path / "a.nc", *others)
    assert (colors.norm.vmin, colors.norm.vmax, colors.label) == (1, 7.25, "speed (m s⁻¹)")
    assert auto_colors(pd.Series([1.5, 2], name="dose")).label == "dose"
    with pytest.warns(UserWarning, match="are in m and km"):
        auto_colors(named(WAVE, unit="m"), named(WAVE, unit="km"))


def test_a_choice_is_read_only_and_changes_no_input():
    values, cmap = TAILED.copy(), plt.get_cmap("RdBu")
    colors = auto_colors(values, cmap=cmap, norm=plt.Normalize(1, 2))
    assert (values == TAILED).all()
    assert not cmap.colorbar_extend
    with pytest.raises(AttributeError, match="read-only"):
        colors.kind = "angle"
    with pytest.raises(TypeError, match="at least one"):
        auto_colors()
    with pytest.raises(TypeError, match="complex"):
        auto_colors([1j])
