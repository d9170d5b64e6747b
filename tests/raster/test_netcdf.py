"""A netCDF path gives the picture of its DataArray, and no file gives GDAL's bare error."""

import os
import pickle
import zipfile

import matplotlib.pyplot as plt
import numpy as np
import pyproj
import pytest
import rasterio
import rioxarray
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from support import jacksboro, program, run, save_raster, screen

from cetmaps import colorize, hillshade, plot, shade_relief
from cetmaps._cli.main import main
from cetmaps._raster import netcdf, sources

DEM = jacksboro()[:40, :50].astype(float)
LAT, LON = 60 - np.arange(40) / 1000, 10 + np.arange(50) / 1000
NORTH, EAST = 4000 - 0.09 * np.arange(40), 500 + 0.09 * np.arange(50)
GEOGRAPHIC = xr.DataArray(DEM, {"lat": LAT, "lon": LON}, name="z")
IN_KM = xr.DataArray(
    DEM, {"y": ("y", NORTH, {"units": "km"}), "x": ("x", EAST, {"units": "km"})}, name="z"
)
PLANES = dict(zip(("lon", "lat"), np.meshgrid(LON, LAT), strict=True))
FORMS = {
    "south first": GEOGRAPHIC[::-1],
    "longitude first": GEOGRAPHIC.T,
    "km": IN_KM,
    "uneven": IN_KM.assign_coords(x=("x", 500 + 0.02 * np.arange(50) ** 1.4, {"units": "km"})),
    "one time and level": GEOGRAPHIC.expand_dims(time=[0], level=[850]).transpose(..., "level"),
    "depths in feet": (3000 - GEOGRAPHIC).assign_attrs(units="ft", positive="down"),
    "date line": GEOGRAPHIC.assign_coords(lon=(LON + 349.98) % 360 - 180).sortby("lon"),
    "2-D": xr.DataArray(DEM, {k: (("j", "i"), v) for k, v in PLANES.items()}, ("j", "i"), "z").T,
}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def drawn(z):
    figure = plt.figure(figsize=(2, 2), dpi=60)
    plot.relief(z, vert_exag=1, ax=figure.add_subplot())
    return screen(figure)


@pytest.mark.parametrize("on_disk", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_a_path_is_its_dataarray(form, on_disk, monkeypatch):
    if on_disk:
        monkeypatch.setattr(netcdf, "_LOADED", 0)
    FORMS[form].to_netcdf("z.nc")
    # matplotlib 3.10 rounds an image with origin="lower" differently, by one level of 255.
    rounding = int(form == "south first")
    assert_allclose(drawn("z.nc") * 1.0, drawn(xr.load_dataarray("z.nc")), rtol=0, atol=rounding)


@pytest.mark.parametrize("form", ["south first", "longitude first", "2-D"])
def test_the_result_for_a_path_has_north_up(form):
    FORMS[form].to_netcdf("z.nc")
    assert_allclose(hillshade("z.nc", vert_exag=1), hillshade(GEOGRAPHIC, vert_exag=1), atol=2e-3)


def test_a_geotiff_from_netcdf_lies_where_the_grid_does():
    mapping = pyproj.CRS(32616).to_cf()
    IN_KM[::-1].assign_coords(crs=((), 0, mapping)).T.to_netcdf("z.nc")
    assert main(["relief", "z.nc", "-o", "z.tif", "--vert-exag", "1"]) == 0
    with rasterio.open("z.tif") as written:
        assert written.crs == "EPSG:32616"
        assert_allclose(written.xy(0, 0), (500_000, 4_000_000))
        pixels = np.moveaxis(written.read(), 0, -1)
    assert_array_equal(pixels, shade_relief(IN_KM, vert_exag=1, bytes=True))


def test_a_geotiff_of_a_curved_grid_has_control_points():
    FORMS["2-D"].to_netcdf("z.nc")
    assert main(["relief", "z.nc", "-o", "z.tif"]) == 0
    with rasterio.open("z.tif") as written:
        (first, *_), crs = written.gcps
    assert crs == "EPSG:4326"
    assert_allclose([first.row, first.col, first.x, first.y], [0.5, 0.5, 10, 60])


def test_the_variable_and_the_band_are_chosen(capsys):
    steps = xr.concat([GEOGRAPHIC, -GEOGRAPHIC], "time")
    xr.Dataset({"z": steps, "other": GEOGRAPHIC}).to_netcdf("two.nc")
    assert main(["relief", "two.nc", "--variable", "z", "--band", "2", "-o", "z.png"]) == 0
    assert_allclose(plt.imread("z.png"), shade_relief(-GEOGRAPHIC), atol=0.005)
    assert_array_equal(hillshade("NETCDF:two.nc:other"), hillshade(GEOGRAPHIC))
    assert sources.as_dataarray("NETCDF:two.nc:z").dims == ("time", "lat", "lon")
    for name, message in [
        ("two.nc", "name one of z, other, as in --variable z"),
        ("NETCDF:two.nc:t", "no variable 't'; its grids are z, other"),
        ("NETCDF:two.nc:z", "2 bands along {'time': 2}"),
        ("NETCDF:two.nc:lat", "needs two"),
        ("NETCDF:two.nc:/no/z", "check that it has a group 'no'"),
    ]:
        with pytest.raises(ValueError, match=message):
            hillshade(name)


def test_a_variable_in_a_group_has_the_coordinates_of_the_root():
    GEOGRAPHIC[::-1].coords.to_dataset().to_netcdf("z.nc")
    GEOGRAPHIC[::-1].drop_vars(["lat", "lon"]).to_netcdf("z.nc", mode="a", group="model")
    assert_array_equal(hillshade("NETCDF:z.nc:/model/z"), hillshade(GEOGRAPHIC))


def test_latitudes_that_are_plain_variables_place_the_grid():
    bare = GEOGRAPHIC[::-1].rename(lat="j", lon="i").drop_vars(["j", "i"])
    xr.Dataset({"z": bare, "lat": ("j", LAT[::-1]), "lon": ("i", LON)}).to_netcdf("z.nc")
    assert_array_equal(hillshade("z.nc"), hillshade(GEOGRAPHIC))
    with pytest.warns(UserWarning, match="no y coordinate.*origin='lower'"):
        hillshade(xr.load_dataset("z.nc")["z"])


def test_a_file_without_coordinates_begins_at_the_bottom_as_in_xarray_and_gdal():
    xr.DataArray(DEM[::-1], name="z").to_netcdf("z.nc")
    assert_array_equal(hillshade("z.nc"), hillshade(DEM))


def test_a_grid_mapping_with_a_dimension_and_an_incomplete_transform():
    """GMT writes the first, and gridMET both."""
    mapping = {"spatial_ref": pyproj.CRS(32616).to_wkt(), "GeoTransform": "500 0.09 0 4000 -0.09"}
    z = IN_KM.assign_attrs(grid_mapping="crs")
    xr.Dataset({"z": z, "crs": ("crs", [3], mapping)}).to_netcdf("z.nc")
    assert main(["relief", "z.nc", "-o", "z.tif"]) == 0
    with rasterio.open("z.tif") as written:
        assert written.crs == "EPSG:32616"
        assert_allclose(written.xy(0, 0), (500_000, 4_000_000))


def test_nodata_is_a_stored_number_and_unwritten_cells_are_missing():
    packing = {"dtype": "i2", "scale_factor": np.float32(0.1), "_FillValue": -32768}
    GEOGRAPHIC.where(DEM > 400, -7.7).to_netcdf("packed.nc", encoding={"z": packing})
    assert main(["relief", "packed.nc", "--nodata", "-77", "-o", "z.png"]) == 0
    assert_array_equal(plt.imread("z.png")[..., 3], DEM > 400)
    unwritten = GEOGRAPHIC.where(DEM > 400, 9.969209968386869e36).astype("f4")
    unwritten.to_netcdf("z.nc", encoding={"z": {"_FillValue": None}})
    assert_array_equal(colorize("z.nc", "gray")[..., 3], DEM > 400)


@pytest.mark.parametrize("registration", ["-rg", "-rp"])
def test_gmts_old_format(registration):
    expression = ["X", "Y", "2", "POW", "ADD", "="]
    for name in "new.grd", "old.grd=cf":
        run(program("gmt"), "grdmath", "-R0/9/50/56", "-I1", "-fg", registration, *expression, name)
    assert_array_equal(drawn("old.grd"), drawn("new.grd"))


def test_a_file_can_be_written_again_while_its_figure_is_open():
    for z in GEOGRAPHIC, FORMS["2-D"], -GEOGRAPHIC:
        z.to_netcdf("z.nc")
        assert plot.relief("z.nc").get_clim() == (z.min(), z.max())


def test_a_large_file_is_pickled_by_its_path(monkeypatch):
    monkeypatch.setattr(netcdf, "_LOADED", 0)
    large = np.tile(DEM.astype("i2"), (30, 20))
    coords = {"y": np.arange(1200) * 90, "x": np.arange(1000) * 90}
    xr.Dataset(dict.fromkeys("az", (("y", "x"), large)), coords).to_netcdf("z.nc")
    figure = plot.relief("NETCDF:z.nc:z", ax=plt.figure(figsize=(2, 2)).add_subplot()).figure
    stored = pickle.dumps(figure)
    assert len(stored) < large.nbytes / 4
    assert_array_equal(screen(pickle.loads(stored)), screen(figure))


def test_gdal_reads_it_with_a_warning_where_xarray_cannot(monkeypatch):
    placed = GEOGRAPHIC.copy()
    placed.lat.attrs["units"], placed.lon.attrs["units"] = "degrees_north", "degrees_east"
    xr.Dataset({"z": placed, "other": -placed}).to_netcdf("z.nc")
    monkeypatch.setattr(netcdf, "_can_open", lambda path: False)
    with pytest.warns(UserWarning, match="read by GDAL.*'netcdf' extra"):
        assert_allclose(hillshade("NETCDF:z.nc:z"), hillshade(GEOGRAPHIC), atol=1e-4)
    with pytest.raises(ValueError, match="several grids"):
        hillshade("z.nc")
    with pytest.raises(ValueError, match="no variable 't'; its grids are z, other"):
        hillshade("NETCDF:z.nc:t")


def cut_short(name, keep):
    with open(name, "r+b") as file:
        file.truncate(int(keep * os.path.getsize(name)))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("empty.tif", "is empty"),
        ("page.tif", "not in a format that GDAL reads"),
        ("folder", "is a folder"),
        ("tiles.zip", "is an archive"),
        ("/vsizip/tiles.zip/other.tif", "check the file's path"),
        ("header.tif", "damaged or cut short"),
        ("cells.tif", "cannot read the cells.*cut short"),
        ("cells.nc", "as netCDF; copy or make it again"),
        ("classic.nc", "cut short"),
        ("points.nc", "must be gridded first"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_with_a_remedy(name, message):
    open("empty.tif", "w").close()
    with open("page.tif", "w") as file:
        file.write("<html>404</html>")
    os.mkdir("folder")
    with zipfile.ZipFile("tiles.zip", "w") as archive:
        archive.write("page.tif")
    cut_short(save_raster("header.tif", DEM), 0.002)
    cut_short(save_raster("cells.tif", DEM), 0.5)
    GEOGRAPHIC.to_netcdf("cells.nc")
    cut_short("cells.nc", 0.5)
    GEOGRAPHIC.to_dataset()[["lat", "lon", "z"]].to_netcdf("classic.nc", format="NETCDF3_CLASSIC")
    cut_short("classic.nc", 0.5)
    GEOGRAPHIC[0].to_netcdf("points.nc")
    with pytest.raises(ValueError, match=message) as caught:
        hillshade(name)
    assert name in str(caught.value)


def test_a_lazy_dataarray_of_a_damaged_file_names_it():
    cut_short(save_raster("cells.tif", DEM), 0.5)
    with rioxarray.open_rasterio("cells.tif") as z, pytest.raises(OSError, match=r"cells\.tif: it"):
        hillshade(z)


def test_netcdf_in_an_archive_gets_a_warning():
    GEOGRAPHIC[::-1].to_netcdf("z.nc")
    with zipfile.ZipFile("z.zip", "w") as archive:
        archive.write("z.nc")
    with pytest.warns(UserWarning, match="read by GDAL.*unpacked"):
        hillshade("/vsizip/z.zip/z.nc")
