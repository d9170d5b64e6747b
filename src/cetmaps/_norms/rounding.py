"""Round numbers, for class edges and ticks."""

from collections.abc import Iterator

import numpy as np

_STEPS = np.array([1, 2, 5, 10]), np.arange(1, 11), np.array([1, 1.5, 2, 2.5, 10])


def shortest(value: float, tolerance: float) -> float:
    """Return the number of fewest digits within `tolerance` of `value`."""
    candidates = (0.0, *(float(f"{value:.{digits}g}") for digits in range(1, 18)))
    return next(number for number in candidates if abs(number - value) <= tolerance)


def round_up(value: float, below: float) -> float:
    """Return the roundest number from a positive `value` up to, but not at, `below`."""
    return next((number for number in _above(value) if number < below), value)


def tidy(value: float) -> float:
    """Remove the last digits, which are those of floating-point arithmetic."""
    return float(f"{value:.14g}") + 0.0


def roughness(value: float) -> tuple[int, int]:
    """Rank a number: by its digits, and then by the last of them."""
    digits = f"{abs(value):.12e}".partition("e")[0].replace(".", "").rstrip("0")
    order = ["", "1", "5", "2"] if len(digits) < 2 else ["5"]
    return len(digits), order.index(digits[-1:]) if digits[-1:] in order else 4


def _above(value: float) -> Iterator[float]:
    unit = 10.0 ** np.floor(np.log10(value))
    mantissa = tidy(value / unit)
    for steps in _STEPS:
        yield tidy(steps[steps >= mantissa][0] * unit)
    for scale in 10.0 ** np.arange(1, 8):
        yield tidy(np.ceil(tidy(mantissa * scale)) / scale * unit)
