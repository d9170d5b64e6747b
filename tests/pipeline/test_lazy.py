import dask
import dask.array as da
import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from matplotlib.colors import LogNorm
from numpy.testing import assert_array_equal
from support import jacksboro

from cetmaps import colorize, cyclic_norm, diverging_norm, hillshade, shade_relief, ternary

Z = np.ma.masked_where(jacksboro() % 23 == 0, jacksboro())[:150, :170]
PHOTO = np.dstack([Z.data % 256] * 3).astype(np.uint8)
CALLS = {
    "hillshade": lambda z: hillshade(z, origin="lower"),
    "relief": lambda z: shade_relief(z, norm=LogNorm(), bytes=True),
    "drape": lambda z: shade_relief(
        Z, "cet_C2", cyclic_norm(), drape=z * np.exp(1j * Z.data / 9), coherence=0.8
    ),
    "photo": lambda z: shade_relief(z, drape=PHOTO, amplitude=z[::-1]),
    "robust": lambda z: colorize(z, "cet_D1", diverging_norm(500, robust=True)),
    "stack": lambda z: colorize(z.reshape(3, 50, 170), "gray"),
    "ternary": lambda z: ternary(z, z[::-1], z % 50, clip=2),
}


def refuse(*_, **__):
    raise AssertionError("something was computed")


@pytest.mark.parametrize("chunks", [(50, 64), ((1, 148, 1), (169, 1)), -1], ids=str)
@pytest.mark.parametrize("call", CALLS)
def test_lazy_and_the_same_pixels(call, chunks):
    with dask.config.set(scheduler=refuse):
        image = CALLS[call](da.from_array(Z, chunks, asarray=False))
    expected = CALLS[call](Z)
    assert (image.shape, image.dtype) == (expected.shape, expected.dtype)
    assert_array_equal(image.compute(), expected)


def test_sampled_percentiles_do_not_depend_on_chunks():
    z = np.random.default_rng(0).standard_normal((1100, 1300), np.float32)
    lazy = colorize(da.from_array(z, 400), "cet_D1", diverging_norm(robust=True), bytes=True)
    assert_array_equal(lazy, colorize(z, "cet_D1", norm := diverging_norm(robust=True), bytes=True))
    assert norm.vmax == pytest.approx(2.054, abs=0.01)


def test_empty_chunks():
    lazy = da.from_array(Z.data, ((149, 0, 1), -1))
    assert_array_equal(hillshade(lazy, origin="lower"), hillshade(Z.data, origin="lower"))


def test_the_callers_norm_is_left_alone():
    colorize(da.from_array(Z.data, 50), "cet_D1", norm := diverging_norm()).compute()
    assert not norm.scaled()


def test_unknown_chunks_are_explained():
    z = da.arange(9)
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        colorize(z[z > 2], "gray")


@pytest.mark.filterwarnings("ignore:Port .* is already in use")
def test_on_a_cluster():
    grid = xr.DataArray(
        Z.filled(0).T,
        {"lon": np.arange(170) / 99, "lat": np.arange(150) ** 1.1 / 9},
        attrs={"nodata": 0},
    )
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster):
        for lazy in grid.chunk(60), grid.chunk(60).persist():
            image = shade_relief(lazy, norm=diverging_norm(500), bytes=True)
            assert image.chunks[0] == lazy.chunks[0]
            xr.testing.assert_identical(
                image.compute(), shade_relief(grid, norm=diverging_norm(500), bytes=True)
            )
