"""The two ways of fading that only the one-line figure asks for."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cetmaps import shade_relief
from cetmaps._pipeline.coloring import Coloring
from cetmaps._pipeline.images import render
from cetmaps._pipeline.options import Colors, Light
from cetmaps._pipeline.shading import Shading
from cetmaps._raster.stack import Stack
from cetmaps.color import srgb_to_lab


@pytest.mark.parametrize("as_bytes", [False, True])
def test_weak_data_fades_to_grey_and_missing_data_stays_missing(as_bytes):
    stack = Stack({"data": [[0, 1, np.nan]], "coherence": [[0, 1, 0]]})
    rgba = render(Coloring(stack, Colors("Reds", toward="grey"), bytes=as_bytes), stack)[0]
    assert_allclose(srgb_to_lab(rgba[0, :3] / rgba[0, 3]), [60, 0, 0], atol=0.3)
    assert rgba[1, 0] > 5 * rgba[1, 2]
    assert rgba[2, 3] == 0


@pytest.mark.parametrize("as_bytes", [False, True])
@pytest.mark.parametrize("tone", ["deep", "even"])
def test_the_terrain_shows_through_the_holes_of_a_drape(tone, as_bytes):
    z, drape, coherence = np.random.default_rng(0).random((3, 12, 12))
    drape[:6], z[3] = np.nan, np.nan
    grids = {"z": z, "drape": drape, "coherence": coherence}
    stack, colors = Stack(grids, "upper"), Colors("Blues", toward="white", terrain_in_holes=True)
    rgba = render(Coloring(stack, colors, Shading(stack, Light(tone=tone)), as_bytes), stack)
    terrain, faded = (
        shade_relief(**grids, cmap="Blues", toward=toward, tone=tone, bytes=as_bytes)
        for toward in ("terrain", "white")
    )
    assert_allclose(rgba, np.r_[terrain[:6], faded[6:]], atol=1 if as_bytes else 1 / 255)
    assert not rgba[3].any()
