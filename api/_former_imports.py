"""An import finder that keeps released module paths and names working, so that the folders need no stubs."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from isolume._former_names import DISSOLVED_PACKAGES, MOVED_MODULES, RENAMED

_PREFIX = "isolume."


class FormerNamesFinder(MetaPathFinder):
    """Answers only for the modules that are listed in `_former_names.py`."""

    def find_spec(self, fullname: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not fullname.startswith(_PREFIX):
            return None
        name = fullname.removeprefix(_PREFIX)
        if name in MOVED_MODULES:
            return ModuleSpec(fullname, _MovedLoader())
        if name in DISSOLVED_PACKAGES:
            return ModuleSpec(fullname, None, is_package=True)
        if name in RENAMED and (spec := PathFinder.find_spec(fullname, path)) and spec.origin:
            spec.loader = _RenamingLoader(fullname, spec.origin)
            return spec
        return None


class _MovedLoader(Loader):
    """An old path gives the very same module as the new one, so classes and patches are shared."""

    def exec_module(self, module: ModuleType) -> None:
        moved_to = MOVED_MODULES[module.__name__.removeprefix(_PREFIX)]
        sys.modules[module.__name__] = importlib.import_module(_PREFIX + moved_to)


class _RenamingLoader(SourceFileLoader):
    """Loads a module as usual, and then adds its former names."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        renamed = RENAMED[module.__name__.removeprefix(_PREFIX)]
        elsewhere = {old: new for old, new in renamed.items() if ":" in new}
        for old in renamed.keys() - elsewhere.keys():
            class_name, _, attribute = old.rpartition(".")
            owner = getattr(module, class_name) if class_name else module
            setattr(owner, attribute, vars(owner)[renamed[old]])

        def find_elsewhere(name: str) -> Any:  # on demand, because the other module may import this one
            if name not in elsewhere:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            other, _, new = elsewhere[name].partition(":")
            return getattr(importlib.import_module(_PREFIX + other), new)

        if elsewhere:
            vars(module)["__getattr__"] = find_elsewhere
