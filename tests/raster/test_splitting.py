"""A drape that is finer than its DEM."""

import pickle

import numpy as np
import pytest
import xarray as xr
from matplotlib import cbook

import cetmaps
from cetmaps._pipeline import pickling
from cetmaps._pipeline.options import Colors, Light
from cetmaps._pipeline.placement import place
from cetmaps._pipeline.scene import Options, Scene
from cetmaps._raster.stack import Stack


def square(values, side=4000.0):
    coords = {
        dim: (dim, (np.arange(n) + 0.5) * side / n, {"units": "m"})
        for dim, n in zip("yx", values.shape, strict=True)
    }
    return xr.DataArray(values, coords, ("y", "x"))


DEM = square(cbook.get_sample_data("jacksboro_fault_dem.npz")["elevation"][100:150, 100:150] * 1.0)
FRINGES = square(np.tile(np.angle(np.exp(2j * np.pi * np.arange(200) / 5.1)), (200, 1)))


def scene_of(z=DEM, drape=FRINGES, finest=True, **light):
    norm = cetmaps.cyclic_norm()
    stack = Stack({"z": z, "drape": drape}, "upper", norm, finest=finest)
    return Scene(stack, Options(Colors("cet_C2", norm), Light(**light)))


@pytest.mark.parametrize("dem", [DEM, DEM.T, DEM[::-1].chunk(20)])
def test_a_figure_keeps_every_cell_of_the_drape_over_the_same_area(dem):
    stack = scene_of(dem).stack
    assert stack.split == 4
    assert np.allclose(stack.plain("drape"), FRINGES[::-1], atol=1e-5)
    assert stack.geometry.x.edges == pytest.approx((0, 4000))


@pytest.mark.parametrize("light", [{}, {"vert_exag": 2, "dx": 80}, {"generalize": 4}])
def test_split_cells_are_shaded_as_the_whole_ones_are(light):
    fine, coarse = scene_of(**light), scene_of(drape=None, **light)
    fine.image(), coarse.image()
    assert fine.shading.exaggeration == pytest.approx(coarse.shading.exaggeration, rel=0.05)
    shades = []
    for scene in fine, coarse:
        shades.append(np.empty(scene.shape, np.float32))
        with np.errstate(all="ignore"):  # as the pipeline calls its kernels
            scene.shading.render(scene.stack.layers, scene.window, shades[-1])
    means = shades[0].reshape(50, 4, 50, 4).mean(axis=(1, 3))
    assert np.abs(means - shades[1]).mean() < 0.02


def test_a_plane_stays_a_plane_up_to_its_edges_and_holes():
    plane = 0.1 * DEM.y + 0.3 * DEM.x
    plane[10:14, 20:30] = np.nan
    heights = scene_of(plane).stack.plain("z")[::-1]
    assert np.array_equal(np.isnan(heights), np.isnan(plane.values).repeat(4, 0).repeat(4, 1))
    assert np.nanmax(np.abs(heights - (0.1 * FRINGES.y + 0.3 * FRINGES.x))) < 1e-6


def test_slopes_do_not_jump_between_cells():
    bends = np.diff(scene_of().stack.plain("z"), 2, axis=1)
    by_place_in_cell = [np.abs(bends[:, start::4]).mean() for start in range(4)]
    assert max(by_place_in_cell) < 1.3 * min(by_place_in_cell)


def test_arrays_on_the_cells_of_the_dem_still_fit_and_a_pickle_keeps_the_detail():
    scene = scene_of()
    assert (scene.stack.replaced("alpha", np.full(DEM.shape, 0.5)).plain("alpha") == 0.5).all()
    plain = pickle.loads(pickle.dumps(pickling.to_plain(scene, place(scene.stack, None))))
    assert np.array_equal(pickling.from_plain(plain)[0].image(), scene.image())


def test_a_result_on_the_cells_of_the_dem_warns_only_if_detail_is_lost():
    norm = cetmaps.cyclic_norm()
    with pytest.warns(UserWarning, match="drape is finer than z"):
        assert cetmaps.shade_relief(DEM, "cet_C2", norm, drape=FRINGES).shape == (50, 50, 4)
    cetmaps.shade_relief(DEM, "cet_C2", norm, drape=FRINGES, resampling="average")
    wide = np.angle(np.exp(1j * (FRINGES.y + FRINGES.x) / 200))
    cetmaps.shade_relief(DEM, "cet_C2", norm, drape=FRINGES.copy(data=wide))
