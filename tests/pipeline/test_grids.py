import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import jacksboro

from cetmaps import colorize, hillshade, shade_relief, ternary

Z = (jacksboro()[:30, :40] // 9).astype(float)
RENDERERS = [
    hillshade,
    shade_relief,
    lambda z: colorize(z, "gray"),
    lambda z: ternary(z, z, z, clip=1),
]


def memmap(path):
    np.save(path / "z.npy", Z)
    return np.load(path / "z.npy", mmap_mode="r")


HOLDERS = {
    **{
        code: lambda _, code=code: Z.astype(code)
        for code in ["u1", "i1", ">i2", "u4", "i8", "f2", ">f4", "g"]
    },
    "fortran": lambda _: np.asfortranarray(Z),
    "strided": lambda _: Z[::-1].repeat(2, axis=1)[::-1, ::2],
    "list": lambda _: Z.tolist(),
    "frame": lambda _: pd.DataFrame(Z),
    "nullable frame": lambda _: pd.DataFrame(Z).astype("Int64"),
    "masked": lambda _: np.ma.array(Z, mask=False),
    "memmap": memmap,
}


@pytest.mark.parametrize("holder", HOLDERS)
def test_any_container_gives_the_same_picture_and_is_not_changed(holder, tmp_path):
    grid = HOLDERS[holder](tmp_path)
    for render in RENDERERS:
        assert_allclose(render(grid), render(Z), atol=1e-3 if render is RENDERERS[-1] else 1e-6)
    assert_array_equal(np.asarray(grid, dtype=float), Z)


def test_integers_do_not_wrap():
    for dtype in np.int8, np.uint8, np.int16, np.uint32, np.int64, np.uint64:
        limits = np.iinfo(dtype)
        z = np.array([[limits.min, limits.max // 2, limits.max]] * 2, dtype)
        z[:, 0] += 2
        assert_allclose(hillshade(z), hillshade(z.astype(float)), atol=1e-6)
        assert colorize(z, "gray")[0, ::2, 0].tolist() == [0, 1]


def test_fine_relief_on_a_large_offset():
    assert_allclose(shade_relief(1e9 + Z / 1024), shade_relief(Z), atol=1e-6)


def test_missing_values_in_frames_and_lists_of_masked_rows():
    assert colorize(pd.DataFrame({"a": [1, None, 3], "b": [1, 2, 3]}, dtype="Int64"), "gray")[
        :, 0, 3
    ].tolist() == [1, 0, 1]
    assert colorize([np.ma.array([1, 2], mask=[0, 1])], "gray")[0, :, 3].tolist() == [1, 0]


def test_frames_must_line_up():
    with pytest.raises(ValueError, match="drape and z differ in index"):
        shade_relief(pd.DataFrame(Z), drape=pd.DataFrame(Z)[::-1])


@pytest.mark.parametrize(
    ("value", "dtype"), [(-9999, "f8"), (-32768, "i2"), (-3.4028235e38, "f4"), (9.96921e36, "f4")]
)
@pytest.mark.parametrize("render", RENDERERS)
def test_undeclared_nodata_is_told_and_the_remedy_works(value, dtype, render):
    z = Z.astype(dtype)
    z[3, 4] = value
    with pytest.warns(UserWarning, match=r"undeclared nodata.*np\.ma\.masked_equal") as caught:
        render(z)
    told = float(str(caught[0].message).split(", ")[3].split(")")[0])
    assert_allclose(
        render(np.ma.masked_equal(z, told)), render(np.where(z == z[3, 4], np.nan, z)), atol=1e-3
    )


def test_a_real_value_of_minus_9999_is_not_told():
    assert colorize(np.arange(-9999, 0), "gray")[0].tolist() == [0, 0, 0, 1]
