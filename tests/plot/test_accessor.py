import matplotlib.pyplot as plt
import numpy as np
import pytest
import rioxarray  # noqa: F401
import xarray as xr
from support import jacksboro, levels_apart, python, rendered_at

from cetmaps import colorize, cyclic_norm, diverging_norm, plot, shade_relief

PLACE = {"lat": 37 - np.arange(20) / 99, "lon": np.arange(30) / 99}
DEM = xr.DataArray(jacksboro()[:20, :30], PLACE, attrs={"long_name": "height", "units": "m"})


def shifted(by, **attrs):
    return DEM.copy(data=DEM.values - by).assign_attrs(attrs)


@pytest.mark.parametrize("modules", ["cetmaps, xarray", "xarray, cetmaps"])
def test_it_is_there_whichever_comes_first(modules):
    code = f"import sys, {modules}; assert 'cetmaps.plot' not in sys.modules\n"
    code += "print(xarray.DataArray(1).cet.relief.__name__)"
    assert python(code) == "relief\n"


def test_a_finished_figure():
    image = DEM.T.cet.relief(robust=True)
    ax, bar = image.axes, image.colorbar
    assert (ax.get_xlabel(), ax.get_ylabel(), bar.ax.get_ylabel(), bar.extend) == (
        "longitude (°E)",
        "latitude (°N)",
        "height (m)",
        "both",
    )
    assert (
        levels_apart(
            rendered_at(ax, [(DEM.lon[9], DEM.lat[7])]),
            shade_relief(DEM, tone="bright", robust=True)[7, 9, :3],
        )
        <= 1
    )


def test_the_map_suits_the_data():
    assert shifted(450).cet.relief().cmap.name == "cet_hinged_land_sea"
    assert plt.gci().norm(0) == 0.5
    assert shifted(450, positive="down").cet.relief().cmap.name == "cet_hinged_land_sea_r"
    assert shifted(DEM.values.min() + 1).cet.relief().cmap.name == "cet_linear_gow_65_90"
    assert shifted(450).cet.relief("cet_hinged_land_sea", vmin=-9).norm([-9, 0]).tolist() == [
        0,
        0.5,
    ]
    assert DEM.cet.relief(drape=DEM, norm=diverging_norm(450)).cmap.name == "cet_D9"
    assert DEM.cet.relief(drape=np.exp(1j * DEM)).cmap.name == "cet_cyclic_mygbm"
    assert DEM.cet.relief(drape=colorize(DEM, "gray")).colorbar is None


def test_angles_get_their_unit_and_a_wheel_if_they_fade():
    angles = shifted(450, units="degrees")
    assert angles.cet.cyclic().colorbar.ax.get_ylim() == (-180, 180)
    plt.figure()
    (wheel,) = angles.cet.cyclic(amplitude=DEM, amplitude_limits=(100, 600)).axes.child_axes
    assert {"100", "600", "amplitude", "90°"} <= {text.get_text() for text in wheel.texts}
    with pytest.raises(ValueError, match="rising pair"):
        plot.color_wheel(norm=cyclic_norm(), radial=(1, 0))


def test_bands_are_named():
    grid = DEM.rename(lat="y", lon="x").rio.write_crs(32616)
    ax = (
        xr.concat([grid, -grid, grid % 7], xr.DataArray(["K", "Th", "U"], dims="band"))
        .cet.ternary()
        .axes
    )
    assert ([text.get_text() for text in ax.child_axes[0].texts], ax.get_xlabel()) == (
        ["K", "Th", "U"],
        "x (m)",
    )
    assert (
        DEM.cet.ternary(DEM.values, DEM, ax=plt.figure().gca())
        .axes.child_axes[0]
        .texts[1]
        .get_text()
        == "green"
    )
