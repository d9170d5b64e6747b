"""Search for three basis colours of equal lightness, for ternary images."""

from __future__ import annotations

import numpy as np
import scipy

from .._base.messages import check_number
from .._base.types import Floats
from ..color import srgb_to_lab


def ternary_basis(*, red: float = 0.9, green: float = 0.5, blue: float = 1.0) -> Floats:
    """Find a red, a green and a blue that sum to white and match in lightness.

    This is Kovesi's constrained search. The green is pure, and what the three fixed
    components leave of each channel is shared between the red and the blue. The search
    makes the largest difference in lightness, among the three colours or among their
    three sums in pairs, as small as it can.

    Parameters
    ----------
    red, green, blue : float, default: 0.9, 0.5, 1.0
        The red component of the red, the green of the green and the blue of the blue.
        Lower values allow a closer match, at the price of chroma.

    Returns
    -------
    (3, 3) ndarray
        Rows of sRGB, for the `basis` of `ternary`.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them. arXiv:1509.03700.

    Examples
    --------
    >>> ternary_basis().sum(axis=0).round(6).tolist()
    [1.0, 1.0, 1.0]
    """
    for name, value in [("red", red), ("green", green), ("blue", blue)]:
        check_number(name, value, 0, 1)

    def basis(share: Floats) -> Floats:
        """Return the basis in which the red takes this share of the spare green."""
        reds_green = share[0] * (1 - green)
        return np.array(
            [[red, reds_green, 1 - blue], [0, green, 0], [1 - red, 1 - green - reds_green, blue]]
        )

    def mismatch(share: Floats) -> float:
        """Return the largest difference in lightness among the colours, or among their sums."""
        colors = basis(share)
        return float(np.ptp(srgb_to_lab([colors, 1 - colors])[..., 0], axis=1).max())

    # The mismatch is not smooth, so a coarse search gives the optimiser its start.
    start = min(np.linspace(0, 1, 21)[:, None], key=mismatch)
    return basis(scipy.optimize.minimize(mismatch, start, method="Nelder-Mead", bounds=[(0, 1)]).x)
