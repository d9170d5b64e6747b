"""Steps on whole tiles that take no branch per pixel.

NumPy's ``where`` runs ten times slower among scattered holes, because the
processor cannot predict them. These do the same with arithmetic.
"""

import numpy as np

from .types import Array


def as_words(rgba: Array) -> Array:
    """View each uint8 or float32 RGBA pixel as one number."""
    return rgba.view(np.uint32 if rgba.dtype == np.uint8 else np.complex128)[..., 0]


def nan_unless(known: Array, values: Array) -> Array:
    """Return a copy of `values` with NaN where `known` is false."""
    factor = known.astype(values.real.dtype)
    factor /= factor
    return np.asarray(values * factor)


def zero_unless(known: Array, values: Array) -> None:
    """Set `values` to zero where `known` is false."""
    bits = values.view(f"u{values.itemsize}")
    bits *= known


def clear_missing(rgba: Array, *sources: Array | None) -> None:
    """Make transparent each pixel at which any of `sources` is not finite."""
    first, *others = (source for source in sources if source is not None)
    known = np.isfinite(first)
    for source in others:
        known &= np.isfinite(source)
    if known.all():
        return
    if rgba.dtype == np.uint8:
        zero_unless(known, as_words(rgba))
    else:
        np.copyto(as_words(rgba), 0, where=~known)
