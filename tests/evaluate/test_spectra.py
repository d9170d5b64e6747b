import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import jacksboro

from cetmaps import audit_drape, hillshade, power_law_noise, spectral_slope

DEM = jacksboro()


@pytest.mark.parametrize("p", [0.6, 1.2, 1.8])
@pytest.mark.parametrize("seed", range(3))
def test_slope_is_recovered_also_from_a_cropped_image_with_holes(p, seed):
    noise = power_law_noise((512, 600), p, rng=seed)
    assert spectral_slope(noise) == pytest.approx(p, abs=0.1)
    noise[100:120, 100:130] = np.nan
    assert spectral_slope(noise[:301, :256]) == pytest.approx(p, abs=0.1)


def test_integration_of_white_noise_gives_a_slope_of_one():
    spectrum = np.fft.fft2(np.random.default_rng(0).normal(size=(256, 256)))
    f = np.fft.fftfreq(256)
    image = np.fft.ifft2(spectrum / np.maximum(np.hypot(f, f[:, None]), f[1])).real
    assert spectral_slope(image) == pytest.approx(1, abs=0.1)


def test_noise_is_seeded_and_standard():
    noise = power_law_noise((31, 40), 1, rng=np.random.default_rng(5))
    assert_array_equal(noise, power_law_noise((31, 40), 1, rng=5))
    assert (noise.mean(), noise.std()) == pytest.approx((0, 1))


def test_terrain_is_steeper_than_its_shading():
    assert spectral_slope(DEM) > spectral_slope(hillshade(DEM)) + 0.5


def test_drapes():
    def codes(drape, cmap):
        return [finding.code for finding in audit_drape(DEM, drape, cmap)]

    p = spectral_slope(hillshade(DEM))
    matched, smoother = (power_law_noise(DEM.shape, slope, rng=0) for slope in (p, p + 0.6))
    assert codes(matched, "cet_L12") == ["competing-drape"]
    assert codes(matched, "gray") == ["competing-drape", "dark-map"]
    assert codes(DEM, "gray") == ["dark-map"]
    assert codes(matched, "cet_I1") == codes(smoother, "cet_L12") == codes(DEM, "cet_L11") == []
    assert codes(0 * DEM, "cet_L12") == []
    with pytest.raises(ValueError, match="not a finished image"):
        codes(np.zeros((*DEM.shape, 3)), "gray")


@pytest.mark.parametrize(
    ("image", "message"), [(np.eye(8), "at least 16"), (np.ones((20, 20)), "constant")]
)
def test_no_spectrum(image, message):
    with pytest.raises(ValueError, match=message):
        spectral_slope(image)
