"""A picture with the findings of its audit marked on it."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from .._recover.picture import Picture, ycc
from .findings import Finding

_MARKS = {
    "flat-spot": ("detail hidden", (60, 120, 220)),
    "steep-stretch": ("overstated", (240, 190, 40)),
    "false-feature": ("false edge", (190, 30, 30)),
}
_OTHER = "misleading colours", (150, 90, 190)


def draw_marks(picture: Picture, findings: list[Finding]) -> Figure:
    """Draw the picture, and beside it a pale copy with the faults in colour."""
    height, width = picture.rgb.shape[:2]
    marked = np.repeat(170 + ycc(picture.rgb)[..., :1] / 3, 3, axis=2).astype(np.uint8)
    legend = {}
    for finding in sorted((f for f in findings if f.fault), key=lambda f: f.code in _MARKS):
        label, color = _MARKS.get(finding.code, _OTHER)
        marked[finding.where], legend[label] = (
            color,
            Patch(color=tuple(np.divide(color, 255)), label=label),
        )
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
