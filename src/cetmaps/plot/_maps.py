"""Draw colour maps themselves: as swatches, on the test image, and before and after equalising."""

from __future__ import annotations

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import PercentFormatter

from .._base.types import ColormapLike
from .._catalog.custom import equalize
from .._catalog.kinds import trace
from .._catalog.lookup import as_cmap, entries, list_cmaps
from .._catalog.tables import registered
from .._design.profile import ENTRIES
from .._evaluate.patterns import circle_sine_ramp, sine_ramp
from .._norms.cyclic import cyclic_norm
from ..color import srgb_to_lab
from ._images import cyclic as draw_cyclic

_SWATCH_INCHES = 0.2  # the height of one row, which fits a line of small text
_SWATCH_PIXELS = 10  # the height of one row in the image; its first and last pixel are a gap


def swatches(*attributes: str, ax: Axes | None = None) -> AxesImage:
    """Draw the catalogue's maps with their names and labels, grouped by kind.

    Parameters
    ----------
    *attributes : str
        Draw only the maps that have all of these attributes. `cetmaps.list_cmaps` lists them.
    ax : Axes, optional
        The axes to draw on. The default is a new figure, tall enough for the maps.

    Returns
    -------
    AxesImage
        One image that holds all the swatches.

    Examples
    --------
    >>> import cetmaps
    >>> image = cetmaps.plot.swatches("cyclic")
    >>> image.figure.savefig("cyclic_maps.png")
    """
    maps = {name: registered()[name] for name in list_cmaps(*attributes)}
    if not maps:
        raise ValueError(f"no map has all of the attributes {attributes}; give fewer")
    rows: list[str | None] = []  # None is the empty row between two kinds
    for kind in dict.fromkeys(entry.attributes[0] for entry in maps.values()):
        rows += [None, *(name for name, entry in maps.items() if entry.attributes[0] == kind)]
    del rows[0]

    if ax is None:
        _, ax = plt.subplots(figsize=(7.5, _SWATCH_INCHES * (len(rows) + 1)), layout="constrained")
    strips = np.zeros((len(rows), _SWATCH_PIXELS, ENTRIES, 4))
    for row, name in enumerate(rows):
        if name is not None:
            strips[row, 1:-1] = np.column_stack([maps[name].rgb, np.ones(ENTRIES)])
            style: dict[str, Any] = {"va": "center_baseline", "fontsize": "small"}
            ax.text(-0.02, row, name, ha="right", **style)
            ax.text(1.02, row, maps[name].label, **style)
    ax.set_axis_off()
    extent = (0, 1, len(rows) - 0.5, -0.5)
    pixels = strips.reshape(-1, ENTRIES, 4)
    return ax.imshow(pixels, extent=extent, origin="upper", aspect="auto", interpolation="nearest")


def test_image(
    cmap: ColormapLike, *, ax: Axes | None = None, cyclic: bool | None = None
) -> AxesImage:
    """Draw a map on Kovesi's test image, to see where it hides or invents detail.

    The image is a ramp with a fine ripple on it. With a good map, the ripple is equally visible
    all along the top edge, and the bottom edge shows no bands.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        The map to test.
    ax : Axes, optional
        The axes to draw on. The default is the current axes.
    cyclic : bool, optional
        Whether to use the circular test image. By default it is used for a cyclic map.

    Returns
    -------
    AxesImage
        The test image.

    See Also
    --------
    cetmaps.sine_ramp : The values of the test image.
    cetmaps.audit : Measure what the image shows.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them, arXiv:1509.03700, section 1.1.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import cetmaps
    >>> fig, (top, bottom) = plt.subplots(2)
    >>> uneven = cetmaps.plot.test_image("jet", ax=top)
    >>> even = cetmaps.plot.test_image("cet_rainbow_bgyr", ax=bottom)
    """
    colormap = as_cmap(cmap)
    ax = plt.gca() if ax is None else ax
    ax.set_axis_off()
    if cyclic is None:
        cyclic = trace(colormap).cyclic
    if cyclic:
        return draw_cyclic(circle_sine_ramp(), colormap, cyclic_norm(), ax=ax)
    return ax.imshow(sine_ramp(), colormap, origin="upper", interpolation_stage="rgba")


# Otherwise pytest would take this function for a test, in any test module that imports it.
test_image.__test__ = False  # type: ignore[attr-defined]


def equalization(cmap: ColormapLike, **options: Any) -> Figure:
    """Draw a map before and after `cetmaps.equalize`.

    Each of the two columns shows the test image, the size of each step in lightness, and the
    running sum of those steps, which is a straight line for an even map.

    Parameters
    ----------
    cmap : Colormap, str, list of colours or array
        The map to equalise.
    **options
        Passed to `cetmaps.equalize`.

    Returns
    -------
    Figure
        A new figure.

    Examples
    --------
    >>> import cetmaps
    >>> figure = cetmaps.plot.equalization("hot")
    >>> [ax.get_title() for ax in figure.axes[:2]]
    ['hot', 'hot_equalized']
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
        # Steps are scaled to a 256-entry map, so that maps of any length can be compared.
        steps.stairs(step * len(step) / (ENTRIES - 1), edges, color="black", baseline=None)
        total.plot(edges, np.r_[0, np.cumsum(step)], color="black")
        total.set(xlabel="position on the map", xlim=(0, 1))
        total.xaxis.set_major_formatter(PercentFormatter(1))
    axes[1, 0].set(ylabel="step in L*", ylim=(0, None))
    axes[2, 0].set(ylabel="sum of steps", ylim=(0, None))
    return figure
