"""No failure loses the old output or leaves a stray file."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import jacksboro, program, run, save_raster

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
def test_a_full_disk(output, share):
    assert main(["relief", "dem.tif", "-o", output]) == 0
    before, limit = folder(), int(os.path.getsize(output) * share)
    done = subprocess.run(
        [sys.executable, "-m", "cetmaps", "relief", "dem.tif", "-o", output],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        capture_output=True,
    )
    assert (done.returncode, folder() == before) == (2, True)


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


def test_old_side_cars_go():
    main(["relief", "dem.tif", "-o", "out.tif"])
    for name in "out.tif.ovr", "out.tif.aux.xml", "out.tfw", "out.txt":
        Path(name).write_text("old")
    main(["relief", "dem.tif", "-o", "out.tif"])
    assert sorted(folder()) == ["dem.tif", "out.tif", "out.txt"]


def test_every_file_of_a_mosaic_is_protected():
    run(program("gdalbuildvrt"), "inner.vrt", "dem.tif")
    run("gdalbuildvrt", "outer.vrt", "inner.vrt")
    before = folder()
    assert (main(["relief", "outer.vrt", "-o", "dem.tif"]), folder() == before) == (2, True)
