"""The difference of two grids on different cells."""

import numpy as np
import pytest
import xarray as xr
from support import jacksboro

from cetmaps.plot import compare


def located(values, unit):
    y, x = (30.0 * np.arange(n) for n in values.shape)
    return xr.DataArray(values, {"y": -y, "x": x}, attrs={"units": unit})


@pytest.mark.parametrize("order", [1, -1])
def test_terrain_does_not_differ_from_its_own_means(order):
    fine = located(np.asarray(jacksboro(), float)[:90, :120], "m")
    coarse = fine[1:, 1:].coarsen(y=5, x=5, boundary="trim").mean()
    *_, change = compare(*(fine, coarse)[::order])
    np.testing.assert_allclose(change.get_array(), 0, atol=1e-3)


def test_finer_angles_are_averaged_the_short_way_round():
    fine = located(np.tile([350.0, 10], (12, 6)), "degrees")
    coarse = xr.full_like(fine.coarsen(y=4, x=4).mean(), 20)
    *_, change = compare(fine, coarse, period=360)
    np.testing.assert_allclose(change.get_array(), 20, atol=1e-3)
