"""The CIE's formulas for how different two colours look."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._base.types import Floats
from ._spaces import as_triples, lab_to_lch

# The terms of CIEDE2000's hue weighting T: amplitude, multiple of the hue, and phase in degrees.
_HUE_TERMS = [(-0.17, 1, -30), (0.24, 2, 0), (0.32, 3, 6), (-0.2, 4, -63)]


def cie76(lab1: ArrayLike, lab2: ArrayLike) -> Floats:
    """Compute the CIE76 colour difference, which is the Euclidean distance in CIELAB.

    Parameters
    ----------
    lab1, lab2 : (..., 3) array_like
        CIELAB colours. The two arrays are broadcast against each other.

    Returns
    -------
    ndarray
        The difference of each pair of colours. Black and white differ by 100.

    See Also
    --------
    ciede2000 : A formula that follows perception more closely.

    Examples
    --------
    >>> float(cie76([50, 0, 0], [50, 3, 4]))
    5.0
    """
    return np.asarray(np.linalg.norm(as_triples("lab1", lab1) - as_triples("lab2", lab2), axis=-1))


def ciede2000(lab1: ArrayLike, lab2: ArrayLike) -> Floats:
    """Compute the CIEDE2000 colour difference.

    The parametric weights of lightness, chroma and hue are all 1.

    Parameters
    ----------
    lab1, lab2 : (..., 3) array_like
        CIELAB colours. The two arrays are broadcast against each other.

    Returns
    -------
    ndarray
        The difference of each pair of colours. A difference of 1 to 2 is just visible.

    References
    ----------
    G. Sharma, W. Wu and E. N. Dalal (2005), The CIEDE2000 color-difference formula.
    Color Research and Application 30(1), 21-30.

    Examples
    --------
    >>> round(float(ciede2000([50, 2.5, 0], [73, 25, -18])), 4)
    27.1492
    """
    # All numbers here are the standard's own. The comments give the symbols of Sharma et al.
    pair = np.stack(np.broadcast_arrays(as_triples("lab1", lab1), as_triples("lab2", lab2)))
    pair[..., 1] *= 1.5 - 0.5 * _chroma_factor(lab_to_lch(pair)[..., 1].mean(axis=0))  # 1 + G
    (l1, l2), (c1, c2), (h1, h2) = np.moveaxis(lab_to_lch(pair), -1, 0)

    # The hue angle between the colours, and their mean hue, go the short way round the circle.
    angle = h2 - h1
    angle = np.where(np.abs(angle) > 180, angle - np.copysign(360, angle), angle)
    hue = np.where(c1 * c2 == 0, h1 + h2, (h1 + angle / 2) % 360)
    chroma = (c1 + c2) / 2
    from_mid_grey = ((l1 + l2) / 2 - 50) ** 2
    hue_weight = 1 + sum(
        amplitude * np.cos(np.radians(multiple * hue + phase))
        for amplitude, multiple, phase in _HUE_TERMS
    )

    # The differences in lightness, chroma and hue, divided by S_L, S_C and S_H.
    dl = (l2 - l1) / (1 + 0.015 * from_mid_grey / np.sqrt(20 + from_mid_grey))
    dc = (c2 - c1) / (1 + 0.045 * chroma)
    dh = 2 * np.sqrt(c1 * c2) * np.sin(np.radians(angle / 2)) / (1 + 0.015 * chroma * hue_weight)
    # R_T corrects the blues, around the hue of 275 degrees.
    blueness = np.exp(-(((hue - 275) / 25) ** 2))
    rotation = 2 * _chroma_factor(chroma) * np.sin(np.radians(60 * blueness))
    return np.asarray(np.sqrt(dl**2 + dc**2 + dh**2 - rotation * dc * dh))


def _chroma_factor(chroma: Floats) -> Floats:
    """Return CIEDE2000's factor that rises from 0 for greys to 1 for vivid colours."""
    return np.asarray(np.sqrt(chroma**7 / (chroma**7 + 25.0**7)))
