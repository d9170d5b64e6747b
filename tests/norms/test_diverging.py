import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from hypothesis import given, strategies as st
from hypothesis.extra import numpy as hnp
from numpy.testing import assert_allclose

from cetmaps import diverging_norm

numbers = st.floats(-1e300, 1e300)
dtypes = hnp.integer_dtypes() | hnp.unsigned_integer_dtypes() | hnp.floating_dtypes(sizes=(16, 32))


@given(hnp.arrays(dtypes, st.integers(1, 8)), numbers, st.booleans())
def test_any_data_lands_on_the_map_and_on_its_side(data, reference, symmetric):
    norm = diverging_norm(reference, symmetric=symmetric)
    position = norm(data)[np.isfinite(data)]
    side = np.sign(data[np.isfinite(data)].astype(float) - reference)
    assert norm(reference) == 0.5
    assert ((position >= 0) & (position <= 1) & ((position - 0.5) * side >= 0)).filled(False).all()


@given(st.lists(st.tuples(st.none() | numbers, st.none() | numbers), max_size=4), st.booleans())
def test_no_limits_move_the_reference(limits, symmetric):
    norm = diverging_norm(3, symmetric=symmetric)
    mappable = plt.cm.ScalarMappable(norm)
    mappable.set_array([1, 8])
    for pair in limits:
        mappable.set_clim(*pair)
        assert norm(3) == 0.5
        assert norm.vmin < 3 < norm.vmax


@pytest.mark.parametrize(
    ("options", "data", "limits"),
    [
        ({}, [-1, 4, np.nan, np.inf], (-4, 4)),
        ({}, np.ma.array([-1, 2, 99], mask=[0, 0, 1]), (-2, 2)),
        ({}, np.array([-128, 1], np.int8), (-128, 128)),
        ({"reference": 100}, np.array([0, 130], np.uint8), (0, 200)),
        ({}, [2, 5], (-5, 5)),
        ({}, [0, 0], (-1, 1)),
        ({}, [-1e-300, 2e-300], (-2e-300, 2e-300)),
        ({"symmetric": False}, [-1, 4], (-1, 4)),
        ({"symmetric": False}, [2, 5], (-5, 5)),
        ({"symmetric": False}, [-5, -2], (-5, 5)),
        ({"symmetric": False, "vmax": 9}, [-1, 4], (-1, 9)),
        ({"vmax": 2}, [-9, 4], (-2, 2)),
        ({"vmin": -1, "vmax": 3}, [-9, 4], (-3, 3)),
        ({"reference": 10, "halfrange": 2}, [0, 50], (8, 12)),
        ({"robust": True}, np.arange(101), (-98, 98)),
        ({"robust": 10, "symmetric": False}, np.arange(-50, 51), (-40, 40)),
        ({"robust": (0, 50), "symmetric": False}, np.arange(-20, 81), (-20, 30)),
        ({"robust": True}, [0] * 200 + [7], (-7, 7)),
    ],
)
def test_limits(options, data, limits):
    norm = diverging_norm(**options)
    norm(data)
    assert (norm.vmin, norm.vmax) == pytest.approx(limits, rel=1e-12, abs=0)
    assert_allclose(norm(limits), [0, 1], atol=1e-12)
    assert_allclose(norm(norm.inverse([0.1, 0.5, 0.8])), [0.1, 0.5, 0.8])


@pytest.mark.parametrize("with_colorbar", [False, True])
def test_set_clim(with_colorbar):
    image = plt.imshow([[-1, 5]], norm=diverging_norm(0))
    if with_colorbar:
        plt.colorbar(image)
    for given_limits, expected in [
        ((None, 2), 2),
        ((-1, 1), 1),
        ((-8, 2), 8),
        ((-1, 3), 3),
        ((-3, 1), 3),
    ]:
        image.set_clim(*given_limits)
        assert image.get_clim() == (-expected, expected)
    image.autoscale()
    assert image.norm.halfrange == 5
    image.norm.halfrange = 7
    assert not with_colorbar or image.colorbar.ax.get_ylim() == (-7, 7)


def test_missing_and_out_of_range_values():
    norm = diverging_norm(0)
    assert norm([np.nan, np.nan]).mask.all()
    assert not norm.scaled()
    with pytest.raises(ValueError, match="no limits yet"):
        norm.inverse(0.5)
    assert norm([-np.inf, 1, np.inf]).tolist() == [-np.inf, 1, np.inf]
    assert norm([-9, 9], clip=True).tolist() == [0, 1]
    assert norm(np.ma.masked) is np.ma.masked


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reference": np.nan}, "reference must be finite"),
        ({"reference": "0"}, "reference must be a number"),
        ({"halfrange": 0}, "halfrange must be positive"),
        ({"halfrange": 1, "vmax": 2}, "not both"),
        ({"vmin": 2, "vmax": 1}, "vmin must not exceed vmax"),
        ({"robust": 98}, "percentile below 50"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        diverging_norm(**options)


def test_it_shows_its_settings():
    shown = "DivergingNorm(20.0, vmin=15.0, vmax=25.0, symmetric=True, robust=False)"
    assert repr(diverging_norm(20, 5)) == shown


@given(
    st.sampled_from(
        [{"vmin": 0.3}, {"vmax": 17.123456}, {"vmin": 1.9, "vmax": 40}, {"halfrange": 3}]
    ),
    st.sampled_from([float, np.float64]),
    st.booleans(),
    st.sampled_from(["linear", "log", "asinh"]),
    st.sampled_from([None, 5, 6]),
)
def test_setting_a_limit_equals_passing_it(limits, kind, symmetric, scale, levels):
    options = {"symmetric": symmetric, "scale": scale, "levels": levels}
    passed, changed = diverging_norm(2, **limits, **options), diverging_norm(2, **options)
    for name, value in limits.items():
        setattr(changed, name, kind(value))
    assert (changed.scaled(), changed.vmin, changed.vmax) == (
        passed.scaled(),
        passed.vmin,
        passed.vmax,
    )
    data = np.geomspace(0.1, 77.7, 50)
    assert changed(data).tolist() == passed(data).tolist()
    assert changed.fit(data)(data).tolist() == passed.fit(data)(data).tolist()


@pytest.mark.parametrize(
    ("options", "limit"),
    [({}, 60), ({"vmin": -3, "vmax": 7}, 7), ({"vmin": -8}, 8), ({"center": False}, 60)],
)
def test_xarray_can_fill_in_both_limits(options, limit):
    norm = xr.DataArray([[-1.0, 2], [3, 60]]).plot(norm=diverging_norm(0), **options).norm
    assert (norm.vmin, norm.vmax) == (-limit, limit)


def test_a_limit_on_the_reference_leaves_the_range_to_the_data():
    assert diverging_norm(0, vmin=0).fit([1, 50]).vmax == 50


def test_each_side_of_the_asinh_scale_may_have_its_own_width():
    options = {"vmin": -9000, "vmax": 5000, "symmetric": False, "scale": "asinh"}
    norm = pickle.loads(pickle.dumps(diverging_norm(0, linear_width=(4000, 700), **options)))
    values = np.array([-9000, -3000, 0, 300, 5000])
    sea, land = (diverging_norm(0, linear_width=width, **options) for width in (4000, 700))
    assert np.allclose(norm(values), np.where(values < 0, sea(values), land(values)))
    assert np.allclose(norm.inverse(norm(values)), values)
    assert norm.halfrange == pytest.approx(9000)
    with pytest.raises(ValueError, match="a pair with symmetric=False"):
        diverging_norm(0, scale="asinh", linear_width=(4000, 700))
