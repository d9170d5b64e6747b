import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from support import rendered_at, screen

from cetmaps import hillshade, plot

DEGREES = ccrs.PlateCarree()


def world(function, lon, lat):
    return xr.DataArray(function(*np.meshgrid(lon, lat)), {"lat": lat, "lon": lon})


def grey_at(ax, *places):
    return rendered_at(ax, ax.projection.transform_points(DEGREES, *np.float64(places).T)[:, :2])[
        :, 0
    ]


@pytest.mark.parametrize(
    "projection", [DEGREES, ccrs.PlateCarree(180), ccrs.Robinson(150), ccrs.Orthographic(180)]
)
@pytest.mark.parametrize(
    "convention", [lambda x: x, lambda x: x - 360, lambda x: (x + 180) % 360 - 180]
)
def test_longitudes_in_any_convention_and_across_the_date_line(projection, convention):
    z = world(lambda x, y: x, np.arange(150.0, 221), np.arange(-20.0, 21))
    ax = plt.figure().add_subplot(projection=projection)
    ax.set_global()
    plot.relief(
        z.assign_coords(lon=convention(z.lon)).sortby("lon"),
        "gray",
        ax=ax,
        ambient=1,
        vmin=100,
        vmax=355,
    )
    assert grey_at(ax, (160, 0), (177, 0), (-177, 0), (-150, 0), (140, 0)) == pytest.approx(
        [60, 77, 83, 110, 255], abs=2
    )


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("stop", [360, 361])
def test_shading_goes_round_the_globe(stop, lazy):
    z = world(
        lambda x, y: 1e5 * np.cos(np.radians(20 * x)),
        np.arange(0.0, stop, 2),
        np.arange(-9.0, 9, 2),
    )
    shade = hillshade(z.chunk(50) if lazy else z, vert_exag=1).values
    np.testing.assert_allclose(shade[:, [0, 179]], shade[:, [90, 89]], atol=1e-5)


def test_a_polar_cap_fills_its_axes_and_is_lit_from_one_side():
    cone = world(lambda x, y: 5e4 * y, np.arange(0.5, 360), np.arange(70.5, 90))
    ax = plt.figure().add_subplot(projection=ccrs.NorthPolarStereo())
    plot.relief(cone, ["silver", "silver"], ax=ax, vert_exag=1)
    assert (screen(ax.figure)[..., 0] < 200).mean() > 0.3
    upper_left, lower_right = grey_at(ax, (-135, 80), (45, 80))
    assert upper_left > lower_right + 60


def test_a_curvilinear_grid_lies_where_its_coordinates_say():
    j, i = np.indices((40, 40))
    z = xr.DataArray(
        j * 1.0,
        {"lon": (("j", "i"), 10 + i / 4 + j / 8), "lat": (("j", "i"), 50 + j / 4)},
        ("j", "i"),
    )
    ax = plt.figure().add_subplot(projection=DEGREES)
    plot.relief(z, "gray", ax=ax, ambient=1, vmin=0, vmax=51)
    assert grey_at(ax, (15, 51), (18, 59), (11, 59)) == pytest.approx([20, 180, 255], abs=2)
