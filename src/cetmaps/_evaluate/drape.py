"""Check whether a drape will disturb the relief shading under it.

The eye reads changes of lightness as shape. A drape therefore adds false relief if its lightness
varies at the same scales as the shading does (Kovesi, 2015).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._base.types import Array, ColormapLike
from .._catalog.lookup import as_cmap, entries
from .._pipeline.images import hillshade
from .._raster.stack import Stack
from ..color import srgb_to_lab
from . import thresholds
from .findings import Finding
from .spectra import radial_spectrum, spectral_slope

_ONE_WAVE = 0.8  # a drape with this share of its power within one octave is a regular pattern
_FEWEST_CYCLES = 2.5  # a longer wave than this across the grid is only a trend
_NEAR_OCTAVES = 1.2  # waves that are this close in frequency interfere with each other
_FOLLOWS = 0.9  # a drape that correlates so well with the heights shows the true relief


def audit_drape(z: ArrayLike, drape: ArrayLike, cmap: ColormapLike) -> list[Finding]:
    """Check that colouring `drape` with `cmap` will leave the relief of `z` readable.

    Parameters
    ----------
    z : 2-D array_like
        The heights.
    drape : 2-D array_like
        The values to colour, on the same grid. It may be `z` itself.
    cmap : Colormap, str, list of colours or array
        Their colour map.

    Returns
    -------
    list of Finding
        ``competing-drape`` if the drape varies at the same scales as the shading and the
        map has more than low contrast; ``dark-map`` if the map can mask the shading.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them. arXiv:1509.03700.

    Examples
    --------
    >>> import cetmaps
    >>> z = cetmaps.power_law_noise((64, 64), 2.0, rng=0)
    >>> [finding.code for finding in cetmaps.audit_drape(z, z, "cet_linear_kry")]
    ['dark-map']
    """
    stack = Stack({"z": z, "drape": drape}, "upper")
    values = stack.plain("drape")
    if values.ndim != 2 or values.dtype.kind == "c":
        raise ValueError("drape must be a grid of real values, not a finished image or complex")
    colormap = as_cmap(cmap)
    lightness = srgb_to_lab(entries(colormap)[:, :3])[:, 0]
    shade = stack.orientation.upright(np.asarray(hillshade(z)).reshape(stack.stored_shape))
    findings = []
    competes = np.ptp(lightness) > thresholds.LOW_CONTRAST and _varies(values) and _varies(shade)
    if competes and (reason := _likeness(values, shade, stack.plain("z"))):
        message = (
            f"{reason}, and {colormap.name} spans {np.ptp(lightness):.0f} in lightness, so the "
            "drape will read as false relief. Use a map of one lightness: "
            'cmap="cet_isoluminant_cgo".'
        )
        findings.append(Finding("competing-drape", message))
    if lightness.min() < thresholds.RELIEF_DARKEST - 1:
        message = (
            f"{colormap.name} goes down to lightness {lightness.min():.0f}, dark enough to mask "
            'the shading. Use a lighter map: cmap="cet_linear_gow" or "cet_diverging_bwr_55_98".'
        )
        findings.append(Finding("dark-map", message))
    return findings


def _likeness(values: Array, shade: Array, z: Array) -> str | None:
    """Say how a drape's spectrum is like the shading's, if it is."""
    known = np.isfinite(values + z)
    if _varies(values[known]) and _varies(z[known]):
        correlation = np.corrcoef(values[known], z[known])[0, 1]
        if abs(correlation) > _FOLLOWS:
            return None
    # A wave has no slope to compare, so compare where the power lies.
    frequency, _, power = radial_spectrum(values)
    peak = frequency[power.argmax()]
    octaves = np.abs(np.log2(frequency / peak))
    if power[octaves < 0.5].sum() > _ONE_WAVE and peak > _FEWEST_CYCLES / max(values.shape):
        near = octaves < _NEAR_OCTAVES
        # The light may run along the ridges, and show nothing; the heights then tell the scale.
        shared = max(radial_spectrum(image)[2][near].sum() for image in (shade, z))
        if shared > 0.5:
            return f"The drape and the relief both vary over about {1 / peak:.0f} cells"
        return None
    ours, theirs = spectral_slope(values), spectral_slope(shade)
    if abs(ours - theirs) >= thresholds.CLOSE_SPECTRA:
        return None
    return f"The drape's spectrum (1/f^{ours:.1f}) is close to the shading's (1/f^{theirs:.1f})"


def _varies(values: ArrayLike) -> bool:
    """Tell whether a grid has at least two different valid values."""
    finite = np.ma.masked_invalid(values).compressed()
    return bool(finite.size and np.ptp(finite))
