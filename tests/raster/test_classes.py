"""Classes are told from measurements, and no resampling invents one."""

import pickle

import numpy as np
import pytest
import rasterio
import rioxarray
import xarray as xr
from matplotlib.cbook import get_sample_data
from numpy.testing import assert_allclose, assert_array_equal
from rasterio.warp import Resampling, reproject
from scipy import ndimage
from support import jacksboro, save_raster

from cetmaps import cyclic_norm, plot, shade_relief
from cetmaps._raster import sources
from cetmaps._raster.stack import Stack

DEM = jacksboro()[:60, :80]
RNG = np.random.default_rng(0)


def grid(values, cell, **attrs):
    y, x = ((np.arange(n) + 0.5) * cell for n in values.shape)
    return xr.DataArray(values, {"y": 4e6 - y, "x": 5e5 + x}, attrs=attrs)


def blocks(codes, cell):
    """Return a map of random codes in blocks of 1 km."""
    chosen = np.random.default_rng(1).choice(codes, (10, 13))
    y, x = (np.arange(cell / 2, 150 * n, cell).astype(int) // 1000 for n in DEM.shape)
    return chosen[np.ix_(y, x)]


def draped(drape, **options):
    return Stack({"z": grid(DEM, 150), "drape": drape}, "upper", **options).plain("drape")


def mri():
    with get_sample_data("s1045.ima.gz") as file:
        return np.frombuffer(file.read(), ">u2").reshape(256, 256)


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: DEM > 500, True),
        (lambda: DEM // 100, True),
        (lambda: blocks(np.arange(40), 750), True),
        (lambda: blocks(RNG.integers(1, 10**6, 90), 50), True),
        (lambda: ndimage.label(jacksboro() // 20 % 2)[0], True),
        (lambda: np.kron(RNG.integers(0, 200, (40, 40)), np.ones((30, 30), int)), True),
        (lambda: np.kron(np.arange(96).reshape(8, 12) ** 2 % 97 // 3, np.ones((3, 3), int)), True),
        (lambda: np.kron(np.arange(400).reshape(20, 20), np.ones((12, 14), int)), True),
        (lambda: (11 + np.arange(30) // 2 * 10 + np.arange(30) % 2)[jacksboro() // 40], True),
        (jacksboro, False),
        (lambda: jacksboro().repeat(2, axis=0).repeat(2, axis=1), False),
        (lambda: mri().repeat(3, axis=0).repeat(3, axis=1), False),
        (lambda: jacksboro()[::12, ::12], False),
        (lambda: jacksboro() // 25, False),
        (lambda: np.maximum(jacksboro(), 600), False),
        (lambda: np.indices((50, 400))[1] // 10, False),
        (lambda: get_sample_data("topobathy.npz")["topo"].astype(int), False),
        (mri, False),
        (lambda: RNG.poisson(20, (99, 99)), False),
        (lambda: np.arange(9).reshape(3, 3), False),
        (lambda: DEM // 100 * 1.0, False),
    ],
)
def test_codes_are_told_from_measurements(make, expected):
    assert Stack({"z": make()}).classes == expected


def test_integers_with_a_unit_are_measurements():
    assert not Stack({"z": grid(DEM // 100, 150, units="m")}).classes
    assert Stack({"z": grid(DEM // 100, 150, units="1")}).classes


@pytest.mark.parametrize("cell", [750, 50])
@pytest.mark.parametrize("form", ["array", "dask", "tif", "masked", "nc"])
def test_a_drape_of_codes_gets_no_new_ones(tmp_path, cell, form):
    codes = grid(blocks(np.array([1, 5, 9], "u1"), cell), cell)
    expected = codes.sel(grid(DEM, 150).coords, method="nearest")
    codes.rio.write_nodata(255).rio.to_raster(tmp_path / "units.tif")
    codes.rio.write_nodata(255).rename("unit").to_netcdf(tmp_path / "units.nc")
    with rioxarray.open_rasterio(tmp_path / "units.tif", masked=True) as masked:
        forms = {"array": codes, "dask": codes.chunk(7), "masked": masked}
        assert_array_equal(draped(forms.get(form, tmp_path / f"units.{form}")), expected)


def test_heights_in_integers_are_interpolated_unless_nearest_is_asked_for():
    coarse = grid(DEM[::5, ::5], 750)
    assert_allclose(draped(coarse), draped(coarse * 1.0), atol=1e-3)
    assert_array_equal(draped(coarse, resampling="nearest"), np.kron(coarse, np.ones((5, 5))))
    assert (draped(coarse // 100, resampling="bilinear") % 1).any()
    with pytest.raises(ValueError, match="resampling must be one of 'nearest'"):
        shade_relief(DEM, drape=DEM, resampling="cubic")


@pytest.mark.parametrize(
    ("method", "cell"), [("average", 40), ("average", 410), ("nearest", 41), ("bilinear", 410)]
)
def test_each_method_is_gdals(method, cell):
    source = jacksboro()[: 9300 // cell + 1, : 12300 // cell + 1].astype(float)
    expected = np.empty(DEM.shape)
    reproject(
        source,
        expected,
        src_transform=rasterio.Affine(cell, 0, 5e5, 0, -cell, 4e6),
        dst_transform=rasterio.Affine(150, 0, 5e5, 0, -150, 4e6),
        src_crs="EPSG:32616",
        dst_crs="EPSG:32616",
        resampling=Resampling[method],
    )
    assert_allclose(draped(grid(source, cell), resampling=method), expected, atol=1e-3)


def test_an_average_of_angles_and_beside_holes():
    angles = np.where(np.indices((120, 160))[1] % 2, 351.0, 13)
    angles[:20] = np.nan
    found = draped(grid(angles, 75), resampling="average", norm=cyclic_norm(360))
    assert np.isnan(found[:10]).all()
    assert_allclose(found[10:], 2)


def test_resampled_classes_are_still_classes_after_pickling():
    image = plot.relief(grid(DEM, 150), "tab10", drape=grid(blocks([1, 5, 9], 750), 750))
    again = pickle.loads(pickle.dumps(image.figure)).axes[0].images[0]
    again.figure.canvas.draw()
    assert again._scene.stack.classes


CATEGORIES = """<CategoryNames>
<Category/><Category>Water</Category><Category>Bare rock</Category>
</CategoryNames>"""
TABLE = """<GDALRasterAttributeTable>
<FieldDefn index="0"><Name>VALUE</Name><Type>0</Type><Usage>5</Usage></FieldDefn>
<FieldDefn index="1"><Name>Cover</Name><Type>2</Type><Usage>0</Usage></FieldDefn>
<Row index="0"><F>1</F><F>Water</F></Row><Row index="1"><F>2</F><F>Bare rock</F></Row>
</GDALRasterAttributeTable>"""


@pytest.mark.parametrize("names", [CATEGORIES, TABLE], ids=["categories", "attribute table"])
def test_the_legend_of_a_raster(tmp_path, names):
    colors = {1: (0, 0, 255, 255), 2: (90, 80, 70, 255)}
    codes = (DEM > 500).astype("u1") + 1
    path = save_raster(
        tmp_path / "cover.tif", codes, lambda f: f.write_colormap(1, colors), photometric="palette"
    )
    sidecar = f'<PAMDataset><PAMRasterBand band="1">{names}</PAMRasterBand></PAMDataset>'
    (tmp_path / "cover.tif.aux.xml").write_text(sidecar)
    with rioxarray.open_rasterio(path) as opened:
        for source in path, opened:
            found = sources.read("z", source, planar=True, image=False)
            assert found.classes
            assert found.attrs["flag_values"] == (1, 2)
            assert found.attrs["flag_meanings"] == ("Water", "Bare rock")
            assert found.attrs["color_table"][2].tolist() == [90, 80, 70, 255]


def test_the_bands_of_a_source(tmp_path):
    bands = np.zeros((4, 9, 8), "u1")
    photo = save_raster(tmp_path / "photo.tif", bands, photometric="rgb", alpha="yes")
    survey = save_raster(tmp_path / "survey.tif", bands[:3].astype("f4"))
    named = xr.DataArray(bands[:3], {"band": ["R", "G", "B"]}, ("band", "y", "x"), name="image")
    named.to_netcdf(tmp_path / "named.nc")
    np.save(tmp_path / "plain.npy", bands[:3])
    with rioxarray.open_rasterio(photo) as opened:
        true = [photo, opened, named, tmp_path / "named.nc"]
        for source in *true, survey, bands[:3], tmp_path / "plain.npy":
            assert sources.band_count(source) == 3
            assert sources.is_true_color(source) == any(source is other for other in true)
    assert sources.band_count(DEM) == sources.band_count(named[0]) == 1
