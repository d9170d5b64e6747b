"""Let a warning or an error that is written for Python speak of the command line's flags."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_FLAGS: ContextVar[frozenset[str]] = ContextVar("flags", default=frozenset())
_RENAMED = {"figsize": "size", "format": "input_format"}
_KEYWORD = re.compile(
    r"""
    \w\([^()]*\)  # a call, such as .isel(band=0), which stays as it is
    | (?<![^\s`]) (?: ([a-z]+_[a-z]+) | ([a-z_]+)= )  # a word of its own, and not part of a path
      (?: (True|False) | "([^"]*)" | '([^']*)' | (-?[\d.]*\d(?:e[-+]?\d+)?) )?
      (?= [\s,;:)`] | \.?$ | \.\s )
    """,
    re.VERBOSE,
)


@contextmanager
def using_flags(usage: str) -> Iterator[None]:
    """Declare that the block runs a command, which has the flags in this text."""
    token = _FLAGS.set(frozenset(re.findall(r"--\w[\w-]*", usage)))
    try:
        yield
    finally:
        _FLAGS.reset(token)


def flag_or(flag: str, otherwise: str) -> str:
    """Return advice that names one flag if the running command has that flag, or else the other.

    This is for flags that are no keyword in Python: ``flag_or("pass --band 1", "use .isel()")``.
    """
    return flag if _FLAGS.get() & set(re.findall(r"--\w[\w-]*", flag)) else otherwise


def with_flags(message: str) -> str:
    """Write ``kind="height"`` as ``--kind height``, if the running command has that flag."""

    def as_flag(match: re.Match[str]) -> str:
        bare, assigned, truth, *values = match.groups("")
        keyword = bare or assigned
        name = _RENAMED.get(keyword, keyword).replace("_", "-")
        flag = f"--no-{name}" if truth == "False" else f"--{name}"
        return " ".join([flag, *filter(None, values)]) if flag in _FLAGS.get() else match[0]

    return _KEYWORD.sub(as_flag, message)
