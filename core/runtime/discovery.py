"""Finding the modules of a package, and the plug-ins that other packages install."""

import importlib
import pkgutil
from types import ModuleType
from typing import TypeVar

Record = TypeVar("Record")


def module_names(package: ModuleType) -> list[str]:
    """The public modules directly inside `package`, sorted, without importing them."""
    found = (module.name for module in pkgutil.iter_modules(package.__path__))
    return sorted(name for name in found if not name.startswith("_"))


def import_modules(package: ModuleType) -> list[ModuleType]:
    """Import the public modules directly inside `package`."""
    return [importlib.import_module(f"{package.__name__}.{name}") for name in module_names(package)]


def load_plugins(group: str, kind: type[Record]) -> list[Record]:
    """The records that installed packages name in an entry-point group. Bad ones are logged."""
    import logging
    from importlib.metadata import entry_points  # both are slow to import

    log, plugins = logging.getLogger(__name__), []
    for entry in entry_points(group=group):
        try:
            plugin = entry.load()
        except Exception as error:  # another package's bug must not stop AlignDesk
            log.warning("The plug-in %s could not be loaded: %s", entry.name, error)
            continue
        if isinstance(plugin, kind):
            plugins.append(plugin)
        else:
            log.warning(
                "The plug-in %s is not a %s record, so it is ignored.", entry.name, kind.__name__
            )
    return plugins
