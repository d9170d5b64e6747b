import json
import os
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st
from matplotlib.colors import ListedColormap
from support import levels_apart, table

from cetmaps import cm, read_cmap, write_cmap
from cetmaps._formats.files import FORMATS

reusing_the_folder = settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=15
)


def path_for(format, folder):
    return folder / f"map{FORMATS[format].extensions[0]}"


@pytest.mark.parametrize("format", FORMATS)
@reusing_the_folder
@given(
    st.sampled_from([1, 2, 3, 7, 64, 255, 256, 257, 1000]),
    st.integers(0, 999),
    st.booleans(),
    st.integers(1, 2),
)
def test_any_table_comes_back(format, tmp_path, n, seed, alpha, run):
    n = 256 if format == "imagej" else n
    colors = np.random.default_rng(seed).random((n, 4)).repeat(run, axis=0)[:n]
    if not (alpha and FORMATS[format].has_alpha):
        colors[:, 3] = 1
    write_cmap(colors, path := path_for(format, tmp_path), format)
    for cmap in read_cmap(path), read_cmap(path, format):
        assert n == cmap.N
        assert levels_apart(table(cmap), colors) <= 0.501


@pytest.mark.parametrize("format", FORMATS)
@reusing_the_folder
@given(
    st.text()
    | st.sampled_from(['"/><evil a="', "a\n0 red 1 red", "RANGE = 1/2", 'x" LUT = {', "]]>&e;\x00"])
)
def test_names_stay_text(format, tmp_path, name):
    write_cmap(ListedColormap(table(cm.L4), name), path := path_for(format, tmp_path), format)
    cmap = read_cmap(path)
    assert levels_apart(table(cmap), table(cm.L4)) <= 0.501
    if format == "paraview":
        assert json.loads(path.read_text())[0]["Name"] == name
    if format == "qgis" and name.isprintable():
        assert ElementTree.parse(path).find(".//colorramp").get("name") == name


def test_imagej_gets_256_colours(tmp_path):
    write_cmap(["red", "blue"], tmp_path / "a.lut")
    assert (tmp_path / "a.lut").read_bytes() == b"\xff" * 128 + bytes(512) + b"\xff" * 128


@pytest.mark.parametrize(
    ("name", "options", "marks", "ends"),
    [
        ("cet_L4", {}, [], (0, 1)),
        ("cet_D1", {}, ["# SOFT_HINGE"], (-1, 1)),
        ("cet_D1", {"vmin": 0, "vmax": 30}, [], (0, 30)),
        ("cet_D13", {"vmin": -8, "vmax": 2, "hinge": 0}, ["# HARD_HINGE"], (-8, 2)),
        ("cet_C2", {"vmin": 0, "vmax": 360}, ["# CYCLIC"], (0, 360)),
        ("cet_C2", {"cyclic": False}, [], (0, 1)),
    ],
)
def test_gmt_marks_and_range(tmp_path, name, options, marks, ends):
    write_cmap(name, tmp_path / "a.cpt", **options)
    lines = (tmp_path / "a.cpt").read_text().splitlines()
    assert [line for line in lines[2:] if line.startswith("#")] == marks
    assert (float(lines[2 + len(marks)].split()[0]), float(lines[-4].split()[2])) == ends


def test_extremes_survive(tmp_path):
    cmap = mpl.colormaps["viridis"].with_extremes(under="red", over="blue", bad="lime")
    for name in "a.cpt", "a.txt", "a.json":
        write_cmap(cmap, tmp_path / name)
        assert read_cmap(tmp_path / name).get_bad().tolist() == [0, 1, 0, 1]
    assert read_cmap(tmp_path / "a.cpt")([-1.0, 2.0]).tolist() == [[1, 0, 0, 1], [0, 0, 1, 1]]


def test_lost_alpha_is_told(tmp_path):
    with pytest.warns(UserWarning, match="holds no alpha"):
        write_cmap([(1, 0, 0, 0.5), (0, 0, 1, 1)], tmp_path / "a.tbl")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError("disk full")

    (path := tmp_path / "a.csv").write_text("old")
    monkeypatch.setattr(os, "replace", full_disk)
    with pytest.raises(OSError, match="disk full"):
        write_cmap("jet", path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.csv", "old")]


def test_links_and_permissions_are_kept(tmp_path):
    (tmp_path / "real.csv").touch(0o600)
    (tmp_path / "link.csv").symlink_to("real.csv")
    write_cmap(["red"], tmp_path / "link.csv", "hex")
    assert (tmp_path / "real.csv").read_text() == "#ff0000\n"
    assert (tmp_path / "real.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.png", {}, "names no format"),
        ("a.csv", {"format": "excel"}, "format must be one of"),
        ("a.csv", {"vmin": 0, "vmax": 1}, "holds no data values"),
        ("a.cpt", {"vmin": 0}, "both vmin and vmax"),
        ("a.cpt", {"vmin": 1, "vmax": 0}, "must rise"),
        ("a.cpt", {"cmap": np.zeros((70000, 3))}, "65,536 at most"),
        ("no/a.cpt", {}, "there is no folder"),
        (".", {"format": "gmt"}, "not a file"),
    ],
)
def test_bad_arguments(tmp_path, name, options, message):
    with pytest.raises((ValueError, OSError), match=message):
        write_cmap(**{"cmap": "jet", "path": tmp_path / name} | options)
    assert not list(tmp_path.iterdir())
