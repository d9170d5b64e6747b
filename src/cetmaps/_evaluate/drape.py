"""Whether a drape will disturb the relief shading under it."""

import numpy as np
from numpy.typing import ArrayLike

from .._catalog.lookup import as_cmap, entries
from .._pipeline.images import hillshade
from .._raster.stack import Stack
from .._types import Array, ColormapLike
from ..color import srgb_to_lab
from . import thresholds
from .findings import Finding
from .spectra import radial_spectrum, spectral_slope


def audit_drape(z: ArrayLike, drape: ArrayLike, cmap: ColormapLike) -> list[Finding]:
    """Check that colouring `drape` with `cmap` will leave the relief of `z` readable.

    Parameters
    ----------
    z : 2-D array_like
        Heights.
    drape : 2-D array_like
        The values to colour, on the same grid. It may be `z` itself.
    cmap : Colormap, str, list of colours or array
        Their colour map.

    Returns
    -------
    list of Finding
        ``competing-drape`` if the drape varies at the same scales as the shading and the
        map has more than low contrast; ``dark-map`` if the map can mask the shading.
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
    # A wave has no slope to compare, so compare where the power lies.
    frequency, _, power = radial_spectrum(values)
    octave = np.abs(np.log2(frequency / frequency[power.argmax()])) < 0.5
    if power[octave].sum() > 0.8 and frequency[power.argmax()] > 2.5 / max(values.shape):
        near = np.abs(np.log2(frequency / frequency[power.argmax()])) < 1.2
        known = np.isfinite(values + z)
        follows = abs(np.corrcoef(values[known], z[known])[0, 1]) > 0.9  # as heights' colours do
        # The light may run along the ridges, and show nothing; the heights then tell the scale.
        shared = max(radial_spectrum(image)[2][near].sum() for image in (shade, z))
        if shared > 0.5 and not follows:
            size = 1 / frequency[power.argmax()]
            return f"The drape and the relief both vary over about {size:.0f} cells"
        return None
    ours, theirs = spectral_slope(values), spectral_slope(shade)
    if abs(ours - theirs) >= thresholds.CLOSE_SPECTRA:
        return None
    return f"The drape's spectrum (1/f^{ours:.1f}) is close to the shading's (1/f^{theirs:.1f})"


def _varies(values: ArrayLike) -> bool:
    finite = np.ma.masked_invalid(values).compressed()
    return bool(finite.size and np.ptp(finite))
