"""Write the labels of colorbar ticks: plain decimals, powers of ten and fractions of π."""

from fractions import Fraction

import numpy as np

from .._base.types import Floats
from .rounding import shortest, significant_digits

_FINEST_PERIOD, _FINEST_TICK = 6, 48  # the largest denominators in fractions of π
_MOST_EDGE_DIGITS = 5  # an edge with more was computed, not chosen
_EDGE_PRECISION = 1 / 300  # the share of its class's width to which such an edge is written
_PLAIN_POWERS = range(-4, 5)  # the powers of ten that are written out in full


def is_radians(period: float) -> bool:
    """Tell whether a period is a simple fraction of π."""
    return _fraction_of_pi(period, _FINEST_PERIOD) is not None


def quarter_turns(period: float, start: float) -> Floats:
    """Return the multiples of a quarter period within one period from `start`."""
    first = 4 * start / period
    return np.arange(np.ceil(first - 1e-9), np.floor(first + 1e-9) + 5) * period / 4 + 0.0


def tick_label(value: float, radians: bool) -> str:
    """Write a value as a decimal, or as a fraction of π if it is in `radians` and is one."""
    fraction = _fraction_of_pi(value, _FINEST_TICK) if radians else None
    if fraction is None:
        label = f"{value + 0.0:.10g}"
    elif fraction == 0:
        label = "0"
    else:
        label = {1: "π", -1: "-π"}.get(fraction.numerator, f"{fraction.numerator}π")
        if fraction.denominator > 1:
            label += f"/{fraction.denominator}"
    return label.replace("-", "\N{MINUS SIGN}")


def edge_label(value: float, edges: Floats, radians: bool = False) -> str:
    """Write one of some rising edges or ticks, with as many digits as the gaps beside it need."""
    is_fraction = radians and _fraction_of_pi(value, _FINEST_TICK)
    if len(significant_digits(value)) > _MOST_EDGE_DIGITS and len(edges) > 1 and not is_fraction:
        nearest = int(np.abs(edges - value).argmin())
        width = np.diff(edges)[max(nearest - 1, 0) : nearest + 1].min()
        value = shortest(value, width * _EDGE_PRECISION)
    return tick_label(value, radians)


def power_label(value: float) -> str | None:
    """Write a very large or small number of up to three digits in mathtext, or return None."""
    mantissa, _, power = f"{value:.2e}".partition("e")
    if int(power) in _PLAIN_POWERS or len(significant_digits(value)) > 3:
        return None
    factor = f"{float(mantissa):g}"
    factor = {"1": "", "-1": "-"}.get(factor, rf"{factor}\times")
    return rf"$\mathdefault{{{factor}10^{{{int(power)}}}}}$"


def _fraction_of_pi(value: float, largest_denominator: int) -> Fraction | None:
    """Return the fraction of π that a value is, within the precision of float32, or None."""
    fraction = Fraction(value / np.pi).limit_denominator(largest_denominator)
    if abs(fraction * np.pi - value) <= 1e-7 * min(abs(value), 100):
        return fraction
    return None
