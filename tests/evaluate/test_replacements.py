"""The family of a map, the map that replaces it, and which faults mislead in a figure."""

import pickle
import pickletools

import cmocean
import pytest
from matplotlib import colormaps
from matplotlib.colors import LinearSegmentedColormap

import cetmaps
from cetmaps._catalog.kinds import family_of, similar_map, trace
from cetmaps._evaluate import features
from cetmaps._evaluate.findings import not_judged
from cetmaps._evaluate.verdicts import misleads

ATLAS = LinearSegmentedColormap.from_list("atlas", ["darkgreen", "khaki", "sienna", "white"])
FAMILIES = {
    "rainbow": ["jet", "turbo", "nipy_spectral", "gist_ncar"],
    "terrain": ["terrain", "gist_earth", ATLAS],
    "hinged": [cmocean.cm.topo, "cet_hinged_land_sea"],
    "diverging": ["bwr", "seismic", "Spectral", "BrBG"],
    "linear": ["hot", "cool", "ocean", "viridis", "tab20"],
    "cyclic": ["hsv", "twilight"],
}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_replacement_is_sound_and_of_the_same_family(family):
    for cmap in map(colormaps.get_cmap, FAMILIES[family]):
        for curve in trace(cmap), trace(cmap.reversed()):
            replacement = similar_map(curve)
            assert family_of(curve) == family_of(trace(colormaps[replacement])) == family, cmap.name
            assert cetmaps.audit(replacement).ok


def test_a_replacement_keeps_the_direction_and_takes_a_family_that_is_asked_for():
    assert similar_map(trace(colormaps["terrain"])) == "cet_linear_gow"
    assert similar_map(trace(colormaps["terrain_r"])) == "cet_linear_gow_r"
    assert similar_map(trace(cmocean.cm.topo_r)) == "cet_hinged_land_sea_r"
    assert similar_map(trace(colormaps["hsv"]), "rainbow").startswith("cet_rainbow")


def test_only_large_faults_mislead():
    for name in "jet", "turbo", "hot", "hsv", "terrain":
        assert misleads(features.find(colormaps[name]))
    for name in "PRGn", "PuOr", "YlGn", "bwr", "seismic":
        assert not cetmaps.audit(name).ok
        assert not misleads(features.find(colormaps[name]))
    assert misleads(features.find(colormaps["seismic"]), centered=False)


def test_the_three_verdicts():
    findings = [*cetmaps.audit("jet").findings[::3], not_judged("It is too small.")]
    assert [(f.verdict, f.fault) for f in findings] == [
        ("fault", True),
        ("note", False),
        ("not judged", False),
    ]


def test_a_pickled_audit_holds_only_its_map():
    report = cetmaps.audit("jet")
    content = pickle.dumps(report)
    words = {word for _, word, _ in pickletools.genops(content) if isinstance(word, str)}
    assert {word for word in words if word.startswith("cetmaps")} == {"cetmaps._evaluate.audit"}
    assert repr(pickle.loads(content)) == repr(report)
