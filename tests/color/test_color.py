import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from skimage import color as reference

from cetmaps import color

RGB = np.random.default_rng(0).random((5000, 3))
LAB = color.srgb_to_lab(RGB)


def test_lab_agrees_with_scikit_image():
    # scikit-image rounds the sRGB matrix and the white point differently.
    assert_allclose(LAB, reference.rgb2lab(RGB), atol=0.02)


def test_conversions_invert_each_other():
    assert_allclose(color.lab_to_srgb(LAB), RGB, atol=1e-12)
    assert_allclose(color.lch_to_lab(color.lab_to_lch(LAB)), LAB, atol=1e-11)


def test_greys_have_no_chroma():
    lab = color.srgb_to_lab(np.linspace(0, 1, 11, dtype=np.float32)[:, None].repeat(3, axis=1))
    assert lab.dtype == np.float64
    assert_allclose(lab[:, 1:], 0, atol=1e-12)
    assert_allclose(lab[[0, -1], 0], [0, 100], atol=1e-12)


def test_differences_agree_with_scikit_image():
    assert_allclose(color.cie76(LAB, LAB[::-1]), reference.deltaE_cie76(LAB, LAB[::-1]))
    assert_allclose(color.ciede2000(LAB, LAB[::-1]), reference.deltaE_ciede2000(LAB, LAB[::-1]))


@pytest.mark.parametrize(
    ("first", "second", "published"),
    [
        ([50, 2.6772, -79.7751], [50, 0, -82.7485], 2.0425),
        ([50, 0, 0], [50, -1, 2], 2.3669),
        ([50, 2.49, -0.001], [50, -2.49, 0.0009], 7.1792),
        ([50, 2.49, -0.001], [50, -2.49, 0.0011], 7.2195),
    ],
)
def test_ciede2000_on_sharmas_hard_pairs(first, second, published):
    assert color.ciede2000(first, second) == pytest.approx(published, abs=5e-5)


@given(st.floats(1, 90), st.floats(0, 200), st.floats(0, 360))
def test_gamut_fit_takes_only_chroma_and_no_more_than_needed(lightness, chroma, hue):
    wanted = color.lch_to_lab([lightness, chroma, hue])
    fitted = color.fit_gamut(wanted)
    share = np.hypot(*fitted[1:]) / chroma if chroma else 1
    assert color.in_gamut(fitted)
    assert_allclose(fitted, wanted * [1, share, share], atol=1e-9)
    assert color.in_gamut(wanted) or not color.in_gamut(fitted * [1, 1.01, 1.01])


# At 97 the gamut narrows to a needle, where keeping hue exactly would jump by more than 50.
@pytest.mark.parametrize(("lightness", "largest_step"), [(91, 3), (94, 3), (96, 3), (97, 10)])
@pytest.mark.parametrize("chroma", [60, 90, 130])
def test_gamut_fit_has_no_cliff_in_light_yellows(lightness, largest_step, chroma):
    hues = np.linspace(80, 120, 2001)
    fitted = color.fit_gamut(
        color.lch_to_lab(np.column_stack(np.broadcast_arrays(lightness, chroma, hues)))
    )
    assert color.in_gamut(fitted).all()
    assert_allclose(fitted[:, 0], lightness)
    assert color.cie76(fitted[1:], fitted[:-1]).max() < largest_step


def test_wrong_shape_is_named():
    with pytest.raises(ValueError, match=r"rgb must have shape \(..., 3\).*\(4,\)"):
        color.srgb_to_lab([0, 0, 0, 1])


def test_8_bit_colours_are_scaled_or_refused():
    levels = np.round(RGB * 255)
    assert_allclose(color.srgb_to_lab(levels.astype(np.uint8)), color.srgb_to_lab(levels / 255))
    with pytest.raises(ValueError, match="reaches 255; divide it by 255"):
        color.srgb_to_lab([255, 0, 0])
