"""Place colours along a path at equal steps of contrast, and smooth the result.

This is the equalisation of Kovesi (2015). Contrast is summed along the path, and the path is
sampled at equal steps of that sum. A Gaussian then rounds off the reversals of lightness, which
would otherwise look like lines in the data.
"""

import math

import numpy as np

from .._base.messages import check_choice
from .._base.types import Contrast, Floats
from ..color import ciede2000, fit_gamut, lab_to_srgb
from .profile import ENTRIES, blur, resample

_MIN_FINE_STEPS = 4096  # 16 for each entry of a standard map
_MIN_TOTAL_CONTRAST = 1.0  # about one just visible difference along the whole path
_MIN_SIGMA = 1e-3  # a narrower Gaussian would change nothing
_WEIGHTS = {"lightness": (1, 0, 0), "cie76": (1, 1, 1)}  # of the steps in L*, a* and b*


def even_table(path: Floats, contrast: Contrast, sigma: float, n: int, cyclic: bool) -> Floats:
    """Turn a dense CIELAB path into `n` sRGB colours at equal steps of contrast.

    A fourth column of `path` (alpha) is carried along. A cyclic path must end where it starts.
    """
    # Contrast is measured on the colours that sRGB will show, not on those that were asked for.
    shown = fit_gamut(path[:, :3])
    distance = _cumulative_contrast(shown, contrast)
    if not (isinstance(contrast, str) and contrast == "lightness"):
        # Stretches outside the gamut count for little. Smoothing must not bring them back.
        path = np.column_stack([shown, path[:, 3:]])

    # Smoothing on a fine grid, of which the entries are a subset, gives the same curve for any n.
    steps = n if cyclic else n - 1
    stride = math.ceil(_MIN_FINE_STEPS / steps)
    fine = resample(path, distance / distance[-1], steps * stride + 1)
    fine[[0, -1]] = path[[0, -1]]
    if cyclic:
        fine = fine[:-1]
    if sigma > _MIN_SIGMA:
        standard_steps = ENTRIES if cyclic else ENTRIES - 1
        samples_per_entry = steps * stride / standard_steps
        fine[:, :3] = blur(fine[:, :3], sigma * samples_per_entry, cyclic)
    table = fine[::stride].copy()
    table[:, :3] = lab_to_srgb(fit_gamut(table[:, :3]))
    return np.clip(table, 0, 1)


def _cumulative_contrast(lab: Floats, contrast: Contrast) -> Floats:
    """Return the contrast summed from the start of a path to each of its samples."""
    if isinstance(contrast, str) and contrast == "ciede2000":
        steps = ciede2000(lab[:-1], lab[1:])
    else:
        steps = np.linalg.norm(np.diff(lab, axis=0) * _weights(contrast), axis=1)
    if steps.sum() < _MIN_TOTAL_CONTRAST:
        if np.linalg.norm(np.diff(lab, axis=0), axis=1).sum() < _MIN_TOTAL_CONTRAST:
            raise ValueError("all the colours of this map would be the same; a map needs contrast")
        raise ValueError(
            f"these colours hardly differ by contrast={contrast!r}, so their steps cannot be "
            "made equal; for colours of one lightness, use contrast='cie76'"
        )
    return np.concatenate([[0], np.cumsum(steps)])


def _weights(contrast: Contrast) -> Floats:
    """Return the weights of L*, a* and b* that `contrast` stands for, scaled to at most 1."""
    if isinstance(contrast, str):
        check_choice("contrast", contrast, [*_WEIGHTS, "ciede2000"])
        contrast = _WEIGHTS[contrast]
    weights = np.asarray(contrast, dtype=float)
    valid = weights.shape == (3,) and np.isfinite(weights).all() and (weights >= 0).all()
    if not valid or not weights.any():
        raise ValueError(
            "contrast must be a name or three weights for L*, a* and b*, none negative and "
            f"not all zero, but is {contrast!r}"
        )
    return np.asarray(weights / weights.max())
