import matplotlib.pyplot as plt
import numpy as np
import pytest
import seaborn as sns
from matplotlib.colors import BoundaryNorm, CenteredNorm, LogNorm, TwoSlopeNorm

from cetmaps import audit_figure, colorize, cyclic_norm, diverging_norm, plot

Y, X = np.mgrid[0:1:20j, 0:1:20j]
SIGNED = 10 * X - 2
WRAPPED = np.angle(np.exp(1j * (9 * X + Y)))
PHASE = {"cmap": "cet_C2", "norm": cyclic_norm()}

CASES = {
    "jet": (lambda ax: ax.imshow(X, "jet"), "uneven-map"),
    "jet in classes": (
        lambda ax: ax.pcolormesh(X, cmap="jet", norm=BoundaryNorm([0, 0.5, 1], 256)),
        "uneven-map",
    ),
    "log scatter": (lambda ax: ax.scatter(X, Y, c=X + 1, cmap="hot", norm=LogNorm()), "uneven-map"),
    "lopsided": (lambda ax: ax.imshow(X, "PRGn"), "uneven-map"),
    "inset": (lambda ax: ax.inset_axes([0, 0, 0.5, 0.5]).imshow(X, "jet"), "uneven-map"),
    "off centre": (lambda ax: ax.imshow(SIGNED, "cet_D1"), "off-center"),
    "off centre linear": (
        lambda ax: ax.pcolormesh(SIGNED, cmap="cet_D7", vmin=-2, vmax=6),
        "off-center",
    ),
    "off centre contours": (lambda ax: ax.contourf(SIGNED, cmap="coolwarm"), "off-center"),
    "off centre classes": (
        lambda ax: ax.imshow(SIGNED, "cet_D1", BoundaryNorm(range(-2, 9), 256)),
        "off-center",
    ),
    "bwr": (lambda ax: ax.imshow(SIGNED, "bwr"), "uneven-map off-center"),
    "autoscaled": (lambda ax: ax.imshow(WRAPPED, "twilight"), "cyclic-range"),
    "bilinear": (lambda ax: ax.imshow(WRAPPED, interpolation="bilinear", **PHASE), "wrap-seam"),
    "shrunk": (
        lambda ax: ax.imshow(np.tile(WRAPPED, (30, 30)), interpolation_stage="data", **PHASE),
        "wrap-seam",
    ),
    "contoured": (lambda ax: ax.contourf(WRAPPED, 12, **PHASE), "wrap-seam"),
    "viridis": (lambda ax: ax.imshow(SIGNED), ""),
    "cividis": (lambda ax: ax.imshow(SIGNED, "cividis"), ""),
    "ours": (lambda ax: ax.imshow(SIGNED, "cet_D1", diverging_norm(3)), ""),
    "centered": (lambda ax: ax.imshow(SIGNED, "cet_D1", CenteredNorm()), ""),
    "two slopes": (lambda ax: ax.imshow(SIGNED, "cet_D1", TwoSlopeNorm(0)), ""),
    "limits": (lambda ax: ax.imshow(SIGNED, "RdBu_r", vmin=-5, vmax=5), ""),
    "classes": (lambda ax: ax.imshow(SIGNED, "cet_D1", BoundaryNorm([-8, -1, 0, 1, 8], 256)), ""),
    "seaborn": (lambda ax: sns.heatmap(SIGNED, cmap="cet_D1", center=0, ax=ax), ""),
    "one sign": (lambda ax: ax.imshow(X, "cet_D1"), ""),
    "period": (lambda ax: ax.imshow(WRAPPED, "twilight", vmin=-np.pi, vmax=np.pi), ""),
    "whole turn": (lambda ax: ax.imshow(360 * X, "twilight", vmin=0, vmax=360), ""),
    "rgba stage": (
        lambda ax: ax.imshow(WRAPPED, interpolation="bicubic", interpolation_stage="rgba", **PHASE),
        "",
    ),
    "unwrapped": (lambda ax: ax.imshow(20 * X, interpolation="bilinear", **PHASE), ""),
    "unwrapped contours": (lambda ax: ax.contourf(6 * X, 12, **PHASE), ""),
    "plot.cyclic": (lambda ax: plot.cyclic(WRAPPED, ax=ax, interpolation="bilinear"), ""),
    "rgb": (lambda ax: ax.imshow(colorize(X, "jet"), "jet"), "baked-map"),
    "categorical": (lambda ax: ax.imshow(SIGNED, "tab10"), "qualitative-map"),
    "lines": (lambda ax: ax.contour(SIGNED, colors="k"), ""),
    "plain scatter": (lambda ax: ax.scatter(X, Y), ""),
    "hidden": (lambda ax: ax.imshow(X, "jet", visible=False), ""),
    "all missing": (lambda ax: ax.imshow(X * np.nan, "jet"), ""),
}


@pytest.mark.parametrize("case", CASES)
def test_codes_and_that_the_figure_is_unchanged(case):
    draw, codes = CASES[case]
    figure, ax = plt.subplots(figsize=(3, 3))
    ax.set_axis_off()  # ticks are slow to draw
    artist = draw(ax)
    figure.canvas.draw()
    before = bytes(figure.canvas.buffer_rgba()), figure.stale
    findings = audit_figure(figure)
    assert figure.stale == before[1]
    assert [finding.code for finding in findings] == codes.split()
    assert all(finding.artist is artist and "Fix" in finding.message for finding in findings)
    figure.canvas.draw()
    assert bytes(figure.canvas.buffer_rgba()) == before[0]


def test_messages_give_data_values_and_a_fix_that_works():
    image = plt.figure().subfigures(2)[1].subplots().imshow(1000 + 100 * X, "jet")
    (finding,) = audit_figure()
    assert "hides detail in values from 1038 to 1061" in finding.message
    assert finding.message.endswith('Fix: cmap="cet_rainbow_bgyr_10_90"')
    image.set_cmap(finding.message.split('"')[1])
    assert audit_figure() == []


def test_no_figure():
    with pytest.raises(ValueError, match="no open figure"):
        audit_figure()
    with pytest.raises(TypeError, match=r"ax\.figure"):
        audit_figure(plt.gca())
