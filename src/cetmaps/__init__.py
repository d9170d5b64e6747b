"""Perceptually uniform colour maps, norms and relief shading.

An independent implementation of Peter Kovesi's *Good Colour Maps: How to Design Them*
(arXiv:1509.03700). Importing the package registers the maps as ``cet_<name>``.

Where to start:

- `list_cmaps` and `get_cmap` find a map. `design`, `optimize_cmap` and `equalize` make one.
- `auto_colors` chooses a map and a norm for any plot, and ``DataArray.cet.plot`` draws it all.
- `diverging_norm`, `cyclic_norm` and `equalized_norm` tie a map to the data.
- `shade_relief`, `hillshade`, `colorize` and `ternary` turn grids into arrays of pixels.
- `cetmaps.plot`, `cetmaps.bokeh` and `cetmaps.holoviews` draw figures.
- `audit`, `audit_figure` and `audit_image` find what would mislead a reader.
- `read_cmap` and `write_cmap` exchange maps with other programs.
"""

from functools import cache as _cache
from importlib import import_module as _import_module
from typing import Any as _Any

from ._base.import_hooks import (
    supply_old_modules as _supply_old_modules,
    when_imported as _when_imported,
)
from ._catalog.registration import register

__version__ = "0.4.0"


@_cache
def _modules() -> dict[str, str]:
    """Return the module that defines each public name, as ``__init__.pyi`` lists them.

    For a public subpackage, such as ``plot``, that is the empty string.
    """
    import ast
    from importlib.resources import files

    stub = ast.parse((files(__name__) / "__init__.pyi").read_text("utf-8"))
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    return {alias.name: node.module or "" for node in imports for alias in node.names}


# Most programs import cetmaps for the maps' names alone, so all else loads on first use.
def __getattr__(name: str) -> object:
    if name == "__all__":
        return sorted(public for public, module in _modules().items() if module)
    if name.startswith("_") or name not in _modules():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if module := _modules()[name]:
        globals()[name] = getattr(_import_module(f".{module}", __name__), name)
    else:
        globals()[name] = _import_module(f".{name}", __name__)
    return globals()[name]


def __dir__() -> list[str]:
    # Tools that fetch every listed attribute would fail on bokeh or holoviews, if it is missing.
    return sorted({*_modules(), "__version__"} - {"bokeh", "holoviews"})


def _figures_of(array: object) -> object:
    """Draw finished figures of a DataArray. See ``help(array.cet)`` for the methods."""
    from ._accessor import Figures

    return Figures(array)


def _add_accessor(xarray: _Any) -> None:
    """Add ``DataArray.cet``, unless it is there already."""
    if not hasattr(xarray.DataArray, "cet"):
        xarray.register_dataarray_accessor("cet")(_figures_of)


register()
_supply_old_modules()
_when_imported("xarray", _add_accessor)
