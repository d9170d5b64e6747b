"""The sky-view factor and openness, against geometry and a search cell by cell."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from support import jacksboro, save_raster

from cetmaps import auto_exaggeration, openness, sky_view
from cetmaps._kernels import horizon

DEM = jacksboro()[100:160, 100:170]
Y, X = np.mgrid[-30:31, -30:31]


def horizon_angles(z, row, column, radius, directions):
    """Follow each ray from one cell, in steps of a third of a cell."""
    for angle in 2 * np.pi * np.arange(directions) / directions:
        distances = np.linspace(1, radius, 3 * radius - 2)
        down, across = (np.rint(-f(angle) * distances).astype(int) for f in (np.cos, np.sin))
        rise = z[row + down, column + across] - z[row, column]
        yield np.arctan(np.max(rise / np.hypot(down, across)))


@pytest.mark.parametrize(("radius", "directions"), [(10, 16), (7, 9), (1, 8), (20, 32)])
def test_against_a_search_cell_by_cell(radius, directions):
    options = {"radius": radius, "directions": directions, "dx": 30}
    seen, above = sky_view(DEM, **options), openness(DEM, **options)
    for cell in (20, 20), (25, 41), (39, 49), (33, 28):
        angles = np.array(list(horizon_angles(DEM / 30, *cell, radius, directions)))
        assert seen[cell] == pytest.approx(1 - np.sin(angles.clip(0)).mean(), abs=1e-6)
        assert above[cell] == pytest.approx(90 - np.degrees(angles).mean(), abs=1e-4)
    assert_array_equal(openness(DEM, negative=True, **options), openness(-DEM, **options))


def test_both_arctangents_agree(monkeypatch):
    results = []
    for vectorized in True, False:
        monkeypatch.setattr(horizon, "_has_avx512", lambda answer=vectorized: answer)
        results.append([openness(DEM, vert_exag=factor) for factor in (1e-3, 0.03, 1, 1e12)])
    assert_allclose(*results, atol=1e-4)


@pytest.mark.parametrize(("dx", "dy"), [(1, 2), (3, 1)])
def test_a_valley_is_the_same_on_cells_that_are_not_square(dx, dy):
    wall = np.tan(np.radians(40))
    square = sky_view(np.abs(X) * wall, dx=1, directions=64)[30, 30]
    for across in X * dx, Y * dy:
        seen = sky_view(np.abs(across) * wall, dx=dx, dy=dy, directions=64)
        assert seen[30, 30] == pytest.approx(square, abs=0.02)


def test_a_plane_is_the_same_at_its_edges_and_holes_stay_holes():
    z = 0.5 * X + 0.0 * Y
    z[20:25, 20:25], z[40, 40] = np.nan, np.inf
    for measure in sky_view, openness:
        values = measure(z, dx=1, directions=4)
        assert_array_equal(np.isnan(values), ~np.isfinite(z))
        assert_allclose(values[np.isfinite(z)], values[30, 30], rtol=1e-6)
    assert sky_view([[5.0]]).tolist() == [[1]]
    assert_allclose(openness(DEM, vert_exag=0), 90)


def test_slopes_are_true_if_the_size_of_the_cells_is_known(tmp_path):
    path = save_raster(tmp_path / "z.tif", DEM)
    assert_allclose(sky_view(path), sky_view(DEM, dx=30), atol=1e-6)
    assert_allclose(sky_view(DEM), sky_view(DEM, vert_exag=auto_exaggeration(DEM)), atol=1e-6)
    assert_allclose(sky_view(path, vert_exag="auto"), sky_view(DEM), atol=1e-6)
    depth = xr.DataArray(2000 - DEM, attrs={"positive": "down"})
    assert_allclose(openness(depth, dx=30), openness(DEM, dx=30))
    assert_allclose(openness(-DEM, dx=30, vert_exag=-1), openness(DEM, dx=30))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"radius": 0}, ValueError, r"radius must lie in 1\.\.512"),
        ({"radius": 2.5}, TypeError, "radius must be a whole number"),
        ({"directions": 3}, ValueError, "directions must lie in 4"),
        ({"negative": "no"}, TypeError, "negative must be True or False"),
        ({"dx": -1}, ValueError, "dx"),
        ({"z": DEM * 1j}, TypeError, "z must be real"),
    ],
)
def test_bad_input(options, error, message):
    with pytest.raises(error, match=message):
        openness(**{"z": DEM} | options)


def test_a_labelled_result_says_what_it_is():
    dem = xr.DataArray(DEM, name="elevation", attrs={"units": "m"})
    assert sky_view(dem).attrs == {"long_name": "sky-view factor"}
    image = openness(dem, negative=True).cet.plot()
    assert image.colorbar.long_axis.get_label_text() == "negative openness (°)"
