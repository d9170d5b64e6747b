"""The ``cetmaps`` command."""

import argparse
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from .. import __version__
from .._atomic import on_stop
from . import audits, figures, images, maps

_COMMANDS = maps.COMMANDS | audits.COMMANDS | figures.COMMANDS | images.COMMANDS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of all commands. It leaves the one to call in ``run``."""
    parser = _Parser(
        prog="cetmaps",
        description="Perceptually uniform colour maps and relief shading.",
        epilog="example: cetmaps audit jet",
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
        # A kill or a hang-up then unwinds as Ctrl-C does, which removes a half-written file.
        with on_stop(signal.default_int_handler), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            status = options.run(options) or 0
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    except (ValueError, TypeError, OSError, ImportError) as error:
        # rasterio keeps GDAL's own account of a damaged file in the cause.
        _say(str(error.__cause__ if isinstance(error, OSError) and error.__cause__ else error))
        return 2
    return status


def _say(message: str) -> None:
    with suppress(OSError):  # after a hang-up there is no terminal to tell
        print("cetmaps:", *message.split(), file=sys.stderr)
