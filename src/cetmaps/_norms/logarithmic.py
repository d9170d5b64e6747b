"""A logarithmic norm for which zero is a low value, and not a missing one."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm

from .classes import UNDER


class LogNormWithUnder(LogNorm):
    """A `LogNorm` that gives the under colour to the values that are not positive."""

    def __call__(self, value: Any, clip: bool | None = None) -> Any:
        """Return the position of each value on the map, masked only where it is missing."""
        data = np.ma.atleast_1d(np.ma.asarray(value))
        position = np.ma.array(super().__call__(data, clip))
        clips = self.clip if clip is None else clip
        position[np.ma.filled(data <= 0, False)] = 0 if clips else UNDER
        return position if np.ndim(value) else position[0]

    def __reduce__(self) -> tuple[Any, ...]:
        # matplotlib's own pickle holds its scale, which another version of it cannot use.
        added = {name: value for name, value in vars(self).items() if name == "extend"}
        return type(self), (self.vmin, self.vmax, self.clip), added
