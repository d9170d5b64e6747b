"""The ``cetmaps`` command: parse the arguments, run a subcommand, and report what went wrong.

Each subcommand is an entry in the ``COMMANDS`` table of one of this package's modules.
"""

import argparse
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

from .. import __version__
from .._base.atomic import on_stop
from . import audits, demo, figures, images, maps, plots

_COMMANDS = {
    name: command
    for module in (plots, images, maps, audits, figures, demo)
    for name, command in module.COMMANDS.items()
}
_MISTAKE = 2  # the exit status that argparse uses too
_INTERRUPTED, _BROKEN_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE


class _Parser(argparse.ArgumentParser):
    """A parser that takes any negative number as a value, and reports a mistake on one line."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # argparse takes -3.4e+38, -inf and -2,0,5 for options, and has no public setting for it.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf(inity)?$)", re.IGNORECASE)

    def error(self, message: str) -> NoReturn:
        self.exit(_MISTAKE, f"{self.prog}: {message} (see {self.prog} --help)\n")


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of all commands. It stores the chosen command's function as ``run``."""
    parser = _Parser(
        prog="cetmaps",
        description="Perceptually uniform colour maps and relief shading.",
        epilog="example: cetmaps plot dem.tif -o dem.pdf",
    )
    parser.add_argument("--version", action="version", version=f"cetmaps {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (summary, example, declare, run) in _COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"example:\n  cetmaps {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        declare(command)
        command.set_defaults(run=run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Return 0, or 1 for a map that fails its audit, or 2 for a mistake."""
    options = make_parser().parse_args(arguments)

    try:
        # Treat a kill or a hang-up as Ctrl-C, so that a half-written file is removed.
        with on_stop(signal.default_int_handler), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            status = options.run(options) or 0
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        _say("interrupted")
        return _INTERRUPTED
    except (ValueError, TypeError, OSError, ImportError) as error:
        _say(_explain(error))
        return _MISTAKE
    return status


def _explain(error: Exception) -> str:
    """Return the message of an error, without Python's error number."""
    if type(error).__module__.startswith("rasterio") and error.__cause__:
        return str(error.__cause__)  # GDAL's account; rasterio only says to look at it
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def _say(message: str) -> None:
    """Print a message on one line of standard error."""
    with suppress(OSError):  # after a hang-up there is no terminal to tell
        print("cetmaps:", *message.split(), file=sys.stderr)
