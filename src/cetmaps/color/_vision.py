"""Simulate how colours look to a colour-blind viewer, or in a greyscale print.

The model is that of H. Brettel, F. Viénot and J. D. Mollon (1997), Computerized simulation of
color appearance for dichromats, Journal of the Optical Society of America A 14(10), 2647-2655.
"""

import numpy as np

from .._base.types import Floats
from ._spaces import XYZ_FROM_LINEAR, linear_to_srgb, srgb_to_linear

# The cone fundamentals of Smith and Pokorny (1975).
_LMS_FROM_XYZ = np.array(
    [[0.15514, 0.54312, -0.03286], [-0.15514, 0.45684, 0.03286], [0, 0, 0.01608]]
)
_LMS_FROM_LINEAR = _LMS_FROM_XYZ @ XYZ_FROM_LINEAR

# CIE 1931 XYZ of the spectral lights that dichromats see as everyone else does.
_475_AND_575_NM = np.array([[0.1421, 0.1126, 1.0419], [0.8425, 0.9154, 0.0018]])
_485_AND_660_NM = np.array([[0.05795, 0.1693, 0.6162], [0.1649, 0.0610, 0.0]])
_MISSING_CONE_AND_ANCHORS = {
    "protanopia": (0, _475_AND_575_NM),
    "deuteranopia": (1, _475_AND_575_NM),
    "tritanopia": (2, _485_AND_660_NM),
}
VIEWERS = tuple(_MISSING_CONE_AND_ANCHORS)
"""The kinds of colour blindness."""
VISIONS = (*VIEWERS, "grayscale")
"""All that `seen_with` can simulate."""


def seen_with(rgb: Floats, vision: str, severity: float = 1.0) -> Floats:
    """Return sRGB colours as they look under one of `VISIONS`.

    A `severity` below 1 mixes the result with the original colours, in linear RGB.
    """
    linear = srgb_to_linear(rgb)
    if vision == "grayscale":
        seen = (linear @ XYZ_FROM_LINEAR[1])[..., None]
    else:
        seen = _dichromat(linear, *_MISSING_CONE_AND_ANCHORS[vision])
    return np.clip(linear_to_srgb(linear + severity * (seen - linear)), 0, 1)


def _dichromat(linear: Floats, cone: int, anchors_xyz: Floats) -> Floats:
    """Project linear RGB colours onto those that a dichromat sees as others do.

    In LMS space, those lie on two half-planes, each spanned by the grey axis and an anchor. A
    colour moves along the axis of the missing cone until it meets the half-plane on its side.
    """
    lms = linear @ _LMS_FROM_LINEAR.T
    white = _LMS_FROM_LINEAR.sum(axis=1)
    anchors = anchors_xyz @ _LMS_FROM_XYZ.T
    boundary = np.cross(white, np.eye(3)[cone])
    on_first_side = (lms @ boundary) * (anchors[0] @ boundary) >= 0
    first, second = np.cross(white, anchors)
    normal = np.where(on_first_side[..., None], first, second)
    lms[..., cone] -= (lms * normal).sum(axis=-1) / normal[..., cone]
    return np.asarray(lms @ np.linalg.inv(_LMS_FROM_LINEAR).T)
