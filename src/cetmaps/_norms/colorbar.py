"""Make a plain ``fig.colorbar(image)`` true and readable for each of our norms.

A colorbar asks a norm for the scale of its axis, and the scale sets the ticks. A norm with classes
is asked only for its `boundaries`, and sets up its colorbars at that moment.

Pickled figures name the classes of this module, and those of 0.1.0 and 0.2.0 look for the locators
and formatters here too. Keep their names and their attributes.
"""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.scale import FuncScale, LinearScale
from matplotlib.ticker import AutoMinorLocator, NullFormatter, NullLocator

from .._base.messages import warn
from . import matplotlib_internals as internals
from .locators import (
    CycleFormatter,
    CycleLocator,
    EdgeLocator,
    EvenLocator,
    MinorEdgeLocator,
    MinorLocator,
    RoundLocator,
    ShortFormatter,
    TwoSlopeLocator,
)
from .rounding import significant_digits
from .ticks import is_radians
from .traits import traits

_CYCLE_CELLS = 1024  # finer than any bar is printed, so a shift need not land on a map entry
# On a linear bar, a side with less than this share has no room for a label, and its colours are
# too narrow to read.
_SHORTEST_SIDE = 1 / 6
# matplotlib writes all labels with the same decimals, so beside 273.15 it would write 280.00.
_MOST_SHARED_DIGITS = 3
_CANNOT_LAY_OUT = (
    "cetmaps cannot reach this colorbar, so its colours may be wrong; pass "
    "boundaries=np.linspace(start, start + period, 257) to colorbar"
)


class SymmetricScale(LinearScale):
    """A linear axis whose labels do not collide."""

    def set_default_locators_and_formatters(self, axis: Any) -> None:
        """Set the ticks."""
        super().set_default_locators_and_formatters(axis)
        axis.set_major_locator(EvenLocator())


class TwoSlopeScale(FuncScale):
    """The axis for a norm whose two sides have different slopes.

    It is linear, so that the centre's place shows how unequal the sides are. Where one side would
    be too short to read, each side gets half the bar, and the ticks show the two scales.
    """

    def __init__(self, norm: Any) -> None:
        self.norm = norm
        super().__init__(None, (self.forward, self.inverse))

    def forward(self, values: Any) -> Any:
        """Return the coordinates of values along the bar."""
        distance = np.asarray(values) - self.norm.reference
        return distance * np.where(distance < 0, self._stretch(), 1)

    def inverse(self, coordinates: Any) -> Any:
        """Return the values at coordinates along the bar."""
        coordinates = np.asarray(coordinates)
        return self.norm.reference + coordinates / np.where(coordinates < 0, self._stretch(), 1)

    def _stretch(self) -> float:
        """Return the factor by which the lower side is stretched."""
        norm = self.norm
        if not is_lopsided(norm):
            return 1.0
        return float((norm.vmax - norm.reference) / (norm.reference - norm.vmin))

    def set_default_locators_and_formatters(self, axis: Any) -> None:
        """Set ticks at the reference and on both sides of it."""
        super().set_default_locators_and_formatters(axis)
        axis.set_major_locator(TwoSlopeLocator(self.norm.reference))
        if len(significant_digits(self.norm.reference)) > _MOST_SHARED_DIGITS:
            axis.set_major_formatter(ShortFormatter())
        _use_our_minor_ticks(axis)


class WarpedScale(FuncScale):
    """The axis on which a norm's colours are evenly spaced. Its `ends` can be labelled."""

    ends = False  # for the pickles of 0.2.0

    def __init__(self, norm: Any, ends: bool) -> None:
        super().__init__(None, (norm._warp, norm._unwarp))
        self.reference, self.ends = norm.reference, ends

    def set_default_locators_and_formatters(self, axis: Any) -> None:
        """Set ticks at the reference and at round numbers."""
        axis.set_major_locator(RoundLocator(self.reference, self.ends))
        axis.set_major_formatter(ShortFormatter())
        axis.set_minor_locator(NullLocator())
        axis.set_minor_formatter(NullFormatter())
        _use_our_minor_ticks(axis)


class CyclicScale(LinearScale):
    """A linear axis that makes its colorbar span one period.

    A colorbar lays itself out through ``norm(boundaries)``, which a norm that wraps would fold up.
    It does not do so if it is given boundaries, and so this scale gives it some.
    """

    def __init__(self, period: float, start: float) -> None:
        super().__init__(None)
        self.period, self.start = period, start

    def set_default_locators_and_formatters(self, axis: Any) -> None:
        """Span one period, with ticks at its quarters."""
        super().set_default_locators_and_formatters(axis)
        axis.set_major_formatter(CycleFormatter(is_radians(self.period)))
        colorbar: Any = internals.colorbar_of(axis)
        if colorbar is None:
            warn(_CANNOT_LAY_OUT)
            return
        _Undo(colorbar)
        colorbar.boundaries = self.start + np.linspace(0, self.period, _CYCLE_CELLS + 1)
        colorbar.spacing = "proportional"
        # Nothing lies beyond a cycle, though xarray asks for triangles when it clips the limits.
        internals.set_triangles(colorbar, "neither")
        _use_our_minor_ticks(axis)

        def update_ticks() -> None:
            """Set our ticks, now that the colorbar has taken its own ticks= argument."""
            del colorbar.update_ticks
            major = CycleLocator(self.period, self.start)
            internals.set_default_ticks(colorbar, major, axis.get_minor_locator())
            colorbar.update_ticks()

        colorbar.update_ticks = update_ticks


def is_lopsided(norm: Any) -> bool:
    """Tell whether one side of a norm's reference would be too short to read on a linear bar."""
    if (reference := traits(norm).reference) is None or not norm.scaled():
        return False
    sides = reference - norm.vmin, norm.vmax - reference
    return bool(0 < min(sides) < _SHORTEST_SIDE * sum(sides))


def check_cyclic_bars(norm: Any) -> None:
    """Warn if a colorbar of a cyclic norm has no way to get `CyclicScale`."""
    if internals.colorbars_read_scale():
        return
    if any(bar.boundaries is None for bar in internals.colorbars_of(norm)):
        warn(_CANNOT_LAY_OUT)


def set_up_class_bars(norm: Any) -> None:
    """Give the colorbars of a norm with classes their ticks.

    A colorbar that cannot be found keeps matplotlib's ticks, which are as true but less round.
    """
    for bar in internals.colorbars_of(norm):
        from matplotlib.contour import ContourSet  # slow to import, unless a figure has done so

        # A bar of contours shows their levels. One that has no outline is not yet set up.
        if isinstance(bar.mappable, ContourSet) or not hasattr(bar, "outline"):
            continue
        if traits(norm).period:  # nothing lies beyond a cycle
            internals.set_triangles(bar, "neither")
        _use_our_minor_ticks(bar.long_axis)
        internals.set_default_ticks(
            bar, EdgeLocator(norm), MinorEdgeLocator(norm), ShortFormatter(norm)
        )


def _use_our_minor_ticks(axis: Any) -> None:
    """Replace `minorticks_on` on one axis.

    matplotlib's repeats the first gap between major ticks along the whole axis, which gives
    thousands of minor ticks where the major ones are uneven.
    """
    axis.minorticks_on = partial(minor_ticks_on, axis)


def minor_ticks_on(axis: Any) -> None:
    """Turn on the minor ticks that suit the norm that a colorbar has now."""
    norm = getattr(internals.colorbar_of(axis), "norm", None)
    if not isinstance(norm, internals.NormWithScale):
        type(axis).minorticks_on(axis)
    elif traits(norm).edges is not None:
        axis.set_minor_locator(MinorEdgeLocator(norm))
    elif is_radians(traits(norm).period or 1):
        axis.set_minor_locator(AutoMinorLocator(4))
    else:
        axis.set_minor_locator(MinorLocator())


class _Undo:
    """Takes the boundaries of a cycle away again when the colorbar's artist gets another norm.

    It stands in for the colorbar's `update_normal`, both for the artist and for a user who calls
    that, as one must after unpickling.
    """

    _spacing, _extend = "uniform", "neither"  # for the pickles of 0.2.0

    def __init__(self, colorbar: Any) -> None:
        self._colorbar, self._norm = colorbar, colorbar.norm
        self._spacing, self._extend = colorbar.spacing, colorbar.extend
        colorbar.update_normal = self
        self._connect(self.__call__)

    def __call__(self, mappable: Any = None) -> None:
        colorbar = self._colorbar
        if (mappable or colorbar.mappable).norm is not self._norm:
            del colorbar.update_normal
            self._connect(colorbar.update_normal)
            colorbar.boundaries, colorbar.spacing = None, self._spacing
            internals.set_triangles(colorbar, self._extend)
        type(colorbar).update_normal(colorbar, mappable)

    def _connect(self, method: Any) -> None:
        """Have the artist call `method`, in place of what it now calls for this colorbar."""
        artist = self._colorbar.mappable
        if artist.colorbar is self._colorbar:
            artist.callbacks.disconnect(artist.colorbar_cid)
            artist.colorbar_cid = artist.callbacks.connect("changed", method)
        else:  # an older colorbar of the same artist
            artist.callbacks.connect("changed", method)
