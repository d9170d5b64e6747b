"""A PDF stays a PDF. Each result is compared with the same figure drawn afresh in the new map."""

import shutil
import subprocess

import matplotlib.pyplot as plt
import numpy as np
import pikepdf
import pypdfium2
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from PIL import Image
from support import jacksboro, screen

from cetmaps import recolor_pdf

DEM = jacksboro()[:240:12, :320:12].astype(float)
HOLED = np.where(np.hypot(*np.mgrid[-8:12, -9:18]) < 3, np.nan, DEM)
Y, X = np.mgrid[:20, :27]
NEW = "viridis"

pytestmark = pytest.mark.usefixtures("in_folder")


@pytest.fixture
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def image(ax, cmap):
    return ax.imshow(HOLED, cmap)


def cells(ax, cmap):
    return ax.pcolormesh(HOLED, cmap=cmap, edgecolors="face", vmin=420, vmax=800)


def smooth_mesh(ax, cmap):
    return ax.tripcolor(*(a[::2, ::2].ravel() for a in (X, Y, DEM)), cmap=cmap, shading="gouraud")


def faint_points(ax, cmap):
    return ax.scatter(X[::2, ::2], Y[::2, ::2], 25, DEM[::2, ::2], cmap=cmap, alpha=0.7)


def lines(ax, cmap):
    drawn = ax.contour(DEM, 8, cmap=cmap, linewidths=2.5)
    return plt.cm.ScalarMappable(drawn.norm, cmap)


def drawn(draw, cmap):
    figure, ax = plt.subplots(figsize=(3.6, 2.6))
    figure.colorbar(draw(ax, cmap), ax=ax)
    ax.plot([2, 20], [2, 15], color="red", linewidth=1)
    ax.text(3, 12, "Station", color="blue")
    ax.set_title("Elevation", color="red")
    figure.add_artist(plt.Line2D([0, 1], [0.01, 0.01], color=plt.get_cmap("jet")(0.3)))
    return figure


def rendered(path, page=0, **options):
    document = pypdfium2.PdfDocument(path, **options)
    try:
        return np.array(document[page].render(2, no_smoothimage=True).to_pil().convert("RGB"), int)
    finally:
        document.close()


def text_of(path):
    document = pypdfium2.PdfDocument(path)
    try:
        return [page.get_textpage().get_text_bounded() for page in document]
    finally:
        document.close()


def assert_alike(first, second, mean=0.6, share=0.002):
    """Allow for matplotlib, which cuts colours to bytes, and for jet, which repeats some."""
    apart = np.abs(first - second).max(axis=-1)
    assert apart.mean() < mean
    assert (apart > 25).mean() < share


def pair(draw, change=lambda name: None, old="jet"):
    """Save a figure in an old map and in the new one, and put both files through `change`."""
    for name, cmap in ("old.pdf", old), ("fresh.pdf", NEW):
        drawn(draw, cmap).savefig(name)
        change(name)


@pytest.mark.parametrize("draw", [image, cells, smooth_mesh, faint_points, lines])
def test_the_result_is_the_figure_drawn_afresh(draw):
    pair(draw)
    recolor_pdf("old.pdf", "new.pdf", NEW)
    assert_alike(rendered("new.pdf"), rendered("fresh.pdf"))
    assert text_of("new.pdf") == text_of("old.pdf")
    assert "Station" in text_of("new.pdf")[0]


def test_black_and_white_cells_change_but_the_ground_and_the_frame_do_not():
    pair(cells, old="bone")
    recolor_pdf("old.pdf", "new.pdf", NEW)
    assert_alike(rendered("new.pdf"), rendered("fresh.pdf"))


def in_a_paper(name):
    """Turn the page, crop it, and make the figure a form, as LaTeX does."""
    with pikepdf.open(name) as figure, pikepdf.new() as paper:
        page = paper.add_blank_page(page_size=(400, 300))
        page.add_overlay(figure.pages[0], pikepdf.Rectangle(60, 50, 380, 280))
        page.Rotate, page.CropBox = 90, [40, 30, 390, 290]
        link = {"/Subtype": pikepdf.Name.Link, "/Rect": [45, 35, 90, 45], "/C": [0, 0, 1]}
        page.Annots = [pikepdf.Dictionary(link)]
        paper.docinfo["/Title"] = "A paper"
        paper.save("paper.pdf")
    shutil.move("paper.pdf", name)


def test_a_turned_and_cropped_page_keeps_its_links_and_title():
    pair(image, in_a_paper)
    recolor_pdf("old.pdf", "new.pdf", NEW)
    assert_alike(rendered("new.pdf"), rendered("fresh.pdf"))
    with pikepdf.open("new.pdf") as pdf:
        assert (str(pdf.docinfo.Title), list(pdf.pages[0].Annots[0].C)) == ("A paper", [0, 0, 1])
        images = [each for each in pdf.objects if isinstance(each, pikepdf.Stream)]
        # The field, its mask and the bar: no old image stays behind.
        assert sum(each.get("/Subtype") == "/Image" for each in images) == 3


def hand_written(name, cmap, field=None):
    """Write a figure whose bar is a gradient, and whose field is an inline image."""
    table = plt.get_cmap(cmap)(np.arange(256), bytes=True)[:, :3]
    pixels = table[np.interp(DEM, (DEM.min(), DEM.max()), (0, 255)).astype(int)].tobytes()
    with pikepdf.new() as pdf:
        page = pdf.add_blank_page(page_size=(260, 180))
        sampled = {"FunctionType": 0, "Size": [256], "BitsPerSample": 8, "Range": [0, 1] * 3}
        shading = pikepdf.Dictionary(
            ShadingType=2,
            ColorSpace=pikepdf.Name.DeviceRGB,
            Coords=[0, 20, 0, 160],
            Function=pdf.make_stream(table.tobytes(), Domain=[0, 1], **sampled),
        )
        page.Resources = pikepdf.Dictionary(Shading={"/S": shading})
        inline = b"BI /W 27 /H 20 /CS /RGB /BPC 8 /F /AHx ID %s> EI" % pixels.hex().encode()
        content = b"q 190 0 0 140 10 20 cm %s Q q 220 20 10 140 re W n /S sh Q" % inline
        if field:
            cell = pdf.make_stream(
                b"190 0 0 140 0 0 cm " + inline,
                **dict.fromkeys(["PatternType", "PaintType", "TilingType"], 1),
                BBox=[0, 0, 190, 140],
                XStep=190,
                YStep=140,
                Resources={},
            )
            page.Resources.Pattern = {"/P": cell}
            content += b" /Pattern cs /P scn 10 20 %d 140 re f" % field
        page.Contents = pdf.make_stream(content + b" 1 2 cm")
        pdf.save(name)


def test_gradients_and_inline_images():
    hand_written("old.pdf", "jet")
    hand_written("fresh.pdf", NEW)
    recolor_pdf("old.pdf", "new.pdf", NEW)
    assert_alike(rendered("new.pdf"), rendered("fresh.pdf"))


def test_what_cannot_be_changed_is_reported_by_page():
    hand_written("old.pdf", "jet", field=95)
    with pytest.warns(UserWarning, match="on page 1, the result failed its check") as said:
        recolor_pdf("old.pdf", "new.pdf", NEW)
    assert "colours remain within (8, 29, 231, 346)" in str(said[0].message)


def test_a_whole_figure_in_a_jpeg_takes_the_picture_route():
    for name, cmap in ("old.pdf", "jet"), ("fresh.pdf", NEW):
        figure = drawn(lambda ax, cmap: ax.imshow(DEM, cmap, interpolation="bicubic"), cmap)
        Image.fromarray(screen(figure)).save(name, resolution=150, quality=95, subsampling=0)
    recolor_pdf("old.pdf", "new.pdf", NEW)
    assert_alike(rendered("new.pdf"), rendered("fresh.pdf"), mean=3, share=0.02)


@pytest.mark.skipif(not shutil.which("pdftocairo"), reason="needs Poppler")
def test_a_file_that_cairo_wrote():
    def through_cairo(name):
        subprocess.run(["pdftocairo", "-pdf", name, "cairo.pdf"], check=True)
        shutil.move("cairo.pdf", name)

    pair(smooth_mesh, through_cairo)
    recolor_pdf("old.pdf", "new.pdf", NEW)
    assert_alike(rendered("new.pdf"), rendered("fresh.pdf"))


def test_every_page_is_done_and_one_without_a_map_is_left():
    with PdfPages("plain.pdf") as pdf:
        pdf.savefig(drawn(image, "jet"))
        plt.figure(figsize=(2, 2)).add_subplot().plot(DEM[0])
        pdf.savefig()
        pdf.savefig(drawn(image, "turbo"))
    with pikepdf.open("plain.pdf") as pdf:
        pdf.save("old.pdf", encryption=pikepdf.Encryption(owner="owner", user=""))
    drawn(image, NEW).savefig("fresh.pdf")
    recolor_pdf("old.pdf", "new.pdf", NEW)
    for page in 0, 2:
        assert_alike(rendered("new.pdf", page), rendered("fresh.pdf"))
    with pikepdf.open("old.pdf") as old, pikepdf.open("new.pdf") as new:
        assert new.is_encrypted
        assert new.pages[1].Contents.read_bytes() == old.pages[1].Contents.read_bytes()


def test_mistakes_lose_nothing(tmp_path):
    plt.figure(figsize=(2, 2)).add_subplot().plot(DEM[0])
    plt.savefig("line.pdf")
    plt.savefig("line.png")
    (tmp_path / "link.pdf").symlink_to("line.pdf")
    (tmp_path / "kept.pdf").write_bytes(b"kept")
    (tmp_path / "cut.pdf").write_bytes((source := (tmp_path / "line.pdf").read_bytes())[:200])
    for names, cause in {
        ("line.pdf", "link.pdf"): "will not be overwritten",
        ("line.pdf", "kept.pdf"): "no colour map was found",
        ("line.png", "kept.pdf"): "is no PDF",
        ("cut.pdf", "kept.pdf"): "is no PDF that can be",
    }.items():
        with pytest.raises(ValueError, match=cause):
            recolor_pdf(*names)
    assert (tmp_path / "kept.pdf").read_bytes() == b"kept"
    assert (tmp_path / "line.pdf").read_bytes() == source
