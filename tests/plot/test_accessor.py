import matplotlib.pyplot as plt
import numpy as np
import pytest
import rioxarray  # noqa: F401
import xarray as xr
from legibility import faults, words_on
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


@pytest.mark.parametrize(
    ("attrs", "cmap"),
    [
        ({"long_name": "magnetic anomaly", "units": "nT"}, "cet_diverging_bwr_55_98"),
        ({"long_name": "geoid height"}, "cet_diverging_bwr_55_98"),
        ({"long_name": "temperature", "units": "degC"}, "cet_linear_gow_65_90"),
        ({"long_name": "Sheet 12", "units": ""}, "cet_hinged_land_sea"),
    ],
)
def test_only_heights_have_a_coast(attrs, cmap):
    assert shifted(450, **attrs).cet.relief().cmap.name == cmap


def test_a_specimen_has_no_sea():
    assert shifted(450, units="nm").cet.relief().cmap.name == "cet_linear_gow_65_90"


@pytest.mark.parametrize("sea", [shifted(3000), shifted(-3000, long_name="depth")])
def test_a_sea_floor_is_blue(sea):
    image = sea.cet.relief()
    red, _, blue, _ = image.to_rgba(sea.values.ravel()).T
    assert (blue > red).all()


def test_the_keywords_of_a_figure():
    options = {"label": "Height (m)", "orientation": "horizontal"}
    image = DEM.cet.relief(figsize=(4, 4.5), cbar_kwargs=options, scalebar=True)
    assert tuple(image.figure.get_size_inches()) == (4, 4.5)
    assert {"Height (m)", "5 km"} <= set(words_on(image.figure))
    assert not faults(image)
    assert not faults(DEM[:4].cet.relief(ax=plt.subplots()[1]))


def test_facets_share_their_scales():
    factors = xr.DataArray([1, 3], dims="time")
    first, second = (factors * DEM).cet.relief(col="time", robust=True).flat
    assert first.norm is second.norm
    assert first.vert_exag == second.vert_exag
    assert DEM.min() < first.norm.vmin < DEM.max() < first.norm.vmax < 3 * DEM.max()

    phase = (0 * factors + DEM / 99).assign_attrs(units="rad")
    weak, strong = phase.cet.cyclic(col="time", amplitude=factors + 0 * DEM).flat
    place = [(DEM.lon[9], DEM.lat[7])]
    assert levels_apart(rendered_at(weak.axes, place), rendered_at(strong.axes, place) // 3) <= 2


def test_the_wheel_of_a_bearing_is_a_compass():
    wind = xr.DataArray(DEM.values % 360, PLACE, name="wind_direction")
    image = wind.cet.cyclic(amplitude=DEM)
    assert image.norm.period == 360
    assert {"N", "E", "S", "W", "wind direction"} <= set(words_on(image.figure))
    assert not faults(image)
