"""The options that choose the colours of a picture: its map, its norm and its fading."""

from argparse import Namespace
from collections.abc import Callable

from matplotlib.colors import Colormap, Normalize

from .._base.messages import warn
from .._base.types import Period
from .._formats.scales import has_own_values, scale_of
from .._norms.cyclic import cyclic_norm
from .._norms.diverging import diverging_norm
from .._norms.equalized import equalized_norm
from .arguments import MAP_HELP, load_map, load_ramp


def declare(add: Callable[..., object]) -> None:
    """Declare the options."""
    add("--cmap", metavar="MAP", help=f"{MAP_HELP}; by default a terrain, diverging or cyclic map")
    add("--own-values", action="store_true", help="colour at the data values in the file MAP")
    add("--vmin", type=float, help="the value at the map's low end")
    add("--vmax", type=float, help="the value at the map's high end")
    add("--robust", action="store_true", help="scale to the 2nd and 98th percentile")
    add("--center", type=float, metavar="VALUE", help="keep this value at the centre of the map")
    add("--two-slopes", action="store_true", help="with --center, let each side fill its half")
    add(
        "--scale",
        choices=["linear", "log", "asinh"],
        default="linear",
        help="with --center: log for ratios, asinh for heavy tails",
    )
    add("--linear-width", type=float, help="with asinh, how far from the centre it stays linear")
    add("--equalize", action="store_true", help="give equal areas equal shares of the map")
    add(
        "--period",
        type=period,
        help="wrap values round a cyclic map: a number, phase or orientation",
    )
    add("--shift", type=float, default=0, help="with --period, turn the map by this fraction")
    add(
        "--levels",
        type=levels,
        help="with --center, --equalize or --period: a number of classes, or their edges: -2,0,5",
    )


# argparse names these two functions in its message for a wrong value.
def period(text: str) -> Period:
    """Parse --period."""
    return text if text in ("phase", "orientation") else float(text)  # type: ignore[return-value]


def declare_draping(add: Callable[..., object]) -> None:
    """Declare the options that resample and fade the coloured grid."""
    add(
        "--resampling",
        choices=["nearest", "bilinear", "average"],
        help="how to resample a drape on another grid (default: nearest for classes)",
    )
    add("--amplitude", metavar="FILE", help="fade by this grid, on any scale")
    add(
        "--amplitude-limits",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="the amplitudes that get the weights 0 and 1",
    )
    add("--coherence", metavar="FILE", help="fade by this grid, from 0 to 1")
    add(
        "--toward",
        choices=["black", "white", "grey", "terrain"],
        default="black",
        help="what to fade to (default: black)",
    )


def levels(text: str) -> int | list[float]:
    """Parse --levels."""
    return [float(word) for word in text.split(",")] if "," in text else int(text)


def chosen(options: Namespace) -> tuple[Colormap, Normalize | None]:
    """Return the map and the norm that the options ask for."""
    from .._choice.presets import relief_map

    norm = _norm(options)
    name = options.cmap or relief_map(norm)
    ramp = load_ramp(name, options)
    has_scale = norm is not None or _has_limits(options)
    if options.own_values:
        if ramp is None or has_scale:
            raise ValueError(
                "--own-values needs a file as --cmap, and no other option of the scale"
            )
        if ramp.values is None:
            raise ValueError(f"{name} holds no data values for --own-values to use")
        return scale_of(ramp)
    if ramp and not has_scale and has_own_values(ramp):
        warn(f"{name} is stretched over the data; --own-values colours at the file's own values")
    return load_map(name), norm


def _has_limits(options: Namespace) -> bool:
    return options.robust or options.vmin is not None or options.vmax is not None


def _norm(options: Namespace) -> Normalize | None:
    """Return the norm that the options ask for, or None for a plain linear scale."""
    _check_combination(options)
    if options.period is not None:
        return cyclic_norm(options.period, shift=options.shift, levels=options.levels)
    if options.equalize:
        return equalized_norm(reference=options.center, levels=options.levels)
    if options.center is None:
        return None
    return diverging_norm(
        options.center,
        vmin=options.vmin,
        vmax=options.vmax,
        symmetric=not options.two_slopes,
        robust=options.robust,
        scale=options.scale,
        linear_width=options.linear_width,
        levels=options.levels,
    )


def _check_combination(options: Namespace) -> None:
    """Refuse options that would have no effect beside the others."""
    centered, cyclic = options.center is not None, options.period is not None
    nonlinear = options.two_slopes or options.scale != "linear" or options.linear_width is not None
    if nonlinear and (not centered or options.equalize):
        raise ValueError(
            "--two-slopes, --scale and --linear-width need --center, and no --equalize"
        )
    if options.shift and not cyclic:
        raise ValueError("--shift needs --period")
    if cyclic and (_has_limits(options) or options.equalize or centered):
        raise ValueError("--period wraps all values, so it cannot go with limits or --center")
    if options.levels is not None and not (centered or cyclic or options.equalize):
        raise ValueError("--levels needs --center, --equalize or --period")
