"""Perceptually uniform colour maps, norms and relief shading.

An independent implementation of Peter Kovesi's *Good Colour Maps: How to Design Them*
(arXiv:1509.03700). Importing the package registers the maps as ``cet_<name>``.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._catalog.registration import register

if TYPE_CHECKING:
    from . import bokeh as bokeh
    from . import color as color
    from . import holoviews as holoviews
    from . import plot as plot
    from ._catalog.custom import design, equalize
    from ._catalog.lookup import MapInfo, cm, get_cmap, info, list_cmaps, palette
    from ._evaluate.audit import Audit, audit
    from ._evaluate.basis import ternary_basis
    from ._evaluate.drape import audit_drape
    from ._evaluate.figures import audit_figure
    from ._evaluate.findings import Finding
    from ._evaluate.patterns import circle_sine_ramp, sine_ramp
    from ._evaluate.spectra import power_law_noise, spectral_slope
    from ._evaluate.vision import simulate_cvd
    from ._formats.files import read_cmap, write_cmap
    from ._norms.cyclic import CyclicNorm, cyclic_norm
    from ._norms.diverging import DivergingNorm, diverging_norm
    from ._render.bands import TERNARY_BASIS
    from ._render.images import colorize, hillshade, shade_relief, ternary

__version__ = "0.1.0"
__all__ = [
    "TERNARY_BASIS",
    "Audit",
    "CyclicNorm",
    "DivergingNorm",
    "Finding",
    "MapInfo",
    "audit",
    "audit_drape",
    "audit_figure",
    "circle_sine_ramp",
    "cm",
    "colorize",
    "cyclic_norm",
    "design",
    "diverging_norm",
    "equalize",
    "get_cmap",
    "hillshade",
    "info",
    "list_cmaps",
    "palette",
    "power_law_noise",
    "read_cmap",
    "register",
    "shade_relief",
    "simulate_cvd",
    "sine_ramp",
    "spectral_slope",
    "ternary",
    "ternary_basis",
    "write_cmap",
]

# Most programs import cetmaps for the names alone, so all else loads on first use.
_HOMES = {
    "_catalog.custom": ["design", "equalize"],
    "_catalog.lookup": ["MapInfo", "cm", "get_cmap", "info", "list_cmaps", "palette"],
    "_evaluate.audit": ["Audit", "audit"],
    "_evaluate.basis": ["ternary_basis"],
    "_evaluate.drape": ["audit_drape"],
    "_evaluate.figures": ["audit_figure"],
    "_evaluate.findings": ["Finding"],
    "_evaluate.patterns": ["circle_sine_ramp", "sine_ramp"],
    "_evaluate.spectra": ["power_law_noise", "spectral_slope"],
    "_evaluate.vision": ["simulate_cvd"],
    "_formats.files": ["read_cmap", "write_cmap"],
    "_norms.cyclic": ["CyclicNorm", "cyclic_norm"],
    "_norms.diverging": ["DivergingNorm", "diverging_norm"],
    "_render.bands": ["TERNARY_BASIS"],
    "_render.images": ["colorize", "hillshade", "shade_relief", "ternary"],
}

if not TYPE_CHECKING:  # a visible __getattr__ would make type checkers accept any misspelling

    def __getattr__(name: str) -> object:
        if name in ("bokeh", "color", "holoviews", "plot"):
            return _import_module(f".{name}", __name__)
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(_import_module(f".{home}", __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        # Not bokeh and holoviews: tools that fetch every attribute would trip on a missing extra.
        return sorted([*__all__, "color", "plot", "__version__"])


register()
