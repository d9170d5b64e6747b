"""Tell class codes from measurements that are stored as integers.

Between geological units 1 and 5 there is no unit 3, so classes must be neither interpolated nor
averaged, whereas heights in whole metres should be. Most files do not say which they hold.
"""

import re

import numpy as np

from .._types import Array

# Units that leave open whether the values are measurements.
_NO_UNIT = re.compile(
    r"1?|-|none|n/?a|unitless|dimensionless|ids?|(class|categor|code|flag|type).*"
)

# Measurements with this few levels lose little if they are taken for classes.
_FEW_LEVELS = 12
# Classes lie in patches, and their codes jump at the edges. Smooth measurements mostly step to
# the next level, and rough ones are seldom level beside a jump.
_LEAST_SHARE_OF_JUMPS = 0.5
_LEAST_SHARE_LEVEL_BESIDE_JUMPS = 0.25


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

    changes = jumps = level_beside_jumps = np.int64(0)
    for patch in patches:
        ranks = np.where(np.isfinite(patch), np.searchsorted(levels, patch), np.nan)
        for lines in ranks, ranks.T:
            steps = np.abs(np.diff(lines, axis=1))
            step, next_step = steps[:, :-1], steps[:, 1:]
            changes += (step > 0).sum()
            jumps += (step > 1).sum()
            level_beside_jumps += ((step > 1) & (next_step == 0)).sum()
    return bool(
        jumps > _LEAST_SHARE_OF_JUMPS * changes
        and level_beside_jumps > _LEAST_SHARE_LEVEL_BESIDE_JUMPS * jumps
    )
