import numpy as np
import pytest
from daltonlens import simulate
from numpy.testing import assert_allclose, assert_array_equal
from support import lab_of, levels_apart, table

from cetmaps import cm, simulate_cvd

IMAGE = np.random.default_rng(0).integers(256, size=(50, 50, 3), dtype=np.uint8)


@pytest.mark.parametrize("severity", [0.4, 1])
@pytest.mark.parametrize("kind", ["protanopia", "deuteranopia", "tritanopia"])
def test_agrees_with_daltonlens(kind, severity):
    deficiency = simulate.Deficiency[kind[:-4].upper().replace("DEUTERAN", "DEUTAN")]
    theirs = simulate.Simulator_Brettel1997().simulate_cvd(IMAGE, deficiency, severity)
    assert levels_apart(simulate_cvd(IMAGE, kind, severity), theirs) <= 1  # they truncate


def test_grey_print_keeps_lightness_alone():
    assert_allclose(lab_of(simulate_cvd("jet", "grayscale")), lab_of("jet") * [1, 0, 0], atol=1e-9)


def test_maps_and_images_keep_their_form():
    rgba = table(cm.D3)[None].astype(np.float32) * np.float32([1, 1, 1, 0.5])
    seen = simulate_cvd(rgba, "protanopia")
    assert (seen.dtype, seen[0, 0, 3]) == (np.float32, 0.5)
    assert_allclose(seen[0, :, :3], table(simulate_cvd(cm.D3, "protanopia"))[:, :3], atol=1e-5)
    assert_allclose(simulate_cvd(rgba.tolist(), "protanopia"), seen, atol=1e-6)
    assert_array_equal(simulate_cvd(IMAGE, "tritanopia", 0), IMAGE)


def test_bad_input_is_explained():
    with pytest.raises(ValueError, match="kind must be one of 'protanopia'"):
        simulate_cvd("jet", "red")
    with pytest.raises(ValueError, match=r"floats in 0\.\.1 or of uint8"):
        simulate_cvd(IMAGE.astype(float), "protanopia")
