"""Register the maps' names with matplotlib, Bokeh and HoloViews.

Bokeh and HoloViews are slow to import, so the names are added only when a program imports them.
"""

from __future__ import annotations

import sys
from functools import partial
from typing import Any

import matplotlib as mpl
from matplotlib.colors import ListedColormap

from .._base.import_hooks import Hook, when_imported
from .._base.messages import warn
from .tables import Stored, hex_colors, registered

# The mean of R, G and B below which a colour suits a dark background, and above which a light one.
_DARK, _LIGHT = 0.35, 0.8


def register() -> None:
    """Register the maps with matplotlib, Bokeh and HoloViews.

    Importing cetmaps does this already. Calling it again is safe: it restores any name that was
    unregistered, and replaces no map. Bokeh and HoloViews get the names when they are imported.

    Examples
    --------
    >>> import matplotlib
    >>> register()
    >>> "cet_linear_kry" in matplotlib.colormaps
    True
    """
    taken = set(mpl.colormaps)
    for name, entry in registered().items():
        if name not in taken:
            mpl.colormaps.register(ListedColormap(entry.rgb, name=name))
    when_imported("bokeh.palettes", partial(_guarded, _add_to_bokeh))
    when_imported("holoviews.plotting.util", partial(_guarded, _add_to_holoviews))


def _guarded(hook: Hook, module: Any) -> None:
    """Run a hook, and only warn if it fails: a library's new internals must break no import."""
    try:
        hook(module)
    except Exception as error:
        warn(
            f"cetmaps could not add its names to {module.__name__} ({error!r}); "
            "pass cetmaps.palette(name) in place of a name"
        )


def _add_to_bokeh(palettes: Any) -> None:
    """Add the maps to ``bokeh.palettes``, and to the names that a ``palette=`` argument accepts."""
    # They stay out of all_palettes, because HoloViews reverses the maps that it finds there.
    for name, entry in registered().items():
        if name not in vars(palettes):
            setattr(palettes, name, hex_colors(entry.rgb))
    accepted = [palettes.__palettes__]
    # Bokeh copies that list into an enumeration as it loads, and has no way to extend it.
    if enumeration := getattr(sys.modules.get("bokeh.core.enums"), "Palette", None):
        accepted.append(enumeration._values)
        for name in registered():
            setattr(type(enumeration), name, name)
    for names in accepted:
        names.extend([name for name in registered() if name not in names])


def _add_to_holoviews(util: Any) -> None:
    """Tell HoloViews each map's category. It takes the colours themselves from matplotlib."""
    listed = {record.name for record in util.cmap_info}
    for name, entry in registered().items():
        if name not in listed and not name.endswith("_r"):
            category, background = _category(entry)
            util.register_cmaps(category, "matplotlib", "cetmaps", background, [name])


def _category(entry: Stored) -> tuple[str, str]:
    """Return HoloViews' category of a map, and the background that its neutral part matches."""
    kind = entry.attributes[0]
    if kind == "linear":
        return "Uniform Sequential", _background(entry.rgb[0].mean())
    if kind == "diverging":
        return "Uniform Diverging", _background(entry.rgb[len(entry.rgb) // 2].mean())
    category = {"isoluminant": "Sequential", "hinged": "Diverging"}.get(kind, kind.title())
    return f"Uniform {category}", "any"


def _background(brightness: float) -> str:
    """Return HoloViews' name for a background of the given brightness."""
    if brightness < _DARK:
        return "dark"
    if brightness > _LIGHT:
        return "light"
    return "medium"
