import cmcrameri  # noqa: F401
import cmocean  # noqa: F401
import matplotlib as mpl
import numpy as np
import pytest
from support import table

from cetmaps import audit, design, equalize, get_cmap, info, list_cmaps


def faults(cmap):
    return {finding.code for finding in audit(cmap).findings if finding.fault}


@pytest.mark.parametrize("name", [*list_cmaps(), "viridis", "cividis"])
def test_good_maps_pass_also_in_8_bits(name):
    kinds = info(name).attributes if name.startswith("cet_") else ["linear"]
    for cmap in name, np.round(table(name) * 255) / 255:
        report = audit(cmap)
        assert report.ok, report
        assert report.kind in (["diverging"] if "hinged" in kinds else kinds)
        assert report.false_features == [0.5] * ("hinged" in kinds)


@pytest.mark.parametrize("n", [9, 64, 1024])
@pytest.mark.parametrize("name", ["L4", "D1", "I1"])
def test_length_does_not_matter(name, n):
    report = audit(np.round(table(get_cmap(name, n)) * 255) / 255)
    assert (report.ok, report.kind) == (True, info(name).attributes[0])


@pytest.mark.parametrize("name", ["jet", "hsv", "hot", "bwr", "gist_rainbow", "nipy_spectral"])
def test_bad_maps_fail_under_any_name_and_direction(name):
    assert not audit(name).ok
    assert faults(mpl.colors.ListedColormap(table(name)[::-1], "viridis")) == faults(name)


def test_known_faults_are_located():
    assert any(spot == pytest.approx((0.375, 0.625), abs=0.03) for spot in audit("jet").flat_spots)
    assert audit("hot").flat_spots[-1] == pytest.approx((0.746, 1), abs=0.01)
    assert audit("bwr").false_features == pytest.approx([0.5], abs=0.005)
    assert audit("cmo.topo").false_features == pytest.approx([0.5], abs=0.005)


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("linear", "Blues hot cubehelix cmo.thermal cmc.batlow"),
        ("diverging", "RdBu Spectral coolwarm managua cmo.balance cmc.vik cmc.oleron"),
        ("rainbow", "jet turbo rainbow nipy_spectral flag"),
        ("cyclic", "hsv twilight cmo.phase cmc.romaO"),
        ("categorical", "tab10 tab20c Set1 Pastel2 Paired cmc.batlowS"),
    ],
)
def test_kinds_of_foreign_maps(kind, names):
    assert {name: audit(name).kind for name in names.split()} == dict.fromkeys(names.split(), kind)


@pytest.mark.parametrize(
    ("cmap", "kind"),
    [
        (["red"], "categorical"),
        (["black", "white"], "linear"),
        (["navy", "white", "darkred"], "diverging"),
        (table("tab10").repeat(25, axis=0), "categorical"),
        (table("viridis")[::32].repeat(32, axis=0), "linear"),
    ],
)
def test_kinds_of_few_colours(cmap, kind):
    assert audit(cmap).kind == kind


def test_a_smoothed_reversal_is_reported_and_a_sharp_one_fails():
    report = audit("cet_D1")
    assert report.flat_spots == [pytest.approx((0.49, 0.51), abs=0.005)]
    assert [(finding.code, finding.fault) for finding in report.findings] == [("flat-spot", False)]
    sharp = design(**info("D1").design | {"sigma": 0})
    assert faults(sharp) == {"false-feature"}
    assert audit(equalize(sharp, sigma=7)).ok


def test_a_planted_flat_spot_is_measured():
    report = audit(table("cet_L1")[np.r_[0:100, [100] * 30, 100:226]])
    assert report.flat_spots == [pytest.approx((100 / 255, 130 / 255), abs=0.005)]
    assert "as large as 11%" in report.findings[0].message
    assert report.evenness == pytest.approx(1 - 30 / 255, abs=0.01)


def test_a_flat_spot_across_the_wrap_is_one_finding_in_two_pieces():
    report = audit(np.roll(table("cet_C2")[np.r_[0:10, [10] * 40, 10:256]], -30, axis=0))
    assert (report.flat_spots[0][0], report.flat_spots[-1][1]) == (0, 1)
    assert sum(finding.code == "flat-spot" and finding.fault for finding in report.findings) == 1


def test_symmetry_and_closure():
    assert "asymmetric" in faults("bwr")
    assert "closure" in faults("hsv")
    doubled = audit(table("cet_C2")[np.r_[0:256, 0]])
    assert "closure: Its last colour repeats its first." in map(str, doubled.findings)
    assert "steep-stretch" in faults("turbo")


def test_relief_and_vision():
    assert [audit(name).suits_relief for name in ["cet_L11", "cet_D9", "cet_L4"]] == [
        True,
        True,
        False,
    ]
    red_green, safe = audit("cet_D3"), audit("cet_CBD1")
    assert red_green.ambiguous["deuteranopia"] > 0.5
    assert safe.ambiguous["deuteranopia"] == 0
    assert safe.ambiguous["grayscale"] > 0.5
    assert safe.contrast_left["protanopia"] > 0.95
    assert audit("cet_I1").contrast_left["grayscale"] < 0.01


def test_reports():
    report = audit(mpl.colors.ListedColormap(table("hot"), "<i>hot"))
    assert str(report).startswith("<i>hot: linear, 3 faults\n  Fault: A flat spot from 37%")
    assert "&lt;i&gt;hot" in report._repr_html_()
    assert "<i>" not in report._repr_html_()
    assert report.lightness[[0, -1]] == pytest.approx([0.6, 100], abs=0.1)
