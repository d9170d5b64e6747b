"""The log-log plot of spectra."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from .._evaluate.spectra import radial_spectrum, spectral_slope
from .._pipeline.images import hillshade


def spectra(
    z: ArrayLike, drape: ArrayLike | None = None, *, ax: Axes | None = None
) -> list[Line2D]:
    """Plot the amplitude spectra of a surface, of its shading and of a drape, on log-log axes.

    A drape whose line runs parallel to the shading's, or peaks where that does, competes with
    it; see `cetmaps.audit_drape`. Each line is scaled to 1 at its peak.

    Parameters
    ----------
    z, drape : 2-D array_like
        Heights, and the values to colour them with.
    ax : Axes, optional
        Where to draw.
    """
    ax, lines = plt.gca() if ax is None else ax, []
    images = {"heights": z, "shading": np.asarray(hillshade(z)).squeeze(), "drape": drape}
    for (name, image), color in zip(images.items(), ["0.6", "black", "#c8501e"], strict=True):
        if image is not None:
            frequency, amplitude, _ = radial_spectrum(image)
            label = f"{name}, $1/f^{{{spectral_slope(image):.1f}}}$"
            lines += ax.loglog(frequency, amplitude / amplitude.max(), color=color, label=label)
    ax.set(xlabel="frequency (cycles per cell)", ylabel="relative amplitude")
    ax.legend(frameon=False)
    return lines
