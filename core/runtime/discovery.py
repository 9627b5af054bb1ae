"""Finding the modules of a package in which each module adds one thing."""

import importlib
import pkgutil
from types import ModuleType


def module_names(package: ModuleType) -> list[str]:
    """The public modules directly inside `package`, sorted, without importing them."""
    found = (module.name for module in pkgutil.iter_modules(package.__path__))
    return sorted(name for name in found if not name.startswith("_"))


def import_modules(package: ModuleType) -> list[ModuleType]:
    """Import the public modules directly inside `package`."""
    return [importlib.import_module(f"{package.__name__}.{name}") for name in module_names(package)]
