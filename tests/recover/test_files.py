"""Pictures in files: the pages of a TIFF, the objects of a PDF, and threads."""

from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from PIL import Image
from support import jacksboro, screen

from cetmaps import audit_image, recover, recover_all

DEM = jacksboro()[:90, :120]


def drawn(cmap, dpi=100):
    figure, ax = plt.subplots(figsize=(4, 3), dpi=dpi)
    figure.colorbar(ax.imshow(DEM, cmap))
    return figure


def test_each_page_of_a_tiff_is_audited(tmp_path):
    first, *rest = (Image.fromarray(screen(drawn(cmap))) for cmap in ["viridis", "jet", "magma"])
    first.save(tmp_path / "pages.tif", save_all=True, append_images=rest)
    assert {finding.page for finding in audit_image(tmp_path / "pages.tif")} == {2}
    with pytest.raises(ValueError, match="several pages"):
        recover_all(tmp_path / "pages.tif")
    with pytest.raises(ValueError, match="dpi is for a PDF"):
        recover(first, dpi=300)


def test_a_pdf_is_read_at_the_resolution_of_its_images(tmp_path):
    drawn("jet").savefig(tmp_path / "a.pdf", dpi=300)
    found = recover(tmp_path / "a.pdf")
    assert found.name == "jet"
    assert found.values.shape == pytest.approx((900, 1200), rel=0.02)
    assert recover(tmp_path / "a.pdf", dpi=100).values.shape == (300, 400)


def test_the_text_of_a_pdf_is_no_bar_and_no_value(tmp_path):
    figure = plt.figure(figsize=(8, 4))
    figure.text(0.08, 0.2, "Field methods\nIll-fitting still lines\n" * 3, size=24, family="serif")
    figure.savefig(tmp_path / "text.pdf")
    assert audit_image(tmp_path / "text.pdf") == []

    figure = drawn("gray")
    figure.savefig(tmp_path / "plain.pdf")
    figure.axes[0].text(10, 50, "III", size=60, color="0.4", weight="bold")
    with plt.rc_context({"pdf.fonttype": 42}):
        figure.savefig(tmp_path / "marked.pdf")
    plain, marked = (recover(tmp_path / name).values for name in ("plain.pdf", "marked.pdf"))
    assert marked.count() < 0.95 * plain.count()
    assert np.abs(marked - plain).max() < 0.02


def test_pdfs_are_audited_from_several_threads(tmp_path):
    with PdfPages(tmp_path / "notes.pdf") as pdf:
        for page in range(4):
            figure = plt.figure(figsize=(1.5, 1.5))
            figure.text(0, 0, "\n".join(f"station {page}, sample {n}" for n in range(20)), size=5)
            pdf.savefig(figure)
    with ThreadPoolExecutor(4) as pool:
        assert not any(pool.map(audit_image, [tmp_path / "notes.pdf"] * 24))
