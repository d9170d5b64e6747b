"""Each folder here holds what a release gave. Programs keep working, and files keep opening."""

import gzip
import io
import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
import record
import stored
from numpy.testing import assert_allclose
from support import coastlines, levels_apart

import cetmaps
from cetmaps.color import srgb_to_lab

HERE = Path(__file__).parent
RELEASES = sorted(HERE.glob("[0-9]*"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
pytestmark = pytest.mark.filterwarnings("ignore:This figure was saved with matplotlib version")


def lightness(rgba):
    """Return L*, all that 0.2.0 had right in the bright tone: its lit slopes were too vivid."""
    return srgb_to_lab(rgba[..., :3])[..., 0]


@each_release
def test_calls_give_the_released_pixels(release):
    with np.load(release / "results.npz") as results:
        for name in (name for name in results if "." not in name):  # the others are files
            now = np.asarray(record.CALLS[name]())
            assert now.dtype == results[name].dtype
            if (release.name, name) == ("0.2.0", "bright"):
                assert_allclose(lightness(now), lightness(results[name]), rtol=0, atol=1e-3)
            else:
                assert_allclose(now, results[name], rtol=0, atol=1e-6, err_msg=name)


@each_release
def test_written_files_read_as_they_did(release, tmp_path):
    with np.load(release / "files.npz") as files, np.load(release / "results.npz") as results:
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.tobytes())
            colors = record.colors_of(cetmaps.read_cmap(tmp_path / name))
            assert_allclose(colors, results[name], rtol=0, atol=1e-6, err_msg=name)


@each_release
def test_pickled_figures_draw_as_they_did(release):
    path = release / f"figure-{record.MATPLOTLIB}.pickle.gz"
    if not path.exists():
        pytest.skip("no figure was recorded with this matplotlib")
    figure, pixels = pickle.loads(gzip.decompress(path.read_bytes()))
    now, then = record.drawn(figure), np.array(pixels, np.uint8)
    if release.name == "0.2.0":
        left, bottom, right, top = figure.axes[4].bbox.padded(1).extents.astype(int)
        bright = np.s_[len(now) - top : len(now) - bottom, left:right]
        assert_allclose(lightness(now[bright] / 255), lightness(then[bright] / 255), atol=0.7)
        then[bright] = now[bright]
    assert levels_apart(now, then) <= 1


@each_release
def test_pickled_norms_open(release):
    diverging, cyclic = pickle.loads((release / "norms.pickle").read_bytes())
    assert diverging([0, 2, 10]).tolist() == [0, 0.5, 1]
    assert cyclic([0, 90]).tolist() == [0.75, 0]
    assert plt.colorbar(plt.imshow([[0, 9]], norm=cyclic)).ax.get_ylim() == (-180, 180)


def recorded_pickles():
    for release in RELEASES:
        for path in release / "objects.npz", release / f"figures-{record.MATPLOTLIB}.npz":
            if path.exists():
                with np.load(path) as arrays:
                    names = [name for name in arrays if "/" not in name]
                names = [n for n in names if "Cartopy" not in n or n.endswith(stored.CARTOPY)]
                yield from (pytest.param(path, n, id=f"{release.name} {n}") for n in names)


def assert_same(found, expected):
    for part, array in expected.items():
        if array.dtype == np.uint8:
            assert levels_apart(found[part], array) <= 1
        elif array.dtype.kind == "U":
            assert found[part].tolist() == array.tolist()
        else:
            assert_allclose(found[part], array, rtol=0, atol=1e-6)


# NumPy 1 warns when matplotlib writes any image that was unpickled, on casting its fill value.
@pytest.mark.filterwarnings("ignore:invalid value encountered in cast:RuntimeWarning:numpy.ma.core")
@pytest.mark.parametrize(("path", "name"), list(recorded_pickles()))
def test_a_released_pickle_loads_whole_and_can_be_stored_again(path, name):
    if "large" in name:
        stored.write_large_file()
    if "coastlines" in name:
        coastlines()
    with np.load(path) as arrays:
        loaded = pickle.loads(arrays[name].tobytes())
        parts = {key.partition("/")[2]: arrays[key] for key in arrays if key.startswith(f"{name}/")}
    again = pickle.dumps(loaded)  # before it is drawn, which moves a constrained layout a little
    assert_same(stored.summary(loaded), parts)
    assert_same(stored.summary(pickle.loads(again)), parts)


class Unpickler(pickle.Unpickler):
    """Refuses the classes of the engine, which must stay free to change, and those of paths.

    A path is pickled under a name that differs between systems, and between versions of Python.
    """

    def find_class(self, module, name):
        assert not module.startswith("pathlib")
        assert not module.startswith(("cetmaps._raster", "cetmaps._kernels", "cetmaps._pipeline"))
        return super().find_class(module, name)


@pytest.mark.parametrize("name", stored.FIGURES | stored.OBJECTS)
def test_a_new_pickle_loads_whole_and_names_no_class_of_the_engine(name):
    if "coastlines" in name:
        coastlines()
    original = (stored.FIGURES | stored.OBJECTS)[name]()
    loaded = Unpickler(io.BytesIO(pickle.dumps(original))).load()
    assert_same(stored.summary(loaded), stored.summary(original))


def test_a_resampling_task_in_a_dask_graph_of_0_2_0_still_runs():
    # Dask's own pickles do not outlive its versions, so the task's arguments are built here.
    from cetmaps._grids.encoding import Encoding
    from cetmaps._grids.geometry import Axis, Rectilinear
    from cetmaps._grids.resampling import Resampled, _read
    from cetmaps._grids.systems import System
    from cetmaps._grids.windows import Layer

    def geometry(step):
        old, line = Rectilinear(), np.arange(0, 8.5, step)
        old.x, old.y = Axis(line, True, step), Axis(-line, True, step)
        old.system = System(None, False, None, None, False)
        return old

    task = Resampled()
    task._source, task._target, task._method = geometry(2.0), geometry(1.0), "linear"
    task.layer = Layer(None, Encoding((), None, 10.0, 0.0, False), (0, 0), None)
    ramp = np.tile(np.arange(1.0, 5), (5, 1))
    assert _read(task, ramp, (0, 1), (slice(0, 1), slice(4, 7))).tolist() == [[20, 25, 30]]
