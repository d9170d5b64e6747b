"""The warning of a nodata value that nothing declares."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import cetmaps
from cetmaps._base.flags import using_flags

RNG = np.random.default_rng(0)
HEIGHTS = RNG.uniform(100, 2000, (40, 50))
ROWS, COLUMNS = np.indices(HEIGHTS.shape)


def holding(value, values=HEIGHTS):
    return np.where((ROWS < 2) & (COLUMNS < 3), value, values)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.floats(-1e20, -800) | st.floats(3000, 1e20), st.booleans())
def test_a_repeated_value_far_from_the_others_is_told_whatever_its_digits(value, in_chunks):
    values = holding(value)
    if in_chunks:
        values = pytest.importorskip("dask.array").from_array(values, (20, 2))
    with pytest.warns(UserWarning, match="undeclared nodata") as heard:
        np.asarray(cetmaps.colorize(values, "gray"))
    assert repr(value) in str(heard[0].message)


@pytest.mark.parametrize(
    "values",
    [
        holding(0, 280 + HEIGHTS / 100),
        holding(-999, np.maximum(RNG.lognormal(0, 1.3, HEIGHTS.shape) - 2, 0)),
        holding(255, COLUMNS % 4),
        np.where(ROWS == 9, -99901, holding(-99900)),
        np.where(ROWS == 9, np.linspace(-99999, 0, 50), holding(-99999)),
    ],
    ids=["kelvin", "rain", "codes", "two codes", "blended"],
)
def test_other_fields_with_a_nodata_value(values):
    with pytest.warns(UserWarning, match="undeclared nodata"):
        cetmaps.colorize(values, "gray")


@pytest.mark.parametrize(
    "values",
    [
        np.where(ROWS + COLUMNS == 0, 1e5, HEIGHTS),
        255 * (HEIGHTS > 500),
        holding(10, COLUMNS % 4),
        np.minimum(RNG.lognormal(0, 3, HEIGHTS.shape), 500),
        1 / np.hypot(ROWS - 19.5, COLUMNS - 24.5) ** 2,
        np.sin(COLUMNS * np.pi / 2),
    ],
    ids=["one spike", "mask", "codes", "saturated", "singularity", "ripple"],
)
def test_values_that_belong_get_no_warning(values, recwarn):
    cetmaps.colorize(values, "gray")
    assert not recwarn.list


@pytest.mark.parametrize("chunks", [None, 7])
def test_the_diagonal_of_a_matrix_is_no_nodata_but_a_row_may_be(chunks, recwarn):
    def draw(matrix):
        if chunks:
            matrix = pytest.importorskip("dask.array").from_array(matrix, (chunks, 20))
        np.asarray(cetmaps.colorize(matrix, "gray"))

    series = np.random.default_rng(1).normal(size=(30, 200))
    distances = np.linalg.norm(series[:, None] - series, axis=2)
    draw(np.corrcoef(series))
    draw(distances)
    assert not recwarn.list
    distances[4] = 0
    with pytest.warns(UserWarning, match="holds 0, far from"):
        draw(distances)


def test_the_command_line_is_told_its_flag():
    with using_flags("--nodata"), pytest.warns(UserWarning, match=r"--nodata -999\.9$"):
        cetmaps.colorize(holding(-999.9).astype("float32"), "gray")
