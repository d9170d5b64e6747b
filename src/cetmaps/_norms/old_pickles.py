"""Read the state of the norms that 0.1.0 and 0.2.0 pickled.

Those releases stored private attributes, under today's class names.
"""

from typing import Any

State = dict[str, Any]


def upgrade(old: State) -> State:
    """Return today's state for the attributes of an old norm."""
    old = dict(old)  # each part below takes out what it knows
    clip, limits = old.pop("_clip"), {"vmin": old.pop("_vmin"), "vmax": old.pop("_vmax")}
    if "_asked" in old:
        arguments, fitted = _diverging(old)
    elif "_period" in old:
        arguments = {name: old.pop(f"_{name}") for name in ("period", "shift", "start")}
        arguments["levels"], fitted = old.pop("_levels", None), limits
    elif "_knots" in old:
        arguments = {"reference": old.pop("_reference"), "levels": old.pop("_levels", None)}
        fitted = limits | {"quantiles": old.pop("_knots")}
    else:
        arguments = {name: old.pop(name) for name in ("values", "entries", "reference", "wraps")}
        arguments["relative"], fitted = True, limits
    for name in "callbacks", "_scale", "_last_scalar", "_before_echo", "_kept":
        old.pop(name, None)
    return {"arguments": arguments, "fitted": fitted, "clip": clip, "attributes": old}


def _diverging(old: State) -> tuple[State, State]:
    """Return the arguments and the limits of a diverging norm. 0.1.0 had no scales or levels."""
    arguments = {
        "reference": old.pop("_reference"),
        "symmetric": old.pop("_symmetric"),
        "robust": old.pop("_percentiles") or False,
        "scale": old.pop("_kind", "linear"),
        "linear_width": old.pop("_asked_width", None),
        "levels": old.pop("_levels", None),
    }
    given, found = list(old.pop("_asked")), list(old.pop("_found"))

    # A "loose" limit had been set from outside, but its classes were rounded like those of a found
    # one. On a symmetric scale that took both sides.
    loose = old.pop("_loose", [False, False])
    rounded = [is_loose or limit is None for is_loose, limit in zip(loose, given, strict=True)]
    if arguments["symmetric"]:
        if any(loose) and all(rounded):
            found = [arguments["reference"] if limit is None else limit for limit in given]
            given = [None, None]
    else:
        for side in 0, 1:
            if loose[side] and given[side] is not None:
                given[side], found[side] = None, given[side]
    width = old.pop("_found_width", None)
    return arguments, {"given": given, "found": found, "linear_width": width}
