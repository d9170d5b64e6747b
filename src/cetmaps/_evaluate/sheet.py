"""Draw the audit of a map, and that of a picture."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from .._recover.picture import Picture, ycc
from ..color._vision import VISIONS, seen_with
from . import features, thresholds
from .findings import Finding
from .patterns import sine_ramp

_FAULT, _NOTE = "#c8281e", "#707070"
_MARKS = {
    "flat-spot": ("detail hidden", (60, 120, 220)),
    "steep-stretch": ("overstated", (240, 190, 40)),
    "false-feature": ("false edge", (190, 30, 30)),
}
_OTHER = "misleading colours", (150, 90, 190)


def draw_sheet(title: str, cmap: Colormap, found: features.Features) -> Figure:
    """Draw the test image under marks for the findings, two profiles, and four other views."""
    curve, edges = found.curve, [position for position, _ in found.edges]
    figure, (marks, image, lightness, contrast, views) = plt.subplots(
        5,
        sharex=True,
        figsize=(6.6, 6.4),
        height_ratios=[0.5, 4, 2.4, 2.4, 2],
        layout="constrained",
    )
    marks.set_title(title, loc="left", fontweight="bold", parse_math=False)
    marks.set_axis_off()
    _mark(marks, [lightness, contrast], found.flats + found.steeps, edges)

    image.imshow(sine_ramp(), cmap, extent=(0, 1, 0, 1), aspect="auto", interpolation_stage="rgba")
    image.set_yticks([])
    lightness.plot(np.linspace(0, 1, len(curve.lab)), curve.lab[:, 0], color="black")
    lightness.set(ylabel="lightness L*", ylim=(-3, 103), yticks=[0, 50, 100])
    steps = features.relative_contrast(curve)
    contrast.plot((np.arange(len(steps)) + 0.5) / len(steps), steps, color="black")
    contrast.axhline(thresholds.FLAT, color=_NOTE, linestyle=":", linewidth=0.8)
    contrast.set(ylabel="contrast / mean", ylim=(0, max(2, 1.05 * steps.max())))

    strips = np.stack([seen_with(curve.rgb, vision) for vision in VISIONS])
    views.imshow(
        strips, extent=(0, 1, len(strips) - 0.5, -0.5), aspect="auto", interpolation="nearest"
    )
    views.hlines(np.arange(len(strips) - 1) + 0.5, 0, 1, color="white", linewidth=2)
    views.set(
        yticks=range(len(strips)), yticklabels=VISIONS, xlabel="position on the map", xlim=(0, 1)
    )
    views.tick_params(axis="y", length=0)
    views.xaxis.set_major_formatter(PercentFormatter(1))
    for ax in lightness, contrast:
        ax.spines[["top", "right"]].set_visible(False)
    return figure


def _mark(
    marks: Any, profiles: list[Any], stretches: list[features.Stretch], edges: list[float]
) -> None:
    """Mark stretches and false edges in the strip above the test image, and on the profiles."""
    marks.set_ylim(0, 1)
    for stretch in stretches:
        steep = stretch.contrast > 1
        color = _FAULT if steep or not stretch.accepted else _NOTE
        for start, stop in stretch.pieces:
            marks.axvspan(start, stop, ymax=0.25, color=color, linewidth=0)
            for ax in profiles:
                ax.axvspan(start, stop, color=color, alpha=0.15, linewidth=0)
        if color == _FAULT:
            middle = np.mean(max(stretch.pieces, key=np.ptp))
            marks.text(
                middle, 0.35, "steep" if steep else "flat", color=color, ha="center", size="small"
            )
    if edges:
        marks.plot(
            edges, [0.3] * len(edges), "v", color="black", clip_on=False, label="false feature"
        )
        marks.legend(
            loc="lower right",
            bbox_to_anchor=(1, 0.8),
            frameon=False,
            fontsize="small",
            handletextpad=0,
        )
    for ax in profiles:
        for position in edges:
            ax.axvline(position, color="black", linewidth=0.6, linestyle="--")


def draw_marks(picture: Picture, findings: list[Finding]) -> Figure:
    """Draw the picture, and beside it a pale copy with the faults in colour."""
    height, width = picture.rgb.shape[:2]
    marked = np.repeat(170 + ycc(picture.rgb)[..., :1] / 3, 3, axis=2).astype(np.uint8)
    legend = {}
    for finding in sorted((f for f in findings if f.fault), key=lambda f: f.code in _MARKS):
        label, color = _MARKS.get(finding.code, _OTHER)
        marked[finding.where] = color
        legend[label] = Patch(color=tuple(np.divide(color, 255)), label=label)
    figure, axes = plt.subplots(
        1, 2, figsize=(11, min(0.5 + 5.4 * height / width, 12)), layout="constrained"
    )
    for ax, image in zip(axes, (picture.rgb, marked), strict=True):
        ax.imshow(image)
        ax.set_axis_off()
    figure.legend(
        handles=legend.values(),
        loc="outside lower right",
        ncols=4,
        frameon=False,
        title=None if legend else "no fault",
    )
    return figure
