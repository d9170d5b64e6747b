"""Load what earlier releases pickled.

A pickle names each class by its module. When it names a module that no longer exists, the finder
in `cetmaps._base.import_hooks` asks this package for it. No other code imports this package.

Each module here has a table, ``CLASSES``, from an old dotted name to what takes its place: the
class under its new name, or a stand-in that takes the old state and builds today's object.
"""

import pathlib
import pkgutil
import sys
from functools import cache
from importlib import import_module
from typing import Any

# Python 3.13 pickles paths under a module that earlier versions lack, and 0.2.0 stored some.
if sys.version_info < (3, 13):
    sys.modules.setdefault("pathlib._local", pathlib)


def old_module(name: str) -> dict[str, Any] | None:
    """Return the classes of a module that an earlier release had, or None if it had no such one."""
    if not any(old.startswith(f"{name}.") for old in _classes()):
        return None
    paths = ((old.rpartition("."), new) for old, new in _classes().items())
    return {short: new for (module, _, short), new in paths if module == name}


@cache
def _classes() -> dict[str, Any]:
    modules = (
        import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
    )
    return {old: new for module in modules for old, new in module.CLASSES.items()}
