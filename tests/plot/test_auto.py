"""`plot.auto`: the colours that a field gets, and what the caller can overrule."""

import inspect
import io
import pickle
import pickletools
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
import rasterio
import rioxarray  # noqa: F401
import xarray as xr
from legibility import faults, words_on
from matplotlib.cbook import get_sample_data
from matplotlib.colors import BoundaryNorm, LogNorm, Normalize, PowerNorm
from support import jacksboro, levels_apart, rendered_at

from cetmaps import audit_figure, cyclic_norm, diverging_norm
from cetmaps.color import srgb_to_lab
from cetmaps.plot import auto

DEM = jacksboro()[100:160, 100:180].astype(float)
NOISE = np.random.default_rng(0).normal(size=DEM.shape)
UTM = {"y": 4_060_000 - 90.0 * np.arange(60), "x": 730_000 + 90.0 * np.arange(80)}


def grid(values, name=None, **attrs):
    return xr.DataArray(values, UTM, name=name, attrs=attrs).rio.write_crs(32616)


def heights(values):
    return grid(values, "elevation", units="m")


def lab(image, values):
    return srgb_to_lab(image.cmap(image.norm(np.array(values, float)))[:, :3])


def difference(image, first, second):
    return np.linalg.norm(np.subtract(*lab(image, [first, second])))


def place(row, column):
    return [(UTM["x"][column], UTM["y"][row])]


def write(path, bands, **options):
    transform = rasterio.Affine(90, 0, 729_955, 0, -90, 4_060_045)
    layout = {"dtype": bands.dtype, "crs": "EPSG:32616", "transform": transform}
    with rasterio.open(path, "w", "GTiff", 80, 60, len(bands), **layout, **options) as file:
        file.write(bands)
        if options.get("photometric") == "palette":
            file.write_colormap(1, {1: (200, 30, 30), 5: (30, 30, 200), 9: (9, 9, 9)})
    return path


def test_heights_are_shaded_labelled_and_pass_the_audit():
    image = heights(DEM).cet.plot()
    assert image.vert_exag
    assert {"elevation (m)", "easting (km)", "northing (km)", "2 km"} <= {*words_on(image.figure)}
    assert not faults(image)
    assert not [finding for finding in audit_figure(image.figure) if finding.fault]


def test_a_small_island_has_a_coast():
    sea = DEM - np.percentile(DEM, 99.7)
    image = auto(heights(sea))
    below, above = lab(image, [-0.01, 0.01])
    assert below[2] < -5 < 5 < above[2]


@pytest.mark.parametrize("data", [heights(DEM - 3000), grid(3000 - DEM, "depth", units="m")])
def test_a_sea_floor_is_blue_and_darker_where_deeper(data):
    image = auto(data)
    shallow, deep = lab(image, sorted([data.min(), data.max()], key=abs))
    assert max(shallow[2], deep[2]) < 0
    assert shallow[0] > deep[0] + 30


def test_depths_are_lit_as_the_heights_that_they_are():
    up, down = auto(heights(DEM - 3000)), auto(grid(3000 - DEM, "depth", units="m"))
    points = place(20, 30) + place(41, 7) + place(9, 66)
    assert levels_apart(rendered_at(up.axes, points), rendered_at(down.axes, points)) <= 2
    assert down.colorbar.ax.yaxis_inverted()


@pytest.mark.parametrize("dtype", [np.int16, np.float32])
@pytest.mark.parametrize("power", [1, 3])
def test_a_sea_at_exactly_zero_is_blue(dtype, power):
    land = (2000 * (np.maximum(DEM - 550, 0) / 500) ** power).astype(dtype)
    image = auto(heights(land))
    lowest, highest = (
        place(*np.unravel_index(at, DEM.shape)) for at in (DEM.argmin(), DEM.argmax())
    )
    sea, peak = srgb_to_lab(rendered_at(image.axes, lowest + highest) / 255)[:, 2]
    assert sea < -5 < peak
    assert image.colorbar.extend == "min"
    assert "0" in words_on(image.figure)


def test_a_collar_of_zeros_and_flat_land_are_no_sea():
    with pytest.warns(UserWarning, match="undeclared nodata"):
        collared = auto(heights(np.where(DEM > 500, DEM, 0)))
    for image in collared, auto(heights((DEM - DEM.min()) // 100 * 0.1)):
        assert lab(image, [0])[0, 2] > 0


def test_the_sea_floor_around_an_island_keeps_a_linear_scale():
    sea = np.where(NOISE > 2.5, 100 + NOISE, -5000 + DEM)
    assert auto(heights(sea)).norm.scale == "linear"


def test_a_file_names_a_nameless_variable(tmp_path):
    grid(DEM, "z").to_netcdf(tmp_path / "alps_topo.nc")
    image = auto(tmp_path / "alps_topo.nc")
    assert (bool(image.vert_exag), image.colorbar.ax.get_ylabel()) == (True, "height")
    grid(DEM, "porosity").to_netcdf(tmp_path / "near_topo.nc")
    assert auto(tmp_path / "near_topo.nc").vert_exag is None


@pytest.mark.parametrize(
    ("name", "attrs", "downward"),
    [
        ("z", {"positive": "down"}, True),
        ("depth", {}, True),
        ("lev", {"units": "hPa"}, True),
        ("depth", {"positive": "up"}, False),
        ("altitude", {"units": "m"}, False),
    ],
)
def test_depth_and_pressure_grow_down_the_page(name, attrs, downward):
    coords = [(name, np.geomspace(10, 1000, 60), attrs), ("lat", np.linspace(-40, 40, 80))]
    image = auto(xr.DataArray(DEM, coords))
    assert image.axes.yaxis_inverted() == downward
    cell = rendered_at(image.axes, [(coords[1][1][5], 1000)])
    assert levels_apart(cell, image.to_rgba(DEM[-1, 5:6])[:, :3]) <= 2


def test_wide_lowlands_get_more_colours():
    skewed = 6000 * np.linspace(0, 1, DEM.size).reshape(DEM.shape) ** 4
    assert isinstance(auto(heights(skewed)).norm, PowerNorm)
    globe = np.where(NOISE > 0.5, skewed, -4000 + 900 * NOISE)
    image = auto(heights(globe))
    assert min(difference(image, 175, 873), difference(image, 2000, 4500)) > 12


def test_an_anomaly_is_centred_and_shows_what_is_clipped():
    values = 100 * NOISE + 40
    values[0, 0] = 5600
    image = grid(values, "magnetic anomaly", units="nT").cet.plot()
    assert image.norm(0) == 0.5
    assert 200 < image.norm.vmax < 400
    assert image.colorbar.extend == "max"
    assert auto(values, robust=False).norm.vmax == 5600


def test_a_missing_cell_does_not_look_like_zero():
    values = NOISE.copy()
    values[:10, :10], values[:10, 10:20] = np.nan, 0
    missing, zero = rendered_at(auto(grid(values)).axes, place(5, 5) + place(5, 15)).astype(int)
    assert (zero - missing > 35).all()


def test_very_heavy_tails_are_compressed():
    assert auto(NOISE**5).norm.scale == "asinh"
    assert isinstance(auto(np.exp(3 * NOISE)).norm, LogNorm)
    rain = auto(np.maximum(NOISE - 1, 0) ** 2.5)
    assert (rain.norm.vmin, rain.colorbar.extend) == (0, "max")


def test_the_keywords_of_xarray():
    def limits(values, **options):
        norm = auto(values, **options).norm
        return norm.vmin, norm.vmax

    assert limits(NOISE, vmax=2) == (-2, 2)
    assert limits(NOISE, vmin=-1, vmax=3) == (-1, 3)
    assert limits(DEM, robust=True) == pytest.approx(np.percentile(DEM, [2, 98]))
    assert auto(DEM, center=600).norm(600) == 0.5
    for options in {"center": False}, {"vmin": 0}:
        assert auto(NOISE, **options).cmap.name == "cet_linear_bmy"
    for options in (
        {"levels": 7},
        {"levels": [400, 500, 800]},
        {"levels": 4, "vmin": 0, "vmax": 900},
    ):
        theirs = xr.DataArray(DEM).plot(ax=plt.figure().gca(), **options).norm.boundaries
        np.testing.assert_allclose(auto(DEM, **options).norm.boundaries, theirs)
    assert 0 in auto(NOISE, levels=8).norm.boundaries


def test_a_norm_says_what_the_values_are():
    assert auto(DEM, norm=cyclic_norm(100)).cmap.name == "cet_cyclic_mygbm"
    assert auto(DEM, norm=diverging_norm(600)).cmap.name == "cet_diverging_bwr_20_95"
    assert auto(NOISE, norm=Normalize(-3, 3)).cmap.name == "cet_diverging_bwr_20_95"
    assert auto(NOISE, norm=Normalize(-1, 3)).cmap.name == "cet_linear_bmy"
    assert auto(heights(DEM - 600), norm=Normalize()).cmap.name == "cet_linear_gow_65_90"
    assert type(auto(heights(DEM - 600), cmap="viridis").norm) is Normalize


def test_a_bearing_gets_a_compass_that_follows_the_map():
    image = grid(DEM % 360, standard_name="wind_from_direction", units="degree").cet.plot()
    (wheel,) = image.axes.child_axes
    places = {text.get_text(): np.round(text.xy).tolist() for text in wheel.texts}
    assert places == {"N": [0, 1], "E": [1, 0], "S": [0, -1], "W": [-1, 0]}
    image.set_cmap("twilight")
    assert levels_apart(rendered_at(wheel, [(0.8, 0)]), image.cmap([0.25])[:, :3]) < 6
    assert not faults(image)
    assert auto(np.exp(1j * NOISE)).axes.child_axes
    assert auto(grid(np.angle(np.exp(9j * NOISE)), "phase")).colorbar.ax.get_ylim() == (
        -np.pi,
        np.pi,
    )


def test_classes_get_their_meanings_and_keep_their_colours():
    codes = np.where(DEM > 600, 40, 10)
    flags = {"flag_values": [10, 20, 40], "flag_meanings": "open_water marsh mixed_forest"}
    image = grid(codes, "cover", **flags).cet.plot()
    legend = image.axes.get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["open water", "mixed forest"]
    forest = place(*np.unravel_index(DEM.argmax(), DEM.shape))
    swatch = np.array([legend.legend_handles[1].get_facecolor()[:3]])
    assert levels_apart(rendered_at(image.axes, forest), swatch) <= 1
    assert image.colorbar is None
    assert not faults(image)
    assert difference(auto(grid(codes // 2 + 0 * codes, **flags).clip(10, 20)), 10, 20) > 20


def test_a_rare_class_is_found_in_a_large_grid():
    codes = np.zeros((1500, 1500), np.uint8)
    codes[700:], codes[333, 777] = 9, 4
    legend = auto(codes, kind="classes").axes.get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["0", "4", "9"]


def test_many_classes_have_distinct_colours():
    image = auto(np.arange(40).reshape(5, 8), kind="classes")
    colors = lab(image, range(40))
    assert np.sort(np.linalg.norm(colors[:, None] - colors, axis=-1))[:, 1].min() > 15
    assert not faults(image)


def test_a_files_colour_table_and_true_colour(tmp_path):
    codes = np.where(DEM > 600, 5, 1).astype(np.uint8)
    image = auto(write(tmp_path / "units.tif", codes[None], photometric="palette"))
    assert image.to_rgba(np.array([1, 5]), bytes=True)[:, :3].tolist() == [
        [200, 30, 30],
        [30, 30, 200],
    ]

    rgb = np.full((3, 60, 80), np.reshape([200, 120, 40], (3, 1, 1)), np.uint8)
    image = auto(write(tmp_path / "photo.tif", rgb, photometric="rgb"))
    assert levels_apart(rendered_at(image.axes, place(9, 9)), [[200, 120, 40]]) <= 1
    assert not image.axes.child_axes
    deep = auto(write(tmp_path / "deep.tif", rgb.astype(np.uint16) * 50, photometric="rgb"))
    red, green, blue = rendered_at(deep.axes, place(9, 9))[0]
    assert red > green > blue


@pytest.mark.parametrize("relief", [None, heights(DEM)], ids=["flat", "draped"])
def test_three_bands_are_ternary(relief):
    bands = [grid(DEM, "K"), grid(NOISE, "Th"), grid(-DEM, "U")]
    stacked = xr.concat(bands, xr.DataArray(["K", "Th", "U"], dims="band"))
    for data in bands, stacked:
        image = auto(data, relief=relief)
        assert [text.get_text() for text in image.axes.child_axes[0].texts] == ["K", "Th", "U"]
        assert bool(image.vert_exag) == (relief is not None)


def test_a_drape_is_coloured_by_itself_and_fills_the_view():
    part = grid(NOISE, "uplift", units="mm/yr")[10:40, 20:60]
    image = auto(part, relief=heights(DEM))
    assert image.norm.vmax < 5
    assert image.axes.get_xlim() == pytest.approx(part.rio.bounds()[::2])
    assert "uplift (mm yr⁻¹)" in words_on(image.figure)


def test_facets_share_a_norm_an_exaggeration_and_a_colorbar():
    steps = xr.DataArray([1, 2, 4], dims="factor", attrs={"units": "m"})
    stack = xr.concat([heights(DEM * step) for step in (1, 2, 4)], steps)
    images = stack.cet.plot(col="factor", col_wrap=2)
    assert images.shape == (2, 2)
    assert images[1, 1] is None
    drawn = images.flat[:3]
    assert len({(id(image.norm), image.vert_exag) for image in drawn}) == 1
    assert (drawn[0].norm.vmin, drawn[0].norm.vmax) == (DEM.min(), 4 * DEM.max())
    assert [image.axes.get_title() for image in drawn] == [f"factor = {n} m" for n in (1, 2, 4)]
    assert len(drawn[0].figure.axes) == 4
    assert not faults(images)


def test_rows_and_columns():
    coords = {"season": ["DJF", "JJA"], "level": [850, 500]}
    data = xr.DataArray([[1, 2], [3, 4]], coords) * grid(NOISE)
    images = auto(data, row="season", col="level")
    assert {"DJF", "JJA", "level = 850", "level = 500"} <= {*words_on(images[0, 0].figure)}
    assert not faults(images)


def test_a_projection():
    import cartopy.crs as ccrs

    sample = get_sample_data("topobathy.npz")
    coast = xr.DataArray(sample["topo"], {"lat": sample["latitude"], "lon": sample["longitude"]})
    image = auto(coast, kind="height", projection=ccrs.UTM(10))
    assert image.axes.projection == ccrs.UTM(10)
    assert {"124.0°W", "50 km"} <= {*words_on(image.figure)}
    assert not faults(image)


def test_a_second_field_gets_a_figure_of_its_own():
    ax = plt.subplots()[1]
    assert auto(DEM).axes is ax
    assert auto(DEM).figure is not ax.figure
    assert plt.gci().figure is plt.gcf()


each_kind = pytest.mark.parametrize("kind", [None, "height", "anomaly", "angle", "classes"])


@each_kind
@pytest.mark.parametrize("values", [np.full((3, 4), 2.5), np.ones((1, 1))])
def test_level_fields_draw(values, kind):
    image = auto(values, kind=kind, figsize=(3, 3))
    image.figure.canvas.draw()
    assert image.get_array().shape == values.shape
    if kind in (None, "height"):
        assert [label.get_text() for label in image.colorbar.long_axis.get_ticklabels()] == [
            f"{values[0, 0]:g}"
        ]


@each_kind
def test_a_grid_with_no_known_cell_says_so_and_gets_no_scale(kind):
    with pytest.warns(UserWarning, match="no known cell"):
        image = auto(np.full((3, 4), np.nan), kind=kind, figsize=(3, 3))
    assert "no data" in words_on(image.figure)
    assert (image.colorbar is None) == (kind != "angle")


def test_the_image_has_its_choice_and_the_method_its_signature():
    assert auto(NOISE).choice.kind == "anomaly"
    method = grid(NOISE).cet.plot
    assert (
        list(inspect.signature(method).parameters) == list(inspect.signature(auto).parameters)[1:]
    )
    assert "stipple :" in method.__doc__
    assert "data :" not in method.__doc__


def test_arrows_follow_the_keyword_and_the_norm():
    cells, edges = np.arange(4).reshape(2, 2), [0, 1, 2, 3]
    image = auto(cells, levels=edges, extend="max")
    assert difference(image, 2, 3) > 10
    for norm in (
        BoundaryNorm(edges, 256, extend="max"),
        diverging_norm(1, levels=edges, extend="max"),
    ):
        assert auto(cells, norm=norm).colorbar.extend == "max"


def test_zero_on_a_log_scale_is_not_drawn_as_missing():
    values = DEM.copy()
    values[:10, :10], values[:10, 10:20] = np.nan, 0
    with warnings.catch_warnings(action="ignore"):  # so many zeros look like a nodata value
        image = auto(grid(values), norm=LogNorm(300, 900))
    missing, zero = rendered_at(image.axes, place(5, 5) + place(5, 15)).astype(int)
    assert (missing - zero > 100).all()
    assert image.colorbar.extend in ("min", "both")


def test_too_many_classes_for_a_list_get_a_colorbar(tmp_path):
    path = write(tmp_path / "dem.tif", DEM[None].astype(np.uint16))
    with rasterio.open(path, "r+") as file:
        file.write_colormap(1, {level: (level // 5, 120, 0, 255) for level in range(1100)})
    image = auto(path)
    assert image.to_rgba(DEM[:1, :1], bytes=True)[0, 0, 0] == DEM[0, 0] // 5
    assert not faults(image)


@pytest.mark.parametrize(
    "data",
    [heights(DEM - 600), grid(DEM % 360, "aspect"), grid(DEM > 600, "mask")],
    ids=["coast", "compass", "classes"],
)
def test_a_figure_pickles_and_names_little(data):
    figure = auto(data).figure
    figure.canvas.draw()
    stored = pickle.dumps(figure)
    copy = pickle.loads(stored)
    pictures = [io.BytesIO(), io.BytesIO()]
    for each, file in zip((figure, copy), pictures, strict=True):
        each.savefig(file, format="raw")
    first, second = (np.frombuffer(file.getvalue(), np.uint8) for file in pictures)
    assert np.abs(first.astype(int) - second).mean() < 0.5
    named = {word for _, word, _ in pickletools.genops(stored) if str(word).startswith("cetmaps.")}
    ours = {"cetmaps.plot._grid_image", "cetmaps.plot._layout", "cetmaps.plot._engine"}
    assert {name for name in named if not name.startswith("cetmaps._norms")} <= ours


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (DEM, {"kind": "gravity"}, "'height', 'magnitude', 'anomaly'"),
        (DEM, {"colorbar": {"label": "z"}}, "cbar_kwargs"),
        (DEM, {"colorbar": False, "cbar_kwargs": {"label": "z"}}, "colorbar is False"),
        (DEM, {"colourbar": False}, "did you mean colorbar"),
        (DEM, {"azimuth": 45}, "relief=True"),
        (DEM, {"projection": "Robinson"}, "cartopy.crs.Robinson"),
        (DEM, {"scalebar": True}, "unit of length"),
        (DEM, {"col": "time"}, "must be a DataArray"),
        (DEM, {"col_wrap": 2}, "col= or of row="),
        (DEM, {"norm": Normalize(), "levels": 4}, "either norm or levels"),
        (DEM, {"kind": "angle", "vmin": 0}, "vmin does not apply"),
        (DEM, {"kind": "angle", "relief": True}, "pass a DEM"),
        (NOISE, {"kind": "classes"}, "more distinct values"),
        (DEM // 200, {"kind": "classes", "cmap": ["red", "blue"]}, "2 colours"),
        (DEM // 200, {"kind": "classes", "cbar_kwargs": {"ticks": []}}, "get a legend"),
        (grid(DEM), {"col": "time"}, r"\['y', 'x'\]"),
        (grid(DEM).expand_dims(time=3), {}, "col='time'"),
        (grid(DEM).expand_dims(time=300), {"col": "time"}, "would be 300"),
        (np.zeros((6, 9, 9)), {}, "6 bands"),
    ],
)
def test_bad_input_is_explained_and_leaves_no_figure(data, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        auto(data, **options)
    assert not plt.get_fignums()
