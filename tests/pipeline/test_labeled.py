import numpy as np
import pyproj
import pytest
import xarray as xr
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import jacksboro

from cetmaps import colorize, hillshade, shade_relief, ternary

Z = jacksboro()[:60, :70].astype(float)
GRID = xr.DataArray(Z, {"y": 5000 - 90.0 * np.arange(60), "x": 75.0 * np.arange(70)})
TRUE = hillshade(Z, dx=75, dy=90)
flips = st.tuples(st.booleans(), st.booleans(), st.booleans())


def rearranged(grid, how):
    grid = grid[:: -1 if how[0] else 1, :: -1 if how[1] else 1]
    return grid.T if how[2] else grid


@given(flips, flips, st.sampled_from(["even", "uneven", "degrees"]))
def test_flipping_or_transposing_changes_no_pixel(how, how_drape, spacing):
    grid = GRID.where(Z % 17 > 0)
    if spacing == "uneven":
        grid = grid.assign_coords(x=grid.x**1.3, y=-np.exp(-grid.y / 3000) * 1e4)
    if spacing == "degrees":
        grid = grid.assign_coords(x=grid.x / 1e3, y=60 + grid.y / 1e3).rename(x="lon", y="lat")
    z = rearranged(grid, how)
    image = shade_relief(z, drape=rearranged(grid % 50, how_drape))
    assert image.dims == (*z.dims, "band")
    expected = shade_relief(grid, drape=grid % 50)
    xr.testing.assert_identical(image.reindex_like(expected).transpose(*expected.dims), expected)


def test_coordinates_give_the_cell_size_unless_it_is_given():
    assert_allclose(hillshade(GRID, vert_exag=1), TRUE, atol=1e-6)
    assert_allclose(hillshade(GRID[::-1], dx=10)[::-1], hillshade(Z, dx=10), atol=1e-6)
    assert_allclose(hillshade(GRID), hillshade(Z, dx=75, dy=90, vert_exag="auto"), atol=1e-6)
    in_km = GRID.assign_coords({d: (d, GRID[d].data / 1000, {"units": "km"}) for d in "xy"})
    assert_allclose(hillshade(in_km, vert_exag=1), TRUE, atol=1e-6)
    assert_allclose(
        hillshade((in_km / 1000).assign_attrs(units="km"), vert_exag=1), TRUE, atol=1e-6
    )


def test_other_labels():
    by_attribute = GRID.T.rename(x="i", y="j")
    by_attribute["i"].attrs["axis"] = "X"
    auxiliary = GRID[::-1].rename(x="easting", y="northing").swap_dims(easting="a", northing="b")
    assert_allclose(hillshade(by_attribute, vert_exag=1).T, TRUE, atol=1e-6)
    assert_allclose(hillshade(auxiliary, vert_exag=1)[::-1], TRUE, atol=1e-6)
    assert_array_equal(hillshade(xr.DataArray(Z), origin="lower"), hillshade(Z, origin="lower"))


def test_results_keep_coordinates_and_drop_a_lone_band():
    grid = (
        GRID.expand_dims(band=[1], time=[7])
        .assign_coords(crs=0)
        .assign_attrs(grid_mapping="crs", units="m")
    )
    image = shade_relief(grid)
    assert image.dims == ("y", "x", "band")
    assert set(image.coords) == {"y", "x", "band", "time", "crs"}
    assert image.attrs == {"grid_mapping": "crs"}
    assert colorize(grid, "gray").dims == ("time", "y", "x", "band")
    scene = xr.concat([GRID, -GRID, GRID**2], "band").assign_coords(band=[1, 2, 3])
    assert_array_equal(ternary(*scene), ternary(Z, -Z, Z**2))


@pytest.mark.parametrize("labels", ["names", "units", "crs"])
@pytest.mark.parametrize("west", [10, 179.9])
def test_degrees_become_metres_row_by_row(labels, west):
    lat, lon = np.linspace(80, -60, 141), west + 0.05 * np.arange(5)
    grid = xr.DataArray(
        np.tile(1000.0 * np.arange(5), (141, 1)), {"y": lat, "x": (lon + 180) % 360 - 180}
    )
    if labels == "names":
        grid = grid.rename(x="longitude", y="latitude")
    elif labels == "units":
        grid.x.attrs["units"], grid.y.attrs["units"] = "degrees_east", "degrees_north"
    else:
        grid = grid.assign_coords(spatial_ref=((), 0, pyproj.CRS(4326).to_cf()))
    width = pyproj.Geod(ellps="WGS84").inv(0 * lat, lat, 0 * lat + 0.05, lat)[2]
    assert_allclose(
        hillshade(grid, vert_exag=1, altitude=90)[:, 2], np.cos(np.arctan(1000 / width)), atol=1e-6
    )


def test_a_global_grid_is_lit_at_its_poles():
    grid = xr.DataArray(
        Z[:19, :36], {"lat": np.linspace(-90, 90, 19), "lon": np.arange(0, 360, 10)}
    )
    assert hillshade(grid)[[0, -1]].min() > 0.05


def test_uneven_coordinates_are_shaded_truly():
    rng = np.random.default_rng(0)
    x, y = (
        xr.DataArray(c := rng.uniform(1, 9, n).cumsum(), {d: c}) for d, n in [("x", 30), ("y", 20)]
    )
    bowl = hillshade(0.004 * x**2 + 0.3 * y, vert_exag=1, altitude=90)
    assert_allclose(bowl[1:-1], (1 / np.sqrt(1 + (0.008 * x) ** 2 + 0.09) + 0 * y)[1:-1], atol=1e-6)
    plane = (0.4 * x + 0.3 * y).where(np.arange(600).reshape(30, 20) % 11 != 5)
    assert_allclose(
        hillshade(plane, vert_exag=1, altitude=90), 1 / np.sqrt(1.25) + 0 * plane, atol=1e-5
    )
    assert_allclose(hillshade(1000 * plane, altitude=90), 1 / np.sqrt(1.25) + 0 * plane, atol=0.02)


def test_float32_coordinates_do_not_stripe_the_picture():
    grid = GRID.assign_coords(x=(4e6 + 1.1 * np.arange(70)).astype("f4"))
    assert (
        np.ptp(hillshade(grid.copy(data=np.tile(np.arange(70.0), (60, 1))), vert_exag=1).data) == 0
    )


@pytest.mark.parametrize(
    "attrs", [{"_FillValue": -9999.9}, {"nodata": "-9999.9"}, {"nodatavals": (np.nan, -9999.9)}]
)
def test_declared_nodata_is_missing(attrs):
    grid = GRID.where(Z < 600, -9999.9).astype("f4").assign_attrs(attrs)
    assert_array_equal(shade_relief(grid), shade_relief(GRID.where(Z < 600).astype("f4")))


def test_images_and_plain_arrays_beside_a_dataarray():
    photo = colorize(GRID, "viridis")
    expected = shade_relief(GRID, "viridis")
    assert_allclose(
        shade_relief(GRID, drape=photo[::-1].transpose("band", "x", "y")), expected, atol=1e-6
    )
    assert_allclose(
        shade_relief(GRID.T, "viridis", drape=Z.T), expected.transpose("x", "y", "band")
    )
    assert_allclose(
        shade_relief(Z, drape=photo.transpose("band", ...)), shade_relief(Z, "viridis"), atol=1e-6
    )


@pytest.mark.parametrize(
    ("z", "drape", "message"),
    [
        (GRID, GRID.assign_coords(x=GRID.x + 1e4), "drape does not overlap z"),
        (GRID, GRID.drop_vars("y")[1:], "do not tell how they line up"),
        (GRID, GRID.rename(x="time"), "drape has the dimensions"),
        (GRID[:, [0, 1, 1]], None, "'x' must rise or fall"),
        (GRID.rename(x="lon", y="lat").assign_coords(lon=np.arange(70)), None, "not in degrees"),
        (GRID.expand_dims(band=3), None, "z has 3 bands"),
        (GRID.to_dataset(name="height"), None, r"pass one of its variables: \['height'\]"),
    ],
)
def test_misfits_are_explained(z, drape, message):
    with pytest.raises((TypeError, ValueError), match=message):
        shade_relief(z, drape=drape)
