import numpy as np
import pytest
from numpy.testing import assert_allclose

from cetmaps import circle_sine_ramp, sine_ramp


def test_sine_ramp_is_the_appendixs():
    image = sine_ramp()
    assert_allclose([image.min(axis=1), image.max(axis=1)], [[0] * 256, [255] * 256], atol=1e-9)
    assert_allclose(image[-1], np.linspace(0, 255, 512))
    x = np.arange(512)
    model = np.column_stack([np.sin(2 * np.pi * x / 8), x, x**0])
    fit = np.linalg.lstsq(model, image.T, rcond=None)[0]
    assert_allclose(model @ fit, image.T, atol=1e-9)
    assert_allclose(2 * fit[0], 25.5 * np.linspace(1, 0, 256) ** 2, atol=1e-5)


def test_circle_starts_right_and_turns_anticlockwise():
    plain = circle_sine_ramp(101, amplitude=0)
    assert_allclose(plain[[50, 0, 50, 100], [100, 50, 0, 50]], np.arange(4) * np.pi / 2, atol=1e-9)
    assert np.isnan(plain).mean() == pytest.approx(1 - np.pi / 4, abs=0.01)


def test_circle_has_100_cycles_of_a_tenth_of_pi():
    wave = np.angle(np.exp(1j * (circle_sine_ramp() - circle_sine_ramp(amplitude=0))))
    turn = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    rim = wave[(256 - 250 * np.sin(turn)).astype(int), (256 + 250 * np.cos(turn)).astype(int)]
    assert np.abs(np.fft.rfft(rim)).argmax() == 100
    assert np.nanmax(wave) == pytest.approx(np.pi / 10, rel=0.005)


def test_bad_shape():
    with pytest.raises(ValueError, match=r"shape must be \(rows, columns\)"):
        sine_ramp(512)
