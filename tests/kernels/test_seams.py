"""Kernels with a wide halo give one result, however the grid is cut up, stored or turned."""

from functools import partial

import dask.array as da
import numpy as np
import pytest
import rasterio
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from support import jacksboro, save_raster

from cetmaps import hillshade, openness, sky_view
from cetmaps._pipeline import tiles

DEM = jacksboro()[100:220, 100:244].astype(np.float32)
DEM[40:50, 60:90] = np.nan
KERNELS = {
    "even": partial(hillshade, tone="even"),
    "terraces": lambda z, **options: hillshade(np.round(z / 16), tone="even", **options),
    "shadows": partial(hillshade, shadows=True, altitude=20, azimuth=290),
    "all": partial(hillshade, tone="even", shadows=True, altitude=20, generalize=4),
    "sky view": partial(sky_view, vert_exag="auto"),
    "openness": partial(openness, radius=4, directions=7, vert_exag="auto"),
}
each_kernel = pytest.mark.parametrize("kernel", KERNELS.values(), ids=KERNELS)
ROWS, COLUMNS = np.indices(DEM.shape)
GRIDS = {
    "plain": xr.DataArray(DEM),
    "globe": xr.DataArray(DEM, {"lat": np.linspace(90, -90, 120), "lon": np.arange(144) * 2.5}),
    "uneven": xr.DataArray(DEM, {"y": -(np.arange(120) ** 1.2), "x": np.arange(144) ** 1.1}),
    "curvilinear": xr.DataArray(
        DEM,
        {
            "lat": (("j", "i"), 50 - ROWS / 100 + (COLUMNS / 200) ** 2),
            "lon": (("j", "i"), COLUMNS / 80 + ROWS / 300),
        },
        ("j", "i"),
    ),
}


@each_kernel
@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_tiles_match_the_whole(kernel, grid, monkeypatch):
    whole = kernel(grid)
    assert_array_equal(np.isnan(whole), np.isnan(DEM))
    monkeypatch.setattr(tiles, "_TILE", 53**2)
    monkeypatch.setattr(tiles, "_LARGEST_SIDE", 53)
    assert_allclose(kernel(grid), whole, rtol=1e-6, atol=1e-6)


@each_kernel
def test_chunks_narrower_than_the_halo_match_the_whole(kernel):
    assert_array_equal(kernel(da.from_array(DEM, (17, 100))).compute(), kernel(DEM))


@each_kernel
def test_the_date_line_is_no_edge(kernel):
    globe = GRIDS["globe"]
    rolled = globe.copy(data=np.roll(DEM, 50, axis=1))
    expected = np.roll(kernel(globe, vert_exag=2000), 50, axis=1)
    assert_allclose(kernel(rolled, vert_exag=2000), expected, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("name", ["even", "shadows", "sky view"])
def test_a_turned_raster_is_lit_from_the_north_of_its_map(name, tmp_path):
    transform = rasterio.Affine(15 * 3**0.5, -15, 5e5, -15, -15 * 3**0.5, 4e6)  # turned by 30°
    turned = save_raster(tmp_path / "z.tif", DEM, transform=transform)
    kernel = partial(KERNELS[name], vert_exag=1)
    if name == "sky view":
        assert_allclose(kernel(turned), kernel(DEM, dx=30), atol=1e-3)
    else:
        # UTM's scale is not quite 1, which moves the edge of a shadow a little.
        difference = kernel(turned, azimuth=300) - kernel(DEM, dx=30, azimuth=270)
        assert np.nanmean(np.abs(difference)) < 3e-4
