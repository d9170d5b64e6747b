"""The options that choose a map and a norm."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

from matplotlib.colors import Colormap, Normalize

from .._formats.scales import has_own_values, scale_of
from .._messages import warn
from .._norms.cyclic import cyclic_norm
from .._norms.diverging import diverging_norm
from .._norms.equalized import equalized_norm
from .._pipeline.images import PHASE, TERRAIN
from .._types import Period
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
        help="with --center, --equalize or --period: a count of classes, or edges: --levels=-2,0,5",
    )


# argparse names these two functions in its message for a wrong value.
def period(text: str) -> Period:
    """Parse --period."""
    return text if text in ("phase", "orientation") else float(text)  # type: ignore[return-value]


def levels(text: str) -> int | list[float]:
    """Parse --levels."""
    return [float(word) for word in text.split(",")] if "," in text else int(text)


def chosen(o: Namespace) -> tuple[Colormap, Normalize | None]:
    """Return the map and the norm that the options ask for."""
    norm, default = _norm(o)
    ramp, free = (
        load_ramp(o.cmap or default, o),
        not (norm or o.robust or (o.vmin, o.vmax) != (None, None)),
    )
    if o.own_values and (ramp is None or not free):
        raise ValueError("--own-values needs a file as --cmap, and no other option of the scale")
    if o.own_values and ramp:
        if ramp.values is None:
            raise ValueError(f"{o.cmap} holds no data values for --own-values to use")
        return scale_of(ramp)
    if ramp and free and has_own_values(ramp):
        warn(f"{o.cmap} is stretched over the data; --own-values colours at the file's own values")
    return load_map(o.cmap or default), norm


def _norm(o: Namespace) -> tuple[Normalize | None, str]:
    limited = o.robust or (o.vmin, o.vmax) != (None, None)
    bent = o.two_slopes or o.scale != "linear" or o.linear_width is not None
    if bent and (o.center is None or o.equalize):
        raise ValueError(
            "--two-slopes, --scale and --linear-width need --center, and no --equalize"
        )
    if o.shift and o.period is None:
        raise ValueError("--shift needs --period")
    if o.period is not None:
        if limited or o.equalize or o.center is not None:
            raise ValueError("--period wraps all values, so it cannot go with limits or --center")
        return cyclic_norm(o.period, shift=o.shift, levels=o.levels), PHASE
    default = TERRAIN if o.center is None else "cet_diverging_bwr_55_98"
    if o.equalize:
        return equalized_norm(reference=o.center, levels=o.levels), default
    if o.center is None:
        if o.levels is not None:
            raise ValueError("--levels needs --center, --equalize or --period")
        return None, default
    options: dict[str, Any] = {
        name: getattr(o, name)
        for name in ("vmin", "vmax", "robust", "scale", "linear_width", "levels")
    }
    return diverging_norm(o.center, symmetric=not o.two_slopes, **options), default
