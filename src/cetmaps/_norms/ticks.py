"""Write the labels of ticks: plain decimals, powers of ten, degrees and fractions of π."""

import math
from fractions import Fraction

import numpy as np

from .._base.types import Floats
from .rounding import shortest, significant_digits

_FINEST_PERIOD, _FINEST_TICK = 6, 48  # the largest denominators in fractions of π
_MOST_EDGE_DIGITS = 5  # an edge with more was computed, not chosen
_EDGE_PRECISION = 1 / 300  # the share of its class's width to which such an edge is written
_PLAIN_POWERS = range(-4, 5)  # the powers of ten that are written out in full
_PLAIN_RANGE = 1e-3, 1e8  # even ticks are written out in full if the largest is in this range
_LONG_ON_A_BAR = 1e6


def is_radians(period: float) -> bool:
    """Tell whether a period is a simple fraction of π."""
    return _fraction_of_pi(period, _FINEST_PERIOD) is not None


def quarter_turns(period: float, start: float) -> Floats:
    """Return the multiples of a quarter period within one period from `start`."""
    first = 4 * start / period
    return np.arange(np.ceil(first - 1e-9), np.floor(first + 1e-9) + 5) * period / 4 + 0.0


def decimal_label(value: float, digits: int) -> str:
    """Write a value to some significant digits, with a true minus sign."""
    return f"{value:.{digits}g}".replace("-", "\N{MINUS SIGN}")


def tick_label(value: float, radians: bool) -> str:
    """Write a value as a decimal, or as a fraction of π if it is in `radians` and is one."""
    fraction = _fraction_of_pi(value, _FINEST_TICK) if radians else None
    if fraction is None:
        return decimal_label(value + 0.0, 10)
    if fraction == 0:
        return "0"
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


def even_labels(ticks: Floats, compact: bool = False) -> list[str]:
    """Write ticks with the decimals that they share. If `compact`, millions get a power of ten."""
    largest = np.abs(ticks).max()
    if not largest or _PLAIN_RANGE[0] <= largest < (_LONG_ON_A_BAR if compact else _PLAIN_RANGE[1]):
        decimals = _decimals(ticks)
        return [f"{tick + 0.0:.{decimals}f}" for tick in ticks]
    power = math.floor(math.log10(largest) + 1e-9)
    mantissas = ticks / 10.0**power
    decimals, times = _decimals(mantissas), rf"{{\times}}10^{{{power}}}"
    return [rf"$\mathdefault{{{m:.{decimals}f}{times}}}$" if m else "0" for m in mantissas]


def degree_labels(ticks: Floats, hemispheres: str) -> list[str]:
    """Write longitudes, for the `hemispheres` "WE", or latitudes, for "SN", as in 84°W."""
    decimals = _decimals(ticks)
    angles = ((ticks + 180) % 360 - 180 if hemispheres == "WE" else ticks).round(decimals)
    return [
        f"{abs(a):.0f}°" if a % 180 == 0 else f"{abs(a):.{decimals}f}°{hemispheres[a > 0]}"
        for a in angles.tolist()
    ]


def _decimals(ticks: Floats) -> int:
    """Return the fewest decimals that write all ticks to a thousandth of their range."""
    tolerance = 1e-3 * np.ptp(ticks) or 1e-9 * np.abs(ticks).max()
    return next((n for n in range(15) if np.abs(ticks.round(n) - ticks).max() <= tolerance), 15)


def _fraction_of_pi(value: float, largest_denominator: int) -> Fraction | None:
    """Return the fraction of π that a value is, within the precision of float32, or None."""
    fraction = Fraction(value / np.pi).limit_denominator(largest_denominator)
    if abs(fraction * np.pi - value) <= 1e-7 * min(abs(value), 100):
        return fraction
    return None
