"""The page around a picture: nothing collides or is cut off, and the scale bar is true."""

import io
from types import SimpleNamespace

import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pyproj
import pytest
import rioxarray  # noqa: F401
import xarray as xr
from hypothesis import given, settings, strategies as st
from legibility import faults, words_on
from matplotlib.offsetbox import AnchoredOffsetbox

from cetmaps._norms import ruler
from cetmaps._norms.locators import TickFormatter
from cetmaps.plot import _engine, auto, compare, relief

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


@pytest.mark.parametrize(
    "change",
    [
        lambda ax: ax.set(xlim=(450_000, 450_300), xlabel="two\nlines"),
        lambda ax: ax.legend(ax.plot([], []), ["track"], loc="lower left", bbox_to_anchor=(0, 1)),
        lambda ax: ax.figure.suptitle("Above all"),
        lambda ax: ax.figure.colorbar(ax.scatter([], [], c=[]), location="left", label="stations"),
        lambda ax: ax.figure.set_layout_engine("constrained"),
        lambda ax: ax.figure.get_layout_engine().set(w_pad=0.4),
        lambda ax: plt.tight_layout(),
    ],
    ids=["zoom", "legend", "suptitle", "colorbar", "engine", "padding", "tight_layout"],
)
def test_the_layout_follows_what_the_user_changes(change):
    image = auto(survey(30, 30))
    change(image.axes)
    image.figure.savefig(io.BytesIO(), format="raw")
    assert not faults(image)
    assert image.axes.bbox.height > 0.6 * image.figure.bbox.height


def test_a_figure_is_solved_once_and_drawn_once(monkeypatch):
    image = auto(survey())
    image.figure.canvas.draw()
    calls, before = [], image.axes.get_position().bounds

    def count(owner, name):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(name) or real(*a, **k))

    count(_engine, "_measure"), count(image, "make_image"), count(ruler, "even_ticks")
    image.figure.savefig(io.BytesIO(), dpi=150)
    assert calls == ["_measure", "make_image"]
    assert image.axes.get_position().bounds == before
    assert isinstance(image.figure.get_layout_engine(), _engine.PanelLayout)


def steps(data, count):
    return data + xr.DataArray(np.arange(count) / 10, {"step": np.arange(count)})


@pytest.mark.parametrize("figsize", [None, (3.5, None)])
def test_panels_are_equal_and_keep_their_labels_apart(figsize):
    images = auto(steps(globe(), 5), col="step", col_wrap=2, figsize=figsize)
    assert not faults(images)
    sizes = [image.axes.bbox.size for image in images.flat if image]
    assert np.ptp(sizes, axis=0).max() < 1e-6


def test_panels_take_the_users_axes():
    axes = plt.subplots(2, 2, figsize=(7, 4.5))[1]
    images = auto(steps(globe(), 4), col="step", ax=axes)
    assert [image.axes for image in images.flat] == list(axes.flat)
    assert not faults(images)
    with pytest.raises(ValueError, match="one axes for each of 3 panels, but has 4"):
        auto(steps(globe(), 3), col="step", ax=axes)


@pytest.mark.parametrize("data", [region(), globe()])
def test_two_colorbars_are_equally_thick_and_on_one_side(data):
    images = compare(data, data * 1.1)
    assert not faults(images)
    first, second = (bar for image in images if (bar := image.colorbar))
    across = int(first.orientation == "horizontal")
    assert first.ax.bbox.size[across] == pytest.approx(second.ax.bbox.size[across])


def test_long_coordinates_read_in_km_but_stay_metres():
    image = auto(survey())
    assert {"easting (km)", "northing (km)", "451.0"} <= {*words_on(image.figure)}
    assert image.axes.get_xlim()[0] == 449_975
    assert {"x (m)", "451000"} <= {*words_on(survey().cet.relief(figsize=(6, 5)).figure)}


@pytest.mark.parametrize(("y", "x"), [("nm", "mm"), ("nM", "uM"), ("mM", "mM")])
def test_axes_in_units_that_are_not_one_length_get_no_sliver_and_no_scale_bar(y, x):
    coords = {"a": ("a", np.arange(30), {"units": y}), "b": ("b", np.arange(40), {"units": x})}
    image = auto(xr.DataArray(survey().values, coords))
    assert image.axes.bbox.height > image.axes.bbox.width / 2
    assert scale_bar(image) is None


def test_degrees_west_are_west():
    data = region(west=84)
    data["lon"].attrs["units"] = "degrees_west"
    assert "84.2°W" in words_on(auto(data).figure)


def test_the_title_tells_the_step_unless_one_is_given():
    data = steps(region(), 2).assign_coords(level=((), 500, {"units": "hPa"}))
    assert {*auto(data.isel(step=1)).axes.get_title().split(", ")} == {
        "step = 1",
        "level = 500 hPa",
    }
    assert auto(data, col="step")[0, 0].figure.get_suptitle() == "level = 500 hPa"
    assert auto(data.isel(step=1), title="$x^2$").axes.get_title() == "$x^2$"
    assert auto(data.isel(step=1), title="").axes.get_title() == ""
    ax = plt.subplots(subplot_kw={"title": "mine"})[1]
    assert auto(data.isel(step=1), ax=ax).axes.get_title() == "mine"


def test_a_table_keeps_its_names_and_a_long_one_some_of_them():
    names = ["age", "body mass index", "dose in $ or US$", "systolic pressure"]
    values = np.random.default_rng(0).random((80, 4))
    image = auto(pd.DataFrame(values[:4], names, names), figsize=(3.5, None))
    assert not faults(image)
    assert [word.replace("\\", "") for word in words_on(image.figure) if "ose" in word] == [
        names[2]
    ] * 2
    assert image.axes.get_xticklabels()[0].get_rotation() == 90
    image = auto(pd.DataFrame(values, [f"gene {n}" for n in range(80)], list("abcd")))
    assert not faults(image)
    assert {"gene 0", *"abcd"} <= {*words_on(image.figure)}


def color_at(image, x, y):
    image.figure.canvas.draw()
    column, row = image.axes.transData.transform((x, y)).astype(int)
    return np.asarray(image.figure.canvas.buffer_rgba())[-1 - row, column, :3].astype(int)


@pytest.mark.parametrize("interpolation", ["auto", "bilinear"])
def test_a_gap_in_time_is_blank_and_dates_keep_apart(interpolation):
    times = pd.date_range("2024-03-01", periods=48, freq="30min", unit="ns").delete(slice(18, 38))
    data = xr.DataArray(survey(30, 28).values, {"height": np.arange(30) * 100.0, "time": times})
    image = auto(data, figsize=(3.5, 2.5), interpolation=interpolation)
    assert not faults(image)
    midnight = np.datetime64("2024-03-01").astype(float)
    assert color_at(image, midnight + 0.55, 1500).min() == 255
    assert color_at(image, midnight + 0.2, 1500).min() < 200


def test_uneven_cells_are_interpolated_if_asked():
    coords = {"height": [0.0, 10, 30], "distance": [0.0, 1, 2]}
    data = xr.DataArray(np.repeat([[0.5], [1.5], [2.5]], 3, axis=1), coords)
    options = {"cmap": "gray", "vmin": 0.5, "vmax": 2.5, "aspect": "auto"}
    assert color_at(auto(data, **options), 1, 15)[0] == pytest.approx(128, abs=2)
    smooth = auto(data, interpolation="bilinear", **options)
    assert color_at(smooth, 1, 15)[0] == pytest.approx(160, abs=2)


def test_a_belt_round_the_equator_is_no_sliver():
    image = auto(globe().assign_coords(lat=np.linspace(-5, 5, 30)))
    assert not faults(image)
    assert image.axes.bbox.height == pytest.approx(0.2 * image.axes.bbox.width)


@pytest.mark.parametrize("draw", [auto, relief])
def test_sky_axes_count_pixels_as_their_imshow_does(draw):
    wcs = pytest.importorskip("astropy.wcs").WCS(naxis=2)
    wcs.wcs.ctype, wcs.wcs.cdelt = ["RA---TAN", "DEC--TAN"], [-1e-3, 1e-3]
    ours, theirs = plt.subplots(1, 2, subplot_kw={"projection": wcs})[1]
    image, expected = draw(survey(), ax=ours), theirs.imshow(survey())
    assert (ours.get_xlim(), ours.get_ylim()) == (theirs.get_xlim(), theirs.get_ylim())
    x, y = ours.transData.transform((3, 5))
    assert image.get_cursor_data(SimpleNamespace(x=x, y=y)) == pytest.approx(
        expected.get_array()[5, 3]
    )
    assert ours.get_xlabel() == theirs.get_xlabel()


def test_contour_levels_are_labelled_at_a_round_step():
    levels = np.arange(287.7, 290, 0.1)
    image = auto(survey() + 286.5, contourf=True, levels=levels, figsize=(3.5, 2.5))
    assert np.isclose(image.colorbar.get_ticks(), 288).any()


@pytest.mark.parametrize("levels", [[-2, -0.25, 0, 0.25, 2, 50, 500], 10.0 ** np.arange(-4, 3)])
def test_uneven_contour_levels_are_written_as_they_are(levels):
    bar = auto(survey(), contourf=True, levels=levels).colorbar
    written = [text.get_text().replace("−", "-") for text in bar.long_axis.get_ticklabels()]
    assert list(map(float, written)) == pytest.approx(list(levels))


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
