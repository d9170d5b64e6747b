"""What every command promises of its outputs. A new command is tested by its example."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image
from support import files_up_to, jacksboro, save_raster

from cetmaps import write_cmap
from cetmaps._base.atomic import replacing
from cetmaps._base.flags import flag_or, using_flags, with_flags
from cetmaps._cli import main
from cetmaps._cli.arguments import Command

DEM = jacksboro()[:48, :64]
MOSAIC = """<VRTDataset rasterXSize="64" rasterYSize="48">{}</VRTDataset>"""
BAND = """<VRTRasterBand dataType="Byte" band="{0}"><SimpleSource>
<SourceFilename relativeToVRT="1">tile.png</SourceFilename><SourceBand>{0}</SourceBand>
</SimpleSource></VRTRasterBand>"""


def parsed(name):
    """Return the words of a command's example, the files among them, and those that it writes."""
    command = main.load_commands()[name]
    words = [name, *shlex.split(command.example)]
    options = main.make_parser(name).parse_args(words)
    outputs = [str(path) for dest in command.outputs if (path := getattr(options, dest, None))]
    inputs = [word for word in words if Path(word).suffix[1:].isalpha() and word not in outputs]
    return words, inputs, outputs


WRITERS = [name for name in main.load_commands() if parsed(name)[2]]
READERS = [name for name in WRITERS if parsed(name)[1]]


def make_input(path, bands=1):
    """Write a grid or a published figure, whichever the extension calls for."""
    if path.endswith((".png", ".pdf")):
        figure, ax = plt.subplots(figsize=(3, 2), dpi=80)
        figure.colorbar(ax.imshow(DEM, "jet"))
        figure.savefig(path)
    else:  # a file is read by what it is, whatever its name
        save_raster(path, np.stack([DEM] * bands))


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def example(name, **replacements):
    """Make the inputs of a command's example, and return its line with some words replaced."""
    words, inputs, _ = parsed(name)
    for path in inputs:
        make_input(path, 3 if name == "ternary" else 1)
    return shlex.join(replacements.get(word, word) for word in words)


def test_only_the_list_writes_nothing():
    assert set(main.load_commands()) - set(WRITERS) == {"list"}


@pytest.mark.parametrize("name", WRITERS)
def test_no_command_replaces_an_input_even_through_a_link(cli, name):
    words, inputs, (output, *_) = parsed(name)
    if not inputs:  # the first argument is a map or a colour, and could as well be a file
        write_cmap("hot", "mine.cpt")
    for path in inputs or ["mine.cpt"] * (not words[1].startswith("-")):
        line = example(name) if inputs else example(name, **{words[1]: path})
        Path(output).unlink(missing_ok=True)
        Path(output).symlink_to(path)
        before = contents()
        assert "is an input" in cli(line, status=2).err
        assert contents() == before


@pytest.mark.parametrize(
    "name", [n for n in READERS if not parsed(n)[1][0].endswith(("png", "pdf"))]
)
def test_no_command_replaces_a_file_that_an_input_reads(cli, name):
    _, inputs, (output, *_) = parsed(name)
    Image.fromarray(np.dstack([DEM // 5] * 3).astype(np.uint8)).save("tile.png")
    bands = range(1, 4 if name == "ternary" else 2)
    Path("mosaic.vrt").write_text(MOSAIC.format("".join(map(BAND.format, bands))))
    line = example(name, **dict.fromkeys(inputs, "mosaic.vrt"), **{output: "tile.png"})
    before = contents()
    assert "tile.png is an input, or part of one" in cli(line, status=2).err
    assert contents() == before


@pytest.fixture
def small_disk(capfd):
    """Return a function that runs a command line with no room for a file above 300 bytes."""

    def run(line):
        with files_up_to(300):
            status = main.main(shlex.split(line))
        return status, capfd.readouterr().err

    return run


OTHER_FORMATS = {
    "plot": ".png .svg .html",
    "relief": ".png",
    "recover": ".csv .tif",
    "recolor": ".tif .jpg .pdf",
    "equalize": ".lut .xml .json",
}


@pytest.mark.parametrize(
    ("name", "suffix"),
    [(name, suffix) for name in WRITERS for suffix in ["", *OTHER_FORMATS.get(name, "").split()]],
)
def test_a_full_disk_gives_one_line_and_keeps_the_old_file(
    small_disk, tmp_path, monkeypatch, name, suffix
):
    monkeypatch.chdir(tmp_path)
    usual = parsed(name)[2][0]
    output = Path(usual).with_suffix(suffix or Path(usual).suffix)
    line = example(name, **{usual: str(output)})
    output.write_text("old")
    before = contents()
    status, said = small_disk(line)
    assert (status, said.count("\n")) == (2, 1), said
    assert said.startswith(f"cetmaps: cannot write {output}: ")
    assert contents() == before


@pytest.mark.filterwarnings("default::UserWarning")
@pytest.mark.parametrize(
    ("line", "kept", "written"),
    [
        ("design navy gold --viewers normal -o fig.cpt", "fig.png", "fig.cpt"),
        ("audit gray cet_L1 --plot fig.png", "fig-1.png", "fig-2.png"),
    ],
)
def test_a_picture_that_the_user_did_not_name_is_kept(cli, line, kept, written):
    Path(kept).write_text("mine")
    printed = cli(line)
    assert f"{kept} exists and was not named" in printed.err
    assert kept not in printed.out
    assert set(contents()) == {kept, written}
    assert Path(kept).read_text() == "mine"


def test_a_new_command_is_guarded_without_a_word_of_its_own(cli, monkeypatch):
    def declare(parser):
        parser.add_argument("source")
        parser.add_argument("--extra")

    def run(options):
        with replacing(options.extra or "made-up.txt") as temporary:
            temporary.write_text("new")

    monkeypatch.setattr(main, "load_commands", lambda _: {"new": Command("do", "", declare, run)})
    cli("new a.txt")
    Path("a.txt").write_text("old")
    assert "was not named" in cli("new a.txt", status=2).err
    assert "is an input" in cli("new a.txt --extra a.txt", status=2).err
    assert Path("a.txt").read_text() == "old"


def test_a_folder_names_the_maps_that_are_exported_into_it(cli):
    Path("maps").mkdir()
    Path("maps/cet_linear_sea.csv").write_text("old")
    cli("export --all --format hex -o maps")
    assert Path("maps/cet_linear_sea.csv").read_text().startswith("#")


def test_an_output_may_be_called_as_a_map_or_a_format_is(cli):
    Path("hot").write_text("old")
    Path("hex").mkdir()
    cli("export hot --format hex -o hot")
    cli("export --all --format hex -o hex")
    assert "is an input" in cli("export ./hot --input-format hex --format hex -o hot", 2).err


@pytest.mark.filterwarnings("always::UserWarning")
def test_a_warning_is_given_once(cli):
    Path("dark.cpt").write_text("0 0/0/0 1 1/1/1")
    assert cli("audit dark.cpt dark.cpt").err.count("nearly black") == 1


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device is always full")
def test_a_full_disk_under_the_printed_report_gives_one_line():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "cetmaps", "show", "gray"]
        buffered = os.environ | {"PYTHONUNBUFFERED": ""}
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, env=buffered)
    assert (done.returncode, done.stderr) == (2, b"cetmaps: No space left on device\n")


def test_two_outputs_cannot_be_one_file(cli):
    assert "different files" in cli("design navy gold -o a.cpt --plot ./a.cpt", status=2).err


def test_a_program_may_write_what_it_has_read(cli):
    cli("export hot -o mine.cpt")
    cli("show mine.cpt")
    write_cmap("gray", "mine.cpt")
    assert "gray" in Path("mine.cpt").read_text()


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (
            'use kind="magnitude", with levels= for steps',
            "use --kind magnitude, with --levels for steps",
        ),
        ("pass relief=True or a DEM as relief=", "pass --relief or a DEM as --relief"),
        ("try relief=False.", "try --no-relief."),
        ("col_wrap=3 or vmin=-1.5e+20; figsize=", "--col-wrap 3 or --vmin -1.5e+20; --size"),
        ("pass format='csv'", "pass --input-format csv"),
        ("col_wrap needs a kind", "--col-wrap needs a kind"),
        ("pass transform=", None),
        ("use design(..., levels=3, kind='a')", None),
        ("use .isel(levels=0)", None),
        ("there is no file kind=height.tif", None),
        ("there is no file data/levels=3", None),
    ],
)
def test_keywords_become_the_flags_that_the_command_has(message, expected):
    with using_flags(
        "--kind --levels --relief --no-relief --col-wrap --vmin --size --input-format"
    ):
        assert with_flags(message) == (expected or message)
        assert flag_or("pass --kind height", "other") == "pass --kind height"
        assert flag_or("pass --nodata 0", "other") == "other"
    assert with_flags(message) == message
    assert flag_or("pass --kind height", "other") == "other"


def test_an_error_of_the_library_names_the_flag(cli):
    Path("table.csv").write_bytes(bytes(range(256)) * 3)
    assert "pass --input-format imagej" in cli("show table.csv", status=2).err
