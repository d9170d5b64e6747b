"""Norms pickle their public inputs, and those of 0.2.0 still load.

``tests/released`` holds the usual norms of each release. The rarer ones here were recorded from
0.2.0, which is commit fdc3f4a. To record them again, use the oldest supported NumPy, whose pickles
all later ones read::

    git worktree add ../cetmaps-0.2.0 fdc3f4a
    PYTHONPATH=../cetmaps-0.2.0/src python tests/norms/test_pickles.py
"""

import copy
import gzip
import io
import pickle
import tempfile
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import SymLogNorm
from numpy.testing import assert_allclose

import cetmaps
from cetmaps import DivergingNorm, cyclic_norm, diverging_norm, equalized_norm

RECORD = Path(__file__).with_name("pickles-0.2.0.gz")
DATA = np.geomspace(0.3712, 41.7321, 30)
VALUES = np.linspace(-9, 60, 47)


def changed(norm, **attributes):
    for name, value in attributes.items():
        setattr(norm, name, value)
    return norm


def from_file(text):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "map.cpt").write_text(text)
        return cetmaps.read_scale(path)[1]


def as_xarray_scales(norm):
    return xr.DataArray(np.atleast_2d(DATA)).plot.imshow(norm=norm, add_colorbar=False).norm


NORMS = {
    "unscaled": lambda: diverging_norm(5, robust=10, scale="asinh"),
    "one limit": lambda: diverging_norm(5, vmax=30, scale="asinh", levels=5),
    "crossed limits": lambda: changed(diverging_norm(5, 1), vmin=40, vmax=8, clip=True),
    "edges": lambda: diverging_norm(1, levels=[0.5, 1, 7, 20], scale="log"),
    "by xarray": lambda: as_xarray_scales(diverging_norm(5, levels=6)),
    "two slopes by xarray": lambda: as_xarray_scales(diverging_norm(5, levels=6, symmetric=False)),
    "sectors": lambda: cyclic_norm(7, shift=0.1, levels=[1, 2, 4]),
    "limited": lambda: changed(equalized_norm(reference=3, levels=4).fit(DATA), vmax=20),
    "stops": lambda: from_file("0 red 0.001 green\n0.001 green 50 blue\n"),
    "classes of a file": lambda: from_file("0 red 3 red\n3 blue 50 blue\n"),
}


def positions(norm):
    norm.autoscale_None(DATA)
    return np.ma.filled(norm(VALUES), np.nan).tolist()


def holoviews_options():
    return cetmaps.holoviews.opts(["red", "green", "blue"] * 9, SymLogNorm(1, vmin=-1e9, vmax=1e9))


@pytest.fixture(scope="module")
def record():
    return pickle.loads(gzip.decompress(RECORD.read_bytes()))


@pytest.mark.parametrize("name", NORMS)
def test_a_norm_of_the_last_release_gives_the_same_colours(record, name):
    content, expected = record[name]
    assert_allclose(positions(pickle.loads(content)), expected)
    assert_allclose(positions(NORMS[name]()), expected)


def test_holoviews_options_of_the_last_release_still_draw(record):
    import holoviews as hv

    hv.extension("bokeh")
    options = pickle.loads(record["holoviews"])
    assert options["cmap"](0.0) == (1, 0, 0, 1)
    figure = hv.render(hv.Image(np.eye(2)).opts(**options, backend="bokeh"), "bokeh")
    assert (
        list(figure.renderers[0].glyph.color_mapper.palette)
        == ["#ff0000", "#008000", "#0000ff"] * 9
    )
    assert pickle.loads(pickle.dumps(options))["cmap"] == list(options["cmap"])


@pytest.mark.parametrize("name", NORMS)
def test_a_new_pickle_holds_public_names_only(name):
    names = []

    class Recorder(pickle.Unpickler):
        def find_class(self, module, short):
            names.append(module)
            return super().find_class(module, short)

    norm = NORMS[name]()
    loaded = Recorder(io.BytesIO(pickle.dumps(norm))).load()
    assert set(names) <= {"functools", "cetmaps", "cetmaps._norms.stops"}
    assert (type(loaded), repr(loaded)) == (type(norm), repr(norm))
    assert_allclose(positions(loaded), positions(norm))


def test_a_loaded_norm_still_tells_given_limits_from_found_ones():
    norm = diverging_norm(0, vmin=-1, symmetric=False, levels=4, extend="max").fit([-5, 8])
    loaded = pickle.loads(pickle.dumps(norm)).fit([-9, 2])
    assert (loaded.vmin, loaded.vmax, loaded.extend) == (-1, 2, "max")


class Celsius(DivergingNorm):
    def __init__(self, place):
        super().__init__(273.15, 10)
        self.place = place


def test_a_subclass_keeps_its_type_and_its_attributes():
    twin = copy.deepcopy(Celsius("Perth"))
    assert (type(twin), twin.place, twin(283.15)) == (Celsius, "Perth", 1)


if __name__ == "__main__":
    assert cetmaps.__version__ == "0.2.0", "record with release 0.2.0, as the top of this file says"
    recorded = {name: (pickle.dumps(make()), positions(make())) for name, make in NORMS.items()}
    recorded["holoviews"] = pickle.dumps(holoviews_options())
    RECORD.write_bytes(gzip.compress(pickle.dumps(recorded), mtime=0))
