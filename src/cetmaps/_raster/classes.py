"""Tell class codes from measurements that are stored as integers.

Between geological units 1 and 5 there is no unit 3, so classes must be neither interpolated nor
averaged, whereas heights in whole metres should be. Most files do not say which they hold.
"""

import re

import numpy as np

from .._base.types import Array

# Units that leave open whether the values are measurements.
_NO_UNIT = re.compile(
    r"1?|-|none|n/?a|unitless|dimensionless|ids?|(class|categor|code|flag|type).*"
)

# Measurements with this few levels lose little if they are taken for classes.
_FEW_LEVELS = 12
# Neighbouring classes have unrelated codes, whereas neighbouring measurements are alike. In five
# maps of land cover and the like, the mean step between unequal neighbours spans 16% of the levels
# or more. In ten DEMs and satellite images it spans 13% or less, even if their cells are repeated.
_WIDE_STEP = 0.15
# Noise takes wide steps too, but fewer of its neighbours than this share are equal.
_SOME_EQUAL = 0.2
# Codes may be numbered by place or by age. They then lie in large patches and skip levels,
_MOSTLY_EQUAL = 0.9
# or they form a short list with uneven gaps, such as 11, 21, 22, 31.
_SHORT_LIST, _UNEVEN_GAPS = 64, 1 / 3


def may_be_codes(unit: str | None) -> bool:
    """Tell whether values in this unit could be class codes."""
    return _NO_UNIT.fullmatch((unit or "").lower()) is not None


def look_like_codes(patches: list[Array]) -> bool:
    """Tell whether 2-D patches of whole numbers, with NaN where missing, are a map of classes."""
    known = np.concatenate([patch[np.isfinite(patch)] for patch in patches])
    levels = np.unique(known)
    if (levels % 1 != 0).any():
        return False
    if len(levels) <= _FEW_LEVELS:
        return len(known) >= 2 * len(levels)

    ranks = [np.where(np.isfinite(p), np.searchsorted(levels, p), np.nan) for p in patches]
    steps = np.concatenate([np.diff(r, axis=axis).ravel() for r in ranks for axis in (0, 1)])
    steps = np.abs(steps[np.isfinite(steps)])
    changes = steps[steps > 0]
    if not changes.size:
        return False
    equal = 1 - changes.size / steps.size
    gaps = np.diff(levels)
    unrelated = changes.mean() > _WIDE_STEP * len(levels)
    large_patches = equal > _MOSTLY_EQUAL and np.median(changes) > 1
    listed = len(levels) <= _SHORT_LIST and np.mean(gaps > gaps.min()) > _UNEVEN_GAPS
    return bool(equal > _SOME_EQUAL and (unrelated or large_patches or listed))
