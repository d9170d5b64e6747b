import json
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from PIL import Image
from support import jacksboro, levels_apart

from cetmaps import (
    audit,
    audit_image,
    diverging_norm,
    equalized_norm,
    read_cmap,
    read_scale,
    recover,
    shade_relief,
)

DEM = jacksboro()[:90, :120]


def drawn(cmap):
    plt.figure(figsize=(4, 3))
    plt.colorbar(plt.pcolormesh(DEM, cmap=cmap, vmin=300, vmax=900, rasterized=True))
    return plt.gcf()


def test_audit_guards_a_manuscript(cli):
    with PdfPages("paper.pdf") as pdf:
        for figure in drawn("viridis"), plt.figure(), drawn("jet"):
            pdf.savefig(figure)
    drawn("cividis").savefig("good.png")
    assert cli("audit good.png").out == "good.png: cividis, ok\n"
    good, paper, _ = json.loads(cli("audit good.png paper.pdf magma --json --plot m.png", 1).out)
    assert (good["ok"], paper["maps"], {f["page"] for f in paper["findings"]}) == (
        True,
        ["viridis", "jet"],
        {3},
    )
    assert len(list(Path().glob("m-*.png"))) == 4
    assert {finding.page for finding in audit_image("paper.pdf")} == {3}
    Path("bad.pdf").write_text("%PDF-1.4 and no more")
    printed = cli("audit bad.pdf good.png", 2)
    assert ("no PDF that can be read" in printed.err, "cividis, ok" in printed.out) == (True, True)
    assert "several pages" in cli("recover paper.pdf -o a.npy", 2).err


def test_pdfs_past_the_limits(cli):
    import pypdfium2

    for name, sizes in {"long.pdf": [(9, 9)] * 501, "huge.pdf": [(9000, 9000)]}.items():
        document = pypdfium2.PdfDocument.new()
        for size in sizes:
            document.new_page(*size)
        document.save(name)
        assert "the limit is" in cli(f"audit {name}", 2).err


@pytest.mark.parametrize(
    ("name", "read"),
    [("a.npy", np.load), ("a.csv", lambda p: np.loadtxt(p, delimiter=",")), ("a.tif", Image.open)],
)
def test_recover(cli, name, read):
    drawn("jet").savefig("in.png")
    cli(f"recover in.png -o {name} --vmin 300 --vmax 900 --error e.npy --plot p.png")
    found = recover("in.png", vmin=300, vmax=900)
    np.testing.assert_allclose(read(name), found.values.filled(), rtol=1e-6)
    np.testing.assert_array_equal(np.load("e.npy"), found.error.filled())


def test_recolor_and_mistakes(cli):
    drawn("jet").savefig("in.png")
    cli("recolor in.png -o out.png --cmap cet_linear_kry")
    assert recover("out.png").name == "cet_linear_kry"
    for line, cause in {
        "recolor in.png -o in.png": "will not be overwritten",
        "recolor in.png -o a.xyz": "no picture format",
        "recover in.png -o a.png": "must end in",
        "recover in.png -o a.npy --log": "--log needs",
        "recover in.png -o a.npy --error a.npy": "different files",
    }.items():
        assert cause in cli(line, 2).err


def test_the_audit_tells_a_clean_picture_from_one_that_it_cannot_judge(cli):
    unit = (DEM - DEM.min()) / np.ptp(DEM)
    plt.imsave(
        "unknown.png", np.dstack([unit, unit[::-1], unit[:, ::-1]]).repeat(3, 0).repeat(3, 1)
    )
    plt.plot(DEM[0])
    plt.savefig("line.png")
    drawn("jet").savefig("jet.png")
    records = json.loads(cli("audit unknown.png line.png jet.png --json", 1).out)
    verdicts = [(record["verdict"], record["ok"]) for record in records]
    assert verdicts == [("not judged", None), ("ok", True), ("fault", False)]
    assert "no colour map found, not judged" in cli("audit unknown.png").out


def test_recolor_keeps_resolution_and_transparency(cli):
    drawn("jet").savefig("in.png", dpi=120, transparent=True)
    assert "Recoloured jet as cet_rainbow" in cli("recolor in.png -o out.png").out
    with Image.open("in.png") as before, Image.open("out.png") as after:
        assert after.info["dpi"] == pytest.approx((120, 120), abs=0.1)
        np.testing.assert_array_equal(np.array(after)[..., 3], np.array(before)[..., 3])
    assert "partly transparent" in cli("recolor in.png -o out.jpg", 2).err


def test_recolor_names_a_map_for_all_viewers_in_place_of_a_rainbow(cli):
    drawn("jet").savefig("in.png")
    flag = cli("recolor in.png -o out.png").out.split("add ")[-1].strip()
    assert "colour blindness" not in cli(f"recolor in.png -o out.png {flag}").out
    assert recover("out.png").name == flag.removeprefix("--cmap ") == "cet_linear_universal_cool"


@pytest.mark.filterwarnings("default::UserWarning")
def test_a_result_that_fails_its_check_is_written_and_has_a_status_of_its_own(cli):
    drawn("jet").savefig("in.png")
    left, top, right, bottom = recover("in.png").regions[0]
    half = f"--region {left} {top} {(left + right) // 2} {bottom}"
    assert "the old map's colours remain within" in cli(f"recolor in.png -o out.png {half}", 3).err
    assert Path("out.png").exists()


def test_recolor_writes_every_page(cli):
    with PdfPages("paper.pdf") as pdf:
        for figure in plt.figure(figsize=(2, 2)), drawn("jet"):
            pdf.savefig(figure)
    for name in "out.tif", "out.pdf":
        printed = cli(f"recolor paper.pdf -o {name} --cmap viridis").out
        assert "Page 1. Left as it was" in printed
        assert json.loads(cli(f"audit {name} --json").out)[0]["maps"] == ["viridis"]
    assert "several pages" in cli("recolor paper.pdf -o out.png", 2).err


def test_design(cli):
    assert "Moved: navy" in cli("design navy crimson gold -o 'at_$5_$.cpt'").out
    assert audit(read_cmap("at_$5_$.cpt")).ok
    assert Image.open("at_$5_$.png").width > 500


@pytest.mark.filterwarnings("default::UserWarning")
def test_a_files_own_values(cli):
    Path("a.txt").write_text("-900 0 0 70\n499.9 160 200 250\n500 40 110 60\n2000 255 255 255\n")
    np.save("dem.npy", DEM)
    cli("export a.txt -o a.cpt")
    cli("relief dem.npy -o a.png --cmap a.cpt --own-values")
    assert (
        levels_apart(
            np.array(Image.open("a.png")), shade_relief(DEM, *read_scale("a.txt"), bytes=True)
        )
        <= 1
    )
    assert "--own-values colours" in cli("relief dem.npy -o a.png --cmap a.cpt").err
    assert "holds no data values" in cli("export a.txt -o a.lut").err
    assert "needs a file" in cli("relief dem.npy -o a.png --own-values", 2).err


@pytest.mark.parametrize(
    ("flags", "norm"),
    [
        ("--center 500 --scale log --levels 6", diverging_norm(500, scale="log", levels=6)),
        ("--center 500 --levels=300,500,520,999", diverging_norm(500, levels=[300, 500, 520, 999])),
        ("--center 500 --scale asinh", diverging_norm(500, scale="asinh")),
        ("--equalize", equalized_norm()),
    ],
)
def test_scales(cli, flags, norm):
    np.save("dem.npy", DEM)
    cli(f"relief dem.npy -o a.png --cmap cet_D1 --tone bright --azimuth multi {flags}")
    expected = shade_relief(DEM, "cet_D1", norm, tone="bright", azimuth="multi", bytes=True)
    np.testing.assert_array_equal(Image.open("a.png"), expected)
