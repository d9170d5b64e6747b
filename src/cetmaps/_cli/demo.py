"""The command ``demo``, which shows that an installation works."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .arguments import Command, save_figure


def _declare(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("cetmaps-demo.png"),
        help="the picture to write (default: cetmaps-demo.png)",
    )


def _run(options: Namespace) -> None:
    from ..plot._demo import demo

    save_figure(demo(), options.output)
    print(options.output.resolve())


COMMANDS = {
    "demo": Command("draw a figure from matplotlib's sample data", "-o demo.png", _declare, _run)
}
