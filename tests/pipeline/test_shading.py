import numpy as np
import pytest
from hypothesis import given, strategies as st
from matplotlib.colors import LogNorm
from numpy.testing import assert_allclose, assert_array_equal
from support import jacksboro, levels_apart, program, run

from cetmaps import colorize, cyclic_norm, hillshade, shade_relief
from cetmaps._pipeline import tiles

DEM = jacksboro()
RNG = np.random.default_rng(0)


def shade_of(east, north, azimuth=315, altitude=45):
    azimuth, altitude = np.radians([azimuth, altitude])
    toward_light = east * np.sin(azimuth) + north * np.cos(azimuth)
    return max(
        0, (np.sin(altitude) - toward_light * np.cos(altitude)) / np.sqrt(1 + east**2 + north**2)
    )


@pytest.mark.parametrize(("azimuth", "altitude", "factor"), [(315, 45, 1), (100, 20, 3)])
def test_within_one_level_of_gdaldem(tmp_path, azimuth, altitude, factor):
    header = f"ncols {DEM.shape[1]}\nnrows {DEM.shape[0]}\nxllcorner 0\nyllcorner 0\ndx 75\ndy 93"
    np.savetxt(tmp_path / "dem.asc", DEM, "%d", header=header, comments="")
    light = ["-az", azimuth, "-alt", altitude, "-z", factor]
    run(
        program("gdaldem"), "hillshade", "dem.asc", "shade.raw", "-of", "ENVI", *light, cwd=tmp_path
    )
    theirs = np.fromfile(tmp_path / "shade.raw", np.uint8).reshape(DEM.shape)
    ours = 1 + 254 * hillshade(
        DEM, dx=75, dy=93, vert_exag=factor, azimuth=azimuth, altitude=altitude
    )
    assert np.abs(ours - theirs)[1:-1, 1:-1].max() <= 1


@given(
    st.floats(-3, 3),
    st.floats(-3, 3),
    st.floats(0, 360),
    st.floats(0, 90),
    st.sampled_from(["upper", "lower"]),
)
def test_a_plane_has_one_shade_at_edges_and_beside_holes(east, north, azimuth, altitude, origin):
    rows, columns = np.indices((14, 16))
    z = east * columns * 2 + north * rows * 5 * (1 if origin == "lower" else -1)
    z[4:7, 4:9] = z[0, 0] = z[-1, 5] = z[1, 12] = z[9:12:2, 2:14:3] = z[5:7, -2] = np.nan
    shade = hillshade(z, dx=2, dy=5, azimuth=azimuth, altitude=altitude, origin=origin)
    assert_allclose(shade, shade_of(east, north, azimuth, altitude) + 0 * z, atol=1e-5)


def test_every_pattern_of_holes_that_fixes_a_plane():
    rows, columns = np.indices((3, 3)) - 1
    for bits in range(256):
        known = np.insert(np.unpackbits(np.uint8(bits)), 4, 1).reshape(3, 3) == 1
        z = np.pad(np.where(known, 0.3 * columns - 0.7 * rows, np.nan), 1, constant_values=np.nan)
        shade = hillshade(z, dx=1)[2, 2]
        if np.linalg.matrix_rank([rows[known], columns[known]]) == 2:
            assert shade == pytest.approx(shade_of(0.3, 0.7), abs=1e-6)
        assert 0 < shade <= 1


@pytest.mark.parametrize(
    ("shape", "slopes"), [((1, 1), (0, 0)), ((1, 5), (1, 0)), ((5, 1), (0, 2)), ((2, 2), (1, 2))]
)
def test_thin_grids(shape, slopes):
    rows, columns = np.indices(shape)
    assert_allclose(hillshade(columns - 2 * rows, dy=1), shade_of(*slopes), atol=1e-6)
    assert np.isfinite(hillshade(columns - 2 * rows)).all()


def test_a_hole_changes_only_its_neighbours():
    z = DEM.astype(np.float32)
    z[100, 100] = np.inf
    changed = hillshade(z, dx=90) != hillshade(DEM, dx=90)
    assert changed.sum() == changed[99:102, 99:102].sum()


@pytest.mark.parametrize("factor", [1e-20, 1e-3, 1e6, 1e20])
def test_automatic_exaggeration_ignores_the_unit(factor):
    assert_allclose(hillshade(np.float32(factor) * DEM), hillshade(DEM), atol=1e-4)


def test_automatic_exaggeration_makes_the_typical_slope_a_half():
    cosine = hillshade(DEM, altitude=90)
    assert np.median(np.tan(np.arccos(cosine))) == pytest.approx(0.5, rel=0.05)
    assert_allclose(hillshade(DEM, dx=30, vert_exag="auto"), hillshade(DEM), atol=1e-6)


@pytest.mark.parametrize("ripple", [0, 1e-5])
@pytest.mark.filterwarnings("ignore:z holds 1e.07")
def test_automatic_exaggeration_ignores_spikes_and_sea(ripple):
    z = np.pad(DEM.astype(float), 400) + ripple * RNG.random(np.add(DEM.shape, 800))
    z[RNG.integers(390, size=40), RNG.integers(1000, size=40)] = 1e7
    land = hillshade(z)[402:-402, 402:-402]
    assert np.abs(land - hillshade(DEM)[2:-2, 2:-2]).max() < 0.02


def test_a_speck_of_relief_is_still_shown():
    z = np.zeros((3000, 3000), np.float32)
    z[1234, 2345] = 1e-6
    assert np.ptp(hillshade(z)) > 0.1
    assert_allclose(hillshade(np.zeros((5, 5))), np.sqrt(0.5))
    assert np.isnan(hillshade(np.full((5, 5), np.nan))).all()


@pytest.mark.parametrize("bytes", [False, True])
@pytest.mark.parametrize(
    "fade", [{}, {"coherence": DEM / 2000}, {"amplitude": DEM, "toward": "white"}]
)
def test_relief_is_the_product(fade, bytes):
    phase, light = DEM[::-1] / 50, {"azimuth": 20, "dx": 60}
    expected = colorize(phase, "cet_C2", cyclic_norm(), **fade)
    expected[..., :3] *= 0.2 + 0.8 * hillshade(DEM, **light)[..., None]
    image = shade_relief(
        DEM, "cet_C2", cyclic_norm(), drape=phase, ambient=0.2, bytes=bytes, **fade, **light
    )
    assert levels_apart(image, expected) <= (1 if bytes else 1e-3)


@pytest.mark.parametrize("bytes", [False, True])
@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize("as_float", [False, True])
def test_a_finished_image_as_drape(channels, as_float, bytes):
    photo = np.ma.array(RNG.integers(256, size=(*DEM.shape, channels), dtype=np.uint8))
    expected = np.ones((*DEM.shape, 4))
    expected[..., :channels] = photo / 255
    expected[..., :3] *= hillshade(DEM)[..., None]
    photo[3, 4, 1], expected[3, 4] = np.ma.masked, 0
    image = shade_relief(DEM, drape=photo / 255 if as_float else photo, bytes=bytes)
    assert levels_apart(image, expected) <= 0.501


@pytest.mark.parametrize("bytes", [False, True])
def test_holes_in_either_grid_are_transparent(bytes):
    z, drape = (np.ma.array(DEM, mask=RNG.random(DEM.shape) < 0.1) for _ in range(2))
    assert_array_equal(shade_relief(z, drape=drape, bytes=bytes)[..., 3] == 0, z.mask | drape.mask)


def test_tiles_and_threads_change_no_pixel(monkeypatch):
    z = np.ma.array(DEM, mask=RNG.random(DEM.shape) < 0.05)
    whole = shade_relief(z, norm=LogNorm(), amplitude=z)
    for name, value in {"_TILE": 1500, "_WIDEST_TILE": 100, "_usable_cores": lambda: 3}.items():
        monkeypatch.setattr(tiles, name, value)
    assert_array_equal(shade_relief(z, norm=LogNorm(), amplitude=z), whole)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"z": [1, 2, 3]}, r"z must be a 2-D grid with cells, but has shape \(3,\)"),
        ({"z": np.ones((0, 3))}, "z must be a 2-D grid"),
        ({"z": DEM * 1j}, "z must be real"),
        ({"dy": -30}, "dy must be positive"),
        ({"altitude": 100}, "altitude must lie in 0..90"),
        ({"ambient": 2}, "ambient must lie in 0..1"),
        ({"vert_exag": "high"}, "vert_exag.*'auto'"),
        ({"origin": "top"}, "origin must be one of"),
        ({"drape": DEM.T}, "drape must have shape"),
        ({"drape": np.dstack([DEM / 2.0] * 3)}, "drape must lie in 0..1"),
        ({"drape": np.zeros((*DEM.shape, 3)), "norm": LogNorm()}, "norm would do nothing"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        shade_relief(**{"z": DEM} | options)
