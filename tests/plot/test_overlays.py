"""Contours, stipple, fading and chosen axes in `plot.auto`."""

import io
import pickle

import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from fields import smooth
from legibility import faults, words_on
from matplotlib.contour import ContourSet
from matplotlib.dates import date2num
from support import jacksboro, levels_apart, rendered_at

from cetmaps.color import srgb_to_lab
from cetmaps.plot import auto


def globe(function, step=5, name="field", **attrs):
    lat, lon = np.arange(-90 + step / 2, 90, step), np.arange(step / 2, 360, step)
    values = function(*np.meshgrid(np.radians(lon), np.radians(lat)))
    return xr.DataArray(values, {"lat": lat, "lon": lon}, name=name, attrs=attrs)


def waves(lon, lat):
    return np.sin(2 * lon + 1) * np.cos(lat) + np.sin(2 * lat) / 2


WAVES = globe(waves)
# It rises by a turn once round the globe, and wraps at 160°E.
BEARING = globe(lambda lon, lat: (np.degrees(lon) + 200) % 360, units="degrees", name="direction")
SMALL = {"figsize": (4, None)}


def lines_of(artist):
    (lines,) = (c for c in artist.axes.collections if isinstance(c, ContourSet) and not c.filled)
    return lines


def dots_of(artist):
    artist.figure.canvas.draw()
    (dots,) = (line for line in artist.axes.lines if line.get_marker() == "o")
    return dots.get_xydata()


@pytest.mark.parametrize("projection", [None, ccrs.Robinson(), ccrs.NorthPolarStereo()])
def test_filled_contours_have_the_colors_of_their_levels_also_at_the_seam(projection):
    contours = WAVES.cet.plot(
        contourf=True, levels=[-2, -0.4, 0.4, 2], projection=projection, **SMALL
    )
    assert isinstance(contours, ContourSet)
    assert not contours.axes.images
    lon, lat = np.array([[1.5, 358.5, 178.5, 181.5, 100], [11, 11, 11, 11, -9]])
    places = np.c_[lon, lat]
    if projection:
        places = projection.transform_points(ccrs.PlateCarree(), lon, lat)[:, :2]
    expected = contours.to_rgba(waves(*np.radians([lon, lat])))[:, :3]
    contours.figure.set_dpi(250)
    for line in contours.axes.findobj(lambda a: "Line" in type(a).__name__):
        line.set_visible(False)  # the graticule
    assert levels_apart(rendered_at(contours.axes, places), expected) <= 2


def test_contours_are_vectors_and_their_labels_text():
    contours = WAVES.cet.plot(contourf=True, contour=True, title="Waves")
    contours.figure.savefig(file := io.StringIO(), format="svg")
    assert "<image" not in file.getvalue()
    labels = lines_of(contours).labelTexts
    assert len(labels) > 3
    assert f">{labels[0].get_text()}<" in file.getvalue()
    assert contours.axes.get_title() == "Waves"
    assert not faults(contours)


def test_lines_of_another_grid_lie_at_their_levels():
    height = globe(lambda lon, lat: 5000 + 10 * np.degrees(lat), step=10)
    lines = lines_of(WAVES.cet.plot(contour=height, contour_levels=[4700, 5400], **SMALL))
    for path, latitude in zip(lines.get_paths(), (-30, 40), strict=True):
        np.testing.assert_allclose(path.vertices[:, 1], latitude, atol=0.01)
        assert (path.vertices[:, 0].min(), path.vertices[:, 0].max()) == pytest.approx((0, 360))
    assert lines_of(WAVES.cet.plot(contour=True, contour_levels=[0], **SMALL)).levels.tolist() == [
        0
    ]


def test_contours_on_an_axis_of_dates():
    days = np.arange("2024-03-01", "2024-03-11", dtype="M8[D]").astype("M8[ns]")
    data = xr.DataArray(np.tile(np.arange(10.0), (4, 1)), {"height": np.arange(4.0), "time": days})
    contours = data.cet.plot(contourf=True, contour=True, contour_levels=[3], **SMALL)
    np.testing.assert_allclose(lines_of(contours).get_paths()[0].vertices[:, 0], date2num(days[3]))


@pytest.mark.parametrize("own", [True, False])
def test_angles_get_no_line_at_their_wrap(own):
    data, contour = (BEARING, True) if own else (globe(waves, step=3), BEARING)
    lines = lines_of(data.cet.plot(contour=contour, contour_levels=[0, 90, 180, 270], **SMALL))
    for path, level in zip(lines.get_paths(), lines.levels, strict=True):
        np.testing.assert_allclose(path.vertices[:, 0], (level - 200) % 360, atol=0.1)


def test_angles_get_no_sectors_at_their_wrap():
    contours = BEARING.cet.plot(contourf=True, levels=4)
    lon = np.array([157, 159, 161, 163])
    expected = contours.to_rgba((lon + 200.0) % 360)[:, :3]
    assert levels_apart(rendered_at(contours.axes, np.c_[lon, 0 * lon]), expected) <= 2
    assert contours.axes.child_axes  # the compass


def test_the_density_of_dots_depends_on_neither_grid_nor_projection_nor_zoom():
    def spacing(artist):
        inches = artist.axes.transData.transform(dots_of(artist)) / artist.figure.dpi
        return np.median(np.sort(np.linalg.norm(inches[:99, None] - inches, axis=-1))[:, 1])

    fine = globe(waves, step=1)
    figures = [data.cet.plot(stipple=data > 0, **SMALL) for data in (WAVES, fine)]
    lon, lat = dots_of(figures[1]).T
    assert (waves(*np.radians([lon, lat])) > -0.03).all()
    assert len(lon) == pytest.approx(len(dots_of(figures[0])), rel=0.05)
    figures[1].axes.set(xlim=(0, 90), ylim=(0, 45))
    figures.append(WAVES.cet.plot(stipple=fine > 0, projection=ccrs.Mollweide(), **SMALL))
    assert [spacing(figure) for figure in figures] == pytest.approx([4 / 72] * 3)


def test_each_panel_has_its_own_overlays_and_a_pickle_keeps_them():
    signs = xr.DataArray([1, -1], dims="sign")
    both = signs * WAVES
    first, second = both.cet.plot(col="sign", stipple=both > 0.5, contour=True, **SMALL).flat
    assert (waves(*np.radians(dots_of(first).T)) > 0).all()
    assert (waves(*np.radians(dots_of(second).T)) < 0).all()
    assert lines_of(first).levels.tolist() == lines_of(second).levels.tolist()
    assert len(dots_of(pickle.loads(pickle.dumps(first)))) == len(dots_of(first))


@pytest.mark.parametrize("orientation", ["horizontal", "vertical"])
def test_a_bar_fades_as_its_picture_does(orientation):
    sure = globe(lambda lon, lat: np.where(lat > 0, 8.0, 2), name="signal", units="dB")
    image = WAVES.cet.plot(amplitude=sure, cbar_kwargs={"orientation": orientation})
    (fade,) = image.colorbar.ax.child_axes
    assert {"signal (dB)", "0", "8"} <= set(words_on(image.figure))
    assert not faults(image)
    value = float(WAVES.sel(lon=102.5, lat=-22.5))
    on_key = [float(image.norm(value)), 2][:: 1 if orientation == "horizontal" else -1]
    assert levels_apart(rendered_at(image.axes, [(102.5, -22.5)]), rendered_at(fade, [on_key])) <= 6


@pytest.mark.parametrize("cmap", [None, "viridis", "cet_linear_grey_10_95", "RdBu"])
def test_what_has_faded_is_no_color_of_the_map(cmap):
    image = WAVES.cet.plot(cmap=cmap, coherence=0.0, **SMALL)
    faded = srgb_to_lab(rendered_at(image.axes, [(99, 9)]) / 255)
    colors = srgb_to_lab(image.cmap(np.linspace(0, 1, 256))[:, :3])
    assert np.linalg.norm(colors - faded, axis=-1).min() > 9


def test_angles_that_fade_get_a_wheel_in_the_convention_that_is_asked_for():
    image = BEARING.cet.plot(coherence=abs(WAVES) / 2, convention="math")
    assert {"90°", "coherence", "0", "1"} <= set(words_on(image.figure))


def test_dry_ground_around_a_flood_shows_the_terrain():
    dem = jacksboro()[100:160, 100:180].astype(float)
    image = auto(np.where(dem < 500, 500 - dem, np.nan), relief=dem, **SMALL)
    rows, columns = np.nonzero(dem[2:-2, 2:-2] > 650)
    ground = rendered_at(image.axes, np.c_[columns + 2, rows + 2]).astype(int)
    assert np.ptp(ground, axis=1).max() <= 2
    assert ground.std() > 10


def test_fine_fringes_survive_a_coarser_dem():
    def located(values, **attrs):
        line = (np.arange(len(values)) + 0.5) / len(values)
        return xr.DataArray(values, {"y": line, "x": line}, attrs=attrs)

    phase = located(np.tile(np.arange(200) % 10 * 36.0, (200, 1)), units="degrees")
    image = phase.cet.plot(period=360, relief=located(np.ones((25, 25))), figsize=(7, 6))
    green = rendered_at(image.axes, np.c_[np.linspace(0.003, 0.997, 400), np.full(400, 0.5)])[:, 1]
    assert np.abs(np.fft.rfft(green - green.mean())).argmax() == 20


@pytest.mark.parametrize("contourf", [False, True])
def test_a_section_follows_the_terrain(contourf):
    ground = 800 * np.exp(-(np.linspace(-2, 2, 31) ** 2))
    altitude = ground + np.linspace(0, 1, 20)[:, None] * (2000 - ground)
    coords = {"distance": np.arange(31.0), "altitude": (("level", "distance"), altitude)}
    theta = xr.DataArray(288 + altitude / 300, coords, ("level", "distance"), name="theta")
    options = {"contourf": contourf, "levels": 6, "stipple": theta > 293}
    artist = theta.cet.plot(x="distance", y="altitude", ax=plt.gca(), **options)
    assert (artist.axes.get_xlabel(), artist.axes.get_ylabel()) == ("distance", "altitude")
    assert dots_of(artist)[:, 1].min() == pytest.approx(1500, abs=80)
    hill, air = rendered_at(artist.axes, [(15, 400), (2, 400)])
    assert (hill == 255).all()
    assert levels_apart(air, artist.to_rgba(np.array([288 + 4 / 3]))[0, :3]) <= 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stipple": abs(WAVES)}, "p < 0.05"),
        ({"stipple": np.ones((3, 3), bool)}, "stipple must have shape"),
        ({"contour_levels": 4}, "needs contour="),
        ({"contour": True, "contour_levels": [2, 1]}, "contour_levels must"),
        ({"contourf": True, "relief": True}, "cannot go with relief"),
        ({"contourf": True, "coherence": 0.5}, "cannot go with coherence"),
        ({"convention": "compass"}, "that of angles"),
        ({"x": "depth"}, "depth"),
    ],
)
def test_mistakes_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        WAVES.cet.plot(**options)
    assert not plt.get_fignums()


def test_classes_have_no_contours():
    for option in "contour", "contourf":
        with pytest.raises(ValueError, match=r'kind( is)? "classes"'):
            auto(smooth() > 0, kind="classes", **{option: True})
