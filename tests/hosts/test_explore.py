"""`explore` shows the figure that `plot` draws."""

import re

import dask.array as da
import holoviews as hv
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from bokeh.models import ColorBar, DatetimeAxis, Plot, Title
from matplotlib.dates import date2num
from support import jacksboro, levels_apart, pixels, rendered_at

from cetmaps import holoviews as ops, plot
from cetmaps._cli.main import main
from cetmaps.holoviews._page import as_html

hv.extension("bokeh", "matplotlib")
pytestmark = pytest.mark.usefixtures("no_hook_fails")
Z = jacksboro()[100:124, 100:132].astype(float)
PLACES = {"lat": 36.7 - np.arange(24) / 100, "lon": -84.4 + np.arange(32) / 100}
ODD = "US$m @x <b>$$2$$"


def field(values, name, units=None, **attrs):
    return xr.DataArray(values, PLACES, name=name, attrs={"units": units or "", **attrs})


def series(values, name="t", **coords):
    coords = coords or {"time": pd.date_range("2020-01-01", periods=len(values), unit="ns")}
    return xr.DataArray(values, coords | PLACES, name=name)


COVER = {"flag_values": [10, 20, 70], "flag_meanings": "water <i>forest</i> bare_rock"}
BANDS = np.stack([Z, Z[::-1], Z[:, ::-1]])
KINDS = {
    "height": (field(Z, "elevation", "m"), {}),
    "magnitude": (field(Z + 0.123456, "cost", ODD).where(Z[2, 9] != Z), {"vmax": 700}),
    "anomaly": (field(Z - 650.5, "anomaly", "K"), {"levels": [-100, -10, 0, 10, 100]}),
    "angle": (field(Z * 3 % 360, "wind_from_direction", "degree"), {}),
    "classes": (
        field(
            np.array([10, 20, 70])[np.digitize(Z, Z[6, 8] + np.array([-150, 20]))], "cover", **COVER
        ),
        {},
    ),
    "bands": (series(BANDS, band=["K", "Th", "U"]), {}),
}


@pytest.fixture(scope="module")
def shown(visit):
    figures = {
        kind: hv.render(data.cet.explore(**keywords), "bokeh")
        for kind, (data, keywords) in KINDS.items()
    }
    with visit(list(figures.values())) as page:
        frames = page.pixels(*(page.box(figure.id) for figure in figures.values()))
        yield page, figures, dict(zip(KINDS, frames, strict=True))


def printed(kind):
    data, keywords = KINDS[kind]
    image = data.cet.plot(**keywords)
    assert image.choice.kind == kind
    return image


@pytest.mark.parametrize("kind", KINDS)
def test_the_pixels_and_the_proportions_are_those_of_the_figure(shown, kind):
    frame, image = shown[2][kind], printed(kind)
    x, y = np.meshgrid(PLACES["lon"], PLACES["lat"])
    expected = rendered_at(image.axes, np.c_[x.ravel(), y.ravel()])
    rows, columns = (
        ((np.arange(n) + 0.5) / n * m).astype(int)
        for n, m in zip(Z.shape, frame.shape[:2], strict=True)
    )
    assert np.abs(frame[np.ix_(rows, columns)].reshape(-1, 3) - expected.astype(int)).max() <= 2
    box = image.axes.bbox
    assert frame.shape[1] / frame.shape[0] == pytest.approx(box.width / box.height, rel=0.005)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("height", {"elevation (m)": f"{Z[6, 8]:g}"}),
        ("magnitude", {f"cost ({ODD})": f"{Z[6, 8]:g}.123456"}),
        ("anomaly", {"anomaly (K)": f"{Z[6, 8] - 650.5:g}"}),
        ("angle", {"wind from direction (°)": f"{Z[6, 8] * 3 % 360:g}"}),
        ("classes", {"cover": "<i>forest</i> (20)"}),
        (
            "bands",
            {name: f"{z:g}" for name, z in zip(["K", "Th", "U"], BANDS[:, 6, 8], strict=True)},
        ),
    ],
)
def test_hover_gives_the_place_and_the_datas_own_value(shown, kind, expected):
    page, figures, _ = shown
    rows = page.hover(figures[kind].id, 8.5 / 32, 6.5 / 24)
    longitude, latitude = rows.pop("longitude"), rows.pop("latitude")
    assert float(longitude.removesuffix("°W")) == pytest.approx(84.32, abs=0.002)
    assert float(latitude.removesuffix("°N")) == pytest.approx(36.64, abs=0.002)
    assert rows == expected


def along(page, figure):
    """Return a figure's colorbar, and the function that gives its colour at a place."""
    (bar,) = figure.select(ColorBar)
    (strip,), mapper = page.pixels(page.bar(figure.id, bar.id)), bar.color_mapper
    share = lambda at: (mapper.high - at) / (mapper.high - mapper.low)  # noqa: E731
    return bar, lambda at: strip[int(share(at) * len(strip)), strip.shape[1] // 2]


@pytest.mark.parametrize(
    ("kind", "places", "values", "marks"),
    [
        ("height", [550, 700, 800], [550, 700, 800], {}),
        ("magnitude", [550, 650], [550, 650], {"> 700": 1e3}),
        ("anomaly", [0.5, 1.5, 2.5, 3.5], [-50, -5, 5, 50], {"< −100": -1e3, "> 100": 1e3}),
    ],
)
def test_the_bar_has_the_colours_the_label_and_the_arrows_of_the_figures(
    shown, kind, places, values, marks
):
    (bar, color_at), image = along(shown[0], shown[1][kind]), printed(kind)
    beyond = {text: at for at, text in bar.major_label_overrides.items() if text[0] in "<>"}
    assert image.colorbar.extend == ["neither", "max", "both"][len(marks)]
    assert set(beyond) == set(marks)
    drawn = [color_at(at) for at in [*places, *(beyond[text] for text in marks)]]
    assert (
        levels_apart(np.array(drawn), image.to_rgba(np.r_[values, list(marks.values())])[:, :3])
        <= 4
    )
    assert bar.title.replace("\N{WORD JOINER}", "") == image.choice.label
    assert "$$" not in bar.title


def test_classes_are_listed_as_in_the_figure(shown):
    (bar, color_at), image = along(shown[0], shown[1]["classes"]), printed("classes")
    listed = sorted(bar.major_label_overrides.items(), reverse=True)
    assert [name for _, name in listed] == ["water", "<i>forest</i>", "bare rock"]
    drawn = np.array([color_at(at) for at, _ in listed])
    assert levels_apart(drawn, image.to_rgba(np.array([10, 20, 70]))[:, :3]) <= 1


def key_picture(page, figure, index):
    """Return the coloured part of the picture beside a figure."""
    left, top, width, height = page.box(figure.id)
    (beside,) = page.pixels(
        [left + width + 2, top, page.page.locator("img").nth(index).bounding_box()["width"], height]
    )
    rows, columns = np.nonzero(np.ptp(beside, axis=2) > 100)
    return beside[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


def test_bearings_get_a_compass_and_bands_a_triangle(shown):
    page, figures, _ = shown
    wheel = key_picture(page, figures["angle"], 0)
    middle = len(wheel) // 2
    north_east_south_west = wheel[[10, middle, -10, middle], [middle, -10, middle, 10]]
    expected = printed("angle").to_rgba(np.arange(0, 360, 90))[:, :3]
    assert levels_apart(north_east_south_west, expected) <= 12
    triangle = key_picture(page, figures["bands"], 1)
    corners = triangle[[12, -6, -6], [triangle.shape[1] // 2, 12, -12]]
    assert corners.argmax(axis=1).tolist() == [0, 1, 2]


DEM = field(Z, "elevation", "m")
UNEVEN = DEM.assign_coords(lat=36 + np.geomspace(1, 0.1, 24))
SECTION = xr.DataArray(
    Z, {"depth": np.arange(24.0), "time": pd.date_range("2020", periods=32, unit="ns")}
)


def as_number(at):
    return date2num(at) if isinstance(at, np.datetime64) else at


@pytest.mark.parametrize(
    ("data", "keywords"),
    [
        (Z, {}),
        (Z, {"origin": "lower", "kind": "height", "dx": 30, "azimuth": 100, "tone": "deep"}),
        (Z, {"extent": (10, 0, 0, 5), "alpha": 0.5}),
        (DEM, {"x": "lat", "y": "lon", "relief": False}),
        (DEM.rename("rain")[4:12, 6:20] ** 2, {"relief": DEM, "kind": "magnitude"}),
        (DEM - 700, {"center": 0, "coherence": DEM / 1000}),
        (np.exp(1j * DEM / 30) * DEM, {"toward": "white"}),
        (DEM.rename(lon="R", lat="B"), {"relief": False}),
        (UNEVEN, {"relief": False}),
        (SECTION, {}),
        (np.moveaxis(BANDS // 4, 0, 2).astype("u1"), {}),
    ],
)
def test_keywords_and_grids_of_all_sorts_give_the_figures_frame_and_colours(data, keywords):
    ax, view = plot.auto(data, **keywords).axes, ops.auto(data, **keywords)
    figure, picture = hv.render(view, "bokeh"), view.get(0)
    for own, limits in (figure.x_range, ax.get_xlim()), (figure.y_range, ax.get_ylim()):
        assert (as_number(own.start), as_number(own.end)) == pytest.approx(limits)
    assert (figure.xaxis.axis_label, figure.yaxis.axis_label) == (ax.get_xlabel(), ax.get_ylabel())
    assert isinstance(figure.xaxis[0], DatetimeAxis) == (data is SECTION)

    x, y = (np.array([as_number(at) for at in picture.dimension_values(i)]) for i in (0, 1))
    rgba = np.transpose([picture.dimension_values(i) for i in range(2, 6)]) / 255
    on_white = 255 * (1 - rgba[:, 3:] * (1 - rgba[:, :3]))
    inside = (abs(x - np.mean(ax.get_xlim())) < 0.47 * abs(ax.viewLim.width)) & (
        abs(y - np.mean(ax.get_ylim())) < 0.47 * abs(ax.viewLim.height)
    )
    ax.set_facecolor("white")
    errors = np.abs(on_white[inside] - rendered_at(ax, np.c_[x, y][inside])).max(axis=1)
    assert np.percentile(errors, 80 if data is UNEVEN else 100) <= 2  # some pixels span two cells


def test_a_zoom_along_dates_and_depths_gives_the_cells_there():
    days = pd.date_range("2020", periods=1600, unit="ns")
    long = xr.DataArray(np.tile(Z, 50), {"depth": np.arange(24.0), "time": days})
    view = long.cet.explore()
    view.event(x_range=(days[100].to_pydatetime(), days[109].to_datetime64()), y_range=(9, 5))
    assert (view[()].get(1).data == long.values[9:4:-1, 100:110]).all()


def test_all_steps_share_the_scale_of_the_figures_panels():
    data = series(np.array([Z - 650, 3 * (Z - 600), Z / 10]))
    view, images = data.cet.explore(), data.cet.plot(col="time").ravel()
    for day, image in zip(data.time.values, images, strict=True):
        assert levels_apart(pixels(view[day].get(0)), image.to_rgba(image.get_array())) <= 1
    assert hv.render(view[day], "bokeh").title.text == "time = 2020-01-03"


def test_a_long_series_in_memory_has_its_extremes_on_the_scale():
    values = np.tile(Z, (150, 1, 1))
    values[71] += 100
    (bar,) = hv.render(series(values).cet.explore(), "bokeh").select(ColorBar)
    assert (bar.color_mapper.low, bar.color_mapper.high) == (Z.min(), Z.max() + 100)


def test_a_lazy_series_is_sampled_and_the_key_marks_what_lies_beyond():
    read = set()

    def step(block_id=None):
        read.add(block_id[0])
        return Z[None] * (5 if block_id[0] == 1 else 1)

    values = da.map_blocks(step, chunks=((1,) * 1000, (24,), (32,)), meta=Z[None])
    view = series(values, step=np.arange(1000)).cet.explore()
    plot = hv.renderer("bokeh").get_plot(view)
    (bar,) = plot.state.select(ColorBar)
    assert len(read) <= 16
    assert not bar.major_label_overrides
    for at in 1, 2:  # the mark stays
        plot.update((at,))
        assert f"> {Z.max():g}" in bar.major_label_overrides.values()


@pytest.mark.parametrize(
    "settings",
    [
        ["DJF", "JJA"],
        [5, 5],
        [1.5, np.nan],
        pd.to_timedelta([1, 2], "h").as_unit("ns"),
        xr.date_range("2000", periods=2, calendar="360_day"),
    ],
)
def test_any_coordinate_makes_a_slider(settings):
    view = series(np.array([Z, 2 * Z]), case=settings).cet.explore()
    assert [view[at].get(1).range(2)[1] for at in view.kdims[0].values] == [Z.max(), 2 * Z.max()]


def test_it_composes_and_each_panel_keeps_its_key():
    left, right = DEM.cet.explore(title="{a} $$b$$"), series(np.array([-Z, Z])).cet.explore()
    layout = hv.render(left * hv.Points([(-84.3, 36.6)]) + right, "bokeh")
    first, second = sorted(layout.select({"type": Plot}), key=lambda plot: -len(plot.renderers))
    assert first.title.text.replace("\N{WORD JOINER}", "") == "{a} $$b$$"
    assert [bar.title for plot in (first, second) for bar in plot.right] == ["elevation (m)", "t"]
    assert not hv.render(DEM.cet.explore(colorbar=False), "bokeh").right


def spaced(step, unit):
    places = zip("yx", Z.shape, strict=True)
    return xr.DataArray(Z, {d: (d, np.arange(n) * step, {"units": unit}) for d, n in places})


KM, METERS = spaced(1.0, "km"), spaced(1000.0, "m")
WORLD = DEM.assign_coords(lon=np.arange(32) * 11.25, lat=np.linspace(80, -80, 24))


def frame_of(figure):
    return figure.x_range.start, figure.x_range.end, figure.y_range.start, figure.y_range.end


@pytest.mark.parametrize(
    ("first", "second", "linked"),
    [
        (KM, METERS, False),
        (KM, spaced(1.0, "m"), False),
        (Z, METERS, False),
        (WORLD, DEM, False),
        (DEM, DEM[:12], False),
        (DEM, -DEM, True),
    ],
)
def test_panels_are_linked_only_if_their_frames_agree(first, second, linked):
    left, right = (ops.auto(data, relief=False) for data in (first, second))
    one, other = hv.render(left + right, "bokeh").select({"type": Plot})
    assert (one.x_range is other.x_range) == (one.y_range is other.y_range) == linked
    alone = {frame_of(hv.render(view, "bokeh")) for view in (left, right)}
    assert {frame_of(one), frame_of(other)} == alone


def test_a_panel_is_empty_at_a_step_that_only_another_has():
    left, right = (series(np.array([Z, -Z]), step=at).cet.explore() for at in ([1, 2], [1, 5]))
    plot = hv.renderer("bokeh").get_plot(left + right)
    for step, others in (5, {"no such step"}), (1, set()), (2, {"no such step"}):
        plot.update((step,))
        figures = list(plot.state.select({"type": Plot}))
        assert {figure.title.text for figure in figures} == {f"step = {step}", *others}
        for figure in figures:
            is_empty = not figure.renderers[0].data_source.data["image"][0].any()
            says_so = "no data" in [title.text for title in figure.select(Title)]
            assert is_empty == says_so == (figure.title.text in others)


@pytest.mark.parametrize(
    ("under", "over", "message"),
    [(KM, METERS, "units"), (DEM, METERS, "units"), (WORLD, DEM, "longitude")],
)
def test_an_overlay_in_other_coordinates_warns(under, over, message):
    with pytest.warns(UserWarning, match=message):
        hv.render(under.cet.explore() * over.cet.explore(), "bokeh")


@pytest.mark.filterwarnings("error:the overlaid")
@pytest.mark.parametrize("data", [KM, WORLD])
def test_an_overlay_in_the_same_coordinates_has_both_grids(data):
    assert len(hv.render(data.cet.explore() * data[4:9].cet.explore(), "bokeh").renderers) == 4


@pytest.mark.parametrize(("names", "keywords"), [("lon lat", {}), ("a b", {"x": "a", "y": "b"})])
def test_a_curvilinear_grid_has_each_colour_and_value_at_its_place(names, keywords):
    j, i = np.indices(Z.shape)
    x, y = i + j / 3 + j**2 / 100, j - i / 4
    coords = {name: (("j", "i"), at) for name, at in zip(names.split(), (x, y), strict=True)}
    data = xr.DataArray(Z, coords, ("j", "i"))
    (picture, values), image = data.cet.explore(**keywords), data.cet.plot(**keywords)
    at = values.sheet2matrixidx(x, y)
    assert (values.data[at] == Z).all()
    assert levels_apart(pixels(picture)[at], image.to_rgba(Z)) <= 1


@pytest.mark.parametrize("kind", ["anomaly", "angle", "classes"])
def test_matplotlib_draws_it_too_with_a_key(kind):
    data, keywords = KINDS[kind]
    ax, *bars = hv.render(data.cet.explore(**keywords), "matplotlib").axes
    (key,) = bars + ax.child_axes
    texts = {text.get_text() for text in key.texts + key.get_yticklabels()}
    assert texts >= {"anomaly": {"10"}, "angle": {"N"}, "classes": {"bare rock"}}[kind]


def test_a_pickle_keeps_the_picture_and_the_key():
    view = DEM.cet.explore(coherence=DEM / 1000, relief=False)
    loaded = hv.Store.loads(hv.Store.dumps(view))
    assert (pixels(loaded.get(0)) == pixels(view.get(0))).all()
    assert len(hv.render(loaded.get(1), "bokeh").elements) == 1


@pytest.mark.filterwarnings("ignore:All-NaN slice:RuntimeWarning")  # HoloViews seeks its range
def test_an_empty_field_says_so():
    with pytest.warns(UserWarning, match="no known cell"):
        view = (DEM * np.nan).cet.explore()
    figure = hv.render(view, "bokeh")
    assert "no data" in [title.text for title in figure.select(Title)]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"col": "time"}, "col has no meaning in a browser; further dimensions become sliders"),
        ({"figsize": (3, 3)}, "figsize has no meaning in a browser"),
        ({"azimut": 3}, "no option azimut; did you mean azimuth"),
        ({"relief": False, "azimuth": 3}, "azimuth needs relief"),
    ],
)
def test_a_keyword_that_cannot_be_honoured_is_refused_by_name(keywords, message):
    with pytest.raises(TypeError, match=message):
        DEM.cet.explore(**keywords)


def test_the_command_writes_a_page_whose_sliders_need_no_network_and_no_python(visit, tmp_path):
    values = np.arange(1, 7).reshape(3, 2, 1, 1) * Z
    data = series(values, time=pd.date_range("2020", periods=3, unit="ns"), case=["a", "</script>"])
    data.to_netcdf(tmp_path / "series.nc")
    assert main(["plot", str(tmp_path / "series.nc"), "-o", str(tmp_path / "map.html")]) == 0
    with visit((tmp_path / "map.html").read_text("utf-8")) as page:
        figure = page.page.evaluate(page.models("Figure") + "[0].id")
        for slider in 0, 0, 1:
            page.page.locator(".noUi-handle").nth(slider).press("ArrowRight")
        assert page.page.get_by_text("case: </script>").is_visible()
        assert float(page.hover(figure, 8.5 / 32, 6.5 / 24)["t"]) == 6 * Z[6, 8]
        (frame,) = page.pixels(page.box(figure))
    expected = pixels(data.cet.explore()[data.time.values[2], "</script>"].get(0))
    assert levels_apart(frame[-5, -5], expected[-1, -1, :3]) <= 1


def test_a_page_reduces_a_large_grid_and_says_so(monkeypatch):
    monkeypatch.setattr("cetmaps.holoviews._page._MOST_PIXELS", 100**2)
    page = as_html(ops.auto(np.tile(Z, (45, 32))))
    assert re.search(r"Reduced from 1024 \S+ 1080 cells", page)
    assert '"shape":[102,97]' in page
    with pytest.raises(ValueError, match="a page holds up to 400 steps, but the series has 401"):
        as_html(series(np.tile(Z, (401, 1, 1))).cet.explore())
