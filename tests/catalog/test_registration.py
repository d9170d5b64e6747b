import sys
from importlib.metadata import entry_points
from itertools import combinations
from types import SimpleNamespace

import matplotlib.pyplot as plt
import pytest
from support import python

import cetmaps
from cetmaps._base import import_hooks
from cetmaps._catalog import registration, tables

IMPORTS = {
    "cetmaps": "import cetmaps",
    "bokeh": "import bokeh.plotting",
    "holoviews": "import holoviews.plotting.util",
    "colorcet": "import colorcet",
}
OTHERS = list(IMPORTS)[1:]
CHECK = """
import bokeh.models, bokeh.palettes, matplotlib
from holoviews.plotting.util import list_cmaps, process_cmap
for name in "cet_linear_kry", "cet_C2s_r":
    ours = list(cetmaps.palette(matplotlib.colormaps[name]))
    assert list(bokeh.models.LinearColorMapper(palette=name).palette) == ours
    assert list(getattr(bokeh.palettes, name)) == ours
    # HoloViews truncates where we round.
    theirs, ours = (matplotlib.colors.to_rgba_array(c) for c in (process_cmap(name), ours))
    assert abs(theirs - ours).max() < 1.01 / 255
assert "cet_D1" in list_cmaps(category="Diverging")
print("done")
"""


# Each set of the others comes before cetmaps once, and each pair of them meets both ways.
ORDERS = [
    (*before, "cetmaps", *(name for name in OTHERS[::-1] if name not in before))
    for count in range(4)
    for before in combinations(OTHERS, count)
]


@pytest.mark.parametrize("order", ORDERS, ids="-".join)
def test_orders_of_importing(order):
    assert python("\n".join([*map(IMPORTS.get, order), CHECK])) == "done\n"


def test_import_is_light_and_can_be_repeated():
    code = """
import importlib, sys, cetmaps
heavy = ["matplotlib.pyplot", "scipy", "bokeh", "holoviews", "xarray"]
print([name for name in heavy if name in sys.modules])
finders = len(sys.meta_path)
importlib.reload(cetmaps).register()
print(len(sys.meta_path) - finders)
for name in [name for name in sys.modules if name.startswith("cetmaps")]:
    del sys.modules[name]
import cetmaps, bokeh.core.enums as enums
print(len(enums.Palette) - len(set(enums.Palette)), "cet_L4" in enums.Palette)
"""
    assert python(code) == "[]\n0\n0 True\n"


def test_no_name_is_colorcets():
    theirs = python("import colorcet, matplotlib; print(*matplotlib.colormaps)").split()
    assert "cet_fire" in theirs
    assert not set(theirs) & set(tables.registered())


def test_entry_point():
    (point,) = entry_points(group="matplotlib.colormaps", name="cetmaps")
    assert point.load() is cetmaps.register


def test_names_work_in_rcparams_pandas_and_seaborn():
    import pandas as pd
    import seaborn as sns

    with plt.rc_context({"image.cmap": "cet_L4"}):
        assert plt.imshow([[0, 1]]).cmap == cetmaps.cm.linear_kry
    ax = pd.DataFrame({"x": [1, 2]}).plot.scatter("x", "x", c="x", colormap="cet_D1")
    assert ax.collections[0].cmap.name == "cet_D1"
    assert sns.color_palette("cet_L4", as_cmap=True) == cetmaps.cm.linear_kry


def test_names_work_in_bokeh():
    from bokeh.plotting import figure
    from bokeh.transform import linear_cmap

    cetmaps.register()
    ours = cetmaps.palette("cet_L4")
    assert (
        tuple(
            figure()
            .image(image="z", x=0, y=0, dw=1, dh=1, palette="cet_L4")
            .glyph.color_mapper.palette
        )
        == ours
    )
    assert tuple(linear_cmap("z", "cet_L4", 0, 1).transform.palette) == ours


def test_holoviews_lists_each_name_once_in_its_category():
    from holoviews.plotting.util import list_cmaps

    records = list_cmaps(records=True, source=None, name="cet_")
    found = {r.name: (r.category, r.bg) for r in records if r.name in tables.registered()}
    assert len(found) == sum(r.name in found for r in records) == len(tables.registered())
    assert found["cet_L4"] == ("Uniform Sequential", "dark")
    assert found["cet_D1"] == ("Uniform Diverging", "light")
    assert found["cet_C2s_r"] == ("Uniform Cyclic", "any")
    assert found["cet_R2"] == ("Uniform Rainbow", "any")


def test_a_changed_host_gives_a_warning_and_no_error(monkeypatch):
    monkeypatch.setitem(sys.modules, "bokeh.palettes", SimpleNamespace(__name__="bokeh.palettes"))
    with pytest.warns(UserWarning, match="could not add its names to bokeh.palettes"):
        registration.register()


def test_hook_runs_after_the_module_and_leaves_its_loader(tmp_path, monkeypatch):
    (tmp_path / "watched.py").write_text("answer = 42")
    monkeypatch.syspath_prepend(tmp_path)
    seen = []
    import_hooks.when_imported("watched", lambda module: seen.append(module.answer))
    import_hooks.when_imported("not_installed", seen.append)
    import watched

    assert seen == [42]
    assert type(watched.__loader__).__name__ == "SourceFileLoader"
    with pytest.raises(ModuleNotFoundError):
        import not_installed  # noqa: F401
