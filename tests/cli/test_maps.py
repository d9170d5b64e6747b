import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import lab_of, levels_apart, table, worst_step

from cetmaps import cm, read_cmap, read_scale


@pytest.mark.parametrize(
    "command", ["list", "show", "audit", "equalize", "design", "export", "demo"]
)
def test_the_example_in_each_help_runs(cli, command):
    example = shlex.split(cli(f"{command} --help").out.split("example:")[1])
    assert example[:2] == ["cetmaps", command]
    printed = cli(shlex.join(example[1:])).out
    assert printed or os.listdir()


def test_swatches_only_on_a_terminal_that_wants_them(cli, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    plain = cli("list").out
    assert len(plain.splitlines()) == 77
    assert "\x1b" not in plain
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "L1     \x1b[48;2;0;0;0m " in cli("list linear").out
    assert "\x1b[48;2;255;255;255m \x1b[0m" in cli("show gray").out
    monkeypatch.setenv("NO_COLOR", "1")
    assert cli("list").out == plain


def test_show(cli):
    assert "other names: L3, linear_kryw_0_100_c71, fire" in cli("show CET-L03").out


def test_audit_guards_a_ci(cli):
    cli("export jet -o vendor.lut --format ermapper")
    reports = json.loads(cli("audit viridis vendor.lut --json --plot sheet.png", status=1).out)
    assert [(report["name"], report["ok"]) for report in reports] == [
        ("viridis", True),
        ("jet", False),
    ]
    assert reports[1]["findings"][0]["code"] == "flat-spot"
    assert plt.imread("sheet-1.png").shape == plt.imread("sheet-2.png").shape


@pytest.mark.filterwarnings("default::UserWarning")
def test_equalize(cli):
    Path("vendor").write_text("0 black\n1 red\n9 white")
    cli("equalize vendor --input-format gdal -o even.csv -n 100")
    assert worst_step(np.diff(lab_of(read_cmap("even.csv"))[:, 0])) < 0.001
    assert cli("equalize jet -o jet.csv").err.startswith("cetmaps: warning: a stretch")


def test_export_all(cli):
    cli("export --all --format gmt -o maps/cet --range -5 5")
    assert len(os.listdir("maps/cet")) == 77
    assert levels_apart(table(read_cmap("maps/cet/cet_linear_kry.cpt")), table(cm.L4)) <= 0.501


def test_demo_prints_its_path(cli):
    assert plt.imread(cli("demo").out.strip()).shape[1] == 1800


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required: COMMAND"),
        ("list sequential", "must be one of"),
        ("show linear_kri", "nearest names are cet_linear_kry"),
        ("audit absent.cpt", "No such file"),
        ("export --all -o maps", "--all needs --format"),
        ("export jet", "required: -o"),
        ("equalize mine.csv -o ./mine.csv", "will not be overwritten"),
        ("audit mine.csv --plot mine.csv", "will not be overwritten"),
        ("demo -o demo.xyz", "not supported"),
    ],
)
def test_mistakes(cli, line, message):
    Path("mine.csv").write_text("0,0,0\n1,1,1")
    assert message in cli(line, status=2).err
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [
        ("mine.csv", "0,0,0\n1,1,1")
    ]


def test_a_closed_pipe_is_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-m", "cetmaps", "list"], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("low", ["-3.4e+38", "-1E3", "-.5e-2", "-7."])
def test_a_negative_number_in_any_form_is_a_value(cli, low):
    cli(f"export gray -o a.cpt --range {low} 1")
    assert read_scale("a.cpt")[1].vmin == float(low)
