"""Plot the spectra of a surface, its shading and a drape, to see if the last two compete."""

from __future__ import annotations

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

    A drape whose line runs parallel to the shading's, or peaks at the same frequency, can be
    mistaken for relief. Each line is scaled to 1 at its peak, and labelled with its slope.

    Parameters
    ----------
    z : 2-D array_like
        The heights.
    drape : 2-D array_like, optional
        The values that are to be shown in colour on the relief.
    ax : Axes, optional
        The axes to draw on. The default is the current axes.

    Returns
    -------
    list of Line2D
        The lines of the heights, the shading and, if there is one, the drape.

    See Also
    --------
    cetmaps.audit_drape : Judge whether a drape competes with the shading.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them, arXiv:1509.03700, section 5.

    Examples
    --------
    >>> from matplotlib.cbook import get_sample_data
    >>> import cetmaps
    >>> z = get_sample_data("jacksboro_fault_dem.npz")["elevation"]
    >>> heights, shading = cetmaps.plot.spectra(z)
    """
    ax = plt.gca() if ax is None else ax
    lines = []
    images = {"heights": z, "shading": np.asarray(hillshade(z)).squeeze(), "drape": drape}
    for (name, image), color in zip(images.items(), ["0.6", "black", "#c8501e"], strict=True):
        if image is not None:
            frequency, amplitude, _ = radial_spectrum(image)
            label = f"{name}, $1/f^{{{spectral_slope(image):.1f}}}$"
            lines += ax.loglog(frequency, amplitude / amplitude.max(), color=color, label=label)
    ax.set(xlabel="frequency (cycles per cell)", ylabel="relative amplitude")
    ax.legend(frameon=False)
    return lines
