"""Cast shadows, against the geometry of a wall and a cone."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import maximum_filter, minimum_filter
from support import jacksboro

from cetmaps import hillshade

Y, X = np.mgrid[-100:101, -100:101]
AZIMUTHS = [0, 45, 70, 90, 160, 200, 270, 300, 315, 341]


def shadowed(z, **options):
    """Tell which cells lose at least half of their light, or face away and get none."""
    return np.asarray(hillshade(z, shadows=True, **options) <= hillshade(z, **options) / 2)


def assert_within_a_cell(found, true, where=True):
    assert true.sum() > 100
    assert not (found & ~maximum_filter(true, 3) & where).any()
    assert not (~found & minimum_filter(true, 3) & where).any()


def away_from_light(azimuth):
    return -np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))


@pytest.mark.parametrize("azimuth", [a for a in AZIMUTHS if a % 180 > 30])
@pytest.mark.parametrize(("dx", "dy"), [(2, 2), (2, 5), (3, 1)])
def test_a_wall_one_cell_thick(azimuth, dx, dy):
    length = 30 / np.tan(np.radians(25)) * away_from_light(azimuth)[0] / dx
    true = (X / length > 0) & (X / length < 1)
    found = shadowed(30.0 * (X == 0), azimuth=azimuth, altitude=25, dx=dx, dy=dy)
    assert_within_a_cell(found, true, abs(Y) < 30)


@pytest.mark.parametrize("azimuth", AZIMUTHS)
@pytest.mark.parametrize("altitude", [15, 35])
def test_a_cone(azimuth, altitude):
    z = np.maximum(24 - 1.2 * np.hypot(X, Y), 0)
    east, south = away_from_light(azimuth)
    behind, aside = X * east + Y * south, np.abs(X * south - Y * east)
    # The shadow is bounded by the tangents from the apex's shadow to the foot, of radius 20.
    sine = 20 / (24 / np.tan(np.radians(altitude)))
    cosine = np.sqrt(1 - sine**2)
    true = (behind * sine + aside * cosine < 20) & (behind * cosine > aside * sine)
    assert_within_a_cell(shadowed(z, azimuth=azimuth, altitude=altitude, dx=1), true)


@pytest.mark.parametrize("azimuth", AZIMUTHS)
def test_a_lit_plane_casts_no_shadow_on_itself(azimuth):
    east, south = away_from_light(azimuth)
    steep_across_the_light = 2.0 * (X * south - Y * east)
    options = {"azimuth": azimuth, "altitude": 15, "dx": 1}
    assert_array_equal(
        hillshade(steep_across_the_light, shadows=True, **options),
        hillshade(steep_across_the_light, **options),
    )


def test_shadows_are_longer_in_cells_toward_the_pole_and_cross_the_date_line():
    lat, lon = np.arange(70.0, -1, -1), np.arange(360) - 179.5
    wall = xr.DataArray(np.zeros((71, 360)), {"lat": lat, "lon": lon})
    wall[:, 355] = 1000
    found = shadowed(wall, azimuth=270, vert_exag=1113.2)  # ten degrees of the equator high
    assert_allclose(found.sum(axis=1), 10 / np.cos(np.radians(lat)), atol=1.3)
    assert found[:, :4].all()


def test_deep_shadows_are_black_and_even_ones_keep_their_detail():
    z = jacksboro()
    options = {"altitude": 15, "dx": 60}
    inside = minimum_filter(shadowed(z, **options), 3)
    assert inside.mean() > 0.05
    assert np.median(hillshade(z, shadows=True, **options)[inside]) == 0
    lit, shaded = (hillshade(z, tone="even", shadows=s, **options)[inside] for s in (False, True))
    assert shaded.max() < 0.4
    assert np.corrcoef(lit, shaded)[0, 1] > 0.95


def test_holes_cast_no_shadow_but_let_one_pass():
    z = 30.0 * (X == 0)
    z[:, 105:110], z[:, 50] = np.nan, np.inf
    found = shadowed(z, azimuth=270, dx=1)[100]
    assert np.flatnonzero(found).tolist() == [*range(101, 105), *range(110, 130)]


def test_four_lights_cast_four_shadows_and_generalize_removes_small_ones():
    pole = 20.0 * (np.hypot(X, Y) < 3)
    shade = hillshade(pole, azimuth="multi", shadows=True, dx=1)
    assert_allclose(shade[[100, 110, 110, 90], [110, 110, 100, 110]], 0.75 * 0.5**0.5, rtol=1e-5)
    assert not shadowed(pole, generalize=20, dx=1).any()


def test_a_shadow_that_is_cut_off_warns():
    z = np.zeros((3, 700))
    z[:, 0] = 650
    with pytest.warns(UserWarning, match="cut off after 512 cells"):
        assert shadowed(z, azimuth=270, dx=1)[1, 1:512].all()
