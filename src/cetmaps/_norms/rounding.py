"""Find and rank round numbers, for the edges of classes and for ticks."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import chain

import numpy as np

# Leading digits for a number that is rounded up, from the roundest set to the least round.
_LEADING = np.array([1, 2, 5, 10]), np.arange(1, 11), np.array([1, 1.5, 2, 2.5, 10])


def shortest(value: float, tolerance: float) -> float:
    """Return the number of fewest digits within `tolerance` of `value`."""
    numbers = chain([0.0], (round_to_digits(value, digits) for digits in range(1, 18)))
    return next(number for number in numbers if abs(number - value) <= tolerance)


def round_toward(value: float, limit: float) -> float:
    """Round a value toward `limit`, to the fewest digits with which it does not pass `limit`."""
    low, high = sorted([value, limit])
    if low <= 0 <= high:
        return 0.0
    rounding = ROUND_CEILING if limit > value else ROUND_FLOOR
    numbers = (Context(digits, rounding).create_decimal(str(value)) for digits in range(1, 18))
    return next(number for number in map(float, numbers) if low <= number <= high)


def round_up(value: float, below: float) -> float:
    """Return the roundest number that is at least a positive `value`, and less than `below`."""
    return next((number for number in _rounded_up(value) if number < below), value)


def round_to_digits(value: float, digits: int) -> float:
    """Round to a number of significant digits."""
    return float(f"{value:.{digits}g}")


def tidy(value: float) -> float:
    """Remove the errors of floating-point arithmetic from the last digits, and the sign of -0."""
    return round_to_digits(value, 14) + 0.0


def significant_digits(value: float) -> str:
    """Return the digits of a number without the zeros at its ends: "25" for 0.025 and 2500."""
    return f"{abs(value):.12e}".partition("e")[0].replace(".", "").rstrip("0")


def roughness(value: float) -> tuple[int, int]:
    """Return a key that sorts the roundest numbers first: 0, 100, 500, 200, 300, 150, 120."""
    digits = significant_digits(value)
    endings = ["", "1", "5", "2"] if len(digits) < 2 else ["5"]
    if digits[-1:] in endings:
        return len(digits), endings.index(digits[-1:])
    return len(digits), 4


def _rounded_up(value: float) -> Iterator[float]:
    """Yield numbers that are at least `value`, from the roundest to the nearest."""
    unit = 10.0 ** np.floor(np.log10(value))
    mantissa = tidy(value / unit)
    for leading in _LEADING:
        yield tidy(leading[leading >= mantissa][0] * unit)
    for scale in 10.0 ** np.arange(1, 8):
        yield tidy(np.ceil(tidy(mantissa * scale)) / scale * unit)
