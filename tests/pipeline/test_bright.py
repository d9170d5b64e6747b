"""The bright tone, other lights, and fading toward the terrain."""

import dask.array as da
import numpy as np
import pytest
import rasterio
import scipy
from numpy.testing import assert_allclose, assert_array_equal
from programs import gmt_relief
from skimage.color import rgb2lab
from support import jacksboro, levels_apart, program, run, save_raster

from cetmaps import auto_exaggeration, colorize, cyclic_norm, hillshade, shade_relief

DEM = jacksboro()
BRIGHT = {"cmap": "cet_linear_gow", "tone": "bright"}


def lightness(rgba):
    return rgb2lab(rgba[..., :3])[..., 0]


def test_beside_gmt(tmp_path):
    plain, ours = (
        rgb2lab(colorize(DEM, "cet_linear_gow")[..., :3]),
        rgb2lab(shade_relief(DEM, **BRIGHT, bytes=True)[..., :3]),
    )
    theirs = lightness(gmt_relief(DEM, "cet_linear_gow", tmp_path))
    contrast = [(x - scipy.ndimage.gaussian_filter(x, 4)).std() for x in (ours[..., 0], theirs)]
    assert contrast[0] >= contrast[1] > 10
    assert abs(ours[..., 0].mean() - plain[..., 0].mean()) < 5
    assert (ours[..., 0] < 20).mean() < 0.005
    assert (
        np.percentile(np.abs(np.angle((ours @ [0, 1, 1j]) / (plain @ [0, 1, 1j]), deg=True)), 95)
        <= 2
    )


@pytest.mark.parametrize(
    "options", [{}, {"azimuth": "multi"}, {"ambient": 0.4, "altitude": 20}, {"bytes": True}]
)
def test_level_ground_has_the_colorbars_colour(options):
    got = shade_relief(0 * DEM, drape=DEM, **BRIGHT, **options)
    assert levels_apart(got, colorize(DEM, "cet_linear_gow")) <= 0.501


def test_steep_ground_keeps_detail_and_noise_stays_flat():
    slopes = np.array([-16, -4, -1, 0, 1, 4, 16])
    shades = [
        lightness(shade_relief(np.outer([1, 1], [0, s]), ["tan"] * 2, tone="bright", dx=1))[0, 0]
        for s in slopes
    ]
    assert (np.diff(shades) > 0.1).all()
    assert (
        lightness(
            shade_relief(np.random.default_rng(0).random((99, 99)), ["tan"] * 2, tone="bright")
        ).std()
        < 2
    )


def test_tiles_and_chunks_match():
    options = BRIGHT | {
        "vert_exag": auto_exaggeration(DEM, tone="bright"),
        "vmin": 236,
        "vmax": 1076,
        "bytes": True,
    }
    whole = shade_relief(DEM, **BRIGHT, bytes=True)
    assert_array_equal(shade_relief(DEM[99:201], **options)[1:-1], whole[100:200])
    assert_array_equal(shade_relief(da.from_array(DEM, 77), **BRIGHT, bytes=True), whole)


def test_multidirectional_light_is_gdals(tmp_path):
    save_raster(tmp_path / "z.tif", DEM)
    run(program("gdaldem"), "hillshade", "-multidirectional", "z.tif", "s.tif", cwd=tmp_path)
    with rasterio.open(tmp_path / "s.tif") as theirs:
        assert (
            np.abs(1 + 254 * hillshade(DEM, dx=30, azimuth="multi") - theirs.read(1))[
                1:-1, 1:-1
            ].max()
            <= 1
        )


def test_the_callers_own_shade():
    assert_allclose(
        shade_relief(DEM, shade=hillshade(DEM, azimuth=90)),
        shade_relief(DEM, azimuth=90),
        atol=1e-6,
    )
    assert (
        levels_apart(
            shade_relief(DEM, shade=1, altitude=90, **BRIGHT), colorize(DEM, "cet_linear_gow")
        )
        < 0.01
    )
    with pytest.raises(ValueError, match=r"shade must lie in 0\.\.1"):
        shade_relief(DEM, shade=DEM)


@pytest.mark.parametrize("tone", ["deep", "bright"])
def test_holes_and_low_coherence_show_grey_relief(tone):
    options = {"cmap": "cet_C2", "norm": cyclic_norm(), "toward": "terrain", "tone": tone}
    holes = shade_relief(DEM, drape=np.where(DEM > 500, np.nan, 1.0), **options)[DEM > 500]
    assert_allclose(
        shade_relief(DEM, drape=DEM, coherence=0, **options)[DEM > 500], holes, atol=1e-6
    )
    assert (
        np.ptp(holes[:, :3], axis=1).max() < 1e-4,
        holes[:, 3].min(),
        np.ptp(holes[:, 0]) > 0.4,
    ) == (True, 1, True)
    with pytest.raises(ValueError, match="needs relief"):
        colorize(DEM, "gray", toward="terrain")


def test_a_photograph_is_lit_as_a_map_is():
    photo = colorize(DEM, "cet_linear_gow")
    assert (
        np.abs(
            lightness(shade_relief(DEM, drape=photo, tone="bright"))
            - lightness(shade_relief(DEM, **BRIGHT))
        ).max()
        < 0.5
    )


def test_limits():
    assert colorize([1, 2, 9], "gray", vmin=0, vmax=2, bytes=True)[:, 0].tolist() == [128, 255, 255]
    low, high = np.percentile(DEM, [2, 98])
    assert_array_equal(
        colorize(DEM, "gray", robust=True), colorize(DEM, "gray", vmin=low, vmax=high)
    )
    faded = colorize([0, 0, 0], ["white"] * 2, amplitude=[-30, -20, 5], amplitude_limits=(-30, 10))
    assert_allclose(faded[:, 0], [0, 0.25, 0.875])
