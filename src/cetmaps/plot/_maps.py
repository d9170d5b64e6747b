"""Pictures of colour maps themselves."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import PercentFormatter

from .._catalog.custom import equalize
from .._catalog.kinds import trace
from .._catalog.lookup import as_cmap, entries, list_cmaps
from .._catalog.tables import registered
from .._evaluate.patterns import circle_sine_ramp, sine_ramp
from .._norms.cyclic import cyclic_norm
from .._types import ColormapLike
from ..color import srgb_to_lab
from ._images import cyclic as draw_cyclic


def swatches(*attributes: str, ax: Axes | None = None) -> AxesImage:
    """Draw the catalogue's maps with their names and labels, grouped by kind.

    Parameters
    ----------
    *attributes : str
        Draw only the maps that have them all, as in `cetmaps.list_cmaps`.
    ax : Axes, optional
        Where to draw. By default, a new figure of the right height.
    """
    maps = {name: registered()[name] for name in list_cmaps(*attributes)}
    if not maps:
        raise ValueError(f"no map has all of the attributes {attributes}; give fewer")
    rows: list[str | None] = []
    for kind in dict.fromkeys(entry.attributes[0] for entry in maps.values()):
        rows += [None, *(name for name, entry in maps.items() if entry.attributes[0] == kind)]
    del rows[0]

    if ax is None:
        ax = plt.figure(figsize=(7.5, 0.2 + 0.2 * len(rows)), layout="constrained").add_subplot()
    strips = np.zeros((len(rows), 10, 256, 4))
    for row, name in enumerate(rows):
        if name is not None:
            strips[row, 1:-1] = np.column_stack([maps[name].rgb, np.ones(256)])
            style: dict[str, Any] = {"va": "center_baseline", "fontsize": "small"}
            ax.text(-0.02, row, name, ha="right", **style)
            ax.text(1.02, row, maps[name].label, **style)
    ax.set_axis_off()
    extent = (0, 1, len(rows) - 0.5, -0.5)
    return ax.imshow(
        np.vstack(list(strips)),
        extent=extent,
        origin="upper",
        aspect="auto",
        interpolation="nearest",
    )


def test_image(
    cmap: ColormapLike, *, ax: Axes | None = None, cyclic: bool | None = None
) -> AxesImage:
    """Draw a map on the paper's test image.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    ax : Axes, optional
        Where to draw.
    cyclic : bool, optional
        Use the circular image. By default, if the map is cyclic.
    """
    colormap = as_cmap(cmap)
    ax = plt.gca() if ax is None else ax
    ax.set_axis_off()
    if trace(colormap).cyclic if cyclic is None else cyclic:
        return draw_cyclic(circle_sine_ramp(), colormap, cyclic_norm(), ax=ax)
    return ax.imshow(sine_ramp(), colormap, origin="upper", interpolation_stage="rgba")


test_image.__test__ = False  # type: ignore[attr-defined]  # else pytest collects it where imported


def equalization(cmap: ColormapLike, **options: Any) -> Figure:
    """Draw a map before and after `cetmaps.equalize`: test image, steps and their running sum.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        Any map.
    **options
        For `cetmaps.equalize`.
    """
    before, after = as_cmap(cmap), equalize(cmap, **options)
    figure, axes = plt.subplots(
        3, 2, sharex=True, sharey="row", figsize=(8, 5), layout="constrained"
    )
    for (image, steps, total), colormap in zip(axes.T, [before, after], strict=True):
        image.imshow(
            sine_ramp(),
            colormap,
            extent=(0, 1, 0, 1),
            origin="upper",
            aspect="auto",
            interpolation_stage="rgba",
        )
        image.set_title(colormap.name, parse_math=False)
        image.set_yticks([])
        step = np.abs(np.diff(srgb_to_lab(entries(colormap)[:, :3])[:, 0]))
        edges = np.linspace(0, 1, len(step) + 1)
        steps.stairs(step * len(step) / 255, edges, color="black", baseline=None)
        total.plot(edges, np.r_[0, np.cumsum(step)], color="black")
        total.set(xlabel="position on the map", xlim=(0, 1))
        total.xaxis.set_major_formatter(PercentFormatter(1))
    axes[1, 0].set(ylabel="step in L*", ylim=(0, None))
    axes[2, 0].set(ylabel="sum of steps", ylim=(0, None))
    return figure
