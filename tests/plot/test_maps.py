"""Graticules and coastlines lie where PROJ and Cartopy put them, and panels share them."""

import pickle
from urllib.error import URLError

import cartopy
import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import pytest
import rioxarray  # noqa: F401
import support
import xarray as xr
from cartopy.io import shapereader
from legibility import faults, words_on
from scipy.ndimage import binary_dilation

from cetmaps._pipeline import warping
from cetmaps.plot import _coastlines, _graticule, auto

DEGREES = ccrs.PlateCarree()


def field(west=-180, east=180, south=-90, north=90):
    lon, lat = (np.linspace(*ends, 73)[1::2] for ends in [(west, east), (south, north)])
    values = 280 + np.cos(np.radians(lat))[:, None] * (9 + np.sin(np.radians(3 * lon)))
    return xr.DataArray(values, {"lat": lat, "lon": lon}, name="temperature")


def months(count):
    return field() + xr.DataArray(np.arange(count), {"month": np.arange(count)})


def pixels(figure):
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba(), int)[..., :3]


def angle(label):
    number, _, hemisphere = label.get_text().partition("°")
    return float(number) * (-1 if hemisphere in ("W", "S") else 1)


def check_graticule(ax):
    """Check that labels are even and lie beside their lines. Return how many each family has."""
    (graticule,) = ax.findobj(_graticule.Graticule)
    labels, line = graticule.label_artists, np.linspace(-90, 90, 20_001)

    def is_beside(label, is_meridian):
        fixed = np.full(len(line), angle(label))
        pairs = (
            [(fixed + hair, line) for hair in (-1e-6, 1e-6)] if is_meridian else [(2 * line, fixed)]
        )
        places = np.vstack([ax.projection.transform_points(DEGREES, *pair) for pair in pairs])
        x, y = ax.transData.transform(places[np.isfinite(places).all(axis=1), :2]).T
        box = label.get_window_extent().padded(7 * ax.figure.dpi / 72)
        return ((box.x0 < x) & (x < box.x1) & (box.y0 < y) & (y < box.y1)).any()

    counts = []
    for letters, is_meridian in ("WE", True), ("SN", False):
        named = [label for label in labels if label.get_text()[-1] in letters]
        assert all(is_beside(label, is_meridian) for label in named)
        named += [t for t in labels if t.get_text()[-1] == "°" and is_beside(t, is_meridian)]
        angles = np.unique([angle(label) % 360 for label in named])
        steps = np.sort(np.diff(angles, append=angles[:1] + 360))[:-1]
        assert np.allclose(steps, steps[:1])
        counts.append(len(named))
    assert sum(counts) >= len(labels)
    return counts


@pytest.mark.parametrize(
    ("projection", "region"),
    [
        (ccrs.Robinson(), ()),
        (ccrs.EqualEarth(150), ()),
        (ccrs.Mercator(170), (130, 205, -35, 0)),
        (ccrs.PlateCarree(170), (130, 205, -35, 0)),
        (ccrs.LambertConformal(10, 50), (-12, 30, 35, 65)),
        (ccrs.RotatedPole(-162, 39), (-12, 30, 35, 65)),
        (ccrs.SouthPolarStereo(), (-180, 180, -90, -50)),
        (ccrs.NorthPolarStereo(), (70, 110, 55, 75)),
        (ccrs.UTM(54, southern_hemisphere=True), (140.2, 141.4, -22.5, -21.5)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_graticule_is_true_and_even(projection, region):
    image = auto(field(*region), projection=projection, figsize=(3.5, None), title="A title")
    assert not faults(image)
    assert min(check_graticule(image.axes)) >= 3


def test_a_graticule_follows_a_zoom_and_the_font():
    image = auto(field(), projection=ccrs.Robinson())
    image.axes.set_extent([110, 160, -45, -8], DEGREES)
    image.axes.tick_params(labelsize=14)
    assert not faults(image)
    assert min(check_graticule(image.axes)) >= 3
    (graticule,) = image.axes.findobj(_graticule.Graticule)
    assert {label.get_size() for label in graticule.label_artists} == {14}


def test_a_belt_keeps_the_aspect_of_its_projection():
    assert auto(field(south=-5, north=5), projection=ccrs.Mercator()).axes.get_aspect() == 1


def test_a_narrow_map_has_a_longitude():
    image = auto(field(-72, -69, -55, -17), projection=ccrs.Mercator())
    assert not faults(image)
    assert check_graticule(image.axes)[0] >= 1


def test_our_labels_give_way_to_those_of_the_user():
    ax = auto(field(), projection=DEGREES).axes
    (graticule,) = ax.findobj(_graticule.Graticule)
    ax.gridlines()
    assert min(check_graticule(ax)) >= 3
    ax.set_xticks([-90, 0, 90], crs=DEGREES)
    assert {label.get_text()[-1] for label in graticule.label_artists} == {*"S°N"}
    ax.gridlines(draw_labels=True)
    assert not graticule.label_artists


def test_titles_of_narrow_panels_break():
    times = np.datetime64("2020-01-01", "ns") + np.arange(4) * np.timedelta64(6, "h")
    images = auto(months(4).assign_coords(month=times), col="month", figsize=(3.5, None))
    assert not faults(images)
    assert images[0, 1].axes.get_title() == "2020-01-01\n06:00"


def test_meridians_that_end_in_one_point_have_no_labels():
    words = words_on(auto(field(), projection=ccrs.Mollweide()).figure)
    assert "30°N" in words
    assert not [word for word in words if word.endswith(("°E", "°W", "180°"))]


def test_a_polar_cap_is_round_and_labelled_all_around():
    image = auto(field(south=50), projection=ccrs.NorthPolarStereo())
    assert {"0°", "180°", "60°E", "60°W", "70°N"} <= {*words_on(image.figure)}
    assert not image.axes.patch.contains_point(image.axes.transAxes.transform((0.1, 0.1)))


def test_panels_share_one_graticule_and_one_warp(monkeypatch):
    images = auto(months(4), col="month", col_wrap=2, projection=ccrs.Robinson(7))
    lines, footprints, find = _graticule._lines.cache_info().misses, [], warping._footprint
    monkeypatch.setattr(warping, "_footprint", lambda *a: footprints.append(a) or find(*a))
    shared = pixels(images[0, 0].figure)
    assert len(footprints) == 1
    assert _graticule._lines.cache_info().misses <= lines + 1
    assert not faults(images)
    assert min(check_graticule(images[1, 0].axes)) >= 3

    monkeypatch.setattr(type(images[0, 0]), "_has_like_panels", lambda _: False)
    assert np.abs(pixels(images[0, 0].figure) - shared).mean() < 0.5


def in_utm():
    coords = {"y": 5.2e6 - 4e4 * np.arange(36), "x": -1e5 + 3e4 * np.arange(36)}
    return xr.DataArray(field().values, coords).rio.write_crs(32633)


@pytest.mark.parametrize(
    ("data", "projection", "theirs"),
    [
        (field(0, 360), None, ccrs.PlateCarree(180)),
        (field(), ccrs.Robinson(150), ccrs.Robinson(150)),
        (field(), ccrs.Orthographic(20, 40), ccrs.Orthographic(20, 40)),
        (in_utm(), None, ccrs.UTM(33)),
    ],
    ids=["0 to 360", "Robinson", "Orthographic", "UTM"],
)
def test_coastlines_lie_on_cartopys(data, projection, theirs):
    support.coastlines()
    ax = auto(data, projection=projection, coastlines=True, figsize=(4, None)).axes
    (coast,) = ax.lines
    drawn = pixels(ax.figure)
    coast.set_visible(False)
    ours = (drawn != pixels(ax.figure)).any(axis=2)

    twin = plt.figure(figsize=ax.figure.get_size_inches()).add_axes(
        ax.get_position(), projection=theirs
    )
    shift = 180 * (projection is None and "lon" in data.dims)
    twin.set(xlim=np.subtract(ax.get_xlim(), shift), ylim=ax.get_ylim(), aspect="auto")
    blank = pixels(twin.figure)
    twin.coastlines(coast._scale)
    expected = (blank != pixels(twin.figure)).any(axis=2)
    assert expected.sum() > 500
    for one, other in (ours, expected), (expected, ours):
        assert (one & ~binary_dilation(other, iterations=2)).sum() < 0.01 * one.sum()


@pytest.mark.parametrize("limits", [(0, 1), (1000, 1001)], ids=["white", "black"])
def test_coastlines_show_on_the_lightest_and_the_darkest_colour(limits):
    support.coastlines()
    options = {"cmap": "gray", "vmin": limits[0], "vmax": limits[1]}
    ax = auto(field(), ax=plt.subplots(dpi=200)[1], coastlines=True, **options).axes
    drawn = pixels(ax.figure)
    ax.lines[0].set_visible(False)
    assert (np.abs(drawn - pixels(ax.figure)).min(axis=2) > 120).sum() > 5000


def test_coastlines_follow_a_zoom_and_survive_a_pickle():
    support.coastlines()
    images = auto(months(2), col="month", projection=ccrs.Robinson(), coastlines=True)
    figure, coasts = images[0, 0].figure, [image.axes.lines[0] for image in images.flat]
    assert {coast._scale for coast in coasts} == {"110m"}
    images[0, 0].axes.set_extent([-12, 30, 35, 65], DEGREES)
    drawn = pixels(figure)
    assert {coast._scale for coast in coasts} == {"50m"}
    assert np.abs(pixels(pickle.loads(pickle.dumps(figure))) - drawn).mean() < 0.5


def test_missing_coastlines_say_how_to_install_them(monkeypatch, tmp_path):
    def refuse(*_):
        raise URLError("no route")

    monkeypatch.setattr(shapereader.NEShpDownloader, "acquire_resource", refuse)
    for folder in "data_dir", "pre_existing_data_dir":
        monkeypatch.setitem(cartopy.config, folder, tmp_path)
    with pytest.raises(OSError, match=r"no route.*cartopy_offlinedata.*ne_110m_coastline\.zip"):
        auto(field(), coastlines=True)
    assert not plt.get_fignums()


def test_a_zoom_keeps_the_coastlines_that_are_installed(monkeypatch):
    support.coastlines()
    ax, find = auto(field(), coastlines=True).axes, _coastlines._file

    def only_coarse(scale):
        if scale != "110m":
            raise OSError("they are missing")
        return find(scale)

    monkeypatch.setattr(_coastlines, "_file", only_coarse)
    ax.set(xlim=(0, 20), ylim=(35, 50))
    with pytest.warns(UserWarning, match="keep the scale 1:110m"):
        ax.figure.canvas.draw()
    assert len(ax.lines[0].get_xdata()) > 20


@pytest.mark.parametrize("data", [field().values, field().rename(lat="depth")])
def test_coastlines_need_a_place_on_the_globe(data):
    with pytest.raises(ValueError, match="coastlines need longitude"):
        auto(data, coastlines=True)
