"""The colour names of the X Window System, which GMT uses. Most are those of CSS too."""

import re

from matplotlib.colors import CSS4_COLORS, to_rgb

_NOT_AS_IN_CSS = {
    "gray": "#bebebe",
    "green": "#00ff00",
    "maroon": "#b03060",
    "purple": "#a020f0",
    "lightgoldenrod": "#eedd82",
    "lightslateblue": "#8470ff",
    "navyblue": "#000080",
    "violetred": "#d02090",
    # GMT's own.
    "darkbrown": "#783c1e",
    "darkyellow": "#808000",
    "lightbrown": "#ebbe55",
    "lightmagenta": "#ff80ff",
    "lightorange": "#ffc080",
    "lightred": "#ff8080",
}
# A name with 1 after it is the colour at full brightness, except for these. With 2, 3 or 4 it is a
# darker shade of that.
_FIRST_SHADES = {
    "cadetblue": "#98f5ff",
    "coral": "#ff7256",
    "darkorange": "#ff7f00",
    "hotpink": "#ff6eb4",
    "indianred": "#ff6a6a",
    "khaki": "#fff68f",
    "lightpink": "#ffaeb9",
    "lightskyblue": "#b0e2ff",
    "maroon": "#ff34b3",
    "pink": "#ffb5c5",
    "plum": "#ffbbff",
    "purple": "#9b30ff",
    "royalblue": "#4876ff",
    "salmon": "#ff8c69",
    "skyblue": "#87ceff",
    "tan": "#ffa54f",
    "turquoise": "#00f5ff",
    "violetred": "#ff3e96",
}
_SHADES = {"1": 1.0, "2": 0.932, "3": 0.804, "4": 0.548}


def named_color(name: str) -> list[float] | None:
    """Return the sRGB of a name such as ``tan``, ``gray80`` or ``bisque2``, if it is one."""
    match = re.fullmatch(r"([a-z]+)(\d{0,3})", name.lower().replace("grey", "gray"))
    if match is None:
        return None
    base, number = match.groups()
    code = _NOT_AS_IN_CSS.get(base, CSS4_COLORS.get(base))
    if code is None:
        return None
    if not number:
        return list(to_rgb(code))
    if base == "gray":
        return [round(int(number) * 2.55) / 255] * 3 if int(number) <= 100 else None
    rgb = to_rgb(_FIRST_SHADES.get(base, code))
    if number not in _SHADES or max(rgb) == 0:
        return None
    return [channel / max(rgb) * _SHADES[number] for channel in rgb]
