"""The quick ways to a colour give exactly the colours of the slow ones."""

import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from matplotlib.colors import Normalize
from numpy.testing import assert_array_equal

from cetmaps import colorize

INEXACT_LIMITS = [(-0.3, None), (0.1, 0.7)]  # in float32


@settings(max_examples=90, deadline=None, derandomize=True)
@given(
    st.sampled_from([1, 2, 10, 255, 256]),
    st.sampled_from(["f4", "f8"]),
    st.sampled_from([(40,), (9, 7), (3, 4, 5)]),
    st.sampled_from([(None, None), (-0.5, None), (0.125, 0.75), (0.5, 0.5), *INEXACT_LIMITS]),
    st.booleans(),
)
def test_a_small_array_is_colored_as_any_other(count, dtype, shape, limits, extremes):
    cmap = mpl.colormaps["viridis"].resampled(count)
    if extremes:
        cmap = cmap.with_extremes(under="red", over="blue")
    data = np.random.default_rng(count).normal(size=shape).round(1).astype(dtype).T
    norms = Normalize(*limits), Normalize(*limits)
    quick = colorize(data, cmap, norms[0], bytes=True)
    assert_array_equal(quick, colorize(np.ma.array(data), cmap, norms[1], bytes=True), strict=True)
    assert (norms[0].vmin, norms[0].vmax) == (norms[1].vmin, norms[1].vmax)
    # With NumPy 1, matplotlib rounds the limits to float32 first. Our colours stay the same.
    if (
        dtype == "f8"
        or limits not in INEXACT_LIMITS
        or np.lib.NumpyVersion(np.__version__) >= "2.0.0"
    ):
        assert_array_equal(quick, np.rint(255 * cmap(Normalize(*limits)(data))))


@pytest.mark.parametrize("missing", [np.nan, np.inf, -np.inf])
def test_missing_cells_of_a_small_array_are_transparent(missing):
    assert colorize(np.array([0, 1, missing]), "gray", bytes=True)[:, 3].tolist() == [255, 255, 0]


def test_a_small_array_warns_of_undeclared_nodata():
    with pytest.warns(UserWarning, match="undeclared nodata"):
        colorize(np.array([0, 1, -9999.0]), "gray", bytes=True)
