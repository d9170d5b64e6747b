"""Explain the colours of a figure with a key: a colorbar, a wheel, a triangle or a list."""

from collections.abc import Mapping
from typing import Any

from matplotlib.colorbar import Colorbar
from matplotlib.colors import same_color
from matplotlib.patches import Patch

from .._choice.heights import begins_above_zero
from .._choice.panels import Panels
from .._norms.traits import traits
from ._figure import Page
from ._grid_image import GridImage
from ._labels import literal_text, wrap
from ._layout import add_colorbar
from ._legend_layout import add_list, beside
from ._legends import add_fading, follow, ternary_legend, wheel_of

_LONGEST_LIST = 60  # more classes than this get a colorbar, which names some of them
_WHEEL_TITLE = 0.85  # inches: the width of a small wheel with its letters
_BAR, _FADING_BAR = 0.16, 0.36  # inches across; a bar that fades has a number at each side


def add_keys(panels: Panels, artists: list[Any], page: Page) -> list[Colorbar]:
    """Add the key of some panels, and return it if it is a colorbar."""
    choice, key, maps = panels.choice, panels.key, [artist.axes for artist in artists]
    for ax in maps:
        if key.background and same_color(ax.get_facecolor(), "white"):
            ax.set_facecolor(key.background)
        if key.empty:
            ax.text(0.5, 0.5, "no data", ha="center", va="center", transform=ax.transAxes)
    if not page.colorbar:
        return []
    artist, options = artists[-1], dict(page.cbar_kwargs or {})
    if choice.norm is None:
        _check_unused(options, "this picture has no colorbar")
        if key.bands:
            with beside(maps) as ax:
                ternary_legend(ax=ax, **key.bands)
        return []
    if not choice.norm.scaled() or (choice.kind == "classes" and key.empty):
        return []

    style = literal_text() if "label" not in options else {}  # the caller's may hold mathtext
    label = options.pop("label", choice.label)
    if 0 < len(key.classes) <= _LONGEST_LIST:
        _check_unused(options, "classes get a legend")
        colors: Any = choice.cmap(choice.norm(list(key.classes)))
        handles = [Patch(facecolor=color, edgecolor="0.3", linewidth=0.4) for color in colors]
        add_list(maps, handles, list(key.classes.values()), label)
        return []
    coloring: Any = artist._scene.coloring if isinstance(artist, GridImage) else None
    fades, is_cyclic = bool(coloring and coloring.modulated), bool(traits(choice.norm).period)
    if is_cyclic and (fades or (key.wheel and not options)):
        _check_unused(options, "angles that fade get a wheel")
        with beside(maps) as ax:
            wheel = wheel_of(ax, choice, key, coloring)
            follow(wheel, artist, key.convention, coloring.colors.toward if fades else None)
            title = ax.set_title(label.removesuffix(" (°)"), size="small", pad=16, **style)
            wrap(title, _WHEEL_TITLE, shortest=0)
        return []

    if coloring and not is_cyclic:  # contours know their own arrows
        options.setdefault("extend", choice._extend)
    fades = fades and not panels.preset
    bar = add_colorbar(artist, maps, options, _FADING_BAR if fades else _BAR)
    bar.set_label(label, **style)
    if begins_above_zero(choice.norm):
        bar.long_axis.set_view_interval(0, artist.norm.vmax)
    if key.down and not is_cyclic and bar.orientation == "vertical":
        bar.ax.invert_yaxis()
    if fades:
        add_fading(bar, coloring, key.fading)
    return [bar]


def _check_unused(options: Mapping[str, Any], reason: str) -> None:
    """Refuse options of a colorbar where there is none."""
    if options:
        raise ValueError(f"{reason}, so cbar_kwargs cannot set {', '.join(options)}")
