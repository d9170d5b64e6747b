"""What a grid declares is honoured, or refused."""

import warnings

import astropy.units
import holoviews as hv
import netCDF4
import numpy as np
import pint
import pyproj
import pytest
import rasterio
import rioxarray
import xarray as xr
from hypothesis import HealthCheck, given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from rasterio.control import GroundControlPoint
from support import jacksboro, levels_apart, save_raster

from cetmaps import colorize, cyclic_norm, hillshade, holoviews as ops, shade_relief
from cetmaps._cli.main import main
from cetmaps._raster import ground

N = 21
ROW, COLUMN = np.indices((N, N)) + 0.5
DEM = jacksboro()[:40, :50]
UTM = {"y": 4e6 - 15 - 30 * np.arange(40), "x": 5e5 + 15 + 30 * np.arange(50)}
# A place on each, and a cell of about 30 m in its unit.
SYSTEMS = {
    "EPSG:32611": (5e5, 4e6, 30),
    "EPSG:2263": (1e6, 2e5, 100),
    "EPSG:3857": (0, 8399738, 60),
    "EPSG:3413": (0, -3e6, 30),
    "EPSG:6933": (0, 6e6, 30),
    "EPSG:4326": (250, 60, 4e-4),
    "EPSG:4326+3855": (10, -45, 4e-4),
    "IAU_2015:30100": (10, 20, 1e-3),
}
HEIGHTS = {"m": 1, "ft": 0.3048, "US survey foot": 1200 / 3937, "km": 1000, "centimetres": 0.01}


def terrain(crs, transform):
    """Return waves in metres, over true distances along the map's axes, and their true shade."""
    x0, y0, cell = SYSTEMS[crs]
    system = pyproj.CRS(crs)
    to_degrees = pyproj.Transformer.from_crs(system, system.geodetic_crs, always_xy=True).transform
    sizes = [
        system.get_geod().inv(*to_degrees(x0, y0), *to_degrees(*end))[2]
        for end in [(x0 + cell, y0), (x0, y0 + cell)]
    ]
    a, b, c, d, e, f = transform[:6]
    east, north = (
        (a * COLUMN + b * ROW + c - x0) / cell * sizes[0],
        (d * COLUMN + e * ROW + f - y0) / cell * sizes[1],
    )
    p, q = 0.4 * np.cos(east / 400), -0.3 * np.sin(north / 300)
    shade = (0.5 * p - 0.5 * q + 0.5**0.5) / np.sqrt(1 + p * p + q * q)
    return 160 * np.sin(east / 400) + 90 * np.cos(north / 300), shade


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from([*SYSTEMS]),
    st.sampled_from([*HEIGHTS]),
    st.booleans(),
    st.booleans(),
    st.sampled_from([0, 0, 0, 25, 90, 180, 250]),
    st.sampled_from([1, -1]),
)
def test_one_terrain_gives_one_shade_however_it_is_stored(
    tmp_path, monkeypatch, crs, unit, packed, down, turn, up
):
    monkeypatch.setattr(ground, "_LINES", N)  # more lines than cells would only cost time
    x0, y0, cell = SYSTEMS[crs]
    cos, sin = (cell * round(f(np.radians(turn)), 12) for f in (np.cos, np.sin))
    transform = rasterio.Affine(cos, -sin * up, x0, sin, cos * up, y0)
    z, expected = terrain(crs, transform)
    scale, offset = (0.02 / HEIGHTS[unit], 7.0) if packed else (1.0, 0.0)
    stored = ((300 - z if down else z) / HEIGHTS[unit] - offset) / scale

    def declare(file):
        file.scales, file.offsets, file.units = [scale], [offset], [unit]
        file.update_tags(1, positive="down" if down else "up")

    path = save_raster(
        tmp_path / "z.tif",
        stored.round().astype("i2") if packed else stored,
        declare,
        crs=crs,
        transform=transform,
    )
    with rioxarray.open_rasterio(path) as opened:
        array = opened.load()
    shades = [hillshade(source, vert_exag=1) for source in (path, array, array.chunk(8))]
    white = {"cmap": ["white", "white"], "vert_exag": 1}
    flags = ["--cmap", "gray", "--vmin=-1e9", "--vmax=-9e8", "--vert-exag", "1"]
    assert main(["relief", str(path), "-o", str(tmp_path / "a.tif"), *flags]) == 0
    with rasterio.open(tmp_path / "a.tif") as written:
        x, y = rasterio.transform.xy(transform, ROW.ravel() - 0.5, COLUMN.ravel() - 0.5)
        rows, columns = np.int_(rasterio.transform.rowcol(written.transform, x, y))
        shades.append(written.read(1)[rows, columns].reshape(N, N) / 255)
    if turn == 0:
        array[0].rename("z").to_netcdf(tmp_path / "z.nc")
        shades += [
            hillshade(
                xr.load_dataset(tmp_path / "z.nc", decode_coords="all", mask_and_scale=m).z,
                vert_exag=1,
            )
            for m in (True, False)
        ]
        shades.append(
            ops.relief(hv.Image(array[0].rename("z"), ["x", "y"]), **white).dimension_values(
                2, flat=False
            )[::up]
            / 255
        )
    for shade in shades:
        assert_allclose(np.squeeze(shade)[1:-1, 1:-1], expected[1:-1, 1:-1], atol=0.01)


@pytest.mark.parametrize(
    "attrs",
    [
        {"valid_range": [400, 480]},
        {"valid_min": 400, "valid_max": 480},
        {"valid_range": [400, 480], "scale_factor": 2.0},
    ],
)
def test_the_valid_range_is_of_stored_values(attrs):
    attrs = {key: np.int16(value) if "valid" in key else value for key, value in attrs.items()}
    coded = np.select([DEM < 400, DEM > 480], [-1, 900], DEM)
    assert_array_equal(
        colorize(xr.DataArray(coded, attrs=attrs), "gray")[..., 3], (DEM >= 400) & (DEM <= 480)
    )


def test_netcdf_variables_keep_their_mask(tmp_path):
    with netCDF4.Dataset(tmp_path / "z.nc", "w") as file:
        file.createDimension("x", 3)
        file.createVariable("z", "f4", "x", fill_value=-99.0)[:] = np.ma.masked_equal([0, 1, 2], 1)
        assert colorize(file["z"], "gray", bytes=True)[:, [0, 3]].tolist() == [
            [0, 255],
            [0, 0],
            [255, 255],
        ]


def test_angles_with_a_unit():
    degrees = np.array([[10.0, 100], [190, 280]])
    for angles in (
        degrees * astropy.units.deg,
        degrees * pint.UnitRegistry().degree,
        xr.DataArray(degrees, attrs={"units": "degrees"}),
    ):
        assert_allclose(
            colorize(angles, "cet_C2", cyclic_norm()), colorize(degrees, "cet_C2", cyclic_norm(360))
        )


def test_nodata_is_a_stored_value(tmp_path):
    path = save_raster(
        tmp_path / "z.tif",
        np.where(DEM < 400, -77, DEM).astype("i2"),
        lambda f: setattr(f, "scales", [0.1]),
    )
    main(["relief", str(path), "--nodata", "-77", "-o", str(tmp_path / "a.png")])
    assert_array_equal(np.array(Image.open(tmp_path / "a.png"))[..., 3] == 0, DEM < 400)


def constant(*values):
    return np.array(values, "u1")[:, None, None] * np.ones(DEM.shape, "u1")


@pytest.mark.parametrize(
    ("values", "prepare", "profile", "expected"),
    [
        (
            constant(2),
            lambda f: f.write_colormap(1, {2: (9, 8, 7, 255)}),
            {"photometric": "palette"},
            [9, 8, 7, 255],
        ),
        (
            constant(9, 8, 7, 20),
            None,
            {"photometric": "rgb", "alpha": "unspecified"},
            [9, 8, 7, 255],
        ),
        (constant(9, 8, 7, 20), None, {"photometric": "rgb", "alpha": "yes"}, [9, 8, 7, 20]),
        (constant(0, 8, 7), None, {"nodata": 0}, [0, 8, 7, 255]),
        (constant(0, 0, 0), None, {"nodata": 0}, [0, 0, 0, 0]),
        (
            constant(7, 8, 9),
            lambda f: setattr(f, "colorinterp", [rasterio.enums.ColorInterp(i) for i in (5, 4, 3)]),
            {},
            [9, 8, 7, 255],
        ),
    ],
)
def test_what_the_bands_of_a_drape_are(tmp_path, values, prepare, profile, expected):
    dem, drape = (
        save_raster(tmp_path / "z.tif", DEM),
        save_raster(tmp_path / "d.tif", values, prepare, **profile),
    )
    assert shade_relief(dem, drape=drape, ambient=1, bytes=True)[5, 5].tolist() == expected
    with rioxarray.open_rasterio(drape) as opened:
        assert (
            np.asarray(shade_relief(dem, drape=opened, ambient=1, bytes=True))[5, 5].tolist()
            == expected
        )


def test_control_points_place_a_grid_and_stay_with_it(tmp_path):
    def save(name, west):
        points = [
            GroundControlPoint(r, c, west + 30 * c, 4e6 - 30 * (40 - r))
            for r in (0, 40)
            for c in (0, 50)
        ]
        return save_raster(tmp_path / name, DEM[::-1], transform=None, gcps=points)

    assert_allclose(hillshade(save("z.tif", 5e5))[::-1], hillshade(DEM), atol=0.002)
    main(["relief", str(tmp_path / "z.tif"), "-o", str(tmp_path / "a.tif")])
    with rasterio.open(tmp_path / "a.tif") as written:
        assert len(written.gcps[0]) == 4
    with pytest.raises(ValueError, match="does not overlap"):
        shade_relief(tmp_path / "z.tif", drape=save("far.tif", 6e5))


def test_results_keep_a_grid_mapping_that_was_decoded(tmp_path):
    xr.DataArray(DEM, UTM, name="z").rio.write_crs(32616, grid_mapping_name="crs").to_netcdf(
        tmp_path / "z.nc"
    )
    assert (
        hillshade(xr.load_dataset(tmp_path / "z.nc", decode_coords="all").z).rio.crs == "EPSG:32616"
    )


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("crs", [32616, 4326])
def test_a_wrapped_drape_on_other_cells_gets_no_false_fringes(lazy, crs):
    z = xr.DataArray(DEM, UTM).rio.write_crs(32616)
    phase = z.copy(data=0.2 * np.indices(DEM.shape).sum(axis=0))
    with warnings.catch_warnings(action="ignore"):
        other = (
            phase[::2, ::2]
            if crs == 32616
            else phase.rio.reproject(crs, resampling=rasterio.enums.Resampling.bilinear)
        )
    other = other.copy(data=other.values % (2 * np.pi))
    got, expected = (
        shade_relief(z.chunk(16) if lazy else z, "cet_C2", cyclic_norm(), drape=d)
        for d in (other, phase)
    )
    assert (got.chunks is not None) == lazy
    assert levels_apart(got[3:-3, 3:-3], expected[3:-3, 3:-3]) < 9


def test_the_next_utm_zone_is_elsewhere():
    z = xr.DataArray(DEM, UTM)
    with pytest.raises(ValueError, match="does not overlap"):
        shade_relief(z.rio.write_crs(32616), drape=z.rio.write_crs(32617))


def test_an_ascii_grid_with_a_byte_order_mark(tmp_path):
    (tmp_path / "z.asc").write_text(
        "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 2\n0 2\n0 2\n", "utf-8-sig"
    )
    assert_allclose(hillshade(tmp_path / "z.asc", azimuth=270, vert_exag=1), 1, atol=1e-6)
