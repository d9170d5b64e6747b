"""Load the HoloViews options that earlier releases pickled."""

from importlib import import_module
from typing import Any


def _stand_in(module: str, name: str) -> Any:
    """Return a stand-in for a class whose module needs Bokeh or HoloViews to import."""

    class StandIn:
        def __new__(cls, *args: Any) -> Any:
            kind = getattr(import_module(module), name)
            return kind.__new__(kind, *args)

    return StandIn


CLASSES = {
    "cetmaps._scenes.hooks.Spread": _stand_in("cetmaps.holoviews._internals", "Spread"),
    "cetmaps._scenes.hooks.Recolor": _stand_in("cetmaps.holoviews._internals", "Recolor"),
    "cetmaps._scenes.palettes.Palette": _stand_in("cetmaps.bokeh._palettes", "Palette"),
    "cetmaps._palettes.Palette": _stand_in("cetmaps.bokeh._palettes", "Palette"),
}
