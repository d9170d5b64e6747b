"""Our files in the programs that they are for, and those programs' files in ours."""

import json
import os
from collections import defaultdict
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import Normalize
from programs import gdal_colors, gmt_colors
from support import levels_apart, program, run, save_raster, table

from cetmaps import cm, cyclic_norm, diverging_norm, read_cmap, write_cmap
from cetmaps._formats import gdal

LOADERS = Path(__file__).with_name("loaders")
SYSTEM_PYTHON = "/usr/bin/python3"
RAMP = np.linspace(-29.9, 89.9, 997)
EXPORTS = [
    (cm.L3, {"vmin": -30, "vmax": 90}, Normalize(-30, 90)),
    (plt.get_cmap("tab10"), {"vmin": -30, "vmax": 90}, Normalize(-30, 90)),
    (
        cm.D13,
        {"vmin": -30, "vmax": 90, "hinge": 0},
        diverging_norm(vmin=-30, vmax=90, symmetric=False),
    ),
]


def blended(cmap, positions):
    """Return the colours of a continuous map between its entries, or those of classes."""
    if cmap.N < 32:
        return cmap(positions)[:, :3]
    places = np.linspace(0, 1, cmap.N)
    return np.transpose([np.interp(positions, places, channel) for channel in table(cmap).T[:3]])


@pytest.mark.parametrize(
    ("cmap", "options", "norm"), [*EXPORTS, (cm.C2, {"vmin": 0, "vmax": 50}, cyclic_norm(50))]
)
def test_gmt_colours_as_we_do(tmp_path, cmap, options, norm):
    write_cmap(cmap, tmp_path / "ours.cpt", **options)
    assert levels_apart(gmt_colors("ours.cpt", RAMP, tmp_path), blended(cmap, norm(RAMP))) <= 1


def test_gmt_stretches_about_our_hinge(tmp_path):
    write_cmap(cm.D13, tmp_path / "ours.cpt")
    (tmp_path / "wide.cpt").write_text(
        run(program("gmt"), "makecpt", "-Cours.cpt+h0", "-T-30/90", cwd=tmp_path)
    )
    assert (
        levels_apart(gmt_colors("wide.cpt", RAMP, tmp_path), blended(cm.D13, EXPORTS[2][2](RAMP)))
        <= 2
    )


@pytest.mark.parametrize(("cmap", "options", "norm"), EXPORTS)
def test_gdaldem_colours_as_we_do(tmp_path, cmap, options, norm):
    write_cmap(cmap, tmp_path / "ours.txt", **options)
    colors = gdal_colors("ours.txt", np.r_[RAMP, -99999], tmp_path)
    assert levels_apart(colors[:-1], cmap(norm(RAMP))) <= 2
    assert colors[-1, 3] == 0


def test_gdals_colour_names(tmp_path):
    (tmp_path / "names.txt").write_text(
        "\n".join(f"{-i} {name}" for i, name in enumerate(gdal._NAMES))
    )
    theirs = gdal_colors("names.txt", np.linspace(1 - len(gdal._NAMES), 0, 256), tmp_path)
    assert levels_apart(theirs, table(read_cmap(tmp_path / "names.txt"))) <= 2


@pytest.mark.filterwarnings("ignore:.*read_scale keeps them")
def test_every_continuous_table_of_gmt_reads_as_gmt_renders_it(tmp_path):
    folder = Path(run(program("gmt"), "--show-sharedir").strip()) / "cpt"
    # GMT takes long to start, so tables of one colour model are laid end to end and drawn at once.
    joined = defaultdict(lambda: ([], [], {}))
    for path in sorted(folder.rglob("*.cpt")):
        cmap = read_cmap(path)
        name = path.relative_to(folder).with_suffix("")
        natural = run("gmt", "makecpt", f"-C{name}", "-Do", cwd=tmp_path).splitlines()
        slices = [row.split()[:4] for row in natural if row[0] not in "#BFN"]
        if len(slices[0]) < 4:  # categorical
            continue
        rows, values, cmaps = joined["".join(row for row in natural if "COLOR_MODEL" in row)]
        ends = float(slices[0][0]), float(slices[-1][2])
        for start, first, stop, second in slices:
            start, stop = len(cmaps) + np.interp([float(start), float(stop)], ends, [0, 1])
            rows.append(f"{start} {first} {stop} {second}")
        # A table is compared mid-entry. Other maps are compared at their entries, from just
        # inside, since a hard step may lie exactly there.
        places = np.linspace(0, 1, cmap.N)
        if hasattr(cmap, "colors") and len(slices) == cmap.N:
            places = (np.arange(cmap.N) + 0.5) / cmap.N
        values.append(len(cmaps) + np.clip(places[:, None] + [-2e-5, 2e-5], 2e-5, 1 - 2e-5))
        cmaps[str(name)] = cmap
    worst = {}
    for model, (rows, values, cmaps) in joined.items():
        (tmp_path / "all.cpt").write_text("\n".join([model, *rows, ""]).lstrip())
        drawn = gmt_colors("all.cpt", np.vstack(values).ravel(), tmp_path).reshape(-1, 2, 3)
        parts = np.split(drawn, np.cumsum([len(part) for part in values])[:-1])
        for (name, cmap), theirs in zip(cmaps.items(), parts, strict=True):
            worst[name] = np.abs(theirs - 255 * table(cmap)[:, None, :3]).max(2).min(1).max()
    assert len(worst) > 40
    assert {name: levels for name, levels in worst.items() if levels > 2} == {}


def loaded(*command, **options):
    environment = {
        "PATH": "/usr/bin:/bin",
        "HOME": str(options["cwd"]),
        "QT_QPA_PLATFORM": "offscreen",
    }
    output = run(*command, env=environment, **options)
    return json.loads(output[output.index("RESULT") + 6 :].splitlines()[0])


def system_module(name):
    if not Path("/usr/lib/python3/dist-packages", name).exists():
        pytest.skip(f"Debian's python3-{name} is not installed")


@pytest.mark.desktop
def test_qgis(tmp_path):
    system_module("qgis")
    write_cmap(cm.L8, tmp_path / "ours.xml")
    library = "/usr/share/qgis/resources/symbology-style.xml"
    ramps = loaded(SYSTEM_PYTHON, LOADERS / "in_qgis.py", "ours.xml", library, cwd=tmp_path)
    assert levels_apart(ramps.pop("cet_linear_bmy"), table(cm.L8)) <= 1
    assert len(ramps) > 20
    for name, colors in ramps.items():
        assert levels_apart(colors, table(read_cmap(library, name=name))) <= 1, name


@pytest.mark.desktop
@pytest.mark.parametrize("levels", [None, [-5, -1, 0, 3, 20]])
def test_qgis_paints_a_layer_at_our_values(levels, tmp_path):
    system_module("qgis")
    values = np.random.default_rng(0).uniform(-5, 20, (1, 200))
    norm = diverging_norm(0, symmetric=False, levels=levels).fit(values)
    write_cmap(cm.D1, tmp_path / "ours.qml", norm=norm)
    save_raster(tmp_path / "z.tif", values)
    colors = loaded(SYSTEM_PYTHON, LOADERS / "in_qgis_layer.py", "z.tif", "ours.qml", cwd=tmp_path)
    assert levels_apart(colors, cm.D1(norm(values[0]))[:, :3]) <= 2


@pytest.mark.desktop
def test_paraview(tmp_path):
    system_module("paraview")
    write_cmap(cm.L8, tmp_path / "ours.json", vmin=-5, vmax=20)
    theirs = [
        "Cool to Warm",
        "Cool to Warm (Extended)",
        "Black-Body Radiation",
        "Blue to Red Rainbow",
        "Rainbow Desaturated",
        "Warm to Cool",
    ]
    maps = loaded(
        SYSTEM_PYTHON,
        LOADERS / "in_paraview.py",
        "ours.json",
        "cet_linear_bmy",
        *theirs,
        cwd=tmp_path,
    )
    assert levels_apart(maps["cet_linear_bmy"]["colors"], table(cm.L8)[:, :3]) <= 1
    for name in theirs:
        (tmp_path / "theirs.json").write_text(maps[name]["preset"])
        assert (
            levels_apart(maps[name]["colors"], table(read_cmap(tmp_path / "theirs.json"))[:, :3])
            <= 2
        ), name


@pytest.mark.desktop
def test_imagej(tmp_path):
    if not os.path.exists(jar := "/usr/share/java/ij.jar"):
        pytest.skip("Debian's imagej is not installed")
    write_cmap(cm.L8, tmp_path / "ours.lut")
    colors = loaded(
        program("java"),
        "-Djava.awt.headless=true",
        "-cp",
        jar,
        LOADERS / "InImageJ.java",
        tmp_path / "ours.lut",
        cwd=tmp_path,
    )
    assert levels_apart(colors, table(cm.L8)[:, :3]) <= 0.501


@pytest.mark.desktop
def test_grass(tmp_path):
    write_cmap(cm.L8, tmp_path / "ours.txt", vmin=0, vmax=256)
    script = (
        "r.mapcalc 'a = 1.0' && r.colors a rules=ours.txt && "
        "seq 0.5 255.5 | r.what.color -i a format=%d,%d,%d"
    )
    output = run(
        program("grass"),
        "--tmp-location",
        "XY",
        "--exec",
        "sh",
        "-c",
        script,
        cwd=tmp_path,
        env=os.environ | {"HOME": str(tmp_path)},
    )
    colors = [[int(c) for c in line.split()[1].split(",")] for line in output.splitlines()]
    assert levels_apart(colors, table(cm.L8)[:, :3]) <= 0.501
