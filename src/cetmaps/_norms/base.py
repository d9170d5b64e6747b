"""The base class of our norms: masks and scalars, fitting to data, and pickling."""

from __future__ import annotations

import copyreg
from functools import partial
from typing import Any, Self

import numpy as np
from matplotlib.colors import Normalize

from .._base.messages import check_choice
from .._base.types import Array, Extend, Floats
from .matplotlib_internals import NormWithScale
from .old_pickles import upgrade
from .traits import Scale

_EXTENDS: tuple[Extend, ...] = ("neither", "min", "max", "both")


class PlainNorm(NormWithScale):
    """A norm whose work is done by `_position`, a function of plain arrays.

    The renderer calls `_position` directly, which spares it the cost of masked arrays.
    """

    _scale_name: Scale = "other"  # for `traits`

    def __init__(self, extend: Extend = "neither") -> None:
        Normalize.__init__(self)  # not super(), which may be BoundaryNorm
        check_choice("extend", extend, _EXTENDS)
        self.extend = extend

    def fit(self, *arrays: Any) -> Self:
        """Scale the norm to several grids together, so that their panels share one scale.

        Limits that you gave are kept. Limits that came from earlier data are replaced.

        Parameters
        ----------
        *arrays : array_like, DataArray or path
            Grids of any kind that `cetmaps.colorize` takes. Lazy ones are read chunk by chunk.

        Returns
        -------
        Normalize
            The norm itself.
        """
        # The one import that points up the layers: only they know what a grid declares.
        from .._pipeline.blocks import pooled_sample

        values = pooled_sample(arrays)
        with self.callbacks.blocked():
            self._forget()
            self.autoscale_None(values)
        self._notify()
        return self

    def __call__(self, value: Any, clip: bool | None = None) -> Any:
        """Return the position of each value on the map, masked where it is missing."""
        data = np.ma.atleast_1d(np.ma.asarray(value))
        if data.dtype.kind == "c":
            raise TypeError(
                "a norm takes real values, but got complex ones; pass np.angle(data) or abs(data)"
            )
        if not self.scaled():
            self.autoscale_None(data)
        with np.errstate(invalid="ignore", over="ignore"):
            position = self._position(data.data)
        if clip is None:
            clip = self.clip
        if clip:
            position = np.clip(position, 0, 1)
        result = np.ma.array(position, mask=np.ma.getmaskarray(data) | np.isnan(position))
        return result if np.ndim(value) else result[0]

    def _position(self, values: Array) -> Floats:
        """Return a new array of positions on the map, with NaN where a value has none."""
        raise NotImplementedError

    def _forget(self) -> None:
        """Drop what was learnt from data."""

    def _notify(self) -> None:
        """Tell the artists and colorbars that use the norm to redraw."""
        self.callbacks.process("changed")

    # Pickles and copies hold the constructor's arguments and what was learnt from data. They hold
    # no private attribute, so those are free to change.

    def _arguments(self) -> dict[str, Any]:
        """Return the constructor's arguments that make this norm again."""
        raise NotImplementedError

    def _fitted(self) -> dict[str, Any]:
        """Return the limits and all else that was learnt from data, as numbers and lists."""
        return {"vmin": self.vmin, "vmax": self.vmax}

    def _restore(self, fitted: dict[str, Any]) -> None:
        """Take back what `_fitted` returned."""
        self.vmin, self.vmax = fitted["vmin"], fitted["vmax"]

    @classmethod
    def _constructor(cls) -> Any:
        """Return the public class that this one is or derives from, or else our nearest class."""
        ours = [kind for kind in cls.__mro__ if kind.__module__.partition(".")[0] == "cetmaps"]
        return next((kind for kind in ours if kind.__module__ == "cetmaps"), ours[0])

    def __reduce__(self) -> tuple[Any, ...]:
        build = partial(self._constructor(), **self._arguments())
        rebuilt = build()
        added = {name: value for name, value in vars(self).items() if name not in vars(rebuilt)}
        state = {"fitted": self._fitted(), "clip": self.clip, "attributes": added}
        if type(rebuilt) is type(self):
            return build, (), state
        # The user's own subclass, whose constructor may take anything.
        blank = copyreg.__newobj__  # type: ignore[attr-defined]
        return blank, (type(self),), state | {"arguments": build.keywords}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_clip" in state:  # before 0.3.0
            state = upgrade(state)
        if "arguments" in state:
            self._constructor().__init__(self, **state["arguments"])
        self._restore(state["fitted"])
        self.clip = state["clip"]
        vars(self).update(state["attributes"])


def extend_for(below: bool, above: bool) -> Extend:
    """Return the `extend` argument for data that goes below or above the limits of its scale."""
    return _EXTENDS[int(below) + 2 * int(above)]


def describe(name: str, *values: Any, **keywords: Any) -> str:
    """Write a norm as a call, leaving out the keywords that are None or "neither"."""
    given = {key: value for key, value in keywords.items() if value not in (None, "neither")}
    words = [*map(str, values), *(f"{key}={value!r}" for key, value in given.items())]
    return f"{name}({', '.join(words)})"


def finite_values(data: Any) -> Floats:
    """Return the values that are neither masked, NaN nor infinite, in float64."""
    values = np.ma.asarray(data).compressed().astype(np.float64)
    return np.asarray(values[np.isfinite(values)])


def extrapolate(at: Any, x: Floats, y: Floats, slope: float) -> Any:
    """Interpolate as `numpy.interp` does, and go on past both ends with `slope`."""
    at = np.asarray(at, dtype=float)
    return np.interp(at, x, y) + slope * (at - at.clip(x[0], x[-1]))
