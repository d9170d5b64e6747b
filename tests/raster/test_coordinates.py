"""Coordinates however they are named, in any unit, and of time or depth."""

import pickle
import warnings

import cartopy.crs as ccrs
import holoviews as hv
import hvplot.xarray  # noqa: F401
import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
import pyproj
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from support import jacksboro, pixels, save_raster, screen

from cetmaps import hillshade, holoviews as ops, plot, shade_relief, ternary
from cetmaps._raster import mesh, units
from cetmaps._raster.crs import CRS
from cetmaps._raster.resampling import approximated

DEM = jacksboro()[:40, :50].astype(float)
LAT, LON = 60 - np.arange(40) / 1000, 10 + np.arange(50) / 1000
NORTH, EAST = 4e6 - 90.0 * np.arange(40), 5e5 + 90.0 * np.arange(50)
GEOGRAPHIC = xr.DataArray(DEM, {"lat": LAT, "lon": LON}, name="z")
PLAIN = xr.DataArray(DEM, {"y": NORTH, "x": EAST}, name="z")
POLE = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 39.25,
    "grid_north_pole_longitude": -162.0,
}


def shade(z):
    return np.asarray(hillshade(z, vert_exag=1))


def curved(names, attrs=({}, {}), convert=lambda degrees: degrees):
    planes = map(convert, np.meshgrid(LON, LAT[::-1]))
    coords = {n: (("j", "i"), p, a) for n, p, a in zip(names, planes, attrs, strict=True)}
    return xr.DataArray(DEM[::-1], coords, ("j", "i"))


@pytest.mark.parametrize(
    ("names", "key", "labels"),
    [
        *[
            (names.split(), "comment", ("", ""))
            for names in (
                *("lon2d lat2d", "XLONG_M XLAT_M", "TLONG TLAT", "geolon_t geolat_t"),
                *("lon_u lat_u", "glamt gphit", "nav_lon_grid_T nav_lat_grid_T", "lons lats"),
            )
        ],
        (["xc", "yc"], "units", ("degrees_east", "degrees_north")),
        ("ab", "units", ("degrees East", "Degrees North")),
        ("ab", "units", ("degreeE", "deg_N")),
        ("ab", "units", ("°E", "°N")),
        ("ab", "standard_name", ("longitude", "latitude")),
        ("ab", "long_name", ("Longitude", "Latitude")),
        ("ab", "_CoordinateAxisType", ("Lon", "Lat")),
    ],
)
def test_2d_longitude_and_latitude_however_they_are_labelled(names, key, labels):
    z = curved(names, [{key: label} for label in labels])
    assert_allclose(shade(z)[::-1], shade(GEOGRAPHIC), atol=2e-3)


def test_longitude_and_latitude_in_radians():
    radians = {"units": "radians"}
    expected = shade(GEOGRAPHIC)
    assert_allclose(
        shade(curved(["lon", "lat"], [radians] * 2, np.radians))[::-1], expected, atol=2e-3
    )
    coords = {"lat": ("lat", np.radians(LAT), radians), "lon": ("lon", np.radians(LON), radians)}
    assert_allclose(shade(GEOGRAPHIC.assign_coords(coords)), expected, atol=1e-5)


def test_a_staggered_grid_takes_the_pair_that_its_variable_lists():
    z = curved(["TLONG", "TLAT"])
    z = z.assign_coords(ULONG=z.TLONG + 5, ULAT=z.TLAT - 5).assign_attrs(coordinates="ULONG ULAT")
    assert_allclose(plot.relief(z).get_extent(), [15, 15.05, 54.96, 55], atol=0.002)


@pytest.mark.parametrize("fill", [-999, 1e20, 0, -1])
def test_fill_values_in_2d_coordinates_are_missing(fill):
    z = curved(["lon", "lat"])
    z.lon[10:20, 10:20] = z.lat[10:20, 10:20] = fill
    assert_allclose(plot.relief(z).get_extent(), [10, 10.05, 59.96, 60], atol=0.002)


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        *[("100 km", 1e5), ("1e3 m", 1e3), ("10^3 m", 1e3), ("km*100", 1e5), ("m/10", 0.1)],
        *[("0.01 m", 0.01), ("100km", 1e5), ("Mm", 1e6), ("mm", 1e-3), ("dam", 10), ("hm", 100)],
        *[("Kilometres", 1e3), ("1", None), ("m2", None), ("m/s", None), ("0 m", None)],
    ],
)
def test_lengths(unit, size):
    assert units.meters(unit) == pytest.approx(size)


@pytest.mark.parametrize("crs", [None, 32616])
@pytest.mark.parametrize(("x_unit", "y_unit"), [("100 km", "100 km"), ("km", "m"), ("m", "mi")])
def test_any_length_on_either_axis_gives_true_slopes_and_shape(x_unit, y_unit, crs):
    z = PLAIN.assign_coords(
        x=("x", EAST / units.meters(x_unit), {"units": x_unit}),
        y=("y", NORTH / units.meters(y_unit), {"units": y_unit}),
    )
    if crs:
        z = z.assign_coords(crs=((), 0, pyproj.CRS(crs).to_cf()))
    assert_allclose(shade(z), shade(PLAIN), atol=1e-5)
    image = plot.relief(z)
    left, right, bottom, top = image.get_extent()
    assert image.axes.get_aspect() * (top - bottom) / (right - left) == pytest.approx(40 / 50)
    in_meters = PLAIN.assign_coords({d: PLAIN[d].assign_attrs(units="m") for d in "xy"})
    assert_allclose(shade_relief(in_meters, drape=z), shade_relief(in_meters), atol=0.02)


def test_an_unknown_unit_beside_a_crs_gets_a_warning():
    z = PLAIN.assign_coords(
        x=("x", EAST, {"units": "cubits"}), crs=((), 0, pyproj.CRS(32616).to_cf())
    )
    with pytest.warns(UserWarning, match="'x' declares units='cubits'"):
        hillshade(z)


def test_a_raster_is_placed_by_its_geolocation_arrays(tmp_path):
    tags = {
        f"{axis}_DATASET": str(save_raster(tmp_path / f"{axis}.tif", plane))
        for axis, plane in zip("XY", np.meshgrid(LON, LAT), strict=True)
    }
    with warnings.catch_warnings(action="ignore"):  # rasterio's, that there is no transform
        path = save_raster(
            tmp_path / "swath.tif",
            DEM,
            lambda file: file.update_tags(ns="GEOLOCATION", **tags),
            transform=None,
            crs=None,
        )
    assert_allclose(shade(path), shade(GEOGRAPHIC), atol=2e-3)


def test_cells_that_can_only_be_degrees():
    z = GEOGRAPHIC.rename(lon="x", lat="y")
    with pytest.warns(UserWarning, match="no CRS.*taken for longitude and latitude"):
        assert_allclose(shade(z), shade(GEOGRAPHIC), atol=1e-6)
    # Neither a factor that makes up for the degrees nor heights to match are second-guessed.
    assert_allclose(hillshade(z, vert_exag=1e-5), shade(z / 1e5), atol=1e-5)


def without_grid_mapping(mapping):
    """Return a model's field as ``open_dataset(path)[name]`` gives it, and the whole one."""
    crs = pyproj.CRS.from_cf(mapping)
    step, unit = (0.2, "degrees") if crs.is_geographic else (2e4, "m")
    x, y = step * (np.arange(50) - 40), step * (np.arange(40) - 30)
    base = crs.source_crs if crs.is_geographic else crs.geodetic_crs
    lon, lat = pyproj.Transformer.from_crs(crs, base, always_xy=True).transform(*np.meshgrid(x, y))
    coords = {"y": ("y", y, {"units": unit}), "x": ("x", x, {"units": unit})}
    coords |= {"lon": (("y", "x"), lon), "lat": (("y", "x"), lat)}
    z = xr.DataArray(DEM, coords, ("y", "x"), attrs={"grid_mapping": "rotated_or_projected"})
    return z, z.assign_coords(rotated_or_projected=((), 0, mapping))


def on_map(z):
    ax = plt.figure(figsize=(2, 2), dpi=60).add_axes((0, 0, 1, 1), projection=ccrs.PlateCarree())
    plot.relief(z, ax=ax, ambient=1)
    ax.set(xlim=(-2, 25), ylim=(40, 56))
    return ax.figure


@pytest.mark.parametrize(
    "mapping", [POLE, pyproj.CRS(3035).to_cf() | {"crs_wkt": "+proj=laea +lat_0=52 +lon_0=18"}]
)
def test_a_grid_without_its_grid_mapping_is_placed_by_its_longitude_and_latitude(mapping):
    z, whole = without_grid_mapping(mapping)
    expected = screen(on_map(whole))
    assert (expected < 250).any(axis=-1).mean() > 0.1
    for figure in on_map(z), pickle.loads(pickle.dumps(on_map(z))):
        assert np.abs(screen(figure) - expected.astype(float)).mean() < 0.3
    latitude = xr.DataArray(
        np.mgrid[30:70, -10:30][0] * 1.0, {"lat": range(30, 70), "lon": range(-10, 30)}
    )
    limits = {"vmin": 40, "vmax": 56, "ambient": 1}
    assert_allclose(
        shade_relief(z, drape=latitude, **limits), shade_relief(z, drape=z.lat, **limits), atol=0.02
    )
    with pytest.warns(UserWarning, match="lost its grid_mapping"):
        on_map(z.drop_vars(["lon", "lat"]))


@pytest.mark.parametrize("calendar", ["standard", "all_leap"])
@pytest.mark.parametrize("space", ["lon", "lat"])
@pytest.mark.parametrize("time_first", [True, False])
def test_a_hovmoller_diagram_has_dates_where_xarray_puts_them(calendar, space, time_first):
    days = xr.date_range("2020-02-01", periods=40, calendar=calendar)
    days = days.as_unit("ns") if calendar == "standard" else days
    field = xr.DataArray(DEM, {"time": days, space: np.arange(50.0)})
    ax = plot.relief(field if time_first else field.T).axes
    time_axis, space_axis = (ax.yaxis, ax.xaxis) if time_first else (ax.xaxis, ax.yaxis)
    ends = mdates.date2num(np.array(["2020-01-31T12", "2020-03-11T12"], "datetime64[h]"))
    assert_allclose(time_axis.get_view_interval(), ends, atol=0.8)
    assert_allclose(space_axis.get_view_interval(), [-0.5, 49.5])
    assert ax.get_aspect() == "auto"
    ax.figure.canvas.draw()
    assert "Mar" in [label.get_text() for label in time_axis.get_ticklabels()]


@pytest.mark.parametrize(
    ("start", "calendar", "step", "label", "ends"),
    [
        ("2001-02-25", "360_day", "D", "time (days since 2001-01-01)", (53.5, 93.5)),
        ("0001-01-01", "noleap", "D", "time (days since 0001-01-01)", (-0.5, 39.5)),
        ("0000-01-01", "360_day", "YS", "time (year)", (-0.5, 39.5)),
        ("1970-01-01", "360_day", "YS", "", (-182.5, 14428)),
    ],
)
def test_model_dates_that_the_real_calendar_lacks_are_counted(start, calendar, step, label, ends):
    times = xr.date_range(start, periods=40, freq=step, calendar=calendar, use_cftime=True)
    ax = plot.auto(xr.DataArray(DEM, {"time": times, "x": np.arange(50.0)})).axes
    ax.figure.canvas.draw()
    assert ax.get_ylabel() == label
    assert_allclose(ax.get_ylim(), ends)


@pytest.mark.parametrize(("x_unit", "y_unit"), [("km", "dbar"), ("degrees", "m"), ("s", "Hz")])
def test_axes_of_different_kinds_share_no_scale(x_unit, y_unit):
    y, x = ("y", np.arange(40.0), {"units": y_unit}), ("x", np.arange(50.0), {"units": x_unit})
    ax = plot.auto(xr.DataArray(DEM, {"y": y, "x": x})).axes
    assert ax.get_aspect() == "auto"
    assert not ax.artists
    assert ax.get_ylabel() == f"y ({y_unit})"


def test_a_long_gap_in_2d_coordinates_is_blank():
    lon, lat = np.meshgrid(np.r_[:25.0, 75:100], np.arange(40.0))
    dims = "j", "i"
    image = plot.auto(xr.DataArray(DEM, {"lon": (dims, lon), "lat": (dims, lat)}, dims))
    image.figure.canvas.draw()
    pixels = np.asarray(image.figure.canvas.buffer_rgba())[::-1]
    x, y = image.axes.transData.transform([(x, 20) for x in (24, 26, 45, 55, 73, 75)]).T
    is_blank = (pixels[y.astype(int), x.astype(int)] == 255).all(axis=1)
    assert is_blank.tolist() == [False, True, True, True, True, False]


def test_a_section_has_its_vertical_axis_upright():
    depth = ("depth", 10.0 * np.arange(40), {"units": "m", "positive": "down"})
    section = xr.DataArray(DEM, {"depth": depth, "lat": np.arange(50.0)})
    image = plot.relief(section)
    assert_allclose(image.get_extent(), [-0.5, 49.5, -5, 395])
    assert image.axes.get_aspect() == "auto"
    along_track = section.rename(lat="x").assign_coords(
        x=("x", np.arange(50) / 10, {"units": "km"})
    )
    assert_allclose(shade(along_track)[::-1], hillshade(DEM[::-1], dx=100, dy=10), atol=1e-5)


def test_dimensions_of_size_one_are_dropped_wherever_they_are():
    bands = xr.concat([PLAIN, -PLAIN, PLAIN**2], "band")
    scene = bands.expand_dims(time=[np.datetime64("2020-06-01", "ns")])
    for cube in scene, scene.transpose(..., "time"), scene.values:
        assert_array_equal(np.squeeze(ternary(cube)), ternary(bands))
    photo = (255 * ternary(bands)).astype("u1")
    assert_array_equal(
        shade_relief(PLAIN, drape=photo.expand_dims("time")), shade_relief(PLAIN, drape=photo)
    )
    transect = xr.DataArray(DEM[:, None], {"time": np.arange(40), "lat": [0], "lon": LON})
    assert hillshade(transect).dims == ("time", "lon")


@pytest.mark.parametrize("z", [PLAIN, GEOGRAPHIC], ids=["plain", "degrees"])
@pytest.mark.parametrize("backend", ["hvplot", "arrays"])
def test_an_element_with_y_first_keeps_each_pixel_in_its_place(z, backend):
    north, east = z.dims
    if backend == "hvplot":
        image = z.hvplot.image(x=north, y=east)
    else:
        image = hv.Image((z[north].values, z[east].values, z.values.T), [north, east])
    found = ops.relief(image, vert_exag=1)
    assert found.kdims == image.kdims
    north_up = pixels(found)[::-1, ::-1].swapaxes(0, 1)
    assert_allclose(north_up, shade_relief(z, vert_exag=1, bytes=True), atol=1)


def test_points_on_and_far_off_a_mesh_are_found():
    geometry, _ = mesh.from_arrays(*np.meshgrid(LON, LAT), CRS(degrees=True))
    rows, columns = np.random.default_rng(0).uniform(-0.5, 39, (2, 200))
    assert_allclose(geometry.cell_at(*geometry.xy(rows, columns)), (rows, columns), atol=1e-5)
    far = geometry.cell_at(np.array([-170, 11, np.nan]), np.array([-60, 59, 0]))
    assert not geometry.covers(*far).any()


def test_a_global_mesh_has_no_gap_at_its_seam():
    lon, lat = np.meshgrid(73.0 + 2 * np.arange(180), np.arange(-60.0, 60, 2))
    lon[-1] = 73 + 1.5 * np.arange(180)  # as over land, where a model's grid need not close
    geometry, _ = mesh.from_arrays(lon, lat, CRS(degrees=True))
    assert geometry.period == 180
    across_seam = np.meshgrid(np.linspace(71.99, 72.01, 201), np.arange(-50, 50))
    assert geometry.covers(*geometry.cell_at(*across_seam)).all()


def test_an_approximated_warp_is_right_at_seams_and_edges_with_few_calls():
    def warp(rows, columns):
        counts.append(rows.size)
        radius = np.hypot(rows - 250, columns - 250)
        angle = np.degrees(np.arctan2(rows - 250.3, columns - 250.3))
        return np.where(radius < 240, radius / 4, np.nan), np.where(radius < 240, angle, np.nan)

    counts, lines = [], np.arange(500.0)
    found = approximated(warp, lines, lines)
    assert sum(counts) < 0.15 * 500**2
    expected = warp(*np.meshgrid(lines, lines, indexing="ij"))
    assert (np.isnan(found) != np.isnan(expected)).mean() < 1e-4
    assert np.nanmax(np.abs(np.subtract(found, expected))) < 0.05


def test_an_approximated_warp_follows_a_seam_that_grazes_its_lattice():
    def warp(rows, columns):
        return rows / 4, columns / 4 + 100 * (rows < 135 - (columns - 100) ** 2 / 2)

    lines = np.arange(200.0)
    expected = warp(*np.meshgrid(lines, lines, indexing="ij"))
    assert np.abs(np.subtract(approximated(warp, lines, lines), expected)).max() < 0.05
