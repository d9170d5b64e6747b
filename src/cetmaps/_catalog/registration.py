"""Make the maps' names native to matplotlib, Bokeh and HoloViews."""

import sys
from functools import partial
from typing import Any

import matplotlib as mpl
from matplotlib.colors import ListedColormap

from .._import_hooks import Hook, when_imported
from .._messages import warn
from .tables import Stored, hex_colors, registered


def register() -> None:
    """Register the maps with matplotlib, and with Bokeh and HoloViews once they load.

    Importing cetmaps calls this. Calling it again is safe, and replaces no map.
    """
    taken = set(mpl.colormaps)
    for name, entry in registered().items():
        if name not in taken:
            mpl.colormaps.register(ListedColormap(entry.rgb, name=name))
    when_imported("bokeh.palettes", partial(_guarded, _add_to_bokeh))
    when_imported("holoviews.plotting.util", partial(_guarded, _add_to_holoviews))


def _guarded(hook: Hook, module: Any) -> None:
    """Keep a change in a host's internals from breaking its import or ours."""
    try:
        hook(module)
    except Exception as error:
        warn(
            f"cetmaps could not add its names to {module.__name__} ({error!r}); "
            "pass cetmaps.palette(name) in place of a name"
        )


def _add_to_bokeh(palettes: Any) -> None:
    # Not all_palettes: HoloViews reverses the names that it finds there.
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
    # HoloViews takes the colours from matplotlib, and needs only to be told their category.
    listed = {record.name for record in util.cmap_info}
    for name, entry in registered().items():
        if name not in listed and not name.endswith("_r"):
            category, background = _category(entry)
            util.register_cmaps(category, "matplotlib", "cetmaps", background, [name])


def _category(entry: Stored) -> tuple[str, str]:
    """Return HoloViews' category of a map, and the background that its neutral part matches."""
    kind = entry.attributes[0]
    if kind == "hinged":
        return "Uniform Diverging", "any"
    if kind not in ("linear", "diverging"):
        return ("Uniform Sequential" if kind == "isoluminant" else f"Uniform {kind.title()}"), "any"
    brightness = entry.rgb[0 if kind == "linear" else 128].mean()
    background = "dark" if brightness < 0.35 else "light" if brightness > 0.8 else "medium"
    return ("Uniform Sequential" if kind == "linear" else "Uniform Diverging"), background
