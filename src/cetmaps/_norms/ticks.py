"""Ticks for one cycle."""

from fractions import Fraction

import numpy as np

from .._types import Floats


def quarter_turns(period: float, start: float) -> Floats:
    """Return the multiples of a quarter period within one period from `start`."""
    first = 4 * start / period
    return np.arange(np.ceil(first - 1e-9), np.floor(first + 1e-9) + 5) * period / 4


def is_radians(period: float) -> bool:
    """Tell whether a period is a simple fraction of π."""
    return _of_pi(period, 6) is not None


def tick_label(value: float, radians: bool) -> str:
    """Write a value as a fraction of π, if it is in `radians` and is one, or as a decimal."""
    fraction = _of_pi(value, 48) if radians else None
    if not fraction:
        label = f"{value + 0.0:.10g}" if fraction is None else "0"
    else:
        times = {1: "", -1: "-"}.get(fraction.numerator, fraction.numerator)
        label = f"{times}π" + (f"/{fraction.denominator}" if fraction.denominator > 1 else "")
    return label.replace("-", "\N{MINUS SIGN}")


def _of_pi(value: float, largest_denominator: int) -> Fraction | None:
    fraction = Fraction(value / np.pi).limit_denominator(largest_denominator)
    return fraction if abs(fraction * np.pi - value) <= 1e-7 * min(abs(value), 100) else None
