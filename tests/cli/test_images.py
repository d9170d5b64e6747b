import os
import signal
import sys
from pathlib import Path

import numpy as np
import pytest
import rasterio
import xarray as xr
from matplotlib.colors import Normalize
from numpy.testing import assert_array_equal
from PIL import Image
from rasterio import Affine
from support import jacksboro, levels_apart, program, python, run, save_raster

from cetmaps import cyclic_norm, diverging_norm, shade_relief, ternary
from cetmaps._pipeline import blocks, tiles

DEM = np.ma.masked_where(jacksboro() % 97 == 0, jacksboro())
UTM = Affine(75, 0, 5e5, 0, -93, 4e6)
CELLS = {"dx": 75, "dy": 93, "vert_exag": "auto", "bytes": True}
COHERENCE = (DEM.data / 1100).astype(np.float32)
PHOTO = np.stack([DEM.data % 256, DEM.data // 5, DEM.data % 99]).astype(np.uint8)


def save(name, values, transform=UTM, crs="EPSG:32616", nodata=None, scale=1):
    def declare(file):
        file.scales = [scale] * file.count

    filled = np.ma.filled(values, nodata or 0)
    save_raster(name, filled, declare, transform=transform, crs=crs, nodata=nodata)


def picture(name):
    with Image.open(name) as image:
        return np.asarray(image)


@pytest.fixture(autouse=True)
def _files(cli, monkeypatch):
    monkeypatch.setattr(blocks, "_BLOCK", 1)  # several strips, so that a seam would show
    save("dem.tif", DEM, nodata=-32768)
    save("coherence.tif", COHERENCE)
    save("photo.tif", PHOTO)
    np.save("dem.npy", DEM.filled(-1))


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        (
            "--vert-exag 2 --azimuth 10 --altitude 30 --ambient 0.2",
            {"vert_exag": 2, "azimuth": 10, "altitude": 30, "ambient": 0.2},
        ),
        (
            "--dx 10 --vert-exag auto --cmap gray --vmin 0",
            {"dx": 10, "dy": 10, "cmap": "gray", "norm": Normalize(0)},
        ),
        (
            "--center 400 --two-slopes --robust",
            {"cmap": "cet_D9", "norm": diverging_norm(400, symmetric=False, robust=True)},
        ),
        (
            "--drape coherence.tif --period 0.1 --shift 0.25 "
            "--coherence coherence.tif --amplitude dem.tif --toward white",
            {
                "cmap": "cet_C2",
                "norm": cyclic_norm(0.1, shift=0.25),
                "drape": COHERENCE,
                "coherence": COHERENCE,
                "amplitude": DEM,
                "toward": "white",
            },
        ),
        ("--drape photo.tif --compress none", {"drape": PHOTO.transpose(1, 2, 0)}),
    ],
)
def test_relief_is_the_librarys_and_keeps_the_georeference(cli, flags, options):
    assert cli(f"relief dem.tif -o out.tif {flags}") == ("", "")
    with rasterio.open("out.tif") as out:
        assert (out.transform, out.crs, out.block_shapes[0]) == (UTM, "EPSG:32616", (256, 256))
        assert_array_equal(out.dataset_mask() == 0, DEM.mask)
        assert_array_equal(out.read().transpose(1, 2, 0), shade_relief(DEM, **CELLS | options))


def test_npy_and_png(cli):
    cli("relief dem.npy -o out.png --nodata -1 --origin lower")
    assert_array_equal(picture("out.png"), shade_relief(DEM, origin="lower", bytes=True)[::-1])
    cli("relief dem.npy -o out.tif --nodata -1")
    assert_array_equal(picture("out.tif"), shade_relief(DEM, bytes=True))


def test_south_up_mirrored_and_scaled_rasters(cli):
    transform = Affine(-75, 0, 5e5 + 75 * DEM.shape[1], 0, 93, 4e6 - 93 * DEM.shape[0])
    save("odd.tif", 4 * DEM[::-1, ::-1], transform, nodata=-32768, scale=0.25)
    cli("relief odd.tif --coherence coherence.tif --vert-exag 1 -o out.tif")
    assert_array_equal(
        picture("out.tif"),
        shade_relief(DEM.astype(float), coherence=COHERENCE, **CELLS | {"vert_exag": 1}),
    )
    with rasterio.open("out.tif") as out:
        assert out.transform == UTM


def test_degrees_are_not_taken_for_metres(cli):
    save("geo.tif", DEM.data, Affine(2**-10, 0, 0, 0, -(2**-10), 60), "EPSG:4326")
    cli("relief geo.tif --vert-exag 1 -o out.png")
    rows, columns = ((np.arange(n) + 0.5) / 1024 for n in DEM.shape)
    grid = xr.DataArray(DEM.data, {"lat": 60 - rows, "lon": columns})
    assert_array_equal(picture("out.png"), shade_relief(grid, vert_exag=1, bytes=True))


def test_ternary(cli):
    np.save("photo.npy", PHOTO)
    for name in "photo.tif", "photo.npy":
        cli(f"ternary {name} --bands 3 1 2 --clip 2 -o out.png")
        assert_array_equal(picture("out.png"), ternary(*PHOTO[[2, 0, 1]], clip=2, bytes=True))
    cli("ternary dem.tif coherence.tif photo.tif --primaries -o out.png")
    assert_array_equal(
        picture("out.png"), ternary(DEM, COHERENCE, PHOTO[0], basis=np.eye(3), bytes=True)
    )


def test_progress_on_a_terminal(cli, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert [bar[-4:] for bar in cli("relief dem.tif -o out.png").err.rstrip().split("\r")] == [
        "  0%",
        " 74%",
        "100%",
    ]


def test_progress_can_be_turned_off(cli, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert cli("relief dem.tif -o out.png --quiet").err == ""
    monkeypatch.setenv("CETMAPS_PROGRESS", "0")
    assert cli("relief dem.tif -o out.png").err == ""


def test_hillshade_is_one_grey_band_like_gdaldems(cli):
    cli("hillshade dem.tif -o out.tif --vert-exag 1")
    run(program("gdaldem"), "hillshade", "-q", "dem.tif", "gdal.tif")
    with rasterio.open("out.tif") as ours, rasterio.open("gdal.tif") as theirs:
        assert (ours.count, ours.nodata, ours.transform) == (1, theirs.nodata, theirs.transform)
        shade, expected = ours.read(1), theirs.read(1)
    assert_array_equal(shade == 0, DEM.mask)
    assert levels_apart(shade[expected > 0], expected[expected > 0]) <= 1
    cli("hillshade dem.tif -o out.png --vert-exag 1")
    assert_array_equal(picture("out.png"), np.dstack([shade] * 3 + [255 * (shade > 0)]))


@pytest.mark.parametrize("output", ["out.png", "out.tif"])
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_old_file_and_no_other(cli, monkeypatch, output, how):
    def render(kernel, layers, window, render=tiles.render):
        if window[0].start:
            signal.raise_signal(how)
        return render(kernel, layers, window)

    Path(output).write_text("old")
    before = set(os.listdir())
    monkeypatch.setattr(tiles, "render", render)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    cli(f"relief dem.tif -o {output}", status=130)
    signal.signal(signal.SIGINT, previous)
    assert (set(os.listdir()), Path(output).read_text()) == (before, "old")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("relief dem.tif -o dem.tif", "will not be overwritten"),
        ("relief dem.tif --drape photo.tif -o link.tif", "will not be overwritten"),
        ("relief absent.tif -o out.png", "there is no file absent.tif"),
        ("relief text.tif -o out.png", "text.tif"),
        ("relief text.npy -o out.png", "text.npy is not a .npy file"),
        ("relief cut.tif -o out.png", "cut.tif"),
        ("relief dem.tif -o out.jpg", "must end in .png"),
        ("relief dem.tif --band 2 -o out.png", "has no band 2"),
        ("relief dem.tif --coherence photo.tif -o out.png", "has 3 bands"),
        ("relief dem.tif --coherence dem.tif -o out.tif", "coherence must lie in 0..1"),
        ("relief dem.tif --drape shifted.tif -o out.png", "does not overlap"),
        ("relief dem.tif --origin lower -o out.png", "origin is for .npy"),
        ("relief dem.tif --period day -o out.png", "invalid period value"),
        ("relief dem.tif --period phase --center 0 -o out.png", "cannot go with"),
        ("relief dem.tif --two-slopes -o out.png", "need --center"),
        ("relief dem.tif --shift 0.5 -o out.png", "needs --period"),
        ("ternary dem.tif dem.tif -o out.png", "one file or three"),
    ],
)
def test_mistakes(cli, line, message):
    save("shifted.tif", DEM.data, Affine(75, 0, 6e5, 0, -93, 4e6))
    Path("cut.tif").write_bytes(Path("dem.tif").read_bytes()[:90000])
    Path("link.tif").symlink_to("photo.tif")
    for name in "text.tif", "text.npy":
        Path(name).write_text("this is not a raster")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in cli(line, status=2).err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_without_rasterio(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert "'rasterio' extra" in cli("relief dem.tif -o out.png", status=2).err
    cli("relief dem.npy -o out.png")
    assert picture("out.png").shape == (*DEM.shape, 4)


def test_a_command_loads_only_what_its_job_needs(cli, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    code = """
import sys
from cetmaps._cli.main import main
slow = {"scipy.ndimage", "scipy.linalg", "xarray", "pandas", "cartopy", "cetmaps._recover"}
sys.argv[1:] = "relief dem.tif -o out.tif".split()
assert main() == 0
assert not {*slow, "matplotlib.text"} & set(sys.modules)
sys.argv[1:] = "plot dem.tif -o out.png --dpi 30".split()
assert main() == 0
assert not slow & set(sys.modules), slow & set(sys.modules)
print(*(name for name in sys.modules if name.startswith("matplotlib.backends.backend_")))
"""
    assert python(code).splitlines()[-1] == "matplotlib.backends.backend_agg"
