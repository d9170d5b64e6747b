"""The manual's tables say what the code does. `make docs` runs its code blocks."""

import re
import runpy

import colorcet
import matplotlib as mpl
import numpy as np
import pytest
from support import ROOT, table

from cetmaps import TERNARY_BASIS, get_cmap
from cetmaps._evaluate import thresholds
from cetmaps._formats.files import FORMATS
from cetmaps.color import srgb_to_lab


def rows(page, pattern):
    found = re.findall(pattern, (ROOT / "docs" / page).read_text("utf-8"), re.MULTILINE)
    assert found
    return found


def test_the_catalogue_page_is_current():
    page = runpy.run_path(str(ROOT / "docs/tools/catalogue.py"))["page"]()
    assert page == (ROOT / "docs/catalogue.md").read_text("utf-8"), "run make pictures"


def test_the_thresholds_are_those_in_use():
    listed = {name: float(x) for name, x in rows("auditing.md", r"^\| `([A-Z_]+)` \| ([\d.]+) \|")}
    used = {name: value for name, value in vars(thresholds).items() if name.isupper()}
    assert listed == pytest.approx(used, abs=0.005)


def test_every_format_is_listed():
    cells = " ".join(rows("files.md", r"^\| (`.*?`) \| `\."))
    assert set(re.findall(r"\w+", cells)) == set(FORMATS)


def test_each_nickname_is_colorcets_and_leads_to_the_listed_map():
    for theirs, ours in rows("from-colorcet.md", r"^\| `cet_(\w+)` \| `(cet_\w+)` \|$"):
        assert theirs in colorcet.cm
        assert np.array_equal(table(get_cmap(theirs)), table(mpl.colormaps[ours]))


def test_the_basis_table_is_the_basis():
    pattern = r"^\| \w+ \| ([\d.]+), ([\d.]+), ([\d.]+) \| (\d+) \| (\d+) \|$"
    lightness = srgb_to_lab([TERNARY_BASIS, np.eye(3)])[..., 0].round()
    assert np.array_equal(
        np.float64(rows("ternary.md", pattern)), np.c_[TERNARY_BASIS, lightness.T]
    )
