"""The even tone: it hides no feature, and invents none."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from programs import gmt_relief
from scipy.ndimage import gaussian_filter
from scipy.signal import find_peaks
from skimage.color import rgb2lab
from support import jacksboro, levels_apart

from cetmaps import auto_exaggeration, colorize, hillshade, shade_relief

DEM = jacksboro()
TERRAIN = "cet_linear_gow_65_90"
LEVEL = 127 / 255
Y, X = np.mgrid[-48:49, -48:49]
ANGLES = np.arange(0, 180, 22.5)


def along(angle, y=Y, x=X):
    """Return the distance in a direction, in degrees clockwise from east."""
    return x * np.cos(np.radians(angle)) + y * np.sin(np.radians(angle))


def lab(rgba):
    return rgb2lab(rgba[..., :3])


def lightness(z, **options):
    """Return L* of a surface in one mid-grey colour."""
    return lab(shade_relief(z, ["0.6"] * 2, tone="even", **options))[..., 0]


def ripple_contrast(wavelength, angle, base=0.0, **options):
    ripple = 0.02 * wavelength / (2 * np.pi) * np.sin(2 * np.pi * along(angle) / wavelength + 0.3)
    up, down = (hillshade(base + r, dx=1, **options) for r in (ripple, -ripple))
    return (up - down)[24:-24, 24:-24].std()


@pytest.mark.parametrize("wavelength", [4, 8, 16, 32])
@pytest.mark.parametrize("azimuth", [315, 270, 20, "multi"])
def test_a_ripple_on_level_ground_shows_in_every_direction(wavelength, azimuth):
    contrast = [ripple_contrast(wavelength, a, tone="even", azimuth=azimuth) for a in ANGLES]
    assert min(contrast) > 0.5 * max(contrast)


def test_the_bright_tone_hides_the_ripple_that_runs_along_the_light():
    assert ripple_contrast(8, 135, tone="bright") < 0.01 * ripple_contrast(8, 45, tone="bright")


@pytest.mark.parametrize("facing", [45, 135, 225])
def test_a_ripple_on_a_steep_slope_shows_in_every_direction(facing):
    steep = along(facing)  # twice the typical slope
    contrast = [ripple_contrast(8, angle, steep, tone="even") for angle in ANGLES]
    assert min(contrast) > 0.45 * max(contrast)


def test_little_is_hidden_on_real_terrain():
    z = DEM[:192, :192].astype(float)
    options = {"drape": z, "tone": "even", "vert_exag": auto_exaggeration(z, tone="even")}
    height = np.median(np.hypot(*np.gradient(z))) / 4 * 8 / (2 * np.pi)
    contrast = []
    for angle in ANGLES:
        ripple = height * np.sin(2 * np.pi * along(angle, *np.indices(z.shape)) / 8)
        up, down = (lab(shade_relief(z + r, **options))[..., 0] for r in (ripple, -ripple))
        contrast.append(((up - down) ** 2).reshape(12, 16, 12, 16).mean(axis=(1, 3)) ** 0.5)
    assert np.mean(contrast < np.median(contrast) / 3) < 0.005


def test_it_has_the_contrast_of_gmt_and_keeps_the_colors(tmp_path):
    plain, ours = lab(colorize(DEM, TERRAIN)), lab(shade_relief(DEM, tone="even"))
    theirs = lab(gmt_relief(DEM, TERRAIN, tmp_path))
    detail = [(a[..., 0] - gaussian_filter(a[..., 0], 4)).std() for a in (ours, theirs)]
    assert detail[0] > detail[1]
    assert np.mean((ours[..., 0] > 95) | (ours[..., 0] < 20)) < 0.03
    after, before = ours @ [0, 1, 1j], plain @ [0, 1, 1j]
    assert np.percentile(np.abs(np.angle(after / before, deg=True))[abs(after) > 5], 99) < 1


@pytest.mark.parametrize("tone", ["bright", "even"])
@pytest.mark.parametrize("cmap", [TERRAIN, "viridis", "hsv", "RdBu"])
def test_chroma_is_never_raised_and_an_image_is_lit_as_a_map_is(tone, cmap):
    z = DEM[100:220, 100:220]
    plain = colorize(z, cmap)
    as_map = lab(shade_relief(z, cmap, tone=tone))
    as_image = lab(shade_relief(z, drape=plain, tone=tone))
    for shaded in as_map, as_image:
        assert (abs(shaded @ [0, 1, 1j]) - abs(lab(plain) @ [0, 1, 1j])).max() < 0.5
    assert_allclose(as_image[..., 0], as_map[..., 0], atol=0.7)


@pytest.mark.parametrize(
    "options", [{}, {"azimuth": "multi"}, {"shadows": True, "generalize": 3}, {"bytes": True}]
)
def test_level_ground_has_the_colorbars_color(options):
    shaded = shade_relief(0 * DEM, drape=DEM, tone="even", **options)
    assert levels_apart(shaded, colorize(DEM, TERRAIN)) <= 0.501


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(0, 360), st.floats(0.01, 5), st.sampled_from([None, 6]), st.integers(0, 99))
def test_a_tilted_plane_is_one_shade_up_to_its_edges_and_holes(angle, slope, generalize, seed):
    z = 1000 + slope * along(angle)
    z[np.random.default_rng(seed).random(z.shape) < 0.03] = np.nan
    z[np.hypot(X - 9, Y) < 12] = np.inf
    shade = hillshade(z, tone="even", dx=1, generalize=generalize)
    assert_array_equal(np.isnan(shade), ~np.isfinite(z))
    assert np.nanmax(shade) - np.nanmin(shade) < 1e-4


def test_holes_leave_no_blots_in_rough_terrain():
    holed = np.where(np.random.default_rng(0).random(DEM.shape) < 0.05, np.nan, DEM)
    change = lightness(holed, dx=40) - lightness(DEM, dx=40)
    assert gaussian_filter(np.where(np.isnan(holed), 0, change), 3).std() < 0.3


def assert_fades(profile):
    """Check that a shade comes steadily back to level, and never overshoots."""
    change = (profile - LEVEL) * np.sign(profile[0] - LEVEL)
    assert np.diff(change).max() < 1e-3
    assert change.min() > -1e-3
    assert abs(change[-1]) < 1e-6


@pytest.mark.parametrize("height", [0.3, 2.5, 300.5])
@pytest.mark.parametrize("across", [X, Y, X + Y, X - Y], ids=["x", "y", "facing", "along"])
def test_a_step_has_no_ring_and_no_second_edge(height, across):
    for sign in 1, -1:
        shade = hillshade(sign * height * (across > 0), tone="even", dx=1)
        row = shade[:, 48] if across is Y else shade[48]
        assert np.ptp(row) > 0.05
        assert_fades(row[51:])
        assert_fades(row[46::-1])
        assert np.abs(np.diff(row[54:])).max() < 0.1 * np.ptp(row)


@pytest.mark.parametrize("height", [3.3, 30.3, 300.3])
def test_a_smooth_scarp_that_faces_the_light_is_one_light_band(height):
    row = hillshade(height * np.tanh(X / 4), tone="even", dx=1, azimuth=270)[48]
    assert len(find_peaks(row, prominence=1 / 255)[0]) == 1
    assert row[48] > 0.7


@pytest.mark.parametrize("height", [0.5, -5.5, 500.5])
def test_a_spike_has_no_ring(height):
    change = np.abs(hillshade(height * (X**2 + Y**2 == 0), tone="even", dx=1) - LEVEL)
    distance = np.hypot(X, Y).round()
    rings = np.array([change[distance == r].max() for r in range(2, 40)])
    assert np.diff(rings).max() < 1e-3
    assert rings[3] < 0.05 * change.max()


@pytest.mark.parametrize("step", [1, 0.1, 5])
@pytest.mark.parametrize("angle", [0, 45, 135, 200])
def test_a_terrace_of_rounded_heights_stays_under_two_units_of_lightness(step, angle):
    y, x = np.mgrid[:160, :160]
    plain = np.round(200 + 0.02 * along(angle, y, x)) * step
    assert 0.3 < np.ptp(lightness(plain)[20:-20, 20:-20]) <= 2


def test_rounding_noise_on_a_plain_stays_faint_beside_low_hills():
    noise = np.random.default_rng(0).normal(0, 0.3, DEM.shape)
    z = np.round(np.hstack([noise + 0.5, DEM / 10])).astype(np.int16)
    shaded = lightness(z)
    level = lightness(0 * z)[0, 0]
    assert np.percentile(np.abs(shaded[:, :370] - level), 99.9) <= 2
    assert shaded[:, 430:].std() > 4
    assert_array_equal(shaded, lightness(z, vert_exag=auto_exaggeration(z, tone="even")))


def test_the_shade_does_not_depend_on_the_unit_or_the_direction_of_the_heights():
    shade = hillshade(DEM, tone="even")
    for same in DEM * 1e-20, DEM * 1e20, DEM + 1e9:
        assert_allclose(hillshade(same, tone="even"), shade, atol=1e-4)
    depth = xr.DataArray(2000 - DEM, attrs={"positive": "down"})
    assert_allclose(hillshade(depth, tone="even"), shade, atol=1e-4)
    turned = hillshade(np.rot90(DEM), tone="even", azimuth=225)
    assert_allclose(np.rot90(turned, -1), shade, atol=1e-4)


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (9, 1), (2, 2)])
def test_tiny_grids(shape):
    z = np.arange(np.prod(shape)).reshape(shape) * 0.3
    shade = hillshade(z, tone="even", shadows=True, generalize=1)
    assert shade.shape == shape
    assert ((shade > 0) & (shade < 1)).all()


@pytest.mark.parametrize("tone", ["deep", "bright", "even"])
def test_generalize_removes_small_features_and_keeps_large_ones(tone):
    small, large = (
        ripple_contrast(wavelength, 45, tone=tone, generalize=6)
        / ripple_contrast(wavelength, 45, tone=tone)
        for wavelength in (6, 48)
    )
    assert small < 0.05
    assert large > 0.9


def test_generalize_is_a_gaussian_of_that_width():
    smooth = gaussian_filter(DEM.astype(float), 10 / 2.3548)
    difference = hillshade(DEM, dx=30, generalize=10) - hillshade(smooth, dx=30)
    assert np.abs(difference[20:-20, 20:-20]).max() < 0.02
    assert_array_equal(hillshade(DEM, generalize=0), hillshade(DEM))
    with pytest.raises(ValueError, match="in cells, not in metres"):
        hillshade(DEM, generalize=500)
