"""Files mean what CF, GDAL and GMT say that they mean."""

import netCDF4
import numpy as np
import pyproj
import pytest
import rasterio
import rasterio.shutil
import xarray as xr
from hypothesis import HealthCheck, given, settings, strategies as st
from support import save_raster

import cetmaps
from cetmaps._raster import sources, truncation
from cetmaps._raster.rasters import Raster
from cetmaps._raster.stack import Stack

ROWS, COLUMNS = np.indices((20, 30))
FIELD = (100 + 3 * COLUMNS + 5 * ROWS).astype("f4")
HOLE = ROWS < 5
DEGREES = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.1, 0, 5, 0, -0.1, 50)}


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(source):
    return sources.read("z", source, True, False)


def values_of(source):
    return Stack({"z": source}, "upper").plain("z")


def new_netcdf(path, **options):
    file = netCDF4.Dataset(path, "w", **options)
    file.createDimension("y", 20)
    file.createDimension("x", 30)
    return file


@pytest.mark.parametrize("nodata", [None, 1])
@pytest.mark.parametrize("dtype", ["u1", "i2", "f4"])
def test_an_alpha_band_of_any_type_hides_cells(dtype, nodata):
    bands = np.array([FIELD / 2, 255 * ~HOLE], dtype)
    save_raster("a.tif", bands, alpha="yes", nodata=nodata, **DEGREES)
    for source in "a.tif", Raster("a.tif", 1):
        assert np.array_equal(np.isnan(values_of(source)), HOLE)


@pytest.mark.parametrize("packing", [{}, {"scale_factor": np.float32(0.01), "add_offset": 273.15}])
@pytest.mark.parametrize("dtype", ["i2", "u2", "i4", "f4"])
def test_cells_that_were_never_written_are_missing_as_in_netcdf4(dtype, packing):
    with new_netcdf("a.nc") as file:
        variable = file.createVariable("z", dtype, ("y", "x"))
        variable.setncatts(packing)
        variable[5:] = 280 + FIELD[5:] / 20
        expected = np.ma.getmaskarray(variable[:])
    assert np.array_equal(expected, HOLE)
    assert np.array_equal(np.isnan(values_of("a.nc"))[::-1], expected)


@pytest.mark.parametrize("nodata", [-3.4e38, -3.40282e38, -3.402823e38])
def test_nodata_near_the_limit_of_float32_is_matched_as_gdal_does(nodata):
    values = np.where(HOLE, np.finfo("f4").min, FIELD)
    save_raster("a.tif", values, nodata=nodata, **DEGREES)
    with rasterio.open("a.tif") as file:
        assert np.array_equal(file.read_masks(1) == 0, HOLE)
    assert np.array_equal(np.isnan(values_of("a.tif")), HOLE)
    np.save("a.npy", values)
    assert np.array_equal(np.isnan(values_of(Raster("a.npy", nodata=-3.402824e38))), HOLE)


CONE = {"longitude_of_central_meridian": -95, "latitude_of_projection_origin": 40}


@pytest.mark.parametrize("unit", ["m", "km"])
@pytest.mark.parametrize(
    ("name", "mapping", "proj"),
    [
        ("transverse_mercator", CONE, "tmerc +lon_0=-95 +lat_0=40"),
        (
            "lambert_conformal_conic",
            CONE | {"standard_parallel": 25},
            "lcc +lon_0=-95 +lat_0=40 +lat_1=25",
        ),
        (
            "albers_conical_equal_area",
            CONE | {"standard_parallel": [25]},
            "aea +lon_0=-95 +lat_0=40 +lat_1=25 +lat_2=25",
        ),
        ("sinusoidal", {"longitude_of_central_meridian": 20}, "sinu +lon_0=20"),
        (
            "polar_stereographic",
            {
                "longitude_of_projection_origin": -45,
                "latitude_of_projection_origin": -90,
                "standard_parallel": 70,
            },
            "stere +lon_0=-45 +lat_0=-90 +lat_ts=-70",
        ),
    ],
)
def test_a_grid_mapping_places_cells_as_proj_does(name, mapping, proj, unit):
    size = {"m": 1, "km": 1000}[unit]
    mapping = mapping | {"grid_mapping_name": name, "false_easting": 5e5 / size}
    coords = {
        dim: (dim, 5e4 / size * np.arange(n), {"units": unit}) for dim, n in [("y", 20), ("x", 30)]
    }
    coords |= {
        "globe": ((), 0, {"grid_mapping_name": "latitude_longitude"}),
        "crs": ((), 0, mapping),
    }
    attrs = {"grid_mapping": "globe: lat lon crs: x y"}
    crs = read(xr.DataArray(FIELD, coords, ("y", "x"), attrs=attrs)).geometry.crs
    found = crs.to(crs.geographic)(np.array([9e5 / size]), np.array([8e5 / size]))
    expected = pyproj.Proj(f"+proj={proj} +x_0=5e5 +ellps=WGS84")(9e5, 8e5, inverse=True)
    assert np.ravel(found) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("listed", ["lon lat", "/site/lon /site/lat", "../../lon ../../lat"])
def test_coordinates_are_found_in_other_groups(listed):
    with new_netcdf("a.nc") as file:
        site = file.createGroup("site")
        site.createVariable("lon", "f8", ("y", "x"))[:] = 5 + COLUMNS + ROWS / 10
        site.createVariable("lat", "f8", ("y", "x"))[:] = 60 - ROWS
        file.createVariable("moon", "i4").spatial_ref = pyproj.CRS("IAU_2015:30100").to_wkt()
        variable = site.createGroup("run/data").createVariable("z", "f4", ("y", "x"))
        variable.setncatts({"coordinates": listed, "grid_mapping": "moon"})
        variable[:] = FIELD
    grid = read("NETCDF:a.nc:site/run/data/z")
    assert np.array_equal(grid.values, FIELD)
    assert np.ravel(grid.geometry.xy(np.array(10.0), np.array(0.0))) == pytest.approx([6, 50])
    assert grid.geometry.crs.ellipsoid[0] == 1737400


def test_true_longitudes_win_over_nominal_axes_or_the_user_is_told():
    east, north = {"units": "degrees_E"}, {"units": "degrees_N"}
    coords = {"yt": ("yt", 65.0 + np.arange(20), north), "xt": ("xt", np.arange(30.0), east)}
    true = {
        "geolon_t": (("yt", "xt"), COLUMNS + ROWS / 2, east),
        "geolat_t": (("yt", "xt"), 65 + ROWS - ROWS * COLUMNS / 100, north),
    }
    ocean = xr.Dataset({"sst": (("yt", "xt"), FIELD), **true}, coords)
    ocean.to_netcdf("whole.nc")
    corner = read("whole.nc").geometry.xy(np.array(0.0), np.array(29.0))
    assert np.ravel(corner) == pytest.approx([38.5, 78.49])
    ocean.sst.assign_attrs(coordinates="geolon_t geolat_t").to_netcdf("bare.nc")
    with pytest.warns(UserWarning, match="geolon_t and geolat_t but lacks them"):
        read("bare.nc")


def test_flags_of_an_unsigned_variable_are_unsigned():
    codes = np.array([1, 2, 128], "u1").view("i1")
    for key in "flag_values", "flag_masks":
        with new_netcdf("a.nc", format="NETCDF3_CLASSIC") as file:
            variable = file.createVariable("cover", "i1", ("y", "x"))
            variable.set_auto_maskandscale(False)
            variable.setncatts({"_Unsigned": "true", key: codes, "flag_meanings": "oak ash elm"})
            variable[:] = codes[COLUMNS % 3]
        attrs = read("a.nc").attrs
        assert (attrs[key], attrs["flag_meanings"]) == ((1, 2, 128), ("oak", "ash", "elm"))


@pytest.mark.parametrize(
    ("text", "unit"), [("height [ft]", "ft"), ("meters", "meters"), ("user_z_unit", None)]
)
def test_an_old_gmt_grid_keeps_its_unit(text, unit):
    xr.Dataset(
        {
            "x_range": ("side", [0.0, 290], {"units": "distance [km]"}),
            "y_range": ("side", [0.0, 190], {"units": "y"}),
            "z_range": ("side", [100.0, 282], {"units": text}),
            "dimension": ("side", np.array([30, 20], "i4")),
            "z": ("xysize", FIELD.ravel()),
        }
    ).to_netcdf("a.grd", format="NETCDF3_CLASSIC")
    grid = read("a.grd")
    assert (grid.unit, grid.axes[0]["long_name"], grid.axes[0]["units"]) == (unit, "distance", "km")


@pytest.mark.parametrize(
    ("reported", "unit", "value"), [(15, "°C", 15), (288, "K", 288), (-271.15, "K", 2)]
)
def test_a_grib_field_has_its_quantity_and_a_unit_that_fits_its_values(reported, unit, value):
    def describe(file):
        file.descriptions = ['85000[Pa] ISBL="Isobaric surface"']
        file.update_tags(1, GRIB_COMMENT="Temperature [C]", GRIB_VALID_TIME="1369029600")

    save_raster("a.tif", np.full(FIELD.shape, float(reported)), describe, **DEGREES)
    grid = read("a.tif")
    assert (grid.attrs["long_name"], grid.unit) == ("Temperature", unit)
    assert grid.sample() == pytest.approx(value)
    assert grid.selection == (("time", "2013-05-20 06:00", ""), ("level", "85000", "Pa"))


def test_an_opened_overview_is_read_as_it_was_opened():
    save_raster("a.tif", FIELD, lambda file: file.build_overviews([2]), **DEGREES)
    with rasterio.open("a.tif", overview_level=0) as file:
        assert np.array_equal(values_of(file), file.read(1))


@pytest.mark.parametrize("name", ["a.csv", "a.dat"])
def test_text_is_read_as_text_beside_the_header_of_another_raster(name):
    np.savetxt(name, FIELD**1.5 % 77, delimiter=",")
    alone = values_of(name)
    save_raster("source.tif", FIELD, **DEGREES)
    rasterio.shutil.copy("source.tif", "a.bin", driver="ENVI")
    assert np.array_equal(values_of(name), alone)


@pytest.mark.parametrize(
    ("driver", "name", "data"),
    [
        ("ENVI", "a.bin", "a.bin"),
        ("GPKG", "a.gpkg", "a.gpkg"),
        ("GRIB", "a.grb2", "a.grb2"),
        ("ILWIS", "a.mpr", "a.mp#"),
        ("PCIDSK", "a.pix", "a.pix"),
        ("PCRaster", "a.map", "a.map"),
        ("PNG", "a.png", "a.png"),
        ("RRASTER", "a.grd", "a.gri"),
    ],
)
def test_a_raster_that_is_cut_short_is_refused(driver, name, data, tmp_path):
    values = np.random.default_rng(0).integers(20, 220, (60, 60), "u1")
    save_raster("source.tif", values, **DEGREES)
    rasterio.shutil.copy("source.tif", name, driver=driver)
    assert values_of(name).shape == values.shape
    (tmp_path / data).write_bytes((tmp_path / data).read_bytes()[:-40])
    with pytest.raises(ValueError, match="cut short"):
        values_of(name)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"]),
    st.lists(st.tuples(st.sampled_from(["i1", "i2", "f8"]), st.booleans()), min_size=1, max_size=3),
    st.integers(4, 200),
)
def test_the_size_of_a_classic_netcdf_file_is_known_exactly(tmp_path, version, variables, lost):
    with netCDF4.Dataset("a.nc", "w", format=version) as file:
        file.title = "t" * lost
        for dim, length in ("time", None), ("y", 3), ("x", 5):
            file.createDimension(dim, length)
        for number, (dtype, repeats) in enumerate(variables):
            variable = file.createVariable(f"v{number}", dtype, ("time" if repeats else "y", "x"))
            variable.actual_range = np.ones(3, dtype)
            variable[:] = np.ones((3, 5))
    truncation.check_netcdf("a.nc")
    (tmp_path / "a.nc").write_bytes((tmp_path / "a.nc").read_bytes()[:-lost])
    with pytest.raises(ValueError, match="cut short"):
        cetmaps.hillshade("a.nc")


def test_a_matrix_whose_edges_count_keeps_them_or_says_so():
    np.savetxt("distance.csv", abs(COLUMNS - ROWS), "%d", ",")
    assert np.array_equal(values_of("distance.csv"), abs(COLUMNS - ROWS))
    np.savetxt("counted.csv", np.where(ROWS * COLUMNS, FIELD**2 % 97, ROWS + COLUMNS), "%d", ",")
    with pytest.warns(UserWarning, match="taken for labels"):
        assert values_of("counted.csv").shape == (19, 29)


def test_a_matrix_in_text_keeps_its_names(tmp_path):
    (tmp_path / "r.csv").write_text(",age,bmi,dose\nage,1,.3,-.6\nbmi,.3,1,.1\ndose,-.6,.1,1\n")
    assert [[*axis["names"].values()] for axis in read("r.csv").axes] == [
        ["age", "bmi", "dose"]
    ] * 2


@pytest.mark.parametrize(
    ("header", "y", "geographic", "west"),
    [
        ("Länge,Breite,z", 50, ("x", "y"), 9.5),
        ("lon (°W),lat (°N),z", 50, ("x", "y"), -12.5),
        ("lon\uff08°W\uff09,lat,z", 50, ("x", "y"), -12.5),
        ("lon,lat,z", 5e6, (None, None), 9.5),
        ("tilt (deg),turn (deg),z", 50, (None, None), 9.5),
    ],
)
def test_the_headings_of_a_table_tell_its_hemispheres(tmp_path, header, y, geographic, west):
    lines = [f"{10 + i},{y + j},{i * j}" for j in range(3) for i in range(3)]
    (tmp_path / "a.csv").write_text("\n".join([header, *lines]), encoding="utf-8")
    grid = read("a.csv")
    assert (grid.geographic, grid.geometry.x.edges[0]) == (geographic, west)
