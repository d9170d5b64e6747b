"""The rarer kinds of georeference, and drapes on other cells."""

import matplotlib.pyplot as plt
import netCDF4
import numpy as np
import pytest
import rioxarray
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from rasterio.control import GroundControlPoint
from rasterio.rpc import RPC
from support import jacksboro, levels_apart, rendered_at, save_raster

from cetmaps import colorize, cyclic_norm, hillshade, plot, shade_relief

DEM = jacksboro()[:40, :50].astype(float)
LAT, LON = 45 - (np.arange(40) + 0.5) / 1000, 10 + (np.arange(50) + 0.5) / 1000
SHADE = hillshade(xr.DataArray(DEM, {"lat": LAT, "lon": LON}), vert_exag=1).values
unplaced = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")


def grid(values, cell):
    y, x = ((np.arange(n) + 0.5) * cell for n in values.shape[:2])
    return xr.DataArray(values, {"y": -y, "x": x}, ("y", "x", "band")[: values.ndim])


def flat(drape, *colors, lazy=False):
    """Drape level ground of 40 by 50 cells of 30 m, in full light."""
    ground, drape = (g.chunk(y=17, x=23) if lazy else g for g in (grid(0 * DEM, 30), drape))
    picture = shade_relief(ground, *colors, drape=drape, altitude=90)
    assert (picture.chunks is not None) == lazy
    return picture.values


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.filterwarnings("ignore:drape is finer")
def test_a_finer_drape_is_averaged_and_its_angles_as_angles(lazy):
    stripes = np.indices((160, 200))[1] % 2
    grey = flat(grid(stripes * 1.0, 7.5), "gray", plt.Normalize(0, 1), lazy=lazy)
    assert levels_apart(grey[..., :3], 0.5) <= 1
    norm = cyclic_norm(360)
    north = flat(grid(np.where(stripes, 351.0, 13), 7.5), "cet_C2", norm, lazy=lazy)
    assert levels_apart(north, colorize([2], "cet_C2", norm)[0]) <= 0.01


@pytest.mark.parametrize("lazy", [False, True])
def test_a_coarser_image_covers_what_it_overlaps(lazy):
    picture = flat(grid(np.full((10, 25, 3), [200, 40, 0], np.uint8), 60), lazy=lazy)
    assert levels_apart(picture[:20], np.array([200, 40, 0, 255])) <= 0.5
    assert not picture[20:, :, 3].any()


def test_categories_are_not_mixed():
    kinds = grid(np.indices((20, 25))[1] % 2 * 8, 60).assign_attrs(flag_values=[0, 8])
    assert np.unique(flat(kinds, "gray")[..., 0].round(3)).tolist() == [0, 1]


@unplaced
def test_a_camera_model(tmp_path):
    one, east, south = np.eye(20)[:3] * [[1], [1], [-1]]
    camera = RPC(
        *(0, 1, 44.98, 0.02, one, south, 19.5, 20), *(10.025, 0.025, one, east, 24.5, 25)
    ).to_dict()
    rpcs = RPC(**{key: np.asarray(v).tolist() for key, v in camera.items()})
    path = save_raster(tmp_path / "z.tif", DEM, crs=None, transform=None, rpcs=rpcs)
    assert_allclose(hillshade(path, vert_exag=1), SHADE, atol=0.01)


@unplaced
def test_control_points_that_rioxarray_keeps(tmp_path):
    corners = [(i, j) for i in (0, 40) for j in (0, 50)]
    points = [GroundControlPoint(i, j, 10 + j / 1000, 45 - i / 1000, 0) for i, j in corners]
    path = save_raster(tmp_path / "z.tif", DEM, crs="EPSG:4326", transform=None, gcps=points)
    with rioxarray.open_rasterio(path) as opened:
        assert_allclose(np.squeeze(hillshade(opened, vert_exag=1)), SHADE, atol=0.01)


@unplaced
def test_a_netcdf_swath_and_a_file_of_several_grids(tmp_path):
    with netCDF4.Dataset(path := tmp_path / "swath.nc", "w") as file:
        for name, length in zip("ji", DEM.shape, strict=True):
            file.createDimension(name, length)
        lon, lat = np.meshgrid(LON, LAT)
        for name, values, unit in [("lon", lon, "degrees_east"), ("lat", lat, "degrees_north")]:
            file.createVariable(name, "f8", ("j", "i"))[:] = values
            file[name].units = unit
        for name in "z", "other":
            file.createVariable(name, "f8", ("j", "i"))[:] = DEM
            file[name].coordinates = "lon lat"
    with pytest.raises(ValueError, match="holds several grids; name one"):
        hillshade(path)
    assert_allclose(hillshade(f'NETCDF:"{path}":z', vert_exag=1), SHADE, atol=0.01)


def test_uneven_cells_are_drawn_where_they_lie():
    x, y = np.array([0, 1, 3, 7, 15.0]), np.array([0, 4, 5.0])
    angles = xr.DataArray(np.arange(15).reshape(3, 5) * 0.4, {"y": y, "x": x})
    points = np.dstack(np.meshgrid(x, y)).reshape(-1, 2)
    expected = colorize(angles.values.ravel(), "cet_C2", cyclic_norm(), bytes=True)[:, :3]
    assert_array_equal(rendered_at(plot.cyclic(angles).axes, points), expected)
