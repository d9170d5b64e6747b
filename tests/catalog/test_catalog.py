import colorcet
import matplotlib as mpl
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import lab_of, table, worst_step

from cetmaps import cm, design, get_cmap, info, list_cmaps, palette
from cetmaps._catalog import tables
from cetmaps._catalog.designs import designs
from cetmaps.color import ciede2000, lab_to_lch, srgb_to_lab

PUBLISHED = [d for d in designs().values() if d.published]


def test_stored_tables_are_the_engines(tmp_path, monkeypatch):
    stored = np.load(tables.PATH)
    monkeypatch.setattr(tables, "PATH", tmp_path / "tables.npy")
    tables.rebuild()
    computed = np.load(tables.PATH)
    for field in "name", "label", "attributes":
        assert_array_equal(stored[field], computed[field], "run make tables")
    assert_allclose(stored["rgb"], computed["rgb"], rtol=0, atol=1e-6, err_msg="run make tables")


def test_counts():
    assert (len(list_cmaps()), len(PUBLISHED), len(tables.registered())) == (77, 67, 350)
    assert len({info(name).description for name in list_cmaps()}) == 77


@pytest.mark.parametrize("entry", PUBLISHED, ids=lambda entry: entry.label)
def test_close_to_the_published_table(entry):
    apart = ciede2000(lab_of(f"cet_{entry.name}"), srgb_to_lab(getattr(colorcet, entry.published)))
    assert apart.mean() <= (0.15 if "linear" in entry.attributes else 1.2)
    assert apart.max() <= 4


@pytest.mark.parametrize("name", list_cmaps("linear"))
def test_linear_maps_do_not_bend(name):
    assert worst_step(np.diff(lab_of(name)[:, 0])) < 0.01


def test_the_quarter_turn_is_the_published_one():
    published = srgb_to_lab(colorcet.cyclic_mygbm_30_95_c78_s25)
    assert ciede2000(lab_of("cet_C2s"), published).max() < 1.2


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        *[
            (s, "cet_linear_kry")
            for s in ["linear_kry", "L4", "l4", "CET-L04", "CET_L4", "cet_CET_L4"]
        ],
        ("linear_kry_0-97_c73_n256", "cet_linear_kry"),
        ("linear_kry_5_98_c75_r", "cet_linear_kry_r"),
        ("FIRE_r", "cet_linear_kryw_r"),
        ("linear_gray", "cet_linear_grey"),
        ("rainbow", "cet_rainbow_bgyr"),
        ("CET-D01A", "cet_diverging_bwr_20_95"),
        *[
            (s, "cet_cyclic_mygbm_s25")
            for s in ["colorwheel", "C2s", "CET-C02s", "cyclic_mygbm_30-95_c78_n256_s25"]
        ],
        ("cet_C2s_r", "cet_cyclic_mygbm_s25_r"),
    ],
)
def test_spellings(spelling, name):
    assert get_cmap(spelling).name == name
    assert get_cmap(spelling) == mpl.colormaps[name]


def test_every_registered_name_and_colorcets_continuous_names_resolve():
    for name in tables.registered():
        assert get_cmap(name) == mpl.colormaps[name]
    for name in colorcet.cm:
        if name.startswith(("CET_", "linear_", "diverging_", "cyclic_", "rainbow", "isoluminant_")):
            assert ciede2000(lab_of(get_cmap(name)), lab_of(colorcet.cm[name])).mean() < 8, name


def test_unknown_names_get_the_nearest():
    with pytest.raises(ValueError, match="nearest names are cet_linear_kry,"):
        get_cmap("linear_kri")
    with pytest.raises(ValueError, match="nearest names are viridis"):
        palette("viridiss")
    with pytest.raises(ValueError, match="list_cmaps"):
        get_cmap("%%%")
    with pytest.raises(TypeError, match="must be a string"):
        get_cmap(4)


def test_other_lengths_come_from_the_path():
    assert worst_step(np.diff(lab_of(get_cmap("L3", 4096))[:, 0])) < 0.01
    assert_allclose(table(get_cmap("D1_r", 18)), table("cet_D1_r")[::15], atol=2e-4)
    assert_allclose(table(get_cmap("C2s", 2)), table("cet_C2s")[::128], atol=2e-4)


def test_shift_and_chroma():
    assert get_cmap("C2", shift=0.25) == get_cmap("C2s")
    full, half = (lab_to_lch(lab_of(get_cmap("L10", chroma=c))) for c in (1, 0.5))
    assert_allclose(half[:, :2], full[:, :2] * [1, 0.5], atol=1e-3)
    with pytest.raises(ValueError, match="not cyclic"):
        get_cmap("L4", shift=0.25)
    with pytest.raises(ValueError, match="chroma must be at least 0"):
        get_cmap("L4", chroma=-1)


def test_changing_a_map_does_not_change_the_catalogue():
    get_cmap("L1").colors[:] = 0
    assert palette(get_cmap("L1"))[-1] == "#ffffff"


def test_list_and_info():
    assert "cet_diverging_linear_bjy" in list_cmaps("linear", "diverging")
    assert list_cmaps("cyclic", "linear") == []
    with pytest.raises(ValueError, match="attribute must be one of"):
        list_cmaps("sequential")
    entry = info("L10_r")
    assert (entry.name, entry.label, entry.lightness_range) == ("cet_linear_gow", "L10", (60, 85))
    assert entry.mean_chroma == pytest.approx(27, abs=1)
    assert_allclose(table(design(**entry.design)), table(entry.name), atol=1e-6)


def test_palette():
    assert palette([[0.999, 0.5, 0.003]]) == ("#ff8001",)
    assert palette("rainbow") != palette("cet_rainbow_bgyr")
    assert palette("CET-L03") == palette("cet_L3")
    assert palette("viridis", 2) == ("#440154", "#fde725")
    assert palette("cet_C2", 4) == palette("cet_C2")[::64]
    assert palette(get_cmap("L1", chroma=0.5).reversed("cet_L1"), 2) == ("#ffffff", "#000000")


@pytest.mark.parametrize("bad", [None, 3, [], [[0, 0, 255]], ["nocolour"], [[np.nan, 0, 0]]])
def test_what_is_no_map(bad):
    with pytest.raises((TypeError, ValueError), match="cmap must be a Colormap, a name"):
        palette(bad)


def test_attribute_access():
    assert cm.linear_kry == get_cmap("L4")
    assert {"linear_kry", "C2s_r"} <= set(dir(cm))
    assert not hasattr(cm, "nothing")


def test_a_map_of_matplotlib_is_not_called_unknown():
    with pytest.raises(ValueError, match=r"not in the catalogue.*matplotlib.colormaps\['viridis'"):
        get_cmap("viridis")
