from itertools import permutations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.cbook import get_sample_data
from matplotlib.colors import BoundaryNorm, LogNorm, Normalize
from numpy.testing import assert_allclose
from support import levels_apart

from cetmaps import TERNARY_BASIS, diverging_norm, ternary, ternary_basis
from cetmaps.color import lab_to_lch, srgb_to_lab

UNIT = [Normalize(0, 1)] * 3


def test_the_papers_table():
    colors = ternary(*np.vstack([np.eye(3), 1 - np.eye(3)]).T)[:, :3]
    lightness, chroma, _ = lab_to_lch(srgb_to_lab(colors)).T
    assert_allclose(lightness, [50, 46, 44, 79, 72, 73], atol=1)
    assert_allclose(chroma, [92, 71, 100, 43, 78, 77], atol=1)


def test_the_search_matches_lightness_at_least_as_well_as_the_paper():
    def spread(basis):
        return np.ptp(srgb_to_lab([basis, 1 - basis])[..., 0], axis=1)

    found = ternary_basis()
    assert spread(found).max() <= spread(TERNARY_BASIS).max()
    assert_allclose(found, TERNARY_BASIS, atol=0.01)
    other = ternary_basis(red=0.8, green=0.52, blue=0.95)
    assert_allclose([np.diag(other), other.sum(axis=0)], [[0.8, 0.52, 0.95], [1, 1, 1]])
    with pytest.raises(ValueError, match=r"green must lie in 0\.\.1"):
        ternary_basis(green=128)


@pytest.mark.parametrize("band", range(3))
def test_each_band_rises_evenly_in_lightness(band):
    bands = np.outer(np.eye(3)[band], np.linspace(0, 1, 50))
    lightness = srgb_to_lab(ternary(*bands, norms=UNIT)[:, :3])[:, 0]
    assert_allclose(lightness, np.linspace(0, lightness[-1], 50), atol=0.03)


def test_band_order_matters_far_less_than_with_the_primaries():
    bands = np.moveaxis(
        plt.imread(get_sample_data("grace_hopper.jpg", asfileobj=False))[::8, ::8], -1, 0
    )

    def variation(basis):
        images = [ternary(*order, basis=basis)[..., :3] for order in permutations(bands)]
        return srgb_to_lab(images)[..., 0].std(axis=0).mean()

    assert variation(TERNARY_BASIS) < variation(np.eye(3)) / 4


def test_clip_and_norms():
    x = np.arange(101.0)
    expected = ternary(*[(x - 10) / 80] * 3, norms=UNIT)
    assert levels_apart(ternary(x, 5 * x, x - 7, clip=10, bytes=True), expected) < 0.7
    image = ternary(
        10 ** (x / 100), x, x, clip=10, norms=[LogNorm(), None, BoundaryNorm([0, 50, 101], 2)]
    )
    assert_allclose(image, ternary(x / 100, (x - 10) / 80, x >= 50, norms=UNIT), atol=1e-3)


def test_a_missing_band_clears_the_pixel():
    assert ternary([0, 1, 2], [0, np.nan, 2], [0, 1, 2])[:, 3].tolist() == [1, 0, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clip": 50}, "clip must lie in"),
        ({"norms": Normalize()}, "three norms"),
        ({"basis": np.eye(3) * 255}, "basis must be three rows of sRGB"),
        ({"blue": [1]}, "blue must have shape"),
        ({"blue": None}, "must all be grids"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        ternary(**{"red": [0, 1], "green": [0, 1], "blue": [0, 1]} | options)


def test_a_band_may_have_one_of_our_norms_with_classes():
    band = np.linspace(-4, 4, 50)
    rgba = ternary(band, 0 * band, 0 * band, norms=[diverging_norm(0, levels=4), None, None])
    assert len(np.unique(rgba, axis=0)) == 4
