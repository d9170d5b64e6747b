"""`plot.compare`: two fields on one scale, and their difference."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import rioxarray  # noqa: F401
import xarray as xr
from fields import smooth, turns
from legibility import faults, words_on
from support import jacksboro

from cetmaps import audit_figure
from cetmaps.plot import compare


def located(values, name="temperature", unit="K", cell=100.0):
    y, x = ((np.arange(n) + 0.5) * cell for n in values.shape)
    array = xr.DataArray(values, {"y": 4e6 - y, "x": 5e5 + x}, name=name, attrs={"units": unit})
    return array.rio.write_crs(32633)


BEFORE = located(285 + 6 * smooth())
AFTER = located(BEFORE.values + 2 + smooth(1))


def test_two_panels_share_a_scale_and_the_third_is_centered():
    images = first, second, change = compare(BEFORE, AFTER, titles=["1990", "2020"])
    assert first.norm is second.norm
    assert first.get_clim() == (BEFORE.min(), AFTER.max())
    assert change.norm(0) == 0.5
    np.testing.assert_allclose(change.get_array(), AFTER - BEFORE)
    assert {"2020 − 1990", "temperature (K)", "temperature difference (K)"} <= {
        *words_on(first.figure)
    }
    assert len({image.colorbar for image in images} - {None}) == 2
    assert not faults([first, second]) + faults(change)
    assert not [finding for finding in audit_figure(first.figure) if finding.fault]


def test_angles_differ_the_short_way_round():
    before = 360 * turns() % 360
    *_, change = compare(*(located(v, "psi", "degrees") for v in (before, (before - 20) % 360)))
    np.testing.assert_allclose(change.get_array(), -20)


@pytest.mark.parametrize("order", [1, -1])
def test_the_difference_is_taken_on_the_coarser_cells(order):
    coarse = located(AFTER.values.reshape(25, 2, 35, 2).mean(axis=(1, 3)) + 1, cell=200)
    *_, change = compare(*(AFTER, coarse)[::order])
    assert change.get_array().shape == coarse.shape
    np.testing.assert_allclose(change.get_array(), order, atol=1e-4)


def test_grids_in_different_systems_are_drawn_in_one():
    first, second, change = compare(BEFORE, BEFORE.rio.reproject(4326))
    assert first.get_extent() == second.get_extent()
    assert np.ma.median(abs(change.get_array())) < 0.5


def test_longitudes_in_another_turn_are_drawn_in_the_first():
    lon = np.arange(70) * 360 / 70 + 1
    east = xr.DataArray(BEFORE.values, {"lat": np.linspace(-80, 80, 50), "lon": lon})
    first, second, change = compare(
        east, east.assign_coords(lon=(lon + 180) % 360 - 180).sortby("lon")
    )
    assert first.get_extent() == second.get_extent()
    assert not change.get_array().any()


def test_two_dems_share_an_exaggeration_and_their_difference_lies_on_the_relief():
    dem = jacksboro()[:50, :70].astype(np.uint16)
    images = compare(*(located(z, "elevation", "m") for z in (3 * dem, dem)))
    assert len({image.vert_exag for image in images} - {None}) == 1
    assert images[2].vert_exag
    np.testing.assert_allclose(images[2].get_array(), -2.0 * dem)


def test_rows_axes_and_overlays():
    seasons = xr.DataArray([0, 5], {"season": ["DJF", "JJA"]})
    pair = [(seasons + data).assign_attrs(units="K") for data in (BEFORE, AFTER)]
    first, _, change = compare(*pair, row="season", contourf=True, stipple=pair[1] > 290)
    assert change.shape == (2,)
    assert {"DJF", "JJA"} <= set(words_on(change[0].figure))
    assert [len(artist.axes.lines) for artist in (first[0], change[0])] == [0, 1]
    axes = plt.figure(layout="constrained").subplots(1, 3)
    assert [image.axes for image in compare(BEFORE, AFTER, ax=axes)] == list(axes)


@pytest.mark.parametrize(
    ("after", "options", "message"),
    [
        (AFTER.assign_attrs(units="degC"), {}, "before is in 'K' and after in 'degC'"),
        (AFTER.values[:9], {}, "after must have shape"),
        (AFTER.assign_coords(x=AFTER.x + 1e5), {}, "after does not overlap before"),
        (AFTER, {"titles": "ab"}, "two or three"),
        (AFTER, {"col_wrap": 2}, "three columns"),
        (AFTER, {"titels": "ab"}, "compare has no option titels"),
    ],
)
def test_what_cannot_be_compared_is_refused_by_name(after, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        compare(BEFORE, after, **options)
    assert not plt.get_fignums()


def test_classes_have_no_difference():
    with pytest.raises(ValueError, match="no difference"):
        compare(BEFORE > 285, AFTER > 285, kind="classes")
