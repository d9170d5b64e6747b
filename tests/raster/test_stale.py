"""Attributes that the values contradict hide and change nothing, and get one warning."""

import re
import warnings

import numpy as np
import pytest
import rasterio
import rioxarray
import xarray as xr
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import jacksboro, save_raster

from cetmaps import colorize, cyclic_norm, hillshade, plot
from cetmaps._raster.stack import Stack

DEM = jacksboro()[:120:3, :150:3]
COORDS = {"y": 4e6 - 270.0 * np.arange(40), "x": 5e5 + 270.0 * np.arange(50)}
HOLE = np.indices(DEM.shape).sum(axis=0) < 9


def grid(values=DEM, **attrs):
    coords = {dim: (dim, centers, {"units": "m"}) for dim, centers in COORDS.items()}
    return xr.DataArray(values, coords, name="z", attrs=attrs)


@pytest.fixture(autouse=True)
def keep_attrs():
    with xr.set_options(keep_attrs=True):
        yield


def shown(source):
    """Return the values that are coloured, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        stack = Stack({"z": source})
        values = stack.orientation.restore(stack.plain("z"))
    return values, [str(warning.message) for warning in caught]


OPERATIONS = {
    "anomaly": lambda z: z - z.mean(),
    "above lowest": lambda z: z - z.min(),
    "negated": lambda z: -z,
    "plus 100": lambda z: z + 100,
    "minus 400": lambda z: z - 400,
    "doubled": lambda z: z * 2,
    "in feet": lambda z: z / 0.3048,
    "in km": lambda z: z / 1000,
    "change": lambda z: z - z.roll(x=1),
    "absolute": abs,
    "rounded": lambda z: z.round(),
    "clipped": lambda z: z.clip(min=0),
    "where": lambda z: z.where(z > z.mean()),
    "sel": lambda z: z.sel(x=slice(501_000, 511_000)),
    "every other": lambda z: z.isel(y=slice(None, None, -2)),
    "mean": lambda z: z.coarsen(x=2, boundary="trim").mean(),
    # xarray's sum of missing cells is 0, which nothing can tell from a fill value of 0.
    "sum": lambda z: z.coarsen(y=2, boundary="trim").reduce(np.sum),
    "transpose": lambda z: z.T,
    "float": lambda z: z.astype("f4"),
    "integer": lambda z: z.fillna(z.min().fillna(1)).astype("i4"),
    "compared": lambda z: (z > z.mean()).astype(int),
    "chunked": lambda z: z.chunk(17),
}
# All are true of the heights, which have no missing cell.
DECLARATIONS = [
    {"valid_range": np.array([0, 9000], "i2")},
    {"valid_range": [DEM.min(), DEM.max()]},
    {"valid_min": 0.0},
    {"valid_max": 1000},
    {"_FillValue": np.int16(0)},
    {"_FillValue": np.int16(-1), "valid_min": np.int16(0)},
    {"missing_value": -99},
    {"nodata": 0},
    {"_Unsigned": "true", "_FillValue": np.int16(-32768)},
]


@settings(max_examples=300, deadline=None)
@given(
    st.sampled_from(DECLARATIONS[:-1]),
    st.lists(st.sampled_from([*OPERATIONS]), min_size=1, max_size=3),
)
def test_what_xarray_shows_is_shown_unless_a_warning_names_the_attribute(attrs, steps):
    z = grid(**attrs)
    with xr.set_options(keep_attrs=True):
        for step in steps:
            z = OPERATIONS[step](z)
    values, messages = shown(z)
    named = [key for message in messages for key in attrs if key in message]
    assert len(named) == len(set(named)) >= len(messages)
    if not any("are hidden" in message for message in messages):
        assert_array_equal(values, z.values)


@settings(max_examples=100, deadline=None)
@given(st.lists(st.sampled_from([*OPERATIONS]), min_size=1, max_size=2))
def test_values_that_were_unpacked_by_hand_are_not_unpacked_again_in_silence(steps):
    packed = grid(scale_factor=0.5, add_offset=10.0, _FillValue=np.int16(-32768))
    with xr.set_options(keep_attrs=True):
        z = packed * 0.5 + 10
        for step in steps:
            z = OPERATIONS[step](z)
    values, (message,) = shown(z)
    assert "scale_factor" in message
    if (z.fillna(0) % 1).any():
        assert_array_equal(values, z.values)


@pytest.mark.parametrize("attrs", DECLARATIONS)
def test_attributes_that_hold_get_no_warning(attrs):
    values, messages = shown(grid(**attrs))
    assert messages == []
    assert_array_equal(values, DEM)


@pytest.mark.parametrize(
    ("values", "attrs"),
    [
        (np.where(HOLE, -1, DEM), {"valid_min": 0}),
        (np.where(HOLE, 250 + DEM % 5, DEM // 10), {"valid_range": [0, 100]}),
        (np.where(HOLE, 1e5 + DEM, DEM), {"valid_max": 9000.0}),
        (np.where(HOLE, 251, DEM % 251), {"valid_max": 250, "flag_values": [251, 252]}),
        (np.where(HOLE, 0, DEM * 1.5), {"_FillValue": np.int16(0)}),
        (np.where(HOLE, 0, DEM % 5 + 1).astype("u1"), {"_FillValue": np.uint8(0)}),
        (np.where(HOLE, 0, DEM % 255 + 1).astype("u1"), {"nodata": 0}),
    ],
    ids=["code", "codes", "spikes", "flags", "converted", "classes", "image band"],
)
def test_cells_that_are_truly_marked_are_hidden_quietly(values, attrs):
    found, messages = shown(grid(values, **attrs))
    assert messages == []
    assert_array_equal(np.isnan(found), HOLE)


def test_an_anomaly_is_not_hidden_by_the_valid_range_of_the_heights(tmp_path):
    dem = grid(valid_range=[0.0, 9000.0])
    anomaly = dem - dem.mean()
    anomaly.to_netcdf(tmp_path / "anomaly.nc")
    anomaly.rio.to_raster(tmp_path / "anomaly.tif")
    for source in anomaly, anomaly.chunk(9), tmp_path / "anomaly.nc", tmp_path / "anomaly.tif":
        with pytest.warns(UserWarning, match="valid_range.*none is hidden") as caught:
            assert (np.asarray(colorize(source, "cet_D1"))[..., 3] == 1).all()
        assert len(caught) == 1


def test_a_few_values_beyond_the_valid_range_are_not_taken_for_marks():
    current = grid((DEM - 500) / 1000, valid_range=[-0.8, 0.8])
    basins = grid(np.select([HOLE, DEM > 500, DEM > 400], [56, 3, 2], 1), valid_max=58)
    for z in current > 0, basins * 1.8 + 32:
        values, (message,) = shown(z)
        assert "valid_" in message
        assert_array_equal(values, z)


def test_a_grid_of_nothing_but_its_fill_value():
    dem = grid(nodata=0)
    assert "nodata=0 and holds no other value" in shown(dem - dem)[1][0]


def test_a_peak_beyond_the_valid_range_is_found_in_a_large_grid():
    values = np.tile(DEM, (30, 30))
    values[3, 3] = DEM.max() + 1
    found, (message,) = shown(xr.DataArray(values, attrs={"valid_max": DEM.max()}))
    assert "valid_max" in message
    assert np.isfinite(found).all()


@pytest.mark.parametrize("divisor", [None, 2.5])
def test_no_change_is_not_hidden_by_a_fill_value_of_zero(divisor):
    before = grid(_FillValue=np.int16(0))
    change = (before + np.select([HOLE, HOLE[::-1]], [-12, 8]).astype("i2")) - before
    values, (message,) = shown(change / divisor if divisor else change)
    assert "_FillValue=0" in message
    assert np.isfinite(values).all()


def test_a_fill_value_is_trusted_while_the_values_are_those_of_its_file(tmp_path):
    phase = np.where(HOLE, 0, (DEM - 450.5) / 50).astype("f4")
    path = save_raster(tmp_path / "phase.tif", phase, nodata=0)
    with rioxarray.open_rasterio(path) as opened:
        for source in path, opened[0].load():
            values, messages = shown(source)
            assert messages == []
            assert_array_equal(np.isnan(values), HOLE)
        values, (message,) = shown(opened[0] % np.float32(2 * np.pi))
    assert "those cells are hidden" in message
    assert_array_equal(np.isnan(values), HOLE)


def test_signed_bytes_that_stand_for_unsigned_ones(tmp_path):
    stored = grid((DEM // 4).astype("u1").view("i1"), _Unsigned="true", _FillValue=np.int8(-1))
    stored.attrs["valid_range"] = np.array([0, -6], "i1")
    stored.to_netcdf(tmp_path / "z.nc")
    for source in stored, tmp_path / "z.nc":
        assert_array_equal(shown(source)[0], DEM // 4)
        assert shown(source)[1] == []
    values, messages = shown(stored.astype("i2"))
    assert "_Unsigned" in messages[0]
    assert values.min() < 0


@pytest.mark.parametrize(
    ("unit", "convert", "period"), [("degrees", np.deg2rad, 2 * np.pi), ("rad", np.rad2deg, 360)]
)
def test_angles_are_not_converted_twice(unit, convert, period):
    degrees = DEM % 360
    angles = grid(degrees if unit == "degrees" else np.deg2rad(degrees), units=unit)
    expected = colorize(degrees, "cet_C2", cyclic_norm(360))
    assert_allclose(colorize(angles, "cet_C2", cyclic_norm(period)), expected, atol=0.03)
    with pytest.warns(UserWarning, match=f"units='{unit}'") as caught:
        assert_allclose(
            colorize(convert(angles), "cet_C2", cyclic_norm(period)), expected, atol=0.03
        )
    assert len(caught) == 1


@pytest.mark.parametrize("attrs", [{"positive": "down"}, {"standard_name": "sea_floor_depth"}])
def test_negated_depths_are_not_shaded_inside_out(attrs):
    depth = grid(2000 - DEM, units="m", **attrs)
    with pytest.warns(UserWarning, match=next(iter(attrs))):
        assert_allclose(hillshade(-depth), hillshade(depth), atol=1e-5)


def test_a_flux_may_be_negative_throughout():
    assert shown(grid(-DEM, units="W m-2", positive="down"))[1] == []


def test_flags_do_not_outlive_averaging():
    classes = grid(DEM // 100, flag_values=np.arange(10), flag_meanings=" ".join("abcdefghij"))
    assert Stack({"z": classes}).grids["z"].attrs["flag_meanings"] == tuple("abcdefghij")
    with pytest.warns(UserWarning, match="flag_values"):
        assert not Stack({"z": classes.coarsen(x=5).mean()}).classes


@pytest.mark.parametrize("convert", ["heights", "coordinates"])
def test_impossible_slopes_point_to_the_units(convert):
    if convert == "heights":
        z = grid(DEM / 1000, units="km") * 1000
    else:
        z = grid().assign_coords(x=grid().x / 1000, y=grid().y / 1000)
    with pytest.warns(UserWarning, match=r"slope of 89.*units"):
        hillshade(z, vert_exag=1)


def test_coordinates_win_over_a_stored_rotation():
    old = rasterio.Affine(234, -135, 5e5, -135, -234, 4e6)
    with pytest.warns(UserWarning, match="transform"):
        image = plot.relief(grid().rio.write_crs(32616).rio.write_transform(old))
    assert_allclose(image.get_extent(), [499_865, 513_365, 3_989_335, 4_000_135])


def test_control_points_of_a_grid_that_was_cut(tmp_path):
    corners = [(i, j) for i in (0, 40) for j in (0, 50)]
    points = [rasterio.control.GroundControlPoint(i, j, 90 * j, -90 * i, 0) for i, j in corners]
    with warnings.catch_warnings(action="ignore"):
        path = save_raster(tmp_path / "z.tif", DEM, transform=None, gcps=points)
        with rioxarray.open_rasterio(path) as opened:
            part = opened[0, 20:].load()
    with pytest.warns(UserWarning, match=re.escape("control points (gcps)")):
        hillshade(part)


def test_grids_on_different_cells_get_one_warning():
    dem = grid(valid_min=0.0)
    with pytest.warns(UserWarning, match="valid_min") as caught:
        colorize(dem - dem.mean(), "cet_D1", amplitude=grid()[::2, ::2])
    assert len(caught) == 1
