"""The ``cetmaps`` command: parse the arguments, run a subcommand, and report what went wrong.

Each subcommand is an entry in the ``COMMANDS`` table of one of this package's modules.
"""

import argparse
import atexit
import gc
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

import matplotlib

from .. import __version__
from .._base.atomic import on_stop
from .._base.flags import using_flags, with_flags
from .._base.guard import guarding
from .arguments import Command, map_file

_MODULES = "plots", "images", "maps", "audits", "figures", "demo"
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


def load_commands(wanted: str | None = None) -> dict[str, Command]:
    """Return the `wanted` command without importing the modules after its own, or else all."""
    commands: dict[str, Command] = {}
    for module in _MODULES:
        commands |= import_module(f".{module}", __package__).COMMANDS
        if wanted in commands:
            return {wanted: commands[wanted]}
    return commands


def make_parser(wanted: str | None = None) -> argparse.ArgumentParser:
    """Return the parser of one command or of all. It stores the chosen ``command``."""
    parser = _Parser(
        prog="cetmaps",
        description="Perceptually uniform colour maps and relief shading.",
        epilog="example: cetmaps plot dem.tif -o dem.pdf",
    )
    parser.add_argument("--version", action="version", version=f"cetmaps {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, command in load_commands(wanted).items():
        subparser = commands.add_parser(
            name,
            help=command.summary,
            description=f"{command.summary[0].upper()}{command.summary[1:]}.",
            epilog=f"example:\n  cetmaps {name} {command.example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        command.declare(subparser)
        subparser.set_defaults(command=command, usage=subparser.format_usage)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Return 0, or 1 for a map that fails its audit, or 2 for a mistake."""
    if arguments is None:  # the process is ours alone
        arguments = sys.argv[1:]
        atexit.register(gc.freeze)  # Python need not look for garbage as it ends
        if matplotlib.get_backend(auto_select=False) is None:
            matplotlib.use("agg")  # pyplot would look for a toolkit, and open a hidden window
    options = make_parser(*arguments[:1]).parse_args(arguments)
    with using_flags(options.usage()):
        return _run(options)


def _run(options: argparse.Namespace) -> int:
    """Run the chosen command under the guard on its outputs, and report what goes wrong."""
    given = vars(options).copy()
    outputs = [Path(path) for name in options.command.outputs if (path := given.pop(name, None))]
    try:
        # Treat a kill or a hang-up as Ctrl-C, so that a half-written file is removed.
        with on_stop(signal.default_int_handler), warnings.catch_warnings():
            say_once = cache(_say)
            warnings.showwarning = lambda message, *_, **__: say_once(f"warning: {message}")
            with guarding(_files(list(given.values())), outputs):
                status = options.command.run(options) or 0
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has seen enough
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        _say("interrupted")
        return _INTERRUPTED
    except (ValueError, TypeError, OSError, ImportError) as error:
        _say(_explain(error))
        return _MISTAKE
    finally:
        try:
            sys.stdout.flush()
        except OSError:  # drop what cannot be written, or Python would try again as it ends
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status


def _files(value: object) -> list[Path]:
    """Return the files that a parsed argument, or a list of them, may name as inputs."""
    if isinstance(value, list):
        return [path for item in value for path in _files(item)]
    is_file = isinstance(value, str | Path) and os.path.isfile(value)
    return [path] if is_file and (path := map_file(str(value))) else []  # a map's name is no file


def _explain(error: Exception) -> str:
    """Return the message of an error, without Python's error number."""
    if type(error).__module__.startswith("rasterio") and error.__cause__:
        return str(error.__cause__)  # GDAL's account; rasterio only says to look at it
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)


def _say(message: str) -> None:
    """Print a message on one line of standard error."""
    with suppress(OSError):  # after a hang-up there is no terminal to tell
        print("cetmaps:", *with_flags(message).split(), file=sys.stderr)
