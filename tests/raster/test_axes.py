"""What the axes of a grid stand for: names, hemispheres, steps of a series, order and gaps."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings, strategies as st

import cetmaps
from cetmaps._raster import sources
from cetmaps._raster.dataarrays import with_axes
from cetmaps._raster.geometry import axis
from cetmaps._raster.rasters import Raster
from cetmaps._raster.stack import Stack

VALUES = np.random.default_rng(0).random((6, 8))


def on_axes(y, x):
    """Each axis is a name, its values and a unit."""
    coords = {name: (name, at, {"units": unit} if unit else {}) for name, at, unit in (y, x)}
    return xr.DataArray(VALUES, coords, (y[0], x[0]))


def upright(source, origin="upper"):
    return Stack({"z": source}, origin).layers["z"]


@pytest.mark.parametrize(
    ("y", "x", "expected"),
    [
        (("lat", None), ("lon", None), ("x", "y")),
        (("j", "degrees_north"), ("i", "degreesE"), ("x", "y")),
        (("lat", "degrees"), ("lon", "degrees"), ("x", "y")),
        (("depth", "m"), ("lat", "degrees_north"), ("y", None)),
        (("omega", "deg"), ("two_theta", "degrees"), (None, None)),
        (("y", "degrees"), ("x", "degrees"), (None, None)),
        (("rlat", "degrees"), ("rlon", "degrees"), (None, None)),
        (("lat", "ms"), ("long_axis", None), (None, None)),
    ],
)
def test_only_longitude_and_latitude_are_geographic(y, x, expected):
    array = on_axes((y[0], 30.0 + np.arange(6), y[1]), (x[0], 60.0 + np.arange(8), x[1]))
    assert upright(array).geographic == expected


def test_degrees_west_and_south_count_the_other_way():
    lat, lon = 10.0 + np.arange(6), 60.0 + np.arange(8)
    found = upright(on_axes(("lat", lat, "degrees_south"), ("lon", lon, "degrees_W")))
    assert found.geometry.x.edges == (-67.5, -59.5)
    assert found.geometry.y.edges == (-15.5, -9.5)
    assert found.values[0, 0] == VALUES[0, -1]  # 10°S, 67°W
    assert found.geographic == ("x", "y")


@pytest.mark.parametrize("wrap", [lambda frame: frame, xr.DataArray])
def test_a_table_keeps_the_names_of_its_rows_and_columns(wrap):
    found = upright(wrap(pd.DataFrame(VALUES, list("abcdef"), list("stuvwxyz"))))
    assert found.geometry is None
    assert [a["names"][1] for a in found.axes] == ["t", "b"]
    assert np.array_equal(found.values, VALUES)


@pytest.mark.parametrize("origin", ["upper", "lower"])
def test_names_beside_a_real_axis_lie_at_their_rows(origin):
    frame = pd.DataFrame(VALUES, list("abcdef"), pd.date_range("2020", periods=8, tz="UTC"))
    found = upright(frame, origin)
    assert found.geometry.x.dates
    for place, name in found.axes[1]["names"].items():
        row = round(float(found.geometry.y.cell_at(np.array(place), -1)))
        assert np.array_equal(found.values[row], frame.loc[name])
    assert np.array_equal(found.values[0], VALUES[0 if origin == "upper" else -1])


@pytest.mark.parametrize("origin", ["upper", "lower"])
@pytest.mark.parametrize("x", [10.0 * np.arange(8), list("stuvwxyz")], ids=["numbers", "names"])
@pytest.mark.parametrize("in_file", [False, True])
def test_each_name_in_a_figure_lies_at_its_own_row(origin, x, in_file, tmp_path):
    table = source = on_axes(("site", list("abcdef"), None), ("at", x, None))
    if in_file:
        table.to_netcdf(source := tmp_path / "a.nc")
    image = cetmaps.plot.auto(source, origin=origin)
    image.figure.canvas.draw()
    ticks = image.axes.get_yticklabels()
    assert len(ticks) == 6
    for tick in ticks:
        x, y = image.axes.transData.transform((0, tick.get_position()[1]))
        shown = image.get_cursor_data(SimpleNamespace(x=x, y=y))
        assert shown == table.sel(site=tick.get_text())[0]


def test_a_frame_indexed_by_latitude_is_a_map():
    array = on_axes(("lat", 40.0 + np.arange(6), None), ("lon", 5.0 + np.arange(8), None))
    frame = array.to_pandas()
    assert np.array_equal(upright(frame).values, VALUES[::-1])
    assert np.array_equal(upright(frame.rename(columns=str)).geometry.x.centers, array.lon)
    assert np.array_equal(cetmaps.hillshade(frame), cetmaps.hillshade(array))
    assert np.array_equal(cetmaps.hillshade(frame.T), cetmaps.hillshade(array).T)


def test_the_row_numbers_of_a_frame_are_no_coordinates():
    part = pd.DataFrame(VALUES).iloc[2:, ::2]
    assert np.array_equal(cetmaps.hillshade(part), cetmaps.hillshade(part.values))
    assert upright(part).axes[1]["names"] == {0: "2", 1: "3", 2: "4", 3: "5"}


def test_grids_with_other_names_are_not_matched_by_position():
    z = on_axes(("station", list("abcdef"), None), ("x", 2.0 * np.arange(8), "m"))
    with pytest.raises(ValueError, match="do not tell how they line up"):
        cetmaps.shade_relief(z, drape=z.assign_coords(station=list("bacdef")))


def test_the_chosen_step_is_known(tmp_path):
    coords = {
        "time": np.array(["2015-01-16T00:00", "2015-01-16T06:30"], "M8[ns]"),
        "level": ("level", [850.0, 500.0], {"units": "hPa"}),
    }
    series = xr.DataArray(np.zeros((2, 2, 3, 6, 8)), coords, ("time", "level", "run", "y", "x"))
    chosen = sources.read("z", series[0, 1, 0], True, False).selection
    assert chosen == (("time", "2015-01-16", ""), ("level", "500", "hPa"))
    series.to_netcdf(tmp_path / "a.nc")
    chosen = sources.read("z", Raster(tmp_path / "a.nc", 8), True, False).selection
    assert chosen == (
        ("time", "2015-01-16 06:30", ""),
        ("level", "850", "hPa"),
        ("run", "2 of 3", ""),
    )


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.permutations(range(6)), st.permutations(range(8)), st.booleans(), st.booleans())
def test_unsorted_coordinates_are_sorted_and_results_are_laid_out_as_given(
    rows, columns, lazy, turned
):
    array = on_axes(("y", 10.0 * np.arange(6), "m"), ("x", 10.0 * np.arange(8), "m"))
    shuffled = array[rows, columns].T if turned else array[rows, columns]
    shade = cetmaps.hillshade(shuffled.chunk(3) if lazy else shuffled, vert_exag=5)
    assert shade.dims == shuffled.dims
    assert shade.x.equals(shuffled.x)
    expected = cetmaps.hillshade(array, vert_exag=5)[rows, columns]
    assert np.allclose(shade.transpose("y", "x"), expected, atol=1e-6)


def test_a_sweep_may_start_anywhere_in_the_turn():
    sweep = on_axes(
        ("azimuth", (240 + 60.0 * np.arange(6)) % 360, "deg"), ("r", np.arange(8), "km")
    )
    assert np.array_equal(upright(sweep).values, sweep.sortby("azimuth")[::-1])


@pytest.mark.parametrize(
    ("centers", "gaps"),
    [
        ([0, 1, 2, 3, 50, 51, 52, 53], [3]),
        ([0, 1, 2, 3, 4, 50, 100, 101, 102, 103, 104], [4, 5]),
        ([0, 1, 2, 3, 4, 90], [4]),
        ([1, 2, 3, 4, 5, 8, 9, 10, 11, 12], []),
        ([1, 10, 100, 1000, 10000], []),
        ([1000, 925, 850, 700, 500, 300, 250, 200, 100, 50, 10], []),
        ([0, 1, 2, 3, 4, 5, 25, 45, 65, 85], []),
        ([0, 1, 30], []),
    ],
)
def test_a_long_step_is_a_gap_but_a_change_of_spacing_is_not(centers, gaps):
    assert axis(np.array(centers, float)).gaps.tolist() == gaps


def test_cells_beside_a_gap_keep_their_usual_width():
    falling = axis(np.array([90.0, 4, 3, 2, 1, 0]))
    assert falling.edges == (-0.5, 90.5)
    assert falling.in_gap(np.array([4.4, 4.6, 89.4, 89.6, 3.5])).tolist() == [0, 1, 1, 0, 0]


def test_a_drape_is_not_interpolated_across_its_gap():
    drape = on_axes(("y", np.arange(6.0), "m"), ("x", np.r_[0.0:4, 30:34], "m"))
    z = xr.DataArray(np.zeros((6, 34)), {"y": drape.y, "x": ("x", np.arange(34.0), {"units": "m"})})
    known = np.isfinite(Stack({"z": z, "drape": drape}, "upper").plain("drape")).all(axis=0)
    assert np.flatnonzero(known).tolist() == [0, 1, 2, 3, 30, 31, 32, 33]


def test_chosen_axes_are_obeyed_also_by_a_grid_that_lacks_them():
    array = on_axes(("lat", 40.0 + np.arange(6), None), ("lon", 5.0 + np.arange(8), None))
    turned = upright(with_axes(array.expand_dims(run=2), x="lat")[0])
    assert turned.geographic == ("y", "x")
    assert np.array_equal(turned.values, VALUES.T[::-1])
    assert upright(with_axes(array, "lon", "lat")).geometry.crs.degrees

    drape = with_axes(array.assign_coords(distance=("lon", -70.0 * np.arange(8))), x="distance")
    stack = Stack({"z": array, "drape": drape}, "upper")
    assert stack.geometry.x.edges == (-525, 35)
    assert np.array_equal(stack.plain("z"), VALUES[::-1, ::-1])
    with pytest.raises(ValueError, match="y must be one of"):
        with_axes(array, y="height")
    with pytest.raises(ValueError, match="must together span"):
        upright(with_axes(drape, "distance", "lon"))


@pytest.mark.parametrize("x", ["distance", None])
def test_each_cell_of_a_terrain_following_section_is_found(x):
    distance, share = np.linspace(0, 3, 60), np.linspace(0.02, 1, 30)[:, None] ** 3
    depth = -share * (2500 + 2400 * np.tanh(4 * (distance - 1.5)))
    coords = {"distance": distance, "z": (("s", "distance"), depth, {"units": "m"})}
    section = xr.DataArray(np.arange(1800.0).reshape(30, 60), coords, ("s", "distance"))
    found = upright(with_axes(section, x, "z"))
    assert not found.geometry.is_map
    assert found.axes[1] == {"name": "z", "units": "m"}
    rows, columns = np.indices((29, 59)) + 0.3
    again = found.geometry.cell_at(*found.geometry.xy(rows, columns))
    assert np.allclose(again, [rows, columns], atol=0.01)
    rows, columns = np.round(found.geometry.cell_at(distance, depth)).astype(int)
    assert np.array_equal(found.values[rows, columns], section)
