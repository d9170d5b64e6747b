"""Old names, until their users import them from `_norms.fitting`."""

from .._norms.fitting import as_cyclic_norm as as_cyclic_norm, as_norm as as_norm
