"""Modules that a release had elsewhere answer to their old names."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_NEW_NAMES = {
    f"simulations.{module}": f"simulations.{package}.{module}"
    for package, modules in {
        "runs": ("defaults", "jobs", "launching", "scenarios"),
        "storage": ("packing", "store"),
        "system": ("health", "notify"),
    }.items()
    for module in modules
}


class MovedModules(MetaPathFinder, Loader):
    """On demand, as most of them need Django to be set up, and the library must not."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _NEW_NAMES else None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns what it then finds in sys.modules.
        sys.modules[module.__name__] = import_module(_NEW_NAMES[module.__name__])
