"""Equal steps of contrast along a path, and the smoothing of its reversals."""

import numpy as np

from .._messages import check_choice
from .._types import Contrast, Floats
from ..color import ciede2000, fit_gamut, lab_to_srgb
from .profile import ENTRIES, blur, resample

_FINE_STEPS = 4096
_LEAST_CONTRAST = 1.0
_NO_SMOOTHING = 1e-3
_WEIGHTS = {"lightness": (1, 0, 0), "cie76": (1, 1, 1)}


def even_table(path: Floats, contrast: Contrast, sigma: float, n: int, cyclic: bool) -> Floats:
    """Turn a dense CIELAB path into `n` sRGB colours at equal steps of contrast.

    Columns after the third (alpha) are carried along. A cyclic path ends where it starts.
    """
    # Contrast is measured on the colours that will be shown, not on those asked for.
    shown = fit_gamut(path[:, :3])
    traveled = _cumulative_contrast(shown, contrast)
    if not (isinstance(contrast, str) and contrast == "lightness"):
        # Else the stretches outside the gamut, which count for little, would be smoothed back in.
        path = np.column_stack([shown, path[:, 3:]])

    # Smoothing on a fine grid that holds every entry gives the same curve for any n.
    steps = n if cyclic else n - 1
    stride = -(-_FINE_STEPS // steps)
    fine = resample(path, traveled / traveled[-1], steps * stride + 1)
    fine[[0, -1]] = path[[0, -1]]
    if cyclic:
        fine = fine[:-1]
    if sigma > _NO_SMOOTHING:
        entry = steps * stride / (ENTRIES if cyclic else ENTRIES - 1)
        fine[:, :3] = blur(fine[:, :3], sigma * entry, cyclic)
    table = fine[::stride].copy()
    table[:, :3] = lab_to_srgb(fit_gamut(table[:, :3]))
    return np.clip(table, 0, 1)


def _cumulative_contrast(lab: Floats, contrast: Contrast) -> Floats:
    if isinstance(contrast, str) and contrast == "ciede2000":
        steps = ciede2000(lab[:-1], lab[1:])
    else:
        steps = np.linalg.norm(np.diff(lab, axis=0) * _weights(contrast), axis=1)
    if steps.sum() < _LEAST_CONTRAST:
        raise ValueError(
            f"these colours hardly differ by contrast={contrast!r}, so there is nothing to "
            "make equal; colours of one lightness need contrast='cie76'"
        )
    return np.concatenate([[0], np.cumsum(steps)])


def _weights(contrast: Contrast) -> Floats:
    if isinstance(contrast, str):
        check_choice("contrast", contrast, [*_WEIGHTS, "ciede2000"])
        contrast = _WEIGHTS[contrast]
    weights = np.asarray(contrast, dtype=float)
    if (
        weights.shape != (3,)
        or not (np.isfinite(weights) & (weights >= 0)).all()
        or not any(weights)
    ):
        raise ValueError(
            "contrast must be a name or three weights for L*, a* and b*, none negative and "
            f"not all zero, but is {contrast!r}"
        )
    return np.asarray(weights / weights.max())
