"""No failure loses the old output or leaves a stray file."""

import os
import signal
import zipfile
from pathlib import Path

import pytest
import rasterio
from support import files_up_to, jacksboro, program, run, save_raster

from cetmaps._cli.main import main
from cetmaps._pipeline import blocks, tiles
from cetmaps._raster import writing

OUTPUTS = pytest.mark.parametrize("output", ["out.tif", "out.png"])


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.fixture(autouse=True)
def _dem(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_raster("dem.tif", jacksboro())


@OUTPUTS
@pytest.mark.parametrize("share", [0, 0.4, 0.999])
def test_a_full_disk(output, share, capsys):
    assert main(["relief", "dem.tif", "-o", output]) == 0
    before, limit = folder(), int(os.path.getsize(output) * share)
    with files_up_to(limit):
        status = main(["relief", "dem.tif", "-o", output])
    assert (status, folder() == before) == (2, True)
    assert output in capsys.readouterr().err


@OUTPUTS
@pytest.mark.parametrize("failure", ["SIGHUP", "SIGTERM", "SIGINT", "disk"])
@pytest.mark.parametrize(
    "step",
    [(blocks.Blocks, "statistics"), (tiles, "render"), (writing.zlib, "crc32"), (os, "fsync")],
    ids=lambda s: s[1],
)
def test_a_failure_at_each_step(monkeypatch, output, failure, step):
    def fail(*_, **__):
        if failure == "disk":
            raise OSError("No space left on device")
        signal.raise_signal(getattr(signal, failure))

    Path(output).write_text("old")
    Path(f"{output}.ovr").write_text("old overviews")
    before = folder()
    monkeypatch.setattr(*step, fail)
    stop = getattr(signal, failure, signal.SIGHUP)
    previous = signal.signal(stop, signal.default_int_handler)  # the tests may run under nohup
    try:
        status = main(["relief", "dem.tif", "-o", output])
    finally:
        signal.signal(stop, previous)
    assert (status, folder() == before) == (2 if failure == "disk" else 130, True)


@pytest.mark.parametrize(
    ("output", "stale", "kept"),
    [
        ("out.tif", "out.tif.ovr out.tif.AUX.XML out.tif.msk out.tfw out.tifw out.wld", "out.txt"),
        ("out.png", "out.png.aux.xml out.PGW", "out.tfw out.prj out.aux out.tab out2.pgw"),
        ("out.tiff", "out.tiff.ovr out.tiffw", "out.tif out.tfw out.wld out.tif.ovr out.tifw"),
        ("out.png", "out.pgw", "out.jpg out.wld out.jgw"),
    ],
)
def test_only_the_sidecars_of_the_old_picture_go(output, stale, kept):
    for name in output, *stale.split(), *kept.split():
        Path(name).write_text("old")
    assert main(["relief", "dem.tif", "-o", output]) == 0
    assert set(folder()) == {"dem.tif", output, *kept.split()}


def test_a_world_file_that_waits_for_a_new_picture_stays():
    Path("out.pgw").write_text("30\n0\n0\n-30\n500015\n3999985\n")
    assert main(["relief", "dem.tif", "-o", "out.png"]) == 0
    assert Path("out.pgw").exists()


def test_erdas_overviews_go_only_with_the_picture_that_they_name():
    with rasterio.Env(USE_RRD="YES"), rasterio.open(save_raster("a.tif", jacksboro()), "r+") as old:
        old.build_overviews([2])
    for output in "a.tiff", "a.png", "a.tiff", "a.tif":
        assert Path("a.aux").exists()
        assert main(["relief", "dem.tif", "-o", output]) == 0
    assert not Path("a.aux").exists()


def test_a_saved_figure_loses_its_stale_sidecars_too():
    Path("map.png.aux.xml").write_text("old statistics")
    assert main(["show", "gray", "-o", "map.png"]) == 0
    assert set(folder()) == {"dem.tif", "map.png"}


@OUTPUTS
def test_a_write_protected_picture_keeps_its_sidecars(output, capsys):
    for name in output, f"{output}.ovr":
        Path(name).write_text("old")
    Path(output).chmod(0o444)
    before = folder()
    assert (main(["relief", "dem.tif", "-o", output]), folder() == before) == (2, True)
    assert f"{output}: it is write-protected" in capsys.readouterr().err


def test_inputs_may_lie_in_an_archive():
    with zipfile.ZipFile("tiles.zip", "w") as archive:
        archive.write("dem.tif")
    inside = f"/vsizip/{Path('tiles.zip').resolve()}/dem.tif"
    for name, output in (inside, "a.png"), ("dem.tif", "b.png"):
        assert main(["relief", name, "--drape", name, "--nodata", "-3.4e+38", "-o", output]) == 0
    assert folder()["a.png"] == folder()["b.png"]


def test_every_file_of_a_mosaic_is_protected():
    run(program("gdalbuildvrt"), "inner.vrt", "dem.tif")
    run("gdalbuildvrt", "outer.vrt", "inner.vrt")
    before = folder()
    assert (main(["relief", "outer.vrt", "-o", "dem.tif"]), folder() == before) == (2, True)
