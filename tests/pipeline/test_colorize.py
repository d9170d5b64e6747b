import copy

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import colors
from numpy.testing import assert_allclose, assert_array_equal
from support import levels_apart

from cetmaps import cm, colorize, cyclic_norm, diverging_norm, get_cmap
from cetmaps._norms.traits import traits

RNG = np.random.default_rng(0)
DATA = RNG.normal(2, 3, (40, 50))
EXTREMES = mpl.colormaps["viridis"].with_extremes(under="red", over="white")


@pytest.mark.parametrize(
    "norm",
    [
        colors.Normalize(),
        colors.Normalize(0.1, 4.3),
        colors.Normalize(0, 4, clip=True),
        colors.LogNorm(),
        colors.SymLogNorm(1),
        colors.PowerNorm(0.5),
        colors.CenteredNorm(),
        colors.TwoSlopeNorm(1),
        colors.NoNorm(),
        colors.BoundaryNorm([-1, 0, 2, 7], 256),
        colors.BoundaryNorm([-1, 0, 2, 7], 256, extend="both"),
        diverging_norm(1, robust=True),
        diverging_norm(1, symmetric=False),
        cyclic_norm(3, shift=0.1),
    ],
    ids=lambda norm: type(norm).__name__,
)
@pytest.mark.parametrize("cmap", [cm.L3, EXTREMES], ids=["plain", "extremes"])
@pytest.mark.parametrize("dtype", ["f8", "f4", "i2"])
def test_same_colours_and_limits_as_matplotlib(norm, cmap, dtype):
    data, ours, theirs = DATA.astype(dtype), copy.deepcopy(norm), copy.deepcopy(norm)
    theirs.autoscale_None(data)
    expected = cmap(theirs(data))
    if traits(norm).scale == "log":  # matplotlib draws these known cells as missing
        expected[data <= 0] = cmap.get_under()
    image = colorize(data, cmap, ours)
    assert image.dtype == np.float32
    assert_allclose(image, expected, atol=1e-7)
    assert (ours.vmin, ours.vmax) == pytest.approx((theirs.vmin, theirs.vmax))
    assert levels_apart(colorize(data, cmap, ours, bytes=True), expected) <= 0.5001


def test_a_large_grid_is_scaled_to_its_exact_extremes():
    data = np.ones((1500, 1100), np.float32)
    data[777, 333], data[778, 334], data[5, 5] = 1e-3, 1e4, -1
    colorize(data, "gray", norm := colors.LogNorm())
    assert (norm.vmin, norm.vmax) == pytest.approx((1e-3, 1e4))


@pytest.mark.parametrize("bytes", [False, True])
@pytest.mark.parametrize("cmap", [cm.C2, get_cmap("C2", 2000)], ids=["256", "2000"])
@pytest.mark.parametrize("toward", ["black", "white"])
def test_modulation(toward, cmap, bytes):
    amplitude, coherence = 80 * RNG.random(DATA.shape), 0.7 * RNG.random(DATA.shape)
    weight = (amplitude / amplitude.max() * coherence)[..., None]
    color = cmap(cyclic_norm()(DATA))[..., :3]
    expected = color * weight if toward == "black" else 1 - (1 - color) * weight
    image = colorize(
        DATA,
        cmap,
        cyclic_norm(),
        amplitude=amplitude,
        coherence=coherence,
        toward=toward,
        bytes=bytes,
    )
    assert levels_apart(image[..., :3], expected) <= (1 if bytes else 1e-3)
    assert (image[..., 3] == (255 if bytes else 1)).all()


@pytest.mark.parametrize(
    ("period", "turn"), [("phase", 2 * np.pi), (np.pi, 2 * np.pi), (360, 360), (180, 360), (24, 24)]
)
def test_complex_data_is_its_angle_and_modulus(period, turn):
    wave, norm = DATA + 1j * DATA[::-1], cyclic_norm(period)
    angle = np.angle(wave) / (2 * np.pi) * turn
    assert_allclose(
        colorize(wave, "cet_C2", norm),
        colorize(angle, "cet_C2", norm, amplitude=abs(wave)),
        atol=1e-6,
    )
    assert_allclose(colorize(wave, "cet_C2", norm, amplitude=1), colorize(angle, "cet_C2", norm))


@pytest.mark.parametrize("bytes", [False, True])
@pytest.mark.parametrize("toward", ["black", "white"])
@pytest.mark.parametrize("missing", [np.nan, np.inf, -np.inf, np.ma.masked])
@pytest.mark.parametrize("name", ["data", "amplitude", "coherence"])
def test_a_missing_value_clears_that_pixel_only(name, missing, toward, bytes):
    inputs = {key: np.ma.array([0.1, 0.5, 0.9]) for key in ["data", "amplitude", "coherence"]}
    options = {"cmap": EXTREMES.with_extremes(bad="red"), "toward": toward, "bytes": bytes}
    expected = colorize(**inputs, **options)
    expected[1] = 0
    inputs[name][1] = missing
    assert_array_equal(colorize(**inputs, **options), expected)


def test_degenerate_data():
    assert not colorize(np.full((2, 2), np.nan), "gray").any()
    assert colorize([-1, -2], "gray", colors.LogNorm()).tolist() == [[0, 0, 0, 1]] * 2
    assert colorize([3, 3], "gray").tolist() == [[0, 0, 0, 1]] * 2
    assert colorize([0, 1], "gray", amplitude=[0, 0]).tolist() == [[0, 0, 0, 1]] * 2


@pytest.mark.parametrize("shape", [(), (0,), (0, 3), (7,), (2, 3, 4)])
def test_any_shape(shape):
    data = RNG.random(shape)
    assert_allclose(
        colorize(data, "viridis", colors.Normalize(0, 1)), mpl.colormaps["viridis"](data), atol=1e-7
    )


def test_the_maps_alpha_is_kept():
    assert_allclose(
        colorize([0, 1], [(1, 0, 0, 0.5), "blue"], coherence=0.5),
        [[0.5, 0, 0, 0.5], [0, 0, 0.5, 1]],
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"coherence": [0, 255]},
            "coherence must lie in 0..1, but reaches 255; divide it by 255, "
            "or pass it as amplitude=",
        ),
        ({"coherence": [-0.5, 1]}, "reaches -0.5; mask or clip"),
        ({"amplitude": [-3, 1]}, "amplitude must not be negative"),
        ({"amplitude": [1, 2, 3]}, r"amplitude must have shape \(2,\) to fit data"),
        ({"toward": "pink"}, "toward must be one of"),
        ({"norm": "logarithmic"}, "norm must be a matplotlib norm"),
        ({"data": [1j, 1]}, "complex data needs norm=cyclic_norm"),
        ({"data": ["a", "b"]}, "data must hold numbers"),
        ({"data": None}, "data must hold numbers"),
        ({"data": [[1, 2], [3]]}, "data must be a regular array"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        colorize(**{"data": [0, 1], "cmap": "gray"} | options)
