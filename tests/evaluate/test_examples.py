"""The figures of the manual's gallery are true, and can be read in a journal's column."""

import runpy
from itertools import combinations
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import support
from legibility import printed

from cetmaps import audit_figure

EXAMPLES = sorted((Path(__file__).parents[2] / "docs/examples/figures").glob("*.py"))
SMALLEST_FONT = 6  # points; journals set their limit at 5 to 7


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_example_passes_the_audit_and_is_legible(path):
    code = path.read_text("utf-8")
    if "coastlines=" in code:
        support.coastlines()
    if "iris_sample_data" in code:  # an older xarray cannot read its durations with a new pandas
        pytest.importorskip("xarray", minversion="2025.1.2")
    _keep_animations_alive = runpy.run_path(str(path))
    figure = plt.gcf()
    assert [str(finding) for finding in audit_figure(figure)] == []

    boxes, page = printed(figure), figure.bbox.padded(1)
    assert figure.get_figwidth() == pytest.approx(3.5)
    assert min(text.get_size() for text in boxes) >= SMALLEST_FONT
    assert all(page.contains(*box.min) and page.contains(*box.max) for box in boxes.values())
    for first, second in combinations(boxes, 2):
        assert not boxes[first].padded(-0.5).overlaps(boxes[second].padded(-0.5)), (first, second)
