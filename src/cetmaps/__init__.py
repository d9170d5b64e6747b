"""Perceptually uniform colour maps, norms and relief shading.

An independent implementation of Peter Kovesi's *Good Colour Maps: How to Design Them*
(arXiv:1509.03700). Importing the package registers the maps as ``cet_<name>``.
"""

from functools import cache as _cache
from importlib import import_module as _import_module
from typing import Any as _Any

from ._catalog.registration import register
from ._import_hooks import (
    supply_old_modules as _supply_old_modules,
    when_imported as _when_imported,
)

__version__ = "0.2.0"


@_cache
def _homes() -> dict[str, str]:
    """Return the module of each public name, as the stub beside this file lists them."""
    import ast
    from importlib.resources import files

    stub = ast.parse((files(__name__) / "__init__.pyi").read_text("utf-8"))
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    return {alias.name: node.module or "" for node in imports for alias in node.names}


# Most programs import cetmaps for the maps' names alone, so all else loads on first use.
def __getattr__(name: str) -> object:
    if name == "__all__":
        return sorted(public for public, home in _homes().items() if home)
    if name.startswith("_") or name not in _homes():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = _homes()[name]
    module = _import_module(f".{home or name}", __name__)
    globals()[name] = getattr(module, name) if home else module
    return globals()[name]


def __dir__() -> list[str]:
    # Not bokeh and holoviews: tools that fetch every attribute would trip on a missing extra.
    return sorted({*_homes(), "__version__"} - {"bokeh", "holoviews"})


def _accessor(array: object) -> object:
    """Finished figures: ``.cet.relief()``, ``.cet.cyclic()`` and ``.cet.ternary()``."""
    from ._accessor import Figures

    return Figures(array)


def _add_accessor(xarray: _Any) -> None:
    if not hasattr(xarray.DataArray, "cet"):
        xarray.register_dataarray_accessor("cet")(_accessor)


register()
_supply_old_modules()
_when_imported("xarray", _add_accessor)
