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
