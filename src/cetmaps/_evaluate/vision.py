"""Simulate how maps and images look to colour-blind readers, and in grey print."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
from matplotlib.colors import ListedColormap

from .._base.messages import check_choice, check_number
from .._base.types import Array, ColormapLike
from .._catalog.lookup import as_cmap, entries
from ..color._spaces import to_bytes
from ..color._vision import VISIONS, seen_with


def simulate_cvd(
    cmap_or_image: ColormapLike,
    kind: Literal["protanopia", "deuteranopia", "tritanopia", "grayscale"],
    severity: float = 1.0,
) -> Any:
    """Return a map or an image as it looks to a colour-blind reader, or in grey print.

    Parameters
    ----------
    cmap_or_image : Colormap, str, list of colours or array
        A map, or an RGB or RGBA image: float in 0..1 or uint8, with three dimensions.
    kind : {"protanopia", "deuteranopia", "tritanopia", "grayscale"}
        Vision without red, green or blue cones, or luminance alone.
    severity : float, default: 1
        From 0 (no change) to 1 (the full loss), mixed in linear light.

    Returns
    -------
    ListedColormap or ndarray
        A map for a map, and an image of the same shape and type for an image.

    References
    ----------
    H. Brettel, F. Viénot and J. D. Mollon (1997), Computerized simulation of color
    appearance for dichromats. Journal of the Optical Society of America A 14(10).

    Examples
    --------
    >>> simulate_cvd("cet_diverging_gwr", "deuteranopia").name
    'cet_diverging_gwr_deuteranopia'
    """
    check_choice("kind", kind, VISIONS)
    severity = check_number("severity", severity, 0, 1)

    def simulated(colors: Array) -> Array:
        """Return RGB or RGBA colours as they are seen, with their alpha unchanged."""
        return np.concatenate(
            [seen_with(colors[..., :3], kind, severity), colors[..., 3:]], axis=-1
        )

    if not _is_image(cmap_or_image):
        cmap = as_cmap(cmap_or_image)
        under, over, bad = simulated(np.array([cmap.get_under(), cmap.get_over(), cmap.get_bad()]))
        result = ListedColormap(simulated(entries(cmap)), name=f"{cmap.name}_{kind}")
        return result.with_extremes(under=under, over=over, bad=bad)
    image = np.asarray(cmap_or_image)
    colors = image / 255 if image.dtype == np.uint8 else image.astype(float)
    if image.shape[-1] not in (3, 4) or (np.abs(colors - 0.5) > 0.500001).any():
        raise ValueError(
            "an image must have 3 or 4 channels last, of floats in 0..1 or of uint8, but this "
            f"has shape {image.shape} and {image.dtype} "
            f"from {np.nanmin(image)} to {np.nanmax(image)}"
        )
    if image.dtype == np.uint8:
        return to_bytes(simulated(colors))
    return simulated(colors).astype(image.dtype if image.dtype.kind == "f" else float)


def _is_image(value: Any) -> bool:
    """Tell an image, which has three dimensions, from a map or a list of colours."""
    first = value[0] if isinstance(value, list | tuple) and value else None
    return getattr(value, "ndim", 0) >= 3 or np.array(first, dtype=object).ndim == 2
