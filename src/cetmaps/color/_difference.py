"""Colour differences."""

import numpy as np
from numpy.typing import ArrayLike

from .._types import Floats
from ._spaces import as_triples, lab_to_lch


def cie76(lab1: ArrayLike, lab2: ArrayLike) -> Floats:
    """Return the CIE76 difference of CIELAB colours: their Euclidean distance."""
    return np.asarray(np.linalg.norm(as_triples("lab1", lab1) - as_triples("lab2", lab2), axis=-1))


def ciede2000(lab1: ArrayLike, lab2: ArrayLike) -> Floats:
    """Return the CIEDE2000 difference of CIELAB colours, with all three weights at 1.

    References
    ----------
    G. Sharma, W. Wu and E. N. Dalal (2005), The CIEDE2000 color-difference formula.
    Color Research and Application 30(1), 21-30.

    Examples
    --------
    >>> round(float(ciede2000([50, 2.5, 0], [73, 25, -18])), 4)
    27.1492
    """
    pair = np.stack(np.broadcast_arrays(as_triples("lab1", lab1), as_triples("lab2", lab2)))
    pair[..., 1] *= 1.5 - 0.5 * _vividness(lab_to_lch(pair)[..., 1].mean(axis=0))
    (l1, l2), (c1, c2), (h1, h2) = np.moveaxis(lab_to_lch(pair), -1, 0)

    turn = h2 - h1
    turn = np.where(np.abs(turn) > 180, turn - np.copysign(360, turn), turn)
    hue = np.where(c1 * c2 == 0, h1 + h2, (h1 + turn / 2) % 360)
    chroma = (c1 + c2) / 2
    from_mid_grey = ((l1 + l2) / 2 - 50) ** 2
    hue_weight = 1 + sum(
        weight * np.cos(np.radians(harmonic * hue + phase))
        for weight, harmonic, phase in [(-0.17, 1, -30), (0.24, 2, 0), (0.32, 3, 6), (-0.2, 4, -63)]
    )

    dl = (l2 - l1) / (1 + 0.015 * from_mid_grey / np.sqrt(20 + from_mid_grey))
    dc = (c2 - c1) / (1 + 0.045 * chroma)
    dh = 2 * np.sqrt(c1 * c2) * np.sin(np.radians(turn / 2)) / (1 + 0.015 * chroma * hue_weight)
    rotation = np.sin(np.radians(60 * np.exp(-(((hue - 275) / 25) ** 2))))
    return np.asarray(np.sqrt(dl**2 + dc**2 + dh**2 - 2 * _vividness(chroma) * rotation * dc * dh))


def _vividness(chroma: Floats) -> Floats:
    return np.asarray(np.sqrt(chroma**7 / (chroma**7 + 25.0**7)))
