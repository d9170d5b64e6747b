"""The page around a picture: nothing collides or is cut off, and the scale bar is true."""

import io

import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import pyproj
import pytest
import rioxarray  # noqa: F401
import xarray as xr
from hypothesis import given, settings, strategies as st
from legibility import faults, words_on
from matplotlib.offsetbox import AnchoredOffsetbox

from cetmaps._norms.locators import TickFormatter
from cetmaps.plot import auto

LONG_NAME = "mole concentration of dissolved oxygen in sea water"


def survey(rows=30, columns=40, cell=50.0, crs=32754, north=7_560_000, scale=1.0):
    coords = {"y": north - cell * np.arange(rows), "x": 450_000 + cell * np.arange(columns)}
    values = scale * (2 + np.random.default_rng(0).random((rows, columns)))
    attrs = {"long_name": LONG_NAME, "units": "mol m-3"}
    return xr.DataArray(values, coords, attrs=attrs).rio.write_crs(crs)


def region(west=-84.4, north=36.7, cell=0.01):
    coords = {"lat": north - cell * np.arange(30), "lon": west + cell * np.arange(40)}
    return xr.DataArray(survey().values, coords)


def globe():
    coords = {"lat": np.arange(-87, 90, 6.0), "lon": np.arange(-175.5, 180, 9)}
    return xr.DataArray(survey().values, coords)


def scale_bar(image):
    """Return the label of the scale bar and its length in the map's unit, or None."""
    image.figure.canvas.draw()
    for bar in image.axes.findobj(AnchoredOffsetbox):
        box = bar.size_bar.get_window_extent().transformed(image.axes.transData.inverted())
        return bar.txt_label.get_text(), box.width
    return None


@settings(max_examples=8)
@given(
    st.sampled_from([(8, 80), (20, 50), (30, 30), (50, 25), (80, 10)]),
    st.sampled_from([0.5, 30.0, 1000.0]),
    st.sampled_from([1e-7, 1.0, 1e7]),
    st.sampled_from([None, (3.5, 3), (3.5, 5), (7, 4)]),
)
def test_any_map_is_legible_at_any_size(shape, cell, scale, figsize):
    assert not faults(auto(survey(*shape, cell, scale=scale), figsize=figsize))
    plt.close("all")


@pytest.mark.parametrize("layout", [None, "constrained", "compressed", "tight"])
@pytest.mark.parametrize("shape", [(10, 50), (40, 30)])
def test_it_is_legible_on_the_users_axes(layout, shape):
    assert not faults(auto(survey(*shape), ax=plt.subplots(figsize=(3.5, 3.5), layout=layout)[1]))


def test_neighbours_keep_clear_and_other_axes_stay_put():
    figure, axes = plt.subplots(1, 3, figsize=(12, 4))
    before = axes[2].get_position().bounds
    left, _ = (auto(survey(), ax=ax) for ax in axes[:2])
    assert not faults(left)
    assert axes[2].get_position().bounds == before
    figure.tight_layout()
    assert not faults(left)


def test_a_narrow_map_keeps_two_eastings():
    image = auto(survey(60, 30, cell=1100.0), figsize=(3.5, 3))
    assert not faults(image)
    assert len([word for word in words_on(image.figure) if word[:1] == "4"]) >= 2


def test_a_long_label_does_not_squeeze_a_map_in_a_plain_grid():
    for ax in plt.subplots(2, 2, figsize=(7, 6))[1].flat:
        image = auto(survey(40, 30), ax=ax)
        assert ax.bbox.width > 0.8 * ax.figure.dpi
    assert not faults(image)


@pytest.mark.parametrize("projection", [None, ccrs.Robinson()])
def test_the_legend_of_a_wide_map_lies_below_it(projection):
    image = auto(globe().round(1), kind="classes", figsize=(3.5, 3), projection=projection)
    assert not faults(image)
    assert image.axes.get_legend().get_window_extent().y1 < image.axes.bbox.y0
    assert image.axes.bbox.width > 0.75 * image.figure.bbox.width


def test_a_polar_cap_is_round_and_labelled_all_around():
    image = auto(globe().sel(lat=slice(50, 90)), projection=ccrs.NorthPolarStereo())
    assert not faults(image)
    assert {"0°", "180°", "60°E", "60°W", "70°N"} <= {*words_on(image.figure)}
    assert not image.axes.patch.contains_point(image.axes.transAxes.transform((0.1, 0.1)))


def test_meridians_that_end_in_one_point_have_no_labels():
    words = words_on(auto(globe(), projection=ccrs.Mollweide()).figure)
    assert "30°N" in words
    assert not [word for word in words if word.endswith(("°E", "°W", "180°"))]


def test_a_projection_warns_of_degrees_that_are_not_declared():
    data = xr.DataArray(np.eye(90, 180), {"y": np.arange(-89, 90, 2), "x": np.arange(1, 360, 2)})
    with pytest.warns(UserWarning, match="pass transform="):
        auto(data, projection=ccrs.Robinson())
    image = auto(data, projection=ccrs.Robinson(), transform=ccrs.PlateCarree())
    assert image.axes.get_xlim() == pytest.approx(ccrs.Robinson().x_limits)


def test_text_is_saved_as_text_and_the_map_as_one_picture():
    figure, svg, pdf = auto(survey(300, 400), figsize=(3.5, 3)).figure, io.StringIO(), io.BytesIO()
    figure.savefig(svg, format="svg")
    figure.savefig(pdf, format="pdf", dpi=300)
    assert ">easting (km)</text>" in svg.getvalue()
    assert b"/FontFile2" in pdf.getvalue()
    assert len(pdf.getvalue()) < 1.5e6
    assert plt.rcParams["svg.fonttype"] == "path"


def test_the_scale_bar_takes_an_empty_corner():
    data = survey()
    data[15:, 20:] = np.nan
    image = auto(data)
    image.figure.canvas.draw()
    (bar,) = image.axes.findobj(AnchoredOffsetbox)
    assert bar.get_window_extent().x0 > np.mean(image.axes.bbox.intervalx)


@pytest.mark.parametrize(
    ("data", "aspect"),
    [
        (xr.DataArray(np.eye(30), {"hertz": np.arange(30) * 50, "lag": np.arange(30)}), "auto"),
        (survey().drop_vars("spatial_ref"), 1),
        (survey(4, 80), 1),
        (survey(4, 80).values, "auto"),
        (survey().values, 1),
    ],
)
def test_only_what_is_no_map_is_stretched(data, aspect):
    assert auto(data).axes.get_aspect() == aspect
    assert auto(data, aspect=2).axes.get_aspect() == 2


def test_the_layout_follows_a_title_and_a_new_size():
    image = auto(survey(30, 30))
    image.axes.set_title("A title")
    image.figure.set_size_inches(5, 5)
    assert not faults(image)


def test_the_options_of_the_colorbar_are_obeyed():
    options = {"label": "$z^2$", "location": "top", "ticks": [2.2, 2.5, 2.8], "format": "%.2f"}
    image = auto(survey(), cbar_kwargs=options)
    assert {"$z^2$", "2.20", "2.50", "2.80"} <= {*words_on(image.figure)}
    assert image.colorbar.ax.bbox.y0 > image.axes.bbox.y1
    half = auto(survey(), cbar_kwargs={"shrink": 0.5})
    assert faults(half) == ["the colorbar is 0.50 times as long as the map's side"]
    _, (ax, cax) = plt.subplots(1, 2)
    assert auto(survey(), ax=ax, cbar_kwargs={"cax": cax}).colorbar.ax is cax


def test_one_column_gets_a_journals_font_size_unless_one_is_set():
    assert auto(survey(), figsize=(3.5, 3)).axes.get_xticklabels()[0].get_size() == 8
    with plt.rc_context({"font.size": 9}):
        assert auto(survey(), figsize=(3.5, 3)).axes.get_xticklabels()[0].get_size() == 9


@pytest.mark.parametrize(
    ("formatter", "ticks", "labels"),
    [
        (TickFormatter("WE"), [-84, 0, 180, 276], "84°W 0° 180° 84°W"),
        (TickFormatter("SN"), [-0.5, 0, 1], "0.5°S 0° 1.0°N"),
        (TickFormatter(), [7_560_000, 7_560_000.5], "7560000.0 7560000.5"),
        (TickFormatter(), [-0.1, 0, 0.1 + 0.2], "−0.1 0.0 0.3"),
        (TickFormatter(compact=True), [0, 2e-7], r"0 $\mathdefault{2{\times}10^{-7}}$"),
    ],
)
def test_tick_labels(formatter, ticks, labels):
    assert formatter.format_ticks(ticks) == labels.split()


def test_degrees_have_a_hemisphere_and_no_scale_bar_unless_asked():
    image = auto(region())
    assert {"84.2°W", "36.60°N"} <= {*words_on(image.figure)}
    assert scale_bar(image) is None
    label, degrees = scale_bar(auto(region(), scalebar=True))
    meters = pyproj.Geod(ellps="WGS84").inv(0, 36.555, degrees, 36.555)[2]
    assert (label, meters) == ("10 km", pytest.approx(10_000, rel=0.002))


def test_the_scale_bar_shows_the_ground_and_follows_a_zoom():
    image = auto(survey(crs=3857, north=8_400_000))  # at 60°N, where a unit is half a metre
    assert scale_bar(image) == ("200 m", pytest.approx(400, rel=0.005))
    image.axes.set_xlim(450_000, 450_400)
    assert scale_bar(image) == ("50 m", pytest.approx(100, rel=0.005))
    assert scale_bar(auto(survey(crs=2227, north=2e6))) == ("100 m", pytest.approx(328, rel=0.005))


def test_a_map_of_many_scales_gets_no_scale_bar():
    assert scale_bar(auto(survey(crs=3857, cell=1e5))) is None
