import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from support import cursor_text

from cetmaps import cm, cyclic_norm
from cetmaps.color import lab_to_lch, srgb_to_lab

values = st.floats(-1e6, 1e6)


@given(values, st.floats(1e-3, 1e3), st.floats(-2, 2), values)
def test_the_formula_holds_whatever_the_start_and_limits(x, period, shift, start):
    norm = cyclic_norm(period, shift=shift, start=start)
    plt.cm.ScalarMappable(norm).set_clim(3, 4)
    assert norm(x) == (x / period - shift) % 1


@given(st.floats(0.001, 0.999), st.floats(-2, 2), st.floats(-500, 500))
def test_inverse_lies_in_the_period_from_start(position, shift, start):
    norm = cyclic_norm(360, shift=shift, start=start)
    value = norm.inverse(position)
    assert start <= value <= start + 360
    assert norm(value) == pytest.approx(position)


def test_the_papers_orientation_colours():
    colors = cm.cyclic_mygbm(cyclic_norm(np.pi, shift=0.25)(np.radians([0, 45, 90, 135])))
    pure = [[0, 0, 1], [1, 0, 1], [1, 1, 0], [0, 1, 0]]
    hue, pure_hue = lab_to_lch(srgb_to_lab([colors[:, :3], pure]))[..., 2]
    assert_allclose(hue, pure_hue, atol=8)
    x = np.linspace(0.001, 7, 99)
    assert_allclose(cm.C2(cyclic_norm(shift=0.25)(x)), cm.C2s(cyclic_norm()(x)))


def test_extreme_integers_and_missing_values():
    for extreme in (
        np.array([2**64 - 1], np.uint64),
        np.array([-(2**63)]),
        np.array([-128], np.int8),
    ):
        assert cyclic_norm(360)(extreme)[0] == pytest.approx(int(extreme[0]) % 360 / 360)
    assert cyclic_norm()([np.nan, np.inf, 1]).mask.tolist() == [True, True, False]


def test_named_and_bad_periods():
    assert (cyclic_norm("phase").period, cyclic_norm("orientation").period) == (2 * np.pi, np.pi)
    for bad in "degrees", 0, np.inf:
        with pytest.raises(ValueError, match="period must be"):
            cyclic_norm(bad)
    with pytest.raises(TypeError, match=r"np\.angle"):
        cyclic_norm()([1j])


@pytest.mark.parametrize("value", [1.2345, -1.2345, 100.2345])
def test_the_cursor_keeps_its_digits_in_every_cycle(value):
    image = plt.imshow([[value, 0]], cmap="cet_C2", norm=cyclic_norm())
    assert float(cursor_text(image, 0, 0).strip("[]")) == pytest.approx(value, abs=0.006)
    assert_allclose(image.norm.inverse([0, 0.5]), [0, np.pi])


def test_it_shows_its_settings():
    assert repr(cyclic_norm(360, shift=0.25)) == "CyclicNorm(360, shift=0.25, start=0)"
