"""Warnings, checks of arguments, progress bars, and the error for a missing extra."""

import importlib
import os
import sys
import time
import warnings
from collections.abc import Collection, Iterable
from numbers import Integral, Real
from types import FrameType
from typing import Any

import numpy as np

_BAR = 30  # characters
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


def warn(message: str) -> None:
    """Issue a warning that points at the caller's line, however deep we are."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    """Raise unless the argument `name` is one of `choices`."""
    if not isinstance(value, str | Integral) or value not in choices:
        allowed = ", ".join(map(repr, choices))
        raise ValueError(f"{name} must be one of {allowed}, but is {value!r}")


def check_number(name: str, value: Any, low: float = -np.inf, high: float = np.inf) -> float:
    """Return the argument `name` as a finite float in `low`..`high`, or raise."""
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, but is {value!r}")
    number = float(value)
    if not np.isfinite(number):
        raise ValueError(f"{name} must be finite, but is {number}")
    if not low <= number <= high:
        allowed = f"be at least {low:g}" if high == np.inf else f"lie in {low:g}..{high:g}"
        raise ValueError(f"{name} must {allowed}, but is {number:g}")
    return number


def check_positive(name: str, value: Any) -> float:
    """Return the argument `name` as a finite float above zero, or raise."""
    number = check_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, but is {number:g}")
    return number


def check_count(name: str, value: object, least: int) -> int:
    """Return the argument `name` as a whole number of at least `least`, or raise."""
    if not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, but is {value!r}")
    return int(value)


def require(module: str, extra: str) -> Any:
    """Import an optional dependency, or say which extra provides it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"this needs {error.name}, which the '{extra}' extra of cetmaps installs: "
            f'run pip install ".[{extra}]" in the cetmaps source folder',
            name=error.name,
        ) from error


class Progress:
    """A bar in a terminal or a notebook, for work that outlasts `delay` seconds.

    The environment variable ``CETMAPS_PROGRESS=0`` turns all bars off.
    """

    def __init__(self, total: int, delay: float = 2.0, shown: bool = True) -> None:
        self._total, self._done, self._start = total, 0, time.monotonic() + delay
        watched = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        wanted = os.environ.get("CETMAPS_PROGRESS", "").lower() not in ("0", "false", "no", "off")
        self._shown = shown and watched and wanted
        self.add(0)

    def add(self, amount: int) -> None:
        """Count more work as done."""
        self._done += amount
        if self._shown and time.monotonic() >= self._start:
            share = self._done / max(self._total, 1)
            bar = f"[{'#' * round(share * _BAR):{_BAR}}] {share:4.0%}"
            print(bar, end="\n" if share == 1 else "\r", file=sys.stderr, flush=True)


def check_keywords(function: str, given: Iterable[str], known: Iterable[str]) -> None:
    """Raise for the first unknown keyword, and name the nearest known one."""
    known = list(known)
    if unknown := set(given) - set(known):
        import difflib

        name = min(unknown)
        nearest = difflib.get_close_matches(name, known, 1)
        hint = f"; did you mean {nearest[0]}?" if nearest else ""
        raise TypeError(f"{function} has no option {name}{hint}")
