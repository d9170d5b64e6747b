"""The options of the light, which ``plot``, ``relief`` and ``hillshade`` share.

Each flag has the name of a field of `Light`, which is how its value gets there.
"""

from collections.abc import Callable
from typing import Literal

from .._base.types import Azimuth, Tone


def declare(add: Callable[..., object], tone: Tone = "deep") -> None:
    """Declare the options, with the command's default tone."""
    add(
        "--tone",
        choices=["deep", "bright", "even"],
        default=tone,
        help="deep only darkens, bright also lightens, and even shows fine features alike in all "
        f"directions (default: {tone})",
    )
    add("--shadows", action="store_true", help="let the ground cast shadows")
    add(
        "--generalize",
        type=float,
        metavar="CELLS",
        help="smooth features below this size out of the shading",
    )
    add(
        "--azimuth",
        type=azimuth,
        default=315,
        help="where the light comes from, in degrees clockwise from north, or multi for four "
        "lights (default: 315)",
    )
    add("--altitude", type=float, default=45, help="degrees above the horizon (default: 45)")
    add(
        "--vert-exag",
        type=exaggeration,
        metavar="FACTOR",
        help="the vertical exaggeration: 1 for true slopes, or auto to choose it from the heights "
        "(default: auto, or 1 with --dx or --dy)",
    )
    add("--dx", type=float, help="the cell width, in place of the file's (default: --dy)")
    add("--dy", type=float, help="the cell height, in place of the file's (default: --dx)")


def declare_blending(add: Callable[..., object]) -> None:
    """Declare the options that matter only where the shade is combined with colours."""
    add(
        "--ambient",
        type=float,
        default=0,
        help="the share of light that reaches every slope (default: 0)",
    )
    add("--shade", metavar="FILE", help="your own shading, from 0 to 1")


# argparse names these two functions in its message for a wrong value.
def azimuth(text: str) -> Azimuth:
    """Parse --azimuth."""
    return "multi" if text == "multi" else float(text)


def exaggeration(text: str) -> float | Literal["auto"]:
    """Parse --vert-exag."""
    return "auto" if text == "auto" else float(text)
