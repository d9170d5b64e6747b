"""A kernel gets the same halo, of any width, however its grid is stored and cut up."""

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_array_equal
from support import jacksboro, save_raster

from cetmaps._pipeline import blocks, images, tiles
from cetmaps._pipeline.statistics import RANGE
from cetmaps._pipeline.tiles import with_halo
from cetmaps._raster.grid import Grid
from cetmaps._raster.stack import Stack
from cetmaps._raster.windows import whole

Z = jacksboro()[:130, :180].astype("f4")
Z[20:26, 170:] = Z[::17, ::23] = np.nan


def box_sums(padded, width):
    """Sum the known cells around each cell. Whole numbers make the sums exact."""
    sums = np.pad(np.nan_to_num(padded).astype(float).cumsum(0).cumsum(1), [(1, 0), (1, 0)])
    n = 2 * width + 1
    return sums[n:, n:] - sums[:-n, n:] - sums[n:, :-n] + sums[:-n, :-n]


class BoxSum:
    channels, dtype = (), np.float64

    def __init__(self, halo):
        self.halo, self.needs = halo, {"z": RANGE}

    def fit(self, statistics):
        pass

    def render(self, layers, window, out):
        out[...] = box_sums(with_halo(layers["z"], window, self.halo), self.halo)


def on_globe(values):
    longitude = 2.0 * np.arange(values.shape[1])
    return xr.DataArray(values, {"lat": 64.5 - np.arange(130), "lon": longitude})


@pytest.mark.parametrize("halo", [1, 2, 40])
@pytest.mark.parametrize("extent", ["local", "global", "global with the first column repeated"])
@pytest.mark.parametrize("way", ["whole", "tiles", "dask", "narrow chunks", "dask blocks", "file"])
def test_the_result_is_that_of_the_padded_whole(halo, extent, way, monkeypatch, tmp_path):
    expected = np.pad(Z, [(0, 0), (halo, halo + 1)], "constant" if extent == "local" else "wrap")
    values = np.hstack([Z, Z[:, :1]]) if "repeated" in extent else Z
    expected = box_sums(np.pad(expected, [(halo, halo), (0, 0)]), halo)[:, : values.shape[1]]

    if way != "whole":
        for name, value in {"_TILE": 900, "_WIDEST_TILE": 50, "_LARGEST_SIDE": 45}.items():
            monkeypatch.setattr(tiles, name, value)
        monkeypatch.setattr(blocks, "_BLOCK", 2500)
        monkeypatch.setattr(blocks, "_STRIP_ROWS", 16)
    if way == "narrow chunks":
        values = da.from_array(values, ((1, 29, 30, 70), (1, 2, 30, 145, 1, values.shape[1] - 179)))
    elif "dask" in way:
        values = da.from_array(values, (50, 60))
    source = values if extent == "local" else on_globe(values)
    if way == "file":
        from rasterio import Affine

        place = {"crs": "EPSG:4326", "transform": Affine(2, 0, -1, 0, -1, 65)}
        source = save_raster(tmp_path / "z.tif", values, **({} if extent == "local" else place))
    kernel, stack = BoxSum(halo), Stack({"z": source}, "upper")
    if way == "dask blocks":
        parts = blocks.Blocks(stack)
        parts.statistics(kernel.needs)
        assert_array_equal(parts.render(kernel, whole(stack.shape)), expected)
    else:
        assert_array_equal(np.asarray(images.render(kernel, stack)), expected)


@settings(derandomize=True, deadline=None)
@given(st.data(), st.integers(1, 6), st.integers(3, 6), st.integers(0, 15), st.booleans())
def test_a_halo_may_be_wider_than_the_grid(data, height, width, halo, wraps):
    z = np.arange(height * width, dtype=float).reshape(height, width)
    top, left = data.draw(st.integers(0, height - 1)), data.draw(st.integers(0, width - 1))
    padded = with_halo(
        Grid(z, period=width * wraps), (range(top, height), range(left, width)), halo
    )
    expected = np.pad(z, [(0, 0), (halo, halo)], "wrap") if wraps else None
    if expected is None:
        expected = np.pad(z, [(0, 0), (halo, halo)], constant_values=np.nan)
    expected = np.pad(expected, [(halo, halo), (0, 0)], constant_values=np.nan)
    assert_array_equal(padded, expected[top:, left:])
