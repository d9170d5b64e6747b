"""What a field is taken for: keywords count most, then values, declarations, and last names."""

import numpy as np
import pytest
from fields import lab, named, smooth, turns
from matplotlib.colors import LogNorm

from cetmaps import auto_colors

WAVE = smooth()
HILLS = 900 + 200 * WAVE
WARMING = 1.6 + WAVE  # a twentieth of it lies below zero
CODES = np.digitize(WAVE, [-1, 0, 1])
NOISE = np.random.default_rng(0).uniform(size=WAVE.shape)


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("height", named(HILLS, "elevation", "m")),
        ("height", named(HILLS, "z", "metres")),
        ("height", named(HILLS.astype(int) // 5, "paris_basin_dem")),
        ("height", named(HILLS, "dem_utm_zone16")),
        ("height", named(HILLS - 900.5, "Height above geoid", "ft")),
        ("height", named(HILLS, "HGT", "m")),
        ("height", named(HILLS, "Digital Surface Model", "m")),
        ("height", named(HILLS, unit="m", standard_name="surface_altitude")),
        ("height", named(HILLS, unit="m", standard_name="sea_floor_depth_below_geoid")),
        ("magnitude", named(HILLS, "z")),
        ("magnitude", named(HILLS, "significant wave height", "m")),
        ("magnitude", named(HILLS, "z", "m", standard_name="geopotential_height")),
        ("magnitude", named(HILLS, "mixed layer depth", "m")),
        ("magnitude", named(HILLS, "slope of the DEM")),
        ("magnitude", named(HILLS / 30, "solar elevation", "degrees")),
        ("magnitude", named(np.maximum(-1.8, 14 + 14 * WAVE), "SST", "degC")),
        ("magnitude", named(HILLS - 2000, "Bouguer anomaly", "mGal")),
        ("magnitude", named(np.tile(np.linspace(0, 360, 70), (9, 1)), "lon", "degrees_east")),
        ("magnitude", named(30 + 8 * WAVE, "phase", "rad")),
        ("magnitude", named(12 * abs(WAVE), "aspect", "degrees")),
        ("magnitude", named(CODES, "land cover")),
        ("magnitude", named(360 * NOISE)),
        ("magnitude", named(358 * (WAVE > 0) + 1 + WAVE.clip(-1, 1))),
        ("magnitude", named(WARMING, "air_temperature", "K")),
        ("magnitude", named(abs(WAVE), "wind_speed", "m s-1", standard_name="eastward_wind")),
        ("anomaly", named(WARMING, "temperature anomaly", "K")),
        ("anomaly", named(WARMING, standard_name="eastward_wind")),
        ("anomaly", named(WAVE + 0.8, "air temperature", "degC")),
        ("anomaly", named(50 * WAVE + 9, "geoid height", "m")),
        ("anomaly", named(WAVE + 0.2, "mean dynamic topography", "m")),
        ("anomaly", named(200 * WAVE, "elevation", "m")),
        ("anomaly", named(HILLS - 800, "height", "nm")),
        ("angle", named(240 + 9 * WAVE, unit="degree", standard_name="wind_from_direction")),
        ("angle", named(360 * NOISE, "aspect")),
        ("angle", named(360 * NOISE.ravel(), unit="degrees")),
        ("angle", named(2 * np.pi * NOISE - np.pi)),
        ("classes", named(CODES, flag_values=[0, 1, 2, 3])),
        ("classes", named(CODES, flag_masks=[1, 2], flag_meanings="cloud land")),
    ],
    ids=lambda value: value if isinstance(value, str) else str(value.name),
)
def test_the_kind(kind, data):
    assert auto_colors(data).kind == kind


@pytest.mark.parametrize(
    ("period", "unit"),
    [
        (360, "degrees"),
        (180, "deg"),
        (2 * np.pi, "rad"),
        (np.pi, None),
        (180, None),
        (400, "gon"),
        (1, "cycles"),
        (24, "hours"),
    ],
)
@pytest.mark.parametrize("start", [0, -0.5])
def test_jumps_between_neighbors_tell_the_period(period, unit, start):
    norm = auto_colors(named((turns() + 0.5 + start) * period, "elevation", unit)).norm
    assert (norm.period, norm.start) == pytest.approx((period, start * period))


def test_angles_that_keep_the_unit_of_their_components_get_a_warning():
    with pytest.warns(UserWarning, match="units='m s-1', but wraps"):
        assert auto_colors(named(360 * turns(), "u", "m s-1")).norm.period == 360


def test_odd_angles_keep_their_period():
    bearing = 360 * turns() % 360
    for data in (
        [named(np.where(NOISE < 0.1, -1, bearing), "aspect", "degrees")],
        [named(bearing // 45 * 45, unit="degrees")],
        [bearing, bearing - 180],
        [15 * WAVE % 360],
    ):
        assert auto_colors(*data).norm.period == 360
    assert auto_colors((80 * WAVE % 256).astype("u1"), kind="angle").norm.period == 256


def test_a_fault_and_a_cliff_are_no_wrap():
    offset = np.arctan(15 / (np.arange(70) - 34.5)) + 0.01 * WAVE
    assert auto_colors(named(offset, "displacement", "m")).kind == "anomaly"
    assert auto_colors(160 * (WAVE > 0) + 20 * NOISE).kind == "magnitude"


def test_a_few_stations_are_no_outliers_of_a_grid():
    assert auto_colors(WAVE, [50.0, 60.0]).norm(55.0) < 1


def test_a_log_scale_has_a_bounded_number_of_decades():
    norm = auto_colors(np.exp(-20 * WAVE**2)).norm
    assert norm.vmax / norm.vmin == pytest.approx(1e9)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"levels": [800, 900, 2000], "extend": "max"}, 'pass extend="min"'),
        ({"levels": [0, 900, 2000], "vmax": 1000}, "leave out vmax"),
        ({"cmap": "cet_hinged_land_sea", "vmin": 100}, "keeps its edge"),
    ],
)
def test_a_keyword_that_loses_something_gets_a_warning(keywords, message):
    with pytest.warns(UserWarning, match=message):
        auto_colors(HILLS, **keywords)


def test_a_lone_seam_is_found_in_a_large_grid():
    y, x = np.ogrid[-700:800, -100:1400]
    assert auto_colors(np.degrees(np.arctan2(y, x)) / 2).norm.period == 180


def test_keywords_say_what_angles_are():
    assert auto_colors(HILLS, period=100).norm.period == 100
    assert auto_colors(360 * turns(), robust=True).kind == "angle"
    assert auto_colors(360 * turns(), vmin=0, vmax=360).norm.start == 0
    assert auto_colors(360 * turns(), vmin=0, vmax=90).kind == "magnitude"
    assert auto_colors(named(30 + 8 * WAVE, unit="rad"), cmap="twilight").kind == "angle"
    assert auto_colors(named(HILLS / 9, "direction"), kind="angle").norm.period == 360


def test_stale_degrees_are_named():
    with pytest.warns(UserWarning, match="taken to be in radians"):
        colors = auto_colors(named(2 * np.pi * turns(), "phase", "degrees"))
    assert (colors.norm.period, colors.label) == (2 * np.pi, "phase (rad)")


@pytest.mark.parametrize("cmap", ["cet_diverging_bwr", "RdBu_r"])
def test_a_diverging_map_asks_for_a_center(cmap):
    assert auto_colors(WARMING, cmap=cmap).norm(0.0) == 0.5
    assert auto_colors(WARMING, cmap=cmap, center=False).norm.vmin == WARMING.min()
    assert auto_colors(HILLS + 2000, cmap=cmap).norm.vmin > 2000


def test_other_keywords_ask_for_a_center_or_for_none():
    assert "diverging" in auto_colors(WARMING, vmin=-3, vmax=3).cmap.name
    assert auto_colors(WAVE + 0.5, cmap="viridis").norm.vmin == WAVE.min() + 0.5
    assert auto_colors(HILLS, cmap="cet_hinged_land_sea").norm(0) == 0.5
    for kind in "magnitude", "height":
        assert auto_colors(HILLS, kind=kind, center=800).norm(800) == 0.5


def test_a_few_whole_numbers_get_ordered_steps():
    for values in (
        np.random.default_rng(0).poisson(2, WAVE.shape),
        np.array([11, 21, 22, 31])[CODES],
    ):
        colors, codes = auto_colors(named(values, "class")), np.unique(values)
        assert (np.diff(lab(colors, codes)[:, 0]) > 3).all()
        assert colors.norm.labels == tuple(map(str, codes))


def test_classes_can_be_asked_for_by_a_map():
    colors = auto_colors(CODES, cmap={0: "blue", 1: "green", 2: "red", 3: "black", 9: "white"})
    assert colors.kind == "classes"
    assert colors.cmap(colors.norm([2, 9])).tolist() == [[1, 0, 0, 1], [1, 1, 1, 1]]
    assert auto_colors(CODES, cmap="tab10").kind == "classes"


def test_flag_masks_name_their_combinations():
    colors = auto_colors(named(CODES, flag_masks=[1, 2], flag_meanings="cloud dry_land"))
    assert colors.norm.labels == ("0", "cloud", "dry land", "cloud, dry land")


def test_a_zero_neither_flattens_a_log_scale_nor_looks_missing():
    values = 10 ** (1.5 * WAVE)
    values[3, 3] = 0
    for colors in auto_colors(values), auto_colors(values, norm=LogNorm(0.1, 10)):
        assert isinstance(colors.norm, LogNorm)
        assert colors.cmap(colors.norm(np.ma.masked_invalid([0, np.nan])))[:, 3].tolist() == [1, 0]


def test_many_zeros_do_not_flatten_many_decades():
    assert isinstance(auto_colors(np.where(NOISE < 0.4, 0, 10 ** (1.5 * WAVE))).norm, LogNorm)


def test_a_bright_source_on_a_subtracted_sky_is_not_burnt_out():
    y, x = np.mgrid[-60:60, -60:60]
    sky = 3000 * np.exp(-np.hypot(x, y) / 1.5) + np.random.default_rng(0).normal(size=x.shape)
    assert auto_colors(sky).norm(2000.0) < 1


def test_wet_is_teal():
    dry, wet = lab(auto_colors(named(WAVE, "precipitation anomaly")), [-2, 2])
    assert dry[1] > 0 > wet[1]
    assert dry[2] > 10 > wet[2]


def test_the_deep_sea_has_a_wide_range_of_lightness():
    depths = np.interp(WAVE, [-3, -0.5, 0.7, 0.9, 2, 3], [-9000, -5500, -200, 0, 300, 2500])
    trench, plain, slope, shelf = lab(
        auto_colors(depths, kind="height"), [-8500, -3000, -1500, -99]
    )
    assert plain[0] - trench[0] > 25
    assert shelf[0] - slope[0] > 8


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"vmin": 800, "vmax": 600}, "vmin must be less than vmax"),
        ({"vmin": 2000}, "vmin=2000 lies above all"),
        ({"vmax": 100}, "vmax=100 lies below all"),
        ({"center": 900, "vmin": 1000}, "wrong side of the centre"),
        ({"period": 0}, "period must be positive"),
        ({"period": 90, "kind": "height"}, "period does not apply"),
        ({"period": 90, "vmin": 0, "vmax": 10}, "one period apart"),
        ({"period": 90, "norm": "log"}, "either norm or period"),
        ({"extend": "up"}, "extend must be one of"),
        ({"kind": "bands"}, "plot.auto"),
        ({"kind": "magnitude", "cmap": {1: "red"}}, "cmap is a dict"),
    ],
)
def test_a_keyword_that_cannot_be_met_is_refused_by_name(keywords, message):
    with pytest.raises(ValueError, match=message):
        auto_colors(HILLS, **keywords)


def test_a_code_without_a_color_is_refused():
    with pytest.raises(ValueError, match="no colour for the codes 2, 3"):
        auto_colors(CODES, cmap={0: "red", 1: "blue"})
