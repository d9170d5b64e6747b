"""Load the HoloViews options that 0.1.0 and 0.2.0 pickled."""

from typing import Any

from .._palettes import Palette


def _holoviews_class(name: str) -> Any:
    """Return a stand-in for a class of `cetmaps.holoviews`, which needs HoloViews to import."""

    class StandIn:
        def __new__(cls, *args: Any) -> Any:
            from ..holoviews import _internals

            kind = getattr(_internals, name)
            return kind.__new__(kind, *args)

    return StandIn


CLASSES = {
    "cetmaps._scenes.hooks.Spread": _holoviews_class("Spread"),
    "cetmaps._scenes.hooks.Recolor": _holoviews_class("Recolor"),
    "cetmaps._scenes.palettes.Palette": Palette,
}
