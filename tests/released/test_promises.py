"""Each folder here holds what a release gave. Programs keep working, and files keep opening."""

import gzip
import pickle
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import levels_apart

import cetmaps

HERE = Path(__file__).parent
RECORD = runpy.run_path(str(HERE / "record.py"))
pytestmark = pytest.mark.parametrize("release", sorted(HERE.glob("[0-9]*")), ids=lambda p: p.name)


def test_calls_give_the_released_pixels(release):
    with np.load(release / "results.npz") as results:
        for name in (name for name in results if "." not in name):  # the others are files
            now = np.asarray(RECORD["CALLS"][name]())
            assert now.dtype == results[name].dtype
            assert_allclose(now, results[name], rtol=0, atol=1e-6, err_msg=name)


def test_written_files_read_as_they_did(release, tmp_path):
    with np.load(release / "files.npz") as files, np.load(release / "results.npz") as results:
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.tobytes())
            colors = RECORD["colors_of"](cetmaps.read_cmap(tmp_path / name))
            assert_allclose(colors, results[name], rtol=0, atol=1e-6, err_msg=name)


@pytest.mark.filterwarnings("ignore:This figure was saved with matplotlib version")
def test_pickled_figures_draw_as_they_did(release):
    path = release / f"figure-{RECORD['MATPLOTLIB']}.pickle.gz"
    if not path.exists():
        pytest.skip("no figure was recorded with this matplotlib")
    figure, pixels = pickle.loads(gzip.decompress(path.read_bytes()))
    assert levels_apart(RECORD["drawn"](figure), np.uint8(pixels)) <= 1


def test_pickled_norms_open(release):
    diverging, cyclic = pickle.loads((release / "norms.pickle").read_bytes())
    assert diverging([0, 2, 10]).tolist() == [0, 0.5, 1]
    assert cyclic([0, 90]).tolist() == [0.75, 0]
    assert plt.colorbar(plt.imshow([[0, 9]], norm=cyclic)).ax.get_ylim() == (-180, 180)
