from support import ROOT

import cetmaps


def test_the_citation_file_names_this_version():
    lines = (ROOT / "CITATION.cff").read_text("utf-8").splitlines()
    assert f"version: {cetmaps.__version__}" in lines
