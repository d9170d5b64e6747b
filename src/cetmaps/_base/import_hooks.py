"""Two hooks into Python's import system, which keep ``import cetmaps`` fast.

One runs a function once another library is imported, so that we need not import it ourselves.
The other supplies the modules of earlier releases when a pickle names one.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

Hook = Callable[[Any], None]


def when_imported(name: str, hook: Hook) -> None:
    """Call `hook` with the module `name`: now if it is loaded, and whenever it loads."""
    _FINDER.hooks[name] = hook
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    if sys.modules.get(name) is not None:
        hook(sys.modules[name])


def supply_old_modules() -> None:
    """Let pickles import the modules that earlier releases had, and that no longer exist."""
    if _OLD_MODULES not in sys.meta_path:
        sys.meta_path.append(_OLD_MODULES)  # last, so that it is asked only for what is missing


class _OldModules:
    """A finder and loader for the modules of earlier releases. `_compat` supplies their classes."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith("cetmaps."):
            return None
        classes = import_module("cetmaps._compat").old_module(name)
        if classes is None:
            return None
        return ModuleSpec(name, self, loader_state=classes, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: Any) -> None:
        vars(module).update(module.__spec__.loader_state)


class _Finder:
    """A finder that lets the other finders locate a watched module, and then wraps its loader."""

    def __init__(self) -> None:
        self.hooks: dict[str, Hook] = {}
        self._searching: set[str] = set()

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        # Another library's hook may ask every finder in turn, as we do, and so come back here.
        if name not in self.hooks or name in self._searching:
            return None
        self._searching.add(name)
        try:
            spec = None
            for finder in list(sys.meta_path):
                if spec is None and hasattr(finder, "find_spec"):
                    spec = finder.find_spec(name, path, target)
        finally:
            self._searching.discard(name)
        if spec is not None and hasattr(spec.loader, "exec_module"):
            spec.loader = _Loader(spec.loader, self.hooks[name])  # type: ignore[assignment]
        return spec


class _Loader:
    """A loader that runs a module's real loader, and then the hook."""

    def __init__(self, loader: Any, hook: Hook) -> None:
        self._loader, self._hook = loader, hook

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: Any) -> None:
        # The module must see its real loader, which importlib.resources and others rely on.
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        self._hook(module)


_FINDER = _Finder()
_OLD_MODULES = _OldModules()
